"""Just enough SVG for the report. It is small and quick, and a shape can be a link."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup, escape

from dijkvak.core.arrays import Floats, Numbers, runs
from dijkvak.core.layers import styles
from dijkvak.results.report.wording import Wording

WIDTH = 900  # units across every figure
COLOURS = {item["value"]: item["colour"] for item in styles()["verdict_line"]["classes"]}
WATER = "#0072b2"
ACCENTS = ("#d55e00", "#cc79a7", "#009e73", "#e69f00")


def tag(name: str, *content: object, **attributes: object) -> Markup:
    """Content that is not Markup is escaped. An underscore in an attribute's name is a hyphen."""
    values = (f"{v:.1f}" if isinstance(v, float) else escape(v) for v in attributes.values())
    keys = (key.strip("_").replace("_", "-") for key in attributes)
    listed = "".join(f' {key}="{value}"' for key, value in zip(keys, values, strict=True))
    return Markup(f"<{name}{listed}>{''.join(map(escape, content))}</{name}>")


def figure(height: float, parts: Iterable[Markup], label: str) -> Markup:
    return tag("svg", *parts, viewBox=f"0 0 {WIDTH} {height:.0f}", role="img", aria_label=label)


def round_step(span: float, most: int) -> float:
    """The 1, 2 or 5 times a power of ten that divides a span into at most this many steps."""
    power = 10 ** math.floor(math.log10(max(span, 1e-3) / most))
    return next(step * power for step in (1, 2, 5, 10) if span / (step * power) <= most)


def ticks(low: float, high: float, most: int) -> list[float]:
    step = round_step(high - low, most)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


@dataclass(frozen=True)
class Frame:
    """Maps a rectangle of the world, with y up, onto one of the figure."""

    x_range: tuple[float, float]
    y_range: tuple[float, float]
    left: float
    top: float
    width: float
    height: float

    def x(self, x: Numbers) -> Numbers:
        return self.left + (x - self.x_range[0]) / (self.x_range[1] - self.x_range[0]) * self.width

    def y(self, y: Numbers) -> Numbers:
        return self.top + (self.y_range[1] - y) / (self.y_range[1] - self.y_range[0]) * self.height

    def path(self, x: Floats, y: Floats, *content: object, **style: object) -> Markup:
        """A line with gaps where it is NaN, without the vertices that can't be told apart."""
        points = np.column_stack(
            [self.x(np.asarray(x, float)), self.y(np.asarray(y, float))]
        ).round(1)
        pieces = []
        for start, stop in runs(np.isfinite(points).all(axis=1)):
            piece = points[start:stop]
            moved = np.abs(np.diff(piece.round(), axis=0, prepend=np.inf)).sum(axis=1) > 0
            moved[-1] = True
            pieces.append("M" + " ".join(f"{a:g},{b:g}" for a, b in piece[moved].tolist()))
        return tag("path", *content, d="".join(pieces), **{"fill": "none"} | style)

    def clipped(self, *parts: Markup) -> Markup:
        box = {"x": self.left, "y": self.top, "width": self.width, "height": self.height}
        return tag("svg", *parts, viewBox=" ".join(f"{value:.1f}" for value in box.values()), **box)

    def level_axis(self, wording: Wording) -> list[Markup]:
        parts = [tag("text", "m NAP", x=self.left - 5.0, y=self.top - 7.0, text_anchor="end")]
        for level in ticks(*self.y_range, max(int(self.height / 28), 2)):
            y = float(self.y(level))
            parts.append(tag("path", d=f"M{self.left:.1f},{y:.1f}h{self.width:.1f}", class_="grid"))
            parts.append(
                tag(
                    "text",
                    wording.figure(level, "g"),
                    x=self.left - 5.0,
                    y=y + 4,
                    text_anchor="end",
                )
            )
        return parts

    def distance_axis(self, y: float, wording: Wording) -> list[Markup]:
        return [
            tag(
                "text",
                f"{wording.figure(distance, ',.10g')} m",
                x=float(self.x(distance)),
                y=y,
                text_anchor="middle",
            )
            for distance in ticks(*self.x_range, 10)
        ]


def legend(entries: Iterable[tuple[str, str]], y: float) -> tuple[list[Markup], float]:
    """Colours with their labels in rows, and the height at which they end."""
    parts, x = [], 50.0
    for colour, label in dict.fromkeys(entries):
        width = 30 + 6.0 * len(label)
        if x + width > WIDTH:
            x, y = 50.0, y + 15
        parts += [
            tag("rect", x=x, y=y - 9, width=12, height=9, fill=colour),
            tag("text", label, x=x + 16, y=y),
        ]
        x += width
    return parts, y + 8
