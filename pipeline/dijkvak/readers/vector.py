"""The one reader of map layers, in any format and coordinate system."""

import codecs
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from dijkvak.core.arrays import Objects, objects
from dijkvak.core.errors import InputError, Problems
from dijkvak.core.settings import InputPath, Settings
from dijkvak.core.text import Text, some
from dijkvak.readers.cells import Notation
from dijkvak.readers.crs import foreign_crs, to_rd
from dijkvak.readers.sheet import Columns, Sheet
from dijkvak.readers.text import require_file, unreadable

MOST_FEATURES = 2_000_000


class LayerSettings(Settings):
    path: InputPath
    layer: str | None = None
    columns: dict[str, str] = {}  # noqa: RUF012 - pydantic copies it


@dataclass(frozen=True)
class Features:
    sheet: Sheet
    geometries: Objects  # shapely, in RD, flat and not empty; one per row of the sheet


def read_features(
    path: Path, problems: Problems, layer: str | None = None, columns: Columns | None = None
) -> Features:
    import fiona

    require_file(path)
    try:
        layer = _chosen_layer(path, fiona.listlayers(path), layer)
        with fiona.open(path, layer=layer, encoding=_stated_encoding(path)) as source:
            if len(source) > MOST_FEATURES:
                raise ValueError(f"over the limit of {MOST_FEATURES} features")
            header, wkt = list(source.schema["properties"]), source.crs_wkt
            features = [(_geometry(f.geometry), list(f.properties.values())) for f in source]
    except (fiona.errors.FionaError, OSError, ValueError) as error:
        raise unreadable(path, error) from None
    kept = [index for index, (geometry, _) in enumerate(features) if geometry is not None]
    if not kept:
        raise InputError(
            Text(
                f"{path.name}: the layer holds no geometry.",
                f"{path.name}: de laag bevat geen geometrie.",
            )
        )
    if skipped := [str(i + 1) for i, (geometry, _) in enumerate(features) if geometry is None]:
        problems.warn(
            Text(
                f"{path.name}: features without a valid geometry are left out: {some(skipped)}.",
                f"{path.name}: objecten zonder geldige geometrie zijn weggelaten: {some(skipped)}.",
            )
        )
    geometries = _in_rd(objects(features[index][0] for index in kept), wkt, path, problems)
    rows = [features[index][1] for index in kept]
    notation = Notation.of(cell for row in rows[:1000] for cell in row)
    numbers = [index + 1 for index in kept]
    cut_short = all(len(name) <= 10 for name in header)
    return Features(
        Sheet(path.name, header, rows, numbers, notation, columns or {}, cut_short), geometries
    )


def read_layer(settings: LayerSettings, problems: Problems) -> Features:
    return read_features(settings.path, problems, settings.layer, settings.columns)


def _chosen_layer(path: Path, layers: list[str], wanted: str | None) -> str:
    layers = [name for name in layers if name not in ("layer_styles", "qgis_projects")]
    matching = [name for name in layers if wanted is None or name.lower() == wanted.lower()]
    if len(matching) == 1:
        return matching[0]
    raise InputError(
        Text(
            f"{path.name}: set `layer` to one of its layers: {some(layers, 12)}.",
            f"{path.name}: zet `layer` op een van de lagen: {some(layers, 12)}.",
        )
    )


def _stated_encoding(path: Path) -> str | None:
    """GDAL reads a shapefile's .cpg, but not the .cst that GeoServer writes."""
    try:
        return codecs.lookup(path.with_suffix(".cst").read_text(encoding="ascii").strip()).name
    except (OSError, LookupError, ValueError):
        return None


def _geometry(mapping: Any) -> Any:
    try:
        geometry = shapely.force_2d(shapely.geometry.shape(mapping))
    except (AttributeError, ValueError, TypeError, shapely.errors.ShapelyError):
        return None
    if geometry.is_empty or not np.isfinite(shapely.get_coordinates(geometry)).all():
        return None
    return geometry


def _in_rd(geometries: Objects, wkt: str, path: Path, problems: Problems) -> Objects:
    crs = foreign_crs(wkt, tuple(shapely.total_bounds(geometries)), path.name, problems)
    if crs is None:
        return geometries
    geometries = shapely.transform(geometries, to_rd(crs).transform, interleaved=False)
    if not (np.abs(shapely.total_bounds(geometries)) < 2e6).all():
        raise InputError(
            Text(
                f"{path.name}: the layer lies far outside the Netherlands. Check its coordinate "
                "system.",
                f"{path.name}: de laag ligt ver buiten Nederland. Controleer het "
                "coördinatenstelsel.",
            )
        )
    return geometries
