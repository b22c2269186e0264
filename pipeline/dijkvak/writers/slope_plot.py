"""Slopes with their slip planes as a picture."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dijkvak.core.errors import refusal
from dijkvak.core.text import Text, translated
from dijkvak.physics.slope.lines import between
from dijkvak.physics.slope.model import Slip, Stage
from dijkvak.writers.atomic import replacing

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

FORMATS = (".png", ".svg", ".pdf")
PANEL = (11.0, 3.6)  # inches
TALLEST = 30_000  # pixels
COLOURS = (
    *("#e8d9a0", "#b7cfa4", "#c9a98b", "#d5d5d5", "#f2c79b", "#a9c4c0"),
    *("#cdb8d6", "#dfe6a3", "#e6b8b0", "#a8b59a", "#f4ecc9", "#b9a9a0"),
)
PLANES = (
    (Text("on the stored plane", "op het opgeslagen glijvlak"), "k--"),
    (Text("own search", "zelf gezocht"), "#d55e00"),
)
PHREATIC_LINE = Text("phreatic line", "freatische lijn")
HEAD = Text("head", "stijghoogte")
LOAD = Text("load", "belasting")


class Panel(NamedTuple):
    title: str
    stage: Stage
    stored: Slip
    own: Slip


def check_format(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        known = ", ".join(FORMATS)
        raise refusal(
            f"{path}: a plot must end in {known}.",
            f"{path}: een figuur moet eindigen op {known}.",
        )


def plot_slopes(path: Path, panels: Sequence[Panel], language: str) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    height = PANEL[1] * len(panels)
    with matplotlib.rc_context({"text.parse_math": False, "font.size": 9}):  # names stay text
        figure = Figure((PANEL[0], height), layout="constrained")
        for axes, panel in zip(
            figure.subplots(len(panels), squeeze=False).flat, panels, strict=True
        ):
            _draw(axes, panel, language)
        with replacing(path) as draft:
            figure.savefig(draft, dpi=min(120, TALLEST / height))


def _draw(axes: "Axes", panel: Panel, language: str) -> None:
    stage = panel.stage
    legend: dict[str, Artist] = {}
    names = list(dict.fromkeys(layer.soil.name for layer in stage.layers))
    for layer in sorted(stage.layers, key=lambda layer: -np.ptp(layer.x) * np.ptp(layer.z)):
        colour = COLOURS[names.index(layer.soil.name) % len(COLOURS)]
        (legend[layer.soil.name[:40]],) = axes.fill(
            layer.x, layer.z, fc=colour, ec="#777777", lw=0.3
        )
    x, z = (np.concatenate([layer[axis] for layer in stage.layers]) for axis in (0, 1))
    left, right, bottom = x.min(), x.max(), z.min()
    for line in (head for reference in stage.reference_lines for head in reference[1:]):
        (legend[HEAD],) = axes.plot(*between(line, left, right), ":", color="#56b4e9")
    if stage.phreatic_line:
        (legend[PHREATIC_LINE],) = axes.plot(*between(stage.phreatic_line, left, right), "#0072b2")
    for load in stage.loads:
        (legend[LOAD],) = axes.plot(load[:2], [z.max() + 0.5] * 2, "k", lw=3, solid_capstyle="butt")
    outlines = []
    for slip, (label, style) in zip((panel.stored, panel.own), PLANES, strict=True):
        if slip.plane:
            outlines.append(slip.outline())
            name = f"{translated(label, language)}: {slip.factor:.3f}"
            (legend[name],) = axes.plot(*outlines[-1], style, lw=1.5, zorder=5 - len(outlines))
    if outlines:
        along, down = np.hstack(outlines)
        margin = max(np.ptp(along) / 2, 15)
        left, right = max(left, along.min() - margin), min(right, along.max() + margin)
        bottom = max(bottom, down.min() - margin / 3)
    axes.set(
        xlim=(left, right), ylim=(bottom, z.max() + 2), aspect=1, xlabel="x (m)", ylabel="z (m NAP)"
    )
    axes.set_title(translated(panel.title, language), loc="left")
    labels = [translated(label, language) for label in legend][::-1][:16]
    handles = list(legend.values())[::-1][:16]
    axes.legend(
        handles, labels, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=8
    )
