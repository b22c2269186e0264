"""Terrain that could mislead: low tops, dry hollows, canals, coarse cells and surface models."""

import re
import shutil
from importlib import resources

import numpy as np
import pytest
import rasterio
from rasterio.fill import fillnodata

import dijkvak
from dijkvak.examples import canal, invented
from mechanisms.regional.canals import PLAIN, run_canal
from proof.verdicts import findings, told
from support import make_project, plain_dike

LINE = invented.winding_line(200, swing=0, start=(150_025, 430_125))


@pytest.fixture
def run(tmp_path):
    def run(code, surface, defaults="", **options):
        extra = f"[profiles]\noutside = 60\ninside = 60\n[defaults]\n{defaults}"
        grid = {"cell": 0.5, "tile": 250.0, "half_width": 70.0} | options
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        project = make_project(folder, surface, line=LINE, mechanisms=[code], extra=extra, **grid)
        return dijkvak.read_results(dijkvak.run_project(project, jobs=1))

    return run


@pytest.mark.parametrize("top", [3.5, 0.0])
def test_water_over_the_top_fails_without_toes_or_waves(run, top):
    def low(chainage, offset):
        return np.minimum(plain_dike(chainage, offset), top)

    layers = run("gekb", low)
    assert told(layers, "gekb") == "fail"
    # The loads give 3 m at 1/10 a year and 4 m at 1/1000, and say nothing of lower water.
    assert layers["gekb"].probability.tolist() == pytest.approx([0.01 if top else 0.1], rel=0.01)
    assert told(run("gekb", low, 'defence_type = "structure"'), "gekb") == "tailored"


def test_a_void_on_a_low_top_may_hide_the_dike(run):
    layers = run("gekb", lambda _, offset: np.where(abs(offset) < 10, np.nan, 0.0))
    assert set(layers["gekb"].verdict) == {"no_data"}


def test_high_ground_is_reported_until_the_user_confirms_it(run):
    def plateau(chainage, offset):
        return np.where(
            chainage > 100, np.interp(offset, [-30, -10], [0, 6]), plain_dike(0, offset)
        )

    start, end = re.search(
        r"start_m = (\d+), end_m = (\d+)", findings(run("stph", plateau))
    ).groups()
    assert (int(start), int(end)) == pytest.approx((100, 200), abs=8)
    assert "high ground" not in findings(run("stph", plateau, 'defence_type = "high_ground"'))


@pytest.mark.parametrize(("polder_level", "bottom"), [(-2.0, -0.6), (-0.6, -1.1)])
def test_only_a_hollow_with_water_is_dug_out_and_it_is_drawn_so(run, polder_level, bottom):
    def hollow(chainage, offset):
        return plain_dike(chainage, offset) + np.interp(
            offset, [20, 22, 26, 28], [0, -0.6, -0.6, 0]
        )

    layers = run("stph", hollow, f"ditch_depth = 0.5\npolder_level = {polder_level}", covers=(3,))
    assert layers["stph_profiles"].exit_ground_level.to_numpy() == pytest.approx(bottom, abs=0.01)
    drawn = layers["drawings"].query("label == 'Ditch as computed'").z.iloc[0]
    assert min(map(float, re.findall(r"-?[\d.]+", str(drawn)))) == pytest.approx(bottom, abs=0.01)


def test_coarse_cells_hide_no_fail(run):
    def verdict(water_level, cell):
        layers = run(
            "stph", plain_dike, "aquifer_thickness = 19", cell=cell, water_level=water_level
        )
        assert ("are coarse" in findings(layers)) == (cell == 5)
        return told(layers, "stph")

    assert [verdict(1.1, cell) for cell in (0.5, 5)] == ["fail", "no_data: terrain_resolution"]
    assert [verdict(level, 5) for level in (0.8, 4.0)] == ["pass", "fail"]


def test_a_hedge_is_no_crest(tmp_path):
    def with_hedge(_, offset):
        return np.minimum(np.interp(offset, *PLAIN), -0.35) + 1.5 * (abs(offset) < 1)

    layers = run_canal(tmp_path, "ht", with_hedge, subsidence=0)
    assert told(layers, "ht") == "fail"
    assert "surface model" in findings(layers)


@pytest.fixture(scope="module")
def unsounded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("canal")
    shutil.copytree(resources.files("dijkvak.samples") / "canal", folder, dirs_exist_ok=True)
    canal.generate(folder)
    project = folder / "project.toml"
    project.write_text('mechanisms = ["ht"]\n' + re.sub("bathymetry.*", "", project.read_text()))
    return folder


@pytest.mark.parametrize("water", ["void", "level", "interpolated"])
def test_the_low_stretch_of_the_canal_fails_without_bathymetry(unsounded, tmp_path, water):
    shutil.copytree(unsounded, tmp_path, dirs_exist_ok=True)
    for path in tmp_path.glob("terrain_*.tif") if water != "void" else ():
        with rasterio.open(path, "r+") as file:
            level = file.read(1, masked=True)
            filled = fillnodata(level.filled(), ~level.mask, max_search_distance=60)
            if water == "level":
                flat = np.where(filled > -1.5, canal.CANAL_LEVEL, canal.POLDER_LEVEL)
                filled = np.where(level.mask & (filled < 100), flat, filled)
            file.write(filled.astype("float32"), 1)
    layers = dijkvak.read_results(dijkvak.run_project(tmp_path / "project.toml", jobs=1))
    sections = layers["ht"].query("start_m < 800")
    assert list(sections.verdict[(sections.end_m > 236) & (sections.start_m < 364)]) == ["fail"]
    assert sections.length_m[sections.verdict != "pass"].sum() < 140
    assert layers["characteristic_points"].query("kind == 'outer_crest'").offset_m.min() > -6
