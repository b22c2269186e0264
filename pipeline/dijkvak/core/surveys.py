"""Surveyed profiles: lines of measured points, as opposed to cross-sections cut from a raster."""

from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Bools, Floats

SURVEY_REACH = 125.0  # m along the dike for which a survey stands, where no raster does


@dataclass(frozen=True)
class SurfaceLine:
    id: str
    points: Floats  # (k, 3) in the order of the file, by rising distance; none without a level
    distance: Floats  # (k,) m from the first point
    unseen: Bools  # (k - 1,) the survey has no data between this point and the next

    def at(self, distance: Floats) -> Floats:
        """Return the (n, 3) points at some distances along the line, straight over its gaps."""
        return np.column_stack([np.interp(distance, self.distance, axis) for axis in self.points.T])

    def level(self, distance: Floats) -> Floats:
        """m NAP; NaN in a gap and beyond the ends."""
        level = np.interp(distance, self.distance, self.points[:, 2], left=np.nan, right=np.nan)
        piece = np.clip(np.searchsorted(self.distance, distance) - 1, 0, len(self.unseen) - 1)
        between = (distance > self.distance[piece]) & (distance < self.distance[piece + 1])
        return np.where(self.unseen[piece] & between, np.nan, level)


@dataclass(frozen=True)
class Survey:
    """A surveyed profile that serves as terrain, at its place along a trajectory."""

    chainage: float
    line: SurfaceLine
    is_bed: bool  # it only fills the voids of the terrain

    def level(self, origin: Floats, landward: Floats, offset: Floats) -> Floats:
        """Seen along the dike, so that an oblique survey gives the true widths and slopes."""
        across, distance = (self.line.points[:, :2] - origin) @ landward, self.line.distance
        if across[-1] < across[0]:
            across, distance = across[::-1], distance[::-1]
        across = np.maximum.accumulate(across)
        return self.line.level(np.interp(offset, across, distance, left=-1.0, right=-1.0))
