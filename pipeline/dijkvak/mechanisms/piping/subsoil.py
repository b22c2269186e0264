"""From a soil column to the aquifers and the cover under an exit point.

piping-wbi2017, 5.2 and 7.2.4 to 7.2.9, and appendices C.2 and H.3.4.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, runs
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.mechanisms.piping.strata import Strata

LEADING_THICKNESS = 1.0  # m; a more permeable top layer this thick sets the permeability,
LEADING_SHARE = 0.1  # if it is also this share of the aquifer (H.3.4)
SPREAD = 2.0  # m up per m across: how the ground beside a ditch bears on its bottom
THINNEST_BASE = 1.0  # m; thinner cohesive soil in one CPT need not go on beside it
ROUNDING = 1e-9  # m
# Its layers run from `first` up to `stop`, which may lie past thin cohesive soil under its `base`.
GROUP = np.dtype(
    [("first", int), ("stop", int), ("top", float), ("base", float), ("is_last", bool)]
)


@dataclass(frozen=True, eq=False)
class Aquifer(Columns):
    """One aquifer under each of p ground levels."""

    present: Bools  # (p,) where it is not, the other values mean nothing
    top_level: Floats  # m NAP
    thickness: Floats  # m
    cover_thickness: Floats  # m: all that lies above it
    cover_unit_weight: Floats  # kN/m3; NaN without cover
    permeability: Floats  # m/s
    d70: Floats  # m, at its top
    top_layer: Ints
    cover: Floats  # (p, k) m of each layer that lies above it
    body: Floats  # (p, k) m of each layer that is part of it


def aquifers(soil: SoilColumn | Strata, ground: Floats, thinnest: float) -> Iterator[Aquifer]:
    """Yield each group of touching aquifer layers, from the top down, under p ground levels."""
    strata = Strata.of(soil, len(ground))
    for number, present in enumerate(presence(strata, ground, thinnest)):
        yield aquifer_under(strata, ground, number, present)


def presence(strata: Strata, ground: Floats, thinnest: float) -> Bools:
    """Return for each group of touching aquifer layers whether it lies under p ground levels.

    A group that is thinner than `thinnest` m is no aquifer, unless the column ends in it.
    """
    is_last = strata.table(_groups)["is_last"][:-1]
    least = np.where(is_last, ROUNDING, thinnest - ROUNDING).take(strata.which, axis=1)
    top, base = tops_and_bases(strata)
    return np.minimum(top, ground) - base >= least


def tops_and_bases(strata: Strata) -> tuple[Floats, Floats]:
    """Return the (groups, p) levels in m NAP of the aquifer layers that touch, or infinity.

    The top layer reaches up to any ground.
    """
    groups = strata.table(_groups)[:-1]
    return groups["top"].take(strata.which, axis=1), groups["base"].take(strata.which, axis=1)


def aquifer_under(strata: Strata, ground: Floats, number: int, present: Bools) -> Aquifer:
    """Return the group of aquifer layers with this number, from the top down."""
    group = strata.table(_groups)[number]
    first, stop, top = (group[name][strata.which] for name in ("first", "stop", "top"))
    layers = np.maximum(np.minimum(strata.tops, ground[:, None]) - strata.bottoms, 0.0)
    cover = layers * strata.between(0, first)
    body = layers * (strata.between(first, stop) & (strata.aquifer == 1))
    top_layer = np.maximum((body > 0).argmax(axis=1), first)
    return Aquifer(
        present,
        np.minimum(top, ground),
        body.sum(axis=1),
        cover.sum(axis=1),
        weighted_mean(cover, strata.layers(SoilColumn.indicative, UNIT_WEIGHT)),
        _permeability(strata, body, stop - 1),
        strata.at(top_layer, SoilColumn.indicative, D70),
        top_layer,
        cover,
        body,
    )


def _groups(column: SoilColumn) -> np.ndarray:
    """Return a GROUP for each run of aquifer layers, and last one that is nowhere."""
    edges, found = [np.inf, *column.tops[1:].tolist(), column.bottom], []
    for first, stop in runs(column.aquifer == 1):
        end = _past_thin_layers(column, stop) if column.is_local else stop
        found.append((first, end, edges[first], edges[stop], stop == len(column.tops)))
    return np.array([*found, (0, 1, np.inf, np.inf, False)], GROUP)


def _past_thin_layers(column: SoilColumn, stop: int) -> int:
    """Return the layer at which an aquifer ends, if thin cohesive soil under it is no base."""
    for first, end in runs(column.aquifer == 1):
        if first > stop and column.tops[stop] - column.tops[first] < THINNEST_BASE - ROUNDING:
            stop = end
    return stop


def may_lift(
    strata: Strata, ground: Floats, head: Floats, water_unit_weight: float, gradient: float
) -> Bools:
    """Return whether an excess head in m under the column's bottom gives both uplift and heave.

    Then the column is too short to rule out an aquifer that matters.
    """
    layers = thickness_between(strata, ground, strata.bottom)
    weight = strata.layers(SoilColumn.given, UNIT_WEIGHT)
    buoyant = weighted_mean(layers, weight) / water_unit_weight - 1
    return head > layers.sum(axis=1) * np.fmax(buoyant, gradient)


def thickness_between(soil: SoilColumn | Strata, upper: Floats, lower: Floats) -> Floats:
    """Return the (p, k) thickness in m of each layer between p pairs of levels."""
    strata = Strata.of(soil, len(upper))
    tops = np.minimum(strata.tops, upper[:, None])
    return np.maximum(tops - np.maximum(strata.bottoms, lower[:, None]), 0.0)


def weighted_mean(thickness: Floats, value: Floats) -> Floats:
    """Return the mean over the layers for each row of (p, k) thicknesses.

    A layer that is cut away needs no value.

    >>> weighted_mean(np.array([[0.0, 1.0, 3.0]]), np.array([np.nan, 12.0, 16.0])).tolist()
    [15.0]
    """
    total = thickness.sum(axis=1)
    return np.where(thickness > 0, thickness * value, 0).sum(axis=1) / np.where(
        total > 0, total, np.nan
    )


def _permeability(strata: Strata, body: Floats, lowest: Ints) -> Floats:
    """Return that of a whole aquifer (H.3.4), by joining its layers from the `lowest` up."""
    below = body[np.arange(len(body)), lowest]
    combined = strata.at(lowest, SoilColumn.indicative, PERMEABILITY)
    higher = body * strata.between(0, lowest)
    for layer in np.flatnonzero(higher.any(axis=0))[::-1].tolist():
        upper, own = higher[:, layer], strata.at(layer, SoilColumn.indicative, PERMEABILITY)
        both = upper + below
        mean = (upper * own + below * combined) / np.where(both > 0, both, np.nan)
        leads = (own > combined) & (
            upper >= np.maximum(LEADING_THICKNESS, LEADING_SHARE * both) - ROUNDING
        )
        below, combined = both, np.where(upper > 0, np.where(leads, own, mean), combined)
    return combined


def effective_cover(
    x: Sequence[float], z: Sequence[float], aquifer_top: float
) -> tuple[float, str]:
    """Return the cover in m that resists uplift under a ditch, and the rule that gave it (C.2).

    The four points are a bank, the two corners of the bottom and the other bank.

    >>> effective_cover([0, 1, 9, 10], [0, -1, -1, 0], aquifer_top=-4.0)
    (3.0, 'wide')
    >>> effective_cover([0, 1, 2, 3], [0, -1, -1, 0], aquifer_top=-4.0)
    (4.0, 'narrow')
    """
    if min(z[1], z[2]) <= aquifer_top:
        return 0.0, "no_cover"
    bank, bottom = min(z[0], z[3]), (z[1] + z[2]) / 2
    width = _at_level(x[2], z[2], x[3], z[3], bank) - _at_level(x[1], z[1], x[0], z[0], bank)
    steep = z[0] - z[1] > SPREAD * (x[1] - x[0]) or z[3] - z[2] > SPREAD * (x[3] - x[2])
    if width < bank - aquifer_top and not steep:
        return bank - aquifer_top, "narrow"
    if x[2] - x[1] > bottom - aquifer_top:
        return bottom - aquifer_top, "wide"
    middle = (x[1] + x[2]) / 2
    sides = (
        [(0.0, bottom - aquifer_top), *((abs(x[i] - middle), z[i] - aquifer_top) for i in side)]
        for side in ((1, 0), (2, 3))
    )
    return max(min(map(_crossing, sides)), 0.0), "intermediate"


def _at_level(
    corner_x: float, corner_z: float, bank_x: float, bank_z: float, level: float
) -> float:
    if bank_z <= max(level, corner_z):
        return bank_x
    return corner_x + (bank_x - corner_x) * max(level - corner_z, 0) / (bank_z - corner_z)


def _crossing(outline: list[tuple[float, float]]) -> float:
    """Return the height at which an outline meets the line of spread, or else that of its end."""
    for (x0, z0), (x1, z1) in pairwise(outline):
        before, after = z0 - SPREAD * x0, z1 - SPREAD * x1
        if after <= 0 < before:
            return z0 + (z1 - z0) * before / (before - after)
    return outline[-1][1]
