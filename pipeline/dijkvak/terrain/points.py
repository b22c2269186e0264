"""Finds the characteristic points on profiles, and says whether they may be trusted.

`find_points` takes these steps, each of which has a module beside this one. The profiles are
resampled to `nodes`, and the `template` of a dike is fitted to them. Then the `berms` are fitted
more closely, the user's `habits` are followed, and a `review` says whether the points make a dike.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Objects
from dijkvak.core.cross_sections import CRESTS, DITCH_POINTS, MAIN_POINTS, TOES, Point
from dijkvak.terrain.berms import leave_terraces, refit_berms
from dijkvak.terrain.habits import Habits, places_near, preferred
from dijkvak.terrain.nodes import Nodes, Profile, nodes_of
from dijkvak.terrain.review import needs_a_look, reviewed
from dijkvak.terrain.shape import STEP
from dijkvak.terrain.template import ABSENT, FREE, Fit, fit_template

SHALLOWEST_DITCH = 0.25  # m
LEAST_APART = 2  # nodes from a moved point to the next
IN_VOID = 0.3  # the most confidence that a point can have where no ground was seen
NEIGHBOURS_WITHIN, FEWEST_NEIGHBOURS = 35.0, 4  # m; further apart, they do more harm than good


class Given(NamedTuple):
    """The user's word, per profile and Point."""

    offset: Floats  # (n, 12) m; NaN where there is none
    deleted: Bools  # (n, 12)

    @staticmethod
    def nothing(count: int) -> "Given":
        return Given(np.full((count, len(Point)), np.nan), np.zeros((count, len(Point)), bool))

    def take(self, rows: Ints | list[int]) -> "Given":
        return Given(self.offset[rows], self.deleted[rows])


@dataclass(frozen=True)
class Found:
    """The characteristic points of n profiles. `rival` and `hope` serve to try a verdict again."""

    offset: Floats  # (n, 12) m by Point, NaN where absent
    level: Floats  # (n, 12) m NAP
    confidence: Floats  # (n, 12)
    rival: Floats  # (n, 12) m; another fair place for a main point, for a toe towards the crest
    hope: Floats  # (n, 12) m; the same, but for a toe away from the crest
    has_dike: Bools  # (n,)
    review: Objects  # (n,)


def find_points(
    profiles: Sequence[Profile],
    has_centreline: bool,
    given: Given | None = None,
    habits: Habits | None = None,
    places: Floats | None = None,
    traced: Floats | None = None,
    at_canal: Bools | bool = False,
    with_doubt: bool = True,
) -> Found:
    """Return the points of some profiles. Offsets count from the centreline if there is one.

    Where the terrain leaves a choice, a point follows its `traced` (n, 12) offset. Without those it
    follows the neighbours that the (n, 2) `places` tell. A profile `at_canal` begins at water that
    may hide all of its outer slope. Without doubt only the places and `has_dike` are of use.
    """
    given = given or Given.nothing(len(profiles))
    nodes = nodes_of(profiles, given.offset, has_centreline)
    pins = nodes.node(given.offset)  # the user's node for each point, or FREE or ABSENT
    pins[given.deleted] = ABSENT
    pins[:, MAIN_POINTS] = np.maximum(pins[:, MAIN_POINTS], FREE)  # the others still need a dike
    expected = (
        _expected(nodes, places) if traced is None else (traced - nodes.first[:, None]) / STEP
    )
    guided = nodes.profiles._replace(given=pins, expected=expected)
    fit = fit_template(guided, with_doubt)
    refit_berms(nodes, fit, pins)
    for _ in range(2):  # there may be a second terrace
        if leave_terraces(nodes, fit, pins, has_centreline):
            refit_berms(nodes, fit, pins)
    if habits:
        _follow(habits, nodes, fit, pins)

    offset = _in_order(nodes.offset(fit.node), given.offset)
    offset[given.deleted | (fit.node[:, [Point.INNER_TOE]] < 0)] = np.nan
    level = nodes.level(offset)
    by_user = np.isfinite(given.offset)
    shallow = ~_is_ditch(level, fit.node[:, Point.DITCH_EDGE_LAND_SIDE] == nodes.last)
    shallow &= ~by_user[:, DITCH_POINTS].any(axis=1)
    offset[shallow, DITCH_POINTS] = level[shallow, DITCH_POINTS] = np.nan

    unseen = nodes.well_into_void(fit.node)
    unseen[:, DITCH_POINTS] = False  # a ditch with water is a void
    confidence = np.where(unseen, np.minimum(fit.confidence, IN_VOID), fit.confidence)
    confidence = np.where(by_user, 1.0, confidence)
    rival = np.where(by_user, offset, nodes.offset(_rivals(nodes, fit)))
    hope = np.where(by_user, offset, nodes.offset(_hopes(fit)))
    pressing = needs_a_look(offset, rival, confidence, unseen & ~by_user)
    has_dike, review = reviewed(nodes, offset, level, pressing, given, has_centreline, at_canal)
    confidence = np.where(by_user | has_dike[:, None], confidence, np.minimum(confidence, IN_VOID))
    confidence = np.where(np.isnan(offset), np.nan, confidence.round(2))
    return Found(offset, level, confidence, rival, hope, has_dike, review)


def _expected(nodes: Nodes, places: Floats | None) -> Floats:
    """Return the nodes at which the neighbours suggest each toe: as far from the crest as theirs.

    The neighbours are fitted on their own terrain alone.
    """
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
        crest = node[:, CRESTS].mean(axis=1, keepdims=True)
        theirs = np.where(near[..., None], (node[:, TOES] - crest)[around % count], np.nan)[rows]
        expected[np.ix_(rows, TOES)] = crest[rows] + np.nanmedian(theirs, axis=1)
    return expected


def _follow(habits: Habits, nodes: Nodes, fit: Fit, pins: Ints) -> None:
    """Move the free main points to where the user would put them, and fit the rest around them.

    The template's own place remains a fair reading.
    """
    fixed, confidence = pins.copy(), fit.confidence.copy()
    fixed[:, MAIN_POINTS] = fit.node[:, MAIN_POINTS]
    for point, habit in habits.items():
        places = places_near(nodes, fit.node, point)
        before = fixed[:, :point].max(axis=1, initial=-LEAST_APART)
        after = np.where(fixed >= 0, fixed, np.inf)[:, point + 1 :].min(axis=1)
        room = np.minimum(places.node - before[:, None], after[:, None] - places.node)
        allowed = (room >= LEAST_APART) | (places.node == fit.node[:, [point]])
        node, likelihood = preferred(places.only(allowed), habit)
        free = (pins[:, point] == FREE) & (fit.node[:, point] >= 0)
        fixed[free, point], confidence[free, point] = node[free], likelihood[free]
    again = fit_template(nodes.profiles._replace(given=fixed))
    refit_berms(nodes, again, pins)
    moved = (fixed != fit.node)[:, MAIN_POINTS].any(axis=1)
    fit.node[moved], fit.confidence[moved] = again.node[moved], again.confidence[moved]
    fit.node[:, MAIN_POINTS] = fixed[:, MAIN_POINTS]  # also where the template has no such crest
    fit.confidence[:, MAIN_POINTS] = confidence[:, MAIN_POINTS]


def _is_ditch(level: Floats, open_ended: Bools) -> Bools:
    """Return where a ditch is deep enough, with a far bank of half that unless the profile ends."""
    near, _, _, far = (level[:, DITCH_POINTS] - level[:, DITCH_POINTS].min(axis=1)[:, None]).T
    return np.where(open_ended, near, np.minimum(near, 2 * far)) >= SHALLOWEST_DITCH


def _in_order(found: Floats, given: Floats) -> Floats:
    """Return the user's offsets exactly, and no found point on the wrong side of one of those."""
    after = np.fmax.accumulate(given, axis=1)
    before = np.fmin.accumulate(given[:, ::-1], axis=1)[:, ::-1]
    between = np.where(np.isnan(found), np.nan, np.fmin(np.fmax(found, after), before))
    return np.where(np.isnan(given), between, given)


def _rivals(nodes: Nodes, fit: Fit) -> Ints:
    """Return the furthest fair node of each point, or its own if that is within a metre.

    A toe only moves towards the crest, which narrows the dike, and goes on to ground that was seen.
    """
    low, high = fit.plausible[..., 0], fit.plausible[..., 1]
    rival = np.where(fit.node - low > high - fit.node, low, high)
    for toe, node, towards_crest in ((Point.OUTER_TOE, high, 1), (Point.INNER_TOE, low, -1)):
        rival[:, toe] = node[:, toe]
        in_void = nodes.at(nodes.unseen, rival)[:, toe] & (rival[:, toe] >= 0)
        for row in np.flatnonzero(in_void).tolist():
            unseen = nodes.unseen[nodes.span(row)]
            rival[row, toe] += towards_crest * unseen[rival[row, toe] :: towards_crest].argmin()
    return np.where(np.abs(rival - fit.node) * STEP > 1, rival, fit.node)


def _hopes(fit: Fit) -> Ints:
    """Return the nodes with each toe as far from the crest as is fair, which widens the dike."""
    hope = fit.node.copy()
    for end, toe in enumerate(TOES):
        hope[:, toe] = fit.plausible[:, toe, end]
    return np.where(np.abs(hope - fit.node) * STEP > 1, hope, fit.node)
