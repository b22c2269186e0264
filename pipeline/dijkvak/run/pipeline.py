"""The run: read, cut, assess, divide, assemble, write."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Literal

import numpy as np

from dijkvak.assembly.trajectory import assemble
from dijkvak.core.arrays import Table, from_rows, objects, repeated, row_count, stacked, take
from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.layers import Column, Layer, layers
from dijkvak.core.text import Text
from dijkvak.core.verdict import Assessment
from dijkvak.division.general import summarised
from dijkvak.division.governing import governed
from dijkvak.run.cache import cache_folder, claimed
from dijkvak.run.corrections import keep_edits
from dijkvak.run.dividing import division_of
from dijkvak.run.habits import with_habits
from dijkvak.run.inputs import Dike, Inputs, read_inputs
from dijkvak.run.project import Project
from dijkvak.run.provenance import input_files, run_info
from dijkvak.run.stretch import StretchResult, stretches_of
from dijkvak.run.summary import Summary
from dijkvak.run.tables import along_line, at_cross_sections, soil_table, trajectory_row
from dijkvak.run.workers import results_of
from dijkvak.writers.geopackage import GeoPackage, writing_geopackage
from dijkvak.writers.qgis_project import write_qgis_project

Goal = Literal["profiles", "sections", "results"]
Progress = Callable[[float, str], None]  # the share that is done, and what is under way
NOTHING_FOUND = Text(
    "no cross-section shows a dike. Check that the terrain lies along the line; if its levels are "
    "not in metres, set `unit` under [terrain].",
    "geen dwarsprofiel toont een dijk. Controleer of het terrein langs de lijn ligt; zet `unit` "
    "onder [terrain] als de hoogtes geen meters zijn.",
)


def run_project(
    project: Project,
    output: Path | None = None,
    goal: Goal = "results",
    jobs: int | None = 1,
    progress: Progress = lambda share, text: None,
    problems: Problems | None = None,
    scheduler: str | None = None,
) -> Summary:
    """`problems` are those of the project file, to be reported together with the inputs' own."""
    project = project if goal == "results" else replace(project, mechanisms=())
    output = output or project.path.with_name(f"{goal}.gpkg")
    progress(0.0, Text("Reading the input", "Invoer lezen"))
    problems = problems or Problems()
    with problems.collecting():
        keep_edits(project, output)
    inputs = with_habits(read_inputs(project, problems), project)
    _check_output(output, project)
    stretches = [
        list(stretches_of(dike, inputs.rasters, project, goal == "profiles"))
        for dike in inputs.dikes
    ]
    every = [stretch for of_dike in stretches for stretch in of_dike]
    summary, shown = Summary(output, list(inputs.warnings)), _layers_of(project, inputs, goal)
    with (
        claimed(output),
        writing_geopackage(output, shown, project.language) as package,
        closing(results_of(every, jobs, scheduler, cache_folder(output))) as results,
    ):
        reported = _reporting(results, len(every), progress)
        for dike, of_dike in zip(inputs.dikes, stretches, strict=True):
            geometry, assessments = _gather(dike, islice(reported, len(of_dike)), package, summary)
            _conclude(dike, geometry, assessments, project, package, summary)
        progress(0.95, Text("Writing the result", "Resultaat schrijven"))
        package.add("trajectories", from_rows(summary.trajectories))
        package.add(
            "findings", from_rows([{"severity": "warning", "message": w} for w in summary.warnings])
        )
        package.add("run_info", run_info(project, shown))
        if goal == "results":
            package.add("soil_layers", soil_table(dike.soil for dike in inputs.dikes))
    vertices = np.concatenate(
        [part for dike in inputs.dikes for part in dike.trajectory.line.parts]
    )
    write_qgis_project(
        output, shown, vertices, project.language, [raster.path for raster in inputs.rasters]
    )
    return summary


def _reporting(
    results: Iterator[StretchResult], count: int, progress: Progress
) -> Iterator[StretchResult]:
    for done in range(count):
        progress(
            0.05 + 0.9 * done / count,
            Text(f"Stretch {done + 1} of {count}", f"Strekking {done + 1} van {count}"),
        )
        yield next(results)


def _gather(
    dike: Dike, results: Iterable[StretchResult], package: GeoPackage, summary: Summary
) -> tuple[Table, dict[str, Assessment]]:
    """Write what is per cross-section as it comes, and keep what the division needs."""
    geometry: list[Table] = []
    kept: dict[str, list[Assessment]] = {}
    for result in results:
        cross_sections = at_cross_sections(result.cross_sections, dike.trajectory)
        package.add("cross_sections", cross_sections)
        package.add("points_as_written", cross_sections)
        package.add("characteristic_points", at_cross_sections(result.points, dike.trajectory))
        geometry.append(
            {
                name: column
                for name, column in result.cross_sections.items()
                if name not in ("geometry", "offsets")
            }
        )
        summary.cross_sections += row_count(result.cross_sections)
        summary.to_review += int(np.count_nonzero(result.cross_sections["review"]))
        for name in result.damaged:
            damaged = Text(
                f"{name} is damaged; its stretch has no terrain.",
                f"{name} is beschadigd; daar ontbreekt het terrein.",
            )
            summary.warnings += [damaged] if damaged not in summary.warnings else []
        for code, assessment in result.assessments.items():
            package.add(f"{code}_profiles", at_cross_sections(assessment.profiles, dike.trajectory))
            later = {
                name: table
                for name, table in assessment.layers.items()
                if package.layers[name].governing_only
            }
            for name in assessment.layers.keys() - later.keys():
                table = assessment.layers[name]
                package.add(
                    name,
                    at_cross_sections(
                        {"mechanism": repeated(code, row_count(table))} | table, dike.trajectory
                    ),
                )
            kept.setdefault(code, []).append(Assessment(assessment.profiles, later))
    if not any(part["has_dike"].any(where=part["has_terrain"] > 0) for part in geometry):
        summary.warnings.append(at(dike.trajectory.id, NOTHING_FOUND))
    return stacked(geometry), {code: Assessment.join(parts) for code, parts in kept.items()}


def _conclude(
    dike: Dike,
    geometry: Table,
    assessments: dict[str, Assessment],
    project: Project,
    package: GeoPackage,
    summary: Summary,
) -> None:
    """Divide and assemble one trajectory."""
    trajectory = dike.trajectory
    if "sections" in package.layers:
        division = division_of(dike, geometry, project.sections)
        table = division.table() | summarised(division, geometry)
        package.add("sections", along_line(table, trajectory))
        summary.sections += len(division.boundaries)
    sections = {}
    for mechanism in project.mechanisms:
        assessment = assessments[mechanism.code]
        division = division_of(dike, assessment.profiles, project.sections, mechanism)
        sections[mechanism.code] = governed(
            division, assessment.profiles, mechanism, trajectory, project.rules
        )
        governing = sections[mechanism.code]["chainage_m"].astype(float)
        for name, table in assessment.layers.items():
            if table:
                package.add(
                    name,
                    at_cross_sections(
                        take(table, np.isin(table["chainage_m"], governing)), trajectory
                    ),
                )
    assembled = assemble(
        trajectory, project.mechanisms, sections, project.rules, project.settings.assembly
    )
    summary.trajectories.append(trajectory_row(trajectory) | assembled.trajectory)
    for code, table in assembled.sections.items():
        package.add(code, along_line(table, trajectory, code))
        summary.count(code, table)
    if project.mechanisms:
        package.add("combined", along_line(assembled.combined, trajectory))
        package.add(
            "trajectory_results",
            assembled.mechanisms | {"trajectory_id": objects(trajectory.id for _ in sections)},
        )


def _layers_of(project: Project, inputs: Inputs, goal: Goal) -> list[Layer]:
    """In the order of the legend. A mechanism owns the layers whose names begin with its code."""
    declared = dict(layers(project.rules.name))
    codes = [mechanism.code for mechanism in project.mechanisms]
    verdicts = tuple(Column(code, declared[code].title, "text") for code in codes)
    declared["combined"] = replace(
        declared["combined"], columns=declared["combined"].columns + verdicts
    )
    if any(len(dike.trajectory.line.parts) > 1 for dike in inputs.dikes):
        declared["trajectories"] = replace(declared["trajectories"], geometry="MultiLineString")
    names = [
        "findings",
        "characteristic_points",
        "sections",
        "trajectories",
        "cross_sections",
        "run_info",
        "points_as_written",
    ]
    if goal == "results":
        own = [name for code in codes for name in declared if name.partition("_")[0] == code]
        names = [
            "findings",
            "combined",
            "trajectory_results",
            *own,
            *names[1:],
            "soil_layers",
            "drawings",
        ]
    else:
        main = "sections" if goal == "sections" else "characteristic_points"
        declared[main] = replace(declared[main], visible=True)
    return [declared[name] for name in names if (name, goal) != ("sections", "profiles")]


def _check_output(output: Path, project: Project) -> None:
    if output.suffix.lower() != ".gpkg" or output.resolve() in map(
        Path.resolve, input_files(project)
    ):
        raise InputError(
            Text(
                f"{output}: the output must end in .gpkg, and can't be one of the inputs.",
                f"{output}: de uitvoer moet op .gpkg eindigen, en kan geen invoerbestand zijn.",
            )
        )
