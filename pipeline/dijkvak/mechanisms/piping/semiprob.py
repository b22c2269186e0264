"""The semi-probabilistic test: from means to design values, and from factors to a probability."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.mechanisms.piping.formulas import ExitPoint, Factors
from dijkvak.mechanisms.piping.rules import PipingRules
from dijkvak.physics.reliability import HIGH, LOW, lognormal_value, reliability_index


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


def design_values(mean: ExitPoint, spread: Spreads) -> ExitPoint:
    """The 5 % or 95 % value of each variable, whichever is adverse (piping-wbi2017, Table 2.2)."""
    return ExitPoint(
        mean.exit_water_level + LOW * spread.exit_water_level_sd,
        lognormal_value(mean.response_factor, spread.response_factor_sd, HIGH),
        lognormal_value(mean.cover_thickness, spread.cover_thickness_sd, LOW),
        lognormal_value(mean.effective_cover_thickness, spread.cover_thickness_sd, LOW),
        lognormal_value(
            mean.cover_unit_weight, spread.cover_unit_weight_sd, LOW, spread.cover_unit_weight_shift
        ),
        mean.seepage_length * lognormal_value(1.0, spread.seepage_length_cv, LOW),
        lognormal_value(mean.aquifer_thickness, spread.aquifer_thickness_sd, HIGH),
        mean.permeability * lognormal_value(1.0, spread.permeability_cv, HIGH),
        mean.d70 * lognormal_value(1.0, spread.d70_cv, LOW),
    )


def reliability_indices(factors: Factors, norm: float, rules: PipingRules) -> Factors:
    """The index [-] that each factor stands for at a norm per year (Riskeer's calibration).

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
