import openpyxl
import pytest

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError
from dijkvak.core.fields import Field
from dijkvak.core.soil import D70, PERMEABILITY
from dijkvak.core.text import Text
from dijkvak.readers.tables.table import read_table
from user_files import workbook

NAME = Field("name", Text("Name", "Naam"), kind="text", required=True)
PERIOD = Field("return_period", Text("T", "T"), "years", above=0, thousands=True)
FIELDS = [NAME, PERIOD, q.WATER_LEVEL]
CLEAN = "name,return_period,water_level\nIJssel één,10,-0.5\nWaal,10000,2.36\n"
DUTCH = CLEAN.replace(",", ";").replace(".", ",")
EXPECTED = [
    {"name": "IJssel één", "return_period": 10, "water_level": -0.5},
    {"name": "Waal", "return_period": 10_000, "water_level": 2.36},
]
SAVED_AS = {
    "clean": CLEAN.encode(),
    "dutch excel": DUTCH.replace("\n", "\r\n").encode("cp1252"),
    "grouped thousands": DUTCH.replace("10000", "10.000").encode(),
    "three decimals": CLEAN.replace(",10,", ",10.000,").replace("10000", "10000.000").encode(),
    "two encodings": CLEAN.encode().replace("é".encode(), "é".encode("cp1252"), 1),
    "mark": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "title and empty rows": f"Loads, version 2\n\n{DUTCH};;\n\n".encode(),
    "separator line": f"sep=;\n{DUTCH}".encode(),
    "capitals and units": CLEAN.replace("name", " NAME ")
    .replace("water_level", "Water level [m NAP]")
    .encode(),
    "quoted commas": CLEAN.replace("-0.5", '"-0,5"').replace("2.36", '"2,36"').encode(),
    "typographic minus": CLEAN.replace("-", "−").encode(),
}


def records(tmp_path, data, fields=FIELDS, **options):
    path = tmp_path / "table.csv"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_table(path, fields, **options).records(fields)


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_reads_the_same_however_it_is_saved(tmp_path, way):
    assert records(tmp_path, SAVED_AS[way]) == EXPECTED


def test_a_workbook_with_a_cover_sheet_and_a_title(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in (
        ["Loads"],
        [],
        [None, *EXPECTED[0]],
        [None, "IJssel één", 10, "-0,5"],
        [None, "Waal", 1e4, 2.36],
    ):
        sheet.append(row)
    book.save(tmp_path / "table.xlsx")
    assert read_table(tmp_path / "table.xlsx", FIELDS).records(FIELDS) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name;return_period\na;10.000\n",
            "row 2: return_period is '10.000', which can be read in two ways",
        ),
        ("name,water_level\na,2,36\n", "row 2: there are more cells than columns"),
        ("name,water_level\na,high\n", "water_level is 'high', which is not a number"),
        ("name,water_level\n,1\n", "name is empty"),
        ("naam,water_level\na,1\n", "there is no column name"),
        ("name,water_level,Water Level\na,1,2\n", "several columns"),
        ("name,water_level [ft]\na,1\n", "the unit in"),
        ('name,water_level\n"a,1\nb,2\n', "row 2: a quote"),
        ("water_level,name,note\n2,36,,\n", "more cells than columns"),
        ("", "empty"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, text, message):
    with pytest.raises(InputError) as error:
        records(tmp_path, text)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [(["=1+1"], "formula in B2 has no stored value"), ([2.5, 3.0], "fit equally well")],
)
def test_a_workbook_that_would_be_misread_is_refused(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        records(tmp_path, workbook(sheets=sheets))


@pytest.mark.parametrize("header", ["k-mean,d70_um", "permeability (m/dag),d70 [µm]"])
def test_a_name_brings_its_own_unit(tmp_path, header):
    [row] = records(tmp_path, f"{header}\n43.2,210\n", [PERMEABILITY, D70])
    assert row == pytest.approx({"permeability": 5e-4, "d70": 2.1e-4})


def test_any_other_name_can_be_mapped(tmp_path):
    assert records(
        tmp_path,
        "wie,peil\na,1\n",
        [NAME, q.WATER_LEVEL],
        columns={"name": "wie", "water_level": "PEIL"},
    ) == [{"name": "a", "water_level": 1}]
