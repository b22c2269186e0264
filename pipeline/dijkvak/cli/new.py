"""The command that makes a project from open data."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.assess import Jobs, carry_out
from dijkvak.cli.console import console
from dijkvak.core.errors import Problems, at, refusal
from dijkvak.core.text import Text, joined

if TYPE_CHECKING:
    from dijkvak.tools.new import Outcome

NOT_OPEN = Text(
    "No open service has these three. Add them to the project to get verdicts:\n"
    "- Loads, under [loads]. The water board has the load database (HRD, an .sqlite file) with "
    "its Riskeer or Hydra-NL project. A table of water levels will do too.\n"
    "- The subsoil scenarios (SOS), under [soil]. The water board has them in the D-Soil Model "
    "file (.soil) of its last assessment.\n"
    "- Polder levels, as polder_level under [[attributes]] or [defaults]. They are in the water "
    "board's level decrees (peilbesluiten), and its register (legger) has the depths of ditches.",
    "Deze drie levert geen enkele open dienst. Voeg ze aan het project toe om oordelen te "
    "krijgen:\n"
    "- Belastingen, onder [loads]. Het waterschap heeft de hydraulische database (HRD, een "
    ".sqlite-bestand) bij zijn Riskeer- of Hydra-NL-project. Een tabel met waterstanden kan ook.\n"
    "- De ondergrondscenario's (SOS), onder [soil]. Het waterschap heeft die in het D-Soil "
    "Model-bestand (.soil) van de laatste beoordeling.\n"
    "- Polderpeilen, als polder_level onder [[attributes]] of [defaults]. Ze staan in de "
    "peilbesluiten van het waterschap; de slootdiepten staan in de legger.",
)
TRY_AGAIN = Text(
    "To fetch what failed, repeat this before you change project.toml. The rest is kept.",
    "Herhaal dit voordat u project.toml wijzigt, om op te halen wat mislukte. De rest blijft "
    "bewaard.",
)
NO_TERRAIN = Text(
    "Without terrain there are no cross-sections yet. Put AHN's ground model in the folder ahn.",
    "Zonder terrein zijn er nog geen dwarsprofielen. Zet het maaiveldmodel van het AHN in de map "
    "ahn.",
)
CREDIT = Text(
    "{name} ({licence}), files: {count}",
    "{name} ({licence}), bestanden: {count}",
)


@app.command()
def new(
    trajectory_id: Annotated[
        str | None, typer.Argument(help="The number of a primary dike, such as 61-1.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FOLDER", help="By default named after the dike."),
    ] = None,
    services: Annotated[
        Path | None,
        typer.Option(metavar="FILE.toml", help="Other addresses; one left out is not asked."),
    ] = None,
    line: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A map with dike lines, in place of a number."),
    ] = None,
    layer: Annotated[str | None, typer.Option(help="The layer in that map.")] = None,
    jobs: Jobs = None,
) -> None:
    """Make a project from open data, and show its cross-sections and sections."""
    from dijkvak.readers.trajectories import TrajectorySettings
    from dijkvak.tools.new import new_project
    from dijkvak.tools.services.addresses import read_addresses, usual_addresses
    from dijkvak.writers.atomic import file_names

    number = (trajectory_id or "").strip()
    if bool(number) == bool(line):
        raise refusal(
            "Give either the number of a trajectory, such as 61-1, or a map with --line.",
            "Geef het nummer van een traject, zoals 61-1, of anders een kaartlaag met --line.",
        )
    addresses = usual_addresses() if services is None else read_addresses(services)
    dike, name = (TrajectorySettings(path=line, layer=layer), line.stem) if line else (number,) * 2
    folder, problems = output or Path(file_names([name])[name]), Problems()
    with ExitStack() as unfinished:
        with console.progress() as progress:
            download = new_project(dike, folder, addresses, progress, problems)
            outcome = unfinished.enter_context(download)
        for warning in problems.warnings:
            console.warn(warning)
        _show(outcome)
        if outcome.has_terrain:  # the run repeats the findings of the download
            carry_out(outcome.project, None, "sections", jobs)
        else:
            for finding in (*outcome.record.findings, NO_TERRAIN):
                console.warn(finding)
        console.say()
        console.say(NOT_OPEN)
        if outcome.failures:
            console.warn(TRY_AGAIN)
        console.say(at("Project", str(outcome.project)))


def _show(outcome: "Outcome") -> None:
    for title, delivered in outcome.delivered.items():
        credits = [
            CREDIT.filled(name=one.name, licence=one.licence, count=len(one.files))
            for one in delivered.sources
        ]
        console.say(at(title, joined(credits) or Text("none to download", "niets te downloaden")))
    for title in outcome.not_asked:
        console.say(at(title, Text("not asked", "niet opgevraagd")))
    console.say()
