import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

import dijkvak
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from dijkvak.results.export import export_result
from dijkvak.writers.atomic import file_names


@pytest.fixture(scope="module")
def layers(result):
    return dijkvak.read_results(result)


def test_dam_files_hold_the_same_profiles_and_points(result, layers, tmp_path):
    export_result(result, "dam", tmp_path)
    lines = read_surface_lines(tmp_path / "surfacelines.csv")
    assert [line.id for line in lines] == layers["cross_sections"].profile_id.tolist()
    for line, stored in zip(lines, layers["cross_sections"].geometry, strict=True):
        points = shapely.get_coordinates(stored, include_z=True)
        assert line.at(np.hypot(*(points[:, :2] - points[0, :2]).T)) == pytest.approx(
            points, abs=0.005
        )
    written = pd.read_csv(tmp_path / "characteristicpoints.csv", sep=";")
    toes = layers["characteristic_points"].query("kind == 'inner_toe'").geometry
    columns = [f"{axis}_Teen dijk binnenwaarts" for axis in "XYZ"]
    assert written[columns].to_numpy() == pytest.approx(
        shapely.get_coordinates(toes, include_z=True), abs=0.001
    )


def test_exported_soil_gives_the_same_verdicts(result, layers, tmp_path):
    export_result(result, "dam", tmp_path)
    assert "\n=" not in (tmp_path / "segments.csv").read_text()
    text = result.with_name("project.toml").read_text()
    for old, new in (
        ("segments.geojson", "segments.shp"),
        ("scenarios.csv", "segments.csv"),
        ("profiles.csv", "soilprofiles.csv"),
    ):
        text = text.replace(old, (tmp_path / new).as_posix())
    result.with_name("again.toml").write_text(text)
    again = dijkvak.read_results(
        dijkvak.run_project(result.with_name("again.toml"), tmp_path / "again.gpkg")
    )
    assert again["stph"].probability.tolist() == pytest.approx(layers["stph"].probability.tolist())


def test_riskeer_sections_meet_its_rules_and_no_name_is_a_path(result, layers, tmp_path):
    export_result(result, "riskeer", tmp_path / "out")
    [folder] = (tmp_path / "out").iterdir()
    assert (folder.name, [path.name for path in tmp_path.iterdir()]) == ("1_1_u", ["out"])
    line = geopandas.read_file(folder / "referentielijn.shp")
    sections = geopandas.read_file(folder / "vakindeling_stph.shp")
    assert (line.NORM_SW.item(), line.NORM_OG.item()) == (3000, 1000)
    assert set(sections.geom_type) == {"LineString"}
    assert sections.Vaknaam.tolist() == layers["stph"].section_id.tolist()
    assert sections.length.sum() == pytest.approx(line.length.item(), abs=0.01)
    assert len(read_surface_lines(folder / "surfacelines.csv")) == len(layers["cross_sections"])


def test_the_workbook_has_a_sheet_per_mechanism_and_no_formula(result, tmp_path):
    export_result(result, "xlsx", tmp_path)
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    sheet = pd.read_excel(tmp_path / "results.xlsx", "stph")
    assert sheet.verdict.tolist() == ["fail", "pass"]
    assert (sheet.segment_id[0], sheet.aquifer_thickness[0]) == ("=A1", 19)
    assert "f" not in {cell.data_type for page in book for row in page for cell in row}


def test_file_names_stay_distinct_on_windows():
    assert list(file_names(["a/b", "A:B", "CON", ".."]).values()) == [
        "a_b",
        "A_B_2",
        "CON_2",
        "unnamed",
    ]


def test_riskeer_files_as_input_give_the_same_points_and_sections(result, layers, tmp_path):
    export_result(result, "riskeer", tmp_path)
    folder = (tmp_path / "1_1_u").as_posix()
    text = (
        result.with_name("project.toml")
        .read_text()
        .replace("terrain_*.tif", f"{folder}/surfacelines.csv")
    )
    text += f'[[points]]\npath = "{folder}/surfacelines.krp.csv"\n'
    text += f'[sections]\npath = "{folder}/vakindeling.shp"\n'
    result.with_name("back.toml").write_text(text)
    back = dijkvak.read_results(
        dijkvak.run_project(result.with_name("back.toml"), tmp_path / "back.gpkg")
    )
    assert back["sections"].end_m.tolist() == pytest.approx(
        layers["sections"].end_m.tolist(), abs=0.01
    )
    points, expected = (each["characteristic_points"] for each in (back, layers))
    assert (set(points.source), points.kind.tolist()) == ({"user"}, expected.kind.tolist())
    assert points.offset_m.tolist() == pytest.approx(expected.offset_m.tolist(), abs=0.02)
