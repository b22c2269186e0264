"""Reads the maps of water and buildings that go with the terrain."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from dijkvak.core.arrays import Objects, objects
from dijkvak.core.errors import Problems, refusal
from dijkvak.core.outlines import BESIDE_BUILDING, BESIDE_WATER, Areas, Outlines
from dijkvak.core.settings import LayerFile
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.maps.vector import read_features
from dijkvak.readers.terrain.rasters import TerrainSettings

DRY = re.compile(r"greppel\W+droge\W+sloot", re.IGNORECASE)  # a type in the BGT
NEAR = 1000.0  # m from the line

Polygons = tuple[Objects, list[Sequence[Any]]]  # and the row of values of each


def read_outlines(
    settings: TerrainSettings, trajectories: Sequence[Trajectory], problems: Problems
) -> Outlines:
    (water, rows), buildings = (
        _polygons(settings.water, problems),
        read_buildings(settings, problems),
    )
    lines = shapely.MultiLineString([part for one in trajectories for part in one.line.parts])
    shapely.prepare(lines)
    for file, shapes in ((settings.water, water), (settings.buildings, buildings)):
        if file and trajectories and len(shapes) and not shapely.dwithin(lines, shapes, NEAR).any():
            problems.warn(
                Text(
                    f"{file.path.name}: no outline lies near the dike. Check the map's place.",
                    f"{file.path.name}: geen enkel vlak ligt bij de dijk. Controleer de ligging.",
                )
            )
    is_dry = np.array([any(DRY.fullmatch(str(cell)) for cell in row) for row in rows], bool)
    return Outlines(
        Areas(water[~is_dry], BESIDE_WATER),
        Areas(water[is_dry], BESIDE_WATER),
        Areas(buildings, BESIDE_BUILDING),
    )


def read_buildings(settings: TerrainSettings, problems: Problems) -> Objects:
    """Return the buildings as valid polygons in RD; none if the project names no such map."""
    return _polygons(settings.buildings, problems)[0]


def _polygons(file: LayerFile | None, problems: Problems) -> Polygons:
    with problems.collecting():
        if file:
            return _read(file, problems)
    return objects([]), []


def _read(file: LayerFile, problems: Problems) -> Polygons:
    features = read_features(file.path, problems, file.layer, may_be_empty=True)
    name, sheet = file.path.name, features.sheet
    sheet.read.update(range(len(sheet.header)))  # nobody expects its columns to count
    valid = shapely.make_valid(features.geometries, method="structure", keep_collapsed=False)
    members, member_of = shapely.get_parts(valid, return_index=True)
    parts, index = shapely.get_parts(members, return_index=True)  # a collection may hold multis
    is_area = shapely.area(parts) > 0
    if len(valid) and not is_area.any():
        raise refusal(
            f"{name}: the layer holds no polygons. Give outlines, such as those of the BGT.",
            f"{name}: de laag bevat geen vlakken. Geef omtrekken op, zoals die van de BGT.",
        )
    rows = member_of[index[is_area]]
    if numbers := some(
        str(sheet.numbers[row]) for row in np.setdiff1d(range(len(valid)), rows).astype(int)
    ):
        problems.warn(
            Text(
                f"{name}: features that are no polygons are left out: {numbers}.",
                f"{name}: objecten die geen vlak zijn, zijn weggelaten: {numbers}.",
            )
        )
    return parts[is_area], [sheet.rows[row] for row in rows]
