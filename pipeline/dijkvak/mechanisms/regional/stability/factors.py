"""The required factor of safety and the design strengths (App. 1, 2 and 10)."""

import math
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Numbers
from dijkvak.core.requirements import factor_against
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, TAILORED, Outcome
from dijkvak.mechanisms.regional.rules import (
    ROUNDING,
    FactorRules,
    RegionalRules,
    StrengthRules,
    of_class,
)

FRACTILE = 1.645  # standard deviations from the mean to a 5 % or 95 % value
# App. 1, table 3.1: (dominant, not dominant)
INFLUENCE = {"resistance": (0.8, 0.32), "load": (-0.7, -0.28)}
BAND = 0.1  # App. 2 groups scenarios by this much difference in the factor of safety

NO_FACTOR = Text("no factor of safety", "geen stabiliteitsfactor berekend")
NEEDS_UPLIFT_VAN = Text(
    "the hinterland lifts, which a circle does not show: use uplift_van",
    "het achterland drijft op; een cirkelvormig glijvlak volstaat dan niet: reken met "
    "Uplift-Van (uplift_van)",
)


def damage_factor(
    ipo_class: str | None,
    rules: RegionalRules,
    reliability_index: float = np.nan,
    *,
    reduced: bool = False,
) -> float:
    """Return the damage factor of a class (App. 1, table 4.2) or of an index (equation 4.3).

    That equation is 1 + 0.13 (index - 4). `reduced` takes off the 10 % of App. 4.

    >>> from dijkvak.mechanisms.regional.rules import RULES
    >>> damage_factor("III", RULES), round(damage_factor("III", RULES, reliability_index=5), 2)
    (0.9, 1.13)
    """
    reduction = rules.factors.outward_reduction if reduced else 1.0
    if np.isnan(reliability_index):
        return reduction * of_class(rules.classes.damage_factor, ipo_class)
    index, step = rules.factors.reliability_other
    factor = 1 + step * (reliability_index - index)
    return reduction * max(rules.factors.lowest_damage_factor, factor)


def model_factor(method: str, rules: FactorRules, *, uplift: bool, cssm: bool) -> float:
    """Return the model factor of a method, or NaN where the user must state it.

    Those for CSSM are from App. 10, table B8.1. The appendices have no drained ones.
    """
    if cssm:
        return rules.model_cssm[method]
    return rules.model[method][int(uplift)] if method in rules.model else np.nan


def required_factor(damage: float, model: float, schematisation: float) -> float:
    """Return the factor of safety that design strengths must give (App. 1, equation 4.1).

    >>> round(required_factor(damage=0.9, model=1.0, schematisation=1.3), 2)
    1.17
    """
    return damage * model * schematisation


def judged(factor: float, required: float, *, circle_on_uplift: bool) -> Outcome:
    """Return the verdict on a factor of safety. A circle can't prove a slope whose cover lifts."""
    if factor >= required - ROUNDING:
        stable = Outcome(PASS, factor_against(max(factor, required), required))
        return Outcome(TAILORED, NEEDS_UPLIFT_VAN) if circle_on_uplift else stable
    if factor < required:
        return Outcome(FAIL, factor_against(factor, required))
    return Outcome(NO_DATA, NO_FACTOR)


def material_factors(
    soil_type: str,
    rules: StrengthRules,
    *,
    boezem: bool,
    organic: bool = True,
    cohesion_cv: float = np.nan,
    friction_angle_cv: float = np.nan,
) -> tuple[float, float]:
    """Return the factors on the cohesion and on tan(friction angle) (App. 1, table 4.1).

    Peat and inorganic clay in a boezem dike have lower ones where their spread is small.

    >>> from dijkvak.mechanisms.regional.rules import RULES
    >>> material_factors("peat", RULES.strength, boezem=True)
    (1.35, 1.15)
    """
    table = rules.boezem if boezem else rules.other
    if boezem and (soil_type == "peat" or (soil_type == "clay" and not organic)):
        most = rules.sharpened_cv[soil_type]
        if cohesion_cv <= most[0] and friction_angle_cv <= most[1]:
            table = rules.sharpened
    return table[soil_type][0], table[soil_type][1]


def design_friction_angle(friction_angle: Numbers, factor: Numbers) -> Numbers:
    """Return the design angle in degrees. The factor acts on the tangent (App. 1, equation 4.2).

    >>> round(float(design_friction_angle(45.0, factor=3**0.5)), 6)  # tan 30 = 1 / sqrt 3
    30.0
    """
    return np.degrees(np.arctan(np.tan(np.radians(friction_angle)) / factor))


def partial_factor(shift: float, fractile: float, cv: float, *, load: bool, normal: bool) -> float:
    """Return the partial factor of a variable, or NaN where a value would not be positive.

    App. 1, equations 3.6 to 3.10. `shift` is the influence coefficient times the reliability index,
    and `fractile` the number of standard deviations from the mean to the characteristic value.

    >>> round(partial_factor(0.8 * 4, 1.645, cv=0.1, load=False, normal=True), 3)  # 0.8355 / 0.68
    1.229
    """
    if not normal:
        return math.exp(((-shift if load else shift) - fractile) * math.sqrt(math.log1p(cv**2)))
    design, characteristic = 1 - shift * cv, 1 + (fractile if load else -fractile) * cv
    if min(design, characteristic) <= 0:
        return np.nan
    return design / characteristic if load else characteristic / design


def gumbel_factor(shift: float, *, location: float, decimation: float, norm: float) -> float:
    """Return the partial factor on a head difference with a Gumbel distribution, or NaN.

    App. 1, equation 3.11, whose misprint has the decimation height inside the logarithm. That
    height and the location are in m, and the norm is per year. A shift of -3.0902 goes with 1/1000,
    so the factor is (1 + 3 x 0.5) / (1 + 2 x 0.5):

    >>> round(float(gumbel_factor(-3.0902, location=1.0, decimation=0.5, norm=0.01)), 3)
    1.25
    """
    from scipy.special import log_ndtr

    at_norm = location - decimation * math.log10(norm)
    design = location - decimation * log_ndtr(shift) / math.log(10)
    return design / at_norm if at_norm > 0 else np.nan


class Schematisation(NamedTuple):
    """The schematisation factor that goes with one choice of the basic scenario."""

    exact_factor: float
    schematisation_factor: float  # rounded up to two decimals
    acceptable: bool  # the other scenarios are not too much worse, nor too likely


def schematisation(
    damage: float, difference: Floats, probability: Floats, rules: FactorRules, *, boezem: bool
) -> Schematisation:
    """Return the factor that pays for the scenarios that are worse than the basic one (App. 2).

    `difference` is each scenario's factor of safety less that of the basic one. With this factor,
    all scenarios together are as likely to fail as one that just reaches the damage factor. So a
    scenario that is certain and 0.18 worse needs (0.9 + 0.18) / 0.9:

    >>> from dijkvak.mechanisms.regional.rules import RULES
    >>> worse = np.array([-0.18]), np.array([1.0])
    >>> schematisation(0.9, *worse, RULES.factors, boezem=True).schematisation_factor
    1.2
    """
    from scipy.optimize import brentq
    from scipy.special import log_ndtr, logsumexp

    index, step = rules.reliability_boezem if boezem else rules.reliability_other
    worse = (difference < 0) & (probability > 0)
    loss, probability = -difference[worse], probability[worse]
    weights = np.append(probability, max(1 - probability.sum(), 0))

    def log_failure(factor: Numbers) -> Numbers:
        return log_ndtr(-index - (factor - 1) / step)

    def excess(factor: float) -> float:
        each = log_failure(damage * factor - np.append(loss, 0))
        return logsumexp(each, b=weights) - log_failure(damage)

    exact = 1.0
    if excess(1.0) > 0 and len(loss):
        exact = brentq(excess, 1.0, 1.01 + loss.max() / damage, xtol=1e-12)
    rounded = math.ceil((exact - ROUNDING) * 100) / 100
    band = np.ceil(loss / BAND - ROUNDING).clip(1) - 1
    acceptable = (
        (loss <= rules.largest_difference + ROUNDING).all()
        and rounded <= rules.schematisation_factor
        and all(
            probability[band == number].sum() <= most + ROUNDING
            for number, most in enumerate(rules.band_probability)
        )
    )
    return Schematisation(exact, rounded, bool(acceptable))
