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


def speak_as(result: Path) -> None:
    """Let the console, with any refusal that follows, take the language of a result."""
    from dijkvak.results.stored import opened_result

    with opened_result(result) as opened:
        console.language = opened.info["language"]


def _in_block(what: str) -> typer.models.OptionInfo:
    return typer.Option(help=f"{what}. By default as the project file gives it.")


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
    title: Annotated[str | None, _in_block("The title")] = None,
    author: Annotated[str | None, _in_block("Who made the assessment")] = None,
    reviewer: Annotated[str | None, _in_block("Who checked it")] = None,
    date: Annotated[str | None, _in_block("The date of the report")] = None,
    compare: Annotated[
        Path | None,
        typer.Option(metavar="OLD.gpkg", help="Add a chapter on the changes since this result."),
    ] = None,
) -> None:
    """Write a report in one HTML file."""
    from dijkvak.results.report import write_report

    if language:
        console.language = language.value
    else:
        speak_as(results)
    output = output or results.with_suffix(".html")
    block = {"title": title, "author": author, "reviewer": reviewer, "date": date}
    write_report(results, output, language and language.value, title_block=block, earlier=compare)
    console.result(output)
