"""Learns habits from the points that one user placed."""

from collections.abc import Sequence

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.cross_sections import MAIN_POINTS, Point
from dijkvak.terrain.habits import (
    BARRED,
    SHIFTS,
    Habit,
    Habits,
    Places,
    classes_of,
    places_near,
    preferred,
)
from dijkvak.terrain.nodes import Profile, nodes_of
from dijkvak.terrain.points import Given, find_points
from dijkvak.terrain.shape import PER_METRE

FEWEST_EXAMPLES, MOST_EXAMPLES = 20, 300  # cross-sections
CLASSES = 10  # per trait, equally filled by the places within 6 m
SHRINKAGE = 6.0  # the cost of a squared weight, so that few examples teach little
FOLDS = 4
LEAST_GAIN = 2  # held-out points that a habit must put right, less those that it spoils


def examples_to_use(count: int) -> int:
    """It grows in steps of a half, since new habits mean that every stretch is computed again."""
    used = 0
    while (more := max(used * 3 // 2, FEWEST_EXAMPLES)) <= count:
        used = more
    return used


def learned(profiles: Sequence[Profile], given: Given, has_centreline: bool) -> Habits:
    """A habit for each main point for which it beats the template on examples it has not seen.

    The points that the user left alone on a corrected profile count as right.
    """
    if len(profiles) < FEWEST_EXAMPLES:
        return ()
    rows = np.unique(np.linspace(0, len(profiles) - 1, MOST_EXAMPLES).round().astype(int))
    profiles = [profiles[row] for row in rows]
    wanted = find_points(profiles, has_centreline, Given(given.offset[rows], given.deleted[rows]))
    nodes = nodes_of(profiles, Given.nothing(len(rows)).offset, has_centreline)
    found, target = (
        nodes.node(find_points(profiles, has_centreline).offset),
        nodes.node(wanted.offset),
    )
    rows = np.flatnonzero(wanted.has_dike & (found[:, Point.INNER_TOE] >= 0))
    if len(rows) < FEWEST_EXAMPLES:
        return ()
    return tuple(
        _fitted(point, places, target[rows, point])
        for point in MAIN_POINTS
        for places in [places_near(nodes, found, point).take(rows)]
        if _held_out_gain(point, places, target[rows, point], found[rows, point]) >= LEAST_GAIN
    )


def _held_out_gain(point: Point, places: Places, target: Ints, found: Ints) -> int:
    """Whole runs of examples are held out, since neighbours resemble each other."""
    rows, chosen = np.arange(len(target)), found.copy()
    for held in np.array_split(rows, FOLDS):
        rest = np.setdiff1d(rows, held)
        chosen[held] = preferred(places.take(held), _fitted(point, places.take(rest), target[rest]))
    after, before = (np.count_nonzero(abs(n - target) <= PER_METRE) for n in (chosen, found))
    return int(after - before)


def _fitted(point: Point, places: Places, target: Ints) -> Habit:
    """The weights that make the places within 0.5 m of the user's most likely (a softmax)."""
    from scipy.optimize import minimize
    from scipy.sparse import csr_array

    near = places.traits[:, np.abs(SHIFTS) <= 6 * PER_METRE]
    edges = np.quantile(near, np.arange(1, CLASSES) / CLASSES, axis=(0, 1)).T
    right = np.abs(places.node - target[:, None]) <= PER_METRE // 2
    rows = np.flatnonzero((right & (places.cost < BARRED)).any(axis=1))
    places, right = places.take(rows), right[rows]
    classes, traits = classes_of(places, edges).ravel(), len(edges)
    member = csr_array(
        (np.ones(len(classes)), classes, np.arange(0, len(classes) + 1, traits)),
        shape=(right.size, traits * CLASSES),
    )

    def loss(weights: Floats) -> tuple[float, Floats]:
        likely = np.exp((member @ weights).reshape(right.shape) - places.cost)
        likely /= likely.sum(axis=1, keepdims=True)
        share = (likely * right).sum(axis=1, keepdims=True)
        slope = member.T @ (likely * (1 - right / share)).ravel() + 2 * SHRINKAGE * weights
        return SHRINKAGE * weights @ weights - np.log(share).sum(), slope

    start = np.zeros(traits * CLASSES)
    best = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 25})
    return Habit(point, np.ascontiguousarray(edges), best.x.round(4))
