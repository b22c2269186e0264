"""Optimal change points in a series of cross-sections."""

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.compiled import compiled

PENALTY = 40.0  # m; a boundary must explain a clear change over about this length on either side
OUT_OF_BOUNDS = 1e9  # the cost of a section that is too short or too long, when nothing else fits
MEDIAN_OF = 5  # cross-sections


def steadied(values: Floats) -> Floats:
    """(n, k) values without gaps, and without what only one or two cross-sections show."""
    index, steady = np.arange(len(values)), np.zeros_like(values)
    for column, known in enumerate(np.isfinite(values).T):
        if known.any():
            filled = values[known, column][
                np.interp(index, index[known], np.arange(known.sum())).round().astype(int)
            ]
            padded = np.pad(filled, MEDIAN_OF // 2, mode="reflect")
            steady[:, column] = np.median(
                np.lib.stride_tricks.sliding_window_view(padded, MEDIAN_OF), axis=1
            )
    return steady


@compiled
def change_points(
    edges: Floats, values: Floats, shortest: float, longest: float, penalty: float
) -> Ints:
    """The edges, by index, that minimise the squared deviation per metre plus a penalty for each.

    Row i of the (n, k) values holds from edge i to edge i + 1, in units of a clear change.
    """
    count, columns = values.shape
    sums, squares = np.zeros((count + 1, columns)), np.zeros(count + 1)
    for i in range(count):
        squares[i + 1] = squares[i]
        for k in range(columns):
            value = values[i, k] - values[0, k]
            sums[i + 1, k] = sums[i, k] + (edges[i + 1] - edges[i]) * value
            squares[i + 1] += (edges[i + 1] - edges[i]) * value**2
    best, previous = np.full(count + 1, np.inf), np.zeros(count + 1, np.int64)
    best[0] = 0.0
    for stop in range(1, count + 1):
        for start in range(stop - 1, -1, -1):
            length = max(edges[stop] - edges[start], 1e-9)
            cost = best[start] + penalty + squares[stop] - squares[start]
            for k in range(columns):
                cost -= (sums[stop, k] - sums[start, k]) ** 2 / length
            cost += 1e-3 * penalty * (length / longest) ** 2  # of equal choices, the most even
            cost += OUT_OF_BOUNDS * ((length < shortest - 1e-6) + 2 * (length > longest + 1e-6))
            if cost < best[stop]:
                best[stop], previous[stop] = cost, start
            if length > longest:
                break
    chosen = np.zeros(count + 1, np.bool_)
    while count > 0:
        count = previous[count]
        chosen[count] = count > 0
    return np.flatnonzero(chosen)
