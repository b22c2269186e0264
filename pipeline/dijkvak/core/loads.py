"""Hydraulic loads: water levels and waves against return period."""

from dataclasses import dataclass

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, Objects, objects, repeated

ROUNDING = 1e-6  # relative; 1 / 0.000333333 must still find the row for 3000 years


def interpolated(periods: Floats, values: Floats, return_period: float) -> float:
    """Linear in ln(return period), and NaN outside the rising `periods`."""
    if not len(periods) or not return_period > 0:
        return np.nan
    known, wanted = np.log(periods), np.log(return_period)
    if not known[0] - ROUNDING <= wanted <= known[-1] + ROUNDING:
        return np.nan
    return float(np.interp(wanted, known, values))


@dataclass(frozen=True, eq=False)
class LoadCurve:
    id: str
    x: float  # m RD; NaN for a curve that holds everywhere
    y: float
    return_period: Floats  # (k,) years, rising
    water_level: Floats  # (k,) m NAP; this and the following are NaN where not given
    wave_height: Floats  # (k,) Hm0, m
    wave_period: Floats  # (k,) Tm-1,0, s
    wave_direction: Floats  # (k,) degrees clockwise from north, where the waves come from

    def at(self, values: Floats, return_period: float) -> float:
        """One of the curve's arrays, linear in ln(return period); NaN outside the table."""
        known = np.isfinite(values)
        periods = self.return_period[known]
        if values is self.wave_direction:  # halfway between 350 and 10 degrees lies north
            return interpolated(periods, np.unwrap(values[known], period=360), return_period) % 360
        return interpolated(periods, values[known], return_period)


@dataclass(frozen=True)
class Loads:
    curves: tuple[LoadCurve, ...] = ()
    reach: float = np.inf  # m; a location says nothing about a dike further away than this

    @property
    def positions(self) -> Floats:
        return np.array([(curve.x, curve.y) for curve in self.curves]).reshape(-1, 2)

    def nearest(self, points: Floats) -> Objects:
        """The curve for each of (n, 2) points, or None."""
        if not self.curves or np.isnan(self.curves[0].x):
            return repeated(self.curves[0] if self.curves else None, len(points))
        positions = self.positions
        index = shapely.STRtree(shapely.points(positions)).nearest(shapely.points(points))
        index[np.hypot(*(positions[index] - points).T) > self.reach] = -1
        return objects([*self.curves, None])[index]

    def around(self, points: Floats) -> "Loads":
        """Only the curves that can be the nearest to a dike through these points."""
        low, high = points.min(axis=0) - self.reach, points.max(axis=0) + self.reach
        far = ((self.positions < low) | (self.positions > high)).any(axis=1)
        return Loads(tuple(objects(self.curves)[~far]), self.reach)
