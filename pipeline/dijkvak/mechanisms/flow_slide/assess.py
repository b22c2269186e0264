"""The verdict on flow slides for each cross-section, and for each section."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats, from_rows, runs
from dijkvak.core.cpt import Cpt
from dijkvak.core.cross_sections import Point
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.site import Site
from dijkvak.core.soil import D70
from dijkvak.core.text import Text
from dijkvak.core.verdict import NOT_APPLICABLE, PASS, Assessment, Ledger
from dijkvak.mechanisms.flow_slide import detailed, drawing
from dijkvak.mechanisms.flow_slide import fields as f
from dijkvak.mechanisms.flow_slide.bank import MeasuredBank, Shore, find_bank
from dijkvak.mechanisms.flow_slide.forecast import trend
from dijkvak.mechanisms.flow_slide.judge import Choices, Judgement, judge
from dijkvak.mechanisms.flow_slide.profile import Profile, joined_profile
from dijkvak.mechanisms.flow_slide.rules import slide_rules
from dijkvak.mechanisms.flow_slide.section import conclude
from dijkvak.mechanisms.flow_slide.soil import Subsoil
from dijkvak.mechanisms.flow_slide.surveys import Bed, BedProfiles, Rays, Survey
from dijkvak.mechanisms.flow_slide.toe import dry_toes

SHORTEST_VIEW = 100.0  # m from the toe; less than this without a channel proves nothing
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
NO_CHANNEL = Text("there is no channel", "er is geen geul")
SHORT_CPTS = Text(
    "no CPT spans the bank down to half its fictitious height under the bottom",
    "geen sondering beslaat de oever tot een halve rekenhoogte onder de geulbodem",
)

History = list[tuple[float, Floats]]  # year and levels of each dated survey


@dataclass(frozen=True)
class SlideInputs:
    """What `[flow_slide]` gives for one trajectory."""

    choices: Choices
    surveys: tuple[Survey, ...] = ()  # the newest first, and the undated ones last
    cpts: tuple[tuple[float, Cpt], ...] = ()  # with their chainage
    cpt_reach: float = 0.0  # m
    bathymetry_reach: float = 0.0  # m, of the surveyed profiles in `[terrain] bathymetry`

    def between(self, start: float, end: float) -> "SlideInputs":
        """Only what a stretch can use."""
        surveys = [replace(s, source=s.source.between(start, end)) for s in self.surveys]
        cpts = [c for c in self.cpts if start - self.cpt_reach <= c[0] <= end + self.cpt_reach]
        return replace(self, surveys=tuple(surveys), cpts=tuple(cpts))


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
    counts = np.maximum(counts, outside) * ledger.undecided[rows]
    terrains = rays.levels(lambda x, y: site.ground.sample(x, y)[0], counts)
    for i in np.flatnonzero(counts):
        if sections.survey[rows[i]] is not None:  # a surveyed profile stands in for the rasters
            offsets, level = toe[i] - np.arange(counts[i]), sections.level[rows[i]]
            terrains[i] = np.interp(offsets, sections.offset, level, np.nan, np.nan)

    for i in np.flatnonzero(counts):
        if found := tester.worst_bank(rows[i], terrains[i], soundings[i], outside[i]):
            banks[int(rows[i])] = found
    if not banks:
        return ledger.close()
    details = from_rows([_row(*banks[row]) if row in banks else {} for row in range(len(site))])
    _record(site, ledger, banks)
    drawing.draw_banks(ledger, banks)
    drawing.add_map_lines(site, ledger, details)
    nothing = np.full(len(site), np.nan)
    probability, factor = (details.pop(n, nothing).astype(float) for n in ("probability", "factor"))
    return ledger.close(probability=probability, factor=factor, **details)


Sounding = tuple[float | None, tuple[Bed, Bed]]  # a survey's year, and what it knows of one ray


def _soundings(site: Site, own: SlideInputs, rays: Rays) -> list[tuple[Sounding, ...]]:
    surveys = [[(s.year, beds) for beds in s.source.along(rays)] for s in own.surveys]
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
        ledger, sections, own = self.ledger, self.site.cross_sections, self.own
        given: dict[str, Any] = {
            name: v[row] if v[row] == v[row] else None for name, v in self.attributes.items()
        }
        toe, crest = self.toe_level[row], sections.point_level[row, Point.OUTER_CREST]
        run = sections.point_offset[row, Point.OUTER_CREST] - self.toe_offset[row]
        height = max(crest - toe, 0.0)
        shore = Shore(height, run / (height or 1.0), low_water := given["low_water_level"])
        cpts = [cpt for x, cpt in own.cpts if abs(x - sections.chainage[row]) <= own.cpt_reach]
        soil_of = partial(self.subsoil.of_bank, segment=self.segments[row], cpts=cpts, given=given)
        banks, open_questions = [], []
        for beds, history in _readings(soundings):
            if (profile := joined_profile(terrain, beds, toe, low_water, outside)) is None:
                open_questions.append(NO_BATHYMETRY)
                continue
            judged: list[Judgement] = []
            seen: list[MeasuredBank] = []
            for end in profile.ends(low_water):
                x, z = profile.x[:end], profile.z[:end]
                found = find_bank(x, z, shore, own.choices.slope_rule, self.rules)
                if found and not any(found.repeats(other) for other in seen):
                    seen.append(found)
                    change = trend(history, found, end if judged else None, low_water)
                    judged.append(judge(found, change, given, soil_of, own.choices, self.rules))

            banks += [(profile, judgement) for judgement in judged]
            open_questions += _open_questions(profile, judged, outside, low_water)
        if banks:
            for question in open_questions[:1]:
                ledger.withhold_pass(row, "bathymetry", question)
            profile, worst = min(banks, key=lambda bank: bank[1].severity)
            worst.values.update(low_water_level=low_water, toe_offset=self.toe_offset[row])
            if worst.values["verdict"] == PASS and profile.may_be_terrace(low_water):
                worst.assumed.add("channel_bottom_level")
            return profile, worst
        if open_questions:
            ledger.lack(row, "bathymetry", open_questions[0])
        elif self.site.trajectory.water_side_evidence == "guessed":
            ledger.lack(row, "water_side")
        ledger.decide(row, NOT_APPLICABLE, NO_CHANNEL)
        return None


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
    if profile.opens_near_dike(low_water):
        yield TERRACE
    within_reach = profile.first_gap() <= max(j.simple.signal_distance for j in judged)
    if within_reach or profile.unsounded_water:
        yield GAP


def _row(profile: Profile, judgement: Judgement) -> dict[str, Any]:
    toe, found = judgement.values["toe_offset"], judgement.found
    values = {
        n: v for n, v in judgement.values.items() if n not in ("verdict", "reason", "signal_start")
    }
    return values | {
        "survey": profile.name,
        "reaches_bottom": profile.reaches_bottom(),
        "channel_edge_offset": toe - found.x[found.edge],
        "channel_edge_level": found.z[found.edge],
        "channel_bottom_offset": toe - found.x[-1],
        "channel_bottom_level": found.z[-1],
        "assessment_level": found.assessment_level,
        "influence_line_offset": toe - values["influence_zone_width"],
        "slide_reach_offset": toe
        - values["future_foreland_width"]
        + values["retrogression_length"],
    }


def _record(site: Site, ledger: Ledger, banks: Mapping[int, tuple[Profile, Judgement]]) -> None:
    scenarios = []
    warned = {text: np.zeros(len(site), bool) for text in (detailed.CLOSE_PASS, SHORT_CPTS)}
    for row, (_, judgement) in banks.items():
        values = judgement.values
        ledger.decide(row, values["verdict"], values["reason"])
        for name in judgement.assumed:
            ledger.assume(row, name)
        if "unity_check" in values:
            scenarios += [scenario | {"row": row} for scenario in judgement.soil.scenarios]
            close = values["unity_check"] > detailed.CLOSE_UNITY_CHECK
            warned[detailed.CLOSE_PASS][row] = close and values["verdict"] == PASS
            warned[SHORT_CPTS][row] = judgement.soil.cpts_too_short
    for message, where in warned.items():
        ledger.warn([first for first, _ in runs(where)], message)
    if table := from_rows(scenarios):
        ledger.add("vlzv_scenarios", table.pop("row"), **table)


def survey(site: Site, own: SlideInputs) -> tuple[Floats, SlideInputs]:
    """Every surveyed profile gets a cross-section. Those of `[terrain]` count as undated."""
    if beds := [laid for laid in site.surveys if laid.is_bed]:
        profiles = BedProfiles.of(beds, site.trajectory, own.bathymetry_reach)
        own = replace(own, surveys=(*own.surveys, Survey(profiles)))
    places = [s.source.chainage for s in own.surveys if isinstance(s.source, BedProfiles)]
    return np.concatenate([[], *places]), own


FLOW_SLIDE = Mechanism(
    "vlzv",
    "wbi2017",
    assess,
    soil="flow_slide",
    soil_parameters=(f.STATE_PARAMETER, f.RELATIVE_DENSITY, f.D50, f.D15, D70),
    attributes=f.ATTRIBUTES,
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
