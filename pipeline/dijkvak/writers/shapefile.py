"""Shapefiles, for the tools that read nothing else."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.arrays import objects
from dijkvak.writers.atomic import under_plain_name


def write_shapefile(
    path: Path, geometries: Sequence[shapely.Geometry], columns: Mapping[str, Sequence[object]]
) -> None:
    """A shapefile is several files, so write it in a folder that is replaced whole."""
    from pyogrio import raw

    data = [
        objects(values) if isinstance(values[0], str) else np.array(values)
        for values in columns.values()
    ]
    wkb, kind = shapely.to_wkb(objects(geometries)), geometries[0].geom_type
    options = {"geometry_type": kind, "crs": "EPSG:28992", "encoding": "UTF-8"}
    with under_plain_name(path) as place:
        raw.write(str(place), wkb, data, list(columns), **options)
