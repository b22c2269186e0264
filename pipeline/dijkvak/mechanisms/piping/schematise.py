"""From a site to its piping sums: one for each cross-section, scenario, exit point and aquifer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Ints, Table, objects, stacked, take
from dijkvak.core.fields import Field
from dijkvak.core.site import Site
from dijkvak.core.soil import AQUIFER, UNIT_WEIGHT, SoilColumn
from dijkvak.core.text import Text, some
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.column import may_lift
from dijkvak.mechanisms.piping.entry import Surroundings
from dijkvak.mechanisms.piping.exit_search import ExitSearch
from dijkvak.mechanisms.piping.exits import Exits, exits_on
from dijkvak.mechanisms.piping.measured import Measured
from dijkvak.mechanisms.piping.rules import PipingRules
from dijkvak.mechanisms.piping.scenario import Gaps, sums_on
from dijkvak.mechanisms.piping.water import exits_behind

UNKNOWN_VOID = Text(
    "it depends on water or a void behind the dike: add terrain or bathymetry, draw it in "
    "`ditches`, or end the search before it with `inside`",
    "het hangt af van water of een gat in het terrein achter de dijk: voeg terrein of bodemhoogte "
    "toe, teken het in `ditches`, of laat het zoeken ervoor eindigen met `inside`",
)


class Gap(NamedTuple):
    """What some cross-sections need to know of the soil, and the user left out."""

    rows: Ints
    field: Field
    reason: str
    built_in: bool  # a built-in value took its place, which gives an indication


def schematise(
    site: Site, search: ExitSearch, water_level: Floats, rules: PipingRules, ledger: Ledger
) -> tuple[Table, list[Gap]]:
    """The sums of the undecided rows. Those of one row and scenario share a `group`."""
    sections, todo = site.cross_sections, ledger.undecided
    surroundings = Surroundings(site, search, water_level, rules, ledger)
    measured = Measured(site, rules.thinnest_aquifer)
    dry, wet_by_row = exits_behind(site, np.flatnonzero(todo), search)
    no_level = np.isnan(site.attribute(q.POLDER_LEVEL))
    tables: list[Table] = []
    gaps: list[Gap] = []
    for segment, rows in site.by_segment("piping", todo):
        wet = [one for row in rows for one in wet_by_row[row]]
        ledger.assume([one.row for one in wet if no_level[one.row]], q.POLDER_LEVEL)
        for number, scenario in enumerate(s for s in segment.scenarios if s.weight > 0):
            column = scenario.column
            exits = exits_on(column, rows, sections.offset, dry[rows], wet, rules.thinnest_aquifer)
            _check_column(column, rows, exits, ledger)
            if len(unmatched := rows[measured.contradict(column)[rows]]):
                gaps.append(Gap(unmatched, AQUIFER, _no_aquifer_in(column), False))
            found = list(sums_on(column, exits, wet, sections, surroundings, measured, rules))
            bare = np.setdiff1d(rows, np.concatenate([[], *(table["row"] for table, _ in found)]))
            if len(short := _too_short(column, exits, bare, water_level, rules)):
                gaps.append(Gap(short, AQUIFER, _ends_in_cover(column), False))
            for table, lacking in found:
                gaps += _gaps(column, table, lacking)
                count = len(table["row"])
                table["group"] = number * len(site) + table["row"]
                table["soilprofile_id"] = objects([column.id]).repeat(count)
                table["weight"] = np.full(count, scenario.weight)
                tables.append(table)
    if not tables:
        return {}, gaps
    sums = stacked(tables)
    sums |= take(_spreads(site, rules, ledger) | {"water_level": water_level}, sums["row"])
    undamped = np.isnan(sums["response_factor"])  # then it is exactly 1 (7.2.16)
    sums["response_factor"][undamped], sums["response_factor_sd"][undamped] = 1.0, 0.0
    return sums, gaps


def _spreads(site: Site, rules: PipingRules, ledger: Ledger) -> Table:
    given = {spread.name: site.attribute(spread) for spread in f.SPREADS}
    ledger.assume(ledger.undecided & np.isnan(list(given.values())).any(axis=0), "spreads")
    return {name: np.where(np.isnan(x), getattr(rules, name), x) for name, x in given.items()}


def _check_column(column: SoilColumn, rows: Ints, exits: Exits, ledger: Ledger) -> None:
    ledger.lack(np.setdiff1d(rows, exits.row), "terrain", UNKNOWN_VOID)
    if unknown := some(objects(column.names)[np.isnan(column.aquifer)]):
        ledger.lack(
            rows,
            AQUIFER,
            Text(f"say whether {unknown} is an aquifer", f"geef aan of {unknown} watervoerend is"),
        )
    ledger.lack(
        np.unique(exits.row[exits.ground <= column.bottom]),
        "soil",
        Text(
            f"soil profile {column.id} ends above the ground",
            f"bodemprofiel {column.id} eindigt boven het maaiveld",
        ),
    )


def _too_short(
    column: SoilColumn, exits: Exits, rows: Ints, water_level: Floats, rules: PipingRules
) -> Ints:
    """Of rows without an aquifer, those where one just under the column could lift it."""
    if not len(rows):
        return rows
    head = water_level[exits.row] - exits.water_level
    constants = rules.water_unit_weight, rules.critical_heave_gradient
    return np.intersect1d(rows, exits.row[may_lift(column, exits.ground, head, *constants)])


def _ends_in_cover(column: SoilColumn) -> Text:
    return Text(
        f"soil profile {column.id} ends at {column.bottom:g} m NAP without an aquifer, and sand "
        "under it could lift it: continue it further down",
        f"bodemprofiel {column.id} eindigt op {column.bottom:g} m NAP zonder watervoerende laag, "
        "en zand eronder kan het doen opbarsten: zet het dieper voort",
    )


def _no_aquifer_in(column: SoilColumn) -> Text:
    return Text(
        f"an aquifer was measured, but soil profile {column.id} has none",
        f"er is een watervoerende laag gemeten, maar bodemprofiel {column.id} heeft er geen",
    )


def _gaps(column: SoilColumn, table: Table, lacking: Gaps) -> Iterator[Gap]:
    rows, weightless = table["row"], np.isnan(table["cover_unit_weight"])
    # A cover was measured where the scenario has none to take the weight from.
    weightless &= (table["cover_thickness"] > 0) & ~lacking[UNIT_WEIGHT].any(axis=1)
    if weightless.any():
        reason = Text("give cover_unit_weight", "geef cover_unit_weight")
        yield Gap(np.unique(rows[weightless]), f.COVER_UNIT_WEIGHT, reason, False)
    for field, lacks in lacking.items():
        for layer in np.flatnonzero(lacks.any(axis=0)):
            name = column.names[layer]
            reason = Text(f"give {field.name} of {name}", f"geef {field.name} van {name}")
            yield Gap(
                np.unique(rows[lacks[:, layer]]), field, reason, column.is_built_in(field)[layer]
            )
