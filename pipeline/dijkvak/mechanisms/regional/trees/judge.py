"""The verdict on each tree, and on each cross-section from its worst tree (App. 6)."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dijkvak.core.arrays import (
    Bools,
    Columns,
    Ints,
    Objects,
    Table,
    objects,
    repeated,
    weakest_per_group,
)
from dijkvak.core.doubts import GUESSED_SIDE
from dijkvak.core.mechanism import Section
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, RANK, TAILORED, Ledger
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import TreeRules
from dijkvak.mechanisms.regional.trees.detailed_checks import Checks
from dijkvak.mechanisms.regional.trees.evaluate import Screening, Step, Tests, Zone
from dijkvak.mechanisms.regional.trees.schematise import Cases
from dijkvak.mechanisms.stability.planes import NARROW_PASS

VERDICT_OF_RANK = objects(RANK)
TEST_NAMES = Tests(
    height=Text("height", "hoogte"),
    inward=Text("inward stability", "stabiliteit binnenwaarts"),
    outward=Text("outward stability", "stabiliteit buitenwaarts"),
    piping=Text("piping", "piping"),
    micro=Text("micro-stability", "microstabiliteit"),
    erosion=Text("erosion", "erosie"),
)
REASONS_OF_PASS = {
    Step.STABILITY_IRRELEVANT: Text(
        "stability plays no part here", "stabiliteit is hier niet relevant"
    ),
    Step.SAFE_DIMENSIONS: Text("the dike has safe dimensions", "de kade heeft veilige afmetingen"),
    Step.ASSESSMENT_PROFILE: Text(
        "the tree is outside the assessment profile", "de boom staat buiten het beoordelingsprofiel"
    ),
    Step.TREE_HEIGHT: Text(
        "the tree is too low to matter", "de boom is zo laag dat de invloed verwaarloosbaar is"
    ),
    Step.ZONE: Text("it meets the simple tests", "voldoet aan de eenvoudige toets"),
    Step.DETAILED: Text("it meets the detailed checks", "voldoet aan de gedetailleerde toets"),
}
TREE_FAILS = Text("with the tree it fails on", "met de boom afgekeurd op")
TREE_OPEN = Text("the tree needs a closer look at", "vanwege de boom is nader onderzoek nodig naar")
ELSEWHERE = Text("the tree does not stand along this dike", "de boom staat niet langs deze kade")
NO_DIKE_HERE = Text("no dike in the terrain here", "geen kadeprofiel herkend")
GOVERNING_TREE = Text("Governing tree", "Maatgevende boom")


@dataclass(frozen=True, eq=False)
class Verdicts(Columns):
    """The verdict on each tree in words, with the steps that lead to it."""

    zone: Ints
    zone_name: Objects
    decided_by: Objects
    verdict_height: Objects
    verdict_inward: Objects
    verdict_outward: Objects
    verdict_piping: Objects
    verdict_micro: Objects
    verdict_erosion: Objects
    verdict_tree: Objects  # the worst of the six above
    verdict: Objects  # the worse of that and the dike's own
    reason: Objects

    def set_aside(self, where: Bools, verdict: str, reason: str) -> Self:
        """Return the verdicts with another one for these trees, whose tests are left empty."""
        columns = {name: np.where(where, repeated(None, 1), x) for name, x in self.table().items()}
        columns["verdict"][where] = verdict
        columns["reason"][where] = repeated(reason, where.sum())
        return replace(self, **columns)


def decide(screening: Screening, dike_rank: Ints, dike_reason: Objects) -> Verdicts:
    """Return the verdict on each tree, from its tests and the verdict on the dike without trees.

    A dike that is not sound without trees is not sound with them (step 1).
    """
    ranks = np.array(screening.ranks)
    tree_rank = np.minimum(ranks.min(axis=0), RANK[PASS])
    why_passed = objects(REASONS_OF_PASS[step] for step in Step)[screening.step]
    tree_reason = np.where(tree_rank == RANK[PASS], why_passed, _shortcomings(ranks))
    tests = Tests(*VERDICT_OF_RANK[ranks])
    return Verdicts(
        zone=screening.zone,
        zone_name=objects(zone.name.lower() for zone in Zone)[screening.zone - 1],
        decided_by=objects(step.name.lower() for step in Step)[screening.step],
        verdict_height=tests.height,
        verdict_inward=tests.inward,
        verdict_outward=tests.outward,
        verdict_piping=tests.piping,
        verdict_micro=tests.micro,
        verdict_erosion=tests.erosion,
        verdict_tree=VERDICT_OF_RANK[tree_rank],
        verdict=VERDICT_OF_RANK[np.minimum(tree_rank, dike_rank)],
        reason=np.where(dike_rank < tree_rank, dike_reason, tree_reason),
    )


def _shortcomings(ranks: Ints) -> Objects:
    """Return for each tree, from its six ranks, the words that name its failed and open tests."""

    def in_words(of_tree: Ints) -> Text:
        parts = []
        for verdict, lead in ((FAIL, TREE_FAILS), (TAILORED, TREE_OPEN)):
            if names := joined(objects(TEST_NAMES)[of_tree == RANK[verdict]], ", "):
                parts.append(joined([lead, names], " "))
        return joined(parts)

    # Trees share a few combinations of ranks. Each gets a number, and is put into words once.
    combination = len(RANK) ** np.arange(len(ranks)) @ np.minimum(ranks, RANK[PASS])
    _, examples, which = np.unique(combination, return_index=True, return_inverse=True)
    return objects(in_words(ranks[:, tree]) for tree in examples)[which]


def judge(cases: Cases, screening: Screening, rules: Rules, ledger: Ledger) -> None:
    """Give each tree its verdict and its row, and each cross-section that of its worst tree."""
    verdicts = decide(_with_checks(screening, cases.checks), cases.dike.rank, cases.dike.reason)
    verdicts = verdicts.set_aside(~cases.has_dike, NO_DATA, NO_DIKE_HERE)
    verdicts = verdicts.set_aside(~cases.place.is_beside, NOT_APPLICABLE, ELSEWHERE)
    if cases.water_side_is_guessed:
        verdicts = verdicts.set_aside(verdicts.verdict == PASS, NO_DATA, GUESSED_SIDE)

    cases.place.add_to(
        ledger,
        "nwobo_trees",
        **verdicts.table() | _summary(cases, verdicts),
        assumed=np.where(cases.height_is_given, "", f.TREE_HEIGHT.name).astype(object),
        waterline_offset=cases.waterline_offset,
        pit_level=cases.pit_level,
        head_difference=cases.head_difference,
        seepage_length_with_pit=cases.seepage_length_with_pit,
        pit_uplift_factor=cases.pit_uplift_factor,
        clay_below_pit=cases.clay_below_pit,
    )
    is_narrow = cases.checks.inward.is_narrow | cases.checks.outward.is_narrow
    ledger.warn(np.unique(cases.place.row[is_narrow & (verdicts.verdict == PASS)]), NARROW_PASS)

    beside = cases.place.is_beside
    ledger.assume(np.unique(cases.place.row[beside & ~cases.height_is_given]), f.TREE_HEIGHT)
    in_detail = beside & (verdicts.decided_by == Step.DETAILED.name.lower())
    for row, names in zip(cases.place.row[in_detail], cases.dike.assumed[in_detail], strict=True):
        for name in names:
            ledger.assume(row, name)
    worst = np.flatnonzero(beside)[_worst_trees(cases, verdicts, beside)]
    _decide_cross_sections(cases.take(worst), verdicts.take(worst), rules, ledger)


def _with_checks(screening: Screening, checks: Checks) -> Screening:
    """Return the screening in which the pass or fail of a detailed check replaces `tailored`."""

    def settled(simple: Ints, detailed: Ints) -> Ints:
        return np.where((detailed == RANK[PASS]) | (detailed == RANK[FAIL]), detailed, simple)

    simple = screening.ranks
    ranks = simple._replace(
        piping=settled(simple.piping, checks.piping_rank),
        inward=settled(simple.inward, checks.inward.rank),
        outward=settled(simple.outward, checks.outward.rank),
    )
    in_detail = np.not_equal(ranks, simple).any(axis=0)
    return Screening(screening.zone, np.where(in_detail, Step.DETAILED, screening.step), ranks)


def _worst_trees(cases: Cases, verdicts: Verdicts, among: Bools) -> Ints:
    """Return the index, among the selected trees, of the worst on each cross-section that has any.

    The worst verdict governs, then the worst verdict on the tree alone, and then the tallest tree.
    """
    rank = np.array([RANK[verdict] for verdict in verdicts.verdict[among]])
    tree_rank = np.array([RANK.get(verdict, 0) for verdict in verdicts.verdict_tree[among]])
    weakness = cases.tree_height[among] - (1e4 * rank + 1e3 * tree_rank)
    return weakest_per_group(cases.place.row[among], weakness)


def _decide_cross_sections(worst: Cases, verdicts: Verdicts, rules: Rules, ledger: Ledger) -> None:
    """Give the cross-section of each of these trees the tree's verdict, and record that tree."""
    rows = worst.place.row
    for index in np.flatnonzero(ledger.undecided[rows]):
        verdict, reason = verdicts.verdict[index], verdicts.reason[index]
        if verdict == NO_DATA:
            for name in sorted(worst.dike.missing[index]):
                ledger.lack(rows[index], name, reason)
        ledger.decide(rows[index], verdict, reason)
    ledger.record(rows, **_summary(worst, verdicts))

    ground = worst.pit_level + rules.constants("trees", TreeRules).pit_depth
    seen = np.isfinite(ground)
    offsets, levels = worst.tree_offset[seen, None], ground[seen, None]
    ledger.draw(rows[seen], "point", GOVERNING_TREE, offsets, levels)


def _summary(cases: Cases, verdicts: Verdicts) -> Table:
    """Return the fields that a tree has in its own layer, and in that of its cross-section."""
    inward, outward = cases.checks.inward, cases.checks.outward
    return {
        "tree_id": cases.place.name,
        "verdict_tree": verdicts.verdict_tree,
        "dike_verdict": VERDICT_OF_RANK[cases.dike.rank],
        "offset_m": cases.tree_offset,
        "tree_height": cases.tree_height,
        "zone_name": verdicts.zone_name,
        "factor_inward": inward.factor,
        "required_factor_inward": inward.required_factor,
        "residual_width_inward": inward.residual_width,
        "factor_outward": outward.factor,
        "required_factor_outward": outward.required_factor,
        "residual_width_outward": outward.residual_width,
    }


def for_section(section: Section) -> dict[str, object]:
    """Return the number of trees in a section, if the project has a map of them."""
    counts = section.cross_sections.get("tree_count")
    return {} if counts is None else {"tree_count": counts.sum()}
