"""What many tests use: a generated river dike as a project, the command line and the calculator."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from dijkvak import load_project
from dijkvak.core.errors import Problems
from dijkvak.core.mechanism import in_order
from dijkvak.examples import invented
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.run.assessing.stretch import stretches_of
from dijkvak.run.assessing.work import Job
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.terrain.sampling import Sampler
from dijkvak.tools.calculator import calculate_rows, model_named

# Crest at 5 m from offset -3 to 3, toes at -18 and 18 on ground at 0; water on the left.
PLAIN_DIKE = ([-18, -3, 3, 18], [0, 5, 5, 0])

PROJECT = """
mechanisms = {mechanisms}
language = "en"
[trajectories]
path = "line.geojson"
water_side = "{water_side}"
[terrain]
paths = ["terrain_*.tif"]
[soil]
segments = "segments.geojson"
scenarios = "scenarios.csv"
profiles = "profiles.csv"
parameters = "soils.csv"
[loads]
path = "loads.csv"
"""


def plain_dike(chainage, offset):
    return np.interp(offset, *PLAIN_DIKE)


def make_project(
    folder,
    surface=plain_dike,
    *,
    length=500.0,
    covers=(1.0,),
    water_level=4.0,
    extra="",
    mechanisms=("stph",),
    water_side="left",
    line=None,
    **terrain,
):
    """Equally long soil segments, each with clay down to minus its cover and then sand to -20 m."""
    folder.mkdir(parents=True, exist_ok=True)
    line = line or invented.winding_line(length)
    invented.write_terrain(folder, line, surface, **{"cell": 1.0, "tile": 500.0} | terrain)
    norms = {"trajectory_id": "43-1", "signal_norm": 3000, "lower_limit_norm": 1000}
    invented.write_features(folder / "line.geojson", [(line.parts[0], norms)])
    edges = np.linspace(0, line.length, len(covers) + 1)
    names = [f"S{number}" for number in range(len(covers))]
    segments = [
        (line.piece(*edges[i : i + 2]), {"segment_id": name}) for i, name in enumerate(names)
    ]
    invented.write_features(folder / "segments.geojson", segments)
    invented.write_rows(
        folder / "scenarios.csv",
        [{"segment_id": n, "soilprofile_id": n, "probability": 1} for n in names],
    )
    invented.write_rows(
        folder / "profiles.csv",
        [
            {"soilprofile_id": name, "top_level": top, "soil_name": soil, "bottom_level": bottom}
            for name, cover in zip(names, covers, strict=True)
            for top, soil, bottom in ((10, "clay", -cover), (-cover, "sand", -20))
        ],
    )
    (folder / "soils.csv").write_text(
        "soil_name,aquifer,unit_weight,permeability,d70\nclay,no,17,,\nsand,yes,20,0.0003,0.00025\n"
    )
    places = invented.beside(line, np.linspace(0, line.length, int(line.length // 1000) + 2), -80)
    invented.write_rows(
        folder / "loads.csv",
        [
            {
                "location_id": f"L{i}",
                "x": x,
                "y": y,
                "return_period": period,
                "water_level": water_level + rise,
            }
            for i, (x, y) in enumerate(places.round().tolist())
            for period, rise in ((10, -1), (1000, 0), (100_000, 0.8))
        ],
    )
    project = folder / "project.toml"
    project.write_text(
        PROJECT.format(mechanisms=json.dumps(mechanisms), water_side=water_side) + extra
    )
    return project


def sites_of(project, start=None):
    """The site of each stretch of a project, or only of the one with that start."""
    project = load_project(project) if isinstance(project, Path) else project
    inputs = read_inputs(project, Problems())
    for dike in inputs.dikes:
        for stretch in stretches_of(dike, inputs.rasters, project):
            if start in (None, stretch.start):
                yield Job(stretch, Sampler(stretch.rasters)).site


def assessed(mechanisms, site):
    """The site's earlier results and those of these mechanisms, by code."""
    results = dict(site.earlier)
    for one in in_order(mechanisms):
        results[one.code] = one.assess(replace(site, earlier=results))
    return results


def dijkvak_command(*arguments, **options):
    command = [sys.executable, "-X", "utf8", "-m", "dijkvak", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)


def calc(model, **inputs):
    """The results of one calculator row."""
    sheet = Sheet("row", list(inputs), [list(inputs.values())], [1])
    return calculate_rows(model_named(model), sheet).results[0]


def assert_cases_agree(path):
    """Every row of a file of reference cases."""
    cases = json.loads(path.read_text(encoding="utf-8"))
    tolerances = {"default": {"rel": 1e-6, "abs": 1e-9}} | cases.get("tolerance", {})
    assert cases["rows"]
    for row in cases["rows"]:
        result = calc(cases["model"], **row["inputs"])
        assert not result.get("error"), row["id"]
        for name, expected in row["expected"].items():
            tolerance = tolerances.get(name, tolerances["default"])
            assert result.get(name) == _near(expected, tolerance), f"{row['id']}: {name}"


def _near(expected, tolerance):
    if isinstance(expected, list):
        return [_near(item, tolerance) for item in expected]
    if isinstance(expected, dict):
        return {key: _near(item, tolerance) for key, item in expected.items()}
    if isinstance(expected, bool) or not isinstance(expected, int | float):
        return expected
    return pytest.approx(
        expected, abs=tolerance.get("abs", 0) + tolerance.get("rel", 0) * abs(expected)
    )
