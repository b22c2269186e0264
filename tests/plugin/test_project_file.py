"""How a form or a call changes the project file. This needs no QGIS."""

import importlib.util
import sys
import tomllib
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dijkvak.core.errors import InputError
from dijkvak.tools.form.editing import change_settings, read_settings
from real_qgis import PLUGIN

spec = importlib.util.spec_from_file_location("project_file", PLUGIN / "project_file.py")
calls = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(calls)

BY_HAND = """\
# Trajectory 43-1
norm = 'signal'   # as agreed
piping.ditches = "sloten.shp"

[terrain]
paths = [
  "survey.csv", # newer than the AHN
  "D:\\new\\terrain.tif",
]

# The polder
[[attributes]]
path = "peil.gpkg" # of 2020
columns = { polder_level = "ZP" }

# The sod
[[attributes]]
path = "zode.gpkg"

# What holds everywhere
[defaults]
ditch_depth = 0.40 # a guess

[[flow_slide.surveys]]
paths = ["bed.tif"]
date = 2015-06-30
"""
COMMENTS = [line[line.index("#") :] for line in BY_HAND.splitlines() if "#" in line]


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "project.toml").write_text(BY_HAND, encoding="utf-8")
    return path


def changed(path, edit):
    before, after = read_settings(path)[0], read_settings(path)[0]
    edit(after)
    change_settings(path, before, after)
    assert read_settings(path)[0] == after
    return path.read_text(encoding="utf-8")


def test_a_change_touches_only_its_own_line(file):
    text = changed(file, lambda after: after["defaults"].update(ditch_depth=0.6))
    same_meaning = BY_HAND.replace("\\", "\\\\")
    assert text == same_meaning.replace("0.40", "0.6")


def test_a_comment_stays_with_its_item_when_another_is_removed(file):
    text = changed(file, lambda after: after["attributes"].pop())
    assert 'path = "peil.gpkg" # of 2020' in text
    assert "# What holds everywhere\n[defaults]" in text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_keeps_its_letters_and_line_ends(file, encoding):
    file.write_text(f"# Privé\n{BY_HAND}", encoding=encoding, newline="\r\n")
    assert "# Privé" in changed(file, lambda after: after.update(assembly="boi"))
    assert file.read_bytes().count(b"\r\n") == file.read_bytes().count(b"\n")


def test_an_edit_made_while_the_form_was_open_stays(file):
    before = read_settings(file)[0]
    file.write_text(BY_HAND.replace("0.40", "0.9").replace("zode", "gras"), encoding="utf-8")
    change_settings(file, before, before | {"norm": "lower_limit"})
    saved = read_settings(file)[0]
    assert (saved["norm"], saved["defaults"]) == ("lower_limit", {"ditch_depth": 0.9})

    kept = file.read_bytes()
    with pytest.raises(InputError, match="changed both here and in the project file"):
        change_settings(file, before, before | {"attributes": before["attributes"][:1]})
    assert file.read_bytes() == kept


def test_a_file_that_can_not_be_read_is_left_alone(file):
    file.write_text("norm = signal")
    with pytest.raises(InputError, match="not valid TOML"):
        change_settings(file, {}, {"version": 1})
    assert file.read_text() == "norm = signal"


TEXTS = st.text(max_size=8)
NAMES = st.text("ab é.#[='", max_size=4)
VALUES = st.recursive(
    TEXTS | st.booleans() | st.integers(-9, 9) | st.floats(-9, 9),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner, max_size=3),
    max_leaves=6,
)
PLACES = ["norm", "piping.ditches", "piping.method", "terrain.paths", "attributes", "defaults.x"]


@settings(max_examples=60, derandomize=True)
@given(changes=st.dictionaries(st.sampled_from(PLACES), st.none() | VALUES, max_size=3))
def test_any_change_gives_those_values_and_loses_no_comment(file, changes):
    def edit(after):
        for place, value in changes.items():
            *tables, name = place.split(".")
            table = after[tables[0]] if tables else after
            table.pop(name, None)
            table.update({} if value is None else {name: value})

    file.write_text(BY_HAND, encoding="utf-8")
    text = changed(file, edit)
    assert [comment for comment in COMMENTS if comment not in text] == []
    assert tomllib.loads(text)["flow_slide"]["surveys"][0]["date"].year == 2015


ASKED = ["attributes", "profiles.spacing", "piping.ditches", "loads.path", "defaults"]
FIRST = {
    "attributes": [{"path": "peil.gpkg"}, {"path": "zode.gpkg"}],
    "profiles": {"spacing": 100},
    "piping": {"ditches": {"path": "sloten.shp", "layer": None}},
    "defaults": {"polder_level": "1,2"},
}


def test_what_a_call_leaves_out_goes_unless_the_user_has_touched_it():
    first = calls.merged({}, {}, FIRST, ASKED)
    assert calls.merged(first.settings, first.set_by_calls, {}, ASKED).settings == {}
    assert calls.merged(first.settings, first.set_by_calls, {}, []).settings == first.settings

    edited = first.settings | {"profiles": {"spacing": 50}}
    edited["piping"]["ditches"]["columns"] = {"ditch_depth": "D"}
    second = calls.merged(edited, first.set_by_calls, {}, ASKED)
    assert second.settings == {"profiles": {"spacing": 50}, "piping": edited["piping"]}
    assert ("piping", "ditches", "path") in second.standing
    assert second.standing["profiles", "spacing"] == 50
    assert second.removed["defaults", "polder_level"] == "1,2"


def test_a_parameter_wins_over_a_hand_edit_and_keeps_the_columns_of_its_layer():
    mapped = {"path": "peil.gpkg", "columns": {"polder_level": "ZP"}}
    by_hand = {
        "attributes": [{"path": "own.csv"}, mapped],
        "profiles": {"spacing": 50},
        "piping": {"ditches": "oud.shp"},
    }
    result = calls.merged(by_hand, {}, FIRST, ASKED)
    assert result.settings["attributes"] == [mapped, {"path": "zode.gpkg"}, {"path": "own.csv"}]
    assert result.settings["piping"] == {"ditches": {"path": "sloten.shp"}}
    assert list(result.replaced.values()) == [50, "oud.shp"]
    assert list(result.standing.values()) == [mapped, {"path": "own.csv"}]


def test_the_keys_of_an_unedited_file_of_the_first_release_were_all_set_by_a_call():
    body = "version = 1\n\n[profiles]\nspacing = 100\n"
    text = f'# Written in QGIS for "results.gpkg" ({zlib.crc32(body.encode()):08x})\n{body}'
    for saved, spacing in ((text, None), (text + "# mine\n", {"spacing": 100})):
        old = tomllib.loads(saved)
        result = calls.merged(old, calls.set_by_release(saved, old), {}, ASKED)
        assert result.settings.get("profiles") == spacing
