import shutil
import tomllib

import geopandas
import numpy as np
import pytest

from dijkvak.core.errors import Problems
from dijkvak.examples.invented import write_features
from dijkvak.run.project import read_project
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.tools.check import lacking
from dijkvak.tools.scaffold import write_project
from support import make_project
from user_files import HFREQ, LINE, TEXTS

K = "soilprofile_id;top_level;soil_name;k-mean\nS0;10;H_Rk_k;\nS0;-1;H_Rg_zm;43.2\n"
D70 = "WTI-segment;WTI-scenario;D70_gem1;d1\nS0;S0;210;-1\n"


@pytest.fixture
def folder(tmp_path):
    make_project(tmp_path, length=100.0, cell=2.0).unlink()
    return tmp_path


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def initialised(folder):
    """The project file's tables, and what piping lacks."""
    path, problems = write_project(folder), Problems()
    project = read_project(path, problems)
    inputs = read_inputs(project, problems)
    [piping] = [mechanism for mechanism in project.mechanisms if mechanism.code == "stph"]
    return tomllib.loads(path.read_text(encoding="utf-8")), lacking(piping, inputs)


def test_sos_tables_hydra_results_and_a_division(folder):
    x, y = geopandas.read_file(folder / "line.geojson").geometry[0].coords[0]
    for name in ("profiles.csv", "loads.csv"):
        (folder / name).unlink()
    files = {
        "soils.csv": "soil_name,unit_weight\nH_Rk_k,15\n",
        "sos/k.csv": K,
        "sos/d70.csv": D70,
        "hydra/A/hfreq.txt": HFREQ,
        "hydra/B/hfreq.txt": HFREQ,
        "hydra/list.csv": f"location_id,x,y\nA,{x:.0f},{y + 80:.0f}\nB,{x:.0f},{y + 90:.0f}\n",
        "vakken.csv": "vaknaam,m_start,m_eind,deklaagdikte\n1,0,40,7\n2,40,100,7\n",
        "notes.txt": "Delivered on Monday",
    }
    write(folder, files)
    tables, lacks = initialised(folder)
    assert tables["soil"]["profiles"] == "sos/k.csv"
    assert tables["soil"]["parameters"] == ["soils.csv", "sos/d70.csv"]
    assert tables["loads"] == {"path": "hydra", "locations": ["hydra/list.csv"]}
    assert tables["sections"] == {"path": "vakken.csv"}
    assert "attributes" not in tables
    assert not lacks
    assert '# "notes.txt"' in (folder / "project.toml").read_text(encoding="utf-8")


def test_the_layers_of_one_geopackage(folder):
    for name in ("line", "segments"):
        path = folder / f"{name}.geojson"
        geopandas.read_file(path).to_file(folder / "all.gpkg", layer=name)
        path.unlink()
    tables, lacks = initialised(folder)
    assert (tables["trajectories"]["layer"], tables["soil"]["layer"]) == ("line", "segments")
    assert not lacks


def test_a_surface_model_is_not_taken_for_terrain(folder):
    shutil.copy(next(folder.glob("*.tif")), folder / "R_52EN1.tif")
    assert "R_52EN1.tif" not in initialised(folder)[0]["terrain"]["paths"]


def test_real_files(shared, tmp_path):
    shutil.copytree(shared / "data/trajectories/nbpw", tmp_path / "nbpw")
    for name in ("terrain/wanssum-2m.tif", "terrain/wanssum-25m.tif", "soil/36-1/voorbeeld.soil"):
        shutil.copy(shared / "data" / name, tmp_path)
    tables = tomllib.loads(write_project(tmp_path).read_text(encoding="utf-8"))
    assert sorted(tables["trajectories"]["select"]) == ["60-1", "61-1", "62-1"]
    assert tables["terrain"] == {"paths": ["wanssum-2m.tif"]}
    assert tables["soil"] == {"database": "voorbeeld.soil"}


def test_check_measures_where_an_input_is_absent(folder):
    write(folder, {"soils.csv": "soil_name,unit_weight,permeability\nclay,17,\nsand,20,0.0003\n"})
    (folder / "loads.csv").unlink()
    assert initialised(folder)[1] == {"d70": 100, "loads": 100}


def with_two_lines(folder, files):
    lines = [
        (LINE + np.array([0, north]), {"trajectory_id": name, "lower_limit_norm": norm})
        for name, north, norm in (("1-1", 0, 1000), ("1-2", 5000, 0))
    ]
    write_features(folder / "dikes.geojson", lines)
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    text = write_project(folder).read_text(encoding="utf-8")
    return tomllib.loads(text), text


def test_surveyed_profiles_are_terrain_and_choose_the_line(tmp_path):
    project, _ = with_two_lines(
        tmp_path, {"a.csv": TEXTS["wide.csv"], "loding.csv": TEXTS["long.csv"]}
    )
    assert project["terrain"] == {"paths": ["a.csv"], "bathymetry": ["loding.csv"]}
    assert project["trajectories"]["select"] == ["1-1"]


def test_without_terrain_the_user_is_asked_to_choose(tmp_path):
    _, text = with_two_lines(tmp_path, {})
    assert "the file has 2 lines" in text
    assert "no norms" not in text


def test_a_division_as_lines_goes_before_a_table(tmp_path):
    write_features(tmp_path / "b.geojson", [(LINE, {"section_id": "a"})])
    assert (
        with_two_lines(tmp_path, {"a.csv": TEXTS["division.csv"]})[0]["sections"]["path"]
        == "b.geojson"
    )


def test_a_list_of_locations_stays_with_its_own_folder(tmp_path):
    files = {"a/L1_hfreq.txt": HFREQ, "b/L1_hfreq.txt": HFREQ}
    files |= dict.fromkeys(("b/locations.csv", "places.csv"), TEXTS["hydra/locations.csv"])
    assert with_two_lines(tmp_path, files)[0]["loads"] == {"path": "a", "locations": ["places.csv"]}
