"""The detailed test: how often a bank slides, and what a section may have (3.3)."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Numbers
from dijkvak.core.text import Text
from dijkvak.mechanisms.flow_slide.rules import SlideRules

# Monte Carlo on table 3.3 lies up to 16 % above the analytic method.
CLOSE_UNITY_CHECK = 0.85
CLOSE_PASS = Text(
    "the flow slide test passes by less than the error of its reliability method",
    "de toets op zettingsvloeiing voldoet met minder marge dan de fout van de rekenmethode",
)


class SectionResult(NamedTuple):
    """Probabilities per year."""

    scenario_occurrence_probabilities: Floats
    probability_occurrence: float
    section_probability_standard: float
    section_probability_manual: float
    section_probability: float
    required_probability: float
    unity_check: float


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
    """Slides per km per year (flow-slide-wti2017, equation 2.1). Lengths in m, rate in m/year."""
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
    """Equations 2.2, 2.3, 2.8 and 2.9, and the manual's C.9, for a section of `length` m."""
    kilometres = length / 1000
    each = -np.expm1(-frequencies * kilometres)
    occurrence = float(weights @ each)
    standard = min(kilometres * exceedance * float(weights @ -np.expm1(-frequencies)), 1.0)
    manual = occurrence * exceedance
    probability = {"standard": standard, "manual": manual}.get(length_rule, max(standard, manual))
    required = rules.required_per_km * kilometres
    return SectionResult(
        each, occurrence, standard, manual, probability, required, probability / required
    )


def required_as_direct(
    *, norm: float, trajectory_length: float, section_length: float, rules: SlideRules
) -> float:
    """Equation 2.10, per year. Its arrangement is unconfirmed, so it never decides a verdict."""
    length_effect = 1 + rules.direct_sensitive_fraction * trajectory_length / section_length
    return norm * rules.direct_failure_budget / (length_effect * rules.direct_failure_given_slide)
