"""The schematic bank (flow-slide-wti2017, figure 3.3), and how a measured profile gives it.

Distances run from the dike's outer toe towards the water, and a slope is a cotangent.
"""

import math
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.mechanisms.flow_slide.rules import SlideRules
from dijkvak.physics.falling_slope import first_crossing, shortest_run

SHALLOWEST_CHANNEL = 1.0  # m below the toe
SAME_EDGE, SAME_DEPTH = 1.0, 0.5  # m
LEAST_EDGE = 0.25  # m above the chord from toe to bottom; with less there is no foreland


@dataclass(frozen=True)
class Bank:
    """The sizes of a schematic bank, in m. What is None follows from its straight slope."""

    channel_depth: float
    bank_slope_cotangent: float
    foreland_width: float
    dike_height: float
    outer_slope_cotangent: float
    foreland_drop: float = 0.0
    edge_height_above_low_water: float = 0.0
    bank_distance: float | None = None
    steepest_slope_cotangent: float | None = None
    interval_slope_cotangents: list[float] | None = None

    @property
    def fictitious_height(self) -> float:
        """The height H_R in m, in which soil above water weighs double (3.3.1; manual C.3).

        The script of the water board Hollandse Delta gives 38.8959 m for this bank:

        >>> bank = Bank(14.33, 3.93, 0, 6.56, 2.22, edge_height_above_low_water=1.34)
        >>> round(bank.fictitious_height, 4)
        38.8959
        """
        height = self.channel_depth + self.edge_height_above_low_water
        if (doubled := 2 * self.dike_height) <= 0:
            return height
        upper_slope = self.foreland_width / doubled + self.outer_slope_cotangent
        return height + doubled * self.bank_slope_cotangent / upper_slope


@dataclass(frozen=True)
class Shore:
    """The dike at one end of a profile, and the water at the other."""

    dike_height: float  # m
    outer_slope_cotangent: float
    low_water_level: float  # m NAP


@dataclass(frozen=True)
class MeasuredBank:
    """A schematic bank, with the part of the profile that it stands for."""

    bank: Bank
    x: Floats  # (k,) m, from the toe to the channel's bottom
    z: Floats  # (k,) m NAP
    edge: int  # index of the channel's edge
    assessment_level: float  # m NAP

    def repeats(self, whole: "MeasuredBank") -> bool:
        """Return whether this is the same bank, cut off at its foot on an almost level bed."""
        return bool(
            abs(self.bank.foreland_width - whole.bank.foreland_width) <= SAME_EDGE
            and self.z[-1] - whole.z[-1] <= SAME_DEPTH
        )


def is_channel(bottom_level: float, toe_level: float, low_water_level: float) -> bool:
    """Return whether a bottom lies under low water, and well below the toe."""
    return bottom_level < low_water_level and bottom_level <= toe_level - SHALLOWEST_CHANNEL


def find_bank(
    x: Floats, z: Floats, shore: Shore, rules: SlideRules, slope_rule: str = "steep"
) -> MeasuredBank | None:
    """Return the bank down to the lowest point of a profile that starts at the toe (manual 7.1.2).

    Its edge stands highest above the line from toe to bottom. Without a channel it is None.
    """
    bottom = int(z.argmin())
    if not is_channel(z[bottom], z[0], shore.low_water_level):
        return None
    x, z = x[: bottom + 1], z[: bottom + 1]
    above_chord = z - (z[0] + (z[-1] - z[0]) * x / x[-1])
    edge = int(above_chord.argmax()) if above_chord.max() > LEAST_EDGE else 0
    depth, drop = z[edge] - z[-1], max(z[0] - z[edge], 0.0)
    assessment_level = z[-1] + rules.assessment_height_ratio * (depth + drop)
    steepest = shortest_run(x, z, rules.interval_height) / rules.interval_height
    bank = Bank(
        channel_depth=depth,
        bank_slope_cotangent=_slope(x[edge:] - x[edge], z[edge] - z[edge:], slope_rule),
        foreland_width=x[edge],
        dike_height=shore.dike_height,
        outer_slope_cotangent=shore.outer_slope_cotangent,
        foreland_drop=drop,
        edge_height_above_low_water=max(z[edge] - shore.low_water_level, 0.0),
        bank_distance=first_crossing(x, z, assessment_level),
        steepest_slope_cotangent=None if math.isnan(steepest) else steepest,
        interval_slope_cotangents=interval_slopes(x[edge:], z[edge:], rules.interval_height),
    )
    return MeasuredBank(bank, x, z, edge, assessment_level)


def _slope(distance: Floats, fall: Floats, rule: str) -> float:
    """Return the one slope that stands for a bank, whose points count from its edge.

    The rule `steep` aims at the point, at least halfway down, with the most fall squared per metre.
    """
    depth = fall[-1]
    if rule == "equal_area":  # manual 8.5
        return float(2 * np.trapezoid(depth - fall, distance) / depth**2)
    low = np.flatnonzero(fall >= depth / 2)
    foot = low[(fall[low] ** 2 / distance[low]).argmax()]
    return float(distance[foot] / fall[foot])


def interval_count(height: float, interval: float) -> int:
    """Return the number of depth intervals in a height, of which the last may be partial."""
    return max(math.ceil(height / interval - 1e-9), 0)


def interval_slopes(x: Floats, z: Floats, interval: float) -> list[float]:
    """Return the slope of each depth interval of table 3.2, from the first point to the last.

    >>> interval_slopes(np.array([0.0, 10.0, 22.0]), np.array([0.0, -5.0, -8.0]), 5.0)
    [2.0, 4.0]
    """
    levels = [z[0] - interval * i for i in range(interval_count(z[0] - z[-1], interval))] + [z[-1]]
    places = [first_crossing(x, z, level) for level in levels]
    return [
        float((places[i + 1] - places[i]) / (levels[i] - levels[i + 1]))
        for i in range(len(levels) - 1)
    ]
