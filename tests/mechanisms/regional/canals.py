"""Small regional projects for the tests and the benchmarks."""

import json

import numpy as np
import pyogrio

from dijkvak.core.errors import Problems
from dijkvak.examples import invented
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from dijkvak.run.pipeline import run_project
from dijkvak.run.project import read_project

# Water on the left. Bed and polder at -2 m, crest at 0.5 m from -2 to 2 m, slopes 1:2 and 1:4.
PLAIN = ([-7, -2, 2, 12], [-2, 0.5, 0.5, -2])
DEFAULTS = {
    "ipo_class": "III",
    "water_level": -0.4,
    "water_width": 30,
    "dike_material": "dike_clay",
    "dike_type": "clay",
    "low_water_level": -0.8,
    "polder_level": -2.3,
    "daily_head": -2.3,
    "regional_type": "boezem",
    "characteristic_strengths": True,
    "minimum_freeboard": 0.1,
    "outer_slope_is_grass": True,
    "potential_wind_speed": 28.2,
    "foreland_resists_erosion": False,
}
SOILS = {
    "dike_clay": {"unit_weight": 16, "cohesion": 6, "friction_angle": 28},
    "clay": {"unit_weight": 17, "cohesion": 6, "friction_angle": 28, "undrained_strength": 20},
    "peat": {"unit_weight": 11, "cohesion": 5, "friction_angle": 24},
    "sand": {"unit_weight": 20, "friction_angle": 32, "permeability": 4e-4, "d70": 1.6e-4},
}
THICK_CLAY = ((0, "clay"), (-12, "sand"))


def make_canal(
    folder,
    mechanisms,
    shape=PLAIN,
    *,
    length=40.0,
    scenarios=((1, THICK_CLAY),),
    soils=None,
    extra="",
    terrain="terrain_*.tif",
    **given,
):
    """`given` changes DEFAULTS (None drops one), or is a layer of (chainage, offset, columns)."""
    folder.mkdir(parents=True, exist_ok=True)
    line = canal_line(length)
    if shape is not None:
        surface = shape if callable(shape) else lambda _, offset: np.interp(offset, *shape)
        invented.write_terrain(folder, line, surface, half_width=65, tile=200)
    invented.write_features(folder / "line.geojson", [(line.parts[0], {"trajectory_id": "k"})])
    invented.write_features(folder / "segments.geojson", [(line.parts[0], {"segment_id": "S"})])
    invented.write_rows(
        folder / "scenarios.csv",
        [
            {"segment_id": "S", "soilprofile_id": f"P{i}", "probability": weight}
            for i, (weight, _) in enumerate(scenarios)
        ],
    )
    invented.write_rows(
        folder / "profiles.csv",
        [
            {"soilprofile_id": f"P{i}", "top_level": top, "soil_name": name}
            for i, (_, layers) in enumerate(scenarios)
            for top, name in layers
        ],
    )
    invented.write_rows(
        folder / "soils.csv",
        [
            {"soil_name": name} | values | (soils or {}).get(name, {})
            for name, values in SOILS.items()
        ],
    )
    for layer in ("trees", "observations", "objects", "water"):
        if layer in given:
            features = [
                (invented.beside(line, *place) if len(place) == 2 else place[0], columns)
                for *place, columns in given.pop(layer)
            ]
            invented.write_features(folder / f"{layer}.geojson", features)
            extra += f'\n[regional.{layer}]\npath = "{layer}.geojson"\n'
    defaults = [f"{k} = {json.dumps(v)}" for k, v in (DEFAULTS | given).items() if v is not None]
    names = {"scenarios": "scenarios", "profiles": "profiles", "parameters": "soils"}
    lines = [
        f'rules = "regional"\nlanguage = "en"\nmechanisms = {json.dumps(mechanisms.split())}',
        '[trajectories]\npath = "line.geojson"\nwater_side = "left"',
        f'[terrain]\npaths = ["{terrain}"]\n[soil]\nsegments = "segments.geojson"',
        *(f'{key} = "{name}.csv"' for key, name in names.items()),
        "[defaults]",
        *defaults,
        extra,
    ]
    (folder / "project.toml").write_text("\n".join(lines), encoding="utf-8")
    return folder / "project.toml"


def canal_line(length):
    return invented.winding_line(length, swing=0, start=(112_070, 462_100))


def run(project):
    """A function that reads a layer of the result."""
    problems = Problems()
    run_project(read_project(project, problems), problems=problems)
    return lambda layer: pyogrio.read_dataframe(project.with_name("results.gpkg"), layer=layer)


def run_canal(folder, *arguments, **options):
    return run(make_canal(folder, *arguments, **options))


def surveyed_canal(folder, surface_lines, every=1):
    """Real profiles 20 m apart, with their highest point on the line and the water 0.5 m under it.

    The soil is invented: a clay dike on peat down to NAP -5 m, clay to -11 m, and sand.
    """
    profiles = read_surface_lines(surface_lines)[::every]
    line, rows, levels = canal_line(20.0 * len(profiles)), ["LOCATIONID;X1;Y1;Z1"], []
    for number, profile in enumerate(profiles):
        z = profile.points[:, 2]
        offset = profile.distance - profile.distance[z.argmax()]
        points = np.column_stack([invented.beside(line, [20 * number + 10] * len(z), offset), z])
        rows.append(";".join([profile.id, *(f"{value:.3f}" for value in points.ravel())]))
        span = {"start_m": 20 * number, "end_m": 20 * number + 20}
        levels.append(span | {"water_level": z.max() - 0.5, "low_water_level": z.max() - 0.9})
    project = make_canal(
        folder,
        "ht stbi stbu",
        None,
        length=line.length,
        scenarios=((1, ((0, "peat"), (-5, "clay"), (-11, "sand"))),),
        soils={"dike_clay": {"undrained_strength": 20}},
        extra='[[attributes]]\npath = "levels.csv"',
        terrain="surveys.csv",
        polder_level=None,
        water_depth=2.5,
        ditch_depth=0.5,
        hazardous_object=False,
        erosion_allowance=0,
    )
    (folder / "surveys.csv").write_text("\n".join(rows), encoding="utf-8")
    invented.write_rows(folder / "levels.csv", levels)
    return project
