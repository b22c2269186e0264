"""Hydraulic loads: water levels and waves against return period."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, Numbers, Objects, objects, repeated
from dijkvak.core.fields import Field, word
from dijkvak.core.hrd import HrdLocation
from dijkvak.core.quantities import WAVE_DIRECTION

ROUNDING = 1e-6  # relative; 1 / 0.000333333 must still find the row for 3000 years
HBN_DISCHARGE = 0.001  # m3/s/m
LOAD_LOCATION = word(
    "load_location",
    "Load location, if not the nearest",
    "Belastinglocatie, indien niet de dichtstbijzijnde",
)


@dataclass(frozen=True, eq=False)
class FrequencyLine:
    """One quantity against the return period, linear in the logarithm of that period.

    >>> line = FrequencyLine(np.array([100.0, 10_000.0]), np.array([4.0, 5.0]))
    >>> line.at(1000), line.at(100_000)
    (4.5, nan)
    """

    return_period: Floats  # (k,) years, rising
    value: Floats  # (k,)
    is_direction: bool = False  # halfway between 350 and 10 degrees lies north

    @staticmethod
    def of(return_period: Floats, value: Floats, is_direction: bool = False) -> "FrequencyLine":
        """Return the line through those rows of a table that have a value."""
        known = np.isfinite(value)
        return FrequencyLine(return_period[known], value[known], is_direction)

    def at(self, return_period: float) -> float:
        """Return the value at a return period in years, or NaN outside the line."""
        if not len(self.value) or not return_period > 0:
            return np.nan
        known, wanted = np.log(self.return_period), np.log(return_period)
        if not known[0] - ROUNDING <= wanted <= known[-1] + ROUNDING:
            return np.nan
        if self.is_direction:
            return float(np.interp(wanted, known, np.unwrap(self.value, period=360))) % 360
        return float(np.interp(wanted, known, self.value))

    def never_falling(self) -> "FrequencyLine":
        """Return the line with no value below a more frequent one, as a marginal line has none.

        >>> line = FrequencyLine(np.array([10, 100, 1000]), np.array([1.0, 1.4, 1.1]))
        >>> line.never_falling().value
        array([1. , 1.4, 1.4])
        """
        return self if self.is_direction else replace(self, value=np.maximum.accumulate(self.value))

    def exceeded(self, value: float) -> float:
        """Return the probability per year of more than a value, at most that of the first row.

        >>> FrequencyLine(np.array([100.0, 10_000.0]), np.array([4.0, 5.0])).exceeded(4.5)
        0.001
        """
        rising = self.never_falling()
        return round(
            float(np.exp(-np.interp(value, rising.value, np.log(rising.return_period)))), 12
        )

    def carried_on(self, return_period: Numbers) -> Numbers:
        """Return the values at return periods in years, also beyond the ends of the line.

        An end that rises is carried on straight. One that falls is held level, as is a direction.
        The result is NaN for a line of less than two values, or of no direction.

        >>> line = FrequencyLine(np.array([100.0, 10_000.0]), np.array([4.0, 5.0]))
        >>> line.carried_on(np.array([10, 1000, 100_000])).round(9).tolist()
        [3.5, 4.5, 5.5]
        """
        known, wanted = np.log(self.return_period), np.log(return_period)
        if len(known) < (1 if self.is_direction else 2):
            return wanted * np.nan
        if self.is_direction:
            return np.interp(wanted, known, np.unwrap(self.value, period=360)) % 360
        first, last = np.maximum(np.diff(self.value) / np.diff(known), 0)[[0, -1]]
        beyond = first * np.minimum(wanted - known[0], 0) + last * np.maximum(wanted - known[-1], 0)
        return np.interp(wanted, known, self.value) + beyond


@dataclass(frozen=True, eq=False)
class LoadCurve:
    """The loads of one location, as a table with a row per return period."""

    id: str
    x: float  # m RD; NaN for a curve that holds everywhere
    y: float
    return_period: Floats  # (k,) years, rising
    water_level: Floats  # (k,) m NAP; this and the following are NaN where not given
    wave_height: Floats  # (k,) Hm0, m
    wave_period: Floats  # (k,) Tm-1,0, s
    wave_direction: Floats  # (k,) degrees clockwise from north, where the waves come from
    database: str | None = None  # the name of the HRD that it comes from, and its water system
    water_system: str | None = None
    hrd: HrdLocation | None = None  # None for a table, and for a location that can't be computed
    is_unconfirmed: bool = False  # its method is checked on too little to decide a pass

    @staticmethod
    def empty(name: str, x: float, y: float) -> "LoadCurve":
        """Return a location without loads. It keeps its place, so that no other stands in."""
        return LoadCurve(name, x, y, *np.empty((5, 0)))

    def line(self, quantity: Field) -> FrequencyLine:
        """Return the frequency line of one column."""
        is_direction = quantity.name == WAVE_DIRECTION.name
        return FrequencyLine.of(self.return_period, getattr(self, quantity.name), is_direction)


@dataclass(frozen=True)
class Loads:
    """The load locations of a project."""

    curves: tuple[LoadCurve, ...] = ()
    reach: float = np.inf  # m; a location says nothing about a dike further away than this
    named: Mapping[str, LoadCurve] = field(default_factory=dict)  # by each value of load_location
    allow_unconfirmed: bool = False
    hbn_discharge: float = HBN_DISCHARGE

    @property
    def every_curve(self) -> list[LoadCurve]:
        """The curves that can be the nearest, and those that are only named."""
        return list(dict.fromkeys([*self.curves, *self.named.values()]))

    @property
    def positions(self) -> Floats:
        """The (n, 2) places of the locations, in m RD."""
        return np.array([(curve.x, curve.y) for curve in self.curves]).reshape(-1, 2)

    def nearest(self, points: Floats) -> Objects:
        """Return the curve for each of (n, 2) points, or None."""
        if not self.curves or np.isnan(self.curves[0].x):
            return repeated(self.curves[0] if self.curves else None, len(points))
        positions = self.positions
        index = shapely.STRtree(shapely.points(positions)).nearest(shapely.points(points))
        index[np.hypot(*(positions[index] - points).T) > self.reach] = -1
        return objects([*self.curves, None])[index]

    def at(self, points: Floats, names: Objects) -> Objects:
        """Return the curve that is named for each of (n, 2) points, or else the nearest or None."""
        curves, is_named = self.nearest(points), names.astype(bool)
        curves[is_named] = objects(map(self.named.get, names[is_named]))
        return curves

    def around(self, points: Floats) -> "Loads":
        """Return only the curves that can be the nearest to a dike through these points."""
        low, high = points.min(axis=0) - self.reach, points.max(axis=0) + self.reach
        far = ((self.positions < low) | (self.positions > high)).any(axis=1)
        return replace(self, curves=tuple(objects(self.curves)[~far]))
