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
from dijkvak.core.hrd import HrdLocation
from dijkvak.physics.loads import crest as kernel
from dijkvak.physics.loads.integral import frequencies, grid_of
from dijkvak.physics.loads.lines import level_at
from dijkvak.physics.loads.nodes import load_at, with_halved_steps
from dijkvak.physics.loads.roots import Root, falling_root
from dijkvak.physics.loads.sampling import NEVER, around, centres_of
from dijkvak.physics.loads.winter import marginal_blocks
from dijkvak.physics.overtopping.profile import OuterProfile
from dijkvak.physics.overtopping.waves import Load, ModelFactors

QUICK_POINTS, REFINED_POINTS = 32, 128  # around each of two centres
NEAR = 3.0  # within this factor of the requirement the refined probability decides
USUAL = 1e-5  # per year; it only aims the first try
FIRST_POINT = np.array([[0.6, 0.6, 0.4, 0.5, 0.3, 0.3, 0.0]])  # a usual design point
FIRST_MISS = 0.5  # of ln(frequency), at that point
# A patch is left out of a sample if it can add no more than this share to the mean sample.
SHARE_LEFT_OUT, LITTLE_LEFT_OUT = 1e-2, 2e-3
FAR_BELOW = 1e-3  # of the frequency that is sought; less than this is not told apart
# A level that passes is sought for a little less than the requirement, as its last miss of
# ln(frequency), of up to CLOSE, is made up for along the slope between two levels around it.
SPARE, CLOSE, LEVEL_STEP, LEAST_FALL = 0.03, 0.1, 0.05, 0.1
LEAST_DISCHARGE, MOST_DISCHARGE = 1e-7, 1.0  # m3/s/m
CREST_RANGE = -50.0, 500.0  # m NAP
LEAST_FACTOR = 0.05  # of the discharge formulas, which is over six deviations below their means


class Effort(NamedTuple):
    """How a level or a discharge is sought."""

    points: int  # around each centre
    miss: float  # of ln(frequency), which is then made up for along its slope
    left_out: float = SHARE_LEFT_OUT
    is_coarse: bool = True  # the cells of the integral


PRECISE, ROUGH = Effort(QUICK_POINTS, 0.005, LITTLE_LEFT_OUT, False), Effort(8, 0.25)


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

    def crest_level(self, strength: Strength, frequency: float, effort: Effort = PRECISE) -> float:
        """Return the crest level in m NAP that is too low with a frequency per year: the HBN."""
        start = Root(_rough_crest_level(self.location, frequency), 2.5)
        return self._solved(
            lambda level: (level, strength), frequency, start, CREST_RANGE, effort
        ).value

    def passing_level(self, strength: Strength, required: float) -> float:
        """Return the crest level in m NAP whose refined probability just meets a required one."""
        frequency = -math.log1p(-required) * (1 - SPARE)
        level = self.crest_level(strength, frequency, Effort(QUICK_POINTS, ROUGH.miss))
        centres = self._centres(level, strength, frequency)[0]

        def excess(is_refined: bool, level: float) -> float:
            found = self._sum(level, strength, centres, frequency, is_refined)
            return math.log(max(found.frequency / frequency, FAR_BELOW))

        fall = (excess(False, level - LEVEL_STEP) - excess(False, level + LEVEL_STEP)) / (
            2 * LEVEL_STEP
        )
        guess = Root(level, max(fall, LEAST_FALL), is_measured=fall > LEAST_FALL)
        return falling_root(functools.partial(excess, True), guess, CREST_RANGE, CLOSE).value

    def discharge(
        self,
        crest_level: float,
        factors: ModelFactors,
        frequency: float,
        deciding: float,
    ) -> float:
        """Return the discharge in m3/s/m that is exceeded with a frequency per year.

        It is kept between LEAST_DISCHARGE and MOST_DISCHARGE, and is precise near a `deciding` one.
        """
        limits = math.log(LEAST_DISCHARGE), math.log(MOST_DISCHARGE)

        def case(logarithm: float) -> tuple[float, Strength]:
            return crest_level, Strength(math.exp(logarithm), factors)

        found = self._solved(case, frequency, Root(limits[0], 0.4), limits, ROUGH)
        if abs(found.value - math.log(deciding)) < math.log(NEAR):
            found = self._solved(case, frequency, found, limits, PRECISE)
        return math.exp(found.value)

    def design_point(self, crest_level: float, strength: Strength, found: Sum) -> DesignPoint:
        """Return the storm that adds most to a frequency; NaN if too much never comes over."""
        location = self._at(found.is_refined)
        grid, exposure = grid_of(location, False), self._exposure(strength, found.is_refined)
        samples = self._samples(strength, found.largest[None])
        negligible = np.array([SHARE_LEFT_OUT * max(found.at_largest, NEVER)])
        _, per_block, likeliest = kernel.sampled_frequencies(
            grid, exposure, float(crest_level), samples, negligible
        )
        adds = likeliest[:-1, 0] * marginal_blocks(grid.winter, per_block)
        if not adds[point := adds.argmax()] > 0:
            return DesignPoint()
        _, sheet, cell, wind = likeliest[point]
        state, direction = divmod(int(sheet), exposure.sheets_per_state)
        place = grid.winter.point[point], location.sea_level[direction, int(cell)], wind
        level, height, period, towards = load_at(location, state, direction, place)
        added, on_height, on_period = samples[0, kernel.ERRORS + state * kernel.PER_STATE :][:3]
        load = level + added, height * on_height, period * on_period, round(towards, 6) % 360
        return DesignPoint(location.climate.direction[direction], wind, *load)

    def _solved(
        self,
        case: Callable[[float], tuple[float, Strength]],
        frequency: float,
        start: Root,
        limits: tuple[float, float],
        effort: Effort,
    ) -> Root:
        """Return the value whose crest and strength give a frequency.

        One usual point gives a first value, at which the centres are found and then kept.
        """
        dimensions = self._dimensions(case(start.value)[1])

        def excess(points: Floats, weights: Floats, value: float) -> float:
            left_out = effort.left_out if dimensions else LITTLE_LEFT_OUT / 10
            negligible = left_out * frequency / (len(points) * weights)
            found = weights @ self._frequencies(
                *case(value), points, negligible, is_coarse=effort.is_coarse
            )
            return math.log(max(float(found) / frequency, FAR_BELOW))

        at_one_point = functools.partial(excess, FIRST_POINT[:, :dimensions], np.ones(1))
        if not dimensions:
            return falling_root(at_one_point, start, limits, PRECISE.miss)
        value, fall, _ = falling_root(at_one_point, start, limits, FIRST_MISS)
        points = around(self._centres(*case(value), frequency)[0], effort.points)
        guess = Root(value, max(fall, start.fall / 2))
        return falling_root(functools.partial(excess, *points), guess, limits, effort.miss)

    def _centres(
        self, crest_level: float, strength: Strength, expected: float = USUAL
    ) -> tuple[Floats, float]:
        def at(points: Floats) -> Floats:
            nonlocal expected
            while True:
                negligible = np.array([LITTLE_LEFT_OUT * expected])
                found = self._frequencies(crest_level, strength, points[:1], negligible)[0]
                is_sure = found > expected / 10 or expected <= NEVER
                expected = max(found or expected * 1e-5, NEVER)
                if is_sure:
                    break
            rest = np.full(
                len(points) - 1, 2 * SHARE_LEFT_OUT * expected
            )  # a gradient needs less precision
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
            left_out = LITTLE_LEFT_OUT if is_refined else SHARE_LEFT_OUT
            negligible = left_out * max(guess, NEVER) / (len(points) * weights)
            found = self._frequencies(crest_level, strength, points, negligible, is_refined)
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
        negligible: Floats,
        is_refined: bool = False,
        is_coarse: bool = True,
    ) -> Floats:
        samples = self._samples(strength, points)
        grid = grid_of(self._at(is_refined), is_coarse and self.is_uncertain and not is_refined)
        exposure = self._exposure(strength, is_refined)
        return kernel.sampled_frequencies(grid, exposure, float(crest_level), samples, negligible)[
            0
        ]

    def _dimensions(self, strength: Strength) -> int:
        return 7 if strength.factor_sds else 3 * self.is_uncertain

    def _samples(self, strength: Strength, points: Floats) -> Floats:
        """Return the values of the uncertainties at some points, for the compiled code."""
        mean, change, least = _linear_form(self.location, strength, self.is_uncertain)
        return kernel.completed(np.maximum(mean + points @ change[: points.shape[1]], least))

    def _at(self, is_refined: bool) -> HrdLocation:
        return _halved(self.location) if is_refined else self.location

    def _exposure(self, strength: Strength, is_refined: bool) -> kernel.Exposure:
        """For the probability, water above the crest is failure whatever the discharge."""
        exposure = _exposure(self._at(is_refined), self)
        return exposure._replace(may_lie_under_water=strength.factor_sds is None)


@functools.lru_cache(maxsize=32)
def _rough_crest_level(location: HrdLocation, frequency: float) -> float:
    """Return the level in m NAP that water and wave height together exceed with a frequency."""
    reach = location.nodes.water_level + location.nodes.wave_height
    levels = np.linspace(reach.min(), reach.max(), 12)
    return level_at(np.array(frequency), levels, frequencies(location, reach, levels, True)).item()


@functools.lru_cache(maxsize=4)
def _exposure(location: HrdLocation, slope: Overtopping) -> kernel.Exposure:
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
        False,
    )


@functools.lru_cache(maxsize=16)
def _linear_form(
    location: HrdLocation, strength: Strength, is_uncertain: bool
) -> tuple[Floats, Floats, Floats]:
    """Return a sample at the means, its change with each variable, and its least values.

    The critical discharge stands there as its logarithm.
    """
    variance = math.log1p((strength.discharge_sd / strength.discharge) ** 2)
    mean, change = np.zeros(kernel.ERRORS), np.zeros((7, kernel.ERRORS))
    mean[: kernel.WEIR_DEPTH] = math.log(strength.discharge) - variance / 2, *strength.factors
    if sds := strength.factor_sds:
        change[3, kernel.CRITICAL], change[4, kernel.BREAKING] = -math.sqrt(variance), -sds.breaking
        change[5, kernel.NON_BREAKING], change[5, kernel.SHALLOW] = -sds.non_breaking, -sds.shallow
        change[6, kernel.RUNUP] = sds.runup
    least = np.array([-np.inf, LEAST_FACTOR, LEAST_FACTOR, LEAST_FACTOR, -np.inf, 0])
    forms = zip((mean, change, least), _linear_errors(location, is_uncertain), strict=True)
    mean, change, least = (np.concatenate(parts, axis=-1) for parts in forms)
    return mean, change, least


@functools.lru_cache(maxsize=16)
def _linear_errors(location: HrdLocation, is_uncertain: bool) -> tuple[Floats, Floats, Floats]:
    """Return the same for the columns of the model uncertainty."""
    shape, rho = (len(location.mean), kernel.PER_STATE), location.correlation
    mean, change, least = np.zeros(shape), np.zeros((7, *shape)), np.zeros(shape)
    mean[:, :3], least[:, kernel.ADDED] = location.mean if is_uncertain else (0, 1, 1), -np.inf
    mixed = np.array([[1, 0, 0], [0, 1, rho], [0, 0, math.sqrt(1 - rho**2)]])
    change[:3, :, :3] = mixed[:, None] * location.sd * is_uncertain
    return mean.ravel(), change.reshape(7, -1), least.ravel()
