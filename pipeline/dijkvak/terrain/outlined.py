"""What maps of water and buildings add to the ditches that the terrain shows.

They can add a ditch, but never take a void away. Under a building the ground is unknown: it may
have a cellar, or have made way for a pond since the map was drawn.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, runs
from dijkvak.core.cross_sections import Ditch
from dijkvak.core.outlines import Outlines
from dijkvak.terrain.ditches import BANK_WIDTH, BRIMFUL, WIDEST_DITCH


class Mapped(NamedTuple):
    """Which samples lie in what, of one cross-section or of (n, m)."""

    water: Bools
    dry_ditch: Bools
    building: Bools  # and not in a ditch

    def row(self, index: int) -> "Mapped":
        return Mapped(*(one[index] for one in self))


def mapped(outlines: Outlines, x: Floats, y: Floats) -> Mapped:
    water, dry = outlines.water.cover(x, y), outlines.dry_ditches.cover(x, y)
    return Mapped(water, dry & ~water, outlines.buildings.cover(x, y) & ~(water | dry))


def mapped_across(outlines: Outlines, origin: Floats, landward: Floats, offset: Floats) -> Mapped:
    return mapped(outlines, *(origin[:, [axis]] + landward[:, [axis]] * offset for axis in (0, 1)))


def with_outlines(
    ditches: Sequence[Ditch], x: Floats, z: Floats, measured: Bools, on_map: Mapped, behind: Bools
) -> list[Ditch]:
    """Return the ditches of one cross-section as the maps tell them. `behind` is its hinterland."""
    told = [_told(ditch, x, z, on_map) for ditch in ditches]
    for cells, is_wet in ((on_map.water, True), (on_map.dry_ditch, False)):
        told += _unseen(told, x, z, measured, cells & behind, is_wet)
    return sorted(told, key=lambda ditch: ditch.offset[0])


def is_building(offset: Floats, level: Floats, x: Floats, z: Floats, on_map: Mapped) -> bool:
    """Return whether a ditch with these four corners is no more than the void of a building."""
    within = (x >= offset[0]) & (x <= offset[3])
    void = within & np.isnan(z)
    lowest = np.fmin.reduce(z[within], initial=min(level[0], level[3]))
    is_hollow = min(level[0], level[3]) - lowest >= BRIMFUL
    is_drawn = (on_map.water | on_map.dry_ditch)[within].any()
    return bool(void.any() and on_map.building[void].all() and not (is_hollow or is_drawn))


def _told(ditch: Ditch, x: Floats, z: Floats, on_map: Mapped) -> Ditch:
    bottom = (x >= ditch.offset[1]) & (x <= ditch.offset[2])
    if is_building(ditch.offset, ditch.level, x, z, on_map):
        return replace(ditch, certain=False)
    if bottom.any() and on_map.water[bottom].mean() >= 0.5:
        # Where the voids were filled, its floor is no more the ground than a void is.
        return replace(ditch, certain=True, is_void=ditch.is_void or not ditch.shows_bed)
    return ditch


def _unseen(
    known: Sequence[Ditch], x: Floats, z: Floats, measured: Bools, cells: Bools, is_wet: bool
) -> list[Ditch]:
    """Return the ditches on the map that the terrain does not show, or not in their full width.

    Each lies at its lowest ground from bank to bank, so that it earns no cover from its banks.
    """
    return [
        Ditch(
            x[[first, first, last, last]],
            np.full(4, level),
            bool(measured[first : last + 1].all()),
            certain=True,
            bounded=bool(last < len(x) - 1 and x[last] - x[first] <= WIDEST_DITCH),
            is_void=is_wet,
        )
        for first, last, level in _spans(z, cells)
        if not any(_stands_for(ditch, x[first], x[last], is_wet) for ditch in known)
    ]


def _spans(z: Floats, cells: Bools) -> Iterator[tuple[int, int, float]]:
    """Yield the first and last sample of each run, and the lowest level in it or at its shores."""
    seen = np.flatnonzero(np.isfinite(z))
    for first, stop in runs(cells) if len(seen) else ():
        before, after = np.searchsorted(seen, [first, stop])
        yield first, stop - 1, float(z[seen[max(before - 1, 0) : after + 1]].min())


def _stands_for(ditch: Ditch, start: float, end: float, is_wet: bool) -> bool:
    """Return whether a ditch in the terrain is the one that the map has between two offsets."""
    first, last = ditch.offset[[0, 3]]
    is_there = first <= end and start <= last
    is_as_wide = first - BANK_WIDTH <= start and end <= last + BANK_WIDTH
    is_as_wet = ditch.is_void or ditch.shows_bed or not is_wet
    return bool(ditch.certain and is_there and is_as_wide and is_as_wet)
