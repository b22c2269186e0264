"""Characteristic points that a user gave, which take precedence over those that are found."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import Point

SAME_PLACE = 0.25  # m; cross-sections that lie closer together are one
# A berm and a ditch have all their points or none.
GROUPS = (
    (Point.OUTER_BERM_EDGE, Point.OUTER_BERM_ROOT),
    (Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE),
    tuple(Point)[Point.DITCH_EDGE_DIKE_SIDE :],
)

Place = tuple[float, float]  # m RD


def group_of(kind: Point) -> tuple[Point, ...]:
    return next((group for group in GROUPS if kind in group), (kind,))


@dataclass(frozen=True)
class Edit:
    """One point, tied to the map and not to a chainage, so that it outlives a change of line."""

    trajectory_id: str | None
    station: Place  # where its cross-section meets the line, or any place on that cross-section
    kind: Point
    position: Place | None  # None for a point that was deleted


@dataclass(frozen=True)
class Corrected:
    """The user's word on one cross-section."""

    chainage: float
    position: Floats  # (12, 2) m RD by Point; NaN where the user gave none
    deleted: tuple[Point, ...]


@dataclass(frozen=True)
class BreakLine:
    """A piece of a toe or crest line, which gives a point on each cross-section that meets it."""

    kind: Point
    vertices: Floats  # (k, 2) m RD
    chainage: Floats  # (k,) m


@dataclass(frozen=True)
class Corrections:
    cross_sections: Sequence[Corrected] = ()  # the oldest first
    lines: Sequence[BreakLine] = ()
    ditchless: Sequence[tuple[float, float]] = ()  # the start and end of stretches without a ditch

    @property
    def chainage(self) -> Floats:
        return np.array([corrected.chainage for corrected in self.cross_sections], float)

    def between(self, start: float, end: float) -> "Corrections":
        """Return only what can bear on the cross-sections between these chainages."""
        margin = 100.0  # m; in a bend a cross-section meets a line at another chainage than its own
        lines = []
        for line in self.lines:
            near = np.flatnonzero((line.chainage > start - margin) & (line.chainage < end + margin))
            if len(near) > 1:
                piece = slice(near[0], near[-1] + 1)
                lines.append(BreakLine(line.kind, line.vertices[piece], line.chainage[piece]))
        within = (
            c for c in self.cross_sections if start - SAME_PLACE <= c.chainage <= end + SAME_PLACE
        )
        ditchless = tuple(span for span in self.ditchless if span[1] >= start and span[0] <= end)
        return Corrections(tuple(sorted(within, key=lambda c: c.chainage)), tuple(lines), ditchless)
