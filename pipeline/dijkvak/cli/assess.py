"""The commands that work on a project: check, run, profiles and sections."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console
from dijkvak.core.errors import Problems
from dijkvak.core.text import Text, dutch, joined

if TYPE_CHECKING:
    from dijkvak.run.project import Project
    from dijkvak.run.recording.legend import Goal
    from dijkvak.run.recording.summary import Summary

MOST_QUESTIONS = 10
TO_FIND_OUT = Text(
    "Missing, by the length that it would settle:", "Ontbreekt, naar de lengte die het beslist:"
)
LAST_ASKED = Text(
    "Unknowns, by the length that hung on them in the last run:",
    "Onbekenden, naar de lengte die er in de laatste berekening van afhing:",
)
NOT_STATED = Text(
    "Unknowns, by the length that has no value; a run shows which of them decide:",
    "Onbekenden, naar de lengte zonder waarde; een berekening toont welke beslissen:",
)

ProjectPath = Annotated[
    Path, typer.Argument(metavar="PROJECT", help="The project file, or its folder.")
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", help="The GeoPackage to write; by default beside the project file."
    ),
]
Jobs = Annotated[
    int | None, typer.Option(min=1, help="Stretches to compute at once; by default one per core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to compute on.")
]


@app.command()
def check(project: ProjectPath) -> None:
    """Read all input, and list every problem and what each mechanism still lacks."""
    from dijkvak.results.stored import last_questions
    from dijkvak.run.reading.inputs import read_inputs
    from dijkvak.tools.check import coverage, lacking, unknowns

    problems = Problems()
    opened = open_project(project, problems)
    inputs = read_inputs(opened, problems)
    for warning in inputs.warnings:
        console.warn(warning)
    for dike in inputs.dikes:
        name, length, side = dike.trajectory.id, dike.trajectory.length, dike.trajectory.water_side
        console.say(f"{name}: {length:.0f} m, water_side {side}")
    whole = round(sum(dike.trajectory.length for dike in inputs.dikes))
    for name, metres in coverage(inputs).items():
        console.say(
            Text(f"{name} covers {metres} of {whole} m", f"{name} dekt {metres} van {whole} m")
        )
    for note in inputs.notes:
        console.say(note)
    absent = {mechanism.code: lacking(mechanism, inputs) for mechanism in opened.mechanisms}
    for code, lengths in absent.items():
        lacks = ", ".join(f"{name} ({metres} m)" for name, metres in lengths.items())
        console.say(
            Text(f"{code} lacks {lacks}", f"{code} mist {lacks}")
            if lacks
            else Text(f"{code} is ready", f"{code} is gereed")
        )
    if any(absent.values()):
        console.say(
            Text(
                "Where a mechanism lacks input it gives no_data, and `combined` can't pass. Add "
                "the input, or list only the other mechanisms under `mechanisms`.",
                "Waar een mechanisme invoer mist geeft het no_data, en kan `combined` niet "
                "voldoen. Vul de invoer aan, of noem onder `mechanisms` alleen de andere.",
            )
        )
    lengths_then = last_questions(opened.path.with_name("results.gpkg"))
    _ask(unknowns(opened, inputs, lengths_then), NOT_STATED if lengths_then is None else LAST_ASKED)


@app.command()
def run(
    project: ProjectPath, output: Output = None, jobs: Jobs = None, scheduler: Scheduler = None
) -> None:
    """Assess every mechanism on every section, and write the GeoPackage."""
    carry_out(project, output, "results", jobs, scheduler)


@app.command()
def profiles(project: ProjectPath, output: Output = None, jobs: Jobs = None) -> None:
    """Cut cross-sections and find their characteristic points."""
    carry_out(project, output, "profiles", jobs)


@app.command()
def sections(project: ProjectPath, output: Output = None, jobs: Jobs = None) -> None:
    """Cut cross-sections and make the general section division."""
    carry_out(project, output, "sections", jobs)


def open_project(path: Path, problems: Problems) -> "Project":
    from dijkvak.run.project import read_project

    project = read_project(path, problems)
    console.language = project.settings.language or console.language
    return project


def carry_out(
    path: Path, output: Path | None, goal: "Goal", jobs: int | None, scheduler: str | None = None
) -> None:
    from dijkvak.run.pipeline import run_project

    problems = Problems()
    project = open_project(path, problems)
    with console.progress() as progress:
        summary = run_project(project, output, goal, jobs, progress, problems, scheduler)
    _show(summary)


def _show(summary: "Summary") -> None:
    from dijkvak.core.verdict import VERDICTS

    for warning in (*summary.warnings, *summary.placed_warnings):
        console.warn(warning)
    for row in summary.trajectories[:20]:
        side = f"water_side {row['water_side']} ({row['water_side_evidence']})"
        line = f"{row['trajectory_id']}: {row['length_m']:.0f} m, {side}"
        grade = row.get("grade")
        if not grade and (scope := row.get("partial_reason")):
            line = Text(f"{line}, partial ({scope})", f"{line}, gedeeltelijk ({dutch(scope)})")
        console.say(
            Text(f"{line}, grade {grade}", f"{line}, oordeel {dutch(grade)}") if grade else line
        )
    count, review, sections = summary.cross_sections, summary.to_review, summary.sections
    console.say(
        Text(
            f"{count} cross-sections, {review} to review"
            + f"; {sections} general sections" * bool(sections),
            f"{count} dwarsprofielen, {review} na te kijken"
            + f"; {sections} algemene vakken" * bool(sections),
        )
    )
    if summary.lengths:
        console.say()
        rows = [
            [code, *(f"{lengths[v]:.0f}" for v in VERDICTS)]
            for code, lengths in summary.lengths.items()
            if code not in summary.not_assessed
        ]
        console.table([Text("length (m)", "lengte (m)"), *VERDICTS.values()], rows, numbers_from=1)
        console.say()
    if absent := ", ".join(summary.not_assessed):
        console.say(
            Text(
                f"Not assessed, for want of input: {absent}",
                f"Niet beoordeeld, geen invoer: {absent}",
            )
        )
    for code, lengths in summary.likely.items():
        console.say(_likely_line(code, lengths))
    codes_of: dict[str, list[str]] = {}
    for code, names in summary.assumed.items():
        codes_of.setdefault(", ".join(sorted(names)), []).append(code)
    for shared, codes in codes_of.items():
        if shared:
            rest = f" ({', '.join(codes)}): {shared}"
            console.say(Text("Assumed" + rest, "Aangenomen" + rest))
    _ask(summary.questions.rows())
    console.result(summary.path)


def _likely_line(code: str, lengths: Mapping[str, float]) -> Text:
    from dijkvak.core.proof import LIKELY

    parts = (
        Text(f"{m:.0f} m {LIKELY[v]}", f"{m:.0f} m {LIKELY[v].nl}") for v, m in lengths.items()
    )
    together = joined(parts, ", ")
    return Text(f"Without data ({code}): {together}", f"Zonder gegevens ({code}): {together.nl}")


def _ask(questions: Sequence[Mapping[str, Any]], title: Text = TO_FIND_OUT) -> None:
    """Show the first questions, each with the length of dike that hangs on it."""
    if not questions:
        return
    console.say()
    console.say(title)
    for number, row in enumerate(questions[:MOST_QUESTIONS], 1):
        lead = f"{number}. {row['name']} ({row['decides_m']:.0f} m; {row['mechanisms']}): "
        console.say(Text(lead + row["question"], lead + dutch(row["question"])))
    if names := ", ".join(row["name"] for row in questions[MOST_QUESTIONS:]):
        console.say(Text(f"After those: {names}", f"Daarna: {names}"))


@app.command()
def ahn(project: ProjectPath) -> None:
    """Download the AHN ground model of the project's corridor."""
    from dijkvak.tools.download import download_ahn, terrain_folder

    problems = Problems()
    opened = open_project(project, problems)
    listed = terrain_folder(opened)
    folder = listed or opened.path.parent / "ahn"
    with console.progress() as progress:
        download_ahn(opened, folder, progress, problems)
    if listed is None:
        console.warn(
            Text(
                'Add "ahn" to [terrain] paths to use it.',
                'Zet "ahn" bij [terrain] paths om het te gebruiken.',
            )
        )
    console.result(folder)
