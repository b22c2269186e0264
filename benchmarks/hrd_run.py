"""GEKB from a load database on 30 km of generated 0.5 m terrain, beside a bare decode of it.

python benchmarks/hrd_run.py FOLDER [river|lake|coast ...]

The invented database has a location every 100 m, each with about as many runs as a real one.
"""

import json
import math
import sys
import tempfile
from pathlib import Path

import geopandas
import numpy as np
import shapely
from baseline import bare_decode, measure, river_project

from dijkvak import read_results
from dijkvak.core.trajectory import Line
from dijkvak.examples import invented, invented_hrd

PROJECT = """
mechanisms = ["gekb"]
[trajectories]
path = {line}
water_side = "left"
[terrain]
paths = [{terrain}]
[loads]
path = "hrd.sqlite"
[defaults]
sod_quality = "closed"
dike_type = "clay"
subsidence = 0.05
"""
WATERS = {
    "river": invented_hrd.RIVER,
    "lake": invented_hrd.LAKE,
    "coast": invented_hrd.COAST._replace(least=-0.2),
}


def loads(kind: str, name: str, direction: float, wind: float, level: float) -> tuple[float, ...]:
    """Westerly winds have the longest fetch, which also swings along the dike."""
    fetch = 0.6 + 0.4 * math.cos(math.radians(direction - 330))
    exposure = 0.75 + 0.25 * math.sin(int(name) / 20)
    water = {
        "river": level / 4000 - 0.2,
        "lake": level + 1.3 + wind**2 * fetch / 1500,
        "coast": level,
    }
    height = {"river": 0.06, "lake": 0.05, "coast": 0.045}[kind] * wind * fetch * exposure
    return water[kind], height, 3.6 * math.sqrt(height)


def hrd_project(terrain: Path, folder: Path, kind: str) -> Path:
    line = Line((shapely.get_coordinates(geopandas.read_file(terrain / "line.geojson").geometry),))
    points = invented.beside(line, np.arange(50, line.length, 100), -70).tolist()
    places = {str(number): point for number, point in enumerate(points)}
    invented_hrd.write_hrd(
        folder / "hrd.sqlite", WATERS[kind], places, lambda *run: loads(kind, *run)
    )
    path, tiles = (json.dumps(str(terrain / name)) for name in ("line.geojson", "terrain_*.tif"))
    (folder / "project.toml").write_text(PROJECT.format(line=path, terrain=tiles), encoding="utf-8")
    return folder / "project.toml"


if __name__ == "__main__":
    terrain = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else Path(tempfile.mkdtemp())
    river_project(terrain, 30)
    decode = bare_decode(terrain)
    print(f"bare decode  {decode.cpu_seconds:.2f} s of CPU")
    for kind in sys.argv[2:] or WATERS:
        with tempfile.TemporaryDirectory() as scratch:
            project, output = hrd_project(terrain, Path(scratch), kind), Path(scratch, "out.gpkg")
            run = measure("-m", "dijkvak", "run", project, "-o", output, "--jobs", 1, repeats=1)
            rows = read_results(output)["gekb_profiles"]
        print(
            f"{kind:11}  {run.cpu_seconds:.2f} s of CPU, {run.megabytes:.0f} MB, ratio "
            f"{run.cpu_seconds / decode.cpu_seconds:.1f}; {len(rows)} cross-sections, "
            f"{(rows.verdict == 'fail').sum()} fail, {rows.refined.sum():.0f} are refined"
        )
