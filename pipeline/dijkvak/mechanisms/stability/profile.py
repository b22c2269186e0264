"""The shape of the dike on one cross-section, as far as a slide on one side can reach."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, runs
from dijkvak.core.cross_sections import MAIN_POINTS, CrossSections, Point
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
STEEP = 0.001  # m; the width of a vertical step


class Doubt(NamedTuple):
    """What is not known, so that a pass can't stand."""

    what: str
    reason: str


UNKNOWN_DITCH = Doubt(
    "ditch_depth",
    Text(
        "it depends on the bottom of a ditch: give ditch_depth or ditch_bottom_level",
        "het hangt af van een slootbodem: geef ditch_depth of ditch_bottom_level",
    ),
)
UNKNOWN_VOID = Doubt(
    "terrain",
    Text(
        "it depends on a void in the terrain: add terrain or bathymetry",
        "het hangt af van een gat in het terrein: voeg terrein of bodemhoogte toe",
    ),
)


@dataclass(frozen=True, eq=False)
class Profile:
    """All x are offsets in m."""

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
    doubts: tuple[Doubt, ...] = ()

    @property
    def crest(self) -> float:
        return self.inner_crest if self.side == INWARD else self.outer_crest

    @property
    def toe(self) -> float:
        return self.inner_toe if self.side == INWARD else self.outer_toe

    @property
    def height(self) -> float:
        return self.level(self.crest) - self.level(self.toe)

    @property
    def floor(self) -> float:
        """The deepest level of a plane."""
        return min(self.level(self.toe) - SEARCH_DEPTH, self.surface.z.min() - 2)

    def level(self, x: float) -> float:
        return float(self.surface.at(x))

    @cached_property
    def base(self) -> Line:
        """The top of the subsoil: the dike's body is what lies above the line from toe to toe."""
        x, toes = self.surface.x, np.array([self.outer_toe, self.inner_toe])
        levels = self.surface.at(toes)
        levels[0] = max(levels[0], levels[1] - CHANNEL_BELOW)
        under = lower_of(between(self.surface, *toes), Line(toes, levels))
        before, after = x < toes[0], x > toes[1]
        z = self.surface.z
        return joined_up(Line(x[before], z[before]), under, Line(x[after], z[after]))

    @property
    def limits(self) -> Limits:
        """A slide must harm the dike: it enters above halfway and comes out beyond the crest."""
        first, last = self.surface.x[[0, -1]].tolist()
        if self.side == INWARD:
            return Limits((self.outer_toe, self.halfway), (self.inner_crest, last))
        return Limits((self.halfway, self.inner_toe), (first, self.outer_crest))

    def with_pit(self, x: float, width: float, depth: float) -> "Profile":
        """With the root pit of a fallen tree. The toes keep their place."""
        edges = x + np.array([-width / 2 - STEEP, -width / 2, width / 2, width / 2 + STEEP])
        points = np.union1d(self.surface.x, edges.clip(*self.surface.x[[0, -1]]))
        lowered = np.interp(points, edges, [0, depth, depth, 0])
        return replace(self, surface=Line(points, self.surface.at(points) - lowered))

    def with_berm(self, level: float, width: float) -> "Profile":
        """With a level berm let into the inner slope. All behind it, the ditch too, moves along."""
        root = reaches(self.surface, level, self.inner_crest, self.inner_toe)
        near = between(self.surface, self.surface.x[0], root)
        far = between(self.surface, root, self.surface.x[-1])
        return replace(
            self,
            surface=joined_up(near, Line(far.x + width, far.z)),
            inner_toe=self.inner_toe + width,
            berm=float(np.fmin(root, self.berm)),
            ditch=self.ditch + width,
        )


def profile_of(
    sections: CrossSections,
    row: int,
    side: int,
    polder_level: float = math.nan,
    ditch_depth: float = math.nan,
    ditch_bottom_level: float = math.nan,
    outer_bed_level: float = math.nan,
) -> Profile:
    """Of a cross-section with a dike. Water without a known bed keeps its surface for a bed."""
    points = sections.point_offset[row]
    outer_toe, outer_crest, inner_crest, inner_toe = points[MAIN_POINTS].tolist()
    start, end = outer_toe - BEHIND, max(inner_crest + SEARCH_WIDTH, inner_toe + BEYOND_TOE)
    if side == OUTWARD:
        start, end = min(outer_crest - SEARCH_WIDTH, outer_toe - BEYOND_TOE), inner_toe + BEHIND
    near = (sections.offset >= start) & (sections.offset <= end)
    x, z = sections.offset[near], sections.level[row, near]
    height = np.subtract(*sections.point_level[row, [Point.INNER_CREST, Point.INNER_TOE]])
    last = np.flatnonzero(np.isfinite(z))[-1]
    if x[last] > inner_toe + max(BEYOND_TOE, FAR_IN_HEIGHTS * height):
        x, z = x[: last + 1], z[: last + 1]

    void, shown = np.isnan(z), _filled(x, z, outer_toe, inner_toe)
    z, doubts = shown.copy(), []
    ditches = [ditch for ditch in sections.ditches[row] if ditch.offset[0] < x[-1]]
    for ditch in ditches:
        bed = (x >= ditch.offset[1] - STEEP) & (x <= ditch.offset[2] + STEEP)
        bottom = (
            ditch.level[1] - ditch_depth if math.isnan(ditch_bottom_level) else ditch_bottom_level
        )
        if ditch.shows_bed or not ditch.bounded:
            continue
        void &= ~bed
        z[bed] = np.fmin(z[bed], bottom)
        if math.isnan(bottom):
            doubts += [UNKNOWN_DITCH] * (side == INWARD)
        elif math.isnan(polder_level) and bed.any():
            polder_level = shown[x >= inner_toe - STEEP].min()
    for first, stop in runs(void):
        width, gap = (stop - first) * (x[1] - x[0]), slice(first, stop)
        if x[first] > outer_toe and x[stop - 1] < inner_toe:
            doubts += [UNKNOWN_VOID] * bool(width > VOID_ON_DIKE)
        elif x[first] > outer_toe:
            doubts += [UNKNOWN_VOID] * bool(width > STRAY_VOID and side == INWARD)
        elif width > STRAY_VOID:
            is_ditch = (
                first > 0 and width <= FORELAND_DITCH and x[stop - 1] < outer_toe - STRAY_VOID
            )
            bottom = z[first] - ditch_depth if is_ditch else outer_bed_level
            z[gap] = np.fmin(z[gap], bottom)
            doubts += [UNKNOWN_VOID] * (math.isnan(bottom) and side == OUTWARD)

    marks = points[(points > x[0]) & (points < x[-1])]
    every = np.union1d(x, marks)
    z = np.interp(every, x, z).round(3)
    kept = thinned(every, z, THINNED_TO, np.isin(every, marks))
    profile = Profile(
        Line(every[kept], z[kept]),
        max(outer_toe, float(x[0])),
        outer_crest,
        inner_crest,
        min(inner_toe, float(x[-1])),
        points[Point.INNER_BERM_ROOT],
        next((ditch.offset[0] for ditch in ditches if ditch.certain), math.nan),
        float(polder_level),
        side,
        doubts=tuple(dict.fromkeys(doubts)),
    )
    return replace(profile, halfway=_halfway(profile))


def _filled(x: Floats, z: Floats, outer_toe: float, inner_toe: float) -> Floats:
    """Straight over a void on the dike; elsewhere as water, which is no higher than its banks."""
    known = np.isfinite(z)
    filled = np.interp(x, x[known], z[known])
    for first, stop in runs(~known):
        if x[first] > inner_toe or x[stop - 1] < outer_toe:
            filled[first:stop] = np.nanmin(z[max(first - 1, 0) : stop + 1])
    return filled


def _halfway(profile: Profile) -> float:
    """Halfway down in level. Where a berm lies about that high, its far edge counts."""
    level = profile.level(profile.toe) + profile.height / 2
    found = reaches(profile.surface, level, profile.toe, profile.crest)
    return (profile.crest + profile.toe) / 2 if math.isnan(found) else found
