"""Seepage length and response factor at each exit point (piping-wbi2017, 7.2.1, 7.2.16 and E)."""

from collections.abc import Sequence

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Floats, Ints, Table, objects, take
from dijkvak.core.cross_sections import Point
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import seepage
from dijkvak.mechanisms.piping.column import Aquifer, aquifers, thickness_between
from dijkvak.mechanisms.piping.drawn import REACH, Drawn
from dijkvak.mechanisms.piping.exit_search import ExitSearch
from dijkvak.mechanisms.piping.piezometer import Piezometers, exit_heads, leakage
from dijkvak.mechanisms.piping.rules import PipingRules

TOES_AROUND = 4  # cross-sections each way whose outer toe may be nearer than the own
PIEZOMETER_REACH = 100.0  # m along the dike
SHORTEST_PATH = 0.1  # m; an entry line may be drawn through an exit point
LEAST_RESPONSE = 0.01  # the factor is lognormal, so it can't be 0
DRY_FORELAND = Text(
    "the piezometers are not used: the tide that they measured did not reach the outer toe",
    "de peilbuizen zijn niet gebruikt: het gemeten getij bereikte de buitenteen niet",
)


class Surroundings:
    """What is known of the foreland and the hinterland of each cross-section of a site."""

    def __init__(
        self,
        site: Site,
        search: ExitSearch,
        water_level: Floats,
        rules: PipingRules,
        ledger: Ledger,
    ) -> None:
        self._sections, self._dike, self._rules = site.cross_sections, search.dike, rules
        given = {field.name: site.attribute(field) for field in f.SURROUNDINGS}
        self._line, has_line = _entry_line(site, search.given.entry_line)
        self._pairs = _piezometers(site, search.given.piezometers, ledger)
        measured = np.isfinite(self._pairs["offset"])
        covered = np.isfinite(given["foreland_cover_permeability"])
        source = np.select([has_line, measured, covered], [0, 1, 2], 3)
        self._given = given | {
            "water_level": water_level,
            "has_line": has_line,
            "measured": measured,
            "leaky": covered & (has_line | ~measured),
            "source": objects(["entry_line", "piezometers", "foreland", "outer_toe"])[source],
        }
        stated = given["response_factor"], given["hinterland_cover_permeability"]
        ledger.assume(ledger.undecided & (source == 3), "entry_point")
        ledger.assume(
            ledger.undecided & ~measured & np.isnan(stated).all(axis=0), f.RESPONSE_FACTOR
        )

    def at(
        self, rows: Ints, offset: Floats, position: Floats, column: SoilColumn, aquifer: Aquifer
    ) -> Table:
        """For exits of these rows. `response_factor` is NaN where nothing tells it."""
        given = take(self._given, rows)
        base = self._to_outer_toe(rows, offset, position)
        to_line = np.full(len(rows), np.inf)
        if given["has_line"].any():
            points = shapely.points(position[given["has_line"]])
            to_line[given["has_line"]] = shapely.distance(points, self._line)
        foreland = np.fmin(np.maximum(to_line - base, 0), given["foreland_length"])
        sealed = np.where(given["has_line"], foreland, 0.0)
        transmissivity = aquifer.permeability * aquifer.thickness
        if given["leaky"].any():
            stated = given["foreland_cover_thickness"]
            own = self._cohesive(Point.OUTER_TOE, rows, column, aquifer).sum(axis=1)
            length, sunk = self._unbroken(rows, np.where(np.isnan(stated), own, stated), foreland)
            cover = np.where(np.isnan(stated), np.maximum(own - sunk, 0), stated)
            leak = seepage.leakage_length(
                transmissivity, cover, given["foreland_cover_permeability"]
            )
            sealed = np.where(given["leaky"], seepage.effective_length(length, leak), sealed)

        response, polder_head = given["response_factor"], given["polder_head"]
        if given["measured"].any():
            entry, measured, own_head = self._measured(rows, offset, given["water_level"])
            sealed = np.where(given["measured"] & ~given["has_line"], entry, sealed)
            polder_head = np.where(given["measured"] & np.isnan(response), own_head, polder_head)
            response = np.where(np.isnan(response), measured, response)
        if np.isfinite(given["hinterland_cover_permeability"]).any():
            cover = self._hinterland_cover(
                rows, given["hinterland_cover_thickness"], column, aquifer
            )
            leak = seepage.leakage_length(
                transmissivity, cover, given["hinterland_cover_permeability"]
            )
            behind = np.clip(offset - self._sections.point_offset[rows, Point.INNER_TOE], 0, base)
            length = np.fmin(given["hinterland_length"], np.inf)
            damped = seepage.response_factor(
                effective_foreland=sealed,
                dike_base=np.maximum(np.minimum(base, to_line) - behind, 0),
                exit_distance=behind,
                hinterland_length=length,
                hinterland_leakage=leak,
            )
            # Beyond the cover that the user described, nothing is known of the damping.
            response = np.where(
                np.isnan(response) & (leak > 0) & (behind < length), damped, response
            )
        path = np.minimum(seepage.seepage_length(base, sealed), to_line)
        return {
            "seepage_length": np.maximum(path, SHORTEST_PATH),
            "entry_offset": offset - path,
            "entry_source": given["source"],
            "leaky": given["leaky"],
            "response_factor": np.maximum(response, LEAST_RESPONSE),
            "polder_head": polder_head,
        }

    def _to_outer_toe(self, rows: Ints, offset: Floats, position: Floats) -> Floats:
        """In a bend, or where the dike narrows, the shortest way is not along the cross-section."""
        base = offset - self._sections.point_offset[rows, Point.OUTER_TOE]
        if (dike := self._dike) is None:
            return base
        toes = dike.position(dike.point_offset[:, Point.OUTER_TOE])
        nearest = np.searchsorted(dike.chainage, self._sections.chainage)[rows, None]
        around = np.clip(nearest + np.arange(-TOES_AROUND, TOES_AROUND), 0, len(dike) - 1)
        x, y = (toes[around, axis] - position[:, [axis]] for axis in (0, 1))
        return np.minimum(base, np.sqrt((x * x + y * y).min(axis=1)))

    def _cohesive(self, toe: Point, rows: Ints, column: SoilColumn, aquifer: Aquifer) -> Floats:
        """(p, k) m of each cohesive layer from a toe to the aquifer (8.5.5)."""
        layers = thickness_between(column, self._sections.point_level[rows, toe], aquifer.top_level)
        return layers * (column.aquifer == 0)

    def _hinterland_cover(
        self, rows: Ints, stated: Floats, column: SoilColumn, aquifer: Aquifer
    ) -> Floats:
        """The user's thickness is that on the first aquifer. A deeper one leaks through more."""
        layers = self._cohesive(Point.INNER_TOE, rows, column, aquifer)
        toe = self._sections.point_level[rows, Point.INNER_TOE]
        first = np.full(len(rows), len(column.tops))
        for found in aquifers(column, toe, self._rules.thinnest_aquifer):
            first = np.where(found.present, np.minimum(first, found.top_layer), first)
        deeper = (layers * (np.arange(len(column.tops)) > first[:, None])).sum(axis=1)
        return np.where(np.isnan(stated), layers.sum(axis=1), stated + deeper)

    def _unbroken(self, rows: Ints, cover: Floats, longest: Floats) -> tuple[Floats, Floats]:
        """The length of the foreland, and how far it lies below the outer toe on average, in m.

        It ends at a void, or where a hollow leaves too little of its cover (7.2.1).
        """
        unique, first, back = np.unique(rows, return_index=True, return_inverse=True)
        sections, spare = self._sections, cover[first] - self._rules.thinnest_foreland_cover
        distance = sections.point_offset[unique, Point.OUTER_TOE, None] - sections.offset
        below = sections.point_level[unique, Point.OUTER_TOE, None] - sections.level[unique]
        broken = (distance >= 0) & ~(below < spare[:, None])
        gap = np.where(spare > 0, np.where(broken, distance, np.inf).min(axis=1), 0)
        length = np.minimum(gap[back], np.where(np.isinf(longest), distance[back, 0], longest))
        counted = (distance >= 0) & (distance < length[first, None])
        sunk = np.where(counted, below, 0).sum(axis=1) / np.maximum(counted.sum(axis=1), 1)
        return length, np.maximum(sunk, 0)[back]

    def _measured(self, rows: Ints, offset: Floats, level: Floats) -> tuple[Floats, Floats, Floats]:
        """Effective foreland, response factor and polder head by the piezometers; else NaN."""
        values = take(self._pairs, rows)
        place = values.pop("offset")
        pair = Piezometers(**values)
        fit = leakage(pair)
        entry = place - np.minimum(fit.entry_distance, fit.tidal_entry_distance)
        head = exit_heads(pair, water_level=level, distance=offset - place)[1]
        rise = np.where(level > pair.polder_head, level - pair.polder_head, np.nan)
        foreland = np.maximum(self._sections.point_offset[rows, Point.OUTER_TOE] - entry, 0)
        return foreland, (head - pair.polder_head) / rise, pair.polder_head


def _entry_line(site: Site, lines: Sequence[Drawn]) -> tuple[object, Bools]:
    """The lines as one, and the cross-sections that meet it in front of their inner toe."""
    sections = site.cross_sections
    meets, rows = np.zeros(len(site), bool), np.flatnonzero(sections.has_dike)
    if not (lines and len(rows)):
        return None, meets
    low, high = sections.origin.min(axis=0) - 2 * REACH, sections.origin.max(axis=0) + 2 * REACH
    line = shapely.clip_by_rect(shapely.multilinestrings([d.shape for d in lines]), *low, *high)
    ends = sections.point_offset[rows, Point.INNER_TOE], np.full(len(rows), -REACH)
    rays = shapely.linestrings(np.stack([sections.position(x, rows) for x in ends], axis=1))
    meets[rows] = shapely.intersects(line, rays)
    return line, meets


def _piezometers(site: Site, pairs: Sequence[Drawn], ledger: Ledger) -> Table:
    """Per cross-section the nearest pair and its `offset`, or NaN.

    A tide that leaves the foreland dry enters further out than a flood does (7.2.1).
    """
    sections = site.cross_sections
    table = {name: np.full(len(site), np.nan) for name in (*Piezometers._fields, "offset")}
    if not pairs:
        return table
    values = {name: np.array([pair.values[name] for pair in pairs]) for name in Piezometers._fields}
    places = shapely.get_coordinates([pair.shape for pair in pairs])
    chainage, values["offset"] = site.trajectory.locate(places)
    apart = np.abs(sections.chainage[:, None] - chainage)
    values, near = take(values, apart.argmin(axis=1)), apart.min(axis=1) <= PIEZOMETER_REACH
    high_tide = values["mean_water_level"] + values["tidal_range"] / 2
    flooded = sections.point_level[:, Point.OUTER_TOE] <= high_tide
    ledger.warn(near & ~flooded & ledger.undecided, DRY_FORELAND)
    return {name: np.where(near & flooded, column, np.nan) for name, column in values.items()}
