"""Whether a feature beside a dike speaks of that dike, and of the side that a value is about."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Floats, Objects
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.maps.laying import Laid, lay

LAND, WATER, EITHER = 1, -1, 0  # the sign of the offset
ON_THE_CREST = 5.0  # m from the line
ON_THE_DIKE = 15.0  # m from the line, within which it does not matter on which side a line is drawn
SIDE_BY_SIDE = 50.0  # m over which two lines must overlap to be two banks
PROBES = np.array([10.0, 25.0, 50.0])  # m beside the line, where a polygon is felt for
PROBE_STEP = 10.0  # m along the line
MOST_PROBES = 100


@dataclass(frozen=True)
class Surroundings:
    """A layer's features around one trajectory, whose water side is known."""

    geometries: Objects
    trajectory: Trajectory
    laid: Sequence[Laid]  # its lines and polygons, best first
    neighbours: Sequence[Trajectory] = ()

    def is_foreign(self, span: Laid, side: int) -> bool:
        """Return whether the feature lies on the other side, or belongs to another dike."""
        if side and self._is_polygon(span):
            here, there = self._cover(span, side), self._cover(span, -side)
            if there.any() and not here.any():
                return True
        if span.distance <= ON_THE_DIKE:
            return False
        offset, places = self._nearest(span)
        if offset * side < 0 or self._is_on_a_neighbour(places, span.distance):
            return True
        return side == EITHER and offset < 0 and self._holds_both_banks

    def preferring(self, spans: Sequence[Laid], side: int, reach: float | None) -> list[Laid]:
        """Return the spans in their order. Where areas meet, the one on this side goes first.

        Their boundary may run at the toe, or cross the line to and fro.
        """
        polygons = sorted({span.feature for span in self.laid if self._is_polygon(span)})
        if side == EITHER or not polygons:
            return list(spans)
        outlines = lay(shapely.boundary(self.geometries[polygons]), self.trajectory.line, reach)[0]
        beside = [span._replace(feature=polygons[span.feature]) for span in outlines]
        leaning = {span for span in spans if self._is_polygon(span) and self._leans(span, -side)}
        return [
            *(span for span in spans if span not in leaning),
            *(span for span in beside if self._only_on(span, side)),
            *(span for span in spans if span in leaning),
        ]

    def _is_polygon(self, span: Laid) -> bool:
        return self.geometries[span.feature].geom_type.endswith("Polygon")

    def _leans(self, span: Laid, side: int) -> bool:
        return bool((self._cover(span, side) & ~self._cover(span, -side)).any())

    def _only_on(self, span: Laid, side: int) -> bool:
        return bool(self._cover(span, side).any()) and not self._cover(span, -side).any()

    def _cover(self, span: Laid, side: int) -> Bools:
        """For each of PROBES, whether the polygon lies there along most of the span."""
        origin, landward = self._stations(span)
        probes = origin + side * PROBES[:, None, None] * landward
        polygon = self.geometries[span.feature]
        return shapely.intersects_xy(polygon, probes[..., 0], probes[..., 1]).mean(axis=1) > 2 / 3

    def _nearest(self, span: Laid) -> tuple[float, Floats]:
        """The feature's offset, and its places nearest to the line."""
        origin, landward = self._stations(span)
        links = shapely.shortest_line(self.geometries[span.feature], shapely.points(origin))
        places = shapely.get_coordinates(links)[::2]
        return float(np.median(((places - origin) * landward).sum(axis=1))), places

    def _stations(self, span: Laid) -> tuple[Floats, Floats]:
        count = int(np.clip((span.end - span.start) / PROBE_STEP, 3, MOST_PROBES))
        chainage = span.start + (np.arange(count) + 0.5) / count * (span.end - span.start)
        return self.trajectory.line.position(chainage), self.trajectory.landward(chainage)

    def _is_on_a_neighbour(self, places: Floats, distance: float) -> bool:
        nearest = shapely.distance(self._neighbouring_lines, shapely.points(places))
        return bool(np.median(nearest) < distance / 3)  # NaN without neighbours

    @cached_property
    def _neighbouring_lines(self) -> shapely.MultiLineString:
        others = [t for t in self.neighbours if t is not self.trajectory]
        lines = np.array([shapely.linestrings(part) for t in others for part in t.line.parts])
        own = shapely.multipoints(np.concatenate(self.trajectory.line.parts)).envelope
        near = lines[shapely.dwithin(own, lines, 1000)] if others else []
        return shapely.MultiLineString(list(near))

    @cached_property
    def _holds_both_banks(self) -> bool:
        """The layer has lines on this dike, and across the water beside those too."""
        lines = [span for span in self.laid if not self._is_polygon(span)]
        own = np.array([span[1:3] for span in lines if span.distance <= ON_THE_CREST])
        start, end = own.reshape(-1, 2).T
        return any(
            (np.minimum(end, span.end) - np.maximum(start, span.start)).clip(0).sum() > SIDE_BY_SIDE
            and self._nearest(span)[0] < 0
            for span in lines
            if span.distance > ON_THE_DIKE
        )
