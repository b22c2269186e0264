"""The slide above a plane and its slices, in compiled code."""

import math

from dijkvak.core.arrays import Floats
from dijkvak.physics.slope import stresses as s
from dijkvak.physics.slope.stresses import Strips, inner, level, strip_at

# A plane is a row of parts. An arc is the lower half of a circle about (AT_X, AT_Z); a part
# without a radius runs straight through that point.
FROM, TO, AT_X, AT_Z, RADIUS, SLOPE = range(6)
# Columns of the slices. DIP is the tangent of the base, positive where it descends.
X, Z, WIDTH, DIP, LENGTH, SURFACE, TOTAL, PORE, C, T, PUSH, SHARE, STRIP, PLACE = range(14)
COLUMNS = 14
THINNEST = 1e-7  # m; a narrower piece is rounding


@inner(inline=True)
def plane_level(parts: Floats, part: int, x: float) -> float:
    """Return the level of one part of a plane at x."""
    away, radius = x - parts[part, AT_X], parts[part, RADIUS]
    if radius == 0:
        return parts[part, AT_Z] + parts[part, SLOPE] * away
    return parts[part, AT_Z] - math.sqrt(max(0.0, radius * radius - away * away))


@inner(inline=True)
def _under(parts: Floats, part: int, x: float, z: float, slope: float) -> tuple[float, float]:
    """Return the range of x in which a part lies under the line through (x, z). It may be empty."""
    centre, radius = parts[part, AT_X], parts[part, RADIUS]
    height = z + slope * (centre - x) - parts[part, AT_Z]
    if radius == 0:
        gain = slope - parts[part, SLOPE]
        if gain == 0:
            return (-math.inf, math.inf) if height > 0 else (math.inf, -math.inf)
        root = centre - height / gain
        return (root, math.inf) if gain > 0 else (-math.inf, root)
    steep = 1 + slope * slope
    square = radius * radius * steep - height * height
    if square <= 0:
        return (-math.inf, math.inf) if height > 0 else (math.inf, -math.inf)
    middle, half = -height * slope / steep, math.sqrt(square) / steep
    first = centre + middle - half if height + slope * (middle - half) <= 0 else -math.inf
    last = centre + middle + half if height + slope * (middle + half) <= 0 else math.inf
    return first, last


@inner()
def slide(g: Strips, parts: Floats, count: int) -> tuple[float, float, float, float]:
    """Return the start and end of the widest piece of a plane under the ground, and two checks.

    The first check is how deep under the ground the deeper of those ends lies. The second is the
    margin by which this piece is the widest, and lies apart from the others. All are in m.
    """
    stage, strips = len(g.water) - 1, len(g.x) - 1
    start, end, buried = 0.0, -math.inf, 0.0
    best_start, best_end, best_buried = 0.0, 0.0, 0.0
    strip, gap, runner_up = strip_at(g.x, parts[0, FROM]), math.inf, 0.0
    for part in range(count):
        left, stop = max(parts[part, FROM], g.x[0]), min(parts[part, TO], g.x[strips])
        while left < stop:
            while g.x[strip + 1] <= left:
                strip += 1
            right, edge = min(stop, g.x[strip + 1]), g.x[strip]
            top, slope = g.tops[stage, strip, 0, 0], g.tops[stage, strip, 0, 1]
            first, last = _under(parts, part, edge, top, slope)
            first, last = max(first, left), min(last, right)
            if first < last:
                if first > end + THINNEST:
                    start, gap = first, min(gap, first - end)
                    buried = top + slope * (first - edge) - plane_level(parts, part, first)
                end = last
                if start != best_start:
                    runner_up = max(runner_up, min(end - start, best_end - best_start))
                if end - start > best_end - best_start:
                    depth = top + slope * (last - edge) - plane_level(parts, part, last)
                    best_start, best_end, best_buried = start, end, max(buried, depth)
            left = right
    return best_start, best_end, best_buried, min(gap, best_end - best_start - runner_up)


@inner(inline=True)
def _next_cut(
    g: Strips, strip: int, parts: Floats, part: int, left: float, base: float, right: float
) -> float:
    """Return where the plane first crosses a layer boundary or the phreatic line, or `right`.

    `base` is its level at `left`.
    """
    stage, edge, other = len(g.water) - 1, g.x[strip], plane_level(parts, part, right)
    low, high, cut = min(base, other), max(base, other), right
    for line in range(g.tops.shape[2]):
        lines = g.tops if line else g.lines  # the surface needs no look; the phreatic line does
        z, slope = lines[stage, strip, line, 0], lines[stage, strip, line, 1]
        one, other = z + slope * (left - edge), z + slope * (right - edge)
        if max(one, other) <= low:
            if line:
                break
        elif min(one, other) < high:
            first, last = _under(parts, part, edge, z, slope)
            crossing = first if first > left + THINNEST else last
            if left + THINNEST < crossing < cut:
                cut = crossing
    return cut


@inner()
def cut_slices(
    g: Strips, parts: Floats, count: int, start: float, end: float, widest: float, slices: Floats
) -> tuple[int, float]:
    """Give `slices` their shape, and return their number and the depth of the slide in m.

    The number is 0 where they don't fit.
    """
    stage, strip, n, depth = len(g.water) - 1, strip_at(g.x, start), 0, 0.0
    for part in range(count):
        left, stop = max(parts[part, FROM], start), min(parts[part, TO], end)
        base = plane_level(parts, part, left)
        while left < stop:
            while g.x[strip + 1] <= left:
                strip += 1
            right = _next_cut(g, strip, parts, part, left, base, min(stop, g.x[strip + 1]))
            pieces = math.ceil((right - left - THINNEST) / widest)
            if n + pieces > len(slices):
                return 0, depth
            width = (right - left) / max(pieces, 1)
            for piece in range(pieces):
                x = left + (piece + 0.5) * width
                before, base = base, plane_level(parts, part, x + width / 2)
                dx, dip = x - g.x[strip], (before - base) / width
                top, rise = level(g.tops, stage, strip, 0, dx), g.tops[stage, strip, 0, 1] * width
                flooded = max(0.0, level(g.lines, stage, strip, 0, dx) - top)
                depth = max(depth, top + rise / 2 - base)
                slices[n, X], slices[n, Z], slices[n, WIDTH] = x, (before + base) / 2, width
                slices[n, DIP], slices[n, LENGTH] = dip, width * math.sqrt(1 + dip * dip)
                slices[n, SURFACE], slices[n, STRIP] = top, strip
                slices[n, PUSH] = g.water[stage] * flooded * rise
                n += 1
            left = right
    return n, depth


@inner()
def load_slices(g: Strips, start: float, end: float, slices: Floats, n: int) -> bool:
    """Give the slices their stresses and strengths, and return whether all lie in the model.

    Each step has a loop of its own, in which the processor can work on several slices at once.
    """
    stage = len(g.water) - 1
    for i in range(n):
        found = s.stress(g, stage, int(slices[i, STRIP]), slices[i, X], slices[i, Z])
        slices[i, TOTAL], slices[i, PORE], slices[i, PLACE] = found
    inside = True
    for i in range(n):
        strip, place = int(slices[i, STRIP]), int(slices[i, PLACE])
        effective = slices[i, TOTAL] - slices[i, PORE]
        c, t = s.strength(g, strip, place, slices[i, X], slices[i, Z], effective)
        slices[i, C], slices[i, T] = c, t
        inside &= not math.isnan(c)
    for load in range(g.stages[stage, s.FIRST_LOAD], g.stages[stage, s.LOAD_STOP]):
        first, last = max(start, g.loads[load, s.START]), min(end, g.loads[load, s.END])
        for i in range(n if g.loads[load, s.FORCE] != 0 else 0):
            if first < slices[i, X] < last:
                slices[i, PUSH] += g.loads[load, s.FORCE] * slices[i, WIDTH] / (last - first)
    return inside
