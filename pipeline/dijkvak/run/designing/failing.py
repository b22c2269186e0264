"""The failing stretches of the present dike, each as a task for the search."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Table, stacked, take
from dijkvak.core.proof import SOUND
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, Assessment
from dijkvak.run.assessing.result import StretchResult
from dijkvak.run.designing.search import Task, weakest_first
from dijkvak.run.designing.spans import Span, spans_of
from dijkvak.run.judging import only_judged, sections_of
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.run.reading.inputs import Inputs

NOT_BY_SOIL = Text("soil on the land side does not help", "grond aan de binnenzijde helpt niet")
JUDGED = Text("an own verdict governs", "hier geldt een eigen oordeel")
NO_DIKE = Text(
    "it fails where the terrain shows no dike to build on",
    "afgekeurd waar geen dijkprofiel is herkend om op te hogen",
)


class Failing(NamedTuple):
    """A stretch on which some mechanisms fail."""

    task: Task
    hopeless: Mapping[str, Text]  # those that no measure can make pass here, with the reason


def failing_stretches(
    dike: Dike, results: Sequence[StretchResult], inputs: Inputs, project: Project
) -> Iterator[Failing]:
    """Yield the failing stretches of one trajectory, given the results of all of its stretches."""
    assessments = {
        one.code: Assessment.join([result.assessments[one.code] for result in results])
        for one in project.mechanisms
    }
    geometry, judged = stacked(x.geometry for x in results), only_judged(project, inputs.dikes)
    sections = {
        x.code: x.sections for x in sections_of(dike, assessments, geometry, judged, project)
    }
    before = {code: _verdicts(table) for code, table in sections.items()}
    soil_helps = {one.code for one in project.mechanisms if one.helped_by}
    helped: list[Span] = []
    others: list[Span] = []
    for code, table in sections.items():
        for row in np.flatnonzero(table["verdict"] == FAIL):
            is_helped = code in soil_helps and not _is_judged(table)[row]
            (helped if is_helped else others).append((table["start_m"][row], table["end_m"][row]))

    no_dike = geometry["chainage_m"][geometry["has_dike"] != 1]
    for start, end in spans_of(helped, others, dike.trajectory.line.part_edges):
        rows = {code: _between(one.profiles, start, end) for code, one in assessments.items()}
        wanted, hopeless = [], {}
        for code, table in sections.items():
            here = take(table, (table["start_m"] < end) & (table["end_m"] > start))
            if not (here["verdict"] == FAIL).any():
                continue
            if (_is_judged(here) & ~np.isin(here["verdict"], SOUND)).any():
                hopeless[code] = JUDGED
            elif code not in soil_helps:
                hopeless[code] = NOT_BY_SOIL
            elif np.isin(
                fails := rows[code]["chainage_m"][rows[code]["verdict"] == FAIL], no_dike
            ).any():
                hopeless[code] = NO_DIKE
            elif len(fails):  # else its section fails beside this stretch
                wanted.append(code)
        if wanted or hopeless:
            places = {code: one["chainage_m"][weakest_first(one)] for code, one in rows.items()}
            task = Task(dike, start, end, inputs.rasters, project, before, places, tuple(wanted))
            yield Failing(task, hopeless)


def _is_judged(sections: Table) -> np.ndarray:
    return sections.get("motivation", np.zeros(len(sections["verdict"]))).astype(bool)


def _verdicts(sections: Table) -> Steps:
    edges = sections["start_m"][1:].astype(float)
    return Steps(edges, sections["verdict"], np.ones(len(edges), bool))


def _between(profiles: Table, start: float, end: float) -> Table:
    return take(profiles, (profiles["chainage_m"] >= start) & (profiles["chainage_m"] < end))
