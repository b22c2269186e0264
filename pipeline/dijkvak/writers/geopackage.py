"""Writes declared layers to a GeoPackage as their rows come, with their styles."""

import json
import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.arrays import Objects, Table, objects, repeated, row_count
from dijkvak.core.fields import Field
from dijkvak.core.layers import Layer
from dijkvak.core.text import dutch, translated
from dijkvak.writers.atomic import replacing, under_plain_name, unwritable
from dijkvak.writers.styles import qml

ROWS_PER_WRITE = 5000  # opening the file costs as much as writing this many
NOT_FINITE = re.compile("-?inf|nan")
STYLE_TABLE = """
CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256),
    f_table_schema TEXT(256), f_table_name TEXT(256), f_geometry_column TEXT(256),
    styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30),
    update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')));
INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)
    VALUES ('layer_styles', 'attributes', 'layer_styles', 0);
"""


class GeoPackage:
    def __init__(self, path: Path, layers: Sequence[Layer]) -> None:
        self.path = path
        self.layers = {layer.name: layer for layer in layers}
        self._waiting: dict[str, list[Table]] = {layer.name: [] for layer in layers}
        self._written: set[str] = set()

    def add(self, name: str, table: Table) -> None:
        """Columns that the layer does not declare are left out, and those that are absent are null.

        `geometry` holds shapely geometries, or arrays of coordinates.
        """
        if row_count(table):
            self.add_stored(name, as_stored(table, self.layers[name]))

    def add_stored(self, name: str, table: Table) -> None:
        if row_count(table):
            self._waiting[name].append(table)
            if sum(map(row_count, self._waiting[name])) >= ROWS_PER_WRITE:
                self._write(name)

    def finish(self, language: str) -> None:
        for name, waiting in self._waiting.items():
            if waiting or name not in self._written:
                self._write(name)
        with closing(sqlite3.connect(self.path)) as database, database:
            database.executescript(STYLE_TABLE)
            for name, layer in self.layers.items():
                title = translated(layer.title, language)
                database.execute(
                    "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, "
                    "f_geometry_column,"
                    " styleName, styleQML, useAsDefault, description) VALUES ('', '', ?, ?, "
                    "'dijkvak', ?, 1, ?)",
                    (name, "geom" if layer.geometry else "", qml(layer, language), title),
                )
                database.execute(
                    "UPDATE gpkg_contents SET description = ? WHERE table_name = ?", (title, name)
                )
                if any(column.name == "profile_id" for column in layer.columns):
                    database.execute(f'CREATE INDEX "{name}_by_profile" ON "{name}" (profile_id)')

    def _write(self, name: str) -> None:
        from pyogrio import raw

        layer, tables = self.layers[name], self._waiting[name]
        tables = tables or [as_stored({}, layer)]
        table = {column: np.concatenate([t[column] for t in tables]) for column in tables[0]}
        geometry = table.pop("geometry", None)
        types = {
            column.name: {"flag": bool, "integer": np.int64}.get(column.kind)
            for column in layer.columns
        }
        masks = [
            np.isnan(values) if types.get(column) else None for column, values in table.items()
        ]
        data = [np.nan_to_num(v).astype(types[c]) if types.get(c) else v for c, v in table.items()]
        raw.write(
            str(self.path),
            geometry,
            data,
            list(table),
            field_mask=masks,
            layer=name,
            driver="GPKG",
            geometry_type=layer.geometry,
            crs="EPSG:28992" if layer.geometry else None,
            promote_to_multi=(layer.geometry or "").startswith("Multi"),
            append=name in self._written,
            dataset_options=None if self._written else {"VERSION": "1.2"},  # what QGIS 3.22 reads
        )
        self._written.add(name)
        self._waiting[name] = []


@contextmanager
def writing_geopackage(path: Path, layers: Sequence[Layer], language: str) -> Iterator[GeoPackage]:
    """The file appears, with all of `layers`, only when the block succeeds."""
    from pyogrio.errors import DataLayerError, DataSourceError

    with replacing(path) as draft, under_plain_name(draft) as place, _without_syncing():
        try:
            package = GeoPackage(place, layers)
            yield package
            package.finish(language)
        except (DataLayerError, DataSourceError, sqlite3.OperationalError) as error:
            raise unwritable(path, str(error)[-200:]) from None


@contextmanager
def _without_syncing() -> Iterator[None]:
    """A draft need not reach the disk after every write; `replacing` sees to that once."""
    import pyogrio

    option = "OGR_SQLITE_SYNCHRONOUS"
    before = pyogrio.get_gdal_config_option(option)
    pyogrio.set_gdal_config_options({option: "OFF"})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({option: before})


def as_stored(table: Table, layer: Layer) -> Table:
    """The layer's own columns, as numbers, plain text and WKB."""
    count = row_count(table)
    stored: Table = {}
    for column in layer.columns:
        values = table[column.name] if column.name in table else repeated(None, count)
        stored[column.name] = _values(values, column)
        if column.kind == "words":
            stored[f"{column.name}_nl"] = objects(
                None if v is None else str(dutch(v)) for v in values
            )
    if layer.geometry:
        shapes = table["geometry"] if "geometry" in table else repeated(None, count)
        stored["geometry"] = shapely.to_wkb(_geometries(shapes, layer.geometry))
    return stored


def _values(values: np.ndarray, column: Field) -> np.ndarray:
    if column.kind in ("text", "words"):
        return objects(None if value is None or value != value else str(value) for value in values)
    if column.kind == "json":
        return objects(None if value is None else _json(value) for value in values)
    numbers = values.astype(float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _json(value: object) -> str:
    if isinstance(value, np.ndarray | tuple):  # coordinates, for which millimetres do
        listed = ("%.3f," * len(value)) % tuple(np.asarray(value, float).tolist())
        return f"[{NOT_FINITE.sub('null', listed[:-1]) if 'n' in listed else listed[:-1]}]"
    return json.dumps(value, separators=(",", ":"))


def _geometries(shapes: np.ndarray, geometry: str) -> Objects:
    if shapes.dtype != object:
        return shapely.points(shapes)
    build = {
        "Point": lambda c: shapely.points(np.ravel(c)),
        "LineString": shapely.linestrings,
        "Polygon": shapely.polygons,
    }
    make = build[geometry.removeprefix("Multi").removesuffix(" Z")]
    with np.errstate(invalid="ignore"):  # a void has no Z
        return objects(make(shape) if isinstance(shape, np.ndarray) else shape for shape in shapes)
