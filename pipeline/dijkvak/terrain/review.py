"""Whether found points make a dike that can be computed with, and why a person should look."""

from typing import TYPE_CHECKING

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Objects, objects
from dijkvak.core.cross_sections import MAIN_POINTS, POINT_NAMES, Point
from dijkvak.core.text import Text, joined
from dijkvak.terrain.nodes import Nodes
from dijkvak.terrain.shape import STEP

if TYPE_CHECKING:
    from dijkvak.terrain.points import Given

DOUBTFUL = 0.5  # confidence
LOWEST_INNER_SLOPE = 0.5  # m; less than this can't be told from a road or a field's edge
LOWEST_OUTER_SLOPE = 0.2  # m; a canal dike shows little above its water
HIGHEST_DIKE = 40.0  # m
ROUGHEST = 2.5  # m up and down per metre of height; over this the levels are noise
LEAST_HINTERLAND = 5.0  # m of ground behind the inner toe that prove it to be the toe
WIDEST_VOID = 3.0  # m on the dike itself that need no remark
WIDEST_CREST = 20.0  # m

NO_TERRAIN = Text("no terrain at the line", "geen terrein op de lijn")
NO_DIKE = Text("the terrain shows no dike", "het terrein toont geen dijk")
NOT_LEVELS = Text(
    "the levels are no terrain: the raster is damaged, or needs `unit` under [terrain]",
    "de hoogtes zijn geen terrein: het raster is beschadigd, of vraagt `unit` onder [terrain]",
)
TERRAIN_ENDS = Text("the terrain ends at the inner toe", "het terrein eindigt bij de binnenteen")
VOID_ON_DIKE = Text("a void in the terrain on the dike", "een gat in het terrein op de dijk")
WIDE_CREST = Text("a wide crest: a ramp or high ground", "een brede kruin: een oprit of hoge grond")
OUT_OF_ORDER = Text(
    "the user's points are not in order from the water to the land",
    "de eigen punten liggen niet op volgorde van het water naar het land",
)


def reviewed(
    nodes: Nodes,
    offset: Floats,
    level: Floats,
    confidence: Floats,
    given: "Given",
    has_centreline: bool,
) -> tuple[Bools, Objects]:
    """Per profile, whether it has a dike, and its review text."""
    starts, by_user = nodes.profiles.starts, np.isfinite(given.offset)
    outer_toe, outer_crest, inner_crest, inner_toe = offset[:, MAIN_POINTS].T
    crest = level[:, [Point.OUTER_CREST, Point.INNER_CREST]].max(axis=1)
    outside, inside = crest - level[:, Point.OUTER_TOE], crest - level[:, Point.INNER_TOE]
    toes = nodes.node(offset[:, [Point.OUTER_TOE, Point.INNER_TOE]])
    void = np.diff(nodes.at(np.cumsum(nodes.unseen), toes))[:, 0] * STEP
    drawn = by_user[:, MAIN_POINTS].all(axis=1)  # then a dike of any height is one
    low = (inside < LOWEST_INNER_SLOPE) | (outside < LOWEST_OUTER_SLOPE)
    behind = nodes.first + (np.diff(starts) - 1) * STEP - inner_toe
    travel = np.cumsum(np.abs(np.diff(nodes.profiles.z, prepend=0.0)))
    around = np.clip(nodes.profiles.summit[:, None] + [-80, 80], 0, np.diff(starts)[:, None] - 1)
    seen = np.diff(nodes.at(np.cumsum(~nodes.unseen), around))[:, 0] / 160
    rough = (
        np.diff(nodes.at(travel, around))[:, 0] / np.maximum(seen, 0.3)
        > ROUGHEST * 2 * np.fmax(outside, inside) + 20
    )
    faults = {
        NO_TERRAIN: np.isnan(offset).all(axis=1),
        OUT_OF_ORDER: (offset < np.fmax.accumulate(offset, axis=1) - STEP).any(axis=1)
        | (inner_crest < outer_crest)
        | (outer_toe >= outer_crest) & by_user[:, Point.OUTER_TOE]
        | (inner_toe <= inner_crest) & by_user[:, Point.INNER_TOE],
        NOT_LEVELS: rough | (np.fmin(outside, inside) > HIGHEST_DIKE),
        NO_DIKE: np.where(drawn, (inside <= 0) | (outside <= 0), low),
        TERRAIN_ENDS: has_centreline & (behind < LEAST_HINTERLAND) & ~by_user[:, Point.INNER_TOE],
        VOID_ON_DIKE: void > (inner_toe - outer_toe) / 2,
    } | {_deleted(point): given.deleted[:, point] for point in MAIN_POINTS}
    has_dike = ~np.any(list(faults.values()), axis=0)
    remarks = faults | {
        VOID_ON_DIKE: faults[VOID_ON_DIKE] | (void > WIDEST_VOID),
        WIDE_CREST: has_dike & (inner_crest - outer_crest > WIDEST_CREST) & ~drawn,
    }
    remarks |= {_doubted(p): has_dike & (confidence[:, p].round(2) < DOUBTFUL) for p in MAIN_POINTS}
    kinds, index = np.unique(np.array(list(remarks.values())).T, axis=0, return_inverse=True)
    texts = objects(
        joined(t for t, holds in zip(remarks, kind, strict=True) if holds) for kind in kinds
    )
    return has_dike, texts[index.ravel()]


def _deleted(point: Point) -> Text:
    name = POINT_NAMES[point]
    return Text(f"the user deleted the {name}", f"de gebruiker heeft de {name.nl} verwijderd")


def _doubted(point: Point) -> Text:
    name = POINT_NAMES[point]
    return Text(f"the {name} is doubtful", f"de {name.nl} is onzeker")
