"""The form of a project: its keys as the engine describes them, and a session in a Dutch QGIS."""

import re
import runpy
from types import SimpleNamespace

import pytest
from pydantic import create_model

from dijkvak.core.errors import Problems
from dijkvak.core.settings import InputPath, Settings
from dijkvak.examples.invented_hrd import COAST, write_hrd
from dijkvak.readers.files.toml import read_toml, validated
from dijkvak.run.project import ProjectSettings
from dijkvak.subjects import ATTRIBUTES
from dijkvak.tools.form.columns import columns_in
from dijkvak.tools.form.keys import project_keys
from real_qgis import PLUGIN, Qgis
from support import make_project


def keys_in_schema():
    """The dotted name of every key, from pydantic's own description of the project file."""
    schema = ProjectSettings.model_json_schema()

    def walk(node, within):
        node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
        for option in [*node.get("anyOf", ()), *filter(None, [node.get("items")])]:
            yield from walk(option, within)
        for name, child in node.get("properties", {}).items():
            yield f"{within}{name}"
            yield from walk(child, f"{within}{name}.")

    return set(walk(schema, ""))


def described(key, within=""):
    for part in key.get("item", key).get("keys", ()):
        yield f"{within}{part['name']}", part
        yield from described(part, f"{within}{part['name']}.")


def keys_in(settings, within=""):
    for table in settings if isinstance(settings, list) else [settings]:
        for name, value in table.items() if isinstance(table, dict) else ():
            yield f"{within}{name}"
            yield from keys_in(value, f"{within}{name}.")


def test_every_key_and_choice_has_words_in_both_languages():
    """A new key needs a line in tools/form/labels.py, and new `columns` one in columns.py."""
    keys = dict(described(project_keys()))
    assert keys_in_schema() | {f"defaults.{name}" for name in ATTRIBUTES} <= keys.keys()
    for name, key in keys.items():
        assert key["kind"] != "columns" or key["fields"], name
        assert key["label"]["nl"] != key["name"] != key["label"]["en"] or key["name"] in "xy", name
        for part in (key, *key.get("choices", ()), *key.get("fields", ())):
            for words in part["label"].values():
                assert words, name
                assert not re.search(r"[a-z]_[a-z]", words), (name, words)


def test_a_key_that_is_added_shows_up_by_itself():
    table = create_model("Burrows", __base__=Settings, path=(InputPath, ...), depth=(float, 1.5))
    project = project_keys(create_model("More", __base__=ProjectSettings, burrows=(table, None)))
    keys = dict(described(project))
    assert ["burrows"] in [page["keys"] for page in project["pages"]]
    assert (keys["burrows.path"]["kind"], keys["burrows.depth"]["default"]) == ("path", 1.5)


def test_the_columns_of_a_table_are_found_under_its_title(tmp_path):
    file = tmp_path / "peilen.csv"
    file.write_text("Peilbesluit 2020\n\nstart_m;end_m;ZP;slootdiepte\n0;100;-0,5;0,4\n", "cp1252")
    columns = columns_in("attributes.columns", file, None, {})
    assert [(one["name"], one["examples"], one["known_as"]) for one in columns[2:]] == [
        ("ZP", ["-0,5"], []),
        ("slootdiepte", ["0,4"], ["ditch_depth"]),
    ]


def test_a_dialog_is_shown_as_each_version_of_qgis_wants():
    """With stand-ins, as QGIS 4.2 has `showWidget` where earlier versions have `show`."""
    shown, calls = runpy.run_path(str(PLUGIN / "algorithms" / "dialogs.py"))["shown"], []
    old = {"show": lambda: calls.append("dialog")}
    shown(SimpleNamespace(**old))
    shown(SimpleNamespace(**old, showWidget=lambda: calls.append("widget")))
    assert calls == ["dialog", "widget"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """As a session in the form has left it."""
    folder = tmp_path_factory.mktemp("form") / "dijk é"
    make_project(folder, length=200).unlink()
    (folder / "hr").mkdir()
    place = {"kust_1": (150_000, 430_000)}
    write_hrd(folder / "hr" / "kust.sqlite", COAST, place, lambda *run: (run[-1], 1.0, 4.0))
    (folder / "hr" / "kust.config.sqlite").touch()
    (folder / "hr" / "hlcd.sqlite").rename(folder / "hr" / "hlcd_2023.sqlite")
    qgis = Qgis(folder.with_name("qgis"), locale="nl")
    qgis.desktop("form.py", screen="1366x768", folder=folder)
    return folder


def test_the_form_reaches_every_key_and_saves_it_as_the_schema_wants(folder):
    file, problems = folder / "every key" / "project.toml", Problems()
    saved = read_toml(file)
    assert keys_in_schema() - set(keys_in(saved)) == set()
    assert ATTRIBUTES.keys() <= saved["defaults"].keys()
    validated(ProjectSettings, saved, file, problems)
    assert problems.errors == []


def test_the_form_has_left_one_project_file_with_its_comment(folder):
    (file,) = folder.glob("*.toml")
    saved = read_toml(file)
    assert saved["attributes"][0]["columns"] == {"polder_head": "ZP"}
    assert saved["defaults"] == {"ditch_depth": 0.6}
    assert "ditch_depth = 0.6 # gepeild in 2024" in file.read_text(encoding="utf-8")
