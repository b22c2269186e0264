"""The weakest plane: an even spread of planes, and a pattern search from the best few.

No random numbers are used, so a model always gives the same plane.
"""

import functools
from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.physics.slope import descent as d
from dijkvak.physics.slope.ground import Ground
from dijkvak.physics.slope.model import BISHOP, SPENCER, Limits, Line, Slip, facing
from dijkvak.physics.slope.trials import Trials

COARSE, FINE = range(2), range(2, 7)  # how often the first steps are halved
FINALISTS = 2
CHAIN_POINTS = 10
CHAIN_EXIT = 0.8  # m up per m, which leaves Spencer's search room under its steepest exit
NORM_CIRCLE_WITHIN = 0.1  # m
ANYWHERE = Limits()


@dataclass(frozen=True)
class Plan:
    family: int
    spread: int  # planes to begin with
    starts: int  # how many of them are improved
    apart: tuple[float, ...]  # starts differ by more than this in at least one variable


BARS = Plan(d.BAR, 600, 6, (np.inf, 8.0, 1.0, np.inf, np.inf))
CIRCLES = Plan(d.CIRCLE, 400, 4, (4.0, 4.0, 0.2))


@dataclass
class Trail:
    """The local minima of the last search, for the next one on a model that is much like it."""

    planes: Floats | None = None


@functools.cache
def halton(count: int) -> Floats:
    """(5, count) points that fill the unit cube evenly."""
    points = np.zeros((5, count))
    for row, base in zip(points, (2, 3, 5, 7, 11), strict=True):
        rest, weight = np.arange(1, count + 1), 1.0
        while rest.any():
            weight /= base
            row += weight * (rest % base)
            rest //= base
    return points


def search(
    ground: Ground,
    method: str,
    limits: Limits = ANYWHERE,
    trail: Trail | None = None,
    afresh: bool = False,
) -> Slip:
    trials = Trials(ground, limits)
    if trials.entry[0] > trials.entry[1] or trials.exit[0] > trials.exit[1]:
        return trials.nothing()
    plan = CIRCLES if method == BISHOP else BARS
    planes = spread(trials, plan, plan.spread)
    slip = improve(trials, plan, planes, trials.factors(plan.family, planes))
    return _as_chain(ground, limits, slip) if method == SPENCER and slip.plane else slip


def spread(trials: Trials, plan: Plan, count: int) -> Floats:
    y, ground = halton(count), trials.ground
    entry = trials.entry[0] + y[0] * (trials.entry[1] - trials.entry[0])
    nearest = np.clip(entry, *trials.exit)
    exit = nearest + y[1] * (trials.exit[1] - nearest)
    if plan is CIRCLES:
        return np.column_stack([entry, exit, 0.1 + 0.89 * y[2]])
    top = np.minimum(ground.surface.at(entry), ground.surface.at(exit))
    levels = ground.boundaries((entry + exit) / 2)
    tangent = top + y[2] ** 2 * (np.fmin.reduce(levels, axis=1) - top)
    nearest = np.nan_to_num(np.abs(levels - tangent[:, None]), nan=np.inf).argmin(axis=1)
    tangent[::2] = levels[np.arange(count), nearest][::2]
    runs = d.VERTICAL + 3 * y[3], d.VERTICAL + 2 * y[4] ** 2
    return np.column_stack([entry, exit, tangent, *runs])


def improve(trials: Trials, plan: Plan, planes: Floats, factors: Floats) -> Slip:
    """The weakest plane that is reached from the best of these."""
    planes = distinct(planes, factors, plan.apart, plan.starts)
    if not len(planes):
        return trials.nothing()
    planes = planes[np.argsort(trials.factors(plan.family, planes, COARSE))[:FINALISTS]]
    factors = trials.factors(plan.family, planes, FINE)
    return trials.slip(plan.family, planes[factors.argmin()])


def distinct(planes: Floats, factors: Floats, apart: tuple[float, ...], most: int) -> Floats:
    """The weakest planes that are not alike."""
    left = factors.copy()
    chosen: list[np.intp] = []
    while len(chosen) < most and left[best := left.argmin()] < np.inf:
        chosen.append(best)
        left[(np.abs(planes - planes[best]) <= apart).all(axis=1)] = np.inf
    return planes[chosen]


def _as_chain(ground: Ground, limits: Limits, start: Slip) -> Slip:
    """Spencer's search, from the weakest plane of Uplift-Van and from flatter versions of it."""
    assert start.plane is not None
    trials = Trials(ground, limits, spencer=True)
    trials.count = start.evaluations
    x = ground.direction * np.linspace(start.entry_x, start.exit_x, CHAIN_POINTS)
    z = np.maximum(
        facing(start.plane, ground.direction).at(x), start.exit_level - CHAIN_EXIT * (x[-1] - x)
    )
    chord = Line(x[[0, -1]], np.array([start.entry_level, start.exit_level])).at(x)
    shapes = [chord + share * (z - chord) for share in (1.0, 1.05, 0.9, 0.75, 0.5, 1.3)]
    planes = np.array([[x[0], x[-1], *shape[1:-1]] for shape in shapes])
    planes = distinct(planes, trials.factors(d.CHAIN, planes), (0.0,), FINALISTS)
    if not len(planes):
        return trials.nothing()
    factors = trials.factors(d.CHAIN, planes, range(FINE.stop))
    return trials.slip(d.CHAIN, planes[factors.argmin()])


def norm_circle(ground: Ground, method: str, limits: Limits, required: float) -> Slip:
    """Of the planes with a factor below `required`, the one that enters furthest back.

    STOWA 2015-15, App. 3. Where no plane is that weak, the weakest is given.
    """
    found, direction = search(ground, method, limits), ground.direction
    if not found.factor < required:
        return found
    far = Trials(ground, limits).entry[0]
    sound, near, count = far - NORM_CIRCLE_WITHIN / 2, direction * found.entry_x, found.evaluations
    while near - sound > NORM_CIRCLE_WITHIN:
        bound = max(far, (near + sound) / 2)
        slip = search(ground, method, limits._replace(entry=(direction * far, direction * bound)))
        count += slip.evaluations
        if slip.factor < required:
            found, near = slip, min(bound, direction * slip.entry_x)
        else:
            sound = bound
    return replace(found, evaluations=count)
