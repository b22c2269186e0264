"""Tables from an SQLite file, which is never changed."""

import math
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePath
from types import UnionType
from typing import Any
from urllib.parse import quote

import numpy as np
import shapely

from dijkvak.core.arrays import Objects, objects
from dijkvak.core.errors import InputError, refusal
from dijkvak.core.text import Text
from dijkvak.readers.files.text import require_file, too_large, unreadable, within_memory

Kind = type | UnionType  # of a column

SIGNATURE = b"SQLite format 3\x00"
WAL_MODE = b"\x02\x02"  # bytes 18 and 19 of the header
ENVELOPE_BYTES = (0, 32, 48, 48, 64)  # by the flag in a GeoPackage geometry's header
MOST_ROWS = 2_000_000
PATIENCE = 2.0  # s that another program may hold a file locked
LARGEST_VALUE = 5_000_000  # bytes in one cell; a layer's outline of a hundred points takes 50 kB


@dataclass(frozen=True)
class Database:
    path: Path
    connection: sqlite3.Connection

    def has(self, table: str) -> bool:
        """Return whether a table is stored. A view or a virtual table could run any query."""
        query = (
            "SELECT 1 FROM sqlite_master "
            "WHERE type = 'table' AND rootpage > 0 AND name = ? COLLATE NOCASE"
        )
        return self.connection.execute(query, (table,)).fetchone() is not None

    def columns(self, table: str) -> set[str]:
        """The names of a table's columns, in lower case."""
        found = self.connection.execute(f"PRAGMA table_info({table})") if self.has(table) else ()
        return {column[1].lower() for column in found}

    def require(self, table: str) -> None:
        """Raise InputError unless a table is there, and holds only stored values."""
        if not self.has(table):
            raise unreadable(self.path, f"no table {table}")
        if any(column[-1] for column in self.connection.execute(f"PRAGMA table_xinfo({table})")):
            raise unreadable(self.path, f"{table} has computed columns")

    def rows(self, table: str, **columns: Kind) -> list[tuple[Any, ...]]:
        """Return the named columns, each of the given type, such as `int` or `float | None`."""
        self.require(table)
        if self.connection.execute(f"SELECT count(*) FROM {table}").fetchone()[0] > MOST_ROWS:
            raise too_large(self.path, MOST_ROWS, Text(f"rows in {table}", f"rijen in {table}"))
        rows = self.connection.execute(f"SELECT {', '.join(columns)} FROM {table}").fetchall()
        for index, (name, kind) in enumerate(columns.items()):
            allowed = kind | int if isinstance(0.0, kind) else kind
            for number, row in enumerate(rows if _is_suspect(rows, index, allowed) else (), 1):
                if not isinstance(row[index], allowed) or row[index] in (math.inf, -math.inf):
                    raise unreadable(
                        self.path, f"{table}, row {number}: {name} = {row[index]!r:.40}"
                    )
        return rows


def _is_suspect(rows: list[tuple[object, ...]], index: int, allowed: Kind) -> bool:
    """Whether a column has a wrong value. This is much faster than finding its row."""
    values = [row[index] for row in rows]
    is_typed = all(issubclass(kind, allowed) for kind in set(map(type, values)))
    return not (is_typed and {math.inf, -math.inf}.isdisjoint(values))


def is_database(path: Path) -> bool:
    return _header(path).startswith(SIGNATURE)


def _header(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(100)
    except (OSError, ValueError):
        return b""


def geometries_of(blobs: Iterable[bytes | None]) -> Objects:
    """Return the shapely geometries in the geometry column of a GeoPackage."""
    bodies = (blob[8 + ENVELOPE_BYTES[blob[3] >> 1 & 7] :] if blob else None for blob in blobs)
    with np.errstate(invalid="ignore"):
        return shapely.from_wkb(objects(bodies))


def address_of(path: PurePath) -> str:
    """`as_uri` would put the server of a network path where SQLite allows none."""
    posix = path.as_posix()
    return f"file://{'' if posix[0] == '/' else '/'}{quote(os.fsencode(posix), '/:')}"


def read_only(path: Path) -> closing[sqlite3.Connection]:
    """Sees what QGIS has saved in the write-ahead log of a file that it holds open.

    For a closed file in that mode SQLite would start a log and leave it behind, or fail in a
    read-only folder. Such a file is whole, so it is read as immutable.
    """
    path = path.resolve()
    is_whole = _header(path)[18:20] == WAL_MODE and not Path(f"{path}-wal").exists()
    address = f"{address_of(path)}?mode=ro&immutable={is_whole:d}"
    return closing(sqlite3.connect(address, PATIENCE, uri=True))


@contextmanager
def opened(path: Path) -> Iterator[Database]:
    require_file(path)
    if not is_database(path):
        raise unreadable(path, "not SQLite")
    try:
        with within_memory(path), read_only(path) as connection:
            connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, LARGEST_VALUE)
            connection.text_factory = lambda text: text.decode(errors="replace")
            yield Database(path, connection)
    except sqlite3.DataError:
        raise too_large(
            path, LARGEST_VALUE // 10**6, Text("MB in one cell", "MB in één cel")
        ) from None
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise _explained(path, error) from None


def _explained(path: Path, error: Exception) -> InputError:
    """Return the error for a file that SQLite gives up on, by its usual causes."""
    if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return refusal(
            f"{path.name}: the file is locked by another program. Close it there, and try again.",
            f"{path.name}: het bestand is vergrendeld door een ander programma. Sluit het daar, en "
            "probeer het opnieuw.",
        )
    header = _header(path)
    page_size, pages = int.from_bytes(header[16:18]), int.from_bytes(header[28:32])
    whole = (2**16 if page_size == 1 else page_size) * pages
    if header and (size := path.stat().st_size) < max(whole, 100):
        return refusal(
            f"{path.name}: the file can't be read, as it is cut short after {size} bytes. Copy or "
            "download it again.",
            f"{path.name}: het bestand is niet te lezen, want het is na {size} bytes afgebroken. "
            "Kopieer of download het opnieuw.",
        )
    return unreadable(path, error)
