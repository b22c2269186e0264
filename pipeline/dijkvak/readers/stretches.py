"""Rows that each hold for one stretch of dike: lines on the map, or a table with chainages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.readers.chainages import CHAINAGE, NO_TRAJECTORY, chainages_of, is_for, warn_of_strays
from dijkvak.readers.maps.laying import Laid, lay
from dijkvak.readers.maps.vector import LayerSettings, read_features
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table

REACH = 30.0  # m by which a line may lie beside the dike, or a chainage beyond its end
EQUALLY_NEAR = 1.0  # m; a line that runs along two trajectories in turn holds for both

NOT_A_LINE = Text(
    "this must be a line along the dike. Draw it as a line, or give a table with start_m and "
    "end_m.",
    "dit moet een lijn langs de dijk zijn. Teken een lijn, of geef een tabel met start_m en end_m.",
)
TOO_SHORT = Text(
    "the stretch is shorter than 1 m. Give it a length.",
    "de strekking is korter dan 1 m. Geef er een lengte aan.",
)
ELSEWHERE = Text(
    f"the line runs along no trajectory of this project, within {REACH:g} m, and is not used.",
    f"de lijn loopt niet binnen {REACH:g} m langs een traject van dit project, en is niet "
    "gebruikt.",
)


@dataclass(frozen=True)
class StretchRow:
    """One row, with what it covers of one trajectory."""

    place: str
    record: dict[str, Parsed]  # a line adds its `bounds` in m RD
    trajectory: Trajectory
    spans: list[tuple[float, float]]  # in whole metres, each within one part of the line


def read_stretches(
    settings: LayerSettings,
    fields: Sequence[Field],
    trajectories: Sequence[Trajectory],
    problems: Problems,
) -> list[StretchRow]:
    """Return the rows of a file. Lines are laid by their geometry, and not by any chainage."""
    path, lines = settings.path, None
    if path.suffix.lower() in TABLE_SUFFIXES:
        fields = [q.TRAJECTORY_ID, *CHAINAGE, *fields]
        sheet = read_table(path, fields, settings.columns)
        problems.remarks.append(sheet.unused_columns)
    else:
        features = read_features(
            path, problems, settings.layer, settings.columns, may_be_empty=True
        )
        fields, sheet, lines = [q.TRAJECTORY_ID, *fields], features.sheet, features.geometries
    sheet.check_mapping(fields)
    records = sheet.records(fields)
    strays = warn_of_strays(sheet.name, records, sheet.numbers, trajectories, problems)
    rows, faults = [], []
    for index, record in enumerate(records if trajectories else ()):
        place, named = sheet.place(index), [one for one in trajectories if is_for(record, one)]
        if index in strays:
            continue
        try:
            if lines is None:
                found = _by_chainage(record, named)
            else:
                found = _by_line(lines[index], named)
                record["bounds"] = np.round(lines[index].bounds).tolist()
        except InputError as error:
            faults.append(at(place, error.problems[0]))
            continue
        if not found:
            problems.warn(at(place, ELSEWHERE))
        rows += [StretchRow(place, record, trajectory, spans) for trajectory, spans in found]
    refuse_many(list(faults))
    return rows


Found = list[tuple[Trajectory, list[tuple[float, float]]]]


def _by_chainage(record: dict[str, Parsed], trajectories: Sequence[Trajectory]) -> Found:
    if len(trajectories) > 1:
        raise InputError(NO_TRAJECTORY)
    (trajectory,) = trajectories
    (start, end), length = chainages_of(record, trajectory), trajectory.length
    if start < -REACH or end > length + REACH or start >= length:
        raise InputError(
            Text(
                f"the stretch runs from {start:.0f} to {end:.0f} m, and trajectory {trajectory.id} "
                f"from 0 to {length:.0f} m. Give chainages along this line.",
                f"de strekking loopt van {start:.0f} tot {end:.0f} m, en traject {trajectory.id} "
                f"van 0 tot {length:.0f} m. Geef de metrering langs deze lijn.",
            )
        )
    if not (spans := list(_within_parts(start, end, trajectory.line))):
        raise InputError(TOO_SHORT)
    return [(trajectory, spans)]


def _by_line(shape: shapely.Geometry, trajectories: Sequence[Trajectory]) -> Found:
    """Return the nearest trajectories only, so that no verdict reaches a canal's other bank."""
    if shapely.get_dimensions(shape) != 1:
        raise InputError(NOT_A_LINE)
    if shape.length < 0.5:
        raise InputError(TOO_SHORT)
    laid = [(one, lay(np.array([shape]), one.line, REACH)[0]) for one in trajectories]
    nearest = min((span.distance for _, spans in laid for span in spans), default=0.0)
    found = []
    for trajectory, spans in laid:
        near = _joined([span for span in spans if span.distance <= nearest + EQUALLY_NEAR])
        if whole := [x for span in near for x in _within_parts(*span, trajectory.line)]:
            found.append((trajectory, whole))
    return found


def _joined(spans: list[Laid]) -> list[tuple[float, float]]:
    """Return the spans of one line in order, of which those that meet have become one."""
    joined: list[tuple[float, float]] = []
    for start, end in sorted((span.start, span.end) for span in spans):
        if joined and start <= joined[-1][1] + EQUALLY_NEAR:
            start, end = joined[-1][0], max(end, joined.pop()[1])
        joined.append((start, end))
    return joined


def _within_parts(start: float, end: float, line: Line) -> Iterator[tuple[float, float]]:
    """Yield a span in whole metres, cut at the gaps of the line. An end near one moves there."""
    edges = line.part_edges.tolist()
    start, end = (next((e for e in edges if abs(e - x) < 1), float(round(x))) for x in (start, end))
    for low, high in pairwise(edges):
        if min(end, high) - max(start, low) >= 1:
            yield max(start, low), min(end, high)
