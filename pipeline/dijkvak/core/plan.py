"""The corridor of a dike in plan, sampled on lines like so many more cross-sections."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, runs
from dijkvak.core.cross_sections import Ditch, Ground

STEP = 1.0  # m, along the dike and across it
HALF_DITCH = 8  # cells; a hollow of twice this width is low ground
HALF_WATER = 12  # cells; no ditch's depth holds for a void of twice this width both ways
SHALLOWEST = 0.3  # m below both banks, for a ditch
NOISE = 0.1  # m; AHN is good to half of this
CLEARLY_LOWER = 0.2  # m
NARROWEST_BUILDING = 8.0  # m; a narrower void is water, even between flat banks
HEAD = 10  # cells within which the end of a ditch reaches its depth
FINER = 20  # samples per cell across a ditch with water
FAR = 1000.0  # m; up, it stands for ground that is no exit, and down for a void


class Crosswise(NamedTuple):
    """A ditch that a cross-section runs along. Its shape is that across its own width."""

    ditch: Ditch
    start: float  # m; the offsets over which the cross-section lies in it
    end: float


@dataclass(frozen=True)
class Plan:
    """The corridor as g lines of k cells each."""

    chainage: Floats  # (g,) m
    offset: Floats  # (k,) m
    x: Floats  # (g, k) m RD
    y: Floats
    level: Floats  # (g, k) m NAP, and -FAR in a void
    shows_bed: Bools
    depth: Floats  # (g, k) m below the ground before and after it along the dike

    def line_at(self, chainage: float) -> int:
        return int(np.abs(self.chainage - chainage).argmin())

    def cells(self, start: float, end: float) -> slice:
        return slice(*np.searchsorted(self.offset, [start - STEP / 2, end + STEP / 2]))

    def is_narrow(self, line: int, ditch: Ditch) -> bool:
        """Return whether a void that is long on a cross-section is as narrow as a ditch in plan."""
        around = self.level[max(line - 2 * HALF_WATER, 0) : line + 2 * HALF_WATER + 1] > -FAR
        for extreme in (np.maximum, np.minimum):
            around = in_square(extreme, around, HALF_WATER)
        return bool(around[min(line, 2 * HALF_WATER), self.cells(*ditch.offset[1:3])].all())

    def crosswise(self, line: int, allowed: Bools, ground: Ground) -> Iterator[Crosswise]:
        """Yield each ditch that a line runs along: at its end, and where it is deeper or wider."""
        for first, stop in runs(allowed & (self.depth[line] >= SHALLOWEST)):
            level = self.level[line, first:stop]
            beside = self.depth[max(line - HALF_DITCH, 0) : line + HALF_DITCH + 1, first:stop]
            width = (beside >= SHALLOWEST).sum(axis=0)
            head = int(np.argmax(level <= level[:HEAD].min() + NOISE))
            cells = {head}
            if level.min() < level[head] - CLEARLY_LOWER:
                cells.add(int(level.argmin()))
            if width.max() > width[head] + 1:
                cells.add(int(width.argmax()))
            for cell in sorted(cells):
                span = self.offset[first] - STEP / 2, self.offset[stop - 1] + STEP / 2
                yield Crosswise(self._ditch(line, first + cell, ground), *span)

    def _ditch(self, line: int, cell: int, ground: Ground) -> Ditch:
        """Return the shape of a ditch across its own width, which is along the dike."""
        low = max(line - 2 * HALF_DITCH - 1, 0)
        near = slice(low, line + 2 * HALF_DITCH + 2), cell
        first, stop = next(r for r in runs(self.depth[near] > NOISE) if r[0] <= line - low < r[1])
        span = slice(max(low + first - 1, 0), low + stop + 1), cell
        level, x, y = self.level[span].astype(float), self.x[span], self.y[span]
        across, void = np.hypot(x - x[0], y - y[0]), level == -FAR
        surface = level[~void].min()
        bottom = np.flatnonzero(level[1:-1] <= surface + NOISE) + 1
        bottom = bottom if len(bottom) else np.array([len(level) // 2])
        # The true corners lie somewhere before the next sample.
        left, right = across[bottom[0] - 1 :][:2].mean(), across[bottom[-1] :][:2].mean()
        if void.any():  # a steep bank reaches the water between two lines
            finer = (np.linspace(ends[0], ends[-1], FINER * len(level)) for ends in (x, y))
            surface = np.fmin.reduce(ground.sample(*finer)[0], initial=surface)
        banks = np.maximum(level[[0, -1]], surface)
        sloping = banks.min() - surface >= CLEARLY_LOWER
        return Ditch(
            np.array([0, left, right, across[-1]]) - left + self.offset[cell] - STEP / 2,
            np.array([banks[0], surface, surface, banks[1]]),
            bool(self.shows_bed[span][bottom].all()),
            bool(sloping or right - left < NARROWEST_BUILDING),
            True,
            bool(void.any()),
        )


def closed(values: np.ndarray, half: int) -> np.ndarray:
    """Fill every dip along the first axis that is at most twice `half` cells wide."""
    return _sliding(np.minimum, _sliding(np.maximum, values, half), half)


def in_square(extreme: np.ufunc, values: np.ndarray, half: int) -> np.ndarray:
    """Return the extreme within `half` cells along both axes."""
    return _sliding(extreme, _sliding(extreme, values, half).T, half).T


def _sliding(extreme: np.ufunc, values: np.ndarray, half: int) -> np.ndarray:
    """Return the extreme within `half` cells along the first axis, by doubling the window."""
    values, covered = np.pad(values, ((half, half), (0, 0)), mode="edge"), 1
    while step := min(covered, 2 * half + 1 - covered):
        values, covered = extreme(values[:-step], values[step:]), covered + step
    return values
