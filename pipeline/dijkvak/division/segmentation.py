"""Optimal change points in a series of cross-sections."""

from collections.abc import Sequence

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.core.compiled import compiled

PENALTY = 55.0  # m; a boundary must explain a clear change over about this length on either side
OUT_OF_BOUNDS = 1e9  # the cost of a section that is too short or too long, when nothing else fits
NOISE_LENGTH = 35.0  # m; what is shorter than this is a house, a ramp or one odd cross-section
LEAST_JUMP = 0.75  # of a clear change; a long section makes a smaller one look important
LASTING = 150.0  # m; between shorter sections, what wanders must change more in proportion
FINE = 2.5  # m between the places at which a running median looks


def steadied(edges: Floats, values: Floats, noise: float) -> Floats:
    """(n, k) values without gaps, and without what holds for less than `noise` metres.

    Row i holds from edge i to edge i + 1. A running median keeps a step where it is.
    """
    middle, rows = (edges[:-1] + edges[1:]) / 2, _rows_around(edges, noise)
    steady = np.zeros_like(values)
    for column, known in enumerate(np.isfinite(values).T):
        if known.any():
            source = np.interp(middle, middle[known], np.arange(known.sum()))
            # Over a long gap the last value holds, so that a change falls where the gap ends.
            span = np.diff(middle[known], append=np.inf)[source.astype(int)]
            source = np.where(span > 4 * noise, np.floor(source), source.round()).astype(int)
            steady[:, column] = _medians(values[known, column][source], rows)
    return steady


@compiled
def _rows_around(edges: Floats, reach: float) -> Ints:
    """Per row, those at even steps within reach. Past an end, the steps go on from the far side."""
    rows, row = np.empty((len(edges) - 1, 2 * round(reach / FINE) + 1), np.int64), 0
    for i in range(len(rows)):
        for k in range(rows.shape[1]):
            place = (edges[i] + edges[i + 1]) / 2 + (k * FINE - reach)
            if place < edges[0]:
                place = edges[0] + reach - (place - edges[0])
            if place > edges[-1]:
                place = edges[-1] - reach - (place - edges[-1])
            while row > 0 and edges[row] >= place:
                row -= 1
            while row < len(rows) - 1 and edges[row + 1] < place:
                row += 1
            rows[i, k] = row
    return rows


@compiled
def _medians(values: Floats, rows: Ints) -> Floats:
    """Of the values at each row of an odd number of indices. They repeat, and so sort quickly."""
    medians, count = np.empty(len(rows)), rows.shape[1]
    ordered, times = np.empty(count), np.empty(count, np.int64)
    for row, indices in enumerate(rows):
        distinct = place = 0
        for index in indices:
            if not distinct or values[index] != ordered[place]:
                place, distinct = distinct, distinct + 1
                while place and ordered[place - 1] > values[index]:
                    ordered[place], times[place] = ordered[place - 1], times[place - 1]
                    place -= 1
                ordered[place], times[place] = values[index], 0
            times[place] += 1
        place, below = 0, times[0]
        while 2 * below < count:
            place, below = place + 1, below + times[place + 1]
        medians[row] = ordered[place]
    return medians


def typical(edges: Floats, values: Floats, cuts: Sequence[int]) -> Floats:
    """The median over its length of each piece between the cuts."""
    pieces = zip(np.split(values, cuts), np.split(np.diff(edges), cuts), strict=True)
    return np.array([quantile(piece, lengths, 0.5) for piece, lengths in pieces])


def quantile(values: Floats, lengths: Floats, share: float) -> Floats:
    """Per column of (n, k) values, that which this share of the length stays under; NaN aside."""
    order = np.argsort(values, axis=0)
    ordered = np.take_along_axis(values, order, axis=0)
    below = np.cumsum(np.where(np.isnan(ordered), 0, lengths[order]), axis=0)
    return ordered[(below >= share * below[-1]).argmax(axis=0), np.arange(values.shape[1])]


def clear_changes(
    edges: Floats, values: Floats, shortest: float, longest: float, wanders: Bools | bool = False
) -> list[int]:
    """The optimal change points, less those across which no value changes clearly."""
    cuts = change_points(edges, np.ascontiguousarray(values), shortest, longest, PENALTY).tolist()
    means = list(typical(edges, values, cuts))
    while cuts:
        ends = np.array([0, *cuts, len(values)])
        lengths = np.diff(edges[ends])
        lasts = np.minimum(np.minimum(lengths[:-1], lengths[1:]) / LASTING, 1)[:, None]
        jump = (np.abs(np.diff(means, axis=0)) * np.where(wanders, lasts, 1)).max(axis=1)
        jump[edges[ends[2:]] - edges[ends[:-2]] > longest + 1e-6] = np.inf
        weakest = int(jump.argmin())
        if jump[weakest] >= LEAST_JUMP:
            break
        first, stop = ends[weakest], ends[weakest + 2]
        del cuts[weakest]
        means[weakest : weakest + 2] = typical(edges[first : stop + 1], values[first:stop], [])
    return cuts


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
