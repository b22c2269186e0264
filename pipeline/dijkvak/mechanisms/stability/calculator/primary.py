"""The calculator models of the WBI 2017: the water lines, and the probability of a factor."""

import math
from dataclasses import fields, replace

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field, not_negative, number, positive
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rows import given_or
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability import results
from dijkvak.mechanisms.stability.calculator.nested import line_of
from dijkvak.mechanisms.stability.primary import decide
from dijkvak.mechanisms.stability.profile import SlopeProfile
from dijkvak.mechanisms.stability.rules import WBI, allowed_for_slide
from dijkvak.mechanisms.stability.water import Levels, PrimaryGroundwater
from dijkvak.physics.reliability import reliability_index
from dijkvak.physics.slope.model import UPLIFT_VAN

GROUNDWATER = "mechanisms.stability.water.PrimaryGroundwater"
WEIGHTS_WITHIN = 1e-6  # of 1; scenarios that add up to anything else give no probability
POINTS = {
    "outer_toe_x": Text("Outer toe", "Buitenteen"),
    "outer_crest_x": Text("Outer crest line", "Buitenkruinlijn"),
    "inner_crest_x": Text("Inner crest line", "Binnenkruinlijn"),
    "inner_toe_x": Text("Inner toe", "Binnenteen"),
}


def _phreatic_line(row: Row) -> Answer:
    """Return the phreatic level and the head, at high water or after a drawdown from it."""
    surface = line_of({"x": row.x.tolist(), "z": row.z.tolist()}, "x, z")
    points = [getattr(row, name) for name in POINTS]
    if not surface.x[0] <= points[0] < points[1] <= points[2] < points[3] <= surface.x[-1]:
        names, values = ", ".join(POINTS), ", ".join(f"{x:g}" for x in points)
        raise refusal(
            f"{names} are {values}, but must rise and lie within x.",
            f"{names} zijn {values}, maar moeten oplopen en binnen x liggen.",
        )
    outer_toe, outer_crest, inner_crest, inner_toe = points
    profile = SlopeProfile(
        surface,
        outer_toe,
        outer_crest,
        inner_crest,
        inner_toe,
        berm=given_or(row.berm_x),
        ditch=given_or(row.ditch_x),
        polder_level=row.polder_level,
    )
    levels = Levels(**{one.name: given_or(getattr(row, one.name, None)) for one in fields(Levels)})
    groundwater = PrimaryGroundwater(levels, row.stability_dike_type)
    water = groundwater.high_water(profile)
    if row.low_water_level is not None:
        water = groundwater.drawn_down(profile, water.phreatic_line)
    is_covered = row.stability_dike_type.endswith("clay")
    head = water.head if is_covered or water.is_measured else water.open_head or water.head
    x = row.x if row.at_x is None else row.at_x
    return {"phreatic_level": water.phreatic_line.at(x), "aquifer_head": head.at(x)}


PHREATIC_LINE = Model(
    "phreatic-line",
    Text("Phreatic line and head in the aquifer", "Freatische lijn en stijghoogte"),
    results.RISKEER,
    (
        number("x", "Surface, from the water to the land", "Maaiveld, van water naar land", "m")
        .listed()
        .needed(),
        number("z", "Surface, levels", "Maaiveld, hoogtes", "m NAP").listed().needed(),
        f.DIKE_TYPE.needed(),
        *(Field(name, label, "m", required=True) for name, label in POINTS.items()),
        q.WATER_LEVEL.needed(),
        q.POLDER_LEVEL.needed(),
        number(
            "at_x",
            "Where to give results; by default x",
            "Plaatsen van de resultaten; standaard x",
            "m",
        ).listed(),
        number("berm_x", "Root of the inner berm", "Insteek van de binnenberm", "m"),
        number("ditch_x", "Top of the ditch's near bank", "Insteek van de sloot, dijkzijde", "m"),
        f.MEAN_WATER_LEVEL,
        f.DAILY_HEAD,
        f.DAILY_PHREATIC_LEVEL,
        f.FORELAND_LEAKAGE_LENGTH,
        f.HINTERLAND_LEAKAGE_LENGTH,
        f.LOW_WATER_LEVEL,
    ),
    (
        number(
            "phreatic_level",
            "Phreatic level",
            "Freatische waterstand",
            "m NAP",
            formula=f"{GROUNDWATER}.phreatic_line",
        ).listed(),
        number(
            "aquifer_head",
            "Head, before the uplift limit",
            "Stijghoogte, zonder grenspotentiaal",
            "m NAP",
            formula=f"{GROUNDWATER}.high_water",
        ).listed(),
    ),
    _phreatic_line,
)


def _probability(row: Row) -> Answer:
    """Return the failure probability over the scenarios, and with a norm also the verdict."""
    factors = row.factor
    weights = np.ones(1) if row.scenario_probability is None else row.scenario_probability
    if len(weights) != len(factors):
        raise refusal(
            f"factor has {len(factors)} values and scenario_probability {len(weights)}. Give "
            "one of each per scenario.",
            f"factor heeft {len(factors)} waarden en scenario_probability {len(weights)}. Geef "
            "van beide één per scenario.",
        )
    rules = replace(
        WBI,
        failure_budget=row.failure_budget,
        sensitive_fraction=row.sensitive_fraction,
        independent_length=row.independent_length,
    )
    model_factor = row.model_factor or rules.model_factor(row.method)
    is_complete = abs(weights.sum() - 1) <= WEIGHTS_WITHIN
    probability = (
        rules.total_probability(weights, factors, model_factor) if is_complete else math.nan
    )
    found = {
        "model_factor": model_factor,
        "probability": probability,
        "reliability_index": reliability_index(probability),
    }
    if row.norm is None or row.trajectory_length is None:
        return found
    budget, ledger = rules.budget(row.trajectory_length), Ledger()
    required = allowed_for_slide(
        budget.required_probability(q.as_probability(row.norm)), row.breach_probability
    )
    decide(ledger, np.arange(1), np.array([probability]), required)
    return found | {
        "length_effect_factor": budget.length_effect,
        "required_probability": required,
        "required_factor": rules.required_factor(required, model_factor),
        "verdict": ledger.results()["verdict"],
    }


STABILITY_PROBABILITY = Model(
    "stability-probability",
    Text("From factor of safety to probability", "Van stabiliteitsfactor naar faalkans"),
    results.RISKEER,
    (
        not_negative("factor", "Factor of safety per scenario", "Stabiliteitsfactor per scenario")
        .listed()
        .needed(),
        not_negative(
            "scenario_probability",
            "Probability of each scenario",
            "Kans op elk scenario",
            at_most=1,
        ).listed(),
        f.METHOD.but(default=UPLIFT_VAN),
        results.WBI_MODEL_FACTOR,
        q.NORM,
        q.TRAJECTORY_LENGTH,
        positive(
            "failure_budget",
            "Share of the norm",
            "Faalkansruimte",
            default=WBI.failure_budget,
            at_most=1,
        ),
        not_negative(
            "sensitive_fraction",
            "Sensitive fraction a",
            "Gevoelige fractie a",
            default=WBI.sensitive_fraction,
            at_most=1,
        ),
        q.INDEPENDENT_LENGTH.but(default=WBI.independent_length),
        f.BREACH_PROBABILITY.but(default=1.0),
    ),
    (
        results.WBI_MODEL_FACTOR,
        results.WBI_PROBABILITY,
        q.RELIABILITY_INDEX,
        q.LENGTH_EFFECT_FACTOR,
        q.REQUIRED_PROBABILITY,
        results.WBI_REQUIRED_FACTOR,
        q.VERDICT,
    ),
    _probability,
)
