"""The frequency lines of the water level and the waves at a location, with model uncertainty.

That uncertainty holds for a whole year, so it is integrated last, in the classes of Hydra-NL.
"""

import functools
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.hrd import BLOCK_HOURS, WINTER_HOURS, HrdLocation
from dijkvak.physics.loads.integral import HIGHEST_WIND, frequencies, joint_frequencies
from dijkvak.physics.loads.nodes import repaired
from dijkvak.physics.loads.statistics import RARITY
from dijkvak.physics.overtopping.waves import Load

WATER_LEVEL, WAVE_HEIGHT, WAVE_PERIOD = range(3)
STEPS = 0.05, 0.05, 0.1  # m, m and s between the levels of a line
MOST_LEVELS = 600
NEVER = 1e-20  # per year; stands in for 0 under a logarithm
LEVEL_STEP = 0.1  # m between the water levels at which waves are given
WAVE_LEVELS = 40
DEEPEST = 3.0  # m under the level of once in ten years, down to which waves are given


class Classes(NamedTuple):
    """A normal variable in a few classes."""

    deviations: Floats
    weights: Floats


def _mirrored(deviations: list[float], weights: list[float]) -> Classes:
    return Classes(
        np.array([-x for x in deviations[:0:-1]] + deviations), np.array(weights[:0:-1] + weights)
    )


OF_LEVELS = _mirrored([0, 0.857144, 1.714289, 2.571433], [0.331765, 0.234846, 0.083209, 0.016062])
OF_WAVES = _mirrored([0, 1.137114, 2.274227], [0.430343, 0.240794, 0.044035])


def frequency_line(
    location: HrdLocation, quantity: int, return_periods: Floats, is_uncertain: bool = True
) -> Floats:
    """Return the water level in m NAP, Hm0 in m or Tm-1,0 in s at return periods in years."""
    if quantity == WATER_LEVEL and location.is_coast:
        levels, frequency = _sea_levels(location)
    elif is_uncertain:
        levels, frequency = _with_uncertainty(location, quantity)
    else:
        levels = _levels(location, location.nodes[quantity], STEPS[quantity])
        frequency = frequencies(location, location.nodes[quantity], levels)
    return level_at(1 / return_periods, levels, frequency)


def _sea_levels(location: HrdLocation) -> tuple[Floats, Floats]:
    """Return levels with their frequency. On the coast the wind adds nothing to the sea level."""
    local = np.interp(
        location.sea_level, location.axes.sea, location.nodes.water_level[0, 0, 0, :, 0]
    )
    levels = np.arange(local.min(), local.max(), STEPS[WATER_LEVEL])
    exceeded = np.exp([-np.interp(levels, of_cells, RARITY) for of_cells in local])
    return levels, WINTER_HOURS / BLOCK_HOURS * location.climate.direction_probability @ exceeded


def _with_uncertainty(location: HrdLocation, quantity: int) -> tuple[Floats, Floats]:
    """Return levels with their frequency, as the mean over the classes of the model uncertainty."""
    values, step = location.nodes[quantity], STEPS[quantity]
    errors, weights = _errors(location, quantity)
    apply, undo = (np.add, np.subtract) if quantity == WATER_LEVEL else (np.multiply, np.divide)
    plain = _levels(location, values, step)
    ends = apply.outer(plain[[0, -1]], errors)
    levels = np.arange(ends.min(), ends.max() + step, plain[1] - plain[0])
    if (errors == errors[:, :1]).all():
        found = frequencies(location, values, plain, is_coarse=quantity != WATER_LEVEL)
        logarithm = np.log(np.maximum(found, NEVER))
        each = np.exp([np.interp(undo(levels, error), plain, logarithm) for error in errors[:, 0]])
    else:  # each state of the barrier has an uncertainty of its own
        changed = (apply(values, error.reshape(-1, 1, 1, 1, 1)) for error in errors)
        each = np.array([frequencies(location, one, levels) for one in changed])
    return levels, weights @ each


def _errors(location: HrdLocation, quantity: int) -> tuple[Floats, Floats]:
    """Return the error in each class for each state of the barrier, and the classes' weights."""
    classes = OF_LEVELS if quantity == WATER_LEVEL else OF_WAVES
    errors = location.mean[:, quantity] + location.sd[:, quantity] * classes.deviations[:, None]
    return errors if quantity == WATER_LEVEL else np.maximum(errors, 1e-3), classes.weights


def _levels(location: HrdLocation, values: Floats, step: float) -> Floats:
    """Return levels from the least value of a quantity to beyond that under the highest wind."""
    wind, last = location.axes.wind, repaired(values, location.is_coast)[..., -2:]
    rise = (last[..., 1] - last[..., 0]) * max(HIGHEST_WIND - wind[-1], 0) / (wind[-1] - wind[-2])
    low, high = values.min(), (last[..., 1] + rise).max()
    step = max(step, (high - low) / MOST_LEVELS)
    return np.arange(np.floor(low / step), np.floor(high / step) + 2) * step


def level_at(wanted: Floats, levels: Floats, frequency: Floats) -> Floats:
    """Return the levels that have some frequencies, linear in the logarithm of those."""
    rarity = np.maximum.accumulate(-np.log(np.maximum(frequency, NEVER)))
    return np.interp(-np.log(wanted), rarity, levels)


@functools.lru_cache(maxsize=256)
def waves_per_level(location: HrdLocation, frequency: float) -> Load:
    """Return rising water levels, each with the head-on waves that come with more water than that.

    Those waves and that water are exceeded together with a frequency per year. Above the water
    level of that frequency the last waves are held.
    """
    levels, *of_waves = _joint_tables(location)
    found = []
    for values, table in of_waves:
        reached = max(int((table[:, 0] >= frequency).sum()), 1)
        each = [level_at(np.array(frequency), values, row) for row in table[:reached]]
        found.append(np.pad(each, (0, len(levels) - reached), "edge"))
    return Load(levels, found[0], found[1], np.full(len(levels), np.nan))


@functools.lru_cache(maxsize=32)
def _joint_tables(
    location: HrdLocation,
) -> tuple[Floats, tuple[Floats, Floats], tuple[Floats, Floats]]:
    """Return water levels, and for wave height and period their values and joint frequencies."""
    frequent, rare = frequency_line(location, WATER_LEVEL, np.array([10, 1e8])) / LEVEL_STEP
    levels = np.arange(np.floor(frequent - DEEPEST / LEVEL_STEP), rare + 1) * LEVEL_STEP
    return levels, _joint(location, levels, WAVE_HEIGHT), _joint(location, levels, WAVE_PERIOD)


def _joint(location: HrdLocation, levels: Floats, quantity: int) -> tuple[Floats, Floats]:
    """Return values of a wave quantity, and their frequency together with each water level.

    Of a factor that differs with the state of the barrier, the highest counts.
    """
    highest = max(frequency_line(location, quantity, np.array(1e9)).item(), STEPS[quantity])
    values, nodes = np.linspace(0, highest, WAVE_LEVELS), location.nodes
    factors, weights = _errors(location, quantity)
    table = np.zeros((len(levels), len(values)))
    shifts, shift_weights = _errors(location, WATER_LEVEL)
    distinct, which = np.unique(shifts, axis=0, return_inverse=True)
    for shift, share in zip(distinct, np.bincount(which.ravel(), shift_weights), strict=True):
        water = nodes.water_level + shift.reshape(-1, 1, 1, 1, 1)
        found = joint_frequencies(location, water, levels, nodes[quantity], values)
        logarithm = np.log(np.maximum(found, NEVER))
        for factor, weight in zip(factors.max(axis=1), weights, strict=True):
            scaled = [np.interp(values / factor, values, row, right=-np.inf) for row in logarithm]
            table += share * weight * np.exp(scaled)
    return values, table
