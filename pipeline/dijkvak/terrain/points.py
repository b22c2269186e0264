"""Characteristic points on profiles, and whether they may be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Objects
from dijkvak.core.corrections import GROUPS
from dijkvak.core.cross_sections import DITCH_POINTS, MAIN_POINTS, Point
from dijkvak.terrain.berms import fit_berms
from dijkvak.terrain.habits import Habits, places_near, preferred
from dijkvak.terrain.nodes import Nodes, Profile, nodes_of
from dijkvak.terrain.review import LEAST_HINTERLAND, needs_a_look, reviewed
from dijkvak.terrain.shape import STEP
from dijkvak.terrain.template import ABSENT, FREE, Fit, fit_template

TOES = [Point.OUTER_TOE, Point.INNER_TOE]
SHALLOWEST_DITCH = 0.25  # m
LOWEST_BERM = 0.15  # of the dike's height above its inner toe
NARROWEST_FORELAND, WIDEST_OUTER_BERM, WIDEST_INNER_BERM = 5.0, 20.0, 50.0  # m
IN_VOID = 0.3  # the most confidence that a point can have where no ground was seen
NEIGHBOURS_WITHIN, FEWEST_NEIGHBOURS = 35.0, 4  # m; further apart, they do more harm than good


class Given(NamedTuple):
    """The user's word, per profile and Point."""

    offset: Floats  # (n, 12) m; NaN where there is none
    deleted: Bools  # (n, 12)

    @staticmethod
    def nothing(count: int) -> "Given":
        return Given(np.full((count, len(Point)), np.nan), np.zeros((count, len(Point)), bool))


@dataclass(frozen=True)
class Found:
    offset: Floats  # (n, 12) m by Point, NaN where absent
    level: Floats  # (n, 12) m NAP
    confidence: Floats  # (n, 12)
    rival: Floats  # (n, 12) m; another fair place for a main point, for a toe towards the crest
    has_dike: Bools  # (n,)
    review: Objects  # (n,)


def find_points(
    profiles: Sequence[Profile],
    has_centreline: bool,
    given: Given | None = None,
    habits: Habits = (),
    places: Floats | None = None,
) -> Found:
    """Offsets count from the centreline if there is one. `places` (n, 2) tell the neighbours."""
    given = given or Given.nothing(len(profiles))
    nodes = nodes_of(profiles, given.offset, has_centreline)
    pins = nodes.node(given.offset)
    pins[given.deleted] = ABSENT
    pins[:, MAIN_POINTS] = np.maximum(pins[:, MAIN_POINTS], FREE)  # the others still need a dike
    guided = nodes.profiles._replace(given=pins, expected=_expected(nodes, places))
    fit = fit_template(guided)
    _refit_berms(nodes, fit, pins)
    for _ in range(2):  # there may be a second terrace
        if _leave_foreland(nodes, fit, pins) | _leave_hinterland(nodes, fit, pins, has_centreline):
            _refit_berms(nodes, fit, pins)
    if habits:
        _follow(habits, nodes, fit, pins)

    offset = _in_order(nodes.offset(fit.node), given.offset)
    offset[given.deleted | (fit.node[:, [Point.INNER_TOE]] < 0)] = np.nan
    level = nodes.level(offset)
    by_user = np.isfinite(given.offset)
    depth = level[:, Point.DITCH_EDGE_DIKE_SIDE] - level[:, DITCH_POINTS].min(axis=1)
    far_bank = level[:, Point.DITCH_EDGE_LAND_SIDE] - level[:, DITCH_POINTS].min(axis=1)
    ends = fit.node[:, Point.DITCH_EDGE_LAND_SIDE] == np.diff(nodes.profiles.starts) - 1
    depth = np.where(ends, depth, np.minimum(depth, 2 * far_bank))  # a mere step is no ditch
    shallow = ~(depth >= SHALLOWEST_DITCH) & ~by_user[:, DITCH_POINTS].any(axis=1)
    offset[shallow, DITCH_POINTS] = level[shallow, DITCH_POINTS] = np.nan

    unseen = nodes.at(nodes.unseen, fit.node)
    unseen[:, DITCH_POINTS] = False  # a ditch with water is a void
    confidence = np.where(unseen, np.minimum(fit.confidence, IN_VOID), fit.confidence)
    confidence = np.where(by_user, 1.0, confidence)
    rival = np.where(by_user, offset, nodes.offset(_rivals(nodes, fit)))
    pressing = needs_a_look(offset, rival, confidence, unseen & ~by_user)
    has_dike, review = reviewed(nodes, offset, level, pressing, given, has_centreline)
    confidence = np.where(by_user | has_dike[:, None], confidence, np.minimum(confidence, IN_VOID))
    confidence = np.where(np.isnan(offset), np.nan, confidence.round(2))
    return Found(offset, level, confidence, rival, has_dike, review)


def _expected(nodes: Nodes, places: Floats | None) -> Floats:
    """Each toe as far from its crest as the neighbours have theirs, by their own terrain alone."""
    expected = nodes.profiles.expected.copy()
    if places is None:
        return expected
    count = len(places)
    around: Ints = np.arange(count)[:, None] + np.array([-3, -2, -1, 1, 2, 3])
    near = np.linalg.norm(places[around % count] - places[:, None], axis=2) <= NEIGHBOURS_WITHIN
    near &= (around >= 0) & (around < count)
    if (near.sum(axis=1) >= FEWEST_NEIGHBOURS).any():
        node = fit_template(nodes.profiles, with_doubt=False).node
        near &= node[around % count, Point.INNER_TOE] >= 0
        rows = near.sum(axis=1) >= FEWEST_NEIGHBOURS
        crest = node[:, [Point.OUTER_CREST, Point.INNER_CREST]].mean(axis=1, keepdims=True)
        theirs = np.where(near[..., None], (node[:, TOES] - crest)[around % count], np.nan)[rows]
        expected[np.ix_(rows, TOES)] = crest[rows] + np.nanmedian(theirs, axis=1)
    return expected


def _follow(habits: Habits, nodes: Nodes, fit: Fit, pins: Ints) -> None:
    """Move the free main points to where the user would put them, and fit the rest around them."""
    node = np.where(pins >= 0, pins, fit.node)
    for habit in habits:
        moved = preferred(places_near(nodes, fit.node, habit.point), habit)
        node[:, habit.point] = np.where(pins[:, habit.point] >= 0, node[:, habit.point], moved)
    fixed = pins.copy()
    fixed[:, MAIN_POINTS] = node[:, MAIN_POINTS]
    in_order = ((fixed < 0) | (fixed >= np.maximum.accumulate(fixed, axis=1))).all(axis=1)
    in_order &= (np.diff(fixed[:, MAIN_POINTS]) * STEP >= 1).all(axis=1)
    rows = in_order & (fit.node[:, Point.INNER_TOE] >= 0) & (node != fit.node).any(axis=1)
    again = fit_template(nodes.profiles._replace(given=fixed))
    _refit_berms(nodes, again, pins)
    # The template's doubt stays, and its own place remains a fair reading.
    again.confidence[:, MAIN_POINTS] = fit.confidence[:, MAIN_POINTS]
    fit.node[rows], fit.confidence[rows] = again.node[rows], again.confidence[rows]


def _refit_berms(nodes: Nodes, fit: Fit, pins: Ints) -> None:
    outer = Point.OUTER_CREST, Point.OUTER_BERM_ROOT, Point.OUTER_BERM_EDGE, Point.OUTER_TOE
    inner = Point.INNER_CREST, Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE, Point.INNER_TOE
    for (crest, root, edge, toe), towards, group in zip(
        (outer, inner), (-1, 1), GROUPS, strict=False
    ):
        rows = np.flatnonzero((pins[:, group] == FREE).all(axis=1) & (fit.node[:, toe] >= 0))
        start, top = nodes.profiles.starts[rows], fit.node[rows, crest]
        *found, confidence = fit_berms(nodes.profiles.z, start + top, start + fit.node[rows, toe])
        for point, apart in zip((root, edge), found, strict=True):
            fit.node[rows, point] = np.where(apart >= 0, top + towards * apart, -1)
            fit.confidence[rows, point] = confidence


def _leave_foreland(nodes: Nodes, fit: Fit, pins: Ints) -> bool:
    """A wide or low outer berm is foreland, and what lies below it a channel's bank.

    The toe then moves up to it. Counting that bank to the dike would lengthen the seepage path.
    """
    edge, root = Point.OUTER_BERM_EDGE, Point.OUTER_BERM_ROOT
    level = nodes.at(nodes.profiles.z, fit.node)
    above = level - level[:, [Point.INNER_TOE]]
    width = (fit.node[:, root] - fit.node[:, edge]) * STEP
    low = above[:, root] < LOWEST_BERM * above[:, Point.OUTER_CREST]
    foreland = width >= np.where(low, NARROWEST_FORELAND, WIDEST_OUTER_BERM)
    return _toe_at_root(
        fit, foreland & (pins[:, : root + 1] == FREE).all(axis=1), Point.OUTER_TOE, root
    )


def _leave_hinterland(nodes: Nodes, fit: Fit, pins: Ints, has_centreline: bool) -> bool:
    """A terrace that is wider than any berm is the land behind the dike.

    So is one below which the terrain ends at once: that is the bank of water.
    """
    root, toe = Point.INNER_BERM_ROOT, Point.INNER_TOE
    wide = (fit.node[:, Point.INNER_BERM_EDGE] - fit.node[:, root]) * STEP >= WIDEST_INNER_BERM
    behind = (np.diff(nodes.profiles.starts) - 1 - fit.node[:, toe]) * STEP
    wide |= has_centreline & (fit.node[:, root] >= 0) & (behind < LEAST_HINTERLAND)
    return _toe_at_root(fit, wide & (pins[:, root : toe + 1] == FREE).all(axis=1), toe, root)


def _toe_at_root(fit: Fit, where: Bools, toe: Point, root: Point) -> bool:
    fit.node[where, toe] = fit.node[where, root]
    fit.plausible[where, toe] = fit.node[where, root, None]
    fit.confidence[where, toe] = fit.confidence[where, root]
    return bool(where.any())


def _in_order(found: Floats, given: Floats) -> Floats:
    """The user's offsets exactly, and no found point on the wrong side of one of those."""
    after = np.fmax.accumulate(given, axis=1)
    before = np.fmin.accumulate(given[:, ::-1], axis=1)[:, ::-1]
    between = np.where(np.isnan(found), np.nan, np.fmin(np.fmax(found, after), before))
    return np.where(np.isnan(given), between, given)


def _rivals(nodes: Nodes, fit: Fit) -> Ints:
    low, high = fit.plausible[..., 0], fit.plausible[..., 1]
    rival = np.where(fit.node - low > high - fit.node, low, high)
    for toe, node, towards_crest in ((Point.OUTER_TOE, high, 1), (Point.INNER_TOE, low, -1)):
        rival[:, toe] = node[:, toe]
        for row in np.flatnonzero(nodes.at(nodes.unseen, rival)[:, toe] & (rival[:, toe] >= 0)):
            unseen = nodes.unseen[nodes.profiles.starts[row] : nodes.profiles.starts[row + 1]]
            rival[row, toe] += towards_crest * unseen[rival[row, toe] :: towards_crest].argmin()
    return np.where(np.abs(rival - fit.node) * STEP > 1, rival, fit.node)
