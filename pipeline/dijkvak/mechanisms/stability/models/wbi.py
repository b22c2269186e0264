"""The calculator models for the water lines, and for the probability of a factor."""

import math
from dataclasses import fields, replace
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field, not_negative, number, positive
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import given_or
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NO_DATA, PASS
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability import water
from dijkvak.mechanisms.stability.models.nested import line_of
from dijkvak.mechanisms.stability.profile import Profile
from dijkvak.mechanisms.stability.rules import stability_rules
from dijkvak.physics.reliability import reliability_index
from dijkvak.physics.slope.model import UPLIFT_VAN

WBI = stability_rules(built_in_rules("wbi2017"))
WEIGHTS_WITHIN = 1e-6
POINTS = {
    "outer_toe_x": Text("Outer toe", "Buitenteen"),
    "outer_crest_x": Text("Outer crest line", "Buitenkruinlijn"),
    "inner_crest_x": Text("Inner crest line", "Binnenkruinlijn"),
    "inner_toe_x": Text("Inner toe", "Binnenteen"),
}


def _phreatic_line(row: Row) -> dict[str, Any]:
    surface = line_of({"x": row.x.tolist(), "z": row.z.tolist()}, "x, z")
    points = [getattr(row, name) for name in POINTS]
    if not surface.x[0] <= points[0] < points[1] <= points[2] < points[3] <= surface.x[-1]:
        names, values = ", ".join(POINTS), ", ".join(f"{x:g}" for x in points)
        raise refusal(
            f"{names} are {values}, but must rise and lie within x.",
            f"{names} zijn {values}, maar moeten oplopen en binnen x liggen.",
        )
    berm, ditch = given_or(row.berm_x), given_or(row.ditch_x)
    profile = Profile(
        surface, points[0], points[1], points[2], points[3], berm, ditch, row.polder_level
    )
    levels = water.Levels(
        **{a.name: given_or(getattr(row, a.name, None)) for a in fields(water.Levels)}
    )
    phreatic = water.phreatic_line(profile, levels, row.stability_dike_type)
    if row.low_water_level is not None:
        phreatic, head, *_ = water.drawn_down(profile, levels, phreatic)
    elif row.stability_dike_type.endswith("clay"):
        head = water.head_under_cover(profile, levels)
    else:
        head = water.open_head(profile, levels, row.stability_dike_type, phreatic)
    x = row.x if row.at_x is None else row.at_x
    return {"phreatic_level": phreatic.at(x), "aquifer_head": head.at(x)}


PHREATIC_LINE = Model(
    "phreatic-line",
    Text("Phreatic line and head in the aquifer", "Freatische lijn en stijghoogte"),
    "WBI 2017, as in Riskeer",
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
        number("phreatic_level", "Phreatic level", "Freatische waterstand", "m NAP").listed(),
        number(
            "aquifer_head",
            "Head, before the uplift limit",
            "Stijghoogte, zonder grenspotentiaal",
            "m NAP",
        ).listed(),
    ),
    _phreatic_line,
)


def _probability(row: Row) -> dict[str, Any]:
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
    complete = abs(weights.sum() - 1) <= WEIGHTS_WITHIN
    total = np.minimum(weights @ rules.probability(factors, model_factor), 1)
    probability = total if complete else math.nan
    results = {
        "model_factor": model_factor,
        "probability": probability,
        "reliability_index": reliability_index(probability),
    }
    if row.norm is None or row.trajectory_length is None:
        return results
    budget = rules.budget(row.trajectory_length)
    required = min(
        budget.required_probability(q.as_probability(row.norm)) / row.breach_probability, 1
    )
    return results | {
        "length_effect_factor": budget.length_effect,
        "required_probability": required,
        "required_factor": rules.required_factor(required, model_factor),
        "verdict": PASS if probability <= required else FAIL if probability > required else NO_DATA,
    }


MODEL_FACTOR = positive("model_factor", "Model factor", "Modelfactor")
STABILITY_PROBABILITY = Model(
    "stability-probability",
    Text("From factor of safety to probability", "Van stabiliteitsfactor naar faalkans"),
    "WBI 2017, as in Riskeer",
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
        MODEL_FACTOR,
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
        MODEL_FACTOR,
        q.PROBABILITY,
        q.RELIABILITY_INDEX,
        q.LENGTH_EFFECT_FACTOR,
        q.REQUIRED_PROBABILITY,
        number("required_factor", "Required factor", "Vereiste factor"),
        q.VERDICT,
    ),
    _probability,
)
