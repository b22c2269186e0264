"""The families of planes, and the compiled search that improves a plane.

A family describes a plane by a few variables. Most start with where it meets the surface, since the
weakest plane usually lies on a bound there.
"""

import math
from typing import NamedTuple

from dijkvak.core.arrays import Floats
from dijkvak.core.compiled import compiled
from dijkvak.physics.slope import equilibrium as e
from dijkvak.physics.slope import slices as k
from dijkvak.physics.slope.stresses import Strips, inner, level, strip_at, surface_at

# The families, with their variables.
GIVEN_ARCS = 0  # the five of Arcs
BAR = 1  # entry, exit, tangent level, and the run of each arc over its height
DEEP_CIRCLE = 2  # entry, exit, tangent level
CIRCLE = 3  # entry, exit, and the share of the greatest bulge
GIVEN_LINE = 4  # all x, then all z
CHAIN = 5  # entry, exit, and the levels of evenly spaced points between them
BETWEEN = 6  # per point, its share of the way from one guide line to the other

VERTICAL = 1.001  # the least run over height, at which an arc ends just short of vertical
# The most ground over the bar's end, in radii of the passive arc. At 3 the bar's force has no arm
# about that arc's centre, and the factor goes to 0 however strong the dike is.
SUNK = 2.0
ON_SURFACE = 0.02  # m; how deep the end of a plane may lie, for rounding in a drawn one
IN_ZONE = 1e-4  # m
CLEAR = 0.02  # m; a plane that is found must give the same slide after rounding
STEEPEST_EXIT, BEND_UP, BEND_DOWN = math.radians(45), math.radians(60), math.radians(10)
WORTH_A_STEP = 1 - 2e-5
MOST_SWEEPS = 40
MIX = math.e / math.pi
MEMORY = 2**14  # planes whose factor is kept
# Task.found holds the five of Arcs, whether tension is cut off, and these of the last plane.
CUTOFF, START, END, DEPTH, ANGLE, SLICES, PARTS = range(5, 12)


class Task(NamedTuple):
    """A task says which planes to compute and how, and holds the arrays to work in."""

    family: int
    spencer: bool
    slice_width: float
    limits: Floats  # entry from and to, exit from and to, least depth, least length
    ranges: Floats  # (3, variables) lowest, highest and first step
    guides: Floats  # (4, points) x and z of one guide line and of the other
    known: Floats  # (MEMORY, 2) the mark and the factor of earlier planes; empty to keep none
    found: Floats  # this and the following are room to work in
    parts: Floats
    slices: Floats
    trial: Floats  # (3, variables)


@inner()
def _arcs(g: Strips, family: int, v: Floats) -> tuple[float, float, float, float, float]:
    """Return a plane as the five numbers of `Arcs`, or NaN where its variables give none."""
    if family == GIVEN_ARCS:
        return v[0], v[1], v[2], v[3], v[4]
    left, right, span = surface_at(g, v[0]), surface_at(g, v[1]), v[1] - v[0]
    chord, tangent, high1, high2 = math.hypot(span, right - left), v[2], left - v[2], right - v[2]
    if span > 0 and family == CIRCLE:
        half = v[2] * math.acos(abs(right - left) / chord)
        lift = 0.5 / math.tan(half)
        x, z = (v[0] + v[1]) / 2 - lift * (right - left), (left + right) / 2 + lift * span
        return x, z, x, z, z - chord / 2 / math.sin(half)
    room = span - VERTICAL * (high1 + high2)
    if span <= 0 or min(high1, high2) <= 0 or room <= 0:
        return math.nan, math.nan, math.nan, math.nan, math.nan
    if family == DEEP_CIRCLE:
        run = high1 * (span * span - high2 * (high1 - high2))
        run /= high1 * span + math.sqrt(high1 * high2) * chord
        z = tangent + (run * run + high1 * high1) / (2 * high1)
        return v[0] + run, z, v[0] + run, z, tangent
    wanted = (v[3] - VERTICAL) * high1 + (v[4] - VERTICAL) * high2
    share = room / wanted if wanted > room else 1.0
    run1, run2 = VERTICAL + share * (v[3] - VERTICAL), VERTICAL + share * (v[4] - VERTICAL)
    x1, z1 = v[0] + run1 * high1, tangent + high1 * (1 + run1 * run1) / 2
    return x1, z1, max(x1, v[1] - run2 * high2), tangent + high2 * (1 + run2 * run2) / 2, tangent


@inner()
def _lay_arcs(g: Strips, task: Task, v: Floats) -> int:
    """Write a plane of arcs into `task.parts`, and return the number of parts; 0 if unfit."""
    x1, z1, x2, z2, tangent = _arcs(g, task.family, v)
    if not (x1 <= x2 and min(z1, z2) > tangent):
        return 0
    if task.family == BAR and x1 < x2 and surface_at(g, x2) - tangent > SUNK * (z2 - tangent):
        return 0
    found, parts = task.found, task.parts
    found[0], found[1], found[2], found[3], found[4] = x1, z1, x2, z2, tangent
    parts[0, k.FROM], parts[0, k.TO], parts[0, k.RADIUS] = x1 - z1 + tangent, x1, z1 - tangent
    parts[1, k.FROM], parts[1, k.TO], parts[1, k.RADIUS] = x1, x2, 0.0
    parts[2, k.FROM], parts[2, k.TO], parts[2, k.RADIUS] = x2, x2 + z2 - tangent, z2 - tangent
    parts[0, k.AT_X], parts[1, k.AT_X], parts[2, k.AT_X] = x1, x1, x2
    parts[0, k.AT_Z], parts[1, k.AT_Z], parts[2, k.AT_Z] = z1, tangent, z2
    parts[1, k.SLOPE] = 0.0
    return 3


@inner()
def _lay_line(g: Strips, task: Task, v: Floats) -> int:
    """Write a plane of straight pieces into `task.parts`, and return their number; 0 if unfit.

    A line that is searched must be one that a mass can move along, so its bends are limited.
    """
    given, parts, guides = task.family == GIVEN_LINE, task.parts, task.guides
    last, before = (len(v) // 2 if given else len(v)) - 1, 0.0
    for i in range(last + 1):
        if given:
            x, z = v[i], v[last + 1 + i]
        elif task.family == CHAIN:
            x, z = v[0] + (v[1] - v[0]) * i / last, v[min(i + 1, last)]
        else:
            x = guides[0, i] + v[i] * (guides[2, i] - guides[0, i])
            z = guides[1, i] + v[i] * (guides[3, i] - guides[1, i])
        if not given and (i == 0 or i == last):
            z = surface_at(g, x)
        parts[i, k.FROM], parts[i, k.AT_X], parts[i, k.AT_Z], parts[i, k.RADIUS] = x, x, z, 0.0
        if i > 0:
            run, rise = x - parts[i - 1, k.AT_X], z - parts[i - 1, k.AT_Z]
            if not run > 0:
                return 0
            parts[i - 1, k.TO], parts[i - 1, k.SLOPE] = x, rise / run
            angle = math.atan(rise / run)
            if not given and i > 1 and not -BEND_DOWN <= angle - before <= BEND_UP:
                return 0
            before = angle
    return 0 if task.family == CHAIN and before > STEEPEST_EXIT else last


@inner()
def _factor(g: Strips, task: Task, v: Floats) -> float:
    """Return the factor of safety of one plane, or a negative code that says why it has none."""
    count = _lay_arcs(g, task, v) if task.family < GIVEN_LINE else _lay_line(g, task, v)
    if count == 0:
        return e.OUTSIDE
    mark = math.pi  # a sum that only equal planes share, since a search meets many planes again
    for part in range(count + 1):
        mark = mark * MIX + task.parts[part, k.AT_X]
        mark = mark * MIX + task.parts[part, k.AT_Z]
    slot, remembers = int(min(1e6, abs(mark)) * 1e9) % MEMORY, len(task.known) > 0
    if remembers and task.known[slot, 0] == mark:
        return task.known[slot, 1]
    factor = _of_parts(g, task, count)
    if remembers:
        task.known[slot, 0], task.known[slot, 1] = mark, factor
    return factor


@inner(inline=True)
def _of_parts(g: Strips, task: Task, count: int) -> float:
    """Return the factor or the code of the plane that lies in `task.parts`."""
    found, limits = task.found, task.limits
    start, end, buried, margin = k.slide(g, task.parts, count)
    if end <= start or buried > ON_SURFACE:
        return e.OUTSIDE
    if not (
        limits[0] - IN_ZONE <= start <= limits[1] + IN_ZONE
        and limits[2] - IN_ZONE <= end <= limits[3] + IN_ZONE
        and end - start >= limits[5]
        and (margin > CLEAR or task.family == GIVEN_ARCS or task.family == GIVEN_LINE)
    ):
        return e.NOT_ALLOWED
    n, depth = k.cut_slices(g, task.parts, count, start, end, task.slice_width, task.slices)
    if n == 0:
        return e.OUTSIDE
    if depth < limits[4]:
        return e.NOT_ALLOWED
    if not k.load_slices(g, start, end, task.slices, n):
        return e.OUTSIDE
    found[START], found[END], found[DEPTH], found[SLICES], found[PARTS] = (
        start,
        end,
        depth,
        n,
        count,
    )
    if task.spencer:
        factor, found[ANGLE] = e.spencer(task.slices, n)
        return factor
    return e.uplift_van(g, found, start, end, task.slices, n)


@inner()
def _nearest_boundary(g: Strips, x: float, z: float) -> float:
    """Return the level of the layer boundary that lies nearest to z in the vertical at x."""
    stage, strip, nearest = len(g.water) - 1, strip_at(g.x, x), math.inf
    for line in range(1, g.tops.shape[2]):
        here = level(g.tops, stage, strip, line, x - g.x[strip])
        if abs(here - z) < abs(nearest - z):
            nearest = here
    return nearest


@inner()
def _walk(g: Strips, task: Task, v: Floats, best: float, most: int) -> tuple[float, int]:
    """Repeat the move in `task.trial[1]` for as long as it lowers the factor.

    Return the new factor and the number of planes that were tried.
    """
    trial, tried = task.trial[0], 0
    while tried < most:
        moved = False
        for j in range(len(v)):
            trial[j] = min(max(v[j] + task.trial[1, j], task.ranges[0, j]), task.ranges[1, j])
            moved |= trial[j] != v[j]
        if not moved:
            break
        factor, tried = _factor(g, task, trial), tried + 1
        if not 0 <= factor < best * WORTH_A_STEP:
            break
        best = factor
        for j in range(len(v)):
            v[j] = trial[j]
    return best, tried


@inner()
def _sweep(g: Strips, task: Task, v: Floats, best: float, scale: float) -> tuple[float, int]:
    """Take one round of Hooke and Jeeves, and return the factor and the number of planes tried.

    It moves each variable either way, then to the nearest layer boundary, and then all at once.
    """
    size, room, count, changed = len(v), task.trial, 0, 0
    for j in range(size):
        room[2, j] = v[j]
    for move in range(size + 2):
        for j in range(size):
            room[1, j] = v[j] - room[2, j] if move > size and changed > 1 else 0.0
        if move < size:
            room[1, move] = task.ranges[2, move] * scale
        elif move == size and (task.family == BAR or task.family == DEEP_CIRCLE):
            room[1, 2] = _nearest_boundary(g, (v[0] + v[1]) / 2, v[2]) - v[2]
        for _ in range(2 if move < size else 1):
            factor, tried = _walk(g, task, v, best, 1 if move == size else 30)
            count += tried
            if factor < best:
                best, changed = factor, changed + 1
                break
            if move < size:
                room[1, move] *= -1
                task.ranges[2, move] *= -1  # the way that helped is tried first next time
    return best, count


@compiled
def descend(g: Strips, task: Task, planes: Floats, factors: Floats, first: int, stop: int) -> int:
    """Compute the factor of each row of `planes`, and return the number of planes tried.

    Each plane is brought within its ranges and improved in place, with its steps halved from
    `first` up to `stop` times.
    """
    count = len(planes)
    for row in range(len(planes)):
        for j in range(planes.shape[1]):
            planes[row, j] = min(max(planes[row, j], task.ranges[0, j]), task.ranges[1, j])
        best = _factor(g, task, planes[row])
        for halved in range(first, stop if best > 0 else first):
            for _ in range(MOST_SWEEPS):
                before = best
                best, tried = _sweep(g, task, planes[row], best, 0.5**halved)
                count += tried
                if best == before:
                    break
        factors[row] = best
    return count
