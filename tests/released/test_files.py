"""What users stored with a release opens whole. Each `format-*` folder holds an invented dike.

Its inner toe was moved to 25 m at two cross-sections: one is in corrected_points.csv, and one in
the result itself, where no run has picked it up yet.
"""

import shutil
from pathlib import Path

import pytest

import dijkvak
from dijkvak.results.compare import compare_runs
from dijkvak.results.export import export_result
from dijkvak.results.report import write_report


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda path: path.name)
def folder(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "project")


def test_the_result_opens(folder):
    result = folder / "results.gpkg"
    assert dijkvak.read_results(result)["stph"].verdict.tolist() == ["fail", "pass"]
    write_report(result, folder / "report.html")
    assert "43-1_stph_001" in (folder / "report.html").read_text(encoding="utf-8")
    for target in ("riskeer", "dam", "stix", "xlsx"):
        export_result(result, target, folder / target)
        assert any((folder / target).iterdir())


def test_the_project_runs_with_its_corrections(folder):
    earlier = shutil.copy(folder / "results.gpkg", folder / "earlier.gpkg")
    result = dijkvak.run_project(folder / "project.toml")
    points = dijkvak.read_results(result)["characteristic_points"].query("source == 'user'")
    assert points.kind.tolist() == ["inner_toe"] * 2
    assert points.chainage_m.tolist() == pytest.approx([12.5, 87.5], abs=0.1)
    assert points.offset_m.tolist() == pytest.approx([25, 25], abs=0.1)
    changes = compare_runs(earlier, result, folder / "changes.gpkg").changes
    assert [row for row in changes if row["mechanism"] == "stph"] == []
