"""The limit potential: cover that lifts relieves the aquifer nearer the dike (7.2.2 and 8.5.6).

The standard drops a nearer point that then no longer lifts. Here it stays, with the lower head, so
that higher water can never remove a sum that fails.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints
from dijkvak.mechanisms.piping import formulas
from dijkvak.mechanisms.piping.evaluate import Sums
from dijkvak.mechanisms.piping.rules import PipingRules
from dijkvak.mechanisms.piping.seepage import share_after_uplift

AnySums = TypeVar("AnySums", bound=Sums)


def limit_potential(point: formulas.ExitPoint, rules: PipingRules) -> Floats:
    """Return the head in m NAP at which the cover lifts, and above which it can't rise."""
    cover = point.effective_cover_thickness, point.cover_unit_weight
    return point.exit_water_level + formulas.critical_uplift_head(*cover, rules.water_unit_weight)


def relieved(
    sums: AnySums, row: Ints, is_sure: Bools, rules: PipingRules
) -> tuple[AnySums, Floats]:
    """Return the sums of one aquifer after relief, and the limit potential that relieves each.

    Only an exit that `is_sure` to be as it is drawn gives relief. A second uplift point, which
    lifts in spite of that, keeps its own head. Both are judged on design values.
    """
    length = sums.mean.seepage_length
    limit = limit_potential(formulas.with_design_cover(sums.mean, sums.spread), rules)
    gradient = np.where(is_sure, np.nan_to_num((sums.water_level - limit) / length), 0)
    first = _steepest_behind(row, length, gradient)
    share = share_after_uplift(length, length[first])
    head = formulas.exit_head(
        water_level=sums.water_level, polder_head=limit[first], response_factor=share
    )

    polder = np.where(np.isnan(sums.polder_head), sums.mean.exit_water_level, sums.polder_head)
    response = sums.mean.response_factor
    own = formulas.exit_head(
        water_level=sums.water_level, polder_head=polder, response_factor=response
    )
    is_lower = (gradient[first] > 0) & (share > 0) & (head < own) & (head <= limit)
    spread = np.where(is_lower, 0, sums.spread.response_factor_sd)
    found = replace(
        sums,
        polder_head=np.where(is_lower, limit[first], sums.polder_head),
        mean=sums.mean._replace(response_factor=np.where(is_lower, share, response)),
        spread=sums.spread._replace(response_factor_sd=spread),
    )
    return found, np.where(is_lower, limit[first], np.nan)


def _steepest_behind(row: Ints, length: Floats, gradient: Floats) -> Ints:
    """Return for each exit the one with the highest gradient, among itself and those behind it."""
    inward, found = np.lexsort((-length, row)), np.empty(len(row), int)
    # Complex numbers compare by their real part first, so one running maximum serves every row.
    key = (row + 1j * gradient)[inward]
    is_steepest = key == np.maximum.accumulate(key)
    found[inward] = inward[is_steepest][is_steepest.cumsum() - 1]
    return found
