"""Surface lines in bends, over ditches and where there is no dike, and Riskeer's rules for them."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import dijkvak
from dijkvak.core.trajectory import Line
from dijkvak.examples import invented
from dijkvak.results.export import export_result
from dijkvak.results.export.surface_lines import _with_points
from results import riskeer_rules as rules
from run.test_real_terrain import real_project
from support import make_project, plain_dike

WATER, DEPTH = -0.8, 0.4  # m NAP, and m


def hairpin():
    """Two legs of 200 m that lie 100 m apart, with the land between them."""
    turn = np.radians(np.arange(90, -91, -5))
    bend = np.column_stack([200 + 50 * np.cos(turn), 50 * np.sin(turn)])
    return Line((np.vstack([[0, 50], bend, [0, -50]]) + invented.winding_line(100).parts[0][0],))


def ditch_and_gap(chainage, offset):
    ditch = np.interp(offset, [26, 28, 32, 34], [0, WATER, WATER, 0])
    pool = (chainage > 450) & (offset > -60) & (offset < -40)
    dike = np.where((chainage > 50) & (chainage < 100), 0, plain_dike(chainage, offset) + ditch)
    return np.where(pool, np.nan, dike)


@pytest.fixture(scope="module")
def bend(tmp_path_factory):
    """The depth of its ditch is known up to 300 m. It has no dike from 50 to 100 m."""
    folder = tmp_path_factory.mktemp("bend")
    extra = '[[attributes]]\npath = "ditch.csv"\n[defaults]\nsod_quality = "closed"\n'
    project = make_project(
        folder, ditch_and_gap, line=hairpin(), extra=extra, mechanisms=("stph", "gekb")
    )
    (folder / "ditch.csv").write_text(f"start_m,end_m,ditch_depth\n0,300,{DEPTH}\n")
    (folder / "loads.csv").write_text(
        "return_period,water_level,wave_height,wave_period\n10,3,0.5,3\n1e7,5.2,1,4\n"
    )
    return dijkvak.run_project(project)


def chainage_of(name):
    return float(name.rpartition("_")[2])


def notes_in(path, status, words=""):
    return {item for item, kind, why in rules.table(path)[1:] if kind == status and words in why}


def test_in_a_bend_each_line_stops_short_of_the_other_leg(bend, tmp_path):
    export_result(bend, "riskeer", tmp_path)
    lines = rules.check_folder(tmp_path / "43-1")
    assert list((tmp_path / "43-1" / "dijkprofielen").glob("*.prfl"))
    on_a_leg = [name for name in lines if chainage_of(name) < 190]
    assert on_a_leg
    assert set(on_a_leg) <= notes_in(tmp_path / "riskeer-notes.csv", "shortened")
    for name in on_a_leg:  # 150 m outside, and half a metre less than the 100 m inside
        assert shapely.LineString(lines[name][:, :2]).length == pytest.approx(249.5, abs=0.6)


def test_a_line_that_would_lose_a_toe_is_left_out(bend, tmp_path):
    result = shutil.copy(bend, tmp_path / "narrow.gpkg")
    line = dijkvak.read_results(result)["trajectories"]
    first, *rest = shapely.get_coordinates(line.geometry)
    # A further leg, between the inner crest and the inner toe of the first 40 m.
    line.geometry = [shapely.LineString([first, *rest, *np.add(first, [[0, -10], [40, -10]])])]
    line.to_file(result, layer="trajectories")
    export_result(result, "riskeer", tmp_path)
    lost = notes_in(tmp_path / "riskeer-notes.csv", "left out", "before the inner toe")
    assert lost and max(map(chainage_of, lost)) < 40
    assert not lost & set(rules.lines_in(tmp_path / "43-1" / "surfacelines.csv"))


@pytest.mark.parametrize("target", ["riskeer", "dam"])
def test_no_toe_or_crest_is_given_where_there_is_no_dike(bend, tmp_path, target):
    export_result(bend, target, tmp_path)
    [path] = tmp_path.rglob("surfacelines.csv")
    written, left_out = rules.lines_in(path), notes_in(tmp_path / f"{target}-notes.csv", "left out")
    every = dijkvak.read_results(bend)["cross_sections"].profile_id
    flat = {name for name in every if 55 < chainage_of(name) < 95}
    assert flat and flat <= left_out and not left_out & set(written)
    assert set(every) <= left_out | set(written)


def test_a_ditch_has_the_bed_that_the_run_used(bend, tmp_path):
    export_result(bend, "dam", tmp_path)
    lines = rules.lines_in(tmp_path / "surfacelines.csv")
    assumed = notes_in(tmp_path / "dam-notes.csv", "to be checked", "ditch bottom is unknown")
    points = rules.points_in(tmp_path / "characteristicpoints.csv")
    for start, end, depth in ((110, 190, DEPTH), (370, 440, 0.5)):
        names = [name for name in lines if start < chainage_of(name) < end]
        assert names
        for name in names:
            edge, *bottom, far_edge = (points[name][kind][2] for kind in rules.DITCH)
            assert bottom == pytest.approx([WATER - depth] * 2, abs=0.01)
            assert min(edge, far_edge) > -0.3
            assert (name in assumed) == (depth != DEPTH)


def test_a_void_that_a_line_runs_over_is_listed(bend, tmp_path):
    export_result(bend, "dam", tmp_path)
    listed = notes_in(tmp_path / "dam-notes.csv", "to be checked", "no levels from offset -6")
    assert listed and min(map(chainage_of, listed)) >= 449


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 2)), min_size=1, max_size=12))
def test_points_that_nearly_coincide_each_stay_on_a_line_that_never_turns_back(places):
    at, level = np.array(sorted(places), float).T * [[0.003], [1]]
    wanted = at.copy()
    x, z = _with_points(np.arange(-1, 1, 0.004), np.zeros(500), at, level)
    assert (np.diff(x) > 0.002).all()
    assert z[np.searchsorted(x, at)].tolist() == level.tolist()
    assert at == pytest.approx(wanted, abs=0.12)


def test_a_result_of_format_1_meets_the_rules(tmp_path):
    export_result(Path(__file__).parents[1] / "released/format-1/results.gpkg", "riskeer", tmp_path)
    assert len(rules.check_folder(tmp_path / "43-1")) == 4


@pytest.mark.parametrize(("name", "raster"), [("61-1", "wanssum-2m.tif"), ("60-1", "maas-5m.tif")])
def test_real_trajectories_meet_the_rules(tmp_path, shared, name, raster):
    project = real_project(tmp_path, shared, raster, [name])
    project.write_text('language = "en"' + project.read_text())
    result = dijkvak.run_project(project)
    export_result(result, "riskeer", tmp_path / "out")
    folders = [path.parent for path in (tmp_path / "out").rglob("referentielijn.shp")]
    written = {line for folder in folders for line in rules.check_folder(folder)}
    notes, stored = (
        tmp_path / "out/riskeer-notes.csv",
        dijkvak.read_results(result)["cross_sections"],
    )
    assert len(written) > 50 and notes_in(notes, "shortened")
    assert written == set(stored.profile_id) - notes_in(notes, "left out")
    assert not written & set(stored.profile_id[stored.review.str.contains("no dike")])
