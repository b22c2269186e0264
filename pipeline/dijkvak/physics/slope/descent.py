"""The families of planes, and the compiled search that improves a plane.

A family describes a plane by a few variables. Most start with where it meets the surface, since the
weakest plane usually lies on a bound there. It often lies on another limit too: it is only just
deep or long enough, or only just stays under the ground. Variables beyond such a limit give the
plane on it, so that a search can move along the limit.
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
MEMORY = 2**10  # planes whose factor is kept
LEAST_COVER = 0.002  # m of ground over an arc
DEEP_ENOUGH, MOST_DEEPENINGS = 0.002, 6  # m within which a plane is brought to the least depth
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
def run_under_ground(g: Strips, end: float, high: float, tangent: float, run: float) -> float:
    """Return the run in m of an arc, shortened as far as it takes to stay under the ground.

    The arc begins on the surface at `end`, which lies `high` above its tangent level. A negative
    run goes to the left. The result is no shorter than that of a vertical start.
    """
    way, run, stage = (1 if run > 0 else -1), abs(run), len(g.water) - 1
    edge = strip_at(g.x, end) + (way > 0)
    while 0 <= edge < len(g.x) - 1 and way * (g.x[edge] - end) < run:
        span = way * (g.x[edge] - end)
        low = g.tops[stage, edge, 0, 0] - tangent - LEAST_COVER * min(span, 1.0)
        if 0 < low < high and span > IN_ZONE:
            chord_squared = span * span + (high - low) * (high - low)
            run = min(run, (high * span + math.sqrt(high * low * chord_squared)) / (high - low))
        edge += way
    return max(run, VERTICAL * high)


@inner(inline=True)
def _arcs(
    g: Strips, task: Task, v: Floats, deeper: float
) -> tuple[float, float, float, float, float]:
    """Return a plane as the five numbers of `Arcs`, or NaN where its variables give none.

    It lies about `deeper` m under the one that its variables describe.
    """
    if task.family == GIVEN_ARCS:
        return v[0], v[1], v[2], v[3], v[4]
    entry, exit = v[0], max(v[1], v[0] + task.limits[5] + IN_ZONE)
    left, right, span = surface_at(g, entry), surface_at(g, exit), exit - entry
    chord, tangent = math.sqrt(span * span + (right - left) * (right - left)), v[2] - deeper
    if task.family == CIRCLE:
        most = math.acos(abs(right - left) / chord)
        half = min(v[2] * most + 4 * deeper * span / (chord * chord), task.ranges[1, 2] * most)
        lift = 0.5 / math.tan(half)
        x, z = (entry + exit) / 2 - lift * (right - left), (left + right) / 2 + lift * span
        return x, z, x, z, z - chord * math.sqrt(0.25 + lift * lift)
    high1, high2 = left - tangent, right - tangent
    room = span - VERTICAL * (high1 + high2)
    if min(high1, high2) <= 0 or room <= 0:
        return math.nan, math.nan, math.nan, math.nan, math.nan
    if task.family == DEEP_CIRCLE:
        run = high1 * (span * span - high2 * (high1 - high2))
        run /= high1 * span + math.sqrt(high1 * high2) * chord
        z = tangent + (run * run + high1 * high1) / (2 * high1)
        return entry + run, z, entry + run, z, tangent
    spare1 = run_under_ground(g, entry, high1, tangent, v[3] * high1) - VERTICAL * high1
    spare2 = run_under_ground(g, exit, high2, tangent, -v[4] * high2) - VERTICAL * high2
    share = room / (spare1 + spare2) if spare1 + spare2 > room else 1.0
    run1, run2 = VERTICAL * high1 + share * spare1, VERTICAL * high2 + share * spare2
    z1, z2 = tangent + radius_of(run1, high1), tangent + radius_of(run2, high2)
    return entry + run1, z1, max(entry + run1, exit - run2), z2, tangent


@inner(inline=True)
def radius_of(run: float, high: float) -> float:
    """Return the radius of an arc that comes down `high` m, and is level after `run` m."""
    return (run * run + high * high) / (2 * high)


@inner(inline=True)
def _lay_arcs(g: Strips, task: Task, v: Floats, deeper: float) -> int:
    """Write a plane of arcs into `task.parts`, and return the number of parts; 0 if unfit."""
    x1, z1, x2, z2, tangent = _arcs(g, task, v, deeper)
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
    found, wanted = task.found, task.limits[4] + DEEP_ENOUGH
    deeper, step, last_lack = 0.0, 0.0, 0.0
    for attempt in range(MOST_DEEPENINGS if BAR <= task.family <= CIRCLE else 1):
        code = _cut(g, task, v, deeper)
        if code < 0:
            return code
        lack = wanted - found[DEPTH]
        if (abs(lack) if attempt else lack) <= DEEP_ENOUGH:
            break
        per_metre = step / (last_lack - lack) if attempt else 1.0  # by the secant
        step, last_lack = lack * min(max(per_metre, 0.3), 5.0), lack
        deeper += step
    if found[DEPTH] < task.limits[4]:
        return e.NOT_ALLOWED
    mark = math.pi  # a sum that only equal planes share, since a search meets many planes again
    for part in range(int(found[PARTS]) + 1):
        mark = mark * MIX + task.parts[part, k.AT_X]
        mark = mark * MIX + task.parts[part, k.AT_Z]
    slot, remembers = int(min(1e6, abs(mark)) * 1e9) % MEMORY, len(task.known) > 0
    if remembers and task.known[slot, 0] == mark:
        return task.known[slot, 1]
    factor = _of_slices(g, task)
    if remembers:
        task.known[slot, 0], task.known[slot, 1] = mark, factor
    return factor


@inner(inline=True)
def _cut(g: Strips, task: Task, v: Floats, deeper: float) -> float:
    """Cut the slide above a plane into `task.slices`. Return 0, or the code of an unfit plane."""
    count = _lay_arcs(g, task, v, deeper) if task.family < GIVEN_LINE else _lay_line(g, task, v)
    if count == 0:
        return e.OUTSIDE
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
    n, found[DEPTH] = k.cut_slices(g, task.parts, count, start, end, task.slice_width, task.slices)
    found[START], found[END], found[SLICES], found[PARTS] = start, end, n, count
    return 0.0 if n else e.OUTSIDE


@inner(inline=True)
def _of_slices(g: Strips, task: Task) -> float:
    """Return the factor or the code of the slide that lies in `task.slices`."""
    found = task.found
    start, end, n = found[START], found[END], int(found[SLICES])
    if not k.load_slices(g, start, end, task.slices, n):
        return e.OUTSIDE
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
