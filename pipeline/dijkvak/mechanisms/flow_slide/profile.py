"""Joins terrain and soundings into one profile, and finds every bank in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, runs
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.polyline import bridged, thinned
from dijkvak.mechanisms.flow_slide.bank import SHALLOWEST_CHANNEL, is_channel
from dijkvak.mechanisms.flow_slide.soundings import Bed
from dijkvak.physics.falling_slope import first_crossing

LONGEST_GAP = 25  # m; soundings stop this far short of the shore, and a longer gap may hide a bank
LONGEST_SPIKE = 10  # m; this much terrain between soundings is a ship or the water's surface
HIGHEST_STEP = 2.0  # m between the last terrain and the first sounding
STEEPEST_BED = 0.7  # m per m; sand stands no steeper
LEVEL_BED = 20  # m; a bed that falls no further over this length has reached its bottom
BED_NOISE, BED_RISE = 0.25, 0.5  # m
SHOAL_DEPTH = 5.0  # m under low water; a shallower level bed is more likely a shoal than a channel
WIDE_BED = 50  # m; a deep bed that is level for this long is a channel's, not a ledge in its bank
# m from the toe; about the signal distances of a channel of 15 m, and of the reference bank's 24 m
TERRACE_WITHIN, SHOAL_WITHIN = 200, 320
ABOVE_BED, RIPPLE = 0.5, 0.1  # m; terrain this far over the bed is water, and level within this
CORNER = 1.0  # m; a foot stands at least this far out of line
LOWEST_UPPER_BANK = 5.0  # m; as in step 1d
HIGHEST_FORELAND = 1.5  # m above the inner toe; a higher shelf is a berm of the dike


@dataclass(frozen=True)
class JoinedProfile:
    """Terrain and bed as one level at each metre from the toe, up to the last sounding."""

    z: Floats  # m NAP, with straight lines over the gaps
    is_bed: Bools
    gaps: list[tuple[int, int]]  # the long ones, also those beyond the last sounding
    unsounded_water: bool  # a long void lies behind dry land, within the cross-section
    name: str  # of the survey that is tested
    low_water_level: float  # m NAP
    outside: float  # m from the toe to the end of the cross-section

    @property
    def x(self) -> Floats:
        return np.arange(len(self.z), dtype=float)

    @cached_property
    def reaches_bottom(self) -> bool:
        """Whether the soundings go on past their lowest point, before any long gap."""
        bottom = int(self.z.argmin())
        end = min((start for start, _ in self.gaps if start > bottom), default=len(self.z))
        if not self.is_bed[bottom]:  # such as a ditch that is deeper than all soundings
            bottom = int(np.where(self.is_bed, self.z, np.inf).argmin())
            end = len(self.z)
        return ends_past_bottom(np.where(self.is_bed, self.z, np.nan)[:end], bottom)

    def may_be_terrace(self) -> bool:
        """Return whether the soundings never climb halfway back to low water past their lowest."""
        bottom = int(self.z.argmin())
        return bool(self.z[bottom:].max() < (self.z[bottom] + self.low_water_level) / 2)

    def opens_near_dike(self, signal_distance: float) -> bool:
        """Return whether unsounded water follows the deep part, near enough to matter."""
        bottom = int(self.z.argmin())
        halfway = (self.z[bottom] + self.low_water_level) / 2
        is_shoal = self.z[bottom] > self.low_water_level - SHOAL_DEPTH
        is_wide = (self.z < self.z[bottom] + BED_RISE).sum() >= WIDE_BED
        beyond_doubt = SHOAL_WITHIN if is_shoal else 0 if is_wide else TERRACE_WITHIN
        within = max(beyond_doubt, signal_distance)
        return any(
            bottom < start < within and self.z[bottom:start].max() < halfway
            for start, _ in self.gaps
        )

    def first_gap(self) -> float:
        """Return where the first long gap on the near side of the bottom begins, in m."""
        bottom = self.z.argmin()
        return min((start for start, _ in self.gaps if start <= bottom), default=np.inf)

    def ends(self) -> Iterator[int]:
        """Yield where to cut the profile for each bank: the whole, a side channel, an upper bank.

        A far and deep channel would otherwise hide a nearer one that can reach the dike.
        """
        z, bottom, low_water = self.z, int(self.z.argmin()), self.low_water_level
        yield len(z)
        if bottom < 2:
            return
        near = z[: bottom + 1]
        corners = np.flatnonzero(thinned(self.x[: bottom + 1], near, CORNER, near < -np.inf))
        slopes = np.diff(z[corners]) / np.diff(corners)
        tested = set()
        for i in np.flatnonzero(np.diff(slopes) > 0) + 1:
            foot, bar = corners[i], corners[i] + int(near[corners[i] :].argmax())
            side_channel = z[bar] - z[foot] >= SHALLOWEST_CHANNEL
            end = bar if side_channel else foot
            lowest = int(z[: end + 1].argmin())
            counts = side_channel or z[: foot + 1].max() - z[foot] >= LOWEST_UPPER_BANK
            if counts and lowest not in tested and is_channel(z[lowest], z[0], low_water):
                tested.add(lowest)
                yield end + 1


def ends_past_bottom(bed: Floats, bottom: int) -> bool:
    """Return whether soundings at each metre rise again beyond their lowest, or stay level."""
    beyond = np.flatnonzero(np.isfinite(bed[bottom:])) + bottom
    # A leap up is the water's surface, which follows the last sounding in a merged profile.
    leaps = np.flatnonzero(np.diff(bed[beyond]) > STEEPEST_BED * np.diff(beyond))
    beyond = beyond[: leaps[0] + 1] if leaps.size else beyond
    if len(beyond) < 2:
        return False
    last = bed[max(beyond[-1] - LEVEL_BED, 0) : beyond[-1] + 1]
    return bool(
        len(beyond) > LEVEL_BED
        or bed[beyond].max() - bed[bottom] >= BED_RISE
        or (np.isfinite(last).sum() > LEVEL_BED and np.nanmax(last) - bed[bottom] <= BED_NOISE)
    )


def dry_toes(cross_sections: CrossSections, low_water_level: Floats) -> tuple[Floats, Floats]:
    """Return the offset and level of each outer toe, where the foreland begins.

    A toe under low water is the foot of the bank, and would hide that bank from the test. Then
    the dike ends at a low shelf in its slope, or else at the low-water line.
    """
    offsets, levels = cross_sections.point_offset, cross_sections.point_level
    offset, level = offsets[:, Point.OUTER_TOE].copy(), levels[:, Point.OUTER_TOE].copy()
    for row in np.flatnonzero(cross_sections.has_dike & (level < low_water_level)):
        shelf, low_water = levels[row, Point.OUTER_BERM_ROOT], low_water_level[row]
        if low_water <= shelf <= levels[row, Point.INNER_TOE] + HIGHEST_FORELAND:
            offset[row], level[row] = offsets[row, Point.OUTER_BERM_ROOT], shelf
            continue
        outer = cross_sections.offset <= offsets[row, Point.OUTER_CREST]
        x, z = (
            cross_sections.offset[outer],
            bridged(cross_sections.offset, cross_sections.level[row])[outer],
        )
        waterline = first_crossing(x[::-1].copy(), z[::-1].copy(), low_water)
        offset[row], level[row] = np.fmax(waterline, offset[row]), low_water
    return offset, level


def joined_profile(
    terrain: Floats, beds: Sequence[Bed], toe_level: float, low_water_level: float, outside: float
) -> JoinedProfile | None:
    """Return terrain and beds as one profile, or None if they show no bed at all.

    Of the beds, the first with a value wins. The terrain may show the water's surface, so the lower
    of terrain and bed holds.
    """
    bed, is_bed = np.full(len(terrain), np.nan), np.zeros(len(terrain), bool)
    for source in reversed(beds):
        known = _sounded(source.levels, terrain)
        bed[known] = source.levels[known]
        is_bed[known] = (bed[known] < low_water_level) | (not source.is_profile)
    if not is_bed[1:].any():
        return None
    z = np.fmin(terrain, bed)
    for start, stop in runs(_shows_water(terrain, bed, toe_level, low_water_level)):
        if stop - start > LONGEST_GAP:
            z[start:stop] = np.nan
    for start, stop in runs(~is_bed):
        between_soundings = start > 0 and stop < len(z) and stop - start <= LONGEST_SPIKE
        if between_soundings and max(z[start - 1], z[stop]) < low_water_level - SHALLOWEST_CHANNEL:
            z[start:stop] = np.nan
        elif stop < len(z) and z[stop - 1] - z[stop] > HIGHEST_STEP:
            # Level terrain that ends in deep water is water itself.
            other = np.flatnonzero(np.abs(z[start:stop] - z[stop - 1]) > BED_NOISE)
            z[start + (other[-1] + 1 if other.size else 0) : stop] = np.nan
    z[0] = toe_level
    gaps = [(start, stop) for start, stop in runs(np.isnan(z)) if stop - start > LONGEST_GAP]
    bottom = np.nanargmin(z)
    unsounded = any(bottom < s < outside and z[s - 1] > low_water_level for s, _ in gaps)
    end = np.flatnonzero(is_bed)[-1] + 1
    z = smoothed(bridged(np.arange(end), z[:end]))
    return JoinedProfile(z, is_bed[:end], gaps, unsounded, beds[0].name, low_water_level, outside)


def _sounded(levels: Floats, terrain: Floats) -> Ints:
    """Return the places at which a bed was really sounded.

    Zeros are a no-data value, unless the terrain agrees or the bed slopes away from them.
    """
    known = np.isfinite(levels)
    for start, stop in runs(levels == 0):
        after = np.abs(levels[stop : stop + LONGEST_SPIKE // 2])
        if not (after.size and after.max() <= HIGHEST_STEP):
            known[start:stop] = np.abs(terrain[start:stop]) <= BED_NOISE
    return np.flatnonzero(known)


def _shows_water(terrain: Floats, bed: Floats, toe_level: float, low_water_level: float) -> Bools:
    """Return where unsounded terrain is under low water, or level with the water's surface."""
    covering = terrain[(terrain > bed + ABOVE_BED) & (bed < low_water_level)]
    wet = terrain < low_water_level
    if len(covering) > LONGEST_SPIKE:
        wet |= np.abs(terrain - np.median(covering)) <= RIPPLE
    return wet & np.isnan(bed) & (terrain < toe_level - BED_NOISE)


def smoothed(z: Floats) -> Floats:
    """Return a running median of three, which takes out single bad soundings.

    >>> smoothed(np.array([0.0, -1.0, -9.0, -2.0, -3.0])).tolist()
    [0.0, -1.0, -2.0, -3.0, -3.0]
    """
    before, after = z[:-2], z[2:]
    middle = np.clip(z[1:-1], np.minimum(before, after), np.maximum(before, after))
    return np.concatenate([z[:1], middle, z[1:][-1:]])
