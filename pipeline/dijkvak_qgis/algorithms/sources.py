"""From the layers on a form to files that the engine can read, now and in a later run."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingUtils,
    QgsRasterLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..language import refusal
from ..result_layers import require_saved, source_of

FAR = 3e38  # stands for the open end of a range of values
ZIPPED = re.compile(r"/vsizip/\{?(.+?\.zip)", re.IGNORECASE)
READ_AS_THEY_ARE = {True: (".gpkg", ".shp", ".geojson"), False: (".csv", ".xlsx")}  # by geometry


def raster_file(layer: QgsRasterLayer) -> dict[str, Any]:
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


def vector_file(
    layer: QgsVectorLayer, chosen: list[int] | None, folder: Path, context: QgsProcessingContext
) -> dict[str, Any]:
    """`path` and `layer` for the project file, for the `chosen` features or else for all.

    What differs from its file is copied to `folder`.
    """
    require_saved(layer)
    path, name = source_of(layer)
    if path and chosen is None and _is_its_file(layer, path):
        return {"path": path.absolute(), "layer": name if name and path.suffix == ".gpkg" else None}
    if chosen == []:
        raise refusal(
            f"Nothing is selected in '{layer.name()}'. Select features, or use the whole layer.",
            f"In '{layer.name()}' is niets geselecteerd. Selecteer objecten, of gebruik de hele "
            "laag.",
        )
    # A line without a trajectory_id is named after its file.
    stem = re.sub(r"[^\w-]+", "_", layer.name()).strip("_")[:60] or "layer"
    copy = folder / f"{stem}{'.gpkg' if layer.isSpatial() else '.csv'}"
    folder.mkdir(parents=True, exist_ok=True)
    request = QgsFeatureRequest()
    if chosen:
        request.setFilterFids(chosen)
    _write(layer, request, copy, context)
    return {"path": copy}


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


def _write(
    layer: QgsVectorLayer, request: QgsFeatureRequest, path: Path, context: QgsProcessingContext
) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = path.suffix[1:].upper(), "UTF-8"
    if layer.isSpatial():
        options.layerOptions = ["FID=dijkvak_fid"]  # the layer's own `fid` need not be unique
    writer = QgsVectorFileWriter.create(
        str(path), layer.fields(), layer.wkbType(), layer.crs(), context.transformContext(), options
    )
    features = sorted(layer.getFeatures(request), key=lambda feature: feature.id())
    if writer.hasError() or not writer.addFeatures(features):
        raise QgsProcessingException(f"{path}: {writer.errorMessage()}")
    del writer  # closes the file
