"""The stretches of one verdict: on whole metres, and never too short to hand in.

Every step here only makes a metre's verdict worse. A rank is a number for a verdict, and a lower
one is worse.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Table
from dijkvak.core.trajectory import SAME_CHAINAGE
from dijkvak.core.verdict import NO_DATA, RANK

PER_VERDICT = len(RANK) + 1  # ranks, for the likely verdicts of a grey cross-section


class Run(NamedTuple):
    """Neighbouring metres of one rank."""

    metres: slice
    start: float  # m
    end: float
    rank: int
    beside: list[int]  # the ranks of the neighbours that no fixed boundary keeps apart from it


def ranks_of(profiles: Table) -> Ints:
    """Return the rank of each cross-section. Among grey ones the likely verdict counts."""
    pairs = zip(profiles["verdict"], profiles["likely_verdict"], strict=True)
    return np.array(
        [
            PER_VERDICT * RANK[verdict] + (verdict == NO_DATA) * (RANK.get(likely, -1) + 1)
            for verdict, likely in pairs
        ]
    )


def ground_edges(chainage: Floats, rank: Ints, breaks: Floats, length: float) -> Floats:
    """Return the (n + 1,) chainages between which each cross-section stands for the ground.

    What lies between a better and a worse one was not computed, so it goes to the worse.
    """
    edges = chainage[:-1] + np.diff(chainage) * (1 + np.sign(np.diff(rank))) / 2
    after = np.searchsorted(chainage, breaks)
    is_inner = (after > 0) & (after < len(chainage))
    edges[after[is_inner] - 1] = breaks[is_inner]
    return np.concatenate([[0.0], edges, [length]])


class Metres:
    """The rank of every metre of a trajectory: that of the worst ground in it."""

    def __init__(self, ground: Floats, rank: Ints, fixed: Floats) -> None:
        self._edges = np.union1d(np.arange(ground[-1]), [*fixed, ground[-1]])
        self._fixed = {*np.searchsorted(self._edges, fixed).tolist(), len(self._edges) - 1}
        self._rank = np.full(len(self._edges) - 1, rank.max())
        for first, stop in pairwise([0, *(np.flatnonzero(np.diff(rank)) + 1), len(rank)]):
            self._worsen(ground[first], ground[stop], rank[first])

    def runs(self) -> Iterator[Run]:
        """Yield the runs in order, each with its neighbours as they are at that moment."""
        cuts = sorted(self._fixed.union((np.flatnonzero(np.diff(self._rank)) + 1).tolist()))
        for first, stop in pairwise(cuts):
            sides = (first, first - 1), (stop, stop)
            beside = [int(self._rank[other]) for end, other in sides if end not in self._fixed]
            start, end = self._edges[[first, stop]].tolist()
            yield Run(slice(first, stop), start, end, int(self._rank[first]), beside)

    def close_gaps(self, usual: float, breaks: Floats) -> None:
        """Give a sound run that is shorter than `usual` to the milder of two worse neighbours.

        The same holds for a grey run between others that are likely to be worse. A run with a hard
        break has a reason of its own, and stays.
        """
        for run in self.runs():
            if len(run.beside) < 2 or run.end - run.start >= usual:
                continue
            own, milder = run.rank // PER_VERDICT, max(run.beside)
            may_go = own > RANK[NO_DATA] or own == milder // PER_VERDICT
            has_break = ((breaks > run.start - 1) & (breaks < run.end + 1)).any()
            if may_go and milder < run.rank and not has_break:
                self._rank[run.metres] = milder

    def lengthen(self, shortest: float) -> None:
        """Let each short run join its worse neighbour, or grow if it is a weak spot."""
        before = np.empty(0, int)
        while not np.array_equal(before, self._rank):
            before = self._rank.copy()
            for rank in np.unique(before)[::-1]:
                for run in self._short_runs(shortest):
                    if run.rank == rank:
                        self._rank[run.metres] = min([run.rank, *run.beside])
            if np.array_equal(before, self._rank):
                for run in self._short_runs(shortest):
                    self._grow(run, shortest)

    def _short_runs(self, shortest: float) -> list[Run]:
        return [run for run in self.runs() if run.end - run.start < shortest - SAME_CHAINAGE]

    def _grow(self, run: Run, length: float) -> None:
        """Lengthen a run on both sides, as far as the fixed boundaries allow."""
        low = self._edges[max(one for one in self._fixed if one <= run.metres.start)]
        high = self._edges[min(one for one in self._fixed if one >= run.metres.stop)]
        start = max(np.floor(min((run.start + run.end - length) / 2, high - length)), low)
        self._worsen(start, min(start + length, high), run.rank)

    def _worsen(self, start: float, end: float, rank: int) -> None:
        first = np.searchsorted(self._edges, start + SAME_CHAINAGE, "right") - 1
        metres = slice(first, max(np.searchsorted(self._edges, end - SAME_CHAINAGE), first + 1))
        self._rank[metres] = np.minimum(self._rank[metres], rank)
