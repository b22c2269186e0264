"""The commands that take a result elsewhere: to other programs, and beside another run."""

from collections import Counter
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console
from dijkvak.cli.results import Results, speak_as
from dijkvak.core.text import Text, joined, some

if TYPE_CHECKING:
    from dijkvak.results.export import Exported


class Target(StrEnum):
    riskeer = "riskeer"
    dam = "dam"
    stix = "stix"
    xlsx = "xlsx"


@app.command()
def export(
    results: Results,
    to: Annotated[Target, typer.Option(case_sensitive=False, help="The tool or format.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FOLDER", help="By default a folder beside the result."
        ),
    ] = None,
) -> None:
    """Write files for Riskeer, DAM, D-Stability or Excel."""
    from dijkvak.results.export import export_result

    speak_as(results)
    output = output or results.with_name(f"{results.stem}-{to.value}")
    exported = export_result(results, to.value, output)
    _tell_of(exported, output)
    console.result(output)


def _tell_of(exported: "Exported", folder: Path) -> None:
    items = {(note.status, note.item) for note in exported.notes}
    if counts := Counter(status for status, _ in items):
        each = (
            Text("{n} {what}", "{n} {what}").filled(n=counts[x], what=x) for x in sorted(counts)
        )
        console.warn(
            Text("{counts}; see {file}.", "{counts}; zie {file}.").filled(
                counts=joined(each, ", "), file=exported.notes_file.name
            )
        )
    if moved := [path.relative_to(folder).as_posix() for path in exported.set_aside]:
        console.warn(
            Text(
                "The folder held other files with the export's names. They are now {files}.",
                "In de map stonden al andere bestanden met dezelfde naam. Die zijn verplaatst naar "
                "{files}.",
            ).filled(files=some(moved))
        )
    if exported.kept:
        console.warn(
            Text(
                "These files of the earlier export were edited, and have been left: {files}.",
                "Deze bestanden van de vorige export zijn bewerkt en blijven staan: {files}.",
            ).filled(files=some(exported.kept))
        )


@app.command()
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD.gpkg")],
    new: Annotated[Path, typer.Argument(metavar="NEW.gpkg")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="By default changes.gpkg beside the new result."),
    ] = None,
) -> None:
    """Find the stretches whose verdict, probability or factor differs between two runs."""
    from dijkvak.results.compare import compare_runs
    from dijkvak.results.comparison_words import in_words

    speak_as(new)
    output = output or new.with_name("changes.gpkg")
    comparison = compare_runs(old, new, output)
    for line in in_words(comparison):
        console.say(line)
    console.result(output)
