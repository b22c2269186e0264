"""Whether found points make a dike that can be computed with, and why a person should look."""

from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Objects, objects
from dijkvak.core.cross_sections import CRESTS, MAIN_POINTS, POINT_NAMES, TOES, Point
from dijkvak.core.text import Text, joined
from dijkvak.terrain.nodes import Nodes
from dijkvak.terrain.shape import PER_METRE, STEP
from dijkvak.terrain.summit import CREST_WITHIN, LEAST_DIP

if TYPE_CHECKING:
    from dijkvak.terrain.points import Given

DOUBTFUL = 0.7  # confidence below which a pass is tried again with another reading
UNLIKELY = 0.5  # and below which a person may be asked to look
LOWEST_INNER_SLOPE = 0.5  # m; less than this can't be told from a road or a field's edge
LOWEST_OUTER_SLOPE = 0.2  # m; a canal dike shows little above its water
HIGHEST_DIKE = 40.0  # m
ROUGHEST = 5.0  # m up and down per metre of height, beside the top; over this the levels are noise
BESIDE_TOP = 20 * PER_METRE  # nodes
LEAST_HINTERLAND = 5.0  # m of ground behind the inner toe that prove it to be the toe
WIDEST_VOID = 3.0  # m on the crest that need no remark; on the slopes, FAR_OUT_SHARE too
WIDEST_CREST = 20.0  # m
LOWEST_WIDE_DIKE = 1.0  # m; a wide top that stands out less is a field between two steps
CLEAR_HEIGHT = 3.0  # m; an inner slope this high shows a dike, and two such slopes an embankment
BESIDE_LINE = 3.0  # m from the line to the nearest toe, of a dike that does not carry it
TOP_BEHIND = 60.0  # m; a dike that carries a motorway has its top this far behind the line
FAR_OUT, FAR_OUT_SHARE = 5.0, 0.15  # m, and of the base width, by which a point may be misplaced
DEEPEST_OUTER_TOE = 4.0  # m under the inner toe

NO_TERRAIN = Text("no terrain at the line", "geen hoogtegegevens op de referentielijn")
NO_DIKE = Text("the terrain shows no dike", "geen dijkprofiel herkend")
NO_RISE = Text(
    "the user's points make no dike: the terrain at a toe is as high as the crest",
    "de zelf geplaatste punten vormen geen dijk: het maaiveld bij een teen is even hoog als de "
    "kruin",
)
NOT_LEVELS = Text(
    "the levels are no terrain: the raster is damaged, or needs `unit` under [terrain]",
    "de hoogtes zijn niet aannemelijk: het raster is beschadigd, of de eenheid ontbreekt "
    "(`unit` onder [terrain])",
)
TERRAIN_ENDS = Text(
    "the terrain ends at the inner toe", "de hoogtegegevens eindigen bij de binnenteen"
)
VOID_ON_DIKE = Text("a void in the terrain on the dike", "hoogtegegevens ontbreken op de dijk")
WIDE_CREST = Text(
    "a wide crest: a ramp or high ground", "zeer brede kruin: mogelijk een oprit of hoge grond"
)
HIGH_GROUND = Text(
    "the terrain shows no dike, only high ground away from the line",
    "geen dijkprofiel herkend, alleen hoge grond op afstand van de referentielijn",
)
MOUND = Text(
    "higher ground beside the line was not taken for the crest",
    "hogere grond naast de referentielijn is niet als kruin aangemerkt",
)
OFF_LINE = Text(
    "the dike that was found lies beside the line",
    "het herkende dijkprofiel ligt naast de referentielijn",
)
DEEP_TOE = Text("the outer toe may lie in a channel", "de buitenteen ligt mogelijk in een geul")
OUT_OF_ORDER = Text(
    "the user's points are not in order from the water to the land",
    "de zelf geplaatste punten liggen niet op volgorde van buiten naar binnen",
)


def needs_a_look(offset: Floats, rival: Floats, confidence: Floats, unseen: Bools) -> Bools:
    """Return the (n, 12) unlikely points that may be far out, or that lie well into a void.

    A rounded toe has no exact place, and a person would place it no better.
    """
    base = offset[:, [Point.INNER_TOE]] - offset[:, [Point.OUTER_TOE]]
    allowed = np.where(unseen, 1.0, np.maximum(FAR_OUT, FAR_OUT_SHARE * base))
    return (confidence.round(2) < UNLIKELY) & (np.abs(rival - offset) > allowed)


def reviewed(
    nodes: Nodes,
    offset: Floats,
    level: Floats,
    pressing: Bools,
    given: "Given",
    has_centreline: bool,
    at_canal: Bools | bool,
) -> tuple[Bools, Objects]:
    """Return per profile whether it has a dike, and why a person should look at it.

    A fault means that there is no dike to compute with. A remark only asks for a look.
    """
    by_user = np.isfinite(given.offset)
    outer_toe, outer_crest, inner_crest, inner_toe = offset[:, MAIN_POINTS].T
    outside, inside = level[:, CRESTS].max(axis=1) - level[:, TOES].T
    void, on_crest = (
        _unseen_between(nodes, nodes.node(offset[:, ends])) * STEP for ends in (TOES, CRESTS)
    )
    base = inner_toe - outer_toe
    behind = nodes.first + nodes.last * STEP - inner_toe
    drawn = by_user[:, MAIN_POINTS].all(axis=1)  # then a dike of any height is one
    wide = (inner_crest - outer_crest > WIDEST_CREST) & ~drawn
    stands_out = level[:, CRESTS].min(axis=1) - level[:, TOES].max(axis=1)
    low = (inside < LOWEST_INNER_SLOPE) | (outside < LOWEST_OUTER_SLOPE) & np.logical_not(at_canal)
    low |= wide & (stands_out < LOWEST_WIDE_DIKE) & (inside < CLEAR_HEIGHT)
    away, crest_given = np.zeros(len(offset), bool), by_user[:, CRESTS].any(axis=1)
    for row in np.flatnonzero(has_centreline & wide & ~low & ~crest_given).tolist():
        away[row] = _top_lies_away(nodes, row, outer_crest[row], inner_crest[row])
    off_line = has_centreline & (np.fmax(outer_toe, -inner_toe) > BESIDE_LINE) & ~crest_given
    rough = _is_rough(nodes, np.fmax(outside, inside))
    faults = {
        NO_TERRAIN: np.isnan(offset).all(axis=1),
        OUT_OF_ORDER: (offset < np.fmax.accumulate(offset, axis=1) - STEP).any(axis=1)
        | (inner_crest < outer_crest)
        | (outer_toe >= outer_crest) & by_user[:, Point.OUTER_TOE]
        | (inner_toe <= inner_crest) & by_user[:, Point.INNER_TOE],
        NOT_LEVELS: rough | (np.fmin(outside, inside) > HIGHEST_DIKE),
        NO_DIKE: low & ~drawn,
        NO_RISE: drawn & ((inside <= 0) | (outside <= 0)),
        HIGH_GROUND: away,
        TERRAIN_ENDS: has_centreline & (behind < LEAST_HINTERLAND) & ~by_user[:, Point.INNER_TOE],
        VOID_ON_DIKE: void > base / 2,
    } | {_deleted(point): given.deleted[:, point] for point in MAIN_POINTS}
    has_dike = ~np.any(list(faults.values()), axis=0)
    large_void = void > np.maximum(WIDEST_VOID, FAR_OUT_SHARE * base)
    remarks = faults | {
        VOID_ON_DIKE: faults[VOID_ON_DIKE] | (on_crest > WIDEST_VOID) | large_void,
        WIDE_CREST: has_dike & wide & (stands_out < CLEAR_HEIGHT),
        MOUND: has_dike & nodes.beside_mound,
        OFF_LINE: has_dike & off_line,
        DEEP_TOE: has_dike & (outside - inside > DEEPEST_OUTER_TOE) & ~by_user[:, Point.OUTER_TOE],
    }
    remarks |= {_doubted(p): has_dike & pressing[:, p] for p in MAIN_POINTS}
    holds = np.array(list(remarks.values())).T
    combination = holds @ 2 ** np.arange(len(remarks))  # each gets its text only once
    _, first, index = np.unique(combination, return_index=True, return_inverse=True)
    texts = objects(joined(compress(remarks, holds[row])) for row in first)
    return has_dike, texts[index]


def _unseen_between(nodes: Nodes, ends: Ints) -> Ints:
    """Return the number of unseen nodes between (n, 2) ends."""
    places = nodes.profiles.starts[:-1, None] + np.maximum(ends, 0)
    first, last = np.searchsorted(np.flatnonzero(nodes.unseen), places, "right").T
    return last - first


def _is_rough(nodes: Nodes, height: Floats) -> Bools:
    """Return whether the levels go up and down more than a dike of this height explains."""
    near = nodes.profiles.summit[:, None] + np.arange(-BESIDE_TOP, BESIDE_TOP + 1)
    ends = np.clip(near[:, [0, -1]], 0, nodes.last[:, None])
    seen = (ends[:, 1] - ends[:, 0] - _unseen_between(nodes, ends)) / (2 * BESIDE_TOP)
    travel = np.abs(np.diff(nodes.at(nodes.profiles.z, near))).sum(axis=1)
    return travel / np.maximum(seen, 0.3) > ROUGHEST * height + BESIDE_TOP * STEP


def _top_lies_away(nodes: Nodes, row: int, outer_crest: float, inner_crest: float) -> bool:
    """Return whether a wide crest owes its level to ground too far from the line to be dike."""
    z = nodes.profiles.z[nodes.span(row)]
    x = nodes.first[row] + STEP * np.arange(len(z))
    top = z[(x >= outer_crest) & (x <= inner_crest)].max(initial=-np.inf)
    return bool(top > z[(x >= -CREST_WITHIN) & (x <= TOP_BEHIND)].max(initial=-np.inf) + LEAST_DIP)


def _deleted(point: Point) -> Text:
    name = POINT_NAMES[point]
    return Text(f"the user deleted the {name}", f"de {name.nl} is handmatig verwijderd")


def _doubted(point: Point) -> Text:
    name = POINT_NAMES[point]
    return Text(f"the {name} is doubtful", f"de ligging van de {name.nl} is onzeker")
