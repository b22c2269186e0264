"""How far a slide eats into the foreland, and how likely that is (flow-slide-wti2017, 3.3.3)."""

import math
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.compiled import compiled
from dijkvak.mechanisms.flow_slide.rules import SlideRules
from dijkvak.physics.reliability import failure_probability

LOWEST_U, HIGHEST_U = -4.0, 10.0  # standard normal values between which the run-out is sought
HALVINGS = 50
FORM_STEPS = 100
FORM_PROBE = 1e-5  # of a standard deviation, for the gradient
FORM_SETTLED = 1e-7  # change in the index


class Slide(NamedTuple):
    """The shape of a slide, apart from its run-out slope. Slopes are cotangents."""

    channel_depth: float  # m, the real one
    bank_slope: float
    scarp_slope: float
    scarp_height_ratio: float
    area_ratio: float
    bottom_width: float = math.inf  # m


class Exceedance(NamedTuple):
    """The probability that a slide, if there is one, goes further than is allowed."""

    probability_exceedance: float
    reliability_index: float = math.nan
    reliability_index_uncorrected: float = math.nan
    design_runout_slope_cotangent: float = math.nan


def usual_slide(depth: float, slope: float, width: float | None, rules: SlideRules) -> Slide:
    """Return a slide with the fixed values of table 3.3. Without a width the bed is unlimited."""
    fixed = rules.fixed_scarp_slope, rules.scarp_height_ratio[0], rules.area_ratio[0]
    return Slide(*map(float, (depth, slope, *fixed, math.inf if width is None else width)))


def runout_slope(u: float, rules: SlideRules) -> float:
    """Return the cotangent of the run-out slope at a standard normal value (table 3.3)."""
    return math.exp(rules.runout_slope[0] + rules.runout_slope[1] * u)


@compiled
def retrogression_length(slide: Slide, runout: float) -> float:
    """Return how far a slide eats into the foreland, in m from the channel's edge.

    This is equation 2.4, in a form that also holds for an area ratio of 1.
    """
    depth, c = slide.channel_depth, slide.area_ratio
    a, b = runout - slide.bank_slope, runout - slide.scarp_slope
    scarp = slide.scarp_height_ratio * depth
    if a <= 0:
        return 0.0
    if slide.bottom_width < math.inf:
        crossing = _crossing_in_narrow_channel(slide, runout)
    else:
        q = scarp**2 * b / a
        crossing = (c * depth**2 + q) / (c * depth + np.sqrt(c * depth**2 - (c - 1) * q))
    return max(a * crossing - scarp * b, 0.0) if crossing < depth else 0.0


@compiled
def _crossing_in_narrow_channel(slide: Slide, runout: float) -> float:
    """Return the depth at which old and new profile cross, if the far bank takes room (3.3.3.1)."""
    depth, a = slide.channel_depth, runout - slide.bank_slope
    scarp_area = (runout - slide.scarp_slope) * (slide.scarp_height_ratio * depth) ** 2
    low, high = 0.0, depth
    for _ in range(HALVINGS):
        x = (low + high) / 2
        lost = max(a * (depth - x) - slide.bottom_width, 0.0) ** 2 / (runout + slide.bank_slope)
        if a * x**2 - scarp_area < slide.area_ratio * (a * (depth - x) ** 2 - lost):
            low = x
        else:
            high = x
    return low if low > 0 and high < depth else np.nan


@compiled
def _critical_u(slide: Slide, allowed: float, mean: float, deviation: float) -> float:
    """Return the standard normal value of the run-out at which a slide just goes too far.

    Equation 2.6 is solved by bisection, as the standard's iteration can't reach a negative root.
    """
    low, high = LOWEST_U, HIGHEST_U
    for _ in range(HALVINGS):
        u = (low + high) / 2
        if retrogression_length(slide, math.exp(mean + deviation * u)) < allowed:
            low = u
        else:
            high = u
    return low


def exceedance(slide: Slide, allowed: float, method: str, rules: SlideRules) -> Exceedance:
    """Return the probability that a slide exceeds an allowable length in m.

    The method is `analytic` (3.3.3.2) or `form` (3.3.3.1). This is the standard's example:

    >>> from dijkvak.mechanisms.flow_slide.rules import WBI
    >>> found = exceedance(usual_slide(15, 6, None, WBI), 60, "analytic", WBI)
    >>> round(found.reliability_index, 2), round(found.probability_exceedance, 3)
    (1.59, 0.056)
    """
    if allowed <= 0:
        return Exceedance(1.0)
    if method == "form":
        index = _form_index(slide, float(allowed), rules)
        return Exceedance(float(failure_probability(index)), index)
    u = _critical_u(slide, float(allowed), *map(float, rules.runout_slope))
    index = u / rules.index_correction
    return Exceedance(float(failure_probability(index)), index, u, runout_slope(u, rules))


def _form_index(slide: Slide, allowed: float, rules: SlideRules) -> float:
    """Return Hasofer and Lind's index, with the limit state solved for the run-out slope."""

    def critical(v: Floats) -> float:
        slope, scarp, ratio, area = v.tolist()
        drawn = slide._replace(
            bank_slope=slide.bank_slope * (1 + rules.bank_slope_cv * slope),
            scarp_slope=math.exp(rules.scarp_slope[0] + rules.scarp_slope[1] * scarp),
            scarp_height_ratio=rules.scarp_height_ratio[0] + rules.scarp_height_ratio[1] * ratio,
            area_ratio=rules.area_ratio[0] + rules.area_ratio[1] * area,
        )
        return _critical_u(drawn, allowed, *map(float, rules.runout_slope))

    v = np.zeros(4)
    at_origin = u = critical(v)
    distance, share = abs(u), 1.0
    for _ in range(FORM_STEPS):
        gradient = np.array([critical(v + step) - u for step in FORM_PROBE * np.eye(4)])
        gradient /= FORM_PROBE
        target = gradient * (gradient @ v - u) / (1 + gradient @ gradient)
        tried = v + share * (target - v)
        tried_u = critical(tried)
        gain = distance - math.hypot(tried_u, *tried)
        if gain > 0:
            v, u, distance = tried, tried_u, distance - gain
        else:
            share /= 2
        if abs(gain) < FORM_SETTLED:
            break
    return math.copysign(distance, at_origin)
