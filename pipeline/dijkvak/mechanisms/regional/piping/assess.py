"""The verdict on piping for each cross-section of a regional dike.

The bottom of a ditch may be unknown. A pass must then hold with the ditch through the whole
cover, and a fail with the bottom at the surface of its water.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Ints, Table, objects, stacked, take
from dijkvak.core.cross_sections import Point
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.site import Site
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.core.text import Text, some
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, RANK, Assessment, Ledger
from dijkvak.mechanisms.piping import fields as piping
from dijkvak.mechanisms.piping.exits import dry_ground, exits_on, wet_exits
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.fields import switch
from dijkvak.mechanisms.regional.load import load_lacks, require_load
from dijkvak.mechanisms.regional.piping import seepage
from dijkvak.mechanisms.regional.piping.exit_sums import exit_sums, too_shallow, weakest
from dijkvak.mechanisms.regional.rules import SeepageRules, regional_rules
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD

UNKNOWN_EXIT = Text(
    "it depends on the bottom of a ditch, or on a void behind the dike: give ditch_depth or "
    "ditch_bottom_level, or add terrain",
    "het hangt af van een slootbodem, of van een gat in het terrein achter de dijk: geef "
    "ditch_depth of ditch_bottom_level, of voeg terrein toe",
)
NO_HINTERLAND = Text("no terrain behind the dike", "geen terrein achter de dijk")
DOUBTED = RANK[NO_DATA] + 0.5  # the rank of an uncertain exit: it only takes a pass away
SHORTEST = 0.1  # m of seepage path, where a root pit leaves none


def assess(site: Site, own: object, pit_edge: Floats | None = None) -> Assessment:
    """With `pit_edge`, the outer water has free entry to the aquifer up to that offset."""
    rules, ledger = regional_rules(site.rules).piping, site.ledger()
    site.require_dike(ledger)
    given = _loads(site, require_load(site, ledger), rules, ledger)
    if pit_edge is not None:
        given["entry_offset"] = np.fmax(given["entry_offset"], pit_edge)
        given["aquifer_head"] = np.maximum(given["aquifer_head"], given["water_level"])
    tight = ledger.undecided & ~given["short_circuit_possible"]
    no_soil = np.array([segment is None for segment in site.segments("piping")], bool)
    ledger.decide(tight & no_soil, PASS, seepage.TIGHT, by="no_short_circuit")
    site.require_soil(ledger, "piping")
    site.draw_water(ledger, given["water_level"], f.TEST_LEVEL.label)
    details = given | {"segment_id": objects(s and s.id for s in site.segments("piping"))}

    sums = _sums(site, given, rules, ledger)
    no_exit = ~np.isin(range(len(site)), sums.get("row", ()))
    ledger.decide(no_exit, NOT_APPLICABLE, seepage.NO_AQUIFER, by="no_aquifer")
    if not sums:
        return ledger.close(**details)
    worst = _decide_on_weakest(ledger, sums, len(site))
    found = np.flatnonzero(~no_exit)
    label = Text("Governing exit point", "Maatgevend uittredepunt")
    places = (worst[name][found, None] for name in ("exit_offset", "exit_ground_level"))
    ledger.draw(found, "point", label, *places)
    worst["lowest_uplift_factor"] = _uplift_at_short_circuit(sums, len(site))
    worst["extra_seepage_length"] = _extra_seepage_length(sums, len(site), rules)
    return ledger.close(**worst | details)


def _decide_on_weakest(ledger: Ledger, sums: Table, count: int) -> Table:
    """Returns the sum of each cross-section's governing exit."""
    doubtful = ~sums["certain"] & (sums["rank"] < RANK[PASS])
    order = sums | {"rank": np.where(doubtful, DOUBTED, sums["rank"])}
    blank = {"rank": np.array([RANK[NOT_APPLICABLE]])}
    worst = take(stacked([order, blank]), weakest(order, sums["row"], count))
    rank, reason, step = (worst.pop(name) for name in ("rank", "reason", "decided_by"))
    for verdict, name in product((FAIL, PASS), set(step)):
        ledger.decide((rank == RANK[verdict]) & (step == name), verdict, reason, by=name)
    for field in (D70, PERMEABILITY):
        ledger.lack((rank == RANK[NO_DATA]) & np.isnan(worst[field.name]), field, reason)
    ledger.lack(rank == DOUBTED, q.DITCH_DEPTH, UNKNOWN_EXIT)
    ledger.assume(step == "sellmeijer", "required_factor")
    del worst["certain"], worst["row"]
    return worst | {"factor": np.where(np.isinf(worst["factor"]), np.nan, worst["factor"])}


def _loads(site: Site, level: Floats, rules: SeepageRules, ledger: Ledger) -> Table:
    """What holds for every exit point of a cross-section."""
    head = site.attribute(AQUIFER_HEAD)
    ledger.assume(ledger.undecided & np.isnan(head), AQUIFER_HEAD)
    ledger.assume(ledger.undecided, "entry_point")
    return {
        "water_level": level,
        "aquifer_head": np.where(np.isnan(head), level, head),
        "entry_offset": site.cross_sections.point_offset[:, Point.OUTER_TOE],
        "short_circuit_possible": switch(site, f.SHORT_CIRCUIT_POSSIBLE),
        "schematisation_factor": site.attribute_or(
            f.PIPING_SCHEMATISATION_FACTOR, rules.schematisation_factor, ledger
        ),
    }


def _sums(site: Site, given: Table, rules: SeepageRules, ledger: Ledger) -> Table:
    sections, tables = site.cross_sections, []
    dry, thinnest = dry_ground(sections), seepage.SELLMEIJER.thinnest_aquifer
    ditch = [site.attribute(x) for x in (q.POLDER_LEVEL, q.DITCH_DEPTH, q.DITCH_BOTTOM_LEVEL)]
    for segment, rows in site.by_segment("piping", ledger.undecided):
        wet = [
            one
            for row in rows
            for one in wet_exits(row, sections.ditches[row], *(x[row] for x in ditch))
        ]
        ledger.assume([one.row for one in wet if np.isnan(ditch[0][one.row])], q.POLDER_LEVEL)
        for scenario in segment.scenarios:
            column = scenario.column
            exits = exits_on(column, rows, sections.offset, dry[rows], wet, thinnest)
            ledger.lack(np.setdiff1d(rows, exits.row), "terrain", NO_HINTERLAND)
            table = take(given, exits.row)
            table |= {
                "row": exits.row,
                "certain": exits.certain,
                "exit_kind": objects(["ditch", "ground"])[(exits.wet < 0).astype(int)],
                "exit_offset": exits.offset,
                "exit_ground_level": exits.ground,
                "exit_water_level": exits.water_level,
                "seepage_length": np.maximum(exits.offset - table["entry_offset"], SHORTEST),
            }
            _check(column, rows, exits.row[too_shallow(column, table, rules)], ledger)
            tables.append(exit_sums(column, table, site.trajectory.ipo_class, rules))
    sums = stacked(tables)
    return sums if len(sums.get("row", ())) else {}


def _check(column: SoilColumn, rows: Ints, shallow: Ints, ledger: Ledger) -> None:
    if unknown := some(objects(column.names)[np.isnan(column.aquifer)]):
        ask = Text(f"say whether {unknown} is an aquifer", f"geef aan of {unknown} watervoerend is")
        ledger.lack(rows, "aquifer", ask)
    deeper = Text(
        f"soil profile {column.id} does not reach deep enough",
        f"bodemprofiel {column.id} reikt niet diep genoeg",
    )
    ledger.lack(np.unique(shallow), "soil", deeper)


def _extra_seepage_length(sums: Table, count: int, rules: SeepageRules) -> Floats:
    """The most that any failing exit of each cross-section lacks, m."""
    failing = take(sums, sums["certain"] & (sums["verdict"] == FAIL))
    extra = np.full(count, np.nan)
    np.fmax.at(extra, failing["row"], seepage.extra_seepage_length(failing, rules))
    return extra


def _uplift_at_short_circuit(sums: Table, count: int) -> Floats:
    """The lowest factor of each cross-section with the outer water's head in the aquifer."""
    head = np.maximum(sums["water_level"], sums["aquifer_head"])
    factors = seepage.uplift_factor(sums["cover_weight"], head, sums["aquifer_top_level"])
    lowest = np.full(count, np.inf)
    with np.errstate(invalid="ignore"):
        np.minimum.at(lowest, sums["row"], factors)
    return np.where(np.isinf(lowest), np.nan, lowest)


def _conclude(section: Mapping[str, Any], profiles: Table, *_: Any) -> dict[str, Any]:
    if section["verdict"] != FAIL:
        return {"extra_seepage_length": None}
    return {"extra_seepage_length": np.nanmax(profiles["extra_seepage_length"])}


ATTRIBUTES = (
    f.TEST_LEVEL,
    q.POLDER_LEVEL,
    q.DITCH_DEPTH,
    q.DITCH_BOTTOM_LEVEL,
    f.SHORT_CIRCUIT_POSSIBLE,
    AQUIFER_HEAD,
    f.PIPING_SCHEMATISATION_FACTOR,
)
PIPING = Mechanism(
    "stph",
    "regional",
    assess,
    soil="piping",
    soil_parameters=(UNIT_WEIGHT, PERMEABILITY, D70, piping.PERMEABILITY_CV, piping.D70_CV),
    attributes=ATTRIBUTES,
    lacks=load_lacks,
    dividers=(
        Divider("head_difference", Text("Head difference", "Verval"), "m", 0.4),
        Divider("seepage_length", piping.SEEPAGE_LENGTH.label, "m", 8.0),
        Divider("cover_thickness", piping.COVER_THICKNESS.label, "m", 0.75),
    ),
    conclude=_conclude,
)
