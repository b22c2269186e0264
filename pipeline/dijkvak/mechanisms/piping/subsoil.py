"""From a soil column to the aquifers and the cover under an exit point.

piping-wbi2017, 5.2 and 7.2.4 to 7.2.9, and appendices C.2 and H.3.4.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, runs
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn

LEADING_THICKNESS = 1.0  # m; a more permeable top layer this thick sets the permeability,
LEADING_SHARE = 0.1  # if it is also this share of the aquifer (H.3.4)
SPREAD = 2.0  # m up per m across: how the ground beside a ditch bears on its bottom
THINNEST_BASE = 1.0  # m; thinner cohesive soil in one CPT need not go on beside it
ROUNDING = 1e-9  # m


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


def aquifers(column: SoilColumn, ground: Floats, thinnest: float) -> Iterator[Aquifer]:
    """Yield each group of touching aquifer layers, from the top down, under p ground levels.

    A group that is thinner than `thinnest` m is no aquifer, unless the column ends in it.
    """
    tops = np.minimum(np.append(np.inf, column.tops[1:]), ground[:, None])
    layers = np.maximum(tops - column.bottoms, 0.0)
    index = np.arange(len(column.tops))
    for first, stop in runs(column.aquifer == 1):
        cover, body = layers * (index < first), layers * ((index >= first) & (index < stop))
        least = ROUNDING if stop == len(index) else thinnest - ROUNDING
        present = body.sum(axis=1) >= least
        if column.is_local:
            stop = _past_thin_layers(column, stop)
            body = layers * ((index >= first) & (index < stop) & (column.aquifer == 1))
        thickness = body.sum(axis=1)
        top_layer = np.maximum((body > 0).argmax(axis=1), first)
        yield Aquifer(
            present,
            tops[:, first],
            thickness,
            cover.sum(axis=1),
            weighted_mean(cover, column.indicative(UNIT_WEIGHT)),
            _permeability(body[:, first:stop], column.indicative(PERMEABILITY)[first:stop]),
            column.indicative(D70)[top_layer],
            top_layer,
            cover,
            body,
        )


def _past_thin_layers(column: SoilColumn, stop: int) -> int:
    """Return the layer at which an aquifer ends, if thin cohesive soil under it is no base."""
    for first, end in runs(column.aquifer == 1):
        if first > stop and column.tops[stop] - column.tops[first] < THINNEST_BASE - ROUNDING:
            stop = end
    return stop


def may_lift(
    column: SoilColumn, ground: Floats, head: Floats, water_unit_weight: float, gradient: float
) -> Bools:
    """Return whether an excess head in m under the column's bottom gives both uplift and heave.

    Then the column is too short to rule out an aquifer that matters.
    """
    layers = thickness_between(column, ground, np.full(len(ground), column.bottom))
    buoyant = weighted_mean(layers, column.given(UNIT_WEIGHT)) / water_unit_weight - 1
    return head > layers.sum(axis=1) * np.fmax(buoyant, gradient)


def thickness_between(column: SoilColumn, upper: Floats, lower: Floats) -> Floats:
    """Return the (p, k) thickness in m of each layer between p pairs of levels."""
    tops = np.minimum(np.append(np.inf, column.tops[1:]), upper[:, None])
    return np.maximum(tops - np.maximum(column.bottoms, lower[:, None]), 0.0)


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


def _permeability(thickness: Floats, permeability: Floats) -> Floats:
    """Return that of a whole aquifer (H.3.4), by joining its layers from the bottom up."""
    below, combined = thickness[:, -1], np.full(len(thickness), permeability[-1])
    for layer in reversed(range(len(permeability) - 1)):
        upper, own = thickness[:, layer], permeability[layer]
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
