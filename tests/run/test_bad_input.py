import numpy as np
import pytest

import dijkvak
from dijkvak.examples import invented
from support import dijkvak_command, make_project


@pytest.fixture
def project(tmp_path):
    return make_project(tmp_path, length=100.0, cell=2.0)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_one_message_lists_every_problem_and_the_earlier_result_stays(project, tmp_path):
    before = dijkvak.run_project(project).read_bytes()
    edit(project, "water_side", "watersid")
    project.write_text(project.read_text() + '[[attributes]]\npath = "gone.gpkg"\n')
    edit(tmp_path / "soils.csv", "0.00025", "250")
    edit(tmp_path / "scenarios.csv", "S0,S0,1", "S0,S0,0.9")
    far_away = np.array([[200_000, 400_000], [200_100, 400_000]])
    invented.write_features(
        tmp_path / "line.geojson", [(far_away, {"TRAJECT_ID": "1-1", "NORM_OG": 300_000})]
    )
    (tmp_path / "loads.csv").write_text("return_period,water_level\n10,3\n1000,4\n")
    done = dijkvak_command("run", project)
    assert done.returncode == 2
    assert "Traceback" not in done.stderr
    for part in (
        "6 problems",
        "watersid is not a known key. Did you mean water_side?",
        "gone.gpkg: the file does not exist",
        "soils.csv, row 3: d70 is 250",
        "segment S0 adds up to 0.9",
        "1-1 lies outside the terrain",
        "(1/300000) lies outside the return periods (10-1000)",
    ):
        assert part in done.stderr
    assert (tmp_path / "results.gpkg").read_bytes() == before


@pytest.mark.parametrize(
    ("addition", "message"),
    [
        ("[profiles]\nspacing = -5", "spacing = -5 is not valid"),
        ("[profiles]\nspacing = 2,5", "not valid TOML"),
        ("[profile]\nspacing = 5", "Did you mean profiles?"),
        ("[defaults]\npolder_levl = 1", "Did you mean polder_level?"),
        ("[defaults]\nditch_depth = -1", "ditch_depth is -1"),
        ("[defaults]\ntrajectory_length = 5.5", "in metres"),
        ("[sections]\nmin_length = 500\nmax_length = 100", "max_length"),
        ("[[attributes]]\nlayer = 'x'", "path is missing"),
        ("[[attributes]]\npath = 'line.geojson'", "known attribute"),
    ],
)
def test_a_faulty_setting_is_named(project, addition, message):
    project.write_text(project.read_text() + addition)
    with pytest.raises(dijkvak.InputError) as error:
        dijkvak.run_project(project)
    assert message in str(error.value)


def test_messages_follow_the_project_s_language(project):
    edit(project, 'language = "en"', 'language = "nl"')
    edit(project, "loads.csv", "weg.csv")
    assert "het bestand bestaat niet" in dijkvak_command("check", project).stderr


def test_a_project_saved_by_notepad_with_windows_paths_is_read(project, tmp_path):
    (tmp_path / "new").mkdir()
    (tmp_path / "soils.csv").rename(tmp_path / "new" / "table.csv")
    text = project.read_text().replace("soils.csv", "new\\table.csv") + "# één\n"
    project.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert dijkvak.load_project(project).settings.soil.parameters == (tmp_path / "new/table.csv",)


def test_a_rule_set_of_one_s_own_changes_the_requirement(project, tmp_path):
    (tmp_path / "own.toml").write_text('based_on = "wbi2017"\n[piping]\nfailure_budget = 0.12\n')
    project.write_text('rules = "own.toml"\n' + project.read_text())
    required = dijkvak.read_results(dijkvak.run_project(project))["stph"].required_probability
    assert required[0] == pytest.approx(0.12 / 1000 / (1 + 0.9 * 15_900 / 300))  # all of 43-1


def test_an_input_is_never_overwritten(project, tmp_path):
    import geopandas

    geopandas.read_file(tmp_path / "line.geojson").to_file(tmp_path / "line.gpkg")
    edit(project, "line.geojson", "line.gpkg")
    with pytest.raises(dijkvak.InputError, match="one of the inputs"):
        dijkvak.run_project(project, tmp_path / "line.gpkg")
