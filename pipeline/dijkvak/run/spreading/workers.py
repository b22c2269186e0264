"""The results of all stretches in order: from the cache where it has them, else computed."""

import logging
import os
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from dijkvak.core.errors import RunError
from dijkvak.core.text import Text
from dijkvak.run.assessing.stretch import Stretch
from dijkvak.run.assessing.work import StretchResult, work
from dijkvak.run.spreading.cache import Cache
from dijkvak.run.spreading.cluster import ClusterPool
from dijkvak.run.spreading.pools import LocalPool, Pool, WorkerDiedError

AHEAD = 3  # stretches per worker that are under way, which bounds the memory
WORTH_A_WORKER = 3  # stretches; starting a process takes about as long as these
MOST_WORKERS = 61  # the limit of Windows
RETRIES = 2


def results_of(
    stretches: Sequence[Stretch], jobs: int | None, scheduler: str | None, cache_in: Path
) -> Generator[StretchResult, None, None]:
    """Without `jobs`, as many workers as there are cores and as the work is worth."""
    cache = Cache(cache_in, stretches)
    cache.drop_others()
    stored = [cache.has(index) for index in range(len(stretches))]
    if count := sum(stored):
        logging.getLogger("dijkvak").info(
            Text(
                f"{count} of {len(stretches)} stretches are kept from the earlier run.",
                f"{count} van {len(stretches)} strekkingen zijn bewaard van de vorige berekening.",
            )
        )
    wanted = [stretch for stretch, kept in zip(stretches, stored, strict=True) if not kept]
    with closing(_pool(len(wanted), jobs, scheduler)) as pool:
        computed = _computed(wanted, pool)
        for index, stretch in enumerate(stretches):
            result = cache.load(index) if stored[index] else None
            if result is None:
                result = work(stretch) if stored[index] else next(computed)
                cache.store(index, result)
            yield result


def _pool(count: int, jobs: int | None, scheduler: str | None) -> Pool:
    if scheduler:
        return ClusterPool(scheduler)
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    size = min(jobs or min(cores, count // WORTH_A_WORKER), count, MOST_WORKERS)
    return LocalPool(size) if size > 1 else Pool()


def _computed(stretches: Sequence[Stretch], pool: Pool) -> Iterator[StretchResult]:
    tickets: deque[Any] = deque()
    done = deaths = 0
    while done < len(stretches):
        try:
            for stretch in stretches[done + len(tickets) : done + 1 + AHEAD * pool.size]:
                tickets.append(pool.submit(stretch))
            result = pool.result(tickets.popleft())
        except WorkerDiedError:
            if (deaths := deaths + 1) > RETRIES:
                raise _keeps_dying(stretches[done]) from None
            tickets.clear()
            pool.restart()
        else:
            done, deaths = done + 1, 0
            yield result


def _keeps_dying(stretch: Stretch) -> RunError:
    place = f"{stretch.dike.trajectory.id}, {stretch.start:.0f}-{stretch.end:.0f} m"
    return RunError(
        Text(
            f"A worker keeps dying at {place}, perhaps for lack of memory. Run again with --jobs "
            "1; it resumes.",
            f"Een worker valt steeds uit bij {place}, mogelijk door geheugengebrek. Start opnieuw "
            "met --jobs 1; de berekening wordt hervat.",
        )
    )
