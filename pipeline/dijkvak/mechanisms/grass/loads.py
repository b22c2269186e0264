"""The loads of one location as grass needs them, and what a verdict on them assumes."""

import functools
from collections.abc import Mapping

import numpy as np

from dijkvak.core.arrays import Bools
from dijkvak.core.loads import ROUNDING, LoadCurve, interpolated
from dijkvak.core.text import Text
from dijkvak.core.verdict import Outcome
from dijkvak.mechanisms.grass.rules import GrassRules
from dijkvak.physics.overtopping.probability import LoadTable
from dijkvak.physics.overtopping.waves import Load

TABLE_ENDS = Text(
    "the load table ends too far before the requirement: add rarer loads",
    "de belastingtabel eindigt te ver voor de faalkanseis: voeg zeldzamere belastingen toe",
)


@functools.lru_cache(maxsize=256)
def table_of(curve: LoadCurve) -> LoadTable:
    """Calm water needs no period. Waves do, since a period of 0 gives no run-up at all."""
    period, waves = curve.wave_period, curve.wave_height > 0
    if (period[waves] == 0).any() or (waves.any() and np.isnan(period[waves]).all()):
        period = period * np.nan
    else:
        period = np.where(curve.wave_height == 0, np.nan_to_num(period), period)
    return LoadTable(
        curve.return_period,
        Load(curve.water_level, curve.wave_height, period, curve.wave_direction),
    )


@functools.lru_cache(maxsize=1024)
def load_at(table: LoadTable, probability: float) -> Load:
    return table.at(1 / probability)


@functools.lru_cache(maxsize=256)
def within_table(table: LoadTable, probability: float) -> Load:
    """NaN where it would have to be extrapolated, except for the direction."""
    level, height, period = (
        interpolated(table.return_period[known], values[known], 1 / probability)
        for values in table.load[:3]
        for known in [np.isfinite(values)]
    )
    direction = load_at(table, probability).wave_direction
    return Load(level, height, 0.0 if height == 0 else period, direction)


def lacking_columns(load: Load, *names: str) -> dict[str, str]:
    return {name: _not_in_table(name) for name in names if np.isnan(getattr(load, name))}


def lacking_waves(absent: Mapping[str, Bools], *_: object) -> dict[str, Bools]:
    """For `check`: where the load table has no waves."""
    return {name: absent[name] for name in ("wave_height", "wave_period") if name in absent}


def note_loads(
    outcome: Outcome, table: LoadTable, probability: float, rules: GrassRules, *names: str
) -> None:
    """What a verdict at this probability assumes of these columns of the table."""
    last = min(table.return_period[np.isfinite(getattr(table.load, name))][-1] for name in names)
    last *= 1 + ROUNDING
    overreach = 1 / probability / last
    if overreach > 1:
        outcome.assumed.add("extrapolated_loads")
    if overreach > rules.furthest_extrapolation and last < rules.full_return_period:
        outcome.unproved["loads"] = TABLE_ENDS
    if "wave_period" in names and np.isnan(table.load.wave_direction).all():
        outcome.assumed.add("wave_direction")


def _not_in_table(name: str) -> Text:
    return Text(
        f"{name} is missing: the load table must give it at two or more return periods",
        f"{name} ontbreekt: de belastingtabel moet die bij minstens twee terugkeertijden geven",
    )
