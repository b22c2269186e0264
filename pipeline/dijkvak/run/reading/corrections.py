"""Lays the points and lines that a user gave on the trajectories."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, Ints, runs
from dijkvak.core.corrections import SAME_PLACE, BreakLine, Corrected, Corrections, Edit, group_of
from dijkvak.core.cross_sections import Point
from dijkvak.core.errors import Problems
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.readers.terrain.points import Drawn, read_edits, read_points
from dijkvak.run.project import Project

FURTHEST = 200.0  # m from a line; a point further off belongs to no dike of this project
TOGETHER = 2.5  # m along the dike; loose points this close share a cross-section
LINE_STEP = 10.0  # m between the vertices of a toe or crest line


def read_corrections(
    project: Project, trajectories: Sequence[Trajectory], problems: Problems
) -> dict[str, Corrections]:
    """By trajectory. Edits in a result go before points in a file, and those before lines."""
    sources: list[tuple[Path, list[Edit], list[Drawn]]] = []
    for settings in project.settings.points:
        with problems.collecting():
            sources.append((settings.path, *read_points(settings, problems)))
    with problems.collecting():
        if project.corrections_path.exists():
            sources.append((project.corrections_path, read_edits(project.corrections_path), []))
    placed: list[list[tuple[float, Edit]]] = [[] for _ in trajectories]
    lines: list[list[BreakLine]] = [[] for _ in trajectories]
    for path, edits, drawn in sources if trajectories else ():
        stations = np.reshape([edit.station for edit in edits], (-1, 2))
        owner, chainage = nearest(stations, trajectories, [e.trajectory_id for e in edits])
        for edit, index, place in zip(edits, owner, chainage, strict=True):
            if index >= 0:
                placed[index].append((float(place), edit))
        pieces = list(_pieces(drawn, trajectories))
        for index, piece in pieces:
            lines[index].append(piece)
        if unused := int((owner < 0).sum()) + len(drawn) * (not pieces):
            problems.warn(
                Text(
                    f"{path.name}: {unused} points or lines lie beside no trajectory of this "
                    "project, and are not used.",
                    f"{path.name}: {unused} punten of lijnen liggen bij geen traject van dit "
                    "project, en worden niet gebruikt.",
                )
            )
    return {
        trajectory.id: Corrections(_by_cross_section(mine), tuple(own_lines))
        for trajectory, mine, own_lines in zip(trajectories, placed, lines, strict=True)
    }


def nearest(
    points: Floats, trajectories: Sequence[Trajectory], named: Sequence[str | None] = ()
) -> tuple[Ints, Floats]:
    """Per point the trajectory beside which it lies, or -1, and its chainage there.

    Where two lines coincide, the one that is `named` gets the point.
    """
    owner, chainage = np.full(len(points), -1), np.zeros(len(points))
    least = np.full(len(points), FURTHEST)
    for index, trajectory in enumerate(trajectories):
        vertices = np.concatenate(trajectory.line.parts)
        low, high = vertices.min(axis=0) - FURTHEST, vertices.max(axis=0) + FURTHEST
        near = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
        if len(near):
            along, distance = _on_cross_section(trajectory.line, points[near])
            distance -= [bool(named) and named[i] == trajectory.id for i in near.tolist()]
            better = distance < least[near]
            rows = near[better]
            owner[rows], chainage[rows], least[rows] = index, along[better], distance[better]
    return owner, chainage


def _on_cross_section(line: Line, points: Floats) -> tuple[Floats, Floats]:
    """The chainage of the cross-section through each point, and its distance; inf past an end."""
    chainage, distance = line.locate(points)
    part = line.part_at(chainage)
    start, end = line.part_edges[part], line.part_edges[part + 1] - 0.01
    for _ in range(10):  # cross-sections follow the smoothed line, and `locate` the line itself
        towards, normal = points - line.position(chainage), line.right_normal(chainage)
        ahead = towards[:, 1] * normal[:, 0] - towards[:, 0] * normal[:, 1]
        chainage = np.clip(chainage + 0.7 * ahead, start, end)
    past_end = ((chainage == start) | (chainage == end)) & (np.abs(ahead) > TOGETHER)
    return chainage.round(2), np.where(past_end, np.inf, np.abs(distance))


def _by_cross_section(placed: Iterable[tuple[float, Edit]]) -> tuple[Corrected, ...]:
    places: list[float] = []
    given: list[dict[Point, Edit]] = []
    known: dict[float, int] = {}
    for chainage, edit in placed:
        if chainage not in known:
            reach = TOGETHER if edit.station == edit.position else SAME_PLACE
            apart = np.abs(np.array([*places, chainage + reach]) - chainage)
            known[chainage] = int(apart.argmin())
            if known[chainage] == len(places):
                places.append(chainage)
                given.append({})
        given[known[chainage]][edit.kind] = edit
    corrected = []
    for chainage, edits in zip(places, given, strict=True):
        position, deleted = np.full((len(Point), 2), np.nan), set[Point]()
        for kind, edit in edits.items():
            if edit.position is None:
                deleted.update(group_of(kind))
            else:
                position[kind] = edit.position
        position[list(deleted)] = np.nan
        corrected.append(Corrected(chainage, position, tuple(sorted(deleted))))
    return tuple(corrected)


def _pieces(
    drawn: Iterable[Drawn], trajectories: Sequence[Trajectory]
) -> Iterable[tuple[int, BreakLine]]:
    """Each line, shared out among the trajectories that it runs beside."""
    for kind, vertices in drawn:
        vertices = shapely.get_coordinates(shapely.linestrings(vertices).segmentize(LINE_STEP))
        owner, chainage = nearest(vertices, trajectories)
        for index in np.unique(owner[owner >= 0]):
            for first, stop in runs(owner == index):
                piece = slice(max(first - 1, 0), stop + 1)
                along = np.pad(
                    chainage[first:stop], (int(first > 0), int(stop < len(owner))), "edge"
                )
                yield int(index), BreakLine(kind, vertices[piece], along)
