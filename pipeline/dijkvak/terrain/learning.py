"""Learns habits from the points that one user placed."""

from collections.abc import Sequence

import numpy as np

from dijkvak.core.cross_sections import MAIN_POINTS, Point
from dijkvak.terrain.habits import BARRED, Habit, Habits, places_near
from dijkvak.terrain.nodes import Profile, nodes_of
from dijkvak.terrain.points import Given, find_points
from dijkvak.terrain.shape import PER_METRE
from dijkvak.terrain.trees import boosted

FEWEST_EXAMPLES, MOST_EXAMPLES = 20, 300  # cross-sections
FEWEST_MOVES = 5  # of one point, by over a metre
CAUTION = 6.0  # a habit's margin, times the number of its examples


def examples_to_use(count: int) -> int:
    """Return how many of the corrected profiles to learn from.

    The number grows by half at a time, since new habits mean that every stretch is computed again.
    """
    used = 0
    while (more := max(used * 3 // 2, FEWEST_EXAMPLES)) <= count:
        used = more
    return used


def learned(profiles: Sequence[Profile], given: Given, has_centreline: bool) -> Habits:
    """Return a habit for each main point that the user moves now and then.

    The points that the user left alone on a corrected profile count as right.
    """
    if len(profiles) < FEWEST_EXAMPLES:
        return {}
    rows = np.unique(np.linspace(0, len(profiles) - 1, MOST_EXAMPLES).round().astype(int))
    profiles = [profiles[row] for row in rows]
    corrected = find_points(profiles, has_centreline, given.take(rows))
    nodes = nodes_of(profiles, Given.nothing(len(rows)).offset, has_centreline)
    found = nodes.node(find_points(profiles, has_centreline).offset)
    wanted = nodes.node(corrected.offset)
    rows = np.flatnonzero(corrected.has_dike & (found[:, Point.INNER_TOE] >= 0))
    if len(rows) < FEWEST_EXAMPLES:
        return {}
    habits = {}
    for point in MAIN_POINTS:
        moved = np.abs(wanted - found)[rows, point] > PER_METRE
        if np.count_nonzero(moved) >= FEWEST_MOVES:
            places = places_near(nodes, found, point).take(rows)
            chosen = np.abs(places.node - wanted[rows, point, None]) <= 1
            trees = boosted(places.traits, places.prior, chosen & (places.prior > BARRED))
            habits[point] = Habit(trees, CAUTION / len(rows))
    return habits
