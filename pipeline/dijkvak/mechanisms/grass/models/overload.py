"""Calculator models for cumulative overload, by run-up and on the landward side."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import objects
from dijkvak.core.fields import (
    Field,
    flag,
    not_negative,
    number,
    positive,
)
from dijkvak.core.model import Row
from dijkvak.core.rows import as_table, given_or
from dijkvak.core.text import Text
from dijkvak.core.verdict import TAILORED, Ledger
from dijkvak.mechanisms.grass import cover, erosion
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.gebu.cases import Attacks, RunUp, evaluate
from dijkvak.mechanisms.grass.gebu.fields import DAMAGE, FAILURE_TIME
from dijkvak.mechanisms.grass.gebu.judge import decide_on_runup
from dijkvak.mechanisms.grass.models import shared as s
from dijkvak.mechanisms.grass.models import storms
from dijkvak.mechanisms.grass.models.shared import RULE_SET, RULES, THE_ROW, model
from dijkvak.mechanisms.grass.models.storms import LEVEL, SOD

OVERLOAD = (
    SOD,
    not_negative("critical_velocity", "Critical velocity", "Kritieke stroomsnelheid", "m/s"),
    positive(
        "critical_overload",
        "Critical overload",
        "Kritieke overbelasting",
        "m2/s2",
        default=RULES.critical_overload,
    ),
    positive(
        "transition_load_factor",
        "Load factor at a transition",
        "Belastingfactor bij een overgang",
        default=1.0,
    ),
    not_negative(
        "transition_strength_factor",
        "Strength factor at a transition",
        "Sterktefactor bij een overgang",
        default=1.0,
    ),
    positive(
        "mean_period_ratio",
        "Mean period over Tm-1,0",
        "Gemiddelde periode gedeeld door Tm-1,0",
        default=RULES.mean_period_ratio,
    ),
    number(
        "wave_samples",
        "Number of waves in the sample",
        "Aantal golven in de steekproef",
        at_least=1,
        at_most=1e6,
        default=RULES.wave_samples,
    ),
)
VELOCITY = positive(
    "velocity_coefficient", "Front velocity coefficient", "Coëfficiënt van de frontsnelheid"
)


def _overload(row: Row, velocity_coefficient: float) -> erosion.Overload | None:
    """Return the constants of a row's method, or None for a sod without a critical velocity."""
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


def _runup(row: Row) -> dict[str, object]:
    (profile, crest), storm = s.valid_profile(row), storms.storms_in(row)[0]
    if not (method := _overload(row, row.velocity_coefficient)):
        return {"verdict": TAILORED}
    runup = RunUp(storm, profile, crest, row.dike_normal, row.level, method, row.initial_damage)
    results = evaluate(Attacks(objects([runup]), residual_duration=np.zeros(1)), RULE_SET)
    given, ledger = as_table(row), Ledger()
    cover.exclude_weak_sods(given["dike_type"], given["sod_quality"], ledger, THE_ROW)
    decide_on_runup(results, ledger, THE_ROW)
    return s.stated(RUNUP.results, results.table() | {"verdict": ledger.verdicts})


def _landward(row: Row) -> dict[str, object]:
    (profile, crest), storm = s.valid_profile(row), storms.storms_in(row)[0]
    overflow = {"overflow": (storm.load.water_level > crest).any()}
    acceleration = given_or(
        row.acceleration, 1.0 if row.location == "crest" else RULES.inner_slope_acceleration
    )
    if not (method := _overload(row, row.velocity_coefficient * acceleration)):
        return overflow
    runup = erosion.storm_runup(storm, profile, crest, row.dike_normal, RULES)
    found = erosion.overtopping_overload(storm, runup, crest, method, row.initial_damage)
    return overflow | {"damage": found.damage, "failure_time": found.failure_time}


RUNUP = model(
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
    (q.VERDICT, DAMAGE, FAILURE_TIME),
    _runup,
)
LANDWARD = model(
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
        positive("acceleration", "Acceleration factor", "Versnellingsfactor"),
        VELOCITY.but(default=RULES.overtopping_velocity_coefficient),
    ),
    (
        DAMAGE,
        FAILURE_TIME,
        flag("overflow", "The water rises above the crest", "Het water komt boven de kruin"),
    ),
    _landward,
)
