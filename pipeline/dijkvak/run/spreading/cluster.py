"""Stretches on a Dask cluster."""

import pickle
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial

from dijkvak.core.errors import RunError, refusal
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text
from dijkvak.run.spreading.digest import program_digest
from dijkvak.run.spreading.pools import POLL, Pool, Result, Task, WorkerDiedError

PATIENCE = 30.0  # s that a cluster may be out of reach, or without workers


class ClusterPool(Pool):
    """Dask itself gives a dead worker's stretch to another."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise refusal(
                '--scheduler needs Dask. Install dijkvak with its extra: pip install ".[cluster]".',
                "--scheduler vraagt Dask. Installeer dijkvak met de extra: pip install "
                '".[cluster]".',
            ) from None
        try:
            self._client = Client(address, timeout=PATIENCE / 3, set_as_default=False)
            self._client.wait_for_workers(1, timeout=PATIENCE)
        except (OSError, ValueError) as error:
            raise refusal(
                f"There is no Dask scheduler with a worker at {address} ({error}). Start one, "
                "or check the address.",
                f"Er is geen Dask-scheduler met een worker op {address} ({error}). Start er "
                "een, of controleer het adres.",
            ) from None
        self.size = sum(self._client.nthreads().values())

    def submit(self, function: Callable[[Task], Result], stretch: Task) -> Callable[[], Result]:
        # As bytes, since Dask would take a dataclass apart to look for its own objects.
        packed = pickle.dumps((function, stretch))
        future = self._client.submit(_work_elsewhere, packed, program_digest(), pure=False)
        wait: Callable[..., Result] = future.result
        return partial(self._result, wait)

    def _result(self, wait: Callable[..., Result]) -> Result:
        from distributed import KilledWorker

        last_seen = time.monotonic()
        try:
            while time.monotonic() - last_seen < PATIENCE:
                with suppress(TimeoutError):
                    return wait(timeout=10 * POLL)
                if self._client.nthreads():
                    last_seen = time.monotonic()
        except KilledWorker:
            raise WorkerDiedError from None
        except (OSError, CancelledError):
            pass
        raise RunError(
            Text(
                "The cluster is gone, or has no workers left. Run again to resume.",
                "Het cluster is weg, of heeft geen workers meer. Start opnieuw om te hervatten.",
            )
        )

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=5)


def _work_elsewhere(packed: bytes, program: str) -> Parsed:
    if program != program_digest():
        raise refusal(
            "A worker has another version of dijkvak or its libraries. Install the same on all.",
            "Een worker heeft een andere versie van dijkvak of de bibliotheken. Installeer "
            "overal dezelfde.",
        )
    function, stretch = pickle.loads(packed)
    for path in (raster.path for raster in stretch.rasters):
        if not path.exists():
            raise refusal(
                f"A worker can't see {path}. Workers need the same paths as this machine.",
                f"Een worker ziet {path} niet. Workers hebben dezelfde paden nodig als deze "
                "machine.",
            )
    return function(stretch)
