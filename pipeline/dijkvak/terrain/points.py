"""Characteristic points on a profile, and whether they may be trusted."""

from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import DITCH_POINTS, MAIN_POINTS, Point
from dijkvak.core.text import Text, joined
from dijkvak.terrain.template import STEP, fit_template

CREST_WITHIN = 15.0  # m of the line; higher ground further off is no part of the dike
LOWEST_INNER_SLOPE = 0.5  # m; less than this can't be told from a road or a field's edge
LOWEST_OUTER_SLOPE = 0.2  # m; a canal dike shows little above its water
LEAST_HINTERLAND = 5.0  # m of ground behind the inner toe that prove it to be the toe
WIDEST_VOID = 3.0  # m on the dike itself that need no remark
SHALLOWEST_DITCH = 0.25  # m

NO_TERRAIN = Text("no terrain at the line", "geen terrein op de lijn")
NO_DIKE = Text("the terrain shows no dike", "het terrein toont geen dijk")
TERRAIN_ENDS = Text("the terrain ends at the inner toe", "het terrein eindigt bij de binnenteen")
VOID_ON_DIKE = Text("a void in the terrain on the dike", "een gat in het terrein op de dijk")


@dataclass(frozen=True)
class Found:
    offset: Floats  # (12,) m by Point, NaN where absent
    level: Floats  # (12,) m NAP
    confidence: Floats  # (12,)
    has_dike: bool
    review: str


def find_points(x: Floats, z: Floats, has_centreline: bool) -> Found:
    """`x` rises towards the land, from the centreline if there is one. `z` is NaN in a void."""
    known = np.isfinite(z)
    near = known & (np.abs(x) <= CREST_WITHIN) if has_centreline else known
    absent = np.full(len(Point), np.nan)
    if near.sum() < 2 or np.ptp(x[known]) < 10 * STEP:
        return Found(absent, absent, absent, False, NO_TERRAIN)
    known_x, known_z = x[known], z[known]
    node_x = np.arange(known_x[0], known_x[-1] + STEP / 2, STEP)
    node_z = np.interp(node_x, known_x, known_z)
    first, last = np.minimum(np.searchsorted(node_x, x[near][[0, -1]]), len(node_x) - 1)
    nodes = fit_template(node_z, first, last)
    if nodes[Point.OUTER_TOE] < 0:
        return Found(absent, absent, absent, False, NO_TERRAIN)
    offset, level = np.where(nodes >= 0, [node_x[nodes], node_z[nodes]], np.nan)
    if not level[Point.DITCH_EDGE_DIKE_SIDE] - level[DITCH_POINTS].min() >= SHALLOWEST_DITCH:
        offset[DITCH_POINTS] = level[DITCH_POINTS] = np.nan

    in_void = np.isnan(np.interp(offset, x, z)) & np.isfinite(offset)
    for toe, towards_crest in ((Point.OUTER_TOE, 0), (Point.INNER_TOE, -1)):
        if in_void[toe]:  # the last ground that was seen gives the shorter, safer base
            edge = np.searchsorted(known_x, offset[toe]) + towards_crest
            edge = min(edge, len(known_x) - 1)
            offset[toe], level[toe] = known_x[edge], known_z[edge]

    outer_toe, outer_crest, inner_crest, inner_toe = level[MAIN_POINTS]
    crest = max(outer_crest, inner_crest)
    on_dike = (x >= offset[Point.OUTER_TOE]) & (x <= offset[Point.INNER_TOE])
    void = np.gradient(x)[on_dike & ~known].sum()
    faults = {
        NO_DIKE: crest - inner_toe < LOWEST_INNER_SLOPE or crest - outer_toe < LOWEST_OUTER_SLOPE,
        TERRAIN_ENDS: has_centreline and known_x[-1] - offset[Point.INNER_TOE] < LEAST_HINTERLAND,
        VOID_ON_DIKE: void > (offset[Point.INNER_TOE] - offset[Point.OUTER_TOE]) / 2,
    }
    has_dike = not any(faults.values())
    faults[VOID_ON_DIKE] |= void > WIDEST_VOID
    confidence = np.where(np.isnan(offset), np.nan, np.where(in_void, 0.3, 0.8) * has_dike)
    return Found(
        offset, level, confidence, has_dike, joined(text for text, fault in faults.items() if fault)
    )
