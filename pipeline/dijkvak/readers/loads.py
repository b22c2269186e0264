"""The loads of a project: a table of water levels and waves, or frequency lines."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import PositiveFloat

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.loads import LoadCurve, Loads
from dijkvak.core.settings import InputPath, InputPaths, Settings
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.loads_curves import has_curve_header
from dijkvak.readers.loads_folder import (
    LOCATION_ID,
    Position,
    hrd_locations,
    read_curves,
    read_positions,
)
from dijkvak.readers.sqlite import is_database
from dijkvak.readers.table import read_table
from dijkvak.readers.text import read_text, require_file

FAR = 1000.0  # m; a river falls about 0.1 m over this distance
PROBE_STEP = 25.0  # m between the places at which a trajectory's loads are checked

RETURN_PERIOD = Field(
    "return_period",
    Text("Return period", "Terugkeertijd"),
    "years",
    required=True,
    above=0,
    aliases={"terugkeertijd": 1, "herhalingstijd": 1},
    thousands=True,
)
QUANTITIES = (q.WATER_LEVEL, q.WAVE_HEIGHT, q.WAVE_PERIOD, q.WAVE_DIRECTION)
LOAD_FIELDS = (LOCATION_ID, q.X, q.Y, RETURN_PERIOD, *QUANTITIES)


class LoadSettings(Settings):
    path: InputPath
    locations: InputPaths = ()
    columns: dict[str, str] = {}  # noqa: RUF012 - pydantic copies it
    reach: PositiveFloat = 2500.0


def read_loads(settings: LoadSettings, problems: Problems) -> Loads:
    path = settings.path
    require_file(path)
    if is_database(path):
        raise InputError(at(path.name, _what_to_export(path)))
    if path.is_dir() or has_curve_header(read_text(path)):
        curves = read_curves(path, settings.locations, settings.columns, problems)
    else:
        curves = _read_table(
            settings, read_positions(settings.locations, settings.columns, problems)
        )
    return Loads(tuple(curves), settings.reach)


def _what_to_export(path: Path) -> Text:
    names = hrd_locations(path)
    found = f" ({some(names)})" if names else ""
    return Text(
        f"a database such as an HRD holds locations{found}, but no water levels for a return "
        "period. Compute those with Hydra-NL (hfreq.txt), Hydra-Ring (DESIGNTABLE_*.txt) or "
        "Riskeer, and export them. Give that folder or a table as `path`, and the HRD as "
        "`locations`.",
        f"een database zoals een HRD bevat locaties{found}, maar geen waterstanden bij een "
        "terugkeertijd. Bereken die met Hydra-NL (hfreq.txt), Hydra-Ring (DESIGNTABLE_*.txt) of "
        "Riskeer, en exporteer ze. Geef die map of een tabel op als `path`, en de HRD als "
        "`locations`.",
    )


def _read_table(settings: LoadSettings, listed: Mapping[str, Position]) -> list[LoadCurve]:
    sheet = read_table(settings.path, LOAD_FIELDS, settings.columns)
    sheet.check_mapping(LOAD_FIELDS)
    sheet.locate([RETURN_PERIOD, q.WATER_LEVEL.needed()])
    locations: dict[str, list[dict[str, Any]]] = {}
    for record in sheet.records(LOAD_FIELDS):
        if record["x"] is None and (name := (record["location_id"] or "").casefold()) in listed:
            record["x"], record["y"] = listed[name]
        place = "" if record["x"] is None else f"({record['x']}, {record['y']})"
        locations.setdefault(record["location_id"] or place or "1", []).append(record)
    if not locations:
        raise sheet.error("the table has no rows.", "de tabel heeft geen rijen.")
    curves, errors = [], []
    for name, records in locations.items():
        try:
            curves.append(_curve(name, records, alone=len(locations) == 1))
        except InputError as error:
            errors += [at(f"{sheet.name}, {name}", problem) for problem in error.problems]
    refuse_many([*errors, *(at(sheet.name, problem) for problem in _conflicts(curves))])
    return curves


def _conflicts(curves: list[LoadCurve]) -> list[Text]:
    """Of two locations in one place, chance would decide which is the nearest."""
    first: dict[Position, LoadCurve] = {}
    return [
        Text(
            f"{other.id} and {curve.id} have the same x and y, but other water levels. Keep one.",
            f"{other.id} en {curve.id} hebben dezelfde x en y, maar andere waterstanden. Houd er "
            "één.",
        )
        for curve in curves
        for other in [first.setdefault((curve.x, curve.y), curve)]
        if not np.array_equal(other.water_level, curve.water_level, equal_nan=True)
    ]


def _curve(name: str, records: list[dict[str, Any]], alone: bool) -> LoadCurve:
    places = {(r["x"], r["y"]) for r in records if r["x"] is not None and r["y"] is not None}
    if len(places) > 1 or not (places or alone):
        raise InputError(
            Text("a location needs one x and one y.", "een locatie heeft één x en één y nodig.")
        )
    names = [RETURN_PERIOD.name, *(quantity.name for quantity in QUANTITIES)]
    rows = dict.fromkeys(tuple(record[name] for name in names) for record in records)
    periods, levels, *waves = np.array(sorted(rows, key=lambda row: row[0]), float).T
    if (twice := periods[1:][np.diff(periods) == 0]).size:
        raise InputError(
            Text(
                f"return_period {twice[0]:g} occurs twice, with other loads. Keep one.",
                f"return_period {twice[0]:g} komt twee keer voor, met andere belastingen. Houd er "
                "één.",
            )
        )
    known = np.isfinite(levels)
    if (falls := periods[known][1:][np.diff(levels[known]) < 0]).size:
        raise InputError(
            Text(
                f"water_level falls at return_period {falls[0]:g}, but a rarer level can't be "
                "lower. Check both columns.",
                f"water_level daalt bij return_period {falls[0]:g}, maar een zeldzamere stand kan "
                "niet lager zijn. Controleer beide kolommen.",
            )
        )
    x, y = next(iter(places), (np.nan, np.nan))
    return LoadCurve(name, x, y, periods, levels, *waves)


def check_loads(
    loads: Loads, name: str, trajectories: Sequence[Trajectory], problems: Problems
) -> None:
    """Each location that a trajectory uses must reach its norm: nothing is extrapolated."""
    for trajectory in trajectories:
        points = trajectory.line.position(np.arange(0, trajectory.length, PROBE_STEP))
        curves = loads.nearest(points)
        period = 1 / trajectory.norm
        short = [
            curve
            for curve in dict.fromkeys(curves)
            if curve
            and period > 0
            and np.isfinite(curve.water_level).any()
            and np.isnan(curve.at(curve.water_level, period))
        ]
        if short:
            known = short[0].return_period[np.isfinite(short[0].water_level)]
            where, span = some(curve.id for curve in short), f"{known[0]:g}-{known[-1]:g}"
            problems.errors.append(
                Text(
                    f"{name}: the norm of {trajectory.id} (1/{period:g}) lies outside the return "
                    f"periods ({span}) of {where}. Add rows that reach it.",
                    f"{name}: de norm van {trajectory.id} (1/{period:g}) ligt buiten de "
                    f"terugkeertijden ({span}) van {where}. Voeg rijen toe die zo ver reiken.",
                )
            )
        if beyond := sum(curve is None for curve in curves):
            length = min(beyond * PROBE_STEP, trajectory.length)
            problems.warn(
                Text(
                    f"{name}: {length:.0f} m of {trajectory.id} has no location within "
                    f"{loads.reach:g} m. Check that x and y are in RD, or raise `reach`.",
                    f"{name}: {length:.0f} m van {trajectory.id} heeft geen locatie binnen "
                    f"{loads.reach:g} m. Controleer of x en y in RD zijn, of verhoog `reach`.",
                )
            )
        far = max(
            (np.hypot(c.x - x, c.y - y) for c, (x, y) in zip(curves, points, strict=True) if c),
            default=0,
        )
        if far > FAR:
            problems.warn(
                Text(
                    f"{name}: part of {trajectory.id} takes its loads from {far:.0f} m away.",
                    f"{name}: een deel van {trajectory.id} krijgt belastingen van {far:.0f} m "
                    "afstand.",
                )
            )
