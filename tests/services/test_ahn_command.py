"""`dijkvak ahn`, for a project that exists."""

import json
import subprocess

import numpy as np
import pytest

import dijkvak
from dijkvak.core.errors import Problems
from dijkvak.examples import invented
from dijkvak.run.pipeline import run_project
from dijkvak.tools.download import download_ahn
from only_mocks import command
from open_data import OWS, Answer, Y, ground


@pytest.fixture
def project(tmp_path, mock):
    invented.write_features(
        tmp_path / "line.geojson", [(np.array([[150_200, Y], [151_300, Y]]), {})]
    )
    (tmp_path / "project.toml").write_text(f"""
        trajectories = {{ path = "line.geojson", water_side = "left" }}
        terrain = {{ paths = ["ahn/*.tif"] }}
        ahn = {{ url = "{mock.url("/ahn/wcs?request=GetCapabilities&service=WCS")}" }}
    """)
    return tmp_path / "project.toml"


@pytest.fixture
def download(clock):
    def download(project):
        folder, opened = project.with_name("ahn"), dijkvak.load_project(project)
        download_ahn(opened, folder, lambda *_: None, Problems(), clock.patience())
        return sorted(path.name for path in folder.iterdir())

    return download


def test_the_corridor_alone_is_fetched_and_serves_as_terrain(project, mock):
    mock.cell = 2
    assert subprocess.run(command(mock.port, "ahn", project), timeout=60).returncode == 0
    assert len(mock.asked) == 3
    layers = dijkvak.read_results(run_project(dijkvak.load_project(project), goal="profiles").path)
    assert layers["cross_sections"].crest_level.to_numpy() == pytest.approx(6, abs=0.01)
    (source,) = json.loads(layers["run_info"].set_index("key").value["sources"])
    assert (source["address"], len(source["files"])) == (mock.url("/ahn/wcs"), 3)


def test_a_lasting_fault_is_named_leaves_no_half_tile_and_resumes(project, mock, download):
    half, error = Answer(b"II*\0half"), Answer(OWS.format("x", "Size out of range"))
    mock.fail("", Answer(status=503), None, half, half, error)
    with pytest.raises(dijkvak.InputError, match="Size out of range"):
        download(project)
    kept = [path.name for path in project.with_name("ahn").iterdir()]
    assert (kept, len(mock.asked)) == (["dtm_05m_150000_430000.tif"], 5)
    assert (len(download(project)), len(mock.asked)) == (3, 7)


def test_it_lays_no_older_tile_under_one_of_a_new_project(mock, new, download):
    mock.tiles = {"AHN5": ground}
    assert len(download(new("ahn", "ahn_tiles").project)) == 2
    assert mock.count("/ahn/wcs") == 0
