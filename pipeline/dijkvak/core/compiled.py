"""The one way in which loops are compiled."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from dijkvak.core.text import Text

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use and keep the result on disk. Division by zero acts as in numpy."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


class _FirstRunNotice(event.Listener):
    given = False

    def on_start(self, event: Any) -> None:
        if not self.given:
            self.given = True
            logging.getLogger("dijkvak").info(
                Text(
                    "Compiling the numerical code; only a first run waits for this.",
                    "De rekencode wordt gecompileerd; alleen een eerste berekening wacht hierop.",
                )
            )

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _FirstRunNotice())
