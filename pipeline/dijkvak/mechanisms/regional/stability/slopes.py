"""The stability test of one slope of a regional dike: its cases, and the judgement on them."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats, Table
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, RANK, TAILORED, Ledger, Outcome, names_in
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import shore
from dijkvak.mechanisms.regional.fields import switch
from dijkvak.mechanisms.regional.height import assess as ht
from dijkvak.mechanisms.regional.load import require_load
from dijkvak.mechanisms.regional.own import Own
from dijkvak.mechanisms.regional.rules import regional_rules
from dijkvak.mechanisms.regional.stability import factors, slides, strengths
from dijkvak.mechanisms.regional.stability.groundwater import Groundwater
from dijkvak.mechanisms.stability import fields as slope
from dijkvak.mechanisms.stability.cases import Approach, cases_of
from dijkvak.mechanisms.stability.materials import Material, Strengths
from dijkvak.mechanisms.stability.planes import low_water_doubts
from dijkvak.mechanisms.stability.profile import INWARD
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.mechanisms.stability.solver import CLOSE, NARROW, Solution, Solver
from dijkvak.mechanisms.stability.water import Levels
from dijkvak.physics.slope.model import BISHOP, UPLIFT_VAN

LEVELS = (
    slope.MEAN_WATER_LEVEL,
    slope.LOW_WATER_LEVEL,
    slope.DAILY_HEAD,
    slope.DAILY_PHREATIC_LEVEL,
    slope.PHREATIC_LEVEL,
    slope.AQUIFER_HEAD,
)
NUMBERS = (
    *LEVELS,
    f.SCHEMATISATION_FACTOR,
    f.MODEL_FACTOR,
    f.REQUIRED_INDEX,
    f.DROUGHT_PHREATIC_LEVEL,
    f.DROUGHT_HINTERLAND_LEVEL,
    f.SETTLEMENT_RATIO,
    f.EROSION_ALLOWANCE,
    f.WATER_DEPTH,
)
UNCONFIRMED = Text(
    "the material factors of this kind of dike are unconfirmed: give cohesion_factor and "
    "friction_factor per soil",
    "de materiaalfactoren van dit soort kering zijn niet bevestigd: geef cohesion_factor en "
    "friction_factor per grondsoort",
)
Change = Callable[[Case], Case]


@dataclass(frozen=True)
class Judgement:
    """On all soil scenarios of one load situation."""

    outcome: Outcome
    governing: Solution
    solutions: Sequence[Solution]
    requirements: Sequence[float] = ()  # the required factor of each
    slide: slides.Aftermath | None = None  # where the factor falls short
    narrow: bool = False  # the factor is enough by less than a search may be too high

    @property
    def required(self) -> float:
        return self.outcome.values.get("required_factor", math.nan)

    @property
    def order(self) -> tuple[int, float]:
        return RANK[self.outcome.verdict], self.governing.slip.factor / self.required

    @property
    def proved(self) -> str:
        """The verdict, without a pass that is in doubt."""
        verdict = self.outcome.verdict
        return NO_DATA if verdict == PASS and self.outcome.unproved else verdict


class Slopes:
    """One side of the dike on a site's cross-sections. What a row lacks goes in the ledger."""

    def __init__(self, site: Site, own: Own, side: int, ledger: Ledger) -> None:
        self.site, self.own, self.side = site, own, side
        self.rules = rules = regional_rules(site.rules)
        self.given = given = {x.name: site.attribute(x) for x in NUMBERS}
        self.water_level = level = require_load(site, ledger)
        self.boezem = site.attribute(f.REGIONAL_TYPE) != "other"
        self._reduced = switch(site, f.OUTWARD_REDUCTION) & (side != INWARD)
        self._segments, self._solver = site.segments("stability"), Solver()
        self._design = functools.cache(functools.partial(strengths.design, rules=rules.strength))
        self._cssm = functools.cache(
            functools.partial(strengths.critical_state, rules=rules.strength)
        )
        short_circuit = switch(site, f.SHORT_CIRCUIT_POSSIBLE)

        def water(row: int, _: Material) -> Groundwater:
            levels = Levels(level[row], **{x.name: given[x.name][row] for x in LEVELS})
            return Groundwater(levels, rules.slopes.under_surface, bool(short_circuit[row]))

        traffic = rules.slopes.traffic_load, rules.slopes.traffic_width
        approach = Approach(side, strengths.drained, water, BISHOP, UPLIFT_VAN, *traffic)
        if side != INWARD:
            of_boezem = np.where(self.boezem, level, np.nan)
            site = replace(site, cross_sections=shore.water_as_void(site.cross_sections, of_boezem))
        self.unseen_bank = shore.void_at_toe(site.cross_sections) & (side != INWARD)
        self.cases = dict(cases_of(site, ledger, approach, level - given["water_depth"]))

    @functools.cached_property
    def height(self) -> Table:
        return (self.site.earlier.get("ht") or ht.assess(self.site, self.own)).profiles

    def body_of(self, row: int) -> SoilColumn:
        return self._segments[row].material(self.cases[row][0].body.soil.name)

    def made_of(self, row: int, material: Strengths) -> list[Case]:
        body = material(self.body_of(row), 0)
        return [
            replace(
                case,
                body=body,
                materials=tuple(material(case.column, i) for i in range(len(case.materials))),
            )
            for case in self.cases[row]
        ]

    def situations(self, row: int) -> dict[str, list[Case]]:
        """High water, and a drought where the user describes one."""
        design = functools.partial(self._design, boezem=bool(self.boezem[row]))
        situations = {"high_water": self.made_of(row, design)}
        under_crest = self.given["drought_phreatic_level"][row]
        if self.side == INWARD and not math.isnan(under_crest):
            cases = self.made_of(row, lambda *layer: strengths.dried(design(*layer), *layer))
            water, profile = cases[0].water, cases[0].profile
            assert isinstance(water, Groundwater)
            behind = self.given["drought_hinterland_level"][row]
            if math.isnan(behind):
                behind = float(np.fmin(under_crest, profile.polder_level))
            water = water.in_drought(under_crest, behind)
            situations["drought"] = [replace(case, water=water) for case in cases]
        return situations

    def judge(self, row: int, change: Change | None = None, alone: bool = False) -> Judgement:
        """The worst situation. `change` makes a variant; `alone` leaves out the other slope."""
        judgements = []
        for name, cases in self.situations(row).items():
            one = self._on_factor(row, [change(case) for case in cases] if change else cases)
            if one.outcome.verdict == FAIL:
                one = self._on_residual_width(row, one, alone)
            self._qualify(row, one, cases, name)
            judgements.append(one)
        worst = min(judgements, key=lambda one: one.order)
        for one in judgements:
            worst.outcome.unproved |= one.outcome.unproved
        return replace(worst, narrow=any(one.narrow for one in judgements))

    def critical_state(self, row: int) -> dict[str, Any]:
        """The indicative result of App. 10, where the soils have undrained strengths."""

        def cases(undrained: bool) -> list[Case]:
            return self.made_of(row, functools.partial(self._cssm, undrained=undrained))

        every = cases(True)
        materials = [material for case in every for material in case.crossed_materials]
        if any(material.missing for material in materials) or all(m.sand for m in materials):
            return {}
        water, profile = every[0].water, every[0].profile
        assert isinstance(water, Groundwater)
        every = [replace(case, water=water.with_history) for case in every]
        results = [self._on_factor(row, every, cssm=True)]
        if water.daily().levels.water_level > profile.level(profile.inner_toe):
            daily = [replace(case, water=water.daily()) for case in cases(False)]
            results.append(self._on_factor(row, daily, cssm=True))
        worst = min(results, key=lambda one: one.order)
        worst.outcome.unproved.update(profile.doubts)
        return {
            "factor_cssm": worst.governing.slip.factor,
            "required_factor_cssm": worst.required,
            "verdict_cssm": worst.proved,
        }

    def lifts(self, solution: Solution) -> bool:
        return bool(solution.slope.uplift_factor < self.rules.piping.uplift_factor)

    def _on_factor(self, row: int, cases: list[Case], cssm: bool = False) -> Judgement:
        given = {name: values[row] for name, values in self.given.items()}
        index = math.nan if self.boezem[row] else given["required_reliability_index"]
        damage = factors.damage_factor(self.site.trajectory.ipo_class, self.rules, index)
        damage *= self.rules.factors.outward_reduction if self._reduced[row] else 1

        def model(one: Solution) -> float:
            usual = factors.model_factor(
                one.slope.method, self.rules.factors, uplift=self.lifts(one), cssm=cssm
            )
            return usual if cssm or math.isnan(given["model_factor"]) else given["model_factor"]

        def weigh(solutions: list[Solution]) -> tuple[Solution, float]:
            ordered = sorted(solutions, key=lambda one: one.slip.factor / model(one))
            number, factor = self._basic(
                row,
                damage,
                np.array([one.slip.factor / model(one) for one in ordered]),
                np.array([one.case.weight for one in ordered]),
            )
            return ordered[number], factor

        solutions = [self._solver.solve(case) for case in cases]
        for one in solutions:
            if one.slip.plane is None:
                return Judgement(Outcome.lacking({"slip_plane": one.slip.reason}), one, solutions)
        basic, schematisation = weigh(solutions)
        close = 1 / min(CLOSE[one.slope.method] for one in solutions)
        if 1 <= basic.slip.factor / (damage * model(basic) * schematisation) < close:
            solutions = [self._solver.solve(case, afresh=True) for case in cases]
            basic, schematisation = weigh(solutions)
        required = damage * model(basic) * schematisation
        circle = not cssm and any(self.lifts(x) and x.slope.method == BISHOP for x in solutions)
        outcome = factors.judged(basic.slip.factor, required, circle_on_uplift=circle).having(
            damage_factor=damage,
            model_factor=model(basic),
            schematisation_factor=schematisation,
            required_factor=required,
        )
        outcome.unproved.update(doubt for one in solutions for doubt in one.doubts)
        each = [damage * model(one) * schematisation for one in solutions]
        narrow = outcome.verdict == PASS and NARROW * basic.slip.factor < required
        return Judgement(outcome, basic, solutions, each, narrow=narrow)

    def _basic(self, row: int, damage: float, rising: Floats, weights: Floats) -> tuple[int, float]:
        """Which scenario is the basic one, and its schematisation factor (App. 2).

        It is the worst, unless the factor is derived: then the likeliest, or else the first below
        it that the appendix accepts. A stated factor is the least that a derived one can be.
        """
        stated, rules = self.given["schematisation_factor"][row], self.rules.factors
        if not self.own.options.derive_schematisation_factor:
            return 0, rules.schematisation_factor if math.isnan(stated) else stated
        for number in range(int(weights.argmax()), -1, -1):
            derived = factors.schematisation(
                damage, rising - rising[number], weights, rules, boezem=self.boezem[row]
            )
            if derived.acceptable:
                break
        return number, float(np.fmax(derived.schematisation_factor, stated))

    def _on_residual_width(self, row: int, failed: Judgement, alone: bool) -> Judgement:
        known = {name: values[row] for name, values in (self.given | self.height).items()}
        profile = self.cases[row][0].profile
        hazards = slides.hazards_at(self.site, self.own, row, profile)
        crest = slides.crest_of(profile, self.body_of(row), known, hazards)
        other = functools.cache(lambda: self._opposite.judge(row, alone=True).slide)

        def worst(share: float = 1.0, afresh: bool = False) -> slides.Aftermath:
            """If the true factors are this share of those that are found."""
            rules = self.rules.residual
            every = (
                slides.aftermath(
                    crest, one, x / share, rules, uplift=self.lifts(one), afresh=afresh
                )
                for one, x in zip(failed.solutions, failed.requirements, strict=True)
                if share * one.slip.factor < x
            )
            slide = min(every, key=lambda one: one.order)
            if slide.outcome.verdict == PASS and not alone and row in self._opposite.cases:
                return slides.from_both_sides(slide, other())
            return slide

        slide, narrow = worst(), False
        close = min(CLOSE[one.slope.method] for one in failed.solutions)
        if slide.outcome.verdict == PASS and worst(close).outcome.verdict != PASS:
            slide = min(slide, worst(afresh=True), key=lambda one: one.order)
            narrow = slide.outcome.verdict == PASS and worst(NARROW).outcome.verdict != PASS
        verdict = slide.outcome.verdict
        reason = joined([failed.outcome.reason, slide.outcome.reason])
        outcome = Outcome(
            verdict,
            reason,
            values=failed.outcome.values | slide.left._asdict() | vars(slide.slide),
            missing=dict.fromkeys(slide.outcome.missing, reason),
            unproved=failed.outcome.unproved | dict(crest.doubts if verdict == PASS else ()),
            assumed=names_in(known["assumed"]) if verdict == PASS else set(),
        )
        return replace(failed, outcome=outcome, slide=slide, narrow=narrow)

    @functools.cached_property
    def _opposite(self) -> "Slopes":
        return Slopes(self.site, self.own, -self.side, self.site.ledger())

    def _qualify(self, row: int, one: Judgement, cases: list[Case], situation: str) -> None:
        outcome = one.outcome.having(situation=situation)
        materials = [material for case in cases for material in case.crossed_materials]
        if any(strengths.UNCONFIRMED in material.assumed for material in materials):
            outcome.assumed.add(strengths.UNCONFIRMED)
            if outcome.verdict == PASS:
                outcome.verdict, outcome.reason = TAILORED, UNCONFIRMED
        if self.side != INWARD:
            low, high = self.given["low_water_level"][row], self.water_level[row]
            outcome.unproved.update(low_water_doubts(one.solutions, low=low, high=high))
        if situation == "drought":
            outcome.reason = joined([Text("drought", "droogte"), outcome.reason], ": ")
            if peat := joined((m.soil.name for m in materials if m.missing), ", "):
                outcome.unproved[f.DRIED_UNIT_WEIGHT.name] = Text(
                    f"give dried_unit_weight of {peat}", f"geef dried_unit_weight van {peat}"
                )
