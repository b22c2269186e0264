"""What an export leaves out, changes or doubts, as a list beside its files."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dijkvak.core.design import AS_DESIGNED
from dijkvak.core.text import Text, translated
from dijkvak.results.stored import Result, Row
from dijkvak.writers.tables import write_table

LEFT_OUT = Text("left out", "weggelaten")
SHORTENED = Text("shortened", "ingekort")
DOUBTFUL = Text("to be checked", "te controleren")
HEADER = (Text("Item", "Onderdeel"), Text("Status", "Status"), Text("Reason", "Toelichting"))


class Note(NamedTuple):
    item: str  # the name of a cross-section, a section or a file
    status: Text
    reason: str


def write_notes(path: Path, notes: Sequence[Note], language: str) -> None:
    """Write the notes, first those on what is left out."""
    ordered = sorted(notes, key=lambda note: (LEFT_OUT, SHORTENED, DOUBTFUL).index(note.status))
    header, *rows = ([translated(cell, language) for cell in row] for row in (HEADER, *ordered))
    write_table(path, header, rows, ";")


def on_the_design(result: Result) -> list[Note]:
    """Return a note for each stretch on which the files don't hold the present dike."""
    return [
        Note(
            f"{row['trajectory_id']}, {row['start_m']:.0f}-{row['end_m']:.0f} m",
            DOUBTFUL,
            AS_DESIGNED,
        )
        for row in result.rows("measures")
    ]


def sentence_in(row: Row, name: str) -> Text:
    """Return a stored sentence in both languages; it is empty where the row has none."""
    english = row.get(name) or ""
    return Text(english, row.get(f"{name}_nl") or english)
