"""Judges a slope again after a change, such as the pit or the load of a tree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.site import Site
from dijkvak.core.verdict import NOT_APPLICABLE
from dijkvak.mechanisms.regional.own import own_of
from dijkvak.mechanisms.regional.stability.slopes import Change, Slopes


class Variant(NamedTuple):
    """The outcome of one changed cross-section."""

    verdict: str
    factor: float
    required_factor: float
    residual_width: float  # m; NaN where no residual width was worked out
    is_narrow: bool  # it passes by less than the search for the slip plane can be off


def judged_variants(site: Site, side: int, changes: Sequence[tuple[int, Change]]) -> list[Variant]:
    """Return the outcome of each change, which comes with the row of its cross-section."""
    others = site.ledger()
    others.decide(np.setdiff1d(range(len(site)), [row for row, _ in changes]), NOT_APPLICABLE, "")
    slopes = Slopes(site, own_of(site), side, others)
    judged = (slopes.judge(row, change) for row, change in changes)
    return [
        Variant(
            one.proved,
            one.governing.slip.factor,
            one.required,
            one.slide.left.residual_width if one.slide else np.nan,
            one.narrow,
        )
        for one in judged
    ]
