"""The wind, the water and the outer slope of each cross-section, from whatever is given."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Table
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.grass.fields import REVETMENT_TYPE, ROUGHNESS
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import shore
from dijkvak.mechanisms.regional.height.waves import Waves, local_wind, waves_from
from dijkvak.mechanisms.regional.own import Own
from dijkvak.mechanisms.regional.rules import HeightRules, RegionalRules, of_class

SOME_ROUGHNESSES = Text(
    "give all of station_roughness, site_roughness and local_roughness, or none",
    "geef station_roughness, site_roughness en local_roughness alle drie, of geen",
)
STATED_WAVES = (q.WAVE_HEIGHT.but(aliases={"golfhoogte": 1}), q.WAVE_PERIOD)


def wave_inputs(site: Site, own: Own, level: Floats, rules: RegionalRules, ledger: Ledger) -> Table:
    sections = site.cross_sections
    given = {
        x.name: site.attribute(x)
        for x in (*STATED_WAVES, f.WAVE_ANGLE, f.EFFECTIVE_FETCH, f.WATER_WIDTH, f.WATER_DEPTH)
    }
    waterline, width = shore.dropping_below(sections, level), given["water_width"]
    if own.water is not None and len(own.water):
        rays = shore.water_widths(sections, np.where(np.isnan(width), waterline, np.nan), own.water)
        width = given["water_width"] = np.where(np.isnan(width), rays, width)
    has_fetch = np.isfinite(width) | np.isfinite(given["effective_fetch"])
    grown = ledger.undecided & has_fetch & np.isnan(given["wave_height"])

    depth = given["water_depth"]
    depth = np.where(
        np.isnan(depth), shore.measured_depth(sections, level, waterline, width), depth
    )
    ledger.assume(grown & np.isnan(depth), f.WATER_DEPTH)
    given["water_depth"] = np.nan_to_num(depth, nan=rules.height.water_depth)

    stated, potential = site.attribute(f.WIND_SPEED), site.attribute(f.POTENTIAL_WIND_SPEED)
    grown &= np.isnan(stated)
    ledger.assume(grown & np.isnan(potential), f.WIND_SPEED)
    potential[np.isnan(potential)] = of_class(rules.classes.wind_speed, site.trajectory.ipo_class)
    station, around, local = lengths = np.array([site.attribute(x) for x in f.ROUGHNESSES])
    wind = local_wind(potential, station=station, site=around, local=local).wind_speed
    for x, length in zip(f.ROUGHNESSES, lengths, strict=True):
        ledger.lack(
            grown & np.isnan(length) & np.isfinite(lengths).any(axis=0), x, SOME_ROUGHNESSES
        )
    given["wind_speed"] = np.where(np.isnan(stated), np.where(wind > 0, wind, potential), stated)
    return given | _known_waves(site, given, ledger) | {"waterline_offset": waterline}


def _known_waves(site: Site, given: Table, ledger: Ledger) -> Table:
    """The attributes, else the load table unless the wind raises higher waves than it has."""
    height, period = (site.load(x, site.norm) for x in STATED_WAVES)
    from_table = np.isnan(given["wave_height"])
    from_table &= ~(waves_from(given).wave_height.max(axis=1) > height)
    height = np.where(from_table, height, given["wave_height"])
    period = np.where(from_table & ~np.isnan(period), period, given["wave_period"])
    period[(height > 0) & (period == 0)] = np.nan
    period[height == 0] = 0.0
    no_period = (height > 0) & np.isnan(period)
    ledger.lack(no_period, q.WAVE_PERIOD)
    return {"wave_height": height, "wave_period": period}


def outer_face(
    site: Site, level: Floats, waves: Waves, rules: HeightRules, ledger: Ledger
) -> tuple[Floats, Floats]:
    """The slope's cotangent, and its roughness factor, which is NaN for grass."""
    slope, roughness = site.attribute(f.OUTER_SLOPE), site.attribute(ROUGHNESS)
    measured = shore.outer_slope(site.cross_sections, level, waves.wave_height.max(axis=1))
    slope = np.where(np.isnan(slope), measured, slope)
    ledger.assume(ledger.undecided & np.isnan(slope), f.OUTER_SLOPE)
    ledger.assume(ledger.undecided & np.isnan(roughness), ROUGHNESS)
    hard = np.array([kind is not None for kind in site.attribute(REVETMENT_TYPE)], bool)
    roughness[hard & np.isnan(roughness)] = 1.0
    return np.nan_to_num(slope, nan=rules.outer_slope_cotangent), roughness
