"""Stretches of a trajectory, by chainage and on the map."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from qgis.core import QgsGeometry

SHORTEST = 1.0  # m; the engine takes no shorter stretch
NEAR = 30.0  # m within which a drawn line runs along a trajectory


class Stretch(NamedTuple):
    trajectory_id: str
    start: float  # m
    end: float

    def holds(self, place: dict) -> bool:
        """Return whether the row of a cross-section lies on it."""
        is_mine = place["trajectory_id"] == self.trajectory_id
        return is_mine and self.start <= place["chainage_m"] <= self.end

    def overlap(self, other: Stretch) -> float:
        """Return the length in m that two stretches share."""
        shared = min(self.end, other.end) - max(self.start, other.start)
        return max(shared, 0.0) if self.trajectory_id == other.trajectory_id else 0.0


def without(stretches: Iterable[Stretch], taken: Iterable[Stretch]) -> list[Stretch]:
    """Return what is left of some stretches beside others."""
    left = list(stretches)
    for cut in taken:
        left = [
            piece
            for one in left
            for piece in (
                (one._replace(end=cut.start), one._replace(start=cut.end))
                if one.overlap(cut)
                else (one,)
            )
            if piece.end - piece.start >= SHORTEST
        ]
    return left


class Line:
    """A trajectory's line. Chainage runs through its parts in order, and a gap has no length."""

    def __init__(self, trajectory_id: str, geometry: QgsGeometry) -> None:
        self.trajectory_id, self._parts = trajectory_id, geometry.asGeometryCollection()
        self._starts = [0.0, *accumulate(part.length() for part in self._parts)]

    @property
    def whole(self) -> Stretch:
        return Stretch(self.trajectory_id, 0.0, self._starts[-1])

    def geometry(self, stretches: Sequence[Stretch]) -> QgsGeometry:
        """Return some stretches as one line of several parts."""
        pieces = [
            QgsGeometry(part.constGet().curveSubstring(max(start - first, 0), end - first))
            for _, start, end in stretches
            for part, first, last in zip(self._parts, self._starts, self._starts[1:])
            if min(end, last) - max(start, first) > 0.01
        ]
        geometry = QgsGeometry.collectGeometry(pieces)
        geometry.convertToMultiType()
        return geometry

    def stretches(self, geometry: QgsGeometry) -> list[Stretch]:
        """Return what a line on the map covers of this one."""
        found = []
        for piece in geometry.asGeometryCollection():
            length = piece.length()
            middle = piece.interpolate(length / 2)
            part, first = min(zip(self._parts, self._starts), key=lambda x: x[0].distance(middle))
            if length and part.distance(middle) <= NEAR:
                # The very ends could lie on either side of the seam of a ring.
                ends = (piece.interpolate(along) for along in (0.001, length - 0.001))
                start, end = sorted(round(first + part.lineLocatePoint(x), 2) for x in ends)
                found.append(Stretch(self.trajectory_id, start, end))
        return found
