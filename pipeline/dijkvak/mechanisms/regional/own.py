"""What `[regional]` gives the mechanisms of one trajectory."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from dijkvak.core.arrays import Objects, Table, take
from dijkvak.core.trajectory import Line

SLIDE_REACH = 25.0  # m along the dike, each way, within which an object lies in a slide
WATER_REACH = 500.0  # m; water further from the line is not the dike's


@dataclass(frozen=True)
class Options:
    terrain_year: int = 0
    terrain_year_given: bool = False
    period_end_year: int | None = None
    derive_schematisation_factor: bool = False


@dataclass(frozen=True)
class Own:
    """None is a layer that the project does not have. Tables are sorted by `chainage_m`."""

    options: Options = field(default_factory=Options)
    trees: Table | None = None
    observations: Table | None = None
    objects: Table | None = None  # points along the outline of each
    water: Objects | None = None  # polygons that do not touch each other
    line: Line | None = None

    def between(self, start: float, end: float) -> "Own":
        def inside(table: Table | None, margin: float = 0.0) -> Table | None:
            ends = [start - margin, end + margin]
            return table and take(table, slice(*np.searchsorted(table["chainage_m"], ends)))

        water = self.water
        if water is not None and self.line:
            places = self.line.position(np.linspace(start, end, int((end - start) / 100) + 2))
            water = water[shapely.dwithin(water, shapely.multipoints(places), WATER_REACH)]
        return replace(
            self,
            trees=inside(self.trees),
            observations=inside(self.observations),
            objects=inside(self.objects, SLIDE_REACH),
            water=water,
            line=None,
        )
