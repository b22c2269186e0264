"""Where the water meets the dike, and how wide it is there."""

from dataclasses import replace

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Floats, Objects
from dijkvak.core.cross_sections import CrossSections, Point

RAY_ANGLES = np.radians(np.arange(-84.0, 85.0, 6.0))  # from the dike's normal
RAY_LENGTHS = (150.0, 1500.0, 15_000.0, 300_000.0)  # m; the short ones settle a canal cheaply
NOISE = 0.05  # m of level; a flat crest or water surface must not pass for a gentle slope
CORNER = 0.5  # m across, over which a raster rounds a kink
STEEP = 2.0  # m across per metre up; rounding has not flattered a slope that is steeper
HIGHEST_RISE = 0.75  # m from a boezem's daily level to its test level
NARROWEST_CANAL = 5.0  # m


def dropping_below(cross_sections: CrossSections, level: Floats, *, outward: bool = True) -> Floats:
    """Return the offset where the ground, followed from the crest line, first drops below a level.

    A void counts as water. Ground that stays above gives the end of the cross-section.
    """
    way = -1 if outward else 1
    x, z = cross_sections.offset[::way], cross_sections.level[:, ::way]
    crest = cross_sections.point_offset[:, Point.OUTER_CREST if outward else Point.INNER_CREST]
    below = ~(z >= level[:, None]) & ((x - crest[:, None]) * way > 0)
    wet = np.maximum(below.argmax(axis=1), 1)
    high, low = (z[np.arange(len(z)), index] for index in (wet - 1, wet))
    share = np.nan_to_num((high - level) / np.where(high > low, high - low, np.nan)).clip(0, 1)
    offset = np.where(below.any(axis=1), x[wet - 1] + share * (x[wet] - x[wet - 1]), x[-1])
    return np.where(np.isnan(level + crest), np.nan, offset)


def outer_slope(cross_sections: CrossSections, level: Floats, wave_height: Floats) -> Floats:
    """Return the cotangent of the outer slope from 1.5 Hs below to 1 Hs above a water level.

    Only the part on which the terrain shows a slope counts, and without any the result is NaN.
    """
    toe, crest = cross_sections.point_level[:, [Point.OUTER_TOE, Point.OUTER_CREST]].T
    x, z = cross_sections.offset, cross_sections.level
    dry_from = dropping_below(cross_sections, toe)[:, None]
    slope = (x >= dry_from - 1e-6) & (x <= cross_sections.point_offset[:, [Point.OUTER_CREST]])
    lowest = np.fmin.reduce(np.where(slope, z, np.nan), axis=1)
    low = np.maximum(level - 1.5 * wave_height, lowest + NOISE / 2)
    high = np.minimum(level + wave_height, crest - NOISE)
    # A raster rounds the corners at toe and crest, and that must not make the slope gentler.
    inner = slope & (x >= dropping_below(cross_sections, lowest + NOISE / 2)[:, None] + CORNER)
    inner &= x <= dropping_below(cross_sections, crest - NOISE)[:, None] - CORNER
    straight = np.where(inner, z, np.nan)
    bottom, top = np.fmin.reduce(straight, axis=1), np.fmax.reduce(straight, axis=1)
    without_corners = _cotangent(cross_sections, np.maximum(low, bottom), np.minimum(high, top))
    with_corners = _cotangent(cross_sections, low, high)
    is_all_corner = np.isnan(without_corners) & (with_corners > STEEP)
    return np.where(is_all_corner, np.nan, np.fmin(with_corners, without_corners))


def _cotangent(cross_sections: CrossSections, low: Floats, high: Floats) -> Floats:
    """Return the mean cotangent of the outer slope between two levels, or NaN if they coincide."""
    run = dropping_below(cross_sections, high) - dropping_below(cross_sections, low)
    return np.where(run > 0, run, np.nan) / np.where(high - low >= NOISE, high - low, np.nan)


def water_as_void(cross_sections: CrossSections, level: Floats) -> CrossSections:
    """Return the cross-sections with a void where a gap-filled terrain shows the water's surface.

    That surface would pass for a bed. It is the level ground from the outer toe on, just under the
    test level. Where such ground ends in a void or a drop, it is a foreland and stays.
    """
    x, z = cross_sections.offset, cross_sections.level
    rows, toe = np.arange(len(z)), cross_sections.point_offset[:, [Point.OUTER_TOE]]
    front = x < toe - 1
    surface = z[rows, np.maximum(front.sum(axis=1) - 1, 0)]
    flat = (np.abs(z - surface[:, None]) <= NOISE) & ~cross_sections.shows_bed
    # The last sample of other ground in front of the toe; -1 where there is none.
    bank = np.where(front & ~flat, np.arange(len(x)), -1).max(axis=1)
    water = flat & (x < toe) & (np.arange(len(x)) > bank[:, None])
    is_water = ((bank < 0) | (z[rows, bank] > surface)) & (level >= surface)
    is_water &= level - surface <= HIGHEST_RISE
    is_water &= water.sum(axis=1) * (x[1] - x[0]) >= NARROWEST_CANAL
    return replace(cross_sections, level=np.where(water & is_water[:, None], np.nan, z))


def void_at_toe(cross_sections: CrossSections) -> Bools:
    """Return where the terrain has a void just in front of the outer toe."""
    before = cross_sections.point_offset[:, [Point.OUTER_TOE]] - cross_sections.offset
    void = np.isnan(cross_sections.level) & (before > 0) & (before <= NARROWEST_CANAL)
    return void.sum(axis=1) > 0


def measured_depth(
    cross_sections: CrossSections, level: Floats, waterline: Floats, width: Floats
) -> Floats:
    """Return the largest depth in m where the bed of the whole width was measured; else NaN."""
    x, z = cross_sections.offset, cross_sections.level
    across = (x < waterline[:, None]) & (x >= (waterline - width)[:, None])
    seen = (waterline - width >= x[0]) & ~(across & np.isnan(z)).any(axis=1)
    seen &= (across & cross_sections.shows_bed).sum(axis=1) > across.sum(axis=1) / 2
    depth = level - np.where(across, z, np.inf).min(axis=1)
    return np.where(seen & (depth > 0), depth, np.nan)


def water_widths(cross_sections: CrossSections, waterline: Floats, water: Objects) -> Floats:
    """Return the water's equivalent width in m: the most that any ray advances across it (App. 5).

    Each water that the cross-section enters is measured and the widest counts, so that a ditch
    on the foreland does not hide the canal. The first one reaches to the waterline.
    """
    widths = np.full(len(cross_sections), np.nan)
    x, area = cross_sections.offset, shapely.multipolygons(water)
    shapely.prepare(area)
    row, sample = np.nonzero(x < waterline[:, None])
    wet = np.zeros(cross_sections.level.shape, bool)
    wet[row, sample] = shapely.contains_xy(area, cross_sections.position(x[sample], row))
    row, sample = np.nonzero(wet[:, :-1] & ~wet[:, 1:])
    if not len(row):
        return widths
    first = np.append(row[1:] != row[:-1], True)
    lead = np.where(first, waterline[row] - x[sample], x[1] - x[0])
    heading = np.arctan2(-cross_sections.landward[row, 1], -cross_sections.landward[row, 0])
    origins = np.repeat(cross_sections.position(x[sample], row), len(RAY_ANGLES), axis=0)
    lengths = _to_the_bank(origins, (heading[:, None] + RAY_ANGLES).ravel(), water)
    advance = lengths.reshape(len(row), -1) * np.cos(RAY_ANGLES)
    np.fmax.at(widths, row, lead + advance.max(axis=1))
    return widths


def _to_the_bank(origins: Floats, headings: Floats, water: Objects) -> Floats:
    """Return the length in m of each ray up to the first bank. Headings are radians from east."""
    points, ring = shapely.get_coordinates(shapely.get_rings(water), return_index=True)
    banks = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
    index = shapely.STRtree(shapely.linestrings(banks))
    direction = np.column_stack([np.cos(headings), np.sin(headings)])
    lengths = np.full(len(origins), np.inf)
    for longest in RAY_LENGTHS:
        rays = np.flatnonzero(np.isinf(lengths))
        ends = np.stack([origins[rays], origins[rays] + longest * direction[rays]], axis=1)
        ray, bank = index.query(shapely.linestrings(ends))
        ray = rays[ray]
        along, towards = banks[bank, 1] - banks[bank, 0], banks[bank, 0] - origins[ray]
        skew = _cross(direction[ray], along)
        skew[skew == 0] = np.nan
        distance, share = _cross(towards, along) / skew, _cross(towards, direction[ray]) / skew
        hits = (distance > 0) & (distance <= longest) & (np.abs(share - 0.5) <= 0.5 + 1e-9)
        np.minimum.at(lengths, ray[hits], distance[hits])
    return np.minimum(lengths, RAY_LENGTHS[-1])


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
