"""The frequency with which a quantity on the nodes of a location exceeds a level.

The quantity never falls as the wind rises. So in each cell of sea level and slow variable it
exceeds the level from one wind speed on, whose probability is looked up without a loop.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.compiled import compiled
from dijkvak.core.hrd import WIND_STEP, WINDS, HrdLocation
from dijkvak.physics.borrowing import built_in
from dijkvak.physics.loads.nodes import places_among, repaired
from dijkvak.physics.loads.winter import COARSE_CELLS, Chances, Winter, chances_of, winter_of

HIGHEST_WIND = float(WINDS[-1])
NEGLIGIBLE = 1e-13  # per year, in one cell; a frequency line ends at 1e-7
# The columns of `Grid.patches`: the sheet, the lowest corner's row, and the cells that it holds.
SHEET, ROW, FIRST_POINT, STOP_POINT, FIRST_CELL, STOP_CELL = range(6)


class Grid(NamedTuple):
    """Where the cells of the integral lie among the nodes of one location.

    A row is a sheet, slow variable and sea level of the nodes, with a value for each of their wind
    speeds. A patch holds the cells that lie between the same four rows.
    """

    wind: Floats  # (K,) m/s
    patches: Ints  # (P, 6)
    blocks: Floats  # (P,) per year, at the points of each patch together
    slow_share: Floats  # (I,) how far each point lies towards the next node
    sea_share: Floats  # (A, C)
    next_slow: int  # rows from one node to the next; 0 where there is only one
    next_sea: int
    chances: Chances
    winter: Winter


@functools.lru_cache(maxsize=32)
def grid_of(location: HrdLocation, is_coarse: bool) -> Grid:
    """Return the cells of a location, without the patches that never occur.

    Coarse cells will do for a quantity that the wind smooths, or for a mean over many samples.
    """
    (slow, sea, wind), climate = location.axes, location.climate
    together = COARSE_CELLS if is_coarse and location.is_coast else 1
    chances, winter = chances_of(climate, together), winter_of(climate, is_coarse)
    sea_level = location.sea_level.reshape(len(location.sea_level), -1, together).mean(axis=2)
    slow_node, slow_share = places_among(slow, winter.point)
    sea_node, sea_share = places_among(sea, np.tile(sea_level, (len(location.mean), 1)))
    points = np.searchsorted(slow_node, np.arange(max(len(slow), 2)))
    cells = (sea_node[:, :, None] < np.arange(max(len(sea), 2))).sum(axis=1)
    sheet, s, m = np.indices((len(cells), len(points) - 1, cells.shape[1] - 1)).reshape(3, -1)
    row = (sheet * len(slow) + s) * len(sea) + m
    first, stop = cells[sheet, m], cells[sheet, m + 1]
    blocks = np.diff(np.append(0, winter.blocks[::-1].cumsum())[len(winter.blocks) - points])[s]
    occurs = (blocks < 0) & (chances.from_cell[sheet, first, 0] > chances.from_cell[sheet, stop, 0])
    patches = np.column_stack([sheet, row, points[s], points[s + 1], first, stop])[occurs]
    steps = len(sea) * (len(slow) > 1), int(len(sea) > 1)
    return Grid(wind, patches, -blocks[occurs], slow_share, sea_share, *steps, chances, winter)


def frequencies(
    location: HrdLocation, values: Floats, levels: Floats, is_coarse: bool = False
) -> Floats:
    """Return how often per year a quantity on the nodes exceeds each of some rising levels."""
    return _frequencies(grid_of(location, is_coarse), _rows(location, values), levels)


def joint_frequencies(
    location: HrdLocation, first: Floats, first_levels: Floats, second: Floats, levels: Floats
) -> Floats:
    """Return how often per year two quantities exceed each pair of their levels at once."""
    rows = _rows(location, first), _rows(location, second)
    found = _joint_frequencies(grid_of(location, False), rows[0], first_levels, rows[1], levels)
    return found.reshape(len(first_levels), len(levels))


def _rows(location: HrdLocation, values: Floats) -> Floats:
    return np.ascontiguousarray(repaired(values, location.is_coast)).reshape(-1, values.shape[-1])


@built_in
def between_rows(grid: Grid, values: Floats, row: int, node: int, slow: float, sea: float) -> float:
    """Return the value at one wind node in a patch, for the shares of a cell along both axes."""
    low, high = values[row, node], values[row + grid.next_slow, node]
    if grid.next_sea:
        low += sea * (values[row + 1, node] - low)
        high += sea * (values[row + grid.next_slow + 1, node] - high)
    return low + slow * (high - low)


@built_in
def onset(wind: Floats, node: int, before: float, at_node: float, level: float) -> float:
    """Return the wind in m/s at which the segment that ends at a node reaches a level."""
    if at_node <= before:
        return math.inf
    return wind[node - 1] + (level - before) / (at_node - before) * (wind[node] - wind[node - 1])


@built_in
def chance(grid: Grid, sheet: int, point: int, cell: int, wind: float) -> float:
    """Return the probability in one block of a sheet, a sea cell and more than a wind in m/s."""
    if not wind < HIGHEST_WIND:
        return 0.0
    place, table, logarithm = wind / WIND_STEP, grid.winter.table[point], grid.chances.logarithm
    index = int(place)
    low, high = logarithm[sheet, table, cell, index], logarithm[sheet, table, cell, index + 1]
    return math.exp(low + (place - index) * (high - low))


@built_in
def _exceedances(
    grid: Grid, values: Floats, patch: int, point: int, cell: int, levels: Floats, found: Floats
) -> tuple[int, int]:
    """Fill `found` with the probability that one cell exceeds each level, in one block.

    Only the levels from the first to before the second index that it returns are filled. Lower
    ones are exceeded under any wind, and higher ones hardly ever.
    """
    sheet, row = grid.patches[patch, SHEET], grid.patches[patch, ROW]
    slow, sea = grid.slow_share[point], grid.sea_share[sheet, cell]
    before = between_rows(grid, values, row, 0, slow, sea)
    first, stop = 0, len(levels)
    while first < stop:
        middle = (first + stop) // 2
        first, stop = (middle + 1, stop) if levels[middle] < before else (first, middle)
    for node in range(1, len(grid.wind)):
        at_node = between_rows(grid, values, row, node, slow, sea)
        while stop < len(levels) and (levels[stop] < at_node or node == len(grid.wind) - 1):
            wind = onset(grid.wind, node, before, at_node, levels[stop])
            found[stop] = chance(grid, sheet, point, cell, wind)
            if found[stop] * grid.winter.blocks[point] < NEGLIGIBLE:
                return first, stop
            stop += 1
        before = at_node
    return first, stop


@compiled
def _frequencies(grid: Grid, values: Floats, levels: Floats) -> Floats:
    per_block = np.zeros((len(grid.slow_share) + 1, len(levels)))
    always, found = np.zeros((len(per_block), len(levels) + 1)), np.empty(len(levels))
    _sum_cells(grid, values, levels, found, per_block, always)
    return _per_year(grid.winter, per_block)


@built_in
def _sum_cells(
    grid: Grid, values: Floats, levels: Floats, found: Floats, per_block: Floats, always: Floats
) -> None:
    """Add to `per_block` the probability of each level at each point of the slow variable."""
    for patch in range(len(grid.patches)):
        sheet = grid.patches[patch, SHEET]
        for point in range(grid.patches[patch, FIRST_POINT], grid.patches[patch, STOP_POINT]):
            for cell in range(grid.patches[patch, FIRST_CELL], grid.patches[patch, STOP_CELL]):
                first, stop = _exceedances(grid, values, patch, point, cell, levels, found)
                always[point, first] += chance(grid, sheet, point, cell, 0.0)
                for level in range(first, stop):
                    per_block[point, level] += found[level]
    for point in range(len(per_block)):
        total = 0.0
        for level in range(len(levels) - 1, -1, -1):
            total += always[point, level + 1]
            per_block[point, level] += total


@compiled
def _joint_frequencies(
    grid: Grid, first: Floats, first_levels: Floats, second: Floats, levels: Floats
) -> Floats:
    """Both events are a wind above some speed, so together they are the rarer of the two."""
    per_block = np.zeros((len(grid.slow_share) + 1, len(first_levels) * len(levels)))
    one, other = np.empty(len(first_levels)), np.empty(len(levels))
    for patch in range(len(grid.patches)):
        sheet = grid.patches[patch, SHEET]
        for point in range(grid.patches[patch, FIRST_POINT], grid.patches[patch, STOP_POINT]):
            for cell in range(grid.patches[patch, FIRST_CELL], grid.patches[patch, STOP_CELL]):
                any_wind = chance(grid, sheet, point, cell, 0.0)
                start, stop = _exceedances(grid, first, patch, point, cell, first_levels, one)
                one[:start].fill(any_wind)
                start, count = _exceedances(grid, second, patch, point, cell, levels, other)
                other[:start].fill(any_wind)
                for i in range(stop):
                    for j in range(count):
                        per_block[point, i * len(levels) + j] += min(one[i], other[j])
    return _per_year(grid.winter, per_block)


@compiled
def _per_year(winter: Winter, per_block: Floats) -> Floats:
    """Return the frequency of each column of probabilities per block, by point of the winter.

    A trapezium counts once, in however many of its blocks the event occurs.
    """
    total, occurs = np.zeros(per_block.shape[1]), np.empty(per_block.shape[1])
    last = winter.below.shape[1] - 1
    for peak in range(len(winter.per_year)):
        for i in range(len(total)):
            occurs[i] = 0.0
        for step in range(last + 1):
            low, share = winter.below[peak, step], winter.share[peak, step]
            twice = 1.0 if 0 < step < last else 0.0
            under, over = per_block[low], per_block[low + 1]
            for i in range(len(total)):
                once = under[i] + share * (over[i] - under[i])
                occurs[i] += (1 - occurs[i]) * (once + twice * once * (1 - once))
        for i in range(len(total)):
            total[i] += winter.per_year[peak] * occurs[i]
    return total
