"""Prepares profiles for the template: buildings out, voids filled, and a node every 0.25 m."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.terrain.shape import PER_METRE, STEP
from dijkvak.terrain.template import FREE, Profiles

CREST_WITHIN = 15.0  # m of the line; higher ground further off is no part of the dike
WALL_HEIGHT, WALL_WIDTH = 2.2, 1.5  # m; no ground rises this much in so little
WIDEST_BUILDING = 40.0  # m
EDGE = 2.0  # m over which the slope beside a void is measured
ON_LINE = 5 * PER_METRE  # nodes; a ridge this near the line is the dike, whatever stands beside it
LEAST_RIDGE, LEAST_DIP = 0.5, 0.3  # m that it stands above the ground, and above a dip to a mound
MOUND_WITHIN = 30 * PER_METRE  # nodes from the top
FLANK = 40 * PER_METRE  # nodes within which a dike comes down on both sides

Profile = tuple[Floats, Floats]  # offsets that rise towards the land, and levels; NaN in a void


class Nodes(NamedTuple):
    profiles: Profiles
    first: Floats  # (n,) offset of each profile's first node
    unseen: Bools  # per node
    beside_mound: Bools  # (n,) higher ground near the line was not taken for the crest

    def offset(self, node: Ints) -> Floats:
        """Of (n, k) nodes; NaN for -1."""
        return np.where(node >= 0, self.first[:, None] + node * STEP, np.nan)

    def node(self, offset: Floats) -> Ints:
        node = np.round(np.nan_to_num(offset - self.first[:, None]) / STEP).astype(np.int64)
        last = np.diff(self.profiles.starts)[:, None] - 1
        return np.where(np.isnan(offset), FREE, np.clip(node, 0, last))

    def at(self, values: np.ndarray, node: Ints) -> np.ndarray:
        return values[self.profiles.starts[:-1, None] + np.maximum(node, 0)]

    def level(self, offset: Floats) -> Floats:
        starts = self.profiles.starts
        place = starts[:-1, None] + (offset - self.first[:, None]) / STEP
        place = np.clip(place, starts[:-1, None], starts[1:, None] - 1)
        below, z = np.nan_to_num(place).astype(np.int64), self.profiles.z
        return z[below] + (place - below) * (z[np.minimum(below + 1, len(z) - 1)] - z[below])


def nodes_of(profiles: Sequence[Profile], given: Floats, has_centreline: bool) -> Nodes:
    """Nodes span the known ground and the (n, 12) given offsets. Without ground there is one."""
    count = len(profiles)
    first, zone = np.zeros(count), np.zeros((count, 2), np.int64)
    summit, levels, unseen = np.zeros(count, np.int64), [], []
    low, high = np.fmin.reduce(given, axis=1), np.fmax.reduce(given, axis=1)
    crest_from, crest_to = _crest_zones(given, CREST_WITHIN if has_centreline else np.inf)
    for row, (x, z) in enumerate(profiles):
        first[row], level, void, zone[row, 0], zone[row, 1] = _resampled(
            x, z, low[row], high[row], crest_from[row], crest_to[row]
        )
        summit[row] = _summit(level, zone[row, 0], zone[row, 1])
        levels.append(level)
        unseen.append(void)
    starts = np.cumsum([0, *map(len, levels)])
    free, unexpected = np.full(given.shape, FREE), np.full(given.shape, np.nan)
    bounds = np.column_stack([np.zeros(count, np.int64), np.diff(starts) - 1])
    line = np.round(-first / STEP).astype(np.int64)
    by_line = np.isnan(given[:, 3:5]).all(axis=1) & (zone[:, 0] <= line) & (line <= zone[:, 1])
    beside_mound, within = np.zeros(count, bool), int(CREST_WITHIN / STEP)
    for row in np.flatnonzero(by_line & has_centreline).tolist():
        summit[row], *bounds[row] = _clear_of_mounds(levels[row], summit[row], line[row])
        near = levels[row][max(line[row] - within, 0) : line[row] + within + 1]
        beside_mound[row] = near.max() > levels[row][summit[row]] + LEAST_DIP
    joined = Profiles(np.concatenate(levels), starts, zone, bounds, summit, free, unexpected)
    return Nodes(joined, first, np.concatenate(unseen), beside_mound)


def _crest_zones(given: Floats, within: float) -> tuple[Floats, Floats]:
    """Near the line, unless the user's points put the crest elsewhere."""
    after, before = np.fmax.reduce(given[:, :4], axis=1), np.fmin.reduce(given[:, 4:], axis=1)
    outer, inner = given[:, 3], given[:, 4]
    start = np.fmax(np.fmin(-within, before - CREST_WITHIN), after)
    end = np.fmin(np.fmax(within, after + CREST_WITHIN), before)
    start = np.where(np.isnan(inner), start, np.fmax(after, inner - CREST_WITHIN))
    end = np.where(np.isnan(outer), end, np.fmin(before, outer + CREST_WITHIN))
    start = np.where(np.isnan(outer), start, outer)
    end = np.where(np.isnan(inner), end, inner)
    return np.minimum(start, end) - STEP, np.maximum(start, end) + STEP


@compiled
def _resampled(
    x: Floats, z: Floats, low: float, high: float, crest_from: float, crest_to: float
) -> tuple[float, Floats, Bools, int, int]:
    """The first offset, the level and void of each node, and the nodes of the crest's zone."""
    start, end, seen = len(x), -1, False
    for i in range(len(x)):
        if not np.isnan(z[i]):
            start, end = min(start, i), i
            seen = seen or (x[i] <= crest_to + 1 and x[min(i + 1, len(x) - 1)] >= crest_from - 1)
    if not seen or start == end:
        return 0.0, np.zeros(1), np.ones(1, np.bool_), 0, 0
    first = x[start] - (np.ceil((x[start] - low) / STEP) * STEP if low < x[start] else 0.0)
    count = int(((high if high > x[end] else x[end]) - first) / STEP + 0.5) + 1
    level, void = np.empty(count), np.zeros(count, np.bool_)
    left = right = start
    for node in range(count):
        here = min(max(first + node * STEP, x[start]), x[end])
        while right == left or x[right] < here:
            left, right = right, right + 1
            while np.isnan(z[right]):
                right += 1
        share = (here - x[left]) / (x[right] - x[left])
        if right > left + 1 and 0 < share < 1:
            void[node], share = True, _share_in_void(x, z, left, right, share)
        void[node] |= abs(here - first - node * STEP) > STEP
        level[node] = z[left] + share * (z[right] - z[left])
    zone_from = min(max((crest_from - first) / STEP, 0.0), count - 1.0)
    return (
        first,
        level,
        void,
        int(zone_from),
        int(min(max((crest_to - first) / STEP, 0.0), count - 1.0)),
    )


@compiled
def _share_in_void(x: Floats, z: Floats, left: int, right: int, share: float) -> float:
    """Under a building the steeper of both sides carries on, until it meets the other's level."""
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


@compiled
def _summit(z: Floats, first: int, last: int) -> int:
    """The top of what stands out most on both sides; high ground beside a dike does not."""
    best, ridge, lowest = -np.inf, first, z[0]
    for level in z:
        lowest = min(lowest, level)
    for i in range(first, last + 1, PER_METRE):
        if 1.5 * z[i] - lowest <= best:
            continue
        left = right = z[i]
        for apart in range(0, FLANK, 2 * PER_METRE):
            left, right = min(left, z[max(i - apart, 0)]), min(right, z[min(i + apart, len(z) - 1)])
        standing = 1.5 * z[i] - max(left, right)
        if standing > best:
            best, ridge = standing, i
    summit = ridge
    for i in range(max(ridge - 3 * PER_METRE, first), min(ridge + 3 * PER_METRE, last) + 1):
        summit = i if z[i] > z[summit] else summit
    return summit


@compiled
def _clear_of_mounds(z: Floats, summit: int, line: int) -> tuple[int, int, int]:
    """The dike's top, and the first and last node that are not part of a higher mound beside it."""
    own = line
    for i in range(max(line - ON_LINE, 0), min(line + ON_LINE + 1, len(z))):
        away = 1 if i < summit else -1
        is_top = z[i] >= z[min(max(i + away, 0), len(z) - 1)]
        own = i if is_top and z[i] > z[own] else own
    towards = 1 if summit > own else -1
    dip = foot = z[own]
    for i in range(own, summit, towards):
        dip = min(dip, z[i])
    for apart in range(FLANK // 2):
        foot = min(foot, z[min(max(own - towards * apart, 0), len(z) - 1)])
    if z[summit] > z[own] and dip <= z[own] - LEAST_DIP and foot <= z[own] - LEAST_RIDGE:
        return (
            (own, 0, _dip(z, own, 1, 0.0))
            if towards > 0
            else (own, _dip(z, own, -1, 0.0), len(z) - 1)
        )
    return summit, _dip(z, summit, -1, LEAST_DIP), _dip(z, summit, 1, LEAST_DIP)


@compiled
def _dip(z: Floats, top: int, towards: int, higher: float) -> int:
    """The lowest node on the way to ground that is `higher` than the top; else the last node."""
    lowest, last = top, len(z) - 1 if towards > 0 else 0
    for i in range(top, min(max(top + towards * MOUND_WITHIN, 0), len(z) - 1), towards):
        lowest = i if z[i] < z[lowest] else lowest
        if z[i] > z[top] + higher and z[lowest] <= z[top] - LEAST_DIP:
            return lowest
    return last


@compiled
def clear_buildings(x: Floats, z: Floats) -> None:
    """Make a void of what stands between a wall up and a wall down, as a ground model does."""
    foot, wall, back = -1, -1, 0
    for i in range(1, len(x)):
        while x[i] - x[back] > WALL_WIDTH and back < i - 1:
            back += 1
        if foot < 0 and not z[i] - z[back] > WALL_HEIGHT:
            continue
        change = (z[i] - z[back]) / max(WALL_HEIGHT, (x[i] - x[back]) * WALL_HEIGHT / WALL_WIDTH)
        if foot >= 0 and x[back] - x[foot] > WIDEST_BUILDING:
            foot = wall = -1
        if change > 1 and foot < 0:
            foot = back
        if change < -1 and foot >= 0:
            wall = i
        if wall >= 0 and (not change < -1 or i == len(x) - 1):
            for inside in range(foot + 1, wall):
                z[inside] = np.nan
            foot = wall = -1
