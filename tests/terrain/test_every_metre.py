"""A weak spot of 3 m or more is never in a passing section, wherever the cross-sections lie."""

import json
import os
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import dijkvak
from dijkvak.examples import invented
from mechanisms.regional.canals import PLAIN, make_canal
from support import make_project, plain_dike

LINE = invented.winding_line(200, swing=0.1, start=(150_025, 430_125))
CANAL_LENGTH = 120.0
SOILS = """soil_name,aquifer,unit_weight,permeability,d70,friction_angle,\
strength_ratio,strength_exponent,pre_overburden_pressure
clay,no,17,,,32,0.3,0.85,25
sand,yes,20,0.0003,0.00025,33,,,
"""
DEFAULTS = {
    "trajectory_length": 5000,
    "subsidence": 0,
    "sod_quality": "closed",
    "dike_type": "clay",
    "dike_material": "clay",
    "characteristic_strengths": True,
    "ditch_depth": 0.5,
    "polder_level": -2.5,
    "mean_water_level": 0,
    "daily_head": 0,
    "daily_phreatic_level": 0.5,
    "aquifer_head": 0.5,
    "low_water_level": 0.0,
    "influence_zone_width": 20,
    "artificial_foreland": False,
    "ground_acceleration": 0,
    "migration_rate": 0.1,
    "d50": 2.5e-4,
    "d15": 1.5e-4,
}


def shaped(*points):
    return lambda offset: np.interp(offset, *zip(*points, strict=True))


def plain(offset):
    return plain_dike(None, offset)


def with_hollow(ground, start, end, depth):
    return lambda offset: ground(offset) - np.clip(np.fmin(offset - start, end - offset), 0, depth)


WITH_BERM = shaped((-18, 0), (-3, 5), (3, 5), (7, 3), (19, 2.5), (27, 0))
NO_BERM = shaped((-18, 0), (-3, 5), (3, 5), (11, 0))
GENTLE = shaped((-28, 0), (-3, 5), (3, 5), (18, 0))
SLUMPED = shaped((-28, 0), (-9, 0.5), (-3, 5), (3, 5), (18, 0))
# The mechanism, the sound ground, and the ground in the spot.
PRIMARY = {
    "dip": ("gekb", plain, lambda offset: np.minimum(plain(offset), 2.3)),
    "breach": ("gekb", plain, lambda offset: 0 * offset),
    "breach for piping": ("stph", plain, lambda offset: 0 * offset),
    "void": ("gekb", plain, lambda offset: np.where(abs(offset) < 25, np.nan, 0)),
    "missing berm": ("stbi", WITH_BERM, NO_BERM),
    "slump": ("stbu", GENTLE, SLUMPED),
    "pit": ("stph", plain, with_hollow(plain, 19, 29, 3.0)),
}
CANAL = shaped(*zip(*PLAIN, strict=True))
REGIONAL = {
    "dip in a canal dike": ("ht", CANAL, lambda offset: np.minimum(CANAL(offset), -0.5)),
    "breach in a canal dike": ("ht", CANAL, lambda offset: 0 * offset - 2),
    "ditch that ends at the toe": ("stph", CANAL, with_hollow(CANAL, 12, 99, 1.5)),
}


def primary(folder, code, surface, spacing, **terrain):
    stated = "\n".join(f"{name} = {json.dumps(value)}" for name, value in DEFAULTS.items())
    extra = f"[profiles]\nspacing = {spacing}\noutside = 70\ninside = 60\n[defaults]\n{stated}"
    grid = {"cell": 0.5, "tile": 250.0, "half_width": 75.0, "noise": 0.03} | terrain
    project = make_project(
        folder, surface, line=LINE, covers=(7.0,), mechanisms=code.split(), extra=extra, **grid
    )
    (folder / "soils.csv").write_text(SOILS)
    rows = ((10, 1.5), (1000, 2.5), (100_000, 3.0))
    waves = {"wave_height": 0.3, "wave_period": 2.5}
    invented.write_rows(
        folder / "loads.csv", [{"return_period": t, "water_level": h} | waves for t, h in rows]
    )
    return project


def regional(folder, code, surface, spacing):
    given = {"subsidence": 0, "ditch_depth": 0.5, "polder_level": -3.5}
    return make_canal(
        folder,
        code,
        surface,
        length=CANAL_LENGTH,
        scenarios=((1, ((0, "clay"), (-5.5, "sand"))),),
        extra=f"[profiles]\nspacing = {spacing}\noutside = 50\ninside = 50",
        **given,
    )


def assert_found(sections, start, end):
    over = sections[(sections.end_m > start + 0.5) & (sections.start_m < end - 0.5)]
    assert set(over.verdict) <= {"fail", "no_data", "tailored"}
    assert sections.length_m[sections.verdict != "pass"].sum() <= end - start + 60
    assert sections.length_m.min() >= 10 - 0.01


@pytest.mark.parametrize("name", [*PRIMARY, *REGIONAL])
@settings(max_examples=int(os.environ.get("DIJKVAK_EXAMPLES", "4")), phases=[Phase.generate])
@given(st.randoms())
def test_a_weak_spot_is_never_in_a_passing_section(name, random):
    code, sound, weak = (PRIMARY | REGIONAL)[name]
    make, whole = (primary, LINE.length) if name in PRIMARY else (regional, CANAL_LENGTH)
    length, spacing = random.choice([3, 3, 5, 10]), random.choice([10, 25, 100])
    start = random.uniform(0, whole - length)

    def surface(chainage, offset):
        is_in_spot = (chainage >= start) & (chainage <= start + length)
        return np.where(is_in_spot, weak(offset), sound(offset))

    with tempfile.TemporaryDirectory() as folder:
        output = dijkvak.run_project(make(Path(folder), code, surface, spacing), jobs=1)
        assert_found(dijkvak.read_results(output)[code], start, start + length)


@settings(max_examples=int(os.environ.get("DIJKVAK_EXAMPLES", "4")), phases=[Phase.generate])
@given(st.randoms())
def test_a_scour_hole_is_never_in_a_passing_section(random):
    length, spacing = random.choice([3, 20]), random.choice([10, 25, 100])
    start = random.uniform(0, LINE.length - length)
    channel = shaped((-250, 0), (-230, -4), (-110, -4), (-50, 0))
    hole = shaped((-250, 0), (-230, -4), (-110, -4), (-90, -15), (-65, -15), (-35, 0))

    def bed(chainage, offset):
        is_in_spot = (chainage >= start) & (chainage <= start + length)
        return plain(offset) + np.where(is_in_spot, hole(offset), channel(offset))

    def dry(chainage, offset):
        return np.where((level := bed(chainage, offset)) < -0.5, np.nan, level)

    with tempfile.TemporaryDirectory() as scratch:
        folder, grid = Path(scratch), {"cell": 1.0, "half_width": 270.0, "tile": 500.0}
        project = primary(folder, "vlzv", dry, spacing, **grid)
        invented.write_terrain(folder, LINE, bed, name="bed", noise=0.03, **grid)
        project.write_text(project.read_text().replace("[soil]", 'bathymetry = "bed_*"\n[soil]'))
        sections = dijkvak.read_results(dijkvak.run_project(project, jobs=1))["vlzv"]
    assert_found(sections, start, start + length)


@pytest.mark.parametrize("spacing", [10, 25, 100])
def test_noise_adds_few_cross_sections(tmp_path, spacing):
    project = primary(tmp_path, "stph gekb stbi", plain_dike, spacing)
    layers = dijkvak.read_results(dijkvak.run_project(project, jobs=1))
    assert len(layers["cross_sections"]) <= 1.3 * LINE.length / spacing


def test_selecting_another_mechanism_changes_nothing(tmp_path):
    def uneven(chainage, offset):
        pit = np.clip(6 - np.hypot(chainage - 60, offset - 28), 0, 3)
        return np.minimum(plain(offset), 2.9 + 0.5 * np.sin(chainage / 11)) - pit

    def results(codes):
        project = primary(tmp_path / codes, codes, uneven, 25)
        return dijkvak.read_results(dijkvak.run_project(project, jobs=1))

    together = results("stph gekb")
    for code in ("stph", "gekb"):
        alone = results(code)
        assert {"pass", "fail"} <= set(alone[code].verdict)
        assert all(alone[x].equals(together[x]) for x in (code, f"{code}_profiles", "sections"))
