"""Output is replaced whole or not at all."""

import itertools
import os
import re
import shutil
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from dijkvak.core.errors import InputError, refusal

URL_SIGNS = set("!;?")  # pyogrio cuts a path at these


def unwritable(path: Path, cause: object) -> InputError:
    return refusal(
        f"{path}: the file can't be written ({cause}). Free some space, or choose another place.",
        f"{path}: het bestand kan niet worden geschreven ({cause}). Maak ruimte vrij, of kies "
        "een andere plek.",
    )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path beside `path` to write to, which takes its place when the block succeeds."""
    draft = path.with_name(f".{path.stem}.{os.getpid()}.part{path.suffix}")
    try:
        if path.is_dir() or (path.exists() and not path.stat().st_mode & 0o222):
            raise unwritable(path, "a folder" if path.is_dir() else "read-only")
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise unwritable(path, error.strerror) from None
    try:
        yield draft
        with draft.open("r+b") as file:  # or a power cut could leave the name on an empty file
            os.fsync(file)
        _replace(draft, path)
    except OSError as error:
        raise unwritable(path, error.strerror or error) from None
    finally:
        draft.unlink(missing_ok=True)


def _open_elsewhere(path: Path) -> bool:
    """SQLite keeps a log beside an open file. One that a crash left goes on closing."""
    log = path.with_name(path.name + "-wal")
    if log.exists() and path.exists():
        with suppress(sqlite3.Error), closing(sqlite3.connect(path, timeout=0)) as database:
            database.execute("PRAGMA schema_version")
    elif log.exists():
        log.unlink()
    return log.exists()


def _replace(draft: Path, path: Path) -> None:
    """A file that is open elsewhere stays as it is, and the new one is kept under another name."""
    try:
        if not _open_elsewhere(path):
            draft.replace(path)
            return
    except PermissionError:
        pass
    spare = next(
        p for n in range(1, 10_000) if not (p := path.with_stem(f"{path.stem}-new{n}")).exists()
    )
    draft.replace(spare)
    raise refusal(
        f"{path} is open in another program, so the result is in {spare.name}. Close it before "
        "the next run.",
        f"{path} is open in een ander programma, dus het resultaat staat in {spare.name}. "
        "Sluit het voor de volgende berekening.",
    )


@contextmanager
def under_plain_name(path: Path) -> Iterator[Path]:
    """pyogrio reads a path as a URL, and would write `!Projects/dike.gpkg` somewhere else."""
    if not URL_SIGNS & set(str(path)):
        yield path
        return
    with tempfile.TemporaryDirectory() as scratch:
        yield Path(scratch, f"draft{path.suffix}")
        for file in Path(scratch).iterdir():
            shutil.move(file, path.with_suffix(file.suffix))


def file_names(texts: Iterable[str]) -> dict[str, str]:
    """For each of the users' names one that is safe as a file name, and distinct on any system."""
    names: dict[str, str] = {}
    taken = {
        "con",
        "prn",
        "aux",
        "nul",
        *(f"{port}{n}" for port in ("com", "lpt") for n in range(10)),
    }
    for text in dict.fromkeys(texts):
        name = stem = re.sub(r"[^A-Za-z0-9-]+", "_", text).strip("_-")[:60] or "unnamed"
        for number in itertools.count(2):
            if name.lower() not in taken:
                break
            name = f"{stem}_{number}"
        taken.add(name.lower())
        names[text] = name
    return names
