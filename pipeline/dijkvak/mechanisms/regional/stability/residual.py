"""What is left of the crest after a slide (App. 3 inward, App. 4 outward).

Distances run from the crest line of the sliding side into the dike; all in m and m NAP.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, TAILORED, Outcome
from dijkvak.mechanisms.regional.rules import ROUNDING, ResidualRules

HAZARD = Text(
    "an object in the slide rules out the residual width",
    "een object in de afschuiving sluit de restbreedte uit",
)
TOO_NARROW = Text("too little crest is left after a slide", "te weinig restbreedte na afschuiving")
WIDE_ENOUGH = Text("enough crest is left after a slide", "genoeg restbreedte na afschuiving")
OUTSIDE_METHOD = Text(
    "the residual width does not hold with uplift or overtopping",
    "de restbreedte geldt niet bij opdrijven of overslag",
)
NO_DISCHARGE = Text(
    "the residual width needs the overtopping_discharge",
    "de restbreedte vraagt het overslagdebiet (overtopping_discharge)",
)
NO_ALLOWANCE = Text(
    "the residual width needs an erosion_allowance", "de restbreedte vraagt een erosion_allowance"
)


@dataclass(frozen=True)
class Slide:
    """The norm circle and the crest that it cuts into. What is not known is NaN."""

    crest_level: float
    crest_width: float
    slip_entry_distance: float
    slip_entry_level: float
    slip_exit_level: float
    minimum_crest_level: float
    opposite_slope_cotangent: float
    settlement_ratio: float
    erosion_allowance: float
    margin: float = 0.0
    margin_credit: float = 0.0
    secondary_reduction: float = 1.0
    width_reduction: float = 1.0


class Residual(NamedTuple):
    slid_level: float
    primary_width: float
    secondary_width: float
    residual_width: float
    required_width: float


def scarp_cotangent(
    soil_type: str | None,
    height: float,
    rules: ResidualRules,
    *,
    undrained_strength: float,
    friction_angle: float,
    compacted: bool,
) -> float:
    """The 1:n to which the scarp flattens; NaN where the soil holds none. Strength in kPa."""
    if soil_type == "sand" and friction_angle > rules.least_friction_angle:
        return rules.scarp["compacted_sand" if compacted else "sand"]
    if soil_type in ("clay", "peat") and undrained_strength > rules.strength_per_height * height:
        return rules.scarp[soil_type]
    return np.nan


def observed_settlement_ratio(ratios: Floats) -> float:
    """The 95 % prediction bound from two or more slides (App. 3)."""
    from scipy.special import stdtrit

    count = len(ratios)
    spread = stdtrit(count - 1, 0.95) * ratios.std(ddof=1) * np.sqrt(1 + 1 / count)
    return min(ratios.mean() + spread, 1.0)


def residual(slide: Slide, scarp: float, rules: ResidualRules) -> Residual:
    fall = slide.slip_entry_level - slide.slip_exit_level
    slid_level = slide.slip_entry_level - slide.settlement_ratio * fall
    sunk = slide.minimum_crest_level - slid_level
    primary = max(slide.slip_entry_distance, 0.0)
    reach = slide.slip_entry_distance + (scarp * sunk if sunk > 0 else 0.0)
    secondary = np.maximum(reach, 0.0) - primary
    spare_height = slide.crest_level - slide.minimum_crest_level
    left = (
        slide.crest_width
        + slide.opposite_slope_cotangent * spare_height
        - primary
        - slide.secondary_reduction * secondary
        - np.nan_to_num(slide.erosion_allowance)
        + slide.margin_credit * slide.margin
    )
    width = left if left > 0 and spare_height >= 0 else 0.0
    return Residual(
        slid_level, primary, secondary, width, slide.width_reduction * rules.required_width
    )


def judged(
    slide: Slide,
    left: Residual,
    rules: ResidualRules,
    *,
    inward: bool,
    uplift: bool,
    hazardous_object: bool,
    discharge: float,
) -> Outcome:
    if hazardous_object:
        return Outcome(NOT_APPLICABLE, HAZARD)
    if left.residual_width < left.required_width - ROUNDING:
        return Outcome(FAIL, TOO_NARROW)
    if inward and (uplift or discharge > rules.highest_discharge):
        return Outcome(TAILORED, OUTSIDE_METHOD)
    if inward and np.isnan(discharge):
        return Outcome.lacking({"overtopping_discharge": NO_DISCHARGE})
    if not inward and np.isnan(slide.erosion_allowance):
        return Outcome.lacking({"erosion_allowance": NO_ALLOWANCE})
    return Outcome(PASS, WIDE_ENOUGH)
