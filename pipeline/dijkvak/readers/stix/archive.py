"""The JSON documents in a D-Stability file, and values that know where in it they stand."""

import io
import json
import lzma
import math
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import InputError, at, refusal
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text
from dijkvak.readers.files.text import decoded, read_bytes, require_unpackable, too_deep, too_large

LARGEST_DOCUMENT = 50_000_000  # bytes unpacked; a water mesh has a tenth of this
LARGEST_UNPACKED = 500_000_000
MOST_DOCUMENTS = 5000
MOST_ITEMS = 10_000  # in one list
LARGEST_NUMBER = 1e6  # RD coordinates fit
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError),
    *(ValueError, OverflowError, RuntimeError),  # the last also for a password
)


@dataclass(frozen=True)
class Node:
    """A JSON value. What is absent is None, and so is all within it."""

    value: Parsed
    place: str

    def __bool__(self) -> bool:
        return bool(self.value)

    def __getitem__(self, key: str) -> "Node":
        if self.value is not None and not isinstance(self.value, dict):
            raise self.unexpected("an object", "een object")
        return Node((self.value or {}).get(key), f"{self.place}, {key}")

    @property
    def items(self) -> list["Node"]:
        if self.value is None:
            return []
        if not isinstance(self.value, list) or len(self.value) > MOST_ITEMS:
            raise self.unexpected(f"a list of at most {MOST_ITEMS}", f"een lijst tot {MOST_ITEMS}")
        return [Node(item, f"{self.place} {n}") for n, item in enumerate(self.value, 1)]

    @property
    def text(self) -> str:
        return "" if self.value is None else str(self.value)[:200]

    @property
    def is_blank(self) -> bool:
        return self.value is None or str(self.value).lower() == "nan"

    def number(self, low: float = -LARGEST_NUMBER, high: float = LARGEST_NUMBER) -> float:
        if type(self.value) not in (int, float) or not low <= self.value <= high:
            limits = f"{low:g} .. {high:g}"
            raise self.unexpected(f"a number ({limits})", f"een getal ({limits})")
        return float(self.value)

    def number_or_nan(self, largest: float = LARGEST_NUMBER) -> float:
        return math.nan if self.is_blank else self.number(-largest, largest)

    def points(self) -> tuple[Floats, Floats]:
        pairs = [(point["X"].number(), point["Z"].number()) for point in self.items]
        x, z = np.array(pairs).reshape(-1, 2).T
        return x, z

    def problem(self, problem: str) -> InputError:
        return InputError(at(self.place, problem))

    def unexpected(self, en: str, nl: str) -> InputError:
        shown = "null" if self.value is None else self.text[:40]
        return self.problem(
            Text(
                f"it is {shown}, but must be {en}. Correct it in D-Stability.",
                f"er staat {shown}, maar het moet {nl} zijn. Verbeter het in D-Stability.",
            )
        )


class Archive:
    """Unpacks a document when it is first asked for."""

    def __init__(self, path: Path) -> None:
        self.name = path.name
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(read_bytes(path)))
        except DAMAGE as error:
            raise _damaged(self.name, error) from None
        entries = [e for e in self._zip.infolist() if e.filename.lower().endswith(".json")]
        if len(entries) > MOST_DOCUMENTS:
            raise too_large(path, MOST_DOCUMENTS, Text("documents", "documenten"))
        if any(entry.file_size > LARGEST_DOCUMENT for entry in entries):
            unit = Text("MB in one document", "MB in één document")
            raise too_large(path, LARGEST_DOCUMENT // 10**6, unit)
        require_unpackable(path, self._zip, LARGEST_UNPACKED)
        self._entries = {entry.filename.replace("\\", "/").lower(): entry for entry in entries}
        self._folders: dict[str, list[Node]] = {}

    def folder(self, start: str) -> list[Node]:
        """The documents whose names start so, in the order name.json, name_1.json, ..."""
        if start not in self._folders:
            names = sorted((n for n in self._entries if n.startswith(start)), key=_number_in)
            self._folders[start] = [self._document(name) for name in names]
        return self._folders[start]

    def linked(self, link: Node, folder: str) -> Node:
        """The document that an id points to; an empty one where there is no id."""
        if link.value is None:
            return link
        for document in self.folder(f"{folder}/"):
            if document["Id"].text == link.text:
                return document
        raise link.problem(
            Text(
                f"{folder} has no document with id {link.text}. Save the file again in "
                "D-Stability.",
                f"{folder} heeft geen document met id {link.text}. Sla het bestand opnieuw op in "
                "D-Stability.",
            )
        )

    def _document(self, name: str) -> Node:
        place = f"{self.name}, {name}"
        try:
            with self._zip.open(self._entries[name]) as file:
                return Node(json.loads(decoded(file.read(LARGEST_DOCUMENT))), place)
        except RecursionError:
            raise too_deep(place) from None
        except DAMAGE as error:
            raise _damaged(place, error) from None


def _number_in(name: str) -> int:
    match = re.search(r"_(\d{1,9})\.json$", name)
    return int(match[1]) if match else 0


def _damaged(place: str, cause: object) -> InputError:
    return refusal(
        f"{place}: damaged, or not from D-Stability ({cause}). Save it there again.",
        f"{place}: beschadigd, of niet van D-Stability ({cause}). Sla het daar opnieuw op.",
    )
