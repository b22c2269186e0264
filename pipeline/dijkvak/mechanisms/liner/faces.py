"""The slope faces of a cross-section that carry a liner."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, runs
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.model import Row
from dijkvak.core.polyline import thinned
from dijkvak.core.text import Text
from dijkvak.physics.falling_slope import shortest_run

LOCAL_RISE = 1.0  # m; an uneven face is as steep as its steepest stretch of this height
LEAST_RISE, FLATTEST = 0.1, 1.0  # m and degrees; anything less is flat
ROUGHNESS = 0.25  # m; a smaller bump or hollow does not begin another face
LONGEST_VOID = 3.0  # m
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

Corner = tuple[float, float]  # offset and level


class Face(NamedTuple):
    """Named as in the layers."""

    face: Text
    side: str
    ends: Floats  # (2, 2) offsets and levels
    has_void: bool
    mean_slope_angle: float  # degrees, as is the next
    slope_angle: float
    slope_length: float  # m, as are the next
    berm_height: float = 0.0
    berm_width: float = 0.0
    berm_contact_height: float = 0.0


def faces_of(sections: CrossSections, row: int, given: Row) -> Iterator[Face]:
    """`given` holds the attributes without their prefix, with None where there is none."""
    x, z = sections.offset, sections.level[row]
    for side, corners in _corners(sections, row, given):
        name = SLOPES[side]
        berm: dict[str, float] = {}
        parts = [
            (name if len(corners) < 4 else Text(f"{name}, {part}", f"{name.nl}, {part.nl}"), *ends)
            for part, ends in zip(PARTS, pairwise(corners), strict=False)
        ]
        if given.berm_on_seal and len(corners) == 4 and corners[3][1] > corners[2][1]:
            parts, berm = _under_berm(name, corners)
        for index, (label, low, high) in enumerate(parts):
            # Only what shows of a seal that runs on under the berm tells how uneven it is.
            seen = corners[2] if berm else low
            if measures := _measures(x, z, low, seen, high, given.slope_angle):
                ends, void = np.array(sorted((low, high))), has_void(x, z, seen[0], high[0])
                sizes = _berm(berm, given) if index == 0 else {}
                yield Face(label, side, ends, void, *measures, **sizes)


def has_void(x: Floats, z: Floats, start: float, end: float) -> bool:
    """Whether the terrain between two offsets has a gap that may hide a slope."""
    within = slice(*np.searchsorted(x, sorted((start, end))))
    return any((b - a) * (x[1] - x[0]) > LONGEST_VOID for a, b in runs(np.isnan(z[within])))


def _corners(sections: CrossSections, row: int, given: Row) -> Iterator[tuple[str, list[Corner]]]:
    wanted = [side for side in SIDES if given.side in (side, "both", None)]
    if given.start_offset is None:
        for side in wanted:
            offsets, levels = (
                a[row, SIDES[side]] for a in (sections.point_offset, sections.point_level)
            )
            known = np.isfinite(offsets + levels)
            yield side, list(zip(offsets[known].tolist(), levels[known].tolist(), strict=True))
        return
    x, z = sections.offset, sections.level[row]
    start, end = sorted((given.start_offset, given.end_offset))
    places = np.concatenate([[start], x[(x > start) & (x < end) & np.isfinite(z)], [end]])
    levels = np.interp(places, x, z)
    crest = sections.point_offset[row, [Point.OUTER_CREST, Point.INNER_CREST]].mean()
    for low, high in _slopes(places, levels):
        side = "outer" if places[low] < crest else "inner"
        if side in wanted:
            yield side, [(places[low], levels[low]), (places[high], levels[high])]


def _slopes(x: Floats, z: Floats) -> Iterator[tuple[int, int]]:
    """Foot and top of each rise and fall, without the level ground at either end."""
    corners = np.flatnonzero(thinned(x, z, ROUGHNESS, np.zeros(len(x), bool)))
    turns = np.flatnonzero(np.diff(np.diff(z[corners]) > 0)) + 1
    for first, last in pairwise(corners[[0, *turns, -1]]):
        upward = np.arange(first, last + 1)[:: 1 if z[last] > z[first] else -1]
        upward = upward[: (z[upward] >= z[upward].max() - LEAST_RISE / 2).argmax() + 1]
        yield upward[z[upward] <= z[upward].min() + LEAST_RISE / 2][-1], upward[-1]


def _under_berm(name: Text, corners: list[Corner]) -> tuple[list[Any], dict[str, float]]:
    """The seal runs on at the slope above the berm, down to the level of the toe."""
    toe, edge, root, crest = corners
    foot = root[0] + (root[0] - crest[0]) * (root[1] - toe[1]) / (crest[1] - root[1])
    berm = {
        "berm_height": (edge[1] + root[1]) / 2 - toe[1],
        "berm_width": abs(edge[0] - root[0]),
        "berm_contact_height": root[1] - toe[1],
    }
    return [(name, (foot, toe[1]), crest)], berm


def _berm(found: Mapping[str, float], given: Row) -> dict[str, float]:
    """The user's sizes come before those in the profile."""
    names = ("berm_height", "berm_width", "berm_contact_height")
    sizes = {
        **found,
        **{name: getattr(given, name) for name in names if getattr(given, name) is not None},
    }
    if min(sizes.get("berm_height", 0), sizes.get("berm_width", 0)) <= 0:
        return {}
    return {"berm_contact_height": sizes["berm_height"]} | sizes


def _measures(
    x: Floats, z: Floats, low: Corner, seen: Corner, high: Corner, seal_angle: float | None
) -> tuple[float, float, float] | None:
    """The mean angle, the angle that counts and the length; None where it is flat."""
    rise, run = abs(high[1] - low[1]), abs(high[0] - low[0])
    mean = math.degrees(math.atan2(rise, run))
    if rise < LEAST_RISE or (mean < FLATTEST and rise < LOCAL_RISE):
        return None
    within = slice(*np.searchsorted(x, sorted((seen[0], high[0]))))
    x, z = x[within], z[within]
    known = np.isfinite(z)
    falling = z[known] if high[0] < low[0] else -z[known]
    steepest = math.degrees(math.atan2(LOCAL_RISE, shortest_run(x[known], falling, LOCAL_RISE)))
    angle = seal_angle or (steepest if steepest > mean else mean)
    return mean, angle, rise / math.sin(math.radians(seal_angle or mean))
