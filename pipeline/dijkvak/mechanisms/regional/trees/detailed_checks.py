"""The detailed checks of the trees that do not meet a simple test (App. 6, step 4).

Each is a question to piping or to stability: does the dike still pass with this tree's weight and
wind load, or with the pit that it leaves when it falls?
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints
from dijkvak.core.site import Site
from dijkvak.core.verdict import NO_DATA, NOT_APPLICABLE, PASS, RANK, TAILORED
from dijkvak.mechanisms.piping.exits import SHORTEST_PATH
from dijkvak.mechanisms.regional.piping.evaluate import evaluate, seepage_rules
from dijkvak.mechanisms.regional.piping.judge import decisions
from dijkvak.mechanisms.regional.piping.mechanism import PIPING
from dijkvak.mechanisms.regional.piping.schematise import Paths, schematise, sums_on, too_shallow
from dijkvak.mechanisms.regional.rules import TreeRules
from dijkvak.mechanisms.regional.stability.variants import Change, judged_variants
from dijkvak.mechanisms.regional.trees.evaluate import Screening, Zone
from dijkvak.mechanisms.regional.trees.loads import TreeLoad, height_class, tree_load
from dijkvak.mechanisms.regional.trees.surroundings import Trees
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD, PHREATIC_LEVEL
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD
from dijkvak.mechanisms.stability.results import CODES
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.physics.slope.model import tree_loads

# The zones in which a tree's weight and wind load drive a slide.
LOADED_ZONES = {
    INWARD: (Zone.CREST, Zone.UPPER_INNER_SLOPE),
    OUTWARD: (Zone.OUTER_SLOPE, Zone.CREST),
}
# The zones in which its pit takes support away.
PIT_ZONES = {
    INWARD: (Zone.LOWER_INNER_SLOPE, Zone.BERM, Zone.HINTERLAND),
    OUTWARD: (Zone.FORELAND,),
}


@dataclass(frozen=True, eq=False)
class SlopeChecks(Columns):
    """The stability of one slope with each tree. The numbers are NaN where it is not computed."""

    rank: Ints
    factor: Floats
    required_factor: Floats
    residual_width: Floats  # m
    is_narrow: Bools  # it passes by less than the search for the slip plane can be off


@dataclass(frozen=True, eq=False)
class Checks(Columns):
    """The detailed checks of each tree. A rank is that of `no_data` where there is no check."""

    piping_rank: Ints
    inward: SlopeChecks
    outward: SlopeChecks


def detailed_checks(site: Site, trees: Trees, screening: Screening, rules: TreeRules) -> Checks:
    """Return the checks of piping and of both slopes, for the simple tests that are not met."""

    def is_open(rank: Ints) -> Bools:
        return trees.place.is_beside & trees.has_dike & (rank == RANK[TAILORED])

    zone, ranks = screening.zone, screening.ranks
    in_front, has_ground = zone == Zone.FORELAND, np.isfinite(trees.pit_level)
    as_entry = _entry_at_pit(site, trees, is_open(ranks.piping) & in_front, rules)
    as_exit = _exit_at_pit(site, trees, is_open(ranks.piping) & ~in_front & has_ground, rules)
    return Checks(
        # Without an aquifer a pit can do no harm.
        piping_rank=np.minimum(np.where(in_front, as_entry, as_exit), RANK[PASS]),
        inward=_slope_checks(site, INWARD, trees, zone, is_open(ranks.inward), rules),
        outward=_slope_checks(site, OUTWARD, trees, zone, is_open(ranks.outward), rules),
    )


def _entry_at_pit(site: Site, trees: Trees, wanted: Bools, rules: TreeRules) -> Ints:
    """Return the rank of piping with the entry point at the pit of each wanted tree.

    A cross-section is computed once, with the pit that lies nearest to the dike.
    """
    ranks, rows = np.full(len(trees), RANK[NO_DATA]), trees.place.row[wanted]
    if wanted.any():
        edge = np.full(len(site), np.nan)
        np.fmax.at(edge, rows, trees.tree_offset[wanted] + rules.pit_width / 2)
        with_pits = replace(PIPING, schematise=partial(schematise, open_up_to=edge))
        verdicts = with_pits.take_steps(site, is_trial=True).close().profiles["verdict"]
        ranks[wanted] = [RANK[verdict] for verdict in verdicts[rows]]
    return ranks


def _exit_at_pit(site: Site, trees: Trees, wanted: Bools, rules: TreeRules) -> Ints:
    """Return the rank of piping towards the pit of each wanted tree, in the worst soil scenario."""
    rows, piping = trees.place.row, site.earlier[PIPING.code].profiles
    length = trees.tree_offset - rules.pit_width / 2 - trees.outer_toe_offset
    paths = Paths(
        water_level=piping["water_level"][rows],
        aquifer_head=piping["aquifer_head"][rows],
        short_circuit_possible=piping["short_circuit_possible"][rows].astype(bool),
        schematisation_factor=piping["schematisation_factor"][rows],
        exit_ground_level=trees.pit_level,
        exit_water_level=trees.pit_water_level,
        seepage_length=np.maximum(length, SHORTEST_PATH),
        pierced=np.zeros(len(trees), bool),
    )
    ranks, seepage = np.full(len(trees), RANK[NO_DATA]), seepage_rules(site.rules)
    for segment, own in site.by_segment("piping", np.isin(range(len(site)), rows[wanted])):
        here = np.flatnonzero(wanted & np.isin(rows, own) & np.isfinite(paths.water_level))
        to_pits = paths.take(here)
        ranks[here] = RANK[NOT_APPLICABLE]
        for column in (scenario.column for scenario in segment.scenarios):
            is_unknown = np.isnan(column.aquifer).any() | too_shallow(column, to_pits, seepage)
            np.minimum.at(ranks, here[is_unknown], RANK[NO_DATA])
            for index, sums in sums_on(column, to_pits, site.trajectory.ipo_class, seepage):
                decided = decisions(sums, evaluate(sums, site.rules), site.rules)
                np.minimum.at(ranks, here[index], decided.rank)
    return ranks


def _slope_checks(
    site: Site, side: int, trees: Trees, zone: Ints, wanted: Bools, rules: TreeRules
) -> SlopeChecks:
    """Return the stability of one slope with each wanted tree: the worst of its variants."""
    rows = trees.place.row
    # A slope that does not pass without the tree is not computed with it.
    wanted = wanted & (site.earlier[CODES[side]].profiles["verdict"][rows] == PASS)
    unchecked = RANK[NOT_APPLICABLE]  # it ranks above every verdict that a variant can give
    rank, is_narrow = np.full(len(trees), unchecked), np.zeros(len(trees), bool)
    factor, required, residual_width = np.full((3, len(trees)), np.nan)
    if side == INWARD:
        rank[wanted & _cannot_raise_the_water(site, trees, zone)] = RANK[PASS]

    variants = list(_variants(side, trees, zone, wanted, rules))
    changes = [(rows[group[0]], change) for group, change in variants]
    outcomes = judged_variants(site, side, changes) if changes else []
    for (group, _), outcome in zip(variants, outcomes, strict=True):
        found = RANK[outcome.verdict]
        is_weaker = (found == rank[group]) & (outcome.factor < factor[group])
        worse = group[(found < rank[group]) | is_weaker]
        rank[worse], factor[worse] = found, outcome.factor
        required[worse], residual_width[worse] = outcome.required_factor, outcome.residual_width
        is_narrow[group] |= outcome.is_narrow
    rank[rank == unchecked] = RANK[NO_DATA]
    return SlopeChecks(rank, factor, required, residual_width, is_narrow)


def _cannot_raise_the_water(site: Site, trees: Trees, zone: Ints) -> Bools:
    """Return where a pit on the water side changes nothing for the inner slope.

    Such a pit raises the water in the dike, and on the foreland the head under it too. By default
    both are at the test level already.
    """
    rows = trees.place.row
    line_is_highest = np.isnan(site.attribute(PHREATIC_LEVEL))[rows]
    head_is_highest = np.isnan(site.attribute(AQUIFER_HEAD))[rows] & trees.short_circuit_possible
    on_foreland = (zone == Zone.FORELAND) & head_is_highest
    return line_is_highest & ((zone == Zone.OUTER_SLOPE) | on_foreland)


def _variants(
    side: int, trees: Trees, zone: Ints, wanted: Bools, rules: TreeRules
) -> Iterator[tuple[Ints, Change]]:
    """Yield groups of trees, each with what one of its two outermost members does to the slope.

    The appendix lets the worst tree of a cross-section stand for its zone and height class.
    """
    rows, offset, height = trees.place.row, trees.tree_offset, trees.tree_height
    load = tree_load(
        height,
        rules,
        crown=trees.crown_diameter,
        trunk=trees.trunk_diameter,
        root=trees.root_diameter,
    )
    is_loading = wanted & np.isin(zone, LOADED_ZONES[side])
    for group in _groups(is_loading, rows, zone, height_class(height, rules)):
        loads = TreeLoad(*(values[group] for values in load))
        for x in {offset[group].min(), offset[group].max()}:
            yield group, partial(_with_load, x, loads, rules)

    middle = (trees.outer_toe_offset + trees.outer_crest_offset) / 2
    low_on_outer_slope = (side == OUTWARD) & (zone == Zone.OUTER_SLOPE) & (offset < middle)
    is_undermining = wanted & (np.isin(zone, PIT_ZONES[side]) | low_on_outer_slope)
    for group in _groups(is_undermining, rows, zone):
        for x in {offset[group].min(), offset[group].max()}:
            yield group, partial(_with_pit, x, rules)


def _groups(among: Bools, *keys: Ints) -> list[Ints]:
    """Return the indices of the selected trees, in groups that have all keys in common."""
    index = np.flatnonzero(among)
    group = np.unique(np.array(keys)[:, index], axis=1, return_inverse=True)[1].ravel()
    return [index[group == number] for number in np.unique(group)]


def _with_pit(x: float, rules: TreeRules, case: Case) -> Case:
    """Return the case with a pit at offset `x`."""
    return replace(case, profile=case.profile.with_pit(x, rules.pit_width, rules.pit_depth))


def _with_load(x: float, group: TreeLoad, rules: TreeRules, case: Case) -> Case:
    """Return the case with a group's heaviest loads at offset `x`, on its smallest root plate."""
    forces = (group.wind_force.max(), group.wind_height.max(), group.weight_force.max())
    loads = tree_loads(x, group.root_diameter.min(), *forces, case.profile.side, rules.spread_angle)
    return replace(case, loads=loads)
