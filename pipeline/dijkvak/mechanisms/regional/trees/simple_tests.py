"""The zone of each tree, its simple tests, and its verdict in words (App. 6)."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Ints, Numbers, Table, objects
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, RANK, TAILORED, VERDICTS
from dijkvak.mechanisms.regional.height.waves import is_calm
from dijkvak.mechanisms.regional.rules import RegionalRules

ZONES = (
    "foreland",
    "outer_slope",
    "crest",
    "upper_inner_slope",
    "lower_inner_slope",
    "berm",
    "hinterland",
)
TESTS = {
    "height": Text("height", "hoogte"),
    "inward": Text("inward stability", "stabiliteit binnenwaarts"),
    "outward": Text("outward stability", "stabiliteit buitenwaarts"),
    "piping": Text("piping", "piping"),
    "micro": Text("micro-stability", "microstabiliteit"),
    "erosion": Text("erosion", "erosie"),
}
DECIDERS = {
    "stability_irrelevant": Text(
        "stability plays no part here", "stabiliteit speelt hier geen rol"
    ),
    "safe_dimensions": Text("the dike has safe dimensions", "de kade heeft veilige afmetingen"),
    "assessment_profile": Text(
        "the tree is outside the assessment profile", "de boom staat buiten het beoordelingsprofiel"
    ),
    "tree_height": Text("the tree is too low to matter", "de boom is te laag om mee te tellen"),
    "zone": Text("it meets the simple tests", "voldoet aan de eenvoudige toets"),
    "detailed": Text("it meets the detailed checks", "voldoet aan de gedetailleerde toets"),
}
TREE_FAILS = Text("with the tree it fails on", "voldoet met de boom niet op")
TREE_OPEN = Text("the tree needs a closer look at", "de boom vraagt nader onderzoek naar")
WITHOUT_TREES = Text("the dike without trees", "de kade zonder bomen")
DIKE_ITSELF = [joined([WITHOUT_TREES, name], ": ") for name in VERDICTS.values()]
VERDICT_OF_RANK = objects(RANK)


def zone_of(trees: Table) -> Ints:
    """From 1 to 7 (App. 6, figure 1)."""
    offset, crest, foot = trees["tree_offset"], trees["inner_crest_offset"], _foot(trees)
    beyond = [
        offset >= trees["outer_toe_offset"],
        offset >= trees["outer_crest_offset"],
        *(offset > x for x in (crest, (crest + foot) / 2, foot, trees["inner_toe_offset"])),
    ]
    return 1 + np.sum(beyond, axis=0)


def screened(trees: Table, rules: RegionalRules) -> Table:
    """Steps 2 to 4: the `zone`, the index of the `decider`, and the verdict's rank per test."""
    tree, zone, limits = SimpleNamespace(**trees), zone_of(trees), rules.trees
    early = [
        tree.hinterland_raised
        | (tree.retaining_height <= limits.lowest_retaining_height)
        | (tree.inner_slope_cotangent > limits.gentlest_inner_slope),
        tree.approved_on_safe_dimensions
        & (tree.tree_offset - tree.outer_crest_offset >= limits.clearance),
        tree.outside_assessment_profile & ((zone < 2) | (zone > 4)),
        tree.tree_height < limits.height[0],
    ]
    decider = np.select(early, list(range(len(early))), len(early))
    ranks = {name: np.full(len(zone), RANK[NOT_APPLICABLE]) for name in TESTS}
    tested = np.where(decider == len(early), zone, 0)
    for number, tests in enumerate(_simple_tests(tree, _foot(trees), rules), 1):
        here = tested == number
        for name, holds in tests.items():
            np.putmask(ranks[name], here, np.where(holds, RANK[PASS], RANK[TAILORED]))
    return {"zone": zone, "decider": decider, **ranks}


def concluded(result: Table, dike_rank: Numbers) -> Table:
    """In words. A dike that is not sound without trees is not sound with them (step 1)."""
    ranks = np.array([result[name] for name in TESTS])
    own = np.minimum(ranks.min(axis=0), RANK[PASS])
    # Trees share a few outcomes, and each outcome is put into words once.
    outcome = len(RANK) ** np.arange(len(TESTS)) @ np.minimum(ranks, RANK[PASS])
    _, example, which = np.unique(outcome, return_index=True, return_inverse=True)
    reason = objects(_shortcomings(ranks[:, tree]) for tree in example)[which]
    reason = np.where(own == RANK[PASS], objects(DECIDERS.values())[result["decider"]], reason)
    return {
        "zone": result["zone"],
        "zone_name": objects(ZONES)[result["zone"] - 1],
        "decided_by": objects(DECIDERS)[result["decider"]],
        **{f"verdict_{name}": VERDICT_OF_RANK[result[name]] for name in TESTS},
        "verdict_tree": VERDICT_OF_RANK[own],
        "verdict": VERDICT_OF_RANK[np.minimum(own, dike_rank)],
        "reason": np.where(dike_rank < own, objects(DIKE_ITSELF)[np.atleast_1d(dike_rank)], reason),
    }


def _shortcomings(ranks: Ints) -> Text:
    parts = []
    for verdict, lead in ((FAIL, TREE_FAILS), (TAILORED, TREE_OPEN)):
        tests = [x for x, rank in zip(TESTS.values(), ranks, strict=True) if rank == RANK[verdict]]
        parts += [joined([lead, joined(tests, ", ")], " ")] if tests else []
    return joined(parts)


def _foot(trees: Table) -> Numbers:
    return np.fmin(trees["inner_berm_root_offset"], trees["inner_toe_offset"])


def _simple_tests(tree: Any, foot: Numbers, rules: RegionalRules) -> list[dict[str, Bools | bool]]:
    """Per zone, what lets each test pass (steps 4.1 to 4.7). With NaN a condition does not hold."""
    limits, offset, lifts = rules.trees, tree.tree_offset, rules.piping.uplift_factor
    clay_core = tree.core_material == "clay"
    calm = is_calm(tree.wave_height, tree.outer_slope_cotangent, rules.height)
    far = offset - tree.waterline_offset > limits.clearance
    dry = tree.foreland_level > tree.water_level
    clay = tree.clay_below_pit >= limits.sealing_clay
    heavy = clay & (tree.clay_unit_weight > limits.heavy_clay)
    long = tree.seepage_length_with_pit > rules.piping.creep_factor * tree.head_difference
    no_piping = ~tree.short_circuit_possible | long
    deep_sand = tree.aquifer_top_level < tree.polder_level - limits.root_depth
    cohesive = clay_core | (tree.core_material == "peat")
    wide = (tree.width_above_water > limits.wide_dike) & calm & cohesive
    front = (dry & far) | wide | ~tree.erosion_relevant
    crest_left = offset - tree.outer_crest_offset >= limits.clearance
    back = (tree.overtopping_discharge < rules.height.allowed_discharge) & crest_left
    before_toe = tree.outer_toe_offset - offset
    sealed = (dry & far & calm) | heavy | clay_core
    pit_holds = no_piping | (deep_sand & (tree.pit_uplift_factor > lifts))
    return [
        {
            "outward": (before_toe > limits.toe_clearance)
            | ((tree.foreland_width > limits.wide_foreland) & dry),
            "inward": (dry & far & calm) | clay,
            "piping": no_piping | (far & calm) | heavy | (tree.hinterland_uplift_factor > lifts),
            "erosion": ((before_toe > limits.pit_width / 2) & ~tree.foreland_resists_erosion)
            | front,
        },
        {"outward": False, "inward": sealed, "micro": sealed, "erosion": front},
        {
            "height": ((tree.inner_crest_offset - offset >= limits.clearance) & calm)
            | crest_left
            | (tree.outer_crest_level - limits.pit_depth > tree.required_crest_level),
            "inward": False,
            "outward": False,
        },
        {"inward": False, "erosion": back},
        {
            "inward": False,
            "micro": False,
            "erosion": back,
            "piping": no_piping | (deep_sand & clay_core & ~tree.core_has_sand_layers),
        },
        {"inward": offset - foot > limits.toe_clearance, "piping": pit_holds},
        {"inward": offset - tree.inner_toe_offset > limits.toe_clearance, "piping": pit_holds},
    ]
