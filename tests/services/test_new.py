"""From a number to a map: the whole command, its resuming, and what it leaves alone."""

import json
import re
import subprocess
import tomllib
from collections import Counter

import geopandas
import numpy as np
import pytest
import rasterio

import dijkvak
from dijkvak.core.trajectory import Line
from dijkvak.readers.trajectories import TrajectorySettings
from dijkvak.results.report import write_report
from dijkvak.run.pipeline import run_project
from dijkvak.tools.services.addresses import read_addresses
from only_mocks import command
from open_data import LINE, PATHS, Answer, trajectory
from proof.verdicts import findings
from support import make_project


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder): path.read_bytes()
        for path in found
        if ".dijkvak" not in path.parts and path.stem != "sections"
    }


def asked_twice(mock):
    """The version of AHN is asked at each start, on purpose."""
    counts = Counter(path for path in mock.asked if "REQUEST=GetCapabilities" not in path)
    return [path for path, count in counts.items() if count > 1]


def test_the_command_is_killed_started_again_and_shows_the_map(mock, new, folder, tmp_path):
    keys = "nbpw", "ahn", "bgt"
    arguments = "new", "61-1", "--services", mock.file(tmp_path / "services.toml", *keys)
    line = command(mock.port, *arguments, "--jobs", 1)
    mock.fault = lambda path: first.kill() if "waterdeel/items" in path else None
    first = subprocess.Popen(line, cwd=tmp_path)
    assert first.wait(60) != 0
    mock.fault, _ = lambda path: None, mock.asked.pop()
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, done.stderr
    assert asked_twice(mock) == []
    assert {path.split("/")[1] for path in mock.asked} == set(keys)
    for words in ("AHN4 (CC0)", "general sections", "(HRD", "(SOS)", "Polder levels"):
        assert words in done.stdout
    result = dijkvak.read_results(tmp_path / "61-1" / "sections.gpkg")
    assert (*result["trajectories"].water_side, result["sections"].length.sum()) == ("left", 600)
    new(*keys)
    assert files_in(tmp_path / "61-1") == files_in(folder)


def test_stopped_at_any_moment_it_gives_the_same_and_asks_nothing_twice(mock, new, tmp_path):
    mock.tiles, mock.page = {"AHN5": lambda x, y: np.where(x < 150_500, mock.wcs(x, y), np.nan)}, 1
    new(*PATHS, to=tmp_path / "at once")
    every, mock.asked = len(mock.asked), []
    starts = 0

    def cancel(share, text):
        if len(mock.asked) > before and share != shares.setdefault(len(mock.asked), share):
            raise KeyboardInterrupt  # once a reply has come, and the work has moved on

    while not (tmp_path / "in steps" / "project.toml").exists():
        before, shares, starts = len(mock.asked), {}, starts + 1
        try:
            new(*PATHS, to=tmp_path / "in steps", progress=cancel)
        except KeyboardInterrupt:
            whole = files_in(tmp_path / "at once")
            assert files_in(tmp_path / "in steps").items() <= whole.items()
    assert starts > every / 3
    assert asked_twice(mock) == []
    assert files_in(tmp_path / "in steps") == files_in(tmp_path / "at once")


def test_a_failed_layer_is_a_finding_and_comes_on_a_second_try(mock, new, folder):
    mock.fail("pand", Answer("gone", 404))
    new("ahn", "bgt")
    layers = dijkvak.read_results(dijkvak.run_project(folder, jobs=1))
    assert re.search(r"Buildings \(BGT\): nothing was downloaded.*HTTP 404", findings(layers))
    (folder / "water.geojson").write_text(edited := '{"features": []}')
    mock.asked.clear()
    assert new("ahn", "bgt").failures == []
    assert len(mock.asked) == mock.count("pand")
    assert dijkvak.load_project(folder).settings.terrain.buildings.path.exists()
    assert json.loads((folder / "sources.json").read_text())["findings"] == []
    assert (folder / "water.geojson").read_text() == edited


@pytest.mark.parametrize("left", ["finished", "edited", "another dike", "own file", "own project"])
def test_nothing_is_overwritten(mock, new, folder, left):
    if left.startswith("own"):
        folder.mkdir(parents=True)
        (folder / ("water.geojson" if left == "own file" else "project.toml")).write_text("mine")
    else:
        mock.fail("pand", *[Answer(status=404)] * (left != "finished"))
        new("bgt", dike="61-2" if left == "another dike" else "61-1")
    if left == "edited":
        with (folder / "project.toml").open("a") as project:
            project.write("# mine\n")
    before, mock.asked = files_in(folder), []
    with pytest.raises(dijkvak.InputError, match="Choose another folder"):
        new("bgt")
    assert (files_in(folder), mock.asked) == (before, [])


def test_a_line_of_ones_own_needs_no_national_file(mock, new, folder, tmp_path):
    own = geopandas.GeoDataFrame({"ipo_class": ["III"]}, geometry=[LINE], crs=28992)
    own.to_crs(4326).to_file(tmp_path / "kade.gpkg")
    new("ahn", dike=TrajectorySettings(path=tmp_path / "kade.gpkg"), nbpw="")
    assert tomllib.loads((folder / "project.toml").read_text())["rules"] == "regional"
    assert geopandas.read_file(folder / "trajectory.geojson").hausdorff_distance(LINE)[0] < 0.01
    assert (mock.count("nbpw"), mock.count("GetCoverage")) == (0, 2)


def test_with_soil_and_loads_it_runs_and_the_report_credits_each_source(mock, new, folder):
    new(*PATHS)
    make_project(folder / "own", line=Line((np.array(LINE.coords),)))
    added = (folder / "own" / "project.toml").read_text().partition("[soil]")[2]
    project = folder / "project.toml"
    text = project.read_text().replace("# mechanisms =", "mechanisms =")
    project.write_text(text + "[soil]" + added.replace('= "', '= "own/'))
    result = dijkvak.run_project(project, jobs=1)
    layers = dijkvak.read_results(result)
    assert "fail" in set(layers["stph"].verdict)
    assert list(layers["investigations"].used) == [True]
    write_report(result, folder / "report.html")
    credits = (folder / "report.html").read_text("utf-8").partition("Sources of the open data")[2]
    for words in (
        "Informatiehuis Water",
        "AHN4",
        "BGT, pand",
        "BRO, CPT",
        "Rijkswaterstaat",
        "CC0",
    ):
        assert words in credits


def test_all_of_the_real_61_1_comes_on_the_map(shared, mock, new, folder):
    national = shared / "data" / "trajectories" / "nbpw" / "dijktrajecten.shp"
    (line,) = geopandas.read_file(national, where="TRAJECT_ID = '61-1'").geometry
    with rasterio.open(shared / "data" / "terrain" / "wanssum-2m.tif") as file:
        level, edges = file.read(1, masked=True).filled(np.nan), file.bounds

    def real(x, y):
        column, row = ((one // 2).astype(int) for one in (x - edges.left, edges.top - y))
        return level[row.clip(0, level.shape[0] - 1), column.clip(0, level.shape[1] - 1)]

    mock.trajectories, mock.wcs, mock.cell = [trajectory("61-1", line)], real, 2
    new("ahn")
    project = dijkvak.load_project(folder)
    result = dijkvak.read_results(run_project(project, goal="sections").path)
    assert result["sections"].length.sum() == pytest.approx(5500, abs=1)
    assert result["cross_sections"].crest_level.notna().all()
    assert list(result["trajectories"].water_side) == ["left"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('ahn_tile = "http://127.0.0.1/"', "Did you mean ahn_tiles?"),
        ('bgt = "file:///bgt"', "begins with https://"),
        ("bro = 3", "bro = 3 is not valid"),
    ],
)
def test_a_faulty_file_of_services_is_refused(tmp_path, text, words):
    (tmp_path / "services.toml").write_text(text)
    with pytest.raises(dijkvak.InputError, match=re.escape(words)):
        read_addresses(tmp_path / "services.toml")
