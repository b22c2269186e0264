"""All the files from which GDAL or SQLite reads when it opens one."""

import re
import warnings
from contextlib import suppress
from pathlib import Path

# A shapefile's .shx only repeats where the records of its .shp lie.
IN_PLACE_OF_SUFFIX = {
    ".shp": (".dbf", ".prj", ".cpg", ".cst"),
    ".gml": (".xsd",),
    ".asc": (".prj",),
    ".img": (".ige", ".aux"),
    ".tif": (".tfw", ".tifw", ".wld", ".aux"),
    ".tiff": (".tfw", ".tiffw", ".wld", ".aux"),
}
AFTER_SUFFIX = (".msk", "-wal")
# QGIS writes a raster's statistics in this same side file, and those change nothing.
OVERRULING = re.compile(rb"<(NoDataValue|GeoTransform|SRS|Scale|Offset|UnitType)\b")
ARCHIVE = re.compile(r"/vsi(?:zip|gzip|tar)/\{?(.+?\.(?:zip|gz|tar))", re.IGNORECASE)


def parts_of(path: Path) -> list[Path]:
    """Return a file, its side files, and for a VRT all that lies behind it, however deep."""
    found, waiting = dict[Path, None](), [path]
    while waiting:
        if (file := waiting.pop(0)) not in found:
            found |= dict.fromkeys([file, *_side_files(file)])
            waiting += _behind(file) if file.suffix.lower() == ".vrt" else []
    return list(found)


def _side_files(path: Path) -> list[Path]:
    names = [(path.stem, suffix) for suffix in IN_PLACE_OF_SUFFIX.get(path.suffix.lower(), ())]
    found = []
    for stem, ending in (*names, *((path.name, ending) for ending in AFTER_SUFFIX)):
        spellings = (path.with_name(stem + one) for one in (ending, ending.upper()))
        found += [file for file in spellings if file.is_file() and file.stat().st_size][:1]
    with suppress(OSError):
        settings = path.with_name(f"{path.name}.aux.xml")
        found += [settings] if OVERRULING.search(settings.read_bytes()) else []
    return found


def _behind(vrt: Path) -> list[Path]:
    import rasterio

    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(vrt) as file:
            names = [match[1] if (match := ARCHIVE.match(name)) else name for name in file.files]
    except rasterio.errors.RasterioError:  # its reader reports that
        return []
    return [Path(name).resolve() for name in names[1:] if not name.endswith((".aux.xml", ".ovr"))]
