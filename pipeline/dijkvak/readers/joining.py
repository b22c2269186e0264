"""Joins the lines of one trajectory, also where a slip of the mouse has kept them apart."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, Ints, Objects, objects
from dijkvak.core.trajectory import Line

SHORTEST_PART = 1.0  # m; anything shorter is a slip of the mouse,
SLIP = 1.0  # and so is a gap or an overshoot of up to this length
SAME_POINT = 1e-6  # m
FURTHEST_GAP = 500.0  # m across which one part may be the sequel of another
HEADING_OVER = 20.0  # m
SIDE_BY_SIDE = 0.5  # the cosine between two ends above which they point the same way

Source = tuple[int, bool]  # the number of a feature, and whether it runs the joined line's way


class Meeting(NamedTuple):
    """Two parts that come near each other with an end, and whether they agree in direction."""

    one: int
    other: int
    agree: bool
    place: Floats  # (2,) m RD


def joined(geometries: Objects) -> list[tuple[Floats, list[Source]]]:
    """Return the vertices of each part, with the features that it consists of.

    A joined line keeps the place and the direction of its first feature.
    """
    parts, owner = _distinct_lines(geometries)
    return [
        (_vertices(line), [(int(owner[index]), forwards) for index, forwards in sources])
        for line, sources in (_merged(_snapped(parts)) if len(parts) else [])
    ]


def touching(geometries: Objects) -> Ints:
    """Return for each feature the first of those that it is joined to, end to end."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    parts, owner = _distinct_lines(geometries, keeps_twins=True)
    one, other = owner[KDTree(_ends(parts)).query_pairs(SLIP, output_type="ndarray").T // 2]
    links = coo_array((np.ones(len(one)), (one, other)), shape=(len(geometries),) * 2)
    group = connected_components(links, directed=False)[1]
    return np.unique(group, return_index=True)[1][group]


def meetings(line: Line) -> Iterator[Meeting]:
    """Yield the gaps across which the parts of a line follow each other, the shortest first."""
    from scipy.spatial import KDTree

    legs = [Line((part,)) for part in line.parts]
    ends = np.array([part[end] for part in line.parts for end in (0, -1)])
    inside = [leg.position(np.array([HEADING_OVER, leg.length - HEADING_OVER])) for leg in legs]
    heading = ends - np.concatenate(inside)
    heading /= np.maximum(np.hypot(*heading.T), SAME_POINT)[:, None]
    pairs = KDTree(ends).query_pairs(FURTHEST_GAP, output_type="ndarray")
    gap = np.hypot(*(ends[pairs[:, 0]] - ends[pairs[:, 1]]).T).round()
    cosine = (heading[pairs[:, 0]] * heading[pairs[:, 1]]).sum(axis=1)
    for a, b in pairs[np.lexsort((cosine, gap))].tolist():
        if a // 2 != b // 2 and heading[a] @ heading[b] < SIDE_BY_SIDE:
            yield Meeting(a // 2, b // 2, a % 2 != b % 2, ends[a])


def reversed_parts(line: Line) -> dict[int, Floats]:
    """Return the parts that run against the first of their chain, each with a place on its gap."""
    chain, is_reversed = np.arange(len(line.parts)), np.zeros(len(line.parts), bool)
    places: dict[int, Floats] = {}
    for one, other, agree, place in meetings(line):
        first, last = sorted((chain[one], chain[other]))
        if first != last:
            is_reversed[chain == last] ^= (is_reversed[one] == is_reversed[other]) != agree
            places |= dict.fromkeys(np.flatnonzero(chain == last).tolist(), place)
            chain[chain == last] = first
    return {part: places[part] for part in np.flatnonzero(is_reversed).tolist()}


def _ends(parts: Sequence[shapely.Geometry] | Objects) -> Floats:
    """Return the first and the last point of each line in turn."""
    return shapely.get_coordinates(shapely.get_point(objects(parts)[:, None], [0, -1]))


def _snapped(parts: Objects) -> Objects:
    """Return the lines with each loose end moved onto the end that it just misses."""
    from scipy.spatial import KDTree

    ends, vertices = _ends(parts), [shapely.get_coordinates(part) for part in parts]
    pairs = KDTree(ends).query_pairs(SLIP, output_type="ndarray")
    gap = np.hypot(*(ends[pairs[:, 0]] - ends[pairs[:, 1]]).T)
    is_loose = np.repeat(shapely.length(parts) > 2 * SLIP, 2)
    is_loose[pairs[gap == 0]] = False
    for fixed, moved in pairs[np.argsort(gap, kind="stable")].tolist():
        if is_loose[fixed] and is_loose[moved]:
            is_loose[[fixed, moved]] = False
            way = slice(None, None, -1 if moved % 2 else 1)
            rest = vertices[moved // 2][way][1:]
            rest = rest[np.argmax(np.hypot(*(rest - ends[fixed]).T) > SLIP) :]
            vertices[moved // 2] = np.vstack([ends[fixed], rest])[way]
    return objects(map(shapely.linestrings, vertices))


def _distinct_lines(geometries: Objects, keeps_twins: bool = False) -> tuple[Objects, Ints]:
    """The lines, with the feature of each. One that was pasted twice would close into a ring."""
    parts, owner = shapely.get_parts(geometries, return_index=True)
    usable = np.flatnonzero((shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0))
    first = np.unique(shapely.to_wkb(shapely.normalize(parts[usable])), return_index=True)[1]
    kept = usable if keeps_twins else np.sort(usable[first])
    return parts[kept], owner[kept]


def _merged(parts: Objects) -> list[tuple[shapely.Geometry, list[tuple[int, bool]]]]:
    """Parts that touch, joined, each with its sources and whether they run its way."""
    lines = parts
    if len(parts) > 1:
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
    probes = shapely.line_interpolate_point(parts[:, None], [0.49, 0.51], normalized=True)
    merged = []
    for line in lines[shapely.length(lines) >= SHORTEST_PART]:
        distance = shapely.distance(line, probes[:, 0])
        sources = np.flatnonzero(distance <= distance.min() + SAME_POINT)
        before, after = shapely.line_locate_point(line, probes[sources]).T
        forwards = (after - before) % line.length <= line.length / 2
        same_way = list(zip(sources.tolist(), forwards == forwards[0], strict=True))
        merged.append((line if forwards[0] else line.reverse(), same_way))
    return sorted(merged, key=lambda item: item[1][0])


def _vertices(line: shapely.Geometry) -> Floats:
    vertices = shapely.get_coordinates(line)
    return vertices[np.hypot(*np.diff(vertices, axis=0, prepend=np.inf).T) > SAME_POINT]
