"""The command `stability`."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dijkvak.cli.app import app
from dijkvak.cli.console import console
from dijkvak.core.errors import refuse_many
from dijkvak.core.text import Text, joined

if TYPE_CHECKING:
    from dijkvak.tools.recompute_stix import Recomputed

HEADER = (
    Text("scenario", "scenario"),
    Text("calculation", "berekening"),
    Text("method", "methode"),
    Text("stored", "opgeslagen"),
    Text("on its plane", "op dat glijvlak"),
    Text("own search", "zelf gezocht"),
    "",
)


@app.command()
def stability(
    file: Annotated[Path, typer.Argument(metavar="FILE.stix", help="A D-Stability file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Give the results as JSON.")] = False,
    plot: Annotated[
        Path | None, typer.Option("--plot", help="Draw the planes in a PNG, SVG or PDF file.")
    ] = None,
) -> None:
    """Recompute a D-Stability file, beside the results that it holds."""
    from dijkvak.readers.stix.calculations import read_stix
    from dijkvak.tools.recompute_stix import recompute
    from dijkvak.writers.slope_plot import Panel, check_format, plot_slopes

    if plot:
        check_format(plot)
    results = [recompute(calculation) for calculation in read_stix(file)]
    if as_json:
        print(json.dumps([result.as_json() for result in results], indent=1))
    else:
        console.table(HEADER, [_row(result) for result in results])
    if plot:
        panels = [
            Panel(_title(r), r.calculation.stages[-1], r.on_stored_plane, r.own)
            for r in results
            if r.calculation.stages
        ]
        if panels:
            plot_slopes(plot, panels, console.language)
        else:
            console.warn(
                Text(
                    "nothing was computed, so there is no plot.",
                    "er is niets berekend, dus er is geen figuur.",
                )
            )
    refuse_many([problem for result in results for problem in result.calculation.problems])


def _shown(factor: float) -> str:
    return f"{factor:.3f}" if math.isfinite(factor) else "-"


def _row(result: "Recomputed") -> list[str]:
    calculation = result.calculation
    factors = calculation.stored_factor, result.on_stored_plane.factor, result.own.factor
    remark: str = result.remark
    if calculation.problems:
        remark = Text("can't be read", "niet te lezen")
    elif names := ", ".join(calculation.unsupported):
        remark = Text(f"not supported: {names}", f"niet ondersteund: {names}")
    numbers = str(calculation.scenario), str(calculation.number)
    return [*numbers, calculation.method or "-", *map(_shown, factors), remark]


def _title(result: "Recomputed") -> str:
    calculation, stored = result.calculation, _shown(result.calculation.stored_factor)
    name = f"{calculation.scenario}.{calculation.number} {calculation.label}".strip()
    return joined(
        [name, calculation.method or "", Text(f"stored {stored}", f"opgeslagen {stored}")], ", "
    )
