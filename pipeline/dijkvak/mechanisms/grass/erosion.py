"""Damage to a sod in a storm, by wave impact and by cumulative overload. At 1 it has failed."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.mechanisms.grass.rules import GrassRules
from dijkvak.mechanisms.grass.storm import HOUR, Storms
from dijkvak.physics.overtopping.profile import OuterProfile
from dijkvak.physics.overtopping.waves import overtopping

GRAVITY = 9.81  # m/s2; Table 6.1
ON_THE_LIMIT = 1e-9
SHORTEST_RESISTANCE, LONGEST_RESISTANCE = 3.6, 3_600_000.0  # s, as in DiKErnel


class Damage(NamedTuple):
    """What the worst of some storms does to a sod."""

    damage: float
    failure_time: float  # s from the start of the storm; NaN if the sod holds
    critical_level: float = math.nan  # m NAP
    loading_after_failure: float = math.nan  # s; only under wave impact, and if the sod fails
    runup_height: float = math.nan  # m, the highest 2% run-up; only under run-up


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
    """Return levels in m NAP in steps from the lower limit upward, and the upper limit itself.

    >>> examined_levels(2.0, 2.6, 0.25).tolist()
    [2.0, 2.25, 2.5, 2.6]
    """
    return np.append(lower + step * np.arange(math.ceil((upper - lower) / step - 1e-9)), upper)


def resistance_time(wave_height: Floats, resistance: Sequence[float]) -> Floats:
    """Return the time t in s that a sod withstands waves of a exp(b t / 3600) + c m (Table 6.3).

    A closed sod withstands waves of 0.75 m for ln(2) / 0.035 = 19.8 hours:

    >>> (resistance_time(np.array([0.75]), (1.0, -0.035, 0.25)) / HOUR).round(1).tolist()
    [19.8]
    """
    a, b, c = resistance
    time = HOUR * np.log(np.where(wave_height > c, wave_height - c, a) / a) / b
    time = np.clip(time, SHORTEST_RESISTANCE, LONGEST_RESISTANCE)
    return np.where(wave_height <= c, LONGEST_RESISTANCE, time)


def oblique_impact_factor(angle: Floats) -> Floats:
    """Return the factor on the wave height, for an angle in degrees to the normal (DiKErnel).

    At 60 degrees it is the cosine, a half, to the power of 2/3:

    >>> oblique_impact_factor(np.array([0.0, 60.0, 85.0, 100.0])).round(2).tolist()
    [1.0, 0.63, 0.35, 0.0]
    """
    facing = np.maximum(np.cos(np.radians(np.minimum(angle, 90))) ** (2 / 3), 0.35)
    return np.where(angle <= 90, facing, np.maximum(0.035 * (100 - angle), 0))


def wave_impact(
    storms: Storms,
    levels: Floats,
    resistance: Sequence[float],
    dike_normal: float = 0.0,
    initial_damage: float = 0.0,
) -> Damage:
    """Return the damage by wave impact at the most damaged of some rising levels in m NAP (3.2).

    Waves strike the slope from the water level down to half their height below it.
    """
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
    return damage._replace(
        critical_level=levels[worst], loading_after_failure=after if damage.damage >= 1 else np.nan
    )


def storm_runup(
    storms: Storms, profile: OuterProfile, crest_level: float, dike_normal: float, rules: GrassRules
) -> Floats:
    """Return the 2% run-up in m of each step. Erosion takes it without a model factor."""
    runup, _ = overtopping(
        profile, storms.load, rules.factor_means, crest_level=crest_level, dike_normal=dike_normal
    )
    return runup


def runup_overload(
    storms: Storms, runup: Floats, level: float, method: Overload, initial_damage: float = 0.0
) -> Damage:
    """Return the damage at a level in m NAP on the outer slope, for each step's 2% run-up (3.2).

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
    excess = fast_total + 16 * slowed - limit * count
    damage = _overloaded(storms, acts, excess, method, initial_damage)
    return damage._replace(critical_level=level, runup_height=runup.max())


def overtopping_overload(
    storms: Storms, runup: Floats, crest_level: float, method: Overload, initial_damage: float = 0.0
) -> Damage:
    """Return the damage on the crest or the inner slope, for each step's 2% run-up in m.

    A wave that runs up r gives the load of r - v metres behind a crest at v above the water.
    """
    above = crest_level - storms.load.water_level
    acts = (above >= 0) & (runup > 0)
    harmful = above[acts] + method.harmless_height
    count, total, _ = _waves_above(harmful, runup[acts], method.wave_samples)
    return _overloaded(storms, acts, total - harmful * count, method, initial_damage)


@functools.lru_cache(maxsize=4)
def _rayleigh(samples: int) -> tuple[Floats, Floats]:
    """Return a sample of run-ups r relative to the 2% value, in rising order.

    With it comes what the waves from each one upward add to the means of 1, r and 1 / r.
    """
    ratio = np.sqrt(np.log(1 - np.arange(1, samples + 1) / (samples + 1)) / np.log(0.02))
    terms = np.array([np.ones(samples), ratio, 1 / ratio]) / samples
    return ratio, np.pad(terms[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))


def _waves_above(height: Floats, runup: Floats, samples: int) -> tuple[Floats, Floats, Floats]:
    """Return the share of waves that pass a height, and what they add to the mean r and 1 / r."""
    ratio, sums = _rayleigh(samples)
    count, total, inverse = sums[:, np.searchsorted(ratio, height / runup, side="right")]
    return count, total * runup, inverse / runup


def _overloaded(
    storms: Storms, acts: Floats, excess: Floats, method: Overload, initial_damage: float
) -> Damage:
    """Return the damage, given a wave's mean overload in m of run-up in each step that acts."""
    waves = storms.step_length[acts] / (method.mean_period_ratio * storms.load.wave_period[acts])
    added = np.zeros(acts.shape)
    added[acts] = waves * method.load_per_metre * np.maximum(excess, 0) / method.critical_overload
    return _most_damage(storms.time, added, initial_damage)


def _most_damage(time: Floats, added: Floats, initial_damage: float) -> Damage:
    """Return the damage of the worst storm, given what each of its steps adds."""
    storm = added.sum(axis=1).argmax()
    sums = initial_damage + np.append(0.0, added[storm].cumsum())
    if not sums[-1] >= 1:
        return Damage(sums[-1], np.nan)
    step = int(np.argmax(sums >= 1))
    around = slice(max(step - 1, 0), step + 1)
    return Damage(sums[-1], float(np.interp(1, sums[around], time[storm, around])))
