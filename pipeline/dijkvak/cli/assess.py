"""The commands that work on a project: check, run, profiles and sections."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console
from dijkvak.core.errors import Problems
from dijkvak.core.text import Text, dutch, joined, some

if TYPE_CHECKING:
    from dijkvak.core.inputs import Record
    from dijkvak.run.project import Project
    from dijkvak.run.recording.legend import Goal
    from dijkvak.run.recording.summary import Summary

MOST_QUESTIONS = 10
COVERED = {  # in Dutch
    "terrain": "hoogtegegevens",
    "bathymetry": "bodemhoogte",
    "soil": "ondergrond",
    "investigations": "grondonderzoek",
    "loads": "belastingen",
}
TO_FIND_OUT = Text(
    "Missing, by the length that it would settle:",
    "Aanbevolen vervolgonderzoek, met de lengte waarover het oordeel ervan afhangt:",
)
TO_REVIEW = Text(
    "Cross-sections that wait for your review: {count}, at {places}.\n"
    "In QGIS, choose Plugins > dijkvak > Review and judge. They are the dashed lines in the layer "
    "Cross-sections, whose field To review says why.",
    "Dwarsprofielen die u nog moet nakijken: {count}, bij {places}.\n"
    "Kies in QGIS Plug-ins > dijkvak > Nakijken en beoordelen. Het zijn de streeplijnen in de laag "
    "Dwarsprofielen; het veld Na te kijken geeft de reden.",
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
    from dijkvak.core.codes import code_words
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
        lead, nl = f"{name}: {length:.0f} m", code_words("water_side", side).nl
        console.say(Text(f"{lead}, water_side {side}", f"{lead}, waterzijde {nl}"))
    whole = round(sum(dike.trajectory.length for dike in inputs.dikes))
    for name, metres in coverage(inputs).items():
        nl = COVERED.get(name, name)
        console.say(
            Text(f"{name} covers {metres} of {whole} m", f"{nl}: {metres} van {whole} m gedekt")
        )
    for note in inputs.notes:
        console.say(note)
    absent = {mechanism.code: lacking(mechanism, inputs) for mechanism in opened.mechanisms}
    for code, lengths in absent.items():
        lacks = joined((_lack(name, m, opened.rules.name) for name, m in lengths.items()), ", ")
        console.say(
            Text(f"{code} lacks {lacks}", f"{code.upper()} mist {lacks.nl}")
            if lacks
            else Text(f"{code} is ready", f"{code.upper()} is gereed")
        )
    if any(absent.values()):
        console.say(
            Text(
                "Where a mechanism lacks input it gives no_data, and `combined` can't pass. Add "
                "the input, or list only the other mechanisms under `mechanisms`.",
                "Waar een mechanisme invoer mist krijgt het geen oordeel, en kan de dijk niet "
                "voldoen. Vul de invoer aan, of noem onder `mechanisms` alleen de andere.",
            )
        )
    lengths_then = last_questions(opened.path.with_name("results.gpkg"))
    _ask(unknowns(opened, inputs, lengths_then), NOT_STATED if lengths_then is None else LAST_ASKED)


def _lack(name: str, metres: int, rules: str) -> Text:
    from dijkvak.run.recording.vocabulary import input_labels

    label = dutch(input_labels(rules).get(name) or COVERED.get(name, name))
    return Text(f"{name} ({metres} m)", f"{label} [{name}; {metres} m]")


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


def open_project(path: Path, problems: Problems, needs_terrain: bool = True) -> "Project":
    from dijkvak.run.project import read_project

    project = read_project(path, problems, needs_terrain)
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
    _show(summary, project.rules.name)


def _show(summary: "Summary", rules: str) -> None:
    from dijkvak.core.verdict import VERDICTS
    from dijkvak.run.recording.vocabulary import input_labels

    for warning in (*summary.warnings, *summary.placed_warnings):
        console.warn(warning)
    for row in summary.trajectories[:20]:
        console.say(_trajectory_line(row))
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
            [Text(code, code.upper()), *(f"{lengths[v]:.0f}" for v in VERDICTS)]
            for code, lengths in summary.lengths.items()
            if code not in summary.not_assessed
        ]
        console.table([Text("length (m)", "lengte (m)"), *VERDICTS.values()], rows, numbers_from=1)
        console.say()
    if absent := ", ".join(summary.not_assessed):
        console.say(
            Text(
                f"Not assessed, for want of input: {absent}",
                f"Niet beoordeeld, geen invoer: {absent.upper()}",
            )
        )
    for code, lengths in summary.likely.items():
        console.say(_likely_line(code, lengths))
    codes_of: dict[str, list[str]] = {}
    for code, names in summary.assumed.items():
        codes_of.setdefault(", ".join(sorted(names)), []).append(code)
    for shared, codes in codes_of.items():
        if shared:
            who = ", ".join(codes)
            words = "; ".join(dutch(input_labels(rules)[name]) for name in shared.split(", "))
            console.say(
                Text(f"Assumed ({who}): {shared}", f"Uitgangspunten ({who.upper()}): {words}")
            )
    _ask(summary.questions.rows())
    if review:
        console.say()
        console.say(TO_REVIEW.filled(count=review, places=_places_to_review(summary)))
    console.result(summary.path)


def _places_to_review(summary: "Summary") -> str:
    from dijkvak.results.stored import stretches_to_review

    places = []
    for name, first, last in stretches_to_review(summary.path):
        span = f"{first:.0f} m" if first == last else f"{first:.0f}-{last:.0f} m"
        places.append(f"{name} {span}" if len(summary.trajectories) > 1 else span)
    return some(places)


def _trajectory_line(row: "Record") -> Text:
    from dijkvak.core.codes import code_words

    lead = f"{row['trajectory_id']}: {row['length_m']:.0f} m"
    side, evidence = "water_side", "water_side_evidence"
    parts = [
        Text(
            f"{lead}, water_side {row[side]} ({row[evidence]})",
            f"{lead}, waterzijde {code_words(side, row[side]).nl} "
            f"({code_words(evidence, row[evidence]).nl})",
        )
    ]
    if grade := row.get("grade"):
        parts.append(Text(f"grade {grade}", f"oordeel: {dutch(grade)}"))
    elif scope := row.get("partial_reason"):
        parts.append(Text(f"partial ({scope})", f"gedeeltelijk ({dutch(scope)})"))
    return joined(parts, ", ")


def _likely_line(code: str, lengths: Mapping[str, float]) -> Text:
    from dijkvak.core.proof import LIKELY

    parts = (
        Text(f"{m:.0f} m {LIKELY[v]}", f"{m:.0f} m {LIKELY[v].nl}") for v, m in lengths.items()
    )
    together = joined(parts, ", ")
    return Text(
        f"Without data ({code}): {together}", f"Nog geen oordeel ({code.upper()}): {together.nl}"
    )


def _ask(questions: Sequence["Record"], title: Text = TO_FIND_OUT) -> None:
    """Show the first questions, each with the length of dike that hangs on it."""
    if not questions:
        return
    console.say()
    console.say(title)
    for number, row in enumerate(questions[:MOST_QUESTIONS], 1):
        name, length, codes = row["name"], f"{row['decides_m']:.0f} m", row["mechanisms"]
        console.say(
            Text(
                f"{number}. {name} ({length}; {codes}): {row['question']}",
                f"{number}. {dutch(row['question'])} [{name}; {length}; {codes.upper()}]",
            )
        )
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
    for warning in problems.warnings:
        console.warn(warning)
    if listed is None:
        console.warn(
            Text(
                'Add "ahn" to [terrain] paths to use it.',
                'Zet "ahn" bij [terrain] paths om het te gebruiken.',
            )
        )
    console.result(folder)
