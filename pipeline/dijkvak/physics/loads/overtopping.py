"""Overtopping under all storms of a location: its probability, and the crest level that it asks.

The uncertainties hold for a whole year. They are standard normal variables, each signed so that
more is worse: the water level, the wave height and the wave period, and for the probability also
the critical discharge and the factors of breaking waves, of other waves and of the run-up.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.hrd import Axes, HrdLocation, Nodes
from dijkvak.physics.loads import crest as kernel
from dijkvak.physics.loads.integral import SHEET, Grid, frequencies, grid_of
from dijkvak.physics.loads.lines import level_at
from dijkvak.physics.loads.nodes import as_linear, from_linear, regridded, with_halved_steps
from dijkvak.physics.loads.sampling import NEVER, around, centres_of
from dijkvak.physics.overtopping.profile import OuterProfile
from dijkvak.physics.overtopping.waves import Load, ModelFactors

QUICK_POINTS, REFINED_POINTS = 32, 128  # around each of two centres
NEAR = 3.0  # within this factor of the requirement the refined probability decides
USUAL = 1e-5  # per year; it only aims the first try
FIRST_POINT = np.array([[0.6, 0.6, 0.4, 0.5, 0.3, 0.3, 0.0]])  # a usual design point
SETTLED = 0.005  # of ln(frequency)
# A miss of ln(frequency) up to CLOSE is corrected along its slope, with some to spare.
CLOSE, SPARE, SPARE_SHARE = 0.25, 0.01, 0.25
LEAST_DISCHARGE, MOST_DISCHARGE = 1e-7, 1.0  # m3/s/m
CREST_RANGE = -50.0, 500.0  # m NAP
LEAST_FACTOR = 0.05  # of the discharge formulas, which is over six deviations below their means


class Strength(NamedTuple):
    """The discharge in m3/s/m that is too much, and the model factors of the formulas for it."""

    discharge: float  # the mean, if it is lognormal
    factors: ModelFactors
    discharge_sd: float = 0.0
    factor_sds: ModelFactors | None = None  # None for a design rule, in which all are fixed


class DesignPoint(NamedTuple):
    """The storm that adds most to a probability, with the model uncertainty in its loads."""

    wind_direction: float = np.nan  # degrees
    wind_speed: float = np.nan  # m/s
    water_level: float = np.nan  # m NAP
    wave_height: float = np.nan  # m
    wave_period: float = np.nan  # s
    wave_direction: float = np.nan  # degrees


class Sum(NamedTuple):
    """A frequency per year as the sum over some points."""

    frequency: float
    centres: Floats
    largest: Floats  # the point that adds most
    at_largest: float  # the frequency there
    is_refined: bool

    @property
    def probability(self) -> float:
        return -math.expm1(-self.frequency)


_halved = functools.lru_cache(maxsize=8)(with_halved_steps)


@dataclass(frozen=True, eq=False)
class Overtopping:
    """One outer slope at one location. Two that are alike are equal, so results can be kept."""

    location: HrdLocation
    profile: OuterProfile
    dike_normal: float  # degrees
    is_uncertain: bool = True  # False leaves out the model uncertainty of the loads

    @functools.cached_property
    def _key(self) -> tuple[object, ...]:
        return self.location, self.profile.segments.tobytes(), self.dike_normal, self.is_uncertain

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Overtopping) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def quick(self, crest_level: float, strength: Strength) -> Sum:
        """Return how often too much water passes a crest level in m NAP."""
        centres, guess = self._centres(crest_level, strength)
        return self._sum(crest_level, strength, centres, guess)

    def refined(self, crest_level: float, strength: Strength, quick: Sum) -> Sum:
        """Return the same from twice the nodes on every axis, and four times the points."""
        return self._sum(crest_level, strength, quick.centres, quick.frequency, is_refined=True)

    def deciding(self, crest_level: float, strength: Strength, required: float) -> Sum:
        """Return the quick result, or the refined one near a required probability per year."""
        quick = self.quick(crest_level, strength)
        is_near = required / NEAR <= quick.probability <= required * NEAR
        return self.refined(crest_level, strength, quick) if is_near else quick

    def crest_level(self, strength: Strength, frequency: float) -> tuple[float, float]:
        """Return the crest level in m NAP that is too low with a frequency per year: the HBN.

        It also returns the fall of ln(frequency) per m there.
        """
        start = _rough_crest_level(self.location, frequency)
        return self._solved(lambda level: (level, strength), frequency, start, 2.5, CREST_RANGE)

    def passing_level(self, strength: Strength, required: float) -> float:
        """Return the crest level in m NAP whose refined probability just meets a required one."""
        frequency = -math.log1p(-required)
        level, fall = self.crest_level(strength, frequency)
        for _ in range(5):
            centres = self._centres(level, strength, frequency / 10)[0]
            found = self._sum(level, strength, centres, frequency, is_refined=True)
            excess = math.log(max(found.frequency / frequency, 1e-2))
            level += max(excess + SPARE + SPARE_SHARE * abs(excess), -1) / fall
            if abs(excess) < CLOSE:
                break
        return level

    def discharge(self, crest_level: float, factors: ModelFactors, frequency: float) -> float:
        """Return the discharge in m3/s/m that is exceeded with a frequency per year.

        It is kept between LEAST_DISCHARGE and MOST_DISCHARGE.
        """
        limits = math.log(LEAST_DISCHARGE), math.log(MOST_DISCHARGE)

        def case(logarithm: float) -> tuple[float, Strength]:
            return crest_level, Strength(math.exp(logarithm), factors)

        return math.exp(self._solved(case, frequency, math.log(1e-4), 0.5, limits)[0])

    def design_point(self, crest_level: float, strength: Strength, found: Sum) -> DesignPoint:
        """Return the storm that adds most to a frequency; NaN if too much never comes over."""
        location, (grid, exposure) = (
            self._at(found.is_refined),
            self._set_up(strength, found.is_refined),
        )
        sample = self._samples(strength, found.largest[None])[0]
        patch, point, cell, wind = kernel.likeliest_storm(
            grid, exposure, float(crest_level), sample, max(found.at_largest, NEVER)
        )
        if patch < 0:
            return DesignPoint()
        state, direction = divmod(grid.patches[patch, SHEET], exposure.sheets_per_state)
        place = grid.winter.point[point], location.sea_level[direction, cell], wind
        level, height, period, towards = load_at(location, state, direction, place)
        added, on_height, on_period = sample[kernel.ERRORS :].reshape(-1, 3)[state]
        load = level + added, height * on_height, period * on_period, towards
        return DesignPoint(location.climate.direction[direction], wind, *load)

    def _solved(
        self,
        case: Callable[[float], tuple[float, Strength]],
        frequency: float,
        start: float,
        fall: float,
        limits: tuple[float, float],
    ) -> tuple[float, float]:
        """Return the value whose crest and strength give a frequency, and the fall of its log.

        One usual point gives a first value, at which the centres are found and then kept.
        """

        def excess(found: float) -> float:
            return math.log(max(found, frequency * 1e-4) / frequency)

        def at_one_point(value: float) -> float:
            point = FIRST_POINT[:, : self._dimensions(case(value)[1])]
            return excess(self._frequencies(*case(value), point, np.array([frequency / 10]))[0])

        if not self._dimensions(case(start)[1]):
            return falling_root(at_one_point, start, fall, limits, SETTLED)
        start, fall = falling_root(at_one_point, start, fall, limits, 0.2)
        centres = self._centres(*case(start), frequency / 10)[0]

        def at_all_points(value: float) -> float:
            points, weights = around(centres, QUICK_POINTS)
            expected = frequency / (len(points) * weights)
            return excess(float(weights @ self._frequencies(*case(value), points, expected)))

        return falling_root(at_all_points, start, fall, limits, SETTLED)

    def _centres(
        self, crest_level: float, strength: Strength, expected: float = USUAL
    ) -> tuple[Floats, float]:
        def at(points: Floats) -> Floats:
            guess = expected
            while True:
                found = self._frequencies(crest_level, strength, points[:1], np.array([guess]))[0]
                if found > guess / 10 or guess <= NEVER:
                    break
                guess = max(found or guess * 1e-5, NEVER)
            # A gradient needs less precision than a result.
            rest = np.full(len(points) - 1, 10 * max(found, NEVER))
            return np.append(found, self._frequencies(crest_level, strength, points[1:], rest))

        return centres_of(at, self._dimensions(strength))

    def _sum(
        self,
        crest_level: float,
        strength: Strength,
        centres: Floats,
        guess: float,
        is_refined: bool = False,
    ) -> Sum:
        """Return the mean over the points. A guess that proves too high has left out too much."""
        points, weights = around(centres, REFINED_POINTS if is_refined else QUICK_POINTS)
        while True:
            expected = max(guess, NEVER) / (len(points) * weights)
            found = self._frequencies(crest_level, strength, points, expected, is_refined)
            total = float(weights @ found)
            if total > guess / 3 or guess <= NEVER:
                largest = np.argmax(weights * found)
                return Sum(total, centres, points[largest], found[largest], is_refined)
            guess = total

    def _frequencies(
        self,
        crest_level: float,
        strength: Strength,
        points: Floats,
        expected: Floats,
        is_refined: bool = False,
    ) -> Floats:
        samples = self._samples(strength, points)
        set_up = self._set_up(strength, is_refined)
        return kernel.sampled_frequencies(*set_up, float(crest_level), samples, expected)

    def _dimensions(self, strength: Strength) -> int:
        return 7 if strength.factor_sds else 3 * self.is_uncertain

    def _samples(self, strength: Strength, points: Floats) -> Floats:
        """Return the values of the uncertainties at some points, for the compiled code."""
        mean, change, least = _linear_form(self.location, strength, self.is_uncertain)
        samples = np.maximum(mean + points @ change[: points.shape[1]], least)
        samples[:, kernel.CRITICAL] = np.exp(samples[:, kernel.CRITICAL])
        return samples

    def _at(self, is_refined: bool) -> HrdLocation:
        return _halved(self.location) if is_refined else self.location

    def _set_up(self, strength: Strength, is_refined: bool) -> tuple[Grid, kernel.Exposure]:
        """For the probability, water above the crest is failure whatever the discharge."""
        location = self._at(is_refined)
        is_coarse = not is_refined and self._dimensions(strength) > 0 and self.is_uncertain
        exposure = _exposure(location, self, strength.factor_sds is None)
        return grid_of(location, is_coarse), exposure


@functools.lru_cache(maxsize=32)
def _rough_crest_level(location: HrdLocation, frequency: float) -> float:
    """Return the level in m NAP that water and wave height together exceed with a frequency."""
    reach = location.nodes.water_level + location.nodes.wave_height
    levels = np.linspace(reach.min(), reach.max(), 12)
    return level_at(np.array(frequency), levels, frequencies(location, reach, levels)).item()


@functools.lru_cache(maxsize=4)
def _exposure(location: HrdLocation, slope: Overtopping, may_lie_under: bool) -> kernel.Exposure:
    _, directions, slows, seas, winds = location.nodes.water_level.shape
    loads = Load(*location.nodes).rows(slope.dike_normal)
    nodes = kernel.exposed(loads, float(slope.profile.gradient.max())).reshape(-1, winds, 8)
    return kernel.Exposure(
        slope.profile.segments,
        nodes,
        seas,
        slows * seas,
        directions,
        not location.is_coast,
        may_lie_under,
    )


@functools.lru_cache(maxsize=16)
def _linear_form(
    location: HrdLocation, strength: Strength, is_uncertain: bool
) -> tuple[Floats, Floats, Floats]:
    """Return a sample at the means, its change with each variable, and its least values.

    The critical discharge stands there as its logarithm.
    """
    states = len(location.mean)
    errors = location.mean if is_uncertain else np.tile([0.0, 1.0, 1.0], (states, 1))
    variance = math.log1p((strength.discharge_sd / strength.discharge) ** 2)
    mean = np.array([math.log(strength.discharge) - variance / 2, *strength.factors, *errors.flat])
    change = np.zeros((7, len(mean)))
    if is_uncertain:
        rho = location.correlation
        mixed = np.array([[1, 0, 0], [0, 1, rho], [0, 0, math.sqrt(1 - rho**2)]])
        change[:3, kernel.ERRORS :] = np.tile(mixed, states) * location.sd.ravel()
    if sds := strength.factor_sds:
        change[3, kernel.CRITICAL], change[4, kernel.BREAKING] = -math.sqrt(variance), -sds.breaking
        change[5, kernel.NON_BREAKING], change[5, kernel.SHALLOW] = -sds.non_breaking, -sds.shallow
        change[6, kernel.RUNUP] = sds.runup
    least = [-np.inf, LEAST_FACTOR, LEAST_FACTOR, LEAST_FACTOR, -np.inf, *[-np.inf, 0, 0] * states]
    return mean, change, np.array(least)


def load_at(
    location: HrdLocation, state: int, direction: int, place: tuple[float, float, float]
) -> list[float]:
    """Return the load of one sheet at a slow variable, a sea level and a wind speed."""
    rows = as_linear(Nodes(*(one[state, direction] for one in location.nodes)))
    wanted = Axes(*np.array(place)[:, None])
    return [one.item() for one in from_linear(regridded(rows, location.axes, wanted), True)]


def falling_root(
    function: Callable[[float], float],
    start: float,
    fall: float,
    limits: tuple[float, float],
    tolerance: float,
) -> tuple[float, float]:
    """Return where a falling function is 0 or else the limit that it runs into, and its fall there.

    It takes secants, starting with a guess of the fall. Where the function jumps over 0 it halves
    the bracket, and returns the upper end.

    >>> round(falling_root(lambda x: 2 - x**2, 1.0, 1.0, (0, 9), 1e-6)[0], 4)
    1.4142
    >>> round(falling_root(lambda x: 1 if x < 3 else -1, 0.0, 1.0, (0, 9), 1e-6)[0], 2)
    3.0
    """
    low, high, value = -math.inf, math.inf, start
    found, halves = function(value), False
    while abs(found) > tolerance:
        low, high = (value, high) if found > 0 else (low, value)
        if low >= limits[1] or high <= limits[0]:
            break
        if high - low < 1e-3:
            return high, fall
        tried = min(max(value + found / fall, limits[0]), limits[1])
        if not low < tried < high or (halves and high - low < math.inf):
            tried = (low + high) / 2
        then = function(tried)
        secant = (found - then) / (tried - value)
        fall, halves = max(secant, fall / 4), abs(then) > abs(found) / 2
        value, found = tried, then
    return value, fall
