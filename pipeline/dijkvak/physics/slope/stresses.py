"""Stress and strength at one point as D-Stability computes them, in compiled code.

The model is cut into vertical strips in which every line is straight, so no point needs a polygon
test. A strip stores a line as its level at the strip's left edge and its slope.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from numba.extending import register_jitable

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.compiled import Function

AIR = -1  # in place of a layer's number
NOWHERE = -1e9  # m; the level of a line that is absent
ON_BOUNDARY = 0.001  # m; a base this close to a layer boundary takes the weaker side

# Columns of Strips.soils. The three of a strength come once for below the line and once for above.
WET, DRY, RATIO, EXPONENT, POP, OCR, TABLE_SIZE, MODEL, COHESION, FRICTION = range(10)
ABOVE = 3
FRESH, DRAINS = 13, 14
DRAINED, UNDRAINED, TABULATED = range(3)
# Columns of Strips.loads.
START, END, START_LEVEL, END_LEVEL, PRESSURE, SPREAD, FORCE, CONSOLIDATION = range(8)
# Columns of Strips.stages.
REFERENCE_LINES, STATE_LINES, FIRST_LOAD, LOAD_STOP = range(4)


class Strips(NamedTuple):
    """These arrays hold s stages in n strips. Everything slides to the right."""

    x: Floats  # (n + 1,)
    tops: Floats  # (s, n, k, 2) the surface, the layer boundaries and the bottom; then NOWHERE
    layers: Ints  # (s, n, k) the layer under each of those
    lines: Floats  # (s, n, m, 2) the phreatic line; then three per reference line and state line
    stages: Ints  # (s, 4)
    water: Floats  # (s,) unit weight
    soils: Floats  # (layers, 15)
    tables: Floats  # (layers, points, 2) su tables
    loads: Floats  # (loads, 7 + layers)


def inner(inline: bool = False) -> Callable[[Function], Function]:
    """Return the decorator for a function that only compiled code calls.

    The function must allocate nothing. It gets no wrapper for Python and counts no references to
    its arrays, which saves time both in compiling and in running.
    """
    options = {"_nrt": False, "error_model": "numpy", "forceinline": inline}
    return register_jitable(**options, fastmath={"contract", "arcp", "nsz"})


@inner()
def strip_at(edges: Floats, x: float) -> int:
    """Return the number of the strip that holds x, or of the nearest one."""
    low, high = 0, len(edges) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if edges[middle] <= x:
            low = middle
        else:
            high = middle
    return low


@inner(inline=True)
def level(lines: Floats, stage: int, strip: int, line: int, dx: float) -> float:
    """Return the level of a line at `dx` from the left edge of a strip."""
    return lines[stage, strip, line, 0] + lines[stage, strip, line, 1] * dx


@inner()
def surface_at(g: Strips, x: float) -> float:
    """Return the level of the surface at x in the last stage."""
    strip = strip_at(g.x, x)
    return level(g.tops, len(g.water) - 1, strip, 0, x - g.x[strip])


@inner(inline=True)
def _between(
    lines: Floats, stage: int, strip: int, first: int, count: int, dx: float, z: float, top: float
) -> tuple[int, float, int, float]:
    """Return the number and level of the nearest level line above z, and of that below z.

    Lines above `top` are left out. The number is -1 where there is no such line.
    """
    upper, upper_level, lower, lower_level = -1, top + 1e-9, -1, NOWHERE
    for line in range(first, first + 3 * count, 3):
        here = level(lines, stage, strip, line, dx)
        if z < here <= upper_level:
            upper, upper_level = line, here
        elif lower_level < here <= z:
            lower, lower_level = line, here
    return upper, upper_level, lower, lower_level


@inner(inline=True)
def water_pressure(g: Strips, stage: int, strip: int, dx: float, z: float) -> float:
    """Return the water pressure in kPa at a point.

    The head is linear in z from the phreatic line down through the reference lines.
    """
    head = level(g.lines, stage, strip, 0, dx)
    if z >= head:
        return 0.0
    top = min(head, level(g.tops, stage, strip, 0, dx))
    count = g.stages[stage, REFERENCE_LINES]
    upper, top, lower, bottom = _between(g.lines, stage, strip, 1, count, dx, z, top)
    if upper >= 0:
        head = level(g.lines, stage, strip, upper + 2, dx)
    if lower >= 0 and top > z:
        head += (level(g.lines, stage, strip, lower + 1, dx) - head) * (top - z) / (top - bottom)
    return g.water[stage] * max(0.0, head - z)


@inner(inline=True)
def stress(g: Strips, stage: int, strip: int, x: float, z: float) -> tuple[float, float, int]:
    """Return total vertical stress and pore pressure in kPa, and which boundary lies above z."""
    dx = x - g.x[strip]
    top, phreatic = level(g.tops, stage, strip, 0, dx), level(g.lines, stage, strip, 0, dx)
    total, place, layer = g.water[stage] * max(0.0, phreatic - top), 0, AIR
    fresh = 0.0
    while top > NOWHERE:
        layer = g.layers[stage, strip, place]
        bottom = level(g.tops, stage, strip, place + 1, dx)
        if layer != AIR:
            base = max(bottom, z)
            wet_top = min(max(phreatic, base), top)
            weight = g.soils[layer, DRY] * (top - wet_top) + g.soils[layer, WET] * (wet_top - base)
            total, fresh = total + weight, fresh + g.soils[layer, FRESH] * weight
        if bottom <= z:
            break
        top, place = bottom, place + 1
    pore = water_pressure(g, stage, strip, dx, z)
    if fresh > 0 and z < phreatic and layer != AIR and not g.soils[layer, DRAINS]:
        pore += fresh
    for load in range(g.stages[stage, FIRST_LOAD], g.stages[stage, LOAD_STOP]):
        start, end, spread = g.loads[load, START], g.loads[load, END], g.loads[load, SPREAD]
        left = start - max(0.0, g.loads[load, START_LEVEL] - z) * spread
        right = end + max(0.0, g.loads[load, END_LEVEL] - z) * spread
        if left <= x <= right:
            added = g.loads[load, PRESSURE] * (end - start) / (right - left)
            total += added
            if z < phreatic and layer != AIR:
                pore += (1 - g.loads[load, CONSOLIDATION + layer]) * added
    return total, min(total, pore), place


@inner(inline=True)
def _with_state(
    g: Strips, stage: int, strip: int, layer: int, dx: float, z: float, now: float, before: float
) -> float:
    """Return the yield stress in kPa after a stage in which the effective stress is `now`."""
    if g.soils[layer, OCR] > 0:
        return g.soils[layer, OCR] * now + g.soils[layer, POP]
    count = g.stages[stage, STATE_LINES]
    if count == 0:
        return max(before, now)
    first = 1 + 3 * g.stages[stage, REFERENCE_LINES]
    upper, top, lower, bottom = _between(g.lines, stage, strip, first, count, dx, z, -NOWHERE)
    if upper < 0:
        return now + level(g.lines, stage, strip, lower + 1, dx)
    pop = level(g.lines, stage, strip, upper + 2, dx)
    if lower >= 0:
        pop += (level(g.lines, stage, strip, lower + 1, dx) - pop) * (top - z) / (top - bottom)
    return now + pop


@inner(inline=True)
def yield_stress(g: Strips, strip: int, layer: int, x: float, z: float, effective: float) -> float:
    """Return the yield stress in kPa that a point has reached over all stages."""
    dx, last, reached = x - g.x[strip], len(g.water) - 1, 0.0
    for stage in range(last + 1):
        now, then = effective, layer
        if stage < last:
            total, pore, place = stress(g, stage, strip, x, z)
            now, then = total - pore, g.layers[stage, strip, place]
            if then == AIR or z > level(g.tops, stage, strip, 0, dx):
                reached = 0.0
                continue
        reached = _with_state(g, stage, strip, then, dx, z, now, reached)
    return max(reached, effective)


@inner(inline=True)
def _from_table(g: Strips, layer: int, effective: float) -> float:
    """Return the undrained strength in kPa that a layer's table gives at an effective stress."""
    su = g.tables[layer, 0, 1]
    for point in range(1, int(g.soils[layer, TABLE_SIZE])):
        low, high = g.tables[layer, point - 1, 0], g.tables[layer, point, 0]
        if effective > low:
            share = 1.0 if effective >= high else (effective - low) / (high - low)
            su += share * (g.tables[layer, point, 1] - su)
    return su


@inner(inline=True)
def strength(
    g: Strips, strip: int, place: int, x: float, z: float, effective: float
) -> tuple[float, float]:
    """Return (c, t) at a point in the last stage, or NaN outside the model.

    The shear strength in kPa is c plus t times the effective normal stress.
    """
    stage, dx = len(g.water) - 1, x - g.x[strip]
    side = ABOVE if z > level(g.lines, stage, strip, 0, dx) else 0
    first, last = place, place
    if place > 0 and level(g.tops, stage, strip, place, dx) - z <= ON_BOUNDARY:
        first -= 1
    elif z - level(g.tops, stage, strip, place + 1, dx) <= ON_BOUNDARY:
        last += 1
    weakest, best_c, best_t = math.inf, math.nan, math.nan
    for each in range(first, last + 1):
        layer = g.layers[stage, strip, each]
        if layer == AIR:
            continue
        c, t = g.soils[layer, COHESION + side], g.soils[layer, FRICTION + side]
        if g.soils[layer, MODEL + side] == TABULATED:
            c = _from_table(g, layer, effective)
        elif g.soils[layer, MODEL + side] == UNDRAINED and effective > 0:
            within = z + (place - each) * 2 * ON_BOUNDARY
            reached = yield_stress(g, strip, layer, x, within, effective)
            c = g.soils[layer, RATIO] * effective
            if reached > effective:
                c *= math.exp(g.soils[layer, EXPONENT] * math.log(reached / effective))
        if first == last:  # without a comparison, the next slice need not wait for this one
            return c, t
        if c + effective * t < weakest:
            weakest, best_c, best_t = c + effective * t, c, t
    return best_c, best_t
