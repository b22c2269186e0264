"""The toes and crests as lines along the dike, which guide the points of every cross-section.

The lines depend on the terrain alone, and not on where cross-sections are cut. A corrected point
bends them only near itself.
"""

from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.corrections import Corrections
from dijkvak.core.cross_sections import MAIN_POINTS, Ground, Point
from dijkvak.core.outlines import Outlines
from dijkvak.core.trajectory import Trajectory
from dijkvak.terrain.cutting import Guides, main_points
from dijkvak.terrain.given import given_at

STEP = 5.0  # m between the places at which the points are found
AROUND = 3  # places each way; what holds at fewer of them is odd, and follows the rest
REACH = -95.0, 135.0  # m of offset, beyond which no toe is sought
NEAR_CORRECTION = 10.0  # m


@dataclass(frozen=True)
class Trace:
    """The offsets of the main points along one stretch."""

    chainage: Floats  # (g,) m
    offset: Floats  # (g, 12) m by Point; NaN where most places nearby show no dike
    corrected_chainage: Floats  # (c,) m
    corrected_offset: Floats  # (c, 12) m
    outlines: Outlines  # of the water and the buildings along it

    def at(self, chainage: Floats) -> Floats:
        """Return the (n, 12) offsets that the lines suggest, and NaN where they have none."""
        nearest = np.interp(chainage, self.chainage, np.arange(len(self.chainage))).round()
        offset = self.offset[nearest.astype(int)]
        if len(self.corrected_chainage):
            apart = np.abs(chainage[:, None] - self.corrected_chainage)
            of_user = self.corrected_offset[apart.argmin(axis=1)]
            is_near = apart.min(axis=1, keepdims=True) <= NEAR_CORRECTION
            for point in MAIN_POINTS:
                follows = is_near[:, 0] & np.isfinite(of_user[:, point])
                offset[follows, point] = of_user[follows, point]
        return offset

    def bridged(self, chainage: Floats, point: Point, otherwise: float) -> Floats:
        """Return the offsets of one line, carried across the places that show no dike."""
        known = np.isfinite(self.offset[:, point])
        if not known.any():
            return np.full(len(chainage), otherwise)
        return np.interp(chainage, self.chainage[known], self.offset[known, point])


def traced(
    trajectory: Trajectory, start: float, end: float, offset: Floats, ground: Ground, guides: Guides
) -> Trace:
    """Return the lines between two chainages: a running median of the points in the rasters."""
    line, margin = trajectory.line, (AROUND + 1) * STEP
    first, last = max(start - margin, 0), min(end + margin, line.length)
    chainage = np.minimum(np.arange(first // STEP, last / STEP) * STEP + STEP / 2, line.length)
    of_terrain = replace(
        guides, corrections=Corrections(lines=guides.corrections.lines), surveys=()
    )
    metres = offset[(offset % 1 == 0) & (offset >= REACH[0]) & (offset <= REACH[1])]
    found = main_points(trajectory, chainage, metres, ground, of_terrain)

    around = np.arange(len(chainage))[:, None] + np.arange(-AROUND, AROUND + 1)
    part = np.append(line.part_at(chainage), [-1] * AROUND)
    counts = part[around] == part[: len(chainage), None]
    points = np.where(counts[..., None], found[around % len(chainage)], np.nan)
    seen = np.isfinite(points).sum(axis=1, keepdims=True)
    median = np.take_along_axis(np.sort(points, axis=1), seen // 2, axis=1)[:, 0]
    median[2 * seen[:, 0] <= counts.sum(axis=1, keepdims=True)] = np.nan

    places = guides.corrections.chainage
    where = line.position(places), trajectory.landward(places)
    corrected = given_at(guides.corrections, places, *where, offset).offset
    return Trace(chainage, median, places, corrected, guides.outlines)
