"""The verdict on each tree, and on each cross-section from the worst tree near it (App. 6)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Ints, Table, highest_per_group, objects, repeated, take
from dijkvak.core.cross_sections import Point
from dijkvak.core.site import GUESSED_SIDE, Site
from dijkvak.core.text import Text, joined
from dijkvak.core.unported import Mechanism
from dijkvak.core.verdict import NO_DATA, NOT_APPLICABLE, PASS, RANK, Assessment, Ledger, names_in
from dijkvak.mechanisms.grass.fields import DIKE_TYPE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.height import assess as ht
from dijkvak.mechanisms.regional.own import Own, own_of
from dijkvak.mechanisms.regional.piping import mechanism as stph
from dijkvak.mechanisms.regional.placing import add_objects, is_near, rows_at
from dijkvak.mechanisms.regional.rules import regional_rules
from dijkvak.mechanisms.regional.stability import assess as stability
from dijkvak.mechanisms.regional.trees import detailed_checks, simple_tests
from dijkvak.mechanisms.regional.trees.surroundings import surroundings
from dijkvak.mechanisms.stability.planes import NARROW_PASS

# What the dike must pass without trees (step 1).
DIKE = (ht.HEIGHT, stph.PIPING, stability.INWARD_STABILITY, stability.OUTWARD_STABILITY)
NOTHING = repeated(None, 1)

LAYER = "regional.trees"
NO_LAYER = Text(
    "no trees given: add [regional.trees], or leave nwobo out of mechanisms",
    "geen bomen gegeven: voeg [regional.trees] toe, of laat nwobo weg uit mechanisms",
)
NO_TREES = Text("there are no trees here", "hier staan geen bomen")
ELSEWHERE = Text("the tree does not stand along this dike", "de boom staat niet langs deze kade")
NO_PLACE = Text("no dike in the terrain here", "hier toont het terrein geen kade")


def assess(site: Site, own: Own) -> Assessment:
    ledger = site.ledger()
    if own.objects is not None:
        _list_objects(site, own.objects, ledger)
    if own.trees is None:
        ledger.lack(True, LAYER, NO_LAYER)
        return ledger.close()
    if not len(own.trees["chainage_m"]):
        ledger.decide(True, NOT_APPLICABLE, NO_TREES)
        return ledger.close(tree_count=np.zeros(len(site)))
    dike = {m.code: site.earlier[m.code].profiles for m in DIKE}
    rows, known, result = screen(site, own.trees, dike)
    details = detailed_checks.refine(site, own, rows, known, result, dike)

    ranks = np.array([[RANK[verdict] for verdict in x["verdict"]] for x in dike.values()])
    dike_rank = np.minimum(ranks.min(axis=0), RANK[PASS])
    table = known | details | simple_tests.concluded(result, dike_rank[rows])
    table |= {
        "dike_verdict": simple_tests.VERDICT_OF_RANK[dike_rank[rows]],
        "assumed": np.where(known["measured"], "", f.TREE_HEIGHT.name).astype(object),
    }
    by_dike = table["verdict"] != table["verdict_tree"]
    table["reason"] = np.where(by_dike, _dike_reasons(dike, ranks)[rows], table["reason"])
    _set_aside(table, ~site.cross_sections.has_dike[rows], NO_DATA, NO_PLACE)
    _set_aside(table, ~known["near"], NOT_APPLICABLE, ELSEWHERE)
    if site.trajectory.water_side_evidence == "guessed":
        _set_aside(table, table["verdict"] == PASS, NO_DATA, GUESSED_SIDE)
    add_objects(ledger, site, "nwobo_trees", rows, table)
    ledger.warn(np.unique(rows[table["narrow"] & (table["verdict"] == PASS)]), NARROW_PASS)
    return _per_cross_section(site, rows[known["near"]], take(table, known["near"]), dike, ledger)


def screen(site: Site, given: Table, dike: Mapping[str, Table]) -> tuple[Ints, Table, Table]:
    """Each tree's cross-section, what is known of its place, and its simple tests."""
    rules, rows = regional_rules(site.rules), rows_at(site, given["chainage_m"])
    measured = np.isfinite(given["tree_height"])
    given = given | {
        "tree_offset": given["offset_m"],
        "measured": measured,
        "tree_height": np.where(measured, given["tree_height"], rules.trees.height[-1]),
        "near": is_near(given),
    }
    known = surroundings(site, given, rows, dike["ht"], dike["stph"], rules.trees)
    return rows, known, simple_tests.screened(known, rules)


def _list_objects(site: Site, points: Table, ledger: Ledger) -> None:
    """The appendices have no rule for other objects, so each one in the dike is a finding."""
    chainage, offset = points["chainage_m"], points["offset_m"]
    rows = rows_at(site, chainage)
    outer, inner = site.cross_sections.point_offset[rows][:, [Point.OUTER_TOE, Point.INNER_TOE]].T
    mine = (chainage >= site.start) & (chainage < site.end)
    inside = np.flatnonzero(mine & (offset >= outer) & (offset <= inner))
    first = inside[np.unique(points["row"][inside], return_index=True)[1]]
    messages = objects(
        Text(
            f"object {name} lies in the dike, and needs its own assessment",
            f"object {name} ligt in de kade, en vraagt een eigen beoordeling",
        )
        for name in points["object_id"][first]
    )
    place = {"chainage_m": chainage[first], "geometry": objects(points["geometry"][first])}
    ledger.add("findings", rows[first], severity="warning", message=messages, **place)


def _dike_reasons(dike: Mapping[str, Table], ranks: Ints) -> np.ndarray:
    codes = list(dike)
    return objects(
        joined([simple_tests.WITHOUT_TREES, codes[worst], dike[codes[worst]]["reason"][row]], ": ")
        for row, worst in enumerate(ranks.argmin(axis=0))
    )


def _set_aside(table: Table, where: Bools, verdict: str, reason: str) -> None:
    if where.any():
        for name in [name for name in table if name.startswith(("zone", "verdict_", "decided"))]:
            table[name] = np.where(where, NOTHING, table[name])
        table["verdict"][where] = verdict
        table["reason"][where] = repeated(reason, where.sum())


def _per_cross_section(
    site: Site, rows: Ints, table: Table, dike: Mapping[str, Table], ledger: Ledger
) -> Assessment:
    count = np.bincount(rows, minlength=len(site))
    ledger.decide(count == 0, NOT_APPLICABLE, NO_TREES)
    if not len(rows):
        return ledger.close(tree_count=count)
    site.require_dike(ledger)
    badness = -sum(
        weight * np.array([RANK.get(verdict, 0) for verdict in table[name]])
        for weight, name in ((1e4, "verdict"), (1e3, "verdict_tree"))
    )
    worst = take(table, highest_per_group(rows, badness + table["tree_height"], len(site)))
    for row in np.flatnonzero(ledger.undecided & (worst["verdict"] == NO_DATA)):
        for name in sorted(names_in(*(x["missing"][row] for x in dike.values()))):
            ledger.lack(row, name, worst["reason"])
    for verdict in RANK:
        ledger.decide(worst["verdict"] == verdict, verdict, worst["reason"])
    ledger.assume(np.unique(rows[~table["measured"]]), f.TREE_HEIGHT)
    here = np.flatnonzero((count > 0) & np.isfinite(worst["pit_level"]))
    ground = worst["pit_level"][here, None] + regional_rules(site.rules).trees.pit_depth
    label = Text("Governing tree", "Maatgevende boom")
    ledger.draw(here, "point", label, worst["offset_m"][here, None], ground)
    shown = ["tree_id", "zone_name", "tree_height", "offset_m", "verdict_tree", "dike_verdict"]
    shown += [f"{name}_{side}" for name in detailed_checks.SHOWN for side in ("inward", "outward")]
    details = {name: np.where(count > 0, worst[name], NOTHING) for name in shown}
    return ledger.close(tree_count=count, **details)


def _conclude(section: Mapping[str, Any], profiles: Table, *_: Any) -> dict[str, Any]:
    return {"tree_count": profiles["tree_count"].sum()} if "tree_count" in profiles else {}


TREES = Mechanism(
    "nwobo",
    "regional",
    assess,
    soil="piping",
    soil_parameters=(f.SOIL_TYPE,),
    attributes=(f.TEST_LEVEL, DIKE_TYPE, *f.TREE_SWITCHES),
    takes=(*inputs.LOAD, inputs.TREES, inputs.OBJECT_OUTLINES),
    after=DIKE,
    own_of=own_of,
    row_by_row=False,
    conclude=_conclude,
)
