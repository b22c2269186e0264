"""The distributions of wind, sea level and slow variable, with their statistical uncertainty."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.special import ndtr

from dijkvak.core.arrays import Floats
from dijkvak.core.hrd import WINDS

Exceedance: TypeAlias = Callable[[Floats], Floats]  # the probability of more than each value

UNCERTAINTY_CELLS = 1200
SEA_RANGE = 0.0, 10.0  # m NAP
SEA_LEVELS = np.arange(0, 12, 0.025)  # m NAP
# The coast's cells are even in -ln(exceedance), so that all locations of a system share them. One
# spans about 0.02 m in a storm from the sea.
RARITY_EDGES = np.arange(277) * 0.1
RARITY = (RARITY_EDGES[:-1] + RARITY_EDGES[1:]) / 2
TIDAL_EDGES = np.arange(16, 151) * 0.05  # m NAP, at the mouth of the tidal Rhine
TINY = 1e-300  # stands in for a probability of 0 under a logarithm


class Uncertainty(NamedTuple):
    """What is added to a variable, against the value of that variable."""

    value: Floats
    mean: Floats
    sd: Floats
    shift: Floats | None = None  # the lower bound of a lognormal one


def carried_on(wanted: Floats, known: Floats, values: Floats) -> Floats:
    """Return the line through two or more points, with both end segments carried on.

    >>> carried_on(np.array([-1.0, 0.5, 3.0]), np.array([0.0, 1, 2]), np.array([0.0, 2, 3]))
    array([-2.,  1.,  4.])
    """
    low = np.clip(np.searchsorted(known, wanted) - 1, 0, len(known) - 2)
    return values[low] + (wanted - known[low]) * (np.diff(values) / np.diff(known))[low]


def tabulated(values: Floats, exceeded: Floats, rise: float = 0.0) -> Exceedance:
    """Return the distribution of a table, which is linear in the logarithm of the probability."""
    logarithm = np.log(np.maximum(exceeded, TINY))
    return lambda x: np.exp(np.minimum(carried_on(x - rise, values, logarithm), 0))


def weibull(scale: float, shape: float, threshold: float, above: float, rise: float) -> Exceedance:
    """Return the conditional Weibull distribution with a probability `above` a threshold."""
    start = np.log(above) + (threshold / scale) ** shape
    return lambda x: np.exp(np.minimum(start - (np.maximum(x - rise, 0) / scale) ** shape, 0))


def with_added(
    exceedances: list[Exceedance], added: Uncertainty, span: tuple[float, float], wanted: Floats
) -> Floats:
    """Return per distribution the probability that its value plus the uncertainty exceeds `wanted`.

    The values are taken in cells over `span`. What lies above that counts as exceeding.
    """
    edges = np.linspace(*span, UNCERTAINTY_CELLS + 1)
    middle = (edges[:-1] + edges[1:]) / 2

    def at_cells(column: Floats) -> Floats:
        if len(column) == 1:
            return np.full(len(middle), column[0])
        return carried_on(np.maximum(middle, added.value[0]), added.value, column)

    mean, sd = at_cells(added.mean), np.maximum(at_cells(added.sd), 1e-9)
    needed = wanted[:, None] - middle
    if added.shift is None:
        more = ndtr((mean - needed) / sd)
    else:
        shift = at_cells(added.shift)
        above_shift = np.maximum(mean - shift, 1e-9)
        variance = np.log1p((sd / above_shift) ** 2)
        logarithm = np.log(np.maximum(needed - shift, TINY) / above_shift)
        more = ndtr(-(logarithm + variance / 2) / np.sqrt(variance))
    exceeded = np.array([exceedance(edges) for exceedance in exceedances])
    exceeded[:, 0] = 1
    return np.minimum(-np.diff(exceeded) @ more.T + exceeded[:, -1:], 1)


def with_factor(exceedance: Exceedance, mean: float, sd: float) -> Floats:
    """Return the probability of more than each of WINDS, for a wind times a normal factor."""
    points, weights = np.polynomial.hermite_e.hermegauss(15)
    pairs = zip(np.maximum(mean + sd * points, 0.01), weights / weights.sum(), strict=True)
    return np.sum([weight * exceedance(WINDS / factor) for factor, weight in pairs], axis=0)


def cell_probabilities(exceeded: Floats) -> Floats:
    """Return the probability between some edges. The end cells also get what lies beyond them.

    >>> cell_probabilities(np.array([0.9, 0.5, 0.25, 0.125]))
    array([0.5 , 0.25, 0.25])
    """
    inner = exceeded[..., 1:-1]
    return -np.diff(inner, prepend=1.0, append=0.0)


def levels_at_rarity(exceeded: Floats) -> Floats:
    """Return the level in m NAP of each coastal cell, given the exceedance of SEA_LEVELS."""
    rarity = np.maximum.accumulate(-np.log(np.maximum(exceeded, TINY)))
    return np.interp(RARITY, rarity, SEA_LEVELS)


def coastal_wind(exceeded: Floats, sigma: float | None) -> Floats:
    """Return the (C, U) exceedance of WINDS in each coastal cell, given that over all cells.

    The wind follows the cell's rarity, with normal noise of `sigma`. None makes them independent.
    """
    if sigma is None:
        return np.tile(exceeded, (len(RARITY), 1))
    y = np.linspace(-8 * sigma, 200, 4000)
    marginal = ndtr(-y / sigma) + np.exp(sigma**2 / 2 - y) * ndtr(y / sigma - sigma)
    onset = np.interp(-np.log(np.maximum(exceeded, TINY)), -np.log(marginal), y)
    return ndtr((RARITY[:, None] - onset) / sigma)


def gumbel_wind(polynomial: Floats) -> Exceedance:
    """Return the wind over the tidal Rhine from a direction that brings no surge."""
    return lambda u: -np.expm1(-np.exp(-np.polyval(polynomial, u)))


def surge_wind(polynomial: Floats, correlation: Floats, sea_level: Floats) -> Exceedance:
    """Return the wind over the tidal Rhine for each sea level in m NAP, before any rise of that.

    `correlation` holds A, C, rho and M of Volker's model, whose highest 2% of winds are cut off.
    """
    a, c, rho, m = correlation
    surge = rho * (sea_level[:, None] + 0.02 - a) / c
    return lambda u: np.maximum(
        1 - np.exp(-np.exp(np.minimum((surge - np.polyval(polynomial, u)) / m, 50))) / 0.98, 0
    )
