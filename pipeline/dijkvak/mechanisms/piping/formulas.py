"""Uplift, heave and backward erosion (piping-wbi2017, C.1). Levels are in m NAP, lengths in m."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.mechanisms.piping.rules import PipingRules

GRAVITY = 9.81  # m/s2
GEOMETRY_SCALE = 0.91  # of Sellmeijer's fit, as are the exponents below


class ExitPoint(NamedTuple):
    """The strength side of a piping sum."""

    exit_water_level: Numbers
    response_factor: Numbers
    cover_thickness: Numbers
    effective_cover_thickness: Numbers
    cover_unit_weight: Numbers  # kN/m3, saturated; not used without cover
    seepage_length: Numbers
    aquifer_thickness: Numbers
    permeability: Numbers  # m/s
    d70: Numbers


class Factors(NamedTuple):
    uplift: Numbers
    heave: Numbers
    sellmeijer: Numbers


def prefixed(prefix: str, values: ExitPoint | Factors) -> dict[str, Numbers]:
    """As result fields, such as `factor_uplift`."""
    return {f"{prefix}_{name}": value for name, value in values._asdict().items()}


def exit_head(*, water_level: Numbers, polder_head: Numbers, response_factor: Numbers) -> Numbers:
    """Head in the aquifer at the exit point, m NAP (C.1.1, equation 1)."""
    return polder_head + response_factor * (water_level - polder_head)


def critical_uplift_head(
    thickness: Numbers, unit_weight: Numbers, water_unit_weight: float
) -> Numbers:
    """The excess head, m, that lifts a cover of this saturated weight (C.1.2, equation 3)."""
    buoyant = np.maximum(unit_weight / water_unit_weight - 1, 0)
    return np.where(thickness == 0, 0.0, thickness * buoyant)


def sellmeijer_terms(point: ExitPoint, rules: PipingRules) -> tuple[Numbers, Numbers, Numbers]:
    """The resistance, scale and geometry factors [-] (C.1.4, equation 7).

    The standard misprints the last; it is 0.91 x^(0.28 / (x^2.8 - 1) + 0.04) with x = D / L.
    """
    submerged = rules.grain_unit_weight / rules.water_unit_weight - 1
    resistance = rules.white_coefficient * submerged * np.tan(np.radians(rules.bedding_angle))
    intrinsic = rules.kinematic_viscosity * point.permeability / GRAVITY
    grain = rules.reference_d70 * (point.d70 / rules.reference_d70) ** 0.4
    scale = grain / np.cbrt(intrinsic * point.seepage_length)
    log_ratio = np.log(point.aquifer_thickness / point.seepage_length)
    log_ratio = np.where(np.abs(log_ratio) < 1e-12, 1e-12, log_ratio)  # its limit at D = L
    geometry = GEOMETRY_SCALE * np.exp(log_ratio * (0.28 / np.expm1(2.8 * log_ratio) + 0.04))
    return resistance, scale, geometry


def critical_head_difference(point: ExitPoint, rules: PipingRules) -> Numbers:
    """The head difference, m, at which a pipe grows through (C.1.4, equation 6)."""
    resistance, scale, geometry = sellmeijer_terms(point, rules)
    return point.seepage_length * resistance * scale * geometry


def reduced_head_difference(water_level: Numbers, point: ExitPoint, rules: PipingRules) -> Numbers:
    """The head difference, m, less the loss in the crack through the cover (C.1.4, equation 5)."""
    return (
        water_level - point.exit_water_level - rules.cover_reduction_factor * point.cover_thickness
    )


def safety_factor(strength: Numbers, load: Numbers) -> Numbers:
    """Infinite without a load; NaN when the load is not known."""
    return np.where(load <= 0, np.inf, strength / np.maximum(load, 1e-200))


def safety_factors(
    water_level: Numbers, point: ExitPoint, rules: PipingRules, polder_head: Numbers = None
) -> Factors:
    """Strength over load [-] of the three (C.1). The polder head is the exit level unless given."""
    head = exit_head(
        water_level=water_level,
        polder_head=point.exit_water_level if polder_head is None else polder_head,
        response_factor=point.response_factor,
    )
    excess = head - point.exit_water_level
    weight = critical_uplift_head(
        point.effective_cover_thickness, point.cover_unit_weight, rules.water_unit_weight
    )
    return Factors(
        safety_factor(weight, excess),
        safety_factor(rules.critical_heave_gradient * point.cover_thickness, excess),
        safety_factor(
            critical_head_difference(point, rules),
            reduced_head_difference(water_level, point, rules),
        ),
    )
