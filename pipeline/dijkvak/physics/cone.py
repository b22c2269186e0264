"""The strength of cohesive soil from its cone resistance, and the calculator model for that."""

import numpy as np

from dijkvak.core.arrays import Floats, Numbers
from dijkvak.core.fields import Traits, number, positive
from dijkvak.core.local_soil import CONE_FACTOR
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.text import Text

SOURCE = "Deltares, CPT tool for slope stability (GEOLib-Plus)"


def yield_stress(
    *, strength: Numbers, effective_stress: Numbers, ratio: Numbers, exponent: Numbers
) -> Numbers:
    """Return the yield stress at which SHANSEP gives an undrained strength, all in kPa.

    This is as in Deltares' GEOLib-Plus, from whose tests the example comes.

    >>> found = yield_stress(strength=180 / 16.01, effective_stress=15.8, ratio=0.38, exponent=0.8)
    >>> round(found, 4)
    34.6105
    """
    return effective_stress * (strength / (ratio * effective_stress)) ** (1 / exponent)


def low_value(values: Floats, variation: float) -> float:
    """Return the 5 % value of one more sample of a lognormal series of at least two.

    `variation` is a further coefficient of variation, such as that of the cone factor.

    >>> round(low_value(np.array([10.0, 10.0, 10.0]), 0.0), 6)
    10.0
    """
    from scipy.special import stdtrit

    logs, count = np.log(values), len(values)
    spread = np.sqrt(logs.var(ddof=1) + np.log1p(variation**2))
    return float(np.exp(logs.mean() - stdtrit(count - 1, 0.95) * spread * np.sqrt(1 + 1 / count)))


def _calculate(row: Row) -> Answer:
    strength, stress = row.net_cone_resistance / row.cone_factor, row.effective_stress
    found = yield_stress(
        strength=strength,
        effective_stress=stress,
        ratio=row.strength_ratio,
        exponent=row.strength_exponent,
    )
    return {
        "undrained_strength": strength,
        "yield_stress": found,
        "pre_overburden_pressure": found - stress,
        "highest_strength_ratio": min(row.strength_ratio, strength / stress),
    }


FORMULA: Traits = {"source": SOURCE, "formula": "physics.cone.yield_stress"}
CPT_STRENGTH = Model(
    "cpt-strength",
    Text("Strength from cone resistance", "Sterkte uit de conusweerstand"),
    SOURCE,
    (
        positive(
            "net_cone_resistance",
            "Net cone resistance",
            "Netto conusweerstand",
            "kPa",
            at_most=1e5,
        ).needed(),
        positive(
            "effective_stress",
            "Effective stress at daily water",
            "Effectieve spanning bij dagelijkse waterstand",
            "kPa",
            at_most=1e4,
        ).needed(),
        CONE_FACTOR.needed(),
        positive(
            "strength_ratio",
            "Undrained strength ratio S",
            "Ongedraineerde schuifsterkteratio S",
            at_most=3,
        ).needed(),
        positive(
            "strength_exponent",
            "Strength increase exponent m",
            "Sterktetoename-exponent m",
            at_most=1,
        ).needed(),
    ),
    (
        number("undrained_strength", "Undrained strength", "Ongedraineerde schuifsterkte", "kPa"),
        number("yield_stress", "Yield stress", "Grensspanning", "kPa", **FORMULA),
        number(
            "pre_overburden_pressure",
            "Pre-overburden pressure POP",
            "Grensspanning min terreinspanning, POP",
            "kPa",
            **FORMULA,
        ),
        number(
            "highest_strength_ratio",
            "S to compute with; under a negative POP, lower and with a POP of 0",
            "Aan te houden S; bij een negatieve POP lager, met een POP van 0",
        ),
    ),
    _calculate,
)
