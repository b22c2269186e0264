"""Own verdicts in the exports and in a comparison."""

import re
import shutil

import pandas as pd
import pytest

import dijkvak
from dijkvak.results.compare import compare_runs
from dijkvak.results.comparison_words import in_words
from dijkvak.results.export import export_result
from dijkvak.writers.tables import write_table
from results import riskeer_rules


@pytest.fixture(scope="module")
def judged(result, tmp_path_factory):
    """In Dutch. The first 100 m pass on piping after all, and further on a revetment fails."""
    folder = shutil.copytree(result.parent, tmp_path_factory.mktemp("judged") / "project")
    write_table(
        folder / "own.csv",
        ["start_m", "end_m", "mechanism", "verdict", "motivation", "probability"],
        [[0, 100, "stph", "pass", "kwelscherm", 1e-7], [250, 300, "zst", "fail", "te licht", None]],
    )
    text = (folder / "project.toml").read_text().replace('"en"', '"nl"')
    (folder / "project.toml").write_text(text + '[judgements]\npath = "own.csv"\n')
    return dijkvak.run_project(folder / "project.toml")


def test_a_comparison_names_own_verdicts_also_of_what_is_not_computed(result, judged, tmp_path):
    comparison = compare_runs(result, judged, tmp_path / "changes.gpkg")
    lines = [getattr(line, "nl", line).strip() for line in in_words(comparison)]
    assert "Piping (STPH): 100 m van 'voldoet niet' naar 'voldoet' (eigen oordeel)" in lines
    assert any(re.search("ZST.*: 50 m van 'niet beoordeeld' naar 'voldoet niet'", x) for x in lines)
    assert comparison.stretches[0]["new_local_probability"] == 1e-7


def test_the_dutch_workbook_shows_own_verdicts_beside_the_computed_ones(judged, tmp_path):
    export_result(judged, "xlsx", tmp_path)
    sheets = pd.read_excel(tmp_path / "results.xlsx", None)
    first = sheets["STPH vakken"].iloc[0]
    shown = first[["Oordeel", "Berekend oordeel", "Onderbouwing"]].tolist()
    assert shown == ["voldoet", "voldoet niet", "kwelscherm"]
    assert "voldoet niet" in sheets["ZST vakken"]["Oordeel"].tolist()
    assert "fail" in sheets["zst"].verdict.tolist()
    assert sheets["Eigen oordelen"]["Van [m]"].tolist() == [0, 250]


def test_riskeer_gets_the_division_of_a_judged_mechanism(judged, tmp_path):
    export_result(judged, "riskeer", tmp_path)
    [path] = tmp_path.rglob("vakindeling_zst.shp")
    assert riskeer_rules.check_folder(path.parent)
