"""The model runs of one location, laid on nodes that all wind directions share."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.errors import InputError, refusal
from dijkvak.core.hrd import Axes, Climate, Nodes
from dijkvak.physics.loads.nodes import as_linear, covering, from_linear, regridded

DIGITS = 5  # of an input, which some files hold in single precision


class Runs(NamedTuple):
    """A value for each model run."""

    sheet: Ints  # the state of the barrier times the number of directions, plus the direction
    place: Axes  # its inputs; 0 for a variable that the water system lacks
    loads: Nodes


def on_nodes(runs: Runs, climate: Climate, sea_level: Floats) -> tuple[Axes, Nodes]:
    """Return the loads on nodes that span the statistics, or raise InputError.

    The runs of one direction fill a rectangle, but the rectangles of two directions may differ.
    """
    values, indices = zip(
        *(np.unique(x.round(DIGITS), return_inverse=True) for x in runs.place), strict=True
    )
    known, count = Axes(*values), len(climate.direction)
    shape = (count * (2 if climate.barrier else 1), *map(len, known))
    if np.prod(shape, dtype=float) > 100 * len(runs.sheet):
        raise refusal("its runs lie on no grid.", "de sommen liggen niet op een rooster.")
    found = np.zeros(shape, int)
    np.add.at(found, (runs.sheet, *indices), 1)
    table = np.full((5, *shape), np.nan)
    table[:, runs.sheet, indices[0], indices[1], indices[2]] = as_linear(runs.loads)
    if climate.barrier:  # no runs are needed with a closed barrier where it never closes
        stays_open = np.flatnonzero(np.isinf(climate.barrier.closing_level[:, 0, 0]))
        found[count + stays_open], table[:, count + stays_open] = (
            found[stays_open],
            table[:, stays_open],
        )

    axes = Axes(
        np.union1d(known.slow, climate.trapezia.peak[[0, -1]].round(DIGITS))
        if climate.trapezia
        else known.slow,
        covering(known.sea, sea_level),
        known.wind,
    )
    filled = np.empty((5, shape[0], *map(len, axes)))
    for used, sheets in _by_rectangle(found, climate).items():
        own = Axes(*(axis[list(kept)] for axis, kept in zip(known, used, strict=True)))
        filled[:, sheets] = regridded(table[np.ix_(range(5), sheets, *used)], own, axes)
    rows = filled.reshape(5, -1, count, *filled.shape[2:])
    return axes, from_linear(rows, is_coast=climate.trapezia is None)


def _by_rectangle(found: Ints, climate: Climate) -> dict[tuple[tuple[int, ...], ...], list[int]]:
    """Return the sheets by the nodes that they have on each axis, given the runs at each node."""
    present = [found.sum(axis=others) for others in ((2, 3), (1, 3), (1, 2))]
    groups = defaultdict(list)
    for sheet, runs in enumerate(found):
        used = slow, sea, wind = tuple(tuple(axis[sheet].nonzero()[0].tolist()) for axis in present)
        direction = sheet % len(climate.direction)
        has_surge = climate.barrier and np.isfinite(climate.barrier.closing_level[direction, 0, 0])
        needed = [wind, slow if climate.trapezia else sea, *([sea] if has_surge else [])]
        angle = climate.direction[direction] or 360
        if not runs.any():
            raise _of_direction(angle, "has no runs", "heeft geen sommen")
        if runs.max() > 1:
            raise _of_direction(angle, "has the same run twice", "heeft dezelfde som twee keer")
        if runs.sum() < len(slow) * len(sea) * len(wind) or min(map(len, needed)) < 2:
            raise _of_direction(angle, "lacks some of its runs", "mist een deel van de sommen")
        groups[used].append(sheet)
    return groups


def _of_direction(angle: float, en: str, nl: str) -> InputError:
    return refusal(f"wind direction {angle:g} {en}.", f"windrichting {angle:g} {nl}.")
