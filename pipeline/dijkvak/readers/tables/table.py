"""The one reader of CSV, XLSX and JSON tables, as people save them."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from dijkvak.core.errors import InputError, at, refuse_many, row_of
from dijkvak.core.fields import Field
from dijkvak.core.text import Text, some
from dijkvak.readers.files.text import decoded, read_bytes, too_large, unreadable, within_memory
from dijkvak.readers.tables.cells import Notation, as_text, is_blank
from dijkvak.readers.tables.headings import factor_for
from dijkvak.readers.tables.sheet import Columns, Sheet
from dijkvak.readers.tables.workbook import CELLS, Grid, read_worksheets

TABLE_SUFFIXES = {".csv", ".txt", ".tsv", ".xlsx", ".xlsm", ".xls"}
SEPARATORS = ";\t,|"
HEADER_WITHIN = 30  # rows; what stands above the header is a title
HEAD = 100_000  # characters in which the header is sought
MOST_HEADINGS = 200  # of one row, that are compared with the fields while the header is sought
MOST_ROWS = 2_000_000
MOST_CELLS = 20_000_000
OLD_EXCEL, ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
SPLIT_NUMBER = re.compile(r"(^|,)-?\d+,\d+(,|$)")

ROWS = Text("rows", "rijen")
OPEN_QUOTE = Text(
    'a quote (") is not closed, so the rows below would be lost. Close or remove it.',
    'een aanhalingsteken (") sluit niet, dus de rijen eronder vallen weg. Sluit of verwijder het.',
)
TOO_MANY_CELLS = Text(
    "there are more cells than columns. With decimal commas, separate by ';'.",
    "er zijn meer cellen dan kolommen. Scheid met ';' bij decimale komma's.",
)


def read_table(path: Path, fields: Sequence[Field], columns: Columns | None = None) -> Sheet:
    """Return a table, whose header is the row that names most of the fields.

    Read its values with `Sheet.records`.
    """
    columns = columns or {}
    with within_memory(path):
        if path.suffix.lower() == ".json":
            return replace(_json_sheet(path), columns=columns)
        named = [
            f.but(aliases={columns[f.name]: 1, **f.aliases}) if f.name in columns else f
            for f in fields
        ]
        return replace(_sheet(path, named), columns=columns)


def read_grid(path: Path, fields: Sequence[Field]) -> tuple[Grid, str]:
    """Return the cells from the top of the file, and their separator, which the fields tell."""
    with within_memory(path):
        data = read_bytes(path)
        if data.startswith(OLD_EXCEL):
            problem = Text(
                "this is an old or protected Excel file. Save it as XLSX or CSV.",
                "dit is een oud of beveiligd Excel-bestand. Sla het op als XLSX of CSV.",
            )
            raise InputError(at(path.name, problem))
        if data.startswith(ZIP):
            grid, separator = _best_worksheet(path, read_worksheets(path, data), fields), ""
        else:
            grid, separator = _separated(path, decoded(data), fields)
    if not grid:
        raise InputError(at(path.name, Text("the file is empty.", "het bestand is leeg.")))
    return grid, separator


def _sheet(path: Path, fields: Sequence[Field]) -> Sheet:
    grid, separator = read_grid(path, fields)
    first = _header_index(grid, fields)
    headings = grid[first][1]
    header = ["" if is_blank(cell) else as_text(cell) for cell in headings]
    body = {number: row for number, row in grid[first + 1 :] if not _is_remark(row, headings)}
    _check_size(path, len(body), len(body) * len(header))
    rows = [(row + [None] * len(header))[: len(header)] for row in body.values()]
    numeric = [field for field in fields if field.kind == "number"]
    read = [i for i, name in enumerate(header) if any(factor_for(name, f) for f in numeric)]
    notation = Notation.of((row[i] for row in rows for i in read), separator == ",")
    if separator == ",":
        refuse_shifted(path, body.items(), len(header), notation)
    return Sheet(path.name, header, rows, list(body), notation)


def refuse_shifted(
    path: Path, rows: Iterable[tuple[int, list[str]]], width: int, notation: Notation
) -> None:
    """Refuse the rows of a comma-separated file in which a decimal comma may have split a cell."""
    shifted = [number for number, row in rows if _is_shifted(row, width, notation)]
    refuse_many([at(row_of(path.name, number), TOO_MANY_CELLS) for number in shifted])


def _is_shifted(row: list[str], width: int, notation: Notation) -> bool:
    """Whether a decimal comma may have split a cell, pushing a value or an empty cell out."""
    if len(row) <= width:
        return False
    return any(row[width:]) or (not notation.marks and bool(SPLIT_NUMBER.search(",".join(row))))


def _is_remark(row: Sequence[object], header: Sequence[object]) -> bool:
    """A comment line, or the header again where two files were joined."""
    first = str(row[0])
    return first.startswith("# ") or (first.startswith("#") and not any(row[1:])) or row == header


def _check_size(path: Path, rows: int, cells: int) -> None:
    if rows > MOST_ROWS:
        raise too_large(path, MOST_ROWS, ROWS)
    if cells > MOST_CELLS:
        raise too_large(path, MOST_CELLS, CELLS)


def _separated(path: Path, text: str, fields: Sequence[Field]) -> tuple[Grid, str]:
    try:
        heads = {s: list(islice(_split(text[:HEAD], s), HEADER_WITHIN)) for s in SEPARATORS}
        separator = max(heads, key=lambda s: _best_score(heads[s], fields))
        _check_size(path, text.count("\n"), text.count(separator))
        grid = list(_split(text, separator))
    except csv.Error as error:
        raise unreadable(path, error) from None
    if '"' in text:
        for number, row in grid:
            if any(_holds_rows(cell, separator, len(row)) for cell in row if "\n" in cell):
                raise InputError(at(row_of(path.name, number), OPEN_QUOTE))
    return grid, separator


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    for row in reader:
        if any(cell.strip() for cell in row):
            yield number, row
        number = reader.line_num + 1


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Return whether a cell has swallowed whole rows. A long remark lacks their separators."""
    return any(line.count(separator) >= max(width - 1, 1) for line in cell.split("\n")[1:])


def _best_worksheet(path: Path, grids: dict[str, Grid], fields: Sequence[Field]) -> Grid:
    scores = {title: _best_score(grid, fields) for title, grid in grids.items()}
    best = max(scores.values(), default=(0, 0))
    titles = [title for title, score in scores.items() if score == best]
    if best[0] and any(grids[title] != grids[titles[0]] for title in titles):
        problem = Text(
            f"the sheets {some(titles)} fit equally well. Hide or remove all but one.",
            f"de werkbladen {some(titles)} komen alle in aanmerking. Verberg of verwijder "
            "ze op één na.",
        )
        raise InputError(at(path.name, problem))
    return grids[titles[0]] if titles else []


def _score(row: Sequence[object], fields: Sequence[Field]) -> tuple[int, int]:
    """How well a row would do as the header: the fields that it names, or else its words."""
    texts = (cell.strip() for cell in row[:MOST_HEADINGS] if isinstance(cell, str))
    words = [text for text in texts if any(map(str.isalpha, text))]
    named = sum(any(factor_for(word, field) is not None for word in words) for field in fields)
    return named, 0 if named else len(words)


def _best_score(grid: Grid, fields: Sequence[Field]) -> tuple[int, int]:
    return max((_score(row, fields) for _, row in grid[:HEADER_WITHIN]), default=(0, -1))


def _header_index(grid: Grid, fields: Sequence[Field]) -> int:
    scores = [_score(row, fields) for _, row in grid[:HEADER_WITHIN]]
    return scores.index(max(scores))


def _json_sheet(path: Path) -> Sheet:
    text = decoded(read_bytes(path))
    _check_size(path, text.count("{"), text.count(","))
    try:
        items = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise unreadable(path, error) from None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        problem = Text("this must be a list of objects.", "dit moet een lijst van objecten zijn.")
        raise InputError(at(path.name, problem))
    header = list(dict.fromkeys(name for item in items for name in item))
    _check_size(path, len(items), len(items) * len(header))
    rows = [[item.get(name) for name in header] for item in items]
    return Sheet(path.name, header, rows, range(1, len(rows) + 1))
