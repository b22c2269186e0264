"""The calculator models of wind, waves, height and piping."""

from dataclasses import replace
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Table
from dijkvak.core.fields import level_field
from dijkvak.core.model import Model, Row
from dijkvak.core.soil import D70, PERMEABILITY
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass.fields import ROUGHNESS, SUBSIDENCE
from dijkvak.mechanisms.piping import fields as piping
from dijkvak.mechanisms.regional import crest, seepage
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.fields import flag, number, signed, word
from dijkvak.mechanisms.regional.models.rows import (
    RULES,
    STOWA,
    as_results,
    as_table,
    decided,
    known,
    lists,
    refusal,
    require,
)
from dijkvak.mechanisms.regional.rules import of_class
from dijkvak.mechanisms.regional.waves import Attack, local_wind, waves_from
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD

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
    number("ray_lengths", "Lengths of rays", "Lengtes van stralen", "m", kind="numbers"),
    f.WAVE_ANGLE.but(name="ray_angles", kind="numbers", at_least=-90, at_most=90),
)
ENVELOPE = number(
    "overtopping_height_envelope",
    "The highest of all directions",
    "De hoogste van alle richtingen",
    "m",
)
REQUIRED_FACTOR = number("required_factor", "Required factor", "Vereiste factor", above=0)


def _wind(row: Row) -> dict[str, Any]:
    if row.potential_wind_speed is None and row.ipo_class is None:
        raise refusal(
            "give potential_wind_speed or ipo_class.", "geef potential_wind_speed of ipo_class."
        )
    potential = known(row.potential_wind_speed, of_class(RULES.classes.wind_speed, row.ipo_class))
    results = {"potential_wind_speed": potential, "wind_speed": potential}
    names = [field.name for field in f.ROUGHNESSES]
    if any(getattr(row, name) is not None for name in names):
        require(row, *names)
        station, site, local = (np.exp(np.log(lists(row, name)).mean()) for name in names)
        results |= {"station_meso_roughness": station, "site_meso_roughness": site}
        results |= local_wind(potential, station=station, site=site, local=local)._asdict()
    return results | {"wind_ratio": results["wind_speed"] / potential}


def _attack(row: Row) -> Table:
    """The row with its waves, which are NaN where it gives too little for any."""
    given = as_table(row)
    if row.wave_height is not None or row.wave_period is not None:
        require(row, "wave_height", "wave_period")
        if row.wave_height > 0 and row.wave_period == 0:
            raise refusal("wave_period must be above 0.", "wave_period moet groter zijn dan 0.")
    if row.wave_height is not None or row.effective_fetch is not None:
        given["water_width"][:] = np.nan
    elif row.water_width is None and not (row.ray_lengths is None and row.ray_angles is None):
        lengths, angles = lists(row, "ray_lengths", "ray_angles")
        given["water_width"][:] = (lengths * np.cos(np.radians(angles))).max()
    rules = replace(RULES.height, minimum_roughness_factor=row.minimum_roughness_factor)
    attack = Attack(waves_from(given), given["outer_slope_cotangent"], given["roughness"], rules)
    return given | attack.results(row.allowed_discharge)


def _waves(row: Row) -> dict[str, Any]:
    results = as_results(_attack(row))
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
    return as_results(sums) | decided(crest.height_steps(sums, RULES.height))


def _crest_of_profile(row: Row) -> np.ndarray:
    if row.x is None and row.z is None:
        raise refusal("give crest_level, or x and z.", "geef crest_level, of x en z.")
    x, z = lists(row, "x", "z")
    x = x if x[0] <= x[-1] else -x
    if (np.diff(x) < 0).any() or not x[-1] - x[0] >= max(row.minimum_crest_width, 1e-6):
        raise refusal(
            "x must run one way, over at least minimum_crest_width.",
            "x moet één kant op lopen, over ten minste minimum_crest_width.",
        )
    walls = np.arange(len(x)) * 1e-9  # a vertical face gets a width
    return crest.held_level(x + walls, z[None], row.minimum_crest_width)


def _piping(row: Row) -> dict[str, Any]:
    rules = replace(
        RULES.piping,
        creep_factor=row.creep_factor,
        submerged_grain_unit_weight=row.submerged_grain_unit_weight,
    )
    sums = as_table(row)
    sums["aquifer_head"] = np.array([known(row.aquifer_head, row.water_level)])
    if row.required_factor is None:
        sums["required_factor"] = seepage.required_factor(
            row.ipo_class, sums["cover_thickness"], rules
        )
    sums |= seepage.seepage_sum(sums, rules)
    return as_results(sums) | decided(seepage.seepage_steps(sums, rules))


WIND = Model(
    "regional-wind",
    Text("Design wind on a regional water", "Maatgevende wind op regionaal water"),
    STOWA + "9",
    (
        f.POTENTIAL_WIND_SPEED,
        q.IPO_CLASS,
        *(field.but(kind="numbers") for field in f.ROUGHNESSES[:2]),
        f.ROUGHNESSES[2],
    ),
    (
        f.POTENTIAL_WIND_SPEED,
        f.WIND_SPEED,
        number("wind_ratio", "Over the potential wind", "Gedeeld door de potentiële wind"),
        f.ROUGHNESSES[0].but(name="station_meso_roughness"),
        f.ROUGHNESSES[1].but(name="site_meso_roughness"),
        number("station_meso_wind", "Wind at 60 m, station", "Wind op 60 m, station", "m/s"),
        number("site_meso_wind", "Wind at 60 m, site", "Wind op 60 m, locatie", "m/s"),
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
        number("breaker_parameter", "Breaker parameter", "Brekerparameter"),
        number("roughness_factor", "Roughness factor", "Ruwheidsfactor"),
        number("runup_height", "Run-up", "Golfoploop", "m"),
        number("overtopping_height", "Overtopping height", "Overslaghoogte", "m"),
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
        signed("x", "Offsets of a profile", "Afstanden van een profiel", "m", kind="numbers"),
        level_field("z", "Levels of that profile", "Hoogtes van dat profiel", kind="numbers"),
        *WAVE_INPUTS,
        f.LOCAL_SURCHARGE.but(default=0.0),
        SUBSIDENCE.but(default=0.0),
        f.MINIMUM_FREEBOARD.but(default=RULES.height.minimum_freeboard),
        number("minimum_crest_width", "Least crest width", "Minimale kruinbreedte", "m").but(
            default=RULES.height.crest_width
        ),
        f.INNER_REVETMENT_APPROVED.but(default=False),
    ),
    (
        level_field("effective_crest_level", "Crest after subsidence", "Kruin na daling"),
        ENVELOPE,
        level_field("required_crest_level", "Required crest level", "Vereiste kruinhoogte"),
        signed("height_margin", "Height to spare", "Overhoogte", "m"),
        q.VERDICT,
        q.REASON,
    ),
    _height,
)
PIPING = Model(
    "regional-piping",
    Text("Piping under a regional dike", "Piping onder een regionale kering"),
    STOWA + "6, and Sellmeijer's rule",
    (
        q.IPO_CLASS.needed(),
        f.TEST_LEVEL.needed(),
        piping.EXIT_WATER_LEVEL.needed(),
        piping.SEEPAGE_LENGTH.needed(),
        piping.COVER_THICKNESS.but(default=0.0),
        f.SHORT_CIRCUIT_POSSIBLE.but(default=True),
        number("creep_factor", "Creep factor", "Creepfactor", above=0).but(
            default=RULES.piping.creep_factor
        ),
        f.SCHEMATISATION_FACTOR.but(default=RULES.piping.schematisation_factor),
        number(
            "submerged_grain_unit_weight",
            "Weight of the grains under water",
            "Gewicht van de korrels onder water",
            "kN/m3",
            above=0,
            at_most=30,
            default=RULES.piping.submerged_grain_unit_weight,
        ),
        AQUIFER_HEAD,
        piping.AQUIFER_THICKNESS.but(above=-np.inf, at_least=0),
        D70,
        PERMEABILITY,
        number("cover_weight", "Total stress on the aquifer", "Grondspanning op het zand", "kPa"),
        piping.AQUIFER_TOP_LEVEL,
        REQUIRED_FACTOR,
    ),
    (
        signed("head_difference", "Head difference", "Verval", "m"),
        number("factor_uplift", "Factor, uplift", "Factor opbarsten"),
        number("factor_bligh", "Factor, Bligh", "Factor Bligh"),
        number("critical_head_difference", "Critical head difference", "Kritiek verval", "m"),
        number("factor_sellmeijer", "Factor, Sellmeijer", "Factor Sellmeijer"),
        REQUIRED_FACTOR,
        word("decided_by", "Deciding step", "Beslissende stap"),
        q.VERDICT,
        q.REASON,
    ),
    _piping,
)
MODELS = (WIND, WAVES, HEIGHT, PIPING)
