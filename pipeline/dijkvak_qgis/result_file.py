"""A result GeoPackage, read with SQLite. It is never held open, so the engine can replace it."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path

from .parsed import Parsed

Row = dict[str, Parsed]
ENVELOPE_BYTES = (0, 32, 48, 48, 64)  # of a GeoPackage geometry, by the code in its flags
RASTERS = (".tif", ".tiff", ".vrt", ".asc")


class ResultFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._database: sqlite3.Connection | None = None
        self.tables = {
            row["table_name"]: row["description"] or row["table_name"]
            for row in self.query("SELECT table_name, description FROM gpkg_contents")
        }
        self.info = {str(row.get("key")): row.get("value") for row in self.rows("run_info")}
        self.language = self.info.get("language") or "en"

    @contextmanager
    def opened(self) -> Iterator[sqlite3.Connection]:
        """Queries in the block share one connection, as opening costs more than they do."""
        if self._database is not None:
            yield self._database
            return
        # A network share is file:////host/share to SQLite, and file://host/share to pathlib.
        address = self.path.absolute().as_uri()
        if not address.startswith("file:///"):
            address = address.replace("file://", "file:////", 1)
        try:
            self._database = sqlite3.connect(f"{address}?mode=ro", uri=True)
        except sqlite3.Error:
            self._database = sqlite3.connect(":memory:")
        self._database.row_factory = sqlite3.Row
        try:
            yield self._database
        finally:
            self._database.close()
            self._database = None

    def query(self, sql: str, *values: object, without: str = "") -> list[Row]:
        """No rows from a file that is gone or is no GeoPackage. `without` names a large column."""
        try:
            with self.opened() as database:
                rows = map(dict, database.execute(sql, values))
                return [{name: row[name] for name in row if name != without} for row in rows]
        except sqlite3.Error:
            return []

    def rows(self, table: str, **equal: object) -> list[Row]:
        where = " AND ".join(f"{name} = ?" for name in equal) or "1"
        return self.query(f"SELECT * FROM {quoted(table)} WHERE {where}", *equal.values())

    @property
    def layers(self) -> list[Row]:
        """Name, title, group and visibility of those that belong in the legend, in its order."""
        if listed := self.info.get("layers"):
            return [layer for layer in json.loads(listed) if layer["group"]]
        return [
            {"name": name, "title": title, "group": None, "visible": True}
            for name, title in self.tables.items()
            if name != "layer_styles"
        ]

    @property
    def mechanisms(self) -> list[str]:
        return (self.info.get("mechanisms") or "").replace(",", " ").split()

    @property
    def project(self) -> Path | None:
        """The project file that made it, also after the folder with both was moved."""
        recorded = (self.info.get("project") or "").replace("\\", "/")
        places = (Path(recorded), self.path.parent / Path(recorded).name)
        return next((place for place in places if place.is_file()), None)

    @property
    def terrain(self) -> list[Path]:
        settings = json.loads(self.info.get("settings") or "{}")
        entries = settings.get("terrain", {}).get("paths", [])
        patterns = [entry["path"] if isinstance(entry, dict) else entry for entry in entries]
        inputs = [key.removeprefix("input:") for key in self.info if key.startswith("input:")]
        folder = (self.project or self.path).parent
        return [
            folder / name
            for name in inputs
            if name.lower().endswith(RASTERS)
            and any(name == p or fnmatch(name, p) or name.startswith(f"{p}/") for p in patterns)
        ]


def wkb_of(geometry: bytes) -> bytes:
    """Return a GeoPackage's geometry without its header."""
    return geometry[8 + ENVELOPE_BYTES[geometry[3] >> 1 & 7] :]


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
