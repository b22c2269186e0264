"""Berms, fitted afresh between crest and toe, and the terraces that are no part of the dike."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.core.cross_sections import Point
from dijkvak.terrain.nodes import Nodes
from dijkvak.terrain.review import LEAST_HINTERLAND
from dijkvak.terrain.shape import PER_METRE, STEP, falls
from dijkvak.terrain.template import FREE, Fit

FLATTER = 0.8  # a berm has less than this share of the slope's steepness
LEAST_GAIN = 0.45  # m of height that it must hold back, compared with that
NARROWEST = 2 * PER_METRE
LEAST_SLOPE = 0.4  # m of height above and below it
STEEPEST = 0.5  # a steeper piece does not make the slope count as steeper
BEND_BONUS = 0.3
TOO_STEEP = 3.0  # the cost of slope beyond that of the steepest berm

TERRACE_SLOPE = 1 / 15  # a terrace is flatter
LOWEST_BERM = 0.15  # of the dike's height above its inner toe
NARROWEST_TERRACE, WIDEST_OUTER_BERM, WIDEST_INNER_BERM = 5.0, 20.0, 50.0  # m
CANAL_DEPTH, CANAL_WIDTH = 1.5, 50  # m below the toe, for most of that many m behind it


class Face(NamedTuple):
    crest: Point
    root: Point
    edge: Point
    toe: Point
    downhill: int  # 1 towards the land
    steepest_berm: float


OUTER = Face(
    Point.OUTER_CREST, Point.OUTER_BERM_ROOT, Point.OUTER_BERM_EDGE, Point.OUTER_TOE, -1, 0.125
)
INNER = Face(
    Point.INNER_CREST, Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE, Point.INNER_TOE, 1, 0.25
)


def refit_berms(nodes: Nodes, fit: Fit, pins: Ints) -> None:
    """Fit again, in `fit`, the berms that the user neither placed nor deleted."""
    for face in (OUTER, INNER):
        berm = [face.root, face.edge]
        rows = np.flatnonzero((pins[:, berm] == FREE).all(axis=1) & (fit.node[:, face.toe] >= 0))
        start, crest, toe = nodes.profiles.starts[rows], *fit.node[rows].T[[face.crest, face.toe]]
        *found, confidence = _berms(
            nodes.profiles.z, start + crest, start + toe, face.steepest_berm
        )
        for point, apart in zip(berm, found, strict=True):
            fit.node[rows, point] = np.where(apart >= 0, crest + face.downhill * apart, -1)
            fit.confidence[rows, point] = confidence


def leave_terraces(nodes: Nodes, fit: Fit, pins: Ints, has_centreline: bool) -> bool:
    """Move each toe up to a berm that is the land beside the dike, and return whether any moved.

    Counting a terrace and the bank below it to the dike would lengthen the seepage path.
    """
    outer, inner = (_terrace(nodes, fit, face) for face in (OUTER, INNER))
    foreland = _is_foreland(nodes, fit, *outer)
    hinterland = _is_hinterland(nodes, fit, inner[1], has_centreline)
    moved = False
    for face, (start, _), where in ((OUTER, outer, foreland), (INNER, inner, hinterland)):
        where &= (start >= 0) & (pins[:, [face.root, face.edge, face.toe]] == FREE).all(axis=1)
        fit.node[where, face.toe] = start[where]
        fit.plausible[where, face.toe] = start[where, None]
        fit.confidence[where, face.toe] = fit.confidence[where, face.root]
        moved |= bool(where.any())
    return moved


def _terrace(nodes: Nodes, fit: Fit, face: Face) -> tuple[Ints, Floats]:
    """Return the node at which the flat part of each berm begins (or -1), and its width in m."""
    root, edge = fit.node[:, face.root], fit.node[:, face.edge]
    start, count = _flattest(nodes.profiles.z, nodes.profiles.starts, root, edge)
    # The root is the better place for a toe, if it is near.
    return np.where(np.abs(start - root) * STEP <= NARROWEST_TERRACE, root, start), count * STEP


def _is_foreland(nodes: Nodes, fit: Fit, start: Ints, width: Floats) -> Bools:
    """Return where an outer terrace is wide, or about as low as the land."""
    places = np.column_stack([start, fit.node[:, [OUTER.crest, INNER.toe]]])
    terrace, crest, land = nodes.at(nodes.profiles.z, places).T
    low = terrace - land < LOWEST_BERM * (crest - land)
    return width >= np.where(low, NARROWEST_TERRACE, WIDEST_OUTER_BERM)


def _is_hinterland(nodes: Nodes, fit: Fit, width: Floats, has_centreline: bool) -> Bools:
    """Return where an inner terrace is wider than any berm, or ends in the bank of water."""
    toe = fit.node[:, INNER.toe]
    z = nodes.at(nodes.profiles.z, toe[:, None] + PER_METRE * np.arange(CANAL_WIDTH))
    canal = (z < z[:, :1] - CANAL_DEPTH).mean(axis=1) > 0.5
    ends = has_centreline & ((nodes.last - toe) * STEP < LEAST_HINTERLAND)
    return (width >= np.where(canal, NARROWEST_TERRACE, WIDEST_INNER_BERM)) | ends


@compiled
def _flattest(z: Floats, starts: Ints, roots: Ints, edges: Ints) -> tuple[Ints, Ints]:
    """Return the first node and the length of the piece that falls most short of TERRACE_SLOPE."""
    first, length = np.full(len(roots), -1), np.zeros(len(roots), np.int64)
    for row, root in enumerate(roots):
        best, start, downhill = 0.0, root, 1 if edges[row] > root else -1
        for node in range(root, edges[row] + downhill * (root >= 0), downhill):
            fall = z[starts[row] + start] - z[starts[row] + node]
            short = TERRACE_SLOPE * STEP * abs(node - start) - fall
            if short <= 0:
                start = node
            elif short > best:
                best, first[row], length[row] = short, start, abs(node - start)
    return first, length


@compiled
def _berms(z: Floats, crests: Ints, toes: Ints, steepest: float) -> tuple[Ints, Ints, Floats]:
    """Return each berm's root and edge in nodes from the crest (or -1), and its confidence.

    A berm is the piece that holds back most height, compared with the slope as a whole. `crests`
    and `toes` index z.
    """
    count = len(crests)
    roots, edges, confidence = np.full(count, -1), np.full(count, -1), np.zeros(count)
    for row in range(count):
        nodes, towards = abs(toes[row] - crests[row]) + 1, np.sign(toes[row] - crests[row])
        slope = np.empty(nodes)
        for i in range(nodes):
            slope[i] = z[crests[row] + towards * i]
        fall = falls(slope, 1)
        height = weighted = 1e-9
        for value in fall:
            height += max(value, 0.0)
            weighted += max(value, 0.0) * min(value, STEEPEST)
        limit, earned = FLATTER * weighted / height, np.zeros(nodes)
        best, best_root, root = LEAST_GAIN, -np.inf, -1
        for i in range(1, nodes):
            too_steep = TOO_STEEP * max(fall[i + 1] - steepest, 0.0)
            earned[i] = earned[i - 1] + STEP * (limit - abs(fall[i + 1]) - too_steep)
            start = i - NARROWEST
            if start >= 0 and slope[0] - slope[start] >= LEAST_SLOPE:
                score = BEND_BONUS * (fall[start] - fall[start + PER_METRE]) - earned[start]
                if score > best_root:
                    best_root, root = score, start
            score = best_root + earned[i] - BEND_BONUS * (fall[i] - fall[i + PER_METRE])
            if score > best and slope[i] - slope[-1] >= LEAST_SLOPE:
                best, roots[row], edges[row] = score, root, i
        confidence[row] = 1 - 0.7 * LEAST_GAIN / best
    return roots, edges, confidence
