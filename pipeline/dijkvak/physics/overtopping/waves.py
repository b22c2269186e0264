"""Run-up, discharge and the required crest level for any number of loads on a profile."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Numbers
from dijkvak.core.compiled import compiled
from dijkvak.physics.overtopping.kernel import discharge, response
from dijkvak.physics.overtopping.profile import Profile
from dijkvak.physics.overtopping.runup import COLUMNS

CREST_PRECISION = 1e-4  # m
MOST_DOUBLINGS = 40


class Load(NamedTuple):
    """Numbers, or arrays of one shape."""

    water_level: Numbers  # m NAP
    wave_height: Numbers  # Hm0 at the toe, m
    wave_period: Numbers  # Tm-1,0, s
    wave_direction: Numbers  # degrees from north that the waves come from; NaN for head-on

    def angle(self, dike_normal: float) -> Numbers:
        """Between the waves and the normal, from 0 to 180 degrees."""
        return np.fmax(np.abs((self.wave_direction - dike_normal + 180) % 360 - 180), 0.0)

    def rows(self, dike_normal: float) -> Floats:
        """(n, 4) for the compiled code, with the angle in place of the direction."""
        rows = np.empty((*np.shape(self.water_level), 4))
        for column, values in enumerate((*self[:3], self.angle(dike_normal))):
            rows[..., column] = values
        return rows.reshape(-1, 4)


class ModelFactors(NamedTuple):
    runup: float
    breaking: float
    non_breaking: float
    shallow: float


def overtopping(
    profile: Profile, load: Load, factors: ModelFactors, *, crest_level: float, dike_normal: float
) -> tuple[Floats, Floats]:
    """The 2% run-up in m above the water and the discharge in m3/s/m, in the shape of the load.

    Water above the crest adds weir flow to what the waves bring with the water at the crest.
    """
    rows = load.rows(dike_normal)
    results = _each(profile.segments, float(crest_level), rows, np.array(factors, float))
    runup, flow = results.reshape(2, *np.shape(load.water_level))
    return runup, flow


def required_crest_level(
    profile: Profile, load: Load, factors: ModelFactors, *, allowed: float, dike_normal: float
) -> float:
    """The lowest crest, not below the water, that lets no more than `allowed` m3/s/m over."""
    rows, values = load.rows(dike_normal), np.array(factors, float)
    water = float(load.water_level)

    def suffices(freeboard: float) -> bool:
        return _each(profile.segments, water + freeboard, rows, values)[1, 0] <= allowed

    if suffices(0.0):
        return water
    low, high = 0.0, float(load.wave_height)
    for _ in range(MOST_DOUBLINGS):
        if suffices(high):
            break
        low, high = high, 2 * high
    else:
        return np.nan
    # The discharge jumps where the crest passes a berm, so only bisection is safe.
    for _ in range(int(np.log2(max((high - low) / CREST_PRECISION, 1))) + 1):
        middle = (low + high) / 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return water + high


@compiled
def _each(segments: Floats, crest: float, loads: Floats, factors: Floats) -> Floats:
    work, results = np.empty((len(segments), COLUMNS)), np.empty((2, len(loads)))
    for i in range(len(loads)):
        level, height, period, angle = loads[i, 0], loads[i, 1], loads[i, 2], loads[i, 3]
        found = response(segments, work, crest, level, height, period, angle, factors[0])
        results[0, i] = found.runup
        results[1, i] = discharge(found, factors[1], factors[2], factors[3])
    return results
