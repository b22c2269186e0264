"""Names and SQLite files, as Windows and QGIS have them."""

import sqlite3
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from dijkvak.core.errors import InputError
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.files.sqlite import address_of, opened


@pytest.mark.parametrize(
    ("path", "address"),
    [  # sqlite.org/uri.html, 3.1
        (PureWindowsPath(r"C:\dijk #1\100%.gpkg"), "file:///C:/dijk%20%231/100%25.gpkg"),
        (PureWindowsPath(r"\\server\share\a.gpkg"), "file:////server/share/a.gpkg"),
        (PurePosixPath("/data/a?.gpkg"), "file:///data/a%3F.gpkg"),
    ],
)
def test_the_address_of_a_database(path, address):
    assert address_of(path) == address


def test_what_another_program_saved_is_seen_and_no_log_is_left(tmp_path):
    def values():
        with opened(tmp_path / "a #1.gpkg") as database:
            return database.rows("a", value=int)

    with closing(sqlite3.connect(tmp_path / "a #1.gpkg")) as qgis:
        qgis.executescript("PRAGMA journal_mode = WAL; CREATE TABLE a AS SELECT 7 AS value")
        assert values() == [(7,)]
    assert values() == [(7,)]
    assert [file.name for file in tmp_path.iterdir()] == ["a #1.gpkg"]


@pytest.mark.parametrize("name", ["", "*/m_*.tif", "**/*.TIF", "ahn*/M_**.tif", "AHN [4]/*"])
def test_files_are_found_in_any_case_and_in_one_order(tmp_path, name):
    folder = tmp_path / "AHN [4]"
    (folder / "m_folder.tif").mkdir(parents=True)
    for file in ("M_B.TIF", "m_a.tif", "._m_a.tif", "~$m_a.tif", "m_a.tif.aux.xml"):
        (folder / file).touch()
    assert [file.name for file in expanded(tmp_path / name, {".tif"})] == ["m_a.tif", "M_B.TIF"]


@pytest.mark.parametrize("name", ["gone/*.tif", "n" * 300, "n" * 300 + "/*", "\0/*"])
def test_a_name_that_gives_nothing_gets_a_message(tmp_path, name):
    with pytest.raises(InputError, match=r"no file matches|does not exist|can't be read"):
        expanded(tmp_path / name, {".tif"})
