"""The measure of least volume for one failing stretch.

The search watches a few cross-sections, at first the weakest of each mechanism. A measure that is
enough for those is assessed as a run would assess it. Whatever falls short there is watched too,
and the search begins again.
"""

import bisect
import functools
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Table, stacked, take
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.design import NOTHING, Measure, earthworks_of, measures_along, with_measure
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.proof import SOUND
from dijkvak.core.rasters import Raster
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, names_in
from dijkvak.physics.earthworks import built
from dijkvak.physics.measures import WIDEST_BERM, least_berm, least_steps
from dijkvak.run.assessing.doubt import POINTS
from dijkvak.run.assessing.stretch import stretches_of
from dijkvak.run.assessing.work import Job
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.terrain.sampling import Sampler

STEP = 0.1  # m of level
HIGHEST_RAISE = 3.0  # m
THINNEST_BERM, UNDER_THE_CREST = 0.5, 0.5  # m
MOST_ROUNDS = 12
WATCHED_AT_ONCE = 2  # cross-sections of those that fall short
IN_A_TRIAL = 6  # cross-sections along the stretch, and as many of the weakest
FOR_THE_VOLUME = 5  # cross-sections on which measures are compared

NO_ROOM_FOR_BERM = Text(
    "inside = {inside:g} m under [profiles] leaves room for a berm of {width} m, which is not "
    "enough: raise it to search up to {widest} m",
    "inside = {inside:g} m onder [profiles] laat ruimte voor een berm van {width} m, en dat is "
    "niet voldoende: vergroot die lengte om tot {widest} m te zoeken",
)
NO_ROOM_FOR_CREST = Text(
    "inside = {inside:g} m under [profiles] leaves no room to raise the crest by {height:g} m, and "
    "less is not enough: raise it",
    "inside = {inside:g} m onder [profiles] laat geen ruimte voor een kruinverhoging van "
    "{height:g} m, en minder is niet voldoende: vergroot die lengte",
)
NO_BERM = Text(
    "the search ends at a berm of {width} m wide at {level:.1f} m NAP, and none is enough: assess "
    "a larger one with added_berm_width and added_berm_level",
    "er is gezocht tot een berm van {width} m breed op {level:.1f} m NAP, en geen daarvan is "
    "voldoende: reken een grotere door met added_berm_width en added_berm_level",
)
NO_CREST = Text(
    "the search ends at a crest that is {height:g} m higher, which is not enough: assess a higher "
    "one with added_crest_height",
    "er is gezocht tot een kruinverhoging van {height:g} m, en die is niet voldoende: reken een "
    "grotere door met added_crest_height",
)
NONE_HOLDS = Text(
    "no measure held on every cross-section ({rounds} tried, of at most {most}): assess one of "
    "your own with added_berm_width, added_berm_level and added_crest_height",
    "geen maatregel voldeed in alle dwarsprofielen ({rounds} geprobeerd, van ten hoogste {most}): "
    "reken er zelf een door met added_berm_width, added_berm_level en added_crest_height",
)


@dataclass(frozen=True)
class Task:
    """One failing stretch, with what the assessment of the present dike found there."""

    dike: Dike
    start: float
    end: float
    rasters: tuple[Raster, ...]
    project: Project
    before: Mapping[str, Steps]  # by mechanism, the verdicts of its sections
    places: Mapping[str, Floats]  # by mechanism, its cross-sections here from weak to strong
    wanted: tuple[str, ...]  # the mechanisms that fail here, and that soil may help


@dataclass(frozen=True)
class Found:
    """A measure, which may be none, with what it does."""

    measure: Measure = NOTHING
    solves: Collection[str] = ()
    still_open: Mapping[str, set[str]] = field(default_factory=dict)  # no fail, but what it lacks
    would_harm: Collection[str] = ()  # the mechanisms for whose sake a measure was given up
    earthworks: Table = field(default_factory=dict)
    limits: Mapping[str, Text] = field(default_factory=dict)  # what ended the search for the rest


class Seen(NamedTuple):
    """The result of one cross-section."""

    verdict: str
    likely_verdict: str | None
    missing: set[str]

    def is_beyond_help(self, before: "Seen") -> bool:
        """Return whether it has no verdict for want of input, so that no measure earns a pass."""
        if POINTS in self.missing:  # a larger measure holds wherever a doubtful point lies
            return not self.likely_verdict and not before.likely_verdict
        return not self.likely_verdict or self.missing <= before.missing


def least_measure(task: Task) -> Found:
    """Return the least measure that solves the most of what is wanted, and makes nothing worse."""
    with Sampler(task.rasters) as ground:
        search = Search(task, ground)
        for count in range(len(task.wanted), 0, -1):
            for wanted in combinations(task.wanted, count):
                if found := search.solving(wanted):
                    return replace(found, limits=search.limits_beyond(wanted))
    return Found(would_harm=search.harmed, limits=search.limits_beyond(()))


def weakest_first(profiles: Table) -> Ints:
    """Return the rows of some results, from the one that is furthest from a pass."""
    probability, factor = (profiles[name].astype(float) for name in ("probability", "factor"))
    return np.lexsort((factor, -probability, profiles["verdict"] != FAIL))


class Search:
    """The search on one stretch. It remembers every result, so that none is computed twice."""

    def __init__(self, task: Task, ground: Sampler) -> None:
        self._task, self._ground = task, ground
        self._jobs = self._jobs_with(NOTHING)
        if ground.fillers:  # some of those may have passed for ground before they were known
            self._jobs = self._jobs_with(NOTHING)
        self._places = {code: set(places.tolist()) for code, places in task.places.items()}
        self._watched = defaultdict(list, {code: [task.places[code][0]] for code in task.wanted})
        self._seen: dict[tuple[str, Measure], dict[float, Seen]] = defaultdict(dict)
        self._wanted: Collection[str] = ()
        self._volume = functools.cache(self._volume_of)
        self._limits: dict[frozenset[str], Text] = {}  # by the mechanisms that were wanted
        self.harmed: set[str] = set()

    def solving(self, wanted: Collection[str]) -> Found | None:
        """Return the least measure with which these mechanisms pass, or None."""
        self._wanted, blamed, last = wanted, None, NOTHING
        limit, rounds = None, 0
        while rounds < MOST_ROUNDS:
            if not isinstance(measure := self._least(last), Measure):
                limit = measure
                break
            last, rounds = measure, rounds + 1
            if blamed := self._fails_in_a_trial(measure):
                continue
            jobs, results = self._jobs_with(measure), {}
            for mechanism in filter(self._can_fall_short, self._task.project.mechanisms):
                results[mechanism.code] = stacked(
                    job.results_of(mechanism).profiles for job in jobs
                )
                if self._watch(mechanism, measure, results[mechanism.code]):
                    blamed = mechanism
                    break
            else:
                return self._found(measure, jobs, results)
            if not blamed.row_by_row:  # its cross-sections can't be tried apart
                break
        if blamed and blamed.code not in wanted:
            self.harmed.add(blamed.code)
        limit = limit or NONE_HOLDS.filled(rounds=rounds, most=MOST_ROUNDS)
        self._limits[frozenset(wanted)] = limit
        return None

    def limits_beyond(self, solved: Collection[str]) -> dict[str, Text]:
        """Return for each other wanted mechanism the limit that kept it from being solved too."""
        others = (code for code in self._task.wanted if code not in solved)
        return {code: self._limits[frozenset((*solved, code))] for code in others}

    def _least(self, last: Measure) -> Measure | Text | None:
        """Return the least measure for the watched cross-sections, or the limit in its way."""
        height = 0.0
        if not self._margin(NOTHING, "crest") >= 0:
            (steps,) = least_steps(
                lambda n: np.array([self._margin(Measure(crest_height=_level(n[0])), "crest")]),
                now=np.array([-1.0]),
                gain=0.0,
                most=round(HIGHEST_RAISE / STEP),
                growth=4,
            )
            if math.isnan(height := _level(steps)):
                return self._limit_of_crest()
        if self._margin(raised := Measure(crest_height=height)) >= 0:
            return raised or None
        if self._margin(raised, "berm") >= 0:  # it harms what no berm can help
            return None
        like, levels = last._replace(crest_height=height), self._levels(height)
        berm = least_berm(self._margin, self._volume, levels, like=like)
        return berm or self._limit_of_berm(levels, height)

    def _limit_of_crest(self) -> Text:
        fits = not len(self._dike) or self._volume(Measure(crest_height=HIGHEST_RAISE)) < math.inf
        words = NO_CREST if fits else NO_ROOM_FOR_CREST
        return words.filled(height=HIGHEST_RAISE, inside=self._task.project.profiles.inside)

    def _limit_of_berm(self, levels: list[float], crest_height: float) -> Text | None:
        def widest_at(level: float) -> int:
            return bisect.bisect_left(
                range(1, WIDEST_BERM + 1),
                math.inf,
                key=lambda width: self._volume(Measure(float(width), level, crest_height)),
            )

        if not levels:
            return None
        width = max(widest_at(levels[0]), widest_at(levels[-1]))
        words = NO_BERM if width == WIDEST_BERM else NO_ROOM_FOR_BERM
        inside = self._task.project.profiles.inside
        return words.filled(width=width, widest=WIDEST_BERM, level=levels[-1], inside=inside)

    def _margin(self, measure: Measure, helped_by: str | None = None) -> float:
        """Return 1 if a measure is enough for all that is watched, or for one kind, and else -1."""
        watched = [
            (mechanism, places)
            for mechanism in self._task.project.mechanisms
            if helped_by in (None, mechanism.helped_by)
            if (places := [x for x in self._watched[mechanism.code] if self._floor(mechanism, x)])
        ]
        for count in (0, 1, None):  # what is known, then the likeliest to fall short, then all
            for mechanism, places in watched:
                seen = self._seen[mechanism.code, measure]
                self._try(mechanism, measure, {x for x in places[:count] if x not in seen})
                if self._short(mechanism, measure, [x for x in places if x in seen]):
                    return -1.0
        return 1.0

    def _fails_in_a_trial(self, measure: Measure) -> Mechanism | None:
        """Return the first wanted mechanism for which a measure falls short at some more places."""
        for mechanism in self._task.project.mechanisms:
            if mechanism.code in self._wanted:
                every = self._task.places[mechanism.code]
                some = *every[:IN_A_TRIAL], *np.sort(every)[_spread(len(every), IN_A_TRIAL)]
                places = set(some) - self._seen[mechanism.code, measure].keys()
                if places and self._watch(
                    mechanism, measure, self._try(mechanism, measure, places)
                ):
                    return mechanism
        return None

    def _watch(self, mechanism: Mechanism, measure: Measure, results: Table) -> bool:
        """Return whether some results fall short, and watch the weakest of those from now on."""
        self._note(mechanism, measure, results)
        places = results["chainage_m"][weakest_first(results)].tolist()
        self._places[mechanism.code].update(places)
        short = self._short(mechanism, measure, places)
        if mechanism.row_by_row:
            self._watched[mechanism.code][:0] = short[:WATCHED_AT_ONCE]
        return bool(short)

    def _short(self, mechanism: Mechanism, measure: Measure, places: list[float]) -> list[float]:
        """Return the places at which the result with a measure is not good enough.

        A place is excused if it is as bad without the measure, or if only more input can
        make it pass.
        """
        seen, was = self._seen[mechanism.code, measure], self._seen[mechanism.code, NOTHING]
        short = [x for x in places if _rank(seen[x].verdict) < self._floor(mechanism, x)]
        if not mechanism.row_by_row:
            return short
        if mechanism.code not in self._wanted:
            self._try(mechanism, NOTHING, [x for x in short if x not in was])
            return [x for x in short if _rank(seen[x].verdict) < _rank(was[x].verdict)]
        lacking = [x for x in short if seen[x].verdict == NO_DATA and seen[x].missing]
        self._try(mechanism, NOTHING, [x for x in lacking if x not in was])
        return [x for x in short if x not in lacking or not seen[x].is_beyond_help(was[x])]

    def _floor(self, mechanism: Mechanism, place: float) -> int:
        """Return the rank of the worst verdict that a mechanism may have at a place."""
        before = self._task.before[mechanism.code].at(np.array([place]))[0]
        return _rank(PASS if mechanism.code in self._wanted else before)

    def _can_fall_short(self, mechanism: Mechanism) -> bool:
        return any(self._floor(mechanism, place) for place in self._places[mechanism.code])

    def _try(self, mechanism: Mechanism, measure: Measure, places: Collection[float]) -> Table:
        """Return the results of a trial at some places, and remember them."""
        if not places:
            return {}
        measures, chainage = measures_along(self._dike_with(measure).attributes), np.sort([*places])
        results = stacked(
            job.trial(mechanism, own, measures).profiles for job, own in self._shared_out(chainage)
        )
        self._note(mechanism, measure, results)
        return results

    def _note(self, mechanism: Mechanism, measure: Measure, results: Table) -> None:
        columns = (
            results[x].tolist() for x in ("chainage_m", "verdict", "likely_verdict", "missing")
        )
        for place, verdict, likely, missing in zip(*columns, strict=True):
            self._seen[mechanism.code, measure][place] = Seen(verdict, likely, names_in(missing))

    def _shared_out(self, chainage: Floats) -> Iterator[tuple[Job, Floats]]:
        """Yield each job with those of some places that lie in its stretch."""
        owner = np.searchsorted([job.site.start for job in self._jobs[1:]], chainage, "right")
        return ((self._jobs[number], chainage[owner == number]) for number in np.unique(owner))

    def _dike_with(self, measure: Measure) -> Dike:
        task = self._task
        span = task.start, task.end, task.dike.trajectory.length
        return replace(task.dike, attributes=with_measure(task.dike.attributes, measure, *span))

    def _jobs_with(self, measure: Measure) -> list[Job]:
        task, dike = self._task, self._dike_with(measure)
        own = stretches_of(dike, task.rasters, task.project, within=(task.start, task.end))
        return [Job(stretch, self._ground) for stretch in own]

    @functools.cached_property
    def _dike(self) -> CrossSections:
        """The common cross-sections that show a dike."""
        every = _own_cross_sections(self._jobs)
        return every.take(every.has_dike)

    def _levels(self, crest_height: float) -> list[float]:
        """Return the levels that a berm may have."""
        if not len(self._dike):
            return []
        toe, crest = self._dike.point_level[:, [Point.INNER_TOE, Point.INNER_CREST]].T
        lowest = math.ceil((np.median(toe) + THINNEST_BERM) / STEP)
        highest = math.floor((crest.min() + crest_height - UNDER_THE_CREST) / STEP)
        return [_level(steps) for steps in range(min(lowest, highest), highest + 1)]

    def _volume_of(self, measure: Measure) -> float:
        """Return a figure that grows with the volume; infinite if the measure does not fit."""
        dike = self._dike
        spread = _spread(len(dike), FOR_THE_VOLUME)
        some = dike.take(np.append(spread, dike.point_offset[:, Point.INNER_TOE].argmax()))
        found = built(some, measures_along(self._dike_with(measure).attributes).at(some.chainage))
        if not found.has_dike.all():
            return math.inf
        return sum(design.area for design in found.design[:-1] if design)

    def _found(self, measure: Measure, jobs: list[Job], results: Mapping[str, Table]) -> Found:
        """Return a measure that has held. It also solves what only its berm keeps from failing."""
        raised = Measure(crest_height=measure.crest_height)
        solves, still_open = [], {}
        for one in self._task.project.mechanisms:
            seen = self._seen[one.code, raised]
            if one.code in self._wanted or (one.helped_by and self._short(one, raised, [*seen])):
                is_open = ~np.isin(results[one.code]["verdict"], SOUND)
                if not is_open.any():
                    solves.append(one.code)
                elif one.code in self._wanted:
                    still_open[one.code] = names_in(*take(results[one.code], is_open)["missing"])
        cross_sections = _own_cross_sections(jobs)
        earthworks = {"chainage_m": cross_sections.chainage} | earthworks_of(cross_sections)
        return Found(measure, solves, still_open, self.harmed, earthworks)


def _own_cross_sections(jobs: list[Job]) -> CrossSections:
    """Return the common cross-sections, without the one at which each next stretch begins."""
    every = ((job.site.cross_sections, job.site.end) for job in jobs)
    return CrossSections.join([one.take(one.chainage < end) for one, end in every])


def _spread(count: int, wanted: int) -> Ints:
    """Return some evenly spread row numbers, from the first to the last."""
    return np.linspace(0, count - 1, wanted).round().astype(int)


def _level(steps: float) -> float:
    return round(float(steps) * STEP, 1)


def _rank(verdict: str) -> int:
    """Return 0 for a fail, 2 for a sound verdict, and 1 for one that is still open."""
    return 0 if verdict == FAIL else 2 if verdict in SOUND else 1
