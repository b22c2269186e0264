"""The course of the water and the waves in a storm (grass-wbi2017, 6.5.5 and 6.5.6)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import refusal
from dijkvak.mechanisms.grass.rules import StormRules
from dijkvak.physics.overtopping.waves import Load

HOUR = 3600.0
DEPTHS_PER_METRE = 10
MOST_STEPS = 20_000


class Course(NamedTuple):
    """What sets the water level in a storm, with levels in m NAP and times in s.

    A duration of 0 stands for the water system's own.
    """

    water_system: str
    peak_water_level: float
    base_level: float
    tide_amplitude: float
    tide_period: float
    peak_drop: float
    storm_duration: float
    time_step: float


@dataclass(frozen=True, eq=False)
class Storms:
    """The storms of one course, a row each. Water that may stand at any level gives several."""

    time: Floats  # (m, n + 1) s, the limits of the steps
    load: Load  # (m, n) each

    @property
    def step_length(self) -> Floats:
        """The (m, n) durations of the steps, in s."""
        return self.time[:, 1:] - self.time[:, :-1]


def water_levels(course: Course, depths: Floats, rules: StormRules) -> tuple[Floats, Floats]:
    """Return (m, n + 1) times in s, and the (m, n) levels in m NAP between them (6.5.5).

    Where the water stands still, there is a storm for each of the `depths` in m below the peak.
    """
    shape, hours = rules.systems[course.water_system]
    duration = course.storm_duration or hours * HOUR
    if shape in ("constant", "banded"):
        band = (depths >= rules.band_depths[0]).astype(int) + (depths > rules.band_depths[1])
        end = np.full(len(depths), duration) if duration else np.take(rules.band_hours, band) * HOUR
        return np.column_stack([0 * end, end]), course.peak_water_level - depths[:, None]
    _check_duration(duration, course.time_step, 2 * rules.peak_hours if shape == "surge" else 0)
    time = np.linspace(0, duration, max(math.ceil(duration / course.time_step - 1e-9), 1) + 1)
    from_peak = (time[:-1] + time[1:] - duration) / 2
    top = course.peak_water_level - course.tide_amplitude
    if shape == "surge":
        moments = [0, rules.peak_hours * HOUR, duration / 2]
        surge = np.interp(abs(from_peak), moments, [top, top - course.peak_drop, course.base_level])
    else:
        surge = top + np.interp(from_peak / HOUR, rules.table_hours, rules.table_levels)
    tide = course.tide_amplitude * np.cos(2 * np.pi * from_peak / course.tide_period)
    return time[None], (surge + tide)[None]


def storms_of(course: Course, waves: Load, rules: StormRules) -> Storms:
    """Return the storms of a course with their waves (6.5.6), or raise InputError.

    `waves` is one set of numbers, or arrays against rising water levels.
    """
    table = np.ndim(waves.water_level) > 0
    deepest = rules.deepest_storm
    if table and rules.systems[course.water_system][0] == "constant":
        deepest = max(course.peak_water_level - waves.water_level[0], 0)
    depths = np.arange(int(deepest * DEPTHS_PER_METRE + 1e-6) + 1) / DEPTHS_PER_METRE
    time, level = water_levels(course, depths, rules)
    if not table:
        return Storms(time, Load(level, *(np.full(level.shape, value) for value in waves[1:])))
    height, period = (np.interp(level, waves.water_level, values) for values in waves[1:3])
    direction = np.interp(level, waves.water_level, np.unwrap(waves.wave_direction, period=360))
    return Storms(time, Load(level, height, period, direction % 360))


def _check_duration(duration: float, time_step: float, peak_hours: float) -> None:
    if duration <= peak_hours * HOUR:
        least = f"{peak_hours * HOUR:g} s"
        raise refusal(
            f"this water_system needs a storm_duration of more than {least}.",
            f"dit water_system vraagt om een storm_duration van meer dan {least}.",
        )
    if duration / time_step > MOST_STEPS:
        raise refusal(
            f"storm_duration holds more than {MOST_STEPS} time steps. Shorten it, or raise "
            "time_step.",
            f"storm_duration telt meer dan {MOST_STEPS} tijdstappen. Verkort die, of verhoog "
            "time_step.",
        )
