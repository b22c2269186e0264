"""The slope faces of a cross-section that carry a liner."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, runs
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.polyline import thinned
from dijkvak.core.rows import given_or
from dijkvak.core.text import Text, joined
from dijkvak.physics.falling_slope import shortest_run

LOCAL_RISE = 1.0  # m; an uneven face is as steep as its steepest stretch of this height
LEAST_RISE, FLATTEST = 0.1, 1.0  # m and degrees; anything less is flat
ROUGHNESS = 0.25  # m; a smaller bump or hollow does not begin another face
LONGEST_VOID = 3.0  # m; a longer one may hide a slope
SIDES = {  # from the toe up
    "outer": [Point.OUTER_TOE, Point.OUTER_BERM_EDGE, Point.OUTER_BERM_ROOT, Point.OUTER_CREST],
    "inner": [Point.INNER_TOE, Point.INNER_BERM_EDGE, Point.INNER_BERM_ROOT, Point.INNER_CREST],
}
SLOPES = {"outer": Text("outer slope", "buitentalud"), "inner": Text("inner slope", "binnentalud")}
PARTS = (
    Text("below the berm", "onder de berm"),
    Text("on the berm", "op de berm"),
    Text("above the berm", "boven de berm"),
)


class Extent(NamedTuple):
    """What the attributes say of the shape of a liner at one cross-section; None if not given."""

    side: str | None
    start_offset: float | None  # m
    end_offset: float | None  # m
    slope_angle: float | None  # degrees, of the seal
    berm_on_seal: bool | None
    berm_height: float | None  # m
    berm_width: float | None  # m
    berm_contact_height: float | None  # m
    berm_friction_angle: float | None  # degrees


class Corner(NamedTuple):
    offset: float  # m
    level: float  # m NAP


class Berm(NamedTuple):
    """The sizes in m of a berm that lies against the cover."""

    height: float
    width: float
    contact_height: float


NO_BERM = Berm(0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Face:
    """One straight part of a slope."""

    name: Text
    side: str
    ends: tuple[Corner, ...]  # its two ends, by rising offset
    has_void: bool
    mean_angle: float  # degrees, of the ground
    angle: float  # degrees; the one that is tested
    length: float  # m along the slope
    berm: Berm


class _Part(NamedTuple):
    """A piece of a slope between two corners, which is a face unless it is flat."""

    name: Text
    foot: Corner
    lowest_seen: Corner  # it lies above the foot where the seal runs on under a berm
    top: Corner
    berm: Berm


def faces_of(cross_sections: CrossSections, row: int, extent: Extent) -> Iterator[Face]:
    """Yield the faces of one cross-section that carry a liner and are not flat.

    An uneven face is tested at the angle of its steepest metre of height, with its whole length.
    """
    x, z = cross_sections.offset, cross_sections.level[row]
    for side, corners in _slopes(cross_sections, row, extent):
        if side != extent.side and extent.side in SIDES:
            continue
        for part in _parts(SLOPES[side], corners, extent):
            rise, run = (
                abs(part.top.level - part.foot.level),
                abs(part.top.offset - part.foot.offset),
            )
            mean = math.degrees(math.atan2(rise, run))
            if rise < LEAST_RISE or (mean < FLATTEST and rise < LOCAL_RISE):
                continue
            steepest = _steepest_angle(x, z, part)
            yield Face(
                name=part.name,
                side=side,
                ends=tuple(sorted((part.foot, part.top))),
                has_void=has_void(x, z, part.lowest_seen.offset, part.top.offset),
                mean_angle=mean,
                angle=extent.slope_angle or (steepest if steepest > mean else mean),
                length=rise / math.sin(math.radians(extent.slope_angle or mean)),
                berm=part.berm,
            )


def has_void(x: Floats, z: Floats, start: float, end: float) -> bool:
    """Return whether the terrain between two offsets has a gap that may hide a slope."""
    within = slice(*np.searchsorted(x, sorted((start, end))))
    return any((b - a) * (x[1] - x[0]) > LONGEST_VOID for a, b in runs(np.isnan(z[within])))


def _slopes(
    cross_sections: CrossSections, row: int, extent: Extent
) -> Iterator[tuple[str, list[Corner]]]:
    """Yield the side of each slope, with its corners from the foot up.

    These are the two slopes of the dike, or each rise and fall between the user's offsets.
    """
    offsets, levels = cross_sections.point_offset[row], cross_sections.point_level[row]
    if extent.start_offset is None or extent.end_offset is None:
        for side, points in SIDES.items():
            corners = map(Corner, offsets[points].tolist(), levels[points].tolist())
            yield side, [corner for corner in corners if math.isfinite(sum(corner))]
        return
    x, z = cross_sections.offset, cross_sections.level[row]
    start, end = sorted((extent.start_offset, extent.end_offset))
    places = np.concatenate([[start], x[(x > start) & (x < end) & np.isfinite(z)], [end]])
    ground = np.interp(places, x, z)
    crest = offsets[[Point.OUTER_CREST, Point.INNER_CREST]].mean()
    for foot, top in _rises_and_falls(places, ground):
        side = "outer" if places[foot] < crest else "inner"
        yield side, [Corner(places[foot], ground[foot]), Corner(places[top], ground[top])]


def _rises_and_falls(x: Floats, z: Floats) -> Iterator[tuple[int, int]]:
    """Yield the index of the foot and the top of each, without the level ground at either end."""
    corners = np.flatnonzero(thinned(x, z, ROUGHNESS, np.zeros(len(x), bool)))
    turns = np.flatnonzero(np.diff(np.diff(z[corners]) > 0)) + 1
    for first, last in pairwise(corners[[0, *turns, -1]]):
        upward = np.arange(first, last + 1)[:: 1 if z[last] > z[first] else -1]
        upward = upward[: (z[upward] >= z[upward].max() - LEAST_RISE / 2).argmax() + 1]
        yield upward[z[upward] <= z[upward].min() + LEAST_RISE / 2][-1], upward[-1]


def _parts(name: Text, corners: list[Corner], extent: Extent) -> Iterator[_Part]:
    """Yield the parts of one slope from the foot up. A berm supports only the lowest."""
    has_berm = len(corners) == len(PARTS) + 1
    if has_berm and extent.berm_on_seal and corners[3].level > corners[2].level:
        yield _under_berm(name, corners, extent)
        return
    for index, (foot, top) in enumerate(pairwise(corners)):
        label = joined([name, PARTS[index]], ", ") if has_berm else name
        yield _Part(label, foot, foot, top, NO_BERM if index else _berm(None, extent))


def _under_berm(name: Text, corners: list[Corner], extent: Extent) -> _Part:
    """Return the slope above a berm, carried on under that berm down to the level of the toe."""
    toe, edge, root, crest = corners
    covered = root.level - toe.level
    foot = root.offset + (root.offset - crest.offset) * covered / (crest.level - root.level)
    seen = Berm((edge.level + root.level) / 2 - toe.level, abs(edge.offset - root.offset), covered)
    return _Part(name, Corner(foot, toe.level), root, crest, _berm(seen, extent))


def _berm(seen: Berm | None, extent: Extent) -> Berm:
    """Return the berm that supports a face. The user's sizes come before those in the terrain."""
    height = given_or(extent.berm_height, (seen or NO_BERM).height)
    width = given_or(extent.berm_width, (seen or NO_BERM).width)
    contact_height = given_or(extent.berm_contact_height, seen.contact_height if seen else height)
    return Berm(height, width, contact_height) if min(height, width) > 0 else NO_BERM


def _steepest_angle(x: Floats, z: Floats, part: _Part) -> float:
    """Return the angle in degrees of the steepest metre of height that shows; NaN without one."""
    within = slice(*np.searchsorted(x, sorted((part.lowest_seen.offset, part.top.offset))))
    x, z = x[within], z[within]
    known = np.isfinite(z)
    falling = z[known] if part.top.offset < part.foot.offset else -z[known]
    return math.degrees(math.atan2(LOCAL_RISE, shortest_run(x[known], falling, LOCAL_RISE)))
