"""A slope judged again after a change, such as the pit or the load of a tree."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from dijkvak.core.site import Site
from dijkvak.core.verdict import NOT_APPLICABLE, Ledger
from dijkvak.mechanisms.regional.stability.evaluate import Stability, evaluate
from dijkvak.mechanisms.regional.stability.judge import outcome_of, proved
from dijkvak.mechanisms.regional.stability.schematise import RegionalSlope, schematise
from dijkvak.mechanisms.stability.schematisation import Case

Change: TypeAlias = Callable[[Case], Case]


class Variant(NamedTuple):
    """The outcome of one changed cross-section."""

    verdict: str
    factor: float
    required_factor: float
    residual_width: float  # m; NaN where no residual width was worked out
    is_narrow: bool  # it passes by less than the search for the slip plane can be off


def judged_variants(site: Site, side: int, changes: Sequence[tuple[int, Change]]) -> list[Variant]:
    """Return the outcome of each change, which comes with the row of its cross-section.

    The site is that of a mechanism that comes after stability, and stability must have been
    computed on these rows. There is at least one change.
    """
    ledger, rows = Ledger(site.cross_sections.chainage, is_trial=True), [row for row, _ in changes]
    ledger.decide(np.setdiff1d(range(len(site)), rows), NOT_APPLICABLE, "")  # these are skipped
    cases = schematise(side, site, ledger)
    assert cases is not None
    by_row = {slope.row: slope for slope in cases.slopes}
    slopes = tuple(_changed(by_row[row], change) for row, change in changes)
    return list(map(_variant, slopes, evaluate(replace(cases, slopes=slopes), site.rules)))


def _changed(slope: RegionalSlope, change: Change) -> RegionalSlope:
    """Return the slope with every case changed. CSSM is left out, as it decides nothing."""
    situations = (replace(one, cases=tuple(map(change, one.cases))) for one in slope.situations)
    return replace(slope, situations=tuple(situations), critical_state=())


def _variant(slope: RegionalSlope, stability: Stability) -> Variant:
    outcome, check = outcome_of(slope, stability), stability.governing
    return Variant(
        proved(outcome.verdict, bool(outcome.unproved)),
        check.safety.factor,
        check.safety.required_factor,
        check.slide.left.residual_width if check.slide else np.nan,
        stability.is_narrow,
    )
