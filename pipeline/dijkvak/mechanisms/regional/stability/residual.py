"""What is left of the crest after a slide (App. 3 inward, App. 4 outward).

Distances run from the crest line of the sliding side into the dike; all in m and m NAP.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.figures import with_figures
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, TAILORED, Outcome
from dijkvak.mechanisms.regional.rules import ROUNDING, ResidualRules

HAZARD = Text(
    "an object in the slide rules out the residual width",
    "de restbreedtebenadering is niet toegestaan: er ligt een object in de afschuiving",
)
TOO_NARROW = Text(
    "too little crest is left after a slide: {found:.{n}f} m, against a required "
    "{required:.{n}f} m",
    "restbreedte na afschuiving {found:.{n}f} m is kleiner dan de vereiste {required:.{n}f} m",
)
WIDE_ENOUGH = Text(
    "enough crest is left after a slide: {found:.{n}f} m, against a required {required:.{n}f} m",
    "restbreedte na afschuiving {found:.{n}f} m voldoet aan de vereiste {required:.{n}f} m",
)
OUTSIDE_METHOD = Text(
    "the residual width does not hold with uplift or overtopping",
    "de restbreedtebenadering geldt niet bij opdrijven of overslag",
)
NO_DISCHARGE = Text(
    "the residual width needs the overtopping_discharge",
    "voor de restbreedte ontbreekt het overslagdebiet (overtopping_discharge)",
)
NO_ALLOWANCE = Text(
    "the residual width needs an erosion_allowance",
    "voor de restbreedte ontbreekt de erosietoeslag (erosion_allowance)",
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
    margin: float = 0.0  # from the weakest circle to the norm circle
    margin_credit: float = 0.0  # the share of that margin that counts as crest
    secondary_reduction: float = 1.0  # a factor on the width that is lost afterwards
    width_reduction: float = 1.0  # a factor on the required width


class Residual(NamedTuple):
    """What a slide takes off the crest, and what it leaves."""

    slid_level: float  # of the top of the mass that has slid
    primary_width: float  # lost in the slide itself
    secondary_width: float  # lost as the scarp flattens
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
    """Return the 1:n to which the scarp of a slide flattens, or NaN if the soil holds no scarp.

    App. 3. Height in m, strength in kPa and angle in degrees. Clay needs 3.5 kPa per metre of
    height, so 10 kPa is enough for 2.5 m and too little for 3 m:

    >>> from dijkvak.mechanisms.regional.rules import RULES
    >>> clay = {"undrained_strength": 10, "friction_angle": 25, "compacted": False}
    >>> [scarp_cotangent("clay", height, RULES.residual, **clay) for height in (2.5, 3.0)]
    [2.0, nan]
    """
    if soil_type == "sand" and friction_angle > rules.least_friction_angle:
        return rules.scarp["compacted_sand" if compacted else "sand"]
    if soil_type in ("clay", "peat") and undrained_strength > rules.strength_per_height * height:
        return rules.scarp[soil_type]
    return np.nan


def observed_settlement_ratio(ratios: Floats) -> float:
    """Return the 95 % prediction bound of the settlement ratio, from two or more slides (App. 3).

    Student's t for three slides is 2.920, and 0.3 + 2.920 x 0.1 x sqrt(4/3) = 0.637:

    >>> round(float(observed_settlement_ratio(np.array([0.2, 0.3, 0.4]))), 3)
    0.637
    """
    from scipy.special import stdtrit

    count = len(ratios)
    spread = stdtrit(count - 1, 0.95) * ratios.std(ddof=1) * np.sqrt(1 + 1 / count)
    return min(ratios.mean() + spread, 1.0)


def residual(slide: Slide, scarp: float, rules: ResidualRules) -> Residual:
    """Return the widths in m that a slide takes and leaves, if its scarp flattens to 1:`scarp`.

    App. 3 and 4. This slide enters 1 m into a crest of 6 m, and sinks by half of its 3 m to NAP
    -0.5 m. That is 1 m under the level that must remain, so the scarp of 1:2 takes 2 m more. The
    other slope of 1:3 adds 1.5 m over the spare 0.5 m of height:

    >>> from dijkvak.mechanisms.regional.rules import RULES
    >>> slide = Slide(
    ...     crest_level=1.0, crest_width=6.0, minimum_crest_level=0.5, opposite_slope_cotangent=3.0,
    ...     slip_entry_distance=1.0, slip_entry_level=1.0, slip_exit_level=-2.0,
    ...     settlement_ratio=0.5, erosion_allowance=0.0,
    ... )
    >>> [float(value) for value in residual(slide, 2.0, RULES.residual)]
    [-0.5, 1.0, 2.0, 4.5, 1.5]
    """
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
    """Return the first step of App. 3 or 4 that applies. The discharge is in m3/s/m, or NaN."""
    if hazardous_object:
        return Outcome(NOT_APPLICABLE, HAZARD)
    if left.residual_width < left.required_width - ROUNDING:
        return Outcome(FAIL, with_figures(TOO_NARROW, left.residual_width, left.required_width))
    if inward and (uplift or discharge > rules.highest_discharge):
        return Outcome(TAILORED, OUTSIDE_METHOD)
    if inward and np.isnan(discharge):
        return Outcome.lacking({"overtopping_discharge": NO_DISCHARGE})
    if not inward and np.isnan(slide.erosion_allowance):
        return Outcome.lacking({"erosion_allowance": NO_ALLOWANCE})
    return Outcome(PASS, with_figures(WIDE_ENOUGH, left.residual_width, left.required_width))
