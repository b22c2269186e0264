import json
import re
from pathlib import Path

import geopandas
import numpy as np
import pytest

import dijkvak
from dijkvak.results.compare import compare_runs
from dijkvak.results.comparison_words import in_words
from support import dijkvak_command, make_project, plain_dike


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


def test_more_water_shows_in_every_section_whose_probability_changes(tmp_path):
    old, new = (
        dijkvak.run_project(
            make_project(tmp_path / str(level), length=450.0, covers=(1, 4, 6), water_level=level)
        )
        for level in (3.0, 3.3)
    )
    printed = dijkvak_command("compare", old, new).stdout
    shown = geopandas.read_file(new.with_name("changes.gpkg"), layer="comparison")
    before, after = (dijkvak.read_results(run)["stph"] for run in (old, new))
    assert before.end_m.tolist() == after.end_m.tolist() == sorted(shown.end_m)
    shown, ratio = shown.sort_values("start_m"), after.probability / before.probability
    assert (ratio >= 1.5).any()
    assert (shown.change.to_numpy() != "same")[ratio >= 1.5].all()
    for name in ("probability", "factor", "category"):
        assert shown[f"old_{name}"].tolist() == before[name].tolist()
        assert shown[f"new_{name}"].tolist() == after[name].tolist()
    assert shown.probability_ratio.tolist() == pytest.approx(ratio.tolist())
    assert re.search(r"Piping \(STPH\): \d+ m less safe, with the same verdict; most at", printed)


def test_a_boundary_that_moves_makes_no_stretch_look_safer(tmp_path):
    def sloping(chainage, offset):
        return plain_dike(chainage, offset) - (offset > 18) * np.interp(
            chainage, [200, 300], [0, 2]
        )

    old, new = (
        dijkvak.run_project(
            make_project(
                tmp_path / str(level), sloping, length=400.0, covers=(10,), water_level=level
            )
        )
        for level in (3.0, 3.3)
    )
    stretches = compare_runs(old, new, tmp_path / "changes.gpkg").stretches
    first = stretches[0]  # its section has lost its weakest end to the next one
    assert first["new_probability"] < first["old_probability"]
    assert first["change"] == "weaker" and first["probability_ratio"] > 1


def test_a_result_of_format_1_is_the_same_as_itself(tmp_path):
    result = Path(__file__).parents[1] / "released/format-1/results.gpkg"
    comparison = compare_runs(result, result, tmp_path / "changes.gpkg")
    assert {row["change"] for row in comparison.stretches} == {"same"}
    assert list(in_words(comparison)) == ["No verdict has changed."]
