"""The overtopping at the norm, which decides between GABI and STMI (grass-wbi2017, 1.1)."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.verdict import DETAILED, TAILORED, Outcome
from dijkvak.mechanisms.grass.schematisation import VOID, WALL, Schematisation


class Discharge(NamedTuple):
    value: float  # m3/s/m at the norm; NaN if it can't be told on which side of the limit it is
    unknown: Outcome | None = None  # the verdict for a cover that fails only if it is overtopped
    assumed: frozenset[str] = frozenset()


def discharge_at(scheme: Schematisation, row: int) -> Discharge:
    load = scheme.at_norm(row)
    if missing := [
        name for name in ("wave_height", "wave_period") if np.isnan(getattr(load, name))
    ]:
        return Discharge(np.nan, Outcome.lacking(missing))
    slope, limit = scheme.outer_slope(row), scheme.rules.harmless_discharge
    if isinstance(slope, Outcome):
        return Discharge(np.nan, slope)
    if slope.wall or slope.has_void:
        return Discharge(
            np.nan, Outcome(TAILORED, WALL) if slope.wall else Outcome.lacking({"terrain": VOID})
        )
    value = scheme.discharge(row, slope, slope.crest_level)
    if slope.doubts and value <= limit < scheme.discharge(row, slope, slope.lowest_crest):
        return Discharge(np.nan, Outcome.lacking(slope.doubts))
    head_on = {"wave_direction"} if np.isnan(load.wave_direction) else set()
    return Discharge(value, assumed=frozenset(slope.assumed | head_on))


def unless_overtopped(outcome: Outcome, unknown: Outcome) -> Outcome:
    """With little overtopping GABI would pass, so nothing worse is known than that this is open."""
    if unknown.verdict == TAILORED:
        return Outcome(TAILORED, unknown.reason, DETAILED, outcome.values)
    return Outcome.lacking(unknown.missing | outcome.missing).having(**outcome.values)
