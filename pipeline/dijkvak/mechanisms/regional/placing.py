"""Gives each point of a layer to a cross-section."""

from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Table, objects
from dijkvak.core.site import Site
from dijkvak.core.trajectory import profile_id
from dijkvak.core.verdict import Ledger


def is_near(table: Table) -> Bools:  # UNPORTED
    return ~table["beyond_end"]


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
