"""The lines of the national file, on generated terrain of 2 m.

python benchmarks/country.py dijktrajecten.shp FOLDER          piping on every line
python benchmarks/country.py dijktrajecten.shp FOLDER --all    all mechanisms on every tenth

The input is generated once per folder, so give each of the two its own.
"""

import argparse
import json
import shutil
from pathlib import Path

import numpy as np
import pyogrio
from all_mechanisms import DEFAULTS, SOIL, SOILS
from baseline import measure, river_dike
from flow_slide_and_liner import INPUTS, STACKS, bed
from grass_run import PROJECT as GRASS

from dijkvak.core.errors import Problems
from dijkvak.core.trajectory import Trajectory
from dijkvak.examples import invented
from dijkvak.examples.river import write_cpt
from dijkvak.readers.trajectories import TrajectorySettings, read_trajectories

PIPING = """
mechanisms = ["stph"]
trajectories = {{ path = "{lines}", water_side = "left" }}
terrain = {{ paths = "terrain" }}
soil = {{ segments = "segments.geojson", scenarios = "scenarios.csv", profiles = "profiles.csv" }}
loads = {{ path = "loads.csv" }}
defaults = {{ ditch_depth = 0.5 }}
"""
EVERYTHING = """
trajectories = {{ path = "{lines}", water_side = "left", select = {ids} }}
terrain = {{ paths = "terrain", bathymetry = "bed" }}
loads = {{ path = "loads.csv" }}
[defaults]
sod_quality = "closed"
"""
TABLES = {
    "scenarios.csv": "segment_id,soilprofile_id,probability\nall,thick,0.7\nall,thin,0.3\n",
    "profiles.csv": "soilprofile_id,top_level,soil_name,unit_weight,permeability,d70\n"
    "thick,9,clay,17,,\nthick,-12,sand,20,3e-4,25e-5\nthin,9,clay,17,,\nthin,-6,sand,20,3e-4,25e-5\n",
    "loads.csv": "return_period,water_level\n10,2\n10000000,4\n",
}
WAVES = "return_period,water_level,wave_height,wave_period\n10,2,0.4,2.5\n10000000,4,0.8,3.6\n"
CPT_SPACING = 1000.0  # m
CELL = 2.0  # m; a run would doubt every verdict on cells of over 2.5 m
NOISE = 0.025  # m; without any, the flat land would be taken for a filled void


def a_tenth_of(country: list[Trajectory]) -> list[Trajectory]:
    """Every tenth trajectory, from the start that comes nearest to a tenth of the length."""
    tenth = sum(one.length for one in country) / 10
    choices = filter(None, (country[first::10] for first in range(10)))
    return min(choices, key=lambda chosen: abs(sum(one.length for one in chosen) - tenth))


def generate(lines: Path, trajectories: list[Trajectory], folder: Path) -> None:
    (folder / "terrain").mkdir(parents=True)
    for one in trajectories:
        invented.write_terrain(
            folder / "terrain",
            one.line,
            river_dike,
            cell=CELL,
            tile=2000.0,
            noise=NOISE,
            name=one.id,
        )
    parts = (part for one in trajectories for part in one.line.parts)
    invented.write_features(
        folder / "segments.geojson", ((p, {"segment_id": "all"}) for p in parts)
    )
    for name, text in (TABLES | {"project.toml": PIPING.format(lines=lines.as_posix())}).items():
        (folder / name).write_text(text, encoding="utf-8")


def add_the_other_mechanisms(lines: Path, trajectories: list[Trajectory], folder: Path) -> None:
    """Give every line a channel, CPTs, a liner and grass, as `all_mechanisms.py` has them."""
    (folder / "bed").mkdir()
    for one in trajectories:
        invented.write_terrain(
            folder / "bed",
            one.line,
            bed,
            cell=5.0,
            tile=2000.0,
            half_width=400.0,
            noise=NOISE,
            name=one.id,
        )
        for chainage in np.arange(0, one.length, CPT_SPACING):
            position = invented.beside(one.line, chainage, -30)[0]
            write_cpt(folder / f"cpt_{one.id}_{chainage:.0f}.gef", position, -2, 5)
    shutil.copy(STACKS, folder)
    text = EVERYTHING.format(lines=lines.as_posix(), ids=json.dumps([t.id for t in trajectories]))
    text += GRASS.partition("[defaults]\n")[2] + DEFAULTS + INPUTS + SOIL
    for name, content in {"soils.csv": SOILS, "loads.csv": WAVES, "project.toml": text}.items():
        (folder / name).write_text(content, encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("lines", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--all", action="store_true")
    given = parser.parse_args()
    lines, folder = given.lines.absolute(), given.folder
    country = read_trajectories(TrajectorySettings(path=lines), {}, "lower_limit", Problems())
    if not (folder / "project.toml").exists():
        chosen = a_tenth_of(country) if given.all else country
        generate(lines, chosen, folder)
        if given.all:
            add_the_other_mechanisms(lines, chosen, folder)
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
        f"{cost.megabytes:.0f} MB in the largest process"
    )
    whole = sum(one.length for one in country)
    print(f"{output.stat().st_size / lengths.sum() * 1000:,.0f} bytes of result per km")
    print(
        f"all {whole / 1000:.0f} km would take {cost.seconds * whole / lengths.sum() / 60:.0f} min"
    )
