"""From a site to its trees, with what the other mechanisms say without and with each one."""

from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core.arrays import Columns, Ints, Objects, objects
from dijkvak.core.cross_sections import TOES
from dijkvak.core.features import Features
from dijkvak.core.inputs import ROW_NUMBER
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import NOT_APPLICABLE, PASS, RANK, Ledger, names_in
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.placing import placed
from dijkvak.mechanisms.regional.rules import TreeRules
from dijkvak.mechanisms.regional.trees.assumptions import FORELAND_IS_NEEDED
from dijkvak.mechanisms.regional.trees.detailed_checks import Checks, detailed_checks
from dijkvak.mechanisms.regional.trees.evaluate import evaluate
from dijkvak.mechanisms.regional.trees.surroundings import Trees, trees_at
from dijkvak.mechanisms.stability.fields import STRENGTH_IN_UPLIFT

NO_LAYER = Text(
    "no trees given: add [regional.trees], or leave nwobo out of mechanisms",
    "bomen ontbreken: geef een kaartlaag met bomen op ([regional.trees]), of zet dit "
    "toetsspoor uit",
)
RAISED_WITHIN = 1.0  # m below the crest
NOT_RAISED = Text(
    "hinterland_raised is not used: the terrain shows the hinterland well below the crest",
    "de kade is niet als verheeld beschouwd, anders dan opgegeven (hinterland_raised): het "
    "achterland ligt ver onder de kruin",
)
NO_TREES = Text("there are no trees here", "hier staan geen bomen")
WITHOUT_TREES = Text("the dike without trees", "de kade zonder bomen")


@dataclass(frozen=True, eq=False)
class BareDike(Columns):
    """The worst verdict of height, piping and both slopes, without any tree (App. 6, step 1)."""

    rank: Ints  # that of a pass at best
    reason: Objects
    missing: Objects  # the names of the inputs that any of the four lacks
    assumed: Objects  # likewise, of those that it assumes


@dataclass(frozen=True, eq=False)
class Cases(Trees):
    """The trees of a site, with the other mechanisms' results without and with each tree."""

    dike: BareDike
    checks: Checks
    water_side_is_guessed: bool


def schematise(site: Site, ledger: Ledger) -> Cases | None:
    """Return the trees of a site, and decide the cross-sections that have none."""
    if outlines := site.given(inputs.OBJECT_OUTLINES):
        _warn_of_other_objects(site, outlines, ledger)
    if (points := site.given(inputs.TREES)) is None:
        ledger.lack(True, inputs.TREES.name, NO_LAYER)
        return None
    place = placed(site, points, inputs.TREE_ID)
    count = np.bincount(place.row[place.is_beside], minlength=len(site))
    ledger.record(tree_count=count)
    ledger.decide(count == 0, NOT_APPLICABLE, NO_TREES)
    if not len(place):
        return None
    site.require_dike(ledger)

    rules = site.rules.constants("trees", TreeRules)
    trees = _with_checked_statements(site, trees_at(site, place, rules), ledger)
    # The detailed checks need the site, and are costly: the simple tests say which ones to do.
    checks = detailed_checks(site, trees, evaluate(trees, site.rules), rules)
    return Cases(
        **vars(trees),
        dike=_bare_dike(site).take(place.row),
        checks=checks,
        water_side_is_guessed=site.trajectory.water_side_evidence == "guessed",
    )


def _with_checked_statements(site: Site, trees: Trees, ledger: Ledger) -> Trees:
    """Return the trees without a raised hinterland that the terrain denies, and on this reading."""
    rows, in_front = trees.place.row, trees.tree_offset < trees.outer_toe_offset
    is_denied = trees.hinterland_raised & (trees.retaining_height > RAISED_WITHIN)
    ledger.warn(np.unique(rows[is_denied]), NOT_RAISED)
    is_open = in_front & site.lacks(FORELAND_IS_NEEDED.field)[rows]
    ledger.assume(np.unique(rows[is_open]), FORELAND_IS_NEEDED)
    return replace(
        trees,
        hinterland_raised=trees.hinterland_raised & ~is_denied,
        foreland_resists_erosion=site.attribute_or(FORELAND_IS_NEEDED).astype(bool)[rows],
    )


def _bare_dike(site: Site) -> BareDike:
    """Return for each cross-section the worst verdict of the mechanisms that come before trees."""
    names = [Text(code, code.upper()) for code in site.earlier]
    results = [one.profiles for one in site.earlier.values()]
    ranks = np.array([[RANK[verdict] for verdict in one["verdict"]] for one in results])
    # A pit may lift cover that stays down without it.
    lifts = [
        STRENGTH_IN_UPLIFT.name * is_open for is_open in site.lacks(STRENGTH_IN_UPLIFT).tolist()
    ]
    return BareDike(
        rank=np.minimum(ranks.min(axis=0), RANK[PASS]),
        reason=objects(
            joined([WITHOUT_TREES, names[worst], results[worst]["reason"][row]], ": ")
            for row, worst in enumerate(ranks.argmin(axis=0))
        ),
        missing=objects(map(names_in, *(one["missing"] for one in results))),
        assumed=objects(map(names_in, lifts, *(one["assumed"] for one in results))),
    )


def _warn_of_other_objects(site: Site, outlines: Features, ledger: Ledger) -> None:
    """Add a finding for each object between the toes, as the appendices have no rule for those."""
    points = placed(site, outlines, inputs.OBJECT_ID)
    outer_toe, inner_toe = site.cross_sections.point_offset[:, TOES][points.row].T
    on_stretch = (points.chainage >= site.start) & (points.chainage < site.end)
    inside = points.take(on_stretch & (points.offset >= outer_toe) & (points.offset <= inner_toe))
    object_numbers = [values[ROW_NUMBER] for values in inside.values]
    first_of_each = inside.take(np.unique(object_numbers, return_index=True)[1])
    messages = objects(
        Text(
            f"object {name} lies in the dike, and needs its own assessment",
            f"object {name} ligt in de kade en moet apart worden beoordeeld",
        )
        for name in first_of_each.name
    )
    first_of_each.add_findings(ledger, "warning", messages)
