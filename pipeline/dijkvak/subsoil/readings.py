"""From the cells of the files along a dike to whole stacks of soil, each in one or two readings.

The first reading takes doubtful soil as cohesive. The second takes it as sand, together with what
was pre-drilled or not described.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, runs
from dijkvak.core.investigations import (
    BORING,
    CELL,
    CLASSES,
    CLAY,
    DOUBTFUL,
    SAND,
    UNKNOWN,
    Investigation,
    OwnLayer,
)
from dijkvak.core.soil import DEFAULT_BOTTOM_LEVEL
from dijkvak.subsoil.classes import Cells, cells_of

# In cells.
THINNEST_LAYER = 3
LEAST_CHANGE = 5  # that the second reading keeps
ENDS_IN_SAND = 5
AQUIFER = 20
LONG, UNDER_THE_TOPSOIL = 150, 50  # of a deep file: its length, or the end of its aquifer
UNDER_THE_DIKE = 100  # an aquifer that reaches this far down is not the sand in a dike's body

SETTLES_WITHIN = 5.0  # m between a boring and the file whose doubts it settles
MOST_LENDERS = 50  # the nearest files, from which one may take the levels that it lacks


@dataclass(frozen=True, eq=False)
class Log:
    """The cells of one file after the engineer's corrections. Soils are numbered as `names`."""

    cells: Cells
    is_own: Bools  # the engineer has read this cell
    names: tuple[str, ...]  # the classes, and then the engineer's own soils
    is_aquifer: Bools  # for each of those, and last for UNKNOWN

    def is_sand(self, soil: Ints) -> Bools:
        return self.is_aquifer[soil]


@dataclass(frozen=True, eq=False)
class Stack:
    """The readings of one file, complete down to the bottom of the model."""

    log: Log
    measured: Ints  # per cell its soil, as far as the file itself shows that
    readings: tuple[Ints, ...]  # likewise, but complete
    is_deep: bool  # it shows enough to close a gap
    ends_in_sand: bool  # so the base of its last aquifer was not reached


def logs_of(found: Sequence[Investigation], own: Mapping[str, Sequence[OwnLayer]]) -> list[Log]:
    """Return the log of each file, in which the engineer's reading goes first."""
    soils = {name: name == CLASSES[SAND] for name in CLASSES}
    soils |= {layer.soil_name: layer.is_aquifer for layers in own.values() for layer in layers}
    names, is_aquifer = tuple(soils), np.array([*soils.values(), False])
    return [
        Log(*_corrected(cells_of(one), own.get(one.id, ()), names), names, is_aquifer)
        for one in found
    ]


def _corrected(cells: Cells, own: Sequence[OwnLayer], names: Sequence[str]) -> tuple[Cells, Bools]:
    """Return the cells with the engineer's layers, which may begin higher and end lower."""
    if not own:
        return cells, np.zeros(len(cells.soil), bool)
    top = max(layer.top_level for layer in own)
    ground = cells.ground_level if len(cells.soil) else top
    above = max(round((top - ground) / CELL), 0)
    ground += above * CELL
    spans = [[round((ground - level) / CELL) for level in layer[:2]] for layer in own]
    spans = [[first, max(stop, first + 1)] for first, stop in spans]
    added = above, max(max(stop for _, stop in spans) - above - len(cells.soil), 0)
    soil = np.pad(cells.soil, added, constant_values=UNKNOWN)
    cone, ratio = (
        np.pad(values, added, constant_values=np.nan)
        for values in (cells.cone_resistance, cells.friction_ratio)
    )
    is_own = np.zeros(len(soil), bool)
    for layer, (first, stop) in sorted(zip(own, spans, strict=True), key=lambda x: x[0].is_aquifer):
        soil[first:stop], is_own[first:stop] = names.index(layer.soil_name), True
    return Cells(ground, soil, cone, ratio), is_own


def stacks_of(found: Sequence[Investigation], logs: Sequence[Log]) -> list[Stack]:
    """Return the stack of each of these files, which settle and complete each other."""
    from scipy.spatial import KDTree

    if not found:
        return []
    places = np.array([one.position for one in found])
    apart, nearest = KDTree(places).query(places, list(range(1, min(MOST_LENDERS, len(found)) + 1)))
    settled = [
        _settled(log, (logs[i] for i in near[far <= SETTLES_WITHIN] if found[i].kind == BORING))
        for log, near, far in zip(logs, nearest, apart, strict=True)
    ]
    firsts = [_without_thin_layers(log, log.cells.soil) for log in settled]
    lenders = [
        replace(log.cells, soil=_continued(log, first))
        for log, first in zip(settled, firsts, strict=True)
    ]
    return [
        _stack(log, first, [lenders[other] for other in near if other != index])
        for index, (log, first, near) in enumerate(zip(settled, firsts, nearest, strict=True))
    ]


def _at_levels_of(lender: Cells, ground: float, count: int) -> Ints:
    """Return what a file shows in the cells under another ground level."""
    index = np.arange(count) + round((lender.ground_level - ground) / CELL)
    is_inside = (index >= 0) & (index < len(lender.soil))
    return np.where(is_inside, lender.soil[np.where(is_inside, index, 0)], UNKNOWN)


def _settled(log: Log, borings: Iterable[Log]) -> Log:
    """Return a log whose doubtful and unknown cells are as borings beside it describe them."""
    soil = log.cells.soil
    for boring in borings:
        seen = _at_levels_of(boring.cells, log.cells.ground_level, len(soil))
        soil = np.where(_is_open(soil) & ~_is_open(seen) & ~log.is_own, seen, soil)
    return replace(log, cells=replace(log.cells, soil=soil))


def _is_open(soil: Ints) -> Bools:
    return (soil == DOUBTFUL) | (soil == UNKNOWN)


def _without_thin_layers(log: Log, cells: Ints) -> Ints:
    """Return the soil without thin layers, but for those that the engineer has read."""
    soil, count = cells.copy(), len(cells)

    def thin(mask: Bools) -> list[tuple[int, int]]:
        return [
            (first, stop)
            for first, stop in runs(mask)
            if stop - first < THINNEST_LAYER and not log.is_own[first:stop].any()
        ]

    def cohesive_beside(first: int, stop: int) -> list[int]:
        beside = (int(soil[index]) for index in (first - 1, stop) if 0 <= index < count)
        return [one for one in beside if one != UNKNOWN and not log.is_aquifer[one]]

    for first, stop in thin(~log.is_sand(soil) & (soil != UNKNOWN)):
        if first and stop < count and log.is_sand(soil[[first - 1, stop]]).all():
            soil[first:stop] = SAND
    for first, stop in thin(log.is_sand(soil)):
        if len(beside := cohesive_beside(first, stop)) == 2:
            soil[first:stop] = min(beside)
    for one in reversed(range(SAND)):  # the heaviest first, so that a mix of classes ends up light
        for first, stop in thin(soil == one):
            soil[first:stop] = min(cohesive_beside(first, stop), default=one)
    return soil


def _ends_in_sand(log: Log, soil: Ints) -> bool:
    return len(soil) >= ENDS_IN_SAND and bool(log.is_sand(soil[-ENDS_IN_SAND:]).all())


def _continued(log: Log, soil: Ints) -> Ints:
    """Return the soil down to the bottom of the model. Sand at its end goes on."""
    count = int(np.ceil((log.cells.ground_level - DEFAULT_BOTTOM_LEVEL) / CELL))
    under = soil[-1] if _ends_in_sand(log, soil) else UNKNOWN
    return np.append(soil, np.full(max(count - len(soil), 0), under))


def _completed(log: Log, soil: Ints, lenders: Sequence[Cells]) -> Ints:
    """Return the soil with what it lacks from the nearest file that has it, or else sand."""
    soil = _continued(log, soil)
    for lender in lenders:
        if not (is_unknown := soil == UNKNOWN).any():
            break
        soil = np.where(is_unknown, _at_levels_of(lender, log.cells.ground_level, len(soil)), soil)
    return np.where(soil == UNKNOWN, SAND, soil)


def _stack(log: Log, measured: Ints, lenders: Sequence[Cells]) -> Stack:
    first = _completed(log, measured, lenders)
    readings = [first]
    if (is_open := _is_open(log.cells.soil)).any():
        as_sand = _without_thin_layers(log, np.where(is_open, SAND, log.cells.soil))
        is_sand = log.is_sand(first)
        turns = log.is_sand(_continued(log, as_sand)) & ~is_sand
        changes = [span for span in runs(turns) if span[1] - span[0] >= LEAST_CHANGE]
        aquifers = (top for top, end in runs(is_sand) if end >= max(top + AQUIFER, UNDER_THE_DIKE))
        if changes and changes[0][0] < next(aquifers, len(first)):
            readings.append(first.copy())
            for top, end in changes:
                readings[1][top:end] = SAND
    ends_in_sand = _ends_in_sand(log, measured)
    has_aquifer = any(
        end - top >= AQUIFER and end > UNDER_THE_TOPSOIL for top, end in runs(log.is_sand(measured))
    )
    is_deep = ends_in_sand or len(measured) >= LONG or has_aquifer
    return Stack(log, measured, tuple(readings), is_deep, ends_in_sand)


def down_to(stack: Stack, soil: Ints, base: float, is_sealed: bool) -> tuple[Ints, float]:
    """Return a reading and its bottom in m NAP, given the deepest aquifer base of the SOS.

    Sand whose base was not reached ends there (piping-wbi2017, 7.2.5), on clay if the SOS goes on.
    """
    ground, reached = stack.log.cells.ground_level, len(stack.log.cells.soil)
    bottom = min(DEFAULT_BOTTOM_LEVEL, ground - reached * CELL)
    if not (stack.ends_in_sand and base < ground - (reached + 1) * CELL):
        return soil, bottom
    cell = round((ground - base) / CELL)
    if is_sealed and cell < len(soil) - 1:
        return np.append(soil[:cell], CLAY), bottom
    return soil[:cell], base


def layer_starts(soil: Ints) -> Ints:
    """Return the first cell of each layer."""
    return np.flatnonzero(np.diff(soil, prepend=UNKNOWN - 1))


def levels_of(cells: Cells, starts: Ints) -> Floats:
    """Return the level in m NAP of the top of some cells."""
    return (cells.ground_level - starts * CELL).round(3)
