"""Own verdicts: they govern, make their own section, and complete the grade."""

import geopandas
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dijkvak
from dijkvak.core.errors import Problems
from dijkvak.core.judgements import ALL, NOT_COMPUTED, Judgement, Row
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.division.breaks import Boundary
from dijkvak.division.judged import judgements_for, with_judged_sections
from dijkvak.division.sections import Division
from dijkvak.examples import invented
from dijkvak.readers.judgements import read_judgements
from dijkvak.readers.maps.vector import LayerSettings
from support import dijkvak_command, make_project

HEAD = "mechanism;start_m;end_m;verdict;motivation;probability;category;author\n"
NAMED = '[judgements]\npath = "judgements.csv"\n'
LINE = invented.winding_line(600)
OTHERS = ("stbi", "stbu", "stmi", "gebu", "gabu", "gekb", "gabi", *NOT_COMPUTED)


@pytest.fixture
def project(tmp_path):
    """Piping fails on the first 300 m, and passes on the rest."""
    return make_project(tmp_path, length=600, covers=(0.5, 12.0), extra=NAMED)


def run(project, rows, head=HEAD):
    project.with_name("judgements.csv").write_text(head + rows)
    return dijkvak.read_results(dijkvak.run_project(project))


def spans(sections):
    return [(round(s.start_m), round(s.end_m), s.verdict) for s in sections.itertuples()]


def test_a_judgement_governs_its_own_section_beside_what_was_computed(project):
    result = run(project, "Piping;100;180,4;voldoet;A screen was placed;1/1.000.000;;A. Vos\n")
    stph = result["stph"]
    assert spans(stph) == [
        (0, 100, "fail"),
        (100, 180, "pass"),
        (180, 300, "fail"),
        (300, 600, "pass"),
    ]
    judged = stph.iloc[1]
    assert (judged.computed_verdict, judged.judged_by) == ("fail", "A. Vos")
    assert judged.motivation == "A screen was placed"
    assert judged.section_probability == pytest.approx(1e-6)
    assert judged.computed_probability == pytest.approx(stph.probability[0], rel=0.05)
    assert stph.motivation.count() == 1
    assert stph.computed_verdict.tolist() == ["fail", "fail", "fail", "pass"]
    combined = result["combined"].iloc[1]
    assert (combined.verdict, combined.computed_verdict, combined.judged) == (
        "pass",
        "fail",
        "stph",
    )


def test_judgements_complete_the_grade(project):
    project.write_text(project.read_text() + "[defaults]\ntrajectory_length = 600\n")
    rows = "".join(f"{code};0;600;not_applicable;Absent;;;\n" for code in OTHERS if code != "bskw")
    rows += "all;0;300;not_applicable;High ground;;;\n"
    closure = "bskw;0;400;not_applicable;Absent;;;\nbskw;400;410;pass;Sluice;5e-6;;\n"
    partly = run(project, rows + closure)
    assert spans(partly["bskw"])[-1] == (410, 600, "no_data")
    assert partly["trajectories"].partial[0]
    result = run(project, rows + closure + "bskw;410;600;fail;Culvert;2e-3;;\n")
    grade = result["trajectories"].iloc[0]
    assert not grade.partial
    # Piping is negligible, and 2e-3 lies between the lower limit of 1e-3 and thirty times that.
    assert (grade.category, grade.probability) == ("C", pytest.approx(2.005e-3, rel=1e-3))
    assert result["combined"].bskw.iloc[-1] == "fail"
    assert "bskw_profiles" not in result


def test_lines_on_the_map_give_the_same_as_a_table(project):
    by_table = run(project, "stph;250;420;fail;Sand boils;;VIv;A. Vos\n")["stph"]
    said = {"mechanism": "stph", "verdict": "fail", "motivation": "Sand boils", "category": "VIv"}
    drawn = [(invented.beside(LINE, np.linspace(420, 250, 30), 6), said | {"author": "A. Vos"})]
    lines = invented.write_features(project.with_name("drawn.geojson"), drawn)
    geopandas.read_file(lines).to_file(project.with_name("judgements.gpkg"))
    project.write_text(project.read_text().replace(NAMED, ""))
    by_map = dijkvak.read_results(dijkvak.run_project(project))["stph"]
    assert by_map.equals(by_table)
    assert by_map.category[1] == "VIv"


def test_a_finding_tells_when_the_result_under_a_judgement_has_changed(project):
    def changes(result):
        return [x for x in result["findings"].message if "under the judgement" in x]

    row = "stph;100;200;pass;A screen was placed;;;A. Vos\n"
    run(project, "")  # the result that the engineer looks at
    profiles = project.with_name("profiles.csv")
    profiles.write_text(profiles.read_text().replace("-0.5", "-12"))
    (message,) = changes(run(project, row))
    assert "from 'fail" in message
    assert "to 'pass" in message
    project.with_name("results.gpkg").unlink()
    assert changes(run(project, row)) == [message]
    assert not changes(
        run(project, row.replace("\n", ";2-1-2027\n"), HEAD.replace("\n", ";date\n"))
    )


def test_a_faulty_judgement_stops_the_run_and_loses_nothing(project):
    run(project, "stph;0;100;pass;A screen was placed;;;\n")
    before = project.with_name("results.gpkg").read_bytes()
    project.with_name("judgements.csv").write_text(HEAD + "stph;0;100;pass; ;;;\n")
    done = dijkvak_command("run", project)
    assert (done.returncode, done.stdout) == (2, "")
    assert "judgements.csv, row 2: motivation is empty" in done.stderr
    assert project.with_name("results.gpkg").read_bytes() == before


def read(path, trajectories=None):
    trajectories = trajectories or [Trajectory("a", LINE, 600, norm=1e-3)]
    codes = dict.fromkeys(("stph", "zst"), ())
    return read_judgements(LayerSettings(path=path), codes, trajectories, Problems())


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("stph;0;100;pass;x\nstph;90;200;pass;y", "row 2 and .*row 3 overlap: .* from 90 to 100 m"),
        ("stph;0;100;fail;x\nall;50;60;not_applicable;y", "contradict each other"),
        ("all;0;100;pass;x\nall;50;60;pass;y", "overlap"),
        ("stph;0;100;pass;x;;Vv", "category Vv does not go with the verdict 'pass'"),
        ("stph;0;100;pass;x;0,01", "can't pass with a probability"),
        ("all;0;100;pass;x;1e-6", "a probability holds for one mechanism"),
        ("zst;0;100;not_applicable;x;1e-6", "does not go with"),
        ("stph;0;900;pass;x", "from 0 to 900 m, and trajectory a from 0 to 600 m"),
        ("stph;50;50;pass;x", "shorter than 1 m"),
        ("stone;0;100;pass;x", "mechanism is 'stone', which is not known"),
        ("stph;0;100;fine;x", "verdict is 'fine', which is not known"),
    ],
)
def test_a_faulty_row_is_named(tmp_path, rows, message):
    (tmp_path / "own.csv").write_text(HEAD + rows)
    with pytest.raises(dijkvak.InputError, match=message):
        read(tmp_path / "own.csv")


def test_a_line_holds_for_its_own_bank_of_a_canal_only(tmp_path):
    banks = [
        Trajectory(name, Line((np.array([[150_000.0, y], [150_500.0, y]]),)), 500)
        for name, y in (("north", 430_020.0), ("south", 430_000.0))
    ]
    drawn = np.array([[150_100.0, 430_003.0], [150_200.0, 430_003.0]])
    said = {"mechanism": "stph", "verdict": "pass", "motivation": "x"}
    found = read(invented.write_features(tmp_path / "own.geojson", [(drawn, said)]), banks)
    assert {name: [(j.start, j.end) for j in own] for name, own in found.items()} == {
        "south": [(100, 200)]
    }


@given(
    st.sets(st.integers(1, 199), max_size=6), st.sets(st.integers(0, 200), min_size=4, max_size=4)
)
def test_judged_sections_cover_the_line_and_keep_their_names_apart(cuts, ends):
    a, b, c, d = map(float, sorted(ends))
    judgements = [
        Judgement(start, end, None, None, Row("", code), code, "pass", "x")
        for start, end, code in ((a, d, ALL), (b, c, "stph"), (0.0, 200.0, "zst"))
    ]
    division = Division([Boundary(float(x), "", f"V{x}") for x in sorted({0, *cuts})], 200.0)
    judged = judgements_for("stph", judgements, division.edges)
    cut = with_judged_sections(division, judged, np.array([0.0, 200.0]))
    outside = {x for x in division.edges.tolist() if not a < x < d}
    assert cut.edges.tolist() == sorted(outside | {a, b, c, d})
    assert len({one.name for one in cut.boundaries}) == len(cut.boundaries)
    assert judged.at(np.array([(b + c) / 2]))[0].mechanism == "stph"
