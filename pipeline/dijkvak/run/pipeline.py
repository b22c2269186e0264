"""The run: read, cut, assess, divide, assemble, write."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from dijkvak.assembly.trajectory import assemble
from dijkvak.core.arrays import take
from dijkvak.core.errors import Problems, refusal
from dijkvak.core.text import Text
from dijkvak.division.general import summarised
from dijkvak.run.assessing.result import StretchResult
from dijkvak.run.assessing.stretch import about_how_many, stretches_of
from dijkvak.run.dividing import general_division
from dijkvak.run.judging import doubts_on_judgements, only_judged, sections_of
from dijkvak.run.project import Project
from dijkvak.run.reading.basis import Basis
from dijkvak.run.reading.dike import Dike
from dijkvak.run.reading.earlier import saved_at
from dijkvak.run.reading.edits import keep_edits
from dijkvak.run.reading.habits import with_habits
from dijkvak.run.reading.inputs import Inputs, read_inputs
from dijkvak.run.reading.reviews import with_reviews
from dijkvak.run.recording.additions import set_aside_if_changed
from dijkvak.run.recording.claim import claimed
from dijkvak.run.recording.design import buildings_of
from dijkvak.run.recording.judgements import changed_under_judgements
from dijkvak.run.recording.legend import Goal, as_first_shown, layers_of
from dijkvak.run.recording.provenance import input_files, run_info
from dijkvak.run.recording.record import Record
from dijkvak.run.recording.summary import Summary
from dijkvak.run.recording.vocabulary import facts_for_the_plugin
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
    with closing(Workers(jobs, scheduler, cache_folder(output))) as workers:
        inputs, basis, preparations = read_for_run(project, output, workers, problems)
        _check_output(output, project)
        layers = layers_of(project, inputs.dikes, goal)
        others = only_judged(project, inputs.dikes) if goal == "results" else []
        facts = run_info(project)  # now, so that it tells of the files as they were read
        plain = goal == "profiles"
        cut = [list(stretches_of(dike, inputs.rasters, project, plain)) for dike in inputs.dikes]
        every = [stretch for stretches in cut for stretch in stretches]
        with claimed(output), writing_geopackage(output, layers, project.language) as package:
            preparations.store()
            buildings = buildings_of(project) if "measures" in package.layers else None
            record = Record(package, Summary(output, list(inputs.warnings)), buildings)
            results = _reporting(workers.results_of(every), len(every), progress)
            for dike, stretches in zip(inputs.dikes, cut, strict=True):
                own = islice(results, len(stretches))
                _conclude(dike, own, others, basis, project, record, goal)
            progress(0.95, Text("Writing the result", "Resultaat schrijven"))
            summary = record.summary
            if warning := set_aside_if_changed(output):
                summary.warn(warning)
            has_gaps = any(row.get("not_assessed") for row in summary.trajectories)
            layers = as_first_shown(layers, summary.not_assessed, has_gaps)
            facts |= {
                "judged_mechanisms": ", ".join(others),
                "not_assessed": ", ".join(summary.not_assessed),
                **facts_for_the_plugin(project, layers),
            }
            for remark in basis.store():
                summary.warn(remark)
            record.loads(inputs.dikes, project)
            record.finish(inputs.dikes, facts, inputs.notes)
            if saved_at(output) != read_at:  # points that were moved meanwhile count next time
                keep_edits(project, output, problems)
    trajectories = [dike.trajectory for dike in inputs.dikes]
    terrain = [raster.path for raster in inputs.rasters if not raster.source]
    write_qgis_project(output, layers, trajectories, project.language, terrain)
    return summary


class Read(NamedTuple):
    """All input of a run, with what it keeps for the next run once it goes ahead."""

    inputs: Inputs
    basis: Basis
    preparations: Preparations


def read_for_run(project: Project, output: Path, workers: Workers, problems: Problems) -> Read:
    """Read the input, with the points that were edited in the result and the reviews that hold."""
    with problems.collecting():
        keep_edits(project, output, problems)
    spacing, preparations = project.profiles.spacing, Preparations(cache_folder(output))
    inputs = read_inputs(
        project,
        problems,
        lambda lines: workers.expect(about_how_many(lines, spacing)),
        preparations.value_of,
    )
    basis = Basis(project, output)
    return Read(with_reviews(with_habits(inputs, project), project, basis), basis, preparations)


def _conclude(
    dike: Dike,
    results: Iterator[StretchResult],
    others: Sequence[str],
    basis: Basis,
    project: Project,
    record: Record,
    goal: Goal,
) -> None:
    """Take one trajectory from its stretches to its sections and its grade, and record those.

    `others` are the mechanisms that have only the user's verdicts.
    """
    trajectory, rules, method = dike.trajectory, project.rules, project.settings.assembly
    geometry, assessments = record.cross_sections(dike, results)
    if goal != "profiles":
        common = take(geometry, geometry["is_common"])
        division = general_division(dike, common, project.sections)
        record.general_sections(dike, division.table() | summarised(division, common))
    judged = sections_of(dike, assessments, geometry, others, project)
    record.verdicts(dike, assemble(trajectory, judged, rules, method), assessments, project)
    record.findings(
        list(changed_under_judgements(dike, assessments, basis, rules.name)), trajectory
    )
    for warning in doubts_on_judgements(dike, judged, method) if judged else ():
        record.summary.warn(warning)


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
