"""Fits a dike's shape to one terrain profile, by dynamic programming.

Each characteristic point follows an earlier one. The ground between them earns a gain per metre
for looking like that part of a dike, and the point earns a bonus for lying in the right bend.
The constants were chosen on profiles that three water boards had labelled.
"""

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.compiled import compiled

STEP = 0.25  # m between the nodes of the profile
STEEPEST = 0.6  # a wall earns no more per metre than a steep slope
SHARPEST = 0.2  # rad; nor does a sharp kink
SLOPE = 0.15  # an outer slope is steeper than this
BANK = 0.2  # and the bank of a ditch than this

# By Point: the two points that it may follow, and the least number of nodes since.
FOLLOWS = np.array(
    [
        [-1, -1],
        [0, 0],
        [1, 1],
        [0, 2],
        [3, 3],
        [4, 4],
        [5, 5],
        [4, 6],
        [7, 7],
        [8, 8],
        [9, 9],
        [10, 10],
    ]
)
LEAST_NODES = np.array([0, 4, 8, 0, 4, 4, 8, 4, 0, 1, 0, 1])
BEND_BONUS = np.array([0.5, -0.5, 0.5, -2.5, -2.5, 0.5, -0.5, 1.0, -2.0, 2.0, 2.0, -2.0])
COST = np.array([0.0, 0.5, 0.0, 0.0, 0.0, 0.1, 0.0, 0.0, 0.5, 0.0, 0.0, 0.0])
OUTER_CREST, INNER_CREST, INNER_TOE, LAST = 3, 4, 7, 11


@compiled
def fit_template(z: Floats, first: int, last: int) -> Ints:
    """The node of each Point, or -1. The crest reaches in between nodes `first` and `last`."""
    count = len(z)
    summit = first + np.argmax(z[first : last + 1])
    height = z[summit] - np.median(z[summit : summit + int(50 / STEP)])
    toe_slope = min(max(0.03 * height, 0.05), 0.12)
    bend = np.clip((_bend(z, int(1 / STEP)) + _bend(z, int(3 / STEP))) / 2, -SHARPEST, SHARPEST)
    slope = np.clip(np.diff(z) / STEP, -STEEPEST, STEEPEST)
    drop = np.abs(z[summit] - z[:-1])

    score = np.full((12, count), -np.inf)
    previous = np.zeros((12, count), np.int32)
    score[0] = BEND_BONUS[0] * bend
    for point in range(1, 12):
        one, other = FOLLOWS[point]
        least = LEAST_NODES[point]
        earned = np.zeros(count)
        for i in range(1, count):
            earned[i] = earned[i - 1] + STEP * _gain(point, slope[i - 1], drop[i - 1], toe_slope)
        best, where = -np.inf, 0
        for i in range(least, count):
            candidate = max(score[one, i - least], score[other, i - least]) - earned[i - least]
            if candidate > best:
                best, where = candidate, i - least
            score[point, i] = BEND_BONUS[point] * bend[i] - COST[point] + earned[i] + best
            previous[point, i] = where
        if point == OUTER_CREST:
            score[point, last + 1 :] = -np.inf
        if point == INNER_CREST:
            score[point, :first] = -np.inf

    nodes = np.full(12, -1)
    point = LAST if score[LAST].max() > score[INNER_TOE].max() else INNER_TOE
    node = np.argmax(score[point])
    while point >= 0 and np.isfinite(score[point, node]):
        nodes[point] = node
        node = previous[point, node]
        one, other = FOLLOWS[point]
        point = one if score[one, node] >= score[other, node] else other
    return nodes


@compiled
def _gain(point: int, slope: float, drop: float, toe_slope: float) -> float:
    """Per metre of ground that leads up to this point; slopes rise towards the land."""
    if point in (1, 3):
        return slope - SLOPE
    if point == 4:
        return 0.12 - 0.6 * drop
    if point in (5, 7):
        return -slope - toe_slope
    if point == 8:
        return -0.02
    if point == 9:
        return -slope - BANK
    if point == 11:
        return slope - BANK
    return -0.04 - 0.3 * abs(slope)


@compiled
def _bend(z: Floats, nodes: int) -> Floats:
    """The change of direction at each node, in rad: positive at a toe, negative at a crest."""
    count = len(z)
    ahead = np.empty(count + nodes)
    for i in range(count + nodes):
        ahead[i] = np.arctan((z[min(i, count - 1)] - z[max(i - nodes, 0)]) / (nodes * STEP))
    return ahead[nodes:] - ahead[:count]
