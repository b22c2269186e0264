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
from dijkvak.core.hrd import HrdLocation
from dijkvak.core.loads import FrequencyLine
from dijkvak.physics.borrowing import borrowing
from dijkvak.physics.overtopping.kernel import Response, at_most, discharge, if_breaking, response
from dijkvak.physics.overtopping.profile import OuterProfile
from dijkvak.physics.overtopping.runup import COLUMNS
from dijkvak.physics.overtopping.waves import Load, ModelFactors

CELL_EDGES = np.arange(185) * 0.1  # ln(return period), from 1 to a hundred million years
CELL_WEIGHTS = -np.diff(np.append(np.exp(-CELL_EDGES[:-1]), 0.0))
# Gauss-Hermite points for a standard normal variable, the most unfavourable first.
POINTS = (-2.856970, -1.355626, 0.0, 1.355626, 2.856970)
WEIGHTS = (0.011257, 0.222076, 0.533333, 0.222076, 0.011257)
NEGLIGIBLE = 1e-7  # of the sum so far


@dataclass(frozen=True, eq=False)
class LoadLines:
    """The frequency lines of the four parts of a load, at one location."""

    water_level: FrequencyLine
    wave_height: FrequencyLine
    wave_period: FrequencyLine
    wave_direction: FrequencyLine
    hrd: HrdLocation | None = None  # the storms behind the lines, if these are known and have waves

    @staticmethod
    def of(return_period: Floats, load: Load) -> "LoadLines":
        """Return the lines through the rows of a table, whose empty cells are NaN."""
        level, height, period = (FrequencyLine.of(return_period, column) for column in load[:3])
        direction = FrequencyLine.of(return_period, load.wave_direction, is_direction=True)
        return LoadLines(level, height, period, direction)

    def at(self, return_period: float) -> Load:
        """Return the load at a return period in years, with NaN where a line doesn't reach it.

        The direction is held beyond its line, and calm water needs no period.
        """
        height = self.wave_height.at(return_period)
        return Load(
            self.water_level.at(return_period),
            height,
            0.0 if height == 0 else self.wave_period.at(return_period),
            self.wave_direction.carried_on(return_period),
        )

    def carried_on(self, return_period: Numbers) -> Load:
        """Return the load at return periods in years, with the lines carried on where needed."""
        return Load(
            self.water_level.carried_on(return_period),
            np.maximum(self.wave_height.carried_on(return_period), 0),
            np.maximum(self.wave_period.carried_on(return_period), 0),
            self.wave_direction.carried_on(return_period),
        )

    @cached_property
    def cells(self) -> Load:
        """The load in the middle of each cell of the integral."""
        return self.carried_on(np.exp((CELL_EDGES[:-1] + CELL_EDGES[1:]) / 2))


@dataclass(frozen=True, eq=False)
class Exceedance:
    """A profile under a table of loads, with a lognormal critical discharge."""

    profile: OuterProfile
    dike_normal: float  # degrees
    loads: LoadLines
    critical_mean: float  # m3/s/m
    critical_sd: float
    factor_means: ModelFactors
    factor_sds: ModelFactors  # that of the run-up is not used: it changes the result by under 3%

    def probability(self, crest_level: float) -> float:
        """Return the probability per year that too much water passes a crest level in m NAP."""
        return _integral(self.profile.segments, float(crest_level), *self._arguments)

    @cached_property
    def _arguments(self) -> tuple[Floats, Floats, float, float]:
        """The loads, the model factors, and the mean and spread of ln(critical discharge)."""
        variance = math.log1p((self.critical_sd / self.critical_mean) ** 2)
        mu = math.log(self.critical_mean) - variance / 2
        factors = np.array([self.factor_means, self.factor_sds], float)
        return self.loads.cells.rows(self.dike_normal), factors, mu, max(math.sqrt(variance), 1e-12)


@compiled
def _integral(
    segments: Floats, crest: float, loads: Floats, factors: Floats, mu: float, sigma: float
) -> float:
    """Return the probability per year, summed over the loads and the model factors.

    The sum runs from the rarest load down, so that frequent ones that add nothing can be skipped.
    """
    work, total = np.empty((len(segments), COLUMNS)), 0.0
    drawn, flows = np.empty((len(POINTS), 4)), np.empty((4, len(POINTS)))
    for i in range(len(POINTS)):
        for factor in range(4):
            drawn[i, factor] = factors[0, factor] + factors[1, factor] * POINTS[i]
    for cell in range(len(loads) - 1, -1, -1):
        level, height, period = loads[cell, 0], loads[cell, 1], loads[cell, 2]
        found = response(
            segments, work, crest, level, height, period, loads[cell, 3], factors[0, 0]
        )
        most = discharge(found, drawn[0, 1], drawn[0, 2], drawn[0, 3])
        if not _exceeds(most, mu, sigma) * CELL_WEIGHTS[cell] <= NEGLIGIBLE * total:
            total += CELL_WEIGHTS[cell] * _over_the_factors(found, drawn, mu, sigma, flows)
    return total


@borrowing
def _over_the_factors(
    found: Response, drawn: Floats, mu: float, sigma: float, work: Floats
) -> float:
    """Return the probability of too much water under one load, over all pairs of model factors.

    The lower of two formulas holds, so most pairs have the discharge of a pair beside them.
    """
    count, total = len(POINTS), 0.0
    berm_at_most, foreshore_at_most, last_flow, last_exceeds = work[0], work[1], work[2], work[3]
    for j in range(count):
        berm_at_most[j] = at_most(found.as_berm, drawn[j, 2], drawn[j, 3])
        foreshore_at_most[j] = at_most(found.as_foreshore, drawn[j, 2], drawn[j, 3])
        last_flow[j] = np.nan
    for i in range(count):
        berm = if_breaking(found.as_berm, drawn[i, 1])
        foreshore = if_breaking(found.as_foreshore, drawn[i, 1])
        for j in range(count):
            flow = (
                found.overflow + min(berm_at_most[j], berm) + min(foreshore_at_most[j], foreshore)
            )
            if flow != last_flow[j]:
                is_repeat = j > 0 and flow == last_flow[j - 1]
                last_exceeds[j] = last_exceeds[j - 1] if is_repeat else _exceeds(flow, mu, sigma)
                last_flow[j] = flow
            total += last_exceeds[j] * WEIGHTS[i] * WEIGHTS[j]
    return total


@borrowing
def _exceeds(flow: float, mu: float, sigma: float) -> float:
    """Return the probability that a discharge is more than the lognormal critical one."""
    return 0.0 if flow == 0 else math.erfc((mu - math.log(flow)) / (sigma * 2**0.5)) / 2
