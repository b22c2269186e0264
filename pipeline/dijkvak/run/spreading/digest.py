"""A hash of what an object holds, which is the same in every process. A pickle's is not."""

import dataclasses
import functools
import hashlib
import pickle
from collections.abc import Iterator, Mapping
from importlib import resources
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from dijkvak.core.text import Text

LIBRARIES = ("dijkvak", "numpy", "scipy", "numba", "rasterio")
# The rule sets are left out, as a stretch holds its own.
PROGRAM_FILES = {"dijkvak": "*.py", "dijkvak.configs": "*.csv", "dijkvak.layers": "*.toml"}


@functools.cache
def program_digest() -> str:
    """Return a digest that changes with the code, its tables and the libraries that compute."""
    digest = hashlib.sha256(" ".join(map(version, LIBRARIES)).encode())
    for package, pattern in PROGRAM_FILES.items():
        for file in sorted(Path(str(resources.files(package))).rglob(pattern)):
            digest.update(file.read_bytes())
    return digest.hexdigest()


class Digester:
    """Remembers each dataclass that it has seen, since stretches share most of theirs."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, bytes]] = {}  # the object too: ids are reused

    def digest(self, item: object) -> bytes:
        if id(item) in self._seen:
            return self._seen[id(item)][1]
        digest = hashlib.sha256(type(item).__qualname__.encode())
        for part in self._parts(item):
            digest.update(part)
        if dataclasses.is_dataclass(item):
            self._seen[id(item)] = item, digest.digest()
        return digest.digest()

    def _parts(self, item: Any) -> Iterator[bytes]:
        if isinstance(item, Text):
            yield repr((str(item), item.nl)).encode()
        elif item is None or isinstance(item, str | int | float | np.generic):
            yield repr(item).encode()
        elif isinstance(item, Path):
            state = item.stat() if item.exists() else None
            yield repr(
                (str(item), state and (state.st_size, state.st_mtime_ns, state.st_ctime_ns))
            ).encode()
        elif isinstance(item, np.ndarray):
            yield repr((item.dtype, item.shape)).encode()
            yield from map(self.digest, item.flat) if item.dtype == object else [item.tobytes()]
        elif dataclasses.is_dataclass(item):
            yield from (
                self.digest(getattr(item, field.name)) for field in dataclasses.fields(item)
            )
        elif isinstance(item, Mapping):
            yield from map(self.digest, item.items())
        elif isinstance(item, set | frozenset):
            yield from sorted(map(self.digest, item))
        elif isinstance(item, list | tuple) or hasattr(item, "model_dump"):
            yield from map(self.digest, item)
        else:  # functions, by name, and geometries
            yield pickle.dumps(item)
