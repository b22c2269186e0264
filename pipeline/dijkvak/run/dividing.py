"""The divisions of one trajectory: automatic, the user's own, or both."""

import numpy as np

from dijkvak.core.arrays import Table, take
from dijkvak.core.mechanism import Mechanism
from dijkvak.division.breaks import hard_breaks, with_own
from dijkvak.division.by_verdict import divide, with_members
from dijkvak.division.general import divide_generally
from dijkvak.division.sections import Division, SectionSettings, distinct
from dijkvak.readers.divisions import GENERAL, OwnDivision
from dijkvak.run.reading.dike import Dike


def general_division(dike: Dike, description: Table, settings: SectionSettings) -> Division:
    """Return the general division, given the description of the common cross-sections."""
    length, own = dike.trajectory.length, _own(GENERAL, dike, settings)
    if own.is_whole:
        return _as_drawn(own, dike)
    breaks = with_own(dike.breaks(), own.sections, length, False)
    return divide_generally(description, breaks, length, settings)


def division_of(
    mechanism: Mechanism, results: Table, dike: Dike, description: Table, settings: SectionSettings
) -> Division:
    """Return a mechanism's division, given its results and a description of all cross-sections."""
    length, own = dike.trajectory.length, _own(mechanism.code, dike, settings)
    if own.is_whole and mechanism.code in dike.own_divisions:  # no cross-section is cut for these
        return with_members(_as_drawn(own, dike), results, dike.breaks(mechanism))
    if own.is_whole:
        return _as_drawn(own, dike)
    breaks = with_own(dike.breaks(mechanism), own.sections, length, False)
    own_rows = take(description, np.searchsorted(description["chainage_m"], results["chainage_m"]))
    return divide(mechanism, results, own_rows, breaks, length, settings)


def _own(code: str, dike: Dike, settings: SectionSettings) -> OwnDivision:
    """Return the user's sections for one division, which may be none."""
    is_whole = bool(dike.own_sections) and settings.mode == "replace"
    return dike.own_divisions.get(code) or OwnDivision(list(dike.own_sections), is_whole)


def _as_drawn(own: OwnDivision, dike: Dike) -> Division:
    """Return the user's whole division. A section keeps its name across a gap in the line."""
    line = dike.trajectory.line
    boundaries, names = with_own(hard_breaks(line, []), own.sections, line.length, True), [""]
    for one in boundaries:
        names.append(one.name or names[-1])
    named = zip(boundaries, distinct(names[1:]), strict=True)
    return Division([one._replace(name=name) for one, name in named], line.length)
