"""The yearly probability that the discharge exceeds a critical one, from a table of loads.

The table is one random variable: the load of return period t is exceeded with probability 1/t,
and its four values occur together. That makes the result an estimate.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dijkvak.core.arrays import Floats, Numbers
from dijkvak.core.compiled import compiled
from dijkvak.physics.overtopping.kernel import discharge, response
from dijkvak.physics.overtopping.profile import Profile
from dijkvak.physics.overtopping.runup import COLUMNS
from dijkvak.physics.overtopping.waves import Load, ModelFactors

CELL_EDGES = np.arange(185) * 0.1  # ln(return period), from 1 to a hundred million years
CELL_WEIGHTS = -np.diff(np.append(np.exp(-CELL_EDGES[:-1]), 0.0))
# Gauss-Hermite points for a standard normal variable, the most unfavourable first.
POINTS = (-2.856970, -1.355626, 0.0, 1.355626, 2.856970)
WEIGHTS = (0.011257, 0.222076, 0.533333, 0.222076, 0.011257)
NEGLIGIBLE = 1e-7  # of the sum so far
CREST_STEP = 0.01  # m; a required crest level is a multiple of this
HIGHEST_RAISE = 50.0  # m


@dataclass(frozen=True, eq=False)
class LoadTable:
    return_period: Floats  # (k,) years, rising
    load: Load  # (k,) each; NaN where a value is not given

    def at(self, return_period: Numbers) -> Load:
        """Linear in ln(return period). Beyond the table a rising line is carried on."""
        known, wanted = np.log(self.return_period), np.log(return_period)
        level, height, period = (_carried_on(wanted, known, values) for values in self.load[:3])
        direction = interpolated_direction(wanted, known, self.load.wave_direction)
        return Load(level, np.maximum(height, 0), np.maximum(period, 0), direction)

    @cached_property
    def cells(self) -> Load:
        return self.at(np.exp((CELL_EDGES[:-1] + CELL_EDGES[1:]) / 2))


def interpolated_direction(wanted: Numbers, known: Floats, direction: Floats) -> Numbers:
    """Along the shorter arc, and held outside the table; NaN if no direction is given."""
    given = np.isfinite(direction)
    if not given.any():
        return wanted * np.nan
    return np.interp(wanted, known[given], np.unwrap(direction[given], period=360)) % 360


def _carried_on(wanted: Numbers, known: Floats, values: Floats) -> Numbers:
    x, y = known[np.isfinite(values)], values[np.isfinite(values)]
    if len(x) < 2:
        return wanted * np.nan
    first, last = np.maximum(np.diff(y) / np.diff(x), 0)[[0, -1]]
    beyond = first * np.minimum(wanted - x[0], 0) + last * np.maximum(wanted - x[-1], 0)
    return np.interp(wanted, x, y) + beyond


@dataclass(frozen=True)
class Exceedance:
    """A profile under a table of loads, with a lognormal critical discharge."""

    profile: Profile
    dike_normal: float
    table: LoadTable
    critical_mean: float  # m3/s/m
    critical_sd: float
    factor_means: ModelFactors
    factor_sds: ModelFactors  # that of the run-up is not used: it changes the result by under 3%

    def probability(self, crest_level: float) -> float:
        """Per year."""
        return _integral(self.profile.segments, float(crest_level), *self._arguments)

    def required_crest_level(self, required: float, failing_level: float) -> float:
        """The lowest level in whole centimetres, above one that fails, that meets a probability."""

        def excess(steps: int) -> float:
            return math.log(max(self.probability(steps * CREST_STEP), 1e-300) / required)

        low = math.floor(failing_level / CREST_STEP)
        at_low, stride = excess(low), round(1 / CREST_STEP)
        while (at_high := excess(high := low + stride)) > 0:
            low, at_low, stride = high, at_high, 2 * stride
            if stride * CREST_STEP > HIGHEST_RAISE:
                return np.nan
        # ln(probability) is nearly straight in the crest level, so a chord lands close by.
        while high - low > 1:
            share = at_low / (at_low - at_high) if at_low > 0 else 0.5
            middle = min(max(low + round(share * (high - low)), low + 1), high - 1)
            if (at_middle := excess(middle)) > 0:
                low, at_low = middle, at_middle
            else:
                high, at_high = middle, at_middle
        return round(high * CREST_STEP, 2)

    @cached_property
    def _arguments(self) -> tuple[Floats, Floats, float, float]:
        variance = math.log1p((self.critical_sd / self.critical_mean) ** 2)
        mu = math.log(self.critical_mean) - variance / 2
        factors = np.array([self.factor_means, self.factor_sds], float)
        return self.table.cells.rows(self.dike_normal), factors, mu, max(math.sqrt(variance), 1e-12)


@compiled
def _integral(
    segments: Floats, crest: float, loads: Floats, factors: Floats, mu: float, sigma: float
) -> float:
    """From the rarest load down, so that the frequent ones that add nothing can be skipped."""
    work, total = np.empty((len(segments), COLUMNS)), 0.0
    for cell in range(len(loads) - 1, -1, -1):
        level, height, period = loads[cell, 0], loads[cell, 1], loads[cell, 2]
        found = response(
            segments, work, crest, level, height, period, loads[cell, 3], factors[0, 0]
        )
        for pair in range(len(POINTS) ** 2):
            i, j = divmod(pair, len(POINTS))
            flow = discharge(
                found,
                factors[0, 1] + factors[1, 1] * POINTS[i],
                factors[0, 2] + factors[1, 2] * POINTS[j],
                factors[0, 3] + factors[1, 3] * POINTS[j],
            )
            exceeded = 0.0 if flow == 0 else math.erfc((mu - math.log(flow)) / (sigma * 2**0.5)) / 2
            if pair == 0 and exceeded * CELL_WEIGHTS[cell] <= NEGLIGIBLE * total:
                break
            total += exceeded * CELL_WEIGHTS[cell] * WEIGHTS[i] * WEIGHTS[j]
    return total
