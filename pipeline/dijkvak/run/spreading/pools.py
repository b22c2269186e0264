"""Where stretches are computed: here, or in worker processes."""

import gc
import importlib
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import TypeVar

import numpy as np

from dijkvak.core.polyline import thinned

POLL = 0.2  # s

Task = TypeVar("Task")
Result = TypeVar("Result")


class WorkerDiedError(Exception):
    pass


class Pool:
    """In this process, one stretch at a time."""

    size = 0  # stretches that can be under way at once

    def submit(self, function: Callable[[Task], Result], stretch: Task) -> Callable[[], Result]:
        """Hand in one stretch, and return the function that waits for its result."""
        return partial(function, stretch)

    def restart(self) -> None:
        pass

    def close(self) -> None:
        pass


class LocalPool(Pool):
    """Workers hold one end of a pipe and stop when it closes, so none outlives the run."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._said: set[str] = set()
        self._start()

    def submit(self, function: Callable[[Task], Result], stretch: Task) -> Callable[[], Result]:
        try:
            return partial(self._result, self._executor.submit(function, stretch))
        except BrokenProcessPool:
            raise WorkerDiedError from None

    def _result(self, future: Future[Result]) -> Result:
        while True:
            self._pass_on_notices()
            try:
                return future.result(POLL)
            except TimeoutError:
                continue
            except BrokenProcessPool:
                raise WorkerDiedError from None

    def restart(self) -> None:
        self.close()
        self._start()

    def close(self) -> None:
        self._lifeline.close()
        self._executor.shutdown(cancel_futures=True)

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        far_end, self._lifeline = context.Pipe(duplex=False)
        self._notices, notify = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(self.size, context, _start_worker, (far_end, notify))
        with suppress(BrokenProcessPool):
            for _ in range(self.size):  # each task starts a process
                self._executor.submit(_load_libraries)

    def _pass_on_notices(self) -> None:
        while self._notices.poll():
            if (notice := self._notices.recv()) not in self._said:
                self._said.add(notice)
                logging.getLogger("dijkvak").info(notice)


def _load_libraries() -> None:
    """Those that the first stretch would wait for; a compiled function loads the rest of numba."""
    for name in ("rasterio", "scipy.spatial", "dijkvak.run.assessing.work"):
        importlib.import_module(name)
    thinned(np.arange(3.0), np.zeros(3), 1.0, np.zeros(3, bool))
    gc.freeze()  # they stay, so collections need not look at them


def _start_worker(lifeline: Connection, notify: Connection) -> None:
    def stop_with_the_run() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    class Forward(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            notify.send(record.msg)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=stop_with_the_run, daemon=True).start()
    logging.getLogger("dijkvak").setLevel(logging.INFO)
    logging.getLogger("dijkvak").addHandler(Forward())
