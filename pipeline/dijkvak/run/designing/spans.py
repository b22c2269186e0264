"""The stretches that each get one measure."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from dijkvak.core.arrays import Floats

SHORTEST = 50.0  # m over which a measure is the same

Span = tuple[float, float]


def spans_of(helped: Sequence[Span], others: Sequence[Span], part_edges: Floats) -> list[Span]:
    """Return the stretches, in their order, that cover some failing sections.

    Soil can help the sections of `helped`, so each of their boundaries begins another measure if
    there is room for it. The `others` get stretches in what is left. None runs over a gap in the
    line, and a short one takes in sound dike beside it.

    >>> spans_of([(0, 20), (200, 400), (380, 600)], [(500, 700)], np.array([0, 900]))
    [(0, 50), (200, 380), (380, 600), (600, 700)]
    """
    found = []
    for room in pairwise(part_edges.tolist()):
        clusters = _clusters(helped, room)
        grown = (_grown(span, room) for span in _within(helped, room))
        boundaries = sorted({edge for span in grown for edge in span})
        found += [span for cluster in clusters for span in _split(cluster, boundaries)]
        edges = [room[0], *(edge for cluster in clusters for edge in cluster), room[1]]
        for left in zip(edges[::2], edges[1::2], strict=True):
            found += _clusters(others, left)
    return sorted(found)


def _clusters(spans: Sequence[Span], room: Span) -> list[Span]:
    """Return the spans within some room, joined where they touch and long enough if they can be."""
    return _joined([_grown(span, room) for span in _joined(_within(spans, room))])


def _within(spans: Sequence[Span], room: Span) -> list[Span]:
    inside = ((max(start, room[0]), min(end, room[1])) for start, end in spans)
    return [(start, end) for start, end in inside if start < end]


def _joined(spans: list[Span]) -> list[Span]:
    found: list[Span] = []
    for start, end in sorted(spans):
        if found and start <= found[-1][1]:
            start, end = found[-1][0], max(found.pop()[1], end)
        found.append((start, end))
    return found


def _grown(span: Span, room: Span) -> Span:
    if (short := SHORTEST - (span[1] - span[0])) <= 0:
        return span
    start = max(math.floor(min(span[0] - short / 2, room[1] - SHORTEST)), room[0])
    return start, min(max(math.ceil(start + SHORTEST), span[1]), room[1])


def _split(cluster: Span, boundaries: Sequence[float]) -> Iterator[Span]:
    start, end = cluster
    for boundary in boundaries:
        if np.minimum(boundary - start, end - boundary) >= SHORTEST:
            yield start, boundary
            start = boundary
    yield start, end
