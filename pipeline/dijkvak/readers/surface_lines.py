"""Surveyed profiles in the DAM layout: one profile per row, as X, Y, Z triples."""

from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats, runs
from dijkvak.core.errors import InputError, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.rasters import HIGHEST_LEVEL
from dijkvak.core.text import Text, simplified
from dijkvak.readers.cells import Notation, as_number, as_text, is_blank
from dijkvak.readers.table import read_grid

LONGEST_PROFILE = 10_000.0  # m
FIRST_TRIPLE = [Field(name, Text(name, name)) for name in ("X1", "Y1", "Z1")]


@dataclass(frozen=True)
class SurfaceLine:
    id: str
    points: Floats  # (k, 3) from the water to the land, by rising distance
    distance: Floats  # (k,) m from the first point

    def at(self, distance: Floats) -> Floats:
        return np.column_stack([np.interp(distance, self.distance, axis) for axis in self.points.T])


def read_surface_lines(path: Path) -> list[SurfaceLine]:
    grid, separator = read_grid(path, FIRST_TRIPLE)
    for index, (_, cells) in enumerate(grid[:30]):
        if "x1" in (names := [simplified(str(cell)) for cell in cells]):
            first, body = names.index("x1"), grid[index + 1 :]
            name_column = next((i for i, cell in enumerate(cells) if not is_blank(cell)), 0)
            break
    else:
        problem = Text(
            "there is no header LOCATIONID;X1;Y1;Z1;...",
            "er is geen kopregel LOCATIONID;X1;Y1;Z1;...",
        )
        raise InputError(at(path.name, problem))
    notation = Notation.of((cell for _, row in body[:50] for cell in row[first:]), separator == ",")
    lines: dict[str, SurfaceLine] = {}
    problems: list[str] = []
    for number, row in body:
        try:
            name = as_text(row[name_column])
            if name in lines:
                raise InputError(
                    Text(f"profile {name} occurs twice.", f"profiel {name} komt twee keer voor.")
                )
            cells = list(takewhile(lambda cell: not is_blank(cell), row[first:]))
            values = [as_number(cell, "XYZ"[i % 3], notation) for i, cell in enumerate(cells)]
            lines[name] = _surface_line(name, values)
        except InputError as error:
            problems.append(
                at(
                    Text(f"{path.name}, row {number}", f"{path.name}, rij {number}"),
                    error.problems[0],
                )
            )
    refuse_many(problems)
    return list(lines.values())


def _surface_line(name: str, values: list[float]) -> SurfaceLine:
    if len(values) % 3:
        raise InputError(
            Text(
                f"{name} ends halfway an X, Y, Z triple.", f"{name} eindigt halverwege een X, Y, Z."
            )
        )
    points = np.reshape(values, (-1, 3))
    # Some surveys write Z = 0 for no data; a real level of 0 has neighbours near it.
    z = points[:, 2]
    real = np.isfinite(points).all(axis=1) & (np.abs(z) < HIGHEST_LEVEL)
    points = points[real & ~_false_zeros(np.where(real, z, 0.0))]
    distance = np.hypot(*(points[:, :2] - points[:1, :2]).T)
    distance, order = np.unique(distance, return_index=True)
    if len(order) < 2 or not distance[-1] <= LONGEST_PROFILE:
        raise InputError(
            Text(
                f"{name} needs two or more points, within {LONGEST_PROFILE:g} m.",
                f"{name} heeft twee of meer punten nodig, binnen {LONGEST_PROFILE:g} m.",
            )
        )
    return SurfaceLine(name, points[order], distance)


def _false_zeros(z: Floats) -> np.ndarray:
    false = np.zeros(len(z), bool)
    for start, stop in runs(z == 0):
        beside = z[max(start - 1, 0) : stop + 1]
        false[start:stop] = len(z) > 100 and np.abs(beside).max() > 0.5
    return false
