"""From factor of safety to failure probability under WBI 2017, as in Riskeer."""

from collections.abc import Sequence
from dataclasses import dataclass

from dijkvak.core.arrays import Numbers
from dijkvak.core.mechanism import Budget
from dijkvak.core.rules import Rules
from dijkvak.core.trajectory import Trajectory
from dijkvak.physics.reliability import failure_probability, reliability_index


@dataclass(frozen=True)
class StabilityRules:
    """Units and sources stand in configs/wbi2017/stability.toml."""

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
        return getattr(self, f"model_factor_{method}")

    def probability(self, factor: Numbers, model_factor: Numbers) -> Numbers:
        """Per year, of a factor that was computed on 5 % strengths at the norm's water level."""
        offset, gain = self.calibration
        return failure_probability((factor / model_factor - offset) / gain)

    def required_factor(self, probability: Numbers, model_factor: Numbers) -> Numbers:
        offset, gain = self.calibration
        return model_factor * (offset + gain * reliability_index(probability))

    def budget(self, trajectory_length: float) -> Budget:
        """N = 1 + a L / b, with L in m."""
        per_metre = self.sensitive_fraction / self.independent_length
        return Budget(self.failure_budget, 1 + per_metre * trajectory_length, per_metre)


def stability_rules(rules: Rules) -> StabilityRules:
    return rules.constants("stability", StabilityRules)


def budget(trajectory: Trajectory, rules: Rules) -> Budget:
    return stability_rules(rules).budget(trajectory.whole_length)
