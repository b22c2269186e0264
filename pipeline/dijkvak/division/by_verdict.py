"""A mechanism's division: where its verdict changes, at the hard breaks, and at clear changes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Table, objects
from dijkvak.core.fields import Field
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.trajectory import SAME_CHAINAGE
from dijkvak.division.breaks import Boundary, change, spaced
from dijkvak.division.reasons import TOO_LONG, Sides, changed
from dijkvak.division.sections import Division, SectionSettings, divided
from dijkvak.division.segmentation import LEAST_JUMP, NOISE_LENGTH, clear_changes, steadied, typical
from dijkvak.division.verdict_runs import Metres, Run, ground_edges, ranks_of

COMPARED = 30.0  # m on each side of a change of verdict that are compared to explain it


def divide(
    mechanism: Mechanism,
    results: Table,
    description: Table,
    breaks: list[Boundary],
    length: float,
    settings: SectionSettings,
) -> Division:
    """Return a mechanism's division. Both tables have a row for each of its cross-sections."""
    chainage, rank, shortest = results["chainage_m"], ranks_of(results), settings.shortest
    places = np.array([one.chainage for one in breaks])
    fixed = {one.chainage: one for one in breaks if one.is_fixed}
    ground = ground_edges(chainage, rank, places, length)
    metres = Metres(ground, rank, np.array(list(fixed)))
    metres.close_gaps(settings.min_length, places)
    metres.lengthen(shortest)

    sides, sides_of = {}, partial(Sides, mechanism, results, description)
    for left, right in pairwise(metres.runs()):
        if right.start not in fixed:
            before, after = (_rows_near(right.start, run, chainage, rank) for run in (left, right))
            sides[right.start] = sides_of(before, after, right.rank < left.rank)
    found = sorted([*fixed.values(), *(Boundary(x, s.clear_change()) for x, s in sides.items())])
    found = spaced(found, [one for one in breaks if not one.is_fixed], length, shortest)
    found = [one._replace(reason=one.reason or sides[one.chainage].any_change()) for one in found]
    further = [*_limits(results, ground, mechanism.breaks), *_other_gaps(results, ground, sides_of)]
    found = spaced(found, further, length, shortest, tells=False)
    within = partial(_clear_changes, dividers=mechanism.dividers, settings=settings)
    division = divided(results, found, length, within, settings)
    return replace(division, members=list(_members(division.edges, chainage, ground, rank)))


def with_members(
    division: Division, results: Table, breaks: list[Boundary], earlier: Division | None = None
) -> Division:
    """Return a division whose boundaries the user chose, with the cross-sections of each section.

    No section is then better than any ground that it covers. One that the `earlier` division has
    too keeps the cross-sections that it had.
    """
    chainage, rank = results["chainage_m"], ranks_of(results)
    places = np.array([one.chainage for one in breaks])
    ground = ground_edges(chainage, rank, places, division.length)
    known = (
        dict(zip(pairwise(earlier.edges), earlier.rows(chainage), strict=True)) if earlier else {}
    )
    found = zip(
        pairwise(division.edges), _members(division.edges, chainage, ground, rank), strict=True
    )
    return replace(division, members=[known.get(span, rows) for span, rows in found])


def _rows_near(place: float, run: Run, chainage: Floats, rank: Ints) -> Ints:
    """Return the cross-sections that give a run its verdict near one of its ends."""
    own = np.flatnonzero(rank == run.rank)
    outside = np.abs(chainage[own] - chainage[own].clip(run.start, run.end))
    own = own[outside == outside.min()]
    apart = np.abs(chainage[own] - place)
    return own[apart <= max(COMPARED, apart.min())]


def _limits(results: Table, ground: Floats, limits: Sequence[Field]) -> Iterator[Boundary]:
    """Yield where one of these results changes at all."""
    for limit in limits:
        values = objects(None if v != v else v for v in results.get(limit.name, ()))
        for i in np.flatnonzero(values[1:] != values[:-1]):
            if values[i] is not None and values[i + 1] is not None:
                yield Boundary(
                    ground[i + 1],
                    change(limit.label, values[i], values[i + 1], limit.unit, limit.name),
                )


def _other_gaps(
    results: Table, ground: Floats, sides_of: Callable[[Ints, Ints, bool], Sides]
) -> Iterator[Boundary]:
    """Yield where nothing can be computed on either side, but for want of other input."""
    is_blank, missing = ~results["likely_verdict"].astype(bool), results["missing"]
    for i in np.flatnonzero(is_blank[1:] & is_blank[:-1] & (missing[1:] != missing[:-1])):
        sides = sides_of(np.array([i]), np.array([i + 1]), True)
        yield Boundary(ground[i + 1], sides.clear_change() or sides.any_change())


def _clear_changes(
    part: Table, start: float, end: float, dividers: Sequence[Divider], settings: SectionSettings
) -> list[Boundary]:
    chainage = part["chainage_m"]
    edges = np.array([start, *((chainage[:-1] + chainage[1:]) / 2).round().clip(start, end), end])
    values = np.column_stack(
        [part.get(d.field.name, np.zeros(len(chainage))) for d in dividers] or [chainage * 0]
    ).astype(float)
    steps = np.array([divider.step for divider in dividers] or [1.0]) / settings.detail
    steady = steadied(edges, values, NOISE_LENGTH)
    cuts, found = clear_changes(edges, steady / steps, *settings.usual_lengths), []
    for cut, (before, after) in zip(cuts, pairwise(typical(edges, steady, cuts)), strict=True):
        jump = np.abs(after - before) / steps
        k = int(jump.argmax())
        reason = TOO_LONG if jump[k] < LEAST_JUMP else changed(dividers[k], before[k], after[k])
        found.append(Boundary(float(edges[cut]), reason))
    return found


def _members(edges: Floats, chainage: Floats, ground: Floats, rank: Ints) -> Iterator[Ints]:
    """Yield the rows of each section, so that none is better than any ground that it covers."""
    for start, end in pairwise(edges):
        inside = np.arange(*np.searchsorted(chainage, [start, end]))
        first = min(np.searchsorted(ground, start + SAME_CHAINAGE, "right"), len(rank)) - 1
        stop = max(np.searchsorted(ground, end - SAME_CHAINAGE), first + 1)
        worst = first + rank[first:stop].argmin()
        yield inside if (rank[inside] <= rank[worst]).any() else np.union1d(inside, [worst])
