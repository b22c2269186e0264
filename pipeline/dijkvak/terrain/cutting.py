"""Cuts cross-sections at right angles to the smoothed line."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from pydantic import Field

from dijkvak.core.arrays import Bools, Floats, objects, repeated
from dijkvak.core.corrections import SAME_PLACE, Corrections
from dijkvak.core.cross_sections import (
    DITCH_POINTS,
    MAIN_POINTS,
    CrossSections,
    Ditch,
    Ground,
    Point,
)
from dijkvak.core.outlines import NO_OUTLINES, Outlines
from dijkvak.core.settings import Settings
from dijkvak.core.surveys import SURVEY_REACH, Survey
from dijkvak.core.text import joined
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.terrain.ditches import find_ditches, overlaps
from dijkvak.terrain.given import Terrain, given_at, terrain_at
from dijkvak.terrain.habits import Habits
from dijkvak.terrain.outer_water import levels_to_search
from dijkvak.terrain.outlined import Mapped, is_building, mapped_across, with_outlines
from dijkvak.terrain.points import Found, Given, find_points

SAMPLE_STEP = 0.5  # m along a cross-section: the cell of AHN
CLEAR_OF_BREAK = 0.05  # m; a cross-section on a boundary would belong to both sides
BEND_PROBE = 10.0  # m between the places at which a cross-section looks for the dike again
DITCH_WITHIN = 60.0  # m of the inner toe; one further off is no characteristic point
VOID_DITCH = 0.5  # the confidence of ditch points that only a void shows
LEFT_OUT = np.inf  # in place of an offset


class ProfileSettings(Settings):
    spacing: float = Field(ge=0.5, le=10_000)
    outside: float = Field(ge=5, le=2000)
    inside: float = Field(ge=5, le=2000)
    learn: bool = True  # tune the finder to the user's corrections

    @property
    def offsets(self) -> Floats:
        first, last = round(self.outside / SAMPLE_STEP), round(self.inside / SAMPLE_STEP)
        return np.arange(-first, last + 1) * SAMPLE_STEP


def stations(line: Line, spacing: float) -> Floats:
    """Return chainages at the spacing, centred on each part: a reversed line is cut alike.

    >>> stations(Line((np.array([[0.0, 0.0], [50.0, 0.0]]),)), spacing=20).tolist()
    [5.0, 25.0, 45.0]
    """
    regular = []
    for start, end in pairwise(line.part_edges):
        count = max(int(np.ceil((end - start) / spacing - 1e-3)), 1)
        regular.append((start + end) / 2 + (np.arange(count) - (count - 1) / 2) * spacing)
    return np.concatenate(regular).round(3)


def between_breaks(line: Line, chainage: Floats, breaks: Floats) -> Floats:
    """Return the chainages clear of the breaks, and one more between any two that have none."""
    edges = np.unique(np.concatenate([line.part_edges, breaks]).clip(0, line.length))
    between = np.searchsorted(edges[:-1], chainage, side="right") - 1
    room = np.minimum(CLEAR_OF_BREAK, np.diff(edges)[between] / 2)
    chainage = np.clip(chainage, edges[between] + room, edges[between + 1] - room)
    empty = np.setdiff1d(np.flatnonzero(np.diff(edges) > 0.01), between)
    return np.unique(np.concatenate([chainage, (edges[empty] + edges[empty + 1]) / 2]).round(3))


def with_places(chainage: Floats, places: Floats) -> Floats:
    """Return the chainages together with those of the places that have no cross-section yet."""
    places = np.unique(places)
    places = places[np.diff(places, prepend=-np.inf) > SAME_PLACE]
    return np.union1d(chainage, places[distance_to(chainage, places) > SAME_PLACE])


def distance_to(known: Floats, chainage: Floats) -> Floats:
    """Return the distance from each chainage to the nearest of the rising `known` ones."""
    padded = np.concatenate([[-np.inf], known, [np.inf]])
    after = np.searchsorted(padded, chainage)
    return np.minimum(padded[after] - chainage, chainage - padded[after - 1])


@dataclass(frozen=True)
class Guides:
    """What a project gives, beside its rasters, to read the terrain by."""

    corrections: Corrections = field(default_factory=Corrections)
    surveys: tuple[Survey, ...] = ()
    habits: Habits = field(default_factory=dict)
    outlines: Outlines = NO_OUTLINES

    def between(self, start: float, end: float) -> "Guides":
        near = (s for s in self.surveys if start - SURVEY_REACH <= s.chainage <= end + SURVEY_REACH)
        return replace(self, corrections=self.corrections.between(start, end), surveys=tuple(near))


NO_GUIDES = Guides()


def cut(
    trajectory: Trajectory,
    chainage: Floats,
    offset: Floats,
    ground: Ground,
    guides: Guides = NO_GUIDES,
    instead: Floats | None = None,
    traced: Floats | None = None,
) -> CrossSections:
    """Return the cross-sections at some chainages.

    `instead` holds (n, 12) offsets at which to try points: NaN for as it is, or LEFT_OUT. `traced`
    holds those of the lines along the dike; without it, each cross-section asks its neighbours.
    """
    origin, landward = trajectory.line.position(chainage), trajectory.landward(chainage)
    terrain = terrain_at(trajectory, chainage, offset, ground, guides.surveys)
    given = given_at(guides.corrections, chainage, origin, landward, offset)
    by_user = np.isfinite(given.offset)
    if instead is not None:
        tried = np.where(np.isfinite(instead), instead, given.offset)
        given = Given(tried, given.deleted | (instead == LEFT_OUT))
    searched, at_canal = levels_to_search(offset, terrain, given)
    profiles = [(offset, z) for z in searched]
    found = find_points(profiles, True, given, guides.habits, origin, traced, at_canal)
    reach = reach_of(trajectory.line, origin, landward, offset[-1])
    on_map = mapped_across(guides.outlines, origin, landward, offset) if guides.outlines else None
    ditches = objects(
        _ditches(offset, terrain, found, given, row, reach[row], on_map and on_map.row(row))
        if found.has_dike[row]
        else ()
        for row in range(len(chainage))
    )
    remarks = zip(found.review, terrain.remark, strict=True)
    return CrossSections(
        offset=offset,
        chainage=chainage,
        origin=origin,
        landward=landward,
        level=terrain.level,
        shows_bed=terrain.measured,
        reach=reach,
        point_offset=found.offset,
        point_level=found.level,
        confidence=found.confidence,
        has_dike=found.has_dike,
        review=objects(joined([a, b]) if b else a for a, b in remarks),
        ditches=ditches,
        by_user=by_user,
        rival_offset=found.rival,
        hope_offset=found.hope,
        survey=terrain.survey,
        has_objects=terrain.has_objects,
        cell_size=np.zeros(len(chainage)),
        design=repeated(None, len(chainage)),
        by_design=np.zeros_like(by_user),
    )


def main_points(
    trajectory: Trajectory, chainage: Floats, offset: Floats, ground: Ground, guides: Guides
) -> Floats:
    """Return the (n, 12) offsets of the toes and crests alone, each on its own terrain."""
    origin, landward = trajectory.line.position(chainage), trajectory.landward(chainage)
    terrain = terrain_at(trajectory, chainage, offset, ground, guides.surveys)
    given = given_at(guides.corrections, chainage, origin, landward, offset)
    searched, at_canal = levels_to_search(offset, terrain, given)
    profiles = [(offset, z) for z in searched]
    found = find_points(profiles, True, given, guides.habits, at_canal=at_canal, with_doubt=False)
    is_main = np.isin(range(len(Point)), MAIN_POINTS)
    return np.where(found.has_dike[:, None] & is_main, found.offset, np.nan)


def _ditches(
    x: Floats,
    terrain: Terrain,
    found: Found,
    given: Given,
    row: int,
    reach: float,
    on_map: Mapped | None,
) -> tuple[Ditch, ...]:
    """Return all of a row's ditches, and make them agree with its ditch points in `found`.

    Points that lie in a building are removed, and absent ones are taken from the first water. The
    ditch of the points becomes one of the ditches.
    """
    points, levels = found.offset[row], found.level[row]
    z, measured = terrain.level[row], terrain.measured[row]
    ditches = find_ditches(x, z, terrain.water[row], measured, points, reach)
    corners, is_water = points[DITCH_POINTS], np.isnan(z)
    by_user = np.isfinite(given.offset[row, DITCH_POINTS]).any()
    if on_map:
        behind = (x >= points[Point.INNER_TOE]) & (x <= reach)
        ditches = with_outlines(ditches, x, z, measured, on_map, behind)
        is_water |= on_map.water
        if not by_user and is_building(corners, levels[DITCH_POINTS], x, z, on_map):
            for values in (found.offset, found.level, found.confidence, found.rival, found.hope):
                values[row, DITCH_POINTS] = np.nan
    if given.deleted[row, Point.DITCH_EDGE_DIKE_SIDE]:
        return _without_nearest(ditches, x, z)
    if np.isnan(corners[0]):
        if wet := _first_with_water(ditches, x, is_water, points[Point.INNER_TOE]):
            points[DITCH_POINTS], levels[DITCH_POINTS] = wet.offset, wet.level
            found.confidence[row, DITCH_POINTS] = VOID_DITCH
        return tuple(ditches)
    same = [ditch for ditch in ditches if overlaps(ditch, points)]
    if by_user or (not same and corners[1] <= reach):
        inside = [d for d in same if corners[0] - 1 <= d.offset[1] <= d.offset[2] <= corners[3] + 1]
        ditches = [d for d in ditches if not any(d is other for other in inside)]
        ditches.append(_ditch_at(corners, levels[DITCH_POINTS], x, z, measured))
    return tuple(sorted(ditches, key=lambda ditch: ditch.offset[0]))


def _without_nearest(ditches: list[Ditch], x: Floats, z: Floats) -> tuple[Ditch, ...]:
    """Return the ditches without the one that the user deleted, which then counts as dry ground.

    A void stays, since nobody knows how low the ground in it is.
    """
    nearest = next((d for d in ditches if d.certain and d.bounded), None)
    dry = nearest and np.isfinite(z[(x >= nearest.offset[0]) & (x <= nearest.offset[3])]).all()
    return tuple(d for d in ditches if not (dry and d is nearest))


def _first_with_water(ditches: list[Ditch], x: Floats, is_water: Bools, toe: float) -> Ditch | None:
    """Return the first ditch near the toe that holds water. Between low banks it is only a void."""
    for ditch in ditches:
        is_near = ditch.offset[0] < toe + DITCH_WITHIN
        is_wet = is_water[np.searchsorted(x, ditch.offset[1:3].mean())]
        if is_near and is_wet and ditch.certain and ditch.bounded:
            return ditch
    return None


def _ditch_at(corners: Floats, levels: Floats, x: Floats, z: Floats, measured: Bools) -> Ditch:
    """Return the ditch of four characteristic points, as deep as the lowest ground between them."""
    within = (x >= corners[0]) & (x <= corners[3])
    level = levels.copy()
    level[1:3] = np.fmin.reduce(z[within], initial=level[1:3].min())
    shows_bed = bool(within.any() and measured[within].all())
    return Ditch(corners.copy(), level, shows_bed, certain=True, bounded=True)


def reach_of(line: Line, origin: Floats, landward: Floats, inside: float) -> Floats:
    """Return the offset up to which each cross-section counts.

    In a sharp bend it runs into the dike again, and it counts only until it is near that.
    """
    probes = np.arange(2 * BEND_PROBE, max(inside, 2 * BEND_PROBE) + 1, BEND_PROBE)
    points = origin[:, None] + landward[:, None] * probes[:, None]
    distance = np.abs(line.locate(points.reshape(-1, 2))[1]).reshape(len(origin), -1)
    elsewhere = distance < probes / 2
    return np.minimum(
        np.where(elsewhere.any(axis=1), probes[elsewhere.argmax(axis=1)], inside), inside
    )
