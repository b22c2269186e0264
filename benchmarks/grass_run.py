"""The five grass mechanisms on 30 km of generated 0.5 m terrain, beside a bare decode of it.

python benchmarks/grass_run.py FOLDER
"""

import csv
import json
import sys
import tempfile
from pathlib import Path

from baseline import bare_decode, fresh_run, river_project

from dijkvak.examples.invented import write_rows

PROJECT = """
mechanisms = ["gebu", "gabu", "gekb", "gabi", "stmi"]
[trajectories]
path = {line}
water_side = "left"
[terrain]
paths = [{terrain}]
[loads]
path = "loads.csv"
[[attributes]]
path = "cover.csv"
[defaults]
water_system = "wadden_sea"
tide_amplitude = 1.0
dike_type = "clay_on_sand"
clay_thickness = 0.9
grass_unit_weight = 17.5
grass_cohesion = 4.0
grass_friction_angle = 27.0
daily_phreatic_level = 0.3
sand_height = 4.0
high_water_duration = 162000
"""


def grass_project(terrain: Path, folder: Path) -> Path:
    """So that every model is at work: half the dike takes run-up, and on part of it GEKB fails."""
    with (terrain / "loads.csv").open(encoding="utf-8-sig") as file:
        loads = list(csv.DictReader(file))
    for row in loads:
        level = float(row["water_level"]) - 0.6
        height = level * (0.1, 0.2, 0.3)[int(row["location_id"][1:]) % 3]
        row |= {"water_level": level, "wave_height": height, "wave_period": 4 * height**0.5}
    write_rows(folder / "loads.csv", loads)
    cover = [
        {
            "start_m": 1500 * number,
            "end_m": 1500 * (number + 1),
            "sod_quality": "open" if number % 3 else "closed",
            "grass_lower_level": 4.5 if number % 2 else 1.0,
        }
        for number in range(20)
    ]
    write_rows(folder / "cover.csv", cover)
    line, tiles = (json.dumps(str(terrain / name)) for name in ("line.geojson", "terrain_*.tif"))
    (folder / "project.toml").write_text(PROJECT.format(line=line, terrain=tiles), encoding="utf-8")
    return folder / "project.toml"


if __name__ == "__main__":
    terrain = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else Path(tempfile.mkdtemp())
    river_project(terrain, 30)
    with tempfile.TemporaryDirectory() as scratch:
        run = fresh_run(grass_project(terrain, Path(scratch)), "--jobs", 1, repeats=2)
    decode = bare_decode(terrain)
    print(f"bare decode              {decode.cpu_seconds:.2f} s of CPU")
    print(f"five mechanisms, 1 core  {run.cpu_seconds:.2f} s of CPU, {run.megabytes:.0f} MB")
    print(f"ratio                    {run.cpu_seconds / decode.cpu_seconds:.2f}")
