"""The command `calc`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console
from dijkvak.core.errors import refuse_many
from dijkvak.core.text import Text, joined

if TYPE_CHECKING:
    from dijkvak.core.model import Model


@app.command(add_help_option=False)
def calc(
    model: Annotated[str | None, typer.Argument(metavar="MODEL")] = None,
    table: Annotated[Path | None, typer.Argument(metavar="TABLE")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o")] = None,
    show_help: Annotated[bool, typer.Option("--help", "-h")] = False,
    describe: Annotated[bool, typer.Option("--describe", hidden=True)] = False,
) -> None:
    """Compute one formula for each row of a CSV, XLSX or JSON table."""
    from dijkvak.readers.tables.table import read_table
    from dijkvak.subjects import MODELS
    from dijkvak.tools.calculator import calculate_rows, merged, model_named
    from dijkvak.writers.tables import csv_text, write_table

    if describe:
        from dijkvak.tools.catalogue import described

        print(json.dumps([described(each) for each in MODELS.values()]))
    elif model is None:
        console.say("dijkvak calc MODEL TABLE [-o OUT]\ndijkvak calc MODEL --help\n")
        console.table(["MODEL", ""], [[each.name, each.title] for each in MODELS.values()])
    elif table is None or show_help:
        _explain(model_named(model))
    else:
        chosen = model_named(model)
        sheet = read_table(table, chosen.inputs)
        calculated = calculate_rows(chosen, sheet, console.language, table.parent)
        header, rows = merged(sheet, calculated.results)
        if output:
            write_table(output, header, rows)
        elif table.suffix.lower() == ".json":
            print(json.dumps([dict(zip(header, row, strict=True)) for row in rows], indent=1))
        else:
            print(csv_text(header, rows), end="")
        refuse_many(calculated.problems)


def _explain(model: "Model") -> None:
    console.say(f"dijkvak calc {model.name} TABLE [-o OUT]\n")
    console.say(joined([model.title, f"({model.source})\n"], " "))
    required, unit = Text("required", "verplicht"), Text("unit", "eenheid")
    console.table(
        [Text("INPUT", "INVOER"), unit, Text("default", "standaard"), ""],
        [
            [
                f.name + "[]" * (f.kind in ("numbers", "texts")),
                f.unit,
                required if f.required else "" if f.default is None else str(f.default),
                joined([f.label, f.limits, ", ".join(f.choices)]),
            ]
            for f in model.inputs
        ],
    )
    console.say()
    console.table(
        [Text("RESULT", "RESULTAAT"), unit, ""], [[f.name, f.unit, f.label] for f in model.results]
    )
