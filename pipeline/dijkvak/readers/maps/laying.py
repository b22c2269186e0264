"""Lays map features on a trajectory: from where a feature lies to the chainages it holds for."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, Objects, runs
from dijkvak.core.steps import Span, Steps
from dijkvak.core.trajectory import SAME_CHAINAGE, Line

REACH = 100.0  # m from the line; toe lines and water-level areas lie beside the dike
POINT_REACH = 250.0  # m that a point holds along the dike, and may lie beside it
ON_THE_LINE = 0.05  # m; an edge that was snapped to the line still counts as covering it
VERTEX_STEP = 10.0  # m between the vertices by which a feature is projected
JUMP = 100.0  # m of chainage between two such vertices: the feature has left this leg of the dike
BESIDE = 2 * SAME_CHAINAGE  # m; just clear of a boundary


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
    members, member_of = shapely.get_parts(geometries, return_index=True)
    parts, index = shapely.get_parts(members, return_index=True)  # a collection may hold multis
    owner = member_of[index]
    legs = [line] if len(line.parts) == 1 else [Line((part,)) for part in line.parts]
    is_point = shapely.get_dimensions(parts) == 0
    near = shapely.dwithin(shape, parts, np.where(is_point, reach or POINT_REACH, reach or REACH))
    spans: list[Laid] = []
    for part, feature in zip(parts[near & ~is_point], owner[near & ~is_point], strict=True):
        spans += [Laid(*span, int(feature)) for span in _spans(part, shape, legs, reach or REACH)]
    spans.sort(key=lambda span: (span.distance, span.end - span.start))
    chainage = line.locate(shapely.get_coordinates(parts[near & is_point]))[0]
    return spans, sorted(map(Placed, chainage.tolist(), owner[near & is_point].tolist()))


def _spans(
    part: shapely.Geometry, shape: shapely.Geometry, legs: list[Line], reach: float
) -> list[tuple[float, float, float]]:
    if shapely.get_dimensions(part) == 1:
        return _projected(part, legs, reach)
    polygon = shapely.make_valid(part)
    inside = shapely.get_parts(shapely.intersection(polygon, shape))
    inside = inside[shapely.length(inside) > SAME_CHAINAGE]
    pieces = (
        shapely.get_parts(shapely.line_merge(shapely.multilinestrings(inside)))
        if len(inside)
        else []
    )
    covered = [span for piece in pieces for span in _projected(piece, legs, ON_THE_LINE)]
    outline = _projected(part.exterior, legs, ON_THE_LINE if covered else reach)
    return covered + [(max(far, 0.5), a, b) for far, a, b in outline if b - a > 1]


def _projected(
    feature: shapely.Geometry, legs: list[Line], reach: float
) -> list[tuple[float, float, float]]:
    """Distance (in whole metres, so that near enough is equal), start and end of each span.

    Part by part, since parts that follow each other in chainage may lie far apart.
    """
    points = shapely.get_coordinates(shapely.segmentize(feature, VERTEX_STEP))
    located = [leg.locate(points) for leg in legs]
    distances = np.abs([distance for _, distance in located])
    within = distances <= np.minimum(reach, distances.min(axis=0) + VERTEX_STEP)
    spans, before = [], 0.0
    for leg, (chainage, _), distance, near in zip(legs, located, distances, within, strict=True):
        for first, stop in runs(near):
            far = float(np.round(np.median(distance[first:stop])))
            spans += [(far, before + a, before + b) for a, b in _extents(chainage[first:stop], leg)]
        before += leg.length
    return [span for span in spans if span[2] - span[1] > SAME_CHAINAGE]


def _extents(chainage: Floats, leg: Line) -> list[tuple[float, float]]:
    """Return the spans of the line that a feature covers, from the chainages of its vertices.

    One that runs over the seam of a ring covers the line on both sides up to that seam.
    """
    ring = np.hypot(*(leg.parts[0][0] - leg.parts[0][-1])) <= VERTEX_STEP
    if ring:
        chainage = np.unwrap(chainage, period=leg.length)
    extents = []
    for piece in np.split(chainage, 1 + np.flatnonzero(np.abs(np.diff(chainage)) > JUMP)):
        start, end = float(piece.min()), float(piece.max())
        turns = range(int(start // leg.length), int(end // leg.length) + 1) if ring else [0]
        for shift in (turn * leg.length for turn in turns):
            extents.append((max(start - shift, 0.0), min(end - shift, leg.length)))
    return extents


def bridged(spans: Sequence[Span], line: Line, furthest: float) -> list[Span]:
    """Spans for the gaps that their neighbours close by each growing at most `furthest` m."""
    known = Steps.from_spans(spans, line.length)
    added = []
    for low, high in pairwise(line.part_edges.tolist()):
        own = sorted((s.start, s.end) for s in spans if low < (s.start + s.end) / 2 < high)
        reached = low
        for start, end in [*own, (high, high)] if own else ():
            sides = (reached > low) + (start < high)
            if 0 < start - reached <= furthest * sides:
                split = low if reached == low else high if start == high else (reached + start) / 2
                left, right = known.at(np.array([reached - BESIDE, start + BESIDE]))
                added += [Span(reached, split, left), Span(split, start, right)]
            reached = max(reached, end)
    return added
