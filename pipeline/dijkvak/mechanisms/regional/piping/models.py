"""The calculator model of piping."""

from dataclasses import replace
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import take
from dijkvak.core.fields import not_negative, number, positive
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import as_table, given_or
from dijkvak.core.soil import D70, PERMEABILITY
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import fields as piping
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.piping import seepage
from dijkvak.mechanisms.regional.rules import RULES, STOWA
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD

REQUIRED_FACTOR = positive("required_factor", "Required factor", "Vereiste factor")


def _piping(row: Row) -> dict[str, Any]:
    rules = replace(
        RULES.piping,
        creep_factor=row.creep_factor,
        submerged_grain_unit_weight=row.submerged_grain_unit_weight,
    )
    sums = as_table(row)
    sums["aquifer_head"] = np.array([given_or(row.aquifer_head, row.water_level)])
    if row.required_factor is None:
        sums["required_factor"] = seepage.required_factor(
            row.ipo_class, sums["cover_thickness"], rules
        )
    sums |= seepage.seepage_sum(sums, rules)
    return take(sums | seepage.judged(sums, rules), 0)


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
        f.SHORT_CIRCUIT_POSSIBLE,
        positive("creep_factor", "Creep factor", "Creepfactor", default=RULES.piping.creep_factor),
        f.SCHEMATISATION_FACTOR.but(default=RULES.piping.schematisation_factor),
        positive(
            "submerged_grain_unit_weight",
            "Weight of the grains under water",
            "Gewicht van de korrels onder water",
            "kN/m3",
            at_most=30,
            default=RULES.piping.submerged_grain_unit_weight,
        ),
        AQUIFER_HEAD,
        piping.AQUIFER_THICKNESS.but(above=-np.inf, at_least=0),
        D70,
        PERMEABILITY,
        not_negative(
            "cover_weight", "Total stress on the aquifer", "Grondspanning op het zand", "kPa"
        ),
        piping.AQUIFER_TOP_LEVEL,
        REQUIRED_FACTOR,
    ),
    (
        number("head_difference", "Head difference", "Verval", "m"),
        not_negative("factor_uplift", "Factor, uplift", "Factor opbarsten"),
        not_negative("factor_bligh", "Factor, Bligh", "Factor Bligh"),
        not_negative("critical_head_difference", "Critical head difference", "Kritiek verval", "m"),
        not_negative("factor_sellmeijer", "Factor, Sellmeijer", "Factor Sellmeijer"),
        REQUIRED_FACTOR,
        q.DECIDED_BY,
        q.VERDICT,
        q.REASON,
    ),
    _piping,
)
MODELS = (PIPING,)
