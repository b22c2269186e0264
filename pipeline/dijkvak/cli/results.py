"""The command that writes the report of a result."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console

Results = Annotated[Path, typer.Argument(metavar="RESULTS.gpkg", help="What `dijkvak run` wrote.")]


class Language(StrEnum):
    nl = "nl"
    en = "en"


@app.command()
def report(
    results: Results,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="By default the result's name, with .html."),
    ] = None,
    language: Annotated[
        Language | None, typer.Option(help="By default that of the project.")
    ] = None,
) -> None:
    """Write a report in one HTML file."""
    from dijkvak.results.report import write_report

    output = output or results.with_suffix(".html")
    write_report(results, output, language and language.value)
    console.result(output)
