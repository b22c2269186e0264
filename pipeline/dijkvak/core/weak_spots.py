"""Picks the lines between cross-sections that are weaker than their neighbours."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, runs

STRONGEST_PIT = 10.0  # clear differences; a deeper one adds no more to the choice between lines
NEARLY = 0.95  # of the weakest line's score; the middle of such a run is cut


class Signals(NamedTuple):
    """Measures of g lines across a dike, in units of a clear difference. Lower is weaker."""

    own: Floats  # (g, c)
    beside: Floats  # (g, c) what another line must stay under to be weaker

    @staticmethod
    def of(values: Floats, clear: float) -> "Signals":
        """Return (g, c) values that are compared just as they are."""
        return Signals(values / clear, values / clear)

    @staticmethod
    def outward(lowest: Floats, clear: float) -> "Signals":
        """Return the lowest levels up to each cell, of which one a cell further is as good."""
        scaled = lowest / clear
        return Signals(scaled[:, :-1], scaled[:, 1:])


def weak_places(chainage: Floats, signals: list[Signals], cut: Floats, walls: Floats) -> Floats:
    """Return the chainages of the lines that need a cross-section, beside those that are `cut`.

    Only lines between the first and the last of the `walls` count. At each of those other input
    begins, so that no cross-section beyond it can stand in for a line.
    """
    own, beside = (np.concatenate(each, axis=1) for each in zip(*signals, strict=True))
    knots = np.union1d(cut, walls)
    knots = knots[(knots >= walls.min()) & (knots <= walls.max())]
    line = np.interp(knots, chainage, np.arange(len(chainage))).round().astype(int)
    is_cut = np.isin(knots, cut)
    found = [
        first + weak
        for i, (first, last) in enumerate(pairwise(line))
        for weak in _in_pits(own[first : last + 1], beside[first : last + 1], *is_cut[i : i + 2])
    ]
    return chainage[found]


def _in_pits(own: Floats, beside: Floats, cut_before: bool, cut_after: bool) -> list[int]:
    """Return those of the lines between two knots that lie in a pit of some signal.

    Where a signal only falls towards a cross-section, that one is the weakest, and sees it itself.
    """
    if len(own) < 3 or not (cut_before or cut_after):
        return []
    ends = beside[[0, -1]][[cut_before, cut_after]].max(axis=0)
    if not (falls := ends - own[1:-1].min(axis=0) > 1).any():
        return []
    own, beside, rim = own[:, falls], beside[:, falls], ends[falls]
    if cut_before:
        rim = np.minimum(rim, np.maximum.accumulate(beside)[:-2])
    if cut_after:
        rim = np.minimum(rim, np.maximum.accumulate(beside[::-1])[::-1][2:])
    pit = rim - own[1:-1]
    score = np.where(pit > 1, np.minimum(pit, STRONGEST_PIT), 0).sum(axis=1)
    if not score.any():
        return []
    first, stop = runs(score >= NEARLY * score.max())[0]
    line = 1 + (first + stop - 1) // 2
    return [
        *_in_pits(own[: line + 1], beside[: line + 1], cut_before, True),
        line,
        *(line + found for found in _in_pits(own[line:], beside[line:], True, cut_after)),
    ]
