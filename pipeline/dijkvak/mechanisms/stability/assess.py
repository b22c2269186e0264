"""The verdict on inward and outward slope stability for each cross-section, under WBI 2017."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Objects, Table, objects, repeated
from dijkvak.core.fields import Field
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.unported import Divider, Mechanism
from dijkvak.core.verdict import FAIL, PASS, Assessment, Ledger
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability.berm import NO_BERM, Berm, berm_needed
from dijkvak.mechanisms.stability.cases import Approach, cases_of
from dijkvak.mechanisms.stability.materials import Material, wbi_material
from dijkvak.mechanisms.stability.planes import (
    CODES,
    described,
    keep_planes,
    keep_scenarios,
    low_water_doubts,
    note_doubts,
    warn_of_narrow_passes,
)
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD
from dijkvak.mechanisms.stability.rules import StabilityRules, budget, stability_rules
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.mechanisms.stability.solver import CLOSE, NARROW, Solution, Solver
from dijkvak.mechanisms.stability.water import Levels, Waters
from dijkvak.physics.reliability import reliability_index
from dijkvak.physics.slope.model import BISHOP, UPLIFT_VAN

METHODS = {INWARD: UPLIFT_VAN, OUTWARD: BISHOP}
DAILY = (f.MEAN_WATER_LEVEL, f.DAILY_PHREATIC_LEVEL, f.DAILY_HEAD)
LEAKAGE = (f.FORELAND_LEAKAGE_LENGTH, f.HINTERLAND_LEAKAGE_LENGTH)
MEASURED = (f.PHREATIC_LEVEL, f.AQUIFER_HEAD)
LEVELS = {
    INWARD: (*DAILY, *LEAKAGE, *MEASURED, f.INTRUSION_LENGTH),
    OUTWARD: (*DAILY, *LEAKAGE, *MEASURED, f.LOW_WATER_LEVEL),
}
SLIGHT = 0.02  # of the required probability; a scenario that can't add more is left as it is
PEAK_WITHIN = 80.0  # m; a cross-section with no worse one this near is likely to govern a section
HOLDS = Text("the slope is stable enough", "het talud is stabiel genoeg")
FAILS = Text("a slide is too likely", "afschuiven is te waarschijnlijk")


def assess(side: int, site: Site, own: object) -> Assessment:
    rules, ledger, code = stability_rules(site.rules), site.ledger(), CODES[side]
    given = {field.name: site.attribute(field) for field in LEVELS[side]}
    given["water_level"] = site.require_water_level(ledger)
    dike_types = site.attribute(f.DIKE_TYPE)
    required = np.full(
        len(site), budget(site.trajectory, site.rules).required_probability(site.trajectory.norm)
    )
    if side == OUTWARD:
        required = np.minimum(required / site.attribute_or(f.BREACH_PROBABILITY, 1.0, ledger), 1)

    @cache
    def levels(row: int) -> Levels:
        return Levels(**{name: float(values[row]) for name, values in given.items()})

    def water(row: int, body: Material) -> Waters:
        return Waters(levels(row), dike_types[row] or _dike_type(body))

    traffic = (rules.traffic_load, rules.traffic_width)
    approach = Approach(side, wbi_material, water, METHODS[side], None, *traffic)
    solver, solved = Solver(), {}
    probability, failing = np.full(len(site), np.nan), repeated(None, len(site))
    for row, cases in cases_of(site, ledger, approach):
        solutions = _solve(solver, cases, rules, required[row])
        if note_doubts(ledger, row, solutions):
            solved[row], probability[row] = solutions, _probability(solutions, rules)
            failing[row] = cases if probability[row] > required[row] and side == INWARD else None
    computed = np.isfinite(probability)
    _note_defaults(ledger, side, given, solved)
    ledger.assume(computed & np.array([not name for name in dike_types], bool), f.DIKE_TYPE)
    ledger.decide(probability <= required, PASS, HOLDS)
    ledger.decide(probability > required, FAIL, FAILS)
    narrow = [row for row in solved if _probability(solved[row], rules, NARROW) > required[row]]
    warn_of_narrow_passes(ledger, narrow)

    weakest = {row: min(each, key=lambda one: one.slip.factor) for row, each in solved.items()}
    keep_planes(site, ledger, code, weakest)
    each = [_in_scenario(one, rules) for solutions in solved.values() for one in solutions]
    keep_scenarios(ledger, code, solved, probability=np.array(each))
    details = described(weakest, len(site))
    model_factor = np.array([rules.model_factor(m) if m else np.nan for m in details["method"]])
    return ledger.close(
        probability=probability,
        **details,
        model_factor=model_factor,
        required_probability=required,
        required_factor=rules.required_factor(required, model_factor),
        water_level=given["water_level"],
        segment_id=objects(segment and segment.id for segment in site.segments("stability")),
        failing_cases=failing,  # these two are for `_with_berm`, and not for the result
        berm=_berms(site, failing, probability, required, rules),
    )


def _dike_type(body: Material) -> str:
    """The drop of `sand_on_clay` needs a sealing outer slope. The column tells the subsoil."""
    return "sand_on_sand" if body.sand else "clay_on_clay"


def _in_scenario(solution: Solution, rules: StabilityRules, of_factor: float = 1.0) -> float:
    model_factor = rules.model_factor(solution.slope.method)
    return float(rules.probability(of_factor * solution.slip.factor, model_factor))


def _share(solution: Solution, rules: StabilityRules, of_factor: float = 1.0) -> float:
    """What a scenario adds to the failure probability."""
    return solution.case.weight * _in_scenario(solution, rules, of_factor)


def _probability(
    solutions: Sequence[Solution], rules: StabilityRules, of_factor: float = 1.0
) -> float:
    return float(np.minimum(sum(_share(one, rules, of_factor) for one in solutions), 1.0))


def _solve(
    solver: Solver, cases: Sequence[Case], rules: StabilityRules, required: float
) -> list[Solution]:
    """A search errs on the high side, so a narrow pass must survive a thorough one."""
    solutions = [solver.solve(case) for case in cases]
    at_worst = [_share(one, rules, CLOSE[one.slope.method]) for one in solutions]
    for number in np.argsort(at_worst)[::-1]:
        narrow = _probability(solutions, rules) <= required < sum(at_worst)
        if narrow and at_worst[number] > SLIGHT * required:
            solutions[number] = solver.solve(cases[number], afresh=True)
            at_worst[number] = _share(solutions[number], rules)
    return solutions


def _note_defaults(
    ledger: Ledger, side: int, given: Mapping[str, Floats], solved: Mapping[int, list[Solution]]
) -> None:
    for row, solutions in solved.items():
        absent = {name for name, values in given.items() if math.isnan(values[row])}
        unused = (
            MEASURED if f.AQUIFER_HEAD.name in absent and side == INWARD else MEASURED + LEAKAGE
        )
        for name in sorted(absent - {field.name for field in unused}):
            ledger.assume(row, name)
        if side == OUTWARD:
            low, high = given["low_water_level"][row], given["water_level"][row]
            for doubt in low_water_doubts(solutions, low=low, high=high):
                ledger.withhold_pass(row, *doubt)


def _berm(
    failing: Sequence[Case], probability: float, required: float, rules: StabilityRules
) -> Berm:
    def margin(probability: float) -> float:
        return float(reliability_index(probability) - reliability_index(required))

    def margin_of(cases: list[Case]) -> float:
        """With a new solver, since a berm changes which plane is the weakest."""
        return margin(_probability(_solve(Solver(), cases, rules, required), rules))

    return berm_needed(failing, margin(probability), margin_of)


def _berms(
    site: Site, failing: Objects, probability: Floats, required: Floats, rules: StabilityRules
) -> Objects:
    """Of the failing rows that are likely to govern, so that the work is shared out and cached."""
    berms, rows = repeated(None, len(site)), np.flatnonzero(failing.astype(bool))
    chainage, segments = site.cross_sections.chainage, site.segments("stability")
    for row in rows:
        near = rows[np.abs(chainage[rows] - chainage[row]) < PEAK_WITHIN]
        near = near[segments[near] == segments[row]]
        if near[probability[near].argmax()] == row:
            berms[row] = _berm(failing[row], probability[row], required[row], rules)
    return berms


def _with_berm(
    section: Mapping[str, Any], profiles: Table, trajectory: Trajectory, rules: Rules
) -> dict[str, Any]:
    berm = NO_BERM
    if section["verdict"] == FAIL:
        cases, required = section["failing_cases"], section["required_probability"]
        berm = section["berm"] or _berm(
            cases, section["probability"], required, stability_rules(rules)
        )
    return {"berm_width": berm.width, "berm_level": berm.level, "failing_cases": None, "berm": None}


def _mechanism(side: int, *attributes: Field, **options: Any) -> "Any":
    return Mechanism(
        CODES[side],
        "wbi2017",
        partial(assess, side),
        needs_loads=True,
        soil="stability",
        soil_parameters=f.SOIL_PARAMETERS,
        attributes=(*f.MODEL_ATTRIBUTES, f.DIKE_TYPE, *LEVELS[side], *attributes),
        dividers=(
            Divider("water_level", q.WATER_LEVEL.label, "m NAP", 0.2),
            Divider("slope_height", Text("Height of the slope", "Hoogte van het talud"), "m", 0.75),
            Divider("factor", Text("Safety factor", "Veiligheidsfactor"), "", 0.2),
        ),
        **options,
    )


INWARD_STABILITY = _mechanism(INWARD, budget=budget, conclude=_with_berm)
# Of STBU only the verdict enters the assembly, so it has no budget there.
OUTWARD_STABILITY = _mechanism(OUTWARD, f.BREACH_PROBABILITY)
