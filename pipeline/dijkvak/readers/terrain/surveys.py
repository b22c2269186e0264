"""Surveyed profiles as terrain: each is laid where it crosses a trajectory."""

from collections.abc import Sequence

import numpy as np
import shapely

from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.surveys import SurfaceLine, Survey
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.maps.crs import in_rd
from dijkvak.readers.tables.table import TABLE_SUFFIXES
from dijkvak.readers.terrain.points import NOT_ON_THE_MAP
from dijkvak.readers.terrain.rasters import TerrainSettings
from dijkvak.readers.terrain.surface_lines import read_surface_lines

SHORT_OF_LINE = 200.0  # m by which a survey of the bed may stop short of the dike
MOST_OBLIQUE = 0.7  # the cosine of its angle with a cross-section


def read_surveys(
    settings: TerrainSettings, trajectories: Sequence[Trajectory], problems: Problems
) -> dict[str, tuple[Survey, ...]]:
    """Return the surveys by trajectory id, in order of precedence."""
    surveys: dict[str, list[Survey]] = {trajectory.id: [] for trajectory in trajectories}
    for paths, is_bed in ((settings.paths, False), (settings.bathymetry, True)):
        for pattern in (one.path for one in paths if one.path.suffix.lower() in TABLE_SUFFIXES):
            with problems.collecting():
                for path in expanded(pattern, set()):
                    lines = read_surface_lines(path)
                    if local := [line.id for line in lines if not in_rd(line.points)]:
                        raise InputError(at(f"{path.name}, {some(local)}", NOT_ON_THE_MAP))
                    unused = dict.fromkeys(line.id for line in lines)
                    for trajectory in trajectories:
                        for survey in _laid(lines, trajectory, is_bed):
                            surveys[trajectory.id].append(survey)
                            unused.pop(survey.line.id, None)
                    if unused and trajectories:
                        problems.warn(at(path.name, _unused(some(unused))))
    return {name: tuple(found) for name, found in surveys.items()}


def _unused(names: str) -> Text:
    return Text(
        "these profiles cross no trajectory at an angle near 90 degrees, and are not used: "
        f"{names}.",
        f"deze profielen kruisen geen traject ongeveer haaks, en worden niet gebruikt: {names}.",
    )


def _laid(lines: Sequence[SurfaceLine], trajectory: Trajectory, is_bed: bool) -> list[Survey]:
    dike = shapely.multilinestrings([shapely.linestrings(part) for part in trajectory.line.parts])
    shapely.prepare(dike)
    surveys = []
    for line in lines:
        ends = line.points[[0, -1], :2]
        direction = (ends[1] - ends[0]) / line.distance[-1]
        chord = shapely.linestrings(ends + np.outer([-1, 1], direction) * SHORT_OF_LINE * is_bed)
        if dike.intersects(chord):
            crossings = shapely.get_coordinates(dike.intersection(chord))
            top = line.points[line.points[:, 2].argmax(), :2]
            nearest = crossings[np.hypot(*(crossings - top).T).argmin()]
            chainage = trajectory.line.locate(nearest[None])[0]
            if abs(trajectory.line.right_normal(chainage)[0] @ direction) >= MOST_OBLIQUE:
                place = min(round(float(chainage[0]), 3), round(trajectory.length - 0.002, 3))
                surveys.append(Survey(place, line, is_bed))
    return surveys
