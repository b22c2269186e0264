"""Points and boundaries on generated dikes with noise, houses and voids.

python benchmarks/sections.py [NUMBER_OF_DIKES]
"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from dikes import LENGTH, accuracy, run, varied_project

if __name__ == "__main__":
    for seed in range(int(sys.argv[1]) if len(sys.argv) > 1 else 4):
        with tempfile.TemporaryDirectory() as folder:
            varied_project(Path(folder), seed)
            for name in ("project", "reversed"):
                result = run(Path(folder, f"{name}.toml"), "sections")
                right, furthest, spurious = accuracy(result, name == "reversed")
                print(
                    f"dike {seed}, {name}: {right:.1%} of the main points within 1 m; every change "
                    f"within {furthest:.1f} m; {spurious} spurious boundaries in {LENGTH:.0f} m"
                )
