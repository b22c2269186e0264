"""Where along one trajectory the rows of an attribute layer hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core.across import Across
from dijkvak.core.arrays import Objects
from dijkvak.core.errors import Problems, at
from dijkvak.core.inputs import Record
from dijkvak.core.parsed import Parsed
from dijkvak.core.steps import Span
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import SAME_CHAINAGE, Line, Trajectory
from dijkvak.readers.chainages import chainages_of, is_for
from dijkvak.readers.maps.beside import SLIGHT, side_by_side
from dijkvak.readers.maps.laying import POINT_REACH, Laid, lay
from dijkvak.readers.maps.sides import EITHER, LAND, WATER, Surroundings

# The attributes that describe one side of the dike.
SIDES = {
    LAND: re.compile(r"polder_|ditch_|hinterland_|cover_(thickness|unit_weight)"),
    WATER: re.compile(r"foreland_|wave_|(mean_|low_)?water_|effective_fetch"),
}
# Two features with these are two things to assess, such as a liner on each slope.
SIDE_BY_SIDE = ("liner_stack", "liner_side")
# A value that was measured at a point holds at that place, which this other attribute then gives.
PLACE_OF = {"aquifer_head": "aquifer_head_offset"}
# These say themselves where across the dike they hold, or go with a value that does.
ONE_AT_A_TIME = (
    "liner_",
    "aquifer_head",
    "prfl",
    "defence_type",
    "manager",
    "added_",
    "ditch_filled",
)


@dataclass(frozen=True)
class AttributeLayer:
    name: str
    attributes: Sequence[str]
    records: list[dict[str, Parsed]]
    numbers: Sequence[int]  # of each record, as the user's program shows it
    geometries: Objects | None  # None for a table with chainages
    reach: float | None = None


class Stated(NamedTuple):
    """A value, with the place in the user's files that it comes from."""

    value: Parsed
    source: str
    row: int  # the index of its record


def spans_along(
    layer: AttributeLayer,
    trajectory: Trajectory,
    neighbours: Sequence[Trajectory],
    defaults: Record,
    problems: Problems,
) -> tuple[dict[str, list[Span]], list[Across]]:
    """Return by attribute the spans of `Stated` values. Of two that overlap, the first counts.

    With them come the features that lie beside each other across the dike.
    """
    records = {i: record for i, record in enumerate(layer.records) if is_for(record, trajectory)}
    sides = {name: side_of(name) for name in layer.attributes}
    if layer.geometries is None:
        rows = [Laid(0, *chainages_of(r, trajectory), index) for index, r in records.items()]
        rows.sort(key=lambda row: row.end - row.start)
        rows = [row for row in rows if row.start < row.end]
        holding = dict.fromkeys(sides.values(), rows)
    else:
        laid, points = _laid(layer.geometries, trajectory.line, layer.reach)
        around = Surroundings(layer.geometries, trajectory, laid, neighbours)
        mine = [span for span in (*laid, *points) if span.feature in records]
        holding = {
            side: _holding(layer, around, mine, side, problems)
            for side in dict.fromkeys(sides.values())
        }
    spans, across = {}, []
    for name, side in sides.items():
        valued = [
            Span(span.start, span.end, Stated(value, layer.name, span.feature))
            for span in holding[side]
            if (value := records.get(span.feature, {}).get(name)) is not None
        ]
        spots = [span for span in valued if span.start == span.end]
        spans[name] = [span for span in valued if span.start < span.end]
        if name in SIDE_BY_SIDE:
            _warn_of_overlap(spans[name], name, f"{layer.name}, {trajectory.id}", problems)
        around_spots = _around_points(spots, trajectory.line, layer.reach or POINT_REACH)
        if layer.geometries is not None and not name.startswith(ONE_AT_A_TIME):
            shapes = {span.value.row: layer.geometries[span.value.row] for span in spans[name]}
            shapes |= _rows_of_points(spots, around_spots, layer.geometries, trajectory.line)
            values = {row: records[row][name] for row in shapes}
            default = defaults.get(name) if side == EITHER else None
            across += side_by_side(layer.name, name, shapes, values, trajectory, default)
        spans[name] += around_spots
        if name in PLACE_OF and PLACE_OF[name] not in layer.attributes:
            spans[PLACE_OF[name]] = _with_offsets(spans[name], layer, trajectory)
    return spans, across


def _rows_of_points(
    spots: list[Span], around: list[Span], geometries: Objects, line: Line
) -> dict[int, shapely.Geometry]:
    """Return, for each point that has another beside it, a line along all that they hold for."""
    chainage, shapes = np.array([spot.start for spot in spots]), {}
    for row in np.split(np.arange(len(spots)), 1 + np.flatnonzero(np.diff(chainage) > SLIGHT)):
        if len(row) > 1 and np.ptp(chainage[row]) <= 2 * SLIGHT:
            places = np.linspace(around[row[0]].start, around[row[-1]].end - SAME_CHAINAGE, 50)
            for feature in (spots[index].value.row for index in row):
                right = line.locate(shapely.get_coordinates(geometries[feature]))[1][0]
                beside = line.position(places) + right * line.right_normal(places)
                shapes[feature] = shapely.linestrings(beside)
    return shapes


def _with_offsets(spans: list[Span], layer: AttributeLayer, trajectory: Trajectory) -> list[Span]:
    """Return the same spans, each with the offset of its point, or None if it is no point."""

    def offset_of(span: Span) -> float | None:
        if span.sharp or layer.geometries is None or not trajectory.water_sides:
            return None
        place = shapely.get_coordinates(layer.geometries[span.value.row].centroid)
        return round(float(trajectory.locate(place)[1][0]), 2)

    return [span._replace(value=span.value._replace(value=offset_of(span))) for span in spans]


def _warn_of_overlap(spans: list[Span], name: str, place: str, problems: Problems) -> None:
    overlaps = [
        f"{start:.0f}-{end:.0f}"
        for one, other in combinations(spans, 2)
        if one.value.value != other.value.value
        and (end := min(one.end, other.end)) - (start := max(one.start, other.start)) > SLIGHT
    ]
    if where := some(dict.fromkeys(overlaps)):
        problem = Text(
            f"{name} has two values at {where} m, and only one counts. Assess the other in a "
            "project of its own.",
            f"{name} heeft op {where} m twee waarden, waarvan er één is gebruikt. Beoordeel "
            "de andere in een apart project.",
        )
        problems.warn(at(place, problem))


def side_of(name: str) -> int:
    return next((side for side, pattern in SIDES.items() if pattern.match(name)), EITHER)


def _laid(geometries: Objects, line: Line, reach: float | None) -> tuple[list[Laid], list[Laid]]:
    """Lines and polygons; and points, as spans without a length."""
    laid, points = lay(geometries, line, reach)
    places = shapely.points(line.position(np.array([point.chainage for point in points])))
    distances = shapely.distance(places, geometries[[point.feature for point in points]])
    return laid, [Laid(far, x, x, i) for far, (x, i) in zip(distances, points, strict=True)]


def _holding(
    layer: AttributeLayer, around: Surroundings, spans: list[Laid], side: int, problems: Problems
) -> list[Laid]:
    """Return the spans that lie on this side of this dike, or that name its trajectory."""
    if not around.trajectory.water_sides:  # other input is faulty, so no side was sought
        return spans
    unnamed = [span for span in spans if not layer.records[span.feature]["trajectory_id"]]
    foreign = {span for span in unnamed if around.is_foreign(span, side)}
    if foreign:
        numbers = some(map(str, sorted({layer.numbers[span.feature] for span in foreign})))
        names = some(name for name in layer.attributes if side_of(name) == side)
        problem = Text(
            f"{names} is not taken from feature {numbers} where that lies on the other side of "
            "the dike, or on another dike. Give a feature its trajectory_id to use it anyway.",
            f"{names} is niet overgenomen van object {numbers}, voor zover dat aan de "
            "andere kant van de dijk of bij een andere dijk ligt. Vul bij het object "
            "trajectory_id in om het toch te gebruiken.",
        )
        problems.warn(at(f"{layer.name}, {around.trajectory.id}", problem))
    return around.preferring([span for span in spans if span not in foreign], side, layer.reach)


def _around_points(points: list[Span], line: Line, reach: float) -> list[Span]:
    """Return the span of each point: halfway to the next, within its reach and its own part."""
    x = np.array([point.start for point in points])
    part = line.part_at(x)
    start = np.maximum(x - reach, line.part_edges[part])
    end = np.minimum(x + reach, line.part_edges[part + 1])
    halfway, same_part = (x[:-1] + x[1:]) / 2, part[:-1] == part[1:]
    np.maximum(start[1:], halfway, out=start[1:], where=same_part)
    np.minimum(end[:-1], halfway, out=end[:-1], where=same_part)
    return [Span(a, b, p.value, sharp=False) for a, b, p in zip(start, end, points, strict=True)]
