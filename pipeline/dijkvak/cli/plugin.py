"""The command `plugin`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console


@app.command()
def plugin(
    output: Annotated[Path, typer.Option("--output", "-o", help="The ZIP to write.")] = Path(
        "dijkvak.zip"
    ),
    describe: Annotated[bool, typer.Option("--describe", hidden=True)] = False,
) -> None:
    """Write the QGIS plugin, for Install from ZIP."""
    from dijkvak.tools.catalogue import catalogue
    from dijkvak.writers.plugin import write_plugin

    if describe:
        print(json.dumps(catalogue()))
    else:
        write_plugin(output, catalogue())
        console.result(output)
