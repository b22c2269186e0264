"""Prepared inputs and finished stretches on disk, so that a run resumes and a change costs little.

The cache only ever saves time: an entry that is absent, damaged or can't be written is computed.
"""

import hashlib
import io
import pickle
import sys
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import is_dataclass
from pathlib import Path

from dijkvak.core.inputs import Along, Prepared, Value
from dijkvak.core.parsed import Parsed
from dijkvak.run.assessing.stretch import Stretch
from dijkvak.run.spreading.digest import Digester, program_digest

# A project folder may come from someone else, so loading an entry must not run its code.
LOADABLE = {
    "numpy": {"ndarray", "dtype"},
    "numpy._core.multiarray": {"_reconstruct", "scalar"},
    "numpy._core.numeric": {"_frombuffer"},
    "shapely.io": {"from_wkb"},
    "dijkvak.core.text": {"Text"},
    "dijkvak.run.assessing.result": {"StretchResult"},
}
OWN_RECORDS = ("dijkvak.core.", "dijkvak.physics.", "dijkvak.mechanisms.")  # these only hold values


def cache_folder(output: Path) -> Path:
    return output.with_name(".dijkvak") / output.stem


def is_empty(folder: Path) -> bool:
    return not any(folder.glob("*.stretch"))


class Shelf:
    """The entries of one kind in the cache's folder, each under the digest of what it came from."""

    def __init__(self, folder: Path, suffix: str) -> None:
        self._folder, self._suffix = folder, suffix

    def has(self, key: str) -> bool:
        return self._path(key).exists()

    def load(self, key: str) -> Parsed:
        """Return an entry, or None if it is absent or damaged."""
        try:
            stored = self._path(key).read_bytes()
            if stored[:32] == _checksum(key, stored[32:]):
                return _Unpickler(io.BytesIO(stored[32:])).load()
        except (OSError, pickle.UnpicklingError):
            pass
        return None

    def store(self, key: str, entry: object) -> None:
        data = pickle.dumps(entry, pickle.HIGHEST_PROTOCOL)
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            self._path(key).write_bytes(_checksum(key, data) + data)

    def keep_only(self, keys: Container[str]) -> None:
        """Drop the entries of earlier runs, so that the cache does not grow."""
        for file in self._folder.glob(f"*{self._suffix}"):
            if file.stem not in keys:
                with suppress(OSError):
                    file.unlink()

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}{self._suffix}"


def keys_of(stretches: Sequence[Stretch]) -> list[str]:
    """Return the key of each stretch: a digest of the program and of all that the stretch takes."""
    digester = Digester()
    return [digester.digest((program_digest(), one)).hex() for one in stretches]


class Preparations:
    """The values of the `Prepared` inputs: from the cache where it has them, else computed."""

    def __init__(self, folder: Path) -> None:
        self._shelf, self._digester = Shelf(folder, ".prepared"), Digester()
        self._used: set[str] = set()
        self._new: dict[str, tuple[object, list[str]]] = {}

    def value_of(self, wanted: Prepared[Value], along: Along) -> Value:
        """Return one value, and add the warnings of its work to `along`."""
        key = self._digester.digest((program_digest(), wanted.name, along)).hex()
        self._used.add(key)
        if (entry := self._shelf.load(key)) is None:
            entry = self._new[key] = wanted.prepare(along), along.warnings
        along.warnings[:] = entry[1]
        return entry[0]

    def store(self) -> None:
        """Keep what was computed. This waits for a run that goes ahead, which owns the folder."""
        self._shelf.keep_only(self._used)
        for key, entry in self._new.items():
            self._shelf.store(key, entry)


def _checksum(key: str, data: bytes) -> bytes:
    return hashlib.sha256(key.encode() + data).digest()


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> object:
        if name in LOADABLE.get(module, ()):
            return super().find_class(module, name)
        if module.startswith(OWN_RECORDS) and name.isidentifier():
            found = getattr(sys.modules.get(module), name, None)
            is_record = is_dataclass(found) or hasattr(found, "_fields")
            if is_record and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name}")
