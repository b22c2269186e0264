"""Calculator models for the storm, the erosion that it causes, and GABU."""

from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field
from dijkvak.core.model import Row
from dijkvak.core.text import Text
from dijkvak.core.verdict import NOT_APPLICABLE, TAILORED
from dijkvak.mechanisms.grass import erosion
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import outer_checks as checks
from dijkvak.mechanisms.grass.models import shared as s
from dijkvak.mechanisms.grass.models import storms
from dijkvak.mechanisms.grass.models.shared import RULES, listed, model, refusal, result
from dijkvak.mechanisms.grass.outcome import absent, given_or
from dijkvak.mechanisms.grass.storm import water_levels

MOST_SUMS = 10_000_000  # levels times storms times steps; each takes some 50 bytes
SOD = f.SOD_QUALITY.needed()
LEVEL = level_field("level", "Level to examine", "Te beoordelen hoogte")
RESISTANCE = (
    f.number("resistance_a", "Coefficient a of the sod", "Coëfficiënt a van de zode", "m", above=0),
    Field(
        "resistance_b_per_hour",
        Text("Coefficient b of the sod", "Coëfficiënt b van de zode"),
        "1/h",
        at_most=-1e-6,
    ),
    f.number("resistance_c", "Coefficient c of the sod", "Coëfficiënt c van de zode", "m"),
)
OVERLOAD = (
    SOD,
    f.number("critical_velocity", "Critical velocity", "Kritieke stroomsnelheid", "m/s"),
    f.number(
        "critical_overload",
        "Critical overload",
        "Kritieke overbelasting",
        "m2/s2",
        above=0,
        default=RULES.critical_overload,
    ),
    f.number(
        "transition_load_factor",
        "Load factor at a transition",
        "Belastingfactor bij een overgang",
        above=0,
        default=1.0,
    ),
    f.number(
        "transition_strength_factor",
        "Strength factor at a transition",
        "Sterktefactor bij een overgang",
        default=1.0,
    ),
    f.number(
        "mean_period_ratio",
        "Mean period over Tm-1,0",
        "Gemiddelde periode gedeeld door Tm-1,0",
        above=0,
        default=RULES.mean_period_ratio,
    ),
    Field(
        "wave_samples",
        Text("Number of waves in the sample", "Aantal golven in de steekproef"),
        at_least=1,
        at_most=1e6,
        default=RULES.wave_samples,
    ),
)
VELOCITY = f.number(
    "velocity_coefficient",
    "Front velocity coefficient",
    "Coëfficiënt van de frontsnelheid",
    above=0,
)
DAMAGE = (
    result("damage", "Damage; the sod fails at 1", "Schade; de zode faalt bij 1"),
    result("failure_time", "Moment of failure", "Moment van falen", "s"),
)


def _storm_course(row: Row) -> dict[str, Any]:
    time, level = water_levels(storms.course_of(row), np.array([row.depth_below_peak]), RULES.storm)
    return {"time": time[0], "water_level": level[0], "storm_duration": time[0, -1]}


def _impact(row: Row) -> dict[str, Any]:
    if len(absent(row, "level", "grass_lower_level")) != 1:
        raise refusal(
            "give either level or grass_lower_level.", "geef óf level, óf grass_lower_level."
        )
    storm, peak = storms.storms_in(row)
    lower, upper = row.grass_lower_level, np.fmin(row.grass_upper_level, peak)
    if absent(row, "grass_lower_level"):
        lower = upper = row.level
    weak = checks.without_strength(row)
    if lower > upper:
        return {"verdict": TAILORED if weak else NOT_APPLICABLE}
    if (upper - lower) / row.level_step * storm.load.water_level.size > MOST_SUMS:
        raise refusal(
            "there are too many levels and time steps. Raise level_step or time_step.",
            "er zijn te veel hoogtes en tijdstappen. Verhoog level_step of time_step.",
        )
    of_sod = (
        RULES.sods[row.sod_quality].resistance if row.sod_quality in RULES.sods else [np.nan] * 3
    )
    resistance = [
        given_or(getattr(row, field.name), value)
        for field, value in zip(RESISTANCE, of_sod, strict=True)
    ]
    if np.isnan(resistance).any():
        return {"verdict": TAILORED}
    levels = erosion.examined_levels(lower, upper, row.level_step)
    impact = erosion.wave_impact(storm, levels, resistance, row.dike_normal, row.initial_damage)
    results = checks.impact_outcome(impact, row.residual_duration).results()
    too_steep = row.outer_slope_cotangent < RULES.steepest_outer_slope
    return results | {"verdict": TAILORED} if weak or too_steep else results


def _overload(row: Row, velocity_coefficient: float) -> erosion.Overload | None:
    sod = RULES.sods.get(row.sod_quality)
    critical = given_or(row.critical_velocity, sod.critical_velocity if sod else np.nan)
    if np.isnan(critical):
        return None
    return erosion.Overload(
        velocity_coefficient,
        critical,
        row.critical_overload,
        row.mean_period_ratio,
        int(row.wave_samples),
        row.transition_load_factor,
        row.transition_strength_factor,
    )


def _runup(row: Row) -> dict[str, Any]:
    (profile, crest), storm = s.valid_profile(row), storms.storms_in(row)[0]
    if not (method := _overload(row, row.velocity_coefficient)):
        return {"verdict": TAILORED}
    runup = checks.storm_runup(profile, crest, row.dike_normal, storm, RULES)
    damage = erosion.runup_overload(storm, runup, row.level, method, row.initial_damage)
    results = checks.runup_outcome(damage).results()
    return results | {"verdict": TAILORED} if checks.without_strength(row) else results


def _landward(row: Row) -> dict[str, Any]:
    (profile, crest), storm = s.valid_profile(row), storms.storms_in(row)[0]
    overflow = {"overflow": (storm.load.water_level > crest).any()}
    acceleration = given_or(
        row.acceleration, 1.0 if row.location == "crest" else RULES.inner_slope_acceleration
    )
    if not (method := _overload(row, row.velocity_coefficient * acceleration)):
        return overflow
    runup = checks.storm_runup(profile, crest, row.dike_normal, storm, RULES)
    return (
        overflow
        | erosion.overtopping_overload(storm, runup, crest, method, row.initial_damage)._asdict()
    )


MODELS = (
    model(
        "storm-course",
        Text("Water level during a storm", "Waterstandsverloop"),
        "grass-wbi2017, 6.5.5",
        (
            *(field.needed() for field in storms.COURSE[:2]),
            *storms.COURSE[2:],
            f.number(
                "depth_below_peak",
                "Depth of a steady level below the peak",
                "Diepte van een vaste stand onder de top",
                "m",
                default=0.0,
            ),
        ),
        (storms.TIME, listed(q.WATER_LEVEL), f.STORM_DURATION),
        _storm_course,
    ),
    model(
        "gebu-simple",
        Text(
            "Erosion of the outer slope (GEBU), simple test",
            "Erosie van het buitentalud (GEBU), eenvoudige toets",
        ),
        "grass-wbi2017, 4.3 and 5.2",
        (
            q.WAVE_HEIGHT.needed(),
            SOD,
            f.flag(
                "allow_unconfirmed",
                "Allow the unconfirmed clay core rule",
                "Sta de onbevestigde kleikernregel toe",
            ),
            f.DIKE_TYPE,
            s.OUTER_SLOPE,
            f.GRASS_LOWER_LEVEL,
            storms.PEAK_WATER_LEVEL,
            q.WATER_LEVEL,
            f.CLAY_CORE_LEVEL,
        ),
        (
            q.VERDICT,
            Field("next_step", Text("Model that must follow", "Vervolgmodel"), kind="text"),
        ),
        lambda row: checks.gebu_simple(row, RULES).results(),
    ),
    model(
        "gebu-impact",
        Text(
            "Erosion of the outer slope (GEBU), wave impact",
            "Erosie van het buitentalud (GEBU), golfklap",
        ),
        "grass-wbi2017, 3.2 and Table 6.3",
        (
            *(
                field.but(required=False) if field.name == "wave_period" else field
                for field in storms.STORM
            ),
            SOD,
            LEVEL,
            f.GRASS_LOWER_LEVEL,
            f.GRASS_UPPER_LEVEL,
            f.number(
                "level_step",
                "Step between the levels",
                "Stap tussen de hoogtes",
                "m",
                above=0,
                default=RULES.level_step,
            ),
            s.DIKE_NORMAL,
            *RESISTANCE,
            f.RESIDUAL_DURATION.but(default=0.0),
            f.DIKE_TYPE,
            s.OUTER_SLOPE,
        ),
        (
            q.VERDICT,
            *DAMAGE,
            result("critical_level", "Most damaged level", "Zwaarst beschadigde hoogte", "m NAP"),
            result(
                "loading_after_failure",
                "Loading after the sod has failed",
                "Belastingduur na falen van de zode",
                "s",
            ),
        ),
        _impact,
    ),
    model(
        "gebu-runup",
        Text(
            "Erosion of the outer slope (GEBU), run-up",
            "Erosie van het buitentalud (GEBU), golfoploop",
        ),
        "grass-wbi2017, 3.2 and Tables 6.1 and 6.2",
        (
            *s.PROFILE,
            *storms.STORM,
            *OVERLOAD,
            LEVEL.needed(),
            VELOCITY.but(default=RULES.runup_velocity_coefficient),
            f.DIKE_TYPE,
        ),
        (q.VERDICT, *DAMAGE),
        _runup,
    ),
    model(
        "gekb-overload",
        Text(
            "Cumulative overload on crest or inner slope",
            "Cumulatieve overbelasting op kruin of binnentalud",
        ),
        "the cumulative overload method, as in DiKErnel",
        (
            *s.PROFILE,
            *storms.STORM,
            *OVERLOAD,
            Field(
                "location",
                Text("Place", "Plaats"),
                kind="text",
                default="inner_slope",
                choices={"crest": ("kruin",), "inner_slope": ("binnentalud",)},
            ),
            f.number("acceleration", "Acceleration factor", "Versnellingsfactor", above=0),
            VELOCITY.but(default=RULES.overtopping_velocity_coefficient),
        ),
        (
            *DAMAGE,
            Field(
                "overflow",
                Text("The water rises above the crest", "Het water komt boven de kruin"),
                kind="flag",
            ),
        ),
        _landward,
    ),
    model(
        "gabu",
        Text("Sliding of the outer cover (GABU)", "Afschuiven van de buitenbekleding (GABU)"),
        "grass-wbi2017, 4.2, 5.1 and 6.4",
        (
            f.DIKE_TYPE.needed(),
            q.WAVE_HEIGHT.needed(),
            f.SAND_WEDGE,
            s.WATER_UNIT_WEIGHT,
            f.CLAY_THICKNESS,
            s.OUTER_SLOPE,
            s.unprefixed(f.UNIT_WEIGHT),
            f.GRASS_LOWER_LEVEL,
            q.WATER_LEVEL,
            f.ALLOWED_STABILITY_NUMBER,
        ),
        (
            *s.VERDICT,
            result(
                "relative_submerged_density",
                "Relative submerged density",
                "Relatieve dichtheid onder water",
            ),
            result("stability_number", "Stability number", "Stabiliteitsgetal"),
        ),
        lambda row: checks.gabu(row, RULES).results(),
    ),
)
