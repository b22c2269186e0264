"""The detailed checks of trees that do not meet a simple test (App. 6, step 4)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Table
from dijkvak.core.site import Site
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, RANK, TAILORED
from dijkvak.mechanisms.piping.exits import SHORTEST_PATH
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.own import Own
from dijkvak.mechanisms.regional.piping.evaluate import evaluate
from dijkvak.mechanisms.regional.piping.judge import decisions
from dijkvak.mechanisms.regional.piping.mechanism import PIPING
from dijkvak.mechanisms.regional.piping.schematise import Paths, schematise, sums_on, too_shallow
from dijkvak.mechanisms.regional.rules import RegionalRules, TreeRules, regional_rules
from dijkvak.mechanisms.regional.stability.slopes import Change
from dijkvak.mechanisms.regional.stability.variants import judged_variants
from dijkvak.mechanisms.regional.trees import simple_tests
from dijkvak.mechanisms.regional.trees.loads import TreeLoad, height_class, tree_load
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD, PHREATIC_LEVEL
from dijkvak.mechanisms.stability.planes import CODES
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.physics.slope.model import tree_loads

SLOPE_TESTS = {INWARD: "inward", OUTWARD: "outward"}
SHOWN = ("factor", "required_factor", "residual_width")
LOADED_ZONES = {INWARD: (3, 4), OUTWARD: (2, 3)}  # where weight and wind drive a slide
PIT_ZONES = {INWARD: (5, 6, 7), OUTWARD: (1,)}  # and where a pit takes support away


def refine(
    site: Site, own: Own, rows: Ints, known: Table, result: Table, dike: Mapping[str, Table]
) -> Table:
    """Where a check can be computed, its pass or fail replaces `tailored` in `result`."""
    rules, before = regional_rules(site.rules), dict(result)
    matters = known["near"] & site.cross_sections.has_dike[rows]
    open_question = matters & (result["piping"] == RANK[TAILORED])
    in_front = result["zone"] == 1
    _settle(result, "piping", _entry_at_pit(site, rows, known, open_question & in_front, rules))
    behind = open_question & ~in_front & np.isfinite(known["pit_level"])
    _settle(result, "piping", _exit_at_pit(site, rows, known, behind, dike["stph"], rules))
    details: Table = {"narrow": np.zeros(len(rows), bool)}
    for side, test in SLOPE_TESTS.items():
        # A slope that does not pass without the tree is not computed with it.
        sound = dike[CODES[side]]["verdict"][rows] == PASS
        which = matters & sound & (result[test] == RANK[TAILORED])
        ranks, shown, narrow = _stability(site, own, side, rows, known, result["zone"], which)
        _settle(result, test, np.where(ranks == RANK[NOT_APPLICABLE], RANK[NO_DATA], ranks))
        details |= {f"{name}_{test}": values for name, values in zip(SHOWN, shown, strict=True)}
        details["narrow"] |= narrow
    settled = np.any([result[test] != before[test] for test in simple_tests.TESTS], axis=0)
    result["decider"] = np.where(
        settled, list(simple_tests.DECIDERS).index("detailed"), result["decider"]
    )
    return details


def _settle(result: Table, test: str, ranks: Ints) -> None:
    ranks = np.minimum(ranks, RANK[PASS])
    result[test] = np.where((ranks == RANK[PASS]) | (ranks == RANK[FAIL]), ranks, result[test])


def _entry_at_pit(site: Site, rows: Ints, known: Table, which: Bools, rules: RegionalRules) -> Ints:
    """Once per cross-section, with the pit that lies nearest to the dike."""
    ranks = np.full(len(rows), RANK[NO_DATA])
    if which.any():
        edge = np.full(len(site), np.nan)
        np.fmax.at(edge, rows[which], known["tree_offset"][which] + rules.trees.pit_width / 2)
        with_pits = replace(PIPING, schematise=partial(schematise, open_up_to=edge))
        verdicts = with_pits.assess(site).profiles["verdict"]
        ranks[which] = [RANK[verdict] for verdict in verdicts[rows[which]]]
    return ranks


def _exit_at_pit(
    site: Site, rows: Ints, known: Table, which: Bools, piping: Table, rules: RegionalRules
) -> Ints:
    length = known["tree_offset"] - rules.trees.pit_width / 2 - known["outer_toe_offset"]
    paths = Paths(
        water_level=piping["water_level"][rows],
        aquifer_head=piping["aquifer_head"][rows],
        short_circuit_possible=piping["short_circuit_possible"][rows].astype(bool),
        schematisation_factor=piping["schematisation_factor"][rows],
        exit_ground_level=known["pit_level"],
        exit_water_level=known["pit_water_level"],
        seepage_length=np.maximum(length, SHORTEST_PATH),
        pierced=np.zeros(len(rows), bool),
    )
    ranks = np.full(len(rows), RANK[NO_DATA])
    for segment, own in site.by_segment("piping", np.isin(range(len(site)), rows[which])):
        here = which & np.isin(rows, own) & np.isfinite(paths.water_level)
        ranks[here] = RANK[NOT_APPLICABLE]
        for column in (scenario.column for scenario in segment.scenarios):
            unknown = np.isnan(column.aquifer).any() | too_shallow(column, paths, rules.piping)
            ranks[here & unknown] = np.minimum(ranks[here & unknown], RANK[NO_DATA])
            trees, ipo_class = np.flatnonzero(here), site.trajectory.ipo_class
            for index, sums in sums_on(column, paths.take(trees), ipo_class, rules.piping):
                decided = decisions(sums, evaluate(sums, site.rules), site.rules)
                np.minimum.at(ranks, trees[index], decided.rank)
    return ranks


def _stability(
    site: Site, own: Own, side: int, rows: Ints, known: Table, zone: Ints, which: Bools
) -> tuple[Ints, Floats, Bools]:
    """Per tree its rank (`not_applicable` if it is not computed), what is SHOWN, and `narrow`."""
    ranks, narrow = np.full(len(rows), RANK[NOT_APPLICABLE]), np.zeros(len(rows), bool)
    shown = np.full((len(SHOWN), len(rows)), np.nan)
    if side == INWARD:
        # A pit in front raises the water inside, but by default that is at the test level already.
        line, head = (np.isnan(site.attribute(x))[rows] for x in (PHREATIC_LEVEL, AQUIFER_HEAD))
        head &= f.switch(site, f.SHORT_CIRCUIT_POSSIBLE)[rows]
        ranks[which & line & ((zone == 2) | ((zone == 1) & head))] = RANK[PASS]
    variants = list(_variants(side, rows, known, zone, which, regional_rules(site.rules).trees))
    if not variants:
        return ranks, shown, narrow
    judged = judged_variants(site, side, [(rows[group[0]], change) for group, change in variants])
    for (group, _), one in zip(variants, judged, strict=True):
        factor, rank = one.factor, RANK[one.verdict]
        worse = group[(rank < ranks[group]) | ((rank == ranks[group]) & (factor < shown[0, group]))]
        ranks[worse] = rank
        shown[:, worse] = [[factor], [one.required_factor], [one.residual_width]]
        narrow[group] |= one.is_narrow
    return ranks, shown, narrow


def _variants(
    side: int, rows: Ints, known: Table, zone: Ints, which: Bools, rules: TreeRules
) -> Iterator[tuple[Ints, Change]]:
    """Groups of trees, each with what its two outermost members do to the slope."""
    offset, height = known["tree_offset"], known["tree_height"]
    crown, trunk, root = (known[x.name] for x in f.DIAMETERS)
    load = tree_load(height, rules, crown=crown, trunk=trunk, root=root)
    loaded = which & np.isin(zone, LOADED_ZONES[side])
    for group in _groups(loaded, rows, zone, height_class(height, rules)):
        loads = TreeLoad(*(values[group] for values in load))
        for x in {offset[group].min(), offset[group].max()}:
            yield group, partial(_with_load, x, loads, rules)
    middle = (known["outer_toe_offset"] + known["outer_crest_offset"]) / 2
    low_on_outer_slope = (side == OUTWARD) & (zone == 2) & (offset < middle)
    for group in _groups(which & (np.isin(zone, PIT_ZONES[side]) | low_on_outer_slope), rows, zone):
        for x in {offset[group].min(), offset[group].max()}:
            yield group, partial(_with_pit, x, rules)


def _groups(among: Bools, *keys: Ints) -> list[Ints]:
    """The appendix lets the worst tree stand for its zone and height class."""
    index = np.flatnonzero(among)
    group = np.unique(np.array(keys)[:, index], axis=1, return_inverse=True)[1].ravel()
    return [index[group == number] for number in np.unique(group)]


def _with_pit(x: float, rules: TreeRules, case: Case) -> Case:
    return replace(case, profile=case.profile.with_pit(x, rules.pit_width, rules.pit_depth))


def _with_load(x: float, group: TreeLoad, rules: TreeRules, case: Case) -> Case:
    """The heaviest loads of a group, on its smallest root plate."""
    forces = (group.wind_force.max(), group.wind_height.max(), group.weight_force.max())
    loads = tree_loads(x, group.root_diameter.min(), *forces, case.profile.side, rules.spread_angle)
    return replace(case, loads=loads)
