"""Each section's governing stability model as a D-Stability file."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

from dijkvak.core.errors import InputError
from dijkvak.core.text import Text
from dijkvak.physics.slope.stored import Solved
from dijkvak.readers.text import require_file
from dijkvak.writers.stix import write_stix

CODES = ("stbi", "stbu")
LONGEST_NAME = 80


def export_stix(results: Path, folder: Path) -> list[Path]:
    """The files are named after their sections. One that could not be computed has none."""
    require_file(results)
    written: list[Path] = []
    for section, profile, model in _models(results):
        path = folder / f"{_file_name(section, written)}.stix"
        try:
            write_stix(path, Solved.from_json(model), f"{section} ({profile})")
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            raise InputError(
                Text(
                    f"{results.name}: the model of {profile} is damaged. Run the project again.",
                    f"{results.name}: het model van {profile} is beschadigd. Reken het project "
                    "opnieuw door.",
                )
            ) from None
        written.append(path)
    if not written:
        raise InputError(
            Text(
                f"{results.name} has no section with a computed stbi or stbu. Their field `reason` "
                "says what is missing.",
                f"{results.name} heeft geen vak met een berekende stbi of stbu. Hun veld `reason` "
                "zegt wat ontbreekt.",
            )
        )
    return written


def _models(results: Path) -> list[tuple[str, str, str]]:
    rows = []
    uri = f"file:{quote(str(results.absolute()))}?mode=ro"
    with closing(sqlite3.connect(uri, uri=True)) as database:
        for code in CODES:
            query = f"""
                SELECT section_id, profile_id, model FROM {code}
                JOIN {code}_models ON profile_id = governing_profile ORDER BY {code}.rowid"""
            try:
                rows += database.execute(query).fetchall()
            except sqlite3.DatabaseError:  # the run did not have this mechanism
                continue
    return rows


def _file_name(section: str, taken: list[Path]) -> str:
    """Never a path, and not one that is taken where letter case does not count.

    A section's name ends in its mechanism and number, so it is none that Windows reserves.
    """
    name = wanted = re.sub(r"[^\w-]+", "_", str(section))[-LONGEST_NAME:].strip("_-") or "section"
    names, number = {path.stem.casefold() for path in taken}, 1
    while name.casefold() in names:
        number += 1
        name = f"{wanted}_{number}"
    return name
