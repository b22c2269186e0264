"""Every table of a project, and the project file, give the same input however they are saved."""

import csv
import dataclasses
import io
import re
import shutil

import numpy as np
import openpyxl
import pytest

from dijkvak.core.errors import Problems
from dijkvak.run.project import read_project
from dijkvak.run.reading.inputs import read_inputs
from user_files import whole_project

NUMBER = re.compile(r"-?\d+(\.\d+)?")
# The number of a row in its file, and the names of the folders by which a crest curve goes.
WHERE_IT_STOOD = re.compile(r"\.row_number$|\.numbers\.\d+$|grass\.crest_curves\.\d+\.names")


def leaves(value, place=""):
    """Each plain value within it, with its place."""
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, list | tuple | np.ndarray):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for key, item in value.items():
            yield from leaves(item, f"{place}.{key}")
    else:
        yield place, str(value)


def dikes_of(path):
    problems = Problems()
    found = leaves(read_inputs(read_project(path, problems), problems).dikes)
    return {place: value for place, value in found if not WHERE_IT_STOOD.search(place)}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    path = whole_project(tmp_path_factory.mktemp("clean"))
    return path.parent, {
        name: dikes_of(path.with_name(name)) for name in ("project.toml", "other.toml")
    }


@pytest.fixture
def folder(clean, tmp_path):
    return shutil.copytree(clean[0], tmp_path / "dijk #1 (één) [100%] & 't ~rest!")


def as_csv(rows, separator=",", encoding="utf-8", **options):
    csv.writer(text := io.StringIO(), delimiter=separator, **options).writerows(rows)
    return text.getvalue().encode(encoding)


def with_commas(rows):
    return [[c.replace(".", ",") if NUMBER.fullmatch(c) else c for c in row] for row in rows]


def as_workbook(rows):
    book = openpyxl.Workbook()
    for row in [["Delivery of May"], [], *rows]:
        book.active.append([None, *(float(c) if NUMBER.fullmatch(c) else c or None for c in row)])
    book.save(data := io.BytesIO())
    return data.getvalue()


WAYS = {
    "Dutch Excel": lambda rows: as_csv(with_commas(rows), ";", "cp1252"),
    "Unicode text": lambda rows: as_csv(with_commas(rows), "\t", "utf-16"),
    "quoted commas": lambda rows: as_csv(with_commas(rows), ",", "utf-8-sig"),
    "capitals": lambda rows: as_csv([[f" {c.upper()} " for c in rows[0]], *rows[1:]], "|"),
    "title and empty rows": lambda rows: as_csv(
        [["Version 2"], [], rows[0], [""] * 3, *rows[1:], []]
    ),
    "other order": lambda rows: as_csv(rows if "X1" in rows[0] else [row[::-1] for row in rows]),
    "workbook": as_workbook,
}


@pytest.mark.parametrize("way", WAYS)
def test_tables(clean, folder, way):
    for path in folder.rglob("*.csv"):
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        rows = list(csv.reader(lines, delimiter=";" if ";" in lines[0] else ","))
        path.write_bytes(WAYS[way](rows))
    for name, expected in clean[1].items():
        assert dikes_of(folder / name) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_notepad_and_windows_paths(clean, folder, encoding):
    for path in (*folder.glob("*.gef"), *folder.rglob("*.txt"), *folder.glob("*.prfl")):
        path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    (folder / "hydra/locations.csv").rename(folder / "hydra/Locations.CSV")
    (folder / "new").mkdir()
    text = (folder / "other.toml").read_text(encoding="utf-8")
    text = re.sub(r'"(?=[\w*]+\.[a-z]+"|hydra")', r'"..\\new\\..\\', text).replace("*.tif", "*.TIF")
    text = text.replace(r"..\new\..\a.soil", str(folder / "a.soil").replace("/", "\\"))
    text = text.replace('"left"', '"Links"').replace('"stph"', '"STPH"').replace("= 15", '= "15,0"')
    (folder / "new/Project.TOML").write_bytes(text.replace("\n", " \r\n").encode(encoding))
    (folder / "corrected_points.csv").rename(folder / "new/corrected_points.csv")
    assert dikes_of(folder / "new/Project.TOML") == clean[1]["other.toml"]
