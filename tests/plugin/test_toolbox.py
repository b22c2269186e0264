"""Each kind of algorithm, in real QGIS without a window."""

import json
import re
import shutil
import threading
import tomllib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import rasterio
from pandas.testing import assert_frame_equal

import dijkvak
from dijkvak.subjects import MODELS
from real_qgis import Qgis
from support import calc, dijkvak_command, make_project

RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture(scope="module")
def qgis(tmp_path_factory):
    return Qgis(tmp_path_factory.mktemp("qgis"))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """With its result from the command line, as results.gpkg."""
    path = make_project(tmp_path_factory.mktemp("x") / "Mijn dijk één", covers=(0.5, 12.0))
    assert dijkvak_command("run", path).returncode == 0
    return path


def test_every_model_is_an_algorithm_and_the_toolbox_speaks_dutch(tmp_path):
    listed = Qgis(tmp_path, engine=None, locale="nl").process("list").stdout
    titles = dict(re.findall(r"dijkvak:(\w+)\t(.*)", listed))
    assert titles["assess_dike"] == "Dijk beoordelen"
    for model in MODELS.values():
        assert titles["calc_" + model.name.replace("-", "_")] == model.title.nl


def test_run_project_gives_the_layers_of_the_command_line(qgis, project):
    output = project.with_name("via qgis ë.gpkg")
    # What OSGeo4W sets for QGIS must not reach the engine.
    foreign = {"PROJ_LIB": "/usr/share/proj", "PROJ_DATA": "/usr/share/proj"}
    results = qgis.run("run_project", variables=foreign, PROJECT=project, OUTPUT=output)
    assert results == {"OUTPUT": str(output)}
    ours, theirs = map(dijkvak.read_results, (output, project.with_name("results.gpkg")))
    assert ours.keys() == theirs.keys()
    for name in ours.keys() - {"run_info"}:
        assert_frame_equal(ours[name], theirs[name])


def test_reinforce_puts_its_measures_beside_the_project(qgis, project):
    output = Path(qgis.run("reinforce", PROJECT=project)["OUTPUT"])
    assert output == project.with_name("measures.gpkg")
    assert "stph" in set(pyogrio.read_dataframe(output, layer="measures").remains)


def test_check_input_says_what_is_lacking_and_what_is_wrong(qgis, project):
    assert "stph" in qgis.run("check_input", PROJECT=project)["SUMMARY"]
    wrong = project.with_name("wrong.toml")
    wrong.write_text(project.read_text().replace("water_side", "waterside"))
    assert "Did you mean water_side?" in qgis.refusal("check_input", PROJECT=wrong)


def test_calls_share_one_project_file_and_keep_what_was_written_in_it(qgis, project, tmp_path):
    """A line and a raster give layers to pass on."""
    file, line = tmp_path / "project.toml", project.with_name("line.geojson")
    given = {"LINES": line, "TERRAIN": sorted(project.parent.glob("terrain_*.tif"))}
    first = qgis.run(
        "extract_cross_sections", **given, SPACING=100, INSIDE=80, OUTPUT=tmp_path / "cut.gpkg"
    )
    by_hand = "[profiles]\n# Agreed with the manager.\noutside = 70"
    file.write_text(file.read_text("utf-8").replace("[profiles]", by_hand), "utf-8")
    done = qgis.attempt("divide_into_sections", **given, SPACING=50, OUTPUT=tmp_path / "s.gpkg")
    second = json.loads(done.stdout)

    for source in (first["CROSS_SECTIONS"], second["results"]["SECTIONS"]):
        path, name = source.split("|layername=")
        assert set(pyogrio.read_dataframe(path, layer=name)["trajectory_id"]) == {"43-1"}
    assert list(tmp_path.glob("*.toml")) == [file] == [Path(second["results"]["PROJECT"])]
    assert by_hand in file.read_text("utf-8")
    assert tomllib.loads(file.read_text("utf-8"))["profiles"] == {"outside": 70, "spacing": 50}
    log = json.dumps(second["log"])
    assert "so removed: Cross-sections > Length on the land side = 80" in log
    assert "from the project file: Cross-sections > Length on the water side = 70" in log

    file.write_text(f"slip = 1\n{file.read_text('utf-8')}", "utf-8")  # so that the run ends at once
    done = qgis.process(
        "run", "dijkvak:run_project", "--", f"PROJECT={file}", f"OUTPUT={first['OUTPUT']}"
    )
    assert "a call for s.gpkg has written its parameters" in done.stdout + done.stderr


def test_the_form_offers_the_maps_and_settings_that_mechanisms_declare(qgis, project, tmp_path):
    line = pyogrio.read_dataframe(project.with_name("line.geojson"))
    ditches = line.assign(geometry=line.offset_curve(-30), ditch_depth=1.0)
    ditches.to_file(tmp_path / "water.gpkg", layer="sloten")
    results = qgis.run(
        "assess_dike",
        LINES=project.with_name("line.geojson"),
        WATER_SIDE=1,
        TERRAIN=sorted(project.parent.glob("terrain_*.tif")),
        MECHANISMS=0,
        SPACING=100,
        PIPING_DITCHES=f"{tmp_path / 'water.gpkg'}|layername=sloten",
        PIPING_METHOD=1,
        REGIONAL_TERRAIN_YEAR=2022,
        REGIONAL_DERIVE_SCHEMATISATION_FACTOR="false",
        OUTPUT=tmp_path / "form.gpkg",
    )
    saved = tomllib.loads(Path(results["PROJECT"]).read_text(encoding="utf-8"))
    assert saved["piping"] == {
        "method": "probabilistic",
        "ditches": {"path": "water.gpkg", "layer": "sloten"},
    }
    assert saved["regional"] == {"terrain_year": 2022}


def test_a_model_of_the_first_release_runs_on_a_project_of_that_release(qgis, tmp_path):
    """It was saved with a value for every parameter, as the model designer does."""
    folder = shutil.copytree(RELEASED / "format-1", tmp_path / "dike")
    done = qgis.process("run", RELEASED / "qgis_model.model3", "--", f"folder={folder}")
    assert done.returncode == 0, done.stdout + done.stderr
    result = dijkvak.read_results(folder / "results.gpkg")
    assert result["stph"].verdict.tolist() == ["fail", "pass"]
    assert "gebu" not in result  # the stored result has it, but the model chooses piping alone
    assert (result["characteristic_points"].source == "user").sum() == 2
    assert list((folder / "export").glob("*.xlsx"))
    (project,) = folder.glob("*.toml")
    assert project.read_text("utf-8").startswith("# An invented dike.")
    assert tomllib.loads(project.read_text("utf-8"))["defaults"]["sod_quality"] == "gesloten"


def test_a_regional_dike_has_its_own_algorithm(qgis, project, tmp_path):
    """The crest is at 5 m NAP, so a test level above that fails."""
    results = qgis.run(
        "assess_regional_dike",
        LINES=project.with_name("line.geojson"),
        WATER_SIDE=1,
        IPO_CLASS=3,
        TERRAIN=sorted(project.parent.glob("terrain_*.tif")),
        DEFAULTS="water_level = 5,2",
        MECHANISMS=3,
        SPACING=100,
        OUTPUT=tmp_path / "kade.gpkg",
    )
    result = dijkvak.read_results(results["OUTPUT"])
    assert result["trajectories"].ipo_class.tolist() == ["III"]
    assert set(result["ht"].verdict) == {"fail"}


def test_a_calculator_adds_its_results_to_each_row(qgis, tmp_path):
    """As the command line does; one input comes from the form, and one row is invalid."""
    model = MODELS["piping"]
    row = {
        "water_level": 5.0,
        "exit_water_level": 1.0,
        "response_factor": 0.8,
        "cover_thickness": 2.0,
        "cover_unit_weight": 17.0,
        "seepage_length": 60.0,
        "aquifer_thickness": 20.0,
        "permeability": 0.0003,
    }
    rows = [row, row | {"seepage_length": -1.0}]
    point = {"type": "Point", "coordinates": [5, 52]}
    features = [{"type": "Feature", "geometry": point, "properties": r} for r in rows]
    layer = tmp_path / "rows.geojson"
    layer.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    output = tmp_path / "out.gpkg"
    results = qgis.run("calc_piping", INPUT=layer, d70="250 / 1e6", OUTPUT=output)
    assert results["INVALID"] == 1
    table, expected = pyogrio.read_dataframe(output), calc("piping", **row, d70=0.00025)
    for field in model.results:
        if expected[field.name] is not None:
            assert table[field.name][0] == expected[field.name]
    assert "seepage_length is -1" in table["error"][1]
    assert list(table.geometry.x) == [5, 5]
    assert "d70" in qgis.refusal("calc_piping", INPUT=layer, OUTPUT=tmp_path / "none.gpkg")


def test_a_python_without_the_engine_is_named(qgis, project):
    said = qgis.refusal(
        "run_project", variables={"DIJKVAK_PYTHON": "/usr/bin/python3"}, PROJECT=project
    )
    assert "DIJKVAK_PYTHON is /usr/bin/python3, which is not a Python that has" in said


def test_a_result_gives_a_report_an_export_and_a_comparison(qgis, project, tmp_path):
    result, report = project.with_name("results.gpkg"), tmp_path / "rapport é.html"
    block = {"TITLE": "-Toets é", "AUTHOR": "A. Jansen", "REVIEWER": "B. Smit", "DATE": "mei 2031"}
    qgis.run("report", RESULTS=result, OUTPUT=report, COMPARE=result, **block)
    page = report.read_text(encoding="utf-8")
    assert [text for text in ("43-1", *block.values()) if text not in page] == []
    qgis.run("export", RESULTS=result, TO="riskeer", OUTPUT=tmp_path / "riskeer")
    assert list((tmp_path / "riskeer").rglob("*.shp"))

    thicker = make_project(tmp_path / "thicker", covers=(12.0, 12.0))
    later = qgis.run("run_project", PROJECT=thicker)["OUTPUT"]
    qgis.run("compare", OLD=result, NEW=later, OUTPUT=tmp_path / "changes.gpkg")
    changes = pyogrio.read_dataframe(tmp_path / "changes.gpkg", layer="changes")
    assert set(zip(changes["old_verdict"], changes["new_verdict"], strict=True)) == {
        ("fail", "pass")
    }


class FlatLand(BaseHTTPRequestHandler):
    def do_GET(self):
        left, bottom = map(int, re.findall(r"SUBSET=[xy]\((\d+)", self.path))
        place = {"crs": "EPSG:28992", "transform": rasterio.Affine(2, 0, left, 0, -2, bottom + 500)}
        with rasterio.MemoryFile() as memory:
            with memory.open("GTiff", 250, 250, 1, dtype="float32", **place) as file:
                file.write(np.ones((1, 250, 250), "float32"))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(memory.read())


def test_ahn_is_downloaded_for_a_line_or_for_a_project(qgis, project, tmp_path):
    line, direct = project.with_name("line.geojson"), {"no_proxy": "127.0.0.1"}
    with ThreadingHTTPServer(("127.0.0.1", 0), FlatLand) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/wcs"
        qgis.run("ahn", variables=direct, LINES=line, URL=url, OUTPUT=tmp_path / "of line")
        (tmp_path / "project.toml").write_text(
            f"trajectories.path = '{line}'\nterrain.paths = ['tiles']\nahn.url = '{url}'", "utf-8"
        )
        results = qgis.run("ahn", variables=direct, PROJECT=tmp_path / "project.toml")
        server.shutdown()
    assert results["OUTPUT"] == str(tmp_path / "tiles")
    of_line, of_project = (
        {f.name for f in (tmp_path / name).iterdir()} for name in ("of line", "tiles")
    )
    assert of_line
    assert of_line == of_project
