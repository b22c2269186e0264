"""Calculator models for the outer slope: GEBU's simple test and wave impact, and GABU."""

from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.errors import refusal
from dijkvak.core.fields import (
    flag,
    not_negative,
    number,
    positive,
    word,
)
from dijkvak.core.model import Row
from dijkvak.core.rows import absent, given_or
from dijkvak.core.text import Text
from dijkvak.core.verdict import NOT_APPLICABLE, TAILORED
from dijkvak.mechanisms.grass import erosion
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass import outer_checks as checks
from dijkvak.mechanisms.grass.models import shared as s
from dijkvak.mechanisms.grass.models import storms
from dijkvak.mechanisms.grass.models.shared import RULES, model
from dijkvak.mechanisms.grass.models.storms import DAMAGE, LEVEL, SOD

MOST_SUMS = 10_000_000  # levels times storms times steps; each takes some 50 bytes
RESISTANCE = (
    positive("resistance_a", "Coefficient a of the sod", "Coëfficiënt a van de zode", "m"),
    number(
        "resistance_b_per_hour",
        "Coefficient b of the sod",
        "Coëfficiënt b van de zode",
        "1/h",
        at_most=-1e-6,
    ),
    not_negative("resistance_c", "Coefficient c of the sod", "Coëfficiënt c van de zode", "m"),
)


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


MODELS = (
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
            flag(
                "allow_unconfirmed",
                "Allow the unconfirmed clay core rule",
                "Sta de onbevestigde kleikernregel toe",
                default=False,
            ),
            f.DIKE_TYPE,
            s.OUTER_SLOPE,
            f.GRASS_LOWER_LEVEL,
            storms.PEAK_WATER_LEVEL,
            q.WATER_LEVEL,
            f.CLAY_CORE_LEVEL,
        ),
        (q.VERDICT, word("next_step", "Model that must follow", "Vervolgmodel")),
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
            positive(
                "level_step",
                "Step between the levels",
                "Stap tussen de hoogtes",
                "m",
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
            number("critical_level", "Most damaged level", "Zwaarst beschadigde hoogte", "m NAP"),
            number(
                "loading_after_failure",
                "Loading after the sod has failed",
                "Belastingduur na falen van de zode",
                "s",
            ),
        ),
        _impact,
    ),
)
