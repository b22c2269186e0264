"""A water system's winter as blocks of 12 hours, in the form that the compiled loops take."""

import functools
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.hrd import BLOCK_HOURS, WINDS, WINTER_HOURS, Barrier, Climate, Trapezia
from dijkvak.physics.loads.nodes import places_among

# The Europoort barrier closes on a forecast of the sea level, and fails once in a hundred times.
FORECAST_BIAS, FORECAST_SD = 0.09, 0.18  # m
CLOSES = 0.99
NEVER = 1e-36  # stands in for a probability of 0 under a logarithm
COARSE_CELLS = 3  # of the coast, as one of about 0.07 m
COARSE_POINTS = 90  # of the slow variable; on the rivers a step is then about 0.07 m of water


class Chances(NamedTuple):
    """The probability in one block of a sheet, a sea cell and a wind above each of WINDS.

    A sheet is a state of the barrier with a wind direction; there are A = B R of them.
    """

    logarithm: Floats  # (A, T, C, U), for each discharge at which the barrier is tabulated
    from_cell: Floats  # (A, C + 1, U) at most this, for a cell and all higher ones together


class Winter(NamedTuple):
    """The trapezia, one for each point of the slow variable. The coast has one, of one block."""

    point: Floats  # (I,) m3/s or m NAP
    per_year: Floats  # (I,) trapezia with their peak there
    from_peak: Floats  # (I,) and with their peak there or higher
    below: Ints  # (I, n) from the foot to the peak, the point under each block
    share: Floats  # (I, n) and how far that block lies towards the next point
    blocks: Floats  # (I,) per year at each point
    table: Ints  # (I,) the nearest discharge at which the barrier is tabulated


@functools.lru_cache(maxsize=6)
def chances_of(climate: Climate, together: int) -> Chances:
    """Return the probabilities of one block, with some cells of the sea level `together` as one."""
    of_cell = climate.direction_probability[:, None] * climate.sea_probability
    apart = of_cell[:, :, None] * climate.wind_exceeded
    sheets = apart.reshape(len(apart), 1, -1, together, len(WINDS)).sum(axis=3).astype(np.float32)
    if climate.barrier and climate.sea_level is not None:
        sheets = _open_and_closed(sheets, climate.barrier, climate.sea_level)
    most = np.pad(sheets.max(axis=1).astype(float), ((0, 0), (0, 1), (0, 0)))
    from_cell = np.ascontiguousarray(most[:, ::-1].cumsum(axis=1)[:, ::-1])
    return Chances(np.log(np.maximum(sheets, np.float32(NEVER), out=sheets), out=sheets), from_cell)


def _open_and_closed(either: Floats, barrier: Barrier, sea_level: Floats) -> Floats:
    """Return the sheets with the barrier open and then closed, summed from the highest wind."""
    count, _, cells, winds = either.shape
    sheets = np.empty((2, count, len(barrier.discharge), cells, winds), np.float32)
    for direction, level in enumerate(barrier.closing_level):
        of_wind = -np.diff(either[direction], append=0.0)
        excess = sea_level[direction, :, None] - FORECAST_BIAS - level[:, None]
        closed = CLOSES * ndtr(excess / FORECAST_SD)
        for state, share in enumerate((1 - closed, closed)):
            sheets[state, direction] = (of_wind * share)[..., ::-1].cumsum(axis=-1)[..., ::-1]
    return sheets.reshape(2 * count, *sheets.shape[2:])


@functools.lru_cache(maxsize=16)
def winter_of(climate: Climate, is_coarse: bool) -> Winter:
    """Return the trapezia. Fewer points will do where the result is a mean over many samples."""
    if climate.trapezia is None:
        count, zero = np.array([WINTER_HOURS / BLOCK_HOURS]), np.zeros((1, 1), int)
        return Winter(np.zeros(1), count, count, zero, np.zeros((1, 1)), count, zero[0])
    stride = max(len(climate.trapezia.peak) // COARSE_POINTS, 1) if is_coarse else 1
    point, count, course = _trapezia(climate.trapezia, stride)
    below, share = places_among(point, course)
    blocks = _at_points(below, share, count[:, None])
    tabulated = climate.barrier.discharge if climate.barrier else point[:1]
    table = np.abs(point[:, None] - tabulated).argmin(axis=1)
    return Winter(point, count, count[::-1].cumsum()[::-1].copy(), below, share, blocks, table)


def _trapezia(trapezia: Trapezia, stride: int) -> tuple[Floats, Floats, Floats]:
    """Return the peaks, their number per year, and the rising half of each one's course."""
    peak, base = trapezia.peak[::stride].copy(), trapezia.base_hours
    exceeded = np.append(1.0, trapezia.exceeded[1:])
    # A peak stands for the values up to halfway to its neighbours.
    first = np.arange(len(peak) - 1) * stride
    between = (exceeded[first + stride // 2] + exceeded[first + (stride + 1) // 2]) / 2
    count = -np.diff(between, prepend=1.0, append=0.0) * WINTER_HOURS / base
    flanks = base - trapezia.top_hours[::stride, None]
    hours = np.arange(0, base / 2 + 1, BLOCK_HOURS)
    risen = np.where(flanks > 0, np.minimum(2 * hours / np.maximum(flanks, 1e-9), 1), 1)
    return peak, count, peak[0] + (peak[:, None] - peak[0]) * risen


def marginal_blocks(winter: Winter, per_block: Floats) -> Floats:
    """Return the derivative of a frequency to its probability per block at each point.

    A block counts in so far as no other block of its trapezium has the event.
    """
    low, high = per_block[winter.below], per_block[winter.below + 1]
    spared = np.maximum(1 - low - winter.share * (high - low), 1e-6)
    others = spared.prod(axis=1) * spared[:, 1:-1].prod(axis=1)
    return _at_points(winter.below, winter.share, (winter.per_year * others)[:, None] / spared)


def _at_points(below: Ints, share: Floats, weight: Floats) -> Floats:
    """Return the weights of all blocks by point. Those between foot and peak come twice."""
    times = np.full(below.shape[1], 2.0)
    times[[0, -1]] = 1
    under, over = (
        np.bincount(below.ravel() + step, (weight * times * part).ravel(), len(below) + 1)
        for step, part in enumerate((1 - share, share))
    )
    return (under + over)[:-1]
