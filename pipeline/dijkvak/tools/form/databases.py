"""Tells the files of a delivery of load databases apart, for a user who chooses them all."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from dijkvak.core.errors import InputError
from dijkvak.core.text import Text, joined
from dijkvak.readers.hrd.database import Files, is_hrd, opened_hrd
from dijkvak.readers.hrd.statistics import is_statistics, scenario_of

SETTINGS_ENDING = ".config.sqlite"  # of the file beside an HRD that is found by its name


@dataclass(frozen=True)
class Recognised:
    no_loads: list[Path]  # these don't belong under `path`
    statistics: Path | None  # among them, the one to name under `statistics`
    note: Text


def recognised(
    paths: Sequence[Path], statistics: Path | None, closing_levels: Path | None
) -> Recognised:
    """Return what the files are. Of several with statistics, none is chosen for the user."""
    chosen = [path for path in paths if is_statistics(path)]
    no_loads = [p for p in paths if p in chosen or p.name.lower().endswith(SETTINGS_ENDING)]
    taken = chosen[0] if len(chosen) == 1 else None
    databases = [path for path in paths if is_hrd(path)]
    if not statistics and {Files.of(one, None, None).statistics for one in databases} == {taken}:
        taken = None  # it is found anyway, and a later HRD from elsewhere should get its own
    files = (Files.of(path, taken or statistics, closing_levels) for path in databases)
    notes = [_described(one) for one in files]
    if len(chosen) > 1:
        notes.append(
            Text(
                "Several files hold statistics. To use another than hlcd.sqlite, choose it below.",
                "Meer bestanden bevatten statistiek. Kies hieronder een ander dan hlcd.sqlite, als "
                "u dat wilt gebruiken.",
            )
        )
    return Recognised(no_loads, taken, joined(notes, "\n"))


def _described(files: Files) -> Text:
    try:
        with opened_hrd(files) as hrd:
            count = len(hrd.places)
        scenario = scenario_of(files.statistics)
    except InputError as error:
        return joined(error.problems, " ")
    return Text(
        "{name} is an HRD. Locations: {count}. Statistics: {statistics}.",
        "{name} is een HRD. Locaties: {count}. Statistiek: {statistics}.",
    ).filled(
        name=files.database.name,
        count=str(count),
        statistics=files.statistics.name + (f" ({scenario})" if scenario else ""),
    )
