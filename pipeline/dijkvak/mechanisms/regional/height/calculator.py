"""The calculator models of wind, waves and height."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, take
from dijkvak.core.errors import refusal
from dijkvak.core.fields import flag, level_field, not_negative, number
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rows import filled, given_or, needed
from dijkvak.core.rules import Rules, built_in_rules
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.grass.fields import ROUGHNESS, SUBSIDENCE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.height import results
from dijkvak.mechanisms.regional.height.crest import held_level
from dijkvak.mechanisms.regional.height.evaluate import Crests, evaluate, height_rules
from dijkvak.mechanisms.regional.height.judge import decide
from dijkvak.mechanisms.regional.height.waves import Attack, Exposure, local_wind, waves_from
from dijkvak.mechanisms.regional.rules import RULES, STOWA, of_class

WALL_WIDTH = 1e-9  # m that a vertical face in a profile gets, so that its offsets rise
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
    not_negative("ray_lengths", "Lengths of rays", "Strijklengte per richting", "m").listed(),
    f.WAVE_ANGLE.but(name="ray_angles", kind="numbers", at_least=-90, at_most=90),
)


def _wind(row: Row) -> Answer:
    """Return the wind at the water. A list of roughness lengths counts by its geometric mean."""
    if row.potential_wind_speed is None and row.ipo_class is None:
        raise refusal(
            "give potential_wind_speed or ipo_class.", "geef potential_wind_speed of ipo_class."
        )
    potential = given_or(
        row.potential_wind_speed, of_class(RULES.classes.wind_speed, row.ipo_class)
    )
    found = {"potential_wind_speed": potential, "wind_speed": potential}
    names = [field.name for field in f.ROUGHNESSES]
    if any(getattr(row, name) is not None for name in names):
        needed(row, *names)
        station, site, local = (np.exp(np.log(filled(row, name)).mean()) for name in names)
        found |= {"station_meso_roughness": station, "site_meso_roughness": site}
        found |= local_wind(potential, station=station, site=site, local=local)._asdict()
    return found | {"wind_ratio": found["wind_speed"] / potential}


def _waves(row: Row) -> Answer:
    """Return the waves and the overtopping height, as the table of App. 5 has them."""
    exposure, rules = _exposure(row), height_rules(_rules(row))
    slope, roughness = _one(row.outer_slope_cotangent), _one(row.roughness)
    load = Attack(waves_from(exposure), slope, roughness, rules).load(row.allowed_discharge)
    if np.isnan(load.wave_height[0]):
        raise refusal(
            "give wave_height and wave_period, or wind_speed with effective_fetch, water_width or "
            "ray_lengths.",
            "geef wave_height en wave_period, of wind_speed met effective_fetch, water_width of "
            "ray_lengths.",
        )
    is_in_table = (
        16 <= exposure.wind_speed[0] <= 32
        and 2 <= exposure.water_depth[0] <= 10
        and 10 <= exposure.water_width[0] <= 5000
        and 2 <= row.outer_slope_cotangent <= 3
        and 1e-4 <= row.allowed_discharge <= 1e-3
        and row.roughness is None
    )
    width = exposure.water_width[0]
    return take(load.table(), 0) | {"water_width": width, "within_table_range": is_in_table}


def _height(row: Row) -> Answer:
    """Return the height sum of one crest, and its verdict."""
    exposure, rules, ledger = _exposure(row), _rules(row), Ledger()
    crests = Crests(
        water_level=_one(row.water_level),
        local_surcharge=_one(row.local_surcharge),
        crest_level=_crest_of_profile(row) if row.crest_level is None else _one(row.crest_level),
        subsidence=_one(row.subsidence),
        minimum_freeboard=_one(row.minimum_freeboard),
        allowed_discharge=_one(row.allowed_discharge),
        inner_revetment_approved=np.array([row.inner_revetment_approved]),
        outer_slope_cotangent=_one(row.outer_slope_cotangent),
        roughness=_one(row.roughness),
        exposure=exposure,
    )
    found = evaluate(crests, rules)
    decide(crests, found, rules, ledger)
    decided = ledger.results()
    return {
        "effective_crest_level": found.effective_crest_level[0],
        "overtopping_height_envelope": found.wave_load.overtopping_height_envelope[0],
        "required_crest_level": found.required_crest_level[0],
        "height_margin": found.height_margin[0],
        "verdict": decided["verdict"],
        "reason": decided["reason"],
    }


def _one(value: float | None) -> Floats:
    return np.array([given_or(value)], float)


def _rules(row: Row) -> Rules:
    lowest = row.minimum_roughness_factor
    return built_in_rules("regional").but("height", minimum_roughness_factor=lowest)


def _exposure(row: Row) -> Exposure:
    """Return the water and the wind of a row. It has a width only if the waves follow from that."""
    if row.wave_height is not None or row.wave_period is not None:
        needed(row, "wave_height", "wave_period")
        if row.wave_height > 0 and row.wave_period == 0:
            raise refusal("wave_period must be above 0.", "wave_period moet groter zijn dan 0.")
    width = row.water_width
    if row.wave_height is not None or row.effective_fetch is not None:
        width = None
    elif width is None and not (row.ray_lengths is None and row.ray_angles is None):
        lengths, angles = filled(row, "ray_lengths", "ray_angles")
        width = (lengths * np.cos(np.radians(angles))).max()
    return Exposure(
        wave_height=_one(row.wave_height),
        wave_period=_one(row.wave_period),
        wave_angle=_one(row.wave_angle),
        effective_fetch=_one(row.effective_fetch),
        water_width=_one(width),
        water_depth=_one(row.water_depth),
        wind_speed=_one(row.wind_speed),
    )


def _crest_of_profile(row: Row) -> Floats:
    """Return the level in m NAP that the row's profile holds over the least crest width."""
    if row.x is None and row.z is None:
        raise refusal("give crest_level, or x and z.", "geef crest_level, of x en z.")
    x, z = filled(row, "x", "z")
    x = x if x[0] <= x[-1] else -x
    if (np.diff(x) < 0).any() or not x[-1] - x[0] >= max(row.minimum_crest_width, 1e-6):
        raise refusal(
            "x must run one way, over at least minimum_crest_width.",
            "x moet oplopen of aflopen, over ten minste de minimale kruinbreedte "
            "(minimum_crest_width).",
        )
    return held_level(x + np.arange(len(x)) * WALL_WIDTH, z[None], row.minimum_crest_width)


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
        results.WIND_SPEED,
        not_negative(
            "wind_ratio", "Over the potential wind", "Verhouding tot de potentiële windsnelheid"
        ),
        f.ROUGHNESSES[0].but(name="station_meso_roughness"),
        f.ROUGHNESSES[1].but(name="site_meso_roughness"),
        *results.MESO_WINDS,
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
        *results.GOVERNING_WAVES,
        results.BREAKER_PARAMETER,
        results.ROUGHNESS_FACTOR,
        results.RUNUP_HEIGHT,
        results.OVERTOPPING_HEIGHT,
        results.ENVELOPE,
        results.SIGNIFICANT_WAVE_LOAD,
        flag(
            "within_table_range",
            "Within the printed table",
            "Binnen het bereik van de tabel in de leidraad",
        ),
        results.VALID,
    ),
    _waves,
)
HEIGHT = Model(
    "regional-height",
    Text("Height test of a regional dike", "Hoogtetoets van een regionale kering"),
    STOWA + "5",
    (
        f.TEST_LEVEL.needed(),
        q.CREST_LEVEL.but(aliases={}),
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
        results.EFFECTIVE_CREST_LEVEL,
        results.ENVELOPE,
        results.REQUIRED_CREST_LEVEL,
        results.HEIGHT_MARGIN,
        results.VERDICT,
        results.REASON,
    ),
    _height,
)
