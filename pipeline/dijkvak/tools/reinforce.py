"""The least measure in soil for each failing stretch of a project."""

from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from dijkvak.core.arrays import from_rows
from dijkvak.core.design import DESIGN_LAYERS, SIZES
from dijkvak.core.errors import Problems
from dijkvak.core.layers import layers
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import listed
from dijkvak.run.assessing.stretch import stretches_of
from dijkvak.run.designing.failing import Failing, failing_stretches
from dijkvak.run.designing.search import Found, least_measure
from dijkvak.run.pipeline import Progress, read_for_run
from dijkvak.run.project import Project
from dijkvak.run.reading.inputs import Inputs
from dijkvak.run.recording.design import Row, buildings_of, design_rows, measures_of
from dijkvak.run.spreading.cache import cache_folder
from dijkvak.run.spreading.workers import Workers
from dijkvak.tools.side_result import check_side_output, writing_side_result

PASSED_OVER = Text(
    "The measures that the project holds are left out: the search starts from the present dike.",
    "De maatregelen in het project zijn niet gebruikt: het zoeken begint bij de huidige dijk.",
)
WOULD_HARM = Text(
    "the measure for it would make {codes} worse", "de maatregel daarvoor verslechtert {codes}"
)
STILL_OPEN = Text(
    "it no longer fails, but part of the stretch has no verdict without {names}",
    "niet langer afgekeurd, maar een deel van de strekking krijgt geen oordeel zonder {names}",
)
ON_BUILDINGS = Text(
    "buildings in the footprint: {count}", "panden binnen het ruimtebeslag: {count}"
)


class Reinforced(NamedTuple):
    measures: list[Row]
    warnings: list[str]


def reinforce(
    project: Project, output: Path, jobs: int | None, progress: Progress, problems: Problems
) -> Reinforced:
    """Assess the present dike, find the measures, and write them with their footprints."""
    check_side_output(output, project)
    result = project.path.with_name("results.gpkg")  # its stretches may be in the cache
    with closing(Workers(jobs, None, cache_folder(result))) as workers:
        inputs = _as_it_is(read_for_run(project, result, workers, problems).inputs)
        cut = [list(stretches_of(dike, inputs.rasters, project)) for dike in inputs.dikes]
        progress(0.05, Text("Assessing the present dike", "Huidige dijk beoordelen"))
        results = workers.results_of([stretch for own in cut for stretch in own])
        failing = [
            one
            for dike, own in zip(inputs.dikes, cut, strict=True)
            for one in failing_stretches(dike, list(islice(results, len(own))), inputs, project)
        ]
        searched = workers.each(least_measure, [one.task for one in failing if one.task.wanted])
        measures, footprints, buildings = [], [], buildings_of(project)
        for number, one in enumerate(failing, 1):
            text = Text("Failing stretch {n} of {all}", "Afgekeurde strekking {n} van {all}")
            progress(
                0.3 + 0.65 * (number - 1) / len(failing), text.filled(n=number, all=len(failing))
            )
            task, found = one.task, next(searched) if one.task.wanted else Found()
            where = task.dike.trajectory, (task.start, task.end)
            row, ground = design_rows(*where, found.measure, found.earthworks, buildings)
            measures.append(row | _outcome(one, found, row.get("buildings")))
            footprints += ground
    shown = [layers(project.rules.name)[name] for name in DESIGN_LAYERS]
    with writing_side_result(output, shown, project, inputs) as package:
        package.add("measures", from_rows(measures))
        package.add("footprints", from_rows(footprints))
    return Reinforced(measures, inputs.warnings)


def _as_it_is(inputs: Inputs) -> Inputs:
    """Return the input without any measure."""
    sizes = {field.name for field in SIZES}
    dikes = [
        replace(dike, attributes={n: x for n, x in dike.attributes.items() if n not in sizes})
        for dike in inputs.dikes
    ]
    has_measures = any(any(measures_of(dike)) for dike in inputs.dikes)
    return replace(inputs, dikes=dikes, warnings=inputs.warnings + [PASSED_OVER] * has_measures)


def _outcome(failing: Failing, found: Found, buildings: int | None) -> Row:
    """Return what a measure solves, what remains, and why."""
    solves = [code for code in found.solves if code not in failing.hopeless]
    remains = [code for code in (*failing.task.wanted, *failing.hopeless) if code not in solves]
    remarks = [
        joined([Text(code, code.upper()), _why(code, failing, found)], ": ") for code in remains
    ]
    remarks += [ON_BUILDINGS.filled(count=buildings)] * bool(buildings)
    return {"solves": ", ".join(solves), "remains": ", ".join(remains), "remark": joined(remarks)}


def _why(code: str, failing: Failing, found: Found) -> Text:
    if code in failing.hopeless:
        return failing.hopeless[code]
    if code in found.still_open:
        return STILL_OPEN.filled(names=listed(found.still_open[code]))
    if harmed := listed(found.would_harm):
        return WOULD_HARM.filled(codes=Text(harmed, harmed.upper()))
    return found.limits[code]
