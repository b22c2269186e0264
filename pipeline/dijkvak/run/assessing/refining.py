"""Where more cross-sections are cut, so that a boundary lands where the dike changes."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dijkvak.core.arrays import Bools, Floats, Objects, Table
from dijkvak.core.cross_sections import CrossSections
from dijkvak.core.verdict import FAIL, PASS
from dijkvak.division.general import differences, lasting_changes
from dijkvak.division.segmentation import quantile
from dijkvak.physics.reliability import reliability_index

FINEST_SPACING = 8.0  # m; between cross-sections whose shapes differ, more are cut until this close
FINEST_AT_LIMIT = 2.5  # m; likewise where the verdict changes, or may
CLOSE_FAILS = 40.0  # m; less than the usual `min_length`
# A margin is in units of the reliability index.
INDEX_PER_FACTOR = 6.5  # of a safety factor over the required one, as for slope stability
WIDE_MARGIN = 1.5  # a wider one counts as this
NEAR_FAIL = 0.15  # beside a wider shortfall no sound ground is sought
SWING = 1.5  # times the change between neighbours, by which a margin may dip between them
MOST_SWING = 4.0  # times the median change
AROUND = 2  # gaps each way whose change counts


def refined(
    cross_sections: CrossSections, breaks: Floats, cut: Callable[[Floats], CrossSections]
) -> CrossSections:
    """Return the cross-sections with more wherever the geometry changes for good."""
    first = cross_sections.chainage
    lasting = lasting_changes(first, differences(cross_sections))
    while lasting.any():
        chainage = cross_sections.chainage
        differs = (np.abs(np.diff(differences(cross_sections), axis=0)) >= 1).any(axis=1)
        differs &= lasting[np.searchsorted(first, chainage[:-1], "right") - 1]
        differs &= _is_open(cross_sections, breaks)
        if not len(extra := _halfway(chainage, differs, FINEST_SPACING)):
            break
        cross_sections = cut(np.union1d(chainage, extra))
    return cross_sections


def where_verdicts_may_change(
    cross_sections: CrossSections, results: Table, walls: Floats
) -> Floats:
    """Return the next places to assess: between two verdicts, and beside a narrow one.

    A verdict is narrow if its margin is less than that changes between cross-sections nearby. So
    an even dike gets no more, and a rough one gets them only where it is near its limit.
    """
    chainage, verdict, margin = cross_sections.chainage, results["verdict"], _margin(results)
    is_open = _is_open(cross_sections, walls)
    is_narrow = np.abs(margin) < _swing(np.where(is_open, np.abs(np.diff(margin)), np.nan))
    is_narrow &= (verdict == PASS) | (margin > -NEAR_FAIL)
    differs = (verdict[1:] != verdict[:-1]) | is_narrow[1:] | is_narrow[:-1]
    differs &= ~_between_fails(chainage, verdict, walls)

    # No cross-section beyond a wall stands in for the ground before it.
    is_narrow &= ~cross_sections.survey.astype(bool)
    places = np.union1d(chainage, walls)
    is_wall, is_narrow = ~np.isin(places, chainage), np.isin(places, chainage[is_narrow])
    to_wall = (is_wall[1:] & is_narrow[:-1]) | (is_wall[:-1] & is_narrow[1:])
    return np.append(
        _halfway(chainage, differs & is_open, FINEST_AT_LIMIT),
        _halfway(places, to_wall, FINEST_AT_LIMIT),
    )


def _swing(change: Floats) -> Floats:
    """Return by how much the margin may dip beside each cross-section, given that over each gap.

    One step or outlier on an even dike says little of the ground beside it, so the usual change
    further around puts a limit on it.
    """
    around = sliding_window_view(np.pad(change, 2 * AROUND, constant_values=np.nan), 4 * AROUND)
    largest = np.fmax.reduce(around[:, AROUND:-AROUND], axis=1)
    usual = quantile(around.T, np.ones(4 * AROUND), 0.5)
    return np.minimum(SWING * largest, MOST_SWING * usual)


def _between_fails(chainage: Floats, verdict: Objects, walls: Floats) -> Bools:
    """Return the gaps between two fails that lie too close together for a sound section."""
    fails = np.concatenate([[-np.inf], chainage[verdict == FAIL], [np.inf]])
    after = np.searchsorted(fails, chainage[1:])
    is_unbroken = np.searchsorted(walls, fails[after]) == np.searchsorted(walls, fails[after - 1])
    return is_unbroken & (fails[after] - fails[after - 1] < CLOSE_FAILS)


def _margin(results: Table) -> Floats:
    """Return by how much each cross-section meets its requirement; NaN if it has none."""
    absent = np.full(len(results["verdict"]), np.nan)
    required, factor = (results.get(f"required_{x}", absent) for x in ("probability", "factor"))
    by_probability = reliability_index(results["proved_probability"]) - reliability_index(required)
    by_factor = INDEX_PER_FACTOR * (results["proved_factor"] / factor - 1)
    margin = np.where(np.isnan(by_probability), by_factor, by_probability)
    return np.clip(margin, -WIDE_MARGIN, WIDE_MARGIN)


def _is_open(cross_sections: CrossSections, breaks: Floats) -> Bools:
    """Return which gaps have no hard break to explain a difference, and no survey beside them."""
    surveyed = cross_sections.survey.astype(bool)
    is_unbroken = np.diff(np.searchsorted(breaks, cross_sections.chainage, "right")) == 0
    return is_unbroken & ~surveyed[1:] & ~surveyed[:-1]


def _halfway(chainage: Floats, gaps: Bools, finest: float) -> Floats:
    """Return the whole metre in the middle of each of these gaps that is wide enough."""
    return ((chainage[:-1] + chainage[1:]) / 2)[gaps & (np.diff(chainage) > finest)].round()
