"""Where water can come out behind the dike (piping-wbi2017, 5.3 and 7.2.2).

This is the schematisation that piping shares under both rule sets.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects, Table, objects, runs
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.doubts import warn_of_deep_profiles
from dijkvak.core.local_soil import HINTERLAND_STEP, last_steps
from dijkvak.core.site import Site
from dijkvak.core.soil import AQUIFER, SoilColumn
from dijkvak.core.text import Text, some
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.assumptions import VOID
from dijkvak.mechanisms.piping.columns import columns_under
from dijkvak.mechanisms.piping.inputs import DITCH_AREAS, EXIT_POINTS
from dijkvak.mechanisms.piping.search import HINTERLAND
from dijkvak.mechanisms.piping.water import Wet, water_behind

TAKES = (*f.DITCH_VALUES, DITCH_AREAS, EXIT_POINTS, HINTERLAND)

GENTLE = 1 / 8  # low on the inner slope, ground this flat may be a berm that was not recognised
SLOPE_BASE = 4  # samples each way over which that is judged
AQUIFER_SLICE = 0.25  # m
BANK = 4.0  # m before the bottom of a ditch; further from it, the side of a hollow is ground
TOES_AROUND = 4  # cross-sections each way whose outer toe may be nearer than the own
SHORTEST_PATH = 0.1  # m; an entry line or a root pit may leave none at all
WIDEST_DRAWN = 25.0  # m of a ditch; one on the map is taken as endless

DITCH = Text("Ditch as computed", "Sloot zoals berekend")
EXIT_POINT = Text("Governing exit point", "Maatgevend uittredepunt")


@dataclass(frozen=True, eq=False)
class Exits(Columns):
    """The places on one soil column at which piping may begin."""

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


class ScenarioExits(NamedTuple):
    """One soil scenario, with the cross-sections that it lies under and their exits."""

    number: int  # among the scenarios of its segment
    column: SoilColumn
    weight: Floats  # its probability at each exit
    rows: Ints
    exits: Exits
    place: Ints  # of each exit, among those behind the dike that have weights of their own

    def take(self, among: Bools) -> "ScenarioExits":
        """Return the scenario with some of its exits."""
        return self._replace(
            weight=self.weight[among], exits=self.exits.take(among), place=self.place[among]
        )


def exits_by_scenario(site: Site, thinnest: float, ledger: Ledger) -> Iterator[ScenarioExits]:
    """Yield the exits of the undecided cross-sections for each of their soil scenarios.

    `thinnest` is the least thickness of an aquifer in m. A cross-section gets `no_data` where it
    has no ground behind it, or where its soil column does not say enough.
    """
    todo, dry = ledger.undecided, dry_ground(site.cross_sections)
    wet_by_row = water_behind(site, np.flatnonzero(todo), dry, ledger)
    warn_of_deep_profiles(site, ledger, "piping")
    if site.local:
        yield from _local_exits(site, todo, dry, wet_by_row, thinnest, ledger)
        return
    for segment, all_rows in site.by_segment("piping", todo):
        for number, scenario in enumerate(segment.scenarios):
            for column, rows in columns_under(site, scenario.column, all_rows, ledger):
                wet = [one for row in rows for one in wet_by_row[row]]
                exits = exits_on(column, site, rows, dry[rows], wet, thinnest)
                ledger.lack(np.setdiff1d(rows, exits.row), VOID.field, VOID.advice)
                _check_column(column, rows, exits, ledger)
                weight, place = np.full(len(exits), scenario.weight), np.zeros(len(exits), int)
                yield ScenarioExits(number, column, weight, rows, exits, place)


def _local_exits(
    site: Site,
    todo: Bools,
    dry: Floats,
    wet_by_row: Any,
    thinnest: float,
    ledger: Ledger,
) -> Iterator[ScenarioExits]:
    """Yield the exits on each local column. An exit has the soil of its nearest place."""
    cross_sections, (places, found) = site.cross_sections, site.local_scenarios("piping")
    last = last_steps(cross_sections)
    toe = np.nan_to_num(cross_sections.point_offset[:, Point.INNER_TOE])

    def place_of(row: Any, offset: Any) -> Ints:
        steps = np.floor((offset - toe[row]) / HINTERLAND_STEP + 0.5)
        return np.minimum(np.maximum(steps, 0), last[row]).astype(int)

    of_ground = place_of(np.arange(len(site))[:, None], cross_sections.offset)
    water = {
        row: [(one, int(place_of(row, one.ditch.offset[1]))) for one in wet_by_row[row]]
        for row in np.flatnonzero(todo).tolist()
    }
    without = [row for row, wet in water.items() if not wet and np.isinf(dry[row]).all()]
    ledger.lack(without, VOID.field, VOID.advice)
    weights = np.zeros((len(found.columns), len(site), last.max(initial=0) + 1))
    weights[:, places.row, places.step] = found.weight.T * todo[places.row]
    for number in np.flatnonzero(weights.any(axis=(1, 2))).tolist():
        weight = weights[number]
        under = np.flatnonzero(weight.any(axis=1))
        for column, rows in columns_under(site, found.columns[number], under, ledger):
            wet = [one for row in rows.tolist() for one, at in water[row] if weight[row, at]]
            ground = np.where(weight[rows[:, None], of_ground[rows]] > 0, dry[rows], np.inf)
            exits = exits_on(column, site, rows, ground, wet, thinnest, of_ground[rows])
            _check_column(column, rows, exits, ledger)
            place = place_of(exits.row, exits.offset)
            yield ScenarioExits(number, column, weight[exits.row, place], rows, exits, place)


def dry_ground(cross_sections: CrossSections) -> Floats:
    """Return the (n, m) level wherever an exit may lie on dry ground, and infinity elsewhere.

    That ground begins at the inner berm or toe, and ends where the cross-section's reach does.
    """
    x, z, points = cross_sections.offset, cross_sections.level, cross_sections.point_offset
    start = np.fmin(points[:, [Point.INNER_BERM_ROOT]], points[:, [Point.INNER_TOE]])
    fall = np.abs(np.roll(z, SLOPE_BASE, axis=1) - np.roll(z, -SLOPE_BASE, axis=1))
    gentle = fall < GENTLE * 2 * SLOPE_BASE * (x[1] - x[0])
    low = z < cross_sections.point_level[:, [Point.INNER_CREST, Point.INNER_TOE]].mean(
        axis=1, keepdims=True
    )
    behind = (x > start - (x[1] - x[0])) | (gentle & low & (x > points[:, [Point.INNER_CREST]]))
    dry = (
        behind
        & (x <= np.fmax(cross_sections.reach, points[:, Point.INNER_TOE])[:, None])
        & np.isfinite(z)
    )
    for row, ditches in enumerate(cross_sections.ditches):
        for ditch in ditches:
            if ditch.certain:
                bank = max(ditch.offset[0], ditch.offset[1] - BANK)
                dry[row] &= (x <= bank) | (x >= ditch.offset[3])
    return np.where(dry, z, np.inf)


def exits_on(
    column: SoilColumn,
    site: Site,
    rows: Ints,
    dry: Floats,
    wet: list[Wet],
    thinnest: float,
    place: Ints | None = None,
) -> Exits:
    """Return the exits of some cross-sections on one column. `dry` holds only their rows.

    With a `place` for each sample of that ground, every place gets exits of its own.
    """
    cross_sections = site.cross_sections
    index, sample = _not_dominated(column, dry, place)
    sands = [  # top and base; the top layer reaches up to any bank
        (column.tops[first] if first else np.inf, column.bottoms[stop - 1])
        for first, stop in runs(column.aquifer == 1)
    ]
    in_water = [(one, ground) for one in wet for ground in _ditch_grounds(sands, one, thinnest)]

    def both(on_land: Any, of_water: Callable[[Wet], Any], dtype: type) -> np.ndarray:
        """Return one column: first for the exits on dry ground, and then for those in water."""
        further: np.ndarray = np.fromiter(
            (of_water(one) for one, _ in in_water), dtype, len(in_water)
        )
        return np.append(np.full(len(index), on_land, dtype), further)

    row = both(rows[index], lambda one: one.row, int)
    offset = both(cross_sections.offset[sample], lambda one: one.ditch.offset[1], float)
    position = cross_sections.position(offset, row)
    for number, (one, _) in enumerate(in_water, len(index)):
        if one.position is not None:
            position[number] = one.position
    return Exits(
        row=row,
        kind=both("ground", lambda one: one.kind, object),
        offset=offset,
        position=position,
        to_outer_toe=_to_outer_toe(site, row, offset, position),
        ground_level=np.append(dry[index, sample], [ground for _, ground in in_water]),
        water_level=both(dry[index, sample], lambda one: one.water_level, float),
        cuts_cover=both(False, lambda one: np.isinf(one.bottom), bool),
        pierced=both(False, lambda one: one.pierced, bool),
        is_sure=both(True, lambda one: one.is_known and one.kind == "ditch", bool),
        ditch=both(None, lambda one: one.ditch, object),
    )


def _not_dominated(column: SoilColumn, dry: Floats, place: Ints | None) -> tuple[Ints, Ints]:
    """Return the row and sample of each piece of ground that may govern.

    Ground can't govern if ground nearer to the dike lies as low in the same soil layer. Within an
    aquifer lower ground also leaves less of it, so there only thin slices are compared.
    """
    row, sample = np.nonzero(np.isfinite(dry))
    level = dry[row, sample]
    layer = np.searchsorted(-column.tops[1:], -level, side="right")
    slices = np.where(column.aquifer[layer] == 1, np.floor(level / AQUIFER_SLICE), 0)
    part = row if place is None else row * dry.shape[1] + place[row, sample]
    order = np.lexsort((slices, layer, part))
    starts = np.diff([part[order], layer[order], slices[order]], prepend=-1).any(axis=0)
    # Each group is set below all that went before, so that one running minimum serves them all.
    sunk = level[order] - starts.cumsum() * (np.ptp(level) + 1 if len(level) else 0)
    kept = np.sort(order[np.diff(np.minimum.accumulate(sunk), prepend=np.inf) < 0])
    return row[kept], sample[kept]


def _ditch_grounds(sands: list[tuple[float, float]], wet: Wet, thinnest: float) -> list[float]:
    """Return the bottom of a ditch, and the top of each aquifer that lies open in its bank.

    Under the dike that aquifer has its whole thickness, however little the ditch leaves of it.
    """
    bank = min(wet.ditch.level[0], wet.ditch.level[3])
    grounds = [wet.bottom] if np.isfinite(wet.bottom) else []
    for highest, base in sands:
        top = min(highest, bank)
        if top - base < thinnest:
            continue
        if np.isinf(wet.bottom):
            grounds.append(top)
            if top < wet.ditch.level[1]:
                break
        elif wet.bottom < top:
            grounds.append(top)
    return grounds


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


def _check_column(column: SoilColumn, rows: Ints, exits: Exits, ledger: Ledger) -> None:
    if unknown := some(objects(column.names)[np.isnan(column.aquifer)]):
        ledger.lack(
            rows,
            AQUIFER,
            Text(f"say whether {unknown} is an aquifer", f"geef aan of {unknown} watervoerend is"),
        )
    ledger.lack(
        np.unique(exits.row[exits.ground_level <= column.bottom]),
        "soil",
        Text(
            f"soil profile {column.id} ends above the ground",
            f"bodemprofiel {column.id} eindigt boven het maaiveld",
        ),
    )
