"""The verdict on inward and outward slope stability for each cross-section, under WBI 2017."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Table, objects, repeated
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import FAIL, PASS, Assessment, Ledger
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability.berm import berm_needed
from dijkvak.mechanisms.stability.cases import Approach, cases_of
from dijkvak.mechanisms.stability.materials import Material, wbi_material
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD
from dijkvak.mechanisms.stability.report import described, keep_planes, note_doubts
from dijkvak.mechanisms.stability.rules import StabilityRules, budget, stability_rules
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.mechanisms.stability.solver import Outcome, Solver
from dijkvak.mechanisms.stability.water import Levels, Waters
from dijkvak.physics.slope.model import BISHOP, UPLIFT_VAN

CODES = {INWARD: "stbi", OUTWARD: "stbu"}
METHODS = {INWARD: UPLIFT_VAN, OUTWARD: BISHOP}
DAILY = (f.MEAN_WATER_LEVEL, f.DAILY_PHREATIC_LEVEL, f.DAILY_HEAD)
LEAKAGE = (f.FORELAND_LEAKAGE_LENGTH, f.HINTERLAND_LEAKAGE_LENGTH)
MEASURED = (f.PHREATIC_LEVEL, f.AQUIFER_HEAD)
LEVELS = {
    INWARD: (*DAILY, *LEAKAGE, *MEASURED, f.INTRUSION_LENGTH),
    OUTWARD: (*DAILY, *LEAKAGE, *MEASURED, f.LOW_WATER_LEVEL),
}
CLOSE = 0.93  # a pass that this share of its factors would lose is searched afresh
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
        probability,
        **details,
        model_factor=model_factor,
        required_probability=required,
        required_factor=rules.required_factor(required, model_factor),
        water_level=given["water_level"],
        segment_id=objects(segment and segment.id for segment in site.segments("stability")),
        failing_cases=failing,  # for the berm, and not for the result
    )


def _dike_type(body: Material) -> str:
    """The drop of `sand_on_clay` needs a sealing outer slope. The column tells the subsoil."""
    return "sand_on_sand" if body.sand else "clay_on_clay"


def _probability(outcomes: Sequence[Outcome], rules: StabilityRules, share: float = 1.0) -> float:
    total = sum(
        one.case.weight
        * rules.probability(share * one.slip.factor, rules.model_factor(one.slope.method))
        for one in outcomes
    )
    return float(np.minimum(total, 1.0))


def _solve(
    solver: Solver, cases: Sequence[Case], rules: StabilityRules, required: float
) -> list[Outcome]:
    outcomes = [solver.solve(case) for case in cases]
    if _probability(outcomes, rules) <= required < _probability(outcomes, rules, CLOSE):
        return [solver.solve(case, afresh=True) for case in cases]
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


def _with_berm(
    section: Mapping[str, Any], profiles: Table, trajectory: Trajectory, rules: Rules
) -> dict[str, Any]:
    width = level = math.nan
    constants = stability_rules(rules)

    def passes(cases: list[Case]) -> bool:
        """By whole searches, since a berm changes which plane is the weakest."""
        outcomes = [Solver().solve(case) for case in cases]
        return _probability(outcomes, constants) <= section["required_probability"]

    if section["verdict"] == FAIL:
        width, level = berm_needed(section["failing_cases"], passes)
    return {"berm_width": width, "berm_level": level, "failing_cases": None}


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
