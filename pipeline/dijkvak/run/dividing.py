"""The divisions of one trajectory: automatic, the user's own, or both."""

import numpy as np

from dijkvak.core.arrays import Table, take
from dijkvak.core.mechanism import Mechanism
from dijkvak.division.breaks import hard_breaks, with_own
from dijkvak.division.by_verdict import divide
from dijkvak.division.general import divide_generally
from dijkvak.division.sections import Division, SectionSettings
from dijkvak.run.reading.dike import Dike


def general_division(dike: Dike, description: Table, settings: SectionSettings) -> Division:
    """Return the general division, given the description of the common cross-sections."""
    length = dike.trajectory.length
    breaks = with_own(dike.breaks(), dike.own_sections, length, False)
    return _own(dike, settings) or divide_generally(description, breaks, length, settings)


def division_of(
    mechanism: Mechanism, results: Table, dike: Dike, description: Table, settings: SectionSettings
) -> Division:
    """Return a mechanism's division, given its results and a description of all cross-sections."""
    length = dike.trajectory.length
    breaks = with_own(dike.breaks(mechanism), dike.own_sections, length, False)
    own_rows = take(description, np.searchsorted(description["chainage_m"], results["chainage_m"]))
    return _own(dike, settings) or divide(mechanism, results, own_rows, breaks, length, settings)


def _own(dike: Dike, settings: SectionSettings) -> Division | None:
    """Return the user's division, if that takes the place of the automatic ones."""
    line, own = dike.trajectory.line, dike.own_sections
    if not own or settings.mode != "replace":
        return None
    return Division(with_own(hard_breaks(line, []), own, line.length, True), line.length)
