"""The commands that make a project: demo and init."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.assess import carry_out
from dijkvak.cli.console import console
from dijkvak.core.text import Text, simplified


class Assembly(StrEnum):
    WBI2017 = "wbi2017"
    BOI = "boi"


WHICH_ASSEMBLY = Text(
    "How are the verdicts to be assembled?\n"
    "  1  BOI, for assessments from 2023 on\n"
    "  2  WBI 2017, whose regulation was withdrawn on 1 July 2023",
    "Hoe moeten de oordelen worden geassembleerd?\n"
    "  1  BOI, voor beoordelingen vanaf 2023\n"
    "  2  WBI 2017, waarvan de regeling op 1 juli 2023 is ingetrokken",
)
CHOOSE = Text("Type 1 or 2, and Enter:", "Typ 1 of 2, en Enter:")
ANSWERS = {"1": "boi", "boi": "boi", "2": "wbi2017", "wbi": "wbi2017", "wbi2017": "wbi2017"}


@app.command()
def demo(
    name: Annotated[
        str,
        typer.Argument(
            help="wanssum (real terrain), or the generated river, river-cpt, sea, sea-hrd or canal."
        ),
    ] = "wanssum",
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER")] = Path(
        "dijkvak-demo"
    ),
) -> None:
    """Copy an example project into a folder and run it."""
    from dijkvak.examples import lay_out

    carry_out(lay_out(name, output), None, "results", None)


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(help="The folder with the input.")] = Path(),
    assembly: Annotated[
        Assembly | None,
        typer.Option(
            case_sensitive=False,
            help="How verdicts are assembled. Without it a terminal asks; otherwise it is wbi2017.",
        ),
    ] = None,
) -> None:
    """Write a commented project.toml, filled in from the files in a folder."""
    from dijkvak.tools.scaffold import write_project

    console.result(write_project(folder, lambda: assembly or _asked_assembly()))


def _asked_assembly() -> str | None:
    """Return the user's choice, or None where nobody is there to answer."""
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)):
        return None
    console.note(WHICH_ASSEMBLY)
    while True:
        console.note(CHOOSE)
        if not (answer := sys.stdin.readline()):
            return None
        if choice := ANSWERS.get(simplified(answer)):
            return choice
