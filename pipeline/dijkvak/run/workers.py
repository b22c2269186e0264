"""Runs stretches on this machine's cores, and gives their results back in order."""

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor

from dijkvak.run.stretch import Stretch, StretchResult, work

AHEAD = 2  # stretches per worker that are under way, which bounds the memory
WORTH_A_WORKER = 4  # stretches; starting a process takes about as long as these


def results_of(
    stretches: Sequence[Stretch], jobs: int | None
) -> Generator[StretchResult, None, None]:
    """Without `jobs`, as many workers as there are cores and as the work is worth."""
    jobs = min(
        jobs or min(os.cpu_count() or 1, len(stretches) // WORTH_A_WORKER), len(stretches), 61
    )
    if jobs <= 1:
        yield from map(work, stretches)
        return
    context = multiprocessing.get_context("spawn")
    executor = ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
    under_way: deque[Future[StretchResult]] = deque()
    try:
        for stretch in stretches:
            under_way.append(executor.submit(work, stretch))
            if len(under_way) > AHEAD * jobs:
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()
    finally:
        executor.shutdown(cancel_futures=True)
