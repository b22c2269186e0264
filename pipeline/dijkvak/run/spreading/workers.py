"""The results of all stretches in order: from the cache where it has them, else computed."""

import logging
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

from dijkvak.core.errors import RunError
from dijkvak.core.text import Text
from dijkvak.run.assessing.result import StretchResult
from dijkvak.run.assessing.stretch import Stretch
from dijkvak.run.assessing.work import work
from dijkvak.run.reading.dike import Dike
from dijkvak.run.spreading.cache import Shelf, is_empty, keys_of
from dijkvak.run.spreading.cluster import ClusterPool
from dijkvak.run.spreading.pools import LocalPool, Pool, Result, WorkerDiedError

AHEAD = 3  # stretches per worker that are under way, which bounds the memory
WORTH_A_WORKER = 3  # stretches; starting a process takes about as long as these
MOST_WORKERS = 61  # the limit of Windows
RETRIES = 2


class Placed(Protocol):
    """A stretch, or other work that has a place on a dike."""

    @property
    def dike(self) -> Dike: ...
    @property
    def start(self) -> float: ...
    @property
    def end(self) -> float: ...


Work = TypeVar("Work", bound=Placed)


class Workers:
    """Without `jobs`, as many as there are cores and as the work is worth."""

    def __init__(self, jobs: int | None, scheduler: str | None, cache_in: Path) -> None:
        self._jobs, self._scheduler, self._cache_in = jobs, scheduler, cache_in
        self._pool: Pool | None = None

    def expect(self, count: int) -> None:
        """Start now, to load libraries while the input is read. A cache may leave no work."""
        if not self._scheduler and is_empty(self._cache_in):
            self._pool = self._pool_for(count)

    def results_of(self, stretches: Sequence[Stretch]) -> Iterator[StretchResult]:
        cache, keys = Shelf(self._cache_in, ".stretch"), keys_of(stretches)
        cache.keep_only(set(keys))
        stored = [cache.has(key) for key in keys]
        if count := sum(stored):
            logging.getLogger("dijkvak").info(
                Text(
                    f"{count} of {len(stretches)} stretches are kept from the earlier run.",
                    f"{count} van {len(stretches)} strekkingen zijn bewaard van de vorige "
                    "berekening.",
                )
            )
        wanted = [stretch for stretch, kept in zip(stretches, stored, strict=True) if not kept]
        computed = self.each(work, wanted)
        for stretch, key, kept in zip(stretches, keys, stored, strict=True):
            result = cache.load(key) if kept else None
            if result is None:
                result = work(stretch) if kept else next(computed)
                if not result.damaged:  # a share that was briefly away may be back next time
                    cache.store(key, result)
            yield result

    def each(
        self, function: Callable[[Work], Result], stretches: Sequence[Work]
    ) -> Iterator[Result]:
        """Yield what a function returns for each stretch, in their order."""
        if self._pool is None or not self._pool.size:
            self._pool = self._pool_for(len(stretches))
        return _computed(function, stretches, self._pool)

    def close(self) -> None:
        if self._pool:
            self._pool.close()

    def _pool_for(self, count: int) -> Pool:
        if self._scheduler:
            return ClusterPool(self._scheduler)
        affinity = getattr(os, "sched_getaffinity", None)
        cores = len(affinity(0)) if affinity else os.cpu_count() or 1
        size = min(self._jobs or min(cores, count // WORTH_A_WORKER), count, MOST_WORKERS)
        return LocalPool(size) if size > 1 else Pool()


def _computed(
    function: Callable[[Work], Result], stretches: Sequence[Work], pool: Pool
) -> Iterator[Result]:
    waiting: deque[Callable[[], Result]] = deque()
    done = deaths = 0
    while done < len(stretches):
        try:
            for stretch in stretches[done + len(waiting) : done + 1 + AHEAD * pool.size]:
                waiting.append(pool.submit(function, stretch))
            result = waiting.popleft()()
        except WorkerDiedError:
            if (deaths := deaths + 1) > RETRIES:
                raise _keeps_dying(stretches[done]) from None
            waiting.clear()
            pool.restart()
        else:
            done, deaths = done + 1, 0
            yield result


def _keeps_dying(stretch: Placed) -> RunError:
    place = f"{stretch.dike.trajectory.id}, {stretch.start:.0f}-{stretch.end:.0f} m"
    return RunError(
        Text(
            f"A worker keeps dying at {place}, perhaps for lack of memory. Run again with --jobs "
            "1; it resumes.",
            f"Een worker valt steeds uit bij {place}, mogelijk door geheugengebrek. Start opnieuw "
            "met --jobs 1; de berekening wordt hervat.",
        )
    )
