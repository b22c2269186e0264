"""Every mechanism on 30 km: the run, a new run after one moved point, and the report.

python benchmarks/all_mechanisms.py FOLDER      after flow_slide_and_liner.py on the same folder
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import pyogrio
import shapely
from baseline import bare_decode, fresh_run, measure
from flow_slide_and_liner import INPUTS
from grass_run import grass_project

WITHOUT_STABILITY = ["stph", "gebu", "gabu", "gekb", "gabi", "stmi", "vlzv", "liner"]
SOILS = """soil_name,aquifer,unit_weight,permeability,d70,friction_angle,strength_ratio,strength_exponent,pre_overburden_pressure
clay,no,17,,,,0.3,0.8,25
sand,yes,20,0.0003,0.00025,32,,,
dike,no,18,,,30,0.35,0.8,30
"""  # noqa: E501
SOIL = """
[soil]
segments = "segments.geojson"
scenarios = "scenarios.csv"
profiles = "profiles.csv"
parameters = "soils.csv"
"""
DEFAULTS = 'ditch_depth = 0.5\ndike_material = "dike"\nmean_water_level = -0.5\ndaily_head = -0.3\n'


def write_projects(source: Path, folder: Path) -> tuple[Path, Path]:
    """Without slope stability, and with it."""
    for file in source.iterdir():
        if file.suffix in (".gef", ".geojson", ".csv"):
            shutil.copy(file, folder)
    (folder / "soils.csv").write_text(SOILS, encoding="utf-8")
    whole = grass_project(source, folder)
    bed = f"bathymetry = {json.dumps(str(source / 'bed_*.tif'))}\n[loads]"
    text = whole.read_text(encoding="utf-8").partition("]\n")[2].replace("[loads]", bed)
    text += DEFAULTS + INPUTS + SOIL
    whole.write_text(text, encoding="utf-8")
    partial = folder / "without_stability.toml"
    partial.write_text(f"mechanisms = {json.dumps(WITHOUT_STABILITY)}\n{text}", encoding="utf-8")
    return partial, whole


def move_a_toe(result: Path) -> None:
    points = pyogrio.read_dataframe(result, layer="characteristic_points")
    row = points.index[points.kind == "inner_toe"][300]
    points.loc[row, "geometry"] = shapely.affinity.translate(points.geometry[row], yoff=-2)
    pyogrio.write_dataframe(points, result, layer="characteristic_points")


if __name__ == "__main__":
    source = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        partial, whole = write_projects(source, Path(scratch))
        result = whole.with_name("results.gpkg")
        decode, most = bare_decode(source), fresh_run(partial, "--jobs", 1, repeats=2)
        print(f"bare decode            {decode.seconds:.1f} s")
        print(
            f"all but stability      {most.seconds:.1f} s, {most.seconds / decode.seconds:.1f} "
            "times that"
        )
        first = measure("-m", "dijkvak", "run", whole, "--jobs", 1, repeats=1)
        print(
            f"all mechanisms         {first.seconds:.1f} s, {first.seconds / decode.seconds:.1f} "
            f"times the decode, {first.megabytes:.0f} MB"
        )
        kilometres = pyogrio.read_dataframe(result, layer="trajectories").length_m.sum() / 1000
        print(f"result                 {result.stat().st_size / kilometres:,.0f} bytes per km")
        two = fresh_run(whole, "--jobs", 2, repeats=1)
        print(
            f"on two cores           {two.seconds:.1f} s, {first.seconds / two.seconds:.2f} times "
            "as fast"
        )
        report = measure("-m", "dijkvak", "report", result, repeats=1)
        size = result.with_suffix(".html").stat().st_size / 1e6
        print(
            f"report                 {report.seconds:.1f} s, {report.seconds / first.seconds:.2f} "
            f"of the run, {size:.1f} MB"
        )
        move_a_toe(result)
        again = measure("-m", "dijkvak", "run", whole, "--jobs", 1, repeats=1)
        print(
            f"after one moved point  {again.seconds:.1f} s, {again.seconds / first.seconds:.2f} of "
            "the run"
        )
