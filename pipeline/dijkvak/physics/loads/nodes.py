"""The loads of a location on one set of nodes for all wind directions."""

from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.core.hrd import Axes, HrdLocation, Nodes

SLOW, SEA, WIND = -3, -2, -1  # the axes of an array on the nodes


def places_among(known: Floats, wanted: Floats) -> tuple[Ints, Floats]:
    """Return the segment of rising values that serves each wanted one, and how far along it is.

    >>> places_among(np.array([0.0, 2, 4]), np.array([-1.0, 3, 6]))
    (array([0, 1, 1]), array([-0.5,  0.5,  2. ]))
    """
    if len(known) == 1:
        return np.zeros(wanted.shape, int), np.zeros(wanted.shape)
    low = np.searchsorted(known[1:-1], wanted, "right")
    return low, (wanted - known[low]) / (known[low + 1] - known[low])


def regridded(values: Floats, known: Axes, wanted: Axes) -> Floats:
    """Return values on other nodes: linear along each axis, with the end segments carried on."""
    for axis, old, new in zip((SLOW, SEA, WIND), known, wanted, strict=True):
        if not np.array_equal(old, new):
            low, share = places_among(old, new)
            first, second = values.take(low, axis), values.take(low + (len(old) > 1), axis)
            values = first + (second - first) * share.reshape(-1, *(1,) * (-1 - axis))
    return values


def as_linear(nodes: Nodes) -> Floats:
    """Return the loads as five rows that can be interpolated: a direction as sine and cosine."""
    angle = np.radians(nodes.wave_direction)
    return np.array([*nodes[:3], np.sin(angle), np.cos(angle)])


def from_linear(rows: Floats, is_coast: bool) -> Nodes:
    """Return the loads of such rows, with no negative waves and with the water level repaired."""
    level, height, period, sine, cosine = rows
    direction = np.degrees(np.arctan2(sine, cosine)) % 360
    return Nodes(repaired(level, is_coast), np.maximum(height, 0), np.maximum(period, 0), direction)


def repaired(values: Floats, is_coast: bool) -> Floats:
    """Return values that never fall as the wind rises, nor off the coast as the water does."""
    for axis in (WIND,) if is_coast else (WIND, SLOW, SEA):
        values = np.maximum.accumulate(values, axis)
    return values


def covering(nodes: Floats, levels: Floats) -> Floats:
    """Return the nodes of the sea level, with more at most 1 m apart until they span all levels.

    >>> covering(np.array([2.0, 3.0]), np.array([1.5, 4.2]))
    array([1., 2., 3., 4., 5.])
    """
    below, above = np.ceil([nodes[0] - levels.min(), levels.max() - nodes[-1]])
    return np.concatenate(
        [nodes[0] - np.arange(below, 0, -1), nodes, nodes[-1] + np.arange(1, above + 1)]
    )


def with_halved_steps(location: HrdLocation) -> HrdLocation:
    """Return a location with a node halfway between each two, on every axis."""
    axes = Axes(*(np.union1d(axis, (axis[:-1] + axis[1:]) / 2) for axis in location.axes))
    rows = regridded(as_linear(location.nodes), location.axes, axes)
    return replace(location, axes=axes, nodes=from_linear(rows, location.is_coast))


def load_at(
    location: HrdLocation, state: int, direction: int, place: tuple[float, float, float]
) -> list[float]:
    """Return the load of one sheet at a slow variable, a sea level and a wind speed."""
    rows = as_linear(Nodes(*(one[state, direction] for one in location.nodes)))
    found = regridded(rows, location.axes, Axes(*np.array(place)[:, None]))
    return [one.item() for one in from_linear(found, location.is_coast)]
