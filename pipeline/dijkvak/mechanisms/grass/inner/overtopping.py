"""The overtopping at the norm, which decides between GABI and STMI (grass-wbi2017, 1.1)."""

from dataclasses import dataclass

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects, objects
from dijkvak.core.site import Site
from dijkvak.core.verdict import is_missing
from dijkvak.mechanisms.grass import cover, loads
from dijkvak.mechanisms.grass.outer_slope import NO_SLOPE, outer_slopes
from dijkvak.mechanisms.grass.rules import GrassRules


@dataclass(frozen=True, eq=False)
class Overtopping(Columns):
    """The discharge of each cross-section, with what it rests on or why it is not known."""

    discharge: Floats  # m3/s/m; NaN if it can't be computed
    assumed: Objects  # the names of the defaults behind a discharge that is known
    missing: Objects  # for one that is not: the inputs that it lacks by name, each with a reason
    has_wall: Bools  # then it lacks nothing, but no formula holds


def overtopping_at_norm(site: Site, rows: Ints, rules: GrassRules) -> Overtopping:
    """Return the overtopping of these cross-sections."""
    lines, norm = loads.lines_at(site, rows), site.trajectory.norm
    load, has_storms = loads.within_table(lines, norm), loads.have_storms(lines)
    has_waves = np.isfinite(load.wave_height + load.wave_period)
    slopes = outer_slopes(site, rows, needed=has_waves)
    discharge = np.fmax(
        slopes.discharge(load, lines, rules),
        slopes.discharge_in_storms(lines, norm, rules),
    )
    discharge[slopes.has_void] = np.nan

    missing = objects({} for _ in rows)
    for applies, name, reason in (
        (np.isnan(load.wave_height), q.WAVE_HEIGHT.name, is_missing(q.WAVE_HEIGHT.name)),
        (np.isnan(load.wave_period), q.WAVE_PERIOD.name, is_missing(q.WAVE_PERIOD.name)),
        (has_waves & ~slopes.has_profile, "terrain", NO_SLOPE),
        (slopes.has_void & ~slopes.has_wall, "terrain", cover.VOID),
    ):
        for lacks in missing[applies]:
            lacks[name] = reason

    assumed = slopes.assumed.copy()
    assumed[np.isnan(load.wave_direction) & ~has_storms] |= frozenset([q.WAVE_DIRECTION.name])
    assumed[np.isnan(discharge)] = frozenset()
    return Overtopping(discharge, assumed, missing, slopes.has_wall)
