"""The planes to try: over a whole slope, or around one that is weak.

No random numbers are used, so a model always gives the same planes.
"""

import functools
import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.physics.slope import descent as d
from dijkvak.physics.slope import pairing
from dijkvak.physics.slope import stresses as s
from dijkvak.physics.slope.trials import Trials

Point = tuple[float, float]

# The numbers of places, shapes and levels below hold at a density of 1.
FEET = 5
BEND, BEND_OVER = 0.02, 0.5  # m by which the ground must level off at a foot, over this many m
BEFORE = 0.01  # m before an edge, where a plane is sure to be on that side of it
UNDER_FOOT, PAST_FOOT = 0.05, 1.0  # m
SMALL_LENGTHS = 4, 3.0, 13.0  # their number, and the least and the most in m
SMALL_BULGES, SMALL_RUNS = (0.45, 0.85), (1.8, 1.5)
SMALL_DEPTH = 0.15  # of the length, under the foot
UNDER_LOAD = 3.5, 1.0  # m; the length and the depth of a slide that only a load drives
ENTRIES = {d.BAR: 8, d.CIRCLE: 3}
CIRCLE_EXITS = 7, 3.0, 60.0  # their number, and the least and the most m beyond the entry zone
BULGES = 3, 0.25, 0.8
BAR_EXITS, SAME_EXIT = 14, 0.4  # beside those at the edges of strips, which are this many m apart
RUNS, FLAT_RUNS = (4, 1.3, 3.6), (16, 1.05 * pairing.FLAT_RUN, 20.0)
SKIMS, SKIM_STEP, SKIM_FEET = 6, 0.7, 2  # entries, the m between them, and the feet that they go to
SKIM_EXITS = 4, 1.0, 16.0  # their number, and the least and the most m past a foot
PASSIVE_RUNS = (d.VERTICAL, 2.0)  # one for each step of the density
HEIGHTS, DEPTHS = (3, 0.15, 0.55), (6, 0.5, 10.0)  # shares of the slope's; m under the land
GENTLE = 0.1  # the steepest base of fill that a level bar can follow
FILL_STEP, FILL_LEVELS = 0.04, 12  # m between the levels along such a base, and their most
SPREAD = 800  # planes for each step of the density after the first
SHORTEST = 3.0  # m; the lengths of a spread are even in their logarithm from here
FLATTEST = 12.0  # run over height of an entry
NUDGES = np.array([0.0, -6.0, -4.0, -2.6, -1.3, 1.3, 2.6, 4.0, 6.0])  # m
CLOUD = {d.BAR: (1.0, 3.0, 0.4, 0.8, 0.4), d.CIRCLE: (1.0, 1.5, 0.15)}  # its reach per variable


def first_planes(trials: Trials, family: int, density: int) -> Floats:
    """Return the planes with which a search begins. A higher density gives more, closer together.

    Most enter and come out where the weakest usually do. Above a density of 1 an even spread is
    added, for the slopes that are not usual.
    """
    feet = _feet(trials, FEET * density)
    entries = _entries(trials, ENTRIES[family] * density)
    large = (_circles if family == d.CIRCLE else _paired)(trials, entries, feet, density)
    planes = [large, _small(trials, family, feet, density)]
    if family == d.BAR and _has_soil_without_strength(trials.ground.strips):
        planes.append(_skimming(trials, feet, density))
    if density > 1:
        planes.append(spread(trials, family, SPREAD * (density - 1)))
    return np.vstack(planes)


def small_circles(trials: Trials) -> Floats:
    """Return the small ones among the first planes of the family CIRCLE."""
    return _small(trials, d.CIRCLE, _feet(trials, FEET), 1)


@functools.cache
def _series(series: tuple[int, float, float], density: int) -> list[float]:
    """Return numbers that grow by one ratio, given how many there are, the first and the last."""
    count, first, last = series
    return np.geomspace(first, last, count * density).tolist()


def _feet(trials: Trials, most: int) -> list[Point]:
    """Return the places in the exit zone where falling ground levels off, the sharpest first."""
    x = trials.ground.strips.x
    x = x[(x > trials.exit[0]) & (x < trials.exit[1])]
    before, z, after = trials.ground.surface.at(np.add.outer((-BEND_OVER, 0, BEND_OVER), x))
    feet: list[Point] = []
    bends = np.where(before - z > BEND, before + after - 2 * z, 0).tolist()
    for bend, place, level in sorted(zip(bends, x.tolist(), z.tolist(), strict=True), reverse=True):
        if bend < BEND or len(feet) == most:
            break
        if all(abs(place - other) > 0.9 * BEND_OVER for other, _ in feet):
            feet.append((place, level))
    return feet


def _entries(trials: Trials, count: int) -> list[float]:
    """Return rising entries: just behind each load, and closest together near the slope."""
    far, near = trials.entry
    even = (near - (near - far) * (0.85 * step / (count - 1)) ** 1.3 for step in range(count))
    return sorted({*even, *_behind_loads(trials)})


def _behind_loads(trials: Trials) -> list[float]:
    """Return for each load the entry with which a slide just carries all of it."""
    (far, near), strips = trials.entry, trials.ground.strips
    starts = strips.loads[strips.stages[-1, s.FIRST_LOAD] :, s.START].tolist()
    return [min(max(x - BEFORE, far), near) for x in starts]


def _small(trials: Trials, family: int, feet: Sequence[Point], density: int) -> Floats:
    """Return small slides: to each foot, deeper ones around it, and under each load."""
    planes: list[tuple[float, ...]] = []
    for (exit, level), length in product(feet, _series(SMALL_LENGTHS, density)):
        entry = min(exit - length, trials.entry[1])
        if exit - entry > length + 2:
            continue
        around = entry + length / 3, exit + length / 3
        if family == d.CIRCLE:
            planes += [(entry, exit, SMALL_BULGES[0]), (*around, SMALL_BULGES[1])]
        else:
            planes.append((entry, exit, level - UNDER_FOOT, *SMALL_RUNS))
            planes.append((*around, level - SMALL_DEPTH * length, *SMALL_RUNS))
    for entry in _behind_loads(trials):
        tangent = float(trials.ground.surface.at(entry + UNDER_LOAD[0])) - UNDER_LOAD[1]
        shape = SMALL_BULGES[1:] if family == d.CIRCLE else (tangent, SMALL_RUNS[0], d.VERTICAL)
        planes.append((entry, entry + UNDER_LOAD[0], *shape))
    return np.reshape(planes, (-1, len(CLOUD[family])))


def _circles(
    trials: Trials, entries: Sequence[float], feet: Sequence[Point], density: int
) -> Floats:
    """Return circles from each entry to each foot, and to places ever further from the slope."""
    (_, near), (first, last) = trials.entry, trials.exit
    start = max(near if near < last else entries[0], first)
    exits = {min(start + away, last) for away in _series(CIRCLE_EXITS, density)}
    exits |= {x for x, _ in feet}
    return np.array([*product(entries, sorted(exits), _series(BULGES, density))])


def _paired(
    trials: Trials, entries: Sequence[float], feet: Sequence[Point], density: int
) -> Floats:
    """Return the planes of Uplift-Van that seem the weakest at each level.

    A flat active arc cuts little of the dike on its way to lifted cover. Its factor has a narrow
    minimum, as has that of a passive arc in the bank of a ditch or at the end of that cover.
    """
    active = [*product(entries, _series(RUNS, density))]
    active += product(entries[-density:], _series(FLAT_RUNS, density))
    (first, last), count = trials.exit, BAR_EXITS * density
    exits = {first + (last - first) * (step / count) ** 1.8 for step in range(1, count + 1)}
    edges = {round(x / SAME_EXIT): x for x in trials.ground.strips.x.tolist() if first < x < last}
    exits |= {x - BEFORE for x in edges.values()}
    exits |= {min(x + past, last) for x, _ in feet for past in (0, PAST_FOOT)}
    passive = [*product(sorted(exits), PASSIVE_RUNS[:density])]
    return trials.paired(_levels(trials, feet, density), active, passive)


def _has_soil_without_strength(strips: s.Strips) -> bool:
    return not strips.soils[:, [s.RATIO, s.TABLE_SIZE, s.COHESION, s.FRICTION]].any(axis=1).all()


def _skimming(trials: Trials, feet: Sequence[Point], density: int) -> Floats:
    """Return the planes that stay closest under the slope on their way to soil without strength.

    Such a plane meets hardly any resistance, so its factor can be a fraction of that of any other.
    Each comes out just past a foot, or at the first edge beyond which it is deep enough.
    """
    (far, near), (x, z) = trials.entry, trials.ground.surface
    entries = [max(near - step * SKIM_STEP / density, far) for step in range(SKIMS * density)]
    planes: list[tuple[float, ...]] = []
    for foot, level in feet[: SKIM_FEET * density]:
        under = trials.ground.boundaries(np.array([foot + PAST_FOOT]))[0]
        tangent = max(under[under < level - d.CLEAR].tolist(), default=level - trials.least_depth)
        tangent = max(tangent, level - trials.least_depth)
        deep = x[(x > foot + PAST_FOOT) & (z - tangent > trials.least_depth)][:1].tolist()
        exits = [*(foot + away for away in _series(SKIM_EXITS, density)), *(x + 1 for x in deep)]
        planes += product(entries, exits, [tangent], [FLAT_RUNS[-1]], [d.VERTICAL])
    return np.reshape(planes, (-1, 5))


def _levels(trials: Trials, feet: Sequence[Point], density: int) -> list[float]:
    """Return falling tangent levels: on level boundaries and under fill and feet, and between."""
    strips, (x, z) = trials.ground.strips, trials.ground.surface
    under, slopes = strips.tops[-1, :, 1:, 0], np.abs(strips.tops[-1, :, 1:, 1])
    is_there = under > s.NOWHERE
    levels = {round(level, 6) for level in set(under[is_there & (slopes < 1e-9)].tolist())}
    levels.update(_under_fill(strips, density) if strips.soils[:, s.FRESH].any() else ())
    levels |= {level - UNDER_FOOT for _, level in feet[: 3 * density]}
    top = max(z[(x >= trials.entry[0]) & (x <= trials.entry[1])].tolist(), default=z.max())
    land = sorted(np.interp(np.linspace(*trials.exit, 9), x, z).tolist())[4]
    between = [land + share * (top - land) for share in _series(HEIGHTS, density)]
    for level in (*between, *(land - depth for depth in _series(DEPTHS, density))):
        gap = (0.3 + 0.15 * max(land - level, 0)) / density
        if all(abs(level - other) > gap for other in levels):
            levels.add(level)
    bottom = under[is_there].min() + d.CLEAR
    return sorted((level for level in levels if bottom < level < top), reverse=True)


def _under_fill(strips: s.Strips, density: int) -> list[float]:
    """Return close levels through the old ground under fresh fill.

    Its top may be without strength over a few centimetres, since the fill adds no effective stress.
    """
    layers, under = strips.layers[-1, :, :-1], strips.tops[-1, :, 1:]
    is_fresh = (layers != s.AIR) & (strips.soils[layers, s.FRESH] > 0)
    strip, line = np.nonzero(is_fresh & (np.abs(under[..., 1]) < GENTLE))
    level, slope = under[strip, line].T
    ends = np.append(level, level + slope * np.diff(strips.x)[strip])
    if not len(ends):
        return []
    count = min(2 + int(np.ptp(ends) / FILL_STEP), FILL_LEVELS) * density
    return (np.linspace(ends.min(), ends.max(), count) - 5 * s.ON_BOUNDARY).tolist()


@functools.cache
def halton(count: int) -> Floats:
    """Return (5, count) points that fill the unit cube evenly."""
    points = np.zeros((5, count))
    for row, base in zip(points, (2, 3, 5, 7, 11), strict=True):
        rest, weight = np.arange(1, count + 1), 1.0
        while rest.any():
            weight /= base
            row += weight * (rest % base)
            rest //= base
    return points


def spread(trials: Trials, family: int, count: int) -> Floats:
    """Return planes of every size over the whole slope.

    Many enter where the weakest usually do: behind a load, or as near to the slope as is allowed.
    """
    y, ground, (far, near) = halton(count), trials.ground, trials.entry
    entry, share = far + y[0] * (near - far), np.arange(count) % 13
    loads = ground.strips.loads[ground.strips.stages[-1, s.FIRST_LOAD] :]
    if len(loads):
        behind = loads[np.arange(count) % len(loads), s.START] - 2 * y[0] ** 2
        entry = np.where(share >= 9, behind.clip(far, near), entry)
    entry[share < 3] = near
    first = np.clip(entry + SHORTEST, *trials.exit)
    unit = np.maximum(first - entry, SHORTEST)
    exit = first + unit * ((1 + (trials.exit[1] - first) / unit) ** y[1] - 1)
    if family == d.CIRCLE:
        return np.column_stack([entry, exit, 0.1 + 0.89 * y[2]])
    left, right = ground.surface.at(entry), ground.surface.at(exit)
    levels, top = ground.boundaries((entry + exit) / 2), np.minimum(left, right)
    deepest = np.fmax(np.fmin.reduce(levels, axis=1), (left + right - (exit - entry) / 1.1) / 2)
    tangent = top + y[2] ** 1.5 * (deepest - top)
    reachable = (levels < top[:, None]) & (levels >= deepest[:, None])
    away = np.where(reachable, np.abs(levels - tangent[:, None]), np.inf)
    on_boundary = reachable.any(axis=1) & (np.arange(count) % 17 < 9)
    tangent = np.where(on_boundary, levels[np.arange(count), away.argmin(axis=1)], tangent)
    run = d.VERTICAL * np.where(share < 3, FLATTEST, 4.0) ** y[3]
    return np.column_stack([entry, exit, tangent, run, d.VERTICAL + 2 * y[4] ** 3])


def cloud(family: int, plane: Floats, count: int) -> Floats:
    """Return planes close to this one, in every direction.

    They find a minimum that can't be reached by changing one variable at a time.
    """
    return plane + _cloud_moves(family, count)


@functools.cache
def _cloud_moves(family: int, count: int) -> Floats:
    y = halton(count)[: len(CLOUD[family])].T
    moves = (2 * y - 1) * CLOUD[family] * np.geomspace(0.15, 1.5, count)[:, None]
    moves[::2, 0] = 0  # half of them keep an entry that lies on an edge,
    moves[:, 2] *= (family != d.BAR) | (np.arange(count) % 4 < 2)  # and half a bar on a boundary
    return np.ascontiguousarray(moves)


def other_exits(plane: Floats) -> Floats:
    """Return a plane, and copies that come out some metres nearer or further."""
    planes = plane[None].repeat(len(NUDGES), axis=0)
    planes[:, 1] += NUDGES
    return planes


def by_tangent(trials: Trials, circles: Floats) -> Floats:
    """Return planes of the family CIRCLE as planes of the family DEEP_CIRCLE.

    A circle is left out if its lowest point lies beyond its ends.
    """
    deep, levels = [], trials.ground.surface.at(circles[:, :2]).tolist()
    for (entry, exit, bulge), (left, right) in zip(circles.tolist(), levels, strict=True):
        span, chord = exit - entry, math.hypot(exit - entry, right - left)
        if span > 0:
            half = bulge * math.acos(abs(right - left) / chord)
            lowest = (left + right + span / math.tan(half) - chord / math.sin(half)) / 2
            deep += [(entry, exit, lowest)] * (abs(right - left) < span * math.tan(half))
    return np.reshape(deep, (-1, 3))


def by_bulge(trials: Trials, deep_circles: Floats) -> Floats:
    """Return planes of the family DEEP_CIRCLE as planes of the family CIRCLE."""
    entry, exit, tangent = deep_circles.T
    left, right = (np.maximum(trials.ground.surface.at(x) - tangent, 1e-6) for x in (entry, exit))
    span = np.maximum(exit - entry, 1e-3)
    chord = np.hypot(span, right - left)
    run = left * (span**2 - right * (left - right)) / (left * span + np.sqrt(left * right) * chord)
    half = np.arcsin(np.minimum(chord * left / (run**2 + left**2), 1))
    return np.column_stack([entry, exit, half / np.arctan2(span, np.abs(right - left))])
