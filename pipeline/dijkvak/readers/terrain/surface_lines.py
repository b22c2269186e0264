"""Surveyed profiles: one per row as X, Y, Z triples (DAM), or one point per row."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Floats, runs
from dijkvak.core.errors import InputError, at, refusal, refuse_many, row_of
from dijkvak.core.fields import Field
from dijkvak.core.rasters import HIGHEST_LEVEL
from dijkvak.core.surveys import SurfaceLine
from dijkvak.core.text import Text
from dijkvak.readers.tables.cells import Notation, as_number, as_text, is_blank
from dijkvak.readers.tables.headings import factor_for
from dijkvak.readers.tables.table import HEADER_WITHIN, Grid, read_grid, refuse_shifted

LONGEST_PROFILE = 10_000.0  # m
FURTHEST = 1e7  # m; no coordinate on earth is larger
ZERO_JUMP = 0.4  # m; a level of exactly 0 this far from both its neighbours stands for no data
DENSE_STEP = 2.0  # m; in a line sampled evenly at this step or finer, a long step is a gap
WIDEST_HEADER = 200  # columns among which X, Y, Z and the name are sought
UPRIGHT = 0.001  # m between the foot and the top of a wall


def _column(name: str, *aliases: str) -> Field:
    return Field(name, Text(name, name), "m", aliases=dict.fromkeys(aliases, 1.0))


FIRST_X, FIRST_Z = _column("X1"), _column("Z1")
NAME = _column(
    "profile_id",
    *("RFLNAAM", "PRFLNAAM", "LOCATIONID", "profielnaam", "profiel", "profiel_id", "profile"),
    *("profielcode", "dwarsprofiel", "naam", "name", "id"),
)
AXES = (
    _column("X", "x_rd", "rd_x", "x_coordinaat", "point_x", "easting"),
    _column("Y", "y_rd", "rd_y", "y_coordinaat", "point_y", "northing"),
    _column("Z", "z_nap", "point_z", "hoogte", "level", "nap"),
)

Raw = tuple[int, str, Floats]  # the first row of a profile, its name, and its (k, 3) numbers


def read_surface_lines(path: Path) -> list[SurfaceLine]:
    """Return the profiles in the order of the file. A point without data leaves a gap."""
    grid, separator = read_grid(path, [FIRST_X, NAME, *AXES])
    problems: list[str] = []
    profiles = list(_profiles(path, grid, separator == ",", problems))
    zero_is_void = _writes_zero_for_no_data([points for _, _, points in profiles])
    lines: dict[str, SurfaceLine] = {}
    for number, name, points in profiles:
        try:
            if name in lines:
                raise refusal(
                    f"profile {name} occurs twice. Rename or remove one.",
                    f"profiel {name} komt twee keer voor. Hernoem of verwijder er een.",
                )
            lines[name] = _surface_line(name, points, zero_is_void)
        except InputError as error:
            problems.append(_in_row(path, number, error.problems[0]))
    refuse_many(problems)
    if not lines:
        raise InputError(
            at(path.name, Text("there is no profile in it.", "het bestand bevat geen profiel."))
        )
    return list(lines.values())


def _in_row(path: Path, number: int, problem: str) -> Text:
    return at(row_of(path.name, number), problem)


def _profiles(path: Path, grid: Grid, commas: bool, problems: list[str]) -> Iterator[Raw]:
    for index, (_, header) in enumerate(grid[:HEADER_WITHIN]):
        first, name, *axes = (_find(header, wanted) for wanted in (FIRST_X, NAME, *AXES))
        if first < 0 and min(name, *axes) < 0:
            continue
        _require_metres(path, header)
        body = [
            (number, row)
            for number, row in grid[index + 1 :]
            if row != header and not str(row[0]).startswith("#")
        ]
        if first >= 0:
            name = name_column(header)
            sample = (cell for _, row in body[:50] for cell in row[first : first + 60])
            return _per_row(path, body, name, first, Notation.of(sample, commas), problems)
        own = [(n, [row[i] if i < len(row) else None for i in (name, *axes)]) for n, row in body]
        notation = Notation.of((cell for _, row in own[:1000] for cell in row[1:]), commas)
        if commas:
            refuse_shifted(path, body, len(header), notation)
        return _per_point(path, own, notation, problems)
    problem = Text(
        "there is no header LOCATIONID;X1;Y1;Z1;... (a profile per row) or profile_id;X;Y;Z (a "
        "point per row). Add one.",
        "er is geen kopregel LOCATIONID;X1;Y1;Z1;... (een profiel per rij) of profile_id;X;Y;Z "
        "(een punt per rij). Voeg die toe.",
    )
    raise InputError(at(path.name, problem))


def name_column(header: Sequence[Any]) -> int:
    """DAM takes the first column for the profile's name, whatever its heading."""
    named = _find(header, NAME)
    return named if named >= 0 else next(i for i, cell in enumerate(header) if not is_blank(cell))


def _find(header: Sequence[Any], wanted: Field) -> int:
    """The column with the first of the field's names that is there, or -1."""
    for name in (wanted.name, *wanted.aliases):
        spelling = wanted.but(name=name, aliases={})
        for index, cell in enumerate(header[:WIDEST_HEADER]):
            if isinstance(cell, str) and factor_for(cell.strip(), spelling) is not None:
                return index
    return -1


def _require_metres(path: Path, header: Sequence[Any]) -> None:
    """They are not converted, since a mark for no data such as -9999 would become a level."""
    lengths = [*AXES, FIRST_X, FIRST_Z, *(z.but(unit="m NAP") for z in (AXES[2], FIRST_Z))]
    for heading in map(as_text, header[:WIDEST_HEADER]):
        if any(abs((factor_for(heading, length) or 1) - 1) > 0 for length in lengths):
            problem = Text(
                f"column {heading} is not in metres. Convert it.",
                f"kolom {heading} is niet in meters. Reken die om.",
            )
            raise InputError(at(path.name, problem))


def _per_row(
    path: Path, body: Grid, name: int, first: int, notation: Notation, problems: list[str]
) -> Iterator[Raw]:
    for number, row in body:
        label = as_text(row[name]) if name < len(row) else ""
        try:
            # What follows the first empty cell is left over from a longer line.
            cells = list(takewhile(lambda cell: cell is not None and cell != "", row[first:]))
            _refuse_hole(row[first:], len(cells), label)
            while cells and is_blank(cells[-1]) and len(cells) % 3:
                cells.pop()
            if len(cells) % 3:
                raise refusal(
                    f"{label} ends halfway an X, Y, Z triple. Complete it.",
                    f"{label} eindigt halverwege een X, Y, Z. Vul die aan.",
                )
            yield number, label, _placed(triples(cells, notation), label)
        except InputError as error:
            problems.append(_in_row(path, number, error.problems[0]))


def _per_point(path: Path, body: Grid, notation: Notation, problems: list[str]) -> Iterator[Raw]:
    by_name: dict[str, Grid] = {}
    label = ""
    for number, (name, *cells) in body:
        label = label if is_blank(name) else as_text(name)  # as in merged cells
        by_name.setdefault(label, []).append((number, cells))
    for label, rows in by_name.items():
        try:
            points = triples([c for _, cells in rows for c in cells], notation)
            yield rows[0][0], label, _placed(points, label)
        except InputError:
            for number, cells in rows:
                try:
                    _placed(triples(cells, notation), label)
                except InputError as error:
                    problems.append(_in_row(path, number, error.problems[0]))


def _placed(points: Floats, name: str) -> Floats:
    """Return the points, but refuse a level without a place: it may be the bottom of a ditch."""
    lost = ~(np.abs(points[:, :2]) < FURTHEST).all(axis=1) & (
        np.abs(points[:, 2]) < HIGHEST_LEVEL - 1
    )
    if lost.any():
        raise _no_place(name, f"{points[lost][0, 2]:g}")
    return points


def _refuse_hole(cells: Sequence[Any], end: int, name: str) -> None:
    """Refuse an empty X before a Y and a Z, which would otherwise be taken for the line's end."""
    around = cells[end + 1 : end + 3]
    if end % 3 == 0 and len(around) == 2 and not any(map(is_blank, around)):
        raise _no_place(name, as_text(around[1]))


def _no_place(name: str, level: str) -> InputError:
    return refusal(
        f"the point of {name} at level {level} has no valid X or Y. Fill it in, or remove "
        "the point.",
        f"het punt van {name} op hoogte {level} heeft geen geldige X of Y. Vul die in, of "
        "verwijder het punt.",
    )


def triples(cells: Sequence[Any], notation: Notation) -> Floats:
    """Return (k, 3) numbers from cells in the order X, Y, Z, with NaN for a blank."""
    if "," not in notation.marks:
        try:
            return np.array(cells, float).reshape(-1, 3)
        except (ValueError, TypeError):
            pass
    numbers = [
        np.nan if is_blank(cell) else as_number(cell, "XYZ"[i % 3], notation)
        for i, cell in enumerate(cells)
    ]
    return np.reshape(numbers, (-1, 3))


def _surface_line(name: str, points: Floats, zero_is_void: bool) -> SurfaceLine:
    points = points[(np.abs(points[:, :2]) < FURTHEST).all(axis=1)]  # empty rows go
    points = np.where(np.abs(points) < FURTHEST, points, np.nan)
    points = points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)]
    points = points[np.argsort(_distance(points), kind="stable")]
    void = ~(np.abs(points[:, 2]) < HIGHEST_LEVEL - 1)
    void |= (points[:, 2] == 0) if zero_is_void else _false_zeros(points)
    kept = np.flatnonzero(~void)
    points, distance = points[kept], _distance(points[kept])
    if len(kept) < 2 or not 0 < distance[-1] <= LONGEST_PROFILE:
        raise refusal(
            f"{name} needs two or more points with a level, within {LONGEST_PROFILE:g} m.",
            f"{name} moet minstens twee punten met een hoogte hebben, binnen "
            f"{LONGEST_PROFILE:g} m van elkaar.",
        )
    room = np.arange(len(kept)) * UPRIGHT
    distance = np.maximum.accumulate(distance - room) + room
    steps = np.diff(distance)
    usual = np.median(steps)
    even = (
        len(steps) > 20 and usual <= DENSE_STEP and np.mean(np.abs(steps / usual - 1) < 0.1) > 0.9
    )
    return SurfaceLine(name, points, distance, (np.diff(kept) > 1) | (even & (steps > 3 * usual)))


def _distance(points: Floats) -> Floats:
    return np.hypot(*(points[:, :2] - points[:1, :2]).T)


def _false_zeros(points: Floats) -> Bools:
    """Levels of exactly 0 with a cliff on both sides."""
    z = points[:, 2]
    false = np.zeros(len(z), bool)
    for start, stop in runs(z == 0):
        sides = [points[i : i + 2] for i in (start - 1, stop - 1) if 0 <= i < len(z) - 1]
        with np.errstate(all="ignore"):
            false[start:stop] = len(sides) == 2 and all(
                ZERO_JUMP < abs(side[:, 2].sum()) > _distance(side)[1] > 0 for side in sides
            )
    return false & (len(z) > 50)


def _writes_zero_for_no_data(profiles: Sequence[Floats]) -> bool:
    """Return whether so many zeros of a file are false that the rest can't be trusted either."""
    zeros = sum(len(runs(points[:, 2] == 0)) for points in profiles)
    false = sum(len(runs(_false_zeros(points))) for points in profiles)
    return false >= 3 and false > zeros / 4
