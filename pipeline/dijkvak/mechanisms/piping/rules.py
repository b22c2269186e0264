"""The constants of piping, and the requirement that follows from them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.core.mechanism import Budget
from dijkvak.core.rules import Rules, built_in_rules
from dijkvak.core.trajectory import Trajectory


@dataclass(frozen=True)
class PipingRules:
    """Units and sources stand in configs/wbi2017/piping.toml."""

    failure_budget: float
    independent_length: float
    sensitive_fraction_high: float
    sensitive_fraction_low: float
    water_unit_weight: float
    grain_unit_weight: float
    critical_heave_gradient: float
    cover_reduction_factor: float
    white_coefficient: float
    bedding_angle: float
    kinematic_viscosity: float
    reference_d70: float
    valid_d70: Sequence[float]
    thinnest_aquifer: float
    thinnest_foreland_cover: float
    foreland_clay: float
    foreland_topsoil: float
    exit_water_level_sd: float
    response_factor_sd: float
    cover_thickness_sd: float
    aquifer_thickness_sd: float
    cover_unit_weight_cv: float
    cover_unit_weight_shift: float
    seepage_length_cv: float
    permeability_cv: float
    d70_cv: float
    model_factor_uplift: Sequence[float]
    model_factor_sellmeijer: Sequence[float]
    uncertain_heave_gradient: Sequence[float]
    calibration_uplift: Sequence[float]
    calibration_heave: Sequence[float]
    calibration_sellmeijer: Sequence[float]

    def least_foreland_cover(self, is_checked: Numbers) -> Numbers:
        """Return the cover in m under which the foreland ends (piping-wbi2017, 7.2.1).

        Where the further checks show that it seals, the clay needs no topsoil to protect it.
        """
        needed = self.foreland_clay + np.where(is_checked, 0, self.foreland_topsoil)
        return np.maximum(self.thinnest_foreland_cover, needed)

    def covers(self, d70: Numbers) -> Numbers:
        """Return whether Sellmeijer's rule holds for this mean d70 in m (piping-wbi2017, 5.3)."""
        return (d70 >= self.valid_d70[0] * (1 - 1e-9)) & (d70 <= self.valid_d70[1] * (1 + 1e-9))


def piping_rules(rules: Rules) -> PipingRules:
    return rules.constants("piping", PipingRules)


WBI = piping_rules(
    built_in_rules("wbi2017")
)  # for the calculator, and for Sellmeijer's rule itself


def is_sensitive(trajectory_id: str) -> bool | None:
    """Return whether a trajectory lies on the upper rivers (piping-wbi2017, 7.2.17).

    >>> is_sensitive("43-1"), is_sensitive("6-3"), is_sensitive("my dike")
    (True, False, None)
    """
    match = re.fullmatch(r"([1-9]\d?)[a-z]?-([1-9]\d?)", trajectory_id.lower())
    if not match or int(match[1]) > 95:
        return None
    number = int(match[1]), int(match[2])
    return (36, 1) <= number <= (44, 1) or number == (45, 1) or number >= (47, 1)


def budget(trajectory: Trajectory, rules: Rules) -> Budget:
    """Return the share of the norm, and N = 1 + a L / b (piping-wbi2017, 7.2.17).

    A trajectory that is not in the national list takes the stricter a.
    """
    constants = piping_rules(rules)
    low = is_sensitive(trajectory.id) is False
    fraction = constants.sensitive_fraction_low if low else constants.sensitive_fraction_high
    per_metre = fraction / constants.independent_length
    return Budget(constants.failure_budget, 1 + per_metre * trajectory.whole_length, per_metre)
