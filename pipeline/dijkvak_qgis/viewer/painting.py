"""Paints a cross-section: soil, terrain, water, a mechanism's drawings, points and a legend."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen, QPolygonF

from ..result_file import Row
from .data import CrossSection, Drawing, Mark, Point, Result
from .local_soil import Scenario, layers_in
from .wording import local

INK, GRID, GROUND, WATER, OPEN_WATER = "#303030", "#e8e8e8", "#dfe4d2", "#0072b2", "#cfe6f5"
SOILS = {
    "sand": "#f3e3a1",
    "silt_and_sand": "#e4d5a8",
    "silt": "#d3c8b0",
    "clay_and_sand": "#cdd49c",
    "clay": "#a9c4a0",
    "organic_clay": "#9ba98a",
    "peat": "#b09478",
    "made_ground": "#c9c9c9",
    "doubtful": "#dfe0b4",
    "unknown": "#ffffff",
}
SOIL_WORDS = {"peat": "peat", "veen": "peat", "clay": "clay", "klei": "clay"}
DRAWING_COLOURS = ("#b2182b", "#8c6d31", "#7b3294", "#01665e", "#404040")
DASHED = {"head": Qt.PenStyle.DashLine, "line": Qt.PenStyle.DashDotLine}
SWATCHES: dict[str, list[Point]] = {  # for the legend, in a box of 1 by 1
    "point": [(0.5, 0.2)],
    "area": [(0, 0.2), (1, 0.2), (1, 0.8), (0, 0.8)],
    "line": [(0, 0.5), (1, 0.5)],
}
CENTRED = Qt.AlignmentFlag.AlignCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
DOUBT = "#cc2288"
GROUPS = {  # points that stand in the legend together
    "outer_berm": ("Outer berm", "Buitenberm"),
    "inner_berm": ("Inner berm", "Binnenberm"),
    "ditch": ("Ditch", "Sloot"),
}
BAR = 5.0  # px on either side of a CPT or boring
MARK_RADIUS = 4.0  # px
MARGIN = 25.0  # m that the first view shows beyond the dike and the drawings
DEEPEST_SOIL = 12.0  # m below the ground, down to which the view looks for the aquifer


@dataclass(frozen=True)
class Frame:
    """The part of the cross-section that is in view, and where it is on the screen."""

    box: QRectF
    left: float
    right: float
    bottom: float
    top: float
    columns: tuple[QRectF, ...] = ()  # where each soil scenario stands

    def at(self, offset: float, level: float) -> QPointF:
        return QPointF(
            self.box.left() + self.box.width() * (offset - self.left) / (self.right - self.left),
            self.box.top() + self.box.height() * (self.top - level) / (self.top - self.bottom),
        )

    def offset_at(self, x: float) -> float:
        return self.left + (x - self.box.left()) / self.box.width() * (self.right - self.left)

    def polygon(self, points: list[Point]) -> QPolygonF:
        return QPolygonF([self.at(*point) for point in points])


def first_span(cross_section: CrossSection) -> Point:
    """The offsets between which the dike and what decided are."""
    offsets = [mark.offset for mark in (*cross_section.marks, *other_places(cross_section))]
    offsets += [x for x, _ in _decisive(cross_section)]
    first, last = cross_section.span
    if not cross_section.marks:
        return first, last
    return max(min(offsets) - MARGIN, first), min(max(offsets) + MARGIN, last)


def other_places(cross_section: CrossSection) -> list[Mark]:
    """Return each doubtful point at its other places, unless the user has accepted it."""
    if cross_section.row.get("reviewed_by"):
        return []
    return [*cross_section.other_places("worse"), *cross_section.other_places("better")]


def _decisive(cross_section: CrossSection) -> list[Point]:
    """Water, heads and areas may run along the whole cross-section."""
    drawn = (
        p
        for d in cross_section.drawings
        if d.shape not in ("water", "head", "area")
        for p in d.points
    )
    return [point for point in drawn if math.isfinite(sum(point))]


def _level_span(cross_section: CrossSection, left: float, right: float) -> Point:
    ground = [z for x, z in cross_section.terrain if left <= x <= right]
    ground += [cross_section.level_at(left), cross_section.level_at(right)]
    drawn = [z for drawing in cross_section.drawings for _, z in drawing.points]
    levels = [z for z in ground + drawn if math.isfinite(z)] or [0.0]
    low, high = min(levels), max(levels)
    tops = [
        max((row["top_level"] for row in scenario.layers if row["aquifer"]), default=low)
        for scenario in cross_section.scenarios
        if any(other.governing for other in cross_section.scenarios)  # else the soil did not decide
    ]
    low = max(min([low, *tops]), low - DEEPEST_SOIL)
    room = max(0.15 * (high - low), 1.0)
    return low - 1.5 * room, high + room


def paint(
    painter: QPainter, area: QRectF, result: Result, cross_section: CrossSection, span: Point
) -> Frame:
    line = painter.fontMetrics().height()
    colours = _colours(cross_section.drawings)
    legend_height = _legend(painter, area, colours, cross_section, result)
    columns = min(len(cross_section.scenarios) * 2.4 * line, area.width() / 4)
    box = area.adjusted(3 * line, legend_height + line / 2, -columns - line, -2.6 * line)
    boxes = _column_boxes(box, len(cross_section.scenarios), columns)
    frame = Frame(box, *span, *_level_span(cross_section, *span), boxes)
    _axes(painter, frame, result)
    painter.save()
    painter.setClipRect(box)
    for drawing in cross_section.drawings:
        if drawing.shape == "water":
            painter.fillPath(_below(frame, drawing.points), QColor(OPEN_WATER))
    _ground(painter, frame, cross_section)
    _investigations(painter, frame, cross_section)
    for drawing in sorted(cross_section.drawings, key=_emphasis, reverse=True):
        _drawing(painter, frame, drawing, colours[drawing.label])
    _marks(painter, frame, cross_section, result.style("characteristic_points").colours)
    painter.restore()
    _columns(painter, frame, cross_section.scenarios)
    return frame


def _marks(
    painter: QPainter, frame: Frame, cross_section: CrossSection, colours: dict[str, str]
) -> None:
    """A doubtful point has a ring, and a dotted line to each of its other places."""
    places = {mark.fid: frame.at(mark.offset, mark.level) for mark in cross_section.marks}
    for other in other_places(cross_section):
        there = frame.at(other.offset, other.level)
        painter.setPen(QPen(QColor(DOUBT), 1.4, Qt.PenStyle.DotLine))
        painter.drawLine(places[other.fid], there)
        _ring(painter, there, DOUBT, MARK_RADIUS + 1)
        _ring(painter, places[other.fid], DOUBT, MARK_RADIUS + 4)
    for mark in cross_section.marks:
        if mark.by_user:  # a ring, as on the map
            _ring(painter, places[mark.fid], INK, MARK_RADIUS + 2.5)
        _dot(painter, places[mark.fid], colours.get(mark.kind, INK))


def _ring(painter: QPainter, centre: QPointF, colour: str, radius: float) -> None:
    painter.setPen(QPen(QColor(colour), 1.6))
    painter.setBrush(QColor("white"))
    painter.drawEllipse(centre, radius, radius)


def _dot(painter: QPainter, centre: QPointF, colour: str) -> None:
    painter.setPen(QPen(QColor("white"), 1))
    painter.setBrush(QColor(colour))
    painter.drawEllipse(centre, MARK_RADIUS, MARK_RADIUS)


def _column_boxes(box: QRectF, count: int, width: float) -> tuple[QRectF, ...]:
    step = width / max(count, 1)
    return tuple(
        QRectF(box.right() + (index + 0.25) * step, box.top(), 0.75 * step, box.height())
        for index in range(count)
    )


def _emphasis(drawing: Drawing) -> int:
    """What decided comes first: it is red, and lies on top."""
    return {"plane": 0, "point": 1, "area": 3}.get(drawing.shape, 2)


def _colours(drawings: list[Drawing]) -> dict[str, str]:
    wet = {d.label: WATER for d in drawings if d.shape in ("water", "head")}
    others = dict.fromkeys(d.label for d in sorted(drawings, key=_emphasis) if d.label not in wet)
    return wet | {x: DRAWING_COLOURS[i % len(DRAWING_COLOURS)] for i, x in enumerate(others)}


def _legend(
    painter: QPainter,
    area: QRectF,
    colours: dict[str, str],
    cross_section: CrossSection,
    result: Result,
) -> float:
    """Name the drawings and the points, and return the height that this takes."""
    metrics, points = painter.fontMetrics(), result.style("characteristic_points")
    line = metrics.height()
    entries = {x.label: (x.shape, colours[x.label]) for x in cross_section.drawings}
    by_colour: dict[str, str] = {}  # the points of a berm or of a ditch share theirs
    for mark in cross_section.marks:
        group = next((words for name, words in GROUPS.items() if name in mark.kind), None)
        label = result.say(*group) if group else points.labels.get(mark.kind, mark.kind)
        by_colour.setdefault(points.colours.get(mark.kind, INK), label)
    entries.update({label: ("dot", colour) for colour, label in by_colour.items()})
    if other_places(cross_section):
        entries[result.say("Other place", "Andere plek")] = "ring", DOUBT
    x, y = 3.0 * line, 0.3 * line
    for label, (shape, colour) in entries.items():
        room = (0.7 if shape in ("dot", "ring") else 1.5) * line
        width = metrics.horizontalAdvance(label) + room + line
        if x + width > area.right() and x > 3 * line:
            x, y = 3.0 * line, y + line
        swatch = Frame(QRectF(x, y, room, line), 0, 1, 0, 1)
        if shape == "dot":
            _dot(painter, swatch.box.center(), colour)
        elif shape == "ring":
            _ring(painter, swatch.box.center(), colour, MARK_RADIUS)
        else:
            sample = SWATCHES.get(shape, SWATCHES["line"])
            _drawing(painter, swatch, Drawing(shape, label, sample), colour)
        painter.setPen(QColor(INK))
        painter.drawText(QPointF(x + room + 0.3 * line, y + metrics.ascent()), label)
        x += width
    return y + line


def ticks(low: float, high: float, most: float) -> Iterator[float]:
    rough = (high - low) / max(most, 1)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * m for m in (1, 2, 5, 10) if power * m >= rough)
    return (n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1))


def _axes(painter: QPainter, frame: Frame, result: Result) -> None:
    box, line = frame.box, painter.fontMetrics().height()
    for offset in ticks(frame.left, frame.right, box.width() / (4 * line)):
        x = frame.at(offset, 0).x()
        painter.setPen(QColor(GRID))
        painter.drawLine(QPointF(x, box.top()), QPointF(x, box.bottom()))
        painter.setPen(QColor(INK))
        painter.drawText(QRectF(x - 40, box.bottom() + 2, 80, line), CENTRED, f"{offset:g}")
    for level in ticks(frame.bottom, frame.top, box.height() / (1.8 * line)):
        y = frame.at(0, level).y()
        painter.setPen(QColor(GRID))
        painter.drawLine(QPointF(box.left(), y), QPointF(box.right(), y))
        painter.setPen(QColor(INK))
        painter.drawText(
            QRectF(0, y - line / 2, box.left() - 4, line),
            RIGHT,
            local(result.language, f"{level:g}"),
        )
    unit = frame.at(1, 0) - frame.at(0, 1)
    stretch = local(result.language, f"{unit.y() / unit.x():.1f}")
    caption = result.say(
        f"Offset [m], water on the left; level [m NAP], drawn {stretch} times as high",
        f"Afstand [m], water links; hoogte [m NAP], {stretch} keer overdreven",
    )
    painter.drawText(
        QRectF(box.left(), box.bottom() + line + 4, box.width(), line), CENTRED, caption
    )


def unbroken(points: list[Point]) -> list[list[Point]]:
    """The parts between voids."""
    return [list(run) for known, run in groupby(points, lambda p: math.isfinite(sum(p))) if known]


def _below(frame: Frame, points: list[Point]) -> QPainterPath:
    path = QPainterPath()
    for run in unbroken(points):
        path.addPolygon(
            frame.polygon([*run, (run[-1][0], frame.bottom), (run[0][0], frame.bottom)])
        )
        path.closeSubpath()
    return path


def _soil_colour(layer: Row) -> QColor:
    """Only SOS units have a lithology; for another soil, the last known word of its name tells."""
    words = re.findall("|".join(SOIL_WORDS), layer["soil_name"].lower())
    guess = "sand" if layer["aquifer"] else SOIL_WORDS[words[-1]] if words else "made_ground"
    return QColor(SOILS.get(layer["lithology"], SOILS[guess]))


def paint_soil(
    painter: QPainter, frame: Frame, scenario: Scenario, left: float, right: float
) -> None:
    for layer in scenario.layers:
        top, bottom = (frame.at(0, layer[name]).y() for name in ("top_level", "bottom_level"))
        band = QRectF(left, top, right - left, bottom - top)
        painter.fillRect(band, _soil_colour(layer))
        if layer["aquifer"]:
            painter.fillRect(band, QBrush(QColor("#b9a04a"), Qt.BrushStyle.Dense7Pattern))
        painter.setPen(QPen(QColor(0, 0, 0, 60), 1))
        painter.drawLine(band.topLeft(), band.topRight())


def _soil_names(painter: QPainter, frame: Frame, scenario: Scenario, ground: float) -> None:
    """At the land end, in the layers that have room for theirs."""
    painter.setPen(QColor(INK))
    for layer in scenario.layers:
        top, bottom = min(layer["top_level"], ground), max(layer["bottom_level"], frame.bottom)
        band = QRectF(frame.at(frame.left, top), frame.at(frame.right, bottom))
        if band.height() >= painter.fontMetrics().height():
            painter.drawText(band.adjusted(0, 0, -6, 0), RIGHT, layer["soil_name"])


def _ground(painter: QPainter, frame: Frame, cross_section: CrossSection) -> None:
    """With the governing scenario in it, under the dike's base. Soil runs on under a void."""
    known = [point for point in cross_section.terrain if math.isfinite(point[1])]
    ground = _below(frame, known)
    painter.fillPath(ground, QColor(GROUND))
    if governing := next((s for s in cross_section.scenarios if s.governing), None):
        toes = sorted((m.offset, m.level) for m in cross_section.marks if m.kind.endswith("_toe"))
        base = [p for p in known if len(toes) < 2 or not toes[0][0] < p[0] < toes[-1][0]]
        painter.save()
        for path in (ground, _below(frame, sorted(base + toes, key=lambda point: point[0]))):
            painter.setClipPath(path, Qt.ClipOperation.IntersectClip)
        paint_soil(painter, frame, governing, frame.box.left(), frame.box.right())
        painter.restore()
        _soil_names(painter, frame, governing, cross_section.level_at(frame.right))
    painter.setPen(QPen(QColor(INK), 1, Qt.PenStyle.DotLine))
    painter.drawPolyline(frame.polygon(known))
    painter.setPen(QPen(QColor(INK), 1.6))
    for run in unbroken(cross_section.terrain):
        painter.drawPolyline(frame.polygon(run))


def _drawing(painter: QPainter, frame: Frame, drawing: Drawing, colour: str) -> None:
    width = 2.4 if drawing.shape == "plane" else 1.6
    painter.setPen(QPen(QColor(colour), width, DASHED.get(drawing.shape, Qt.PenStyle.SolidLine)))
    fill = QColor(colour)
    fill.setAlpha(60 if drawing.shape == "area" else 255)
    painter.setBrush(fill)
    for run in unbroken(drawing.points):
        if drawing.shape == "point" or len(run) == 1:
            for tip in (frame.at(*point) for point in run):
                painter.drawPolygon(QPolygonF([tip, tip + QPointF(-5, -11), tip + QPointF(5, -11)]))
        elif drawing.shape == "area":
            painter.drawPolygon(frame.polygon(run))
        else:
            painter.drawPolyline(frame.polygon(run))


def _columns(painter: QPainter, frame: Frame, scenarios: list[Scenario]) -> None:
    """Every soil scenario with its probability, at the levels of the drawing."""
    line = painter.fontMetrics().height()
    for scenario, box in zip(scenarios, frame.columns):
        painter.save()
        painter.setClipRect(box)
        paint_soil(painter, frame, scenario, box.left(), box.right())
        painter.restore()
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(
            QPen(QColor(INK if scenario.governing else "#bbbbbb"), 1 + scenario.governing)
        )
        painter.drawRect(box)
        painter.setPen(QColor(INK))
        label = f"{100 * scenario.weight:.0f}" + "%" * (box.width() > 1.5 * line)
        is_crowded = box.width() < line and frame.columns.index(box) % 2
        top = box.bottom() + 2 + line * is_crowded
        painter.drawText(QRectF(box.center().x() - 30, top, 60, line), CENTRED, label)


def rule(painter: QPainter, start: QPointF, end: QPointF) -> None:
    painter.setPen(QColor(GRID))
    painter.drawLine(start, end)
    painter.setPen(QColor(INK))


def _investigations(painter: QPainter, frame: Frame, cross_section: CrossSection) -> None:
    """Each CPT and boring nearby as a bar at its own offset, with its name above it."""
    line = painter.fontMetrics().height()
    for row in cross_section.investigations:
        top, end = (frame.at(row["offset_m"], row[name]) for name in ("ground_level", "end_level"))
        bar = QRectF(top.x() - BAR, top.y(), 2 * BAR, end.y() - top.y())
        paint_soil(
            painter, frame, Scenario("", 1.0, layers_in(row), False), bar.left(), bar.right()
        )
        painter.setPen(QPen(QColor(INK), 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(bar)
        later = cross_section.investigations[cross_section.investigations.index(row) + 1 :]
        if all(abs(frame.at(one["offset_m"], 0).x() - top.x()) > 5 * line for one in later):
            label = QRectF(top.x() - 100, top.y() - 2.2 * line, 200, line)
            painter.drawText(label, CENTRED, row["investigation_id"])
