"""What flow slides and liners add to a piping run, on a dike that has both everywhere.

python benchmarks/flow_slide_and_liner.py FOLDER [KILOMETRES]
"""

import shutil
import sys
from pathlib import Path

import numpy as np
from baseline import measure, river_project

from dijkvak.core.arrays import Floats
from dijkvak.examples import invented
from dijkvak.examples.river import write_cpt

INPUTS = """
low_water_level = -1.0
liner_stack = "rough"
vehicle_weight = 100
drain_water_depth = 0.01
[flow_slide]
cpts = "cpt_*.gef"
[liner]
stacks = "stacks.csv"
"""
STACKS = Path(__file__).parents[1] / "data_samples" / "river" / "stacks.csv"


def bed(chainage: Floats, offset: Floats) -> Floats:
    """A channel of 12 m deep, whose edge swings between 50 and 190 m from the line."""
    edge = 120 + 70 * np.sin(chainage / 400)
    depth = np.minimum((-offset - edge) / 5, (edge + 200 + offset) / 5)
    return np.where(depth > 0, -np.minimum(depth, 12), np.nan)


def main(folder: Path, kilometres: int) -> None:
    piping = river_project(folder, kilometres)
    both = folder / "with_both.toml"
    if not both.exists():
        line = invented.winding_line(kilometres * 1000.0)
        invented.write_terrain(
            folder, line, bed, cell=1.0, half_width=400.0, noise=0.03, name="bed"
        )
        for number, chainage in enumerate(np.arange(125, line.length, 250)):
            write_cpt(folder / f"cpt_{number}.gef", invented.beside(line, chainage, -30)[0], -2, 5)
        shutil.copy(STACKS, folder)
        text = piping.read_text().replace('["stph"]', '["stph", "vlzv", "liner"]')
        both.write_text(text.replace("[soil]", 'bathymetry = "bed_*.tif"\n[soil]') + INPUTS)

    def seconds(project: Path) -> float:
        shutil.rmtree(folder / ".dijkvak", ignore_errors=True)
        return measure("-m", "dijkvak", "run", project, "--jobs", 1, repeats=1).cpu_seconds

    alone, together = np.min([(seconds(piping), seconds(both)) for _ in range(2)], axis=0)
    print(f"piping on {kilometres} km: {alone:.1f} s of CPU; with vlzv and liner: {together:.1f} s")
    print(f"they add {together / alone - 1:.2f} times the piping run (target: at most 1)")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 30)
