"""The loads of each cross-section as grass needs them, and what a verdict on them assumes."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, Objects, objects
from dijkvak.core.doubts import waves_from_the_land
from dijkvak.core.fields import Field
from dijkvak.core.inputs import NORM, WATER_LEVELS, LoadColumn
from dijkvak.core.loads import ROUNDING, LoadCurve
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.grass import assumptions as a
from dijkvak.mechanisms.grass.rules import GrassRules
from dijkvak.physics.overtopping.probability import LoadLines
from dijkvak.physics.overtopping.waves import Load

TAKES = (
    NORM,
    WATER_LEVELS,
    LoadColumn(q.WAVE_HEIGHT.needed()),
    LoadColumn(q.WAVE_PERIOD.needed()),
    LoadColumn(q.WAVE_DIRECTION),
)
FOR_IMPACT = (q.WATER_LEVEL, q.WAVE_HEIGHT)
FOR_RUNUP = (*FOR_IMPACT, q.WAVE_PERIOD)

TABLE_ENDS = Text(
    "the load table ends too far before the requirement: add rarer loads",
    "de belastingtabel eindigt te ver voor de faalkanseis: voeg zeldzamere belastingen toe",
)


def lines_at(site: Site, rows: Ints, marginal: bool = False) -> Objects:
    """Return the LoadLines of these cross-sections, each of which must have a load location.

    In `marginal` lines the waves never fall as the load gets rarer (grass-wbi2017, 6.4.3).
    """
    head_on = waves_from_the_land(site)[rows] & site.tries(a.DIRECTION, "worst")
    pairs = zip(site.load_curves[rows], head_on.tolist(), strict=True)
    return objects(_lines_of(curve, turned, marginal) for curve, turned in pairs)


@functools.lru_cache(maxsize=256)
def _lines_of(curve: LoadCurve, head_on: bool, marginal: bool) -> LoadLines:
    """Return the lines of one location.

    Calm water needs no period. Waves do, and one of 0 counts as none, since it gives no run-up.
    """
    period, waves = curve.wave_period, curve.wave_height > 0
    if (period[waves] == 0).any() or (waves.any() and np.isnan(period[waves]).all()):
        period = period * np.nan
    else:
        period = np.where(curve.wave_height == 0, np.nan_to_num(period), period)
    direction = curve.wave_direction * np.nan if head_on else curve.wave_direction
    lines = LoadLines.of(
        curve.return_period, Load(curve.water_level, curve.wave_height, period, direction)
    )
    if curve.hrd and curve.hrd.has_waves:
        lines = replace(lines, hrd=curve.hrd)
    if not marginal:
        return lines
    height, periods = lines.wave_height.never_falling(), lines.wave_period.never_falling()
    return replace(lines, wave_height=height, wave_period=periods)


def within_table(lines: Objects, probability: float) -> Load:
    """Return each case's load at a probability per year; NaN where its table doesn't reach that."""
    return _as_arrays(_within_table(one, probability) for one in lines)


def carried_on(lines: Objects, probability: float) -> Load:
    """Return each case's load at a probability per year, if need be from beyond its table."""
    return _as_arrays(_carried_on(one, probability) for one in lines)


@functools.lru_cache(maxsize=256)
def _within_table(lines: LoadLines, probability: float) -> Load:
    return lines.at(1 / probability)


@functools.lru_cache(maxsize=1024)
def _carried_on(lines: LoadLines, probability: float) -> Load:
    return lines.carried_on(1 / probability)


def _as_arrays(loads: Iterable[Load]) -> Load:
    return Load(*np.array(list(loads), float).reshape(-1, len(Load._fields)).T)


def have_storms(lines: Objects) -> Bools:
    """Return which cases have their loads from an HRD with waves."""
    return np.array([one.hrd is not None for one in lines], bool)


def load_of(load: Load, index: int | Bools) -> Load:
    """Return the load of one case, or of those in a mask, from the loads of many."""
    return Load(*(column[index] for column in load))


def require_column(ledger: Ledger, rows: Ints, column: Field, values: Floats) -> None:
    """Give `no_data` to those of the rows whose table has too little of a column to carry it on."""
    name = column.name
    reason = Text(
        f"{name} is missing: it takes an HRD location with waves, or a load table that gives it at "
        "two or more return periods",
        f"{name} ontbreekt: dit vraagt een HRD-locatie met golven, of een belastingtabel die deze "
        "bij minstens twee terugkeertijden geeft",
    )
    ledger.lack(rows[np.isnan(values)], column, reason)


def note_assumptions(
    ledger: Ledger,
    rows: Ints,
    lines: Objects,
    columns: Sequence[Field],
    probability: float,
    rules: GrassRules,
) -> None:
    """Record what the verdicts of these rows assume of some columns, at a probability per year."""
    for one in dict.fromkeys(lines):
        own = rows[lines == one]
        last = min(getattr(one, column.name).return_period[-1] for column in columns)
        last *= 1 + ROUNDING
        overreach = 1 / probability / last
        if overreach > 1:
            ledger.assume(own, a.EXTRAPOLATED)
        if overreach > rules.furthest_extrapolation and last < rules.full_return_period:
            ledger.withhold_pass(own, "loads", TABLE_ENDS)
        if q.WAVE_PERIOD in columns and not len(one.wave_direction.value):
            ledger.assume(own, q.WAVE_DIRECTION)
