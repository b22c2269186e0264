"""The equilibrium of a slip plane of arcs, in a few pieces that a person can add up."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.physics.slope import equilibrium as e
from dijkvak.physics.slope import slices as k
from dijkvak.physics.slope import stresses as s
from dijkvak.physics.slope.ground import Ground, ground_of
from dijkvak.physics.slope.model import Arcs, Layer, facing
from dijkvak.physics.slope.stored import Solved

ACTIVE, BAR, PASSIVE = range(3)
# kPa. Under lifted cover there is no effective stress, but the rounding of a stored model can leave
# this much, and undrained strength rises very steeply from zero. The stored factor decides.
ROUNDING = 0.003


class Piece(NamedTuple):
    """Neighbouring slices with their base in one soil. Forces are in kN/m, and stresses in kPa.

    The moments about the centre of an arc are divided by the arm of the force that it passes on.
    """

    part: int  # ACTIVE, BAR or PASSIVE
    layer: Layer
    start: float  # m, the x of the model
    end: float
    length: float  # m along the plane
    pore_pressure: float
    effective_stress: float  # normal to the plane where it has friction, and otherwise vertical
    yield_stress: float  # NaN where the soil is drained
    strength: float
    lever: float  # the radius over that arm
    resisting: float  # lever times length times strength
    weight: float  # with loads and water on the ground
    distance: float  # m from that weight to the centre; NaN under the bar, as is the next
    arm: float  # m
    driving: float


class Breakdown(NamedTuple):
    pieces: list[Piece]
    water: float  # kN/m that the water pressure on both ends of the bar adds to the drive

    @property
    def factor(self) -> float:
        drive = self.water + sum(piece.driving for piece in self.pieces)
        return sum(piece.resisting for piece in self.pieces) / drive


def breakdown(solved: Solved, factor: float) -> Breakdown | None:
    """Return the forces on a stored plane at its factor of safety; None if it has no arcs.

    This is `equilibrium.uplift_van` with its terms kept apart. It runs uncompiled.
    """
    arcs = facing(solved.plane, solved.direction)
    if not isinstance(arcs, Arcs) or solved.method == "spencer" or not factor > 0:
        return None
    ground = ground_of(solved.stages, solved.direction)
    if not len(slices := _slices(ground, arcs)):
        return None
    soils = [_soil_at(ground, row) for row in slices]
    is_undrained = np.isfinite([reached for _, reached in soils])
    lifted = slices.copy()
    lifted[is_undrained & (slices[:, k.TOTAL] - slices[:, k.PORE] < ROUNDING), k.C] = 0.0
    found = (_in_pieces(solved, ground, arcs, one, soils, factor) for one in (slices, lifted))
    return min(found, key=lambda one: abs(one.factor - factor))


def _in_pieces(
    solved: Solved,
    ground: Ground,
    arcs: Arcs,
    slices: Floats,
    soils: list[tuple[int, float]],
    factor: float,
) -> Breakdown:
    x1, z1, x2, z2, tangent = arcs
    x, length, dip, c, t = (slices[:, column] for column in (k.X, k.LENGTH, k.DIP, k.C, k.T))
    arm1, arm2, water = z1 - tangent, z2 - tangent, 0.0
    if (x1 < x2 or z1 != z2) and x[0] < x1 and x2 < x[-1]:
        arm1, water1 = e.interface(ground.strips, x1, z1, tangent)
        arm2, water2 = e.interface(ground.strips, x2, z2, tangent)
        water = water1 / arm1 - water2 / arm2
    part = np.select([x < x1, x > x2], [ACTIVE, PASSIVE], BAR)
    centre_x, centre_z, arm = np.where(part == ACTIVE, [[x1], [z1], [arm1]], [[x2], [z2], [arm2]])
    weight, push = slices[:, k.TOTAL] * slices[:, k.WIDTH], slices[:, k.PUSH]
    moment = weight * (centre_x - x) + push * (centre_z - slices[:, k.SURFACE])
    driving = np.where(part == BAR, push, moment / arm)
    lever = np.where(part == BAR, 1.0, (centre_z - tangent) / arm)

    numbers, reached = zip(*soils, strict=True)
    vertical, mobilised = slices[:, k.TOTAL] - slices[:, k.PORE], t / factor
    is_steep = (dip < 0) & (dip * (dip - 2 * mobilised) > 1)
    dip = np.where(is_steep, mobilised - np.hypot(1, mobilised), dip)
    normal = np.maximum((vertical - c * dip / factor) / (1 + mobilised * dip), 0)
    stress, strength = np.where(t > 0, normal, vertical), c + t * normal

    layers = [layer for stage in solved.stages for layer in stage.layers]
    pieces = []
    for _, run in groupby(range(len(x)), lambda i: (part[i], layers[numbers[i]].soil, t[i] > 0)):
        own = list(run)
        first, last, share = own[0], own[-1], length[own] / length[own].sum()
        is_bar = part[first] == BAR
        pieces.append(
            Piece(
                part=int(part[first]),
                layer=solved.stages[0].layers[numbers[first] % len(solved.stages[0].layers)],
                start=solved.direction * (x[first] - slices[first, k.WIDTH] / 2),
                end=solved.direction * (x[last] + slices[last, k.WIDTH] / 2),
                length=length[own].sum(),
                pore_pressure=share @ slices[own, k.PORE],
                effective_stress=share @ stress[own],
                yield_stress=share @ np.take(reached, own),
                strength=share @ strength[own],
                lever=lever[first],
                resisting=(lever * length * strength)[own].sum(),
                weight=weight[own].sum(),
                distance=np.nan
                if is_bar
                else np.average((centre_x - x)[own], weights=weight[own] + 1e-9),
                arm=np.nan if is_bar else arm[first],
                driving=driving[own].sum(),
            )
        )
    return Breakdown(pieces, water)


def _slices(ground: Ground, arcs: Arcs) -> Floats:
    """Return the slices above a plane, with the columns of `slices`."""
    x1, z1, x2, z2, tangent = arcs
    parts = np.array(
        [
            (x1 - z1 + tangent, x1, x1, z1, z1 - tangent, 0.0),
            (x1, x2, x1, tangent, 0.0, 0.0),
            (x2, x2 + z2 - tangent, x2, z2, z2 - tangent, 0.0),
        ]
    )
    start, end, _, _ = k.slide(ground.strips, parts, len(parts))
    _, strips, lines = ground.strips.layers.shape
    slices = np.zeros((int((end - start) / ground.slice_width) + 4 * strips + 8 * lines, k.COLUMNS))
    count, _ = k.cut_slices(ground.strips, parts, 3, start, end, ground.slice_width, slices)
    return slices[: count if k.load_slices(ground.strips, start, end, slices, count) else 0]


def _soil_at(ground: Ground, row: Floats) -> tuple[int, float]:
    """Return the layer that gives a slice its strength, and its yield stress if it is undrained."""
    g, x, z = ground.strips, row[k.X], row[k.Z]
    stage, strip, effective = len(g.water) - 1, s.strip_at(g.x, x), row[k.TOTAL] - row[k.PORE]
    options = []
    for level in (z + 2 * s.ON_BOUNDARY, z - 2 * s.ON_BOUNDARY):  # on a boundary the weaker counts
        place = s.stress(g, stage, strip, x, level)[2]
        c, t = s.strength(g, strip, place, x, level, effective)
        if (layer := int(g.layers[stage, strip, place])) != s.AIR:
            options.append((abs(c - row[k.C]) + effective * abs(t - row[k.T]), layer, level))
    _, layer, level = min(options)
    is_undrained = row[k.T] == 0 and g.soils[layer, s.RATIO] > 0
    if not is_undrained:
        return layer, np.nan
    return layer, max(s.yield_stress(g, strip, layer, x, level, effective), effective)
