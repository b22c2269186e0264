"""How often more than a critical discharge passes a crest, for given values of the uncertainties.

Each node needs some crest level, and the integral runs over that. The overtopping formulas are
costly, so they are only applied to the nodes beside the wind at which that level passes the crest.
A cheap upper bound shows where those are, and which patches are too rare to matter.
"""

import math
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.compiled import compiled
from dijkvak.core.hrd import WIND_STEP
from dijkvak.physics.borrowing import borrowing
from dijkvak.physics.loads.integral import (
    FIRST_CELL,
    FIRST_POINT,
    HIGHEST_WIND,
    ROW,
    SHEET,
    STOP_CELL,
    STOP_POINT,
    Grid,
    between_rows,
    chance,
    onset,
)
from dijkvak.physics.loads.winter import Winter
from dijkvak.physics.overtopping.kernel import (
    CALM,
    GRAVITY,
    WEIR_COEFFICIENT,
    Flow,
    Response,
    discharge,
    response,
)
from dijkvak.physics.overtopping.runup import COLUMNS

LEAST_FREEBOARD = 0.01  # m; the formulas need a crest above the water
SHARE_LEFT_OUT = 1e-3  # a patch that can add no more than this share of the result is left out
# The columns of `Exposure.nodes`. After the load come the parts of the bound, for the waves as
# their angle leaves them and on the steepest part of the slope.
LEVEL, HEIGHT, PERIOD, ANGLE, REACH, BREAKER, LOG_SCALE, LOG_BREAKING = range(8)
# The columns of a sample. From ERRORS on, each state of the barrier has three: what is added to
# the water level, and the factors on wave height and period.
CRITICAL, RUNUP, BREAKING, NON_BREAKING, SHALLOW, ERRORS = range(6)
# The layers of the memory of one sample: the upper bound, the needed level, and that repaired.
BOUND, NEEDED, REPAIRED = range(3)


class Exposure(NamedTuple):
    """One outer slope under the loads of one location."""

    segments: Floats
    nodes: Floats  # (rows, K, 8)
    seas: int  # nodes of the sea level
    rows_per_sheet: int
    sheets_per_state: int
    repairs_sea: bool
    may_lie_under_water: bool  # the needed crest may, by as much as lets the discharge flow over


class Storm(NamedTuple):
    """The cell and the wind in m/s that add most to a frequency."""

    patch: int
    point: int
    cell: int
    wind: float


@compiled
def exposed(loads: Floats, steepest: float) -> Floats:
    """Return the rows of `Exposure.nodes`, for (n, 4) loads on a slope of at most this gradient."""
    nodes = np.zeros((len(loads), 8))
    for i in range(len(loads)):
        for column in range(REACH):
            nodes[i, column] = loads[i, column]
        height, period, angle = loads[i, HEIGHT], loads[i, PERIOD], loads[i, ANGLE]
        left = height * min((110 - angle) / 30, 1.0)
        if left >= CALM and period > 0:
            breaker = steepest * period * math.sqrt(GRAVITY / (2 * math.pi * height))
            nodes[i, REACH], nodes[i, BREAKER] = left * (1 - 0.0033 * min(angle, 80.0)), breaker
            nodes[i, LOG_SCALE] = math.log(GRAVITY * left**3) / 2
            nodes[i, LOG_BREAKING] = math.log(0.067 * breaker / math.sqrt(steepest))
    return nodes


@borrowing
def _scaled(flow: Flow, factor: float) -> Flow:
    return Flow(flow.scale, flow.freeboard * factor, flow.breaker, flow.berm, flow.gradient)


@borrowing
def _discharge(found: Response, factor: float, sample: Floats) -> float:
    """Return the discharge in m3/s/m with the freeboard times a factor."""
    scaled = Response(0.0, _scaled(found.as_berm, factor), _scaled(found.as_foreshore, factor), 0.0)
    return discharge(scaled, sample[BREAKING], sample[NON_BREAKING], sample[SHALLOW])


@borrowing
def _freeboard_factor(found: Response, sample: Floats) -> float:
    """Return by what the freeboard must be multiplied for the critical discharge; 0 if by less."""
    critical, flow = sample[CRITICAL], found.as_berm
    if found.as_foreshore.scale == 0 and flow.scale == 0:
        return 0.0
    if found.as_foreshore.scale == 0 and flow.breaker <= 5:
        ratio, surf = flow.scale / critical, flow.breaker * flow.berm
        breaking = surf * math.log(0.067 * surf * ratio / math.sqrt(flow.gradient))
        needed = min(breaking / sample[BREAKING], math.log(0.2 * ratio) / sample[NON_BREAKING])
        return max(needed, 0.0) / flow.freeboard
    before, excess_before = 0.0, math.log(_discharge(found, 0.0, sample) / critical)
    if excess_before <= 0:
        return 0.0
    factor = 1 / max(flow.freeboard, found.as_foreshore.freeboard)
    for _ in range(20):
        excess = math.log(max(_discharge(found, factor, sample), 1e-300) / critical)
        if abs(excess) < 1e-3 or excess == excess_before:
            break
        step = excess * (factor - before) / (excess_before - excess)
        before, excess_before, factor = factor, excess, max(factor + step, 0.0)
    return factor


@borrowing
def _errors_of(exposure: Exposure, sample: Floats, sheet: int) -> tuple[float, float, float]:
    first = ERRORS + 3 * (sheet // exposure.sheets_per_state)
    return sample[first], sample[first + 1], sample[first + 2]


@borrowing
def needed_level(
    exposure: Exposure, work: Floats, sample: Floats, crest: float, row: int, node: int
) -> float:
    """Return the crest level in m NAP at which the critical discharge comes over at one node.

    The slope is cut at a trial `crest`. The result is above that just where too much comes over.
    """
    added, on_height, on_period = _errors_of(exposure, sample, row // exposure.rows_per_sheet)
    nodes = exposure.nodes
    level, at_the_water = nodes[row, node, LEVEL] + added, 0.0
    if nodes[row, node, REACH] > 0:
        top = max(crest, level + LEAST_FREEBOARD)
        height, period = nodes[row, node, HEIGHT] * on_height, nodes[row, node, PERIOD] * on_period
        angle = nodes[row, node, ANGLE]
        found = response(exposure.segments, work, top, level, height, period, angle, sample[RUNUP])
        factor = _freeboard_factor(found, sample)
        if factor > 0:
            return level + factor * (top - level)
        if exposure.may_lie_under_water:
            at_the_water = _discharge(found, 0.0, sample)
    if not exposure.may_lie_under_water:
        return level
    overflow = max(sample[CRITICAL] - at_the_water, 0.0)
    return level - (overflow / (WEIR_COEFFICIENT * math.sqrt(GRAVITY))) ** (2 / 3)


@borrowing
def _prepare_sheet(exposure: Exposure, sample: Floats, sheet: int, memory: Floats) -> None:
    """Fill the repaired bound of a sheet: the needed level without berm, roughness or shallows."""
    added, on_height, on_period = _errors_of(exposure, sample, sheet)
    on_height, on_period = max(on_height, 1e-9), max(on_period, 1e-9)
    on_breaker, nodes = on_period / math.sqrt(on_height), exposure.nodes
    log_ratio = 1.5 * math.log(on_height) - math.log(sample[CRITICAL])
    log_breaking, log_shallow = math.log(on_breaker), -math.log(10) * sample[SHALLOW]
    over_breaking, over_non_breaking = 1 / sample[BREAKING], 1 / sample[NON_BREAKING]
    first = sheet * exposure.rows_per_sheet
    for row in range(first, first + exposure.rows_per_sheet):
        most, has_lower_sea = -math.inf, exposure.repairs_sea and row % exposure.seas > 0
        for node in range(nodes.shape[1]):
            ratio = nodes[row, node, LOG_SCALE] + log_ratio
            breaker = nodes[row, node, BREAKER] * on_breaker
            relative = (ratio + math.log(0.2)) * over_non_breaking
            if breaker <= 5:
                breaking = ratio + nodes[row, node, LOG_BREAKING] + log_breaking
                relative = min(relative, breaker * breaking * over_breaking)
            else:
                relative = max(relative, (0.33 + 0.022 * max(breaker, 7.0)) * (ratio + log_shallow))
            freeboard = nodes[row, node, REACH] * on_height * max(relative, 0.0)
            most = max(most, nodes[row, node, LEVEL] + added + freeboard)
            if row - exposure.seas >= first:
                most = max(most, memory[BOUND, row - exposure.seas, node])
            if has_lower_sea:
                most = max(most, memory[BOUND, row - 1, node])
            memory[BOUND, row, node] = most
            memory[NEEDED, row, node] = memory[REPAIRED, row, node] = math.nan


@borrowing
def _repaired_level(
    exposure: Exposure,
    work: Floats,
    sample: Floats,
    crest: float,
    memory: Floats,
    row: int,
    node: int,
) -> float:
    """Return the highest needed level of a node and of all those under it, and remember it."""
    most, seas = -math.inf, exposure.seas
    lower_seas = row % seas if exposure.repairs_sea else 0
    for top in range(row, row - row % exposure.rows_per_sheet - 1, -seas):
        if memory[BOUND, top, node] <= most + 1e-9:
            break
        for lower in range(top, top - lower_seas - 1, -1):
            for calmer in range(node, -1, -1):
                if memory[BOUND, lower, calmer] <= most + 1e-9:
                    break
                if not math.isnan(memory[REPAIRED, lower, calmer]):
                    most = max(most, memory[REPAIRED, lower, calmer])
                    break
                if math.isnan(memory[NEEDED, lower, calmer]):
                    found = needed_level(exposure, work, sample, crest, lower, calmer)
                    memory[NEEDED, lower, calmer] = found
                most = max(most, memory[NEEDED, lower, calmer])
    memory[REPAIRED, row, node] = most
    return most


@borrowing
def _at_corners(
    grid: Grid,
    exposure: Exposure,
    work: Floats,
    sample: Floats,
    crest: float,
    memory: Floats,
    row: int,
    node: int,
) -> tuple[float, float]:
    """Return the lowest and the highest repaired level at the corners of a patch, at one wind."""
    low, high = math.inf, -math.inf
    for slow in range(2 if grid.next_slow else 1):
        for sea in range(grid.next_sea + 1):
            corner = row + slow * grid.next_slow + sea
            level = memory[REPAIRED, corner, node]
            if math.isnan(level):
                level = _repaired_level(exposure, work, sample, crest, memory, corner, node)
            low, high = min(low, level), max(high, level)
    return low, high


@borrowing
def _most_frequency(grid: Grid, patch: int, wind: float) -> float:
    """Return the most that a patch adds to the frequency, if it takes at least this wind in m/s."""
    if not wind < HIGHEST_WIND:
        return 0.0
    sheet, index, tail = grid.patches[patch, SHEET], int(wind / WIND_STEP), grid.chances.from_cell
    first, stop = grid.patches[patch, FIRST_CELL], grid.patches[patch, STOP_CELL]
    return grid.blocks[patch] * (tail[sheet, first, index] - tail[sheet, stop, index])


@borrowing
def _first_at_risk(grid: Grid, memory: Floats, row: int, crest: float) -> tuple[int, float]:
    """Return the first wind node at which a patch's bound is above the crest, and that wind."""
    top, before, last = row + grid.next_slow, 0.0, len(grid.wind) - 1
    for node in range(last + 1):
        bound = max(memory[BOUND, top, node], memory[BOUND, top + grid.next_sea, node])
        if bound > crest:
            return node, onset(grid.wind, node, before, bound, crest) if node else 0.0
        before = bound
    return last, grid.wind[last]


@borrowing
def _wind_over_crest(
    grid: Grid,
    levels: Floats,
    patch: int,
    point: int,
    cell: int,
    crest: float,
    span: tuple[int, int],
) -> float:
    """Return the wind in m/s from which a cell needs more than the crest, among some wind nodes."""
    row, slow = grid.patches[patch, ROW], grid.slow_share[point]
    sea = grid.sea_share[grid.patches[patch, SHEET], cell]
    before = between_rows(grid, levels, row, span[0], slow, sea)
    if before > crest:
        return 0.0
    for node in range(span[0] + 1, span[1] + 1):
        level = between_rows(grid, levels, row, node, slow, sea)
        if level > crest or node == len(grid.wind) - 1:
            return onset(grid.wind, node, before, level, crest)
        before = level
    return math.inf


@borrowing
def _wind_span(
    grid: Grid,
    exposure: Exposure,
    work: Floats,
    sample: Floats,
    crest: float,
    memory: Floats,
    patch: int,
    negligible: float,
) -> tuple[int, int]:
    """Work out the wind nodes between which a patch passes the crest, and return those.

    They are (-1, -1) if the patch adds less than a negligible frequency per year.
    """
    row, last = grid.patches[patch, ROW], len(grid.wind) - 1
    node, wind = _first_at_risk(grid, memory, row, crest)
    if _most_frequency(grid, patch, wind) < negligible:
        return -1, -1
    first = -1
    while True:
        low, high = _at_corners(grid, exposure, work, sample, crest, memory, row, node)
        is_rare = _most_frequency(grid, patch, grid.wind[node]) < negligible
        if first < 0 and (high > crest or (node == last and not is_rare)):
            first = max(node - 1, 0)
            _at_corners(grid, exposure, work, sample, crest, memory, row, first)
        if low > crest or is_rare or node == last:
            return (first, node) if first >= 0 else (-1, -1)
        node += 1


@borrowing
def _per_block(
    grid: Grid,
    exposure: Exposure,
    work: Floats,
    sample: Floats,
    crest: float,
    memory: Floats,
    negligible: float,
    per_block: Floats,
    weights: Floats,
) -> Storm:
    """Fill `per_block` with the probability of too much water at each point of the slow variable.

    Return the storm whose probability, times the weight of its point, is the highest.
    """
    prepared, most, storm, levels = -1, 0.0, Storm(-1, 0, 0, 0.0), memory[REPAIRED]
    for point in range(len(per_block)):
        per_block[point] = 0.0
    for patch in range(len(grid.patches)):
        if _most_frequency(grid, patch, 0.0) < negligible:
            continue
        sheet = grid.patches[patch, SHEET]
        if sheet != prepared:
            _prepare_sheet(exposure, sample, sheet, memory)
            prepared = sheet
        span = _wind_span(grid, exposure, work, sample, crest, memory, patch, negligible)
        if span[0] < 0:
            continue
        for point in range(grid.patches[patch, FIRST_POINT], grid.patches[patch, STOP_POINT]):
            for cell in range(grid.patches[patch, FIRST_CELL], grid.patches[patch, STOP_CELL]):
                wind = _wind_over_crest(grid, levels, patch, point, cell, crest, span)
                found = chance(grid, sheet, point, cell, wind)
                per_block[point] += found
                if found * weights[point] > most:
                    most, storm = found * weights[point], Storm(patch, point, cell, wind)
    return storm


@borrowing
def _per_year(winter: Winter, per_block: Floats) -> float:
    """Return the frequency of trapezia with the event in any block, given that per point."""
    lowest, last, total = 0, winter.below.shape[1] - 1, 0.0
    while lowest < len(winter.per_year) and per_block[lowest] == 0:
        lowest += 1
    for peak in range(lowest, len(winter.per_year)):
        if winter.blocks[peak] < 1e-6 * total:
            break
        occurs = 0.0
        for step in range(last, -1, -1):
            low = winter.below[peak, step]
            if low + 1 < lowest:
                break
            once = per_block[low] + winter.share[peak, step] * (per_block[low + 1] - per_block[low])
            occurs += (1 - occurs) * (once * (2 - once) if 0 < step < last else once)
        total += winter.per_year[peak] * occurs
    return total


@compiled
def _scratch(grid: Grid, exposure: Exposure) -> tuple[Floats, Floats, Floats]:
    """Return room for the overtopping formulas, for one sample's levels, and for `_per_block`."""
    memory = np.empty((3, exposure.nodes.shape[0], exposure.nodes.shape[1]))
    return np.empty((len(exposure.segments), COLUMNS)), memory, np.empty(len(grid.slow_share) + 1)


@compiled
def sampled_frequencies(
    grid: Grid, exposure: Exposure, crest: float, samples: Floats, expected: Floats
) -> Floats:
    """Return for each sample how often per year too much water passes a crest level in m NAP.

    What is far less than the frequency that is `expected` of a sample is left out of it.
    """
    work, memory, per_block = _scratch(grid, exposure)
    found, weights = np.empty(len(samples)), grid.winter.blocks
    for i in range(len(samples)):
        negligible = SHARE_LEFT_OUT * expected[i]
        _per_block(grid, exposure, work, samples[i], crest, memory, negligible, per_block, weights)
        found[i] = _per_year(grid.winter, per_block)
    return found


@compiled
def likeliest_storm(
    grid: Grid, exposure: Exposure, crest: float, sample: Floats, expected: float
) -> Storm:
    """Return the storm that adds most to the frequency of one sample; its patch is -1 if none."""
    work, memory, per_block = _scratch(grid, exposure)
    negligible, winter = SHARE_LEFT_OUT * expected, grid.winter
    _per_block(grid, exposure, work, sample, crest, memory, negligible, per_block, winter.blocks)
    # A block counts in so far as no other block of its trapezium has the event.
    weights, last = np.zeros(len(per_block)), winter.below.shape[1] - 1
    spared = np.empty(last + 1)
    for peak in range(len(winter.per_year)):
        all_spared = 1.0
        for step in range(last + 1):
            low, share = winter.below[peak, step], winter.share[peak, step]
            spared[step] = max(
                1 - per_block[low] - share * (per_block[low + 1] - per_block[low]), 1e-6
            )
            all_spared *= spared[step] ** 2 if 0 < step < last else spared[step]
        for step in range(last + 1):
            low, share = winter.below[peak, step], winter.share[peak, step]
            part = winter.per_year[peak] * all_spared / spared[step] * (2 if 0 < step < last else 1)
            weights[low] += part * (1 - share)
            weights[low + 1] += part * share
    return _per_block(grid, exposure, work, sample, crest, memory, negligible, per_block, weights)
