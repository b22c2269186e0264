"""Where more cross-sections are cut, so that a boundary lands where the dike changes."""

from collections.abc import Callable, Mapping

import numpy as np

from dijkvak.core.arrays import Bools, Floats, objects
from dijkvak.core.cross_sections import CrossSections
from dijkvak.core.verdict import Assessment
from dijkvak.division.general import differences, lasting_changes

FINEST_SPACING = 8.0  # m; between cross-sections that differ, more are cut until this close


def refined(
    cross_sections: CrossSections, breaks: Floats, cut: Callable[[Floats], CrossSections]
) -> CrossSections:
    """With more cross-sections wherever the geometry changes for good."""
    first = cross_sections.chainage
    lasting = lasting_changes(first, differences(cross_sections))
    while lasting.any():
        differs = (np.abs(np.diff(differences(cross_sections), axis=0)) >= 1).any(axis=1)
        differs &= lasting[np.searchsorted(first, cross_sections.chainage[:-1], "right") - 1]
        if not (extra := _halfway(cross_sections, differs, breaks)).size:
            break
        cross_sections = CrossSections.join([cross_sections, cut(extra)])
    return cross_sections


def where_verdicts_change(
    cross_sections: CrossSections, results: Mapping[str, Assessment], breaks: Floats
) -> Floats:
    differs = np.zeros(len(cross_sections) - 1, bool)
    for result in results.values():
        verdict = objects(result.profiles["verdict"])
        differs |= verdict[1:] != verdict[:-1]
    return _halfway(cross_sections, differs, breaks)


def _halfway(cross_sections: CrossSections, differs: Bools, breaks: Floats) -> Floats:
    """Not where a hard break explains the difference, nor in the unseen between surveys."""
    chainage, surveyed = cross_sections.chainage, cross_sections.survey.astype(bool)
    differs = differs & (np.diff(chainage) > FINEST_SPACING) & ~surveyed[1:] & ~surveyed[:-1]
    differs &= np.diff(np.searchsorted(breaks, chainage, "right")) == 0
    return ((chainage[:-1] + chainage[1:]) / 2)[differs].round(2)
