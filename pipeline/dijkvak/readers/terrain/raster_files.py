"""Which rasters a name, folder, pattern or ZIP file stands for."""

import zipfile
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.settings import LayerFile, as_list
from dijkvak.core.text import Text, some
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.files.text import in_zip, unreadable, zipped_names

RASTER_SUFFIXES = {".tif", ".tiff", ".asc", ".img", ".vrt"}
# These may hold terrain, but are not read from a folder.
OTHER_TERRAIN = {".xyz", ".las", ".laz", ".jp2", ".ecw", ".nc", ".bil", ".flt", ".adf", ".grd"}
OTHER_TERRAIN |= {".sdat", ".dem", ".gpkg", ".gz", ".tar", ".7z", ".rar", ".csv", ".txt"}
LARGEST_UNPACKED = 20_000_000_000  # bytes in a ZIP file
NO_RASTER = Text("it holds no raster.", "het bestand bevat geen raster.")


def _as_ranges(values: Any) -> Any:
    return [one if isinstance(one, list | tuple) else (one, one) for one in as_list(values)]


class RasterFile(LayerFile):
    crs: str | None = None  # in place of the file's own
    nodata: Annotated[tuple[tuple[float, float], ...], BeforeValidator(_as_ranges)] = ()


RasterFiles = Annotated[tuple[RasterFile, ...], BeforeValidator(as_list)]


def raster_files(path: Path, problems: Problems) -> list[Path]:
    """Return the rasters and ZIP files at a path, and warn of other terrain in a folder."""
    files = expanded(path, RASTER_SUFFIXES | OTHER_TERRAIN | {".zip"})
    if files == [path]:
        return files
    readable = RASTER_SUFFIXES | {".zip", path.suffix.lower()}
    others = some(file.name for file in files if file.suffix.lower() not in readable)
    passed_over = Text(
        f"these files are not read as terrain: {others}. Unpack them or save them as GeoTIFF, or "
        "name each under `paths`.",
        f"deze bestanden zijn niet als hoogtegegevens gelezen: {others}. Pak ze uit, sla ze "
        "op als GeoTIFF, of geef ze afzonderlijk op onder `paths`.",
    )
    if not (files := [file for file in files if file.suffix.lower() in readable]):
        raise InputError(at(path.name, passed_over))
    if others:
        problems.warn(at(path.name, passed_over))
    return sorted(files, key=lambda file: file.suffix.lower() == ".zip")


def sources_in(file: Path, layer: str | None) -> list[str]:
    """Return what GDAL must open for each raster in a file."""
    import rasterio

    if file.suffix.lower() == ".zip":
        return [in_zip(file, name) for name in zipped_rasters(file)]
    if file.suffix.lower() in RASTER_SUFFIXES:
        return [str(file)]
    with rasterio.open(file) as opened:
        layers = {name.rpartition(":")[2]: name for name in opened.subdatasets}
    chosen = [source for name, source in layers.items() if name.lower() == (layer or "").lower()]
    if layers and not chosen:
        names, example = some(layers, 12), f'{{ path = "{file.name}", layer = "{min(layers)}" }}'
        problem = Text(
            f"set `layer` to one of its rasters: {names}. Write it as {example}.",
            f"kies met `layer` een van de rasters: {names}. Schrijf daarvoor {example}.",
        )
        raise InputError(at(file.name, problem))
    return chosen or [str(file)]


def zipped_rasters(file: Path) -> list[str]:
    """Return the names of the rasters in a ZIP file, which must have one."""
    try:
        names = zipped_names(file, LARGEST_UNPACKED)
    except (OSError, zipfile.BadZipFile) as error:
        raise unreadable(file, error) from None
    rasters = (name for name in names if Path(name).suffix.lower() in RASTER_SUFFIXES)
    if found := sorted(rasters, key=str.lower):
        return found
    raise InputError(at(file.name, NO_RASTER))
