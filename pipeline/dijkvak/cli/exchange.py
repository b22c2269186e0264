"""The commands that take a result elsewhere: to other programs, and beside another run."""

from collections import Counter
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console
from dijkvak.cli.results import Results
from dijkvak.core.text import Text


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

    output = output or results.with_name(f"{results.stem}-{to.value}")
    export_result(results, to.value, output)
    console.result(output)


@app.command()
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD.gpkg")],
    new: Annotated[Path, typer.Argument(metavar="NEW.gpkg")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="By default changes.gpkg beside the new result."),
    ] = None,
) -> None:
    """Find the stretches whose verdict differs between two runs."""
    from dijkvak.results.compare import compare_runs

    output = output or new.with_name("changes.gpkg")
    comparison = compare_runs(old, new, output)
    lengths: Counter[tuple[str, ...]] = Counter()
    for row in comparison.changes:
        names = "trajectory_id", "mechanism", "old_verdict", "new_verdict"
        lengths[tuple(row[name] or "-" for name in names)] += row["length_m"]
    was, now = Text("old", "oud"), Text("new", "nieuw")
    if lengths:
        header = [Text("trajectory", "traject"), Text("mechanism", "mechanisme"), was, now, "m"]
        console.table(header, [[*key, f"{length:.0f}"] for key, length in lengths.items()], 4)
    else:
        console.say(Text("No verdict has changed.", "Geen enkel oordeel is veranderd."))
    if comparison.differences:
        console.say()
        values = [
            [
                row["kind"],
                row["key"],
                *(
                    str("-" if row[n] is None else row[n])[: 12 if row["kind"] == "input" else 40]
                    for n in ("old_value", "new_value")
                ),
            ]
            for row in comparison.differences
        ]
        console.table([Text("differs", "verschil"), "", was, now], values)
    console.result(output)
