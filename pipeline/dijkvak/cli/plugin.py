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
    request: Annotated[Path | None, typer.Option("--request", hidden=True)] = None,
) -> None:
    """Write the QGIS plugin, for Install from ZIP."""
    if request:
        from dijkvak.tools.form.requests import answer

        print(json.dumps(answer(json.loads(request.read_text(encoding="utf-8")))))
        return
    from dijkvak.tools.catalogue import catalogue
    from dijkvak.writers.plugin import write_plugin

    if describe:
        print(json.dumps(catalogue()))
    else:
        write_plugin(output, catalogue())
        console.result(output)
