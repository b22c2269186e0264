"""The search for the weakest slip plane.

It tries many planes, improves the weakest that are not alike by pattern search, and then looks
around the best for a lower minimum. Its result depends on the model alone.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.physics.slope import candidates
from dijkvak.physics.slope import descent as d
from dijkvak.physics.slope.ground import Ground
from dijkvak.physics.slope.model import BISHOP, SPENCER, Limits, Line, Slip, facing, weakest
from dijkvak.physics.slope.trials import Trials

COARSE, FINE, LAST = range(2), range(2, 4), range(4, 7)  # how often the first steps are halved
CONTENDER = 1.05  # times the lowest factor; a plane above it is not looked at any further
GAIN = 0.997  # another look follows one that brought the factor down to this share
MOST_LOOKS = 5
LENGTHS = np.array([8.0, 22.0, 45.0])  # m; between short planes, and three bands of longer ones
ROUGHER = 1.2  # times as high as that of others the factor of a short first plane may be
OTHER_LENGTH = 2.0  # times the lowest factor; below it the weakest of each band is improved
CHAIN_POINTS, CHAIN_STARTS = 10, 2
CHAIN_EXIT = 0.8  # m up per m, which leaves Spencer's search room under its steepest exit
NORM_CIRCLE_WITHIN = 0.1  # m
ANYWHERE = Limits()
APART = {  # planes near two different minima differ by more than this in at least one variable
    d.BAR: np.array([1.5, 2.5, 0.5, np.inf, np.inf]),
    d.CIRCLE: np.array([2.0, 2.0, 0.15]),
}


class Effort(NamedTuple):
    """An effort says how much work a search does."""

    density: int  # of the first planes, see `candidates.first_planes`
    starts: int  # how many of them are improved,
    within: float  # if they are below this many times the lowest factor
    finalists: int  # how many of those are improved further
    cloud: int  # planes that are tried around each of the weakest,
    clouds: int  # of which there are this many
    worth: float  # times the lowest factor; below it a plane of a cloud is improved


ORDINARY = Effort(density=1, starts=4, within=1.15, finalists=2, cloud=30, clouds=1, worth=1.0)
THOROUGH = Effort(density=2, starts=10, within=1.5, finalists=4, cloud=200, clouds=2, worth=1.05)


class Found(NamedTuple):
    """Planes of one family, a row for each, with their factors."""

    planes: Floats
    factors: Floats  # inf where a plane has none

    @property
    def lowest(self) -> float:
        return self.factors.min(initial=np.inf)

    @property
    def best(self) -> Floats:
        return self.planes[self.factors.argmin()]

    def plus(self, other: "Found") -> "Found":
        return Found(np.vstack([self.planes, other.planes]), np.append(self.factors, other.factors))

    def distinct(self, apart: Floats, most: int, within: float = np.inf) -> Floats:
        """Return the weakest planes that differ by more than `apart`.

        There are at most `most`, all with a factor below `within` times the lowest.
        """
        rows = np.empty(most, np.int64)
        count = _pick(self.planes, self.factors.copy(), apart, within, rows)
        return self.planes[rows[:count]]


@compiled
def _pick(planes: Floats, left: Floats, apart: Floats, within: float, chosen: Ints) -> int:
    """Fill `chosen` for `Found.distinct`, and return how many there are. This uses up `left`."""
    highest = math.inf
    for count in range(len(chosen)):
        best, lowest = -1, highest
        for row in range(len(left)):
            if left[row] < lowest:
                differs = count == 0
                for earlier in range(count):
                    differs = False
                    for j in range(len(apart)):
                        differs |= abs(planes[row, j] - planes[chosen[earlier], j]) > apart[j]
                    if not differs:
                        left[row] = math.inf
                        break
                if differs:
                    best, lowest = row, left[row]
        if best < 0:
            return count
        if count == 0:
            highest = within * (lowest + 1e-9)
        chosen[count] = best
    return len(chosen)


def tried(trials: Trials, family: int, planes: Floats, steps: range = range(0)) -> Found:
    """Return these planes with their factors, after improving them in place with `steps`."""
    return Found(planes, trials.factors(family, planes, steps))


def search(ground: Ground, method: str, limits: Limits = ANYWHERE, thorough: bool = True) -> Slip:
    """Return the weakest slip that is found within the limits.

    An ordinary search takes a fifth of the time of a thorough one, and errs more often.
    """
    trials, effort = Trials(ground, limits), THOROUGH if thorough else ORDINARY
    if trials.entry[0] > trials.entry[1] or trials.exit[0] > trials.exit[1]:
        return trials.nothing()
    family = d.CIRCLE if method == BISHOP else d.BAR
    first = tried(trials, family, candidates.first_planes(trials, family, effort.density))
    if first.lowest == np.inf and not thorough:
        return search(ground, method, limits)
    slip = improve(trials, family, first, effort)
    if family == d.BAR:
        slip = _or_circle(trials, slip, thorough)
    return by_spencer(ground, limits, slip) if method == SPENCER else slip


def _or_circle(trials: Trials, slip: Slip, thorough: bool) -> Slip:
    """Return a slip of Uplift-Van, or a weaker one whose two arcs are one circle.

    The variables of a bar can't describe a circle that comes out on the slope before it is level.
    """
    first = (
        candidates.first_planes(trials, d.CIRCLE, 1)
        if thorough
        else candidates.small_circles(trials)
    )
    circles = tried(trials, d.CIRCLE, first)
    if not thorough and circles.lowest > ROUGHER * slip.factor:
        return slip
    return replace(
        weakest([slip, improve(trials, d.CIRCLE, circles, ORDINARY)]), evaluations=trials.count
    )


def improve(trials: Trials, family: int, first: Found, effort: Effort) -> Slip:
    """Return the weakest slip that is reached from the best of these planes."""
    if first.lowest == np.inf:
        return trials.nothing()
    apart = APART[family]
    found = tried(trials, family, _starts(first, apart, effort), COARSE)
    if family == d.CIRCLE:
        found = found.plus(_along_levels(trials, found.distinct(apart / 4, effort.finalists, 1.1)))
    found = tried(trials, family, found.distinct(apart / 2, effort.finalists, CONTENDER), FINE)
    found = _look_around(trials, family, found, effort)
    last = tried(trials, family, found.best[None], LAST)
    if family == d.CIRCLE:
        deep = candidates.by_tangent(trials, last.planes)
        if tried(trials, d.DEEP_CIRCLE, deep, range(FINE.stop - 1, LAST.stop)).lowest < last.lowest:
            return trials.slip(d.DEEP_CIRCLE, deep[0])
    return trials.slip(family, last.best)


def _starts(first: Found, apart: Floats, effort: Effort) -> Floats:
    """Return the weakest planes that are not alike, and the weakest of every other length.

    A first plane is a rougher guess the shorter it is, so short ones need not be as weak.
    """
    band = np.searchsorted(LENGTHS, first.planes[:, 1] - first.planes[:, 0])
    highest = effort.within * np.where(band == 0, ROUGHER, 1) * first.lowest

    def among(own: Bools) -> Found:
        return Found(first.planes[own], first.factors[own])

    is_weak = first.factors <= highest
    short = among(is_weak & (band == 0)).distinct(apart / 2, effort.starts // 2)
    long = among(is_weak & (band > 0)).distinct(apart, effort.starts)
    have = {0, *np.searchsorted(LENGTHS, long[:, 1] - long[:, 0]).tolist()}
    may_count = first.factors < OTHER_LENGTH * first.lowest
    others = sorted(set(band[may_count].tolist()) - have)
    return np.vstack([short, long, *(among(band == other).best for other in others)])


def _along_levels(trials: Trials, circles: Floats) -> Found:
    """Return these circles after improving them with their lowest level as a variable.

    A weak layer, or the top of a strong one, gives minima that follow such a level.
    """
    starts = [
        tried(trials, d.DEEP_CIRCLE, candidates.other_exits(deep)).best
        for deep in candidates.by_tangent(trials, circles)
    ]
    improved = tried(trials, d.DEEP_CIRCLE, np.reshape(starts, (-1, 3)), range(1, FINE.start + 1))
    return tried(trials, d.CIRCLE, candidates.by_bulge(trials, improved.planes))


def _look_around(trials: Trials, family: int, found: Found, effort: Effort) -> Found:
    """Return these planes, and any weaker ones that a cloud around the weakest leads to."""
    close = APART[family] / 4
    for _ in range(MOST_LOOKS):
        lowest = found.lowest
        for plane in found.distinct(close, effort.clouds, CONTENDER):
            near = tried(trials, family, candidates.cloud(family, plane, effort.cloud))
            if near.lowest < effort.worth * lowest:
                starts = near.distinct(close, effort.clouds, effort.worth + 1e-6)
                found = found.plus(tried(trials, family, starts, range(FINE.start, LAST.start + 1)))
        if found.lowest >= GAIN * lowest:
            break
    return found


def by_spencer(ground: Ground, limits: Limits, start: Slip) -> Slip:
    """Return the weakest slip by Spencer, from that of Uplift-Van and flatter versions of it."""
    if start.plane is None:
        return start
    trials = Trials(ground, limits, spencer=True)
    trials.count = start.evaluations
    x = ground.direction * np.linspace(start.entry_x, start.exit_x, CHAIN_POINTS)
    z = np.maximum(
        facing(start.plane, ground.direction).at(x), start.exit_level - CHAIN_EXIT * (x[-1] - x)
    )
    chord = Line(x[[0, -1]], np.array([start.entry_level, start.exit_level])).at(x)
    shapes = [chord + share * (z - chord) for share in (1.0, 1.05, 0.9, 0.75, 0.5, 1.3)]
    planes = np.array([[x[0], x[-1], *shape[1:-1]] for shape in shapes])
    planes = tried(trials, d.CHAIN, planes).distinct(np.zeros(CHAIN_POINTS), CHAIN_STARTS)
    if not len(planes):
        return trials.nothing()
    factors = trials.factors(d.CHAIN, planes, range(LAST.stop))
    return trials.slip(d.CHAIN, planes[factors.argmin()])


def norm_circle(
    ground: Ground, method: str, limits: Limits, required: float, thorough: bool = True
) -> Slip:
    """Return the slip that enters furthest back among those with a factor below `required`.

    This is the norm circle of STOWA 2015-15, App. 3. Where no plane is that weak, the weakest one
    is returned.
    """
    found, direction = search(ground, method, limits, thorough), ground.direction
    if not found.factor < required:
        return found
    far = Trials(ground, limits).entry[0]
    sound, near, count = far - NORM_CIRCLE_WITHIN / 2, direction * found.entry_x, found.evaluations
    while near - sound > NORM_CIRCLE_WITHIN:
        bound = max(far, (near + sound) / 2)
        behind = limits._replace(entry=(direction * far, direction * bound))
        slip = search(ground, method, behind, thorough)
        count += slip.evaluations
        if slip.factor < required:
            found, near = slip, min(bound, direction * slip.entry_x)
        else:
            sound = bound
    return replace(found, evaluations=count)
