"""The verdict on height for each cross-section of a regional dike."""

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.figures import decide_with_figures
from dijkvak.core.mechanism import Section
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, PASS, TAILORED, Ledger
from dijkvak.mechanisms.grass.fields import LEAST_TOTAL_SUBSIDENCE, MAY_BE_YEARLY, SUBSIDENCE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.height import assumptions as a
from dijkvak.mechanisms.regional.height.evaluate import Crests, Results, height_rules
from dijkvak.mechanisms.regional.height.schematise import NO_FREEBOARD, Cases
from dijkvak.mechanisms.regional.rules import ROUNDING, HeightRules

NO_WAVES = Text(
    "no waves: give water_width, or a layer of water",
    "golfbelasting onbekend: vul de breedte van het water in (water_width), of geef een "
    "kaartlaag met het water op",
)
OUTSIDE_FORMULAS = Text(
    "the slope or the discharge is outside the range of the overtopping formulas",
    "het talud of het debiet valt buiten het bereik van de overslagformules",
)
TOO_LOW = Text(
    "too much water goes over the crest: it lies at {found:.{n}f} m NAP once settled, and "
    "needs {required:.{n}f} m NAP",
    "te veel overslag: kruinhoogte na daling {found:.{n}f} m NAP is lager dan de vereiste "
    "{required:.{n}f} m NAP",
)
NOT_APPROVED = Text(
    "this discharge needs inner_revetment_approved",
    "dit overslagdebiet is alleen toelaatbaar als kruin en binnentalud daarop zijn "
    "goedgekeurd (inner_revetment_approved)",
)
HIGH_ENOUGH = Text(
    "the crest is high enough: it lies at {found:.{n}f} m NAP once settled, and needs "
    "{required:.{n}f} m NAP",
    "kruinhoogte na daling {found:.{n}f} m NAP voldoet aan de vereiste {required:.{n}f} m NAP",
)
VOID_ON_CREST = Text(
    "it depends on a void in the terrain on the crest",
    "kruinhoogte onzeker: hoogtegegevens ontbreken op een deel van de kruin",
)
REQUIRED_TODAY = Text(
    "Required crest level plus subsidence", "Vereiste kruinhoogte inclusief daling"
)


def decide(crests: Crests, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Take the steps of the height test in their order, with a row of the ledger for each crest."""
    limits, load = height_rules(rules), results.wave_load
    discharge, margin = crests.allowed_discharge, results.height_margin
    # A crest that is too low for still water fails whatever the waves are.
    crest, required = results.effective_crest_level, results.required_crest_level
    least = crests.water_level + crests.local_surcharge + crests.minimum_freeboard
    no_freeboard = results.freeboard < crests.minimum_freeboard - ROUNDING
    decide_with_figures(ledger, no_freeboard, FAIL, NO_FREEBOARD, crest, least)
    no_waves = np.isnan(load.overtopping_height_envelope)
    ledger.lack(ledger.undecided & no_waves, f.WATER_WIDTH, NO_WAVES)
    ledger.decide(~load.valid | (discharge > limits.highest_discharge), TAILORED, OUTSIDE_FORMULAS)
    decide_with_figures(ledger, margin < -ROUNDING, FAIL, TOO_LOW, crest, required)
    unapproved = (discharge > limits.allowed_discharge) & ~crests.inner_revetment_approved
    ledger.decide(unapproved, TAILORED, NOT_APPROVED)
    decide_with_figures(ledger, margin >= -ROUNDING, PASS, HIGH_ENOUGH, crest, required)


def judge(cases: Cases, results: Results, rules: Rules, ledger: Ledger) -> None:
    """Decide each cross-section, note what its verdict rests on, and record its sum."""
    required_today = results.required_crest_level + cases.subsidence
    needed = np.fmax(required_today, cases.least_crest_level)
    void_decides = ~(cases.crest_level >= needed) & (cases.highest_crest_level >= needed)
    ledger.lack(void_decides, "terrain", VOID_ON_CREST)
    _doubt_subsidence(cases, results.height_margin, height_rules(rules), ledger)
    decide(cases, results, rules, ledger)

    shortfall = np.maximum(needed - cases.crest_level, 0)
    shortfall[np.isnan(required_today) & (shortfall == 0)] = np.nan  # waves may ask for more
    ledger.record(shortfall=shortfall, failure_year=_failure_year(cases, results, ledger))
    _record_sum(cases, results, ledger)
    rows = np.flatnonzero(np.isfinite(required_today + cases.toe_offsets.sum(axis=1)))
    line = required_today[rows, None].repeat(2, 1)
    ledger.draw(rows, "line", REQUIRED_TODAY, cases.toe_offsets[rows], line)


def _doubt_subsidence(cases: Cases, margin: Floats, rules: HeightRules, ledger: Ledger) -> None:
    """Withhold a pass that has no room for a subsidence that may have been given per year."""
    spare = np.where(ledger.undecided & (margin > -ROUNDING), margin + ROUNDING, np.inf)
    stated = cases.stated_subsidence
    may_be_yearly = (stated > 0) & (stated < LEAST_TOTAL_SUBSIDENCE)
    further_years = stated * (rules.longest_period - 1)
    ledger.withhold_pass(may_be_yearly & (spare < further_years), SUBSIDENCE, MAY_BE_YEARLY)


def _failure_year(cases: Cases, results: Results, ledger: Ledger) -> Floats:
    """Return the year in which the crest has sunk to the required level; NaN without a rate."""
    spare, rate = cases.crest_level - results.required_crest_level, cases.subsidence_rate
    years_left = np.maximum(spare, 0) / np.where(rate > 0, rate, np.nan)
    ledger.assume(np.isfinite(years_left) & (not cases.years.terrain_year_given), a.THIS_YEAR)
    return cases.years.terrain_year + np.floor(years_left)


def _record_sum(cases: Cases, results: Results, ledger: Ledger) -> None:
    """Record the input of each cross-section's sum, its waves and its outcome."""
    exposure, load = cases.exposure, results.wave_load
    ledger.record(
        water_level=cases.water_level,
        crest_level=cases.crest_level,
        subsidence=cases.subsidence,
        subsidence_rate=cases.subsidence_rate,
        local_surcharge=cases.local_surcharge,
        minimum_freeboard=cases.minimum_freeboard,
        allowed_discharge=cases.allowed_discharge,
        outer_slope_cotangent=cases.outer_slope_cotangent,
        wind_speed=exposure.wind_speed,
        water_width=exposure.water_width,
        water_depth=exposure.water_depth,
        effective_fetch=load.effective_fetch,
        wave_angle=load.wave_angle,
        wave_height=load.wave_height,
        wave_period=load.wave_period,
        roughness_factor=load.roughness_factor,
        overtopping_height_envelope=load.overtopping_height_envelope,
        valid=load.valid,
        highest_wave_height=results.waves.highest,
        effective_crest_level=results.effective_crest_level,
        required_crest_level=results.required_crest_level,
        dry_crest_level=results.dry_crest_level,
        height_margin=results.height_margin,
        overtopping_discharge=results.overtopping_discharge,
        factor=results.factor,
    )


def for_section(section: Section) -> dict[str, object]:
    """Return the largest shortfall in a section, and the first year in which any of it fails."""
    return {
        "shortfall": np.fmax.reduce(section.cross_sections["shortfall"]),
        "failure_year": np.fmin.reduce(section.cross_sections["failure_year"]),
    }
