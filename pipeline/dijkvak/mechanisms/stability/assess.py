"""The verdict on inward and outward slope stability for each cross-section, under WBI 2017."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Objects, Table, objects, repeated
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import FAIL, PASS, Assessment, Ledger
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability.berm import NO_BERM, Berm, berm_needed
from dijkvak.mechanisms.stability.cases import Approach, cases_of
from dijkvak.mechanisms.stability.materials import Material, wbi_material
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD
from dijkvak.mechanisms.stability.report import described, keep_planes, note_doubts
from dijkvak.mechanisms.stability.rules import StabilityRules, budget, stability_rules
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.mechanisms.stability.solver import Outcome, Solver
from dijkvak.mechanisms.stability.water import Levels, Waters
from dijkvak.physics.reliability import reliability_index
from dijkvak.physics.slope.model import BISHOP, SPENCER, UPLIFT_VAN

CODES = {INWARD: "stbi", OUTWARD: "stbu"}
METHODS = {INWARD: UPLIFT_VAN, OUTWARD: BISHOP}
DAILY = (f.MEAN_WATER_LEVEL, f.DAILY_PHREATIC_LEVEL, f.DAILY_HEAD)
LEAKAGE = (f.FORELAND_LEAKAGE_LENGTH, f.HINTERLAND_LEAKAGE_LENGTH)
MEASURED = (f.PHREATIC_LEVEL, f.AQUIFER_HEAD)
LEVELS = {
    INWARD: (*DAILY, *LEAKAGE, *MEASURED, f.INTRUSION_LENGTH),
    OUTWARD: (*DAILY, *LEAKAGE, *MEASURED, f.LOW_WATER_LEVEL),
}
# The share of a factor that a thorough search may leave. On real terrain an ordinary search was up
# to 11 % too high near the requirement, and with circles 2 %.
CLOSE = {UPLIFT_VAN: 0.88, SPENCER: 0.88, BISHOP: 0.95}
SLIGHT = 0.02  # of the required probability; a scenario that can't add more is left as it is
PEAK_WITHIN = 80.0  # m; a cross-section with no worse one this near is likely to govern a section
UNDER_WATER = 0.5  # m below the outer toe
HOLDS = Text("the slope is stable enough", "het talud is stabiel genoeg")
FAILS = Text("a slide is too likely", "afschuiven is te waarschijnlijk")
UNKNOWN_LOW_WATER = Text(
    "the slide comes out under water that may drop further: give low_water_level",
    "het glijvlak komt uit onder water dat verder kan dalen: geef low_water_level",
)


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

    def water(row: int, body: Material, column: SoilColumn) -> Waters:
        return Waters(levels(row), dike_types[row] or _dike_type(body))

    traffic = (rules.traffic_load, rules.traffic_width)
    approach = Approach(side, wbi_material, water, METHODS[side], None, *traffic)
    solver, solved = Solver(), {}
    probability, failing = np.full(len(site), np.nan), repeated(None, len(site))
    for row, cases in cases_of(site, ledger, approach):
        outcomes = _solve(solver, cases, rules, required[row])
        if note_doubts(ledger, row, outcomes):
            solved[row], probability[row] = outcomes, _probability(outcomes, rules)
            failing[row] = cases if probability[row] > required[row] and side == INWARD else None
    computed = np.isfinite(probability)
    _note_defaults(ledger, side, given, solved)
    ledger.assume(computed & np.array([not name for name in dike_types], bool), f.DIKE_TYPE)
    ledger.decide(probability <= required, PASS, HOLDS)
    ledger.decide(probability > required, FAIL, FAILS)

    weakest = {row: min(each, key=lambda one: one.slip.factor) for row, each in solved.items()}
    keep_planes(site, ledger, code, weakest)
    _keep_scenarios(ledger, code, solved, rules)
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


def _share(outcome: Outcome, rules: StabilityRules, of_factor: float = 1.0) -> float:
    """What a scenario adds to the failure probability."""
    model_factor = rules.model_factor(outcome.slope.method)
    factor = of_factor * outcome.slip.factor
    return outcome.case.weight * float(rules.probability(factor, model_factor))


def _probability(outcomes: Sequence[Outcome], rules: StabilityRules) -> float:
    return float(np.minimum(sum(_share(one, rules) for one in outcomes), 1.0))


def _solve(
    solver: Solver, cases: Sequence[Case], rules: StabilityRules, required: float
) -> list[Outcome]:
    """A search errs on the high side, so a narrow pass must survive a thorough one."""
    outcomes = [solver.solve(case) for case in cases]
    at_worst = [_share(one, rules, CLOSE[one.slope.method]) for one in outcomes]
    for number in np.argsort(at_worst)[::-1]:
        narrow = _probability(outcomes, rules) <= required < sum(at_worst)
        if narrow and at_worst[number] > SLIGHT * required:
            outcomes[number] = solver.solve(cases[number], afresh=True)
            at_worst[number] = _share(outcomes[number], rules)
    return outcomes


def _note_defaults(
    ledger: Ledger, side: int, given: Mapping[str, Floats], solved: Mapping[int, list[Outcome]]
) -> None:
    for row, outcomes in solved.items():
        absent = {name for name, values in given.items() if math.isnan(values[row])}
        unused = (
            MEASURED if f.AQUIFER_HEAD.name in absent and side == INWARD else MEASURED + LEAKAGE
        )
        for name in sorted(absent - {field.name for field in unused}):
            ledger.assume(row, name)
        profile = outcomes[0].case.profile
        deepest = min(outcome.slip.exit_level for outcome in outcomes)
        if f.LOW_WATER_LEVEL.name in absent and deepest < profile.level(profile.toe) - UNDER_WATER:
            ledger.withhold_pass(row, f.LOW_WATER_LEVEL, UNKNOWN_LOW_WATER)


def _keep_scenarios(
    ledger: Ledger, code: str, solved: Mapping[int, list[Outcome]], rules: StabilityRules
) -> None:
    every = [outcome for outcomes in solved.values() for outcome in outcomes]
    if every:
        table = described(dict(enumerate(every)), len(every))
        model_factor = np.array([rules.model_factor(method) for method in table["method"]])
        ledger.add(
            f"{code}_scenarios",
            [row for row, outcomes in solved.items() for _ in outcomes],
            **table,
            weight=np.array([outcome.case.weight for outcome in every]),
            probability=rules.probability(table["factor"], model_factor),
        )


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


def _mechanism(side: int, **own: Any) -> Mechanism:
    return Mechanism(
        CODES[side],
        "wbi2017",
        partial(assess, side),
        needs_loads=True,
        soil="stability",
        soil_parameters=f.SOIL_PARAMETERS,
        attributes=(*f.MODEL_ATTRIBUTES, f.DIKE_TYPE, *LEVELS[side], *own.pop("attributes", ())),
        dividers=(
            Divider("water_level", q.WATER_LEVEL.label, "m NAP", 0.2),
            Divider("slope_height", Text("Height of the slope", "Hoogte van het talud"), "m", 0.75),
            Divider("factor", Text("Safety factor", "Veiligheidsfactor"), "", 0.2),
        ),
        **own,
    )


INWARD_STABILITY = _mechanism(INWARD, budget=budget, conclude=_with_berm)
# Of STBU only the verdict enters the assembly, so it has no budget there.
OUTWARD_STABILITY = _mechanism(OUTWARD, attributes=(f.BREACH_PROBABILITY,))
