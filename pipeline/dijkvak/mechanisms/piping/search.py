"""The places at which the user's drawn ditches and points are exits, between cross-sections too."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.features import Feature, Features
from dijkvak.core.inputs import Surveyed
from dijkvak.core.plan import Plan
from dijkvak.core.site import Site
from dijkvak.mechanisms.piping.inputs import DITCH_AREAS, EXIT_POINTS

OUTLINE_STEP = 2.0  # m between the points by which a drawn ditch is located
CLEARLY_NEARER = 1.0  # m
CLEAR_OF_END = 0.05  # m; the very end of a line belongs to no stretch


class Spot(NamedTuple):
    """The place at which a drawn ditch or point is an exit."""

    chainage: float
    offset: float
    position: Floats  # (2,) m RD
    feature: Feature
    end: float = np.nan  # m; the offset up to which a ditch goes on


@dataclass(frozen=True)
class Hinterland:
    """What is known of the land behind a stretch, beyond what its cross-sections show."""

    plan: Plan | None = None
    spots: Sequence[Spot] = ()
    dike: CrossSections | None = None  # the common cross-sections that show one


HINTERLAND = Surveyed("piping.hinterland", Hinterland())


def survey(site: Site) -> tuple[Floats, Mapping[str, object]]:
    """Return the chainages that need a cross-section of their own, and the `HINTERLAND`."""
    cross_sections, spots = site.cross_sections, _given_points(site)
    found = Hinterland(spots=spots)
    if cross_sections.has_dike.any():
        dike = cross_sections.take(cross_sections.has_dike)
        found = Hinterland(site.plan, [*spots, *_ends_of_ditches(site)], dike)
    return np.array([spot.chainage for spot in found.spots]), {HINTERLAND.name: found}


def crossings(
    cross_sections: CrossSections, ditches: Features | None
) -> Iterator[tuple[int, Spot]]:
    """Yield each row with the spot at which its cross-section enters a drawn ditch."""
    rows = np.flatnonzero(cross_sections.has_dike)
    if not (ditches and len(rows)):
        return
    crest = cross_sections.point_offset[rows, Point.INNER_CREST]
    ends = [cross_sections.position(offset, rows) for offset in (crest, cross_sections.reach[rows])]
    rays, shapes, drawn = shapely.linestrings(np.stack(ends, axis=1)), ditches.shape, list(ditches)
    ray, shape = shapely.STRtree(shapes).query(rays, "intersects")
    parts, pair = shapely.get_parts(
        shapely.intersection(rays[ray], shapes[shape]), return_index=True
    )
    for part, row, number in zip(parts, rows[ray[pair]], shape[pair], strict=True):
        points = shapely.get_coordinates(part)
        offsets = (points - cross_sections.origin[row]) @ cross_sections.landward[row]
        if len(offsets):
            place = cross_sections.chainage[row], offsets.min(), points[offsets.argmin()]
            yield row, Spot(*place, drawn[number], offsets.max())


def _given_points(site: Site) -> list[Spot]:
    last = site.trajectory.length - CLEAR_OF_END
    return [
        Spot(
            min(point.chainage, last), point.offset, shapely.get_coordinates(point.shape)[0], point
        )
        for point in site.given(EXIT_POINTS) or ()
    ]


def _ends_of_ditches(site: Site) -> Iterator[Spot]:
    """Yield where a drawn ditch comes nearer the dike than at the cross-sections on both sides."""
    ditches = site.given(DITCH_AREAS)
    cross_sections, last = site.cross_sections, site.trajectory.length - CLEAR_OF_END
    met: dict[tuple[int, Feature], float] = {}
    for row, spot in crossings(cross_sections, ditches):
        met[row, spot.feature] = min(spot.offset, met.get((row, spot.feature), np.inf))
    crest = cross_sections.point_offset[cross_sections.has_dike, Point.INNER_CREST]
    for ditch in ditches or ():
        points = shapely.get_coordinates(shapely.segmentize(ditch.shape, OUTLINE_STEP))
        chainage, offset = site.trajectory.locate(points)
        inland = offset > np.interp(
            chainage, cross_sections.chainage[cross_sections.has_dike], crest
        )
        inland &= offset <= np.interp(chainage, cross_sections.chainage, cross_sections.reach)
        inland &= (chainage >= site.start - OUTLINE_STEP) & (chainage <= site.end)
        gap = np.searchsorted(cross_sections.chainage, chainage)
        for after in np.unique(gap[inland]):
            here = inland & (gap == after)
            nearest = np.where(here, offset, np.inf).argmin()
            seen = min(met.get((row, ditch), np.inf) for row in (after - 1, after))
            if offset[nearest] < seen - CLEARLY_NEARER:
                place = min(chainage[nearest], last), offset[nearest], points[nearest]
                yield Spot(*place, ditch, offset[here].max())
