"""Where one user puts the main points, as a preference among the places near the template's."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.cross_sections import Point
from dijkvak.terrain.nodes import Nodes
from dijkvak.terrain.shape import STEP

SHIFTS = np.arange(-60, 61, 2)  # nodes from the template's place: every 0.5 m, up to 15 m
RELUCTANCE = np.log1p(np.abs(SHIFTS) / 2)  # to leave that place
BARRED = 99.0
SLOPES_OVER = 2, 4, 12, 32  # nodes


class Habit(NamedTuple):
    """Each trait of a place falls in a class, and each class has a weight."""

    point: Point
    edges: Floats  # (traits, classes - 1)
    weights: Floats  # (traits * classes,)


Habits = tuple[Habit, ...]


class Places(NamedTuple):
    node: Ints  # (n, shifts)
    traits: Floats  # (n, shifts, traits)
    cost: Floats  # (n, shifts)

    def take(self, rows: Ints) -> "Places":
        return Places(*(values[rows] for values in self))


def places_near(nodes: Nodes, found: Ints, point: Point) -> Places:
    """The candidates for a point, given the template's (n, 12) nodes."""
    profiles, last = nodes.profiles, np.diff(nodes.profiles.starts)[:, None] - 1

    def level(node: Ints) -> Floats:
        return nodes.at(profiles.z, np.clip(node, 0, last))

    node = found[:, [point]] + SHIFTS
    z, summit, ditch = level(node), profiles.summit[:, None], found[:, [Point.DITCH_EDGE_DIKE_SIDE]]
    traits = [
        *(z, z - level(summit), z - level(found[:, [point]]), z - z.min(axis=1, keepdims=True)),
        *(node - found[:, [point]], node - summit, np.minimum(node, 40)),
        np.where(ditch >= 0, node - ditch, -99).clip(-99, 40),
    ]
    for apart in SLOPES_OVER:
        before, after = (
            np.arctan(rise / (apart * STEP))
            for rise in (z - level(node - apart), level(node + apart) - z)
        )
        traits += [before, after, after - before]
    barred = (node < profiles.bounds[:, :1]) | (node > profiles.bounds[:, 1:])
    node = np.clip(node, 0, last)
    barred = (barred | nodes.at(nodes.unseen, node)) & (SHIFTS != 0)
    return Places(node, np.stack(traits, axis=-1), RELUCTANCE + BARRED * barred)


def classes_of(places: Places, edges: Floats) -> Ints:
    """(n, shifts, traits) indices into a habit's weights."""
    classes = [np.searchsorted(e, places.traits[..., trait]) for trait, e in enumerate(edges)]
    return np.stack(classes, axis=-1) + np.arange(len(edges)) * (edges.shape[1] + 1)


def preferred(places: Places, habit: Habit) -> Ints:
    """(n,) the node with the most likelihood within a metre of it."""
    likely = np.exp(habit.weights[classes_of(places, habit.edges)].sum(axis=-1) - places.cost)
    near = likely.copy()
    for apart, share in ((1, 0.9), (2, 0.5)):
        near[:, apart:] += share * likely[:, :-apart]
        near[:, :-apart] += share * likely[:, apart:]
    return places.node[np.arange(len(near)), (near * (places.cost < BARRED)).argmax(axis=1)]
