"""One location of a statutory load database (HRD), with the statistics of its water system.

The shapes use R wind directions, C cells of the sea level, I points of the slow variable and the U
speeds of WINDS. The model runs lie on nodes: B states of the barrier, and S, M and K values of the
slow variable, the sea level and the wind speed. What a water system lacks has length 1.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats

WIND_STEP = 0.5  # m/s
WINDS = np.arange(111) * WIND_STEP
BLOCK_HOURS = 12.0  # wind and sea level are drawn anew for each such block
WINTER_HOURS = 4320.0
SHORTEST_PERIOD, LONGEST_PERIOD = 10.0, 1e7  # years; the return periods that the method serves


@dataclass(frozen=True, eq=False)
class Trapezia:
    """The waves of a river's discharge in m3/s, or of a lake's level in m NAP."""

    peak: Floats  # (I,) evenly spaced; each trapezium starts and ends at the first
    exceeded: Floats  # (I,) the probability that one trapezium has a higher peak
    top_hours: Floats  # (I,)
    base_hours: float


@dataclass(frozen=True, eq=False)
class Barrier:
    """The sea level at which a storm surge barrier must close."""

    discharge: Floats  # (T,) m3/s, evenly spaced
    closing_level: Floats  # (R, T, U) m NAP; infinite under a wind at which it stays open


@dataclass(frozen=True, eq=False)
class Climate:
    """The statistics of a water system, with their statistical uncertainty."""

    direction: Floats  # (R,) degrees
    direction_probability: Floats  # (R,)
    sea_probability: Floats  # (R, C) of each cell, given the direction
    wind_exceeded: Floats  # (R, C, U) in one block, given the direction and the cell
    trapezia: Trapezia | None = None
    barrier: Barrier | None = None
    sea_level: Floats | None = None  # (R, C) m NAP, at the barrier


class Axes(NamedTuple):
    """The rising values at which the loads are known."""

    slow: Floats  # (S,) m3/s or m NAP
    sea: Floats  # (M,) m NAP
    wind: Floats  # (K,) m/s


class Nodes(NamedTuple):
    """The loads of the model runs, as (B, R, S, M, K) values each. Without waves those are NaN."""

    water_level: Floats  # m NAP
    wave_height: Floats  # Hm0, m
    wave_period: Floats  # Tm-1,0, s
    wave_direction: Floats  # degrees that the waves come from; NaN counts as head-on


@dataclass(frozen=True, eq=False)
class HrdLocation:
    """All that is needed to integrate over the storms at one location."""

    database: str  # the file's name
    water_system: str
    climate: Climate
    sea_level: Floats  # (R, C) m NAP, in the middle of each cell
    axes: Axes
    nodes: Nodes
    # (B, 3) of the model uncertainty: added to the water level, and factors on height and period.
    mean: Floats
    sd: Floats
    correlation: float = 0.0  # between the two factors

    @property
    def has_waves(self) -> bool:
        return not np.isnan(self.nodes.wave_height.flat[0])

    @property
    def is_coast(self) -> bool:
        return self.climate.trapezia is None
