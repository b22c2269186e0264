"""What the benchmarks share: a generated dike, a bare decode of its terrain, and timing."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import make_project

DECODE = """
import sys, rasterio
for name in sys.argv[1:]:
    with rasterio.open(name) as file:
        file.read(1)
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float  # workers included
    megabytes: float  # peak of the largest process


def measure(*arguments: object, repeats: int = 3) -> Cost:
    """The fastest of some runs of Python with these arguments, start-up included (Unix only)."""
    costs, environment = [], os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # as a user has it
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, env=environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{arguments} failed")
        costs.append(
            Cost(
                time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
            )
        )
    return min(costs)


def bare_decode(folder: Path) -> Cost:
    return measure("-c", DECODE, *sorted(folder.glob("terrain_*.tif")))


def river_dike(chainage: Floats, offset: Floats) -> Floats:
    """A dike of 5 m, with a berm on every other kilometre and a ditch on two of every three."""
    level = np.interp(offset, [-18, -3, 3, 18], [0, 5, 5, 0])
    berm = np.interp(offset, [3, 35, 40], [1.9, 1.6, 0], left=0)
    level = np.where(chainage // 1000 % 2 == 1, np.maximum(level, berm), level)
    ditch = np.interp(offset, [50, 52, 55, 57], [0, -1, -1, 0])
    level += np.where(chainage // 700 % 3 > 0, ditch, 0)
    return np.where(level < -0.95, np.nan, level)


def river_project(folder: Path, kilometres: int) -> Path:
    """A piping project on 0.5 m terrain in tiles of 1 km. It is generated once per folder."""
    if (folder / "project.toml").exists():
        return folder / "project.toml"
    covers = [(2.0, 13.0, 9.0)[i % 3] for i in range(max(kilometres // 2, 1))]
    terrain = {"cell": 0.5, "tile": 1000.0, "half_width": 200.0, "noise": 0.025}
    extra = "[defaults]\nditch_depth = 0.5\n"
    return make_project(
        folder, river_dike, length=kilometres * 1000.0, covers=covers, extra=extra, **terrain
    )


def fresh_run(project: Path, *options: object, repeats: int = 3) -> Cost:
    """`dijkvak run`, each time to a new output so that no stretch comes from the cache."""
    with tempfile.TemporaryDirectory() as folder:
        outputs = (Path(folder, f"{number}.gpkg") for number in range(repeats))
        return min(
            measure("-m", "dijkvak", "run", project, "-o", o, *options, repeats=1) for o in outputs
        )
