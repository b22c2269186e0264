"""Damage to a sod in a storm, by wave impact and by cumulative overload. At 1 it has failed."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.mechanisms.grass.storm import HOUR, Storms

GRAVITY = 9.81  # m/s2; Table 6.1
ON_THE_LIMIT = 1e-9
SHORTEST_RESISTANCE, LONGEST_RESISTANCE = 3.6, 3_600_000.0  # s, as in DiKErnel


class Damage(NamedTuple):
    damage: float
    failure_time: float  # s from the start of the storm; NaN if the sod holds


class Impact(NamedTuple):
    damage: float
    failure_time: float
    critical_level: float  # m NAP
    loading_after_failure: float  # s; NaN if the sod holds


class Overload(NamedTuple):
    """The constants of the cumulative overload method (Tables 6.1 and 6.2)."""

    velocity_coefficient: float  # with the acceleration on the slope
    critical_velocity: float  # m/s
    critical_overload: float  # m2/s2
    mean_period_ratio: float
    wave_samples: int
    load_factor: float = 1.0
    strength_factor: float = 1.0

    @property
    def load_per_metre(self) -> float:
        """The squared front velocity, m2/s2, that a metre of run-up gives."""
        return self.load_factor * self.velocity_coefficient**2 * GRAVITY

    @property
    def harmless_height(self) -> float:
        """The run-up, m, whose front has the critical velocity."""
        return self.strength_factor * self.critical_velocity**2 / self.load_per_metre


def examined_levels(lower: float, upper: float, step: float) -> Floats:
    """From the lower limit upward, and the upper limit itself; m NAP."""
    return np.append(lower + step * np.arange(math.ceil((upper - lower) / step - 1e-9)), upper)


def resistance_time(wave_height: Floats, resistance: Sequence[float]) -> Floats:
    """The seconds t that a sod withstands waves of a exp(b t / 3600) + c metres (Table 6.3)."""
    a, b, c = resistance
    time = HOUR * np.log(np.where(wave_height > c, wave_height - c, a) / a) / b
    time = np.clip(time, SHORTEST_RESISTANCE, LONGEST_RESISTANCE)
    return np.where(wave_height <= c, LONGEST_RESISTANCE, time)


def oblique_impact_factor(angle: Floats) -> Floats:
    """On the wave height, for an angle in degrees to the normal (DiKErnel)."""
    facing = np.maximum(np.cos(np.radians(np.minimum(angle, 90))) ** (2 / 3), 0.35)
    return np.where(angle <= 90, facing, np.maximum(0.035 * (100 - angle), 0))


def wave_impact(
    storms: Storms,
    levels: Floats,
    resistance: Sequence[float],
    dike_normal: float = 0.0,
    initial_damage: float = 0.0,
) -> Impact:
    """At the most damaged of some rising levels. Waves strike down to H / 2 under water (3.2)."""
    water, height = storms.load.water_level, storms.load.wave_height
    striking = height * oblique_impact_factor(storms.load.angle(dike_normal))
    depth = water - levels[:, None, None]  # by level, storm and step
    loaded = storms.step_length * ((depth >= -ON_THE_LIMIT) & (depth <= height / 2 + ON_THE_LIMIT))
    endures = resistance_time(striking, resistance)
    added = loaded / endures
    sums = initial_damage + added.cumsum(axis=2)
    per_level = sums[..., -1].max(axis=1)
    worst = np.flatnonzero(per_level >= per_level.max() * (1 - ON_THE_LIMIT))[-1]
    damage = _most_damage(storms.time, added[worst], initial_damage)
    after = np.clip((sums - 1) * endures, 0, loaded).sum(axis=2).max()
    return Impact(*damage, levels[worst], after if damage.damage >= 1 else np.nan)


def runup_overload(
    storms: Storms, runup: Floats, level: float, method: Overload, initial_damage: float = 0.0
) -> Damage:
    """At a level above the water on the outer slope, for the 2% run-up of each step.

    A wave that runs up r gives the load of min(r, 16 (r - v)^2 / r) metres at v above the water,
    because its front slows down over the last quarter. Both forms are summed in closed form.
    """
    above, limit = level - storms.load.water_level, method.harmless_height
    acts = (above > 0) & (runup > 0)
    v, scale = above[acts], runup[acts]
    slowing = v + limit / 32 + np.sqrt(limit / 32 * (2 * v + limit / 32))
    harmful = np.maximum(limit, slowing)
    count, total, inverse = _waves_above(harmful, scale, method.wave_samples)
    fast, fast_total, fast_inverse = _waves_above(
        np.maximum(harmful, v / 0.75), scale, method.wave_samples
    )
    slowed = (total - fast_total) - 2 * v * (count - fast) + v**2 * (inverse - fast_inverse)
    return _overloaded(
        storms, acts, fast_total + 16 * slowed - limit * count, method, initial_damage
    )


def overtopping_overload(
    storms: Storms, runup: Floats, crest_level: float, method: Overload, initial_damage: float = 0.0
) -> Damage:
    """On the crest or the inner slope, where a wave gives the load of r - v metres."""
    above = crest_level - storms.load.water_level
    acts = (above >= 0) & (runup > 0)
    harmful = above[acts] + method.harmless_height
    count, total, _ = _waves_above(harmful, runup[acts], method.wave_samples)
    return _overloaded(storms, acts, total - harmful * count, method, initial_damage)


@functools.lru_cache(maxsize=4)
def _rayleigh(samples: int) -> tuple[Floats, Floats]:
    """Rising run-ups over the 2% value; and from each upward, the means of 1, r and 1 / r."""
    ratio = np.sqrt(np.log(1 - np.arange(1, samples + 1) / (samples + 1)) / np.log(0.02))
    terms = np.array([np.ones(samples), ratio, 1 / ratio]) / samples
    return ratio, np.pad(terms[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))


def _waves_above(height: Floats, runup: Floats, samples: int) -> tuple[Floats, Floats, Floats]:
    """The share of waves that run up beyond a height, and what they add to the mean r and 1 / r."""
    ratio, sums = _rayleigh(samples)
    count, total, inverse = sums[:, np.searchsorted(ratio, height / runup, side="right")]
    return count, total * runup, inverse / runup


def _overloaded(
    storms: Storms, acts: Floats, excess: Floats, method: Overload, initial_damage: float
) -> Damage:
    """`excess` is the mean overload of a wave, in metres of run-up, in the steps that act."""
    waves = storms.step_length[acts] / (method.mean_period_ratio * storms.load.wave_period[acts])
    added = np.zeros(acts.shape)
    added[acts] = waves * method.load_per_metre * np.maximum(excess, 0) / method.critical_overload
    return _most_damage(storms.time, added, initial_damage)


def _most_damage(time: Floats, added: Floats, initial_damage: float) -> Damage:
    """Of the worst storm, from the damage that each step adds."""
    storm = added.sum(axis=1).argmax()
    sums = initial_damage + np.append(0.0, added[storm].cumsum())
    if not sums[-1] >= 1:
        return Damage(sums[-1], np.nan)
    step = int(np.argmax(sums >= 1))
    around = slice(max(step - 1, 0), step + 1)
    return Damage(sums[-1], float(np.interp(1, sums[around], time[storm, around])))
