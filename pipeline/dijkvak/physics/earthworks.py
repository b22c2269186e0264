"""Builds a berm or a higher crest on cross-sections, with the characteristic points to match.

All fill goes on the land side. A crest is raised by carrying the outer slope further up, and keeps
its width. A berm is level, and lies against the inner slope.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats, Objects
from dijkvak.core.cross_sections import DITCH_POINTS, CrossSections, Ditch, Point
from dijkvak.core.design import Design, Measure, place_behind
from dijkvak.core.polyline import bridged
from dijkvak.core.text import Text, joined

# A new slope is as gentle as the dike's own, but between these cotangents. Grass that is steeper
# than 1:3 can't be mown, and is the limit in most rules for covers.
STEEPEST, GENTLEST = 3.0, 6.0
SAME_BERM = 0.3  # m; a berm that lies this little above the present one widens it
LEAST_HINTERLAND = 10.0  # m of cross-section behind a new toe
THINNEST = 0.001  # m of fill
FAR = 1000.0  # m

CHANGED = (
    "level",
    "shows_bed",
    "point_offset",
    "point_level",
    "confidence",
    "rival_offset",
    "hope_offset",
    "by_user",
    "by_design",
    "has_dike",
    "review",
    "ditches",
    "design",
)
NO_ROOM = Text(
    "the measure does not fit in the cross-section: raise inside under [profiles]",
    "de maatregel past niet in het dwarsprofiel: vergroot inside onder [profiles]",
)
ABOVE_THE_CREST = Text(
    "added_berm_level does not lie under the crest: give it in m NAP",
    "de bermhoogte (added_berm_level) ligt niet onder de kruin: geef die in m NAP",
)


def built(
    cross_sections: CrossSections, measures: Sequence[Measure | None] | Objects
) -> CrossSections:
    """Return the cross-sections as they would be with a measure, or None, on each.

    One on which its measure can't be built shows no dike, and says why. Nothing is built where the
    terrain shows no dike.
    """
    rows = [row for row, measure in enumerate(measures) if measure and cross_sections.has_dike[row]]
    if not rows:
        return cross_sections
    found = replace(cross_sections, **{x: getattr(cross_sections, x).copy() for x in CHANGED})
    slopes = np.column_stack([cross_sections.outer_cotangent, cross_sections.inner_cotangent])
    slopes, crest = np.nan_to_num(slopes).clip(STEEPEST, GENTLEST), cross_sections.crest_level
    for row in rows:
        measure, works = measures[row], _Works(cross_sections, row, *slopes[row])
        assert measure
        if measure.crest_height:
            works.raise_crest(crest[row] + measure.crest_height)
        if measure.berm_width and not measure.berm_level < works.levels[Point.INNER_CREST]:
            problem: str = ABOVE_THE_CREST
        else:
            if measure.berm_width:
                works.add_berm(measure.berm_width, measure.berm_level)
            problem = "" if works.finish(found, measure.fills_ditch) else NO_ROOM
        if problem:
            found.has_dike[row], found.review[row] = False, joined([problem, found.review[row]])
    return found


class _Works:
    """One cross-section while it is built on."""

    def __init__(
        self, cross_sections: CrossSections, row: int, outer_slope: float, inner_slope: float
    ) -> None:
        self.before, self.row = cross_sections, row
        self.outer_slope, self.inner_slope = outer_slope, inner_slope
        self.x, self.ditches = cross_sections.offset, cross_sections.ditches[row]
        self.points = cross_sections.point_offset[row].copy()
        self.levels = cross_sections.point_level[row].copy()
        self.old = bridged(self.x, cross_sections.level[row]).astype(float)
        self.land = self.old.copy()  # with the ditches closed, since fill can't end in one
        for ditch in self.ditches:
            inside = self._within(ditch)
            is_void = inside & np.isnan(cross_sections.level[row])
            self.old[is_void] = self.land[is_void] = ditch.level[1]
            if _can_be_moved(ditch):
                banks = np.interp(self.x[inside], ditch.offset[[0, 3]], ditch.level[[0, 3]])
                self.land[inside] = np.maximum(self.land[inside], banks)
        self.fill = np.full(len(self.x), -np.inf)  # the level of its top

    def raise_crest(self, top: float) -> None:
        """Raise the crest to a level in m NAP."""
        start, level = self.points[Point.OUTER_CREST], self.levels[Point.OUTER_CREST]
        outer = start + self.outer_slope * (top - level)
        inner = outer + self.points[Point.INNER_CREST] - start
        foot = self._heap([start, outer, inner], [level, top, top])
        self._place({Point.OUTER_CREST: outer, Point.INNER_CREST: inner}, top)
        if foot >= self.points[Point.INNER_BERM_EDGE]:
            self._place({Point.INNER_BERM_ROOT: math.nan, Point.INNER_BERM_EDGE: math.nan})
        for point in (Point.INNER_BERM_ROOT, Point.INNER_TOE):
            if foot > self.points[point]:
                self._place({point: foot})

    def add_berm(self, width: float, level: float) -> None:
        """Add a berm, of a width in m beyond the slope and at a level in m NAP."""
        crest, old_root, old_edge, toe = self.points[Point.INNER_CREST : Point.INNER_TOE + 1]
        root = min(self._meets(np.maximum(self.land, self.fill) - level, crest), toe)
        above = level - self.levels[Point.INNER_BERM_EDGE]
        widened = old_edge - self.inner_slope * above if above <= SAME_BERM else root
        edge = max(root, widened) + width
        foot = self._heap([root, edge], [level, level])
        if not (self.fill - self.land)[self.x > root].max(initial=0) > THINNEST:
            return
        if not old_root <= root:
            self._place({Point.INNER_BERM_ROOT: root}, level)
        if not old_edge > foot and foot > edge:
            self._place({Point.INNER_BERM_EDGE: edge}, level)
        if foot > toe:
            self._place({Point.INNER_TOE: foot})
        if np.isnan(self.points[Point.INNER_BERM_EDGE]):  # it only levels the ground
            self._place({Point.INNER_BERM_ROOT: math.nan})

    def finish(self, found: CrossSections, fills_ditch: bool) -> bool:
        """Move the covered ditches and write all in `found`, or return False if there's no room."""
        x, row, toe = self.x, self.row, self.points[Point.INNER_TOE]
        old_toe = self.before.point_offset[row, Point.INNER_TOE]
        covered = [ditch for ditch in self.ditches if old_toe < toe > ditch.offset[0]]
        closed = list(filter(_can_be_moved, covered))
        moved = [] if fills_ditch else [self._moved(ditch, old_toe, toe) for ditch in closed]
        taken_to = max([toe, *(ditch.offset[3] for ditch in moved)])
        if toe > old_toe and max(toe + LEAST_HINTERLAND, taken_to) > x[-1]:
            return False

        top = self.fill
        for ditch in closed:
            top = np.where(self._within(ditch), np.maximum(top, self.land), top)
        if not (is_fill := top > self.old + THINNEST).any():
            return True
        level, shows_bed = found.level[row], found.shows_bed[row]
        level[is_fill], shows_bed[is_fill] = top[is_fill], False
        for ditch in moved:
            here = np.flatnonzero(self._within(ditch))
            there = here - round(ditch.moved / (x[1] - x[0]))
            level[here] = np.minimum(level[here], self.before.level[row, there])
            shows_bed[here] = self.before.shows_bed[row, there]
        self._write_ditches(found, covered, moved)
        self._write_points(found)

        earlier = self.before.design[row]
        old = np.minimum(self.old, earlier.old_level) if earlier else self.old
        thickness = np.where(is_fill, top - self.old, 0)
        filled = np.flatnonzero(is_fill | (old < self.old))
        start, end = x[max(filled[0] - 1, 0)], x[min(filled[-1] + 1, len(x) - 1)]
        found.design[row] = Design(
            old_level=old,
            start=start,
            end=end,
            taken_to=max([end, *(ditch.offset[3] for ditch in moved)]),
            area=thickness.sum() * (x[1] - x[0]),
            centre=np.average(x, weights=thickness),
            old_toe=old_toe,
            new_toe=toe,
            covered=tuple(covered),
            fills_ditch=fills_ditch,
        )
        return True

    def _heap(self, x: list[float], z: list[float]) -> float:
        """Add fill up to a line that goes on as an inner slope, and return where that ends."""
        line = np.interp(self.x, [*x, x[-1] + self.inner_slope * FAR], [*z, z[-1] - FAR])
        foot = self._meets(line - self.land, x[-1])
        here = (self.x >= x[0]) & (self.x <= foot)
        self.fill[here] = np.maximum(self.fill[here], line[here])
        return foot

    def _meets(self, gap: Floats, start: float) -> float:
        """Return the first offset from `start` at which a gap has closed, or else the last."""
        closed = np.flatnonzero((self.x >= start) & (gap <= 0))
        if not len(closed):
            return max(self.x[-1], start)
        pair = [closed[0], closed[0] - 1]
        return max(np.interp(0, gap[pair], self.x[pair]), start) if gap[pair[1]] > 0 else start

    def _place(self, offsets: dict[Point, float], level: float | None = None) -> None:
        """Put points at new offsets, and at a level or else on the land."""
        for point, offset in offsets.items():
            self.points[point] = offset
            self.levels[point] = np.interp(offset, self.x, self.land) if level is None else level

    def _within(self, ditch: Ditch) -> Floats:
        return (self.x >= ditch.offset[0]) & (self.x <= ditch.offset[3])

    def _moved(self, ditch: Ditch, old_toe: float, toe: float) -> Ditch:
        """Return a ditch behind the new toe. It moves by whole samples, and keeps its levels."""
        step = self.x[1] - self.x[0]
        way = place_behind(ditch.offset[0], old_toe, toe) - ditch.offset[0]
        offset = ditch.offset + (way := math.ceil(way / step - THINNEST) * step)
        level = np.minimum(ditch.level, np.interp(offset, self.x, self.land))
        return replace(ditch, offset=offset, level=level, moved=ditch.moved + way)

    def _write_ditches(
        self, found: CrossSections, covered: list[Ditch], moved: list[Ditch]
    ) -> None:
        """Store the ditches of the design. Of a pond or a void, the part beyond the toe stays."""
        toe, first = self.points[Point.INNER_TOE], self.points[Point.DITCH_EDGE_DIKE_SIDE]
        left = [
            replace(ditch, offset=np.maximum(ditch.offset, toe))
            for ditch in covered
            if not _can_be_moved(ditch) and ditch.offset[2] > toe
        ]
        ditches = [*self.ditches[len(covered) :], *left, *moved]
        found.ditches[self.row] = tuple(sorted(ditches, key=lambda ditch: ditch.offset[0]))
        if covered and first < toe:
            self.points[DITCH_POINTS] = moved[0].offset if moved else np.nan
            self.levels[DITCH_POINTS] = moved[0].level if moved else np.nan

    def _write_points(self, found: CrossSections) -> None:
        """Store the characteristic points. One that the design places is not in doubt."""
        row, before = self.row, self.before.point_offset[self.row]
        is_new = (self.points != before) & ~(np.isnan(self.points) & np.isnan(before))
        found.point_offset[row], found.point_level[row] = self.points, self.levels
        found.rival_offset[row, is_new] = found.hope_offset[row, is_new] = self.points[is_new]
        found.confidence[row, is_new], found.by_user[row, is_new] = 1.0, False
        found.by_design[row] |= is_new
        if is_new[Point.INNER_BERM_ROOT : Point.INNER_TOE].any():
            found.confidence[row, Point.INNER_BERM_ROOT : Point.INNER_TOE] = 1.0


def _can_be_moved(ditch: Ditch) -> bool:
    """Return whether it is surely a ditch. A pond, or a void that may be a house, is filled."""
    return ditch.certain and ditch.bounded
