"""Whether verdicts on real terrain depend on where the cross-sections happen to lie.

python benchmarks/every_metre.py DATA [TRAJECTORY [MECHANISM ...]]

DATA holds `trajectories/nbpw/dijktrajecten.shp` and the rasters of `CASES` under `terrain/`. The
soil and the loads are invented, and chosen so that about half of each dike fails each mechanism.
"""

import json
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import geopandas
import numpy as np
import shapely
from shapely.ops import substring

import dijkvak
from dijkvak.examples import invented


class Case(NamedTuple):
    raster: str
    start: float  # m along the national line
    end: float
    water_level: float  # m NAP at the norm
    sand_level: float  # m NAP
    permeability: float  # m/s
    strength_ratio: float


CASES = {
    "61-1": Case("wanssum-2m.tif", 100, 1600, 15.65, 11.0, 8e-5, 0.16),
    "60-1": Case("maas-5m.tif", 1700, 4700, 14.95, 12.0, 2e-4, 0.11),
}
MECHANISMS = ("stph", "gekb", "stbi")
LATER, ASIDE = 12.0, 3.0  # m
PROJECT = """
mechanisms = {mechanisms}
trajectories = {{ path = "line.geojson", water_side = "left" }}
terrain = {{ paths = {raster} }}
loads = {{ path = "loads.csv" }}
profiles = {{ spacing = {spacing} }}
[soil]
segments = "line.geojson"
scenarios = "scenarios.csv"
profiles = "profiles.csv"
parameters = "soils.csv"
[defaults]
trajectory_length = 5000
ditch_depth = 0.3
sod_quality = "closed"
dike_type = "clay"
subsidence = 0
dike_material = "clay"
characteristic_strengths = true
mean_water_level = {daily}
daily_head = {daily}
daily_phreatic_level = {daily}
aquifer_head = {head}
"""


def write_inputs(folder: Path, case: Case) -> None:
    layers = (30, "clay"), (case.sand_level, "sand"), (-10, "clay")
    profile = [{"soilprofile_id": "p", "top_level": z, "soil_name": name} for z, name in layers]
    clay = {"soil_name": "clay", "unit_weight": 17, "friction_angle": 30}
    clay |= {"strength_ratio": case.strength_ratio, "strength_exponent": 0.85}
    sand = {"soil_name": "sand", "unit_weight": 20, "friction_angle": 33}
    sand |= {"permeability": case.permeability, "d70": 2.5e-4}
    clay["pre_overburden_pressure"] = 15
    loads = [
        {"return_period": period, "water_level": case.water_level + rise}
        | {"wave_height": 0.3, "wave_period": 2.2}
        for period, rise in ((10, -1.0), (100, 0.0), (100_000, 0.9))
    ]
    soils = [dict.fromkeys(clay | sand, "") | one for one in (clay, sand)]
    scenarios = [{"segment_id": "s", "soilprofile_id": "p", "probability": 1}]
    tables = {"scenarios": scenarios, "profiles": profile, "soils": soils, "loads": loads}
    for name, rows in tables.items():
        invented.write_rows(folder / f"{name}.csv", rows)


def run(
    data: Path, case: Case, line: shapely.LineString, codes: list[str], spacing: float = 25
) -> dict:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_inputs(folder, case)
        norms = {"trajectory_id": "piece", "signal_norm": 300, "lower_limit_norm": 100}
        invented.write_features(folder / "line.geojson", [(line, norms | {"segment_id": "s"})])
        text = PROJECT.format(
            mechanisms=json.dumps(codes),
            raster=json.dumps(str(data / "terrain" / case.raster)),
            spacing=spacing,
            daily=case.sand_level + 1,
            head=case.sand_level + 2.5,
        )
        (folder / "project.toml").write_text(text, encoding="utf-8")
        return dijkvak.read_results(dijkvak.run_project(folder / "project.toml", jobs=1))


def verdicts_at(sections: geopandas.GeoDataFrame, points: np.ndarray) -> np.ndarray:
    nearest = shapely.STRtree(sections.geometry.values).nearest(points)
    return sections.verdict.to_numpy()[nearest]


def compare(data: Path, name: str, codes: list[str]) -> None:
    case, lines = CASES[name], geopandas.read_file(data / "trajectories/nbpw/dijktrajecten.shp")
    parts = shapely.get_parts(shapely.line_merge(lines.geometry[name == lines.TRAJECT_ID].iloc[0]))
    whole = parts[shapely.length(parts).argmax()]
    line = shapely.force_2d(substring(whole, case.start, case.end))
    metres = shapely.line_interpolate_point(line, np.arange(LATER + 0.5, line.length))
    usual, fine = run(data, case, line, codes), run(data, case, line, codes, 2.0)
    others = {
        f"{LATER:g} m later": run(data, case, substring(line, LATER, line.length), codes),
        f"{ASIDE:g} m aside": run(data, case, line.offset_curve(-ASIDE), codes),
        "spacing 10": run(data, case, line, codes, 10.0),
        "spacing 100": run(data, case, line, codes, 100.0),
        "spacing 2": fine,
    }
    for code in codes:
        verdict, rows = verdicts_at(usual[code], metres), fine[f"{code}_profiles"]
        failing = rows[
            (rows.verdict == "fail") & (rows.probability > 2 * rows.required_probability)
        ]
        missed = failing[verdicts_at(usual[code], failing.geometry.values) == "pass"]
        print(
            f"{name} {code}: {np.mean(verdict == 'fail'):.0%} fails and "
            f"{np.mean(verdict == 'pass'):.0%} passes, on {len(usual[f'{code}_profiles'])} "
            f"cross-sections. Of {len(failing)} that clearly fail at 2 m, {len(missed)} lie in a "
            f"passing section {missed.chainage_m.round().tolist() or ''}"
        )
        for change, result in (others | {"alone": run(data, case, line, [code])}).items():
            other = verdicts_at(result[code], metres)
            flips = (verdict != other) & np.isin([verdict, other], ["pass", "fail"]).all(axis=0)
            print(
                f"  {change:12} flips {flips.mean():.1%}, changes {np.mean(verdict != other):.1%}"
            )


if __name__ == "__main__":
    for trajectory in sys.argv[2:3] or CASES:
        compare(Path(sys.argv[1]).resolve(), trajectory, sys.argv[3:] or list(MECHANISMS))
