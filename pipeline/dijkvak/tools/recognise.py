"""What the files in a folder are, told by their content."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import shapely

from dijkvak.core import quantities as q
from dijkvak.core import soil
from dijkvak.core.errors import InputError, Problems
from dijkvak.core.fields import Field
from dijkvak.readers import divisions
from dijkvak.readers.hrd import closing
from dijkvak.readers.hrd.database import is_hrd
from dijkvak.readers.hrd.statistics import is_statistics
from dijkvak.readers.investigations.files import in_file
from dijkvak.readers.loads import folder as loads_folder
from dijkvak.readers.loads import locations as loads
from dijkvak.readers.loads.curves import is_curve_file
from dijkvak.readers.maps.crs import in_rd
from dijkvak.readers.maps.vector import MAP_SUFFIXES, MapLayer, layer_names, read_features
from dijkvak.readers.soil import fields as soil_fields
from dijkvak.readers.soil import sos as soil_sos
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table
from dijkvak.readers.terrain.raster_files import RASTER_SUFFIXES, zipped_rasters
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from dijkvak.subjects import ATTRIBUTES

MOST_FILES = 20_000
LOOKED_AT = 20  # files in a ZIP
DEEPEST = 5  # folders
BED = re.compile(r"bathy|(?<![a-z])bed(?![a-z])|bodem|loding", re.IGNORECASE)
WITH_TREES = re.compile(r"(^|_)(R5?_\d\d[a-h][nz]\d|dsm)", re.IGNORECASE)  # AHN's surface model
OUTLINES = {  # by the name of a file or a layer
    "water": re.compile(r"(bgt[_ -]?)?(water|waterdeel|waterdelen)", re.IGNORECASE),
    "buildings": re.compile(r"(b[ag][gt][_ -]?)?(pand|panden|gebouwen|buildings)", re.IGNORECASE),
}
BY_SUFFIX = {".soil": "database", ".prfl": "prfl", ".gef": "cpts"}
LINK = loads_folder.LOCATION_ID.but(name="hr_koppel", aliases={})
SOS_PERMEABILITY = soil.PERMEABILITY.but(name="k-mean", aliases={})
# What a table is, by the columns that it has; the first that fits counts.
TABLES: list[tuple[str, tuple[Field, ...]]] = [
    ("grain_sizes", (soil_sos.SCENARIO,)),
    ("sos_profiles", (soil_fields.PROFILE_ID, soil_fields.TOP_LEVEL, SOS_PERMEABILITY)),
    ("profiles", (soil_fields.PROFILE_ID, soil_fields.TOP_LEVEL)),
    ("scenarios", (soil.SEGMENT_ID, soil_fields.PROFILE_ID)),
    ("loads", (loads.RETURN_PERIOD, q.WATER_LEVEL)),
    ("closing_levels", closing.FIELDS),
    ("soils", (soil_fields.SOIL_NAME,)),
    ("locations", (LINK,)),
    ("locations", (loads_folder.LOCATION_ID, q.X, q.Y)),
    ("sections", (divisions.NAME, q.START, q.END)),
    ("attributes", (q.START, q.END)),
]


class Source(NamedTuple):
    path: Path
    layer: str | None = None  # where the file has several


def recognise(folder: Path) -> dict[str, list[Source]]:
    """Return a folder's files by their role. Tables and maps that fit none are under 'unknown'."""
    found: dict[str, list[Source]] = defaultdict(list)
    for file in _files(folder):
        try:
            for role, source in _roles(file):
                found[role].append(source)
        except InputError:
            found["unknown"].append(Source(file))
    return found


def _files(folder: Path) -> list[Path]:
    """Return the files, the shallowest first, without hidden ones and the lock files of Office."""
    files = (file for depth in range(DEEPEST) for file in folder.glob("*/" * depth + "*"))
    visible = (f for f in files if not any(part[0] in ".~" for part in f.relative_to(folder).parts))
    return sorted(
        islice(filter(Path.is_file, visible), MOST_FILES),
        key=lambda f: (len(f.parts), f.as_posix().lower()),
    )


def _roles(file: Path) -> Iterator[tuple[str, Source]]:
    suffix = file.suffix.lower()
    if suffix == ".zip" and _holds_rasters(file):
        yield _raster_role(file), Source(file)
    elif suffix in (".xml", ".zip") and _holds_investigations(file):
        yield "cpts", Source(file)
    elif suffix in MAP_SUFFIXES | {".zip"}:
        yield from _layers(file)
    elif suffix in BY_SUFFIX:
        yield BY_SUFFIX[suffix], Source(file)
    elif suffix in RASTER_SUFFIXES:
        yield _raster_role(file), Source(file)
    elif is_curve_file(file):
        yield _curve_role(file), Source(file)
    elif suffix in TABLE_SUFFIXES:
        yield _table_role(file), Source(file)
    elif is_hrd(file):
        yield "hrd", Source(file)
    elif is_statistics(file):
        yield "statistics", Source(file)
    elif loads_folder.hrd_locations(file):
        yield "locations", Source(file)


def _holds_rasters(archive: Path) -> bool:
    with suppress(InputError):
        return bool(zipped_rasters(archive))
    return False


def _holds_investigations(file: Path) -> bool:
    """Return whether an XML file is a CPT or a boring, or a ZIP begins with some."""
    return any(one.kind for one in islice(in_file(file, lambda remark: None), LOOKED_AT))


def _raster_role(file: Path) -> str:
    if WITH_TREES.search(file.stem):
        return "unknown"
    return "bathymetry" if _is_bed(file) else "terrain"


def _is_bed(file: Path) -> bool:
    return bool(BED.search(f"{file.parent.name}/{file.stem}"))


def _curve_role(file: Path) -> str:
    if "ffq" in file.name.lower():
        return "crest_curves"
    is_crest = "hfreq" not in file.name.lower() and loads_folder.CREST_FOLDER.search(
        file.parent.name
    )
    return "unknown" if is_crest else "curves"


def _table_role(file: Path) -> str:
    with suppress(InputError):
        if all(in_rd(line.points) for line in read_surface_lines(file)):
            return "bathymetry" if _is_bed(file) else "surveys"
    sheet = read_table(file, [field for _, fields in TABLES for field in fields])
    role = next((role for role, fields in TABLES if all(map(sheet.has, fields))), "unknown")
    return "unknown" if role == "attributes" and not _has_attributes(sheet) else role


def _layers(file: Path) -> Iterator[tuple[str, Source]]:
    names = layer_names(file)
    if "run_info" in names:  # a result
        return
    for name in names:
        role = "unknown"
        with suppress(InputError):
            role = _map_role(
                read_features(file, Problems(), name), name if len(names) > 1 else file.stem
            )
        yield role, Source(file, name if len(names) > 1 else None)


def _map_role(features: MapLayer, name: str) -> str:
    sheet, dimensions = features.sheet, set(shapely.get_dimensions(features.geometries))
    if sheet.has(soil.SEGMENT_ID) and 0 not in dimensions:
        return "segments"
    if dimensions == {1} and sheet.has(divisions.NAME):
        return "sections"
    if dimensions == {1} and any(map(sheet.has, (q.LOWER_LIMIT_NORM, q.SIGNAL_NORM, q.IPO_CLASS))):
        return "trajectories"
    if dimensions == {0} and sheet.has(loads_folder.LOCATION_ID):
        return "locations"
    if _has_attributes(sheet):
        return "attributes"
    if dimensions == {2}:
        return next((role for role, known in OUTLINES.items() if known.fullmatch(name)), "unknown")
    return "lines" if dimensions == {1} else "unknown"


def _has_attributes(sheet: Sheet) -> bool:
    return any(map(sheet.has, ATTRIBUTES.values()))
