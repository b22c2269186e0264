import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import geopandas
import numpy as np
import pytest

import dijkvak
from dijkvak.results.compare import compare_runs
from dijkvak.results.comparison_words import in_words
from support import dijkvak_command, make_project, plain_dike

FORMAT_1 = Path(__file__).parents[1] / "released/format-1/results.gpkg"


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
    comparison = compare_runs(FORMAT_1, FORMAT_1, tmp_path / "changes.gpkg")
    assert {row["change"] for row in comparison.stretches} == {"same"}
    assert list(in_words(comparison)) == ["No verdict has changed."]


def edited(result, folder, *statements):
    copy = shutil.copyfile(result, folder / "edited.gpkg")
    with closing(sqlite3.connect(copy)) as database, database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        for (name,) in triggers.fetchall():  # those of the spatial index need GDAL
            database.execute(f'DROP TRIGGER "{name}"')
        for statement in statements:
            database.execute(statement)
    return copy


def test_a_key_that_is_new_differs_only_where_it_is_not_the_default(tmp_path):
    new = edited(
        FORMAT_1,
        tmp_path,
        "UPDATE run_info SET value = json_set(value, '$.loads.hbn_discharge', 0.001, "
        "'$.loads.allow_unconfirmed', json('true')) WHERE key = 'settings'",
    )
    for runs in ((FORMAT_1, new), (new, FORMAT_1)):
        differences = compare_runs(*runs, tmp_path / "changes.gpkg").differences
        assert [row["key"] for row in differences] == ["loads.allow_unconfirmed"]


MOVED = (
    "UPDATE stph SET end_m = end_m + 5 WHERE verdict = 'fail'",
    "UPDATE stph SET start_m = start_m + 5 WHERE verdict = 'pass'",
)
ADDED = (
    "INSERT INTO stph_profiles (trajectory_id, chainage_m, verdict) "
    "SELECT trajectory_id, end_m - 2, 'fail' FROM stph WHERE verdict = 'fail'"
)


@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        (MOVED, "boundary"),
        ((*MOVED, ADDED), "boundary, cross_sections"),
        ((*MOVED, "UPDATE stph_profiles SET probability = probability * 1.1"), None),
        ((*MOVED, "UPDATE stph_profiles SET required_probability = 1e-9"), None),
        ((*MOVED, "UPDATE stph_profiles SET chainage_m = chainage_m + 1"), None),
    ],
)
def test_a_sliver_gets_a_cause_only_where_the_results_have_stayed(
    result, tmp_path, statements, cause
):
    new = edited(result, tmp_path, *statements)
    comparison = compare_runs(result, new, tmp_path / "changes.gpkg")
    (sliver,) = (row for row in comparison.stretches if row["change"] == "now_fails")
    assert (sliver["length_m"], sliver["cause"]) == (pytest.approx(5), cause)
    assert ("a section boundary has moved" in " ".join(in_words(comparison))) == bool(cause)


def test_a_sliver_without_a_cross_section_is_said_to_compare_two_sections(result, tmp_path):
    all_fail = "UPDATE stph SET verdict = 'fail'"
    old = edited(result, tmp_path, all_fail).rename(tmp_path / "old.gpkg")
    none_there = "DELETE FROM stph_profiles WHERE chainage_m BETWEEN 199 AND 206"
    new = edited(result, tmp_path, *MOVED, none_there, all_fail)
    comparison = compare_runs(old, new, tmp_path / "changes.gpkg")
    (sliver,) = (row for row in comparison.stretches if row["change"] == "weaker")
    assert (sliver["length_m"], sliver["cause"]) == (pytest.approx(5), "two_sections")
    assert "two different sections" in " ".join(in_words(comparison))
