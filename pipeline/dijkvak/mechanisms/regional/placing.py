"""The points of a map, such as trees and observations, each with the cross-section that it gets."""

from dataclasses import dataclass
from operator import itemgetter

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects, objects
from dijkvak.core.features import Features
from dijkvak.core.fields import Field
from dijkvak.core.inputs import ROW_NUMBER
from dijkvak.core.site import Site
from dijkvak.core.trajectory import profile_id
from dijkvak.core.verdict import Ledger


@dataclass(frozen=True, eq=False)
class Places(Columns):
    """The points of a map that lie along one site, by rising chainage."""

    name: Objects  # the user's id, or else the number of the point's row in the file
    values: Objects  # a mapping from field name to value
    position: Floats  # (k, 2) m RD
    chainage: Floats  # m
    offset: Floats  # m, negative on the water side
    is_beside: Bools  # False for a point that is far from the dike, or beyond its end
    row: Ints  # the cross-section
    profile_id: Objects  # the name of that cross-section

    def column(self, field: Field) -> Objects:
        """Return what the user gives for one field of every point, or None."""
        return objects(map(itemgetter(field.name), self.values))

    def add_to(self, ledger: Ledger, layer: str, **columns: np.ndarray) -> None:
        """Give each point a row in a layer, at its own place and with these columns."""
        if len(self):
            place = {"chainage_m": self.chainage, "geometry": self.position}
            ledger.add(layer, self.row, profile_id=self.profile_id, **place, **columns)

    def add_findings(self, ledger: Ledger, severity: str | Objects, message: Objects) -> None:
        """Add a finding at the place of each point."""
        place = {"chainage_m": self.chainage, "geometry": objects(self.position)}
        ledger.add("findings", self.row, severity=severity, message=message, **place)


def placed(site: Site, points: Features, id_field: Field) -> Places:
    """Return the points of a map with their cross-sections. `id_field` holds their names."""
    points = points.take(np.argsort(points.chainage, kind="stable"))
    rows = rows_at(site, points.chainage)
    names = objects(profile_id(site.trajectory.id, x) for x in site.cross_sections.chainage)
    return Places(
        name=objects(values[id_field.name] or str(values[ROW_NUMBER]) for values in points.values),
        values=points.values,
        position=shapely.get_coordinates(points.shape),
        chainage=points.chainage,
        offset=points.offset,
        is_beside=points.counts,
        row=rows,
        profile_id=names[rows],
    )


def rows_at(site: Site, chainage: Floats) -> Ints:
    """Return the row of the nearest cross-section to each chainage.

    A place never gets a cross-section from beyond a gap in the line, or from beyond a change in
    the soil or in an attribute that the mechanism reads.
    """
    own, edges = site.cross_sections.chainage, site.edges.copy()
    changes = [steps.edges for steps in (*site.attributes.values(), *site.soil.values())]
    hard = np.concatenate([*changes, site.trajectory.line.part_edges])
    hard = hard[(hard > own[0]) & (hard < own[-1])]
    edges[np.searchsorted(own, hard)] = hard
    return np.searchsorted(edges[1:-1], chainage, side="right")
