"""Keeps two runs from writing one output."""

import glob
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from dijkvak.core.errors import refusal
from dijkvak.run.spreading.cache import cache_folder


@contextmanager
def claimed(output: Path) -> Iterator[None]:
    """One run at a time per output. SQLite's lock is portable, and ends with a killed process."""
    with closing(_lock(cache_folder(output) / "lock", output)):
        for draft in output.parent.glob(f".{glob.escape(output.stem)}.[0-9]*.part.*"):
            with suppress(OSError):  # left by a run that was killed
                draft.unlink()
        yield


def _lock(path: Path, output: Path) -> sqlite3.Connection:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size:
            path.unlink()
        lock = sqlite3.connect(path, timeout=0, isolation_level=None)
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except (OSError, sqlite3.Error) as error:
        if getattr(error, "sqlite_errorname", "") != "SQLITE_BUSY":
            return sqlite3.connect(":memory:")  # writing the output will say what is wrong
        raise refusal(
            f"{output}: another run is writing this file. Wait for it, or choose another output.",
            f"{output}: een andere berekening schrijft dit bestand. Wacht daarop, of kies een "
            "andere uitvoer.",
        ) from None
    return lock
