"""Looks at every metre of a stretch, for ground that is weaker than the cross-sections beside it.

The corridor is sampled on lines a metre apart. Each line gives a few signals: the level of its
crest, the lowest ground and the lowest water from the crest outward, and the voids on the dike.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.cross_sections import Ground, Point
from dijkvak.core.plan import (
    CLEARLY_LOWER,
    FAR,
    HALF_DITCH,
    HALF_WATER,
    SHALLOWEST,
    STEP,
    Plan,
    closed,
    in_square,
)
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.weak_spots import Signals
from dijkvak.terrain.cutting import reach_of
from dijkvak.terrain.outlined import Mapped, mapped
from dijkvak.terrain.summit import CREST_WITHIN
from dijkvak.terrain.tracing import Trace

KNOT_SPACING = 10.0  # m; between two knots the lines are evenly spaced
MOST_FANNING = 8  # times as many lines in a bend, where they spread out behind the dike
BESIDE_CREST = 3.0  # m from the traced crest within which its top may lie
NEAR = 20.0  # m beyond each toe that count for every mechanism

# The differences that noise in AHN does not explain.
CLEAR_DIP = 0.08  # m in the crest
CLEAR_LOSS = 0.3  # m of a slope or berm
CLEAR_VOID = 2.5  # m across the dike


class Scan(NamedTuple):
    """The corridor of a stretch, and what tells its weak lines."""

    plan: Plan
    of_the_dike: list[Signals]  # and of the ground near it
    inland: list[Signals]


def scanned(
    trajectory: Trajectory,
    start: float,
    end: float,
    offset: Floats,
    ground: Ground,
    trace: Trace,
    new_toes: Floats | None = None,
) -> Scan:
    """Return the scan between two chainages. `offset` is that of a cross-section's samples.

    `new_toes` are the chainages and offsets of a design's inner toe. The ground behind it is then
    scanned too, since its weak spots no longer hide behind worse ones that the fill covers.
    """
    knots = np.arange(start // KNOT_SPACING, end / KNOT_SPACING + 1) * KNOT_SPACING
    knots = np.unique(np.minimum(knots, trajectory.length))
    chainage = _lines(trajectory, knots, offset[-1])
    outer_toe, outer_crest, inner_crest, inner_toe = (
        trace.bridged(chainage, point, otherwise)[:, None]
        for point, otherwise in (
            (Point.OUTER_TOE, -CREST_WITHIN),
            (Point.OUTER_CREST, -CREST_WITHIN),
            (Point.INNER_CREST, CREST_WITHIN),
            (Point.INNER_TOE, CREST_WITHIN),
        )
    )
    x = np.arange(np.ceil(max(outer_toe.min() - NEAR, offset[0])), offset[-1] + 1e-6, STEP)
    plan = _sampled(trajectory, ground, chainage, x)
    line = trajectory.line
    reach = reach_of(line, line.position(knots), trajectory.landward(knots), offset[-1])
    within_reach = x <= np.maximum(np.interp(chainage, knots, reach)[:, None], inner_toe)

    on_crest = (x >= outer_crest - BESIDE_CREST) & (x <= inner_crest + BESIDE_CREST)
    held = np.where(on_crest[:, 1:], np.minimum(plan.level[:, 1:], plan.level[:, :-1]), -FAR)
    top = held.max(axis=1, keepdims=True)
    on_dike = (x >= outer_toe) & (x <= inner_toe)
    voids = STEP * ((plan.level == -FAR) & on_dike).sum(axis=1, keepdims=True, dtype=np.float32)
    of_the_dike = [Signals.of(top, CLEAR_DIP), Signals.of(-voids, CLEAR_VOID)]

    level, is_wet = _surfaces(plan)
    if trace.outlines:
        on_map = mapped(trace.outlines, plan.x, plan.y)
        is_wet |= (on_map.water | on_map.dry_ditch) & (x >= inner_toe)
        plan = _as_mapped(plan, on_map)
    behind = x >= (outer_crest + inner_crest) / 2
    land = [*_lowest(np.where(behind & within_reach, level, FAR), is_wet & (x >= inner_toe), top)]
    near = slice(np.searchsorted(x, inner_crest.min()), np.searchsorted(x, inner_toe.max() + NEAR))
    front = slice(np.searchsorted(x, outer_crest.max()), None, -1)
    for cells, counts, beyond_toe in (
        (near, behind & within_reach & (x <= inner_toe + NEAR), x >= inner_toe),
        (front, ~behind & (x >= outer_toe - NEAR), x <= outer_toe),
    ):
        side = np.where(counts[:, cells], level[:, cells], FAR)
        lowest, water = _lowest(side, (is_wet & beyond_toe)[:, cells], top)
        of_the_dike += [Signals.of(lowest, CLEAR_LOSS), Signals.outward(water, CLEAR_LOSS)]
    if new_toes is not None:
        beyond = x - np.interp(chainage, *new_toes)[:, None]
        is_left = (beyond >= 0) & within_reach
        land += _lowest(np.where(is_left, level, FAR), is_wet & is_left, top)
        is_left &= beyond <= NEAR
        left = _lowest(np.where(is_left, level, FAR), is_wet & is_left, top)
        of_the_dike += [Signals.of(one[:, -1:], CLEAR_LOSS) for one in left]
    return Scan(plan, of_the_dike, [Signals.outward(one, CLEARLY_LOWER) for one in land])


def _as_mapped(plan: Plan, on_map: Mapped) -> Plan:
    """Return the plan with wide water as the void that it should be, and no ditch in a building.

    A cross-section through a building still takes its void for an unknown.
    """
    is_wide = on_map.water & ~plan.shows_bed
    for extreme in (np.minimum, np.maximum):
        is_wide = in_square(extreme, is_wide, HALF_WATER)
    is_building = on_map.building & (plan.level == -FAR)
    depth = np.where(is_building | is_wide, 0, plan.depth)
    return replace(plan, level=np.where(is_wide, -FAR, plan.level), depth=depth)


def _lowest(level: Floats, is_wet: Bools, top: Floats) -> tuple[Floats, Floats]:
    """Return the lowest ground and the lowest water that each line has met at each of its cells."""
    ground, water = np.minimum(level, top), np.where(is_wet, level, FAR)
    return np.minimum.accumulate(ground, axis=1), np.minimum.accumulate(water, axis=1)


def _lines(trajectory: Trajectory, knots: Floats, inside: float) -> Floats:
    """Return the chainage of each line. They run through the knots, and some beyond both ends."""
    gaps = np.diff(knots)
    turn = np.linalg.norm(np.diff(trajectory.landward(knots), axis=0), axis=1)
    per_step = np.clip(np.round(turn * inside / 2 / gaps), 1, MOST_FANNING)
    counts = np.maximum(np.round(per_step * gaps / STEP), 1).cumsum()
    inner = np.interp(np.arange(counts[-1] + 1), np.append(0, counts), knots)
    margin = np.arange(1, HALF_WATER + 2) * STEP
    return np.concatenate([knots[0] - margin[::-1], inner, knots[-1] + margin])


def _sampled(trajectory: Trajectory, ground: Ground, chainage: Floats, offset: Floats) -> Plan:
    line = trajectory.line
    on_line = np.clip(chainage, 0, line.length)
    forward = line.right_normal(on_line)[:, ::-1] * [-1, 1]
    origin = line.position(on_line) + forward * (chainage - on_line)[:, None]
    landward = trajectory.landward(on_line)
    x, y = (origin[:, [axis]] + landward[:, [axis]] * offset for axis in (0, 1))
    sampled, shows_bed = ground.sample(x, y)
    level = np.fmax(sampled.astype(np.float32), -FAR)
    return Plan(chainage, offset, x, y, level, shows_bed, closed(level, HALF_DITCH) - level)


def _surfaces(plan: Plan) -> tuple[Floats, Bools]:
    """Return the levels, with the rim of a void at its shore's, and where there may be water."""
    void = plan.level == -FAR
    ground = np.where(void, FAR, plan.level)
    across = closed(plan.level.T, HALF_DITCH).T - plan.level
    hollow = np.maximum(plan.depth, across) >= SHALLOWEST
    shore = in_square(np.minimum, ground, 1)
    # A void of a cell or two is a tree or a post.
    long = ~(closed(~void, 1) & closed(~void.T, 1).T)
    return np.where(void, shore, ground), np.where(void, long, hollow)
