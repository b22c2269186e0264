"""Where the terrain lies: an index of raster files, small enough to send to a worker."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from dijkvak.core.arrays import Bools, Floats

HIGHEST_LEVEL = 1e3  # m; any value beyond this, up or down, stands for a void


@dataclass(frozen=True)
class Raster:
    path: Path
    left: float  # of the first cell's corner, in the raster's own system
    top: float
    cell_width: float
    cell_height: float  # negative when rows run from north to south
    shape: tuple[int, int]  # rows, columns
    block: tuple[int, int]
    nodata: float | None
    scale: float  # to metres
    shift: float
    crs: str | None  # None for RD
    bounds: tuple[float, float, float, float]  # m RD
    is_bed: bool = False
    source: str = ""  # what GDAL opens, where that is not the path: a member, or a layer
    parts: tuple[Path, ...] = ()  # every file that is read with it
    mask: Literal["", "mask", "alpha"] = ""  # where it marks its voids, beside `nodata`
    void_ranges: tuple[tuple[float, float], ...] = ()  # of stored values that the user calls void

    @property
    def cell_size(self) -> float:
        """The longer side of a cell, in m."""
        left, bottom, right, top = self.bounds
        return max((right - left) / self.shape[1], (top - bottom) / self.shape[0])

    def touches(self, low: Floats, high: Floats) -> bool:
        left, bottom, right, top = self.bounds
        return bool(left <= high[0] and right >= low[0] and bottom <= high[1] and top >= low[1])

    def contains(self, points: Floats) -> Bools:
        """Return which of some (n, 2) points in m RD lie within its bounds."""
        return np.all((points >= self.bounds[:2]) & (points <= self.bounds[2:]), axis=1)

    def overlaps(self, other: "Raster") -> bool:
        """Return whether two rasters share more than an edge."""
        inset = self.cell_size
        return self.touches(np.add(other.bounds[:2], inset), np.subtract(other.bounds[2:], inset))
