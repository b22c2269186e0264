"""Rows under a header, from a table or a map layer, and the fields that they hold."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pydantic

from dijkvak.core.errors import InputError, at, refusal, refuse_many, row_of
from dijkvak.core.fields import Field
from dijkvak.core.parsed import Parsed
from dijkvak.core.settings import Settings
from dijkvak.core.text import Text, joined, simplified, some, suggestion
from dijkvak.readers.tables.cells import PLAIN, Notation, is_blank, value_of
from dijkvak.readers.tables.headings import factor_for, is_cut_from, stated_unit

Columns = Mapping[str, str]  # the project's own mapping: field name to column name
Column = tuple[int, float]  # its index, and the factor to the field's unit


class ColumnSettings(Settings):
    columns: dict[str, str] = pydantic.Field(default_factory=dict)


def check_mapping(place: str, columns: Columns, fields: Sequence[Field]) -> None:
    """Refuse a name in `columns` that is no field, which would be passed over in silence."""
    known = [wanted.name for wanted in fields]
    for name in columns:
        if name not in known:
            problem = Text(
                f"`columns` names '{name}', which is no field.",
                f"'{name}' onder `columns` is geen bekend veld.",
            )
            raise InputError(at(place, joined([problem, suggestion(name, known)], " ")))


@dataclass(frozen=True)
class Sheet:
    name: str  # of the file, for messages
    header: Sequence[str]
    rows: Sequence[Sequence[Parsed]]  # as long as the header
    numbers: Sequence[int]  # of each row, as the user's program shows it
    notation: Notation = PLAIN
    columns: Columns = field(default_factory=dict)
    cut_short: bool = False  # a shapefile has cut the names to ten letters
    can_be_mapped: bool = True  # its key in the project file has `columns`
    read: set[int] = field(default_factory=set)  # the columns that have been located so far

    def place(self, index: int) -> Text:
        return row_of(self.name, self.numbers[index])

    def has(self, wanted: Field) -> bool:
        return self.find(wanted) is not None

    def find(self, wanted: Field) -> Column | None:
        """Return a field's column and the factor to its unit, or None. Refuse two that differ."""
        if wanted.name in self.columns:
            return self._mapped(wanted)
        found = self._named(wanted)
        if not found:
            return None
        names = ", ".join(self.header[index] for index, _ in found)
        if any(row[index] != row[found[0][0]] for index, _ in found[1:] for row in self.rows):
            en, nl = self._or_map_it
            raise self.error(
                f"several columns give {wanted.name} ({names}). Keep one{en}.",
                f"meerdere kolommen bevatten {wanted.name} ({names}). Houd er één over{nl}.",
            )
        if math.isnan(found[0][1]):
            raise self.error(
                f"the unit in '{names}' is not known. Give {wanted.name} in {wanted.unit}.",
                f"de eenheid in '{names}' is niet bekend. Geef {wanted.name} in {wanted.unit}.",
            )
        return found[0]

    def locate(self, fields: Sequence[Field]) -> dict[Field, Column | None]:
        """`find` for each field; a required one must be there."""
        problems: list[str] = []
        found: dict[Field, Column | None] = {}
        for wanted in fields:
            try:
                found[wanted] = self.find(wanted)
                if wanted.required and found[wanted] is None and self.rows:
                    raise self._no_column(wanted.name)
            except InputError as error:
                problems += error.problems
        refuse_many(problems)
        self.read.update(column[0] for column in found.values() if column)
        return found

    def unused_columns(self) -> str:
        """Return a sentence that names the columns with values that were not read, or nothing."""
        unread = (
            name or f"#{index + 1}"
            for index, name in enumerate(self.header)
            if index not in self.read and not all(is_blank(row[index]) for row in self.rows)
        )
        names = some(unread, 30)
        return names and Text(
            f"{self.name}: these columns are not used: {names}.",
            f"{self.name}: deze kolommen zijn niet gebruikt: {names}.",
        )

    def parse(self, index: int, found: Mapping[Field, Column | None]) -> dict[str, Parsed]:
        """Return one row by field name, with defaults in the empty cells."""
        record: dict[str, Parsed] = {}
        problems: list[str] = []
        for wanted, column in found.items():
            try:
                cell, factor = (self.rows[index][column[0]], column[1]) if column else (None, 1)
                value = value_of(wanted, cell, self.notation, factor)
                if value is None and wanted.required:
                    name = wanted.name
                    raise refusal(f"{name} is empty. Fill it in.", f"{name} is leeg. Vul het in.")
                record[wanted.name] = wanted.default if value is None else value
            except InputError as error:
                problems += error.problems
        refuse_many(problems)
        return record

    def records(self, fields: Sequence[Field]) -> list[dict[str, Parsed]]:
        """Return all rows by field name, or raise one error with all their problems."""
        found = self.locate(fields)
        records = []
        problems: list[str] = []
        for index in range(len(self.rows)):
            try:
                records.append(self.parse(index, found))
            except InputError as error:
                problems += [at(self.place(index), problem) for problem in error.problems]
        refuse_many(problems)
        return records

    def check_mapping(self, fields: Sequence[Field]) -> None:
        check_mapping(self.name, self.columns, fields)

    def error(self, en: str, nl: str) -> InputError:
        return InputError(at(self.name, Text(en, nl)))

    def _named(self, wanted: Field) -> list[Column]:
        """Return the free columns with the field's own name, or else with another of its names."""
        taken = set(map(simplified, self.columns.values()))
        free = {i: name for i, name in enumerate(self.header) if simplified(name) not in taken}
        own = [(i, 1.0) for i, name in free.items() if simplified(name) == simplified(wanted.name)]
        other = [(i, factor) for i, name in free.items() if (factor := factor_for(name, wanted))]
        cut = [(i, 1.0) for i, name in free.items() if self.cut_short and is_cut_from(name, wanted)]
        return own or other or cut

    def _mapped(self, wanted: Field) -> Column:
        name = self.columns[wanted.name]
        for index, heading in enumerate(self.header):
            if simplified(heading) == simplified(name):
                factor = stated_unit(heading, wanted) or factor_for(heading, wanted) or 1.0
                return index, 1.0 if math.isnan(factor) else factor
        raise self._no_column(name)

    def _no_column(self, name: str) -> InputError:
        there = some(filter(None, self.header), 12)
        en, nl = self._or_map_it
        return self.error(
            f"there is no column {name} (found: {there}). Add or rename it{en}.",
            f"er is geen kolom {name} (gevonden: {there}). Voeg die toe{nl}.",
        )

    @property
    def _or_map_it(self) -> tuple[str, str]:
        advice = ", or name it in `columns`", ", of noem die in `columns`"
        return advice if self.can_be_mapped else ("", "")
