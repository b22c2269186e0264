"""From the norm to the requirement, and from scenarios to the probability of a section."""

from collections.abc import Sequence

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, number
from dijkvak.core.mechanism import Budget
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.mechanisms.grass.rules import grass_rules
from dijkvak.mechanisms.stability import rules as stability
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.worksheet import Listing, Worksheet
from dijkvak.results.stored import Result, Row

SHARE = number("share", "Failure budget", "Faalkansruimte")
SENSITIVE = number("a", "Sensitive fraction of the length", "Mechanismegevoelige fractie")
REQUIRED = q.REQUIRED_PROBABILITY.but(label=Text("Cross-section's requirement", "Doorsnede-eis"))
SECTION_LENGTH = q.LENGTH.but(label=Text("Length of the section", "Vaklengte"))
WEIGHT = q.SCENARIO_WEIGHT.but(label=Text("Weight w", "Kans w"))
IN_SCENARIO = q.PROBABILITY.but(label=Text("Probability P", "Faalkans P"))
ADDS = number("adds", "Contribution w·P", "Bijdrage w·P", "1/year")
TABLES = {"stph": "piping", "stbi": "stability", "stbu": "stability"}  # that hold the length b


def budget_of(result: Result, code: str, trajectory: Trajectory) -> Budget | None:
    """Return a mechanism's share of the norm. GEBU and STBU have one only for their own test."""
    method = result.methods.get(code)
    if result.rules.name != "wbi2017" or method is None or not trajectory.norm > 0:
        return None
    if code == "gebu":
        return grass_rules(result.rules).budgets(trajectory.id).gebu
    of_trajectory = stability.budget if code == "stbu" else method.budget
    return of_trajectory(trajectory, result.rules) if of_trajectory else None


def requirement(result: Result, code: str, trajectory: Trajectory) -> Worksheet | None:
    """Return the sum of a cross-section's requirement on one trajectory."""
    if not (budget := budget_of(result, code, trajectory)):
        return None
    sheet = Worksheet({}, {})
    sheet.give("P_norm", trajectory.norm, q.NORM)
    sheet.give("ω", budget.share, SHARE)
    if code in TABLES:
        _length_effect(sheet, result, code, budget)
        sheet.give("L_traject", trajectory.whole_length, q.TRAJECTORY_LENGTH)
    sheet.step("N = 1 + a * L_traject / b", q.LENGTH_EFFECT_FACTOR, budget.length_effect)
    sheet.step("P_eis = ω * P_norm / N", REQUIRED)
    return sheet


def _length_effect(sheet: Worksheet, result: Result, code: str, budget: Budget) -> None:
    length = result.rules.tables[TABLES[code]]["independent_length"]
    sheet.give("a", budget.section_effect * length, SENSITIVE)
    sheet.give("b", length, q.INDEPENDENT_LENGTH)


def over_scenarios(sheet: Worksheet, scenarios: list[Row], columns: Sequence[Field]) -> None:
    """Add the table of scenarios, and their sum as P."""
    rows = [
        row | {"adds": None if row["probability"] is None else row["weight"] * row["probability"]}
        for row in scenarios
    ]
    title = Text("Soil scenarios", "Ondergrondscenario's")
    shown = (q.SOIL_PROFILE_ID, WEIGHT, *columns, IN_SCENARIO, ADDS)
    sheet.listing(Listing(title, shown, rows, ("weight", "adds")))
    for n, row in enumerate(rows, 1):
        sheet.define(f"w_{n}", row["weight"], WEIGHT)
        sheet.define(f"P_{n}", row["probability"], IN_SCENARIO)
    terms = " + ".join(f"w_{n} * P_{n}" for n in range(1, len(rows) + 1))
    sheet.step(f"P = {terms or 'P_1'}", outputs.PROBABILITY, sheet.row["probability"])


def against_requirement(sheet: Worksheet, case: Case) -> None:
    """Set P against the requirement, and add the length effect within the section."""
    if "P_eis" not in sheet.known:
        sheet.give("P_eis", case.profile.get("required_probability"), REQUIRED)
    sheet.check("P", "P_eis")
    budget, section = budget_of(case.result, case.code, case.trajectory), case.section
    stored = section.get("section_probability")
    if not (budget and stored) or section.get("motivation"):
        return
    if not budget.section_effect:
        sheet.note(
            "This mechanism has no length effect within a section, so P_vak = P.",
            "Dit mechanisme heeft geen lengte-effect binnen een vak, dus P_vak = P.",
        )
        return
    _length_effect(sheet, case.result, case.code, budget)
    sheet.give("L_vak", section["length_m"], SECTION_LENGTH)
    sheet.step("P_vak = min(P * (1 + a * L_vak / b), 1)", outputs.SECTION_PROBABILITY, stored)
