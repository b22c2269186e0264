"""The decision steps for the outer slope: erosion (GEBU) and sliding (GABU).

The calculator and the run share all checks. A check takes a `Row` in which an absent number
is NaN. Every comparison with NaN is false, so a step whose inputs are absent is skipped.
"""

from dijkvak.core.arrays import Floats
from dijkvak.core.model import Row
from dijkvak.core.text import Text
from dijkvak.core.verdict import (
    DETAILED,
    FAIL,
    NO_DATA,
    PASS,
    SIMPLE,
    TAILORED,
    Outcome,
)
from dijkvak.mechanisms.grass.erosion import Damage, Impact
from dijkvak.mechanisms.grass.rules import GrassRules
from dijkvak.mechanisms.grass.storm import Storms
from dijkvak.physics.overtopping.profile import Profile
from dijkvak.physics.overtopping.waves import overtopping

ON_SAND = Text("the grass grows directly on sand", "het gras staat direct op zand")
FRAGMENTARY = Text("the sod is fragmentary", "de zode is fragmentarisch")
TOO_STEEP = Text(
    "the outer slope is too steep for the model", "het buitentalud is te steil voor het model"
)
LOW_WAVES = Text(
    "the waves are too low to harm the sod", "de golven zijn te laag om de zode te schaden"
)
CLAY_CORE = Text(
    "a high clay core under low waves (unconfirmed rule)",
    "een hoge kleikern bij lage golven (onbevestigde regel)",
)
NO_GRASS = Text("no grass in the loaded zone", "geen gras in de belaste zone")
HOLDS_IMPACT = Text("the sod withstands the wave impact", "de zode weerstaat de golfklappen")
CLAY_HOLDS = Text(
    "the sod fails, but the clay outlasts the storm",
    "de zode faalt, maar de klei doorstaat de storm",
)
CLAY_FAILS = Text(
    "wave impact erodes the sod and the clay under it",
    "golfklappen eroderen de zode en de klei eronder",
)
SOD_FAILS = Text(
    "wave impact erodes the sod; the official test may still pass on the residual strength of the "
    "clay (residual_duration)",
    "golfklappen eroderen de zode; de officiële toets kan nog voldoen op de reststerkte van de "
    "klei (residual_duration)",
)
HOLDS_RUNUP = Text("the sod withstands the run-up", "de zode weerstaat de golfoploop")
RUNUP_FAILS = Text("the run-up erodes the sod", "de golfoploop erodeert de zode")
CLAY_DIKE = Text("a clay dike", "een kleidijk")


def without_strength(row: Row) -> Text | None:
    """Why the erosion models don't hold: they know only closed and open sods on clay (6.5.1)."""
    if row.dike_type == "sand":
        return ON_SAND
    return FRAGMENTARY if row.sod_quality == "fragmentary" else None


def gebu_simple(row: Row, rules: GrassRules) -> Outcome:
    """3.2, 4.3 and 5.2. `next_step` names the model that must follow."""

    def decided(verdict: str, reason: str, next_step: str = "none") -> Outcome:
        return Outcome(verdict, reason, SIMPLE, {"next_step": next_step})

    if row.dike_type == "sand":
        return decided(TAILORED, ON_SAND)
    if row.sod_quality in rules.sods and row.wave_height <= rules.harmless_wave_height:
        return decided(PASS, LOW_WAVES)
    high_core = row.clay_core_level >= row.water_level + rules.clay_core_freeboard - 1e-9
    if row.allow_unconfirmed and high_core and row.wave_height < rules.clay_core_wave_height:
        return decided(PASS, CLAY_CORE)
    if row.sod_quality == "fragmentary":
        return decided(TAILORED, FRAGMENTARY)
    if row.grass_lower_level >= row.peak_water_level:
        return decided(NO_DATA, "", "runup")
    if row.outer_slope_cotangent < rules.steepest_outer_slope:
        return decided(TAILORED, TOO_STEEP)
    return decided(NO_DATA, "", "impact")


def impact_outcome(impact: Impact, residual_duration: float) -> Outcome:
    if impact.damage < 1:
        verdict, reason = PASS, HOLDS_IMPACT
    elif impact.loading_after_failure < residual_duration:
        verdict, reason = PASS, CLAY_HOLDS
    else:
        verdict, reason = FAIL, CLAY_FAILS if residual_duration > 0 else SOD_FAILS
    return Outcome(verdict, reason, DETAILED, impact._asdict())


def runup_outcome(damage: Damage) -> Outcome:
    verdict, reason = (PASS, HOLDS_RUNUP) if damage.damage < 1 else (FAIL, RUNUP_FAILS)
    return Outcome(verdict, reason, DETAILED, damage._asdict())


def storm_runup(
    profile: Profile, crest_level: float, dike_normal: float, storms: Storms, rules: GrassRules
) -> Floats:
    """The 2% run-up of each step in m; erosion takes it without a model factor."""
    factors = rules.factor_means
    return overtopping(
        profile, storms.load, factors, crest_level=crest_level, dike_normal=dike_normal
    )[0]
