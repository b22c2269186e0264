"""From what stands in one cell to the value of a field."""

import datetime
import json
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field
from dijkvak.core.parsed import Parsed

BLANKS = {"", "-", "na", "n/a", "nan", "null", "<null>", "#n/a", "#n/b", "nvt", "n.v.t."}
YES = {"1", "1.0", "-1", "true", "yes", "y", "ja", "j", "waar", "x", "t"}
NO = {"0", "0.0", "false", "no", "n", "nee", "onwaar", "f"}
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1.234: a thousand, or a little over one
MANY_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
DECIMAL = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?%?")
GROUPED_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}(?:[.,]\d{3})+([.,])\d{1,2}")  # 1.234,5
ONE_IN = re.compile(r"1 ?[/:] ?([\d.,]+)")
NO_FORMULA = re.compile(r"^'(?=[=+@-])")  # what keeps a spreadsheet from running the text
SPACED = re.compile(r"(?<=\d)[ '’](?=\d{3}(\D|$))")
DAY_AND_MONTH = re.compile(
    r"\d\d?-(jan|feb|mrt|mar|apr|mei|may|jun|jul|aug|sep|okt|oct|nov|dec)", re.IGNORECASE
)
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\u00ad")) | {
    0x2212: "-",
    0xA0: " ",
    0x202F: " ",
}


@dataclass(frozen=True)
class Notation:
    """How a file writes numbers."""

    marks: frozenset[str] = frozenset()  # the decimal marks that its cells prove
    comma_separated: bool = False

    @staticmethod
    def of(cells: Iterable[object], comma_separated: bool = False) -> "Notation":
        texts = (tidy(cell) for cell in cells if isinstance(cell, str))
        certain = (text for text in texts if not GROUPED.fullmatch(text))
        plain = (DECIMAL.fullmatch(text) or GROUPED_DECIMAL.fullmatch(text) for text in certain)
        return Notation(frozenset(match[1] for match in plain if match), comma_separated)


PLAIN = Notation(frozenset("."))


def tidy(text: str) -> str:
    text = text.rstrip("\x00")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    return text.strip()


def is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return tidy(cell).lower() in BLANKS
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def as_text(cell: object) -> str:
    """Return a cell as text. An id is the same whether it was saved as 43047, 43047.0 or text."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return NO_FORMULA.sub("", tidy(str(cell)))


def as_number(
    cell: Parsed, name: str, notation: Notation = PLAIN, thousands: bool = False
) -> float:
    """Return a cell as a number, also 1/300 or 25%. What could be two numbers is refused."""
    try:
        if not isinstance(cell, str):
            if isinstance(cell, bool):
                raise TypeError
            return float(cell)
        text = SPACED.sub("", tidy(cell).removeprefix("'")).replace("–", "-")
        if thousands and (fraction := ONE_IN.fullmatch(text)):
            return 1 / float(re.sub(r"[.,](?=\d{3}(\D|$))", "", fraction[1]))
        if text.endswith("%"):
            return as_number(text[:-1].replace("%", "?"), name, notation) / 100
        if match := MANY_GROUPS.fullmatch(text):
            certain = not GROUPED.fullmatch(text)
            if certain or _groups_thousands(text, match[1], name, notation, thousands):
                text = text.replace(match[1], "")
        return float(text.replace(",", ".").replace("_", "?"))
    except (ValueError, TypeError, ArithmeticError):
        raise refusal(
            f"{name} is '{str(cell)[:40]}', which is not a number.",
            f"{name} is '{str(cell)[:40]}', en dat is geen getal.",
        ) from None


def _groups_thousands(text: str, mark: str, name: str, notation: Notation, likely: bool) -> bool:
    """Return whether the mark in a value such as 1.234 groups thousands, as other cells tell."""
    marks = notation.marks or ({"."} if notation.comma_separated else set())
    could_be_decimal = not marks or mark in marks
    if marks == {mark} or (could_be_decimal and not likely):
        return False
    if likely and not could_be_decimal:
        return True
    whole, decimal = text.replace(mark, ""), text.rstrip("0").rstrip(mark)
    other = decimal + "0" * (decimal == text)
    raise refusal(
        f"{name} is '{text}', which can be read in two ways. Write {whole} or {other}.",
        f"{name} is '{text}', wat op twee manieren te lezen is. Schrijf {whole} of {other}.",
    )


def value_of(field: Field, cell: object, notation: Notation = PLAIN, factor: float = 1.0) -> Parsed:
    """Return a cell's checked value, or None if it is empty. `factor` converts its unit."""
    if is_blank(cell):
        return None
    match field.kind:
        case "number":
            return field.checked_number(
                factor * as_number(cell, field.name, notation, field.thousands)
            )
        case "text":
            _refuse_date(field, cell)
            return field.checked_word(as_text(cell))
        case "flag":
            return _as_flag(field, cell)
        case "numbers":
            one = field.but(kind="number")
            return np.array(
                [value_of(one, x, notation, factor) for x in _as_list(field, cell)], float
            )
        case "texts":
            return [value_of(field.but(kind="text"), item) for item in _as_list(field, cell)]
    return _from_json(field, cell) if isinstance(cell, str) else cell


def _refuse_date(field: Field, cell: object) -> None:
    """Excel turns trajectory 16-1 into the 16th of January, which would then match nothing."""
    is_date = isinstance(cell, datetime.date) or DAY_AND_MONTH.fullmatch(str(cell))
    if is_date and field.name == "trajectory_id":
        raise refusal(
            f"{field.name} is the date {cell}. Format the column as text, and type it again.",
            f"{field.name} is de datum {cell}. Maak de kolom op als tekst, en typ het opnieuw.",
        )


def _as_flag(field: Field, cell: object) -> bool:
    word = as_text(cell).lower()
    if word in YES or word in NO:
        return word in YES
    raise refusal(
        f"{field.name} is '{cell}', but must be yes or no.",
        f"{field.name} is '{cell}', maar moet ja of nee zijn.",
    )


def _as_list(field: Field, cell: object) -> Sequence[object]:
    if isinstance(cell, str) and cell.lstrip().startswith("["):
        return _from_json(field, cell)
    if isinstance(cell, str):
        separators = r"\s*[;|]\s*|,\s+" + (r"|\s+" if field.kind == "numbers" else "|,")
        return re.split(separators, tidy(cell))
    return list(cell) if isinstance(cell, list | tuple | np.ndarray) else [cell]


def _from_json(field: Field, cell: str) -> Parsed:
    try:
        return json.loads(cell)
    except (ValueError, RecursionError):
        raise refusal(
            f"{field.name} is '{cell[:40]}', which is not valid JSON, such as [1.5, 2].",
            f"{field.name} is '{cell[:40]}', en dat is geen geldige JSON, zoals [1.5, 2].",
        ) from None
