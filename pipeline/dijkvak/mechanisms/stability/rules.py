"""From factor of safety to failure probability under WBI 2017, as in Riskeer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Floats, Numbers
from dijkvak.core.mechanism import Budget
from dijkvak.core.rules import Rules, built_in_rules
from dijkvak.core.trajectory import Trajectory
from dijkvak.physics.reliability import failure_probability, reliability_index


@dataclass(frozen=True)
class StabilityRules:
    """The constants of configs/wbi2017/stability.toml, which gives their sources."""

    failure_budget: float
    sensitive_fraction: float
    independent_length: float
    calibration: Sequence[float]
    model_factor_uplift_van: float
    model_factor_spencer: float
    model_factor_bishop: float
    traffic_load: float
    traffic_width: float

    def model_factor(self, method: str) -> float:
        """Return the model factor of a method of slices."""
        return getattr(self, f"model_factor_{method}")

    def probability(self, factor: Numbers, model_factor: Numbers) -> Numbers:
        """Return the failure probability per year that goes with a factor of safety.

        The factor is that on 5 % strengths, at the water level of the norm. The reliability index
        is (factor / model factor - 0.41) / 0.15. The example is from Riskeer's own tests.

        >>> round(float(WBI.probability(0.697174868, model_factor=1.1)), 5)
        0.06785
        """
        offset, gain = self.calibration
        return failure_probability((factor / model_factor - offset) / gain)

    def total_probability(self, weights: Floats, factors: Floats, model_factors: Numbers) -> float:
        """Return the failure probability per year over soil scenarios with these weights.

        A factor of 0.41 times the model factor has an index of 0, and so a probability of 0.5.

        >>> round(WBI.total_probability(np.array([0.2, 0.8]), np.array([0.41, 9.0]), 1.0), 6)
        0.1
        """
        return float(np.minimum(weights @ self.probability(factors, model_factors), 1.0))

    def required_factor(self, probability: Numbers, model_factor: Numbers) -> Numbers:
        """Return the factor of safety that goes with a failure probability per year.

        >>> round(float(WBI.required_factor(0.5, model_factor=1.06)), 4)  # 1.06 x 0.41
        0.4346
        """
        offset, gain = self.calibration
        return model_factor * (offset + gain * reliability_index(probability))

    def budget(self, trajectory_length: float) -> Budget:
        """Return the share of the norm, with the length effect N = 1 + a L / b for L in m.

        >>> round(WBI.budget(20_000).length_effect, 1)  # 1 + 0.033 x 20000 / 50
        14.2
        """
        per_metre = self.sensitive_fraction / self.independent_length
        return Budget(self.failure_budget, 1 + per_metre * trajectory_length, per_metre)


def stability_rules(rules: Rules) -> StabilityRules:
    return rules.constants("stability", StabilityRules)


def budget(trajectory: Trajectory, rules: Rules) -> Budget:
    """Return the share of a trajectory's norm that slope stability has."""
    return stability_rules(rules).budget(trajectory.whole_length)


def allowed_for_slide(required: Numbers, breach_probability: Numbers) -> Numbers:
    """Return the probability per year that a slide may have, if not every slide is a breach.

    >>> float(allowed_for_slide(1e-6, breach_probability=0.5))
    2e-06
    """
    return np.minimum(required / breach_probability, 1)


WBI = stability_rules(built_in_rules("wbi2017"))  # for the calculator
