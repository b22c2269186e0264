"""Gives each point of a layer to its nearest trajectory, and then to a cross-section."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Floats, Ints, Table, objects, take
from dijkvak.core.site import Site
from dijkvak.core.trajectory import Trajectory, profile_id
from dijkvak.core.verdict import Ledger

FURTHEST = 150.0  # m from the line; a point further off has nothing to do with the dike
PAST_THE_END = 5.0  # m beyond the end of a line at which a point still stands beside it


def placed(table: Table, trajectories: Sequence[Trajectory]) -> dict[str, Table]:
    """By trajectory id, sorted by `chainage_m`. `geometry` holds (n, 2) points in m RD."""
    points, owner = table["geometry"], np.zeros(len(table["geometry"]), int)
    if len(trajectories) > 1:
        lines = [
            (i, shapely.linestrings(p)) for i, t in enumerate(trajectories) for p in t.line.parts
        ]
        nearest = shapely.STRtree([line for _, line in lines]).nearest(shapely.points(points))
        owner = np.array([number for number, _ in lines])[nearest]
    result = {}
    for number, trajectory in enumerate(trajectories):
        mine = take(table, owner == number)
        mine |= _along(trajectory, mine["geometry"])
        result[trajectory.id] = take(mine, np.argsort(mine["chainage_m"], kind="stable"))
    return result


def is_near(table: Table) -> Bools:
    """Which placed points lie along the dike."""
    return ~table["beyond_end"] & (np.abs(table["offset_m"]) <= FURTHEST)


def _along(trajectory: Trajectory, points: Floats) -> Table:
    line = trajectory.line
    chainage, offset = trajectory.locate(points)
    # The end of a part belongs to that part, and not to what comes after it.
    ends = np.flatnonzero(np.abs(chainage[:, None] - line.part_edges).min(axis=1) < 1e-3)
    beyond = np.zeros(len(points), bool)
    if len(ends):
        either = np.clip(chainage[ends, None] + [-2e-3, 2e-3], 1e-3, line.length - 1e-3)
        away = [points[ends] - line.position(side) for side in either.T]
        second = np.hypot(*away[1].T) < np.hypot(*away[0].T)
        chainage[ends] = np.where(second, either[:, 1], either[:, 0])
        towards = np.where(second[:, None], away[1], away[0])
        offset[ends] = (towards * trajectory.landward(chainage[ends])).sum(axis=1)
        beyond[ends] = (towards**2).sum(axis=1) - offset[ends] ** 2 > PAST_THE_END**2
    return {"chainage_m": chainage, "offset_m": offset, "beyond_end": beyond}


def rows_at(site: Site, chainage: Floats) -> Ints:
    """The nearest cross-section to each place, short of a change in the soil or an attribute."""
    own, edges = site.cross_sections.chainage, site.edges.copy()
    changes = [steps.edges for steps in (*site.attributes.values(), *site.soil.values())]
    hard = np.concatenate([*changes, site.trajectory.line.part_edges])
    hard = hard[(hard > own[0]) & (hard < own[-1])]
    edges[np.searchsorted(own, hard)] = hard
    return np.searchsorted(edges[1:-1], chainage, side="right")


def add_objects(
    ledger: Ledger, site: Site, layer: str, rows: Ints, columns: dict[str, Any]
) -> None:
    """Rows that keep their own `chainage_m` and `geometry`, and name their cross-section."""
    names = objects(profile_id(site.trajectory.id, x) for x in site.cross_sections.chainage)
    if len(rows):
        ledger.add(layer, rows, profile_id=names[rows], **columns)
