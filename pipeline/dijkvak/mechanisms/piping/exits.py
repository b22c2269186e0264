"""Where water can come out behind the dike (piping-wbi2017, 5.3 and 7.2.2)."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, runs
from dijkvak.core.cross_sections import CrossSections, Ditch, Point
from dijkvak.core.soil import SoilColumn

GENTLE = 1 / 8  # low on the inner slope, ground this flat may be a berm that was not recognised
AQUIFER_SLICE = 0.25  # m
BANK = 4.0  # m before the bottom of a ditch; further from it, the side of a hollow is ground
SLOPE_BASE = 4  # samples each way over which that is judged


class Wet(NamedTuple):
    """A ditch as an exit, on one reading of what lies under its water."""

    row: int
    ditch: Ditch
    bottom: float  # m NAP; -inf where it may cut through the whole cover
    water_level: float  # m NAP
    certain: bool  # the dike is at least as weak as this
    kind: str = "ditch"
    position: Floats | None = None  # (2,) m RD, of one that lies beside the cross-section
    pierced: bool = False  # the cover has a hole already, so it need not lift


class Exits(NamedTuple):
    """Candidates on one soil column."""

    row: Ints
    offset: Floats  # m
    ground: Floats  # m NAP
    water_level: Floats  # m NAP
    certain: Bools
    wet: Ints  # index of the Wet, or -1 on dry ground


def dry_ground(sections: CrossSections) -> Floats:
    """(n, m) the level wherever an exit may lie on dry ground, and inf elsewhere."""
    x, z, points = sections.offset, sections.level, sections.point_offset
    start = np.fmin(points[:, [Point.INNER_BERM_ROOT]], points[:, [Point.INNER_TOE]])
    fall = np.abs(np.roll(z, SLOPE_BASE, axis=1) - np.roll(z, -SLOPE_BASE, axis=1))
    gentle = fall < GENTLE * 2 * SLOPE_BASE * (x[1] - x[0])
    low = z < sections.point_level[:, [Point.INNER_CREST, Point.INNER_TOE]].mean(
        axis=1, keepdims=True
    )
    behind = (x > start - (x[1] - x[0])) | (gentle & low & (x > points[:, [Point.INNER_CREST]]))
    dry = (
        behind
        & (x <= np.fmax(sections.reach, points[:, Point.INNER_TOE])[:, None])
        & np.isfinite(z)
    )
    for row, ditches in enumerate(sections.ditches):
        for ditch in ditches:
            if ditch.certain:
                bank = max(ditch.offset[0], ditch.offset[1] - BANK)
                dry[row] &= (x <= bank) | (x >= ditch.offset[3])
    return np.where(dry, z, np.inf)


def wet_exits(
    row: int, ditches: tuple[Ditch, ...], polder_level: float, depth: float, bottom_level: float
) -> list[Wet]:
    """Terrain shows no bottom under water. Without the user's, both extremes are candidates."""
    exits = []
    for ditch in ditches:
        surface, bank = ditch.level[1], min(ditch.level[0], ditch.level[3])
        water = surface if np.isnan(polder_level) else min(polder_level, bank)
        stated = min(bottom_level, surface) if np.isfinite(bottom_level) else surface - depth
        bottom = surface if ditch.shows_bed else stated
        if np.isfinite(bottom):
            exits.append(Wet(row, ditch, bottom, max(water, bottom), ditch.certain))
        elif ditch.certain:
            exits.append(Wet(row, ditch, surface, max(water, surface), True))
        if np.isnan(bottom) or not (ditch.bounded or ditch.shows_bed):
            exits.append(Wet(row, ditch, -np.inf, water, False))
    return exits


def exits_on(
    column: SoilColumn, rows: Ints, offset: Floats, dry: Floats, wet: list[Wet], thinnest: float
) -> Exits:
    """`dry` holds the given rows only."""
    index, sample = _not_dominated(column, dry)
    level = dry[index, sample]
    on_land = (
        rows[index],
        offset[sample],
        level,
        level,
        np.ones(len(level), bool),
        np.full(len(level), -1),
    )
    sands = [  # top and base; the top layer reaches up to any bank
        (column.tops[first] if first else np.inf, column.bottoms[stop - 1])
        for first, stop in runs(column.aquifer == 1)
    ]
    in_water = [
        (one.row, one.ditch.offset[1], ground, one.water_level, one.certain, number)
        for number, one in enumerate(wet)
        for ground in _ditch_grounds(sands, one, thinnest)
    ]
    if not in_water:
        return Exits(*on_land)
    return Exits(
        *(np.append(a, b) for a, b in zip(on_land, zip(*in_water, strict=True), strict=True))
    )


def _not_dominated(column: SoilColumn, dry: Floats) -> tuple[Ints, Ints]:
    """Row and sample of the ground that may govern: no nearer ground in its layer lies as low.

    Lower ground also leaves less of an aquifer, so that is compared in thin slices.
    """
    row, sample = np.nonzero(np.isfinite(dry))
    level = dry[row, sample]
    layer = np.searchsorted(-column.tops[1:], -level, side="right")
    slices = np.where(column.aquifer[layer] == 1, np.floor(level / AQUIFER_SLICE), 0)
    order = np.lexsort((slices, layer, row))
    starts = np.diff([row[order], layer[order], slices[order]], prepend=-1).any(axis=0)
    # Each group is set below all that went before, so that one running minimum serves them all.
    sunk = level[order] - starts.cumsum() * (np.ptp(level) + 1 if len(level) else 0)
    kept = np.sort(order[np.diff(np.minimum.accumulate(sunk), prepend=np.inf) < 0])
    return row[kept], sample[kept]


def _ditch_grounds(sands: list[tuple[float, float]], wet: Wet, thinnest: float) -> list[float]:
    """The bottom, and the top of each aquifer that the ditch cuts, which lies open in its bank.

    Under the dike that aquifer has its whole thickness, however little the ditch leaves of it.
    """
    bank = min(wet.ditch.level[0], wet.ditch.level[3])
    grounds = [wet.bottom] if np.isfinite(wet.bottom) else []
    for highest, base in sands:
        top = min(highest, bank)
        if top - base < thinnest:
            continue
        if np.isinf(wet.bottom):
            grounds.append(top)
            if top < wet.ditch.level[1]:
                break
        elif wet.bottom < top:
            grounds.append(top)
    return grounds
