"""Calculator models for the outer slope: GEBU's simple test, and wave impact."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import objects
from dijkvak.core.errors import refusal
from dijkvak.core.fields import not_negative, number, positive, word
from dijkvak.core.model import Row
from dijkvak.core.rows import absent, as_table, given_or
from dijkvak.core.text import Text
from dijkvak.core.verdict import NO_DATA, NOT_APPLICABLE, TAILORED, Ledger
from dijkvak.mechanisms.grass import cover
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.gebu import fields as g
from dijkvak.mechanisms.grass.gebu import judge
from dijkvak.mechanisms.grass.gebu.cases import Attacks, Sods, WaveImpact, evaluate
from dijkvak.mechanisms.grass.inputs import ALLOW_UNCONFIRMED
from dijkvak.mechanisms.grass.models import shared as s
from dijkvak.mechanisms.grass.models import storms
from dijkvak.mechanisms.grass.models.shared import RULE_SET, RULES, THE_ROW, model
from dijkvak.mechanisms.grass.models.storms import LEVEL, SOD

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
IMPACT_RESULTS = (q.VERDICT, g.DAMAGE, g.FAILURE_TIME, g.CRITICAL_LEVEL, g.LOADING_AFTER_FAILURE)


def _simple(row: Row) -> dict[str, object]:
    given, ledger = as_table(row), Ledger()
    sods = Sods(
        dike_type=given["dike_type"],
        sod_quality=given["sod_quality"],
        clay_core_level=given["clay_core_level"],
        water_level=given["water_level"],
        wave_height=given["wave_height"],
        allow_unconfirmed=row.allow_unconfirmed,
    )
    judge.simple_test(sods, RULES, ledger, THE_ROW)
    next_step = "runup" if row.grass_lower_level >= row.peak_water_level else "impact"
    if next_step == "impact":
        judge.exclude_steep_slopes(given["outer_slope_cotangent"], RULES, ledger, THE_ROW)
    verdict = ledger.verdicts[0]
    return {"verdict": verdict or NO_DATA, "next_step": "none" if verdict else next_step}


def _impact(row: Row) -> dict[str, object]:
    if len(absent(row, "level", "grass_lower_level")) != 1:
        raise refusal(
            "give either level or grass_lower_level.", "geef óf level, óf grass_lower_level."
        )
    storm, peak = storms.storms_in(row)
    lower, upper = row.grass_lower_level, np.fmin(row.grass_upper_level, peak)
    if absent(row, "grass_lower_level"):
        lower = upper = row.level
    given, ledger = as_table(row), Ledger()
    cover.exclude_weak_sods(given["dike_type"], given["sod_quality"], ledger, THE_ROW)
    if lower > upper:
        return {"verdict": ledger.verdicts[0] or NOT_APPLICABLE}
    if (upper - lower) / row.level_step * storm.load.water_level.size > MOST_SUMS:
        raise refusal(
            "there are too many levels and time steps. Raise level_step or time_step.",
            "er zijn te veel hoogtes en tijdstappen. Verhoog level_step of time_step.",
        )
    of_sod = (
        RULES.sods[row.sod_quality].resistance if row.sod_quality in RULES.sods else [np.nan] * 3
    )
    resistance = tuple(
        given_or(getattr(row, field.name), value)
        for field, value in zip(RESISTANCE, of_sod, strict=True)
    )
    if np.isnan(resistance).any():
        return {"verdict": TAILORED}
    impact = WaveImpact(
        storm, lower, upper, row.level_step, resistance, row.dike_normal, row.initial_damage
    )
    attacks = Attacks(objects([impact]), given["residual_duration"])
    results = evaluate(attacks, RULE_SET)
    judge.exclude_steep_slopes(given["outer_slope_cotangent"], RULES, ledger, THE_ROW)
    judge.decide_on_impact(results, attacks.residual_duration, ledger, THE_ROW)
    return s.stated(IMPACT_RESULTS, results.table() | {"verdict": ledger.verdicts})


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
            ALLOW_UNCONFIRMED.field,
            f.DIKE_TYPE,
            q.OUTER_SLOPE,
            f.GRASS_LOWER_LEVEL,
            g.PEAK_WATER_LEVEL,
            q.WATER_LEVEL,
            f.CLAY_CORE_LEVEL,
        ),
        (q.VERDICT, word("next_step", "Model that must follow", "Vervolgmodel")),
        _simple,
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
            q.OUTER_SLOPE,
        ),
        IMPACT_RESULTS,
        _impact,
    ),
)
