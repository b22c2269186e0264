"""The calculator models for the water lines, and for the probability of a factor."""

import math
from dataclasses import fields, replace
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError
from dijkvak.core.fields import Field
from dijkvak.core.model import Model, Row
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NO_DATA, PASS
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability import water
from dijkvak.mechanisms.stability.nested import line_of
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


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value


def _phreatic_line(row: Row) -> dict[str, Any]:
    surface = line_of({"x": row.x.tolist(), "z": row.z.tolist()}, "x, z")
    points = [getattr(row, name) for name in POINTS]
    if not surface.x[0] <= points[0] < points[1] <= points[2] < points[3] <= surface.x[-1]:
        names, values = ", ".join(POINTS), ", ".join(f"{x:g}" for x in points)
        raise InputError(
            Text(
                f"{names} are {values}, but must rise and lie within x.",
                f"{names} zijn {values}, maar moeten oplopen en binnen x liggen.",
            )
        )
    berm, ditch = _or_nan(row.berm_x), _or_nan(row.ditch_x)
    profile = Profile(
        surface, points[0], points[1], points[2], points[3], berm, ditch, row.polder_level
    )
    levels = water.Levels(
        **{a.name: _or_nan(getattr(row, a.name, None)) for a in fields(water.Levels)}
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
        Field(
            "x",
            Text("Surface, from the water to the land", "Maaiveld, van water naar land"),
            "m",
            "numbers",
            True,
        ),
        Field("z", Text("Surface, levels", "Maaiveld, hoogtes"), "m NAP", "numbers", True),
        f.DIKE_TYPE.needed(),
        *(Field(name, label, "m", required=True) for name, label in POINTS.items()),
        q.WATER_LEVEL.needed(),
        q.POLDER_LEVEL.needed(),
        Field(
            "at_x",
            Text("Where to give results; by default x", "Plaatsen van de resultaten; standaard x"),
            "m",
            "numbers",
        ),
        Field("berm_x", Text("Root of the inner berm", "Insteek van de binnenberm"), "m"),
        Field(
            "ditch_x", Text("Top of the ditch's near bank", "Insteek van de sloot, dijkzijde"), "m"
        ),
        f.MEAN_WATER_LEVEL,
        f.DAILY_HEAD,
        f.DAILY_PHREATIC_LEVEL,
        f.FORELAND_LEAKAGE_LENGTH,
        f.HINTERLAND_LEAKAGE_LENGTH,
        f.LOW_WATER_LEVEL,
    ),
    (
        Field(
            "phreatic_level", Text("Phreatic level", "Freatische waterstand"), "m NAP", "numbers"
        ),
        Field(
            "aquifer_head",
            Text("Head, before the uplift limit", "Stijghoogte, zonder grenspotentiaal"),
            "m NAP",
            "numbers",
        ),
    ),
    _phreatic_line,
)


def _probability(row: Row) -> dict[str, Any]:
    factors = row.factor
    weights = np.ones(1) if row.scenario_probability is None else row.scenario_probability
    if len(weights) != len(factors):
        raise InputError(
            Text(
                f"factor has {len(factors)} values and scenario_probability {len(weights)}. Give "
                "one of each per scenario.",
                f"factor heeft {len(factors)} waarden en scenario_probability {len(weights)}. Geef "
                "van beide één per scenario.",
            )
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


MODEL_FACTOR = Field("model_factor", Text("Model factor", "Modelfactor"), above=0)
STABILITY_PROBABILITY = Model(
    "stability-probability",
    Text("From factor of safety to probability", "Van stabiliteitsfactor naar faalkans"),
    "WBI 2017, as in Riskeer",
    (
        Field(
            "factor",
            Text("Factor of safety per scenario", "Stabiliteitsfactor per scenario"),
            "",
            "numbers",
            True,
            at_least=0,
        ),
        Field(
            "scenario_probability",
            Text("Probability of each scenario", "Kans op elk scenario"),
            "",
            "numbers",
            at_least=0,
            at_most=1,
        ),
        f.METHOD.but(default=UPLIFT_VAN),
        MODEL_FACTOR,
        q.NORM,
        q.TRAJECTORY_LENGTH,
        Field(
            "failure_budget",
            Text("Share of the norm", "Faalkansruimte"),
            default=WBI.failure_budget,
            above=0,
            at_most=1,
        ),
        Field(
            "sensitive_fraction",
            Text("Sensitive fraction a", "Gevoelige fractie a"),
            default=WBI.sensitive_fraction,
            at_least=0,
            at_most=1,
        ),
        Field(
            "independent_length",
            Text("Independent length b", "Onafhankelijke lengte b"),
            "m",
            default=WBI.independent_length,
            above=0,
        ),
        f.BREACH_PROBABILITY.but(default=1.0),
    ),
    (
        MODEL_FACTOR,
        q.PROBABILITY,
        q.RELIABILITY_INDEX,
        q.LENGTH_EFFECT_FACTOR,
        q.REQUIRED_PROBABILITY,
        Field("required_factor", Text("Required factor", "Vereiste factor")),
        q.VERDICT,
    ),
    _probability,
)
