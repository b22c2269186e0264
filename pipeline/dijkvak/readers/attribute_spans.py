"""Where along one trajectory the rows of an attribute layer hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from dijkvak.core.arrays import Objects
from dijkvak.core.errors import Problems, at
from dijkvak.core.steps import Span
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.readers.chainages import is_for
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
SLIGHT = 5.0  # m by which neighbours may be drawn over each other


@dataclass(frozen=True)
class AttributeLayer:
    name: str
    attributes: Sequence[str]
    records: list[dict[str, Any]]
    numbers: Sequence[int]  # of each record, as the user's program shows it
    geometries: Objects | None  # None for a table with chainages
    reach: float | None = None


def spans_along(
    layer: AttributeLayer,
    trajectory: Trajectory,
    neighbours: Sequence[Trajectory],
    problems: Problems,
) -> dict[str, list[Span]]:
    """Per attribute, where the layer gives a value; of two that overlap, the first counts."""
    records = {i: record for i, record in enumerate(layer.records) if is_for(record, trajectory)}
    sides = {name: _side_of(name) for name in layer.attributes}
    if layer.geometries is None:
        rows = [Laid(0, r["start_m"], r["end_m"], index) for index, r in records.items()]
        rows.sort(key=lambda row: row.end - row.start)
        holding = dict.fromkeys(sides.values(), rows)
    else:
        laid, points = _laid(layer.geometries, trajectory.line, layer.reach)
        around = Surroundings(layer.geometries, trajectory, laid, neighbours)
        mine = [span for span in (*laid, *points) if span.feature in records]
        holding = {
            side: _holding(layer, around, mine, side, problems)
            for side in dict.fromkeys(sides.values())
        }
    spans = {}
    for name, side in sides.items():
        valued = [
            Span(span.start, span.end, value)
            for span in holding[side]
            if (value := records.get(span.feature, {}).get(name)) is not None
        ]
        spots = [span for span in valued if span.start == span.end]
        spans[name] = [span for span in valued if span.start < span.end]
        if name in SIDE_BY_SIDE:
            _warn_of_overlap(spans[name], name, f"{layer.name}, {trajectory.id}", problems)
        spans[name] += _around_points(spots, trajectory.line, layer.reach or POINT_REACH)
        if name in PLACE_OF and PLACE_OF[name] not in layer.attributes:
            rows = [
                span
                for span in holding[side]
                if records.get(span.feature, {}).get(name) is not None
            ]
            spans[PLACE_OF[name]] = _with_offsets(spans[name], rows, layer, trajectory)
    return spans


def _with_offsets(
    spans: list[Span], rows: list[Laid], layer: AttributeLayer, trajectory: Trajectory
) -> list[Span]:
    """Return the same spans, each with the offset of its point, or None if it is no point."""
    points = [row.feature for row in rows if row.start == row.end]
    offsets: list[float | None] = [None] * (len(spans) - len(points))
    if points and layer.geometries is not None and trajectory.water_sides:
        places = shapely.get_coordinates(shapely.centroid(layer.geometries[points]))
        offsets += trajectory.locate(places)[1].round(2).tolist()
    return [span._replace(value=x) for span, x in zip(spans, offsets, strict=False)]


def _warn_of_overlap(spans: list[Span], name: str, place: str, problems: Problems) -> None:
    overlaps = [
        f"{start:.0f}-{end:.0f}"
        for one, other in combinations(spans, 2)
        if one.value != other.value
        and (end := min(one.end, other.end)) - (start := max(one.start, other.start)) > SLIGHT
    ]
    if where := some(dict.fromkeys(overlaps)):
        problem = Text(
            f"{name} has two values at {where} m, and only one counts. Assess the other in a "
            "project of its own.",
            f"{name} heeft twee waarden op {where} m, en één daarvan telt. Beoordeel de andere in "
            "een eigen project.",
        )
        problems.warn(at(place, problem))


def _side_of(name: str) -> int:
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
    """Without what lies on the wrong side or dike. A feature that names its trajectory stays."""
    if not around.trajectory.water_sides:  # other input is faulty, so no side was sought
        return spans
    unnamed = [span for span in spans if not layer.records[span.feature]["trajectory_id"]]
    foreign = {span for span in unnamed if around.is_foreign(span, side)}
    if foreign:
        numbers = some(map(str, sorted({layer.numbers[span.feature] for span in foreign})))
        names = some(name for name in layer.attributes if _side_of(name) == side)
        problem = Text(
            f"{names} is not taken from feature {numbers} where that lies on the other side of "
            "the dike, or on another dike. Give a feature its trajectory_id to use it anyway.",
            f"{names} komt niet van object {numbers} waar dat aan de andere kant van de dijk of "
            "op een andere dijk ligt. Geef een object zijn trajectory_id om het toch te gebruiken.",
        )
        problems.warn(at(f"{layer.name}, {around.trajectory.id}", problem))
    return around.preferring([span for span in spans if span not in foreign], side, layer.reach)


def _around_points(points: list[Span], line: Line, reach: float) -> list[Span]:
    """A point holds up to halfway to the next, within its reach and its own part of the line."""
    x = np.array([point.start for point in points])
    part = line.part_at(x)
    start = np.maximum(x - reach, line.part_edges[part])
    end = np.minimum(x + reach, line.part_edges[part + 1])
    halfway, same_part = (x[:-1] + x[1:]) / 2, part[:-1] == part[1:]
    np.maximum(start[1:], halfway, out=start[1:], where=same_part)
    np.minimum(end[:-1], halfway, out=end[:-1], where=same_part)
    return [Span(a, b, p.value, sharp=False) for a, b, p in zip(start, end, points, strict=True)]
