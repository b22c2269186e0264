"""The run: read, cut, assess, divide, assemble, write."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from dijkvak.assembly.trajectory import Judged, assemble
from dijkvak.core.arrays import Table, take
from dijkvak.core.errors import Problems, refusal
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.text import Text
from dijkvak.division.general import summarised
from dijkvak.division.governing import governed
from dijkvak.run.assessing.result import StretchResult
from dijkvak.run.assessing.stretch import about_how_many, stretches_of
from dijkvak.run.dividing import division_of, general_division
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.run.reading.edits import keep_edits, saved_at
from dijkvak.run.reading.habits import with_habits
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.run.recording.claim import claimed
from dijkvak.run.recording.provenance import input_files, run_info
from dijkvak.run.recording.record import Goal, Record, layers_of
from dijkvak.run.recording.summary import Summary
from dijkvak.run.spreading.cache import Preparations, cache_folder
from dijkvak.run.spreading.workers import Workers
from dijkvak.writers.geopackage import writing_geopackage
from dijkvak.writers.qgis_project import write_qgis_project

Progress = Callable[[float, str], None]  # the share that is done, and what is under way


def run_project(
    project: Project,
    output: Path | None = None,
    goal: Goal = "results",
    jobs: int | None = 1,
    progress: Progress = lambda share, text: None,
    problems: Problems | None = None,
    scheduler: str | None = None,
) -> Summary:
    """Run a project. `problems` are those of its file, and are reported with the inputs' own."""
    project = project if goal == "results" else replace(project, mechanisms=())
    output = output or project.path.with_name(f"{goal}.gpkg")
    progress(0.0, Text("Reading the input", "Invoer lezen"))
    problems = problems or Problems()
    read_at = saved_at(output)
    with problems.collecting():
        keep_edits(project, output)
    with closing(Workers(jobs, scheduler, cache_folder(output))) as workers:
        spacing = project.profiles.spacing
        preparations = Preparations(cache_folder(output))
        inputs = read_inputs(
            project,
            problems,
            lambda lines: workers.expect(about_how_many(lines, spacing)),
            preparations.value_of,
        )
        inputs = with_habits(inputs, project)
        _check_output(output, project)
        layers = layers_of(project, inputs.dikes, goal)
        facts = run_info(project, layers)  # now, so that it tells of the files as they were read
        plain = goal == "profiles"
        cut = [list(stretches_of(dike, inputs.rasters, project, plain)) for dike in inputs.dikes]
        every = [stretch for stretches in cut for stretch in stretches]
        with claimed(output), writing_geopackage(output, layers, project.language) as package:
            preparations.store()
            record = Record(package, Summary(output, list(inputs.warnings)))
            results = _reporting(workers.results_of(every), len(every), progress)
            for dike, stretches in zip(inputs.dikes, cut, strict=True):
                _conclude(dike, islice(results, len(stretches)), project, record, plain)
            progress(0.95, Text("Writing the result", "Resultaat schrijven"))
            record.finish(inputs.dikes, facts, inputs.notes)
            if saved_at(output) != read_at:  # points that were moved meanwhile count next time
                keep_edits(project, output)
    vertices = np.concatenate(
        [part for dike in inputs.dikes for part in dike.trajectory.line.parts]
    )
    terrain = [raster.path for raster in inputs.rasters if not raster.source]
    write_qgis_project(output, layers, vertices, project.language, terrain)
    return record.summary


def _conclude(
    dike: Dike, results: Iterator[StretchResult], project: Project, record: Record, plain: bool
) -> None:
    """Take one trajectory from its stretches to its sections and its grade, and record those."""
    trajectory = dike.trajectory
    geometry, assessments = record.cross_sections(trajectory, results)
    if not plain:
        common = take(geometry, geometry["is_common"])
        division = general_division(dike, common, project.sections)
        record.general_sections(dike, division.table() | summarised(division, common))
    judged = [
        _judged(m, assessments[m.code].profiles, dike, geometry, project)
        for m in project.mechanisms
    ]
    assembled = assemble(trajectory, judged, project.rules, project.settings.assembly)
    record.verdicts(dike, assembled, assessments, project)


def _judged(
    mechanism: Mechanism, results: Table, dike: Dike, geometry: Table, project: Project
) -> Judged:
    """Return a mechanism's own sections, from the results of its cross-sections."""
    trajectory, rules = dike.trajectory, project.rules
    division = division_of(mechanism, results, dike, geometry, project.sections)
    sections = governed(division, results, mechanism, trajectory, rules)
    budget = mechanism.budget(trajectory, rules) if mechanism.budget else None
    return Judged(mechanism.code, sections, budget, mechanism.graded)


def _reporting(
    results: Iterator[StretchResult], count: int, progress: Progress
) -> Iterator[StretchResult]:
    for done in range(count):
        text = Text(f"Stretch {done + 1} of {count}", f"Strekking {done + 1} van {count}")
        progress(0.05 + 0.9 * done / count, text)
        yield next(results)


def _check_output(output: Path, project: Project) -> None:
    if output.suffix.lower() != ".gpkg" or output.resolve() in map(
        Path.resolve, input_files(project)
    ):
        raise refusal(
            f"{output}: the output must end in .gpkg, and can't be one of the inputs.",
            f"{output}: de uitvoer moet op .gpkg eindigen, en kan geen invoerbestand zijn.",
        )
