"""From a soil column to cover and aquifers (piping-wbi2017, 5.2, 7.2.4 to 7.2.9 and H.3.4)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, runs
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn

LEADING_THICKNESS = 1.0  # m; a more permeable top layer this thick sets the permeability,
LEADING_SHARE = 0.1  # if it is also this share of the aquifer (H.3.4)
ROUNDING = 1e-9  # m


class Aquifer(NamedTuple):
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
    """Each group of touching aquifer layers, from the ground down."""
    tops = np.minimum(np.append(np.inf, column.tops[1:]), ground[:, None])
    layers = np.maximum(tops - column.bottoms, 0.0)
    index = np.arange(len(column.tops))
    for first, stop in runs(column.aquifer == 1):
        cover, body = layers * (index < first), layers * ((index >= first) & (index < stop))
        thickness = body.sum(axis=1)
        least = ROUNDING if stop == len(index) else thinnest - ROUNDING
        top_layer = np.maximum((body > 0).argmax(axis=1), first)
        yield Aquifer(
            thickness >= least,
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


def may_lift(
    column: SoilColumn, ground: Floats, head: Floats, water_unit_weight: float, gradient: float
) -> Bools:
    """Whether an excess head in m under the column's bottom gives both uplift and heave.

    Then the column is too short to rule out an aquifer that matters.
    """
    layers = thickness_between(column, ground, np.full(len(ground), column.bottom))
    buoyant = weighted_mean(layers, column.given(UNIT_WEIGHT)) / water_unit_weight - 1
    return head > layers.sum(axis=1) * np.fmax(buoyant, gradient)


def thickness_between(column: SoilColumn, upper: Floats, lower: Floats) -> Floats:
    """(p, k) m of each layer between p pairs of levels."""
    tops = np.minimum(np.append(np.inf, column.tops[1:]), upper[:, None])
    return np.maximum(tops - np.maximum(column.bottoms, lower[:, None]), 0.0)


def weighted_mean(thickness: Floats, value: Floats) -> Floats:
    """Per row of (p, k) thicknesses. A layer that is cut away needs no value."""
    total = thickness.sum(axis=1)
    return np.where(thickness > 0, thickness * value, 0).sum(axis=1) / np.where(
        total > 0, total, np.nan
    )


def _permeability(thickness: Floats, permeability: Floats) -> Floats:
    """From the bottom up, the layers below acting as one."""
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
