"""A user edits points in a result, or gives their own, and runs again."""

import shutil

import numpy as np
import pandas as pd
import pytest
import shapely

import dijkvak
from dijkvak.core.errors import InputError, Problems
from dijkvak.examples import invented
from dijkvak.run.assessing.stretch import stretches_of
from dijkvak.run.project import read_project
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.run.spreading.digest import Digester
from dijkvak.writers.dam_points import write_dam_points
from dikes import edit_points, layer, move, point, run
from support import make_project

LINE = invented.winding_line(600)
HERE = 212.5


def with_ditch(chainage, offset):
    return np.interp(offset, [-18, -3, 3, 18, 40, 42, 44, 46], [0, 5, 5, 0, 0, -1.2, -1.2, 0])


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    extra = "[defaults]\nditch_depth = 0.2\n"
    return run(make_project(folder, with_ditch, line=LINE, extra=extra))


@pytest.fixture
def result(original, tmp_path):
    shutil.copytree(original.path.parent, tmp_path, dirs_exist_ok=True)
    return type(original)(tmp_path / "results.gpkg", [])


def again(result, extra="", goal="results"):
    project = result.path.with_name("project.toml")
    project.write_text(project.read_text() + extra)
    return run(project, goal)


def add(result, chainage, kind, offset):
    def change(points):
        place = shapely.force_3d(shapely.points(invented.beside(LINE, chainage, offset)))
        new = type(points)({"kind": [kind]}, geometry=place, crs=points.crs)
        return pd.concat([points, new], ignore_index=True)

    edit_points(result, change)


def delete(result, kind):
    edit_points(result, lambda p: p[(p.chainage_m != HERE) | (p.kind != kind)])


def test_a_run_without_edits_keeps_nothing(result):
    again(result)
    assert not result.path.with_name("corrected_points.csv").exists()


def test_a_point_that_is_saved_during_a_run_is_kept_for_the_next(result):
    def move_meanwhile(share, text):
        if share > 0.9:
            move(result, LINE, HERE, "outer_toe", -30)

    dijkvak.run_project(result.path.parent, progress=move_meanwhile)
    toe = point(again(result), HERE, "outer_toe")
    assert (toe.source, toe.offset_m) == ("user", pytest.approx(-30, abs=0.1))


def test_a_moved_point_changes_its_own_result_and_survives(result):
    before = layer(result, "stph_profiles").set_index("chainage_m").seepage_length
    move(result, LINE, HERE, "outer_toe", -30, along=1.5)
    after = layer(again(result), "stph_profiles").set_index("chainage_m").seepage_length
    change = (after - before).dropna()
    assert change.pop(HERE) > 5
    assert not change.any()
    again(result)
    result.path.unlink()
    toe = point(again(result, "[profiles]\nspacing = 40\n"), HERE, "outer_toe")
    assert (toe.source, toe.confidence) == ("user", 1)
    assert toe.offset_m == pytest.approx(-30, abs=0.05)


def test_an_edit_is_kept_although_the_run_fails(result):
    move(result, LINE, HERE, "inner_toe", 22)
    loads = result.path.with_name("loads.csv")
    loads.rename(loads.with_name("away.csv"))
    with pytest.raises(InputError):
        again(result)
    result.path.unlink()
    loads.with_name("away.csv").rename(loads)
    assert point(again(result), HERE, "inner_toe").offset_m == pytest.approx(22, abs=0.01)


def test_an_edit_in_the_profiles_reaches_the_assessment_and_can_be_undone(result):
    move(again(result, goal="profiles"), LINE, HERE, "inner_toe", 22)
    assert point(again(result), HERE, "inner_toe").source == "user"
    store = result.path.with_name("corrected_points.csv")
    store.write_text(store.read_text().splitlines()[0])
    assert point(again(result), HERE, "inner_toe").source == "found"


def test_an_added_point_needs_only_its_kind(result):
    add(result, HERE + 2, "inner_berm_root", 10)
    add(result, 300, "Binnenteen", 25)
    again(result)
    assert point(result, HERE, "inner_berm_root").offset_m == pytest.approx(10, abs=0.05)
    assert point(result, HERE, "inner_berm_edge").source == "found"
    assert point(result, 300, "inner_toe").offset_m == pytest.approx(25, abs=0.05)


def test_an_added_point_of_no_known_kind_is_named(result):
    add(result, HERE, "knee", 10)
    with pytest.raises(InputError, match=r"characteristic_points, fid \d+: kind is 'knee'"):
        again(result)


def test_a_deleted_ditch_stays_away_until_it_is_drawn_again(result):
    delete(result, "ditch_bottom_dike_side")
    again(again(result))
    assert point(result, HERE, "ditch_edge_land_side") is None
    add(result, HERE, "ditch_bottom_dike_side", 42)
    assert point(again(result), HERE, "ditch_edge_land_side").offset_m == pytest.approx(46, abs=1)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda result: delete(result, "inner_toe"), "deleted the inner toe"),
        (lambda result: delete(result, "inner_crest"), "deleted the inner crest"),
        (lambda result: move(result, LINE, HERE, "outer_toe", 30), "no dike|not in order"),
    ],
)
def test_points_that_make_no_dike_give_no_verdict(result, edit, words):
    edit(result)
    rows = layer(again(result), "stph_profiles").query("chainage_m == @HERE")
    assert list(rows.verdict) == ["no_data"]
    assert rows.reason.str.contains(words).all()


def test_toe_lines_and_a_dam_file_take_precedence_in_that_order(result):
    toe_line = invented.beside(LINE, np.arange(100, 401, 20), 21)
    invented.write_features(result.path.with_name("toes.geojson"), [(toe_line, {"soort": "BIT"})])
    points = np.full((12, 3), np.nan)
    points[[3, 7], :2], points[[3, 7], 2] = invented.beside(LINE, [305, 305], [-2, 24]), 0
    write_dam_points(result.path.with_name("dam.csv"), [("a", points, points)])
    again(result, '[[points]]\npath = "toes.geojson"\n[[points]]\npath = "dam.csv"\n')
    toes = [point(result, chainage, "inner_toe") for chainage in (12.5, HERE, 305)]
    assert [toe.offset_m for toe in toes] == pytest.approx([18, 21, 24], abs=0.55)
    assert [toe.source for toe in toes] == ["found", "user", "user"]


def test_a_correction_changes_only_its_own_stretch(result):
    project = result.path.with_name("project.toml")
    project.write_text(project.read_text() + "[profiles]\nspacing = 0.5\n")

    def keys():
        read = read_project(project, Problems())
        inputs = read_inputs(read, Problems())
        return [Digester().digest(s) for s in stretches_of(inputs.dikes[0], inputs.rasters, read)]

    before = keys()
    x, y = invented.beside(LINE, 100.1, 22)[0]
    project.with_name("corrected_points.csv").write_text(f"kind,x,y\ninner_toe,{x},{y}\n")
    assert [a == b for a, b in zip(before, keys(), strict=True)] == [False, True, True]


def test_habits_are_learned_from_many_corrections_only(tmp_path):
    def hollow_slope(chainage, offset):
        return np.interp(offset, [-18, -3, 3, 15, 25], [0, 5, 5, 0.8, 0])

    extra = "[profiles]\nspacing = 20\n"
    project = make_project(tmp_path, hollow_slope, line=LINE, extra=extra)
    result = run(project, "profiles")
    for count, expected in ((10, 15), (22, 25)):
        move(result, LINE, 10 + 20.0 * np.arange(count), "inner_toe", 25)
        far = point(run(project, "profiles"), 590, "inner_toe")
        assert (far.source, far.offset_m) == ("found", pytest.approx(expected, abs=1))
