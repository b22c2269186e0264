"""Seepage length and response factor at each exit point (piping-wbi2017, 7.2.1, 7.2.16 and E)."""

from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Floats, Ints, Objects, Table, objects, take
from dijkvak.core.cross_sections import Point
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping import assumptions as a
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import seepage
from dijkvak.mechanisms.piping.exits import SHORTEST_PATH, Exits
from dijkvak.mechanisms.piping.inputs import ENTRY_LINE, PIEZOMETERS, REACH
from dijkvak.mechanisms.piping.rules import PipingRules
from dijkvak.mechanisms.piping.strata import Strata
from dijkvak.mechanisms.piping.subsoil import Aquifer, aquifers, thickness_between
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD
from dijkvak.mechanisms.stability.heads import StatedHeads, doubt_head, doubt_place

PIEZOMETER_REACH = 100.0  # m along the dike
LEAST_RESPONSE = 0.01  # the factor is lognormal, so it can't be 0
UNEVEN = 0.1  # m; the terrain is rough by this much without any hollow
ROUNDING = 1e-6  # m
SHALLOWEST_PIT = 0.5  # m; over shallower sand, the entry line says that the foreland has cover
BANK = 5.0  # m by which an entry line may lie beyond the place where the sand is open
PIT_BEFORE_LINE = Text(
    "the water enters nearer than the entry line, where the terrain cuts through the cover",
    "het water treedt dichterbij in dan de intredelijn, waar het terrein de deklaag doorsnijdt",
)
THIN_FORELAND = Text(
    "the foreland does not count: foreland_cover_thickness is less than a metre of clay with its "
    "topsoil",
    "het voorland telt niet mee: foreland_cover_thickness is minder dan een meter klei met de "
    "toplaag",
)
NO_TOPSOIL = Text(
    "the foreland cover has no topsoil to protect it, and counts only by foreland_checked",
    "de deklaag van het voorland heeft geen beschermende toplaag, en telt alleen door "
    "foreland_checked",
)
THIN_LAND = Text(
    "hinterland_cover_thickness is less than half the cover of a soil profile: check both",
    "hinterland_cover_thickness is minder dan de helft van de deklaag in een bodemprofiel: "
    "controleer beide",
)
DRY_FORELAND = Text(
    "the piezometers are not used: the tide that they measured did not reach the outer toe",
    "de peilbuizen zijn niet gebruikt: het gemeten getij bereikte de buitenteen niet",
)


class Entry(NamedTuple):
    """Where the water enters the aquifer on its way to each exit, and how much head it keeps."""

    seepage_length: Floats  # m
    offset: Floats  # m
    foreland_width: Floats  # m of that length that lie in front of the outer toe
    source: Objects  # "entry_line", "piezometers", "foreland" or "outer_toe"
    is_leaky: Bools  # the length rests on the aquifer's permeability, through a leaky foreland
    response_factor: Floats  # NaN where nothing tells it
    polder_head: Floats  # m NAP; NaN where it is the water level at the exit


class Surroundings:
    """What is known of the foreland and the hinterland of each cross-section of a site."""

    def __init__(self, site: Site, water_level: Floats, rules: PipingRules, ledger: Ledger) -> None:
        self._cross_sections, self._rules = site.cross_sections, rules
        self._site, self._water_level, self._ledger = site, water_level, ledger
        self._stated = {field.name: site.attribute(field) for field in f.SURROUNDINGS}
        self._line, self._has_line = _entry_line(site)
        self._pairs = piezometers_at(site, ledger)
        self._heads = StatedHeads.of(site, water_level)
        self._is_checked = site.attribute(f.FORELAND_CHECKED).astype(bool)
        self._is_measured = np.isfinite(self._pairs["offset"])
        covered = np.isfinite(self._stated["foreland_cover_permeability"])
        self._least = rules.least_foreland_cover(self._is_checked)
        self._is_too_thin = self._stated["foreland_cover_thickness"] < self._least - ROUNDING
        self._is_leaky = covered & (self._has_line | ~self._is_measured)
        source = np.select([self._has_line, self._is_measured, covered], [0, 1, 2], 3)
        self._source = objects(["entry_line", "piezometers", "foreland", "outer_toe"])[source]
        self._note_assumptions(ledger)

    def _note_assumptions(self, ledger: Ledger) -> None:
        todo, absent = ledger.undecided, {n: np.isnan(x) for n, x in self._stated.items()}
        has_head = np.isfinite(self._heads.head)
        by_cover = absent["response_factor"] & ~self._is_measured & ~has_head
        undamped = by_cover & absent["hinterland_cover_permeability"]
        by_pair = absent["response_factor"] & (self._is_measured | has_head)
        is_damped = ~undamped & ~by_pair & (self._stated["response_factor"] != 1)
        for where, assumption in (
            (self._source == "outer_toe", a.ENTRY_POINT),
            ((self._source == "foreland") & absent["foreland_length"], a.FORELAND_LENGTH),
            (undamped, a.RESPONSE_FACTOR),
            (by_cover & ~undamped & absent["hinterland_length"], a.HINTERLAND_LENGTH),
            (is_damped & absent["polder_head"], a.POLDER_HEAD),
        ):
            ledger.assume(todo & where, assumption)
        ledger.warn(todo & self._is_too_thin & (self._source != "outer_toe"), THIN_FORELAND)
        is_bare = self._stated["foreland_cover_thickness"] < self._rules.least_foreland_cover(False)
        ledger.warn(todo & is_bare & ~self._is_too_thin & (self._source != "outer_toe"), NO_TOPSOIL)
        doubt_head(self._site, AQUIFER_HEAD, ledger)
        doubt_place(self._site, ledger)

    def entry_of(self, exits: Exits, strata: Strata, aquifer: Aquifer) -> Entry:
        """Return the entry for each exit above one aquifer.

        A drawn entry line goes first, then piezometers, and then the cover of the foreland. Without
        any of these the water enters at the outer toe. For the response factor the user's own value
        or head goes first, then piezometers, and then the cover of the hinterland.
        """
        rows, stated = exits.row, take(self._stated, exits.row)
        has_line, is_measured = self._has_line[rows], self._is_measured[rows]
        to_line = np.full(len(rows), np.inf)
        if has_line.any():
            points = shapely.points(exits.position[has_line])
            to_line[has_line] = shapely.distance(points, self._line)
        foreland = np.fmin(np.maximum(to_line - exits.to_outer_toe, 0), stated["foreland_length"])
        if has_line.any():
            foreland = self._up_to_a_pit(rows, foreland, aquifer)
        sealed = np.where(has_line, foreland, 0.0)
        if (is_leaky := self._is_leaky[rows]).any():
            sealed = np.where(is_leaky, self._sealed(rows, foreland, strata, aquifer), sealed)

        response, polder_head = stated["response_factor"], stated["polder_head"]
        if is_measured.any():
            measured_foreland, measured_response, measured_head = self._measured(exits)
            is_deeper = self._is_deeper(rows, strata, aquifer)  # which the pair says nothing of
            measured_response = np.where(is_deeper & is_measured, 1.0, measured_response)
            sealed = np.where(is_measured & ~has_line & ~is_deeper, measured_foreland, sealed)
            polder_head = np.where(is_measured & np.isnan(response), measured_head, polder_head)
            response = np.where(np.isnan(response), measured_response, response)
        sealed = np.where(self._is_too_thin[rows], 0.0, sealed)
        if self._site.tries(a.ENTRY_POINT, "best"):
            sealed = np.where(self._source[rows] == "outer_toe", exits.to_outer_toe, sealed)
        if above_exit := self._site.assumed(a.POLDER_HEAD):
            assumed = np.minimum(exits.water_level + above_exit, self._water_level[rows])
            polder_head = np.where(np.isnan(polder_head), assumed, polder_head)
        if np.isfinite(stated["hinterland_cover_permeability"]).any():
            damped = self._damped(exits, sealed, to_line, strata, aquifer)
            response = np.where(np.isnan(response), damped, response)
        if np.isfinite(self._heads.head).any():
            response = self._with_stated_head(exits, strata, aquifer, response, polder_head)
        path = seepage.seepage_length(exits.to_outer_toe, sealed, self._is_checked[rows])
        path = np.minimum(path, to_line)
        return Entry(
            np.maximum(path, SHORTEST_PATH),
            exits.offset - path,
            np.maximum(path - exits.to_outer_toe, 0),
            self._source[rows],
            is_leaky,
            np.maximum(response, LEAST_RESPONSE),
            polder_head,
        )

    def _with_stated_head(
        self, exits: Exits, strata: Strata, aquifer: Aquifer, other: Floats, polder_head: Floats
    ) -> Floats:
        """Return the response factor that gives the stated head, or else the `other`.

        That head belongs to the first aquifer with cover, and a deeper one has the outer level. Of
        a stated head and a stated factor the higher counts.
        """
        rows = exits.row
        head, is_deeper = self._heads.at(rows, exits.offset), self._is_deeper(rows, strata, aquifer)
        polder = np.where(np.isnan(polder_head), exits.water_level, polder_head)
        rise = np.maximum(self._water_level[rows] - polder, ROUNDING)
        own = np.fmax(np.minimum((head - polder) / rise, 1), self._stated["response_factor"][rows])
        return np.where(np.isnan(head), other, np.where(is_deeper, 1.0, own))

    def _is_deeper(self, rows: Ints, strata: Strata, aquifer: Aquifer) -> Bools:
        """Return where an aquifer lies below the first one with cover, in which heads are read."""
        toe = self._cross_sections.point_level[rows, Point.INNER_TOE]
        first = np.full(len(rows), -np.inf)
        for found in aquifers(strata, toe, self._rules.thinnest_aquifer):
            has_cover = found.present & (found.cover_thickness > 0)
            first = np.where(has_cover, np.maximum(first, found.top_level), first)
        return (aquifer.top_level < first - UNEVEN) & (aquifer.cover_thickness > 0)

    def _up_to_a_pit(self, rows: Ints, foreland: Floats, aquifer: Aquifer) -> Floats:
        """Return the foreland in m, which ends where the terrain cuts through its cover (7.2.1)."""
        cross_sections = self._cross_sections
        toe, level = (
            x[rows, Point.OUTER_TOE]
            for x in (cross_sections.point_offset, cross_sections.point_level)
        )
        sand = np.where(aquifer.top_level < level - SHALLOWEST_PIT, aquifer.top_level, -np.inf)
        _, first, back = np.unique(
            np.column_stack([rows, sand]), return_index=True, return_inverse=True, axis=0
        )
        distance = toe[first, None] - cross_sections.offset
        is_open = (distance > 0) & (cross_sections.level[rows[first]] <= sand[first, None])
        to_pit = np.where(is_open, distance, np.inf).min(axis=1)[back.ravel()]
        is_cut = (to_pit < foreland - BANK) & self._has_line[rows]
        self._ledger.warn(np.unique(rows[is_cut]), PIT_BEFORE_LINE)
        return np.where(is_cut, to_pit, foreland)

    def _sealed(self, rows: Ints, longest: Floats, strata: Strata, aquifer: Aquifer) -> Floats:
        """Return the sealed length in m that the leaky cover of the foreland is worth."""
        stated = self._stated["foreland_cover_thickness"][rows]
        own = self._cohesive(Point.OUTER_TOE, rows, strata, aquifer).sum(axis=1)
        length, sunk = self._unbroken(
            rows, strata, np.where(np.isnan(stated), own, stated), longest
        )
        length = np.where(np.isinf(longest), self._site.assumed(a.FORELAND_LENGTH), 1) * length
        leakage = seepage.leakage_length(
            aquifer.permeability * aquifer.thickness,
            np.where(np.isnan(stated), np.maximum(own - sunk, 0), stated),
            self._stated["foreland_cover_permeability"][rows],
        )
        return seepage.effective_length(length, leakage)

    def _damped(
        self, exits: Exits, sealed: Floats, to_line: Floats, strata: Strata, aquifer: Aquifer
    ) -> Floats:
        """Return the response factor under the hinterland's cover; NaN beyond that cover."""
        rows, stated = exits.row, take(self._stated, exits.row)
        leakage = seepage.leakage_length(
            aquifer.permeability * aquifer.thickness,
            self._hinterland_cover(rows, stated["hinterland_cover_thickness"], strata, aquifer),
            stated["hinterland_cover_permeability"],
        )
        inner_toe = self._cross_sections.point_offset[rows, Point.INNER_TOE]
        behind = np.clip(exits.offset - inner_toe, 0, exits.to_outer_toe)
        length = np.fmin(stated["hinterland_length"], np.inf)
        response = seepage.response_factor(
            effective_foreland=sealed,
            dike_base=np.maximum(np.minimum(exits.to_outer_toe, to_line) - behind, 0),
            exit_distance=behind,
            hinterland_length=length,
            hinterland_leakage=leakage,
        )
        return np.where((leakage > 0) & (behind < length), response, np.nan)

    def _cohesive(self, toe: Point, rows: Ints, strata: Strata, aquifer: Aquifer) -> Floats:
        """Return the (p, k) m of each cohesive layer between a toe and the aquifer (8.5.5)."""
        layers = thickness_between(
            strata, self._cross_sections.point_level[rows, toe], aquifer.top_level
        )
        return layers * (strata.aquifer == 0)

    def _hinterland_cover(
        self, rows: Ints, stated: Floats, strata: Strata, aquifer: Aquifer
    ) -> Floats:
        """Return the cover in m on an aquifer. The user's thickness is that on the first."""
        layers = self._cohesive(Point.INNER_TOE, rows, strata, aquifer)
        toe = self._cross_sections.point_level[rows, Point.INNER_TOE]
        first = np.full(len(rows), count := layers.shape[1])
        for found in aquifers(strata, toe, self._rules.thinnest_aquifer):
            first = np.where(found.present, np.minimum(first, found.top_layer), first)
        deeper = (layers * strata.between(first + 1, count)).sum(axis=1)
        # A thin cover damps the head, while the thick one of the profile holds it down.
        is_denied = (2 * stated < layers.sum(axis=1) - deeper) & np.isnan(
            self._site.attribute(f.COVER_THICKNESS)[rows]
        )
        self._ledger.warn(np.unique(rows[is_denied]), THIN_LAND)
        return np.where(np.isnan(stated), layers.sum(axis=1), stated + deeper)

    def _unbroken(
        self, rows: Ints, strata: Strata, cover: Floats, longest: Floats
    ) -> tuple[Floats, Floats]:
        """Return the length of the foreland, and its mean depth below the outer toe, both in m.

        It ends at a void, or where a hollow leaves too little of its cover (7.2.1).
        """
        pairs = strata.which * len(self._site) + rows
        _, first, back = np.unique(pairs, return_index=True, return_inverse=True)
        unique = rows[first]
        cross_sections, spare = (
            self._cross_sections,
            cover[first] - self._least[unique] + ROUNDING,
        )
        distance = (
            cross_sections.point_offset[unique, Point.OUTER_TOE, None] - cross_sections.offset
        )
        below = (
            cross_sections.point_level[unique, Point.OUTER_TOE, None] - cross_sections.level[unique]
        )
        broken = (distance >= 0) & ~(below < spare[:, None] + UNEVEN)
        gap = np.where(spare > 0, np.where(broken, distance, np.inf).min(axis=1), 0)
        length = np.minimum(gap[back], np.where(np.isinf(longest), distance[back, 0], longest))
        counted = (distance >= 0) & (distance < length[first, None])
        sunk = np.where(counted, below, 0).sum(axis=1) / np.maximum(counted.sum(axis=1), 1)
        return length, np.maximum(sunk, 0)[back]

    def _measured(self, exits: Exits) -> tuple[Floats, Floats, Floats]:
        """Return the sealed foreland, response factor and polder head by piezometers, or NaN."""
        rows, offset, level = exits.row, exits.offset, self._water_level[exits.row]
        values = take(self._pairs, rows)
        place = values.pop("offset")
        pair = seepage.Piezometers(**values)
        fit = seepage.leakage(pair)
        entry = place - np.minimum(fit.entry_distance, fit.tidal_entry_distance)
        head = seepage.exit_heads(pair, water_level=level, distance=offset - place)[1]
        rise = np.where(level > pair.polder_head, level - pair.polder_head, np.nan)
        foreland = np.maximum(self._cross_sections.point_offset[rows, Point.OUTER_TOE] - entry, 0)
        return foreland, (head - pair.polder_head) / rise, pair.polder_head


def _entry_line(site: Site) -> tuple[shapely.Geometry | None, Bools]:
    """Return the drawn lines as one, and the cross-sections that meet it before their inner toe."""
    cross_sections, lines = site.cross_sections, site.given(ENTRY_LINE)
    meets, rows = np.zeros(len(site), bool), np.flatnonzero(cross_sections.has_dike)
    if not (lines and len(rows)):
        return None, meets
    low, high = (
        cross_sections.origin.min(axis=0) - 2 * REACH,
        cross_sections.origin.max(axis=0) + 2 * REACH,
    )
    line = shapely.clip_by_rect(shapely.multilinestrings(lines.shape), *low, *high)
    ends = cross_sections.point_offset[rows, Point.INNER_TOE], np.full(len(rows), -REACH)
    rays = shapely.linestrings(np.stack([cross_sections.position(x, rows) for x in ends], axis=1))
    meets[rows] = shapely.intersects(line, rays)
    return line, meets


def piezometers_at(site: Site, ledger: Ledger) -> Table:
    """Return per cross-section the readings of the nearest pair and its `offset`, or NaN.

    A tide that leaves the foreland dry enters further out than a flood does (7.2.1).
    """
    cross_sections, pairs, names = (
        site.cross_sections,
        site.given(PIEZOMETERS),
        seepage.Piezometers._fields,
    )
    if not pairs:
        return {name: np.full(len(site), np.nan) for name in (*names, "offset")}
    values = {name: pairs.column(name).astype(float) for name in names} | {"offset": pairs.offset}
    apart = np.abs(cross_sections.chainage[:, None] - pairs.chainage)
    values, near = take(values, apart.argmin(axis=1)), apart.min(axis=1) <= PIEZOMETER_REACH
    high_tide = values["mean_water_level"] + values["tidal_range"] / 2
    flooded = cross_sections.point_level[:, Point.OUTER_TOE] <= high_tide
    ledger.warn(near & ~flooded & ledger.undecided, DRY_FORELAND)
    return {name: np.where(near & flooded, column, np.nan) for name, column in values.items()}
