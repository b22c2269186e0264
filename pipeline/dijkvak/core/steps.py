"""A value that changes in steps along a trajectory: an attribute, or the soil segment."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Objects, objects
from dijkvak.core.trajectory import SAME_CHAINAGE


class Span(NamedTuple):
    start: float
    end: float
    value: Any
    sharp: bool = True  # its ends are real boundaries, unlike those halfway between two points


@dataclass(frozen=True)
class Steps:
    edges: Floats  # (k - 1,) rising chainage at which the value changes
    values: Objects  # (k,) None where nothing is known
    sharp: Bools  # (k - 1,) whether each edge is a real boundary

    @staticmethod
    def constant(value: object) -> "Steps":
        return Steps(np.empty(0), objects([value]), np.empty(0, bool))

    @staticmethod
    def from_spans(spans: Sequence[Span], length: float, elsewhere: object = None) -> "Steps":
        """Return the steps of a line of this length. Where spans overlap, the first wins.

        >>> steps = Steps.from_spans([Span(20, 50, "clay"), Span(0, 80, "sand")], length=100)
        >>> steps.edges.tolist(), steps.values.tolist()
        ([20.0, 50.0, 80.0], ['sand', 'clay', 'sand', None])
        """
        cuts = np.unique(
            np.clip([0.0, length, *(x for span in spans for x in span[:2])], 0, length)
        )
        cuts = cuts[np.diff(cuts, prepend=-np.inf) > SAME_CHAINAGE]
        middles = (cuts[:-1] + cuts[1:]) / 2
        if not len(middles):
            return Steps.constant(elsewhere)
        owner = np.full(len(middles), len(spans))
        for index in reversed(range(len(spans))):
            owner[slice(*np.searchsorted(middles, spans[index][:2]))] = index
        values = objects([*(span.value for span in spans), elsewhere])[owner]
        sharp = np.array([*(span.sharp for span in spans), False])[owner]
        changes = np.flatnonzero(values[1:] != values[:-1])
        kept = values[np.concatenate([[0], changes + 1])]
        return Steps(cuts[changes + 1], kept, sharp[changes] | sharp[changes + 1])

    def mapped(self, part_of: Callable[[Any], object]) -> "Steps":
        """Return the steps of one part of each value."""
        values = objects(map(part_of, self.values))
        changes = np.flatnonzero(values[1:] != values[:-1])
        return Steps(self.edges[changes], values[np.append(0, changes + 1)], self.sharp[changes])

    def at(self, chainage: Floats) -> Objects:
        return self.values[np.searchsorted(self.edges, chainage, side="right")]

    def between(self, start: float, end: float) -> "Steps":
        """Return the same steps, without what lies outside these chainages."""
        first, last = np.searchsorted(self.edges, [start, end], side="right")
        return Steps(self.edges[first:last], self.values[first : last + 1], self.sharp[first:last])
