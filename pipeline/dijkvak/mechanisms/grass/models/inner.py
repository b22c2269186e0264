"""Calculator models for the cover of the inner slope."""

from functools import partial

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field
from dijkvak.core.model import Row
from dijkvak.core.rows import as_table
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.inner import fields as i
from dijkvak.mechanisms.grass.inner.formulas import Covers, evaluate
from dijkvak.mechanisms.grass.inner.phreatic import SandCores, phreatic_rise
from dijkvak.mechanisms.grass.inner.steps import decide
from dijkvak.mechanisms.grass.models import shared as s
from dijkvak.mechanisms.grass.models.shared import RULE_SET, RULES, model

INPUTS = (
    f.DIKE_TYPE.needed(),
    q.INNER_SLOPE.needed(),
    f.DISCHARGE,
    i.DRAINAGE,
    i.HOLES_EXCLUDED,
    s.WATER_UNIT_WEIGHT,
    i.SAND_FRICTION_ANGLE.but(default=RULES.sand_friction_angle),
    f.CLAY_THICKNESS.but(above=0),
    *map(f.unprefixed, (f.UNIT_WEIGHT, i.COHESION, i.FRICTION_ANGLE)),
    i.HEAD_ABOVE_TOE,
)
RESULTS = (
    q.VERDICT,
    q.DECIDED_BY,
    i.FACTOR,
    i.GOVERNING,
    i.FACTOR_UPLIFT,
    i.FACTOR_UPLIFT_SIMPLE,
    i.UPLIFT_LENGTH,
    i.FACTOR_WASHOUT,
    i.FACTOR_SLIDING,
    i.FACTOR_SLIDING_EQUILIBRIUM,
    *i.CRITICAL_HEADS,
)
OF_GABI, OF_STMI = (*RESULTS, i.TOE_CORRECTION), (*RESULTS, *i.CRITICAL_GRADIENTS)
OF_RISE = (
    i.PENETRATION_LENGTH,
    i.RISE_HIGH_WATER,
    i.RISE_INFILTRATION,
    i.PHREATIC_LEVEL,
    i.HEAD_ABOVE_TOE,
)


def _rise(row: Row) -> dict[str, object]:
    given = as_table(row)
    toe, discharge = given.pop("inner_toe_level"), given.pop("overtopping_discharge")
    rise = phreatic_rise(SandCores(**given, is_overtopped=discharge > RULES.harmless_discharge))
    return s.stated(OF_RISE, rise.table() | {"head_above_toe": rise.phreatic_level - toe})


def _cover(row: Row, results: tuple[Field, ...], is_soaked: bool) -> dict[str, object]:
    """Return the results of GABI or STMI. What only the other of the two takes is absent."""
    numbers = ("slope_length", "clay_core_level", "water_level", "exit_gradient")
    absent = dict.fromkeys(numbers, np.full(1, np.nan)) | {"stiff_clay": np.zeros(1, bool)}
    covers = Covers(**absent | as_table(row), is_soaked=is_soaked)
    found = decide(covers, evaluate(covers, RULE_SET), RULES)
    decision = {"verdict": found.verdict, "decided_by": found.test}
    return s.stated(results, found.results.table() | decision)


PHREATIC_RISE = model(
    "phreatic-rise",
    Text("Phreatic level in a sand core", "Freatisch vlak in een zandkern"),
    "grass-wbi2017, 6.6.8",
    (
        f.unprefixed(i.PERMEABILITY).but(default=RULES.permeability),
        f.unprefixed(i.POROSITY).but(default=RULES.porosity),
        f.DISCHARGE.but(default=0.0),
        i.INFILTRATION_CAPACITY.but(default=RULES.infiltration_capacity),
        i.OVERTOPPING_DURATION.but(default=RULES.overtopping_duration),
        i.WET_FRACTION.but(default=1.0),
        i.SAND_HEIGHT,
        i.HIGH_WATER_DURATION,
        i.WATERLINE_DISTANCE,
        q.WATER_LEVEL,
        i.DAILY_PHREATIC_LEVEL,
        i.INNER_TOE_LEVEL,
        q.CREST_LEVEL,
    ),
    OF_RISE,
    _rise,
)
GABI = model(
    "gabi",
    Text("Sliding of the inner cover (GABI)", "Afschuiven van de binnenbekleding (GABI)"),
    "grass-wbi2017, 7.2 and appendix D",
    (*INPUTS, i.STIFF_CLAY, i.SLOPE_LENGTH),
    OF_GABI,
    partial(_cover, results=OF_GABI, is_soaked=True),
)
STMI = model(
    "stmi",
    Text("Micro-stability (STMI)", "Microstabiliteit (STMI)"),
    "grass-wbi2017, appendix D",
    (*INPUTS, f.CLAY_CORE_LEVEL, q.WATER_LEVEL, i.EXIT_GRADIENT),
    OF_STMI,
    partial(_cover, results=OF_STMI, is_soaked=False),
)
