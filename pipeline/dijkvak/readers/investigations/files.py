"""The table `[investigations]`, and every CPT and boring in the files that it names."""

import lzma
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from dijkvak.core.errors import InputError, Problems
from dijkvak.core.investigations import Investigation
from dijkvak.core.settings import InputPath, InputPaths, Settings, as_list
from dijkvak.core.text import Text, joined
from dijkvak.readers.files.paths import NOT_DATA, expanded
from dijkvak.readers.files.text import (
    decoded,
    read_bytes,
    require_unpackable,
    too_large,
    unreadable,
)
from dijkvak.readers.gef import LARGEST_GEF
from dijkvak.readers.investigations.bro import from_xml
from dijkvak.readers.investigations.faults import NO_INVESTIGATION, fault, lost, passed_over
from dijkvak.readers.investigations.gef import from_gef

SUFFIXES = {".gef", ".xml", ".zip"}
LARGEST_ARCHIVE = 4_000_000_000  # bytes unpacked; some ten thousand files from the register
SAME_PLACE, SAME_LEVEL = 0.1, 0.011  # m
DAMAGED = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError),
    *(RuntimeError, ValueError, OverflowError),  # a password, or a name or size that can't be
)
EXCLUDED = Text("the file is left out on purpose.", "het bestand is bewust weggelaten.")
DUPLICATE = Text("the file repeats {file}.", "het bestand is een duplicaat van {file}.")

Warn = Callable[[str], None]


class InvestigationSettings(Settings):
    paths: Annotated[InputPaths, Field(min_length=1)]
    reach: float = Field(150.0, gt=0, le=2000)  # m from the line
    body_length: float = Field(100.0, ge=1, le=100)  # m
    exclude: Annotated[tuple[str, ...], BeforeValidator(as_list)] = ()
    corrections: InputPath | None = None


def files_of(settings: InvestigationSettings, problems: Problems) -> list[Path]:
    """Return the files that the settings name, each once."""
    files: list[Path] = []
    for path in settings.paths:
        with problems.collecting():
            files += expanded(path, SUFFIXES)
    return list(dict.fromkeys(files))


def read_investigations(
    files: Sequence[Path], exclude: Sequence[str] = (), warn: Warn = lambda warning: None
) -> list[Investigation]:
    """Return a record with an id of its own for each file. A faulty one has a `reason`."""
    found, idle = [], list(exclude)
    for path in files:
        remarks: list[str] = []
        for one in in_file(path, remarks.append):
            patterns = [pattern for pattern in exclude if is_named(one, pattern)]
            idle = [pattern for pattern in idle if pattern not in patterns]
            found.append(passed_over(one, EXCLUDED) if patterns else one)
            for remark in () if patterns else remarks:
                warn(remark)
            remarks.clear()
    for pattern in idle:
        warn(
            Text(
                f"[investigations] exclude: no file is called {pattern}. Check the name.",
                f"[investigations] exclude: geen bestand heet {pattern}. Controleer de naam.",
            )
        )
    return _with_own_ids(_without_duplicates(found))


def is_named(one: Investigation, pattern: str) -> bool:
    """Return whether a name or pattern stands for a file, for its ZIP, or for its id."""
    pattern, parts = pattern.strip().casefold(), one.file.casefold().split("/")
    last = pattern.replace("\\", "/").rpartition("/")[2]
    names = parts[0], parts[-1]
    is_file = any(name == last or fnmatchcase(name, last) for name in names)
    # A pattern with a folder, such as old/*.gef, must not take in the files of every folder.
    is_exact = last == pattern or last in names
    return pattern == one.id.casefold() or (is_file and is_exact)


def in_file(path: Path, warn: Warn) -> Iterator[Investigation]:
    """Yield what one file holds, or each file in a ZIP."""
    known = Investigation(path.stem, path.name)
    try:
        if path.suffix.lower() == ".zip":
            yield from _in_archive(path, warn)
        else:
            yield investigation_in(known, read_bytes(path, LARGEST_GEF), warn)
    except InputError as error:
        yield lost(known, error)
    except DAMAGED as error:
        yield lost(known, unreadable(path, error))


def _in_archive(path: Path, warn: Warn) -> Iterator[Investigation]:
    with zipfile.ZipFile(path) as archive:
        require_unpackable(path, archive, LARGEST_ARCHIVE)
        members = [
            (name, member)
            for member in archive.infolist()
            if (name := PurePosixPath(member.filename.replace("\\", "/"))).suffix.lower()
            in SUFFIXES
            and not name.name.startswith(NOT_DATA)
        ]
        if not members:
            yield passed_over(Investigation(path.stem, path.name), NO_INVESTIGATION)
        for name, member in sorted(members, key=lambda pair: str(pair[0]).lower()):
            known = Investigation(name.stem, f"{path.name}/{name}")
            try:
                with archive.open(member) as stream:
                    data = stream.read(LARGEST_GEF + 1)
            except DAMAGED as error:
                yield lost(known, unreadable(Path(name), error))
                continue
            if len(data) > LARGEST_GEF:
                yield lost(known, too_large(Path(name), LARGEST_GEF // 10**6, "MB"))
            else:
                yield investigation_in(known, data, warn)


def investigation_in(known: Investigation, data: bytes, warn: Warn) -> Investigation:
    """Return what the bytes of one file hold, whose format follows from their content."""
    if data.startswith(b"PK\x03\x04"):
        error = fault(
            known.file, "this is a ZIP. Unpack it.", "dit is een ZIP-bestand. Pak het uit."
        )
        return lost(known, error)
    text = decoded(data)
    return from_xml(known, text) if text.lstrip()[:1] == "<" else from_gef(known, text, warn)


def _without_duplicates(found: list[Investigation]) -> list[Investigation]:
    """Of files of one kind at one place and level, keep the longest, or else IMBRO."""
    from scipy.spatial import KDTree

    placed = [
        index
        for index, one in enumerate(found)
        if one.has_place and (one.may_hide_sand or not one.reason)
    ]
    placed.sort(key=lambda i: (bool(found[i].reason), -found[i].length, found[i].is_archived))
    places = np.array([found[index].position for index in placed]).reshape(-1, 2)
    found = list(found)
    for first, second in sorted(KDTree(places).query_pairs(SAME_PLACE)):
        kept, other = found[placed[first]], found[placed[second]]
        is_alike = abs(kept.ground_level - other.ground_level) <= SAME_LEVEL
        if is_alike and kept.kind == other.kind and not kept.reason:
            found[placed[second]] = passed_over(other, DUPLICATE.filled(file=kept.file))
    return found


def _with_own_ids(found: list[Investigation]) -> list[Investigation]:
    """Number the ids that repeat, as S01 does in every project. A file in use goes first."""
    found, taken = list(found), Counter(one.id.casefold() for one in found)
    seen: set[str] = set()
    for index in sorted(range(len(found)), key=lambda index: bool(found[index].reason)):
        one = found[index]
        name, number = one.id, 1
        while name.casefold() in seen or (number > 1 and name.casefold() in taken):
            number += 1
            name = f"{one.id}-{number}"
        seen.add(name.casefold())
        found[index] = one if name == one.id else replace(one, id=name)
    return found


def left_out(one: Investigation, place: str | None) -> Text:
    """Return the finding on a faulty file, given where it lies if that is known."""
    effect = Text(
        "The file is left out, so the dike gets no pass {place}.",
        "Het bestand is niet gebruikt, dus de dijk wordt niet goedgekeurd {place}.",
    )
    anywhere = Text(
        "The file is left out, and as its place is not known the dike gets no pass anywhere.",
        "Het bestand is niet gebruikt, en omdat de plaats onbekend is wordt de dijk nergens "
        "goedgekeurd.",
    )
    advice = Text(
        "Mend it, or list it under `exclude`.", "Herstel het, of noem het onder `exclude`."
    )
    return joined([one.reason, effect.filled(place=place) if place else anywhere, advice], " ")
