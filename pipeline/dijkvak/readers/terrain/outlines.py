"""Reads the maps of water and buildings that go with the terrain."""

import numpy as np
import shapely

from dijkvak.core.arrays import Objects, objects
from dijkvak.core.errors import Problems, refusal
from dijkvak.core.outlines import Outlines
from dijkvak.core.settings import LayerFile
from dijkvak.core.text import Text, some
from dijkvak.readers.maps.vector import read_features
from dijkvak.readers.terrain.rasters import TerrainSettings


def read_outlines(settings: TerrainSettings, problems: Problems) -> Outlines:
    return Outlines(_polygons(settings.water, problems), read_buildings(settings, problems))


def read_buildings(settings: TerrainSettings, problems: Problems) -> Objects:
    """Return the buildings as valid polygons in RD; none if the project names no such map."""
    return _polygons(settings.buildings, problems)


def _polygons(file: LayerFile | None, problems: Problems) -> Objects:
    with problems.collecting():
        if file:
            return _read(file, problems)
    return objects([])


def _read(file: LayerFile, problems: Problems) -> Objects:
    features, name = (
        read_features(file.path, problems, file.layer, may_be_empty=True),
        file.path.name,
    )
    valid = shapely.make_valid(features.geometries, method="structure", keep_collapsed=False)
    members, member_of = shapely.get_parts(valid, return_index=True)
    parts, index = shapely.get_parts(members, return_index=True)  # a collection may hold multis
    is_area = shapely.area(parts) > 0
    if len(valid) and not is_area.any():
        raise refusal(
            f"{name}: the layer holds no polygons. Give outlines, such as those of the BGT.",
            f"{name}: de laag bevat geen vlakken. Geef omtrekken op, zoals die van de BGT.",
        )
    others = np.setdiff1d(np.arange(len(valid)), member_of[index[is_area]])
    if numbers := some(str(features.sheet.numbers[row]) for row in others):
        problems.warn(
            Text(
                f"{name}: features that are no polygons are left out: {numbers}.",
                f"{name}: objecten die geen vlak zijn, zijn weggelaten: {numbers}.",
            )
        )
    return parts[is_area]
