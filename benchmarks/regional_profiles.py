"""Real surveyed profiles through the regional height and stability tests.

python benchmarks/regional_profiles.py SURFACELINES.csv

The test level and the soil are invented; `surveyed_canal` in the tests states them.
"""

import sys
import tempfile
import time
from pathlib import Path

import baseline  # noqa: F401 - puts the tests' helpers on the path
import numpy as np

from mechanisms.regional.canals import run, surveyed_canal

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        project = surveyed_canal(Path(scratch), Path(sys.argv[1]))
        start = time.process_time()
        layer = run(project)
        print(f"{time.process_time() - start:.1f} s of CPU time")
        for code in ("ht", "stbi", "stbu"):
            profiles = layer(f"{code}_profiles")
            factor = profiles.factor[profiles.verdict != "no_data"]
            print(code, len(profiles), profiles.verdict.value_counts().to_dict())
            print(f"  factors {factor.min():.2f} to {factor.max():.2f};", end=" ")
            print(f"not finite: {np.count_nonzero(~np.isfinite(factor))}")
            print(
                "  no_data:", profiles.query("verdict == 'no_data'").reason.value_counts().to_dict()
            )
