"""A set of files in a folder that may hold others. A new set replaces the earlier one whole."""

import hashlib
import itertools
import json
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from dijkvak.core.errors import refusal
from dijkvak.writers.atomic import unwritable


@dataclass
class FileSet:
    draft: Path  # the folder to write the new files in
    kept: list[str] = field(default_factory=list)  # earlier files that stay, as they were edited
    set_aside: list[Path] = field(default_factory=list)  # where the files in the way have gone


@contextmanager
def replacing_set(folder: Path, name: str) -> Iterator[FileSet]:
    """Give a draft, whose files take the place of the earlier set of that name on success.

    A record in the folder tells which files those are. Any other file that is in the way moves
    to a new subfolder, `replaced-<number>`.
    """
    record = f".dijkvak-{name}.json"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".part") as scratch:
            files = FileSet(Path(scratch, "new"))
            files.draft.mkdir()
            yield files
            new = {
                file.relative_to(files.draft).as_posix(): _digest(file)
                for file in sorted(filter(Path.is_file, files.draft.rglob("*")))
            }
            earlier = _recorded(folder / record)
            in_the_way = [file for file in (*new, record) if (folder / file).exists()]
            others = [file for file in in_the_way if file not in (*earlier, record)]
            spares = (folder / f"replaced-{number}" for number in itertools.count(1))
            spare = next(one for one in spares if not one.exists())
            files.set_aside = [spare / file for file in others]
            stale = [file for file in earlier if file not in new]
            files.kept = [file for file in stale if _digest(folder / file) != earlier[file]]
            gone = [file for file in stale if file not in files.kept]
            (files.draft / record).write_text(json.dumps(new, indent=1), encoding="utf-8")
            with ExitStack() as undo:
                for file in (*in_the_way, *gone):
                    place = spare if file in others else Path(scratch, "old")
                    _move(folder / file, place / file, undo)
                for file in (*new, record):
                    _move(files.draft / file, folder / file, undo)
                undo.pop_all()
        for parent in sorted({one for file in gone for one in Path(file).parents[:-1]})[::-1]:
            with suppress(OSError):  # it holds other files
                (folder / parent).rmdir()
    except PermissionError as error:
        place = error.filename or folder
        raise refusal(
            f"{place} is open in another program, or is read-only, so nothing was replaced. Close "
            "it, or choose another folder.",
            f"{place} is geopend in een ander programma of is alleen-lezen; er is niets vervangen. "
            "Sluit het bestand, of kies een andere map.",
        ) from None
    except OSError as error:
        raise unwritable(folder, error.strerror or error) from None


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _recorded(record: Path) -> dict[str, str]:
    """Return the digest of each recorded file that still lies in the record's folder."""
    folder = record.parent.resolve()
    try:
        return {
            file: digest
            for file, digest in json.loads(record.read_text(encoding="utf-8")).items()
            if (folder / file).is_file() and (folder / file).resolve().is_relative_to(folder)
            if not Path(file).is_absolute() and ".." not in Path(file).parts
        }
    except (FileNotFoundError, ValueError, AttributeError):
        return {}


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    for parent in reversed(target.parents):
        if not parent.is_dir():
            parent.mkdir()
            undo.callback(parent.rmdir)
    source.replace(target)
    undo.callback(target.replace, source)
