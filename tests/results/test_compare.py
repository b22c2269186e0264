import json

import pytest

import dijkvak
from dijkvak.results.compare import compare_runs
from support import dijkvak_command, make_project


def test_new_borings_on_another_division_show_as_changed_stretches(tmp_path):
    old = dijkvak.run_project(
        make_project(tmp_path / "old", length=600.0, covers=(1.0, 15.0), cell=2.0)
    )
    project = make_project(
        tmp_path / "new",
        length=600.0,
        covers=(15.0, 1.0, 15.0),
        cell=2.0,
        extra="[profiles]\nspacing = 40\n",
    )
    new = dijkvak.run_project(project)
    changes = compare_runs(old, new, tmp_path / "changes.gpkg").changes
    assert [row["change"] for row in changes] == ["now_passes", "now_fails"]
    assert [(row["start_m"], row["end_m"]) for row in changes] == [
        pytest.approx(span, abs=0.01) for span in ((0, 200), (300, 400))
    ]
    printed = dijkvak_command("compare", old, new).stdout
    assert "profiles.spacing" in printed
    assert "profiles.csv" in printed
    assert "loads.csv" not in printed


def test_a_reversed_line_changes_nothing(tmp_path):
    project = make_project(tmp_path, length=400.0, covers=(1.0, 15.0), cell=2.0, water_side="auto")
    old = dijkvak.run_project(project, tmp_path / "old.gpkg")
    line = json.loads((tmp_path / "line.geojson").read_text())
    line["features"][0]["geometry"]["coordinates"].reverse()
    (tmp_path / "line.geojson").write_text(json.dumps(line))
    assert compare_runs(old, dijkvak.run_project(project), tmp_path / "changes.gpkg").changes == []


def test_a_result_is_never_overwritten(result):
    with pytest.raises(dijkvak.InputError, match="one of the two"):
        compare_runs(result, result, result)
