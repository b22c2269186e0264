import base64
import io
import json
import os
import re
import shutil
import sqlite3
import subprocess
from contextlib import closing
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pyogrio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imread

import dijkvak
from dijkvak.core.quantities import FACTOR
from dijkvak.results.report import write_report
from dijkvak.results.report.boi import boi_view
from dijkvak.results.report.priorities import priorities
from dijkvak.results.report.summary import headline
from dijkvak.results.report.wording import Wording
from dijkvak.results.report.worksheet import Worksheet
from dijkvak.results.stored import opened_result, trajectory_of
from results import reviewer
from support import dijkvak_command


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.ids, self.links, self.text = set(), [], set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.ids += [value for name, value in attributes if name == "id"]
        links = (value for name, value in attributes if name in ("href", "src"))
        self.links |= {value for value in links if not value.startswith("data:")}

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def report(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(result, path)
    return path


@pytest.fixture(scope="module")
def dutch(result, tmp_path_factory):
    return written(result, tmp_path_factory.mktemp("dutch"), "nl")


@pytest.fixture(scope="module")
def wording(result):
    with opened_result(result) as opened:
        return Wording(opened, "nl")


def written(result, folder, language):
    write_report(result, folder / "report.html", language)
    return (folder / "report.html").read_text(encoding="utf-8")


def edit(result, statement):
    with closing(sqlite3.connect(result)) as database, database:
        database.execute(statement)


def test_every_link_leads_to_one_place_in_the_file(report):
    page = Page(report.read_text(encoding="utf-8"))
    assert len(set(page.ids)) == len(page.ids)
    assert page.links <= {f"#{name}" for name in page.ids}
    assert "#stph-1" in page.links


def test_users_text_is_no_markup(report):
    page = Page(report.read_text(encoding="utf-8"))
    assert "../=1+1<u>" in page.text
    assert not {"u", "script"} & page.tags


def test_a_pass_and_a_fail_can_both_be_redone_with_a_calculator(result, dutch):
    assert not reviewer.wrong_sums(result, dutch)
    stored = dijkvak.read_results(result)["stph"]
    assert stored.verdict.tolist() == ["fail", "pass"]
    for section in stored.itertuples():
        steps = reviewer.redone(dutch)[section.section_id]
        assert {"Ld", "Fu", "Fh", "ΔHc", "βp", "Ps"} <= steps.keys()
        assert reviewer.is_near("P", steps["P"][0], section.probability)
    first = reviewer.redone(dutch)[stored.section_id[0]]
    assert reviewer.is_near("P", first["Pvak"][0], stored.section_probability[0])
    assert "1 + 0,9 · 400 / 300" in dutch and "0,24 · 0,001 / 2,2" in dutch


def test_the_dutch_report_holds_no_keys_or_codes(result, dutch):
    assert not reviewer.untranslated(result, dutch)
    assert "Intredepunt: op de buitenteen" in Page(dutch).text


def test_the_reviewer_notices_a_key_and_a_wrong_number(result, dutch):
    assert reviewer.untranslated(result, dutch.replace("op de buitenteen", "outer_toe"))
    assert reviewer.wrong_sums(result, dutch.replace("0,25 · (26 / 9,81", "0,26 · (26 / 9,81"))


def test_a_stored_figure_that_its_formula_does_not_give_is_marked(result, tmp_path):
    edited = shutil.copy(result, tmp_path / "edited.gpkg")
    edit(edited, "UPDATE run_info SET value = replace(value, 'lower_limit', 'signal')")
    assert "In het resultaat staat" in written(edited, tmp_path, "nl")


def test_the_formulas_take_the_constants_of_the_run(result, tmp_path):
    edited = shutil.copy(result, tmp_path / "edited.gpkg")
    edit(edited, "DELETE FROM run_info WHERE key = 'constants'")
    constants = json.dumps({"piping": {"failure_budget": 0.12}})
    edit(edited, f"INSERT INTO run_info (key, value) VALUES ('constants', '{constants}')")
    assert "0,12 · 0,001 / 2,2" in written(edited, tmp_path, "nl")


@pytest.mark.parametrize(
    "constants", ['{"piping": {"cover_reduction_factor": "print(1)"}}', '{"piping": 3}', "[", "[]"]
)
def test_a_result_whose_constants_are_no_numbers_is_refused(result, tmp_path, constants):
    edited = shutil.copy(result, tmp_path / "edited.gpkg")
    edit(edited, f"UPDATE run_info SET value = '{constants}' WHERE key = 'constants'")
    with pytest.raises(dijkvak.InputError, match="run_info"):
        written(edited, tmp_path, "nl")


@pytest.mark.parametrize("formula", ["print(1)", "(1).real", "'1'", "[1][0]"])
def test_a_formula_is_arithmetic_and_nothing_else(formula):
    with pytest.raises(SyntaxError):
        Worksheet({}, {}).step(f"x = {formula}", FACTOR)


def test_a_mechanism_without_input_has_no_chapter_and_corrections_are_listed(result, tmp_path):
    edited = shutil.copy(result, tmp_path / "edited.gpkg")
    edit(edited, "DELETE FROM run_info WHERE key = 'not_assessed'")
    edit(edited, "INSERT INTO run_info (key, value) VALUES ('not_assessed', 'stph')")
    points = dijkvak.read_results(edited)["characteristic_points"]
    moved = (points.kind == "inner_toe") & (points.chainage_m < 100)
    points.loc[moved, "source"] = "user"
    pyogrio.write_dataframe(points, edited, layer="characteristic_points")
    page = Page(written(edited, tmp_path, "nl"))
    assert "Niet beoordeeld, omdat alle invoer ontbreekt: Piping (STPH)." in page.text
    assert "article" not in page.tags and "stph" not in page.ids
    assert f"Binnenteen{moved.sum()}" in page.text


def test_the_first_page_gives_the_grade_the_terrain_and_what_fails(dutch):
    first = dutch[dutch.index("<body>") : dutch.index("</section>")]
    assert "Veiligheidsoordeel D, voor zover beoordeeld" in first
    assert re.search(r"faalkans 1/[\d,]+ per jaar is groter dan de doorsnede-eis 1/9.170", first)
    [encoded] = re.findall(r'data:image/png;base64,([^"]+)', first)
    image = imread(io.BytesIO(base64.b64decode(encoded)))
    shades = image[..., 0][image[..., 3] > 0]
    assert shades.size > image[..., 0].size / 4 and np.ptp(shades) > 0.2


@pytest.mark.parametrize(
    ("row", "failing", "words"),
    [
        (
            {"category": "tailored", "interim_category": "D"},
            5,
            "Nog geen veiligheidsoordeel; voorlopig categorie D (in het gunstigste geval)",
        ),
        ({"category": "A", "partial": 0}, 0, "Veiligheidsoordeel A: voldoet aan de signalerings"),
        ({"length_m": 2400}, 1200, "1.200 m van 2.400 m voldoet niet"),
        ({"length_m": 2400}, 0, "Nog geen oordeel over 30 m van 2.400 m"),
    ],
)
def test_the_headline(row, failing, words):
    assert headline(row, {"fail": failing, "tailored": 10, "no_data": 20}).nl.startswith(words)


def test_a_short_fail_with_a_good_boi_class_is_explained(result):
    def section(verdict, probability, length):
        row = {"verdict": verdict, "section_probability": probability, "length_m": length}
        return row | {"category": None, "motivation": None}

    rows = [section("fail", 2e-5, 50), section("fail", 2e-3, 100), section("no_data", None, 70)]
    with opened_result(result) as opened:
        trajectory = trajectory_of(opened.one("trajectories"), opened)
        view = boi_view(opened, trajectory, {"stph": rows})
    # With norms of 1/3000 and 1/1000, class +I ends at 1/30,000 and -II at 1/100.
    assert view.lengths["stph"] == {"+I": 50, "-II": 100, "": 70}
    assert view.fails_in_good_class == [("stph", rows[0])]
    assert (view.probability, view.grade) == (pytest.approx(2.01996e-3), "C")
    assert [round(share, 2) for _, _, share in view.contributors] == [0.99, 0.01]


def test_the_users_word_and_the_changes_are_reported_as_text(result, tmp_path):
    folder = shutil.copytree(result.parent, tmp_path / "project")
    (folder / "own.csv").write_text(
        "start_m;end_m;mechanism;verdict;motivation;author\n"
        "0;100;stph;pass;<script>liner ditch_depth</script>;<u>Vos\n250;300;zst;fail;te licht;\n"
    )
    (folder / "seen.csv").write_text("start_m;end_m;author;date\n0;200;Kok;2027-01-02\n")
    with (folder / "project.toml").open("a") as project:
        project.write('[judgements]\npath = "own.csv"\n[reviews]\npath = "seen.csv"\n')
        project.write('[report]\ntitle = "Old"\nauthor = "Smit"\ndate = 2027-03-04\n')
    judged, title = dijkvak.run_project(folder / "project.toml"), '"}</style><script>{{ 1 }}'
    flags = ["--language", "nl", f"--title={title}", "--reviewer", "Bos", "--compare", result]
    assert dijkvak_command("report", judged, *flags).returncode == 0
    page = Page(judged.with_suffix(".html").read_text(encoding="utf-8"))
    assert not {"u", "script"} & page.tags
    assert page.links <= {f"#{name}" for name in page.ids}
    for words in (
        title,
        "OpstellerSmit",
        "ControleurBos",
        "Datum4-3-2027",
        "Eigen oordeel (<u>Vos): <script>liner ditch_depth</script>",
        "Berekend: voldoet niet",
        "Eigen oordeel: te licht",
        "Kok2-1-2027",
        "Piping (STPH): 100 m van 'voldoet niet' naar 'voldoet'",
    ):
        assert words in page.text


def test_a_result_of_format_1_has_its_sums_and_its_assumptions_in_words(tmp_path):
    old = shutil.copy(Path(__file__).parents[1] / "released/format-1/results.gpkg", tmp_path)
    page = written(Path(old), tmp_path, "nl")
    assert not reviewer.wrong_sums(old, page)
    assert {"Fp", "P"} <= reviewer.redone(page)["43-1_stph_001"].keys()
    assert {"F", "P", "Feis"} <= reviewer.redone(page)["43-1_stbi_001"].keys()
    assert "Opgedreven deklaag houdt haar sterkte: nee" in Page(page).text
    assert "no_strength_in_uplift" not in page


@settings(max_examples=200)
@given(st.floats(-1e12, 1e12).filter(lambda x: x == 0 or abs(x) > 1e-300))
def test_a_printed_number_reads_back_to_four_digits(wording, value):
    assert reviewer.calculate(wording.number(value)) == pytest.approx(value, rel=5.1e-4, abs=0)


def test_a_key_that_the_user_must_type_comes_with_its_label(wording):
    assert wording.sentence("stph: polder_level ontbreekt; <b>") == (
        "STPH: polderpeil (<code>polder_level</code>) ontbreekt; &lt;b&gt;"
    )


def test_a_metre_on_which_two_mechanisms_wait_counts_once():
    def section(start, end, missing, verdict="no_data"):
        return {
            "trajectory_id": "1",
            "start_m": start,
            "end_m": end,
            "verdict": verdict,
            "missing": missing,
            "assumed": "",
        }

    ranked = priorities([("a", section(0, 100, "soil")), ("b", section(50, 120, "loads, soil"))])
    assert [(item.name, item.length) for item in ranked] == [("soil", 120), ("loads", 70)]
    assert not priorities([("a", section(0, 100, "soil", "fail"))])


def test_a_browser_opens_it_without_a_complaint(report, tmp_path):
    if not (browser := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
    flags = ["--headless", "--no-first-run", *(f"--disable-{name}" for name in quiet)]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    files = [
        f"--user-data-dir={tmp_path}",
        f"--print-to-pdf={tmp_path / 'report.pdf'}",
        report.as_uri(),
    ]
    done = subprocess.run(
        [browser, *flags, "--enable-logging=stderr", *files],
        capture_output=True,
        text=True,
        timeout=180,
    )
    assert ":CONSOLE" not in done.stderr
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


def test_a_file_that_is_no_result_or_is_newer_is_refused(result, tmp_path):
    with pytest.raises(dijkvak.InputError, match="not a dijkvak result"):
        write_report(result.with_name("loads.csv"), tmp_path / "report.html")
    newer = shutil.copy(result, tmp_path / "newer.gpkg")
    edit(newer, "UPDATE run_info SET value = '99' WHERE key = 'format_version'")
    with pytest.raises(dijkvak.InputError, match="format_version 99"):
        dijkvak.read_results(newer)
