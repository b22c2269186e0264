"""The design wind (App. 9), and the waves and the overtopping that it raises (App. 5).

App. 5 prints results only. These are the formulas that reproduce its table.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Numbers
from dijkvak.mechanisms.regional.rules import HeightRules

GRAVITY = 9.81  # m/s2
WIND_ANGLES = np.arange(0.0, 43.0, 6.0)  # degrees from the dike's normal
FAN = np.radians(np.arange(-42.0, 43.0, 6.0))  # the rays around one wind direction
# For each wind direction, the effective fetch on a straight water that is 1 m wide.
FETCH_PER_WIDTH = (
    (np.cos(FAN) ** 2).sum()
    / np.cos(FAN).sum()
    * (1 / np.cos(np.radians(WIND_ANGLES)[:, None] + FAN)).mean(axis=1)
)
MOST_OBLIQUE = 80.0  # degrees; no credit is taken for the reduction beyond
GENTLEST, STEEPEST = 8.0, 1.0  # the cotangents between which the formulas hold
HIGHEST_BREAKER = 5.0  # the breaker parameter up to which they hold
STANDARD_ROUGHNESS, MEASURED_AT, MESO_HEIGHT = 0.03, 10.0, 60.0  # m; App. 9


class Wind(NamedTuple):
    """The wind in m/s at 60 m over the weather station and over the site, and at the water."""

    station_meso_wind: Numbers
    site_meso_wind: Numbers
    wind_speed: Numbers


def local_wind(potential: Numbers, *, station: Numbers, site: Numbers, local: Numbers) -> Wind:
    """Return the wind that goes with a potential wind in m/s, by the two-layer model (App. 9).

    The roughness lengths are in m. The appendix prints the ratio of its first step:

    >>> wind = local_wind(1.0, station=0.03, site=0.03, local=0.03)
    >>> print(f"{wind.station_meso_wind:.2f}")
    1.31
    """

    def growth(roughness: Numbers) -> Numbers:
        return np.log(MESO_HEIGHT / roughness) / np.log(MEASURED_AT / roughness)

    at_station = potential * growth(STANDARD_ROUGHNESS)
    profile = np.log(MESO_HEIGHT / site) / np.log(MESO_HEIGHT / station)
    at_site = at_station * (site / station) ** 0.07 * profile
    return Wind(at_station, at_site, at_site / growth(local))


@dataclass(frozen=True, eq=False)
class Exposure(Columns):
    """What is known of the water and the wind at each place. An absent number is NaN."""

    wave_height: Floats  # m; Hs, where the waves themselves are given
    wave_period: Floats  # s; Tm-1,0
    wave_angle: Floats  # degrees from the normal, of given waves or of a given fetch
    effective_fetch: Floats  # m
    water_width: Floats  # m
    water_depth: Floats  # m
    wind_speed: Floats  # m/s


class Waves(NamedTuple):
    """The waves per place and wind direction, (n, 8). A given direction fills all eight."""

    effective_fetch: Floats  # m
    wave_angle: Floats  # degrees from the normal
    wave_height: Floats  # m; Hs
    wave_period: Floats  # s; Tm-1,0

    @property
    def highest(self) -> Floats:
        """(n,) the wave height in m from the direction that raises the highest waves."""
        return self.wave_height.max(axis=1)


def bretschneider(wind_speed: Numbers, depth: Numbers, fetch: Numbers) -> tuple[Numbers, Numbers]:
    """Return Hs in m and Tm-1,0 in s, from the wind in m/s and the depth and fetch in m (App. 5).

    The appendix's table has this row for 100 m of water:

    >>> height, period = bretschneider(wind_speed=24, depth=5, fetch=207)
    >>> print(f"{height:.2f} m, {period:.2f} s")
    0.35 m, 1.71 s
    """
    scale = wind_speed**2 / GRAVITY
    shoal = np.tanh(0.530 * (depth / scale) ** 0.75)
    height = 0.283 * scale * shoal * np.tanh(0.0125 * (fetch / scale) ** 0.42 / shoal)
    shoal = np.tanh(0.833 * (depth / scale) ** 0.375)
    growth = shoal * np.tanh(0.077 * (fetch / scale) ** 0.25 / shoal)
    return height, 2.4 * np.pi * wind_speed / GRAVITY * growth / 1.1


def waves_from(exposure: Exposure) -> Waves:
    """Return the given waves, else those of the given fetch, else those of a straight water."""
    height, period = exposure.wave_height[:, None], exposure.wave_period[:, None]
    fetch, width = exposure.effective_fetch[:, None], exposure.water_width[:, None]
    stated = np.isfinite(height)
    from_width = ~stated & np.isnan(fetch)
    fetch = np.where(from_width, width * FETCH_PER_WIDTH, np.where(stated, np.nan, fetch))
    grown_height, grown_period = bretschneider(
        exposure.wind_speed[:, None], exposure.water_depth[:, None], fetch
    )
    return Waves(
        fetch,
        np.where(from_width, WIND_ANGLES, np.nan_to_num(exposure.wave_angle[:, None])),
        np.where(stated, height, grown_height),
        np.where(stated, period, grown_period),
    )


def is_calm(wave_height: Numbers, slope_cotangent: Numbers, rules: HeightRules) -> Numbers:
    """Return whether the wave load is known not to be significant (App. 6)."""
    return 4 * wave_height < rules.significant_wave_load * slope_cotangent


@dataclass(frozen=True, eq=False)
class WaveLoad(Columns):
    """What the waves do at each place. The numbers are NaN where no waves are known.

    As in the table of App. 5, the first eight belong to the direction with the highest run-up.
    """

    effective_fetch: Floats  # m
    wave_angle: Floats  # degrees from the normal
    wave_height: Floats  # m
    wave_period: Floats  # s
    breaker_parameter: Floats
    roughness_factor: Floats
    runup_height: Floats  # m
    overtopping_height: Floats  # m
    overtopping_height_envelope: Floats  # m; the highest of all directions
    significant_wave_load: Bools
    valid: Bools  # the slope and the waves lie within the range of the formulas


class Attack:
    """Waves on a slope, by the design formulas of TAW 2002. Heights in m, discharges in m3/s/m.

    Where `roughness` is NaN the slope is grass, which is rougher under lower waves.
    """

    def __init__(
        self, waves: Waves, cotangent: Floats, roughness: Floats, rules: HeightRules
    ) -> None:
        self.waves, self._cotangent, self._rules = waves, cotangent, rules
        self._height = np.maximum(waves.wave_height, 1e-9)  # still water has no steepness
        self._tangent = 1 / np.clip(cotangent, 1e-3, GENTLEST)[:, None]
        length = GRAVITY * np.maximum(waves.wave_period, 1e-9) ** 2 / (2 * np.pi)
        self._breaker = self._tangent / np.sqrt(self._height / length)
        grass = np.clip(1.15 * np.sqrt(waves.highest), rules.minimum_roughness_factor, 1)
        base = np.where(np.isnan(roughness), grass, roughness)[:, None]
        surging = np.maximum(self._breaker - 1.8, 0) * (1 - base) / 8.2
        self._roughness = np.minimum(base + surging, 1)
        self._angle = np.minimum(np.abs(waves.wave_angle), MOST_OBLIQUE)
        self._reach = self._height * self._roughness * (1 - 0.0033 * self._angle)
        self._flow = np.sqrt(GRAVITY * self._height**3)

    def heights(self, discharge: Numbers) -> Floats:
        """Return for each direction, (n, 8), the freeboard at which this much water goes over."""
        relative = np.reshape(discharge, (-1, 1)) / self._flow
        limit = 0.067 * self._breaker / np.sqrt(self._tangent)
        breaking = self._breaker * np.log(limit / relative) / 4.3
        return np.maximum(self._reach * np.minimum(breaking, np.log(0.2 / relative) / 2.3), 0)

    def discharge(self, freeboard: Floats) -> Floats:
        """Return the discharge from the worst direction; NaN where water stands above the crest."""
        relative = np.where(freeboard >= 0, freeboard, np.nan)[:, None] / self._reach
        limit = 0.067 * self._breaker / np.sqrt(self._tangent)
        breaking = limit * np.exp(-4.3 * relative / self._breaker)
        return (self._flow * np.minimum(breaking, 0.2 * np.exp(-2.3 * relative))).max(axis=1)

    def load(self, discharge: Numbers) -> WaveLoad:
        """Return the run-up, and the overtopping height for an allowed discharge."""
        waves, breaker, heights = self.waves, self._breaker, self.heights(discharge)
        shape = np.minimum(1.75 * breaker, np.maximum(4.3 - 1.6 / np.sqrt(breaker), 1.75))
        runup = self._height * self._roughness * (1 - 0.0022 * self._angle) * shape
        direction, highest = runup.argmax(axis=1), waves.highest

        def governing(values: Floats) -> Floats:
            return np.where(np.isfinite(highest), values[np.arange(len(runup)), direction], np.nan)

        in_range = (breaker.max(axis=1) <= HIGHEST_BREAKER) & (self._cotangent >= STEEPEST)
        return WaveLoad(
            effective_fetch=governing(waves.effective_fetch),
            wave_angle=governing(waves.wave_angle),
            wave_height=governing(waves.wave_height),
            wave_period=governing(waves.wave_period),
            breaker_parameter=governing(breaker),
            roughness_factor=governing(self._roughness),
            runup_height=governing(runup),
            overtopping_height=governing(heights),
            overtopping_height_envelope=heights.max(axis=1),
            significant_wave_load=~is_calm(highest, 1 / self._tangent[:, 0], self._rules),
            valid=in_range | (highest == 0),
        )
