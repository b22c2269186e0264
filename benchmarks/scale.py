"""How time and memory grow with the length, and what a second core gives.

python benchmarks/scale.py FOLDER      generates about 2 GB of terrain there, once
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from baseline import bare_decode, fresh_run, river_project


def two_decodes_at_once(folder: Path) -> float:
    alone = bare_decode(folder).seconds
    with ThreadPoolExecutor(2) as pool:
        return 2 * alone / max(pool.map(bare_decode, [folder] * 2)).seconds


if __name__ == "__main__":
    short, long = (river_project(Path(sys.argv[1], f"{km}km"), km) for km in (32, 320))
    one, ten_times = fresh_run(short, "--jobs", 1), fresh_run(long, "--jobs", 1, repeats=1)
    two_cores = fresh_run(long, "--jobs", 2, repeats=1)
    ceiling = two_decodes_at_once(short.parent)
    print(f"32 km              {one.seconds:.1f} s, {one.megabytes:.0f} MB")
    print(f"320 km             {ten_times.seconds:.1f} s, {ten_times.megabytes:.0f} MB")
    print(f"320 against 32 km  {ten_times.seconds / one.seconds:.1f} times the time")
    print(f"two cores, 320 km  {ten_times.seconds / two_cores.seconds:.2f} times as fast")
    print(f"two bare decodes   {ceiling:.2f} times as fast at once: what this machine can give")
