"""The command `loads`."""

from pathlib import Path
from typing import Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.assess import ProjectPath, open_project
from dijkvak.cli.console import console
from dijkvak.core.errors import Problems


@app.command()
def loads(
    project: ProjectPath,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="LOADS.csv",
            help="The table to write; by default load_curves.csv beside the project file.",
        ),
    ] = None,
) -> None:
    """Write the frequency lines of the load locations in use, such as those of an HRD."""
    from dijkvak.tools.loads import write_loads

    problems = Problems()
    opened = open_project(project, problems, needs_terrain=False)
    output = output or opened.path.with_name("load_curves.csv")
    for warning in write_loads(opened, output, problems):
        console.warn(warning)
    console.result(output)
