"""Each mechanism's sections on one trajectory: as computed, and as the engineer has judged them."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from dijkvak.assembly.trajectory import Judged
from dijkvak.core.arrays import Table, repeated, row_count
from dijkvak.core.errors import at
from dijkvak.core.judgements import ALL
from dijkvak.core.mechanism import Budget, Mechanism
from dijkvak.core.text import Text
from dijkvak.core.verdict import NO_DATA, PASS, Assessment
from dijkvak.division.breaks import hard_breaks
from dijkvak.division.by_verdict import with_members
from dijkvak.division.governing import governed
from dijkvak.division.judged import judgements_for, overruled, with_judged_sections
from dijkvak.division.sections import Division
from dijkvak.run.dividing import division_of
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike

NOT_JUDGED = Text(
    "dijkvak does not compute this mechanism here: give an own verdict",
    "dit mechanisme is hier niet berekend: geef een eigen oordeel",
)
ABOVE_THE_REQUIREMENT = Text(
    "the stretch is judged to pass, but its probability of {p:odds} per year is above the "
    "requirement of {limit:odds}. The grade takes the probability.",
    "de strekking is beoordeeld als 'voldoet', maar de faalkans {p:odds} per jaar is groter dan de "
    "eis {limit:odds}. Het veiligheidsoordeel volgt de faalkans.",
)


def only_judged(project: Project, dikes: Sequence[Dike]) -> list[str]:
    """Return the codes of the mechanisms that the user has judged and the run does not compute."""
    named = {one.mechanism for dike in dikes for one in dike.judgements}
    named -= {mechanism.code for mechanism in project.mechanisms}
    return [code for code in project.judgeable if code in named]


def sections_of(
    dike: Dike,
    assessments: Mapping[str, Assessment],
    geometry: Table,
    others: Sequence[str],
    project: Project,
) -> list[Judged]:
    """Return the sections of the computed mechanisms, and then of the `others`."""
    return [
        *(
            _computed(one, assessments[one.code].profiles, dike, geometry, project)
            for one in project.mechanisms
        ),
        *(_only_judged(code, dike, project) for code in others),
    ]


def _computed(
    mechanism: Mechanism, results: Table, dike: Dike, geometry: Table, project: Project
) -> Judged:
    trajectory, rules = dike.trajectory, project.rules
    division = division_of(mechanism, results, dike, geometry, project.sections)
    judged = judgements_for(mechanism.code, dike.judgements, division.edges)
    if any(judged.values):
        cut = with_judged_sections(division, judged, trajectory.line.part_edges)
        division = with_members(cut, results, dike.breaks(mechanism), division)
    sections = governed(division, results, mechanism, trajectory, rules)
    sections = overruled(sections, judged, [one.name for one in mechanism.remedy])
    budget = mechanism.budget(trajectory, rules) if mechanism.budget else None
    return Judged(mechanism.code, sections, budget, mechanism.graded)


def _only_judged(code: str, dike: Dike, project: Project) -> Judged:
    trajectory, rules = dike.trajectory, project.rules
    division = Division(hard_breaks(trajectory.line, []), trajectory.length)
    judged = judgements_for(code, dike.judgements, division.edges)
    sections = with_judged_sections(division, judged, trajectory.line.part_edges).table()
    blank = {"verdict": NO_DATA, "reason": NOT_JUDGED, "likely_verdict": None, "probability": None}
    sections |= {name: repeated(value, row_count(sections)) for name, value in blank.items()}
    sections = overruled(sections, judged)
    for name in ("computed_verdict", "computed_reason"):
        sections.pop(name, None)
    if mechanism := project.available.get(code):
        budget = mechanism.budget(trajectory, rules) if mechanism.budget else None
        return Judged(code, sections, budget, mechanism.graded)
    # Structures fail independently, so those that have a probability share the budget equally.
    share = rules.tables.get("assembly", {}).get("judged_budgets", {}).get(code)
    count = max(int(np.count_nonzero(sections["probability"].astype(float) > 0)), 1)
    return Judged(code, sections, Budget(share, count) if share else None)


def doubts_on_judgements(dike: Dike, judged: Sequence[Judged], method: str) -> Iterator[Text]:
    """Yield where a judgement's figures don't count as their author may expect."""
    budgets = {one.code: one.budget for one in judged}
    for one in dike.judgements:
        if one.category and one.category.endswith("v") == (method == "boi"):
            yield at(
                one.row.place,
                Text(
                    f"category {one.category} belongs to the other assembly, and is not used.",
                    f"categorie {one.category} hoort bij de andere assemblage, en is niet "
                    "gebruikt.",
                ),
            )
        if one.mechanism == ALL or one.verdict != PASS or not (budget := budgets[one.mechanism]):
            continue
        effect = 1 + budget.section_effect * (one.end - one.start)
        required = effect * budget.required_probability(dike.trajectory.norm)
        if one.probability > required:
            yield at(one.row.place, ABOVE_THE_REQUIREMENT.filled(p=one.probability, limit=required))
