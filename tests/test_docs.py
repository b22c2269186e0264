"""The docs' examples run, their links lead somewhere, and the reference is current."""

import os
import re
import runpy
import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyogrio
import pytest
from typer.testing import CliRunner

import dijkvak
from dijkvak.cli.app import app
from dijkvak.core.errors import Problems
from dijkvak.examples import lay_out
from dijkvak.readers.files.toml import read_toml, validated
from dijkvak.run.project import ProjectSettings
from only_mocks import allow_only
from open_data import Mock, serving

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
REFERENCE = runpy.run_path(str(DOCS / "reference" / "generate.py"))["PAGES"]
MANUAL = {language: sorted((DOCS / language).glob("*.md")) for language in ("en", "nl")}


class Block(NamedTuple):
    language: str
    file: str  # in the manual, the file that the reader adds this text to
    text: str


def blocks(*pages):
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    return [Block(*x) for x in re.findall(r"^```(\w+) ?(.*?)\n(.*?)^```", text, re.M | re.S)]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_is_current(name):
    current = (DOCS / "reference" / name).read_text(encoding="utf-8") == REFERENCE[name]()
    assert current, "run python docs/reference/generate.py"


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for name, heading in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text):
            target = page.parent / name if name else page
            if not target.exists() or (heading and heading not in anchors(target)):
                broken.append((page.name, name, heading))
    assert broken == []


def test_every_key_in_an_example_is_a_known_one(tmp_path):
    problems = Problems()
    for page in PAGES:
        for language, _, text in blocks(page):
            if language == "toml" and "\n[" in f"\n{text}" and "based_on" not in text:
                (path := tmp_path / page.name).write_text(text, encoding="utf-8")
                validated(ProjectSettings, read_toml(path), path, problems)
    assert [error for error in problems.errors if "is missing" not in error] == []


def test_each_page_of_the_manual_links_its_twin_and_has_the_same_commands():
    def steps(page):
        return [
            (language, file, language != "csv" and text.replace("mijn-dijk", "my-dike"))
            for language, file, text in blocks(page)
        ]

    for english, dutch in zip(*MANUAL.values(), strict=True):
        assert f"(../nl/{dutch.name})" in english.read_text(encoding="utf-8")
        assert f"(../en/{english.name})" in dutch.read_text(encoding="utf-8")
        assert steps(english) == steps(dutch)


def test_every_bold_word_in_the_manual_is_a_label_of_the_program():
    files = [*(ROOT / "pipeline").rglob("*.py"), *(ROOT / "layers").glob("*.toml")]
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    texts = set(re.findall(r'"([^"\n]+)(?=")', source))
    texts |= {text.partition(": <b>")[0] for text in texts}  # a counter
    texts |= set(re.findall(r"'(\w+)'", source))  # within an f-string
    text = "".join(page.read_text(encoding="utf-8") for page in MANUAL["en"] + MANUAL["nl"])
    labels = set(re.findall(r"\*\*(.+?)\*\*", " ".join(text.split())))
    assert labels - texts == set()


def command(line, *more):
    program, *arguments = shlex.split(line)
    if program == "cp":
        shutil.copy(*arguments)
        return
    done = CliRunner().invoke(app, [*arguments, *more], catch_exceptions=False)
    assert (program, done.exit_code) == ("dijkvak", 0), done.output


def verdict_at(result, chainage):
    sections = dijkvak.read_results(result)["stph"]
    return sections.query(f"start_m <= {chainage} < end_m").verdict.item()


def test_the_commands_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    lay_out("wanssum", Path("my-dike")).unlink()
    with serving(Mock()) as mock:
        allow_only({mock.port}, monkeypatch.setattr)
        services = f"--services={mock.file(tmp_path / 'services.toml', 'nbpw', 'ahn')}"
        for language, file, text in blocks(*MANUAL["en"]):
            if file:
                with Path(file).open("a", encoding="utf-8") as opened:
                    opened.write(text)
            for line in text.splitlines() if language == "sh" else ():
                command(line, *[services] * line.startswith("dijkvak new"))

    assert pd.read_excel("exit-results.xlsx").verdict.tolist() == ["fail", "pass"]
    assert len(dijkvak.read_results("61-1/sections.gpkg")["sections"])
    assert verdict_at("my-dike/results.gpkg", 900) == "fail"
    changes = pyogrio.read_dataframe("wanssum/changes.gpkg", "changes")
    assert set(changes.change) == {"now_passes"}
    result = dijkvak.read_results("wanssum/results.gpkg")
    assert "A. Vos" in set(result["cross_sections"].reviewed_by)
    verdicts = [verdict_at("wanssum/results.gpkg", chainage) for chainage in (550, 900, 1670)]
    assert verdicts == ["pass", "fail", "not_applicable"]
    assert verdict_at("wanssum/design.gpkg", 900) == "pass"
    assert dijkvak.read_results("wanssum/measures.gpkg")["measures"].volume_m3.sum() > 0
    assert "Heave screen of 2019" in Path("wanssum/results.html").read_text(encoding="utf-8")

    # The Dutch pages differ only in their tables, which must mean the same.
    for language, file, text in blocks(*MANUAL["nl"]):
        if language == "csv":
            Path(file).write_text(text, encoding="utf-8")
    command("dijkvak calc piping-semiprob exit.csv -o dutch.xlsx")
    assert pd.read_excel("dutch.xlsx").verdict.tolist() == ["fail", "pass"]
    command("dijkvak run wanssum/design.toml -o wanssum/design.gpkg")
    design = [verdict_at("wanssum/design.gpkg", chainage) for chainage in (550, 900, 1070, 1670)]
    assert design == ["pass", "pass", "pass", "not_applicable"]


def test_the_python_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lay_out("wanssum", Path("dijkvak-demo"))
    [code] = [one.text for one in blocks(DOCS / "outputs.md") if one.language == "python"]
    exec(code, {})
    assert "probability" in capsys.readouterr().out


def test_the_project_example_runs(tmp_path):
    project = lay_out("wanssum", tmp_path)
    project.write_text(blocks(DOCS / "inputs.md")[0].text, encoding="utf-8")
    assert "fail" in set(dijkvak.read_results(dijkvak.run_project(project))["stph"].verdict)
