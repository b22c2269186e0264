"""Features beside the dike, such as ditches, trees and soundings, and how they are laid on it.

These keep their own place on the map. A value that holds along the line is `Steps` instead.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Columns, Floats, Objects, objects
from dijkvak.core.parsed import Parsed
from dijkvak.core.trajectory import Trajectory

VERTEX_STEP = 50.0  # m between the points by which a line or an area is located
AT_AN_END = 0.001  # m; a place this close to the end of a part is located at that end
PAST_THE_END = 5.0  # m beyond the end of a line at which a feature still lies beside it


@dataclass(frozen=True)
class Laying:
    """Which features belong to a trajectory, and to a stretch of it."""

    reach: float = 500.0  # m from the line; what lies further away says nothing about the dike
    along: float = 0.0  # m along the dike, each way, over which a feature counts beyond itself
    behind_only: bool = False  # a feature that lies wholly on the water side is left out
    beside_only: bool = False  # so is one that lies in line with the dike, beyond its end
    nearest_only: bool = False  # a feature belongs to the nearest trajectory, and to no other
    keeps_others: bool = False  # what would be left out is kept, though it does not count


@dataclass(frozen=True, eq=False)
class Feature:
    """One row of `Features`."""

    shape: shapely.Geometry
    chainage: float
    offset: float
    values: Mapping[str, Parsed]

    def number(self, name: str) -> float:
        """Return the value of a field as a number, or NaN where it is empty."""
        return np.nan if self.values.get(name) is None else self.values[name]


@dataclass(frozen=True, eq=False)
class Features(Columns):
    """The features beside one trajectory, in the order of their file. Each part is a row."""

    shape: Objects  # shapely, m RD
    values: Objects  # a mapping from field name to value
    start: Floats  # m; the chainages between which it lies
    end: Floats
    chainage: Floats  # m; that of its vertex nearest to the line
    offset: Floats  # m, negative on the water side
    counts: Bools  # False only for what is kept under `Laying.keeps_others`
    along: float = 0.0  # m; see `Laying`

    def __iter__(self) -> Iterator[Feature]:
        return iter(self._each)

    def column(self, name: str) -> Objects:
        """Return the value of one field for every feature."""
        return objects(values[name] for values in self.values)

    def between(self, start: float, end: float) -> "Features":
        """Return the features that count for the stretch between two chainages."""
        return self.take((self.end >= start - self.along) & (self.start < end + self.along))

    @cached_property
    def _each(self) -> tuple[Feature, ...]:
        """These are made once, so that they can serve as the keys of a dictionary."""
        return tuple(map(Feature, self.shape, self.chainage, self.offset, self.values))


def lay(
    shapes: Objects,
    values: Sequence[Mapping[str, object]],
    trajectories: Sequence[Trajectory],
    laying: Laying,
) -> dict[str, Features]:
    """Return, by the id of each trajectory, the features that lie beside it."""
    parts, index = shapely.get_parts(shapes, return_index=True)
    lines = objects(
        shapely.multilinestrings([shapely.linestrings(part) for part in trajectory.line.parts])
        for trajectory in trajectories
    )
    shared_out = laying.nearest_only and len(lines) > 1
    nearest = shapely.STRtree(lines).nearest(parts) if shared_out else None
    tree, records, laid = shapely.STRtree(parts), objects(values), {}
    for number, (trajectory, line) in enumerate(zip(trajectories, lines, strict=True)):
        in_reach = np.sort(tree.query(line, "dwithin", laying.reach))
        own = np.arange(len(parts)) if laying.keeps_others else in_reach
        if nearest is not None:
            own = own[nearest[own] == number]
        found = _located(
            parts[own], records[index[own]], np.isin(own, in_reach), trajectory, laying
        )
        laid[trajectory.id] = found if laying.keeps_others else found.take(found.counts)
    return laid


def _located(
    parts: Objects, values: Objects, in_reach: Bools, trajectory: Trajectory, laying: Laying
) -> Features:
    points, part = shapely.get_coordinates(
        shapely.segmentize(parts, VERTEX_STEP), return_index=True
    )
    chainage, offset, beyond_end = locate(points, trajectory)
    first = np.searchsorted(part, np.arange(len(parts)))
    nearest = np.lexsort((np.abs(offset), part))[first]
    counts = in_reach & ~(laying.beside_only & beyond_end[nearest])
    if laying.behind_only:
        counts &= np.maximum.reduceat(offset, first) > 0
    return Features(
        parts,
        values,
        np.minimum.reduceat(chainage, first),
        np.maximum.reduceat(chainage, first),
        chainage[nearest],
        offset[nearest],
        counts,
        laying.along,
    )


def locate(points: Floats, trajectory: Trajectory) -> tuple[Floats, Floats, Bools]:
    """Return the chainage and offset of (n, 2) points, and whether each lies beyond an end.

    The end of a part and the start of the next have one chainage, though they may lie far apart.
    A point at such a chainage is moved just inside the part that it is nearest to.
    """
    line = trajectory.line
    chainage, offset = trajectory.locate(points)
    ends = np.flatnonzero(np.abs(chainage[:, None] - line.part_edges).min(axis=1) < AT_AN_END)
    beyond = np.zeros(len(points), bool)
    if len(ends):
        either = chainage[ends, None] + [-2 * AT_AN_END, 2 * AT_AN_END]
        either = np.clip(either, AT_AN_END, line.length - AT_AN_END)
        away = [points[ends] - line.position(side) for side in either.T]
        second = np.hypot(*away[1].T) < np.hypot(*away[0].T)
        chainage[ends] = np.where(second, either[:, 1], either[:, 0])
        towards = np.where(second[:, None], away[1], away[0])
        offset[ends] = (towards * trajectory.landward(chainage[ends])).sum(axis=1)
        beyond[ends] = (towards**2).sum(axis=1) - offset[ends] ** 2 > PAST_THE_END**2
    return chainage, offset, beyond
