"""Uplift, heave and backward erosion (piping-wbi2017, C.1), and their semi-probabilistic test.

Levels are in m NAP and lengths in m, unless a docstring says otherwise.
"""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Numbers
from dijkvak.mechanisms.piping.rules import PipingRules
from dijkvak.physics.reliability import HIGH, LOW, lognormal_value, reliability_index

GRAVITY = 9.81  # m/s2
GEOMETRY_SCALE = 0.91  # of Sellmeijer's fit, as are the exponents below


class ExitPoint(NamedTuple):
    """All that resists piping at one exit point, above one aquifer."""

    exit_water_level: Numbers
    response_factor: Numbers
    cover_thickness: Numbers
    effective_cover_thickness: Numbers
    cover_unit_weight: Numbers  # kN/m3, saturated; not used without cover
    seepage_length: Numbers
    aquifer_thickness: Numbers
    permeability: Numbers  # m/s
    d70: Numbers


class Spreads(NamedTuple):
    """Standard deviations in the unit of their mean, and coefficients of variation."""

    exit_water_level_sd: Numbers
    response_factor_sd: Numbers
    cover_thickness_sd: Numbers
    aquifer_thickness_sd: Numbers
    cover_unit_weight_sd: Numbers
    cover_unit_weight_shift: Numbers
    seepage_length_cv: Numbers
    permeability_cv: Numbers
    d70_cv: Numbers


class Factors(NamedTuple):
    """One value for each of the three things that must all happen for the dike to fail."""

    uplift: Numbers
    heave: Numbers
    sellmeijer: Numbers


def prefixed(prefix: str, values: ExitPoint | Factors) -> dict[str, Numbers]:
    """Return the values under the names of their result fields, such as `factor_uplift`."""
    return {f"{prefix}_{name}": value for name, value in values._asdict().items()}


def exit_head(*, water_level: Numbers, polder_head: Numbers, response_factor: Numbers) -> Numbers:
    """Return the head in the aquifer at the exit point, in m NAP (C.1.1, equation 1).

    >>> exit_head(water_level=5.0, polder_head=1.0, response_factor=0.75)
    4.0
    """
    return polder_head + response_factor * (water_level - polder_head)


def critical_uplift_head(
    thickness: Numbers, unit_weight: Numbers, water_unit_weight: float
) -> Numbers:
    """Return the excess head in m that lifts a cover (C.1.2, equation 3). Weights are in kN/m3.

    Without a cover it is 0, and then no weight is needed.

    >>> critical_uplift_head(np.array([2.0, 0.0]), np.array([15.0, np.nan]), 10.0).tolist()
    [1.0, 0.0]
    """
    buoyant = np.maximum(unit_weight / water_unit_weight - 1, 0)
    return np.where(thickness == 0, 0.0, thickness * buoyant)


def sellmeijer_terms(point: ExitPoint, rules: PipingRules) -> tuple[Numbers, Numbers, Numbers]:
    """Return the resistance, scale and geometry factors [-] (C.1.4, equation 7).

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
    """Return the head difference in m at which a pipe grows through (C.1.4, equation 6).

    >>> from dijkvak.mechanisms.piping.rules import WBI
    >>> point = ExitPoint(0.0, 1.0, 2.0, 2.0, 19.62, 60.0, 20.0, 3e-4, 2.5e-4)
    >>> round(float(critical_head_difference(point, WBI)), 2)
    3.73
    """
    resistance, scale, geometry = sellmeijer_terms(point, rules)
    return point.seepage_length * resistance * scale * geometry


def reduced_head_difference(water_level: Numbers, point: ExitPoint, rules: PipingRules) -> Numbers:
    """Return the head difference in m, less the loss through the cover (C.1.4, equation 5)."""
    return (
        water_level - point.exit_water_level - rules.cover_reduction_factor * point.cover_thickness
    )


def safety_factor(strength: Numbers, load: Numbers) -> Numbers:
    """Return strength over load. It is infinite without a load, and NaN if that is not known.

    >>> safety_factor(3.0, np.array([2.0, 0.0, np.nan])).tolist()
    [1.5, inf, nan]
    """
    return np.where(load <= 0, np.inf, strength / np.maximum(load, 1e-200))


def safety_factors(
    water_level: Numbers, point: ExitPoint, rules: PipingRules, polder_head: Numbers = np.nan
) -> Factors:
    """Return strength over load [-] for uplift, heave and backward erosion (C.1.2 to C.1.4).

    These are the fields `factor_uplift`, `factor_heave` and `factor_sellmeijer`. Where the polder
    head is NaN, it is the water level at the exit point.

    >>> from dijkvak.mechanisms.piping.rules import WBI
    >>> point = ExitPoint(0.0, 1.0, 2.0, 2.0, 19.62, 60.0, 20.0, 3e-4, 2.5e-4)
    >>> np.round(safety_factors(4.0, point, WBI), 2).tolist()
    [0.5, 0.15, 1.1]
    """
    head = exit_head(
        water_level=water_level,
        polder_head=np.where(np.isnan(polder_head), point.exit_water_level, polder_head),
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


def design_values(mean: ExitPoint, spread: Spreads) -> ExitPoint:
    """Return the 5 % or the 95 % value of each variable, whichever is adverse (Table 2.2).

    >>> mean = ExitPoint(0.0, 1.0, 2.0, 2.0, 17.0, 60.0, 20.0, 3e-4, 2.5e-4)
    >>> design = design_values(mean, Spreads(0.1, 0.0, 0.5, 0.5, 0.8, 10.0, 0.1, 0.5, 0.12))
    >>> round(design.exit_water_level, 3), round(float(design.seepage_length), 1)
    (-0.164, 50.7)
    """
    return with_design_cover(mean, spread)._replace(
        response_factor=lognormal_value(mean.response_factor, spread.response_factor_sd, HIGH),
        cover_thickness=lognormal_value(mean.cover_thickness, spread.cover_thickness_sd, LOW),
        seepage_length=mean.seepage_length * _share(spread.seepage_length_cv, LOW),
        aquifer_thickness=lognormal_value(
            mean.aquifer_thickness, spread.aquifer_thickness_sd, HIGH
        ),
        permeability=mean.permeability * _share(spread.permeability_cv, HIGH),
        d70=mean.d70 * _share(spread.d70_cv, LOW),
    )


def with_design_cover(mean: ExitPoint, spread: Spreads) -> ExitPoint:
    """Return the point with design values only for what decides at which head its cover lifts."""
    return mean._replace(
        exit_water_level=mean.exit_water_level + LOW * spread.exit_water_level_sd,
        effective_cover_thickness=lognormal_value(
            mean.effective_cover_thickness, spread.cover_thickness_sd, LOW
        ),
        cover_unit_weight=lognormal_value(
            mean.cover_unit_weight, spread.cover_unit_weight_sd, LOW, spread.cover_unit_weight_shift
        ),
    )


def _share(variation: Numbers, u: float) -> Numbers:
    """Return a lognormal value over its mean. Mostly one variation serves all sums."""
    if np.size(variation) > 1 and np.ptp(variation) == 0:
        return np.full(np.shape(variation), lognormal_value(1.0, np.max(variation), u))
    return lognormal_value(1.0, variation, u)


def reliability_indices(factors: Factors, norm: float, rules: PipingRules) -> Factors:
    """Return the index [-] that each factor stands for at a yearly norm, as Riskeer has it.

    All three must occur for the dike to fail, so the highest index counts.
    """
    calibrations = rules.calibration_uplift, rules.calibration_heave, rules.calibration_sellmeijer
    at_norm = reliability_index(norm)
    with np.errstate(divide="ignore"):
        return Factors(
            *(
                (np.log(factor / a) + b * at_norm) / c
                for factor, (a, b, c) in zip(factors, calibrations, strict=True)
            )
        )


def has_safe_dimensions(
    table: Floats, *, cover_thickness: Floats, seepage_length: Floats, head: Floats
) -> Bools:
    """Return whether a dike passes the simple test on its dimensions (2.2.1).

    Each row of the table holds a cover thickness, and the ratio L / dH that must be exceeded from
    that thickness on. A cover that is thinner than the first row never passes.

    >>> table, cover = np.array([[1.0, 40.0], [3.0, 20.0]]), np.array([0.5, 2.0, 3.0])
    >>> has_safe_dimensions(table, cover_thickness=cover, seepage_length=90.0, head=3.0).tolist()
    [False, False, True]
    """
    return seepage_length > required_path_ratio(table, cover_thickness) * head


def required_path_ratio(table: Floats, cover_thickness: Floats) -> Floats:
    """Return the L / dH [-] that the simple test asks for; NaN under its thinnest cover."""
    row = np.searchsorted(table[:, 0], cover_thickness + 1e-9) - 1
    return np.where(row >= 0, table[row, 1], np.nan)
