"""Design wind (App. 9), and the waves and overtopping that it raises (App. 5).

App. 5 prints results only; these are the rules that reproduce its table.
"""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Numbers, Table
from dijkvak.mechanisms.regional.rules import HeightRules

GRAVITY = 9.81  # m/s2
WIND_ANGLES = np.arange(0.0, 43.0, 6.0)  # degrees from the dike's normal
FAN = np.radians(np.arange(-42.0, 43.0, 6.0))  # the rays around one wind direction
FETCH_PER_WIDTH = (
    (np.cos(FAN) ** 2).sum()
    / np.cos(FAN).sum()
    * (1 / np.cos(np.radians(WIND_ANGLES)[:, None] + FAN)).mean(axis=1)
)
MOST_OBLIQUE = 80.0  # degrees; no credit is taken for the reduction beyond
GENTLEST, STEEPEST = 8.0, 1.0  # cotangents between which the formulas hold,
HIGHEST_BREAKER = 5.0  # up to this breaker parameter
STANDARD_ROUGHNESS, MEASURED_AT, MESO_HEIGHT = 0.03, 10.0, 60.0  # m; App. 9


class Wind(NamedTuple):
    station_meso_wind: Numbers
    site_meso_wind: Numbers
    wind_speed: Numbers


def local_wind(potential: Numbers, *, station: Numbers, site: Numbers, local: Numbers) -> Wind:
    """The two-layer model (App. 9). Speeds in m/s, roughness lengths in m."""

    def growth(roughness: Numbers) -> Numbers:
        return np.log(MESO_HEIGHT / roughness) / np.log(MEASURED_AT / roughness)

    at_station = potential * growth(STANDARD_ROUGHNESS)
    profile = np.log(MESO_HEIGHT / site) / np.log(MESO_HEIGHT / station)
    at_site = at_station * (site / station) ** 0.07 * profile
    return Wind(at_station, at_site, at_site / growth(local))


class Waves(NamedTuple):
    """Per place and wind direction, (n, 8). A given direction fills all eight."""

    effective_fetch: Floats  # m
    wave_angle: Floats  # degrees from the normal
    wave_height: Floats  # Hs, m
    wave_period: Floats  # Tm-1,0, s


def bretschneider(wind_speed: Numbers, depth: Numbers, fetch: Numbers) -> tuple[Numbers, Numbers]:
    """Hs in m and Tm-1,0 in s, from the wind in m/s and the depth and fetch in m."""
    scale = wind_speed**2 / GRAVITY
    shoal = np.tanh(0.530 * (depth / scale) ** 0.75)
    height = 0.283 * scale * shoal * np.tanh(0.0125 * (fetch / scale) ** 0.42 / shoal)
    shoal = np.tanh(0.833 * (depth / scale) ** 0.375)
    growth = shoal * np.tanh(0.077 * (fetch / scale) ** 0.25 / shoal)
    return height, 2.4 * np.pi * wind_speed / GRAVITY * growth / 1.1


def waves_from(given: Table) -> Waves:
    """From the first that is known: the waves, one fetch, or the width of a straight water."""
    height, period, angle, fetch, width, wind, depth = (
        given[name][:, None]
        for name in (
            "wave_height",
            "wave_period",
            "wave_angle",
            "effective_fetch",
            "water_width",
            "wind_speed",
            "water_depth",
        )
    )
    stated = np.isfinite(height)
    strip = ~stated & np.isnan(fetch)
    fetch = np.where(strip, width * FETCH_PER_WIDTH, np.where(stated, np.nan, fetch))
    grown = bretschneider(wind, depth, fetch)
    return Waves(
        fetch,
        np.where(strip, WIND_ANGLES, np.nan_to_num(angle)),
        np.where(stated, height, grown[0]),
        np.where(stated, period, grown[1]),
    )


def is_calm(wave_height: Numbers, slope_cotangent: Numbers, rules: HeightRules) -> Numbers:
    """Whether the wave load is known not to be significant (App. 6)."""
    return 4 * wave_height < rules.significant_wave_load * slope_cotangent


class Attack:
    """Waves on a slope, by the design formulas of TAW 2002. Heights in m, discharges in m3/s/m."""

    def __init__(
        self, waves: Waves, cotangent: Floats, roughness: Floats, rules: HeightRules
    ) -> None:
        """Where `roughness` is NaN the slope is grass, which is rougher under lower waves."""
        self.waves, self._cotangent, self._rules = waves, cotangent, rules
        self.highest = waves.wave_height.max(axis=1)
        self._height = np.maximum(waves.wave_height, 1e-9)  # still water has no steepness
        self._tangent = 1 / np.clip(cotangent, 1e-3, GENTLEST)[:, None]
        length = GRAVITY * np.maximum(waves.wave_period, 1e-9) ** 2 / (2 * np.pi)
        self._breaker = self._tangent / np.sqrt(self._height / length)
        grass = np.clip(1.15 * np.sqrt(self.highest), rules.minimum_roughness_factor, 1)
        base = np.where(np.isnan(roughness), grass, roughness)[:, None]
        surging = np.maximum(self._breaker - 1.8, 0) * (1 - base) / 8.2
        self._roughness = np.minimum(base + surging, 1)
        self._angle = np.minimum(np.abs(waves.wave_angle), MOST_OBLIQUE)
        self._reach = self._height * self._roughness * (1 - 0.0033 * self._angle)
        self._flow = np.sqrt(GRAVITY * self._height**3)

    def heights(self, discharge: Numbers) -> Floats:
        """(n, 8) the freeboard at which this much water goes over."""
        relative = np.reshape(discharge, (-1, 1)) / self._flow
        limit = 0.067 * self._breaker / np.sqrt(self._tangent)
        breaking = self._breaker * np.log(limit / relative) / 4.3
        return np.maximum(self._reach * np.minimum(breaking, np.log(0.2 / relative) / 2.3), 0)

    def discharge(self, freeboard: Floats) -> Floats:
        """(n,) from the worst direction; NaN where the water stands above the crest."""
        relative = np.where(freeboard >= 0, freeboard, np.nan)[:, None] / self._reach
        limit = 0.067 * self._breaker / np.sqrt(self._tangent)
        breaking = limit * np.exp(-4.3 * relative / self._breaker)
        return (self._flow * np.minimum(breaking, 0.2 * np.exp(-2.3 * relative))).max(axis=1)

    def results(self, discharge: Numbers) -> Table:
        """Of the direction with the highest run-up, as in the table; the envelope is of all."""
        breaker = self._breaker
        shape = np.minimum(1.75 * breaker, np.maximum(4.3 - 1.6 / np.sqrt(breaker), 1.75))
        runup = self._height * self._roughness * (1 - 0.0022 * self._angle) * shape
        heights = self.heights(discharge)
        governing = np.arange(len(runup)), runup.argmax(axis=1)
        per_direction = self.waves._asdict() | {
            "breaker_parameter": breaker,
            "roughness_factor": self._roughness,
            "runup_height": runup,
            "overtopping_height": heights,
        }
        known = np.isfinite(self.highest)
        gentle = (breaker.max(axis=1) <= HIGHEST_BREAKER) & (self._cotangent >= STEEPEST)
        return {
            name: np.where(known, values[governing], np.nan)
            for name, values in per_direction.items()
        } | {
            "overtopping_height_envelope": heights.max(axis=1),
            "significant_wave_load": ~is_calm(self.highest, 1 / self._tangent[:, 0], self._rules),
            "valid": gentle | (self.highest == 0),
        }
