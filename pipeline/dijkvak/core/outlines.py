"""The outlines of water and buildings, which both show as voids in the terrain."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Floats, Objects, objects

BESIDE_WATER = 0.5  # m; no ditch is then so narrow that it slips between two samples
BESIDE_BUILDING = 2.0  # m by which the void of a building is wider than its walls


@dataclass(frozen=True, eq=False)
class Areas:
    """Valid polygons in RD, which count up to `margin` m beyond their edge."""

    shapes: Objects = field(default_factory=lambda: objects([]))
    margin: float = 0.0

    def __len__(self) -> int:
        return len(self.shapes)

    def within(self, box: shapely.Geometry) -> "Areas":
        return Areas(self.shapes[shapely.intersects(box, self.shapes)], self.margin)

    def cover(self, x: Floats, y: Floats) -> Bools:
        """Return which points lie in any of them. Each of the (n, m) rows is a straight line."""
        covered = np.zeros(x.shape, bool)
        if not (len(self) and x.size):
            return covered
        lines = shapely.linestrings(x[:, [0, -1]], y[:, [0, -1]])
        row, met = self._tree.query(lines, "intersects")
        for number in np.unique(met):
            shape, rows = self._tree.geometries[number], row[met == number]
            (left, bottom, right, top), xs, ys = shape.bounds, x[rows], y[rows]
            near = (xs >= left) & (xs <= right) & (ys >= bottom) & (ys <= top)
            shapely.prepare(shape)
            near[near] = shapely.intersects_xy(shape, xs[near], ys[near])
            covered[rows] |= near
        return covered

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.buffer(self.shapes, self.margin, quad_segs=2))


@dataclass(frozen=True, eq=False)
class Outlines:
    water: Areas = field(default_factory=Areas)
    dry_ditches: Areas = field(default_factory=Areas)  # which the map calls so
    buildings: Areas = field(default_factory=Areas)

    def __bool__(self) -> bool:
        return any(map(len, (self.water, self.dry_ditches, self.buildings)))

    def around(self, points: Floats, distance: float) -> "Outlines":
        """Return those within a distance in m of the box around some (n, 2) points."""
        box = shapely.box(*points.min(axis=0) - distance, *points.max(axis=0) + distance)
        return Outlines(*(x.within(box) for x in (self.water, self.dry_ditches, self.buildings)))


NO_OUTLINES = Outlines()
