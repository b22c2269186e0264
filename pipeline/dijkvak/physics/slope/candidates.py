"""The planes to try: over a whole slope, or around one that is weak.

No random numbers are used, so a model always gives the same planes.
"""

import functools
import math

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Numbers
from dijkvak.physics.slope import descent as d
from dijkvak.physics.slope import stresses as s
from dijkvak.physics.slope.trials import Trials

SHORTEST = 3.0  # m; the lengths of a spread are even in their logarithm from here
FLATTEST = 12.0  # run over height of an entry
KINDS = 3  # see kinds_of
SHORT = 10.0  # m
SCAN_POINTS = 12, 20  # along the entry zone and the exit zone
ALONG_ENTRY, ALONG_EXIT = (
    np.linspace(0, 1, SCAN_POINTS[0]),
    np.linspace(0, 1, SCAN_POINTS[1]) ** 1.7,
)
NUDGES = np.array([-2.6, -1.5, -0.7, 0.7, 1.5, 2.6])  # m; the slices make the factor ripple
ENTRY_RUNS = np.geomspace(1.5, FLATTEST, 9)
DITCH_RUNS = np.geomspace(2.0, FLATTEST, 24)
GRAZING_RUNS = np.geomspace(2.0, 20.0, 20)
EXIT_SHIFTS = np.array([0.0, 5.0])  # m
STEPS = 2
SMALL_LENGTHS, SMALL_RUNS = (3.05, 3.5, 4.2, 5.2), ((1.3, 1.65, 2.0), (d.VERTICAL, 4.0))
PAST_FOOT, UNDER_FOOT = np.array([-0.3, 0.05, 0.4, 1.0]), (0.04, 0.12, 0.24, 0.4)  # m
BANK, BANK_STEP = 0.1, 0.5  # the least fall per m, and the m over which it is taken
DITCHES = 2
CLOUD = {d.BAR: (1.0, 3.0, 0.4, 0.8, 0.4), d.CIRCLE: (1.0, 1.5, 0.15)}  # its reach per variable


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
    return fitted(trials, np.column_stack([entry, exit, tangent, run, d.VERTICAL + 2 * y[4] ** 3]))


def fitted(trials: Trials, bars: Floats) -> Floats:
    """Return these planes with their runs shortened in place, so that their arcs don't overlap."""
    heights = trials.ground.surface.at(bars[:, :2]) - bars[:, 2:3]
    room = bars[:, 1] - bars[:, 0] - d.VERTICAL * heights.sum(axis=1)
    wanted = np.maximum(((bars[:, 3:] - d.VERTICAL) * heights).sum(axis=1), 1e-9)
    bars[:, 3:] = d.VERTICAL + (bars[:, 3:] - d.VERTICAL) * (room / wanted).clip(0, 1)[:, None]
    return bars


def kinds_of(trials: Trials, planes: Floats) -> Ints:
    """Return the kind of each plane, since the weakest of one kind says little about another.

    It is 0 for a plane that enters as near as is allowed, and else 1 for a short one and 2 for a
    long one.
    """
    return (planes[:, 0] < trials.entry[1] - 0.5) * (1 + (planes[:, 1] - planes[:, 0] > SHORT))


def around(trials: Trials, family: int, plane: Floats) -> Floats:
    """Return copies of a plane with another entry, another exit, or down to another boundary."""
    entries = trials.entry[0] + (trials.entry[1] - trials.entry[0]) * ALONG_ENTRY
    first = min(max(plane[0], trials.exit[0]), trials.exit[1])
    exits = first + (trials.exit[1] - first) * ALONG_EXIT
    exits = np.append(exits, plane[1] + NUDGES)
    levels = trials.ground.boundaries(np.array([(plane[0] + plane[1]) / 2]))[0]
    levels = levels[levels < trials.ground.surface.at(plane[:2]).min()]
    first_deeper = len(entries) + len(exits)
    planes = plane[None].repeat(first_deeper + 3 * len(levels), axis=0)
    moved, deeper = planes[:first_deeper], planes[first_deeper:]
    moved[: len(entries), 0], moved[len(entries) :, 1] = entries, exits
    levels, widen = levels.repeat(3), np.arange(3 * len(levels)) % 3
    lowest = plane[2] if family == d.BAR else _lowest_point(trials, plane)[1]
    deeper[:, 0] = np.clip(deeper[:, 0] - widen * (lowest - levels) / 2, *trials.entry)
    deeper[:, 1] = np.clip(deeper[:, 1] + widen * (lowest - levels), *trials.exit)
    deeper[:, 2] = levels
    if family == d.CIRCLE:
        deeper[:] = by_bulge(trials, deeper)
        return planes
    flatter = plane[None].repeat(len(ENTRY_RUNS), axis=0)  # to weak ground through the least dike
    flatter[:, 0], flatter[:, 3] = trials.entry[1], ENTRY_RUNS
    return np.vstack([planes, flatter])


def into_ditches(trials: Trials) -> Floats:
    """Return flat planes that come out just past the feet of the lowest banks.

    Each runs along the first layer boundary under that foot. In lifted cover the factor has a deep
    minimum there, which is so narrow that a spread misses it.
    """
    x = np.arange(*trials.exit, BANK_STEP)
    z = trials.ground.surface.at(x)
    falls = np.diff(z) < -BANK * BANK_STEP
    feet = np.flatnonzero(falls[:-1] & ~falls[1:]) + 2
    feet = feet[np.argsort(z[feet], kind="stable")[:DITCHES]]
    levels = trials.ground.boundaries(x[feet])
    tangents = np.fmax.reduce(np.where(levels < z[feet, None] - d.CLEAR, levels, np.nan), axis=1)
    bars = [
        (trials.entry[1], exit, tangent, run, d.VERTICAL)
        for exit, tangent in zip(x[feet] + BANK_STEP, tangents, strict=True)
        for run in DITCH_RUNS
    ]
    return np.reshape(bars, (-1, 5))


def grazing(trials: Trials, bar: Floats) -> Floats:
    """Return copies of a plane whose active arc is as flat as it can be, for any entry and exit.

    Such an arc cuts little of the dike on its way to lifted cover. The factor falls steeply until
    the arc touches the slope, so its valley is only as wide as one step of the run.
    """
    entries = np.linspace(*trials.entry, SCAN_POINTS[0])[SCAN_POINTS[0] // 2 :]
    exits = np.linspace(*trials.exit, SCAN_POINTS[0])[1:]
    near = _grid(entries, bar[1] + EXIT_SHIFTS, bar[2], GRAZING_RUNS, d.VERTICAL)
    far = _grid(trials.entry[1], exits, bar[2], GRAZING_RUNS, d.VERTICAL)
    return fitted(trials, np.vstack([near, far]))


def smallest(trials: Trials) -> Floats:
    """Return planes that are only just deep and long enough, to the foot of each steep step.

    So few planes of that size are allowed that a spread misses them.
    """
    x, z = trials.ground.surface
    bend = np.pad(np.diff(np.diff(z) / np.maximum(np.diff(x), 1e-9)), 1)
    may_be = (bend > BANK) & (x > trials.exit[0]) & (x < trials.entry[1] + SMALL_LENGTHS[-1])
    feet = x[may_be][np.argsort(-bend[may_be], kind="stable")[:STEPS]]
    bars = _grid(SMALL_LENGTHS, (feet[:, None] + PAST_FOOT).ravel(), UNDER_FOOT, *SMALL_RUNS)
    bars[:, 0], bars[:, 2] = (
        bars[:, 1] - bars[:, 0],
        trials.ground.surface.at(bars[:, 1]) - bars[:, 2],
    )
    return fitted(trials, bars[bars[:, 0] <= trials.entry[1]])


def _grid(*variables: Numbers) -> Floats:
    """Return a plane for every combination of these values of its variables."""
    return np.stack(np.meshgrid(*variables, indexing="ij"), axis=-1).reshape(-1, len(variables))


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


def _lowest_point(trials: Trials, circle: Floats) -> tuple[float, float]:
    """Return x and z of the lowest point of a plane of the family CIRCLE."""
    (left, right), span = trials.ground.surface.at(circle[:2]), circle[1] - circle[0]
    chord = math.hypot(span, right - left)
    half = circle[2] * math.acos(abs(right - left) / chord)
    x = circle[0] + span / 2 - (right - left) / 2 / math.tan(half)
    return x, (left + right + span / math.tan(half) - chord / math.sin(half)) / 2


def by_tangent(trials: Trials, circle: Floats) -> Floats:
    """Return a CIRCLE as a DEEP_CIRCLE, which can slide along the top of a strong layer.

    The result is empty if the circle's lowest point lies beyond its ends.
    """
    x, z = _lowest_point(trials, circle)
    return np.array([[circle[0], circle[1], z]] * bool(circle[0] < x < circle[1]))


def by_bulge(trials: Trials, deep_circles: Floats) -> Floats:
    """Return planes of the family DEEP_CIRCLE as planes of the family CIRCLE."""
    entry, exit, tangent = deep_circles.T
    left, right = (np.maximum(trials.ground.surface.at(x) - tangent, 1e-6) for x in (entry, exit))
    span = np.maximum(exit - entry, 1e-3)
    chord = np.hypot(span, right - left)
    run = left * (span**2 - right * (left - right)) / (left * span + np.sqrt(left * right) * chord)
    half = np.arcsin(np.minimum(chord * left / (run**2 + left**2), 1))
    return np.column_stack([entry, exit, half / np.arctan2(span, np.abs(right - left))])
