import re
from pathlib import Path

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
from dijkvak.writers.file_set import replacing_set
from results.d_stability import check_stix_export
from support import dijkvak_command

FORMAT_1 = Path(__file__).parents[1] / "released/format-1/results.gpkg"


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
    [folder] = filter(Path.is_dir, (tmp_path / "out").iterdir())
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


def test_sheets_for_people_have_units_words_and_scenarios_that_add_up(result, layers, tmp_path):
    export_result(result, "xlsx", tmp_path)
    sheets = pd.read_excel(tmp_path / "results.xlsx", None)
    assert list(sheets)[:4] == ["trajectories", "trajectory_results", "sections", "stph"]
    assert openpyxl.load_workbook(tmp_path / "results.xlsx").active.title == "Grade"
    sections, scenarios = sheets["STPH sections"], sheets["STPH scenarios"]
    assert sections["Verdict"].tolist() == ["fail", "pass"]
    meanings = sheets["Field names"].set_index(["Sheet for programs", "Field"])["Meaning"]
    assert meanings["stph"].index.tolist() == list(sheets["stph"])
    assert meanings["stph", "seepage_length"] == "Seepage length [m]"
    assert sections["General sections"].tolist() == [1, 2]  # pandas reads 001 as a number
    assert sections["To [m]"].tolist() == pytest.approx([200, 400], abs=0.05)
    assert all(float(f"{x:.2e}") == x for x in scenarios.filter(like="[1/year]").to_numpy().flat)
    sums = scenarios.groupby("Section")["Weight times probability [1/year]"].sum()
    assert sums.tolist() == pytest.approx(layers["stph"].probability.tolist(), rel=0.01, abs=0)
    assert not any(re.search("[a-z]_[a-z]", text) for text in sections["Assumed"].dropna())


def test_a_result_of_format_1_gives_sheets_for_people(tmp_path):
    export_result(FORMAT_1, "xlsx", tmp_path)
    assert pd.read_excel(tmp_path / "results.xlsx", "STPH sections")["Verdict"][0] == "fail"


def test_d_geolib_reads_the_models_of_a_result_of_format_1(tmp_path):
    assert check_stix_export(FORMAT_1, tmp_path) == 4


def write_set(folder, files, name="dam"):
    with replacing_set(folder, name) as written:
        for file, text in files.items():
            (written.draft / file).parent.mkdir(exist_ok=True)
            (written.draft / file).write_text(text)
    return written.kept


def contents(folder):
    files = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_a_new_export_replaces_the_files_of_the_earlier_one_and_no_others(tmp_path):
    write_set(tmp_path, {"a": "1", "old/b": "1", "shared/c": "1", "edited": "1"})
    write_set(tmp_path, {"other": "1"}, "stix")
    for name in ("mine", "shared/mine", "edited"):
        (tmp_path / name).write_text("mine")
    assert write_set(tmp_path, {"a": "2"}) == ["edited"]
    mine = dict.fromkeys(("mine", "shared/mine", "edited"), "mine")
    assert contents(tmp_path) == {"a": "2", "other": "1"} | mine
    assert not (tmp_path / "old").exists()


def test_another_file_that_is_in_the_way_is_set_aside(result, tmp_path):
    (tmp_path / "surfacelines.csv").write_text("measured")
    write_set(tmp_path, {"replaced-1/a": "1"}, "other")
    done = dijkvak_command("export", result, "--to", "dam", "-o", tmp_path)
    assert done.returncode == 0 and "replaced-2/surfacelines.csv" in done.stderr
    assert (tmp_path / "replaced-2/surfacelines.csv").read_text() == "measured"
    assert (tmp_path / "surfacelines.csv").read_text().startswith("LOCATIONID")
    assert export_result(result, "dam", tmp_path).set_aside == []


@pytest.mark.parametrize("record", ["", "[1]", '{"../mine": "x"}'])
def test_a_damaged_record_removes_nothing(tmp_path, record):
    (tmp_path / "out").mkdir()
    (tmp_path / "mine").write_text("mine")
    (tmp_path / "out/.dijkvak-dam.json").write_text(record)
    assert write_set(tmp_path / "out", {"a": "1"}) == []
    assert contents(tmp_path) == {"mine": "mine", "out/a": "1"}


def test_a_file_that_is_open_on_windows_leaves_the_earlier_export_whole(tmp_path, monkeypatch):
    write_set(tmp_path, {"a": "1", "b": "1", "c": "1"})
    (tmp_path / "0").write_text("mine")
    replace = Path.replace

    def locked(source, target):
        if source == tmp_path / "b":
            raise PermissionError(13, "in use", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(dijkvak.InputError, match="open in another program"):
        write_set(tmp_path, {"0": "2", "a": "2", "b": "2"})
    assert contents(tmp_path) == {"0": "mine", "a": "1", "b": "1", "c": "1"}
    assert not (tmp_path / "replaced-1").exists()
