"""The rows that show a design on the map: its measures, and the ground that they take."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from dijkvak.core.arrays import Objects, Table, take
from dijkvak.core.design import Measure, measures_along
from dijkvak.core.errors import Problems
from dijkvak.core.text import Text
from dijkvak.core.trajectory import SAME_CHAINAGE, Trajectory
from dijkvak.readers.terrain.outlines import read_buildings
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike

Row = dict[str, Any]

IS_A_DESIGN = Text(
    "{name}: the results on {length:.0f} m are those of a design, not of the present dike.",
    "{name}: de resultaten over {length:.0f} m zijn die van een ontwerp, niet van de huidige dijk.",
)
ADDS_NOTHING = Text(
    "nothing is built here: the terrain shows no dike, or lies above the berm already",
    "hier wordt niets opgehoogd: er is geen dijkprofiel herkend, of het maaiveld ligt al boven de "
    "berm",
)


def measures_of(dike: Dike) -> Iterator[tuple[float, float, Measure]]:
    """Yield the start, the end and the measure of each stretch that has one."""
    steps, line = measures_along(dike.attributes), dike.trajectory.line
    edges = np.union1d(steps.edges, line.part_edges)
    for start, end, measure in zip(edges[:-1], edges[1:], steps.at(edges[:-1]), strict=True):
        if measure and end - start > SAME_CHAINAGE:
            yield float(start), float(end), measure


def buildings_of(project: Project) -> Objects | None:
    """Return the outlines of the buildings, or None if the project has no such map."""
    terrain = project.settings.terrain
    return read_buildings(terrain, Problems()) if terrain.buildings else None


def design_rows(
    trajectory: Trajectory,
    span: tuple[float, float],
    measure: Measure,
    earthworks: Table,
    buildings: Objects | None,
) -> tuple[Row, list[Row]]:
    """Return a measure's row, and that of its footprint if it takes any ground.

    `earthworks` holds `core.design.earthworks_of` some cross-sections, with their chainages.
    """
    place: Row = {"trajectory_id": trajectory.id, "start_m": span[0], "end_m": span[1]}
    row = place | measure.attributes | {"volume_m3": 0, "geometry": trajectory.line.piece(*span)}
    chainage = earthworks.get("chainage_m", np.empty(0))
    has_fill = np.isfinite(earthworks.get("fill_area", np.full(len(chainage), np.nan)))
    if not (own := has_fill & (chainage >= span[0]) & (chainage < span[1])).any():
        return row | {"remark": ADDS_NOTHING if measure else None}, []
    volume, ground = _volume_and_ground(trajectory, span, take(earthworks, own))
    if buildings is not None:
        place["buildings"] = int(shapely.intersects(buildings, ground).sum())
    footprint = place | {"area_m2": round(ground.area), "geometry": ground}
    return row | place | {"volume_m3": round(volume)}, [footprint]


def _volume_and_ground(
    trajectory: Trajectory, span: tuple[float, float], fill: Table
) -> tuple[float, shapely.Geometry]:
    """Return the fill in m3 and the ground that it takes. In a bend both follow the land side."""
    chainage = np.union1d(fill["chainage_m"], [span[0], span[1] - SAME_CHAINAGE / 10])
    origin, landward = trajectory.line.position(chainage), trajectory.landward(chainage)
    area, *offsets = (
        np.interp(chainage, fill["chainage_m"], fill[f"fill_{name}"].astype(float))
        for name in ("area", "centre", "start", "taken_to")
    )
    centre, near, far = (origin + landward * offset[:, None] for offset in offsets)
    step = np.diff(centre, axis=0)
    along = np.abs(step[:, 0] * landward[1:, 1] - step[:, 1] * landward[1:, 0])
    corners = np.stack([near[:-1], far[:-1], far[1:], near[1:]], axis=1)
    ground = shapely.union_all(shapely.convex_hull(shapely.multipoints(corners)))
    polygons = [part for part in shapely.get_parts(ground) if part.area > 0]
    return float(along @ (area[:-1] + area[1:]) / 2), shapely.MultiPolygon(polygons)
