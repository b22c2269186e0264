"""All that a mechanism may know about a set of cross-sections."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, wraps
from typing import Any, Concatenate, Literal, ParamSpec, TypeVar, cast

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Objects, objects
from dijkvak.core.assumptions import Assumption, Reading
from dijkvak.core.coarse import on_reading
from dijkvak.core.cross_sections import CrossSections, Ground, Point
from dijkvak.core.errors import ContractError
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Input, Surveyed, Takes, Value
from dijkvak.core.loads import LOAD_LOCATION, LoadCurve, Loads
from dijkvak.core.local_soil import (
    HIGHEST_SAND_LEVEL,
    LOCAL,
    SECOND_READING,
    UNSEEN,
    ZONES_OF,
    LocalSoil,
    Places,
    Scenarios,
)
from dijkvak.core.plan import Plan
from dijkvak.core.quantities import DEFENCE_TYPE, IPO_CLASS, WATER_AT_NORM, WATER_LEVEL
from dijkvak.core.rules import Rules
from dijkvak.core.soil import Purpose, Scenario, Segment, SoilColumn
from dijkvak.core.steps import Steps
from dijkvak.core.surveys import Survey
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import TAILORED, Assessment, Ledger

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found")

NOTHING = Takes(())
ABSENT = Steps.constant(None)
NO_DIKE = {
    "dune": Text("a dune has its own tests", "een duin heeft eigen toetsen"),
    "high_ground": Text(
        "the rules for dikes don't cover high ground",
        "de regels voor dijken gelden niet voor hoge grond",
    ),
    "structure": Text("a structure has its own tests", "een kunstwerk heeft eigen toetsen"),
}
UNCONFIRMED_LOADS = Text(
    "the loads of the tidal Rhine are checked on one location only: see allow_unconfirmed under "
    "[loads]",
    "de belastingen van de Benedenrijn zijn op maar één locatie geverifieerd: zie "
    "allow_unconfirmed onder [loads]",
)


def norm_of(trajectory: Trajectory, rules: Rules) -> float:
    """Return the norm per year, or NaN. Rules that have classes take it from the class."""
    if "classes" not in rules.tables:
        return trajectory.norm
    periods = rules.tables["classes"]["return_period"]
    by_class = dict(zip(IPO_CLASS.choices, periods, strict=True))
    return 1 / by_class.get(trajectory.ipo_class or "", np.nan)


@lru_cache(maxsize=256)  # every reading of every mechanism asks again
def _on_curve(curve: LoadCurve | None, quantity: Field, probability: float) -> float:
    return curve.line(quantity).never_falling().at(1 / probability) if curve else np.nan


def once_per_site(
    work: Callable[Concatenate["Site", Arguments], Found],
) -> Callable[Concatenate["Site", Arguments], Found]:
    """Let all readings of a site share what a function returns. Unless a cache, it must not change.

    The function always gets the likely reading, so it can't depend on the one that is tried.
    """

    @wraps(work)
    def shared(site: "Site", /, *arguments: Arguments.args, **named: Arguments.kwargs) -> Found:
        key = work, arguments, *named.items()
        if key not in site._shared:
            site._shared[key] = work(site.on({}) if site.reading else site, *arguments, **named)
        return cast(Found, site._shared[key])

    return shared


@dataclass(frozen=True)
class Suspect:
    """A stretch on which input was left out, so that whatever takes its place earns no pass."""

    name: str  # of an attribute, or `terrain`
    start: float
    end: float
    reason: str


@dataclass(frozen=True)
class Site:
    """Cross-sections of one stretch with their soil, loads and other inputs.

    A mechanism gets a site that is limited to what it declares, and fails on asking for more.
    """

    trajectory: Trajectory
    start: float  # m; the stretch that the cross-sections lie in
    end: float
    cross_sections: CrossSections
    ground: Ground
    attributes: Mapping[str, Steps]  # by field name, with the project's defaults filled in
    soil: Mapping[Purpose, Steps]  # of Segment
    loads: Loads
    rules: Rules
    earlier: Mapping[str, Assessment] = field(default_factory=dict)  # by mechanism, same rows
    plan: Plan | None = None  # the corridor between the cross-sections
    surveys: tuple[Survey, ...] = ()  # the surveyed profiles near the stretch
    inputs: Mapping[str, Any] = field(default_factory=dict)  # by the name of each Input
    origins: Mapping[str, Steps] = field(default_factory=dict)  # the file of each attribute
    suspects: tuple[Suspect, ...] = ()
    local: LocalSoil | None = None  # the CPTs and borings, which go before `soil`
    reading: Reading = field(default_factory=dict)  # what is tried; nothing on the likely one
    is_question: bool = False  # that reading decides no verdict, but only what to ask the user
    readable: Takes | None = None  # None puts no limit on what may be read
    own: Takes = NOTHING  # the inputs of which `core.doubts` checks the levels
    # What `once_per_site` keeps. A site that is changed in any way but by `on` starts afresh.
    _shared: dict[Hashable, object] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.cross_sections)

    def limited_to(self, readable: Takes, own: Takes) -> "Site":
        """Return the site as a mechanism sees it, given what it may read and what is its own."""
        return replace(
            self,
            attributes={n: x for n, x in self.attributes.items() if n in readable.attributes},
            soil={purpose: x for purpose, x in self.soil.items() if purpose in readable.purposes},
            readable=readable,
            own=own,
        )

    def on(self, reading: Reading, is_question: bool = False) -> "Site":
        """Return the likely site on another reading."""
        cross_sections = on_reading(self.cross_sections, reading)
        tried = replace(
            self, cross_sections=cross_sections, reading=reading, is_question=is_question
        )
        if cross_sections is self.cross_sections:
            object.__setattr__(tried, "_shared", self._shared)
        return tried

    def given(self, wanted: Input[Value]) -> Value:
        """Return the value of a setting, map, table or other input of a mechanism's own."""
        self._require_declared(wanted.name, "inputs")
        if isinstance(wanted, Surveyed):
            return self.inputs.get(wanted.name, wanted.default)
        return self.inputs[wanted.name]

    @property
    def edges(self) -> Floats:
        """(n + 1,) chainages that share out the stretch among the cross-sections."""
        chainage = self.cross_sections.chainage
        return np.concatenate([[self.start], (chainage[:-1] + chainage[1:]) / 2, [self.end]])

    def attribute(self, attribute: Field) -> np.ndarray:
        """Return the user's value per cross-section. An absent one is NaN, or None for a text."""
        return self._attribute(attribute).copy()

    @once_per_site
    def _attribute(self, attribute: Field) -> np.ndarray:
        self._require_declared(attribute.name, "attributes")
        steps = self.attributes.get(attribute.name, ABSENT)
        values = steps.values.astype(float) if attribute.kind == "number" else steps.values
        if attribute.unusual_is_unknown:
            values = np.where(attribute.is_unusual(values.astype(float)), np.nan, values)
        return self._at(Steps(steps.edges, values, steps.sharp))

    def assumed(self, assumption: Assumption) -> Any:
        """Return the value of an assumption on the reading that is being tried."""
        return assumption.on(self.reading, self.rules)

    def tries(self, assumption: Assumption, end: Literal["worst", "best"]) -> bool:
        """Return whether an assumption is being tried at one end, other than its likely value."""
        return assumption.likely != self.reading.get(assumption.key) == getattr(assumption, end)

    def attribute_or(self, assumption: Assumption, ledger: Ledger | None = None) -> np.ndarray:
        """Return the user's value per cross-section, and the assumed one where there is none.

        With a ledger, every undecided row without a value is recorded as resting on it.
        """
        values, absent = self.attribute(assumption.field), self.lacks(assumption.field)
        if ledger is not None:
            ledger.assume(absent & ledger.undecided, assumption)
        values[absent] = self.assumed(assumption)
        return values

    def lacks(self, attribute: Field) -> Bools:
        """Return where the user has not given an attribute."""
        values = self._attribute(attribute)
        return (values != values) | (values == None)  # noqa: E711 (it compares each element)

    def sos(self, purpose: Purpose) -> Objects:
        """Return the segment of `[soil]` at each cross-section, or None."""
        self._require_declared(purpose, "purposes")
        return self._at(self.soil.get(purpose))

    def local_scenarios(self, purpose: Purpose) -> tuple[Places, Scenarios]:
        """Return the places that a purpose looks at, and their scenarios on the site's reading."""
        assert self.local is not None
        if purpose not in self._local_scenarios:
            places, weights = self.local.on(self.cross_sections, self.trajectory.line)
            here = np.isin(places.zone, ZONES_OF[purpose])
            places = places.take(here)
            self._local_scenarios[purpose] = (
                places,
                self.local.scenarios(
                    purpose,
                    weights.take(here),
                    self.sos(purpose)[places.row],
                    self.attribute(HIGHEST_SAND_LEVEL)[places.row],
                    second_share=float(self.tries(SECOND_READING, "worst")),
                    with_unseen=self.tries(UNSEEN, "worst"),
                    worst_governs="classes" in self.rules.tables,
                ),
            )
        return self._local_scenarios[purpose]

    @cached_property
    def _local_scenarios(self) -> dict[Purpose, tuple[Places, Scenarios]]:
        return {}

    def segments(self, purpose: Purpose, zone: str | None = None) -> Objects:
        """Return the soil segment of each cross-section, or None.

        With a local subsoil each has its own: that of one `zone`, or of all that the purpose has.
        """
        segments = self.sos(purpose)
        if not (self.local and self.local.verticals):
            return segments
        places, found = self.local_scenarios(purpose)
        weight, here = np.zeros((len(self), len(found.columns))), (places.zone == zone) | (not zone)
        np.add.at(weight, places.row[here], found.weight[here])
        return objects(
            Segment(
                sos.id if sos else LOCAL,
                tuple(Scenario(found.columns[i], own[i]) for i in np.flatnonzero(own).tolist()),
                sos.materials if sos else self.local.materials,
            )
            for sos, own in zip(segments, weight / weight.sum(axis=1, keepdims=True), strict=True)
        )

    def segment_ids(self, purpose: Purpose) -> Objects:
        elsewhere = LOCAL if self.local and self.local.verticals else None
        return objects(segment.id if segment else elsewhere for segment in self.sos(purpose))

    def by_column(self, purpose: Purpose, where: np.ndarray) -> Iterator[tuple[SoilColumn, Ints]]:
        """Yield the column of each scenario with the rows, among `where`, that it lies under."""
        if self.local:
            places, found = self.local_scenarios(purpose)
            counts = (found.weight.T > 0) & where[places.row]
            for number in np.flatnonzero(counts.any(axis=1)).tolist():
                yield found.columns[number], np.unique(places.row[counts[number]])
            return
        for segment, rows in self.by_segment(purpose, where):
            yield from ((scenario.column, rows) for scenario in segment.scenarios)

    def by_segment(self, purpose: Purpose, where: np.ndarray) -> Iterator[tuple[Segment, Ints]]:
        """Yield each soil segment with the rows, among `where`, that lie in it."""
        segments = self.segments(purpose)
        for segment in dict.fromkeys(segments[where]):
            if segment is not None:
                yield segment, np.flatnonzero(where & (segments == segment))

    @property
    @once_per_site
    def load_curves(self) -> Objects:
        """The LoadCurve of each cross-section, or None."""
        self._require_declared(WATER_LEVEL.name, "load_columns")
        names = self._at(self.attributes.get(LOAD_LOCATION.name))
        return self.loads.at(self.cross_sections.origin, names)

    def doubt_loads(self, ledger: Ledger) -> None:
        """Withhold each pass that rests on loads whose method is unconfirmed, unless allowed."""
        if self.loads.allow_unconfirmed or WATER_LEVEL.name not in self.own.load_columns:
            return
        is_doubtful = np.array([bool(c and c.is_unconfirmed) for c in self.load_curves], bool)
        if is_doubtful.any():
            is_doubtful &= ~np.isin(self.attribute(DEFENCE_TYPE), list(NO_DIKE))
            ledger.withhold_pass(is_doubtful, "loads", UNCONFIRMED_LOADS)
            ledger.withhold_exemption(is_doubtful)

    def load(self, quantity: Field, probability: float) -> Floats:
        """Return a column of the loads at a probability per year; NaN where it is not known."""
        return self._load(quantity, probability).copy()

    @once_per_site
    def _load(self, quantity: Field, probability: float) -> Floats:
        self._require_declared(quantity.name, "load_columns")
        values = {curve: _on_curve(curve, quantity, probability) for curve in set(self.load_curves)}
        return np.array([values[curve] for curve in self.load_curves], float)

    @property
    def norm(self) -> float:
        """1/year, or NaN."""
        return norm_of(self.trajectory, self.rules)

    @property
    def water_level(self) -> Floats:
        """The outer level at the norm, m NAP. Under rules with classes an attribute goes first."""
        level = self.load(WATER_LEVEL, self.norm)
        stated = self.attribute(WATER_LEVEL) if "classes" in self.rules.tables else level
        return np.where(np.isnan(stated), level, stated)

    def exclude_other_defences(self, ledger: Ledger, dune: str = TAILORED) -> None:
        """Set aside what is no dike. `dune` is `not_applicable` for what a dune can't have."""
        kind = self.attribute(DEFENCE_TYPE)
        for name, reason in NO_DIKE.items():
            ledger.decide(kind == name, dune if name == "dune" else TAILORED, reason)

    def require_dike(self, ledger: Ledger) -> None:
        """Give `no_data` where the terrain shows no dike."""
        self.exclude_other_defences(ledger)
        cross_sections = self.cross_sections
        ledger.lack(~cross_sections.has_terrain, "terrain", Text("no terrain", "geen terrein"))
        ledger.lack(
            cross_sections.has_terrain & ~cross_sections.has_dike,
            "dike_geometry",
            cross_sections.review,
        )
        if self.trajectory.water_side_evidence == "guessed":  # the slopes may be swapped
            ledger.withhold_exemption(ledger.undecided)

    def require_soil(self, ledger: Ledger, purpose: Purpose) -> None:
        """Give `no_data` where there is no soil."""
        absent = np.array([name is None for name in self.segment_ids(purpose)], bool)
        ledger.lack(absent, "soil", Text("no soil segment", "geen ondergrondsegment"))

    def require_water_level(self, ledger: Ledger) -> Floats:
        """Return the outer water level at the norm in m NAP, and give `no_data` without it."""
        norm, level = self.norm, self.water_level
        ledger.lack(np.isnan(norm), "norm", Text("no norm", "geen norm"))
        no_curve = np.array([curve is None for curve in self.load_curves], bool)
        reason = Text("no loads (water_level)", "geen belastingen (water_level)")
        ledger.lack(no_curve | (np.isnan(level) & np.isfinite(norm)), "loads", reason)
        return level

    def draw_water(self, ledger: Ledger, level: Floats, label: str = WATER_AT_NORM.label) -> None:
        """Draw the outer water up to where it meets the dike."""
        cross_sections = self.cross_sections
        x, points = cross_sections.offset, cross_sections.point_offset
        dry = (cross_sections.level >= level[:, None]) & (x >= points[:, [Point.OUTER_TOE]])
        shore = np.where(dry.any(axis=1), x[dry.argmax(axis=1)], np.inf)
        shore = np.minimum(shore, points[:, Point.OUTER_CREST])
        rows = np.flatnonzero(np.isfinite(level + shore))
        ledger.draw(
            rows, "water", label, [(x[0], shore[r]) for r in rows], level[rows, None].repeat(2, 1)
        )

    def _require_declared(self, name: str, kind: str) -> None:
        if self.readable is not None and name not in getattr(self.readable, kind):
            raise ContractError(f"A mechanism reads {name}, which is not among what it takes.")

    def _at(self, steps: Steps | None) -> Objects:
        return (steps or ABSENT).at(self.cross_sections.chainage)
