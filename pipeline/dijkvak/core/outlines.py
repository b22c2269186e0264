"""The outlines of water and buildings, which both show as voids in the terrain."""

from dataclasses import dataclass, field

import shapely

from dijkvak.core.arrays import Floats, Objects, objects


@dataclass(frozen=True, eq=False)
class Outlines:
    """Valid polygons in RD."""

    water: Objects = field(default_factory=lambda: objects([]))
    buildings: Objects = field(default_factory=lambda: objects([]))

    def around(self, points: Floats, distance: float) -> "Outlines":
        """Return those within a distance in m of the box around some (n, 2) points."""
        box = shapely.box(*points.min(axis=0) - distance, *points.max(axis=0) + distance)
        return Outlines(*(x[shapely.intersects(box, x)] for x in (self.water, self.buildings)))
