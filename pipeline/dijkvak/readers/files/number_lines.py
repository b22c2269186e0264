"""Text files of words and numbers between spaces, as the Hydra programs write them."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from dijkvak.core.errors import InputError, at, refusal
from dijkvak.core.fields import Field
from dijkvak.core.text import Text
from dijkvak.readers.files.text import line_of, read_text
from dijkvak.readers.tables.cells import Notation, as_number, tidy

REMARKS = ("#", "%", "*", "//")


class Line(NamedTuple):
    place: Text
    cells: list[str]

    def numbers(self, fields: Sequence[Field]) -> list[float]:
        """Return a number for each field. These files never group thousands: a comma is decimal."""
        try:
            if len(self.cells) != len(fields):
                names, found = ", ".join(field.name for field in fields), " ".join(self.cells)[:60]
                raise refusal(
                    f"found '{found}', but there must be one number for each of: {names}.",
                    f"er staat '{found}', maar er moet één getal staan voor elk van: {names}.",
                )
            return [
                field.checked_number(
                    as_number(cell, field.name, Notation(frozenset("," if "," in cell else ".")))
                )
                for field, cell in zip(fields, self.cells, strict=True)
            ]
        except InputError as error:
            raise InputError(*(at(self.place, problem) for problem in error.problems)) from None


def number_lines(path: Path, largest: int) -> Iterator[Line]:
    """The lines that hold something."""
    for number, text in enumerate(read_text(path, largest).split("\n"), 1):
        cells = [cell for cell in re.split(r'[\s;"]+', tidy(text)) if cell]
        if cells and not cells[0].startswith(REMARKS):
            yield Line(line_of(path.name, number), cells)
