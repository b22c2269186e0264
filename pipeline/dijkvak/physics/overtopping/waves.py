"""Run-up, discharge and the required crest level for any number of loads on a profile."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Numbers
from dijkvak.core.compiled import compiled
from dijkvak.physics.measures import least_steps
from dijkvak.physics.overtopping.kernel import discharge, response
from dijkvak.physics.overtopping.profile import OuterProfile
from dijkvak.physics.overtopping.runup import COLUMNS

CREST_PRECISION = 1e-4  # m
MOST_STEPS = 10**9  # far more than any load that is accepted can ask for
USUAL_DECAY = 2.3  # ln(discharge) falls by about this per wave height of freeboard


class Load(NamedTuple):
    """A water level with its waves. The parts are numbers, or arrays of one shape."""

    water_level: Numbers  # m NAP
    wave_height: Numbers  # Hm0 at the toe, m
    wave_period: Numbers  # Tm-1,0, s
    wave_direction: Numbers  # degrees from north that the waves come from; NaN for head-on

    def angle(self, dike_normal: Numbers) -> Numbers:
        """Return the angle between the waves and the normal, from 0 to 180 degrees."""
        return np.fmax(np.abs((self.wave_direction - dike_normal + 180) % 360 - 180), 0.0)

    def rows(self, dike_normal: float) -> Floats:
        """Return (n, 4) values for the compiled code, with the angle in place of the direction."""
        rows = np.empty((*np.shape(self.water_level), 4))
        for column, values in enumerate((*self[:3], self.angle(dike_normal))):
            rows[..., column] = values
        return rows.reshape(-1, 4)


class ModelFactors(NamedTuple):
    """The model factors of the run-up, and of the three formulas for the discharge."""

    runup: float
    breaking: float
    non_breaking: float
    shallow: float


def overtopping(
    profile: OuterProfile,
    load: Load,
    factors: ModelFactors,
    *,
    crest_level: float,
    dike_normal: float,
) -> tuple[Floats, Floats]:
    """Return the 2% run-up in m above the water, and the discharge in m3/s/m (TAW 2002).

    Both have the shape of the load. Water above the crest adds weir flow to what the waves bring
    with the water at the crest.

    Waves of 1 m and 4 s are 24.97 m long. On a smooth slope of 1:4 they break, with a breaker
    parameter of sqrt(24.97) / 4 = 1.249, and run up 1.65 times that:

    >>> slope = OuterProfile(np.array([0.0, 40.0]), np.array([0.0, 10.0]), np.ones(1))
    >>> factors = ModelFactors(1.0, 4.75, 2.6, 0.92)
    >>> runup, _ = overtopping(slope, Load(4, 1, 4, 0), factors, crest_level=10, dike_normal=0)
    >>> round(float(runup), 2)
    2.06
    """
    rows = load.rows(dike_normal)
    results = _each(profile.segments, float(crest_level), rows, np.array(factors, float))
    runup, flow = results.reshape(2, *np.shape(load.water_level))
    return runup, flow


def required_crest_level(
    profile: OuterProfile, load: Load, factors: ModelFactors, *, allowed: float, dike_normal: float
) -> float:
    """Return the lowest crest level in m NAP that lets no more than `allowed` m3/s/m over.

    It is never below the water. The search goes in steps of the wave height, halved until they are
    under a tenth of a millimetre.
    """
    rows, values = load.rows(dike_normal), np.array(factors, float)
    water, height = float(load.water_level), float(load.wave_height)
    share = 0.5 ** (int(np.log2(max(height / CREST_PRECISION, 1))) + 1)
    step = share * height

    def margin(steps: Ints) -> Floats:
        crest = water + step * float(steps[0])
        with np.errstate(divide="ignore"):  # no water at all may come over
            return np.log(allowed / _each(profile.segments, crest, rows, values)[1])

    if (now := margin(np.zeros(1, int)))[0] >= 0:
        return water
    return water + step * least_steps(margin, now=now, gain=USUAL_DECAY * share, most=MOST_STEPS)[0]


@compiled
def _each(segments: Floats, crest: float, loads: Floats, factors: Floats) -> Floats:
    """Return the run-up and the discharge of each of n loads, as (2, n) values."""
    work, results = np.empty((len(segments), COLUMNS)), np.empty((2, len(loads)))
    for i in range(len(loads)):
        level, height, period, angle = loads[i, 0], loads[i, 1], loads[i, 2], loads[i, 3]
        found = response(segments, work, crest, level, height, period, angle, factors[0])
        results[0, i] = found.runup
        results[1, i] = discharge(found, factors[1], factors[2], factors[3])
    return results
