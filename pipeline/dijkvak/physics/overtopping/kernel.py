"""One load on one profile: the crest, wide berms, foreshores and the discharge (TAW 2002)."""

import math
from typing import NamedTuple

from dijkvak.core.arrays import Floats
from dijkvak.physics.borrowing import borrowing
from dijkvak.physics.overtopping.profile import NARROWEST
from dijkvak.physics.overtopping.runup import (
    BERM,
    DISCHARGE_ANGLE_RANGE,
    FORESHORE,
    HIGH,
    KIND,
    LEVEL_HIGH,
    LEVEL_LOW,
    LEVEL_WIDTH,
    LOW,
    ROUGHNESS,
    SLOPE,
    WIDTH,
    Attack,
    berm_factor,
    breaker_limit,
    floored,
    iterated_runup,
    mean_gradient,
    roughness_factor,
)

GRAVITY = 9.80665  # m/s2, as in the official kernel
CALM = 1e-7  # m of wave height
WEIR_COEFFICIENT = 0.6


class Flow(NamedTuple):
    """What the discharge depends on, apart from its model factors."""

    scale: float  # m3/s/m: sqrt(g H^3), times this variant's share
    freeboard: float  # relative to the wave height, and reduced for roughness and angle
    breaker: float
    berm: float
    gradient: float


class Response(NamedTuple):
    """What one load does on one profile, before the model factors of the discharge."""

    runup: float  # m above the water
    as_berm: Flow
    as_foreshore: Flow  # a wide berm is partly the one and partly the other
    overflow: float  # m3/s/m


@borrowing
def _cut(segments: Floats, crest: float, work: Floats) -> int:
    """Copy the profile up to the crest, with adjoining berms as one. Return the number of rows."""
    last = count = 0
    for i in range(len(segments)):
        gradient = (segments[i, HIGH] - segments[i, LOW]) / segments[i, WIDTH]
        if segments[i, KIND] == SLOPE and segments[i, LOW] + NARROWEST * gradient <= crest:
            last = i
    for i in range(last + 1):
        if count > 0 and segments[i, KIND] == BERM and work[count - 1, KIND] == BERM:
            row, width = count - 1, segments[i, WIDTH]
            work[row, HIGH] = segments[i, HIGH]
            work[row, WIDTH] += width
            share = width / work[row, WIDTH]
            work[row, ROUGHNESS] += share * (segments[i, ROUGHNESS] - work[row, ROUGHNESS])
        else:
            for column in range(KIND + 1):
                work[count, column] = segments[i, column]
            count += 1
    top = count - 1
    work[top, WIDTH] *= (crest - work[top, LOW]) / (work[top, HIGH] - work[top, LOW])
    work[top, HIGH] = crest
    return count


@borrowing
def _resize_wide_berms(work: Floats, stop: int, wavelength: float, stretch: bool) -> float:
    """Cut each wide berm to L0/4 or stretch it to L0. Return the foreshore variant's share."""
    total, wide = 0.0, 0
    for i in range(stop):
        width = work[i, WIDTH]
        if work[i, KIND] == BERM and width >= wavelength:
            work[i, KIND] = FORESHORE
        elif work[i, KIND] == BERM and width > wavelength / 4:
            total, wide = total + width, wide + 1
            if stretch:
                work[i, KIND], work[i, WIDTH] = FORESHORE, wavelength
            else:
                edge = work[i, HIGH] - (work[i, HIGH] - work[i, LOW]) * wavelength / 4 / width
                foot = work[i - 1, LOW]
                work[i - 1, WIDTH] *= (edge - foot) / (work[i - 1, HIGH] - foot)
                work[i - 1, HIGH], work[i, LOW], work[i, WIDTH] = edge, edge, wavelength / 4
    return (total / wide - wavelength / 4) / (0.75 * wavelength) if wide else 0.0


@borrowing
def _level_berms(work: Floats, first: int, stop: int) -> tuple[bool, bool]:
    """Fill the levelled columns. Return whether there is a berm, and whether a part is rough."""
    has_berm = is_rough = False
    for i in range(first, stop):
        work[i, LEVEL_LOW], work[i, LEVEL_HIGH] = work[i, LOW], work[i, HIGH]
        work[i, LEVEL_WIDTH] = work[i, WIDTH]
        is_rough = is_rough or work[i, ROUGHNESS] < 1
    for i in range(first, stop):
        if work[i, KIND] != SLOPE:
            has_berm, half = True, (work[i, HIGH] - work[i, LOW]) / 2
            middle = work[i, LOW] + half
            work[i - 1, LEVEL_HIGH] = work[i + 1, LEVEL_LOW] = middle
            work[i, LEVEL_LOW] = work[i, LEVEL_HIGH] = middle
            for beside in (i - 1, i + 1):
                gain = half * work[beside, WIDTH] / (work[beside, HIGH] - work[beside, LOW])
                work[beside, LEVEL_WIDTH] += gain
                work[i, LEVEL_WIDTH] -= gain
    return has_berm, is_rough


@borrowing
def _past_foreshores(
    work: Floats, stop: int, level: float, height: float
) -> tuple[int, float, float]:
    """Return the first segment that counts, the wave height there, and the highest run-up.

    A foreshore at or above the water stops the waves, and then that last value is finite.
    """
    first, reduced = 0, height
    for i in range(stop):
        if work[i, KIND] == FORESHORE:
            if level < work[i, LOW]:
                return first, reduced, (work[i, LOW] + work[i, HIGH]) / 2 - level
            if level <= work[i, HIGH]:
                return first, reduced, 0.0
            first, reduced = i + 1, min(height, 0.5 * (level - work[i, HIGH]))
    return first, reduced, math.inf


@borrowing
def response(
    segments: Floats,
    work: Floats,
    crest: float,
    water_level: float,
    height: float,
    period: float,
    angle: float,
    model_factor: float,
) -> Response:
    """Return the run-up of one load, and what its discharge depends on.

    Levels are in m NAP, Hm0 in m, Tm-1,0 in s, and the angle to the normal from 0 to 180 degrees.
    """
    level = min(water_level, crest)
    overflow = WEIR_COEFFICIENT * math.sqrt(GRAVITY * (water_level - level) ** 3)
    height = min(height, max(level - segments[0, LOW], 0.0))
    for_runup, for_discharge = 1 - 0.0022 * min(angle, 80.0), 1 - 0.0033 * min(angle, 80.0)
    if angle > 80:
        left = max(0.0, (110 - angle) / 30)
        height, period = left * height, math.sqrt(left) * period
    wavelength = GRAVITY * period * period / (2 * math.pi)
    as_berm = as_foreshore = Flow(0.0, 0.0, 1.0, 1.0, 1.0)
    runup = 0.0
    if height < CALM or wavelength == 0:
        return Response(runup, as_berm, as_foreshore, overflow)
    for stretch in (False, True):
        stop = _cut(segments, crest, work)
        wide = _resize_wide_berms(work, stop, wavelength, stretch)
        share = wide if stretch else 1 - wide
        first, reduced, most = _past_foreshores(work, stop, level, height)
        if most > 0 and reduced >= CALM:
            has_berm, is_rough = _level_berms(work, first, stop)
            steepness = math.sqrt(reduced / wavelength)
            attack = Attack(first, stop, level, reduced, steepness, has_berm, is_rough)
            own, for_runup = iterated_runup(work, attack, for_runup, model_factor)
            runup += share * min(own, most)
            gradient = mean_gradient(work, attack, own)
            breaker, berm = gradient / steepness, berm_factor(work, attack, own)
            limit = breaker_limit(berm)
            rough = roughness_factor(work, attack, own, berm, breaker, limit)
            berm, rough, for_discharge = floored(
                berm, rough, for_discharge, DISCHARGE_ANGLE_RANGE, breaker < limit
            )
            scale = share * math.sqrt(GRAVITY * reduced**3) if most == math.inf else 0.0
            freeboard = (crest - level) / (reduced * rough * for_discharge)
            flow = Flow(scale, freeboard, breaker, berm, gradient)
            as_berm, as_foreshore = (as_berm, flow) if stretch else (flow, as_foreshore)
        if wide == 0:
            break
    return Response(runup, as_berm, as_foreshore, overflow)


@borrowing
def if_breaking(flow: Flow, breaking: float) -> float:
    """Return the discharge in m3/s/m of breaking waves; infinite where that doesn't hold."""
    scale, freeboard, breaker, berm, gradient = flow
    if scale == 0 or not breaker <= 5:
        return math.inf
    decay = math.exp(-breaking * freeboard / (breaker * berm))
    return scale * (0.067 / math.sqrt(gradient) * berm * breaker * decay)


@borrowing
def at_most(flow: Flow, non_breaking: float, shallow: float) -> float:
    """Return the discharge in m3/s/m of waves that don't break, or that cross shallow water."""
    scale, freeboard, breaker, _, _ = flow
    if scale == 0:
        return 0.0
    relative = 0.2 * math.exp(-non_breaking * freeboard)
    if not breaker <= 5:
        far = 10**-shallow * math.exp(-freeboard / (0.33 + 0.022 * max(breaker, 7.0)))
        share = (breaker - 5) / 2
        relative = far if share >= 1 else max(relative, relative ** (1 - share) * far**share)
    return scale * relative


@borrowing
def discharge(found: Response, breaking: float, non_breaking: float, shallow: float) -> float:
    """Return the mean discharge in m3/s/m, for the model factors of its three formulas."""
    total = found.overflow
    for flow in (found.as_berm, found.as_foreshore):
        total += min(at_most(flow, non_breaking, shallow), if_breaking(flow, breaking))
    return total
