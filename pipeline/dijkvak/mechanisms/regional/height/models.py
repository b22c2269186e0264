"""The calculator models of wind, waves and height."""

from dataclasses import replace
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Table, take
from dijkvak.core.errors import refusal
from dijkvak.core.fields import flag, level_field, not_negative, number
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import as_table, filled, given_or, needed
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.grass.fields import ROUGHNESS, SUBSIDENCE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.height import crest
from dijkvak.mechanisms.regional.height.waves import Attack, local_wind, waves_from
from dijkvak.mechanisms.regional.rules import RULES, STOWA, of_class

TABLE_RANGE = {  # what the table of App. 5 spans
    "wind_speed": (16, 32),
    "water_depth": (2, 10),
    "water_width": (10, 5000),
    "outer_slope_cotangent": (2, 3),
    "allowed_discharge": (1e-4, 1e-3),
}
ANY_ROUGHNESS = ROUGHNESS.but(above=0, at_least=-np.inf, default=None, aliases={})
WAVE_INPUTS = (
    f.OUTER_SLOPE.but(default=RULES.height.outer_slope_cotangent),
    f.ALLOWED_DISCHARGE.but(default=RULES.height.allowed_discharge),
    ANY_ROUGHNESS.but(
        name="minimum_roughness_factor",
        label=Text("Lowest roughness factor of grass", "Laagste ruwheidsfactor van gras"),
        default=RULES.height.minimum_roughness_factor,
    ),
    ANY_ROUGHNESS,
    q.WAVE_HEIGHT,
    q.WAVE_PERIOD,
    f.WAVE_ANGLE,
    f.WIND_SPEED,
    f.WATER_DEPTH.but(default=RULES.height.water_depth),
    f.EFFECTIVE_FETCH,
    f.WATER_WIDTH,
    not_negative("ray_lengths", "Lengths of rays", "Lengtes van stralen", "m").listed(),
    f.WAVE_ANGLE.but(name="ray_angles", kind="numbers", at_least=-90, at_most=90),
)
ENVELOPE = not_negative(
    "overtopping_height_envelope",
    "The highest of all directions",
    "De hoogste van alle richtingen",
    "m",
)


def _wind(row: Row) -> dict[str, Any]:
    if row.potential_wind_speed is None and row.ipo_class is None:
        raise refusal(
            "give potential_wind_speed or ipo_class.", "geef potential_wind_speed of ipo_class."
        )
    potential = given_or(
        row.potential_wind_speed, of_class(RULES.classes.wind_speed, row.ipo_class)
    )
    results = {"potential_wind_speed": potential, "wind_speed": potential}
    names = [field.name for field in f.ROUGHNESSES]
    if any(getattr(row, name) is not None for name in names):
        needed(row, *names)
        station, site, local = (np.exp(np.log(filled(row, name)).mean()) for name in names)
        results |= {"station_meso_roughness": station, "site_meso_roughness": site}
        results |= local_wind(potential, station=station, site=site, local=local)._asdict()
    return results | {"wind_ratio": results["wind_speed"] / potential}


def _attack(row: Row) -> Table:
    """The row with its waves, which are NaN where it gives too little for any."""
    given = as_table(row)
    if row.wave_height is not None or row.wave_period is not None:
        needed(row, "wave_height", "wave_period")
        if row.wave_height > 0 and row.wave_period == 0:
            raise refusal("wave_period must be above 0.", "wave_period moet groter zijn dan 0.")
    if row.wave_height is not None or row.effective_fetch is not None:
        given["water_width"][:] = np.nan
    elif row.water_width is None and not (row.ray_lengths is None and row.ray_angles is None):
        lengths, angles = filled(row, "ray_lengths", "ray_angles")
        given["water_width"][:] = (lengths * np.cos(np.radians(angles))).max()
    rules = replace(RULES.height, minimum_roughness_factor=row.minimum_roughness_factor)
    attack = Attack(waves_from(given), given["outer_slope_cotangent"], given["roughness"], rules)
    return given | attack.results(row.allowed_discharge)


def _waves(row: Row) -> dict[str, Any]:
    results = take(_attack(row), 0)
    if np.isnan(results["wave_height"]):
        raise refusal(
            "give wave_height and wave_period, or wind_speed with effective_fetch, water_width or "
            "ray_lengths.",
            "geef wave_height en wave_period, of wind_speed met effective_fetch, water_width of "
            "ray_lengths.",
        )
    within = all(low <= results[name] <= high for name, (low, high) in TABLE_RANGE.items())
    return results | {"within_table_range": within and row.roughness is None}


def _height(row: Row) -> dict[str, Any]:
    sums = _attack(row)
    if row.crest_level is None:
        sums["crest_level"] = _crest_of_profile(row)
    sums |= crest.height_sum(sums)
    ledger = Ledger()
    crest.decide(ledger, sums, RULES.height)
    return take(sums, 0) | ledger.results()


def _crest_of_profile(row: Row) -> np.ndarray:
    if row.x is None and row.z is None:
        raise refusal("give crest_level, or x and z.", "geef crest_level, of x en z.")
    x, z = filled(row, "x", "z")
    x = x if x[0] <= x[-1] else -x
    if (np.diff(x) < 0).any() or not x[-1] - x[0] >= max(row.minimum_crest_width, 1e-6):
        raise refusal(
            "x must run one way, over at least minimum_crest_width.",
            "x moet één kant op lopen, over ten minste minimum_crest_width.",
        )
    walls = np.arange(len(x)) * 1e-9  # a vertical face gets a width
    return crest.held_level(x + walls, z[None], row.minimum_crest_width)


WIND = Model(
    "regional-wind",
    Text("Design wind on a regional water", "Maatgevende wind op regionaal water"),
    STOWA + "9",
    (
        f.POTENTIAL_WIND_SPEED,
        q.IPO_CLASS,
        *(field.listed() for field in f.ROUGHNESSES[:2]),
        f.ROUGHNESSES[2],
    ),
    (
        f.POTENTIAL_WIND_SPEED,
        f.WIND_SPEED,
        not_negative("wind_ratio", "Over the potential wind", "Gedeeld door de potentiële wind"),
        f.ROUGHNESSES[0].but(name="station_meso_roughness"),
        f.ROUGHNESSES[1].but(name="site_meso_roughness"),
        not_negative("station_meso_wind", "Wind at 60 m, station", "Wind op 60 m, station", "m/s"),
        not_negative("site_meso_wind", "Wind at 60 m, site", "Wind op 60 m, locatie", "m/s"),
    ),
    _wind,
)
WAVES = Model(
    "regional-waves",
    Text("Waves and overtopping height on a regional dike", "Golven en overslaghoogte, regionaal"),
    STOWA + "5",
    WAVE_INPUTS,
    (
        f.WATER_WIDTH,
        f.EFFECTIVE_FETCH,
        f.WAVE_ANGLE,
        q.WAVE_HEIGHT,
        q.WAVE_PERIOD,
        not_negative("breaker_parameter", "Breaker parameter", "Brekerparameter"),
        not_negative("roughness_factor", "Roughness factor", "Ruwheidsfactor"),
        not_negative("runup_height", "Run-up", "Golfoploop", "m"),
        not_negative("overtopping_height", "Overtopping height", "Overslaghoogte", "m"),
        ENVELOPE,
        flag("significant_wave_load", "Significant wave load", "Significante golfbelasting"),
        flag("within_table_range", "Within the printed table", "Binnen de gedrukte tabel"),
        flag("valid", "The formulas hold", "De formules gelden"),
    ),
    _waves,
)
HEIGHT = Model(
    "regional-height",
    Text("Height test of a regional dike", "Hoogtetoets van een regionale kering"),
    STOWA + "5",
    (
        f.TEST_LEVEL.needed(),
        level_field("crest_level", "Crest level", "Kruinhoogte"),
        number("x", "Offsets of a profile", "Afstanden van een profiel", "m").listed(),
        level_field("z", "Levels of that profile", "Hoogtes van dat profiel").listed(),
        *WAVE_INPUTS,
        f.LOCAL_SURCHARGE.but(default=0.0),
        SUBSIDENCE.but(default=0.0),
        f.MINIMUM_FREEBOARD.but(default=RULES.height.minimum_freeboard),
        not_negative(
            "minimum_crest_width",
            "Least crest width",
            "Minimale kruinbreedte",
            "m",
            default=RULES.height.crest_width,
        ),
        f.INNER_REVETMENT_APPROVED,
    ),
    (
        level_field("effective_crest_level", "Crest after subsidence", "Kruin na daling"),
        ENVELOPE,
        level_field("required_crest_level", "Required crest level", "Vereiste kruinhoogte"),
        number("height_margin", "Height to spare", "Overhoogte", "m"),
        q.VERDICT,
        q.REASON,
    ),
    _height,
)
MODELS = (WIND, WAVES, HEIGHT)
