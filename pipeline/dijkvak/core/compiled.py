"""The one way in which loops are compiled."""

import functools
import hashlib
import logging
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import numba
from numba.core import event

from dijkvak.core.text import Text

Function = TypeVar("Function", bound=Callable[..., object])
ROOT = Path(__file__).parents[2]
IMPORT = re.compile(rb"^from (dijkvak[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


def compiled(function: Function) -> Function:
    """Compile on first use and keep the result on disk. Division by zero acts as in numpy.

    numba only looks at the function's own file, though it builds in functions and constants from
    others. It names what it keeps after the function, so that name gets a digest of them all.
    """
    sources = sorted(_with_imports(Path(function.__code__.co_filename)))
    digest = hashlib.sha256(b"".join(map(_source, sources))).hexdigest()
    function.__qualname__ += f"_{digest[:10]}"
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


@functools.cache
def _source(file: Path) -> bytes:
    return file.read_bytes() if file.is_file() else b""


@functools.cache
def _with_imports(file: Path) -> frozenset[Path]:
    files = {file}
    for module, names in IMPORT.findall(_source(file)):
        place = ROOT.joinpath(*module.decode().split("."))
        modules = [place, *(place / name.decode() for name in re.findall(rb"\w+", names))]
        files.update(*(_with_imports(one.with_suffix(".py")) for one in modules))
    return frozenset(files)


class _FirstRunNotice(event.Listener):
    given = False

    def on_start(self, event: event.Event) -> None:
        if not self.given:
            self.given = True
            logging.getLogger("dijkvak").info(
                Text(
                    "Compiling the numerical code; only a first run waits for this.",
                    "De rekenkern wordt gecompileerd; dat is alleen de eerste keer nodig.",
                )
            )

    def on_end(self, event: event.Event) -> None:
        pass


event.register("numba:compile", _FirstRunNotice())
