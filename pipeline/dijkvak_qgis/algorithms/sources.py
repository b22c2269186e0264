"""From the layers on a form to files that the engine can read, now and in a later run."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsProcessingUtils, QgsRasterLayer, QgsVectorLayer

from ..language import refusal
from ..parsed import Document, Parsed
from ..project_file import texts_in
from ..result_layers import require_saved, source_of
from .copies import Copy

FAR = 3e38  # stands for the open end of a range of values
ZIPPED = re.compile(r"/vsizip/\{?(.+?\.zip)", re.IGNORECASE)
READ_AS_THEY_ARE = {True: (".gpkg", ".shp", ".geojson"), False: (".csv", ".xlsx")}  # by geometry


def raster_file(layer: QgsRasterLayer) -> Document:
    """The entry for the project file: the path, and whatever is set on the layer in QGIS."""
    path, name = source_of(layer)
    if zipped := ZIPPED.match(layer.source()):
        path = Path(zipped[1])
    if path is None or not path.is_file():
        raise refusal(
            f"The raster '{layer.name()}' is not a file. Save it as a GeoTIFF first.",
            f"Het raster '{layer.name()}' is geen bestand. Sla het eerst op als GeoTIFF.",
        )
    provider, crs = layer.dataProvider(), layer.crs()
    voids = [
        [-FAR if math.isnan(one.min()) else one.min(), FAR if math.isnan(one.max()) else one.max()]
        for one in provider.userNoDataValues(1)
    ]
    settings = {
        "path": path.absolute(),
        "layer": name,
        "crs": (crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt())
        if crs != provider.crs()
        else "",
        "nodata": voids,
    }
    return {key: value for key, value in settings.items() if value}


def vector_file(layer: QgsVectorLayer, chosen: Sequence[int] | None, folder: str) -> Document:
    """`path` and `layer` for the project file, for the `chosen` features or else for all.

    What differs from its file gets a `Copy` as its path, to be made in `folder`.
    """
    path, name = source_of(layer)
    if path and chosen is None and _is_its_file(layer, path):
        require_saved(layer)
        in_it = name if name and path.suffix.lower() == ".gpkg" else None
        return {"path": path.absolute(), "layer": in_it}
    if chosen is not None and not chosen:
        raise refusal(
            f"Nothing is selected in '{layer.name()}'. Select features, or use the whole layer.",
            f"In '{layer.name()}' is niets geselecteerd. Selecteer objecten, of gebruik de hele "
            "laag.",
        )
    return {"path": Copy(layer, None if chosen is None else tuple(chosen), folder), "layer": None}


def written(settings: Parsed, folder: Path, inputs: Path, made: list[Path]) -> Parsed:
    """The settings as a project file in `folder` holds them: paths relative, and copies made.

    The copies go to `inputs`, and are added to `made`.
    """
    in_use = {folder / text for text in texts_in(settings)}

    def plain(value: Parsed, in_list: bool = False) -> Parsed:
        if isinstance(value, dict):
            return {k: plain(v) for k, v in value.items() if v is not None or not in_list}
        if isinstance(value, list):
            return [plain(item, True) for item in value]
        if isinstance(value, Copy):
            made.append(value := value.make(inputs, {*in_use, *made}))
        if isinstance(value, Path):
            return (value.relative_to(folder) if value.is_relative_to(folder) else value).as_posix()
        return value

    return plain(settings)


def _is_its_file(layer: QgsVectorLayer, path: Path) -> bool:
    """Not so with a filter, joined or virtual fields, or a CRS that was set in QGIS."""
    provider = layer.dataProvider()
    return (
        path.is_file()
        and path.suffix.lower() in READ_AS_THEY_ARE[layer.isSpatial()]
        and not (path.suffix.lower() == ".xlsx" and len(provider.subLayers()) > 1)
        and not path.is_relative_to(QgsProcessingUtils.tempFolder())
        and not layer.subsetString()
        and layer.fields().count() == provider.fields().count()
        and layer.crs() == provider.crs()
    )
