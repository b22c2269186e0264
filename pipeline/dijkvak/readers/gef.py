"""Cone penetration tests in GEF files (GEF-CPT-Report)."""

import math
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.cpt import Cpt
from dijkvak.core.errors import InputError, at
from dijkvak.core.text import Text, simplified
from dijkvak.readers.files.text import line_of, read_text
from dijkvak.readers.maps.crs import in_rd

LARGEST_GEF = 20_000_000  # bytes; 100 m at a reading per cm is a tenth of this
MOST_COLUMNS = 250  # the format's own limit
DEEPEST = 500.0  # m
MOSTLY = 0.9  # of the depths; with fewer in rising order, the rows are shuffled
HIGHEST_PRESSURE = 200_000.0  # kPa; more than any cone bears
LENGTH, CONE, SLEEVE, FRICTION_RATIO, U2, DEPTH, CORRECTED_CONE = 1, 2, 3, 4, 6, 11, 13
AREA_RATIO, PREDUG_DEPTH = 3, 13  # measurement variables
RD_AND_NAP, NO_SYSTEM = {31000, 28992}, 0
LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
PRESSURE_UNITS = {"mpa": 1000.0, "mnm2": 1000.0, "nmm2": 1000.0, "kpa": 1.0, "knm2": 1.0}
UNITS = {
    **dict.fromkeys((LENGTH, DEPTH), LENGTH_UNITS),
    **dict.fromkeys((CONE, SLEEVE, U2, CORRECTED_CONE), PRESSURE_UNITS),
}
NUMBER = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")
KEYWORD = re.compile(r"\s*#\s*(\w+)\s*=?(.*)")
AGAIN = Text("Export the file again.", "Exporteer het bestand opnieuw.")


class Header:
    """The keywords of a GEF file of any kind."""

    def __init__(self, name: str, lines: list[str]) -> None:
        self.name = name
        self.remarks: list[str] = []  # on what was read though it is not as the format says
        self.entries: dict[str, list[tuple[int, str]]] = {}
        for number, line in enumerate(lines, 1):
            if match := KEYWORD.fullmatch(line):
                if match[1].upper() == "EOH":
                    self.end = number
                    return
                self.entries.setdefault(match[1].upper(), []).append((number, match[2]))
        raise self.error(
            len(lines),
            f"the file ends before #EOH, so it is cut off or no GEF file. {AGAIN}",
            f"het bestand eindigt vóór #EOH, dus het is afgebroken of geen GEF. {AGAIN.nl}",
        )

    def error(self, line: int, en: str, nl: str) -> InputError:
        return InputError(at(line_of(self.name, line), Text(en, nl)))

    def remark(self, line: int, en: str, nl: str) -> None:
        self.remarks.append(at(line_of(self.name, line), Text(en, nl)))

    def text(self, key: str) -> str:
        return self.entries[key][0][1].strip() if key in self.entries else ""

    @property
    def report(self) -> str:
        """The kind of test: CPT, BORE, DISS or SIEVE. A file that names none is taken as a CPT."""
        code = (self.text("REPORTCODE") + self.text("PROCEDURECODE")).upper()
        return next((kind for kind in ("CPT", "BORE", "DISS", "SIEVE") if kind in code), "CPT")

    def number(self, line: int, word: str) -> float:
        try:
            if math.isfinite(value := float(word.replace(",", ".").replace("_", "?"))):
                return value
        except ValueError:
            pass
        shown = word.strip()[:40]
        raise self.error(
            line,
            f"'{shown}' is not a number. Correct it.",
            f"'{shown}' is geen getal. Verbeter het.",
        )

    def numbers(self, key: str, count: int) -> list[float]:
        """Return the first values of a keyword that must be there."""
        if key not in self.entries:
            raise self.error(
                self.end, f"#{key} is missing. Add it.", f"#{key} ontbreekt. Voeg het toe."
            )
        line, text = self.entries[key][0]
        return [self.number(line, word) for word in (text.split(",") + [""] * count)[:count]]

    def coordinates(self, key: str, count: int) -> list[float]:
        """Return the place (`count` 2) or the level (1) under a keyword, in RD or NAP."""
        system, *values = self.numbers(key, count + 1)
        if system == NO_SYSTEM and count == 2 and in_rd(values):
            self.remark(
                self.entries[key][0][0],
                f"#{key} names no coordinate system, and is taken as RD New.",
                f"#{key} vermeldt geen coördinatenstelsel; RD New is aangenomen.",
            )
        elif system not in RD_AND_NAP or max(map(abs, values)) > (1e6 if count > 1 else DEEPEST):
            raise self.error(
                self.entries[key][0][0],
                f"#{key} is '{self.text(key)[:60]}'. Give it in RD and NAP (code 31000).",
                f"#{key} is '{self.text(key)[:60]}'. Geef het in RD en NAP (code 31000).",
            )
        return values

    def numbered(self, key: str, wanted: int) -> float | None:
        """Return the value after a number, as in `#COLUMNVOID= 2, -9999`."""
        for line, text in self.entries.get(key, ()):
            first, value, *_ = [*text.split(","), ""]
            if first.strip() == str(wanted) and value.strip() not in ("", "-"):
                return self.number(line, value)
        return None


def _lines(path: Path) -> list[str]:
    return read_text(path, LARGEST_GEF).rstrip().split("\n")


def position_of(path: Path) -> list[float] | None:
    """Return where the test of a faulty file was made, if that much can be read."""
    try:
        return Header(path.name, _lines(path)).coordinates("XYID", 2)
    except InputError:
        return None


def read_gef(path: Path, warn: Callable[[str], None] = lambda warning: None) -> Cpt | None:
    """Return the CPT in a GEF file, or None if that holds something else, such as a boring."""
    lines = _lines(path)
    header = Header(path.name, lines)
    if header.report != "CPT":
        return None
    cpt = cpt_in(header, lines, header.text("TESTID") or path.stem)
    for remark in header.remarks:
        warn(remark)
    return cpt


def cpt_in(header: Header, lines: list[str], name: str) -> Cpt:
    """Return the test in the lines of a GEF-CPT-Report."""
    columns = _quantities(header, _data(header, lines))
    depth = np.abs(columns.get(DEPTH, columns.get(LENGTH, np.empty(0))))
    if not np.isfinite(depth).any():
        depth = np.abs(columns.get(LENGTH, depth))
    cone = columns.get(CONE, columns.get(CORRECTED_CONE))
    if cone is None or not depth.size or not columns.keys() & {SLEEVE, FRICTION_RATIO}:
        raise header.error(
            header.end,
            "#COLUMNINFO must name a depth (quantity 1), cone resistance (2) and friction (3).",
            "#COLUMNINFO moet een diepte (grootheid 1), conusweerstand (2) en wrijving (3) noemen.",
        )
    sleeve = columns[SLEEVE] if SLEEVE in columns else columns[FRICTION_RATIO] * cone / 100
    u2 = columns[U2] if {CONE, U2} <= columns.keys() else np.full(len(depth), np.nan)
    predug = header.numbered("MEASUREMENTVAR", PREDUG_DEPTH) or 0
    readings = in_order(np.array([depth, cone, sleeve, u2]), predug)
    _check_readings(header, readings)
    ratio = header.numbered("MEASUREMENTVAR", AREA_RATIO) or 0
    x, y = header.coordinates("XYID", 2)
    depth, cone, sleeve, u2 = readings.astype(np.float32)  # they travel to every worker
    ground_level = header.coordinates("ZID", 1)[0]
    return Cpt(
        name,
        ground_level,
        depth,
        cone,
        sleeve,
        u2,
        ratio if 0 < ratio <= 1 else Cpt.cone_area_ratio,
        (x, y),
    )


def in_order(readings: Floats, predug: float) -> Floats:
    """Return (k, n) readings by rising depth, which is their first row, from `predug` m down.

    Of a cone that was pulled back a little, the first pass counts. Rows in no order are sorted.
    """

    def is_deeper(depth: Floats) -> Bools:
        return depth > np.fmax.accumulate(np.append(-1.0, depth[:-1]))

    depth = readings[0]
    if is_deeper(depth).sum() < MOSTLY * len(np.unique(depth[np.isfinite(depth)])):
        readings = readings[:, np.argsort(depth, kind="stable")]
    return readings[:, is_deeper(readings[0]) & (readings[0] >= predug)]


def _data(header: Header, lines: list[str]) -> Floats:
    count = int(np.clip(header.numbers("COLUMN", 1)[0], 1, MOST_COLUMNS))
    rows = _plain_rows(header, lines, count)
    if rows is None:
        rows = _checked_rows(header, lines, count)
    first, last = (
        header.numbers(key, 1)[0] if header.text(key) else 1 for key in ("FIRSTSCAN", "LASTSCAN")
    )
    if len(rows) < (promised := last - max(first, 1) + 1):
        header.remark(
            len(lines),
            f"the file ends after {len(rows)} of {promised:g} readings, and only those are used.",
            f"het bestand bevat maar {len(rows)} van de {promised:g} metingen; alleen die "
            "zijn gebruikt.",
        )
    return rows


def _plain_rows(header: Header, lines: list[str], count: int) -> Floats | None:
    """Return the rows at once if they hold nothing but numbers, which is ten times as quick."""
    text = "\n".join(lines[header.end :])
    for key, instead in (("RECORDSEPARATOR", "\n"), ("COLUMNSEPARATOR", " ")):
        text = text.replace(header.text(key), instead) if header.text(key) else text
    try:
        rows = np.loadtxt(text.split("\n"), comments=None, ndmin=2) if text.strip() else None
    except ValueError:
        return None
    return rows if rows is not None and rows.shape[1] == count and np.isfinite(rows).all() else None


def _checked_rows(header: Header, lines: list[str], count: int) -> Floats:
    separator, ending = header.text("COLUMNSEPARATOR"), header.text("RECORDSEPARATOR")
    rows = []
    for number, line in enumerate(lines[header.end :], header.end + 1):
        for record in line.split(ending) if ending else [line]:
            words = (record.replace(separator, " ") if separator else record).split()
            if not words:
                continue
            has_note = "COLUMNTEXT" in header.entries or not NUMBER.fullmatch(
                words[: count + 1][-1]
            )
            if len(words) < count or (len(words) > count and not has_note):
                raise header.error(
                    number,
                    f"there are {len(words)} values for {count} columns, so the file is cut off "
                    f"or damaged. {AGAIN}",
                    f"er staan {len(words)} waarden voor {count} kolommen, dus het bestand is "
                    f"afgebroken of beschadigd. {AGAIN.nl}",
                )
            rows.append([header.number(number, word) for word in words[:count]])
    return np.array(rows).reshape(-1, count)


def _quantities(header: Header, data: Floats) -> dict[int, Floats]:
    """Return the columns in m and kPa by quantity number, since their order and labels vary."""
    columns = {}
    for line, text in header.entries.get("COLUMNINFO", ()):
        words = [*text.strip().rstrip(",").split(","), ""]
        column, quantity = (int(header.number(line, word)) for word in (words[0], words[-2]))
        if quantity not in (*UNITS, FRICTION_RATIO):
            continue
        unit = simplified(words[1].partition("(")[0].replace("²", "2"))
        factor = UNITS[quantity].get(unit) if quantity in UNITS else 1.0
        if factor is None or not 1 <= column <= data.shape[1]:
            raise header.error(
                line,
                f"'{text.strip()[:60]}' must name an existing column, in m or MPa.",
                f"'{text.strip()[:60]}' moet een bestaande kolom noemen, in m of MPa.",
            )
        values, void = data[:, column - 1], header.numbered("COLUMNVOID", column)
        is_void = np.isclose(values, np.nan if void is None else void, rtol=1e-6, atol=0)
        columns[quantity] = np.where(is_void, np.nan, values.clip(-1e9, 1e9)) * factor
    return columns


def _check_readings(header: Header, readings: Floats) -> None:
    if np.isfinite(readings[:3]).all(axis=0).sum() < 2:
        raise header.error(
            header.end,
            f"there are no readings with depth, cone resistance and friction. {AGAIN}",
            f"er zijn geen metingen met diepte, conusweerstand en wrijving. {AGAIN.nl}",
        )
    if readings[0, -1] > DEEPEST or (np.abs(readings[1:]) > HIGHEST_PRESSURE).any():
        raise header.error(
            header.end,
            f"a reading is over {DEEPEST:g} m or {HIGHEST_PRESSURE / 1000:g} MPa. Check the units "
            "and #COLUMNVOID.",
            f"een meting is groter dan {DEEPEST:g} m of {HIGHEST_PRESSURE / 1000:g} MPa. "
            "Controleer de eenheden en #COLUMNVOID.",
        )
