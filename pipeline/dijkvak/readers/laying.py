"""Lays map features on a trajectory: from where a feature lies to the chainages it holds for."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, Objects, runs
from dijkvak.core.trajectory import SAME_CHAINAGE, Line

REACH = 100.0  # m from the line; toe lines and water-level areas lie beside the dike
POINT_REACH = 250.0  # m that a point holds along the dike, and may lie beside it
ON_THE_LINE = 0.05  # m; an edge that was snapped to the line still counts as covering it
VERTEX_STEP = 10.0  # m between the vertices by which a feature is projected
JUMP = 100.0  # m of chainage between two such vertices: the feature has left this leg of the dike


class Laid(NamedTuple):
    distance: float  # m beside the line
    start: float
    end: float
    feature: int


class Placed(NamedTuple):
    chainage: float
    feature: int


def lay(
    geometries: Objects, line: Line, reach: float | None = None
) -> tuple[list[Laid], list[Placed]]:
    """Spans of lines and polygons, the nearest and then the shortest first; and the points."""
    shape = shapely.multilinestrings([shapely.linestrings(part) for part in line.parts])
    shapely.prepare(shape)
    parts, owner = shapely.get_parts(geometries, return_index=True)
    is_point = shapely.get_dimensions(parts) == 0
    near = shapely.dwithin(shape, parts, np.where(is_point, reach or POINT_REACH, reach or REACH))
    spans: list[Laid] = []
    for part, feature in zip(parts[near & ~is_point], owner[near & ~is_point], strict=True):
        spans += [Laid(*span, int(feature)) for span in _spans(part, shape, line, reach or REACH)]
    spans.sort(key=lambda span: (span.distance, span.end - span.start))
    chainage = line.locate(shapely.get_coordinates(parts[near & is_point]))[0]
    return spans, sorted(map(Placed, chainage.tolist(), owner[near & is_point].tolist()))


def _spans(part: Any, shape: Any, line: Line, reach: float) -> list[tuple[float, float, float]]:
    if shapely.get_dimensions(part) == 1:
        return _projected(part, line, reach)
    polygon = shapely.make_valid(part)
    inside = shapely.get_parts(shapely.intersection(polygon, shape))
    inside = inside[shapely.length(inside) > SAME_CHAINAGE]
    pieces = (
        shapely.get_parts(shapely.line_merge(shapely.multilinestrings(inside)))
        if len(inside)
        else []
    )
    covered = [span for piece in pieces for span in _projected(piece, line, ON_THE_LINE)]
    outline = _projected(part.exterior, line, ON_THE_LINE if covered else reach)
    return covered + [(max(far, 0.5), a, b) for far, a, b in outline if b - a > 1]


def _projected(feature: Any, line: Line, reach: float) -> list[tuple[float, float, float]]:
    """Distance (in whole metres, so that near enough is equal), start and end of each span."""
    points = shapely.get_coordinates(shapely.segmentize(feature, VERTEX_STEP))
    chainage, distance = line.locate(points)
    spans = []
    for first, stop in runs(np.abs(distance) <= reach):
        far = float(np.round(np.median(np.abs(distance[first:stop]))))
        jumps = first + 1 + np.flatnonzero(np.abs(np.diff(chainage[first:stop])) > JUMP)
        for piece in np.split(chainage[first:stop], jumps - first):
            spans.append((far, *_extent(piece, line, len(jumps) > 0 or feature.is_closed)))
    return [span for span in spans if span[2] - span[1] > SAME_CHAINAGE]


def _extent(chainage: Floats, line: Line, wraps: bool) -> tuple[float, float]:
    """A feature that runs over the seam of a ring covers the line up to that seam."""
    start, end = float(chainage.min()), float(chainage.max())
    part = int(line.part_at(np.array([(start + end) / 2]))[0])
    if wraps and np.array_equal(line.parts[part][0], line.parts[part][-1]):
        low, high = line.part_edges[part : part + 2]
        start = low if start - low <= 2 * VERTEX_STEP else start
        end = high if high - end <= 2 * VERTEX_STEP else end
    return start, end
