"""The recipe for a new mechanism in docs/architecture.md, followed on a copy of the engine."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

import dijkvak
from dijkvak.examples import invented
from support import dijkvak_command, make_project

PAGE = Path(__file__).parents[2] / "docs" / "architecture.md"
LINE = invented.winding_line(300, swing=0)


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    """Runs the engine with the page's module added, and with that mechanism in the list."""
    engine = tmp_path_factory.mktemp("engine") / "dijkvak"
    shutil.copytree(Path(dijkvak.__file__).parent, engine)
    [module] = re.findall(r"^```python\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.M | re.S)
    (engine / "mechanisms" / "burrows.py").write_text(module, encoding="utf-8")
    listing = engine / "subjects.py"
    text, count = re.subn(
        r"(?ms)^(LISTED = \(.*?^)\)",
        r"from dijkvak.mechanisms.burrows import BURROWS\n\1BURROWS)",
        listing.read_text(encoding="utf-8"),
    )
    assert count == 1
    listing.write_text(text, encoding="utf-8")

    def command(*arguments):
        done = dijkvak_command(*arguments, env=os.environ | {"PYTHONPATH": str(engine.parent)})
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    return command


def project_with(folder, tables):
    extra = f"[defaults]\nclay_thickness = 0.8\n{tables}"
    return make_project(folder, line=LINE, mechanisms=["burrows"], extra=extra)


def test_check_names_the_map_that_it_lacks(command, tmp_path):
    assert "burrows lacks burrows.holes (300 m)" in command("check", project_with(tmp_path, ""))


def test_a_run_writes_its_layers(command, tmp_path):
    project = project_with(tmp_path, '[burrows]\nholes = "holes.geojson"')
    holes = [
        (invented.beside(LINE, [chainage], [10]), {"burrow_depth": depth})
        for chainage, depth in ((60, 0.5), (210, 1.1))
    ]
    invented.write_features(tmp_path / "holes.geojson", holes)
    command("run", project)
    layers = dijkvak.read_results(tmp_path / "results.gpkg")
    [failing] = layers["burrows"].query("verdict != 'pass'").itertuples()
    assert failing.verdict == "fail"
    assert failing.start_m < 210 < failing.end_m
    assert failing.clay_left == pytest.approx(-0.3)
    assert set(layers["burrows_profiles"].clay_left.round(3)) == {0.8, 0.3, -0.3}
    command("report", tmp_path / "results.gpkg")


def test_the_calculator_knows_it(command, tmp_path):
    (tmp_path / "rows.csv").write_text("burrow_depth,clay_thickness\n0.25,1\n")
    command("calc", "burrows", tmp_path / "rows.csv", "-o", tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text())[0]["clay_left"] == 0.75


def test_the_plugin_is_told_of_its_map(command):
    offered = {one["name"]: one for one in json.loads(command("plugin", "--describe"))["inputs"]}
    assert offered["burrows.holes"]["used_by"] == ["burrows"]
