"""The frequency lines of the load locations, as a table and as a chart."""

import math
from collections.abc import Iterable
from itertools import cycle
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field
from dijkvak.core.loads import FrequencyLine, LoadCurve
from dijkvak.results.report.svg import ACCENTS, WATER, WIDTH, Frame, figure, legend, tag
from dijkvak.results.report.wording import Wording
from dijkvak.results.stored import Result

QUANTITIES = (q.WATER_LEVEL, q.WAVE_HEIGHT, q.WAVE_PERIOD, q.WAVE_DIRECTION)
MOST_PERIODS = 10  # columns of the table
DECADES = 10.0 ** np.arange(1, 8)  # years; the columns where the lines have more rows than that
COLOURS = (WATER, *ACCENTS)


class LoadTable(NamedTuple):
    periods: list[float]  # years
    rows: list[tuple[str, Field, list[float]]]  # a location, a quantity and its values


def curves_of(result: Result, locations: Iterable[str]) -> list[LoadCurve]:
    """Return the stored loads of these locations. An older result has none."""
    curves = []
    for name in locations:
        if rows := result.rows("load_curves", location_id=name):
            names = ("return_period", *(one.name for one in QUANTITIES))
            columns = np.array([[row.get(one) for row in rows] for one in names], float)
            curves.append(LoadCurve(name, math.nan, math.nan, *columns))
    return curves


def table(curves: list[LoadCurve]) -> LoadTable:
    periods = np.unique([period for curve in curves for period in curve.return_period])
    periods = periods if len(periods) <= MOST_PERIODS else DECADES
    lines: Iterable[tuple[str, Field, FrequencyLine]] = (
        (curve.id, one, curve.line(one)) for curve in curves for one in QUANTITIES
    )
    return LoadTable(
        periods.tolist(),
        [(name, one, list(map(line.at, periods))) for name, one, line in lines if len(line.value)],
    )


def chart(
    curves: list[LoadCurve], norm: float, wording: Wording, crest: float = math.nan
) -> Markup:
    """Return the water level against the return period, for a few locations along the dike."""
    lines = {curve.id: curve.line(q.WATER_LEVEL) for curve in curves}
    names = [name for name, line in lines.items() if len(line.value) > 1]
    if not names:
        return Markup()
    names = names[:: math.ceil(len(names) / len(COLOURS))]
    decades = np.log10(np.concatenate([lines[name].return_period for name in names]))
    levels = np.concatenate([[crest], *(lines[name].value for name in names)])
    x_range = math.floor(decades.min()), math.ceil(decades.max())
    y_range = np.nanmin(levels) - 0.2, np.nanmax(levels) + 0.2
    frame = Frame(x_range, y_range, 50.0, 22.0, WIDTH - 100.0, 110.0)
    parts, keys, bottom = frame.level_axis(wording), [], frame.top + frame.height
    for decade in range(x_range[0], x_range[1] + 1):
        x, label = (
            float(frame.x(decade)),
            f"{wording.metres(10.0**decade)} {wording.t('years', 'jaar')}",
        )
        parts.append(tag("path", d=f"M{x:.1f},{frame.top}V{bottom}", class_="grid"))
        parts.append(tag("text", label, x=x, y=bottom + 15, text_anchor="middle"))
    for name, colour in zip(names, cycle(COLOURS)):
        line = lines[name]
        parts.append(
            frame.path(np.log10(line.return_period), line.value, stroke=colour, stroke_width=2)
        )
        keys.append((colour, wording.t("Water level at ", "Waterstand bij ") + name))
    if norm > 0:
        at_norm = np.full(2, -math.log10(norm))
        dashed = frame.path(at_norm, np.array(y_range), stroke="#888", stroke_dasharray="4 3")
        parts.append(frame.clipped(dashed))
        keys.append(("#888", f"Norm {wording.odds(norm)}"))
    if math.isfinite(crest):
        parts.append(frame.path(np.array(x_range), np.full(2, crest), stroke="#222"))
        keys.append(("#222", wording.t("Crest", "Kruin")))
    listed, height = legend(keys, bottom + 34)
    return figure(height, [*parts, *listed], wording.t("Frequency line", "Frequentielijn"))
