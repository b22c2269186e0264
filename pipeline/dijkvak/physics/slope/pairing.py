"""The weakest planes of Uplift-Van among all pairs of an active and a passive arc.

At one tangent level, the forces on an arc don't depend on the other arc, and those on the bar add
up along it. So a few dozen arcs of each kind give the factors of a thousand planes. Those are
estimates, which show where a search should begin: long parts get wide slices, and friction is taken
at one trial factor.
"""

import math

from dijkvak.core.arrays import Floats
from dijkvak.core.compiled import compiled
from dijkvak.physics.slope import descent as d
from dijkvak.physics.slope import equilibrium as e
from dijkvak.physics.slope import slices as k
from dijkvak.physics.slope.stresses import Strips, inner, strip_at, surface_at

# Columns of a table of arcs. The caller gives the first two, and the others hold for one level.
# A slide with an arc is deep enough once its bar reaches DEEP_FROM, and can't go beyond REACH.
PLACE, RUN, END, CENTRE, RESISTING, DRIVING, DEEP_FROM, REACH = range(8)
COLUMNS = 8
ACTIVE, PASSIVE = 1, -1  # the way from the end of an arc to its centre
LENGTHS = (10.0, 30.0)  # m; between a short plane, a medium one and a long one
FLAT_RUN = 4.2  # over the height; planes with a flatter active arc are a kind of their own
KINDS = len(LENGTHS) + 2
FIRST_TRIAL, LOWEST_TRIAL, HIGHEST_TRIAL = 1.2, 0.5, 3.0
LEAST_HEIGHT = 0.02  # m of an arc
ARC_SLICES, BAR_SLICE = (
    8,
    2.5,
)  # a long arc needs no more slices, and the bar none under this many m


@inner()
def _reach(g: Strips, x: float, level: float, most: float) -> float:
    """Return where the surface first falls to a level beyond x, or `most` if that is nearer."""
    stage = len(g.water) - 1
    for strip in range(strip_at(g.x, x), len(g.x) - 1):
        top, slope = g.tops[stage, strip, 0, 0], g.tops[stage, strip, 0, 1]
        if g.x[strip] >= most:
            break
        if slope < 0 and top + slope * (g.x[strip + 1] - g.x[strip]) < level:
            return min(most, g.x[strip] + (level - top) / slope)
    return most


@inner(inline=True)
def _lay(parts: Floats, start: float, end: float, x: float, z: float, radius: float) -> None:
    parts[0, k.FROM], parts[0, k.TO], parts[0, k.SLOPE] = start, end, 0.0
    parts[0, k.AT_X], parts[0, k.AT_Z], parts[0, k.RADIUS] = x, z, radius


@inner(inline=True)
def _strength(slices: Floats, i: int, trial: float) -> float:
    """Return the shear force in kN/m that the base of a slice can take, at a trial factor."""
    normal = e.normal_stress(slices, i, slices[i, k.TOTAL] - slices[i, k.PORE], 1 / trial)
    return slices[i, k.LENGTH] * (slices[i, k.C] + slices[i, k.T] * max(normal, 0.0))


@inner()
def _weigh_arcs(
    g: Strips, task: d.Task, arcs: Floats, way: int, tangent: float, trial: float
) -> None:
    """Fill the table of arcs for one level. An arc that does not fit gets no centre."""
    slices, before = task.slices, math.nan
    for row in range(len(arcs)):
        end, arcs[row, CENTRE] = arcs[row, PLACE], math.nan
        if way == PASSIVE and row > 0 and surface_at(g, arcs[row - 1, PLACE]) > tangent:
            # Where the ground falls through the level, the bar comes out with hardly an arc.
            end = _reach(g, arcs[row - 1, PLACE], tangent + 2 * LEAST_HEIGHT, end)
        high = surface_at(g, end) - tangent
        if not high > LEAST_HEIGHT:
            continue
        run = d.run_under_ground(g, end, high, tangent, way * arcs[row, RUN] * high)
        x, radius = end + way * run, d.radius_of(run, high)
        if x == before or not g.x[0] < x < task.limits[3] or x < task.limits[0]:
            continue
        before, start, stop = x, min(end, x), max(end, x)
        if way == PASSIVE and surface_at(g, x) - tangent > d.SUNK * radius:
            continue
        _lay(task.parts, start, stop, x, tangent + radius, radius)
        widest = max(task.slice_width, run / ARC_SLICES)
        n, depth = k.cut_slices(g, task.parts, 1, start, stop, widest, slices)
        arm, water = e.interface(g, x, tangent + radius, tangent)
        if n == 0 or arm <= 0 or not k.load_slices(g, start, stop, slices, n):
            continue
        resisting, driving = 0.0, way * water
        for i in range(n):
            resisting += radius * _strength(slices, i, trial)
            driving += slices[i, k.TOTAL] * slices[i, k.WIDTH] * (x - slices[i, k.X])
            driving += slices[i, k.PUSH] * (tangent + radius - slices[i, k.SURFACE])
        arcs[row, END], arcs[row, CENTRE] = end, x
        arcs[row, DEEP_FROM] = -math.inf if depth >= task.limits[4] else math.inf
        arcs[row, RESISTING], arcs[row, DRIVING] = resisting / arm, driving / arm
        arcs[row, REACH] = _reach(g, end, tangent, task.limits[3]) if way == ACTIVE else end


@inner()
def _add_bar(
    g: Strips, task: d.Task, active: Floats, passive: Floats, tangent: float, trial: float
) -> None:
    """Add the bar's forces up to each passive arc, and take off those up to each active one."""
    slices, start, stop = task.slices, math.inf, -math.inf
    for row in range(len(active)):
        if active[row, CENTRE] < active[row, REACH]:
            start, stop = min(start, active[row, CENTRE]), max(stop, active[row, REACH])
    if not start < stop:
        return
    _lay(task.parts, start, stop, start, tangent, 0.0)
    n, _ = k.cut_slices(g, task.parts, 1, start, stop, BAR_SLICE, slices)
    k.load_slices(g, start, stop, slices, n)
    for i in range(n):
        left, width = slices[i, k.X] - slices[i, k.WIDTH] / 2, slices[i, k.WIDTH]
        strength, push = _strength(slices, i, trial), slices[i, k.PUSH]
        if surface_at(g, left + width) - tangent >= task.limits[4]:
            for row in range(len(active)):
                if active[row, CENTRE] <= left + width < active[row, DEEP_FROM]:
                    active[row, DEEP_FROM] = left + width
        for arcs, sign in ((active, -1.0), (passive, 1.0)):
            for row in range(len(arcs)):
                if arcs[row, CENTRE] > left:
                    share = sign * min((arcs[row, CENTRE] - left) / width, 1.0)
                    arcs[row, RESISTING] += share * strength
                    arcs[row, DRIVING] += share * push


@compiled
def pair_arcs(
    g: Strips, task: d.Task, levels: Floats, active: Floats, passive: Floats, best: Floats
) -> None:
    """Find the weakest plane of each kind at each tangent level.

    `best` is (levels, KINDS, 6) and begins as inf. It gets the variables of the family BAR, and
    then the estimate of the factor. The passive arcs must be in the order of their places.
    """
    lowest = math.inf
    for number in range(len(levels)):
        tangent = levels[number]
        trial = FIRST_TRIAL if lowest == math.inf else min(max(lowest, LOWEST_TRIAL), HIGHEST_TRIAL)
        _weigh_arcs(g, task, active, ACTIVE, tangent, trial)
        _weigh_arcs(g, task, passive, PASSIVE, tangent, trial)
        _add_bar(g, task, active, passive, tangent, trial)
        for i in range(len(active)):
            for j in range(len(passive) if active[i, CENTRE] < math.inf else 0):
                entry, exit = active[i, END], passive[j, END]
                if not (active[i, CENTRE] <= passive[j, CENTRE] and exit <= active[i, REACH]):
                    continue
                driving = active[i, DRIVING] + passive[j, DRIVING]
                resisting = active[i, RESISTING] + passive[j, RESISTING]
                kind = (exit - entry > LENGTHS[0]) + (exit - entry > LENGTHS[1])
                kind = KINDS - 1 if active[i, RUN] > FLAT_RUN else kind
                if (
                    driving > 0
                    and resisting < best[number, kind, 5] * driving
                    and exit - entry >= task.limits[5]
                    and min(active[i, DEEP_FROM], passive[j, DEEP_FROM]) <= passive[j, CENTRE]
                ):
                    best[number, kind, 0], best[number, kind, 1] = entry, exit
                    best[number, kind, 2], best[number, kind, 5] = tangent, resisting / driving
                    best[number, kind, 3], best[number, kind, 4] = active[i, RUN], passive[j, RUN]
                    lowest = min(lowest, resisting / driving)
