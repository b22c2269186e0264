"""The one reader of map layers, in any format and coordinate system."""

import codecs
import json
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import shapely

from dijkvak.core.arrays import Objects, objects
from dijkvak.core.errors import InputError, Problems, at, refusal
from dijkvak.core.parsed import Document
from dijkvak.core.settings import InputPath
from dijkvak.core.text import Text, some
from dijkvak.readers.files.text import (
    in_zip,
    read_text,
    require_file,
    too_large,
    unreadable,
    within_memory,
    zipped_names,
)
from dijkvak.readers.maps.crs import foreign_crs, to_rd
from dijkvak.readers.tables.cells import Notation
from dijkvak.readers.tables.headings import SHAPEFILE_NAME_LENGTH
from dijkvak.readers.tables.sheet import Columns, ColumnSettings, Sheet

if TYPE_CHECKING:
    import fiona

MOST_FEATURES = 2_000_000
LARGEST_UNPACKED = 1_000_000_000  # bytes in a ZIP file
FURTHEST = 2e6  # m from the origin of RD
MAP_SUFFIXES = {".shp", ".gpkg", ".geojson", ".gml", ".fgb"}
# In other formats the count is only a note beside the data, and editors leave it behind.
COUNTED_IN_THE_DATA = ("ESRI Shapefile", "FlatGeobuf")
QGIS_TABLES = ("layer_styles", "qgis_projects")

Source = tuple[Path | str, str]  # what GDAL opens, and the layer in it
Feature = tuple[shapely.Geometry | None, list[object]]  # with its cells


class LayerSettings(ColumnSettings):
    path: InputPath
    layer: str | None = None


@dataclass(frozen=True)
class MapLayer:
    """A layer as its file has it. Laid along a dike, its rows become `core.features.Features`."""

    sheet: Sheet
    geometries: Objects  # shapely, in RD, flat and not empty; one per row of the sheet


def read_features(
    path: Path,
    problems: Problems,
    layer: str | None = None,
    columns: Columns | None = None,
    *,
    may_be_empty: bool = False,
) -> MapLayer:
    """Return one layer of a file in RD. A feature without geometry is left out with a warning."""
    with _reading(path):
        header, wkt, features = _read(path, _chosen(path, _sources(path), layer))
        if may_be_empty and not features:
            return MapLayer(Sheet(path.name, header, [], []), objects([]))
        kept = {n: found for n, found in enumerate(features, 1) if found[0] is not None}
        if not kept:
            problem = Text("the layer holds no geometry.", "de laag bevat geen geometrie.")
            raise InputError(at(path.name, problem))
        geometries = _in_rd(objects(shape for shape, _ in kept.values()), wkt, path, problems)
    if skipped := some(str(n) for n in range(1, len(features) + 1) if n not in kept):
        problems.warn(
            Text(
                f"{path.name}: features that are damaged or have no geometry are left out: "
                f"{skipped}.",
                f"{path.name}: objecten die beschadigd zijn of geen geometrie hebben, zijn "
                f"weggelaten: {skipped}.",
            )
        )
    rows = [row for _, row in kept.values()]
    cut_short = all(len(name) <= SHAPEFILE_NAME_LENGTH for name in header)
    # A map has many other texts, so none of them is taken as proof of how numbers are written.
    sheet = Sheet(path.name, header, rows, list(kept), Notation(), columns or {}, cut_short)
    problems.remarks.append(sheet.unused_columns)
    return MapLayer(sheet, geometries)


def read_layer(settings: LayerSettings, problems: Problems) -> MapLayer:
    return read_features(settings.path, problems, settings.layer, settings.columns)


def layer_names(path: Path) -> list[str]:
    with _reading(path):
        return [name for _, name in _sources(path)]


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    require_file(path)
    try:
        with within_memory(path):
            yield
    except InputError:
        raise
    except Exception as error:  # GDAL, PROJ and ZIP errors have no base class in common
        raise unreadable(path, error) from None


def _sources(path: Path) -> list[Source]:
    import fiona

    if path.suffix.lower() == ".geojson":
        return [(path, "")]  # its one layer needs no name
    files: list[Path | str] = [path]
    if path.suffix.lower() == ".zip":
        members = zipped_names(path, LARGEST_UNPACKED)
        maps = [name for name in members if Path(name).suffix.lower() in MAP_SUFFIXES]
        _require_sidecars(path, maps, members)
        files = [in_zip(path, name) for name in maps]
    elif path.suffix.lower() == ".shp":
        _require_sidecars(path, [path.name], [file.name for file in path.parent.iterdir()])
    if not files:
        raise InputError(
            at(path.name, Text("it holds no map.", "het bestand bevat geen kaartlaag."))
        )
    layers = [(file, name) for file in files for name in fiona.listlayers(file)]
    return [(file, name) for file, name in layers if name not in QGIS_TABLES]


def _require_sidecars(path: Path, maps: list[str], present: list[str]) -> None:
    """Refuse a shapefile that lacks a part. Without its .dbf it would open, but with no columns."""
    stems = [name[:-4] for name in maps if name.lower().endswith(".shp")]
    there = {name.lower() for name in present}
    needed = (stem + suffix for stem in stems for suffix in (".shx", ".dbf"))
    if absent := some(name for name in needed if name.lower() not in there):
        problem = Text(
            f"{absent} is missing. A shapefile is several files: copy them all.",
            f"{absent} ontbreekt. Een shapefile bestaat uit meerdere bestanden; kopieer ze "
            "allemaal.",
        )
        raise InputError(at(path.name, problem))


def _chosen(path: Path, sources: list[Source], wanted: str | None) -> Source:
    matching = [s for s in sources if wanted is None or s[1].lower() in ("", wanted.lower())]
    if len(matching) == 1:
        return matching[0]
    names = some((name for _, name in sources), 12)
    example = f'{{ path = "{path.name}", layer = "{sources[0][1] if sources else ""}" }}'
    problem = Text(
        f"set `layer` to one of its layers: {names}. In place of the file's name, that is "
        f"{example}.",
        f"kies met `layer` een van de lagen: {names}. Schrijf daarvoor {example} in plaats "
        "van alleen de bestandsnaam.",
    )
    raise InputError(at(path.name, problem))


def _read(path: Path, source: Source) -> tuple[list[str], str, list[Feature]]:
    """Return the header, the coordinate system, and each feature's geometry (or None) and cells."""
    with _opened(path, source) as layer:
        stated = 0
        with suppress(TypeError):  # GML does not say how many it holds
            stated = len(layer) if layer.driver in COUNTED_IN_THE_DATA else 0
        _check_count(path, stated)
        header = list(layer.schema["properties"])
        try:
            features = _features(layer, header)
        except ValueError:  # a date that does not exist
            with _with_dates_as_text(path, source, layer.schema["properties"]) as again:
                features = _features(again, header)
        _check_count(path, len(features))
        # GDAL just stops where a file was cut off.
        lost = stated - len(features)
        if lost > 0 and layer.driver == "ESRI Shapefile":
            lost -= _deleted_records(path, source)
        return header, layer.crs_wkt, [*features, *[(None, list[object]())] * lost]


def _features(layer: "fiona.Collection", header: list[str]) -> list[Feature]:
    """Return each feature's geometry and cells. A filter makes GDAL read past the stated count."""
    every = layer.filter(where="1 = 1") if layer.driver != "GeoJSON" else layer
    return [
        (_geometry(one.geometry), [one.properties.get(name) for name in header])
        for one in islice(every, MOST_FEATURES + 1)
    ]


def _opened(path: Path, source: Source) -> "fiona.Collection":
    import fiona

    file, layer = source
    if not layer:
        return fiona.BytesCollection(_tidied_geojson(path), driver="GeoJSON", DATE_AS_STRING="YES")
    return fiona.open(file, layer=layer, encoding=_stated_encoding(path))


def _with_dates_as_text(path: Path, source: Source, kinds: dict[str, str]) -> "fiona.Collection":
    """Open a layer through a view of GDAL's, which changes the type of those columns."""
    import fiona

    file, name = source
    root = Element("OGRVRTDataSource")
    view = SubElement(root, "OGRVRTLayer", name=name)
    SubElement(view, "SrcDataSource").text = file if isinstance(file, str) else str(file.absolute())
    if encoding := _stated_encoding(path):
        SubElement(SubElement(view, "OpenOptions"), "OOI", key="ENCODING").text = encoding
    for column, kind in kinds.items():
        SubElement(view, "Field", name=column, type="Real" if "float" in kind else "String")
    return fiona.BytesCollection(tostring(root), driver="OGR_VRT", allow_unsupported_drivers=True)


def _deleted_records(path: Path, source: Source) -> int:
    """Return how many records an edited shapefile still counts, though they were deleted."""
    wanted = f"{source[1]}.dbf".lower()
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            data = archive.read(next(n for n in archive.namelist() if n.lower().endswith(wanted)))
    else:
        folder = path if path.is_dir() else path.parent
        data = next(file for file in folder.iterdir() if file.name.lower() == wanted).read_bytes()
    first, length = struct.unpack_from("<HH", data, 8)
    return data[first :: length or 1].count(b"*")


def _check_count(path: Path, count: int) -> None:
    if count > MOST_FEATURES:
        raise too_large(path, MOST_FEATURES, Text("features", "objecten"))


def _tidied_geojson(path: Path) -> bytes:
    """Return GeoJSON in plain ASCII, with text throughout a column that mixes text and numbers."""
    document = json.loads(read_text(path))
    features = document.get("features", ())
    _check_count(path, len(features))
    rows: list[Document] = [feature.get("properties") or {} for feature in features]
    texts = {name for row in rows for name, cell in row.items() if isinstance(cell, str)}
    for row in rows:
        row |= {name: str(row[name]) for name in texts & row.keys() if row[name] is not None}
    return json.dumps(document).encode()


def _stated_encoding(path: Path) -> str | None:
    """GDAL reads a shapefile's .cpg, but not the .cst that GeoServer writes."""
    try:
        return codecs.lookup(path.with_suffix(".cst").read_text(encoding="ascii").strip()).name
    except (OSError, LookupError, ValueError):
        return None


def _geometry(mapping: object) -> shapely.Geometry | None:
    try:
        geometry = shapely.force_2d(shapely.geometry.shape(mapping))
    except (AttributeError, ValueError, TypeError, shapely.errors.ShapelyError):
        return None
    if geometry.is_empty or not np.isfinite(shapely.get_coordinates(geometry)).all():
        return None
    return geometry


def _in_rd(geometries: Objects, wkt: str, path: Path, problems: Problems) -> Objects:
    crs = foreign_crs(wkt, tuple(shapely.total_bounds(geometries)), path.name, problems)
    if crs:
        geometries = shapely.transform(geometries, to_rd(crs).transform, interleaved=False)
    if not (np.abs(shapely.total_bounds(geometries)) < FURTHEST).all():
        raise refusal(
            f"{path.name}: the layer lies far outside the Netherlands. Check its coordinate "
            "system.",
            f"{path.name}: de laag ligt ver buiten Nederland. Controleer het coördinatenstelsel.",
        )
    return geometries
