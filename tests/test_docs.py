"""The docs' examples run, their links lead somewhere, and the reference is current."""

import re
import runpy
import shlex
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

import dijkvak
from dijkvak.core.errors import Problems
from dijkvak.examples import lay_out
from dijkvak.readers.files.toml import read_toml, validated
from dijkvak.run.project import ProjectSettings
from support import dijkvak_command

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
REFERENCE = runpy.run_path(str(DOCS / "reference" / "generate.py"))["PAGES"]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_is_current(name):
    current = (DOCS / "reference" / name).read_text(encoding="utf-8") == REFERENCE[name]()
    assert current, "run python docs/reference/generate.py"


def test_every_link_leads_to_a_file():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    ]
    assert [link for link in links if not link.exists()] == []


def test_every_key_in_an_example_is_a_known_one(tmp_path):
    problems = Problems()
    for page in PAGES:
        for language, text in blocks(page):
            if language == "toml" and "\n[" in f"\n{text}" and "based_on" not in text:
                (path := tmp_path / page.name).write_text(text, encoding="utf-8")
                validated(ProjectSettings, read_toml(path), path, problems)
    assert [error for error in problems.errors if "is missing" not in error] == []


def test_the_tutorial(tmp_path):
    for language, text in blocks(DOCS / "tutorial.md"):
        if language == "csv":
            (tmp_path / "exit.csv").write_text(text)
        elif language == "toml":
            with (tmp_path / "wanssum" / "project.toml").open("a") as project:
                project.write(text)
        for line in text.splitlines() if language == "sh" else ():
            done = dijkvak_command(*shlex.split(line)[1:], cwd=tmp_path)
            assert done.returncode == 0, done.stderr
    assert pd.read_excel(tmp_path / "exit-results.xlsx").verdict.tolist() == ["fail", "pass"]
    changes = pyogrio.read_dataframe(tmp_path / "wanssum" / "changes.gpkg", "changes")
    assert "now_passes" in set(changes.change)


def test_the_python_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lay_out("wanssum", Path("dijkvak-demo"))
    [code] = [text for language, text in blocks(DOCS / "outputs.md") if language == "python"]
    exec(code, {})
    assert "probability" in capsys.readouterr().out


def test_the_project_example_runs(tmp_path):
    project = lay_out("wanssum", tmp_path)
    project.write_text(blocks(DOCS / "inputs.md")[0][1], encoding="utf-8")
    assert "fail" in set(dijkvak.read_results(dijkvak.run_project(project))["stph"].verdict)
