"""A table of waves beside water levels that come from other files."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.errors import Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.loads import FrequencyLine, LoadCurve
from dijkvak.core.text import Text, some
from dijkvak.readers.loads.folder import LOCATION_ID
from dijkvak.readers.tables.sheet import Columns
from dijkvak.readers.tables.table import read_table

WAVES = (q.WAVE_HEIGHT.needed(), q.WAVE_PERIOD, q.WAVE_DIRECTION)


def with_waves(
    curves: list[LoadCurve], path: Path, return_period: Field, columns: Columns, problems: Problems
) -> list[LoadCurve]:
    """Return the curves with the waves of a table. Rows without a location serve all the others."""
    fields = (LOCATION_ID, return_period, *WAVES)
    sheet = read_table(path, fields, columns)
    problems.remarks.append(sheet.unused_columns)
    tables: dict[str, dict[float, tuple[float | None, ...]]] = defaultdict(dict)
    errors: list[str] = []
    for index, record in enumerate(sheet.records(fields)):
        name, period, *values = record.values()
        if tables[(name or "").casefold()].setdefault(period, tuple(values)) != tuple(values):
            twice = Text(
                f"return_period {period:g} occurs twice at this location, with other waves. Keep "
                "one.",
                f"return_period {period:g} komt op deze locatie twee keer voor, met andere golven. "
                "Houd er één.",
            )
            errors.append(at(sheet.place(index), twice))
    if not tables:
        raise sheet.error("the table has no rows.", "de tabel heeft geen rijen.")
    errors += [at(sheet.name, gap) for name, rows in tables.items() for gap in _gaps(name, rows)]
    keys = [curve.id.casefold() if curve.id.casefold() in tables else "" for curve in curves]
    if names := some(
        c.id
        for c, key in zip(curves, keys, strict=True)
        if key in tables and np.isfinite(c.wave_height).any()
    ):
        twice = Text(
            f"{names} has waves under `path` already. Give them in one place.",
            f"{names} heeft onder `path` al golven. Geef ze op één plaats op.",
        )
        errors.append(at(sheet.name, twice))
    refuse_many(errors)
    if names := some(sorted(tables.keys() - {"", *keys})):
        known = some(curve.id for curve in curves)
        unknown = Text(
            f"the waves of {names} are not used, as the water levels are of {known}.",
            f"de golven van {names} zijn niet gebruikt, want de waterstanden zijn van {known}.",
        )
        problems.warn(at(sheet.name, unknown))
    return [
        _merged(c, tables[key]) if key in tables else c for c, key in zip(curves, keys, strict=True)
    ]


def _gaps(name: str, rows: dict[float, tuple[float | None, ...]]) -> Iterator[Text]:
    """Yield a problem for each empty cell in a series. Calm water needs no period or direction."""
    table = np.array([rows[period] for period in sorted(rows)], float)
    is_gap = np.isnan(table) & np.logical_or.accumulate(np.isfinite(table)) & (table[:, :1] > 0)
    for row, column in np.argwhere(is_gap):
        place = f"return_period {sorted(rows)[row]:g} {name}".strip()
        yield Text(
            f"{WAVES[column].name} is empty at {place}. Fill it in, or remove the row.",
            f"{WAVES[column].name} is leeg bij {place}. Vul het in, of verwijder de rij.",
        )


def _merged(curve: LoadCurve, rows: dict[float, tuple[float | None, ...]]) -> LoadCurve:
    """Return a curve with the rows of both. Each line keeps its own range."""
    periods = np.array(sorted(rows))
    every = np.union1d(curve.return_period, periods)
    lines = {q.WATER_LEVEL.name: curve.line(q.WATER_LEVEL)}
    for field, column in zip(WAVES, np.array([rows[one] for one in periods], float).T, strict=True):
        is_direction = field.name == q.WAVE_DIRECTION.name
        lines[field.name] = FrequencyLine.of(periods, column, is_direction)
    found: dict[str, Any] = {
        name: np.array(list(map(line.at, every))) for name, line in lines.items()
    }
    return replace(curve, return_period=every, **found)
