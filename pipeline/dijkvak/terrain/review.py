"""Whether found points make a dike that can be computed with, and why a person should look."""

from typing import TYPE_CHECKING

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Objects, objects
from dijkvak.core.cross_sections import MAIN_POINTS, POINT_NAMES, Point
from dijkvak.core.text import Text, joined
from dijkvak.terrain.nodes import CREST_WITHIN, LEAST_DIP, Nodes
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
LOWEST_WIDE_DIKE = 1.0  # m; a wide top that stands out less is a field between two steps
TOP_BEHIND = 60.0  # m; a dike that carries a motorway has its top this far behind the line
FAR_OUT, FAR_OUT_SHARE = 5.0, 0.15  # m, and of the base width, by which a point may be misplaced
DEEPEST_OUTER_TOE = 4.0  # m under the inner toe

NO_TERRAIN = Text("no terrain at the line", "geen terrein op de lijn")
NO_DIKE = Text("the terrain shows no dike", "het terrein toont geen dijk")
NOT_LEVELS = Text(
    "the levels are no terrain: the raster is damaged, or needs `unit` under [terrain]",
    "de hoogtes zijn geen terrein: het raster is beschadigd, of vraagt `unit` onder [terrain]",
)
TERRAIN_ENDS = Text("the terrain ends at the inner toe", "het terrein eindigt bij de binnenteen")
VOID_ON_DIKE = Text("a void in the terrain on the dike", "een gat in het terrein op de dijk")
WIDE_CREST = Text("a wide crest: a ramp or high ground", "een brede kruin: een oprit of hoge grond")
HIGH_GROUND = Text(
    "the terrain shows no dike, only high ground away from the line",
    "het terrein toont geen dijk, alleen hoge grond op afstand van de lijn",
)
MOUND = Text(
    "higher ground beside the line was not taken for the crest",
    "hogere grond naast de lijn is niet als kruin genomen",
)
DEEP_TOE = Text("the outer toe may lie in a channel", "de buitenteen ligt mogelijk in een geul")
OUT_OF_ORDER = Text(
    "the user's points are not in order from the water to the land",
    "de eigen punten liggen niet op volgorde van het water naar het land",
)


def needs_a_look(offset: Floats, rival: Floats, confidence: Floats, unseen: Bools) -> Bools:
    """(n, 12) the doubtful points that may be far out, or that lie well into a void.

    A rounded toe has no exact place, and a person would place it no better.
    """
    base = offset[:, [Point.INNER_TOE]] - offset[:, [Point.OUTER_TOE]]
    allowed = np.where(unseen, 1.0, np.maximum(FAR_OUT, FAR_OUT_SHARE * base))
    return (confidence.round(2) < DOUBTFUL) & (np.abs(rival - offset) > allowed)


def reviewed(
    nodes: Nodes,
    offset: Floats,
    level: Floats,
    pressing: Bools,
    given: "Given",
    has_centreline: bool,
) -> tuple[Bools, Objects]:
    """Per profile, whether it has a dike, and its review text."""
    starts, by_user = nodes.profiles.starts, np.isfinite(given.offset)
    outer_toe, outer_crest, inner_crest, inner_toe = offset[:, MAIN_POINTS].T
    crest = level[:, [Point.OUTER_CREST, Point.INNER_CREST]].max(axis=1)
    outside, inside = crest - level[:, Point.OUTER_TOE], crest - level[:, Point.INNER_TOE]
    toes = nodes.node(offset[:, [Point.OUTER_TOE, Point.INNER_TOE]])
    voids = np.flatnonzero(nodes.unseen)

    def unseen(between: Ints) -> Ints:
        counts = np.searchsorted(voids, starts[:-1, None] + np.maximum(between, 0), "right")
        return counts[:, 1] - counts[:, 0]

    void = unseen(toes) * STEP
    drawn = by_user[:, MAIN_POINTS].all(axis=1)  # then a dike of any height is one
    low = (inside < LOWEST_INNER_SLOPE) | (outside < LOWEST_OUTER_SLOPE)
    behind = nodes.first + (np.diff(starts) - 1) * STEP - inner_toe
    around = np.clip(nodes.profiles.summit[:, None] + [-80, 80], 0, np.diff(starts)[:, None] - 1)
    seen = (around[:, 1] - around[:, 0] - unseen(around)) / 160
    near = np.minimum(around[:, :1] + np.arange(161), around[:, 1:])
    travel = np.abs(np.diff(nodes.at(nodes.profiles.z, near))).sum(axis=1)
    rough = travel / np.maximum(seen, 0.3) > ROUGHEST * 2 * np.fmax(outside, inside) + 20
    wide = (inner_crest - outer_crest > WIDEST_CREST) & ~drawn
    edge = level[:, [Point.OUTER_CREST, Point.INNER_CREST]].min(axis=1)
    foot = level[:, [Point.OUTER_TOE, Point.INNER_TOE]].max(axis=1)
    low |= wide & (edge - foot < LOWEST_WIDE_DIKE)
    away = np.zeros(len(offset), bool)
    if has_centreline:
        crest_given = by_user[:, [Point.OUTER_CREST, Point.INNER_CREST]].any(axis=1)
        for row in np.flatnonzero(wide & ~low & ~crest_given).tolist():
            away[row] = _top_lies_away(nodes, row, outer_crest[row], inner_crest[row])
    faults = {
        NO_TERRAIN: np.isnan(offset).all(axis=1),
        OUT_OF_ORDER: (offset < np.fmax.accumulate(offset, axis=1) - STEP).any(axis=1)
        | (inner_crest < outer_crest)
        | (outer_toe >= outer_crest) & by_user[:, Point.OUTER_TOE]
        | (inner_toe <= inner_crest) & by_user[:, Point.INNER_TOE],
        NOT_LEVELS: rough | (np.fmin(outside, inside) > HIGHEST_DIKE),
        NO_DIKE: np.where(drawn, (inside <= 0) | (outside <= 0), low),
        HIGH_GROUND: away,
        TERRAIN_ENDS: has_centreline & (behind < LEAST_HINTERLAND) & ~by_user[:, Point.INNER_TOE],
        VOID_ON_DIKE: void > (inner_toe - outer_toe) / 2,
    } | {_deleted(point): given.deleted[:, point] for point in MAIN_POINTS}
    has_dike = ~np.any(list(faults.values()), axis=0)
    remarks = faults | {
        VOID_ON_DIKE: faults[VOID_ON_DIKE] | (void > WIDEST_VOID),
        WIDE_CREST: has_dike & wide,
        MOUND: has_dike & nodes.beside_mound,
        DEEP_TOE: has_dike & (outside - inside > DEEPEST_OUTER_TOE) & ~by_user[:, Point.OUTER_TOE],
    }
    remarks |= {_doubted(p): has_dike & pressing[:, p] for p in MAIN_POINTS}
    kinds, index = np.unique(np.array(list(remarks.values())).T, axis=0, return_inverse=True)
    texts = objects(
        joined(t for t, holds in zip(remarks, kind, strict=True) if holds) for kind in kinds
    )
    return has_dike, texts[index.ravel()]


def _top_lies_away(nodes: Nodes, row: int, outer_crest: float, inner_crest: float) -> bool:
    """Whether a wide crest owes its level to ground that is too far from the line to be dike."""
    z = nodes.profiles.z[nodes.profiles.starts[row] : nodes.profiles.starts[row + 1]]
    x = nodes.first[row] + STEP * np.arange(len(z))
    top = z[(x >= outer_crest) & (x <= inner_crest)].max(initial=-np.inf)
    return bool(top > z[(x >= -CREST_WITHIN) & (x <= TOP_BEHIND)].max(initial=-np.inf) + LEAST_DIP)


def _deleted(point: Point) -> Text:
    name = POINT_NAMES[point]
    return Text(f"the user deleted the {name}", f"de gebruiker heeft de {name.nl} verwijderd")


def _doubted(point: Point) -> Text:
    name = POINT_NAMES[point]
    return Text(f"the {name} is doubtful", f"de {name.nl} is onzeker")
