"""Every ditch, pool and given point behind each cross-section, from the terrain and the user."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Ints, runs
from dijkvak.core.cross_sections import CrossSections, Ditch, Point
from dijkvak.core.site import Site
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.drawn import Drawn
from dijkvak.mechanisms.piping.exit_search import ExitSearch, Spot, crossings
from dijkvak.mechanisms.piping.exits import Wet, dry_ground, wet_exits
from dijkvak.mechanisms.piping.plan import SHALLOWEST, Plan

SAME_CROSS_SECTION = 0.3  # m; the run cuts no new one as close as this to another
SAME_DITCH = 3.0  # m by which a drawn ditch may lie beside that in the terrain
WIDE = 1000.0  # m; the banks of a ditch that the terrain does not show earn no extra cover
STILL = 0.005  # m between neighbouring samples; measured ground is rougher than this
NARROWEST_POOL = 20.0  # m; narrower water is found as a ditch, by its banks

Seen = tuple[int, Ditch, str]  # row, shape and kind


def exits_behind(site: Site, rows: Ints, search: ExitSearch) -> tuple[Floats, dict[int, list[Wet]]]:
    """The dry ground of all cross-sections, and by row the other exits of those in `rows`."""
    sections = site.cross_sections
    dry = dry_ground(sections)
    seen = [one for row in rows for one in _in_terrain(site, row, search.plan, dry[row])]
    seen += _filled_pools(sections, rows, dry)
    stated = np.column_stack([site.attribute(value) for value in f.DITCH_VALUES])
    wet: dict[int, list[Wet]] = defaultdict(list)
    shown: dict[tuple[int, Drawn], list[Ditch]] = defaultdict(list)
    for (row, ditch, kind), owners in zip(seen, _owners(sections, seen, search), strict=True):
        for owner in owners:
            shown[row, owner].append(ditch)
            known = replace(ditch, certain=True, bounded=True)
            values = _from_water(ditch, *_values(owner, stated[row]))
            wet[row] += _named(wet_exits(row, (known,), *values), kind)
        if not owners:
            kind = kind if ditch.certain else "void"
            wet[row] += _named(wet_exits(row, (ditch,), *_from_water(ditch, *stated[row])), kind)
    spots = [
        (row, spot)
        for spot in search.spots
        for row in rows[np.abs(sections.chainage[rows] - spot.chainage) <= SAME_CROSS_SECTION]
    ]
    for row, spot in (*spots, *crossings(sections, search.given.ditches)):
        offsets = (ditch.offset for ditch in shown[row, spot.feature])
        if not any(x[0] - SAME_DITCH <= spot.offset <= x[3] + SAME_DITCH for x in offsets):
            wet[row] += _drawn_exits(site, row, spot, stated[row])
    return dry, wet


def _in_terrain(site: Site, row: int, plan: Plan | None, dry: Floats) -> Iterator[Seen]:
    """The ditches that a cross-section crosses or runs along. Those are taken out of `dry`."""
    sections = site.cross_sections
    ditches = sections.ditches[row]
    if plan is None:
        yield from ((row, ditch, "ditch") for ditch in ditches)
        return
    line, allowed = plan.line_at(sections.chainage[row]), np.zeros(len(plan.offset), bool)
    allowed[plan.cells(sections.point_offset[row, Point.INNER_TOE], sections.reach[row])] = True
    for ditch in ditches:
        if ditch.bounded and ditch.certain:
            allowed[plan.cells(*ditch.offset[[0, 3]])] = False
        elif not ditch.bounded:
            depth = plan.depth[line, plan.cells(*ditch.offset[1:3])]
            if len(depth) and (depth >= SHALLOWEST).all():
                continue  # the cross-section sees the length of it, and the plan its shape
            ditch = replace(ditch, bounded=len(depth) > 0 and plan.is_narrow(line, ditch))
        yield row, ditch, "ditch"
    for ditch, start, end in plan.crosswise(line, allowed, site.ground):
        if ditch.certain:
            dry[(sections.offset > start) & (sections.offset <= end)] = np.inf
        yield row, ditch, "crosswise_ditch"


def _filled_pools(sections: CrossSections, rows: Ints, dry: Floats) -> Iterator[Seen]:
    """Where voids were filled, wide water shows as a dead level floor in rough terrain."""
    x, levels = sections.offset, sections.level
    still = np.abs(np.diff(levels, prepend=np.nan)) < STILL
    still &= np.isfinite(dry) & ~sections.shows_bed
    least, count = int(NARROWEST_POOL / (x[1] - x[0])), still.cumsum(axis=1)
    for row in rows[(count[rows, least:] - count[rows, :-least] == least).any(axis=1)]:
        bends = np.abs(np.diff(levels[row], 2))[~still[row, 1:-1]]
        if (bends > STILL).sum() <= (bends <= STILL).sum():
            continue
        for first, stop in runs(still[row]):
            if stop - first >= least and np.ptp(floor := levels[row, first:stop]) < 4 * STILL:
                bank = max(sections.point_level[row, Point.INNER_TOE], floor[0])
                corners = x[[first - 1, first - 1, stop - 1, stop - 1]]
                shape = np.array([bank, floor[0], floor[0], bank])
                yield row, Ditch(corners, shape, False, False, False), "ditch"


def _owners(sections: CrossSections, seen: list[Seen], search: ExitSearch) -> list[list[Drawn]]:
    """The drawn ditches that describe each one in the terrain. A wide void must lie in one."""
    owners: list[list[Drawn]] = [[] for _ in seen]
    if seen and (drawn := search.given.ditches):
        rows = np.array([row for row, _, _ in seen])
        corners = np.array(
            [
                d.offset[[1, 1]]
                if kind != "ditch"
                else [d.offset[1:3].mean()] * 2
                if d.bounded
                else d.offset[1:3]
                for _, d, kind in seen
            ]
        )
        tree = shapely.STRtree([ditch.shape for ditch in drawn])
        near, far = (
            set(zip(*tree.query(points, "dwithin", SAME_DITCH), strict=True))
            for points in (shapely.points(sections.position(x, rows)) for x in corners.T)
        )
        for index, number in sorted(near & far):
            owners[index].append(drawn[number])
    return owners


def _values(feature: Drawn, stated: Floats) -> tuple[float, float, float]:
    """Polder level, depth and bottom level: the feature's own, or else those along the dike."""
    level, *bottom = (feature.number(a.name) for a in f.DITCH_VALUES)
    depth, bottom_level = stated[1:] if np.isnan(bottom).all() else bottom
    return stated[0] if np.isnan(level) else level, depth, bottom_level


def _from_water(
    ditch: Ditch, level: float, depth: float, bottom_level: float
) -> tuple[float, float, float]:
    """A void that hides the banks shows no water surface. Its bed is not above the polder level."""
    hides_banks = ditch.level[[0, 3]].min() - ditch.level[1] < SHALLOWEST
    to_water = ditch.level[1] - level
    return level, to_water if hides_banks and to_water > depth else depth, bottom_level


def _drawn_exits(site: Site, row: int, spot: Spot, stated: Floats) -> list[Wet]:
    """What the terrain does not show is taken as wide, and as dry without a polder level."""
    sections, feature = site.cross_sections, spot.feature
    is_point = shapely.get_dimensions(feature.shape) == 0
    if is_point:
        ground = site.ground.sample(*spot.position[:, None])[0][0]
    else:  # the outline of a ditch may lie on its bank
        beyond = np.abs(sections.offset - spot.offset - SAME_DITCH / 2) <= SAME_DITCH / 2
        ground = np.fmin.reduce(sections.level[row, beyond], initial=np.nan)
    level, depth, bottom = _values(feature, stated)
    if is_point and np.isfinite(ground) and np.isnan(feature.number(q.DITCH_BOTTOM_LEVEL.name)):
        level, depth, bottom = feature.number(q.POLDER_LEVEL.name), 0.0, np.nan
    if np.isnan(ground):
        known = np.isfinite(sections.level[row])
        ground = np.interp(spot.offset, sections.offset[known], sections.level[row, known])
        ground = min(ground, sections.point_level[row, Point.INNER_TOE])
    elif np.isnan(level) and not np.isnan([depth, bottom]).all():
        level = -np.inf
    bank = np.fmax(ground, level) if is_point else ground
    offset = spot.offset + np.array([0, 0, WIDE, WIDE])
    ditch = Ditch(offset, np.array([bank, ground, ground, bank]), False, True, True)
    kind, pierced = "given_point" if is_point else "ditch", bool(feature.values.get(f.PIERCED.name))
    return [
        wet._replace(kind=kind, position=spot.position, pierced=pierced)
        for wet in wet_exits(row, (ditch,), level, depth, bottom)
    ]


def _named(exits: list[Wet], kind: str) -> list[Wet]:
    return [wet._replace(kind=kind) for wet in exits]
