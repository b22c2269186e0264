"""Whole projects on an HRD."""

import io
import json
import shutil
import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from dijkvak import load_project, read_results, run_project
from dijkvak.cli import start
from dijkvak.cli.app import app
from dijkvak.core.errors import InputError, Problems
from dijkvak.examples import invented
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.subjects import GABI, GEBU, GEKB
from hrds import changed, windy_loads, write_hrd
from support import calc, make_project, sites_of

COVER = """
[profiles]
spacing = 100.0
[defaults]
sod_quality = "closed"
dike_type = "clay"
subsidence = 0.0
polder_level = -0.2
water_system = "upper_rivers"
"""


def falling_crest(chainage, offset):
    return np.interp(offset, [-24, -3, 3, 24], [0, 1, 1, 0]) * np.where(chainage < 250, 6.6, 5.0)


def edited(project, old, new, name="other.toml"):
    assert old in project.read_text()
    project.with_name(name).write_text(project.read_text().replace(old, new))
    return project.with_name(name)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("on_hrd")
    project = make_project(
        folder, falling_crest, covers=(3.0,), mechanisms=("stph", "gekb"), extra=COVER
    )
    (folder / "loads.csv").unlink()
    line = invented.winding_line(500.0)
    places = invented.beside(line, [100, 400, 250], -60).tolist()
    places[2] = invented.beside(line, [250], -900)[0].tolist()
    write_hrd(folder, "river", windy_loads, dict(zip(("A", "B", "far"), places, strict=True)))
    return edited(project, "loads.csv", "hrd.sqlite", "project.toml")


@pytest.fixture(scope="module")
def results(original):
    return read_results(run_project(original))


@pytest.fixture
def project(original, tmp_path):
    return shutil.copytree(original.parent, tmp_path / "copy") / "project.toml"


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_gekb_gets_a_verdict_from_line_terrain_hrd_and_cover(results):
    sections, rows = results["gekb"], results["gekb_profiles"].query("verdict != 'tailored'")
    assert (sections.verdict.iloc[0], sections.verdict.iloc[-1]) == ("pass", "fail")
    assert set(sections.load_method) == {"hrd"}
    assert not sections.reason.str.contains("estimate").any()
    assert "is groter dan de doorsnede-eis van 1/" in sections.reason_nl.iloc[-1]
    assert rows[["hbn", "design_wind_speed"]].notna().all(axis=None)
    assert set(rows.assumed) <= {"roughness", "outer_toe_level, roughness"}


def test_the_calculator_redoes_a_probability_and_confirms_the_remedy(original, results):
    row = results["gekb_profiles"].iloc[-1]
    inputs = {
        name: row[name] for name in ("dike_normal", "critical_discharge", "critical_discharge_sd")
    }
    inputs |= {name: json.loads(row[f"profile_{name}"]) for name in ("x", "z", "roughness")}
    inputs |= {
        "database": str(original.with_name("hrd.sqlite")),
        "location": row.location_id,
        "quantity": "probability",
    }
    again = calc("hrd", crest_level=row.crest_level, refined=bool(row.refined), **inputs)
    assert again["value"] == pytest.approx(row.probability)
    raised = calc("hrd", crest_level=row.required_crest_level, refined=True, **inputs)
    assert 0.8 < raised["value"] / row.required_probability <= 1


def test_only_the_locations_in_use_are_shown_and_every_row_leads_to_one(results):
    locations, curves = results["load_locations"], results["load_curves"]
    assert locations.location_id.tolist() == ["A", "B"]
    assert set(results["cross_sections"].location_id) == set(curves.location_id) == {"A", "B"}
    assert set(zip(locations.database, locations.water_system, strict=True)) == {
        ("hrd.sqlite", "upper_rhine")
    }
    assert (
        locations.water_level.tolist() == curves.query("return_period == 1000").water_level.tolist()
    )
    assert {"input:hrd.sqlite", "input:hlcd.sqlite"} <= set(results["run_info"].key)
    assert "load_scenario" not in set(results["run_info"].key)


def test_piping_equals_that_on_the_table_of_the_command_loads(project, results):
    bare = project.with_name("bare.toml")
    bare.write_text('[trajectories]\npath = "line.geojson"\n[loads]\npath = "hrd.sqlite"\n')
    command("loads", bare, "-o", project.with_name("lines.csv"))
    on_table = read_results(run_project(edited(project, "hrd.sqlite", "lines.csv")))
    assert results["stph_profiles"].probability.notna().any()
    for layer in ("stph", "stph_profiles", "load_curves"):
        pd.testing.assert_frame_equal(on_table[layer], results[layer])
    assert on_table["load_locations"][["database", "water_system"]].isna().all(axis=None)
    assert set(on_table["gekb"].load_method) == {"table"}
    assert on_table["gekb"].reason.str.contains("estimated").any()
    with pytest.raises(InputError, match="can't be one of the inputs"):
        command("loads", bare, "-o", project.with_name("hlcd.sqlite"))


def test_a_second_run_takes_the_locations_from_the_cache(results, original, monkeypatch):
    monkeypatch.setattr("dijkvak.run.reading.loads.computed_curves", None)
    pd.testing.assert_frame_equal(read_results(run_project(original))["gekb"], results["gekb"])


def test_a_faulty_location_keeps_its_place_and_a_scenario_is_named(project):
    changed(
        project.with_name("hrd.sqlite"),
        "DELETE FROM HydroDynamicData WHERE HydroDynamicDataId = 20",
    )
    changed(
        project.with_name("hlcd.sqlite"),
        "CREATE TABLE ScenarioInformation AS SELECT 'W+ ' ScenarioName, 2100 Year",
    )
    found = read_results(run_project(edited(project, '"stph", ', "")))
    rows = found["gekb_profiles"]
    assert set(rows[rows.chainage_m < 240].verdict) == {"no_data"}
    assert set(rows[rows.chainage_m > 300].verdict) == {"fail"}
    assert found["findings"].message.str.contains("hrd.sqlite, A: wind direction 30 lacks").any()
    assert found["run_info"].set_index("key").value["load_scenario"] == "W+ 2100"


def test_an_attribute_names_another_location(project):
    [site] = sites_of(edited(project, "[defaults]", '[defaults]\nload_location = "FAR"'))
    assert {curve.id for curve in site.load_curves} == {"far"}
    assert [curve.id for curve in site.loads.every_curve] == ["far"]
    with pytest.raises(InputError, match="load_location is Z, but"):
        read_inputs(
            load_project(edited(project, "[defaults]", '[defaults]\nload_location = "Z"')),
            Problems(),
        )


def test_waves_per_level_decide_only_if_allowed(project):
    project = edited(project, '"stph", "gekb"', '"gebu", "gabi"', "project.toml")
    [strict] = sites_of(project)
    [allowed] = sites_of(edited(project, "[loads]", "[loads]\nallow_unconfirmed = true"))
    marginal, per_level = (GEBU.assess(site).profiles for site in (strict, allowed))
    assert not marginal["waves_per_level"].any()
    assert "unconfirmed" in per_level["reason"][0]
    assert per_level["critical_level"][0] < marginal["critical_level"][0]
    discharge = GABI.assess(strict).profiles["overtopping_discharge"]
    assert discharge[0] < 1e-4 < discharge[-1]


def test_the_tidal_rhine_decides_no_pass_unless_allowed(shared, project):
    folder = shared / "data/loads/hrd"
    hrd = shutil.copyfile(
        folder / "WBI2017_Benedenrijn_210_v04.sqlite", project.with_name("tidal.sqlite")
    )
    x, y = invented.beside(invented.winding_line(500.0), [250], -60)[0]
    changed(hrd, f"UPDATE HRDLocations SET XCoordinate = {x}, YCoordinate = {y}")
    files = {
        "path": hrd,
        "statistics": folder / "hlcd.sqlite",
        "closing_levels": folder / "closing-levels-rhine.csv",
    }
    keys = "".join(f"{key} = {json.dumps(str(path))}\n" for key, path in files.items())
    for more, verdict in (("", "no_data"), ("allow_unconfirmed = true", "pass")):
        [site] = sites_of(edited(project, 'path = "hrd.sqlite"', keys + more))
        assert GEKB.verdicts(replace(site, cross_sections=site.cross_sections.take([0]))) == [
            verdict
        ]


def test_init_takes_the_hrd_and_the_assembly(project):
    project.unlink()
    command("init", project.parent, "--assembly", "BOI")
    written = tomllib.loads(project.read_text())
    assert (written["loads"], written["assembly"]) == ({"path": "hrd.sqlite"}, "boi")
    project.unlink()
    (project.parent / "statistics").mkdir()
    project.with_name("hlcd.sqlite").rename(project.parent / "statistics/hlcd.sqlite")
    command("init", project.parent)  # no terminal, so no question
    written = tomllib.loads(project.read_text())
    assert written["loads"]["statistics"] == "statistics/hlcd.sqlite"
    assert "assembly" not in written


@pytest.mark.parametrize(
    ("typed", "chosen"), [("\n3\n1\n", "boi"), ("WBI 2017\n", "wbi2017"), ("", None)]
)
def test_a_terminal_is_asked_for_the_assembly(monkeypatch, typed, chosen):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("sys.stdin", Terminal(typed))
    monkeypatch.setattr("sys.stderr", screen := Terminal())
    assert start._asked_assembly() == chosen
    assert "withdrawn on 1 July 2023" in screen.getvalue()


def test_a_roughness_that_its_revetment_denies_earns_gebu_no_pass(tmp_path):
    cover = COVER + 'grass_lower_level = 4.8\nrevetment_type = "asfalt"\nroughness = 0.55\n'
    project = make_project(
        tmp_path,
        length=200.0,
        mechanisms=("gebu",),
        extra=cover.replace("upper_rivers", "ijsselmeer"),
    )
    (tmp_path / "loads.csv").write_text(
        "return_period,water_level,wave_height,wave_period\n10,2,1.5,5\n1000000,3,1.9,5.6\n"
    )
    found = [
        GEBU.assess(site).profiles
        for one in (
            edited(project, 'revetment_type = "asfalt"', "", "a.toml"),
            edited(project, "roughness = 0.55", ""),
            project,
        )
        for site in sites_of(one)
    ]
    assert [one["verdict"][0] for one in found] == ["pass", "fail", "no_data"]
    assert found[2]["missing"][0] == "roughness"
