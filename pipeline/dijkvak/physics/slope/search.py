"""The search for the weakest slip plane.

It tries a spread of planes, improves the weakest by pattern search, and then looks around those for
other minima. A valley is a region of planes around one local minimum of the factor.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.physics.slope import candidates
from dijkvak.physics.slope import descent as d
from dijkvak.physics.slope.ground import Ground
from dijkvak.physics.slope.model import BISHOP, SPENCER, Limits, Line, Slip, facing
from dijkvak.physics.slope.trials import Trials

COARSE, FINE, LAST = range(2), range(2, 4), range(4, 7)  # how often the first steps are halved
FINALISTS = 2
CONTENDER = 1.05  # times the lowest factor; a plane above it is not looked at any further
OTHER_VALLEY = 1.1  # the same for one that has not been improved yet
GAIN = 0.997  # another look follows one that brought the factor down to this share
MOST_LOOKS = 5
CLOUD_POINTS = 40
MUCH_ALIKE = 0.15  # the share by which a neighbour's planes may change their factor
ZONE_ALIKE = 1.5  # m by which its entry zone may differ
CHAIN_POINTS = 10
CHAIN_EXIT = 0.8  # m up per m, which leaves Spencer's search room under its steepest exit
NORM_CIRCLE_WITHIN = 0.1  # m
ANYWHERE = Limits()
APART = {  # two valleys differ by more than this in at least one variable
    d.BAR: np.array([3.0, 5.0, 1.0, np.inf, np.inf]),
    d.CIRCLE: np.array([3.0, 4.0, 0.2]),
}
ALSO_IN_RUN = np.array([3.0, 3.0, 1.0, 1.0, np.inf])


class Effort(NamedTuple):
    """An effort says how much work a search does."""

    spread: int  # planes to begin with
    starts: int  # how many of them are improved, beside the best of each kind,
    within: float  # if they are below this many times the lowest factor
    steps: range


WHOLE = Effort(1200, 7, np.inf, COARSE)
FOLLOWING = Effort(130, 2, 1.5, COARSE[1:])  # with the minima of a similar model at hand
THOROUGH = Effort(4000, 3, 1.5, COARSE)  # the starts are for each band
NEAR = Effort(0, 2, 1.15, COARSE[1:])  # with the minima of other readings of the slope at hand
BANDS = 6  # of the length of a plane
HOPELESS = 1.25  # times the lowest factor; a band that begins above it is not searched
DENSE_CLOUD = 300
REACHES = (1.5, 0.4)  # of dense clouds, in that of a plain one


@dataclass
class Trail:
    """A trail keeps the minima of the last search, for the next one on a similar model."""

    planes: Floats | None = None
    factor: float = np.nan
    near: float = np.nan  # the near bound of the entry zone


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
        """Return the weakest planes that are not alike."""
        return self.planes[self.rows(apart, most, within)]

    def rows(self, apart: Floats, most: int, within: float) -> list[int]:
        """Return the rows of the weakest planes that differ by more than `apart`.

        There are at most `most`, all with a factor below `within` times the lowest.
        """
        chosen = np.empty(most, np.int64)
        count = _pick(self.planes, self.factors.copy(), apart, within, chosen)
        return chosen[:count].tolist()


@compiled
def _pick(planes: Floats, left: Floats, apart: Floats, within: float, chosen: Ints) -> int:
    """Fill `chosen` for `Found.rows`, and return how many there are. This uses up `left`."""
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


def search(
    ground: Ground,
    method: str,
    limits: Limits = ANYWHERE,
    trail: Trail | None = None,
    afresh: bool = False,
) -> Slip:
    """Return the weakest slip that is found within the limits.

    The search starts from the trail if the model is much like the last one, and updates the trail.
    `afresh` adds a search from scratch and a thorough one.
    """
    trials, trail = Trials(ground, limits), trail or Trail()
    if trials.entry[0] > trials.entry[1] or trials.exit[0] > trials.exit[1]:
        return trials.nothing()
    family, slip = d.CIRCLE if method == BISHOP else d.BAR, trials.nothing()
    if trail.planes is not None and abs(trials.entry[1] - trail.near) < ZONE_ALIKE:
        before = tried(trials, family, trail.planes.copy())
        if abs(before.lowest - trail.factor) < MUCH_ALIKE * trail.factor:
            glance = _spread(trials, family, FOLLOWING)
            slip = improve(trials, family, before.plus(glance), FOLLOWING, trail)
    if afresh or not slip.plane:
        first = _spread(trials, family, WHOLE)
        slips = [slip, improve(trials, family, first, WHOLE, trail)]
        if afresh and trail.planes is not None:
            slips.append(_thoroughly(trials, family, first, trail.planes))
        weakest = min(slips, key=lambda one: one.factor if one.plane else np.inf)
        slip = replace(weakest, evaluations=trials.count)
    trail.factor, trail.near = slip.factor, trials.entry[1]
    return _as_chain(ground, limits, slip) if method == SPENCER and slip.plane else slip


def search_near(ground: Ground, method: str, limits: Limits, planes: Floats) -> Slip:
    """Return the weakest slip near the minima of other searches on the same slope.

    This is a quick look, whose factor may be too high. It is not for Spencer's method.
    """
    trials, family = Trials(ground, limits), d.CIRCLE if method == BISHOP else d.BAR
    return improve(trials, family, tried(trials, family, planes.copy()), NEAR, Trail())


def _spread(trials: Trials, family: int, effort: Effort) -> Found:
    """Return the first planes of a search, with their factors."""
    planes = candidates.spread(trials, family, effort.spread)
    if family == d.BAR:
        planes = np.vstack([planes, candidates.into_ditches(trials)])
    if family == d.BAR and effort is not FOLLOWING:
        planes = np.vstack([planes, candidates.smallest(trials)])
    return tried(trials, family, planes)


def improve(trials: Trials, family: int, start: Found, effort: Effort, trail: Trail) -> Slip:
    """Return the weakest slip that is reached from the best of these, and update the trail."""
    if start.lowest == np.inf:
        return trials.nothing()
    starts = _promising(trials, family, start, effort.starts, effort.within)
    found = _look_around(trials, family, tried(trials, family, starts, effort.steps))
    finalists = found.distinct(APART[family] / 4, FINALISTS, CONTENDER)
    fine = tried(trials, family, finalists, FINE)
    for _ in range(MOST_LOOKS):
        near = tried(trials, family, candidates.cloud(family, fine.best, CLOUD_POINTS))
        if near.lowest >= fine.lowest:
            break
        before, fine = fine.lowest, tried(trials, family, near.best[None], range(1, FINE.stop))
        if fine.lowest > GAIN * before:
            break
    last = tried(trials, family, fine.best[None], LAST)
    trail.planes = _promising(trials, family, last.plus(found).plus(start), WHOLE.starts, np.inf)
    deep = candidates.by_tangent(trials, last.best) if family == d.CIRCLE else np.empty(0)
    if len(deep) and tried(trials, d.DEEP_CIRCLE, deep, range(2, LAST.stop)).lowest < last.lowest:
        trail.planes[0] = candidates.by_bulge(trials, deep)[0]
        return trials.slip(d.DEEP_CIRCLE, deep[0])
    return trials.slip(family, last.best)


def _thoroughly(trials: Trials, family: int, first: Found, known: Floats) -> Slip:
    """Return the weakest slip of a thorough search, which also replaces the first of `known`.

    Short planes and long ones each get a search of their own, so that none crowds out another.
    Dense clouds then find the valleys that run along the least depth or length, or that are no
    wider than a ditch.
    """
    found = tried(trials, family, known.copy())
    for band in _bands(trials, family, first, HOPELESS * found.lowest):
        trail = Trail()
        improve(trials, family, band, THOROUGH, trail)
        if trail.planes is not None:
            found = found.plus(tried(trials, family, trail.planes))
    if family == d.BAR:
        flat = tried(trials, family, candidates.grazing(trials, found.best))
        found = found.plus(
            tried(trials, family, flat.distinct(ALSO_IN_RUN, WHOLE.starts), range(FINE.stop))
        )
    close = APART[family] / 8
    for _ in range(MOST_LOOKS):
        lowest = found.lowest
        for plane in found.distinct(close, FINALISTS, CONTENDER):
            for reach in REACHES:
                cloud = plane + reach * (candidates.cloud(family, plane, DENSE_CLOUD) - plane)
                starts = tried(trials, family, cloud).distinct(close, THOROUGH.starts)
                found = found.plus(tried(trials, family, starts, range(FINE.start, LAST.start + 1)))
        if found.lowest >= GAIN * lowest:
            break
    known[0] = tried(trials, family, found.best[None], LAST).best
    return trials.slip(family, known[0])


def _bands(trials: Trials, family: int, first: Found, highest: float) -> Iterator[Found]:
    """Yield the first planes in bands by their length, each with those of a denser spread.

    A band is left out if none of its first planes has a factor up to `highest`.
    """
    more = candidates.spread(trials, family, THOROUGH.spread)[WHOLE.spread :]
    lengths, of_more = (planes[:, 1] - planes[:, 0] for planes in (first.planes, more))
    edges = np.sort(lengths[np.isfinite(first.factors)])
    edges = edges[np.arange(1, BANDS) * len(edges) // BANDS]
    bands, of_more = np.searchsorted(edges, lengths), np.searchsorted(edges, of_more)
    for band in np.unique(bands[first.factors <= highest]):
        own = Found(first.planes[bands == band], first.factors[bands == band])
        yield own.plus(tried(trials, family, more[of_more == band]))


def _promising(trials: Trials, family: int, found: Found, most: int, within: float) -> Floats:
    """Return the weakest planes that are not alike, and the weakest of each kind."""
    rows, kinds = found.rows(APART[family], most, within), candidates.kinds_of(trials, found.planes)
    for kind in range(candidates.KINDS):
        counts = (kinds == kind) & (found.factors < within * (found.lowest + 1e-9))
        of_kind = Found(found.planes, np.where(counts, found.factors, np.inf))
        rows += of_kind.rows(APART[family] / 2, 1 + most // 4, np.inf)
    return found.planes[list(dict.fromkeys(rows))]


def _look_around(trials: Trials, family: int, found: Found) -> Found:
    """Return these planes, and those of other valleys that lie beside the weakest of them."""
    for _ in range(MOST_LOOKS):
        lowest, best = found.lowest, found.best
        if family == d.BAR:
            best = candidates.fitted(trials, best[None].copy())[0]
        planes, factors = tried(trials, family, candidates.around(trials, family, best))
        known = (np.abs(planes[:, None] - found.planes) <= APART[family]).all(axis=2).any(axis=1)
        factors[factors >= np.where(known, lowest, OTHER_VALLEY * lowest)] = np.inf
        starts = Found(planes, factors).distinct(APART[family], FINALISTS)
        found = found.plus(tried(trials, family, starts, COARSE))
        if found.lowest >= GAIN * lowest:
            break
    return found


def _as_chain(ground: Ground, limits: Limits, start: Slip) -> Slip:
    """Return the weakest slip by Spencer, from that of Uplift-Van and flatter versions of it."""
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
    planes = tried(trials, d.CHAIN, planes).distinct(np.zeros(CHAIN_POINTS), FINALISTS)
    if not len(planes):
        return trials.nothing()
    factors = trials.factors(d.CHAIN, planes, range(LAST.stop))
    return trials.slip(d.CHAIN, planes[factors.argmin()])


def norm_circle(
    ground: Ground, method: str, limits: Limits, required: float, afresh: bool = False
) -> Slip:
    """Return the slip that enters furthest back among those with a factor below `required`.

    This is the norm circle of STOWA 2015-15, App. 3. Where no plane is that weak, the weakest one
    is returned.
    """
    found, direction = search(ground, method, limits, afresh=afresh), ground.direction
    if not found.factor < required:
        return found
    far = Trials(ground, limits).entry[0]
    sound, near, count = far - NORM_CIRCLE_WITHIN / 2, direction * found.entry_x, found.evaluations
    while near - sound > NORM_CIRCLE_WITHIN:
        bound = max(far, (near + sound) / 2)
        behind = limits._replace(entry=(direction * far, direction * bound))
        slip = search(ground, method, behind, afresh=afresh)
        count += slip.evaluations
        if slip.factor < required:
            found, near = slip, min(bound, direction * slip.entry_x)
        else:
            sound = bound
    return replace(found, evaluations=count)
