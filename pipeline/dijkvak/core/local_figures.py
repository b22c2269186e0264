"""The aquifer and the cover that the scenarios of the local subsoil give at a place."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from dijkvak.core.arrays import Floats, Ints, runs
from dijkvak.core.local_soil import LocalSoil, Places, Scenarios, Weights
from dijkvak.core.soil import SoilColumn

THINNEST = 2.0  # m; thinner sand is not reported as the aquifer, though piping tests it
SPREAD = 0.5  # m; the standard deviation of each scenario's cover (piping-wbi2017, Table 2.2)
BOUND = 0.05
HALVINGS = 15  # which take a range of 100 m to some millimetres
ROUNDING = 1e-6  # m


class Figures(NamedTuple):
    """The aquifer's top in m NAP and the cover in m, as medians and 5 % bounds, at each place."""

    ground_level: Floats
    aquifer_top: Floats
    aquifer_top_high: Floats
    cover_thickness: Floats
    cover_thickness_low: Floats


def aquifer_under(column: SoilColumn, ground: Floats) -> tuple[Floats, Floats]:
    """Return the top of the first sand of 2 m under some levels, and the cohesive m above it.

    >>> column = SoilColumn("", np.array([0, -1, -2, -5.0]), -9, tuple("abcd"), np.arange(4) % 2)
    >>> [found.tolist() for found in aquifer_under(column, np.array([0.5, -6.0]))]
    [[-5.0, -6.0], [4.5, 0.0]]
    """
    bottoms = column.bottoms
    tops = np.minimum(np.append(np.inf, column.tops[1:]), ground[:, None])
    thickness, top = np.maximum(tops - bottoms, 0), np.minimum(column.bottom, ground)
    for first, stop in reversed(runs(column.aquifer == 1)):
        is_thick = thickness[:, first:stop].sum(axis=1) >= THINNEST - ROUNDING
        top = np.where(is_thick | (stop == len(bottoms)), tops[:, first], top)
    return top, (thickness * ((column.aquifer != 1) & (bottoms >= top[:, None]))).sum(axis=1)


def ground_at(local: LocalSoil, places: Places, weights: Weights) -> Floats:
    """Return the natural ground at each place in m NAP: without terrain, the nearest file's."""
    if not local.verticals:
        return places.ground_level
    nearest = np.array([one.ground_level for one in local.verticals])[weights.share.argmax(axis=1)]
    return np.where(np.isnan(places.ground_level), nearest, places.ground_level)


def figures_of(scenarios: Scenarios, ground: Floats) -> Figures:
    """Return the figures over all scenarios, each of which has 0.5 m of spread of its own."""
    place, weight, top, cover = _measured(scenarios, ground)
    median, high = (_quantile(place, weight, top, x, len(ground)) for x in (0.5, 1 - BOUND))
    usual, low = (_quantile(place, weight, cover, x, len(ground)) for x in (0.5, BOUND))
    found = np.minimum(median, ground), np.minimum(high, ground), usual.clip(0), low.clip(0)
    return Figures(ground, *(values.round(2) for values in found))


def level_to_reach(scenarios: Scenarios, ground: Floats) -> Floats:
    """Return the level in m NAP at which a CPT is 2 m into the aquifer, but for a 5 % chance."""
    place, weight, top, _ = _measured(scenarios, ground)
    return (_quantile(place, weight, top, BOUND, len(ground)) - THINNEST).round(1)


def _measured(scenarios: Scenarios, ground: Floats) -> tuple[Ints, Floats, Floats, Floats]:
    """Return the place, weight, aquifer's top and cover of each scenario at each place."""
    number, place = np.nonzero(scenarios.weight.T * np.isfinite(ground))
    edges = np.searchsorted(number, np.arange(len(scenarios.columns) + 1))
    top, cover = np.empty((2, len(place)))
    for column, first, stop in zip(scenarios.columns, edges, edges[1:], strict=False):
        top[first:stop], cover[first:stop] = aquifer_under(column, ground[place[first:stop]])
    return place, scenarios.weight[place, number], top, cover


def _quantile(place: Ints, weight: Floats, value: Floats, share: float, count: int) -> Floats:
    low, high = np.full((2, count), np.nan)
    np.fmin.at(low, place, value - 2 * SPREAD)
    np.fmax.at(high, place, value + 2 * SPREAD)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        below = np.bincount(place, weight * ndtr((middle[place] - value) / SPREAD), count) < share
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2
