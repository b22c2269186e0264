"""The files that a name, folder or pattern stands for, alike on every system."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from dijkvak.core.errors import refusal
from dijkvak.readers.files.text import exists, require_file, unreadable

WILDCARD = re.compile(r"[*?]")
NOT_DATA = (".", "~$")  # hidden files, and what Office keeps beside an open one


def expanded(path: Path, suffixes: set[str]) -> list[Path]:
    """Return the files at a path. A folder gives all with these suffixes, at any depth."""
    if not exists(path) and any(map(WILDCARD.search, path.parts[bool(path.anchor) :])):
        found, suffixes = _matching(path), suffixes | {path.suffix.lower()}
    else:
        require_file(path)
        if not path.is_dir():
            return [path]
        found = path.rglob("*")
    try:
        files = data_files(file for file in found if file.suffix.lower() in suffixes)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if not files:
        raise refusal(
            f"{path}: no file matches. Check the folder.",
            f"{path}: geen bestanden gevonden. Controleer de map en het zoekpatroon.",
        )
    return files


def data_files(entries: Iterable[Path]) -> list[Path]:
    """Return the files that may be data, in the order of Windows: the first of two rasters wins."""
    files = (file for file in entries if not file.name.startswith(NOT_DATA) and file.is_file())
    return sorted(files, key=lambda file: ([part.lower() for part in file.parts], file))


def _matching(pattern: Path) -> Iterator[Path]:
    parts = pattern.parts
    first = next(i for i in range(bool(pattern.anchor), len(parts)) if WILDCARD.search(parts[i]))
    yield from Path(*parts[:first]).glob("/".join(map(in_any_case, parts[first:])))


def in_any_case(part: str) -> str:
    """Return one part of a pattern such that `glob` ignores case, since AHN sheets end in .TIF.

    A bracket is taken as part of a name.
    """
    part = part if part == "**" else re.sub(r"\*+", "*", part)
    return re.sub(r"[A-Za-z\[]", lambda sign: f"[{sign[0].lower()}{sign[0].upper()}]", part)
