"""A new run keeps the user's divisions and corrections, and names what it would discard."""

import shutil
import sqlite3
from contextlib import closing

import pyogrio
import pytest

import dijkvak
from support import make_project


@pytest.fixture
def project(tmp_path):
    """Piping fails on the first 150 m. The load table has no waves, so GEBU has no input."""
    return make_project(tmp_path, length=300, covers=(0.5, 12.0), mechanisms=("stph", "gebu"))


def run(project, output=None):
    return dijkvak.read_results(dijkvak.run_project(project, output))


def test_a_mechanism_without_input_does_not_grey_the_first_view(project):
    result = run(project)
    assert result["combined"].verdict.tolist()[-1] == "no_data"
    assert result["overview"].verdict.tolist() == ["fail", "pass"]
    assert set(result["overview"].not_assessed) == {"gebu"}


def test_rows_for_one_mechanism_lie_over_the_division_that_serves_all(project):
    rows = "A;0;100;\nB;100;300;\nP;140;200;STPH\n"
    project.with_name("own.csv").write_text(f"vaknaam;van;tot;mechanisme\n{rows}")
    project.write_text(project.read_text() + '[sections]\npath = "own.csv"\n')
    result = run(project)
    assert result["gebu"].section_id.tolist() == ["43-1_gebu_A", "43-1_gebu_B"]
    assert [(s.section_id[10:], s.start_m, s.verdict) for s in result["stph"].itertuples()] == [
        ("A", 0, "fail"),
        ("B", 100, "fail"),
        ("P", 140, "fail"),
        ("B-2", 200, "pass"),
    ]


def test_a_copied_division_keeps_its_names_and_boundaries_when_the_verdicts_change(project):
    first = run(project)["stph"]
    copy = first[["trajectory_id", "geometry"]].assign(mechanism="stph", section_id=["001", "002"])
    copy.to_file(project.with_name("divisions.gpkg"))
    assert run(project)["stph"].verdict.equals(first.verdict)
    profiles = project.with_name("profiles.csv")
    profiles.write_text(profiles.read_text().replace("-0.5", "-12"))
    again = run(project)["stph"]
    assert again.section_id.equals(first.section_id)
    assert again.end_m.tolist() == pytest.approx(first.end_m.tolist(), abs=0.01)
    assert set(again.verdict) == {"pass"}


def move_toe(result, distance):
    """Moves the first inner toe towards the land."""
    points = pyogrio.read_dataframe(result, layer="characteristic_points")
    row = points.index[points.kind == "inner_toe"][0]
    points.loc[[row], "geometry"] = points.geometry[[row]].translate(0, -distance)
    pyogrio.write_dataframe(points, result, layer="characteristic_points")


def first_toe(result):
    return result["characteristic_points"].query("kind == 'inner_toe'").iloc[0]


def test_the_newest_correction_wins_wherever_it_was_saved(project):
    old, new = project.with_name("a.gpkg"), project.with_name("results-new1.gpkg")
    found = first_toe(run(project, old)).geometry.y
    shutil.copy(old, new)
    move_toe(old, 2)
    assert first_toe(run(project)).geometry.y == pytest.approx(found - 2, abs=0.5)
    move_toe(new, 5)
    assert first_toe(run(project)).geometry.y == pytest.approx(found - 5, abs=0.7)
    assert first_toe(run(project, old)).geometry.y == pytest.approx(found - 5, abs=0.7)


def test_own_layers_fields_and_edits_in_a_result_are_named_and_kept(project):
    result = dijkvak.run_project(project)
    sections = pyogrio.read_dataframe(result, layer="stph")
    pyogrio.write_dataframe(sections, result, layer="notes")
    pyogrio.write_dataframe(sections[:1], result, layer="stph", append=True)
    with closing(sqlite3.connect(result)) as database:
        database.execute("ALTER TABLE sections ADD COLUMN remark TEXT")
    (message,) = (x for x in run(project)["findings"].message if "kept" in x)
    for change in ("the layer notes", "edits in stph", "the field remark of sections"):
        assert change in message
    assert len(pyogrio.read_dataframe(project.with_name("results-kept1.gpkg"), layer="notes")) == 2
    run(project)
    assert not project.with_name("results-kept2.gpkg").exists()
