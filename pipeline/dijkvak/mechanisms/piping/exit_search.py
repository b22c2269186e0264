"""Looks at a stretch before it is assessed, for exit points that lie between cross-sections."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, objects
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.site import Site
from dijkvak.mechanisms.piping.drawn import Drawn, PipingInput
from dijkvak.mechanisms.piping.fields import ATTRIBUTES
from dijkvak.mechanisms.piping.plan import Hollow, Plan, find_hollows

OUTLINE_STEP = 2.0  # m between the points by which a drawn ditch is located
CLEARLY_NEARER = 1.0  # m
CLEAR_OF_END = 0.05  # m; the very end of a line belongs to no stretch


class Spot(NamedTuple):
    """The place at which a drawn ditch or point is an exit."""

    chainage: float
    offset: float
    position: Floats  # (2,) m RD
    feature: Drawn


@dataclass(frozen=True)
class ExitSearch:
    """What `assess` knows of a stretch beyond its cross-sections."""

    given: PipingInput = field(default_factory=PipingInput)
    plan: Plan | None = None
    spots: Sequence[Spot] = ()
    dike: CrossSections | None = None  # the regular cross-sections that show one


def look_around(site: Site, given: PipingInput) -> tuple[list[Hollow], ExitSearch]:
    sections, spots = site.cross_sections, list(_given_points(site, given.exit_points))
    if not (sections.has_dike.any() and site.soil.get("piping")):
        return [], ExitSearch(given, spots=spots)
    plan, hollows = find_hollows(site, _walls(site))
    spots += _ends_of_ditches(site, given.ditches)
    return hollows, ExitSearch(given, plan, spots, sections.take(sections.has_dike))


def crossings(sections: CrossSections, ditches: Sequence[Drawn]) -> Iterator[tuple[int, Spot]]:
    """By row, where a cross-section enters a drawn ditch behind the crest."""
    rows = np.flatnonzero(sections.has_dike)
    if not (ditches and len(rows)):
        return
    crest = sections.point_offset[rows, Point.INNER_CREST]
    ends = [sections.position(offset, rows) for offset in (crest, sections.reach[rows])]
    rays, shapes = shapely.linestrings(np.stack(ends, axis=1)), objects(d.shape for d in ditches)
    ray, shape = shapely.STRtree(shapes).query(rays, "intersects")
    parts, pair = shapely.get_parts(
        shapely.intersection(rays[ray], shapes[shape]), return_index=True
    )
    for part, row, number in zip(parts, rows[ray[pair]], shape[pair], strict=True):
        points = shapely.get_coordinates(part)
        offsets = (points - sections.origin[row]) @ sections.landward[row]
        if len(offsets):
            place = sections.chainage[row], offsets.min(), points[offsets.argmin()]
            yield row, Spot(*place, ditches[number])


def _walls(site: Site) -> Floats:
    laid = [site.soil["piping"], *(site.attributes.get(a.name) for a in ATTRIBUTES)]
    edges = np.concatenate([site.trajectory.line.part_edges, *(s.edges for s in laid if s)])
    return edges[(edges > site.start) & (edges < site.end)]


def _given_points(site: Site, points: Sequence[Drawn]) -> Iterator[Spot]:
    for point in points:
        position = shapely.get_coordinates(point.shape)
        chainage, offset = site.trajectory.locate(position)
        along = min(chainage[0], site.trajectory.length - CLEAR_OF_END)
        yield Spot(along, offset[0], position[0], point)


def _ends_of_ditches(site: Site, ditches: Sequence[Drawn]) -> Iterator[Spot]:
    """Where a drawn ditch comes nearer the dike than the cross-sections on both sides meet it."""
    sections, last = site.cross_sections, site.trajectory.length - CLEAR_OF_END
    met: dict[tuple[int, Drawn], float] = {}
    for row, spot in crossings(sections, ditches):
        met[row, spot.feature] = min(spot.offset, met.get((row, spot.feature), np.inf))
    crest = sections.point_offset[sections.has_dike, Point.INNER_CREST]
    for ditch in ditches:
        points = shapely.get_coordinates(shapely.segmentize(ditch.shape, OUTLINE_STEP))
        chainage, offset = site.trajectory.locate(points)
        inland = offset > np.interp(chainage, sections.chainage[sections.has_dike], crest)
        inland &= offset <= np.interp(chainage, sections.chainage, sections.reach)
        inland &= (chainage >= site.start - OUTLINE_STEP) & (chainage <= site.end)
        gap = np.searchsorted(sections.chainage, chainage)
        for after in np.unique(gap[inland]):
            nearest = np.where(inland & (gap == after), offset, np.inf).argmin()
            seen = min(met.get((row, ditch), np.inf) for row in (after - 1, after))
            if offset[nearest] < seen - CLEARLY_NEARER:
                yield Spot(min(chainage[nearest], last), offset[nearest], points[nearest], ditch)
