"""The simple test, steps 1a to 1e (flow-slide-wti2017, 3.2). Heights count from the bottom."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.verdict import FAIL, PASS, TAILORED
from dijkvak.mechanisms.flow_slide.bank import Bank, interval_count
from dijkvak.mechanisms.flow_slide.rules import SlideRules

FINE_SAND = "fine_sand"  # the step of footnote 2
ROUNDING = 1e-9  # a bank that lies exactly on a limit stays there


@dataclass(frozen=True)
class Conditions:
    """All that the test takes besides the bank. None is not given."""

    influence_zone_width: float  # m
    assessment_period: float  # years
    profile_is_forecast: bool = False
    revetment_length: float = 0.0  # m from the toe
    revetment_end_height: float | None = None  # m
    revetment_undermined: bool | None = None
    artificial_foreland: bool = False
    d50: float | None = None  # m
    d15: float | None = None
    migration_rate: float | None = None  # m/year
    ground_acceleration: float | None = None  # m/s2


@dataclass(frozen=True)
class Criteria:
    """The answer to each question of the test, and the lengths in m that those follow from."""

    margin: float
    assessment_height: float
    signal_start: tuple[float, float]  # distance and height at which the signal profile falls
    signal_distance: float  # this and the next count from the toe, at the assessment height
    bank_distance: float
    fictitious_height: float
    critical_slope_cotangent: float
    harmful: bool  # step 1a
    revetment_undermined: bool  # step 1b
    steep_part: bool  # step 1d
    liquefaction_possible: bool  # step 1e, as is the next
    breaching_possible: bool


class Decision(NamedTuple):
    verdict: str  # `fail` hands over to the detailed test
    decided_by: str


def criteria(bank: Bank, given: Conditions, rules: SlideRules) -> Criteria:
    """Return the signal profile of a bank, and the criteria of steps 1a to 1e (3.2).

    A channel of 15 m has a margin of 30 m. With 20 m of influence zone, and 10 m down at 1:15, its
    signal profile ends at 200 m. The bank lies at 40 + 8 * 10 m:

    >>> from dijkvak.mechanisms.flow_slide.rules import WBI
    >>> bank = Bank(15, 8, foreland_width=40, dike_height=5, outer_slope_cotangent=3)
    >>> found = criteria(bank, Conditions(20, 12, profile_is_forecast=True), WBI)
    >>> found.signal_distance, found.bank_distance, found.harmful
    (200.0, 120.0, True)
    """
    height = bank.channel_depth + bank.foreland_drop
    end_height, undermined = _revetment(bank, given, rules)
    margin = rules.margin_per_depth * height
    margin += 0 if given.profile_is_forecast else given.assessment_period  # a metre a year
    assessed = rules.assessment_height_ratio * height
    start = given.influence_zone_width + margin, height
    if given.revetment_length > start[0]:
        start = given.revetment_length, end_height
    slope = rules.signal_slopes[int(height >= rules.deep_channel)]
    signal_distance = start[0] + slope * max(start[1] - assessed, 0)
    bank_distance = _bank_distance(bank, assessed)
    harmful = bank_distance <= signal_distance + ROUNDING if start[1] > assessed else start[1] > 0

    steepest = bank.steepest_slope_cotangent
    if steepest is None and bank.channel_depth >= rules.interval_height:
        steepest = bank.bank_slope_cotangent
    steep = steepest is not None and steepest <= rules.steep_slope + ROUNDING
    fictitious = bank.fictitious_height
    critical = rules.liquefaction_slope * (fictitious / rules.reference_depth) ** (1 / 3)
    liquefaction = bank.bank_slope_cotangent <= critical
    breaching = _can_breach(bank, min(bank.channel_depth, end_height), given, rules)
    return Criteria(
        margin=margin,
        assessment_height=assessed,
        signal_start=start,
        signal_distance=signal_distance,
        bank_distance=bank_distance,
        fictitious_height=fictitious,
        critical_slope_cotangent=critical,
        harmful=bool(harmful),
        revetment_undermined=undermined,
        steep_part=bool(steep),
        liquefaction_possible=bool(liquefaction),
        breaching_possible=bool(breaching),
    )


def decide(found: Criteria, given: Conditions, rules: SlideRules) -> Decision:
    """Return the verdict of the first step that applies, unless a footnote overrules it."""
    can_flow = found.liquefaction_possible or found.breaching_possible
    steps = (
        (found.revetment_undermined, TAILORED, "1b"),
        (not found.harmful, PASS, "1b" if given.revetment_length else "1a"),
        (given.artificial_foreland, TAILORED, "1c"),
        (found.steep_part, TAILORED, "1d"),
        (True, FAIL if can_flow else PASS, "1e"),
    )
    verdict, step = next((verdict, step) for applies, verdict, step in steps if applies)
    if (given.ground_acceleration or 0) > rules.highest_ground_acceleration:
        return Decision(TAILORED, "earthquake")
    if verdict == PASS and is_fine(given.d50, given.d15, rules):
        return Decision(TAILORED, FINE_SAND)
    if verdict == PASS and (given.migration_rate or 0) > rules.reference_migration_rate:
        return Decision(FAIL, "mobility")
    return Decision(verdict, step)


def is_undermined(x: Floats, z: Floats, end: float, end_level: float, rules: SlideRules) -> bool:
    """Return whether the line that falls from the revetment's end leaves the soil (step 1b)."""
    line = end_level - (x - end) / rules.revetment_slope
    return bool(((x > end) & (z < line - ROUNDING)).any())


def is_fine(d50: float | None, d15: float | None, rules: SlideRules) -> bool:
    """Return whether sand is too fine for the simple test (footnote 2). Sizes are in m."""
    return (d50 or np.inf) < rules.finest_d50 or (d15 or np.inf) < rules.finest_d15


def _revetment(bank: Bank, given: Conditions, rules: SlideRules) -> tuple[float, bool]:
    """Return the height in m at which the revetment ends, and whether it is undermined."""
    depth, width = bank.channel_depth, bank.foreland_width
    if not given.revetment_length:
        return depth, False
    x = np.array([0, width, width + bank.bank_slope_cotangent * depth])
    z = np.array([depth + bank.foreland_drop, depth, 0])
    height, undermined = given.revetment_end_height, given.revetment_undermined
    if height is None:
        height = float(np.interp(given.revetment_length, x, z))
    if undermined is None:
        undermined = is_undermined(x, z, given.revetment_length, height, rules)
    return height, undermined


def _bank_distance(bank: Bank, height: float) -> float:
    """Return the distance in m from the toe to the bank, at a height above the bottom."""
    if bank.bank_distance is not None:
        return bank.bank_distance
    if height <= bank.channel_depth:
        return bank.foreland_width + bank.bank_slope_cotangent * (bank.channel_depth - height)
    return bank.foreland_width * (1 - (height - bank.channel_depth) / bank.foreland_drop)


def _can_breach(bank: Bank, unprotected: float, given: Conditions, rules: SlideRules) -> bool:
    """Return whether a bare bank of this height is too steep for table 3.2, or lies outside it."""
    if unprotected <= 0:
        return False
    count, limits = interval_count(unprotected, rules.interval_height), rules.breaching_slopes
    outside_table = (
        count > len(limits)
        or (given.d50 or np.inf) <= rules.finest_d50
        or (given.d15 or np.inf) <= rules.finest_d15
    )
    if outside_table:
        return True
    slopes = bank.interval_slope_cotangents or [bank.bank_slope_cotangent] * count
    return any(slope <= limit + ROUNDING for slope, limit in zip(slopes, limits, strict=False))
