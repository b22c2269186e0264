"""The verdict on flow slides for each cross-section, and for each section."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, from_rows
from dijkvak.core.cpt import Cpt
from dijkvak.core.cross_sections import Point
from dijkvak.core.model import Row
from dijkvak.core.rows import given_or
from dijkvak.core.site import Site
from dijkvak.core.soil import D70
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.unported import Divider, Mechanism
from dijkvak.core.verdict import NOT_APPLICABLE, PASS, Assessment, Ledger
from dijkvak.mechanisms.flow_slide import detailed, drawing
from dijkvak.mechanisms.flow_slide import fields as f
from dijkvak.mechanisms.flow_slide.bank import MeasuredBank, Shore, find_bank
from dijkvak.mechanisms.flow_slide.forecast import trend
from dijkvak.mechanisms.flow_slide.judge import Judgement, judge
from dijkvak.mechanisms.flow_slide.profile import LONGEST_GAP, Profile, joined_profile
from dijkvak.mechanisms.flow_slide.rules import slide_rules
from dijkvak.mechanisms.flow_slide.section import conclude
from dijkvak.mechanisms.flow_slide.soil import Subsoil
from dijkvak.mechanisms.flow_slide.soundings import Bed, BedProfiles, Campaign, Rays
from dijkvak.mechanisms.flow_slide.toe import dry_toes

SHORTEST_VIEW = 100.0  # m from the toe; less than this without a channel proves nothing
BOTTOM = "channel_bottom_level"  # assumed, where the soundings do not climb the far bank
NO_BATHYMETRY = Text("no bathymetry", "geen bodemhoogte onder water")
STOPS_SHORT = Text(
    "the soundings end before the channel's bottom", "de peiling eindigt vóór de geulbodem"
)
GAP = Text(
    "a gap in terrain and soundings may hide a bank",
    "een gat in terrein en peiling kan een oever verbergen",
)
TERRACE = Text(
    "the soundings end in open water near the dike, so the channel's bottom may lie beyond them",
    "de peiling eindigt in open water dicht bij de dijk, dus de geulbodem kan verder liggen",
)
OPEN_END = Text(
    "the flow slide test takes a level bed for the channel's bottom: check that no deeper channel "
    "lies beyond the soundings",
    "de toets op zettingsvloeiing neemt een vlakke bodem als geulbodem: ga na of er voorbij de "
    "peiling geen diepere geul ligt",
)
NO_CHANNEL = Text("there is no channel", "er is geen geul")
SHORT_CPTS = Text(
    "no CPT spans the bank down to half its fictitious height under the bottom",
    "geen sondering beslaat de oever tot een halve rekenhoogte onder de geulbodem",
)

History = list[tuple[float, Floats]]  # year and levels of each dated survey
Sounding = tuple[float | None, tuple[Bed, Bed]]  # a survey's year, and what it knows of one ray


@dataclass(frozen=True)
class SlideInputs:
    """What `[flow_slide]` gives for one trajectory."""

    method: str = "analytic"
    campaigns: tuple[Campaign, ...] = ()  # the newest first, and the undated ones last
    cpts: tuple[tuple[float, Cpt], ...] = ()  # with their chainage
    cpt_reach: float = 0.0  # m
    bathymetry_reach: float = 0.0  # m, of the surveyed profiles in `[terrain] bathymetry`

    def between(self, start: float, end: float) -> "SlideInputs":
        """Only what a stretch can use."""
        campaigns = [replace(c, source=c.source.between(start, end)) for c in self.campaigns]
        cpts = [c for c in self.cpts if start - self.cpt_reach <= c[0] <= end + self.cpt_reach]
        return replace(self, campaigns=tuple(campaigns), cpts=tuple(cpts))


def assess(site: Site, own: SlideInputs) -> Assessment:
    ledger, sections = site.ledger(), site.cross_sections
    site.require_dike(ledger)
    rows = np.flatnonzero(ledger.undecided)
    tester, banks = _Tester(site, own, ledger), {}
    toe = tester.toe_offset[rows]
    rays = Rays(
        sections.chainage[rows], toe, sections.position(toe, rows), -sections.landward[rows]
    )
    soundings = _soundings(site, own, rays) if len(rows) else []
    counts = np.array([max(len(b.levels) for _, beds in s for b in beds) for s in soundings], int)
    ledger.lack(rows[counts == 0], "bathymetry", NO_BATHYMETRY)
    ledger.lack(np.isnan(site.attribute(f.LOW_WATER_LEVEL)), f.LOW_WATER_LEVEL)
    outside = (toe - sections.offset[0]).astype(int)
    # Terrain beyond the last sounding tells whether the water goes on.
    counts = np.maximum(counts + LONGEST_GAP + 1, outside) * ledger.undecided[rows]
    terrains = _terrains(site, rows, rays, counts)
    for i in np.flatnonzero(counts):
        if found := tester.worst_bank(rows[i], terrains[i], soundings[i], outside[i]):
            banks[int(rows[i])] = found
    if banks:
        _record(ledger, banks)
        drawing.draw_banks(ledger, banks)
        drawing.add_map_lines(site, ledger, banks)
    return ledger.close()


def _terrains(site: Site, rows: Ints, rays: Rays, counts: Ints) -> list[Floats]:
    sections = site.cross_sections
    terrains = rays.levels(lambda x, y: site.ground.sample(x, y)[0], counts)
    for i, row in enumerate(rows):
        if sections.survey[row] is not None:  # a surveyed profile stands in for the rasters
            offsets = rays.toe_offset[i] - np.arange(counts[i])
            terrains[i] = np.interp(offsets, sections.offset, sections.level[row], np.nan, np.nan)
    return terrains


def _soundings(site: Site, own: SlideInputs, rays: Rays) -> list[tuple[Sounding, ...]]:
    surveys = [[(s.year, beds) for beds in s.source.along(rays)] for s in own.campaigns]
    beds = [Bed(levels, "bathymetry") for levels in rays.beds(site.ground.sample_bed)]
    return list(zip(*surveys, [(None, (bed, bed)) for bed in beds], strict=True))


def _readings(soundings: Sequence[Sounding]) -> Iterator[tuple[list[Bed], History]]:
    """The beds to test, each with the others to fill its gaps.

    The newest survey is tested, and so is each undated one: that may be newer still.
    """
    present = [(year, beds) for year, beds in soundings if beds[0].levels.size]
    for side in range(1 + any(before is not after for _, (before, after) in present)):
        beds = [pair[side] for _, pair in present]
        history = [(year, pair[side].levels) for year, pair in present if year is not None]
        for first, (year, _) in enumerate(present):
            if year in (present[0][0], None):
                yield [beds[first], *beds[:first], *beds[first + 1 :]], history


class _Tester:
    def __init__(self, site: Site, own: SlideInputs, ledger: Ledger) -> None:
        self.site, self.own, self.ledger = site, own, ledger
        self.rules = slide_rules(site.rules)
        self.subsoil = Subsoil(self.rules)
        self.segments = site.segments("flow_slide")
        self.attributes = {field.name: site.attribute(field).tolist() for field in f.ATTRIBUTES}
        low_water = site.attribute(f.LOW_WATER_LEVEL)
        self.toe_offset, self.toe_level = dry_toes(site.cross_sections, low_water)

    def worst_bank(
        self, row: int, terrain: Floats, soundings: Sequence[Sounding], outside: int
    ) -> tuple[Profile, Judgement] | None:
        """Also notes in the ledger what the profiles leave open."""
        ledger = self.ledger
        given = Row(**{name: given_or(v[row], None) for name, v in self.attributes.items()})
        low_water = given.low_water_level
        banks, open_questions = [], []
        for beds, history in _readings(soundings):
            profile = joined_profile(terrain, beds, self.toe_level[row], low_water, outside)
            if profile is None:
                open_questions.append(NO_BATHYMETRY)
                continue
            judged = self._judged(row, profile, history, given)
            banks += [(profile, judgement) for judgement in judged]
            open_questions += _open_questions(profile, judged, outside, low_water)
        if banks:
            profile, worst = min(banks, key=lambda bank: bank[1].severity)
            worst.outcome.having(**_places(profile, worst.found, self.toe_offset[row]))
            worst.outcome.having(low_water_level=low_water)
            if open_questions:
                worst.outcome.unproved["bathymetry"] = open_questions[0]
            elif worst.outcome.verdict == PASS and profile.may_be_terrace(low_water):
                worst.outcome.assumed.add(BOTTOM)
            return profile, worst
        if open_questions:
            ledger.lack(row, "bathymetry", open_questions[0])
        ledger.decide(row, NOT_APPLICABLE, NO_CHANNEL)
        return None

    def _judged(self, row: int, profile: Profile, history: History, given: Row) -> list[Judgement]:
        """Each bank of a profile."""
        sections, own, low_water = self.site.cross_sections, self.own, given.low_water_level
        height = max(sections.point_level[row, Point.OUTER_CREST] - self.toe_level[row], 0.0)
        run = sections.point_offset[row, Point.OUTER_CREST] - self.toe_offset[row]
        shore = Shore(height, run / (height or 1.0), low_water)
        cpts = [cpt for x, cpt in own.cpts if abs(x - sections.chainage[row]) <= own.cpt_reach]
        soil_of = partial(self.subsoil.of_bank, segment=self.segments[row], cpts=cpts, given=given)
        judged: list[Judgement] = []
        seen: list[MeasuredBank] = []
        for end in profile.ends(low_water):
            found = find_bank(profile.x[:end], profile.z[:end], shore, self.rules)
            if found and not any(found.repeats(other) for other in seen):
                seen.append(found)
                change = trend(history, found, end if judged else None, low_water)
                judged.append(judge(found, change, given, soil_of, own.method, self.rules))
        return judged


def _open_questions(
    profile: Profile, judged: Sequence[Judgement], outside: int, low_water: float
) -> Iterator[Text]:
    """A gap is harmless if a bank as deep as those that were found would be harmless there."""
    if not judged:
        if len(profile.z) < max(outside - 2, SHORTEST_VIEW) or not profile.reaches_bottom():
            yield STOPS_SHORT
        if any(start < len(profile.z) for start, _ in profile.gaps):
            yield GAP
        return
    if not profile.reaches_bottom():
        yield STOPS_SHORT
    signal_distance = max(judgement.simple.signal_distance for judgement in judged)
    if profile.opens_near_dike(low_water, signal_distance):
        yield TERRACE
    if profile.first_gap() <= signal_distance or profile.unsounded_water:
        yield GAP


def _places(profile: Profile, found: MeasuredBank, toe: float) -> dict[str, Any]:
    return {
        "survey": profile.name,
        "reaches_bottom": profile.reaches_bottom(),
        "toe_offset": toe,
        "channel_edge_offset": toe - found.x[found.edge],
        "channel_edge_level": found.z[found.edge],
        "channel_bottom_offset": toe - found.x[-1],
        "channel_bottom_level": found.z[-1],
        "assessment_level": found.assessment_level,
    }


def _record(ledger: Ledger, banks: drawing.Banks) -> None:
    scenarios = []
    warned: dict[Text, list[int]] = {detailed.CLOSE_PASS: [], SHORT_CPTS: [], OPEN_END: []}
    for row, (_, judgement) in banks.items():
        outcome, soil = judgement.outcome, judgement.soil
        ledger.enter(row, outcome)
        if BOTTOM in outcome.assumed:
            warned[OPEN_END].append(row)
        if (unity_check := outcome.values.get("unity_check")) is not None:
            scenarios += [vars(scenario) | {"row": row} for scenario in soil.scenarios]
            if outcome.verdict == PASS and unity_check > detailed.CLOSE_UNITY_CHECK:
                warned[detailed.CLOSE_PASS].append(row)
            if soil.cpts_too_short:
                warned[SHORT_CPTS].append(row)
    for message, rows in warned.items():
        ledger.warn(rows, message)
    if table := from_rows(scenarios):
        ledger.add("vlzv_scenarios", table.pop("row"), **table)


def survey(site: Site, own: SlideInputs) -> tuple[Floats, SlideInputs]:
    """Every surveyed profile gets a cross-section. Those of `[terrain]` count as undated."""
    if beds := [laid for laid in site.surveys if laid.is_bed]:
        profiles = BedProfiles.of(beds, site.trajectory, own.bathymetry_reach)
        own = replace(own, campaigns=(*own.campaigns, Campaign(profiles)))
    places = [s.source.chainage for s in own.campaigns if isinstance(s.source, BedProfiles)]
    return np.concatenate([[], *places]), own


def _lacks(absent: Mapping[str, Bools], _: Trajectory, own: SlideInputs) -> dict[str, Any]:
    return {"bathymetry": not own.campaigns and absent.get("bathymetry", False)}


FLOW_SLIDE = Mechanism(
    "vlzv",
    "wbi2017",
    assess,
    soil="flow_slide",
    soil_parameters=(f.STATE_PARAMETER, f.RELATIVE_DENSITY, f.D50, f.D15, D70),
    attributes=f.ATTRIBUTES,
    lacks=_lacks,
    dividers=(
        Divider("channel_depth", f.CHANNEL_DEPTH.label, "m", 2.0),
        Divider("bank_slope_cotangent", f.BANK_SLOPE.label, "", 1.0),
        Divider("foreland_width", f.FORELAND_WIDTH.label, "m", 30.0),
        Divider("migration_rate", f.MIGRATION_RATE.label, "m/year", 0.5),
    ),
    graded=False,
    survey=survey,
    row_by_row=False,  # its lines on the map run from one cross-section to the next
    conclude=conclude,
)
