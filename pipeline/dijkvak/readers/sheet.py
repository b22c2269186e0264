"""Rows under a header, from a table or a map layer, and the fields that they hold."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dijkvak.core.errors import InputError, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.text import Text, joined, simplified, some, suggestion
from dijkvak.readers.cells import PLAIN, Notation, value_of

UNIT_IN_NAME = re.compile(r"(.+?)\s*[\[(](.*)[\])]\s*")
SHAPEFILE_NAME_LENGTH = 10
# Units that a header may state, such as "d70 [µm]", as a factor to the field's own unit.
UNITS: dict[str, dict[str, float]] = {
    "m": {"mm": 1e-3, "cm": 1e-2, "um": 1e-6, "μm": 1e-6, "mu": 1e-6, "km": 1e3},
    "m NAP": {"m": 1, "nap": 1, "mtovnap": 1, "napm": 1, "cm": 1e-2, "cmnap": 1e-2},
    "m RD": {"m": 1, "rd": 1},
    "m/s": {"mday": 1 / 86400, "mdag": 1 / 86400, "md": 1 / 86400},
    "kN/m3": {"knm³": 1, "kgm3": 9.81e-3, "kgm³": 9.81e-3},
    "degrees": {"deg": 1, "graden": 1},
    "years": {"year": 1, "yr": 1, "jaar": 1, "jaren": 1, "j": 1},
    "1/year": {"1jaar": 1, "year": 1, "years": 1, "jaar": 1},
}

Columns = Mapping[str, str]  # the project's own mapping: field name to column name


def factor_for(heading: str, wanted: Field, cut_short: bool = False) -> float | None:
    """The factor to the field's unit if this heading names the field, else None."""
    names = {wanted.name: 1.0, **wanted.aliases}
    for name, factor in names.items():
        short = name[:SHAPEFILE_NAME_LENGTH] if cut_short and factor == 1 else name
        if simplified(heading) in (simplified(name), simplified(short)):
            return factor
    match = UNIT_IN_NAME.fullmatch(heading)
    if match and (factor := factor_for(match[1], wanted)) is not None:  # type: ignore[assignment]
        return _stated_unit(heading, wanted) or (
            factor if not simplified(match[2]) or not wanted.unit else float("nan")
        )
    return None


def _stated_unit(heading: str, wanted: Field) -> float | None:
    match = UNIT_IN_NAME.fullmatch(heading)
    units = {simplified(wanted.unit): 1.0, **UNITS.get(wanted.unit, {})}
    return units.get(simplified(match[2])) if match and simplified(match[2]) else None


@dataclass(frozen=True)
class Sheet:
    name: str  # of the file, for messages
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]  # as long as the header
    numbers: Sequence[int]  # of each row, as the user's program shows it
    notation: Notation = PLAIN
    columns: Columns = field(default_factory=dict)
    cut_short: bool = False  # a shapefile has cut the names to ten letters

    def place(self, index: int) -> Text:
        number = self.numbers[index]
        return Text(f"{self.name}, row {number}", f"{self.name}, rij {number}")

    def has(self, wanted: Field) -> bool:
        return self.find(wanted) is not None

    def find(self, wanted: Field) -> tuple[int, float] | None:
        """The field's column, and the factor to its unit."""
        if wanted.name in self.columns:
            return self._mapped(wanted)
        found = [
            (index, factor)
            for index, heading in enumerate(self.header)
            if (factor := factor_for(heading, wanted, self.cut_short)) is not None
        ]
        exact = [hit for hit in found if simplified(self.header[hit[0]]) == simplified(wanted.name)]
        found = exact or found
        if not found:
            return None
        names = ", ".join(self.header[index] for index, _ in found)
        if any(row[index] != row[found[0][0]] for index, _ in found[1:] for row in self.rows):
            raise self.error(
                f"several columns give {wanted.name} ({names}). Keep one, or name it in `columns`.",
                f"meer kolommen geven {wanted.name} ({names}). Houd er één, of noem die in "
                "`columns`.",
            )
        if found[0][1] != found[0][1]:
            raise self.error(
                f"the unit in '{names}' is not known. Give {wanted.name} in {wanted.unit}.",
                f"de eenheid in '{names}' is niet bekend. Geef {wanted.name} in {wanted.unit}.",
            )
        return found[0]

    def locate(self, fields: Sequence[Field]) -> dict[Field, tuple[int, float] | None]:
        """`find` for each field; a required one must be there."""
        problems: list[str] = []
        found: dict[Field, tuple[int, float] | None] = {}
        for wanted in fields:
            try:
                found[wanted] = self.find(wanted)
                if wanted.required and found[wanted] is None and self.rows:
                    raise self._no_column(wanted.name)
            except InputError as error:
                problems += error.problems
        refuse_many(problems)
        return found

    def parse(self, index: int, found: Mapping[Field, tuple[int, float] | None]) -> dict[str, Any]:
        """One row by field name, with defaults in the empty cells."""
        record: dict[str, Any] = {}
        problems: list[str] = []
        for wanted, column in found.items():
            try:
                cell, factor = (self.rows[index][column[0]], column[1]) if column else (None, 1)
                value = value_of(wanted, cell, self.notation, factor)
                if value is None and wanted.required:
                    name = wanted.name
                    raise InputError(
                        Text(f"{name} is empty. Fill it in.", f"{name} is leeg. Vul het in.")
                    )
                record[wanted.name] = wanted.default if value is None else value
            except InputError as error:
                problems += error.problems
        refuse_many(problems)
        return record

    def records(self, fields: Sequence[Field]) -> list[dict[str, Any]]:
        """All rows by field name, or one error with all their problems."""
        found = self.locate(fields)
        records, problems = [], []
        for index in range(len(self.rows)):
            try:
                records.append(self.parse(index, found))
            except InputError as error:
                problems += [at(self.place(index), problem) for problem in error.problems]
        refuse_many(list(problems))
        return records

    def check_mapping(self, fields: Sequence[Field]) -> None:
        """A name in `columns` that is no field would otherwise be passed over in silence."""
        known = [wanted.name for wanted in fields]
        for name in self.columns.keys() - known:
            problem = Text(
                f"`columns` names '{name}', which is no field.",
                f"`columns` noemt '{name}', en dat is geen veld.",
            )
            raise InputError(at(self.name, joined([problem, suggestion(name, known)], " ")))

    def error(self, en: str, nl: str) -> InputError:
        return InputError(at(self.name, Text(en, nl)))

    def _mapped(self, wanted: Field) -> tuple[int, float]:
        name = self.columns[wanted.name]
        for index, heading in enumerate(self.header):
            if simplified(heading) == simplified(name):
                factor = _stated_unit(heading, wanted) or factor_for(heading, wanted) or 1.0
                return index, factor if factor == factor else 1.0
        raise self._no_column(name)

    def _no_column(self, name: str) -> InputError:
        there = some(filter(None, self.header), 12)
        return self.error(
            f"there is no column {name} (found: {there}). Add or rename it, or name it in "
            "`columns`.",
            f"er is geen kolom {name} (gevonden: {there}). Voeg die toe, of noem die in `columns`.",
        )
