"""A water level line and a required crest level from real HRDs, beside pydra-core, in CPU time.

python benchmarks/hrd_loads.py FOLDER PYTHON

FOLDER holds the three databases and hlcd.sqlite. PYTHON is that of an environment of its own with
pydra-core 0.0.12, which is under the GPL; it gets a process for each database. Both are timed with
model uncertainty on a location that is loaded. The peer gives a whole line of crest levels in its
time, and dijkvak one level.
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from dijkvak.mechanisms.grass.models.shared import RULES
from dijkvak.physics.loads import integral
from dijkvak.physics.loads.lines import WATER_LEVEL, frequency_line
from dijkvak.physics.loads.overtopping import Overtopping, Strength
from dijkvak.physics.overtopping.profile import smooth_profile
from dijkvak.readers.hrd.database import Files, opened_hrd
from dijkvak.readers.loads.databases import RETURN_PERIODS

LOCATIONS = {
    "WBI2017_Bovenrijn_213_v04.sqlite": "vk0213_0002_1_WA_hm0149",
    "WBI2017_IJsselmeer_7-2_v02.sqlite": "YM_2_7-2_dk_00669",
    "WBI2017_Westerschelde_30-4_v03.sqlite": "WS_1_30-4_dk_00002",
}
X, Z, NORMAL, DISCHARGE, PERIOD = [0.0, 60.0], [-5.0, 15.0], 270.0, 0.01, 10_000
PEER = f"""
import json, sys, time
import numpy as np
import pydra_core as peer

start = time.process_time()
location = peer.HRDatabase(sys.argv[1]).create_location(sys.argv[2])
found = [time.process_time() - start]
profile = peer.Profile()
profile.set_dike_geometry({X}, {Z})
profile.set_dike_crest_level({Z[-1]})
profile.set_dike_orientation({NORMAL})
location.set_profile(profile)
is_inland = "schelde" not in sys.argv[1]  # the sea level has no model uncertainty
for question in (peer.ExceedanceFrequencyLine("h", is_inland), peer.HBN({DISCHARGE})):
    start = time.process_time()
    line = question.calculate(location)
    rarity = -np.log(np.maximum(line.exceedance_frequency, 1e-300))
    found += [time.process_time() - start, np.interp(np.log({PERIOD}), rarity, line.level)]
print(json.dumps(found))
"""


def timed(work: Callable[[], float]) -> tuple[float, float]:
    """The median CPU time in s after a first call has loaded the compiled code, and the result."""
    times = []
    for _ in range(8):
        integral.grid_of.cache_clear()
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return float(np.median(times[1:])), result


def own(path: Path, name: str) -> list[float]:
    start = time.process_time()
    with opened_hrd(Files.of(path, None, None)) as hrd:
        location = hrd.location(next(place for place in hrd.places if place.name == name))
    loading = time.process_time() - start
    slope = Overtopping(location, smooth_profile(np.array(X), np.array(Z)), NORMAL)
    line = timed(
        lambda: frequency_line(location, WATER_LEVEL, RETURN_PERIODS)[RETURN_PERIODS == PERIOD][0]
    )
    crest = timed(lambda: slope.crest_level(Strength(DISCHARGE, RULES.design_factors), 1 / PERIOD))
    return [loading, *line, *crest]


if __name__ == "__main__":
    for database, name in LOCATIONS.items():
        path = Path(sys.argv[1], database)
        done = subprocess.run(
            [sys.argv[2], "-c", PEER, path, name], stdout=subprocess.PIPE, check=True
        )
        ours, theirs = own(path, name), json.loads(done.stdout.splitlines()[-1])
        print(f"{database}\n  loading      {ours[0] * 1e3:7.2f} ms, peer {theirs[0] * 1e3:6.0f} ms")
        for label, i in (("water level", 1), ("crest level", 3)):
            print(
                f"  {label}  {ours[i] * 1e3:7.2f} ms, peer {theirs[i] * 1e3:6.0f} ms: "
                f"{theirs[i] / ours[i]:.0f} times; {ours[i + 1]:.3f} against {theirs[i + 1]:.3f} m"
            )
