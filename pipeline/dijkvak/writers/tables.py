"""Plain tables as CSV, XLSX or JSON. Users' text never becomes a formula."""

import csv
import io
import json
import re
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from dijkvak.writers.atomic import replacing

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

NUMBER = re.compile(r"[+-]?[\d.,]+([eE][+-]?\d+)?|[+-]I{1,3}|-")  # or a BOI category
CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")

NARROWEST, WIDEST = 12, 60  # characters in a column of a workbook
LINE_HEIGHT = 15  # points

Rows = Iterable[Sequence[object]]


class Sheet(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Rows
    formats: Sequence[str] = ()  # of the numbers in each column; with these it is laid out to read


def safe_cell(value: object) -> object:
    """For a CSV file: a spreadsheet would run text that starts like a formula."""
    value = _flat(value)
    risky = (
        isinstance(value, str)
        and value.lstrip()[:1] in tuple("=+-@")
        and not NUMBER.fullmatch(value.strip())
    )
    return f"'{value}" if risky else value


def csv_text(header: Sequence[str], rows: Rows, separator: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(
        map(safe_cell, row) for row in (header, *rows)
    )
    return text.getvalue()


def write_table(path: Path, header: Sequence[str], rows: Rows, separator: str = ",") -> None:
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, [Sheet("dijkvak", header, rows)])
        return
    if path.suffix.lower() == ".json":
        items = [dict(zip(header, row, strict=True)) for row in rows]
        text = json.dumps(items, indent=1, ensure_ascii=False, default=str)
    else:
        text = csv_text(header, rows, separator)
        text = text if text.isascii() else "\ufeff" + text  # Excel needs the mark to see UTF-8
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace")


def write_workbook(path: Path, sheets: Sequence[Sheet]) -> None:
    """Write a workbook, which opens on its first sheet that is laid out to read."""
    import openpyxl
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, header, rows, formats in sheets:
        sheet = book.create_sheet(title)
        for number, row in enumerate((header, *rows), 1):
            for column, value in enumerate(map(_flat, row), 1):
                cell = sheet.cell(
                    number, column, CONTROL.sub("", value) if isinstance(value, str) else value
                )
                if isinstance(value, str):
                    cell.data_type = "s"
        for cell in sheet[1]:
            cell.font = Font("Calibri", 11, bold=True)
            sheet.column_dimensions[cell.column_letter].width = max(
                NARROWEST, len(str(cell.value)) + 4
            )
        sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
        if formats:
            _lay_out(sheet, formats)
    book.active = book.views[0].firstSheet = next((n for n, x in enumerate(sheets) if x.formats), 0)
    book.active.sheet_view.tabSelected = True
    with replacing(path) as draft:
        book.save(draft)


def _lay_out(sheet: "Worksheet", formats: Sequence[str]) -> None:
    from openpyxl.styles import Alignment, PatternFill

    lines = 1
    for (head, *cells), number_format in zip(sheet.columns, formats, strict=True):
        texts = [cell.value for cell in cells if isinstance(cell.value, str)]
        side = "left" if texts else "right"
        wrapped = Alignment(horizontal=side, vertical="top", wrap_text=True, indent=1)
        width = min(max(NARROWEST, *map(len, (*texts, *head.value.split()))), WIDEST)
        lines = max(lines, len(textwrap.wrap(head.value, width)))
        sheet.column_dimensions[head.column_letter].width = width + 3  # and the filter's button
        head.alignment, head.fill = wrapped, PatternFill("solid", fgColor="DDEBF7")
        for cell in cells:
            cell.number_format, cell.alignment = number_format, wrapped
    sheet.row_dimensions[1].height = LINE_HEIGHT * lines
    sheet.freeze_panes, sheet.sheet_properties.tabColor = "B2", "0072B2"
    sheet.print_title_rows, sheet.print_title_cols = "1:1", "A:A"
    sheet.page_setup.orientation = "landscape"


def _flat(value: object) -> object:
    return json.dumps(value) if isinstance(value, list | dict) else value
