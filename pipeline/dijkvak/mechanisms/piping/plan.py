"""The hinterland in plan, where cross-sections miss exit points (piping-wbi2017, 7.2.2).

It is sampled on lines that lie a metre apart, like so many more cross-sections. A line that is
weaker than the cross-sections on both sides becomes a cross-section itself.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, runs
from dijkvak.core.cross_sections import Ditch, Ground, Point
from dijkvak.core.site import Site

STEP = 1.0  # m, along the dike and across it
MOST_FANNING = 8  # times as many lines in a bend, where they spread out behind the dike
HALF_DITCH = 8  # cells; a hollow of twice this width is low ground
HALF_WATER = 12  # cells; no ditch's depth holds for a void of twice this width both ways
SHALLOWEST = 0.3  # m below both banks, for a ditch
NOISE = 0.1  # m; AHN is good to half of this
CLEARLY_LOWER = 0.2  # m
NARROWEST_BUILDING = 8.0  # m; a narrower void is water, even between flat banks
HEAD = 10  # cells within which the end of a ditch reaches its depth
UNSEEN_BANK = 1.5  # m that a bank may fall between the last cell with ground and the water
FINER = 20  # samples per cell across a ditch with water
FAR = 1000.0  # m; up, it stands for ground that is no exit, and down for a void


class Crosswise(NamedTuple):
    """A ditch that a cross-section runs along. Its shape is that across its own width."""

    ditch: Ditch
    start: float  # m; the offsets over which the cross-section lies in it
    end: float


class Hollow(NamedTuple):
    """Where a line lies lower than a cross-section beside it, as steps that are never too high."""

    chainage: float
    offset: Floats  # m, rising
    level: Floats  # m NAP, from each offset on


@dataclass(frozen=True)
class Plan:
    """The hinterland as g lines of k cells each."""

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
            around = _in_square(extreme, around, HALF_WATER)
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
        )


def find_hollows(site: Site, walls: Floats) -> tuple[Plan, list[Hollow]]:
    """Return the plan of a site, and its lines that are weaker than the cross-sections beside them.

    At least one cross-section must show a dike.
    `walls` are the chainages at which other input begins, so that nothing beyond can stand in.
    """
    cross_sections = site.cross_sections
    knots = np.unique(np.concatenate([cross_sections.chainage, walls, [site.start, site.end]]))
    dike = cross_sections.take(cross_sections.has_dike)
    crest, toe = dike.point_offset[:, [Point.INNER_CREST, Point.INNER_TOE]].T
    offset = np.arange(
        np.floor(crest.min()), max(cross_sections.reach.max(), toe.max()) + 1e-6, STEP
    )
    plan = _sampled(site, _lines(site, knots), offset)

    def along(values: Floats, chainage: Floats = dike.chainage) -> Floats:
        return np.interp(plan.chainage, chainage, values)[:, None]

    inland = (offset >= along(crest)) & (
        offset <= along(cross_sections.reach, cross_sections.chainage)
    )
    ground, wet = _surfaces(plan)
    # The lowest ground and the lowest water that each line has met at each offset.
    lowest = np.stack(
        [
            np.where(inland, ground, FAR),
            np.where(inland & wet & (offset >= along(toe)), ground, FAR),
        ],
        axis=1,
    )
    np.minimum.accumulate(lowest, axis=2, out=lowest)
    is_cut, line = np.isin(knots, cross_sections.chainage), np.searchsorted(plan.chainage, knots)
    has_dike = np.isin(knots, dike.chainage)
    hollows = []
    for i, (first, last) in enumerate(pairwise(line)):
        if has_dike[i] or has_dike[i + 1]:
            for found in _weak_lines(lowest[first : last + 1], is_cut[i], is_cut[i + 1]):
                ends = lowest[[first, last]][is_cut[i : i + 2]]
                hollows.append(_hollow(plan, first + found, lowest[first + found], ends))
    return plan, hollows


def _hollow(plan: Plan, line: int, lowest: Floats, ends: Floats) -> Hollow:
    lower = lowest[:, :-1] < ends[..., 1:].max(axis=0) - NOISE
    level = np.where(lower, np.floor(lowest[:, :-1] / NOISE) * NOISE, FAR).min(axis=0)
    level[(level < FAR) & (plan.level[line, :-1] == -FAR)] -= UNSEEN_BANK
    steps = np.flatnonzero(np.diff(np.minimum.accumulate(level), prepend=FAR) < 0)
    return Hollow(plan.chainage[line], plan.offset[steps] - STEP, level[steps].astype(float))


def _lines(site: Site, knots: Floats) -> Floats:
    """Return the chainage of each line. They run through the knots, and some beyond both ends."""
    trajectory, gaps = site.trajectory, np.diff(knots)
    turn = np.linalg.norm(np.diff(trajectory.landward(knots), axis=0), axis=1)
    apart = np.clip(turn * site.cross_sections.offset[-1] / 2, gaps, MOST_FANNING * gaps)
    counts = np.maximum(np.round(apart / STEP), 1).cumsum()
    inner = np.interp(np.arange(counts[-1] + 1), np.append(0, counts), knots)
    margin = np.arange(1, HALF_WATER + 2) * STEP
    return np.concatenate([knots[0] - margin[::-1], inner, knots[-1] + margin])


def _sampled(site: Site, chainage: Floats, offset: Floats) -> Plan:
    line = site.trajectory.line
    on_line = np.clip(chainage, 0, line.length)
    forward = line.right_normal(on_line)[:, ::-1] * [-1, 1]
    origin = line.position(on_line) + forward * (chainage - on_line)[:, None]
    landward = site.trajectory.landward(on_line)
    x, y = (origin[:, [axis]] + landward[:, [axis]] * offset for axis in (0, 1))
    sampled, shows_bed = site.ground.sample(x, y)
    level = np.fmax(sampled.astype(np.float32), -FAR)
    return Plan(chainage, offset, x, y, level, shows_bed, _closed(level, HALF_DITCH) - level)


def _surfaces(plan: Plan) -> tuple[Floats, Bools]:
    """Return the levels, with the rim of a void at its shore's, and where there may be water."""
    void = plan.level == -FAR
    ground = np.where(void, FAR, plan.level)
    across = _closed(plan.level.T, HALF_DITCH).T - plan.level
    hollow = np.maximum(plan.depth, across) >= SHALLOWEST
    shore = _in_square(np.minimum, ground, 1)
    # A void of a cell or two is a tree or a post.
    long = ~(_closed(~void, 1) & _closed(~void.T, 1).T)
    return np.where(void, shore, ground), np.where(void, long, hollow)


def _weak_lines(lowest: Floats, cut_before: bool, cut_after: bool) -> list[int]:
    """Return those of the lines between two knots that lie in a pit of `lowest`.

    Where it only falls towards a cross-section, that one is the weakest, and sees it itself.
    """
    if len(lowest) < 3:
        return []
    own, further = lowest[1:-1, :, :-1], lowest[..., 1:]  # one step further away is as good
    ends = further[[0, -1]][[cut_before, cut_after]].max(axis=0, initial=-FAR)
    if not (ends - own.min(axis=0) > CLEARLY_LOWER).any():
        return []
    before = np.maximum.accumulate(further)[:-2] if cut_before else FAR
    after = np.maximum.accumulate(further[::-1])[::-1][2:] if cut_after else FAR
    pit = np.minimum(np.minimum(before, after), ends) - own
    score = np.where(pit > CLEARLY_LOWER, np.minimum(pit, 2), 0).sum(axis=(1, 2))
    if not score.any():
        return []
    first, stop = runs(score >= 0.95 * score.max())[0]
    line = 1 + (first + stop - 1) // 2
    return [
        *_weak_lines(lowest[: line + 1], cut_before, True),
        line,
        *(line + found for found in _weak_lines(lowest[line:], True, cut_after)),
    ]


def _closed(values: np.ndarray, half: int) -> np.ndarray:
    """Fill every dip along the first axis that is at most twice `half` cells wide."""
    return _sliding(np.minimum, _sliding(np.maximum, values, half), half)


def _in_square(extreme: np.ufunc, values: np.ndarray, half: int) -> np.ndarray:
    return _sliding(extreme, _sliding(extreme, values, half).T, half).T


def _sliding(extreme: np.ufunc, values: np.ndarray, half: int) -> np.ndarray:
    """Return the extreme within `half` cells along the first axis, by doubling the window."""
    values, covered = np.pad(values, ((half, half), (0, 0)), mode="edge"), 1
    while step := min(covered, 2 * half + 1 - covered):
        values, covered = extreme(values[:-step], values[step:]), covered + step
    return values
