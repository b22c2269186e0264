"""The command `reinforce`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.assess import Jobs, ProjectPath, open_project
from dijkvak.cli.console import console
from dijkvak.core.errors import Problems
from dijkvak.core.text import Text, figure, joined

if TYPE_CHECKING:
    from dijkvak.core.inputs import Record

MOST_SHOWN = 40
NOTHING_FAILS = Text(
    "No section fails, so no measure is sought. One without a verdict may still need one.",
    "Geen enkel vak is afgekeurd, dus er is geen maatregel gezocht. Een vak zonder oordeel kan er "
    "nog wel een nodig hebben.",
)
IN_ALL = Text(
    "In all: {volume:,.0f} m3 on {length:,.0f} m. This is a first estimate, without settlement.\n"
    'To assess the design, add an [[attributes]] with path = "{name}" and layer = "measures".',
    "Samen: {volume:,.0f} m3 over {length:,.0f} m. Dit is een eerste raming, zonder zetting.\n"
    'Voeg een [[attributes]] toe met path = "{name}" en layer = "measures" om het ontwerp te '
    "beoordelen.",
)


@app.command()
def reinforce(
    project: ProjectPath,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT.gpkg",
            help="The GeoPackage to write; by default measures.gpkg beside the project file.",
        ),
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Find the least berm or raise of the crest with which each failing stretch passes."""
    from dijkvak.tools.reinforce import reinforce

    problems = Problems()
    opened = open_project(project, problems)
    output = output or opened.path.with_name("measures.gpkg")
    with console.progress() as progress:
        measures, warnings = reinforce(opened, output, jobs, progress, problems)
    for warning in warnings:
        console.warn(warning)
    for row in measures[:MOST_SHOWN]:
        console.say(_line(row))
    if built := [row for row in measures if row["volume_m3"]]:
        length = sum(row["end_m"] - row["start_m"] for row in built)
        volume = sum(row["volume_m3"] for row in built)
        console.say(IN_ALL.filled(volume=volume, length=length, name=output.name))
    elif not measures:
        console.say(NOTHING_FAILS)
    console.result(output)


def _line(row: "Record") -> Text:
    from dijkvak.core.design import SIZES, Measure

    width, level, height = (row[field.name] or 0.0 for field in SIZES)
    measure, solves = Measure(width, level, height), row["solves"]
    volume = figure(row["volume_m3"], ",")
    size = joined([measure.in_words, Text(f"{volume} m3", f"{volume.nl} m3")], ", ")
    solved = Text(f"it solves {solves}", f"daarmee voldoet {solves.upper()}")
    parts = [size] * bool(measure) + [solved] * bool(solves) + [row["remark"]]
    place = f"{row['trajectory_id']}, {row['start_m']:.0f}-{row['end_m']:.0f} m"
    return joined([place, joined(parts)], ": ")
