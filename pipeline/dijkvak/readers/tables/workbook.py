"""The cells of an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from dijkvak.core.errors import InputError, at
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text
from dijkvak.readers.files.text import require_unpackable, too_large, unreadable
from dijkvak.readers.tables.cells import is_blank

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

LARGEST_UNPACKED = 200_000_000  # bytes
MOST_CELLS = 5_000_000  # with the empty ones above and to the left of a value
CELLS = Text("cells", "cellen")
# A formula that gives text has t="str", and its value may be empty.
NEVER_COMPUTED = re.compile(
    rb'<c r="(\w+)"(?: s="\d+")?(?: t="n")?><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)

Grid = list[tuple[int, list[Parsed]]]  # row number and cells, without empty rows


def read_worksheets(path: Path, data: bytes) -> dict[str, Grid]:
    """The visible sheets, by their title."""
    import openpyxl

    try:
        _check_parts(path, zipfile.ZipFile(io.BytesIO(data)))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return _grids(path, [s for s in book.worksheets if s.sheet_state == "visible"])
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and ZIP readers raise
        raise unreadable(path, error) from None


def _check_parts(path: Path, archive: zipfile.ZipFile) -> None:
    """Refuse too many cells and formulas without a value, which are quick to see in the raw XML."""
    require_unpackable(path, archive, LARGEST_UNPACKED)
    elements = 0
    for part in archive.infolist():
        with archive.open(part) as stream:
            xml = stream.read(part.file_size) if part.filename.endswith(".xml") else b""
        elements += xml.count(b"<") - xml.count(b"</")
        if elements > 2 * MOST_CELLS:  # a cell and its value
            raise too_large(path, MOST_CELLS, CELLS)
        if formula := NEVER_COMPUTED.search(xml):
            cell = formula[1].decode()
            problem = Text(
                f"the formula in {cell} has no stored value. Open the file in Excel and save it.",
                f"de formule in {cell} heeft geen waarde. Open het bestand in Excel en sla het op.",
            )
            raise InputError(at(path.name, problem))


def _grids(path: Path, sheets: list["Worksheet"]) -> dict[str, Grid]:
    grids: dict[str, Grid] = {sheet.title: [] for sheet in sheets}
    cells = 0
    for title, number, row in _rows(sheets):
        cells += len(row) or 1
        if cells > MOST_CELLS:
            raise too_large(path, MOST_CELLS, CELLS)
        if row.count(None) < len(row) and not all(map(is_blank, row)):
            grids[title].append((number, list(row)))
    return grids


def _rows(sheets: list["Worksheet"]) -> Iterator[tuple[str, int, tuple[object, ...]]]:
    for sheet in sheets:
        sheet.reset_dimensions()  # other programs store a wrong size
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            yield sheet.title, number, row
