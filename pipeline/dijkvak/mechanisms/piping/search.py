"""Looks at a stretch before it is assessed, for exit points that lie between cross-sections.

Every mechanism pays for an added cross-section. So each hollow is first assessed on its own, as
if it cut through the whole cover, and one that is harmless even then gets no cross-section.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, objects
from dijkvak.core.cross_sections import CrossSections, Ditch, Point
from dijkvak.core.features import Feature, Features
from dijkvak.core.inputs import Surveyed
from dijkvak.core.site import Site
from dijkvak.mechanisms.piping.inputs import DITCH_AREAS, EXIT_POINTS
from dijkvak.mechanisms.piping.plan import Hollow, Plan, find_hollows

OUTLINE_STEP = 2.0  # m between the points by which a drawn ditch is located
CLEARLY_NEARER = 1.0  # m
CLEAR_OF_END = 0.05  # m; the very end of a line belongs to no stretch


class Spot(NamedTuple):
    """The place at which a drawn ditch or point is an exit."""

    chainage: float
    offset: float
    position: Floats  # (2,) m RD
    feature: Feature


@dataclass(frozen=True)
class Hinterland:
    """What is known of the land behind a stretch, beyond what its cross-sections show."""

    plan: Plan | None = None
    spots: Sequence[Spot] = ()
    dike: CrossSections | None = None  # the regular cross-sections that show one


HINTERLAND = Surveyed("piping.hinterland", Hinterland())


def survey(site: Site, is_harmless: Callable[[Site], Bools]) -> tuple[Floats, Mapping[str, Any]]:
    """Return the chainages that need a cross-section of their own, and the `HINTERLAND`.

    `is_harmless` assesses a site, and says where it passes with room to spare.
    """
    cross_sections, spots = site.cross_sections, _given_points(site)
    found, weak = Hinterland(spots=spots), np.empty(0)
    if cross_sections.has_dike.any() and site.soil.get("piping"):
        dike = cross_sections.take(cross_sections.has_dike)
        plan, hollows = find_hollows(site, _walls(site))
        found = Hinterland(plan, [*spots, *_ends_of_ditches(site)], dike)
        if hollows:
            at_worst = _at_their_worst(site, hollows, dike)
            weak = at_worst.cross_sections.chainage[~is_harmless(at_worst)]
    return np.append(weak, [spot.chainage for spot in found.spots]), {HINTERLAND.name: found}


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
            yield row, Spot(*place, drawn[number])


def _walls(site: Site) -> Floats:
    """Return the chainages at which the soil or one of the mechanism's attributes changes."""
    names = site.own.dividing_attributes.keys() - {one.name for one in q.ADMINISTRATIVE}
    laid = [
        site.soil["piping"],
        *(steps for name, steps in site.attributes.items() if name in names),
    ]
    edges = np.concatenate([site.trajectory.line.part_edges, *(steps.edges for steps in laid)])
    return edges[(edges > site.start) & (edges < site.end)]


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
            nearest = np.where(inland & (gap == after), offset, np.inf).argmin()
            seen = min(met.get((row, ditch), np.inf) for row in (after - 1, after))
            if offset[nearest] < seen - CLEARLY_NEARER:
                yield Spot(min(chainage[nearest], last), offset[nearest], points[nearest], ditch)


def _at_their_worst(site: Site, hollows: Sequence[Hollow], dike: CrossSections) -> Site:
    """Return a site with a cross-section for each hollow, in which that cuts through the cover."""
    bare = replace(site, cross_sections=_between(site, hollows, dike))
    banks = bare.cross_sections.point_level[:, Point.INNER_TOE]
    # A polder level may lower the water in a hollow, but it does not fill a dry one.
    ditches = objects(map(_without_cover, hollows, banks, bare.attribute(q.POLDER_LEVEL)))
    return replace(
        bare,
        cross_sections=replace(bare.cross_sections, ditches=ditches),
        attributes={n: x for n, x in site.attributes.items() if n != q.POLDER_LEVEL.name},
        inputs={**site.inputs, DITCH_AREAS.name: None, HINTERLAND.name: Hinterland(dike=dike)},
    )


def _between(site: Site, hollows: Sequence[Hollow], dike: CrossSections) -> CrossSections:
    """Return at each hollow the neighbour whose outer toe is nearest the land, without terrain."""
    chainage = np.array([hollow.chainage for hollow in hollows])
    after = np.searchsorted(dike.chainage, chainage)
    before, after = np.maximum(after - 1, 0), np.minimum(after, len(dike) - 1)
    toe = dike.point_offset[:, Point.OUTER_TOE]
    cross_sections = dike.take(np.where(toe[before] > toe[after], before, after))
    return replace(
        cross_sections,
        chainage=chainage,
        origin=site.trajectory.line.position(chainage),
        landward=site.trajectory.landward(chainage),
        level=np.full(cross_sections.level.shape, np.nan),
    )


def _without_cover(hollow: Hollow, bank: float, polder_level: float) -> tuple[Ditch, ...]:
    """Return each step of a hollow as a void of unknown depth."""
    return tuple(
        Ditch(np.full(4, offset), np.maximum([bank, level, level, bank], level), *[False] * 3)
        for offset, level in zip(hollow.offset, np.fmin(hollow.level, polder_level), strict=True)
    )
