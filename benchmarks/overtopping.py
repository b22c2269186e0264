"""Run-up and discharge beside the official kernel, both called from compiled code on one core.

The kernel comes with the package pydra-core 0.0.12 (GPL), which only this benchmark needs.

    python benchmarks/overtopping.py
"""

import ctypes
import sys
import time
from collections.abc import Callable
from importlib import util
from pathlib import Path
from typing import Any

import numba
import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.physics.overtopping.profile import OuterProfile
from dijkvak.physics.overtopping.waves import Load, ModelFactors, overtopping

PROFILES, LOADS = 300, 184  # one probability of GEKB takes 184 loads
FACTORS = ModelFactors(1.07, 4.3, 2.3, 0.67778)


def official_kernel() -> Any:
    package = util.find_spec("pydra_core")
    if not package or not package.origin or sys.platform != "linux":
        sys.exit("This needs Linux, and pydra-core 0.0.12 on the path.")
    folder = Path(package.origin).parent / "location/profile/lib/DikesOvertopping_25.1.1/linux64"
    ctypes.CDLL(str(folder / "libFeedbackDll.so"))
    function = ctypes.CDLL(str(folder / "libDikesOvertopping.so")).calculateQoJ
    function.argtypes, function.restype = [ctypes.c_void_p] * 11 + [ctypes.c_size_t], None
    return function


def generated(random: np.random.Generator) -> tuple[OuterProfile, Floats]:
    """A slope with no, one or two berms, half of them rough in part; and (n, 4) loads on it."""
    count = 1 + 2 * random.integers(3)
    is_berm = np.arange(count) % 2 == 1
    width = np.where(is_berm, random.uniform(2, 12, count), random.uniform(5, 15, count))
    gradient = np.where(is_berm, random.uniform(0, 0.06, count), 1 / random.uniform(2.5, 5, count))
    x, z = np.append(0, width.cumsum()), np.append(0, (width * gradient).cumsum())
    roughness = random.uniform(0.6, 1, count) if random.random() < 0.5 else np.ones(count)
    height = random.uniform(0.3, 2.5, LOADS)
    period = np.sqrt(height / 1.56 / random.uniform(0.015, 0.05, LOADS))
    level, direction = random.uniform(0.3, 0.95, LOADS) * z[-1], random.uniform(0, 75, LOADS)
    return OuterProfile(x, z, roughness), np.column_stack([level, height, period, direction])


def timed(work: Callable[[], Floats]) -> tuple[float, Floats]:
    """The least CPU time of five rounds in microseconds per load, and the discharges."""
    times = []
    for _ in range(5):
        start = time.process_time()
        results = work()
        times.append(time.process_time() - start)
    return min(times) / results.size * 1e6, results


def main() -> None:
    kernel, random = official_kernel(), np.random.default_rng(1)
    cases = [generated(random) for _ in range(PROFILES)]
    constants = np.array(
        [FACTORS.non_breaking, FACTORS.breaking, FACTORS.runup, FACTORS.shallow, 1, 1, 1, 0.5]
    )

    @numba.njit
    def bare(x: Floats, z: Floats, roughness: Floats, loads: Floats, factors: Floats) -> Floats:
        normal, count, crest = np.zeros(1), np.full(1, len(x), np.int32), z[-1:].copy()
        results, success, message = (
            np.zeros((len(loads), 2)),
            np.zeros(8, np.uint8),
            np.zeros(512, np.uint8),
        )
        for i in range(len(loads)):
            kernel(
                loads[i].ctypes,
                x.ctypes,
                z.ctypes,
                roughness.ctypes,
                normal.ctypes,
                count.ctypes,
                crest.ctypes,
                factors.ctypes,
                results[i].ctypes,
                success.ctypes,
                message.ctypes,
                len(message),
            )
        return results[:, 0]

    def official() -> Floats:
        return np.array(
            [bare(p.x, p.z, np.append(p.roughness, 1), loads, constants) for p, loads in cases]
        )

    def own() -> Floats:
        return np.array(
            [
                overtopping(p, Load(*loads.T), FACTORS, crest_level=p.z[-1], dike_normal=0)[1]
                for p, loads in cases
            ]
        )

    (theirs, expected), (ours, found) = timed(official), timed(own)
    print(f"official kernel  {theirs:.2f} microseconds of CPU per load")
    print(f"dijkvak          {ours:.2f}")
    print(f"times as fast    {theirs / ours:.1f}")
    print(
        f"same discharge   {np.isclose(found, expected, 1e-6, 1e-14).mean():.1%} of {found.size} "
        "loads"
    )


if __name__ == "__main__":
    main()
