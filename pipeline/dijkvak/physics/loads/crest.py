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
from dijkvak.physics.borrowing import borrowing, built_in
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
RARE = 1e-4  # per block; so rare an event all but never occurs twice in one trapezium
# The columns of `Exposure.nodes`. After the load come the parts of the bound, for the waves as
# their angle leaves them and on the steepest part of the slope.
LEVEL, HEIGHT, PERIOD, ANGLE, REACH, BREAKER, LOG_SCALE, LOG_BREAKING = range(8)
# The columns of a sample. From ERRORS on, each state of the barrier has its own: what is added to
# the water level, the factors on wave height and period, and what those do to the bound.
CRITICAL, RUNUP, BREAKING, NON_BREAKING, SHALLOW, WEIR_DEPTH, ERRORS = range(7)
ADDED, ON_HEIGHT, ON_PERIOD, ON_BREAKER, LOG_RATIO, LOG_BREAKER, PER_STATE = range(7)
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


@built_in
def _weir_depth(flow: float) -> float:
    """Return the depth in m of water over a crest that gives a discharge in m3/s/m."""
    return (flow / (WEIR_COEFFICIENT * math.sqrt(GRAVITY))) ** (2 / 3)


@compiled
def completed(samples: Floats) -> Floats:
    """Fill in what follows from the rest, and turn the critical discharge from its logarithm."""
    for sample in samples:
        for first in range(ERRORS, len(sample), PER_STATE):
            on_height = max(sample[first + ON_HEIGHT], 1e-9)
            on_breaker = max(sample[first + ON_PERIOD], 1e-9) / math.sqrt(on_height)
            sample[first + ON_BREAKER], sample[first + LOG_BREAKER] = (
                on_breaker,
                math.log(on_breaker),
            )
            sample[first + LOG_RATIO] = 1.5 * math.log(on_height) - sample[CRITICAL]
        sample[CRITICAL] = math.exp(sample[CRITICAL])
        sample[WEIR_DEPTH] = _weir_depth(sample[CRITICAL])
    return samples


@built_in
def _scaled(flow: Flow, factor: float) -> Flow:
    return Flow(flow.scale, flow.freeboard * factor, flow.breaker, flow.berm, flow.gradient)


@built_in
def _discharge(found: Response, factor: float, sample: Floats) -> float:
    """Return the discharge in m3/s/m with the freeboard times a factor."""
    scaled = Response(0.0, _scaled(found.as_berm, factor), _scaled(found.as_foreshore, factor), 0.0)
    return discharge(scaled, sample[BREAKING], sample[NON_BREAKING], sample[SHALLOW])


@built_in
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


@built_in
def _errors_from(exposure: Exposure, sheet: int) -> int:
    """Return the column of a sample at which the errors of a sheet's state of the barrier begin."""
    return ERRORS + (PER_STATE if sheet >= exposure.sheets_per_state else 0)


@built_in
def _needed_level(
    exposure: Exposure, work: Floats, sample: Floats, first: int, crest: float, row: int, node: int
) -> float:
    """Return the crest level in m NAP at which the critical discharge comes over at one node.

    The slope is cut at a trial `crest`. The result is above that just where too much comes over.
    """
    added, on_height, on_period = (
        sample[first],
        sample[first + ON_HEIGHT],
        sample[first + ON_PERIOD],
    )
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
    if at_the_water == 0:
        return level - sample[WEIR_DEPTH]
    return level - _weir_depth(max(sample[CRITICAL] - at_the_water, 0.0))


@built_in
def _prepare_row(exposure: Exposure, sample: Floats, sheet: int, row: int, memory: Floats) -> None:
    """Fill the repaired bound of a row: the needed level without berm, roughness or shallows."""
    first, nodes = _errors_from(exposure, sheet), exposure.nodes
    on_height, on_breaker = sample[first + ON_HEIGHT], sample[first + ON_BREAKER]
    log_ratio, log_breaker = sample[first + LOG_RATIO], sample[first + LOG_BREAKER]
    over_breaking, over_non_breaking = 1 / sample[BREAKING], 1 / sample[NON_BREAKING]
    has_lower_slow = row - exposure.seas >= sheet * exposure.rows_per_sheet
    has_lower_sea = exposure.repairs_sea and exposure.seas > 1 and row % exposure.seas > 0
    most = -math.inf
    for node in range(nodes.shape[1]):
        level = nodes[row, node, LEVEL] + sample[first + ADDED]
        if nodes[row, node, REACH] > 0:
            ratio = nodes[row, node, LOG_SCALE] + log_ratio
            breaker = nodes[row, node, BREAKER] * on_breaker
            relative = (ratio + math.log(0.2)) * over_non_breaking
            if breaker <= 5:
                breaking = ratio + nodes[row, node, LOG_BREAKING] + log_breaker
                relative = min(relative, breaker * breaking * over_breaking)
            else:
                shallow = ratio - math.log(10) * sample[SHALLOW]
                relative = max(relative, (0.33 + 0.022 * max(breaker, 7.0)) * shallow)
            level += nodes[row, node, REACH] * on_height * max(relative, 0.0)
        elif exposure.may_lie_under_water:
            level -= sample[WEIR_DEPTH]
        most = max(most, level)
        if has_lower_slow:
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
    lower_seas = row % seas if exposure.repairs_sea and seas > 1 else 0
    sheet = row // exposure.rows_per_sheet
    first, top = _errors_from(exposure, sheet), row + seas
    while top - seas >= sheet * exposure.rows_per_sheet:
        top -= seas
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
                    found = _needed_level(exposure, work, sample, first, crest, lower, calmer)
                    memory[NEEDED, lower, calmer] = found
                most = max(most, memory[NEEDED, lower, calmer])
    memory[REPAIRED, row, node] = most
    return most


@built_in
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


@built_in
def _most_frequency(grid: Grid, patch: int, wind: float) -> float:
    """Return the most that a patch adds to the frequency, if it takes at least this wind in m/s."""
    if not wind < HIGHEST_WIND:
        return 0.0
    sheet, index, tail = grid.patches[patch, SHEET], int(wind / WIND_STEP), grid.chances.from_cell
    first, stop = grid.patches[patch, FIRST_CELL], grid.patches[patch, STOP_CELL]
    return grid.blocks[patch] * (tail[sheet, first, index] - tail[sheet, stop, index])


@built_in
def _first_at_risk(grid: Grid, memory: Floats, row: int, crest: float) -> tuple[int, float]:
    """Return the first wind node at which a patch's bound is above the crest, and that wind."""
    top, before, last = row + grid.next_slow, 0.0, len(grid.wind) - 1
    for node in range(last + 1):
        bound = max(memory[BOUND, top, node], memory[BOUND, top + grid.next_sea, node])
        if bound > crest:
            return node, onset(grid.wind, node, before, bound, crest) if node else 0.0
        before = bound
    return last, grid.wind[last]


@built_in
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


@built_in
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


@built_in
def _per_block(
    grid: Grid,
    exposure: Exposure,
    work: Floats,
    sample: Floats,
    crest: float,
    memory: Floats,
    negligible: float,
    per_block: Floats,
    likeliest: Floats,
) -> None:
    """Fill `per_block` with the probability of too much water at each point of the slow variable.

    `likeliest` gets the storm that adds most to each: its probability, sheet, sea cell and wind.
    """
    prepared, levels = -1, memory[REPAIRED]
    for point in range(len(per_block)):
        per_block[point] = likeliest[point, 0] = 0.0
    for patch in range(len(grid.patches)):
        if _most_frequency(grid, patch, 0.0) < negligible:
            continue
        sheet, row = grid.patches[patch, SHEET], grid.patches[patch, ROW]
        top = row + grid.next_slow + grid.next_sea
        for lower in range(max(prepared + 1, sheet * exposure.rows_per_sheet), top + 1):
            _prepare_row(exposure, sample, sheet, lower, memory)
        prepared = max(prepared, top)
        span = _wind_span(grid, exposure, work, sample, crest, memory, patch, negligible)
        if span[0] < 0:
            continue
        for point in range(grid.patches[patch, FIRST_POINT], grid.patches[patch, STOP_POINT]):
            for cell in range(grid.patches[patch, FIRST_CELL], grid.patches[patch, STOP_CELL]):
                wind = _wind_over_crest(grid, levels, patch, point, cell, crest, span)
                found = chance(grid, sheet, point, cell, wind)
                per_block[point] += found
                if found > likeliest[point, 0]:
                    likeliest[point, 0], likeliest[point, 1] = found, sheet
                    likeliest[point, 2], likeliest[point, 3] = cell, wind


@built_in
def _per_year(winter: Winter, per_block: Floats) -> float:
    """Return the frequency of trapezia with the event in any block, given that per point."""
    total, most, last = 0.0, 0.0, winter.below.shape[1] - 1
    for point in range(len(winter.blocks)):
        total, most = total + winter.blocks[point] * per_block[point], max(most, per_block[point])
    if most < RARE:
        return total
    total = 0.0
    for peak in range(len(winter.per_year)):
        if winter.from_peak[peak] < 1e-4 * total:
            break
        occurs = 0.0
        for step in range(last, -1, -1):  # from the peak down, while the event is still likely
            low = winter.below[peak, step]
            once = per_block[low] + winter.share[peak, step] * (per_block[low + 1] - per_block[low])
            if once * (1 - occurs) <= 1e-4 * occurs:
                break
            occurs += (1 - occurs) * (once * (2 - once) if 0 < step < last else once)
        total += winter.per_year[peak] * occurs
    return total


@compiled
def sampled_frequencies(
    grid: Grid, exposure: Exposure, crest: float, samples: Floats, negligible: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return for each sample how often per year too much water passes a crest level in m NAP.

    A patch is left out if it can add no more than the frequency that is `negligible` there. Of the
    last sample it also returns what `_per_block` gives.
    """
    work, points = np.empty((len(exposure.segments), COLUMNS)), len(grid.slow_share) + 1
    memory = np.empty((3, exposure.nodes.shape[0], exposure.nodes.shape[1]))
    found, per_block, likeliest = np.empty(len(samples)), np.empty(points), np.empty((points, 4))
    for i in range(len(samples)):
        _per_block(
            grid, exposure, work, samples[i], crest, memory, negligible[i], per_block, likeliest
        )
        found[i] = _per_year(grid.winter, per_block)
    return found, per_block, likeliest
