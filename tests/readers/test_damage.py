"""Damaged and oversized files give a result or an InputError, and nothing else.

DIJKVAK_FUZZ sets the number of rounds for a longer run.
"""

import contextlib
import io
import os
import random
import sqlite3
import zipfile

import openpyxl
import pytest

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, Problems
from dijkvak.readers.files.toml import read_toml
from dijkvak.readers.maps.vector import read_features
from dijkvak.readers.soil.database import read_database
from dijkvak.readers.tables.table import read_table
from dijkvak.run.project import read_project
from dijkvak.run.reading.inputs import read_inputs
from support import make_project

ROUNDS = int(os.environ.get("DIJKVAK_FUZZ", "8"))
FIELDS = [q.MANAGER, q.WATER_LEVEL.needed(), q.NORM]
PIECES = [
    *(bytes([byte]) for byte in b"\"',;\n\\[]{}=.-#%0\0\xff"),
    *(b"", b"1e999", b"nan", b"null", b"1/0", b"9" * 400, b"true", b"[]", b"{}", b"1e-320"),
]
SHEET = "xl/worksheets/sheet1.xml"
EXTRA = """[[attributes]]
path = "table.csv"
columns = { manager = "who" }
[[attributes]]
path = "areas.geojson"
reach = 50.0
[defaults]
ditch_depth = 0.5
"""
AREAS = """{"type": "FeatureCollection", "features": [{"type": "Feature",
"properties": {"polder_level": 1.5}, "geometry": {"type": "Polygon", "coordinates":
[[[100000, 400000], [200000, 400000], [200000, 500000], [100000, 500000], [100000, 400000]]]}}]}"""


def damaged(data, seed):
    chance = random.Random(seed)
    for _ in range(chance.randint(1, 3)):
        place = chance.randrange(len(data))
        data = data[:place] + chance.choice(PIECES) + data[place + chance.choice([0, 1, 1, 6]) :]
    return data


def workbook(change=lambda xml: xml, sheets=(2.5,)):
    book, plain, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.remove(book.active)
    for level in sheets:
        sheet = book.create_sheet()
        sheet.append(["manager", "water_level"])
        sheet.append(["Aa", level])
    book.save(plain)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))
    return changed.getvalue()


def with_rows(rows):
    return workbook(lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "table.csv").write_text("start_m;end_m;who;ditch_depth\n0;50,5;Aa;1\n60;90;Maas;2\n")
    (folder / "areas.geojson").write_text(AREAS)
    path = make_project(folder, length=100.0, cell=2.0, extra=EXTRA)
    assert read_all(path).dikes[0].attributes["manager"].values[0] == "Aa"
    return path


def read_all(path):
    problems = Problems()
    return read_inputs(read_project(path, problems), problems)


@pytest.mark.parametrize(
    "name",
    [
        "project.toml",
        *(f"{name}.geojson" for name in ("line", "segments", "areas")),
        *(f"{name}.csv" for name in ("scenarios", "profiles", "soils", "loads", "table")),
    ],
)
def test_damage_to_any_file_of_a_project(project, name):
    path = project.with_name(name)
    whole = path.read_bytes()
    try:
        for seed in range(ROUNDS):
            path.write_bytes(damaged(whole, seed))
            with contextlib.suppress(InputError):
                assert read_all(project).dikes
    finally:
        path.write_bytes(whole)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_damage_to_a_workbook_or_json(tmp_path, seed):
    for name, data in (
        ("a.xlsx", damaged(workbook(), seed)),
        ("b.xlsx", workbook(lambda xml: damaged(xml, seed))),
        ("c.json", damaged(b'[{"manager": "Aa", "water_level": 2.5, "norm": "1/300"}]', seed)),
    ):
        (tmp_path / name).write_bytes(data)
        with contextlib.suppress(InputError):
            records = read_table(tmp_path / name, FIELDS).records(FIELDS)
            assert all(abs(record["water_level"]) <= 500 for record in records)


FAR_RIGHT = b'<row><c r="XFD1"><v>1</v></c></row>'
REFUSED = {
    "rows.csv": (lambda: b"water_level\n" + b"1\n" * 2_100_000, "limit of 2000000 rows"),
    "line.csv": (lambda: b"water_level;a\n1" + b";" * 21_000_000, "limit of 20000000 cells"),
    "cell.csv": (lambda: b"water_level\n" + b"1" * 5_000_000, "larger than field limit"),
    "wide.csv": (lambda: b"water_level" + b";a" * 9000 + b"\n1" * 9000, "cells"),
    "quote.csv": (lambda: b'water_level,manager\n1,"Aa\n2,Maas\n', "row 2: a quote"),
    "comma.csv": (lambda: b"water_level,norm,manager\n2,36,,\n", "more cells than columns"),
    "deep.json": (lambda: b"[" * 1_000_000, "can't be read"),
    "sparse.json": (lambda: b"[%b{}]" % b"".join(b'{"%d":1},' % n for n in range(9000)), "cells"),
    "wide.xlsx": (lambda: with_rows(FAR_RIGHT * 1000), "limit of 5000000 cells"),
    "long.xlsx": (lambda: with_rows(b'<row r="2000000000"/>'), "limit of 5000000 cells"),
    "dense.xlsx": (lambda: with_rows(b"<row>%b</row>" % (b"<c/>" * 11_000_000)), "cells"),
    "formula.xlsx": (lambda: workbook(sheets=["=1+1"]), "formula in B2 has no stored value"),
    "years.xlsx": (lambda: workbook(sheets=[2.5, 3.0]), "fit equally well"),
    "deep.toml": (lambda: b"a = " + b"[" * 100_000, "not valid TOML"),
    "key.toml": (lambda: b"a" + b".a" * 400_000 + b" = 1", "nested too deeply"),
    "quotes.toml": (lambda: b"a = " + b'"\\' * 50_000, "not valid TOML"),
    "large.toml": (lambda: b"#" * 1_100_000, "limit of 1 MB"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_too_much_or_would_be_misread_is_refused(tmp_path, name):
    make, message = REFUSED[name]
    path = tmp_path / name
    path.write_bytes(make())
    with pytest.raises(InputError, match=message):
        read_toml(path) if path.suffix == ".toml" else read_table(path, FIELDS)


def test_an_archive_is_refused_by_the_size_that_it_announces(tmp_path):
    path = tmp_path / "a.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a.geojson", "{}")
        archive.filelist[0].file_size = 2_000_000_000
    with pytest.raises(InputError, match="MB unpacked"):
        read_features(path, Problems())
    with pytest.raises(InputError, match="MB unpacked"):
        read_table(path, FIELDS)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("VIEW ParameterNames AS SELECT 1 AS PN_ID, 'a' AS PN_Name", "no table ParameterNames"),
        ("TABLE ParameterNames (PN_ID, PN_Name AS (zeroblob(1e9)))", "computed columns"),
    ],
)
def test_a_soil_file_computes_nothing(tmp_path, names, message):
    with contextlib.closing(sqlite3.connect(tmp_path / "a.soil")) as database:
        database.executescript(f"CREATE TABLE StochasticSoilProfile (a); CREATE {names}")
    with pytest.raises(InputError, match=message):
        read_database(tmp_path / "a.soil", [], Problems())
