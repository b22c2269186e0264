"""One frequency line: Hydra-NL's hfreq.txt and ffq.txt, their csv, or a Hydra-Ring design table."""

import re
from contextlib import suppress
from pathlib import Path
from statistics import NormalDist

import numpy as np

from dijkvak.core.errors import InputError, at, refusal, row_of
from dijkvak.core.fields import Field, level_field, spelt
from dijkvak.core.loads import FrequencyLine
from dijkvak.core.text import Text, simplified
from dijkvak.readers.files.text import read_text
from dijkvak.readers.tables.cells import DECIMAL, as_number
from dijkvak.readers.tables.table import read_table

LARGEST_CURVE = 5_000_000  # bytes; a real one has a few hundred rows
BETA_ROUNDING = 0.02  # a design table prints five digits, so a greater difference is an edit
DESIGN_HEADER = "valuefailureprobability"  # how that of a design table begins, simplified
ALMOST_YEARLY = 0.999  # above this, the printed probability is too coarse to check Beta with

LEVEL = level_field("level", "Level", "Niveau")
FREQUENCY = Field("frequency", Text("Frequency", "Frequentie"), "1/year", at_least=0, at_most=1e4)
PROBABILITY = FREQUENCY.but(name="probability", at_most=1)
BETA = Field("Beta", Text("Reliability index", "Betrouwbaarheidsindex"))
# Hydra-NL heads its frequency "kans", so all these are read as one. For a rare level they are.
EXCEEDANCE = FREQUENCY.but(
    thousands=True,
    aliases=spelt(
        *("frequentie", "kans", "probability", "faalkans", "aep", "exceedance"),
        *(f"overschrijdings{word}" for word in ("frequentie", "kans")),
        *(
            f"{annual}{exceedance} {word}"
            for annual in ("", "annual ")
            for exceedance in ("exceedance", "exceedence")
            for word in ("frequency", "probability")
        ),
        *(f"{word} per jaar" for word in ("frequentie", "kans", "overschrijdingsfrequentie")),
        *("overschrijdingskans per jaar", "frequency per year", "frequency of exceedance"),
        "probability of exceedance",
    ),
)
LEVEL_NAMES = spelt(
    *("level", "water level", "waterstand", "buitenwaterstand", "hoogwaterstand", "waterpeil"),
    *("peil", "niveau", "waarde", "value", "h", "belastingniveau", "still water level", "stage"),
)
CSV_FIELDS = (LEVEL.but(required=True, aliases=LEVEL_NAMES), EXCEEDANCE.needed())
NUMBER = re.compile(r"[-+−]?[\d.,]+([eE][-+]?\d+)?")


def is_curve_file(path: Path) -> bool:
    name = path.name.lower()
    return name.endswith((".txt", ".csv")) and bool(re.search("hfreq|ffq|^designtable", name))


def has_curve_header(text: str) -> bool:
    """Return whether the text starts with a row count, or with the header of one of the formats."""
    first = text.lstrip().partition("\n")[0].strip()
    design_table = simplified(first).startswith(DESIGN_HEADER)
    return first.isdecimal() or design_table or _has_csv_header(first)


def read_frequency_line(path: Path) -> FrequencyLine:
    """Return the line in a file, whose format is told by its content.

    Only the name of the file or its folder says what the levels are.
    """
    text = read_text(path, LARGEST_CURVE)
    if _has_csv_header(text) or (not _is_design_table(text) and is_frequency_table(path)):
        sheet, design_table = read_table(path, CSV_FIELDS), False
        numbers = list(sheet.numbers)
        values = [(row["level"], row["frequency"]) for row in sheet.records(CSV_FIELDS)]
    else:
        numbers, values, design_table = _printed_rows(path, text)
    level, frequency = np.array(values, float).reshape(-1, 2).T
    order = np.lexsort((-frequency, level))
    order = order[(frequency[order] > 1e-300) & np.isfinite(frequency[order])]
    level, frequency = level[order], frequency[order]
    step = np.diff(np.log(frequency))
    if (wrong := np.flatnonzero(step >= 0 if design_table else step > 0)).size:
        low, high = level[wrong[0] : wrong[0] + 2]
        problem = Text(
            f"the probability does not fall from level {low:g} to {high:g}, but a higher level "
            "must be rarer. Compute these levels again.",
            f"de kans daalt niet van niveau {low:g} naar {high:g}, maar een hoger niveau moet "
            "zeldzamer zijn. Bereken deze niveaus opnieuw.",
        )
        raise InputError(at(row_of(_name(path), numbers[order[wrong[0] + 1]]), problem))
    highest = np.diff(frequency, append=0.0) < 0  # of levels that are equally frequent
    if highest.sum() < 2:
        problem = Text(
            "a frequency line needs at least two rows with a level and its frequency.",
            "een frequentielijn heeft minstens twee rijen met een niveau en zijn frequentie nodig.",
        )
        raise InputError(at(_name(path), problem))
    return FrequencyLine(1 / frequency[highest], level[highest])


def is_frequency_table(path: Path) -> bool:
    """Return whether a file of any name has a column of levels and one of their frequencies."""
    with suppress(InputError):
        if path.suffix.lower() in (".csv", ".txt", ".tsv") and path.stat().st_size < LARGEST_CURVE:
            return all(map(read_table(path, CSV_FIELDS).has, CSV_FIELDS))
    return False


def _is_design_table(text: str) -> bool:
    return DESIGN_HEADER in simplified(text[:2000])


def _has_csv_header(text: str) -> bool:
    lines = (set(re.findall(r"\w+", line)) for line in text[:2000].lower().split("\n"))
    return any({"waarde", "kans"} <= words for words in lines)


def _printed_rows(path: Path, text: str) -> tuple[list[int], list[tuple[float, float]], bool]:
    """Line numbers, levels with their frequency, and whether this is a design table."""
    numbers, rows, count = _rows(text)
    if count is not None and count != len(rows):
        problem = Text(
            f"the first line announces {count} rows, but there are {len(rows)}. Export it again.",
            f"de eerste regel kondigt {count} rijen aan, maar er zijn er {len(rows)}. Exporteer "
            "opnieuw.",
        )
        raise InputError(at(_name(path), problem))
    design_table = bool(rows) and len(rows[0]) == 4
    values = []
    for number, cells in zip(numbers, rows, strict=True):
        try:
            values.append(_design_row(cells) if design_table else _frequency_row(cells))
        except InputError as error:
            raise InputError(at(row_of(_name(path), number), error.problems[0])) from None
    return numbers, values, design_table


def _rows(text: str) -> tuple[list[int], list[list[str]], int | None]:
    """Line numbers and cells of the rows below any header, and the row count if one is stated."""
    numbers: list[int] = []
    rows: list[list[str]] = []
    count = None
    for number, line in enumerate(text.split("\n"), 1):
        cells = re.sub(r'[;|"]|,\s', " ", line).split()
        if len(cells) == 1:
            cells = [cell for cell in cells[0].split(",") if cell]
        if not cells or cells[0].startswith("#"):
            continue
        if not rows and len(cells) == 1 and re.fullmatch("[0-9]{1,9}", cells[0]):
            count = int(cells[0])
        elif rows or NUMBER.fullmatch(cells[0]) or DECIMAL.fullmatch(cells[-1]):
            numbers.append(number)
            rows.append(cells)
    return numbers, rows, count


def _frequency_row(cells: list[str]) -> tuple[float, float]:
    _require_cells(cells, 2)
    return _number(cells[0], LEVEL), _number(cells[1], FREQUENCY)


def _design_row(cells: list[str]) -> tuple[float, float]:
    """Return a row's level and frequency, which is -ln(1 - P) for a probability P per year."""
    _require_cells(cells, 4)
    probability, beta = _number(cells[1], PROBABILITY), _number(cells[3], BETA)
    if 0 < probability < ALMOST_YEARLY:
        expected = -NormalDist().inv_cdf(probability)
        if abs(beta - expected) > BETA_ROUNDING:
            raise refusal(
                f"Beta is {beta:g}, but probability {probability:g} goes with {expected:.4f}. "
                "Compute this level again.",
                f"Beta is {beta:g}, maar bij kans {probability:g} hoort {expected:.4f}. "
                "Bereken dit niveau opnieuw.",
            )
    return _number(cells[0], LEVEL), np.inf if probability == 1 else -np.log1p(-probability)


def _require_cells(cells: list[str], count: int) -> None:
    if len(cells) != count:
        found = " ".join(cells)[:60]
        raise refusal(
            f"'{found}' must be {count} numbers. Export the file again.",
            f"'{found}' moet uit {count} getallen bestaan. Exporteer het bestand opnieuw.",
        )


def _number(cell: str, field: Field) -> float:
    return field.checked_number(as_number(cell.replace(",", "."), field.name))


def _name(path: Path) -> str:
    """Return a file's name with its folder, since every location's file has the same name."""
    return f"{path.parent.name}/{path.name}"
