"""The 2% run-up on a prepared slope, and its influence factors (TAW 2002, chapter 2).

`work` has a row for each segment from the toe upward; those from `first` to before `stop` count.
"""

import math
from typing import NamedTuple

from dijkvak.core.arrays import Floats
from dijkvak.physics.borrowing import borrowing

# Columns of `work`. The last three describe the slope with each berm put level at its mid height.
LOW, HIGH, WIDTH, ROUGHNESS, KIND, LEVEL_LOW, LEVEL_HIGH, LEVEL_WIDTH = range(8)
COLUMNS = 8
SLOPE, BERM, FORESHORE = 0.0, 1.0, 2.0

ON_THE_LIMIT = 1e-9  # m
SETTLED = 0.001  # m; the official stop rule, so results agree to the last digit
LEAST_REDUCTION = 0.4  # the product of the influence factors
# The most that each factor can take off, by which the floor is shared out.
BERM_RANGE, ROUGHNESS_RANGE, RUNUP_ANGLE_RANGE, DISCHARGE_ANGLE_RANGE = 0.4, 0.5, 0.176, 0.264
BREAKER_LIMIT = 1.7338390111596123  # `breaker_limit` without a berm


class Attack(NamedTuple):
    """One load on the segments that it reaches."""

    first: int
    stop: int
    water_level: float  # m NAP
    wave_height: float  # m
    root_steepness: float  # sqrt(H / L0)
    has_berm: bool
    is_rough: bool


@borrowing
def _width_between(low: float, high: float, width: float, bottom: float, top: float) -> float:
    """Return the part of a segment's width that lies between two levels."""
    if high > low:
        return max(min(high, top) - max(low, bottom), 0.0) * width / (high - low)
    return width if bottom - ON_THE_LIMIT <= low <= top + ON_THE_LIMIT else 0.0


@borrowing
def mean_gradient(work: Floats, attack: Attack, runup: float) -> float:
    """Return the mean gradient without the berms, from 1.5 H under the water to the run-up."""
    bottom = max(attack.water_level - 1.5 * attack.wave_height, work[attack.first, LOW])
    top = min(attack.water_level + runup, work[attack.stop - 1, HIGH])
    width = 0.0
    for i in range(attack.first, attack.stop):
        if work[i, KIND] == SLOPE:
            low, high = work[i, LEVEL_LOW], work[i, LEVEL_HIGH]
            width += _width_between(low, high, work[i, LEVEL_WIDTH], bottom, top)
    return (top - bottom) / width


@borrowing
def breaker_limit(berm: float) -> float:
    """Return the breaker parameter at which the two run-up formulas meet, for a berm factor."""
    if berm == 1.0:
        return BREAKER_LIMIT
    t = math.sqrt(4 / (4.95 * berm))
    return (2 * t * math.cos(math.acos(-1.5 / (3.3 * berm * t * t * t)) / 3)) ** 2


@borrowing
def roughness_factor(
    work: Floats, attack: Attack, runup: float, berm: float, breaker: float, limit: float
) -> float:
    """Return the influence factor of the roughness: its mean by width, around the water level."""
    if not attack.is_rough:
        return 1.0
    bottom = attack.water_level - max(0.25 * runup, 1e-5)
    top = attack.water_level + max(0.5 * runup, 1e-5)
    total = weighted = 0.0
    for i in range(attack.first, attack.stop):
        width = _width_between(work[i, LOW], work[i, HIGH], work[i, WIDTH], bottom, top)
        total += width
        weighted += width * work[i, ROUGHNESS]
    factor = weighted / total
    if breaker > limit:  # surging waves feel less of the roughness
        return min(1.0, factor + (1 - factor) * berm * (breaker - limit) / (10 - berm * limit))
    return factor


@borrowing
def berm_factor(work: Floats, attack: Attack, runup: float) -> float:
    """Return the influence factor of the berms, from 0.6 to 1, by their width and their depth."""
    height = attack.wave_height
    effective = squared = around = 0.0
    for i in range(attack.first, attack.stop):
        depth = attack.water_level - work[i, LEVEL_LOW]
        reach = runup if depth < 0 else 2 * height
        if work[i, KIND] != SLOPE and abs(depth) < reach:
            effect = 0.5 + 0.5 * math.cos(math.pi * depth / reach)
            bottom, top = work[i, LEVEL_LOW] - height, work[i, LEVEL_LOW] + height
            length, width = 0.0, work[i, LEVEL_WIDTH]
            for j in range(attack.first, attack.stop):
                low, high = work[j, LEVEL_LOW], work[j, LEVEL_HIGH]
                length += _width_between(low, high, work[j, LEVEL_WIDTH], bottom, top)
            effective += width * effect
            squared += width * effect * effect
            around += width * effect * effect * (length - width)
    if effective == 0:
        return 1.0
    return max(1 - BERM_RANGE, 1 - squared / (around / effective + effective))


@borrowing
def floored(
    berm: float, rough: float, angle: float, angle_range: float, breaking: bool
) -> tuple[float, float, float]:
    """Return the three factors, raised until together they reduce no further than to 0.4."""
    product = rough * angle * (berm if breaking else 1.0)
    if product >= LEAST_REDUCTION:
        return berm, rough, angle
    for_berm, for_rough = (1 - berm) / BERM_RANGE, (1 - rough) / ROUGHNESS_RANGE
    for_angle = (1 - angle) / angle_range
    lift = math.log(LEAST_REDUCTION / product) / (for_berm + for_rough + for_angle)
    return (
        berm * math.exp(lift * for_berm),
        rough * math.exp(lift * for_rough),
        angle * math.exp(lift * for_angle),
    )


@borrowing
def _formula(
    berm: float, rough: float, angle: float, breaker: float, limit: float
) -> tuple[float, float]:
    """Return run-up over wave height, and the angle factor, which the floor may have raised."""
    berm, rough, angle = floored(berm, rough, angle, RUNUP_ANGLE_RANGE, breaker < limit)
    if breaker < limit:
        return 1.65 * berm * rough * angle * breaker, angle
    return rough * angle * max(0.0, 4 - 1.5 / math.sqrt(breaker)), angle


@borrowing
def iterated_runup(
    work: Floats, attack: Attack, angle: float, model_factor: float
) -> tuple[float, float]:
    """Return the run-up in m above the water, and the angle factor as it was left.

    The factors depend on the run-up itself. Plain repetition nearly always settles; after 24
    passes it is damped, and after 49 the surroundings of the best try are searched.
    """
    scale, tried = model_factor * attack.wave_height, 1.5 * attack.wave_height
    best, best_found, best_gap = tried, tried, math.inf
    for number in range(1, 71):
        breaker = mean_gradient(work, attack, tried) / attack.root_steepness
        ratio, angle = _formula(1.0, 1.0, angle, breaker, BREAKER_LIMIT)
        if attack.is_rough:
            rough = roughness_factor(work, attack, scale * ratio, 1.0, breaker, BREAKER_LIMIT)
            ratio, angle = _formula(1.0, rough, angle, breaker, BREAKER_LIMIT)
        if attack.has_berm:
            berm = berm_factor(work, attack, scale * ratio)
            limit = breaker_limit(berm)
            rough = roughness_factor(work, attack, scale * ratio, berm, breaker, limit)
            ratio, angle = _formula(berm, rough, angle, breaker, limit)
        found = scale * ratio
        gap = abs(found - tried)
        if gap < SETTLED:
            return found, angle
        if gap < best_gap and number < 50:
            best, best_found, best_gap = tried, found, gap
        if number < 49:
            tried = found if number < 25 else (tried + found) / 2
        else:
            tried = best + 0.002 * (number + 1 - 60.25)
    return (best + best_found) / 2, angle
