"""The loads of a project: an HRD, a table of water levels and waves, or frequency lines."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Objects
from dijkvak.core.errors import InputError, Problems, at, refusal, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.loads import LoadCurve, Loads
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.files.text import read_text, require_file
from dijkvak.readers.loads.curves import EXCEEDANCE, LEVEL_NAMES, has_curve_header
from dijkvak.readers.loads.databases import read_places
from dijkvak.readers.loads.folder import (
    LOCATION_ID,
    Position,
    read_curves,
    read_positions,
)
from dijkvak.readers.loads.settings import LoadSettings
from dijkvak.readers.loads.waves import with_waves
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.readers.tables.table import read_table

BEHIND = 100.0  # m on the land side, beyond which a location lies in another water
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
FREQUENCY = EXCEEDANCE.needed()
QUANTITIES = (q.WATER_LEVEL, q.WAVE_HEIGHT, q.WAVE_PERIOD, q.WAVE_DIRECTION)
LOAD_FIELDS = (LOCATION_ID, q.X, q.Y, RETURN_PERIOD, *QUANTITIES)


def read_loads(settings: LoadSettings, problems: Problems) -> Loads:
    """Return the locations. Those of an HRD get their loads later, and only if they are in use."""
    for path in settings.path:
        require_file(path)
    if settings.databases:
        curves = read_places(settings, problems)
    else:
        curves = _read_files(settings, problems)
    for key in settings.idle_keys:
        problems.warn(
            Text(
                f"[loads] {key} does not go with this kind of `path`, and is not used.",
                f"[loads] {key} hoort niet bij dit soort `path`, en wordt niet gebruikt.",
            )
        )
    return Loads(
        tuple(curves), settings.reach, {}, settings.allow_unconfirmed, settings.hbn_discharge
    )


def _read_files(settings: LoadSettings, problems: Problems) -> list[LoadCurve]:
    path, *others = settings.path
    if others:
        raise refusal(
            f"[loads] path lists {settings.name}. Only HRDs can be listed: name one table or "
            "folder.",
            f"[loads] path noemt {settings.name}. Alleen HRD's kunnen in een lijst staan: noem één "
            "tabel of map.",
        )
    if path.is_dir() or has_curve_header(read_text(path)):
        curves = read_curves(path, settings.locations, settings.columns, problems)
    else:
        listed = read_positions(settings.locations, settings.columns, problems)
        curves = _without_broken_waves(_read_table(settings, listed, problems), path.name, problems)
    if settings.waves:
        return with_waves(curves, settings.waves, RETURN_PERIOD, settings.columns, problems)
    return curves


def _without_broken_waves(
    curves: list[LoadCurve], name: str, problems: Problems
) -> list[LoadCurve]:
    """Return the curves without the wave columns that have a gap, and warn of those.

    An empty cell is unknown, and is not bridged. Only the frequent end may be left open.
    """
    curves = list(curves)
    for quantity in (q.WAVE_HEIGHT, q.WAVE_PERIOD, q.WAVE_DIRECTION):
        cells = []
        for index, curve in enumerate(curves):
            values = getattr(curve, quantity.name)
            empty = np.isnan(values) & (curve.wave_height != 0)
            if (gaps := curve.return_period[empty & _after_first(values)]).size:
                cells.append(f"{curve.id} ({gaps[0]:g})")
                curves[index] = replace(curve, **{quantity.name: values * np.nan})
        if cells:
            problem = Text(
                f"{quantity.name} has an empty cell at {some(cells)}, so it is not used at that "
                "location. Fill it in, or remove the row.",
                f"{quantity.name} heeft een lege cel bij {some(cells)}, en wordt op die locatie "
                "niet gebruikt. Vul die in, of verwijder de rij.",
            )
            problems.warn(at(name, problem))
    return curves


def _after_first(values: Floats) -> Bools:
    """Return True from the first known value on."""
    return np.logical_or.accumulate(np.isfinite(values))


def _rows(sheet: Sheet) -> list[dict[str, Parsed]]:
    """Return the rows of a table that has return periods, or else frequencies."""
    level = q.WATER_LEVEL if sheet.has(q.WATER_LEVEL) else q.WATER_LEVEL.but(aliases=LEVEL_NAMES)
    rarity = RETURN_PERIOD if sheet.has(RETURN_PERIOD) or not sheet.has(EXCEEDANCE) else FREQUENCY
    sheet.locate([rarity, level.needed()])
    rows = sheet.records([LOCATION_ID, q.X, q.Y, rarity, level, *QUANTITIES[1:]])
    if rarity is RETURN_PERIOD:
        return rows
    periods = ((row, 1 / row["frequency"]) for row in rows if row["frequency"])
    return [row | {RETURN_PERIOD.name: period} for row, period in periods]


def _read_table(
    settings: LoadSettings, listed: Mapping[str, Position], problems: Problems
) -> list[LoadCurve]:
    known = (*LOAD_FIELDS, EXCEEDANCE)
    sheet = read_table(settings.path[0], known, settings.columns)
    sheet.check_mapping(known)
    problems.remarks.append(sheet.unused_columns)
    locations: dict[str, list[dict[str, Parsed]]] = {}
    for record in _rows(sheet):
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
    """Return a problem for two different locations in one place, where chance would choose."""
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


def _curve(name: str, records: list[dict[str, Parsed]], alone: bool) -> LoadCurve:
    places = {(r["x"], r["y"]) for r in records if r["x"] is not None and r["y"] is not None}
    half = any((r["x"] is None) != (r["y"] is None) for r in records)
    if half or len(places) > 1 or not (places or alone):
        raise refusal(
            "a location needs one x and one y.", "een locatie heeft één x en één y nodig."
        )
    names = [RETURN_PERIOD.name, *(quantity.name for quantity in QUANTITIES)]
    rows = dict.fromkeys(tuple(record[name] for name in names) for record in records)
    periods, levels, *waves = np.array(sorted(rows, key=lambda row: row[0]), float).T
    if (twice := periods[1:][np.diff(periods) == 0]).size:
        raise refusal(
            f"return_period {twice[0]:g} occurs twice, with other loads. Keep one.",
            f"return_period {twice[0]:g} komt twee keer voor, met andere belastingen. Houd er één.",
        )
    known = np.isfinite(levels)
    if (gaps := periods[~known & _after_first(levels)]).size:
        raise refusal(
            f"water_level is empty at return_period {gaps[0]:g}. Fill it in, or remove the row.",
            f"water_level is leeg bij return_period {gaps[0]:g}. Vul het in, of verwijder de rij.",
        )
    if (falls := periods[known][1:][np.diff(levels[known]) < 0]).size:
        raise refusal(
            f"water_level falls at return_period {falls[0]:g}, but a rarer level can't be "
            "lower. Check both columns.",
            f"water_level daalt bij return_period {falls[0]:g}, maar een zeldzamere stand kan "
            "niet lager zijn. Controleer beide kolommen.",
        )
    x, y = next(iter(places), (np.nan, np.nan))
    return LoadCurve(name, x, y, periods, levels, *waves)


def loads_along(loads: Loads, trajectory: Trajectory, problems: Problems) -> Loads:
    """Return the locations that a trajectory may use: not those in the water behind it.

    When all lie on the land side they stay, since that puts the water side itself in doubt.
    """
    near = loads.around(np.concatenate(trajectory.line.parts))
    if len(near.curves) < 2:
        return near
    offset = trajectory.locate(near.positions)[1]
    if not ((offset < 0) & (offset > -loads.reach)).any():
        return near
    kept = [curve for curve, far in zip(near.curves, offset, strict=True) if far <= BEHIND]
    used = dict.fromkeys(near.nearest(_probes(trajectory)))
    if behind := some(curve.id for curve in used if curve and curve not in kept):
        problem = Text(
            f"load location {behind} lies on the land side, and is not used.",
            f"belastinglocatie {behind} ligt aan de landzijde, en wordt niet gebruikt.",
        )
        problems.warn(at(trajectory.id, problem))
    return replace(loads, curves=tuple(kept))


def check_loads(
    loads: Loads, name: str, trajectories: Sequence[Trajectory], problems: Problems
) -> None:
    """Check that each location in use reaches its trajectory's norm: nothing is extrapolated."""
    idle = dict.fromkeys(loads.curves if trajectories else ())
    for trajectory in trajectories:
        points = _probes(trajectory)
        curves = loads.nearest(points)
        used = [curve for curve in dict.fromkeys(curves) if curve]
        for curve in used:
            idle.pop(curve, None)
        if np.isfinite(trajectory.norm):
            problems.errors += [at(name, problem) for problem in too_short(used, trajectory)]
        for doubt in _too_far(curves, points, loads.reach, trajectory):
            problems.warn(at(name, doubt))
    if names := some(curve.id for curve in idle if not curve.database):
        remark = Text(
            f"these locations are nowhere the nearest to a dike: {names}.",
            f"deze locaties liggen nergens het dichtst bij een dijk: {names}.",
        )
        problems.note(at(name, remark))


def _probes(trajectory: Trajectory) -> Floats:
    return trajectory.line.position(np.arange(0, trajectory.length, PROBE_STEP))


def too_short(curves: list[LoadCurve], trajectory: Trajectory) -> Iterator[Text]:
    period, short = 1 / trajectory.norm, {}
    for curve in curves:
        line = curve.line(q.WATER_LEVEL)
        if (known := line.return_period).size and np.isnan(line.at(period)):
            short[curve.id] = f"{known[0]:g}-{known[-1]:g}"
    if short:
        where, span = some(short), next(iter(short.values()))
        yield Text(
            f"the norm of {trajectory.id} (1/{period:g}) lies outside the return periods ({span}) "
            f"of {where}. Add rows that reach it.",
            f"de norm van {trajectory.id} (1/{period:g}) ligt buiten de terugkeertijden ({span}) "
            f"van {where}. Voeg rijen toe die zo ver reiken.",
        )


def _too_far(
    curves: Objects, points: Floats, reach: float, trajectory: Trajectory
) -> Iterator[Text]:
    if beyond := sum(curve is None for curve in curves):
        length = min(beyond * PROBE_STEP, trajectory.length)
        yield Text(
            f"{length:.0f} m of {trajectory.id} has no location within {reach:g} m. Check that x "
            "and y are in RD, or raise `reach`.",
            f"{length:.0f} m van {trajectory.id} heeft geen locatie binnen {reach:g} m. Controleer "
            "of x en y in RD zijn, of verhoog `reach`.",
        )
    pairs = zip(curves, points, strict=True)
    far = max((np.hypot(c.x - x, c.y - y) for c, (x, y) in pairs if c), default=0)
    if far > FAR:
        yield Text(
            f"part of {trajectory.id} takes its loads from {far:.0f} m away.",
            f"een deel van {trajectory.id} krijgt belastingen van {far:.0f} m afstand.",
        )
