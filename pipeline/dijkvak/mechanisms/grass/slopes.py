"""A slope as the terrain shows it, and its steepness (grass-wbi2017, 6.3)."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import CrossSections
from dijkvak.core.polyline import thinned
from dijkvak.physics.overtopping.profile import GENTLEST_SLOPE
from dijkvak.physics.overtopping.repair import TOLERANCE

SHORTEST_MEAN = 2.0  # m; the standard looks at no smaller detail
WIDEST_VOID = 3.0  # m; a wider one may hide a step or a berm
COTANGENT_STEP = 0.05  # finer is noise, which would put a slope of 1:3 on both sides of its limit
FLATTEST = 100.0  # cotangent


class Part(NamedTuple):
    low: float  # m NAP
    high: float
    gradient: float


@dataclass(frozen=True)
class Slope:
    x: Floats  # m, rising from the toe to the crest; the offset, or minus that on the land side
    z: Floats  # m NAP; voids are left out

    @staticmethod
    def between(sections: CrossSections, row: int, toe: float, crest: float) -> "Slope":
        """From one offset to another, in either direction."""
        x, z = sections.offset, sections.level[row]
        within = (x >= min(toe, crest) - 1e-6) & (x <= max(toe, crest) + 1e-6) & np.isfinite(z)
        x, z = x[within], z[within].astype(float)
        return Slope(x, z) if toe <= crest else Slope(-x[::-1], z[::-1].copy())

    @property
    def has_void(self) -> bool:
        return len(self.x) < 2 or bool((self.x[1:] - self.x[:-1]).max() > WIDEST_VOID)

    def cotangent(self, low: float = -math.inf, high: float = math.inf) -> float:
        """Of the steepest part between two levels, or of the whole slope if it has none there."""
        parts = [part for part in self._parts if part.high > low and part.low < high]
        if not self._parts:
            return math.nan
        gradient = max(1 / FLATTEST, *(part.gradient for part in parts or self._parts))
        return round(max(round(1 / gradient / COTANGENT_STEP), 1) * COTANGENT_STEP, 2)

    @property
    def tallest_rise(self) -> float:
        """The height in m of the tallest run that no berm breaks."""
        runs = groupby(self._parts, lambda part: part.gradient >= GENTLEST_SLOPE)
        rises = [sum(part.high - part.low for part in run) for steep, run in runs if steep]
        return max(rises, default=math.nan)

    def reaches(self, level: float) -> float:
        """The x at which the slope first comes up to a level; the crest if it never does."""
        if not len(self.x):
            return math.nan
        return float(np.interp(level, np.maximum.accumulate(self.z), self.x))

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
        """A short piece is averaged with what lies below it, and with what lies above it."""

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
        x = self.x[first : last + 1]
        x = x - x.sum() / len(x)
        return float(x @ self.z[first : last + 1] / (x @ x))
