"""Fits a dike's shape to terrain profiles, by dynamic programming.

The fit gives each characteristic point a node, in their order from the water to the land. Its
score is the sum of the gains and bonuses of `shape`. Berms and the ditch may be left out.

1. `_constrain` adds to the bonuses what the user, the neighbours and the line say.
2. `_forward` finds for each point and node the best score of all points up to that one.
3. `_fit_all` takes the best ending, and follows it back to the outer toe.
4. `_add_backward` adds the best score of the points that follow. Each node then has the score of
   the best fit that has the point there, from which `_weigh` takes the doubt.
"""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.terrain.shape import (
    FAR_BANK,
    FAR_BOTTOM,
    INNER_CREST,
    INNER_TOE,
    OUTER_CREST,
    OUTER_TOE,
    PER_METRE,
    POINTS,
    STEP,
    fill_evidence,
)

# By Point: the point before it, and the point before it on a slope that has no berm.
BEFORE = np.arange(POINTS) - 1
BEFORE_WITHOUT_BERM = BEFORE.copy()
BEFORE_WITHOUT_BERM[[OUTER_CREST, INNER_TOE]] = OUTER_TOE, INNER_CREST
LEAST_NODES = np.array([0, 4, 8, 0, 6, 4, 8, 4, 0, 1, 0, 1])  # by Point, from the point before it
FREE, ABSENT = -1, -2  # in place of a user's node: the fit may choose, or the user deleted it
BINDING = 1e3  # the bonus that outweighs any terrain
NEVER = -1e9  # the score of what is not allowed
OUTSIDE, INSIDE = 80 * PER_METRE, 120 * PER_METRE  # nodes from the top that may be dike or ditch
OPEN_DITCH = 3 * PER_METRE, 40 * PER_METRE  # the least and most nodes of one without a far bank
LOW_BANK = 0.45  # m of fall in the last 3 m before it; a higher bank speaks for it, a lower against
LEVEL = 0.01  # m within which ground counts as dead level
NEIGHBOUR_PULL, NEIGHBOUR_REACH = 0.05, 5.0  # cost per metre from where neighbours put a toe; m
DOUBT = 0.15  # a fit that scores this much less is e times less likely
PLAUSIBLE = 0.25  # a fit within this of the best is still a fair reading


class Profiles(NamedTuple):
    """Many profiles, end to end."""

    z: Floats  # m NAP at every node, without voids
    starts: Ints  # (n + 1,) of each profile in z
    crest_zone: Ints  # (n, 2) the first and last node between which the crest must reach
    bounds: Ints  # (n, 2) the first and last node that the dike may take
    summit: Ints  # (n,) node
    given: Ints  # (n, 12) the user's node by Point, FREE or ABSENT
    expected: Floats  # (n, 12) the node that neighbours suggest, or NaN


class Fit(NamedTuple):
    """The characteristic points of many profiles, as nodes."""

    node: Ints  # (n, 12) by Point, -1 where absent
    confidence: Floats  # (n, 12)
    plausible: Ints  # (n, 12, 2) the first and last node that make a fair reading


def fit_template(profiles: Profiles, with_doubt: bool = True) -> Fit:
    """Return the best fit of each profile. Without doubt only its `node` is filled in."""
    shape = profiles.given.shape
    fit = Fit(np.full(shape, -1), np.zeros(shape), np.full((*shape, 2), -1))
    _fit_all(profiles, with_doubt, fit)
    return fit


@compiled
def _fit_all(profiles: Profiles, with_doubt: bool, fit: Fit) -> None:
    for row in range(len(profiles.summit)):
        z = profiles.z[profiles.starts[row] : profiles.starts[row + 1]]
        summit, given = profiles.summit[row], profiles.given[row]
        first, stop = max(summit - OUTSIDE, 0), min(summit + INSIDE, len(z))
        for node in given:
            if node >= 0:
                first, stop = min(first, node), max(stop, min(node + 20 * PER_METRE, len(z)))
        count = stop - first
        if count < 3 * PER_METRE:
            continue
        shape = POINTS, count
        gain, bonus, score = np.empty(shape), np.empty(shape), np.empty(shape)
        previous = np.empty(shape, np.int32)
        fill_evidence(z[first:stop], summit - first, gain, bonus)
        _constrain(bonus, profiles, row, first)
        _forward(gain, bonus, score, previous)

        # A fit ends at the inner toe, at the far bank, or with the profile itself in a ditch.
        point, node, best = INNER_TOE, 0, NEVER
        for last in (INNER_TOE, FAR_BANK):
            for i in range(count):
                if score[last, i] > best:
                    point, node, best = last, i, score[last, i]
        open_end = _open_ditch_bonus(z) if stop == len(z) else NEVER
        if score[FAR_BOTTOM, count - 1] + open_end > best:
            point, node, best = FAR_BOTTOM, count - 1, score[FAR_BOTTOM, count - 1] + open_end
            fit.node[row, FAR_BANK] = stop - 1
        while point >= 0:  # back to the outer toe
            fit.node[row, point] = first + node
            node, plain, before = previous[point, node], BEFORE_WITHOUT_BERM[point], BEFORE[point]
            point = plain if score[plain, node] >= score[before, node] else before
        if with_doubt:
            _add_backward(gain, bonus, score, open_end)
            _weigh(score, best, fit, row, first)


@compiled
def _open_ditch_bonus(z: Floats) -> float:
    """Return the bonus for a profile that ends in water: dead level, below a steep bank."""
    nodes = 1
    while nodes < len(z) and abs(z[-1 - nodes] - z[-1]) < LEVEL:
        nodes += 1
    if not OPEN_DITCH[0] <= nodes <= OPEN_DITCH[1]:
        return NEVER
    return float(z[max(len(z) - nodes - 3 * PER_METRE, 0)] - z[-1] - LOW_BANK)


@compiled
def _constrain(bonus: Floats, profiles: Profiles, row: int, first: int) -> None:
    """Change the bonuses by what is known beside the terrain. `first` is the node of column 0.

    The user's points weigh most, then the zone that the crest must reach, then the bounds of the
    dike. Neighbours only pull a little.
    """
    for point in range(POINTS):
        given, expected = profiles.given[row, point], profiles.expected[row, point]
        if given >= 0:
            bonus[point, given - first] += BINDING
        elif given == ABSENT:
            for i in range(bonus.shape[1]):
                bonus[point, i] = NEVER
        elif not np.isnan(expected):
            for i in range(bonus.shape[1]):
                apart = abs(first + i - expected) * STEP
                bonus[point, i] -= NEIGHBOUR_PULL * min(apart, NEIGHBOUR_REACH)
    for i in range(bonus.shape[1]):
        bonus[OUTER_CREST, i] -= BINDING / 10 * (first + i > profiles.crest_zone[row, 1])
        bonus[INNER_CREST, i] -= BINDING / 10 * (first + i < profiles.crest_zone[row, 0])
    for point in range(INNER_TOE + 1):
        for i in range(min(profiles.bounds[row, 0] - first, bonus.shape[1])):
            bonus[point, i] -= BINDING / 100
        for i in range(max(profiles.bounds[row, 1] + 1 - first, 0), bonus.shape[1]):
            bonus[point, i] -= BINDING / 100


@compiled
def _forward(gain: Floats, bonus: Floats, score: Floats, previous: Ints) -> None:
    """Fill in the best score of all points up to each one, with that one at each node.

    `previous` gets the node of the point before it. The gains between two nodes are a difference of
    running sums, so one pass with a running maximum finds the best.
    """
    for i in range(score.shape[1]):
        score[OUTER_TOE, i], previous[OUTER_TOE, i] = bonus[OUTER_TOE, i], 0
    for point in range(1, POINTS):
        plain, before = score[BEFORE_WITHOUT_BERM[point]], score[BEFORE[point]]
        least = LEAST_NODES[point]
        gains, bonuses, scores, follows = gain[point], bonus[point], score[point], previous[point]
        best, where, earned, earned_then = NEVER, 0, 0.0, 0.0
        for i in range(least):
            earned += STEP * gains[i]
            scores[i], follows[i] = NEVER, 0
        for i in range(score.shape[1] - least):
            then, at = np.uint64(i), np.uint64(i + least)  # spares the test for a negative index
            earned, earned_then = earned + STEP * gains[at], earned_then + STEP * gains[then]
            candidate = max(plain[then], before[then]) - earned_then
            if candidate > best:
                best, where = candidate, i
            scores[at], follows[at] = bonuses[at] + earned + best, where


@compiled
def _add_backward(gain: Floats, bonus: Floats, score: Floats, open_end: float) -> None:
    """Add to each score the best score of the points that follow, by the same pass in reverse."""
    count = score.shape[1]
    rest = np.empty((POINTS, count))
    for point in range(POINTS):
        ending = 0.0 if point in (INNER_TOE, FAR_BANK) else NEVER
        for i in range(count):
            rest[point, i] = ending
    rest[FAR_BOTTOM, count - 1] = open_end
    onward = np.empty(count)
    for point in range(FAR_BANK, OUTER_TOE, -1):
        least, gains = LEAST_NODES[point], gain[point]
        bonus_then, rest_then, gain_then = bonus[point, least:], rest[point, least:], gains[least:]
        best, earned, earned_then = NEVER, 0.0, 0.0
        for i in range(count - 1, count - least - 1, -1):
            earned += STEP * gains[i]
        for i in range(count - least - 1, -1, -1):
            at = np.uint64(i)
            best = max(best, bonus_then[at] + rest_then[at] - earned_then)
            onward[at] = best + earned
            earned_then += STEP * gain_then[at]
            earned += STEP * gains[at]
        for earlier in (rest[BEFORE_WITHOUT_BERM[point]], rest[BEFORE[point]]):
            for i in range(count - least):
                earlier[i] = max(earlier[i], onward[i])
    for point in range(POINTS):
        for i in range(count):
            score[point, i] += rest[point, i]


@compiled
def _weigh(score: Floats, best: float, fit: Fit, row: int, first: int) -> None:
    """Fill in each point's confidence, and the first and last node that make a fair reading.

    Confidence is the share of the likely places that lie within a metre of the chosen one.
    """
    for point in range(POINTS):
        if fit.node[row, point] >= 0:
            node = low = high = fit.node[row, point] - first
            near, anywhere = 1e-9, 1e-9
            for i in range(score.shape[1]):
                loss = best - score[point, i]
                if loss < 6 * DOUBT:
                    likelihood = np.exp(-loss / DOUBT)
                    anywhere += likelihood
                    near += likelihood * (abs(i - node) <= PER_METRE)
                    if loss < PLAUSIBLE:
                        low, high = min(low, i), max(high, i)
            fit.confidence[row, point] = near / anywhere
            fit.plausible[row, point, 0], fit.plausible[row, point, 1] = first + low, first + high
