"""The project file that a form writes. This part of the plugin needs no QGIS."""

import runpy
import tomllib
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import dijkvak

MODULE = Path(dijkvak.__file__).parents[1] / "dijkvak_qgis" / "project_file.py"
write_project = runpy.run_path(str(MODULE))["write_project"]


@given(name=st.text(), value=st.text())
def test_any_text_stays_text(tmp_path, name, value):
    settings = {"version": 1, "defaults": {name: value}, "attributes": [{"layer": value}] * 2}
    path = write_project(settings, tmp_path / "results.gpkg")
    assert path.name == "project.toml"
    assert tomllib.loads(path.read_text(encoding="utf-8")) == settings


def test_paths_beside_the_result_are_relative_and_empty_settings_are_left_out(tmp_path):
    paths = [tmp_path / "out" / "ahn" / "a.tif", tmp_path / "b.tif"]
    settings = {"terrain": {"paths": paths}, "soil": {"layer": None}, "mechanisms": []}
    path = write_project(settings, tmp_path / "out" / "results.gpkg")
    assert tomllib.loads(path.read_text()) == {
        "terrain": {"paths": ["ahn/a.tif", paths[1].as_posix()]}
    }


def test_a_file_that_was_edited_or_belongs_to_another_result_is_left_alone(tmp_path):
    first = write_project({"norm": "signal"}, tmp_path / "a.gpkg")
    assert write_project({"version": 1}, tmp_path / "b.gpkg").name == "b.toml"
    edited = first.read_text() + 'assembly = "boi"\n'
    first.write_text(edited)
    assert write_project({"version": 1}, tmp_path / "a.gpkg").name == "a.toml"
    assert first.read_text() == edited
