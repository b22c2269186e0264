"""Exact operations on lines, and the check of a polygon."""

import math
import re

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.text import Text
from dijkvak.physics.borrowing import borrowing
from dijkvak.physics.slope.model import Line

CROSSED_AREA = 1e-3  # m2; a smaller loop is a slip of the pen


def level_line(x: float, z: float) -> Line:
    """Return a line that lies at level z everywhere, with its only point at x."""
    return Line(np.array([x], float), np.array([z], float))


def crossings(x: Floats, gap: Floats) -> Floats:
    """Return each x at which a quantity changes its sign. It is linear between the given x."""
    (i,) = (gap[:-1] * gap[1:] < 0).nonzero()
    return x[i] + (x[i + 1] - x[i]) * gap[i] / (gap[i] - gap[i + 1]) if len(i) else x[:0]


def _joint_points(one: Line, other: Line) -> Floats:
    x = np.union1d(one.x, other.x)
    return np.sort(np.append(x, crossings(x, one.at(x) - other.at(x))))


def lower_of(one: Line, other: Line) -> Line:
    """Return the line that follows the lower of two lines everywhere."""
    x = _joint_points(one, other)
    return Line(x, np.minimum(one.at(x), other.at(x)))


def clipped(line: Line, low: float, high: float) -> Line:
    """Return the line kept between two levels, without the points that no longer matter."""
    points, room = np.array(line, float), np.empty((2, 3 * len(line.x)))
    count = _clip(points, float(low), float(high), room)
    return Line(room[0, :count], room[1, :count])


@borrowing
def _clip(points: Floats, low: float, high: float, clipped: Floats) -> int:
    """Write the x and z of the points of a clipped line, and return their number."""
    count = 0
    for i in range(points.shape[1]):
        x0, z0, x1, z1 = (
            points[0, max(i - 1, 0)],
            points[1, max(i - 1, 0)],
            points[0, i],
            points[1, i],
        )
        for step in range(3):  # the two levels in the order in which they are met, and the point
            x, z = x1, min(max(z1, low), high)
            if step < 2:
                z = low if (z1 > z0) == (step == 0) else high
                if not min(z0, z1) < z < max(z0, z1):
                    continue
                x = x0 + (x1 - x0) * (z0 - z) / (z0 - z1)
            if count > 1 and clipped[1, count - 2] == clipped[1, count - 1] == z:
                count -= 1
            clipped[0, count], clipped[1, count] = x, z
            count += 1
    return count


def between(line: Line, start: float, end: float) -> Line:
    """Return the piece of a line from `start` to `end`."""
    x = np.concatenate([[start], line.x[(line.x > start) & (line.x < end)], [end]])
    return Line(x, line.at(x))


def joined_up(*lines: Line) -> Line:
    """Return one line through the points of these lines, which must follow each other in x."""
    return Line(*map(np.concatenate, zip(*lines, strict=True)))


def reaches(line: Line, level: float, start: float, end: float) -> float:
    """Return the first x from `start` towards `end` at which the line is at a level, or NaN."""
    piece = between(line, *sorted((start, end)))
    found = np.append(crossings(piece.x, piece.z - level), piece.x[piece.z == level])
    return float(found[np.abs(found - start).argmin()]) if len(found) else math.nan


def polygon_problem(x: Floats, z: Floats) -> str:
    """Return why a polygon can't be a layer, or an empty text. It may touch itself."""
    import shapely

    if len(x) < 3:
        return Text(
            f"the polygon has {len(x)} points. Give at least 3.",
            f"de polygoon heeft {len(x)} punten. Geef er minstens 3.",
        )
    polygon = shapely.Polygon(np.column_stack([x, z]))
    if polygon.is_valid or abs(shapely.make_valid(polygon).area - polygon.area) < CROSSED_AREA:
        return ""
    place = re.findall(r"-?\d[\d.e+-]*", shapely.is_valid_reason(polygon))
    near = ", ".join(f"{name} = {float(value):g}" for name, value in zip("xz", place, strict=False))
    return Text(
        f"the polygon crosses itself at {near}. Put its points in their order around the layer.",
        f"de polygoon kruist zichzelf bij {near}. Zet de punten op volgorde rond de laag.",
    )
