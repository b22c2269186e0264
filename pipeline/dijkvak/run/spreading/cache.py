"""Finished stretches on disk, so that a run resumes and a small change costs little.

The cache only ever saves time: an entry that is absent, damaged or can't be written is computed.
"""

import functools
import hashlib
import io
import pickle
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from dijkvak.run.assessing.result import StretchResult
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


class Cache:
    def __init__(self, folder: Path, stretches: Sequence[Stretch]) -> None:
        self._folder = folder
        digester = Digester()
        parts = functools.cache(_parts_of)
        self._keys = [
            digester.digest((program_digest(), one, [parts(r.path) for r in one.rasters])).hex()
            for one in stretches
        ]

    def has(self, index: int) -> bool:
        return self._path(index).exists()

    def load(self, index: int) -> StretchResult | None:
        try:
            stored = self._path(index).read_bytes()
            if stored[:32] == self._checksum(index, stored[32:]):
                return _Unpickler(io.BytesIO(stored[32:])).load()
        except (OSError, pickle.UnpicklingError):
            pass
        return None

    def store(self, index: int, result: StretchResult) -> None:
        if not result.damaged:  # a share that was briefly away may be back
            data = pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
                self._path(index).write_bytes(self._checksum(index, data) + data)

    def drop_others(self) -> None:
        """Keep only the entries of this run, so that the cache does not grow."""
        keys = set(self._keys)
        for file in self._folder.glob("*.stretch"):
            if file.stem not in keys:
                with suppress(OSError):
                    file.unlink()

    def _path(self, index: int) -> Path:
        return self._folder / f"{self._keys[index]}.stretch"

    def _checksum(self, index: int, data: bytes) -> bytes:
        return hashlib.sha256(self._keys[index].encode() + data).digest()


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if name in LOADABLE.get(module, ()):
            return super().find_class(module, name)
        if module.startswith(OWN_RECORDS) and name.isidentifier():
            found = getattr(sys.modules.get(module), name, None)
            is_record = is_dataclass(found) or hasattr(found, "_fields")
            if is_record and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name}")


def _parts_of(raster: Path) -> bytes:
    """A VRT stays the same when the tiles behind it change."""
    import rasterio

    if raster.suffix.lower() != ".vrt":
        return b""
    with rasterio.open(raster) as file:
        return Digester().digest(list(map(Path, file.files)))
