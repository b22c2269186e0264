"""The factor of safety of each slope against the required one, and else its residual width.

A search for a slip plane errs on the high side. So a result that meets its requirement by less than
that error is searched again, thoroughly.
"""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.rules import Rules
from dijkvak.core.verdict import FAIL, PASS, RANK, TAILORED, Outcome
from dijkvak.mechanisms.regional.rules import FactorRules, RegionalRules, regional_rules
from dijkvak.mechanisms.regional.stability import factors
from dijkvak.mechanisms.regional.stability.schematise import (
    Cases,
    Opposite,
    RegionalSlope,
    Requirement,
    Situation,
)
from dijkvak.mechanisms.regional.stability.slides import (
    UNKNOWN_OTHER_SIDE,
    Aftermath,
    Crest,
    OtherSide,
    aftermath,
    from_both_sides,
)
from dijkvak.mechanisms.stability.profile import Doubt
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.mechanisms.stability.solver import (
    NARROW,
    Solution,
    Solver,
    drawdown_doubts,
    have_planes,
)
from dijkvak.physics.slope.model import BISHOP

SAME_SCENARIO = 0.01  # in the factor of safety


@dataclass(frozen=True)
class Safety:
    """The weakest plane of each soil scenario, and the factor that they must reach.

    If a scenario has no plane, that is the basic one and all numbers are NaN.
    """

    solutions: tuple[Solution, ...]
    basic: Solution  # the scenario whose factor counts (App. 2)
    damage_factor: float = math.nan
    model_factor: float = math.nan
    schematisation_factor: float = math.nan
    required_factors: tuple[float, ...] = ()  # of each scenario, as their methods may differ
    circle_on_uplift: bool = False  # Bishop was used where the hinterland lifts

    @property
    def factor(self) -> float:
        return self.basic.slip.factor

    @property
    def required_factor(self) -> float:
        return factors.required_factor(
            self.damage_factor, self.model_factor, self.schematisation_factor
        )

    @property
    def ratio(self) -> float:
        """The factor of safety over the required one."""
        return self.factor / self.required_factor

    @property
    def outcome(self) -> Outcome:
        """What the factor says by itself."""
        return factors.judged(
            self.factor, self.required_factor, circle_on_uplift=self.circle_on_uplift
        )


@dataclass(frozen=True)
class Check:
    """A check is the result of one slope in one load situation."""

    situation: Situation
    safety: Safety
    slide: Aftermath | None  # where the factor falls short
    is_narrow: bool  # it passes by less than even a thorough search may be too high

    @property
    def verdict(self) -> str:
        """The verdict before any doubts. Unconfirmed material factors make a pass `tailored`."""
        verdict = (self.slide or self.safety).outcome.verdict
        return TAILORED if verdict == PASS and not self.situation.is_confirmed else verdict


@dataclass(frozen=True)
class Stability:
    """All that is computed of one slope."""

    checks: tuple[Check, ...]  # one for each situation
    critical_state: tuple[Safety, ...]  # one for each calculation of App. 10

    @property
    def governing(self) -> Check:
        """The check of the worst situation."""
        return _worst(self.checks)

    @property
    def is_narrow(self) -> bool:
        return any(check.is_narrow for check in self.checks)


def evaluate(cases: Cases, rules: Rules) -> list[Stability]:
    """Return the results of each slope."""
    solver, constants = cases.solver, regional_rules(rules)
    results = []
    for slope in cases.slopes:
        checks = _checks(slope, cases.opposite, solver, constants)
        wanted = slope.critical_state if have_planes(_worst(checks).safety.solutions) else ()
        cssm = (_safety(each, slope.requirement, solver, constants, cssm=True) for each in wanted)
        results.append(Stability(checks, tuple(cssm)))
    return results


def _worst(checks: Sequence[Check]) -> Check:
    """Return the check with the worst verdict, and among those the one with the least to spare."""
    return min(checks, key=lambda check: (RANK[check.verdict], check.safety.ratio))


def _checks(
    slope: RegionalSlope, opposite: Opposite | None, solver: Solver, rules: RegionalRules
) -> tuple[Check, ...]:
    """Return a slope's check in each situation. Without `opposite` it has the crest to itself."""

    @functools.cache
    def opposite_slide() -> OtherSide | None:
        if opposite is None:
            return None
        if (other := opposite().get(slope.row)) is None:
            return OtherSide(None, (), (UNKNOWN_OTHER_SIDE,))
        found = _checks(other, None, solver, rules)
        slides = [check.slide for check in found if check.slide]
        doubts = [*other.profile.doubts, *(x for one in found for x in _doubts_of(one.safety))]
        return OtherSide(
            min(slides, key=lambda one: one.order, default=None), other.assumed, doubts
        )

    checks = []
    for situation in slope.situations:
        safety = _safety(situation.cases, slope.requirement, solver, rules)
        verdict = safety.outcome.verdict
        slide, is_narrow = None, verdict == PASS and NARROW * safety.factor < safety.required_factor
        if verdict == FAIL:
            slide, is_narrow = _residual_width(slope.crest, safety, opposite_slide, rules)
        checks.append(Check(situation, safety, slide, is_narrow))
    return tuple(checks)


def _doubts_of(safety: Safety) -> list[Doubt]:
    """Return the reasons to think that a slope has a weaker plane than was found."""
    if not have_planes(safety.solutions):
        return [UNKNOWN_OTHER_SIDE]
    own = [doubt for solution in safety.solutions for doubt in solution.doubts]
    return own + drawdown_doubts(safety.solutions)


def _safety(
    cases: Sequence[Case],
    requirement: Requirement,
    solver: Solver,
    rules: RegionalRules,
    cssm: bool = False,
) -> Safety:
    """Return the safety over these soil scenarios, after a thorough search if it is just enough.

    A derived schematisation factor always gets one, as it jumps with their slightest difference.
    """
    safety = _weighed(tuple(map(solver.solve, cases)), requirement, rules, cssm)
    is_derived = requirement.derives_schematisation_factor and len(cases) > 1
    if is_derived or 1 <= safety.ratio < 1 / _search_error(safety):
        thorough = tuple(map(solver.thoroughly, safety.solutions))
        return _weighed(thorough, requirement, rules, cssm)
    return safety


def _search_error(safety: Safety) -> float:
    """Return the least share of the factors of an ordinary search that the true ones may be."""
    return min(solution.least_share for solution in safety.solutions)


def _weighed(
    solutions: tuple[Solution, ...], requirement: Requirement, rules: RegionalRules, cssm: bool
) -> Safety:
    """Return the basic scenario among these solutions, and the factors that it must reach."""
    for solution in solutions:
        if solution.slip.plane is None:
            return Safety(solutions, solution)

    def model_factor(solution: Solution) -> float:
        if not cssm and not math.isnan(requirement.model_factor):
            return requirement.model_factor
        uplift = _lifts(solution, rules)
        return factors.model_factor(solution.model.method, rules.factors, uplift=uplift, cssm=cssm)

    basic, schematisation = _basic_scenario(solutions, model_factor, requirement, rules.factors)
    damage = requirement.damage_factor
    circles = (solution for solution in solutions if solution.model.method == BISHOP)
    return Safety(
        solutions,
        basic,
        damage_factor=damage,
        model_factor=model_factor(basic),
        schematisation_factor=schematisation,
        required_factors=tuple(
            factors.required_factor(damage, model_factor(one), schematisation) for one in solutions
        ),
        circle_on_uplift=not cssm and any(_lifts(circle, rules) for circle in circles),
    )


def _basic_scenario(
    solutions: Sequence[Solution],
    model_factor: Callable[[Solution], float],
    requirement: Requirement,
    rules: FactorRules,
) -> tuple[Solution, float]:
    """Return the basic scenario, and its schematisation factor (App. 2).

    It is the worst one, unless that factor is derived. Then it is the likeliest, or else the first
    below that which the appendix accepts. A stated factor is the least that a derived one can be.
    Nothing can be derived from one scenario, or from several that are alike.
    """

    def strength(solution: Solution) -> float:
        return solution.slip.factor / model_factor(solution)

    rising, stated = sorted(solutions, key=strength), requirement.schematisation_factor
    strengths = np.array([strength(solution) for solution in rising])
    if not (requirement.derives_schematisation_factor and np.ptp(strengths) > SAME_SCENARIO):
        return rising[0], requirement.usual_schematisation_factor if math.isnan(stated) else stated
    weights = np.array([solution.case.weight for solution in rising])
    for number in range(int(weights.argmax()), -1, -1):
        difference = strengths - strengths[number]
        derived = factors.schematisation(
            requirement.damage_factor, difference, weights, rules, boezem=requirement.boezem
        )
        if derived.acceptable:
            break
    return rising[number], float(np.fmax(derived.schematisation_factor, stated))


def _lifts(solution: Solution, rules: RegionalRules) -> bool:
    """Return whether the cover behind the dike is too light for the head under it."""
    return bool(solution.model.uplift_factor < rules.piping.uplift_factor)


def _residual_width(
    crest: Crest,
    safety: Safety,
    opposite_slide: Callable[[], OtherSide | None],
    rules: RegionalRules,
) -> tuple[Aftermath, bool]:
    """Return the worst slide of the scenarios that fall short, and whether it passes narrowly."""

    def worst_slide(share: float = 1.0, thorough: bool = False) -> Aftermath:
        """Return that slide, if the true factors are this share of those that are found."""
        slides = (
            aftermath(
                crest,
                solution,
                required / share,
                rules.residual,
                uplift=_lifts(solution, rules),
                thorough=thorough,
            )
            for solution, required in zip(safety.solutions, safety.required_factors, strict=True)
            if share * solution.slip.factor < required
        )
        slide = min(slides, key=lambda one: one.order)
        return from_both_sides(slide, opposite_slide()) if slide.passes else slide

    slide = worst_slide()
    if not slide.passes or worst_slide(_search_error(safety)).passes:
        return slide, False
    slide = min(slide, worst_slide(thorough=True), key=lambda one: one.order)
    return slide, slide.passes and not worst_slide(NARROW).passes
