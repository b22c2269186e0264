"""Piping on every line of the national file, on generated terrain of 5 m.

python benchmarks/country.py dijktrajecten.shp FOLDER
"""

import sys
from pathlib import Path

import numpy as np
import pyogrio
from baseline import measure, river_dike

from dijkvak.core.errors import Problems
from dijkvak.examples import invented
from dijkvak.readers.trajectories import TrajectorySettings, read_trajectories

PROJECT = """
mechanisms = ["stph"]
trajectories = {{ path = "{lines}", water_side = "left" }}
terrain = {{ paths = "terrain" }}
soil = {{ segments = "segments.geojson", scenarios = "scenarios.csv", profiles = "profiles.csv" }}
loads = {{ path = "loads.csv" }}
defaults = {{ ditch_depth = 0.5 }}
"""
TABLES = {
    "scenarios.csv": "segment_id,soilprofile_id,probability\nall,thick,0.7\nall,thin,0.3\n",
    "profiles.csv": "soilprofile_id,top_level,soil_name,unit_weight,permeability,d70\n"
    "thick,9,clay,17,,\nthick,-12,sand,20,3e-4,25e-5\nthin,9,clay,17,,\nthin,-6,sand,20,3e-4,25e-5\n",
    "loads.csv": "return_period,water_level\n10,2\n10000000,4\n",
}


def generate(lines: Path, folder: Path) -> None:
    trajectories = read_trajectories(TrajectorySettings(path=lines), {}, "lower_limit", Problems())
    (folder / "terrain").mkdir(parents=True)
    for one in trajectories:
        invented.write_terrain(
            folder / "terrain", one.line, river_dike, cell=5.0, tile=2000.0, name=one.id
        )
    parts = (part for one in trajectories for part in one.line.parts)
    invented.write_features(
        folder / "segments.geojson", ((p, {"segment_id": "all"}) for p in parts)
    )
    for name, text in (TABLES | {"project.toml": PROJECT.format(lines=lines.as_posix())}).items():
        (folder / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    lines, folder = Path(sys.argv[1]).absolute(), Path(sys.argv[2])
    if not (folder / "project.toml").exists():
        generate(lines, folder)
    output = folder / f"run{len(list(folder.glob('*.gpkg')))}.gpkg"
    cost = measure("-m", "dijkvak", "run", folder, "-o", output, repeats=1)
    lengths = (
        pyogrio.read_dataframe(output, layer="trajectories").set_index("trajectory_id").length_m
    )
    for layer in ("sections", "stph"):
        sections = pyogrio.read_dataframe(output, layer=layer)
        covered = sections.length.groupby(sections.trajectory_id).sum()[lengths.index]
        print(
            f"{layer}: {len(sections)}, covering {np.isclose(covered, lengths).sum()} of "
            f"{len(lengths)} lines"
        )
    print(
        f"{lengths.sum() / 1000:.0f} km in {cost.seconds:.0f} s ({cost.cpu_seconds:.0f} s of CPU), "
        f"{cost.megabytes:.0f} MB"
    )
