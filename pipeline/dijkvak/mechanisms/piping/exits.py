"""Where water can come out behind the dike (piping-wbi2017, 5.3 and 7.2.2).

This is the schematisation that piping shares under both rule sets.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects, Table, objects
from dijkvak.core.cross_sections import Point
from dijkvak.core.doubts import warn_of_deep_profiles
from dijkvak.core.local_soil import HINTERLAND_STEP, last_steps
from dijkvak.core.site import Site, once_per_site
from dijkvak.core.soil import AQUIFER, SoilColumn
from dijkvak.core.text import Text, some
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.assumptions import VOID
from dijkvak.mechanisms.piping.columns import columns_under
from dijkvak.mechanisms.piping.inputs import DITCH_AREAS, EXIT_POINTS
from dijkvak.mechanisms.piping.search import HINTERLAND
from dijkvak.mechanisms.piping.strata import Strata
from dijkvak.mechanisms.piping.subsoil import tops_and_bases
from dijkvak.mechanisms.piping.water import Wet, dry_land, water_behind

TAKES = (*f.DITCH_VALUES, DITCH_AREAS, EXIT_POINTS, HINTERLAND)

AQUIFER_SLICE = 0.25  # m
TOES_AROUND = 4  # cross-sections each way whose outer toe may be nearer than the own
SHORTEST_PATH = 0.1  # m; an entry line or a root pit may leave none at all
INTO_A_PLACE = 0.01  # m past its edge, so that rounding keeps an exit in it
COLUMNS_AT_ONCE = 64  # more would save little time, and take more memory
WIDEST_DRAWN = 25.0  # m of a ditch; one on the map is taken as endless

DITCH = Text("Ditch as computed", "Sloot zoals berekend")
EXIT_POINT = Text("Governing exit point", "Maatgevend uittredepunt")


@dataclass(frozen=True, eq=False)
class Exits(Columns):
    """The places at which piping may begin."""

    row: Ints  # the cross-section
    kind: Objects  # "ground", "ditch", "crosswise_ditch", "void" or "given_point"
    offset: Floats  # m
    position: Floats  # (n, 2) m RD
    to_outer_toe: Floats  # m, by the shortest way
    ground_level: Floats  # m NAP
    water_level: Floats  # m NAP
    cuts_cover: Bools  # it stands for water that goes through the whole cover
    pierced: Bools  # the cover has a hole already, so it need not lift
    is_sure: Bools  # it is dry ground, or a ditch along the dike of which all is known
    ditch: Objects  # the Ditch that it lies in, or None on dry ground

    def results(self) -> Table:
        """Return the result fields that describe each exit."""
        return {
            "exit_kind": self.kind,
            "exit_offset": self.offset,
            "exit_ground_level": self.ground_level,
            "exit_water_level": self.water_level,
        }

    def draw(self, ledger: Ledger) -> None:
        """Draw each exit as the one that governs its cross-section, with the ditch that it has."""
        wet = np.flatnonzero(self.ditch.astype(bool))
        ditches, bottoms = self.ditch[wet], self.ground_level[wet]
        offsets = (np.minimum(one.offset, one.offset[1] + WIDEST_DRAWN) for one in ditches)
        levels = ((d.level[0], z, z, d.level[3]) for d, z in zip(ditches, bottoms, strict=True))
        ledger.draw(self.row[wet], "line", DITCH, offsets, levels)
        ledger.draw(self.row, "point", EXIT_POINT, self.offset[:, None], self.ground_level[:, None])


class Laid(NamedTuple):
    """One soil scenario as the reading has it, and where it lies."""

    number: int  # among the scenarios of its segment
    column: SoilColumn
    rows: Ints
    weight: Floats  # (rows, places) its probability; NaN where it does not count


@dataclass(frozen=True, eq=False)
class Batch(Columns):
    """The exits on some soil scenarios."""

    scenario: Ints  # of each exit, in `laid`
    place: Ints  # among those behind the dike that have weights of their own
    weight: Floats  # the probability of its scenario there
    exits: Exits
    laid: Sequence[Laid]
    of_laid: Strata  # with one point on each

    @property
    def strata(self) -> Strata:
        """The layers under each exit."""
        return self.of_laid.take(self.scenario)


class ScenarioExits(NamedTuple):
    """One soil scenario, with the cross-sections that it lies under and their exits."""

    column: SoilColumn
    rows: Ints
    exits: Exits


def exits_by_scenario(site: Site, thinnest: float, ledger: Ledger) -> Iterator[ScenarioExits]:
    """Yield the exits of `exits_in_batches` for one scenario at a time."""
    for batch in exits_in_batches(site, thinnest, ledger):
        for index, one in enumerate(batch.laid):
            own = np.flatnonzero(batch.scenario == index)
            yield ScenarioExits(one.column, one.rows, batch.exits.take(own))


def exits_in_batches(site: Site, thinnest: float, ledger: Ledger) -> Iterator[Batch]:
    """Yield the exits of the undecided cross-sections on each of their soil scenarios.

    `thinnest` is the least thickness of an aquifer in m. A cross-section gets `no_data` where it
    has no ground behind it, or where its soil column does not say enough.
    """
    todo = ledger.undecided
    wet = water_behind(site, np.flatnonzero(todo), ledger)
    if site.local:
        _add_further_places(site, wet)
    if not ledger.is_trial:
        warn_of_deep_profiles(site, ledger, "piping")
    without = np.flatnonzero(todo & np.isinf(dry_land(site)).all(axis=1)).tolist()
    ledger.lack([row for row in without if not wet[row]], VOID.field, VOID.advice)
    scenarios = (
        Laid(number, column, rows, weight[rows])
        for number, whole, under, weight in _scenarios(site, todo)
        for column, rows in columns_under(site, whole, under, ledger)
    )
    while laid := list(islice(scenarios, COLUMNS_AT_ONCE)):
        batch = exits_on(laid, site, wet, thinnest)
        _check_columns(batch, ledger)
        yield batch


def _scenarios(site: Site, todo: Bools) -> Iterator[tuple[int, SoilColumn, Ints, Floats]]:
    """Yield the number, column and rows of each scenario, and its weight in all rows and places."""
    if not site.local:
        for segment, rows in site.by_segment("piping", todo):
            for number, one in enumerate(segment.scenarios):
                yield number, one.column, rows, np.full((len(site), 1), one.weight)
        return
    places, found = site.local_scenarios("piping")
    weights = np.zeros((len(found.columns), len(site), places.step.max(initial=0) + 1))
    weights[:, places.row, places.step] = found.weight.T * todo[places.row]
    for number in np.flatnonzero(weights.any(axis=(1, 2))).tolist():
        weight = weights[number]
        rows = np.flatnonzero(weight.any(axis=1))
        yield number, found.columns[number], rows, np.where(weight > 0, weight, np.nan)


def _place_of(site: Site, rows: Ints, offset: Floats) -> Ints:
    """Return the nearest place behind the dike. Without a local subsoil there is only one."""
    if not site.local:
        return np.zeros(len(rows), int)
    toe = np.nan_to_num(site.cross_sections.point_offset[rows, Point.INNER_TOE])
    steps = np.floor((offset - toe) / HINTERLAND_STEP + 0.5)
    return np.clip(steps, 0, last_steps(site.cross_sections)[rows]).astype(int)


def _add_further_places(site: Site, wet: dict[int, list[Wet]]) -> None:
    """Give water an exit in each further place that it reaches, since the soil may be worse there.

    Such an exit relieves no other, or the water would relieve itself.
    """
    cross_sections, water = site.cross_sections, [one for own in wet.values() for one in own]
    rows = np.array([one.row for one in water], int)
    start = np.array([one.ditch.offset[1] for one in water], float)
    end = np.fmax(start, [one.end for one in water])
    places = zip(water, _place_of(site, rows, start), _place_of(site, rows, end), strict=True)
    for one, first, last in places:
        toe = cross_sections.point_offset[one.row, Point.INNER_TOE]
        for place in range(first + 1, last + 1):
            shift = toe + (place - 0.5) * HINTERLAND_STEP + INTO_A_PLACE - one.ditch.offset[1]
            further = one._replace(
                ditch=replace(one.ditch, offset=one.ditch.offset + shift), is_known=False
            )
            if one.position is not None:
                moved = one.position + shift * cross_sections.landward[one.row]
                further = further._replace(position=moved)
            wet[one.row].append(further)


def exits_on(laid: Sequence[Laid], site: Site, wet: dict[int, list[Wet]], thinnest: float) -> Batch:
    """Return the exits on some scenarios. Each has those of its place, and every place has its own.

    An exit gets its place once, before its soil, so all of its scenarios add up at that place.
    """
    weights = np.full((len(laid), len(site), laid[0].weight.shape[1]), np.nan)
    for weight, one in zip(weights, laid, strict=True):
        weight[one.rows] = one.weight
    counts = np.isfinite(weights)  # by scenario, cross-section and place
    strata = Strata([one.column for one in laid], np.arange(len(laid)))
    water = [one for row in np.flatnonzero(counts.any(axis=(0, 2))).tolist() for one in wet[row]]
    under_land, land = _ground_exits(site, strata, counts)
    under_water, ditches = _water_exits(site, strata, counts, water, thinnest)
    scenario, exits = np.append(under_land, under_water), Exits.join([land, ditches])
    place = _place_of(site, exits.row, exits.offset)
    return Batch(scenario, place, weights[scenario, exits.row, place], exits, laid, strata)


def _ground_exits(site: Site, strata: Strata, counts: Bools) -> tuple[Ints, Exits]:
    """Return the dry ground that can govern on each scenario, with the number of that scenario."""
    edges = np.unique([z for one in strata.columns for z in (*one.tops[1:], one.bottom)])
    lowest, highest = _range_of_land(site)
    land = _on_land(site, tuple(edges[(edges >= lowest) & (edges <= highest)].tolist()))
    place = _place_of(site, land.row, land.offset)
    scenario, index = np.nonzero(counts[:, land.row, place])
    soil, level = strata.take(scenario), land.ground_level[index]
    layer = (soil.tops[:, 1:] >= level[:, None]).sum(axis=1)
    slices = np.where(soil.aquifer[np.arange(len(layer)), layer] == 1, _slice_of(level), 0)
    kept = _not_dominated(level, scenario, land.row[index], place[index], layer, slices)
    return scenario[kept], land.take(index[kept])


def _water_exits(
    site: Site, strata: Strata, counts: Bools, water: Sequence[Wet], thinnest: float
) -> tuple[Ints, Exits]:
    """Return the bottoms and open banks of water on each scenario, with that scenario's number."""
    exits = _in_water(site, water)
    scenario, ditch = np.nonzero(counts[:, exits.row, _place_of(site, exits.row, exits.offset)])
    pair, level = _ditch_grounds(strata.take(scenario), water, ditch, thinnest)
    return scenario[pair], replace(exits.take(ditch[pair]), ground_level=level)


@once_per_site
def _range_of_land(site: Site) -> tuple[float, float]:
    dry = dry_land(site)
    return dry.min(initial=np.inf), dry.max(initial=-np.inf, where=np.isfinite(dry))


@once_per_site
def _on_land(site: Site, edges: tuple[float, ...]) -> Exits:
    """Return the dry ground that can govern, given the rising levels at which the soil changes."""
    dry = dry_land(site)
    row, sample = np.nonzero(np.isfinite(dry))
    offset, level = site.cross_sections.offset[sample], dry[row, sample]
    layer = np.searchsorted(edges, level)
    kept = _not_dominated(level, row, _place_of(site, row, offset), layer, _slice_of(level))
    row, offset, level, count = row[kept], offset[kept], level[kept], len(kept)
    position = site.cross_sections.position(offset, row)
    return Exits(
        row=row,
        kind=np.full(count, "ground", object),
        offset=offset,
        position=position,
        to_outer_toe=_to_outer_toe(site, row, offset, position),
        ground_level=level,
        water_level=level,
        cuts_cover=np.zeros(count, bool),
        pierced=np.zeros(count, bool),
        is_sure=np.ones(count, bool),
        ditch=np.full(count, None),
    )


def _in_water(site: Site, wet: Sequence[Wet]) -> Exits:
    row = np.array([one.row for one in wet], int)
    offset = np.array([one.ditch.offset[1] for one in wet], float)
    bottom = np.array([one.bottom for one in wet], float)
    position = site.cross_sections.position(offset, row)
    for number, one in enumerate(wet):
        if one.position is not None:
            position[number] = one.position
    return Exits(
        row=row,
        kind=objects(one.kind for one in wet),
        offset=offset,
        position=position,
        to_outer_toe=_to_outer_toe(site, row, offset, position),
        ground_level=bottom,
        water_level=np.array([one.water_level for one in wet], float),
        cuts_cover=np.isinf(bottom),
        pierced=np.array([one.pierced for one in wet], bool),
        is_sure=np.array([one.is_known and one.kind == "ditch" for one in wet], bool),
        ditch=objects(one.ditch for one in wet),
    )


def _slice_of(level: Floats) -> Ints:
    return np.floor(level / AQUIFER_SLICE).astype(int)


def _not_dominated(level: Floats, *keys: Ints) -> Ints:
    """Return the pieces of ground that lie lower than all before them that have the same keys.

    Ground can't govern if ground nearer to the dike lies as low in the same soil layer. Within an
    aquifer lower ground also leaves less of it, so there only thin slices are compared.

    >>> _not_dominated(np.array([1.0, 2.0, 3.0, 0.5]), np.array([0, 0, 1, 0])).tolist()
    [0, 2, 3]
    """
    if not len(level):
        return np.empty(0, int)
    group = np.ravel_multi_index([x - x.min() for x in keys], [np.ptp(x) + 1 for x in keys])
    order = np.argsort(group, kind="stable")
    # Each group is set below all that went before, so that one running minimum serves them all.
    sunk = level[order] - (np.diff(group[order], prepend=-1) > 0).cumsum() * (np.ptp(level) + 1)
    return np.sort(order[np.diff(np.minimum.accumulate(sunk), prepend=np.inf) < 0])


def _ditch_grounds(
    strata: Strata, water: Sequence[Wet], ditch: Ints, thinnest: float
) -> tuple[Ints, Floats]:
    """Return the point and level of each ditch's bottom, and of each aquifer open in its bank.

    `ditch` is that of each point, in `water`. Under the dike such an aquifer has its whole
    thickness, however little the ditch leaves of it. Water that cuts the cover ends in the first
    aquifer under its surface.
    """
    near, surface, _, far = np.reshape([one.ditch.level for one in water], (-1, 4))[ditch].T
    bottom = np.array([one.bottom for one in water], float)[ditch]
    top, base = tops_and_bases(strata)
    top = np.minimum(top, np.minimum(near, far))
    is_open = (top - base >= thinnest) & (top > bottom)
    ends = is_open & np.isinf(bottom) & (top < surface)
    is_open &= ends.cumsum(axis=0) == ends
    point, number = np.nonzero(np.vstack([np.isfinite(bottom), is_open]).T)
    return point, np.vstack([bottom, top])[number, point]


def _to_outer_toe(site: Site, rows: Ints, offset: Floats, position: Floats) -> Floats:
    """Return the distance in m from each exit to the outer toe.

    In a bend, or where the dike narrows, the shortest way is not along the cross-section.
    """
    along = offset - site.cross_sections.point_offset[rows, Point.OUTER_TOE]
    if (dike := site.given(HINTERLAND).dike) is None:
        return along
    toes = dike.position(dike.point_offset[:, Point.OUTER_TOE])
    nearest = np.searchsorted(dike.chainage, site.cross_sections.chainage)[rows, None]
    around = np.clip(nearest + np.arange(-TOES_AROUND, TOES_AROUND), 0, len(dike) - 1)
    x, y = (toes[around, axis] - position[:, [axis]] for axis in (0, 1))
    return np.minimum(along, np.sqrt((x * x + y * y).min(axis=1)))


def _check_columns(batch: Batch, ledger: Ledger) -> None:
    is_under = batch.exits.ground_level <= batch.strata.bottom
    too_short = set(batch.scenario[is_under].tolist())
    for index, (_, column, rows, _) in enumerate(batch.laid):
        if (is_unknown := np.isnan(column.aquifer)).any():
            names = some(objects(column.names)[is_unknown])
            reason = Text(
                f"say whether {names} is an aquifer", f"geef aan of {names} watervoerend is"
            )
            ledger.lack(rows, AQUIFER, reason)
        if index in too_short:
            reason = Text(
                f"soil profile {column.id} ends above the ground",
                f"bodemprofiel {column.id} eindigt boven het maaiveld",
            )
            own = is_under & (batch.scenario == index)
            ledger.lack(np.unique(batch.exits.row[own]), "soil", reason)
