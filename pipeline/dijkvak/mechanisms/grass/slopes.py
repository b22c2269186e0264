"""A slope as the terrain shows it, and its steepness (grass-wbi2017, 6.3)."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.polyline import thinned
from dijkvak.physics.overtopping.profile import GENTLEST_SLOPE
from dijkvak.physics.overtopping.repair import TOLERANCE

SHORTEST_MEAN = 2.0  # m; the standard looks at no smaller detail
WIDEST_VOID = 3.0  # m; a wider one may hide a step or a berm
# Slopes are built at halves, where the limits lie too; noise would put 1:3 on both sides of 3.
BUILT_STEP, NOISE = 0.5, 0.025  # cotangents
FLATTEST = 100.0  # cotangent


class Part(NamedTuple):
    """A straight piece of a slope."""

    low: float  # m NAP
    high: float
    gradient: float


@dataclass(frozen=True, eq=False)
class Slope:
    """The measured ground from a toe to the crest."""

    x: Floats  # m, rising from the toe to the crest; the offset, or minus that on the land side
    z: Floats  # m NAP; voids are left out
    has_void: bool

    @staticmethod
    def outer(cross_sections: CrossSections, row: int) -> "Slope":
        """Return the outer slope of one cross-section."""
        at = cross_sections.point_offset[row].tolist()
        return Slope.between(cross_sections, row, at[Point.OUTER_TOE], at[Point.OUTER_CREST])

    @staticmethod
    def inner(cross_sections: CrossSections, row: int) -> "Slope":
        """Return the inner slope of one cross-section."""
        at = cross_sections.point_offset[row].tolist()
        return Slope.between(cross_sections, row, at[Point.INNER_TOE], at[Point.INNER_CREST])

    @staticmethod
    def between(cross_sections: CrossSections, row: int, toe: float, crest: float) -> "Slope":
        """Return the ground of one cross-section between two offsets, in either direction."""
        x, z = cross_sections.offset, cross_sections.level[row]
        low, high = min(toe, crest) - 1e-6, max(toe, crest) + 1e-6
        within = slice(x.searchsorted(low), x.searchsorted(high, "right"))
        return _slope(
            x[within].astype(float).tobytes(), z[within].astype(float).tobytes(), toe, crest
        )

    def cotangent(self, low: float = -math.inf, high: float = math.inf) -> float:
        """Return the n of 1:n of the steepest part between two levels in m NAP.

        If the slope has no part there, the steepest of all counts.

        >>> slope = Slope(np.array([0.0, 8.0, 14.0]), np.array([0.0, 2.0, 4.0]), has_void=False)
        >>> slope.cotangent(), slope.cotangent(high=1.5)
        (3.0, 4.0)
        """
        parts = [part for part in self._parts if part.high > low and part.low < high]
        if not self._parts:
            return math.nan
        return _cotangent(max(part.gradient for part in parts or self._parts))

    def main_cotangent(self, high: float) -> float:
        """Return the n of 1:n of the part that rises most below a level."""
        main = max(self._parts, key=lambda part: min(part.high, high) - part.low, default=None)
        return _cotangent(main.gradient) if main else math.nan

    @property
    def tallest_rise(self) -> float:
        """The height in m of the tallest run that no berm breaks."""
        runs = groupby(self._parts, lambda part: part.gradient >= GENTLEST_SLOPE)
        rises = [sum(part.high - part.low for part in run) for steep, run in runs if steep]
        return max(rises, default=math.nan)

    def reaches(self, level: float) -> float:
        """Return the x at which the slope first comes up to a level, or else that of the crest."""
        if not len(self.x):
            return math.nan
        return float(np.interp(level, np.maximum.accumulate(self.z), self.x))

    def zone(self, low: float, high: float) -> tuple[Floats, Floats]:
        """Return the x and z of the slope between two levels."""
        first, last = self.reaches(low), self.reaches(high)
        x = np.array([first, *self.x[(self.x > first) & (self.x < last)], last])
        return x, np.interp(x, self.x, self.z)

    @cached_property
    def _parts(self) -> list[Part]:
        """The straight pieces, each with a gradient that is fitted over 2 m of slope or more."""
        x, z = self.x, self.z
        if len(x) < 2:
            return []
        corners = np.flatnonzero(thinned(x, z, TOLERANCE, np.zeros(len(x), bool))).tolist()
        parts = []
        for first, last in pairwise(corners):
            low, high = sorted((z[first], z[last]))
            if x[last] - x[first] > 2 * SHORTEST_MEAN and last - first > 3:
                first, last = first + 1, last - 1  # without its rounded edges
            fits = [self._fitted(*span) for span in self._widened(first, last)]
            parts.append(Part(low, high, max(fits)))
        return parts

    def _widened(self, first: int, last: int) -> list[tuple[int, int]]:
        """Return the spans to fit a piece over. A short one is widened downward, and upward."""

        def short(a: int, b: int) -> bool:
            return math.hypot(self.x[b] - self.x[a], self.z[b] - self.z[a]) < SHORTEST_MEAN

        if not short(first, last):
            return [(first, last)]
        down, up = first, last
        while down > 0 and short(down, last):
            down -= 1
        while up < len(self.x) - 1 and short(first, up):
            up += 1
        spans = [(down, last), (first, up)]
        return [span for span in spans if not short(*span)] or [(down, up)]

    def _fitted(self, first: int, last: int) -> float:
        """Return the gradient of the least-squares line through a span of points."""
        x = self.x[first : last + 1]
        x = x - x.sum() / len(x)
        return float(x @ self.z[first : last + 1] / (x @ x))


@lru_cache(maxsize=2048)
def _slope(offsets: bytes, levels: bytes, toe: float, crest: float) -> Slope:
    """Return one object for the same ground, so that all mechanisms and readings share its work."""
    x, z = np.frombuffer(offsets), np.frombuffer(levels)
    x, z = x[known := np.isfinite(z)], z[known]
    gaps = pairwise([min(toe, crest), *x.tolist(), max(toe, crest)])
    void = len(x) < 2 or any(end - start > WIDEST_VOID for start, end in gaps)
    return Slope(x, z, void) if toe <= crest else Slope(-x[::-1], z[::-1].copy(), void)


def _cotangent(gradient: float) -> float:
    """Return the n of 1:n, which within noise is that at which the slope was built."""
    measured = 1 / max(gradient, 1 / FLATTEST)
    built = max(round(measured / BUILT_STEP), 1) * BUILT_STEP
    return built if abs(measured - built) < NOISE else max(round(measured, 2), 0.01)
