"""Prepares profiles for the template: voids filled, and a node every 0.25 m."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.core.cross_sections import CRESTS, Point
from dijkvak.terrain.shape import PER_METRE, STEP
from dijkvak.terrain.summit import CREST_WITHIN, summits
from dijkvak.terrain.template import FREE, Profiles

EDGE = 2.0  # m over which the slope beside a void is measured

Profile = tuple[Floats, Floats]  # offsets that rise towards the land, and levels; NaN in a void


class Nodes(NamedTuple):
    """Profiles as the template takes them. A node is the number of a sample in its own profile."""

    profiles: Profiles
    first: Floats  # (n,) offset of each profile's first node
    unseen: Bools  # per node: its level was filled in, in a void or beyond the ground
    beside_mound: Bools  # (n,) higher ground near the line was not taken for the crest

    def offset(self, node: Ints) -> Floats:
        """Return the offsets in m of (n, k) nodes, with NaN for -1."""
        return np.where(node >= 0, self.first[:, None] + node * STEP, np.nan)

    def node(self, offset: Floats) -> Ints:
        """Return the nodes nearest to (n, k) offsets, with FREE for NaN."""
        node = np.round(np.nan_to_num(offset - self.first[:, None]) / STEP).astype(np.int64)
        return np.where(np.isnan(offset), FREE, np.clip(node, 0, self.last[:, None]))

    @property
    def last(self) -> Ints:
        """(n,) the last node of each profile."""
        return np.diff(self.profiles.starts) - 1

    def span(self, row: int) -> slice:
        """Return where one profile lies in an array with a value per node."""
        return slice(self.profiles.starts[row], self.profiles.starts[row + 1])

    def at(self, values: np.ndarray, node: Ints) -> np.ndarray:
        """Return values per node at (n, k) nodes. Beyond an end, the value at that end holds."""
        return values[self.profiles.starts[:-1, None] + np.clip(node, 0, self.last[:, None])]

    def well_into_void(self, node: Ints) -> Bools:
        """Return whether no ground was seen at (n, k) nodes, nor a metre to either side."""
        around = [self.at(self.unseen, node + shift) for shift in (-PER_METRE, 0, PER_METRE)]
        return np.logical_and.reduce(around)

    def level(self, offset: Floats) -> Floats:
        starts = self.profiles.starts
        place = starts[:-1, None] + (offset - self.first[:, None]) / STEP
        place = np.clip(place, starts[:-1, None], starts[1:, None] - 1)
        below, z = np.nan_to_num(place).astype(np.int64), self.profiles.z
        return z[below] + (place - below) * (z[np.minimum(below + 1, len(z) - 1)] - z[below])


def nodes_of(profiles: Sequence[Profile], given: Floats, has_centreline: bool) -> Nodes:
    """Return the profiles as nodes, which span the known ground and the (n, 12) given offsets.

    A profile without ground gets a single node.
    """
    x, z = (np.concatenate(axis) for axis in zip(*profiles, strict=True))
    ends = np.cumsum([0, *(len(offsets) for offsets, _ in profiles)])
    spanned = np.column_stack([np.fmin.reduce(given, axis=1), np.fmax.reduce(given, axis=1)])
    crest = _crest_zones(given, CREST_WITHIN if has_centreline else np.inf)
    first, starts = _extents(x, z, ends, spanned, crest)
    level, unseen = _resampled(x, z, ends, first, starts)
    last = np.diff(starts)[:, None] - 1
    zone = np.clip((crest - first[:, None]) / STEP, 0, last).astype(np.int64)
    line = np.round(-first / STEP).astype(np.int64)
    by_line = np.isnan(given[:, CRESTS]).all(axis=1) & (zone[:, 0] <= line) & (line <= zone[:, 1])
    line = np.where(by_line & has_centreline, line, -1)
    summit, bounds, beside_mound = summits(level, starts, zone, line)
    free, unexpected = np.full(given.shape, FREE), np.full(given.shape, np.nan)
    joined = Profiles(level, starts, zone, bounds, summit, free, unexpected)
    return Nodes(joined, first, unseen, beside_mound)


def _crest_zones(given: Floats, within: float) -> Floats:
    """Return the (n, 2) offsets that the crest must reach: near the line, or the user's points."""
    after = np.fmax.reduce(given[:, : Point.INNER_CREST], axis=1)
    before = np.fmin.reduce(given[:, Point.INNER_CREST :], axis=1)
    outer, inner = given[:, CRESTS].T
    start = np.fmax(np.fmin(-within, before - CREST_WITHIN), after)
    end = np.fmin(np.fmax(within, after + CREST_WITHIN), before)
    start = np.where(np.isnan(inner), start, np.fmax(after, inner - CREST_WITHIN))
    end = np.where(np.isnan(outer), end, np.fmin(before, outer + CREST_WITHIN))
    start = np.where(np.isnan(outer), start, outer)
    end = np.where(np.isnan(inner), end, inner)
    return np.column_stack([np.minimum(start, end) - STEP, np.maximum(start, end) + STEP])


@compiled
def _extents(x: Floats, z: Floats, ends: Ints, given: Floats, crest: Floats) -> tuple[Floats, Ints]:
    """Return each profile's first offset, and where its nodes start. `given` is (n, 2)."""
    first, starts = np.zeros(len(given)), np.zeros(len(ends), np.int64)
    for row in range(len(given)):
        low, high, seen, count = np.inf, -np.inf, False, 1
        for i in range(ends[row], ends[row + 1]):
            if not np.isnan(z[i]):
                low, high, onward = min(low, x[i]), x[i], x[min(i + 1, ends[row + 1] - 1)]
                seen |= x[i] <= crest[row, 1] + 1 and onward >= crest[row, 0] - 1
        if seen and low < high:
            before = np.ceil((low - given[row, 0]) / STEP) if given[row, 0] < low else 0.0
            first[row], high = low - before * STEP, given[row, 1] if given[row, 1] > high else high
            count += int((high - first[row]) / STEP + 0.5)
        starts[row + 1] = starts[row] + count
    return first, starts


@compiled
def _resampled(
    x: Floats, z: Floats, ends: Ints, first: Floats, starts: Ints
) -> tuple[Floats, Bools]:
    """Return the level of every node, and whether it is unseen."""
    level, unseen = np.zeros(starts[-1]), np.ones(starts[-1], np.bool_)
    for row in range(len(first)):
        points, nodes = slice(ends[row], ends[row + 1]), slice(starts[row], starts[row + 1])
        if starts[row + 1] > starts[row] + 1:
            _resample(x[points], z[points], first[row], level[nodes], unseen[nodes])
    return level, unseen


@compiled
def _resample(x: Floats, z: Floats, first: float, level: Floats, unseen: Bools) -> None:
    left, end = 0, len(x) - 1
    while np.isnan(z[left]):
        left += 1
    while np.isnan(z[end]):
        end -= 1
    right, low, high = left, x[left], x[end]
    for node in range(len(level)):
        here = min(max(first + node * STEP, low), high)
        while right == left or x[right] < here:
            left, right = right, right + 1
            while np.isnan(z[right]):
                right += 1
        share = (here - x[left]) / (x[right] - x[left])
        in_void = right > left + 1 and 0 < share < 1
        if in_void:
            share = _share_in_void(x, z, left, right, share)
        unseen[node] = in_void or abs(here - first - node * STEP) > STEP
        level[node] = z[left] + share * (z[right] - z[left])


@compiled
def _share_in_void(x: Floats, z: Floats, left: int, right: int, share: float) -> float:
    """Return the share of the step between a void's edges that the ground has made at one place.

    Under a building the steeper of both sides carries on, until it meets the other's level.
    """
    before, after, width = left, right, x[right] - x[left]
    while before > 0 and x[left] - x[before] < EDGE and not np.isnan(z[before - 1]):
        before -= 1
    while after < len(x) - 1 and x[after] - x[right] < EDGE and not np.isnan(z[after + 1]):
        after += 1
    straight = (z[right] - z[left]) / width
    from_left = (z[left] - z[before]) / max(x[left] - x[before], EDGE / 2) / straight
    from_right = (z[after] - z[right]) / max(x[after] - x[right], EDGE / 2) / straight
    if straight == 0 or max(from_left, from_right) <= 1:
        return share
    return (
        min(share * from_left, 1.0)
        if from_left > from_right
        else max(1 - (1 - share) * from_right, 0.0)
    )
