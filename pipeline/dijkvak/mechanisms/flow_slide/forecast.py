"""From dated surveys to the migration rate and the worst profile of the period (manual 7.1.5)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.mechanisms.flow_slide.bank import SHALLOWEST_CHANNEL, MeasuredBank
from dijkvak.mechanisms.flow_slide.profile import ends_past_bottom, smoothed
from dijkvak.physics.falling_slope import first_crossing

SHORTEST_RECORD = 0.9  # years; a shorter one shows the season and no trend
SLOPE_LEVELS = (np.arange(5) + 0.5) / 5  # of the bank's height, for the place of the mean slope

History = Sequence[tuple[float, Floats]]  # per dated survey its year, and a level at each metre


class Trend(NamedTuple):
    """How fast a bank moves, in m per year."""

    migration_rate: float  # flow-slide-wti2017, 3.3.1
    retreat: float  # towards the dike; a favourable trend counts as 0
    deepening: float


def trend(
    history: History, found: MeasuredBank, end: int | None, low_water_level: float
) -> Trend | None:
    """Return the linear trends through dated surveys, or None unless two of them show this bank.

    `end` cuts the surveys where a further bank begins.
    """
    years, banks = [], []
    for year, levels in history:
        x = np.flatnonzero(np.isfinite(levels[:end]))
        if len(x) < 2:
            continue
        z = smoothed(levels[x])
        bottom = int(z.argmin())
        if end or ends_past_bottom(levels, int(np.nanargmin(levels))):
            years.append(year)
            banks.append((x[bottom::-1].astype(float), -z[bottom::-1]))  # from the bottom up
    if not years or max(years) - min(years) < SHORTEST_RECORD:
        return None
    bottoms = np.array([-depth[0] for _, depth in banks])
    top = min(found.z[found.edge], *(-depth.min() for _, depth in banks))
    if top - bottoms.max() < SHALLOWEST_CHANNEL / 2:
        return None
    levels = np.append(bottoms.max() + SLOPE_LEVELS * (top - bottoms.max()), low_water_level)
    places = np.array([[first_crossing(*bank, -level) for level in levels] for bank in banks])
    time = np.array(years) - np.mean(years)
    slope, waterline, bed = (
        float(time @ values / (time @ time))
        for values in (places[:, :-1].mean(axis=1), places[:, -1], bottoms)
    )
    waterline = 0.0 if np.isnan(waterline) else waterline  # soundings often stop below it
    deepening = max(-bed, 0.0)
    rate = max(abs(waterline), abs(slope), deepening * found.bank.bank_slope_cotangent)
    return Trend(rate, max(-waterline, -slope, 0.0), deepening)


def worst_profile(found: MeasuredBank, change: Trend, years: float) -> tuple[Floats, Floats]:
    """Return distances and levels of the bank, moved landward and stretched to its future depth."""
    x, z = found.x[found.edge :] - change.retreat * years, found.z[found.edge :]
    z = z[0] - (z[0] - z) * (1 + change.deepening * years / found.bank.channel_depth)
    foreland = (found.x < x[0]) | (found.x == 0)
    x = np.maximum(x, 1e-3 * np.arange(1, len(x) + 1))  # what passes the toe stands upright there
    return np.append(found.x[foreland], x), np.append(found.z[foreland], z)
