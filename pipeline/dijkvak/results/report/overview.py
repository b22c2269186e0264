"""The map and the strip chart of one trajectory."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from textwrap import shorten

import numpy as np
import shapely
from markupsafe import Markup

from dijkvak.core.trajectory import Line
from dijkvak.results.report.svg import (
    COLOURS,
    WATER,
    WIDTH,
    Frame,
    figure,
    legend,
    round_step,
    tag,
    ticks,
)
from dijkvak.results.report.terrain import shaded_terrain
from dijkvak.results.report.wording import Wording
from dijkvak.results.stored import Row

HIGHEST_MAP = 440.0
CORRIDOR = 250.0  # m of terrain that a map has room for, on both sides together
LONGEST_STRIP = 10_000.0  # m in one chart, so that a section of 50 m can still be clicked
BAND = 17.0


def map_figure(
    line: Line, combined: list[Row], cross_sections: list[Row], wording: Wording
) -> Markup:
    """Return the worst verdict along a line, on the shaded terrain."""
    points = np.concatenate(line.parts)
    middle, size = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0) + CORRIDOR
    scale = min((WIDTH - 100) / size[0], (HIGHEST_MAP - 90) / size[1])
    height = size[1] * scale + 90
    half = np.array([WIDTH, height]) / scale / 2
    x_range, y_range = zip(middle - half, middle + half, strict=True)
    frame = Frame(x_range, y_range, 0, 0, WIDTH, height)
    parts = [shaded_terrain(cross_sections, frame)]
    parts += [frame.path(*part.T, stroke="#333", stroke_width=6.5) for part in line.parts]
    for row in combined:
        tip = tag("title", f"{wording.span(row)} m: {wording.code('verdict', row['verdict'])}")
        x, y = shapely.get_coordinates(row["geom"]).T
        parts.append(frame.path(x, y, tip, stroke=COLOURS[row["verdict"]], stroke_width=5))
        parts += _stripes(row, frame.path, x, y, width=5)
    marks = np.array(ticks(0, line.length, 8), float)
    for chainage, place, normal in zip(
        marks, line.position(marks), line.right_normal(marks), strict=True
    ):
        x, y = frame.x(place[0]), frame.y(place[1])
        parts.append(
            tag(
                "path",
                d=f"M{x:.1f},{y:.1f}l{12 * normal[0]:.1f},{-12 * normal[1]:.1f}",
                stroke="#333",
            )
        )
        parts.append(
            tag(
                "text",
                f"{wording.metres(chainage)} m",
                x=x + 34 * normal[0],
                y=y + 4 - 22 * normal[1],
                text_anchor="middle",
            )
        )
    bar = round_step(WIDTH / scale, 9)
    parts += [
        tag("path", d=f"M10,{height - 8:.0f}h{bar * scale:.0f}", stroke="#333", stroke_width=2),
        tag("text", f"{wording.metres(bar)} m", x=10, y=height - 14),
        tag("text", "↑ N", x=WIDTH - 34, y=18),
    ]
    return figure(height, parts, wording.t("Map", "Kaart"))


def _stripes(row: Row, draw: Callable[..., Markup], *line: object, width: float) -> list[Markup]:
    """Return stripes in the colour of the likely verdict, for a row that has no proved one."""
    likely = row.get("likely_verdict")
    if likely in (None, row["verdict"]):
        return []
    style = {"stroke_width": width, "stroke_dasharray": "3 5", "pointer_events": "none"}
    return [draw(*line, stroke=COLOURS[likely], **style)]


def strip_charts(
    length: float, cross_sections: list[Row], sections: Mapping[str, list[Row]], wording: Wording
) -> list[Markup]:
    """Draw the crest and the water along a dike, above a band of verdicts for each mechanism."""
    count = math.ceil(length / LONGEST_STRIP)
    chainage, crest, water = (
        np.array([row[name] for row in cross_sections], float)
        for name in ("chainage_m", "crest_level", "water_level")
    )
    levels = np.concatenate([crest, water])
    levels = levels[np.isfinite(levels)] if np.isfinite(levels).any() else np.zeros(1)
    labels = [
        ("#333", wording.t("Crest", "Kruin")),
        (WATER, wording.t("Water level at the norm", "Waterstand bij de norm")),
    ]
    charts = []
    for start in np.arange(count) * length / count:
        frame = Frame(
            (start, start + length / count),
            (levels.min() - 0.3, levels.max() + 0.3),
            130.0,
            20.0,
            WIDTH - 160.0,
            100.0,
        )
        here = np.abs(chainage - np.mean(frame.x_range)) < 0.6 * length / count
        lines = (
            frame.path(chainage[here], z[here], stroke=colour, stroke_width=1.5)
            for z, (colour, _) in zip((crest, water), labels, strict=True)
        )
        parts, y = [*frame.level_axis(wording), frame.clipped(*lines)], frame.top + frame.height + 8
        for code, rows in sections.items():
            parts.append(
                tag(
                    "text",
                    shorten(wording.abbreviation(code), 22, placeholder="…"),
                    x=frame.left - 5,
                    y=y + 12,
                    text_anchor="end",
                )
            )
            parts += [
                _band(row, frame, y, wording)
                for row in rows
                if row["end_m"] > start and row["start_m"] < frame.x_range[1]
            ]
            y += BAND + 2
        keys, height = legend(labels, y + 32)
        charts.append(
            figure(
                height,
                [*parts, *frame.distance_axis(y + 13, wording), *keys],
                wording.t("Strip chart", "Lengteprofiel"),
            )
        )
    return charts


def _band(section: Row, frame: Frame, y: float, wording: Wording) -> Markup:
    left, right = frame.x(np.clip([section["start_m"], section["end_m"]], *frame.x_range))
    tip = tag("title", f"{section['section_id']}: {wording.code('verdict', section['verdict'])}")
    colour = COLOURS[section["verdict"]]
    box = tag(
        "rect",
        tip,
        x=left,
        y=y,
        width=max(right - left, 1.0),
        height=BAND,
        fill=colour,
        stroke="#fff",
        stroke_width="0.4",
    )
    middle = f"M{left:.1f},{y + BAND / 2:.1f}H{right:.1f}"
    stripes = _stripes(section, partial(tag, "path", d=middle), width=BAND / 2)
    return tag("a", box, *stripes, href=f"#{section['anchor']}")
