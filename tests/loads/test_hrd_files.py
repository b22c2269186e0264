"""Load databases that can't be used say why, and none is ever written to."""

import json
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from dijkvak.core.errors import InputError, Problems
from dijkvak.readers.loads.locations import read_loads
from dijkvak.readers.loads.settings import LoadSettings
from dijkvak.readers.tables.table import read_table
from dijkvak.tools.calculator import calculate_rows, model_named
from hrds import changed, location_in, write_hrd
from support import calc

INSTEAD = "Hydra-NL or Riskeer can still be given as files"
RUNS_OF_A = "(SELECT HydroDynamicDataId FROM HydroDynamicData WHERE HRDLocationId = 1)"


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    return {water: write_hrd(folder / water, water).parent for water in ("river", "coast")}


@pytest.fixture
def river(originals, tmp_path):
    return shutil.copytree(originals["river"], tmp_path / "hr") / "hrd.sqlite"


def read(path, **settings):
    problems = Problems()
    return read_loads(LoadSettings(path=path, **settings), problems), problems.warnings


@pytest.mark.parametrize(
    ("file", "script", "cause"),
    [
        ("hrd", "UPDATE General SET GeneralId = 5", "the IJssel delta"),
        ("hrd", "UPDATE General SET GeneralId = 2", "no statistics for water system 2"),
        ("hrd", "ALTER TABLE HydroDynamicData ADD HydraulicLoadId", "newer layout"),
        ("hrd", "UPDATE HRDResultVariables SET UnitFactor = 0.01", "UnitFactor 0.01"),
        ("hrd", "CREATE TABLE Seiches AS SELECT 0.1 Value", "seiches"),
        ("hrd", "INSERT INTO HRDInputVariables VALUES (3, 6, 1.0)", "not those of water system 1"),
        ("hrd", "DROP TABLE HRDLocations", "no load database"),
        ("hlcd", "DROP TABLE LoadVariablesData", "no file with statistics"),
        ("hlcd", "UPDATE WindDirections SET Probability = 0.1", "add up to 1.2"),
        (
            "hlcd",
            "UPDATE LoadVariablesData SET DistributionTypeId = 9 WHERE LoadVariableId = 1",
            "distribution.* type 9",
        ),
        ("hlcd", "UPDATE LoadVariablesData SET CorrelationTypeId = 7", "correlation.* type 7"),
        ("hlcd", "UPDATE Uncertainties SET UncertaintyType = 3", "uncertainty.* type"),
        ("hlcd", "DELETE FROM PeakDurationElement", "PeakDurationElement"),
        ("hlcd", "DELETE FROM LoadVariablesData WHERE WindDirectionId = 90", "11 for 12"),
    ],
)
def test_a_database_that_cannot_be_computed_is_refused_with_its_cause(river, file, script, cause):
    changed(river.with_stem(file), script)
    with pytest.raises(InputError, match=f"{cause}.*{INSTEAD}"):
        read(river)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (
            "DELETE FROM HydroDynamicData WHERE HRDLocationId = 1 AND HRDWindDirectionId = 90",
            "90 has no runs",
        ),
        ("DELETE FROM HydroDynamicData WHERE HydroDynamicDataId = 20", "30 lacks some"),
        (
            "UPDATE HydroDynamicData SET HRDWindDirectionId = 30 WHERE HydroDynamicDataId = 70",
            "twice",
        ),
        (
            "UPDATE HydroDynamicResultData SET Value = NULL WHERE HydroDynamicDataId = 5",
            "empty value",
        ),
        ("UPDATE HydroDynamicResultData SET Value = 'x' WHERE HydroDynamicDataId = 5", "no number"),
        (
            "UPDATE HydroDynamicResultData SET Value = -9999 WHERE HydroDynamicDataId = 5",
            "can't be real",
        ),
        (
            "UPDATE HydroDynamicData SET ClosingSituationId = 2 WHERE HydroDynamicDataId = 5",
            "barrier",
        ),
        (
            "DELETE FROM UncertaintyModelFactor WHERE HRDLocationId = 1 AND HRDResultColumnId = 1",
            "water level",
        ),
        (
            "DELETE FROM UncertaintyModelFactor WHERE HRDLocationId = 1 AND HRDResultColumnId = 2",
            "wave height",
        ),
    ],
)
def test_a_fault_in_one_location_costs_only_that_one(river, script, cause):
    changed(river, script)
    with pytest.raises(InputError, match=f"hrd.sqlite, A: .*{cause}.*{INSTEAD}"):
        location_in(river, "A")
    assert location_in(river, "B").has_waves


def test_a_place_on_the_coast_needs_its_stations(originals, tmp_path):
    path = shutil.copytree(originals["coast"], tmp_path / "hr") / "hrd.sqlite"
    changed(path.with_stem("hlcd"), "DELETE FROM Locations WHERE HRDLocationId = 1")
    with pytest.raises(InputError, match="between which sea stations"):
        location_in(path, "A")


@pytest.mark.parametrize(
    "script",
    [
        "UPDATE HRDLocations SET LocationTypeId = 1 WHERE Name = 'A'",
        "DELETE FROM HydroDynamicResultData WHERE HRDResultColumnId > 1 AND HydroDynamicDataId IN "
        f"{RUNS_OF_A}",
    ],
)
def test_the_river_axis_and_a_place_without_waves_give_water_levels_only(river, script):
    row = {"database": str(changed(river, script)), "location": "A", "return_period": 100}
    assert calc("hrd", quantity="water_level", **row)["value"] == pytest.approx(3.75, abs=0.02)
    assert "has no waves" in calc("hrd", quantity="wave_height", **row)["error"]


def test_directions_with_other_runs_are_filled_and_only_a_positive_correction_counts(river):
    before = location_in(river, "A").nodes
    changed(
        river,
        "DELETE FROM HydroDynamicData WHERE HRDWindDirectionId = 90 AND HydroDynamicDataId IN "
        "(SELECT HydroDynamicDataId FROM HydroDynamicInputData WHERE Value IN (15, 42, 24000));"
        "UPDATE HRDLocations SET WaterLevelCorrection = 0.6 - 0.4 * HRDLocationId",
    )
    after = location_in(river, "A").nodes
    assert after.wave_height == pytest.approx(before.wave_height)
    assert after.water_level == pytest.approx(before.water_level + 0.2)
    assert location_in(river, "B").nodes.water_level == pytest.approx(before.water_level)


def test_excluded_locations_are_not_used(river):
    changed(
        river.with_name("hrd.config.sqlite"),
        "CREATE TABLE ExcludedLocations AS SELECT 1001 LocationID",
    )
    loads, warnings = read(river)
    assert [curve.id for curve in loads.curves] == ["B"]
    assert "exclude these locations, so they are not used: A" in warnings[0]


@pytest.mark.parametrize("name", ["hrd", "hlcd"])
def test_a_truncated_locked_or_foreign_file_says_so(river, name, monkeypatch):
    monkeypatch.setattr("dijkvak.readers.files.sqlite.PATIENCE", 0.01)
    path = river.with_stem(name)
    whole = path.read_bytes()
    with closing(sqlite3.connect(path)) as other_program:
        other_program.execute("BEGIN EXCLUSIVE")
        with pytest.raises(InputError, match=f"{name}.sqlite: the file is locked"):
            read(river)
    for content, cause in (
        (whole[: len(whole) // 2], "cut short"),
        (whole[:50], "cut short"),
        (b"", "not SQLite"),
        (b"x,y\n", "not SQLite"),
    ):
        path.write_bytes(content)
        with pytest.raises(InputError, match=f"{name}.sqlite: .*{cause}"):
            read(river)
    path.unlink()
    with pytest.raises(
        InputError, match="does not exist" if name == "hrd" else "statistics are not at"
    ):
        read(river)


@pytest.mark.parametrize("mode", ["DELETE", "WAL"])
def test_the_databases_are_never_written_to(river, mode):
    def state():
        return {
            path: (path.read_bytes(), path.stat().st_mtime_ns) for path in river.parent.iterdir()
        }

    for path in list(river.parent.iterdir()):
        changed(path, f"PRAGMA journal_mode = {mode}")
    before = state()
    read(river)
    assert location_in(river).has_waves
    assert state() == before


def test_a_table_names_its_files_from_its_own_folder(river):
    row = {"database": "hr\\hrd.sqlite", "location": "a", "quantity": "wave_period"}
    rows = [row | {"return_period": 100}, row | {"return_period": 5}, row | {"location": "C"}, row]
    table, model = river.parents[1] / "rows.json", model_named("hrd")
    table.write_text(json.dumps(rows))
    good, *bad = calculate_rows(model, read_table(table, model.inputs), folder=table.parent).results
    assert 4 < good["value"] < 4.5
    causes = "must be >= 10", "no location C", "return_period is empty"
    assert all(cause in result["error"] for cause, result in zip(causes, bad, strict=True))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Beneluxhaven_steunpunt", "Europoort"),
        ("WBI2023_Oosterschelde_28-1_v00_selectie", "newer layout"),
        ("WBI2017_Waddenzee_Oost_6-6_v03_selectie", "wind direction"),
        ("WBI2017_Benedenrijn_210_v04", "closing_levels"),
        ("WBI2017_Westerschelde_222_223_30-2_31-1_v03.config", "no load database"),
    ],
)
def test_real_databases_that_cannot_be_used_say_why(shared, name, cause):
    with pytest.raises(InputError, match=cause):
        location_in(shared / "data/loads/hrd" / f"{name}.sqlite")


def hydra_folder(folder, *files):
    for name in files:
        (folder / "hydra" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "hydra" / name).write_text("2\n3.0 1.0E-01\n5.0 1.0E-05\n")
    (folder / "locations.csv").write_text("location_id,x,y\nA,1,1\nB,2,2\n")
    return folder / "hydra"


def test_every_location_with_several_files_is_listed(tmp_path):
    folder = hydra_folder(
        tmp_path, *(f"{name}/{year}/hfreq.txt" for name in "AB" for year in (2023, 2050))
    )
    with pytest.raises(InputError, match=r"(?s)location A has several.*location B has several"):
        read(folder)


def test_waves_go_beside_the_water_levels_of_hydra(tmp_path):
    folder, waves = hydra_folder(tmp_path, "A/hfreq.txt", "B/hfreq.txt"), tmp_path / "waves.csv"
    header = "location_id,return_period,wave_height,wave_period\n"
    waves.write_text(header + "a,100,0.5,3\na,10000,0.9,4\n,1000,0.2,2\nC,1000,1,1\n")
    loads, warnings = read(folder, waves=waves)
    own, other = loads.curves
    assert own.return_period == pytest.approx([10, 100, 1e4, 1e5])
    assert own.water_level == pytest.approx([3, 3.5, 4.5, 5])
    assert own.wave_height == pytest.approx([np.nan, 0.5, 0.9, np.nan], nan_ok=True)
    assert other.wave_height[1] == 0.2
    assert "the waves of c are not used" in warnings[0]
    for rows, cause in (
        ("A,10,1,3\nA,10,2,3\n", "twice"),
        ("A,10,1,3\nA,100,2,\n", "wave_period is empty"),
    ):
        waves.write_text(header + rows)
        with pytest.raises(InputError, match=cause):
            read(folder, waves=waves)
