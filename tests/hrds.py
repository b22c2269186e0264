"""Invented load databases, and a simulation of storms that shares nothing with the integral."""

import math
import sqlite3
from contextlib import closing

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from dijkvak.core.hrd import WINDS
from dijkvak.examples import invented_hrd
from dijkvak.examples.invented_hrd import COAST, LAKE, RIVER
from dijkvak.physics.overtopping.kernel import discharge, response
from dijkvak.readers.hrd.database import Files, opened_hrd

WATERS = {"river": RIVER, "lake": LAKE, "coast": COAST}
PLACES = {"A": (150_000, 430_000), "B": (150_400, 430_000)}


def plain_loads(name, direction, wind, level):
    """The wind sets up no water, and the waves grow in proportion to it from every side."""
    return level / 3000 if level > 100 else level, 0.05 * wind, 0.15 * wind


def windy_loads(name, direction, wind, level):
    """Westerly winds set up the water, and raise the highest waves."""
    fetch = 0.6 + 0.4 * math.cos(math.radians(direction - 270))
    height = 0.06 * wind * fetch
    return (
        plain_loads(name, direction, 0, level)[0] + (wind * fetch / 35) ** 2,
        height,
        3.6 * height**0.5,
    )


def write_hrd(folder, water="river", model=plain_loads, places=PLACES, **options):
    folder.mkdir(parents=True, exist_ok=True)
    invented_hrd.write_hrd(folder / "hrd.sqlite", WATERS[water], places, model, **options)
    return folder / "hrd.sqlite"


def changed(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path


def location_in(path, name=None, statistics=None, closing_levels=None):
    with opened_hrd(Files.of(path, statistics, closing_levels)) as hrd:
        return hrd.location(next(one for one in hrd.places if name in (None, one.name)))


def simulated(location, profile, normal, crest, strength, count):
    """Return how often per year too much water comes over, with the relative standard error.

    It draws `count` waves of the river or lake, or on the coast single tides. Each has its own
    uncertainties, and a wind for every 12 hours. Rare values are drawn more often, and weigh less.
    """
    random, climate = np.random.default_rng(1), location.climate
    weight = np.ones(count)

    def rarity(scale):  # -ln(exceedance), which really has a scale of 1
        drawn = random.exponential(scale, count)
        return drawn, np.exp(drawn * (1 - 1 / scale)) / scale

    drawn, more_often = rarity(
        2.0 if climate.trapezia and climate.trapezia.peak[0] < 100 else 4.0
    )  # a lake
    weight /= more_often
    if trapezia := climate.trapezia:
        peak = np.interp(drawn, -np.log(trapezia.exceeded), trapezia.peak)[:, None]
        hours, base, low = (
            np.arange(0, trapezia.base_hours + 1, 12),
            trapezia.base_hours,
            trapezia.peak[0],
        )
        flank = np.maximum(base - np.interp(peak, trapezia.peak, trapezia.top_hours), 1e-9) / 2
        slow = low + (peak - low) * np.minimum(np.minimum(hours, base - hours)[1:] / flank, 1)
        cell, per_year = np.zeros(slow.shape, int), 4320 / base
    else:
        edges = -np.log(climate.sea_probability[0, ::-1].cumsum()[::-1])
        cell, per_year = np.searchsorted(edges[1:], drawn)[:, None], 360
        slow = np.zeros(cell.shape)
    direction = random.choice(
        len(climate.direction),
        slow.shape,
        p=climate.direction_probability / climate.direction_probability.sum(),
    )
    of_wind, scale = random.exponential(1, slow.shape), 6.0 if trapezia else 1.5
    of_wind[np.arange(count), random.integers(slow.shape[1], size=count)] = rarity(scale)[0]
    weight /= (np.exp(of_wind * (1 - 1 / scale)) / scale).mean(axis=1)
    shift = np.array([0.7, 0.7, 0.7, -0.5, 0, 0, 0])
    x = random.standard_normal((count, 7)) + shift
    weight /= np.exp(x @ shift - shift @ shift / 2)
    errors = location.mean[0] + location.sd[0] * x[:, :3]

    loads = np.empty((*slow.shape, 5))
    nodes = np.stack(
        [*location.nodes[:3], *(f(np.radians(location.nodes[3])) for f in (np.sin, np.cos))], -1
    )
    for r in range(len(climate.direction)):
        own = direction == r
        rarities = -np.log(np.maximum(climate.wind_exceeded[r], 1e-300))
        wind = np.empty(own.sum())
        for c in np.unique(cell[own]):
            wind[cell[own] == c] = np.interp(of_wind[own][cell[own] == c], rarities[c], WINDS)
        axis, level = (
            (location.axes.slow, slow[own])
            if trapezia
            else (location.axes.sea, location.sea_level[r, cell[own]])
        )
        table = nodes[0, r].reshape(len(axis), -1, 5)
        between = RegularGridInterpolator(
            (axis, location.axes.wind), table, bounds_error=False, fill_value=None
        )
        loads[own] = between((level, wind))
    level = loads[..., 0] + errors[:, :1]
    height, period = (np.maximum(loads[..., i] * errors[:, i : i + 1], 0) for i in (1, 2))
    angle = abs((np.degrees(np.arctan2(loads[..., 3], loads[..., 4])) - normal + 180) % 360 - 180)

    sigma = math.sqrt(math.log1p((strength.discharge_sd / strength.discharge) ** 2))
    critical = strength.discharge * np.exp(sigma * x[:, 3] - sigma**2 / 2)
    factors = np.array(strength.factors) + np.array(strength.factor_sds) * x[:, [6, 4, 5, 5]]
    fails, work = (level > crest).any(axis=1), np.empty((len(profile.segments), 8))
    for i, t in np.argwhere(
        (level + 3 * height > crest) & (angle < 110) & ~fails[:, None]
    ).tolist():
        if not fails[i]:
            load = level[i, t], height[i, t], period[i, t], angle[i, t]
            found = response(profile.segments, work, crest, *load, factors[i, 0])
            fails[i] = discharge(found, *factors[i, 1:]) > critical[i]
    terms = per_year * weight * fails
    return terms.mean(), terms.std() / math.sqrt(count) / terms.mean()
