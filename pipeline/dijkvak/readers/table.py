"""The one reader of CSV, XLSX and JSON tables, as people save them."""

import csv
import io
import json
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from dijkvak.core.errors import InputError, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.text import Text
from dijkvak.readers.cells import Notation, as_text, is_blank
from dijkvak.readers.sheet import Columns, Sheet, factor_for
from dijkvak.readers.text import decoded, read_bytes, unreadable

TABLE_SUFFIXES = {".csv", ".txt", ".tsv", ".xlsx", ".xlsm", ".xls"}
SEPARATORS = ";\t,|"
HEADER_WITHIN = 30  # rows; what stands above the header is a title
MOST_ROWS = 2_000_000
LARGEST_UNPACKED = 1_000_000_000  # bytes in a workbook
OLD_EXCEL = b"\xd0\xcf\x11\xe0"

Grid = list[tuple[int, list[Any]]]  # row number and cells, without empty rows


def read_table(path: Path, fields: Sequence[Field], columns: Columns | None = None) -> Sheet:
    """The header is the row that names most of the fields. Read values with `Sheet.records`."""
    columns = columns or {}
    if path.suffix.lower() == ".json":
        return _json_sheet(path)
    fields = [f.but(aliases={columns[f.name]: 1}) if f.name in columns else f for f in fields]
    grid, separator = read_grid(path, fields)
    first = _header_index(grid, fields)[1]
    header = ["" if is_blank(cell) else as_text(cell) for cell in grid[first][1]]
    body = [
        (number, row) for number, row in grid[first + 1 :] if not _is_remark(row, grid[first][1])
    ]
    if separator == ",":
        refuse_many([_too_many_cells(path, n) for n, row in body if any(row[len(header) :])])
    rows = [(row + [None] * len(header))[: len(header)] for _, row in body]
    numeric = [f for f in fields if f.kind == "number"]
    read = [i for i, name in enumerate(header) if any(factor_for(name, f) for f in numeric)]
    notation = Notation.of((row[i] for row in rows for i in read), separator == ",")
    return Sheet(path.name, header, rows, [number for number, _ in body], notation, columns)


def read_grid(path: Path, fields: Sequence[Field]) -> tuple[Grid, str]:
    """The cells from the top of the file, and their separator. The fields tell which one it is."""
    data = read_bytes(path)
    if data.startswith(OLD_EXCEL):
        raise InputError(
            Text(
                f"{path.name}: this is an old or protected Excel file. Save it as XLSX or CSV.",
                f"{path.name}: dit is een oud of beveiligd Excel-bestand. Sla het op als XLSX of "
                "CSV.",
            )
        )
    if data.startswith(b"PK\x03\x04"):
        grid = max(_worksheets(path, data), key=lambda g: _header_index(g, fields)[0], default=[])
        separator = ""
    else:
        text = decoded(data)
        try:
            heads = {s: list(islice(_split(text, s), HEADER_WITHIN)) for s in SEPARATORS}
            separator = max(heads, key=lambda s: _header_index(heads[s], fields)[0])
            grid = _limited(path, _split(text, separator))
        except csv.Error as error:
            raise unreadable(path, error) from None
    if not grid:
        raise InputError(
            Text(f"{path.name}: the file is empty.", f"{path.name}: het bestand is leeg.")
        )
    return grid, separator


def _split(text: str, separator: str) -> Iterator[tuple[int, list[Any]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, row) for row in reader if any(cell.strip() for cell in row))


def _limited(path: Path, rows: Iterator[tuple[int, list[Any]]]) -> Grid:
    grid = list(islice(rows, MOST_ROWS + 1))
    if len(grid) > MOST_ROWS:
        raise InputError(
            Text(
                f"{path.name}: the table is over the limit of {MOST_ROWS} rows. Split it.",
                f"{path.name}: de tabel heeft meer dan {MOST_ROWS} rijen. Splits die.",
            )
        )
    return grid


def _worksheets(path: Path, data: bytes) -> list[Grid]:
    import openpyxl

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > LARGEST_UNPACKED
        ):
            raise ValueError(f"over {LARGEST_UNPACKED // 10**6} MB unpacked")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            return [_limited(path, _worksheet_rows(sheet)) for sheet in sheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and ZIP readers raise
        raise unreadable(path, error) from None


def _worksheet_rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    sheet.reset_dimensions()  # other programs store a wrong size
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if not all(map(is_blank, row)):
            yield number, list(row)


def _header_index(grid: Grid, fields: Sequence[Field]) -> tuple[tuple[int, int], int]:
    """How good the best header is (fields named, then cells), and which row it is."""
    best, index = (-1, 0), 0
    for candidate, (_, row) in enumerate(grid[:HEADER_WITHIN]):
        cells = [
            cell for cell in row[:200] if isinstance(cell, str) and any(map(str.isalpha, cell))
        ]
        named = sum(any(factor_for(cell.strip(), f) is not None for cell in cells) for f in fields)
        if (named, 0 if named else len(cells)) > best:
            best, index = (named, 0 if named else len(cells)), candidate
    return best, index


def _is_remark(row: list[Any], header: list[Any]) -> bool:
    """A comment line, or the header again where two files were joined."""
    comment = str(row[0]).startswith("# ") or (str(row[0]).startswith("#") and not any(row[1:]))
    return comment or row == header


def _too_many_cells(path: Path, number: int) -> str:
    return Text(
        f"{path.name}, row {number}: there are more cells than columns. With decimal commas, "
        "separate by ';'.",
        f"{path.name}, rij {number}: er zijn meer cellen dan kolommen. Scheid met ';' bij decimale "
        "komma's.",
    )


def _json_sheet(path: Path) -> Sheet:
    try:
        items = json.loads(decoded(read_bytes(path)))
    except (ValueError, RecursionError) as error:
        raise unreadable(path, error) from None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        problem = Text("this must be a list of objects.", "dit moet een lijst van objecten zijn.")
        raise InputError(at(path.name, problem))
    header = list(dict.fromkeys(name for item in items for name in item))
    rows = [[item.get(name) for name in header] for item in items]
    return Sheet(path.name, header, rows, range(1, len(rows) + 1))
