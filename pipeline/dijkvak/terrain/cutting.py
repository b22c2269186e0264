"""Cuts cross-sections at right angles to the smoothed line."""

import numpy as np
from pydantic import Field

from dijkvak.core.arrays import Floats, objects
from dijkvak.core.cross_sections import CrossSections, Ground
from dijkvak.core.settings import Settings
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.terrain.ditches import find_ditches
from dijkvak.terrain.points import find_points

SAMPLE_STEP = 0.5  # m along a cross-section: the cell of AHN
CLEAR_OF_BREAK = 0.05  # m; a cross-section on a boundary would belong to both sides
BEND_PROBE = 10.0  # m


class ProfileSettings(Settings):
    spacing: float = Field(ge=0.5, le=10_000)
    outside: float = Field(ge=5, le=2000)
    inside: float = Field(ge=5, le=2000)

    @property
    def offsets(self) -> Floats:
        first, last = round(self.outside / SAMPLE_STEP), round(self.inside / SAMPLE_STEP)
        return np.arange(-first, last + 1) * SAMPLE_STEP


def stations(line: Line, spacing: float, breaks: Floats) -> Floats:
    """Chainages at the spacing, and one more between any two breaks that would have none.

    They are centred on each part, so that a reversed line is cut at the same places.
    """
    regular = []
    for start, end in zip(line.part_edges[:-1], line.part_edges[1:], strict=True):
        count = max(int(np.ceil((end - start) / spacing - 1e-3)), 1)
        regular.append((start + end) / 2 + (np.arange(count) - (count - 1) / 2) * spacing)
    edges = np.unique(np.concatenate([line.part_edges, breaks]))
    chainage = np.concatenate(regular)
    between = np.searchsorted(edges, chainage, side="right") - 1
    room = np.minimum(CLEAR_OF_BREAK, np.diff(edges)[between] / 2)
    chainage = np.clip(chainage, edges[between] + room, edges[between + 1] - room)
    empty = np.setdiff1d(np.flatnonzero(np.diff(edges) > 0.01), between)
    return np.unique(np.concatenate([chainage, (edges[empty] + edges[empty + 1]) / 2]).round(3))


def cut(trajectory: Trajectory, chainage: Floats, offset: Floats, ground: Ground) -> CrossSections:
    origin, landward = trajectory.line.position(chainage), trajectory.landward(chainage)
    x, y = (origin[:, [axis]] + landward[:, [axis]] * offset for axis in (0, 1))
    level, shows_bed = ground.sample(x, y)
    reach = _reach(trajectory.line, origin, landward, offset[-1])
    found = [find_points(offset, z, has_centreline=True) for z in level]
    ditches = objects(
        find_ditches(offset, z, bed, points.offset, far) if points.has_dike else ()
        for z, bed, points, far in zip(level, shows_bed, found, reach, strict=True)
    )
    return CrossSections(
        offset,
        chainage,
        origin,
        landward,
        level,
        shows_bed,
        reach,
        point_offset=np.array([points.offset for points in found]),
        point_level=np.array([points.level for points in found]),
        confidence=np.array([points.confidence for points in found]),
        has_dike=np.array([points.has_dike for points in found]),
        review=objects(points.review for points in found),
        ditches=ditches,
    )


def _reach(line: Line, origin: Floats, landward: Floats, inside: float) -> Floats:
    """In a sharp bend a cross-section runs into the dike again; it counts until it is near that."""
    probes = np.arange(2 * BEND_PROBE, max(inside, 2 * BEND_PROBE) + 1, BEND_PROBE)
    points = origin[:, None] + landward[:, None] * probes[:, None]
    distance = np.abs(line.locate(points.reshape(-1, 2))[1]).reshape(len(origin), -1)
    elsewhere = distance < probes / 2
    return np.minimum(
        np.where(elsewhere.any(axis=1), probes[elsewhere.argmax(axis=1)], inside), inside
    )
