"""The decision steps for erosion of crest and inner slope (GEKB; grass-wbi2017, 4.5 and 6.7)."""

from bisect import bisect_right

import numpy as np

from dijkvak.core.model import Row
from dijkvak.core.rows import absent
from dijkvak.core.text import Text
from dijkvak.core.verdict import DETAILED, FAIL, PASS, TAILORED, Outcome
from dijkvak.mechanisms.grass.outer_checks import without_strength
from dijkvak.mechanisms.grass.rules import GrassRules
from dijkvak.physics.overtopping.probability import Exceedance, LoadTable
from dijkvak.physics.overtopping.profile import Profile

HIGH_WAVES = Text(
    "the waves are above the highest wave class",
    "de golven zijn hoger dan de hoogste golfhoogteklasse",
)
THIN_AND_STEEP = Text(
    "a thin clay cover on a steep inner slope", "een dunne kleilaag op een steil binnentalud"
)
MEETS = Text(
    "the estimated probability meets the requirement", "de geschatte faalkans voldoet aan de eis"
)
EXCEEDS = Text(
    "the estimated probability exceeds the requirement",
    "de geschatte faalkans is groter dan de eis",
)


def critical_discharge(
    sod_quality: str | None, wave_height: float, rules: GrassRules
) -> tuple[float, float]:
    """Mean and standard deviation in m3/s/m (Table 6.6). On a limit the weaker class holds."""
    wave_class = bisect_right(rules.discharge_wave_classes, round(float(wave_height), 9))
    sod = rules.sods.get(sod_quality or "")
    if sod is None or not wave_height < np.inf or wave_class >= len(sod.critical_discharge):
        return np.nan, np.nan
    return sod.critical_discharge[wave_class], sod.critical_discharge_sd[wave_class]


def exceedance(
    profile: Profile,
    dike_normal: float,
    table: LoadTable,
    critical: tuple[float, float],
    rules: GrassRules,
) -> Exceedance:
    return Exceedance(profile, dike_normal, table, *critical, rules.factor_means, rules.factor_sds)


def outside_the_model(row: Row, rules: GrassRules) -> Outcome | None:
    """GEKB has no simple test, so these are steps of the detailed one."""
    if weak := without_strength(row):
        return Outcome(TAILORED, weak, DETAILED)
    if round(row.class_wave_height, 9) >= rules.discharge_wave_classes[-1]:
        return Outcome(TAILORED, HIGH_WAVES, DETAILED)
    thick = row.clay_thickness >= rules.thinnest_clay_gekb
    gentle = row.inner_slope_cotangent >= rules.steepest_thin_clay_gekb
    if row.dike_type != "clay_on_sand" or thick or gentle:
        return None
    names = absent(row, "clay_thickness", "inner_slope_cotangent")
    return (
        Outcome.lacking(names, DETAILED) if names else Outcome(TAILORED, THIN_AND_STEEP, DETAILED)
    )


def probability_outcome(probability: float, required: float) -> Outcome:
    if np.isnan(probability):
        return Outcome.lacking(["loads"], DETAILED)
    verdict, reason = (PASS, MEETS) if probability <= required else (FAIL, EXCEEDS)
    return Outcome(verdict, reason, DETAILED)
