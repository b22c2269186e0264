"""Where one user puts the main points, as a preference among the places near the template's."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.core.cross_sections import TOES, Point
from dijkvak.terrain.nodes import Nodes
from dijkvak.terrain.shape import PER_METRE, STEP
from dijkvak.terrain.trees import Trees, likelihood, scores

TOE_SHIFT, CREST_SHIFT = 20 * PER_METRE, 10 * PER_METRE  # the most nodes from the template's place
RELUCTANCE = 0.3  # to leave that place, per logarithm of the distance
BARRED = -99.0
SLOPES_OVER = 2, 4, 8, 16, 32, 64  # nodes
PEAKS_OVER, PEAK_WIDTHS = (4, 8), (9, 25)  # nodes; a bend is compared with the sharpest near it
NEARNESS = 0.5, 0.9, 0.96, 0.99, 1.0, 0.99, 0.96, 0.9, 0.5  # of the nodes within a metre


class Habit(NamedTuple):
    trees: Trees
    margin: float  # by which another place must be more likely than the template's


Habits = Mapping[Point, Habit]


class Places(NamedTuple):
    """The candidates for one point on n profiles."""

    node: Ints  # (n, k)
    traits: Floats  # (n, k, traits)
    prior: Floats  # (n, k) the score before anything is learned

    def take(self, rows: Ints) -> "Places":
        return Places(*(values[rows] for values in self))

    def only(self, allowed: Bools) -> "Places":
        return self._replace(prior=np.where(allowed, self.prior, BARRED))


def places_near(nodes: Nodes, found: Ints, point: Point) -> Places:
    """Return the candidates for one point, around the template's (n, 12) nodes."""
    most = TOE_SHIFT if point in TOES else CREST_SHIFT
    shift, bounds = np.arange(-most, most + 1), nodes.profiles.bounds
    node = found[:, [point]] + shift
    prior = -RELUCTANCE * np.log1p(np.abs(shift) / 2)
    traits = np.stack(_traits(nodes, found, point, node), axis=-1, dtype=np.float32)
    on_dike = (node >= bounds[:, :1]) & (node <= bounds[:, 1:]) & ~nodes.well_into_void(node)
    return Places(node, traits, prior).only(on_dike | (shift == 0))


def preferred(places: Places, habit: Habit) -> tuple[Ints, Floats]:
    """Return per profile the node with the most likelihood within a metre, and that likelihood."""
    likely = likelihood(places.prior + scores(habit.trees, places.traits))
    padded = np.pad(likely, ((0, 0), (PER_METRE, PER_METRE)))
    near = sum(share * padded[:, i : i + likely.shape[1]] for i, share in enumerate(NEARNESS))
    near = np.where(places.prior > BARRED, near, 0.0)
    rows, own = np.arange(len(near)), near.shape[1] // 2
    best = np.where(near.max(axis=1) > near[:, own] + habit.margin, near.argmax(axis=1), own)
    return places.node[rows, best], near[rows, best]


def _traits(nodes: Nodes, found: Ints, point: Point, node: Ints) -> list[Floats]:
    """Return what a person may go by: levels, distances, and slopes and bends at several scales."""
    from scipy.ndimage import maximum_filter1d

    def level(node: Ints) -> Floats:
        return nodes.at(nodes.profiles.z, node)

    z, summit, own = level(node), nodes.profiles.summit[:, None], found[:, [point]]
    outer = point in (Point.OUTER_TOE, Point.INNER_CREST)
    crest = found[:, [Point.OUTER_CREST if outer else Point.INNER_CREST]]
    ditch, drop = found[:, [Point.DITCH_EDGE_DIKE_SIDE]], level(summit) - z
    traits = [z, drop, z - level(own), z - z.min(axis=1, keepdims=True)]
    traits += [drop / (np.abs(drop).max(axis=1, keepdims=True) + 0.01)]
    traits += [(z - level(crest)) / (np.abs(node - crest) + 1)]
    traits += [node - own, node - summit, node - crest]
    traits += [np.minimum(node, 40), np.minimum(nodes.last[:, None] - node, 120)]
    traits += [np.where(ditch >= 0, node - ditch, -99).clip(-99, 40)]
    traits += [level(node - 1) + level(node + 1) - 2 * z]
    for extreme in (np.minimum, np.maximum):
        traits += [z - extreme.accumulate(z, axis=1)]
        traits += [z - extreme.accumulate(z[:, ::-1], axis=1)[:, ::-1]]
    for apart in SLOPES_OVER:
        before = np.arctan((z - level(node - apart)) / (apart * STEP))
        after = np.arctan((level(node + apart) - z) / (apart * STEP))
        bend = after - before
        traits += [before, after, bend, bend / (np.abs(before) + np.abs(after) + 0.05)]
        if apart in PEAKS_OVER:
            sharp = bend if point in TOES else -bend
            traits += [maximum_filter1d(sharp, width, axis=1) - sharp for width in PEAK_WIDTHS]
    return traits
