"""The divisions of one trajectory: automatic, the user's own, or both."""

from dijkvak.core.arrays import Table
from dijkvak.core.mechanism import Mechanism
from dijkvak.division.breaks import hard_breaks, with_own
from dijkvak.division.general import divide_generally
from dijkvak.division.sections import Division, SectionSettings, divide
from dijkvak.run.reading.dike import Dike


def division_of(
    dike: Dike, profiles: Table, settings: SectionSettings, mechanism: Mechanism | None = None
) -> Division:
    """That of a mechanism, from its results, or else the general one."""
    line, own = dike.trajectory.line, dike.own_sections
    if own and settings.mode == "replace":
        return Division(with_own(hard_breaks(line, []), own, line.length, True), line.length)
    breaks = with_own(dike.breaks(mechanism), own, line.length, False)
    if mechanism is None:
        return divide_generally(profiles, breaks, line.length, settings)
    return divide(profiles, breaks, line.length, mechanism.dividers, settings, mechanism.breaks)
