"""What `[regional]` gives the mechanisms of one trajectory, and what they all ask of a site."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, Objects, Table, objects, take
from dijkvak.core.fields import Field
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Line, Trajectory, profile_id
from dijkvak.core.verdict import NO_DATA, Ledger
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import Classes, of_class
from dijkvak.mechanisms.regional.steps import Step

SLIDE_REACH = 25.0  # m along the dike, each way, within which an object lies in a slide
WATER_REACH = 500.0  # m; water further from the line is not the dike's


@dataclass(frozen=True)
class Options:
    terrain_year: int = 0
    terrain_year_given: bool = False
    period_end_year: int | None = None
    derive_schematisation_factor: bool = False


@dataclass(frozen=True)
class Own:
    """None is a layer that the project does not have. Tables are sorted by `chainage_m`."""

    options: Options = field(default_factory=Options)
    trees: Table | None = None
    observations: Table | None = None
    objects: Table | None = None  # points along the outline of each
    water: Objects | None = None  # polygons that do not touch each other
    line: Line | None = None

    def between(self, start: float, end: float) -> "Own":
        def inside(table: Table | None, margin: float = 0.0) -> Table | None:
            ends = [start - margin, end + margin]
            return table and take(table, slice(*np.searchsorted(table["chainage_m"], ends)))

        water = self.water
        if water is not None and self.line:
            places = self.line.position(np.linspace(start, end, int((end - start) / 100) + 2))
            water = water[shapely.dwithin(water, shapely.multipoints(places), WATER_REACH)]
        return replace(
            self,
            trees=inside(self.trees),
            observations=inside(self.observations),
            objects=inside(self.objects, SLIDE_REACH),
            water=water,
            line=None,
        )


def outer_level(site: Site) -> Floats:
    """The test level in m NAP: the attribute, else the load table at the norm of the class."""
    stated = site.attribute(f.TEST_LEVEL)
    return np.where(np.isnan(stated), site.load(q.WATER_LEVEL, class_norm(site)), stated)


def class_norm(site: Site) -> float:
    periods = site.rules.constants("classes", Classes).return_period
    return 1 / of_class(periods, site.trajectory.ipo_class)


def require_load(site: Site, ledger: Ledger) -> Floats:
    """The test level, with `no_data` where it or the class is missing."""
    level = outer_level(site)
    ledger.lack(site.trajectory.ipo_class is None, q.IPO_CLASS)
    reason = Text("no test level (water_level)", "geen toetspeil (water_level)")
    ledger.lack(np.isnan(level), f.TEST_LEVEL, reason)
    return level


def load_lacks(absent: Mapping[str, Bools], trajectory: Trajectory, own: Own) -> dict[str, Any]:
    """The same for `check`."""
    return {
        q.IPO_CLASS.name: trajectory.ipo_class is None,
        f.TEST_LEVEL.name: absent[f.TEST_LEVEL.name] & absent["loads"],
    }


def switch(site: Site, attribute: Field, default: bool | None = None) -> Bools:
    default = attribute.default if default is None else default
    return np.array([default if x is None else x for x in site.attribute(attribute)], bool)


def record(ledger: Ledger, steps: list[Step]) -> None:
    for holds, verdict, reason, name in steps:
        if verdict == NO_DATA:
            ledger.lack(holds & ledger.undecided, name, reason)
        else:
            ledger.decide(holds, verdict, reason)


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
