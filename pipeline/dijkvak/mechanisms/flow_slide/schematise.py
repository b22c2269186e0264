"""From a site to the cases of flow slides: every bank that the soundings show, with its soil."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.cpt import Cpt
from dijkvak.core.cross_sections import Point
from dijkvak.core.doubts import doubt_deep_profiles
from dijkvak.core.rows import given_or
from dijkvak.core.site import Site, once_per_site
from dijkvak.core.soil import D70, Segment
from dijkvak.core.surveys import SURVEY_REACH
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import NOT_APPLICABLE, Ledger
from dijkvak.core.weak_spots import Signals, weak_places
from dijkvak.mechanisms.flow_slide import assumptions as a
from dijkvak.mechanisms.flow_slide import fields as f
from dijkvak.mechanisms.flow_slide import inputs
from dijkvak.mechanisms.flow_slide.bank import Bank, MeasuredBank, Shore, find_bank, interval_slopes
from dijkvak.mechanisms.flow_slide.doubts import NO_BATHYMETRY, doubts
from dijkvak.mechanisms.flow_slide.forecast import History, Trend, trend, worst_profile
from dijkvak.mechanisms.flow_slide.profile import (
    LONGEST_GAP,
    JoinedProfile,
    dry_toes,
    joined_profile,
)
from dijkvak.mechanisms.flow_slide.rules import SlideRules, slide_rules
from dijkvak.mechanisms.flow_slide.simple import Conditions, is_undermined
from dijkvak.mechanisms.flow_slide.soil import (
    BankSoil,
    Span,
    Subsoil,
    with_finest_sand,
    with_grading,
)
from dijkvak.mechanisms.flow_slide.soundings import SCAN_STEP, Bed, BedProfiles, Campaign, Rays

SOUNDING_NOISE = 0.1  # m; a revetment is not undermined by less than this
CLEAR_SCOUR = 1.0  # m under the bed beside it; dunes on a river bed are lower
WIDENED = Text(
    "piping counts more foreland than influence_zone_width, so flow slides must spare that width",
    "bij piping telt meer voorland mee dan de opgegeven invloedszone "
    "(influence_zone_width); die grotere breedte is aangehouden",
)
GRADING = Text(
    "the grain sizes do not rise from d15 through d50 to the soil's d70: correct them",
    "de korrelgroottes d15, d50 en d70 lopen niet op: controleer de waarden",
)
NO_LENGTH = Text(
    "revetment_undermined says that there is a revetment: give revetment_length",
    "er is een bestorting opgegeven (revetment_undermined), maar de lengte ontbreekt "
    "(revetment_length)",
)
NO_FORECAST = Text(
    "profile_is_forecast is stated, but the surveys are of the past and show a bank that moves",
    "het profiel is als prognose opgegeven (profile_is_forecast), maar de peilingen zijn "
    "uit het verleden en de oever verplaatst zich",
)
WIDER_BED = Text(
    "the soundings show a far wider bed than channel_bottom_width: correct either",
    "de geulbodem is volgens de peilingen veel breder dan opgegeven "
    "(channel_bottom_width): controleer beide",
)
OLD = Text(
    "the forecast from the newest survey ends in the past: give a newer one, or a longer "
    "assessment_period",
    "de prognose vanaf de laatste peiling eindigt in het verleden: voeg een recentere "
    "peiling toe, of verleng de beoordelingsperiode (assessment_period)",
)
NO_CHANNEL = Text("there is no channel", "er is geen geul")

Sounding = tuple[float | None, tuple[Bed, Bed]]  # a survey's year, and what it knows of one ray


@dataclass(frozen=True)
class Case:
    """One bank of one profile. Distances count from the toe towards the water."""

    bank: Bank
    conditions: Conditions
    soil: BankSoil
    given: f.Given
    row: int  # the cross-section
    toe_offset: float  # m
    profile: JoinedProfile  # the one that it was found in
    found: MeasuredBank  # the worst of the period, where dated surveys tell
    is_moved: bool  # `found` is a forecast, and differs from the survey
    trend: Trend | None
    assumed: frozenset[str]  # of the conditions


@dataclass(frozen=True)
class Cases:
    """The banks of a stretch, in the order of the cross-sections."""

    banks: tuple[Case, ...]
    method: str  # of the reliability analysis
    # By cross-section, every profile that was searched for banks; None for one without a bed.
    profiles: Mapping[int, Sequence[JoinedProfile | None]]
    trajectory: Trajectory  # this and the next two place the lines on the map
    chainage: Floats  # (n,) m, of all cross-sections
    edges: Floats  # (n + 1,) m, as `Site.edges`


class _Seen(NamedTuple):
    """A bank as it was surveyed."""

    profile: JoinedProfile
    present: MeasuredBank
    trend: Trend | None


@dataclass(frozen=True)
class _Place:
    """All of one cross-section that is the same on every reading."""

    row: int
    toe_offset: float  # m
    shore: Shore
    given: f.Given
    cpts: tuple[Cpt, ...]
    counted_foreland: float  # m that piping has in its seepage path
    profiles: Sequence[JoinedProfile | None]  # none if nothing was sounded
    banks: Sequence[_Seen]
    newest_year: float  # of the dated surveys, or infinity


def survey(site: Site) -> tuple[Floats, Mapping[str, object]]:
    """Return the chainages of the surveyed profiles and of the scour holes, for a cross-section."""
    sources = [campaign.source for campaign in _campaigns(site)]
    places = [source.chainage for source in sources if isinstance(source, BedProfiles)]
    chainage = np.arange(site.start // SCAN_STEP, site.end / SCAN_STEP) * SCAN_STEP
    line, outward = site.trajectory.line, -site.trajectory.landward(chainage)
    rays = Rays(chainage, np.zeros(len(chainage)), line.position(chainage), outward)
    walls = np.clip(np.append(line.part_edges, site.start), site.start, site.end)
    for bed in (rays.scanned(site.ground.sample_bed), *(one.scanned(rays) for one in sources)):
        if bed is not None and np.isfinite(bed).any():
            lowest = np.minimum.accumulate(np.fmin(bed, np.nanmax(bed)), axis=1)
            signals = [Signals.outward(lowest, CLEAR_SCOUR)]
            places.append(weak_places(chainage, signals, site.cross_sections.chainage, walls))
    return np.concatenate([[], *places]), {}


def schematise(site: Site, ledger: Ledger) -> Cases | None:
    """Return every bank, or None if there is none. A cross-section without one gets its verdict."""
    site.require_dike(ledger)
    doubt_deep_profiles(site, ledger, "flow_slide")
    chainage = site.cross_sections.chainage
    for suspect in site.suspects:  # a survey that was left out may show a channel
        if suspect.name == "terrain":
            ledger.withhold_exemption((chainage >= suspect.start) & (chainage <= suspect.end))
    places = _undecided(_places(site), ledger)
    ledger.lack([one.row for one in places if not one.profiles], inputs.BED.name, NO_BATHYMETRY)
    ledger.lack(site.lacks(f.LOW_WATER_LEVEL), f.LOW_WATER_LEVEL)
    places = _undecided(places, ledger)
    segments, subsoil = site.segments("flow_slide"), _subsoil(site)
    banks: list[Case] = []
    widened = []
    for place in places:
        if place.counted_foreland > given_or(place.given.influence_zone_width, np.inf):
            widened.append(place.row)
        found = [_case(seen, place, segments[place.row], subsoil, site) for seen in place.banks]
        banks += found
        _doubt_grading(place, segments[place.row], ledger)
        _doubt_statements(place, found, site.given(inputs.THIS_YEAR), ledger)
        if not found:
            if doubt := next((x for one in place.profiles for x in doubts(one, ())), None):
                ledger.lack(place.row, inputs.BED.name, doubt)
            ledger.decide(place.row, NOT_APPLICABLE, NO_CHANNEL)
    ledger.warn(widened, WIDENED)
    if not banks:
        return None
    method, profiles = site.given(inputs.METHOD), {one.row: one.profiles for one in places}
    return Cases(tuple(banks), method, profiles, site.trajectory, chainage, site.edges)


def _undecided(places: Sequence[_Place], ledger: Ledger) -> list[_Place]:
    is_undecided = ledger.undecided
    return [place for place in places if is_undecided[place.row]]


@once_per_site
def _subsoil(site: Site) -> Subsoil:
    return Subsoil(slide_rules(site.rules))


def _doubt_grading(place: _Place, segment: Segment | None, ledger: Ledger) -> None:
    """Withhold a pass where the stated grain sizes can't belong together, or to the soil."""
    if place.given.d15 is None and place.given.d50 is None:
        return
    coarsest = [one.column.given(D70) for one in (segment.scenarios if segment else ())]
    d70 = np.fmax.reduce(np.concatenate([[np.nan], *coarsest]))
    d15, d50 = given_or(place.given.d15), given_or(place.given.d50)
    if d50 > d70 or d15 > np.fmin(d50, d70):
        ledger.contradict(place.row, "d50", GRADING)


def _doubt_statements(place: _Place, banks: Sequence[Case], year: float, ledger: Ledger) -> None:
    """Withhold a pass that rests on what the surveys, or another statement, deny."""
    given, newest, width = place.given, place.newest_year, place.given.channel_bottom_width
    for case in banks:
        is_moving = bool(case.trend and case.trend.retreat + case.trend.deepening > 0)
        if given.revetment_undermined and not given.revetment_length:
            ledger.contradict(place.row, f.UNDERMINED, NO_LENGTH)
        if given.profile_is_forecast and is_moving and newest < year:
            ledger.contradict(place.row, f.PROFILE_IS_FORECAST, NO_FORECAST)
        if width is not None and 2 * width < _level_bed(case):
            ledger.contradict(place.row, f.CHANNEL_BOTTOM_WIDTH, WIDER_BED)
        if is_moving and newest + case.conditions.assessment_period < year:
            ledger.contradict(place.row, inputs.BED.name, OLD)


def _level_bed(case: Case) -> int:
    """Return over how many metres beyond a bank's foot the bed stays level."""
    beyond = case.profile.z[case.profile.x >= case.found.x[-1]]
    return int(np.cumprod(np.abs(beyond - case.found.z[-1]) < CLEAR_SCOUR).sum())


# From the site to profiles


def _campaigns(site: Site) -> list[Campaign]:
    """Return the rounds of soundings. The surveyed profiles of `[terrain]` count as undated."""
    stated = site.given(inputs.SURVEYS)
    campaigns = list(stated.rounds) if stated else []
    if beds := [laid for laid in site.surveys if laid.is_bed]:
        reach = min(site.given(inputs.SURVEY_REACH), SURVEY_REACH)  # a stretch knows none further
        campaigns.append(Campaign(BedProfiles.of(beds, site.trajectory, reach)))
    return campaigns


@once_per_site
def _places(site: Site) -> list[_Place]:
    """Return each cross-section that shows a dike, with its profiles, its banks and its CPTs."""
    cross_sections, rules = site.cross_sections, slide_rules(site.rules)
    rows, low_water = np.flatnonzero(cross_sections.has_dike), site.attribute(f.LOW_WATER_LEVEL)
    toes, toe_levels = (values[rows] for values in dry_toes(cross_sections, low_water))
    attributes = {field.name: site.attribute(field).tolist() for field in f.ATTRIBUTES}
    laid, reach = site.given(inputs.CPTS), site.given(inputs.CPT_REACH)
    cpts, cpt_chainage = (laid.column("cpt"), laid.chainage) if laid else (np.empty(0),) * 2
    counted = np.nan_to_num(site.earlier["stph"].profiles["counted_foreland"])
    places, profiles = [], _profiles(site, rows, toes, toe_levels)
    for row, toe, level, own in zip(rows.tolist(), toes, toe_levels, profiles, strict=True):
        given = f.Given(**{name: given_or(x[row], None) for name, x in attributes.items()})
        height = max(cross_sections.point_level[row, Point.OUTER_CREST] - level, 0.0)
        run = cross_sections.point_offset[row, Point.OUTER_CREST] - toe
        shore = Shore(height, run / (height or 1.0), float(low_water[row]))
        place = _Place(
            row=row,
            toe_offset=toe,
            shore=shore,
            given=given,
            cpts=tuple(cpts[np.abs(cpt_chainage - cross_sections.chainage[row]) <= reach]),
            counted_foreland=counted[row],
            profiles=[profile for profile, _ in own],
            banks=[x for one, past in own if one for x in _banks_in(one, past, shore, rules)],
            newest_year=max((year for _, past in own[:1] for year, _ in past), default=np.inf),
        )
        places.append(place)
    return places


def _profiles(
    site: Site, rows: Ints, toe: Floats, toe_level: Floats
) -> Iterator[list[tuple[JoinedProfile | None, History]]]:
    """Yield for each of these rows the profiles to test, with the dated beds of each."""
    cross_sections, low_water = site.cross_sections, site.attribute(f.LOW_WATER_LEVEL)[rows]
    outward = -cross_sections.landward[rows]
    rays = Rays(cross_sections.chainage[rows], toe, cross_sections.position(toe, rows), outward)
    soundings = _soundings(site, rays) if len(rows) else []
    sounded = np.array([max(len(b.levels) for _, beds in s for b in beds) for s in soundings], int)
    outside = (toe - cross_sections.offset[0]).astype(int)
    # Terrain beyond the last sounding tells whether the water goes on.
    lengths = np.maximum(sounded + LONGEST_GAP + 1, outside) * (sounded > 0)
    for i, terrain in enumerate(_terrains(site, rows, rays, lengths)):
        shore = toe_level[i], float(low_water[i]), outside[i]
        tested = _beds_to_test(soundings[i])
        yield [(joined_profile(terrain, beds, *shore), past) for beds, past in tested]


def _soundings(site: Site, rays: Rays) -> list[tuple[Sounding, ...]]:
    """Return per ray what each campaign knows of it, and last the rasters of `[terrain]`."""
    surveys = [[(one.year, beds) for beds in one.source.along(rays)] for one in _campaigns(site)]
    beds = [Bed(levels, "bathymetry") for levels in rays.beds(site.ground.sample_bed)]
    return list(zip(*surveys, [(None, (bed, bed)) for bed in beds], strict=True))


def _terrains(site: Site, rows: Ints, rays: Rays, lengths: Ints) -> list[Floats]:
    """Return per ray the level of the terrain at each metre from the toe."""
    cross_sections = site.cross_sections
    terrains = rays.levels(lambda x, y: site.ground.sample(x, y)[0], lengths)
    for i, row in enumerate(rows):
        if cross_sections.survey[row] is not None:  # a surveyed profile stands in for the rasters
            offsets, levels = rays.toe_offset[i] - np.arange(lengths[i]), cross_sections.level[row]
            terrains[i] = np.interp(offsets, cross_sections.offset, levels, np.nan, np.nan)
    return terrains


def _beds_to_test(soundings: Sequence[Sounding]) -> Iterator[tuple[list[Bed], History]]:
    """Yield each bed to test, followed by the others to fill its gaps, and the dated beds.

    The newest survey is tested, and so is each undated one, since that may be newer still. Between
    two surveyed profiles this is done once with the profile before, and once with the one after.
    """
    present = [(year, beds) for year, beds in soundings if beds[0].levels.size]
    is_between = any(before is not after for _, (before, after) in present)
    for side in range(2 if is_between else 1):
        beds = [pair[side] for _, pair in present]
        history = [(year, pair[side].levels) for year, pair in present if year is not None]
        for first, (year, _) in enumerate(present):
            if year in (present[0][0], None):
                yield [beds[first], *beds[:first], *beds[first + 1 :]], history


# From a profile to its banks


def _banks_in(
    profile: JoinedProfile, history: History, shore: Shore, rules: SlideRules
) -> Iterator[_Seen]:
    """Yield each distinct bank of a profile."""
    seen: list[MeasuredBank] = []
    for end in profile.ends():
        found = find_bank(profile.x[:end], profile.z[:end], shore, rules)
        if found and not any(found.repeats(other) for other in seen):
            change = trend(history, found, end if seen else None, profile.low_water_level)
            seen.append(found)
            yield _Seen(profile, found, change)


def _case(
    seen: _Seen, place: _Place, segment: Segment | None, subsoil: Subsoil, site: Site
) -> Case:
    """Return a bank as it is tested: moved by its trend, with its revetment and its soil."""
    (profile, present, change), given, rules = seen, place.given, subsoil.rules
    found, conditions = present, _conditions(place, change, site, rules)
    if change and not given.profile_is_forecast:
        stated = given.migration_rate or 0.0
        moving = change._replace(retreat=stated) if stated > change.migration_rate else change
        x, z = worst_profile(present, moving, conditions.assessment_period)
        found = find_bank(x, z, place.shore, rules) or present
    bank, edge, bottom = found.bank, found.z[found.edge], found.z[-1]
    unprotected = edge
    if end := given.revetment_length:
        # The revetment stays where it is, while the bank in front of it moves.
        unprotected = float(np.interp(end, present.x, present.z))
        bank = _beyond_revetment(found, end, unprotected, rules)
        conditions = replace(
            conditions,
            revetment_length=end,
            revetment_end_height=unprotected - bottom,
            # An inspection sees what soundings may miss.
            revetment_undermined=bool(given.revetment_undermined)
            or is_undermined(found.x, found.z + SOUNDING_NOISE, end, unprotected, rules),
        )
    deepest = bottom - rules.influence_depth_ratio * bank.fictitious_height
    span = Span(max(edge, found.z[0]), edge, unprotected, bottom, deepest)
    soil = subsoil.of_bank(span, segment, place.cpts, given)
    assumed = _assumed(given, change)
    with_sand = [one for one in soil.scenarios if one.contains_sand]
    if "d50" in soil.assumed and with_sand:
        assumed |= {a.FINE_SAND.name}
        if site.tries(a.FINE_SAND, "worst"):
            soil = with_finest_sand(soil, site.assumed(a.FINE_SAND))
    if any(math.isnan(one.measured_d15) for one in with_sand):
        assumed |= {a.GRADING.name}
        if site.tries(a.GRADING, "worst"):
            soil = with_grading(soil, a.GRADING.worst)
    return Case(
        bank=bank,
        conditions=replace(conditions, d50=soil.finest("known_d50"), d15=soil.finest("known_d15")),
        soil=soil,
        given=given,
        row=place.row,
        toe_offset=place.toe_offset,
        profile=profile,
        found=found,
        is_moved=found is not present,
        trend=change,
        assumed=assumed,
    )


def _conditions(place: _Place, change: Trend | None, site: Site, rules: SlideRules) -> Conditions:
    """Return the conditions of a bank without a revetment, before its soil is known."""
    given, assumed = place.given, site.assumed
    usual_zone = assumed(a.INFLUENCE_ZONE) * rules.influence_zone(place.shore.dike_height)
    rate = change.migration_rate if change else assumed(a.MIGRATION_RATE)
    if given.migration_rate is not None:  # a stated rate does not undo a measured one
        rate = max(given.migration_rate, rate) if change else given.migration_rate
    zone = given_or(given.influence_zone_width, usual_zone)
    return Conditions(
        influence_zone_width=max(zone, place.counted_foreland),
        assessment_period=given_or(given.assessment_period, assumed(a.PERIOD)),
        profile_is_forecast=bool(change or given.profile_is_forecast),
        artificial_foreland=given_or(given.artificial_foreland, assumed(a.ARTIFICIAL_FORELAND)),
        migration_rate=rate,
        ground_acceleration=given_or(given.ground_acceleration, assumed(a.GROUND_ACCELERATION)),
    )


def _assumed(given: f.Given, change: Trend | None) -> frozenset[str]:
    """Return the names of the conditions that neither the user nor dated surveys give."""
    used = [a.ARTIFICIAL_FORELAND, a.GROUND_ACCELERATION, a.INFLUENCE_ZONE, a.PERIOD]
    used += [] if change else [a.MIGRATION_RATE]
    return frozenset(one.name for one in used if getattr(given, one.name) is None)


def _beyond_revetment(found: MeasuredBank, end: float, end_level: float, rules: SlideRules) -> Bank:
    """Return the bank with only those depth intervals that its revetment leaves bare."""
    if end <= found.bank.foreland_width:
        return found.bank
    bare = found.x > end
    x, z = np.append(end, found.x[bare]), np.append(end_level, found.z[bare])
    slopes = interval_slopes(x, z, rules.interval_height)
    return replace(found.bank, interval_slope_cotangents=slopes)
