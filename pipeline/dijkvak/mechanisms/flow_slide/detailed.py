"""The detailed test: how often a bank slides, and what a section may have (3.3)."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Numbers
from dijkvak.core.text import Text
from dijkvak.core.verdict import PASS, TAILORED
from dijkvak.mechanisms.flow_slide.rules import SlideRules

# Monte Carlo on table 3.3 lies up to 16 % above the analytic method.
CLOSE_UNITY_CHECK = 0.85
CLOSE_PASS = Text(
    "the flow slide test passes by less than the error of its reliability method",
    "zettingsvloeiing voldoet, maar de marge is kleiner dan de onnauwkeurigheid van de "
    "rekenmethode",
)


class SectionResult(NamedTuple):
    """The detailed test of one section. Probabilities are per year."""

    scenario_occurrence_probabilities: Floats
    probability_occurrence: float
    section_probability_standard: float
    section_probability_manual: float
    section_probability: float
    required_probability: float
    unity_check: float

    @property
    def verdict(self) -> str:
        return PASS if self.unity_check <= 1 else TAILORED

    @property
    def is_close_pass(self) -> bool:
        """Whether it passes by less than the error of the reliability method."""
        return CLOSE_UNITY_CHECK < self.unity_check <= 1


def frequency(
    *,
    channel_depth: Numbers,
    fictitious_height: Numbers,
    slope: float,
    state_parameter: Numbers,
    d50: Numbers,
    cohesive_layers_factor: Numbers,
    migration_rate: float,
    rules: SlideRules,
) -> Numbers:
    """Return the number of slides per km per year (flow-slide-wti2017, equation 2.1).

    Lengths are in m, the slope is a cotangent, and the rate is in m/year. The standard's reference
    bank slides 0.025 times, and one that is twice as steep 2 ** 5 times as often:

    >>> from dijkvak.mechanisms.flow_slide.rules import WBI
    >>> bank = dict(channel_depth=24, fictitious_height=24, migration_rate=1, rules=WBI)
    >>> soil = dict(state_parameter=-0.05, d50=0.0002, cohesive_layers_factor=1)
    >>> [round(frequency(slope=slope, **bank, **soil), 6) for slope in (5, 2.5)]
    [0.025, 0.8]
    """
    looseness = 10 ** (10 * (state_parameter - rules.reference_state_parameter))
    liquefaction = (fictitious_height / rules.reference_depth) ** 2.5 * looseness
    breaching = (channel_depth / rules.reference_depth * rules.reference_d50 / d50) ** 5
    mobility = max(migration_rate, rules.lowest_migration_rate) / rules.reference_migration_rate
    scale = rules.reference_frequency * mobility * (rules.reference_slope / slope) ** 5
    return scale * (liquefaction + breaching * cohesive_layers_factor) / 2


def section_result(
    frequencies: Floats,
    weights: Floats,
    exceedance: float,
    length: float,
    rules: SlideRules,
    length_rule: str = "strictest",
) -> SectionResult:
    """Return the probability that a slide reaches the influence line in a section of `length` m.

    flow-slide-wti2017, equations 2.2, 2.3, 2.8 and 2.9, and the manual's C.9. Each scenario has a
    frequency per km per year, and a weight. This is the manual's example (8.6):

    >>> from dijkvak.mechanisms.flow_slide.rules import WBI
    >>> frequencies, weights = np.array([2.67, 0.854, 3.19, 1.05]), np.array([0.4, 0.1, 0.4, 0.1])
    >>> found = section_result(frequencies, weights, 0.1458, 200, WBI)
    >>> round(found.section_probability, 3), found.required_probability
    (0.057, 0.002)
    """
    kilometres = length / 1000
    each = -np.expm1(-frequencies * kilometres)
    occurrence = float(weights @ each)
    standard = min(kilometres * exceedance * float(weights @ -np.expm1(-frequencies)), 1.0)
    manual = occurrence * exceedance
    probability = {"standard": standard, "manual": manual}.get(length_rule, max(standard, manual))
    required = required_probability(length, rules)
    return SectionResult(
        each, occurrence, standard, manual, probability, required, probability / required
    )


def required_probability(length: float, rules: SlideRules) -> float:
    """Return the probability per year that a section of `length` m may have (3.3.5)."""
    return rules.required_per_km * (length / 1000)


def required_as_direct(
    *, norm: float, trajectory_length: float, section_length: float, rules: SlideRules
) -> float:
    """Return the probability per year that a section may have as a direct mechanism.

    The arrangement of this equation (2.10) is unconfirmed, so it never decides a verdict. Lengths
    are in m. By hand, 0.001 * 0.01 / ((1 + 0.1 * 6000 / 200) * 0.1) is:

    >>> from dijkvak.mechanisms.flow_slide.rules import WBI
    >>> lengths = dict(trajectory_length=6000, section_length=200)
    >>> round(required_as_direct(norm=0.001, **lengths, rules=WBI), 9)
    2.5e-05
    """
    length_effect = 1 + rules.direct_sensitive_fraction * trajectory_length / section_length
    return norm * rules.direct_failure_budget / (length_effect * rules.direct_failure_given_slide)
