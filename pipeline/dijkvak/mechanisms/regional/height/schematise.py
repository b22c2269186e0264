"""From a site to the crest, the wind, the water and the outer slope of each cross-section."""

from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.cross_sections import TOES
from dijkvak.core.doubts import doubt_waves
from dijkvak.core.fields import Field
from dijkvak.core.figures import decide_with_figures
from dijkvak.core.site import Site
from dijkvak.core.text import Text, dutch
from dijkvak.core.verdict import FAIL, Ledger
from dijkvak.mechanisms.grass.fields import REVETMENT_TYPE, ROUGHNESS, TOTAL_SUBSIDENCE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs, shore
from dijkvak.mechanisms.regional.height import assumptions as a
from dijkvak.mechanisms.regional.height.crest import crest_levels
from dijkvak.mechanisms.regional.height.evaluate import Crests, height_rules
from dijkvak.mechanisms.regional.height.waves import Exposure, local_wind, waves_from
from dijkvak.mechanisms.regional.load import require_load
from dijkvak.mechanisms.regional.rules import Classes, of_class

SMOOTH = 1.0  # the roughness factor of a hard revetment for which none is given

TERRAIN, MAP = Text("the terrain", "het terrein"), Text("the map of water", "de waterkaart")
WIND, CLASS = Text("the wind", "de wind"), Text("the dike's class", "de kadeklasse")
LOADS = Text("the load table", "de belastingtabel")
NO_FREEBOARD = Text(
    "the crest is below the test level plus the least freeboard: {found:.{n}f} m NAP once "
    "settled, against {required:.{n}f} m NAP",
    "kruinhoogte na daling {found:.{n}f} m NAP is lager dan toetspeil plus minimale waakhoogte, "
    "{required:.{n}f} m NAP",
)
UNDER_WATER = Text(
    "the crest is below the test level of {level:.2f} m NAP",
    "de kruin ligt lager dan het toetspeil van {level:.2f} m NAP",
)
SOME_ROUGHNESSES = Text(
    "give all of station_roughness, site_roughness and local_roughness, or none",
    "vul alle drie de terreinruwheden in (station_roughness, site_roughness, "
    "local_roughness), of geen ervan",
)
HAS_ENDED = Text(
    "period_end_year lies in the past, so later subsidence is left out: give the present period",
    "de toetsperiode is al verstreken, zodat latere daling niet meetelt: vul het laatste "
    "jaar van de huidige periode in (period_end_year)",
)


@dataclass(frozen=True, eq=False)
class Cases(Crests):
    """The crest of every cross-section of a site, with what the terrain and the user leave open."""

    highest_crest_level: Floats  # m NAP, with the voids in the terrain bridged
    least_crest_level: Floats  # m NAP that the terrain must show even if there are no waves
    stated_subsidence: Floats  # m; NaN where the user gives no total
    subsidence_rate: Floats  # m/year
    years: inputs.Years
    toe_offsets: Floats  # (n, 2) m


def schematise(site: Site, ledger: Ledger) -> Cases:
    """Return the case of every cross-section, and note what each one lacks or assumes.

    Those that are decided here get a case too, so that their levels are shown.
    """
    rules, cross_sections = height_rules(site.rules), site.cross_sections
    still_level, subsidence = require_load(site, ledger), _subsidence(site, ledger)
    surcharge = site.attribute_or(a.LOCAL_SURCHARGE, ledger)
    water_level = still_level - surcharge
    least_freeboard = site.attribute_or(a.FREEBOARD, ledger)
    seen, at_most = crest_levels(cross_sections, rules.crest_width)

    # A bank too low to be recognised as a dike must not get away with `no_data`.
    least_level = still_level + least_freeboard + subsidence
    is_certain = cross_sections.has_dike | (seen == at_most)
    levels = at_most - subsidence, least_level - subsidence
    decide_with_figures(ledger, is_certain & (at_most < least_level), FAIL, NO_FREEBOARD, *levels)
    for row in np.flatnonzero(~cross_sections.has_dike & cross_sections.lies_under(still_level)):
        ledger.decide(row, FAIL, UNDER_WATER.filled(level=still_level[row]))
    site.require_dike(ledger)

    waterline = shore.dropping_below(cross_sections, water_level)
    exposure = _exposure(site, water_level, waterline, ledger)
    ledger.record(waterline_offset=waterline)
    site.draw_water(ledger, water_level, f.TEST_LEVEL.label)
    return Cases(
        water_level=water_level,
        local_surcharge=surcharge,
        crest_level=seen,
        subsidence=subsidence,
        minimum_freeboard=least_freeboard,
        allowed_discharge=site.attribute_or(a.ALLOWED_DISCHARGE, ledger),
        inner_revetment_approved=f.switch(site, f.INNER_REVETMENT_APPROVED),
        outer_slope_cotangent=_outer_slope(site, water_level, waves_from(exposure).highest, ledger),
        roughness=_roughness(site, ledger),
        exposure=exposure,
        highest_crest_level=at_most,
        least_crest_level=least_level,
        stated_subsidence=site.attribute(TOTAL_SUBSIDENCE),
        subsidence_rate=site.attribute(f.SUBSIDENCE_RATE),
        years=site.given(inputs.YEARS),
        toe_offsets=cross_sections.point_offset[:, TOES],
    )


def _subsidence(site: Site, ledger: Ledger) -> Floats:
    """Return the subsidence in m until the period ends: as stated, from the rate, or assumed."""
    stated, years = site.attribute(TOTAL_SUBSIDENCE), site.given(inputs.YEARS)
    rate = site.attribute(f.SUBSIDENCE_RATE)
    period = np.nan if years.period_end_year is None else years.period_end_year - years.terrain_year
    known = np.where(np.isnan(stated), rate * period, stated)
    ledger.assume(ledger.undecided & np.isnan(known), a.SINKING)
    so_far = max(years.this_year - years.terrain_year, 0)
    least = rate * np.fmax(period, so_far + 1)
    _doubt_statement(ledger, TOTAL_SUBSIDENCE, 2 * stated < least, f.SUBSIDENCE_RATE.name)
    ledger.contradict(ledger.undecided & (period < so_far), inputs.PERIOD_END_YEAR.key, HAS_ENDED)
    if site.tries(a.SINKING, "worst"):
        longest = so_far + height_rules(site.rules).longest_period
        known = np.where(np.isnan(known), rate * longest, known)
    return np.nan_to_num(known, nan=site.assumed(a.SINKING))


def _doubt_statement(ledger: Ledger, stated: Field, is_denied: Bools, by: str) -> None:
    """Withhold a pass where a stated value is over twice as favourable as other input shows."""
    reason = Text(
        f"{stated.name} is far more favourable than {by} shows: correct either",
        f"{stated.label.nl} ({stated.name}) is veel gunstiger opgegeven dan uit {dutch(by)} "
        "volgt: controleer beide",
    )
    ledger.contradict(ledger.undecided & is_denied, stated, reason)


def _exposure(site: Site, water_level: Floats, waterline: Floats, ledger: Ledger) -> Exposure:
    """Return the water, the wind and any given waves in front of each cross-section."""
    height, fetch = site.attribute(q.WAVE_HEIGHT), site.attribute(f.EFFECTIVE_FETCH)
    width = _water_width(site, waterline, ledger)
    # A default for the depth or the wind counts only where the waves are grown from it.
    grown = ledger.undecided & (np.isfinite(width) | np.isfinite(fetch)) & np.isnan(height)

    depth = site.attribute(f.WATER_DEPTH)
    measured = shore.measured_depth(site.cross_sections, water_level, waterline, width)
    _doubt_statement(ledger, f.WATER_DEPTH, grown & (2 * depth < measured), TERRAIN)
    _doubt_statement(ledger, f.EFFECTIVE_FETCH, 2 * fetch < width, f.WATER_WIDTH.name)
    depth = np.where(np.isnan(depth), measured, depth)
    ledger.assume(grown & np.isnan(depth), a.WATER_DEPTH)

    from_attributes = Exposure(
        wave_height=height,
        wave_period=site.attribute(q.WAVE_PERIOD),
        wave_angle=site.attribute(f.WAVE_ANGLE),
        effective_fetch=fetch,
        water_width=width,
        water_depth=np.nan_to_num(depth, nan=site.assumed(a.WATER_DEPTH)),
        wind_speed=_wind_speed(site, grown, ledger),
    )
    if (is_checked := np.isfinite(height) & (np.isfinite(width) | np.isfinite(fetch))).any():
        by_wind = waves_from(replace(from_attributes, wave_height=np.full(len(site), np.nan)))
        _doubt_statement(ledger, q.WAVE_HEIGHT, is_checked & (2 * height < by_wind.highest), WIND)
    return _with_waves_of_loads(site, from_attributes, ledger)


def _water_width(site: Site, waterline: Floats, ledger: Ledger) -> Floats:
    """Return the width of the water in m: as stated, else measured on the map, else NaN."""
    stated, water = site.attribute(f.WATER_WIDTH), site.given(inputs.WATER)
    if not water:
        return stated
    measured = shore.water_widths(site.cross_sections, waterline, water.shape)
    _doubt_statement(ledger, f.WATER_WIDTH, 2 * stated < measured, MAP)
    return np.where(np.isnan(stated), measured, stated)


def _wind_speed(site: Site, grown: Bools, ledger: Ledger) -> Floats:
    """Return the wind at the water in m/s: as stated, else from the potential wind (App. 9)."""
    stated, potential = site.attribute(f.WIND_SPEED), site.attribute(f.POTENTIAL_WIND_SPEED)
    matters = grown & np.isnan(stated)
    ledger.assume(matters & np.isnan(potential), a.WIND)
    usual = of_class(site.rules.constants("classes", Classes).wind_speed, site.trajectory.ipo_class)
    _doubt_statement(ledger, f.WIND_SPEED, grown & (2 * stated < usual), CLASS)
    _doubt_statement(ledger, f.POTENTIAL_WIND_SPEED, matters & (2 * potential < usual), CLASS)
    potential[np.isnan(potential)] = site.assumed(a.WIND) * usual

    station, around, local = lengths = np.array([site.attribute(one) for one in f.ROUGHNESSES])
    for field, length in zip(f.ROUGHNESSES, lengths, strict=True):
        is_forgotten = np.isnan(length) & np.isfinite(lengths).any(axis=0)
        ledger.lack(matters & is_forgotten, field, SOME_ROUGHNESSES)
    wind = local_wind(potential, station=station, site=around, local=local).wind_speed
    return np.where(np.isnan(stated), np.where(wind > 0, wind, potential), stated)


def _with_waves_of_loads(site: Site, exposure: Exposure, ledger: Ledger) -> Exposure:
    """Return the exposure with the waves of `[loads]` filled in.

    Waves that are given as attributes go first, and so do higher ones that the wind raises.
    """
    height, period = site.load(q.WAVE_HEIGHT, site.norm), site.load(q.WAVE_PERIOD, site.norm)
    _doubt_statement(ledger, q.WAVE_HEIGHT, 2 * exposure.wave_height < height, LOADS)
    from_loads = np.isnan(exposure.wave_height) & ~(waves_from(exposure).highest > height)
    height = np.where(from_loads, height, exposure.wave_height)
    period = np.where(from_loads & ~np.isnan(period), period, exposure.wave_period)
    period[(height > 0) & (period == 0)] = np.nan
    period[height == 0] = 0.0
    ledger.lack((height > 0) & np.isnan(period), q.WAVE_PERIOD)
    doubt_waves(ledger, height, period)
    return replace(exposure, wave_height=height, wave_period=period)


def _outer_slope(site: Site, water_level: Floats, wave_height: Floats, ledger: Ledger) -> Floats:
    """Return the outer slope's cotangent: as stated, else from the terrain, else the default."""
    stated = site.attribute(f.OUTER_SLOPE)
    measured = shore.outer_slope(site.cross_sections, water_level, wave_height)
    _doubt_statement(ledger, f.OUTER_SLOPE, stated > 2 * measured, TERRAIN)
    slope = np.where(np.isnan(stated), measured, stated)
    ledger.assume(ledger.undecided & np.isnan(slope), a.OUTER_SLOPE)
    return np.nan_to_num(slope, nan=site.assumed(a.OUTER_SLOPE))


def _roughness(site: Site, ledger: Ledger) -> Floats:
    """Return the roughness factor of the outer slope, which is NaN for grass."""
    stated, is_grass = site.attribute(ROUGHNESS), site.attribute(f.OUTER_SLOPE_IS_GRASS)
    is_open = site.lacks(f.OUTER_SLOPE_IS_GRASS) & site.lacks(REVETMENT_TYPE)
    ledger.assume(ledger.undecided & np.isnan(stated) & ~is_grass.astype(bool), a.SMOOTHNESS)
    is_hard = ~site.lacks(REVETMENT_TYPE) | ~(is_open | is_grass.astype(bool))
    is_hard |= is_open & site.tries(a.SMOOTHNESS, "worst")
    return np.where(is_hard & np.isnan(stated), SMOOTH, stated)
