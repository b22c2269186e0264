import json
import re
import sqlite3
import subprocess
import sys

import openpyxl
import pytest

import dijkvak
from dijkvak.cli.app import app
from dijkvak.cli.console import console
from support import dijkvak_command, make_project

# Row k001 of the official piping kernel, Deltares.WTIPiping 16.2.1.
HEADER = "id;water_level;exit_water_level;response_factor;cover_thickness;cover_unit_weight;"
HEADER += "seepage_length;aquifer_thickness;permeability;d70"
ROW = "2,41;-0,81;0,56;4,23;16,8;190,5;28,6;0,00053;0,000182"


def test_help_loads_no_heavy_library():
    script = "import sys, dijkvak.cli; print({'numpy', 'pydantic', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_the_demo_gives_most_of_wanssum_a_verdict(tmp_path):
    done = dijkvak_command("demo", "-o", tmp_path / "één map")
    assert done.returncode == 0, done.stderr
    result = tmp_path / "één map" / "results.gpkg"
    lengths = dijkvak.read_results(result)["trajectory_results"].iloc[0]
    assert min(lengths.pass_m, lengths.fail_m) > 200
    assert lengths.pass_m + lengths.fail_m >= 0.8 * 2100
    assert result.with_suffix(".qgz").exists()
    assert "Assumed" in done.stdout
    waiting = dijkvak.read_results(result)["cross_sections"].query("review_decides > ''")
    told = re.search(r"wait for your review: (\d+), at (\d+)", done.stdout)
    assert told.groups() == (str(len(waiting)), f"{waiting.chainage_m.min():.0f}")
    assert "Review and judge" in done.stdout
    with sqlite3.connect(result) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (10200,)


def test_a_folder_may_have_any_sign_in_its_name(tmp_path):
    folder = tmp_path / "!Projecten; 100% [dijk] #1 & 't één"
    make_project(tmp_path / "plain", length=100.0).parent.rename(folder)
    result = dijkvak.run_project(folder)
    assert dijkvak.read_results(dijkvak.run_project(folder))["stph"].verdict.tolist() == ["fail"]
    assert dijkvak_command("export", result, "--to", "dam").returncode == 0
    assert (folder / "results-dam" / "segments.dbf").exists()


def test_the_demo_replaces_no_file_of_the_user(tmp_path):
    (tmp_path / "project.toml").write_text("mine")
    assert dijkvak_command("demo", "-o", tmp_path).returncode == 2
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_init_recognises_a_folder_of_inputs(tmp_path):
    make_project(tmp_path, length=100.0, cell=2.0).unlink()
    assert dijkvak_command("init", tmp_path).returncode == 0
    checked = dijkvak_command("check", tmp_path / "project.toml")
    assert "stph is ready" in checked.stdout, checked.stderr
    assert not (tmp_path / "results.gpkg").exists()
    assert dijkvak_command("init", tmp_path).returncode == 2


def test_a_line_and_terrain_are_enough_for_sections(tmp_path):
    project = make_project(tmp_path, length=100.0, cell=2.0)
    project.write_text(project.read_text().partition("[soil]")[0])
    assert "stph lacks soil (100 m), loads (100 m)" in dijkvak_command("check", project).stdout
    assert dijkvak_command("sections", project).returncode == 0
    layers = dijkvak.read_results(tmp_path / "sections.gpkg")
    assert layers["sections"].length_m.tolist() == pytest.approx([100])
    assert layers["cross_sections"].crest_level.tolist() == pytest.approx([5] * 4, abs=0.05)


def test_the_commands_on_a_dutch_project_speak_dutch_on_an_english_system(
    tmp_path, monkeypatch, capsys
):
    def printed(*arguments):
        monkeypatch.setattr(console, "language", "en")
        app(list(map(str, arguments)), standalone_mode=False)
        return capsys.readouterr().out

    project = make_project(tmp_path, length=50.0, cell=2.0)
    text = project.read_text().replace('language = "en"', 'language = "nl"')
    project.write_text(text.partition("[loads]")[0])
    assert "mist Hydraulische belastingen [loads; 50 m]" in printed("check", project)
    result = dijkvak.run_project(project)
    assert printed("report", result).startswith("Resultaat: ")
    assert printed("report", result, "--language", "en").startswith("Result: ")
    with pytest.raises(dijkvak.InputError):
        printed("compare", result, result, "-o", "changes.csv")
    assert console.language == "nl"  # for the refusal


def test_calc_computes_the_valid_rows_and_names_the_others(tmp_path):
    table = tmp_path / "in.csv"
    table.write_text(f"{HEADER}\na;{ROW}\nb;{ROW.replace('0,000182', '182')}\n")
    done = dijkvak_command("calc", "piping", table, "-o", tmp_path / "out.json")
    good, bad = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    assert done.returncode == 2
    assert "in.csv, row 3: d70 is 182" in done.stderr
    assert (good["id"], good["error"], good["factor_sellmeijer"]) == (
        "a",
        None,
        pytest.approx(3.599035825),
    )
    assert bad["factor_sellmeijer"] is None


def test_users_text_is_no_formula(tmp_path):
    table = tmp_path / "in.csv"
    table.write_text(f"{HEADER}\n=1+1;{ROW}\n")
    assert dijkvak_command("calc", "piping", table).stdout.splitlines()[1].startswith("'=1+1,")
    dijkvak_command("calc", "piping", table, "-o", tmp_path / "out.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_calc_lists_its_models_and_their_fields():
    assert "piping-semiprob" in dijkvak_command("calc").stdout
    assert "kN/m3" in dijkvak_command("calc", "piping", "--help").stdout


def test_check_names_the_bathymetry_that_flow_slides_lack(tmp_path):
    project = make_project(tmp_path, length=100.0, cell=2.0, mechanisms=["vlzv"])
    assert "bathymetry (100 m)" in dijkvak_command("check", project).stdout
