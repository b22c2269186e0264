"""The verdict on each slope of a regional dike, with its reasons, doubts and results."""

import math
from collections.abc import Sequence

import numpy as np

from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, RANK, Ledger, Outcome
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.stability import assumptions as a
from dijkvak.mechanisms.regional.stability import results, strengths
from dijkvak.mechanisms.regional.stability.evaluate import Check, Stability
from dijkvak.mechanisms.regional.stability.schematise import DROUGHT, Cases, RegionalSlope
from dijkvak.mechanisms.regional.stability.slides import Aftermath
from dijkvak.mechanisms.stability import planes
from dijkvak.mechanisms.stability.profile import OUTWARD, UNKNOWN_VOID, Doubt
from dijkvak.mechanisms.stability.solver import drawdown_doubts, have_planes

NORM_CIRCLE = Text("Norm circle", "Normcirkel")
IN_DROUGHT = Text("drought", "droogte")
NO_BED = Text(
    "for the bed of the water, give water_depth",
    "waterbodem onbekend: vul de waterdiepte in (water_depth)",
)
VERTICAL_BANK = Text(
    "the bank is taken as vertical under water: add bathymetry or a survey",
    "het onderwatertalud is verticaal aangenomen: voeg een peiling of een ingemeten profiel toe",
)
NO_DROUGHT = Text(
    "only an assumed drought was tried on this peat: give drought_phreatic_level and "
    "dried_unit_weight",
    "voor dit veen is alleen met een aangenomen droogtesituatie gerekend: vul de "
    "freatische waterstand en het volumegewicht na uitdroging in (drought_phreatic_level, "
    "dried_unit_weight)",
)


def judge(cases: Cases, found: Sequence[Stability], rules: Rules, ledger: Ledger) -> None:
    """Give each slope the verdict of its worst situation, and record its results and its planes."""
    solved, lack_drought, narrow = {}, [], []
    for slope, stability in zip(cases.slopes, found, strict=True):
        check = stability.governing
        planes.note_doubts(ledger, slope.row, check.safety.solutions)
        if not have_planes(check.safety.solutions):
            continue
        solved[slope.row] = check.safety
        _decide(ledger, slope, outcome_of(slope, stability))
        _record(ledger, slope.row, check)
        _record_critical_state(ledger, slope, stability)
        lack_drought += [slope.row] if slope.lacks_drought else []
        narrow += [slope.row] if stability.is_narrow else []
    if not solved:
        return

    ledger.warn(lack_drought, NO_DROUGHT)
    planes.warn_of_narrow_passes(ledger, narrow)
    basic = {row: safety.basic for row, safety in solved.items()}
    planes.record_governing(ledger, cases.cross_sections, cases.side, basic)
    planes.record_scenarios(
        ledger,
        cases.side,
        {row: safety.solutions for row, safety in solved.items()},
        cases.solver,
        required_factor=np.concatenate([safety.required_factors for safety in solved.values()]),
    )


def outcome_of(slope: RegionalSlope, stability: Stability) -> Outcome:
    """Return the outcome of a slope's governing situation, with the doubts of all situations."""
    check = stability.governing
    outcome = check.safety.outcome
    # Where the factor falls short, the residual width has the last word (App. 3 and 4).
    if check.slide:
        step = check.slide.outcome
        reason = joined([outcome.reason, step.reason])
        outcome = Outcome(step.verdict, reason, missing=dict.fromkeys(step.missing, reason))
        # The height test sets the level at which that width is measured.
        outcome.assumed = step.assumed | slope.crest.height_test.assumed
        outcome.unproved = dict(step.unproved)
    if check.safety.schematisation_factor == slope.requirement.usual_schematisation_factor and (
        math.isnan(slope.requirement.schematisation_factor)
    ):
        outcome.assumed.add(a.SCHEMATISATION_FACTOR.name)
    if not check.situation.is_confirmed:
        outcome.assumed.add(strengths.UNCONFIRMED)
        if outcome.verdict == PASS:
            outcome.verdict, outcome.reason = check.verdict, a.MATERIAL_FACTORS.advice
    if check.situation.name == DROUGHT:
        outcome.reason = joined([IN_DROUGHT, outcome.reason], ": ")
    for one in (check, *(other for other in stability.checks if other is not check)):
        outcome.unproved.update(_doubts(slope, one))
    return outcome


def proved(verdict: str, has_doubts: bool) -> str:
    """Return a verdict that goes to no ledger, without a pass that is in doubt."""
    return NO_DATA if verdict == PASS and has_doubts else verdict


def _doubts(slope: RegionalSlope, check: Check) -> list[Doubt]:
    """Return what stands in the way of a pass in one situation."""
    solutions = check.safety.solutions
    doubts = [doubt for solution in solutions for doubt in solution.doubts]
    if check.slide and check.slide.passes:
        doubts += slope.crest.doubts
    doubts += drawdown_doubts(solutions)
    weight = f.DRIED_UNIT_WEIGHT.name
    undried = (one.soil.name for one in check.situation.materials if weight in one.missing)
    if peat := joined(undried, ", "):
        doubts.append(
            Doubt(
                weight,
                Text(
                    f"give {weight} of {peat}",
                    f"volumegewicht na uitdroging van {peat} ontbreekt ({weight})",
                ),
            )
        )
    return doubts


def _decide(ledger: Ledger, slope: RegionalSlope, outcome: Outcome) -> None:
    """Enter a slope's outcome, with the defaults and the outer bed that it rests on."""
    outcome.assumed.update(slope.assumed)
    if slope.has_vertical_bank:
        outcome.assumed.add(a.VERTICAL_BANK.name)
        if outcome.verdict == FAIL:  # such a bank can cause a fail by itself
            outcome.reason = joined([outcome.reason, VERTICAL_BANK])
    ledger.enter(slope.row, outcome)
    profile = slope.profile
    if profile.side == OUTWARD and math.isnan(slope.water_depth) and UNKNOWN_VOID in profile.doubts:
        ledger.withhold_pass(slope.row, f.WATER_DEPTH, NO_BED)


def _record(ledger: Ledger, row: int, check: Check) -> None:
    """Record the required factor of the governing situation, and its slide if it has one."""
    safety = check.safety
    ledger.record(
        row,
        situation=check.situation.name,
        damage_factor=safety.damage_factor,
        model_factor=safety.model_factor,
        schematisation_factor=safety.schematisation_factor,
        required_factor=safety.required_factor,
    )
    if check.slide:
        _record_slide(ledger, row, check.slide)


def _record_slide(ledger: Ledger, row: int, found: Aftermath) -> None:
    """Record the crest before and after a slide, and draw the norm circle."""
    ledger.record(row, **{one.name: getattr(found.slide, one.name) for one in results.SLIDE})
    ledger.record(row, **{one.name: getattr(found.left, one.name) for one in results.CREST_LEFT})
    outline = found.norm_circle.slip.outline(planes.DRAWN_POINTS)
    ledger.draw(row, "plane", NORM_CIRCLE, [outline.x], [outline.z])


def _record_critical_state(ledger: Ledger, slope: RegionalSlope, stability: Stability) -> None:
    """Record the worst calculation of App. 10, which is an indication and decides nothing."""
    if not stability.critical_state:
        return
    worst = min(stability.critical_state, key=lambda one: (RANK[one.outcome.verdict], one.ratio))
    has_doubts = bool(slope.profile.doubts) or any(one.doubts for one in worst.solutions)
    ledger.record(
        slope.row,
        factor_cssm=worst.factor,
        required_factor_cssm=worst.required_factor,
        verdict_cssm=proved(worst.outcome.verdict, has_doubts),
    )
