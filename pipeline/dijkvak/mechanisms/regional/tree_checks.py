"""The detailed checks of trees that do not meet a simple test (App. 6, step 4)."""

from collections.abc import Mapping

import numpy as np

from dijkvak.core.arrays import Bools, Ints, Table, take
from dijkvak.core.site import Site
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, RANK, TAILORED
from dijkvak.mechanisms.regional import stph
from dijkvak.mechanisms.regional.exit_sums import exit_sums
from dijkvak.mechanisms.regional.own import Own
from dijkvak.mechanisms.regional.rules import RegionalRules, regional_rules

LOADS = ("water_level", "aquifer_head", "short_circuit_possible", "schematisation_factor")


def refine(
    site: Site, own: Own, rows: Ints, known: Table, result: Table, dike: Mapping[str, Table]
) -> Table:
    """Where a check can be computed, its pass or fail replaces `tailored` in `result`."""
    rules = regional_rules(site.rules)
    matters = known["near"] & site.cross_sections.has_dike[rows]
    open_question = matters & (result["piping"] == RANK[TAILORED])
    in_front = result["zone"] == 1
    _settle(result, "piping", _entry_at_pit(site, rows, known, open_question & in_front, rules))
    behind = open_question & ~in_front & np.isfinite(known["pit_level"])
    _settle(result, "piping", _exit_at_pit(site, rows, known, behind, dike["stph"], rules))
    return {}


def _settle(result: Table, test: str, ranks: Ints) -> None:
    ranks = np.minimum(ranks, RANK[PASS])
    result[test] = np.where((ranks == RANK[PASS]) | (ranks == RANK[FAIL]), ranks, result[test])


def _entry_at_pit(site: Site, rows: Ints, known: Table, which: Bools, rules: RegionalRules) -> Ints:
    """Once per cross-section, with the pit that lies nearest to the dike."""
    ranks = np.full(len(rows), RANK[NO_DATA])
    if which.any():
        edge = np.full(len(site), np.nan)
        np.fmax.at(edge, rows[which], known["tree_offset"][which] + rules.trees.pit_width / 2)
        verdicts = stph.assess(site, None, edge).profiles["verdict"]
        ranks[which] = [RANK[verdict] for verdict in verdicts[rows[which]]]
    return ranks


def _exit_at_pit(
    site: Site, rows: Ints, known: Table, which: Bools, piping: Table, rules: RegionalRules
) -> Ints:
    length = known["tree_offset"] - rules.trees.pit_width / 2 - known["outer_toe_offset"]
    exits = {name: piping[name][rows] for name in LOADS} | {
        "tree": np.arange(len(rows)),
        "exit_ground_level": known["pit_level"],
        "exit_water_level": known["pit_water_level"],
        "seepage_length": np.maximum(length, stph.SHORTEST),
    }
    ranks = np.full(len(rows), RANK[NO_DATA])
    for segment, own in site.by_segment("piping", np.isin(range(len(site)), rows[which])):
        here = which & np.isin(rows, own) & np.isfinite(exits["water_level"])
        ranks[here] = RANK[NOT_APPLICABLE]
        for column in (scenario.column for scenario in segment.scenarios):
            unknown = np.isnan(column.aquifer).any() | (known["pit_level"] <= column.bottom)
            ranks[here & unknown] = np.minimum(ranks[here & unknown], RANK[NO_DATA])
            if sums := exit_sums(
                column, take(exits, here), site.trajectory.ipo_class, rules.piping
            ):
                np.minimum.at(ranks, sums["tree"], sums["rank"])
    return ranks
