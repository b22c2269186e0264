"""The commands that make a project: demo and init."""

from pathlib import Path
from typing import Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.assess import carry_out
from dijkvak.cli.console import console


@app.command()
def demo(
    name: Annotated[
        str, typer.Argument(help="wanssum (real terrain), or river, sea or canal (generated).")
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
) -> None:
    """Write a commented project.toml, filled in from the files in a folder."""
    from dijkvak.tools.scaffold import write_project

    console.result(write_project(folder))
