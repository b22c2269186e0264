"""The searches of a D-Stability file, each within the areas drawn in it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.physics.slope import descent as d
from dijkvak.physics.slope import search as s
from dijkvak.physics.slope.candidates import first_planes, halton
from dijkvak.physics.slope.ground import Ground
from dijkvak.physics.slope.model import Limits, Line, Slip, facing
from dijkvak.physics.slope.trials import Trials

ABOVE_GROUND = 0.5  # m; a centre is raised to this
MOST_SHIFTS = 50
SWARM = 1200  # planes
FRACTIONS, GUIDED_STARTS = 21, 3


class Box(NamedTuple):
    """A box is a rectangle in the plane of the model, in m."""

    left: float
    top: float
    width: float
    height: float


class Swarm(NamedTuple):
    """A search by Uplift-Van starts in these areas, and may leave them."""

    centres: tuple[Box, Box]
    tangents: Box


class Grid(NamedTuple):
    """A search by Bishop tries every x and z of the centre with every tangent level."""

    first: tuple[float, float, float]
    step: tuple[float, float, float]
    shape: tuple[int, int, int]
    may_shift: bool


class Guides(NamedTuple):
    """In a search by Spencer, each point of the plane lies between a point of either line."""

    one: Line
    other: Line


Area = Swarm | Grid | Guides


def search_area(grounds: Sequence[Ground], area: Area, limits: Limits) -> Slip:
    """Return the weakest slip that a search within an area finds.

    `grounds` holds the model for each direction of sliding. The search goes on in the direction
    whose first planes are the weakest.
    """
    both = [Trials(ground, limits, isinstance(area, Guides)) for ground in grounds]
    starts = [_start(trials, area) for trials in both]
    chosen = int(np.argmin([factors.min() for _, factors in starts]))
    trials, (planes, factors) = both[chosen], starts[chosen]
    trials.count = sum(each.count for each in both)
    if factors.min() == np.inf:
        return trials.nothing()
    if isinstance(area, Swarm):
        return s.improve(trials, d.BAR, s.Found(planes, factors), s.THOROUGH)
    if isinstance(area, Grid):
        return _shifted(trials, area, factors)
    planes = s.Found(planes, factors).distinct(np.zeros(planes.shape[1]), GUIDED_STARTS)
    factors = trials.factors(d.BETWEEN, planes, range(s.LAST.stop))
    return trials.slip(d.BETWEEN, planes[factors.argmin()])


def _start(trials: Trials, area: Area) -> tuple[Floats, Floats]:
    """Return the first planes of a search within an area, and their factors."""
    if isinstance(area, Swarm):
        family, planes = d.BAR, np.vstack([_from_centres(trials, area), _usual(trials, area)])
    elif isinstance(area, Grid):
        family, planes = d.GIVEN_ARCS, _circles(trials, area, _nodes(area))
    else:
        trials.guides = np.vstack([facing(line, trials.ground.direction) for line in area])
        shares = np.linspace(0, 1, FRACTIONS)
        family, planes = d.BETWEEN, shares[:, None].repeat(len(area.one.x), axis=1)
    return planes, trials.factors(family, planes)


def _from_centres(trials: Trials, area: Swarm) -> Floats:
    """Return planes of the family BAR whose centres and tangent levels fill a swarm's areas."""
    y, surface, direction = halton(SWARM), trials.ground.surface, trials.ground.direction
    tangent = area.tangents.top - y[2] * area.tangents.height
    boxes = sorted(area.centres, key=lambda box: direction * (box.left + box.width / 2))
    ends, runs = [], []
    for box, across, down, outward, zone in zip(
        boxes, y[:2], y[3:], (-1, 1), (trials.entry, trials.exit), strict=True
    ):
        x = direction * (box.left + box.width / 2) + (across - 0.5) * box.width
        radius = np.maximum(box.top - down * box.height, surface.at(x) + ABOVE_GROUND) - tangent
        end = x
        for _ in range(6):  # closes in on where the arc meets the surface
            height = np.minimum(np.maximum(surface.at(end) - tangent, 1e-3), np.abs(radius))
            end = x + outward * np.sqrt(height * (2 * np.abs(radius) - height))
        ends.append(np.clip(end, *zone))
        runs.append(np.abs(ends[-1] - x) / np.maximum(surface.at(ends[-1]) - tangent, 1e-3))
    return np.column_stack([*ends, tangent, *runs])


def _usual(trials: Trials, area: Swarm) -> Floats:
    """Return those first planes of a free search whose centres have an x within a swarm's areas."""
    planes, direction = first_planes(trials, d.BAR, s.THOROUGH.density), trials.ground.direction
    heights = trials.ground.surface.at(planes[:, :2]) - planes[:, 2:3]
    centres = planes[:, :2] + planes[:, 3:] * heights * [1, -1]
    boxes = sorted((direction * (box.left + box.width / 2), box.width) for box in area.centres)
    middles, widths = np.transpose(boxes)
    return planes[(np.abs(centres - middles) <= widths / 2).all(axis=1)]


def _nodes(grid: Grid) -> Ints:
    """Return the three indices of every node of a grid."""
    return np.indices(grid.shape).reshape(3, -1).T


def _circles(trials: Trials, grid: Grid, nodes: Ints) -> Floats:
    """Return the circles at these nodes of a grid, as planes of the family GIVEN_ARCS."""
    x, z, tangent = (np.array(grid.first) + nodes * grid.step).T
    x = trials.ground.direction * x
    return np.column_stack([x, z, x, z, tangent])


def _shifted(trials: Trials, grid: Grid, factors: Floats) -> Slip:
    """Return the weakest circle of a grid, which moves on while that circle lies on its edge."""
    nodes, last = _nodes(grid), np.array(grid.shape) - 1
    corner, best, lowest = np.zeros(3, int), nodes[factors.argmin()], factors.min()
    for _ in range(MOST_SHIFTS * grid.may_shift):
        shift = (best == corner + last).astype(int) - (best == corner)
        fresh = nodes[((nodes + shift < 0) | (nodes + shift > last)).any(axis=1)] + corner + shift
        factors = trials.factors(d.GIVEN_ARCS, _circles(trials, grid, fresh))
        if not factors.min(initial=np.inf) < lowest:
            break
        corner, best, lowest = corner + shift, fresh[factors.argmin()], factors.min()
    return trials.slip(d.GIVEN_ARCS, _circles(trials, grid, best[None])[0])
