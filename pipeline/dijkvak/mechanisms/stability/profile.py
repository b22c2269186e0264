"""The shape of the dike on one cross-section, as far as a slide on one side can reach."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, runs
from dijkvak.core.cross_sections import MAIN_POINTS, CrossSections, Ditch, Point
from dijkvak.core.polyline import thinned
from dijkvak.core.text import Text
from dijkvak.physics.slope.lines import between, joined_up, lower_of, reaches
from dijkvak.physics.slope.model import LEFT, RIGHT, Limits, Line

INWARD, OUTWARD = RIGHT, LEFT
THINNED_TO = 0.05  # m, the accuracy of AHN
SEARCH_WIDTH = 100.0  # m beyond the crest,
BEYOND_TOE = 30.0  # and at least this far beyond the toe
BEHIND = 10.0  # m of ground beyond the far toe, where no plane enters
SEARCH_DEPTH = 15.0  # m below the toe
STRAY_VOID = 1.0  # m; a void up to this wide is a missing pixel,
VOID_ON_DIKE = 3.0  # and on the dike itself up to this wide
FORELAND_DITCH = 8.0  # m; wider water in front of the dike is not as shallow as a ditch
FAR_IN_HEIGHTS = 6.0  # terrain that ends this many dike heights behind the toe is enough
CHANNEL_BELOW = 1.5  # m under the inner toe; a lower outer toe is cut into the subsoil
UPLIFT_SPACING = 0.5  # m
STEEP = 0.001  # m; the width of a vertical step


class Doubt(NamedTuple):
    """A doubt is something that is not known, and without which a pass can't stand."""

    what: str  # the name of the input that would settle it
    reason: str


UNKNOWN_VOID = Doubt(
    "terrain",
    Text(
        "it depends on a void in the terrain: add terrain or bathymetry",
        "hoogtegegevens ontbreken op het talud: vul het hoogtemodel of de bodemhoogte aan",
    ),
)


class Verticals(NamedTuple):
    """Some offsets in m, with the levels of the ground there in m NAP."""

    x: Floats
    tops: Floats  # a row for the surface, for the ground under any fill, and for the subsoil


@dataclass(frozen=True, eq=False)
class SlopeProfile:
    """The ground of one cross-section, seen from the slope that is checked.

    All places are offsets in m, which rise towards the land. An absent berm or ditch is NaN.
    """

    surface: Line
    outer_toe: float
    outer_crest: float
    inner_crest: float
    inner_toe: float
    berm: float = math.nan  # the root of the inner berm
    ditch: float = math.nan  # the top of the near bank
    polder_level: float = math.nan
    side: int = INWARD  # the slope that is checked
    halfway: float = math.nan  # down that slope; no plane enters beyond it
    entry_width: float = math.nan  # m from the outer crest line; inward it goes before `halfway`
    doubts: tuple[Doubt, ...] = ()
    old_ground: Line | None = None  # under the fill of a design, and no further
    thinned_off: Line | None = None  # m by which the terrain lies above the thinned surface

    @property
    def crest(self) -> float:
        """The offset of the crest line of the slope that is checked."""
        return self.inner_crest if self.side == INWARD else self.outer_crest

    @property
    def toe(self) -> float:
        """The offset of the toe of the slope that is checked."""
        return self.inner_toe if self.side == INWARD else self.outer_toe

    @cached_property
    def height(self) -> float:
        """The height of the slope that is checked, in m."""
        return self.level(self.crest) - self.level(self.toe)

    @cached_property
    def floor(self) -> float:
        """The deepest level that a plane may reach, in m NAP."""
        return min(self.level(self.toe) - SEARCH_DEPTH, self.surface.z.min() - 2)

    def level(self, x: float) -> float:
        """Return the level of the ground at an offset, in m NAP."""
        return float(self.surface.at(x))

    @cached_property
    def under_fill(self) -> Line:
        """The surface without the fill of a design."""
        if self.old_ground is None:
            return self.surface
        (x, z), (first, last) = self.surface, self.old_ground.x[[0, -1]]
        under = lower_of(between(self.surface, first, last), self.old_ground)
        return joined_up(Line(x[x < first], z[x < first]), under, Line(x[x > last], z[x > last]))

    @cached_property
    def base(self) -> Line:
        """The top of the subsoil. The dike's body is what lies above the line from toe to toe."""
        (x, z), toes = self.under_fill, np.array([self.outer_toe, self.inner_toe])
        levels = self.surface.at(toes)
        levels[0] = max(levels[0], levels[1] - CHANNEL_BELOW)
        under = lower_of(between(self.under_fill, *toes), Line(toes, levels))
        before, after = x < toes[0], x > toes[1]
        return joined_up(Line(x[before], z[before]), under, Line(x[after], z[after]))

    @cached_property
    def hinterland(self) -> "Verticals":
        """The places behind the inner crest line at which uplift is checked."""
        start, x = self.inner_crest, self.surface.x
        even = np.arange(math.ceil(start / UPLIFT_SPACING), x[-1] / UPLIFT_SPACING) * UPLIFT_SPACING
        x = np.union1d(even, [start, self.inner_toe, *x[x > start]])
        lines = (self.surface, *[self.under_fill] * bool(self.old_ground), self.base)
        return Verticals(x, np.array([line.at(x) for line in lines]))

    @cached_property
    def limits(self) -> Limits:
        """The zones in which a plane may enter and come out.

        A slide must harm the dike, so it enters above halfway and comes out beyond the crest line.
        """
        first, last = self.surface.x[[0, -1]].tolist()
        if self.side == INWARD:
            stated = min(self.outer_crest + self.entry_width, self.inner_toe)
            near = self.halfway if math.isnan(self.entry_width) else stated
            return Limits((self.outer_toe, near), (self.inner_crest, last))
        return Limits((self.halfway, self.inner_toe), (first, self.outer_crest))

    def with_pit(self, x: float, width: float, depth: float) -> "SlopeProfile":
        """Return the profile with the root pit of a fallen tree at x. The toes keep their place."""
        edges = x + np.array([-width / 2 - STEEP, -width / 2, width / 2, width / 2 + STEEP])
        points = np.union1d(self.surface.x, edges.clip(*self.surface.x[[0, -1]]))
        lowered = np.interp(points, edges, [0, depth, depth, 0])
        return replace(self, surface=Line(points, self.surface.at(points) - lowered))


class Waterways(NamedTuple):
    """What is known of the water that hides the ground. What is not known is NaN."""

    polder_level: float  # m NAP
    ditch_depth: float  # m under the surface that the terrain shows
    ditch_bottom_level: float  # m NAP; it goes before the depth
    outer_bed_level: float  # m NAP
    wet_ditches: Sequence[Ditch]  # those in which the terrain shows water and no bed


def profile_of(
    cross_sections: CrossSections, row: int, side: int, waterways: Waterways
) -> SlopeProfile:
    """Return the profile of one side of a cross-section that has a dike.

    Open water without a known bed keeps its surface for a bed, and is a doubt if a slide can reach
    it.
    """
    points = cross_sections.point_offset[row]
    outer_toe, outer_crest, inner_crest, inner_toe = points[MAIN_POINTS].tolist()
    x, measured = _within_reach(cross_sections, row, side)
    shown = Line(x, _filled(x, measured, outer_toe, inner_toe))
    ditches = [ditch for ditch in cross_sections.ditches[row] if ditch.offset[0] < x[-1]]
    wet = [ditch for ditch in waterways.wet_ditches if ditch.offset[0] < x[-1]]

    ground, in_ditch = _with_ditch_beds(shown, wet, waterways)
    voids = runs(np.isnan(measured) & ~in_ditch)
    ground, unknown_bed = _with_outer_beds(ground, voids, outer_toe, waterways)
    doubts = []
    if (side == OUTWARD and unknown_bed) or _has_wide_void(x, voids, outer_toe, inner_toe, side):
        doubts.append(UNKNOWN_VOID)

    polder_level = waterways.polder_level
    if math.isnan(polder_level) and in_ditch.any():
        polder_level = shown.z[x >= inner_toe - STEEP].min()  # the water that the terrain shows
    surface = _thinned(ground, points)
    profile = SlopeProfile(
        surface=surface,
        outer_toe=max(outer_toe, float(x[0])),
        outer_crest=outer_crest,
        inner_crest=inner_crest,
        inner_toe=min(inner_toe, float(x[-1])),
        berm=points[Point.INNER_BERM_ROOT],
        ditch=next((ditch.offset[0] for ditch in ditches if ditch.certain), math.nan),
        polder_level=float(polder_level),
        side=side,
        doubts=tuple(doubts),
        old_ground=_old_ground(cross_sections, row, x, waterways),
        thinned_off=Line(x, ground.z - surface.at(x)),
    )
    return replace(profile, halfway=_halfway(profile))


def _old_ground(
    cross_sections: CrossSections, row: int, reach: Floats, waterways: Waterways
) -> Line | None:
    """Return the ground under the fill of a design, with the beds of the ditches that it covers."""
    if not (design := cross_sections.design[row]):
        return None
    x = cross_sections.offset
    here = (x >= max(design.start, reach[0])) & (x <= min(design.end, reach[-1]))
    wet = [ditch for ditch in design.covered if ditch.is_void and not ditch.shows_bed]
    ground, _ = _with_ditch_beds(Line(x[here], design.old_level[here]), wet, waterways)
    return _thinned(ground, np.empty(0))


def _within_reach(cross_sections: CrossSections, row: int, side: int) -> Line:
    """Return the terrain that a slide on one side can reach, with NaN in its voids."""
    outer_toe, outer_crest, inner_crest, inner_toe = cross_sections.point_offset[row, MAIN_POINTS]
    if side == INWARD:
        start, end = outer_toe - BEHIND, max(inner_crest + SEARCH_WIDTH, inner_toe + BEYOND_TOE)
    else:
        start, end = min(outer_crest - SEARCH_WIDTH, outer_toe - BEYOND_TOE), inner_toe + BEHIND
    near = (cross_sections.offset >= start) & (cross_sections.offset <= end)
    x, z = cross_sections.offset[near], cross_sections.level[row, near]
    height = np.subtract(*cross_sections.point_level[row, [Point.INNER_CREST, Point.INNER_TOE]])
    last = np.flatnonzero(np.isfinite(z))[-1]
    is_far_enough = x[last] > inner_toe + max(BEYOND_TOE, FAR_IN_HEIGHTS * height)
    return Line(x[: last + 1], z[: last + 1]) if is_far_enough else Line(x, z)


def _with_ditch_beds(
    ground: Line, ditches: Sequence[Ditch], waterways: Waterways
) -> tuple[Line, Bools]:
    """Return the ground with these ditches dug to their beds, and which points lie in one."""
    x, z, in_ditch = ground.x, ground.z.copy(), np.zeros(len(ground.x), bool)
    for ditch in ditches:
        bed = (x >= ditch.offset[1] - STEEP) & (x <= ditch.offset[2] + STEEP)
        stated = waterways.ditch_bottom_level
        bottom = ditch.level[1] - waterways.ditch_depth if math.isnan(stated) else stated
        z[bed] = np.fmin(z[bed], bottom)
        in_ditch |= bed
    return Line(x, z), in_ditch


def _with_outer_beds(
    ground: Line, voids: Sequence[tuple[int, int]], outer_toe: float, waterways: Waterways
) -> tuple[Line, bool]:
    """Return the ground with a bed in each void before the dike, and whether any has none.

    A void is a range of points. A narrow one in the foreland is as deep as a ditch.
    """
    x, z, unknown = ground.x, ground.z.copy(), False
    for first, stop in voids:
        width = (stop - first) * (x[1] - x[0])
        if x[first] > outer_toe or width <= STRAY_VOID:
            continue
        is_ditch = first > 0 and width <= FORELAND_DITCH and x[stop - 1] < outer_toe - STRAY_VOID
        bottom = z[first] - waterways.ditch_depth if is_ditch else waterways.outer_bed_level
        z[first:stop] = np.fmin(z[first:stop], bottom)
        unknown |= math.isnan(bottom)
    return Line(x, z), unknown


def _has_wide_void(
    x: Floats, voids: Sequence[tuple[int, int]], outer_toe: float, inner_toe: float, side: int
) -> bool:
    """Return whether a void on the dike, or behind it for an inward slide, is too wide to fill."""
    behind = STRAY_VOID if side == INWARD else math.inf
    return any(
        (stop - first) * (x[1] - x[0]) > (VOID_ON_DIKE if x[stop - 1] < inner_toe else behind)
        for first, stop in voids
        if x[first] > outer_toe
    )


def _thinned(ground: Line, characteristic_points: Floats) -> Line:
    """Return the ground with as few points as its accuracy allows, and the characteristic ones."""
    inside = (characteristic_points > ground.x[0]) & (characteristic_points < ground.x[-1])
    marks = characteristic_points[inside]
    x = np.union1d(ground.x, marks)
    z = ground.at(x).round(3)
    kept = thinned(x, z, THINNED_TO, np.isin(x, marks))
    return Line(x[kept], z[kept])


def _filled(x: Floats, z: Floats, outer_toe: float, inner_toe: float) -> Floats:
    """Return the levels with their voids filled.

    A void on the dike is bridged. Any other is taken for water, at the level of its lower bank.
    """
    known = np.isfinite(z)
    filled = np.interp(x, x[known], z[known])
    for first, stop in runs(~known):
        if x[first] > inner_toe or x[stop - 1] < outer_toe:
            filled[first:stop] = np.nanmin(z[max(first - 1, 0) : stop + 1])
    return filled


def _halfway(profile: SlopeProfile) -> float:
    """Return the offset halfway down the slope. Of a berm about that high, the far edge counts."""
    level = profile.level(profile.toe) + profile.height / 2
    found = reaches(profile.surface, level, profile.toe, profile.crest)
    return (profile.crest + profile.toe) / 2 if math.isnan(found) else found
