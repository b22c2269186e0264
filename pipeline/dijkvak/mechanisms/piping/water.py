"""The dry ground behind each cross-section, and every ditch, pool and given point in it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Ints, runs
from dijkvak.core.cross_sections import CrossSections, Ditch, Point
from dijkvak.core.features import Feature, Features
from dijkvak.core.plan import SHALLOWEST, Plan
from dijkvak.core.site import Site, once_per_site
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping import assumptions as a
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.inputs import DITCH_AREAS
from dijkvak.mechanisms.piping.search import HINTERLAND, Spot, crossings

GENTLE = 1 / 8  # low on the inner slope, ground this flat may be a berm that was not recognised
SLOPE_BASE = 4  # samples each way over which that is judged
BANK = 4.0  # m before the bottom of a ditch; further from it, the side of a hollow is ground
SAME_CROSS_SECTION = 0.3  # m; the run cuts no new one as close as this to another
SAME_DITCH = 3.0  # m by which a drawn ditch may lie beside that in the terrain
WIDE = 1000.0  # m; the banks of a ditch that the terrain does not show earn no extra cover
STILL = 0.005  # m between neighbouring samples; measured ground is rougher than this
NARROWEST_POOL = 20.0  # m; narrower water is found as a ditch, by its banks

Seen = tuple[int, Ditch, str, float]  # row, shape, kind, and the offset at which its bottom ends


class Given(NamedTuple):
    """What is known of one ditch; NaN where nothing is."""

    polder_level: float  # m NAP
    depth: float  # m under the surface that the terrain shows
    bottom_level: float  # m NAP
    has_level: bool = False  # the polder level is the user's own


class Wet(NamedTuple):
    """A ditch as an exit."""

    row: int
    ditch: Ditch
    bottom: float  # m NAP; -inf where it may cut through the whole cover
    water_level: float  # m NAP
    kind: str = "ditch"
    position: Floats | None = None  # (2,) m RD, of one that lies beside the cross-section
    pierced: bool = False  # the cover has a hole already, so it need not lift
    is_known: bool = False  # its bottom and its water level rest on no assumption
    end: float = np.nan  # m; the offset up to which its bottom goes on


def dry_ground(cross_sections: CrossSections) -> Floats:
    """Return the (n, m) level wherever an exit may lie on dry ground, and infinity elsewhere.

    That ground begins at the inner berm or toe, and ends where the cross-section's reach does.
    """
    x, z, points = cross_sections.offset, cross_sections.level, cross_sections.point_offset
    start = np.fmin(points[:, [Point.INNER_BERM_ROOT]], points[:, [Point.INNER_TOE]])
    fall = np.abs(np.roll(z, SLOPE_BASE, axis=1) - np.roll(z, -SLOPE_BASE, axis=1))
    gentle = fall < GENTLE * 2 * SLOPE_BASE * (x[1] - x[0])
    low = z < cross_sections.point_level[:, [Point.INNER_CREST, Point.INNER_TOE]].mean(
        axis=1, keepdims=True
    )
    behind = (x > start - (x[1] - x[0])) | (gentle & low & (x > points[:, [Point.INNER_CREST]]))
    dry = (
        behind
        & (x <= np.fmax(cross_sections.reach, points[:, Point.INNER_TOE])[:, None])
        & np.isfinite(z)
    )
    for row, ditches in enumerate(cross_sections.ditches):
        for ditch in ditches:
            if ditch.certain:
                bank = max(ditch.offset[0], ditch.offset[1] - BANK)
                dry[row] &= (x <= bank) | (x >= ditch.offset[3])
    return np.where(dry, z, np.inf)


def dry_land(site: Site) -> Floats:
    """Return `dry_ground` without the ditches that a cross-section runs along."""
    return _land_and_water(site)[0]


@once_per_site
def _land_and_water(site: Site) -> tuple[Floats, list[Seen]]:
    """Return the dry land and the water that the terrain shows behind each dike."""
    cross_sections, plan = site.cross_sections, site.given(HINTERLAND).plan
    rows, dry = np.flatnonzero(cross_sections.has_dike), dry_ground(cross_sections)
    dry[~cross_sections.has_dike] = np.inf
    seen = [one for row in rows.tolist() for one in _in_terrain(site, row, plan, dry[row])]
    return dry, [*seen, *_filled_pools(cross_sections, rows, dry)]


def water_behind(site: Site, rows: Ints, ledger: Ledger) -> dict[int, list[Wet]]:
    """Return for each of these rows the exits that are not on its dry ground."""
    cross_sections, wanted = site.cross_sections, set(rows.tolist())
    hinterland, drawn = site.given(HINTERLAND), site.given(DITCH_AREAS)
    seen = [one for one in _land_and_water(site)[1] if one[0] in wanted]
    stated = np.column_stack([site.attribute(value) for value in f.DITCH_VALUES])
    wet: dict[int, list[Wet]] = defaultdict(list)
    shown: dict[tuple[int, Feature], list[Ditch]] = defaultdict(list)
    for (row, ditch, kind, end), owners in zip(
        seen, _owners(cross_sections, seen, drawn), strict=True
    ):
        for owner in owners:
            shown[row, owner].append(ditch)
            known = replace(ditch, certain=True, bounded=True)
            values = _from_water(site, row, ditch, _values(owner, stated[row]), ledger)
            wet[row] += _named(wet_exits(site, row, known, values, ledger), kind, end)
        if not owners:
            kind = kind if ditch.certain else "void"
            given = Given(*stated[row])
            if is_dry(site, row, ditch, given, ledger):
                ditch = replace(ditch, shows_bed=True)
            values = _from_water(site, row, ditch, given, ledger)
            wet[row] += _named(wet_exits(site, row, ditch, values, ledger), kind, end)
    spots = [
        (row, spot)
        for spot in hinterland.spots
        for row in rows[np.abs(cross_sections.chainage[rows] - spot.chainage) <= SAME_CROSS_SECTION]
    ]
    for row, spot in (*spots, *crossings(cross_sections, drawn)):
        if not any(_lies_in(spot, ditch) for ditch in shown[row, spot.feature]):
            for built in _as_designed(cross_sections, row, spot):
                wet[row] += _drawn_exits(site, row, built, stated[row], ledger)
            continue
        wet[row] = [  # the map may show more of it than the terrain does
            one._replace(end=np.fmax(one.end, spot.end)) if _lies_in(spot, one.ditch) else one
            for one in wet[row]
        ]
    return wet


def _lies_in(spot: Spot, ditch: Ditch) -> bool:
    near, far = ditch.offset[[0, 3]] - ditch.moved
    return bool(near - SAME_DITCH <= spot.offset <= far + SAME_DITCH)


def _as_designed(cross_sections: CrossSections, row: int, spot: Spot) -> Iterator[Spot]:
    """Yield drawn water where a design leaves it, unless that fills it. A point never moves."""
    design = cross_sections.design[row]
    if not design or shapely.get_dimensions(spot.feature.shape) == 0:
        yield spot
    elif (offset := design.new_place(spot.offset, spot.end)) is not None:
        way = offset - spot.offset
        position = spot.position + way * cross_sections.landward[row]
        yield spot._replace(offset=offset, position=position, end=spot.end + way)


def is_dry(site: Site, row: int, ditch: Ditch, given: Given, ledger: Ledger) -> bool:
    """Return whether a hollow is dry on the site's reading, and record it if that is in doubt."""
    likely, surely, tried = (
        ditch.is_dry(given.polder_level + above, given.bottom_level)
        for above in (a.WET_HOLLOW.likely, a.WET_HOLLOW.worst, site.assumed(a.WET_HOLLOW))
    )
    if likely and not surely and not ditch.shows_bed:
        ledger.assume(row, a.WET_HOLLOW)
    return tried


def wet_exits(site: Site, row: int, ditch: Ditch, given: Given, ledger: Ledger) -> list[Wet]:
    """Return the exits in a ditch or void on the site's reading, and record what that assumes.

    Terrain shows no bottom under water. On the worst reading a ditch of unknown depth is there
    twice: with its bottom at the surface, and cutting through the whole cover.
    """
    surface, bank = ditch.level[1], min(ditch.level[0], ditch.level[3])
    water = surface if np.isnan(given.polder_level) else min(given.polder_level, bank)
    stated = surface - given.depth if np.isnan(given.bottom_level) else given.bottom_level
    bottom = surface if ditch.shows_bed else np.minimum(stated, surface)
    is_ditch = ditch.certain and (ditch.bounded or ditch.shows_bed)
    doubt = a.DITCH_DEPTH if is_ditch else a.VOID
    at_worst = site.tries(doubt, "worst")
    cuts_cover = at_worst and (np.isnan(bottom) or not (ditch.bounded or ditch.shows_bed))
    is_known = bool(is_ditch and np.isfinite(bottom) and given.has_level)
    if np.isnan(bottom) or not is_ditch:
        ledger.assume(row, doubt)
    if np.isnan(bottom):
        bottom = surface - (site.assumed(doubt) if is_ditch and not at_worst else 0.0)
        if ditch.is_void and bank - surface < SHALLOWEST:
            bottom = min(bottom, water)
    exits = (
        [Wet(row, ditch, bottom, max(water, bottom), is_known=is_known)]
        if ditch.certain or at_worst
        else []
    )
    return exits + [Wet(row, ditch, -np.inf, water)] * bool(cuts_cover)


def _in_terrain(site: Site, row: int, plan: Plan | None, dry: Floats) -> Iterator[Seen]:
    """Yield the ditches that a cross-section crosses or runs along, and take them out of `dry`."""
    cross_sections = site.cross_sections
    ditches = cross_sections.ditches[row]
    if plan is None:
        yield from ((row, ditch, "ditch", ditch.offset[2]) for ditch in ditches)
        return
    line, allowed = plan.line_at(cross_sections.chainage[row]), np.zeros(len(plan.offset), bool)
    allowed[
        plan.cells(cross_sections.point_offset[row, Point.INNER_TOE], cross_sections.reach[row])
    ] = True
    for ditch in ditches:
        if ditch.bounded and ditch.certain:
            allowed[plan.cells(*ditch.offset[[0, 3]])] = False
        elif not ditch.bounded:
            depth = plan.depth[line, plan.cells(*ditch.offset[1:3])]
            if len(depth) and (depth >= SHALLOWEST).all():
                continue  # the cross-section sees the length of it, and the plan its shape
            ditch = replace(ditch, bounded=len(depth) > 0 and plan.is_narrow(line, ditch))
        yield row, ditch, "ditch", ditch.offset[2]
    for ditch, start, end in plan.crosswise(line, allowed, site.ground):
        if ditch.certain:
            dry[(cross_sections.offset > start) & (cross_sections.offset <= end)] = np.inf
        yield row, ditch, "crosswise_ditch", end


def _filled_pools(cross_sections: CrossSections, rows: Ints, dry: Floats) -> Iterator[Seen]:
    """Yield wide water in terrain whose voids were filled, where it shows as a dead level floor."""
    x, levels = cross_sections.offset, cross_sections.level
    still = np.abs(np.diff(levels, prepend=np.nan)) < STILL
    still &= np.isfinite(dry) & ~cross_sections.shows_bed
    still &= x > cross_sections.point_offset[:, [Point.INNER_TOE]]  # a berm may be level too
    least, count = int(NARROWEST_POOL / (x[1] - x[0])), still.cumsum(axis=1)
    for row in rows[(count[rows, least:] - count[rows, :-least] == least).any(axis=1)]:
        bends = np.abs(np.diff(levels[row], 2))[~still[row, 1:-1]]
        if (bends > STILL).sum() <= (bends <= STILL).sum():
            continue
        for first, stop in runs(still[row]):
            if stop - first >= least and np.ptp(floor := levels[row, first:stop]) < 4 * STILL:
                bank = max(cross_sections.point_level[row, Point.INNER_TOE], floor[0])
                corners = x[[first - 1, first - 1, stop - 1, stop - 1]]
                shape = np.array([bank, floor[0], floor[0], bank])
                yield row, Ditch(corners, shape, False, False, False), "ditch", corners[2]


def _owners(
    cross_sections: CrossSections, seen: list[Seen], ditches: Features | None
) -> list[list[Feature]]:
    """Return the drawn ditches that describe each in the terrain. A wide void must lie in one."""
    owners: list[list[Feature]] = [[] for _ in seen]
    if seen and (drawn := list(ditches or ())):
        rows = np.array([row for row, *_ in seen])
        corners = np.array(
            [
                d.offset[[1, 1]]
                if kind != "ditch"
                else [d.offset[1:3].mean()] * 2
                if d.bounded
                else d.offset[1:3]
                for _, d, kind, _ in seen
            ]
        )
        as_drawn = corners.T - [ditch.moved for _, ditch, *_ in seen]
        tree = shapely.STRtree([ditch.shape for ditch in drawn])
        near, far = (
            set(zip(*tree.query(points, "dwithin", SAME_DITCH), strict=True))
            for points in (shapely.points(cross_sections.position(x, rows)) for x in as_drawn)
        )
        for index, number in sorted(near & far):
            owners[index].append(drawn[number])
    return owners


def _values(feature: Feature, stated: Floats) -> Given:
    """Return the polder level, depth and bottom level of a feature, or else the dike's."""
    level, *bottom = (feature.number(one.name) for one in f.DITCH_VALUES)
    depth, bottom_level = stated[1:] if np.isnan(bottom).all() else bottom
    return Given(stated[0] if np.isnan(level) else level, depth, bottom_level)


def _from_water(site: Site, row: int, ditch: Ditch, given: Given, ledger: Ledger) -> Given:
    """Return the same values, with the depth measured from what the terrain shows.

    A void that hides the banks shows no water surface, but its bed is not above the polder level.
    """
    level, bank = given.polder_level, ditch.level[[0, 3]].min()
    hides_banks = ditch.is_void and bank - ditch.level[1] < SHALLOWEST
    if np.isnan(level):
        ledger.assume(row, a.POLDER_LEVEL)
        if hides_banks:
            level = min(bank - site.assumed(a.POLDER_LEVEL), ditch.level[1])
    to_water = ditch.level[1] - level
    depth = to_water if hides_banks and to_water > given.depth else given.depth
    return Given(level, depth, given.bottom_level, bool(np.isfinite(given.polder_level)))


def _drawn_exits(site: Site, row: int, spot: Spot, stated: Floats, ledger: Ledger) -> list[Wet]:
    """Return the exits at a drawn ditch or point that the terrain does not show.

    Such a ditch is taken as wide, and as dry where no polder level is given.
    """
    cross_sections, feature = site.cross_sections, spot.feature
    is_point = shapely.get_dimensions(feature.shape) == 0
    if is_point:
        ground = site.ground.sample(*spot.position[:, None])[0][0]
    else:  # the outline of a ditch may lie on its bank
        beyond = np.abs(cross_sections.offset - spot.offset - SAME_DITCH / 2) <= SAME_DITCH / 2
        ground = np.fmin.reduce(cross_sections.level[row, beyond], initial=np.nan)
    level, depth, bottom, _ = _values(feature, stated)
    if is_point and np.isfinite(ground) and np.isnan(feature.number(q.DITCH_BOTTOM_LEVEL.name)):
        level, depth, bottom = feature.number(q.POLDER_LEVEL.name), 0.0, np.nan
    if np.isnan(ground):
        known = np.isfinite(cross_sections.level[row])
        ground = np.interp(
            spot.offset, cross_sections.offset[known], cross_sections.level[row, known]
        )
        ground = min(ground, cross_sections.point_level[row, Point.INNER_TOE])
        if np.isnan(level):
            ledger.assume(row, a.POLDER_LEVEL)
            level = ground - site.assumed(a.POLDER_LEVEL)
    elif np.isnan(level) and not np.isnan([depth, bottom]).all():
        level = -np.inf
    bank = np.fmax(ground, level) if is_point else ground
    offset = spot.offset + np.array([0, 0, WIDE, WIDE])
    ditch = Ditch(offset, np.array([bank, ground, ground, bank]), False, True, True)
    kind, pierced = "given_point" if is_point else "ditch", bool(feature.values.get(f.PIERCED.name))
    return [
        wet._replace(kind=kind, position=spot.position, pierced=pierced, end=spot.end)
        for wet in wet_exits(site, row, ditch, Given(level, depth, bottom), ledger)
    ]


def _named(exits: list[Wet], kind: str, end: float) -> list[Wet]:
    return [wet._replace(kind=kind, end=end) for wet in exits]
