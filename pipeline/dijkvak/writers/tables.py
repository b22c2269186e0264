"""Plain tables as CSV, XLSX or JSON. Users' text never becomes a formula."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from dijkvak.writers.atomic import replacing

NUMBER = re.compile(r"[+-]?[\d.,]+([eE][+-]?\d+)?|[+-]I{1,3}|-")  # or a BOI category
CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")

Rows = Iterable[Sequence[Any]]


def safe_cell(value: Any) -> Any:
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
        write_workbook(path, {"dijkvak": (header, rows)})
        return
    if path.suffix.lower() == ".json":
        items = [dict(zip(header, row, strict=True)) for row in rows]
        text = json.dumps(items, indent=1, ensure_ascii=False, default=str)
    else:
        text = csv_text(header, rows, separator)
        text = text if text.isascii() else "\ufeff" + text  # Excel needs the mark to see UTF-8
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace")


def write_workbook(path: Path, sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> None:
    import openpyxl
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, (header, rows) in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate((header, *rows), 1):
            for column, value in enumerate(map(_flat, row), 1):
                cell = sheet.cell(
                    number, column, CONTROL.sub("", value) if isinstance(value, str) else value
                )
                if isinstance(value, str):
                    cell.data_type = "s"
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = max(12, len(str(cell.value)) + 4)
        sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    with replacing(path) as draft:
        book.save(draft)


def _flat(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, list | dict) else value
