"""The frequency line of a cross-section's load location, with the norm and the crest."""

from __future__ import annotations

import math

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPaintEvent, QPen
from qgis.PyQt.QtWidgets import QWidget

from ..language import say
from .data import CrossSection, Point, Result
from .painting import CENTRED, INK, RIGHT, WATER, Frame, rule, ticks
from .wording import local


class FrequencyLine(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.display(None, None)

    def display(self, result: Result | None, cross_section: CrossSection | None) -> None:
        self.result, self.row, self.points = result, cross_section.row if cross_section else {}, []
        if result and cross_section:
            outcome = cross_section.outcomes.get(cross_section.mechanism, {})
            self.location = outcome.get("location_id") or self.row.get("location_id")
            self.points = sorted(
                (math.log10(row["return_period"]), row["water_level"])
                for row in result.rows("load_curves", location_id=self.location)
                if row["water_level"] is not None
            )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor("white"))
            painter.setPen(QColor(INK))
            if self.result and len({x for x, _ in self.points}) > 1:
                self._paint(painter, self.result, self.points)
            else:
                hint = say("No frequency line here.", "Hier is geen frequentielijn.")
                painter.drawText(QRectF(self.rect()), CENTRED, hint)
        finally:
            painter.end()

    def _paint(self, painter: QPainter, result: Result, points: list[Point]) -> None:
        line = painter.fontMetrics().height()
        marks = {
            result.say("crest", "kruin"): self.row.get("crest_level"),
            result.say("at the norm", "bij de norm"): self.row.get("water_level"),
        }
        levels = [z for z in (*(z for _, z in points), *marks.values()) if z is not None]
        box = QRectF(self.rect()).adjusted(3 * line, 1.5 * line, -2 * line, -2.6 * line)
        frame = Frame(box, points[0][0], points[-1][0], min(levels) - 0.2, max(levels) + 0.3)
        title = result.say("Water level [m NAP] at", "Waterstand [m NAP] bij")
        painter.drawText(
            QRectF(0, 0, self.width(), 1.4 * line), CENTRED, f"{title} {self.location}"
        )
        below = QRectF(box.left(), box.bottom() + line + 4, box.width(), line)
        painter.drawText(
            below, CENTRED, result.say("Return period [years]", "Terugkeertijd [jaar]")
        )
        for power in range(math.ceil(frame.left), math.floor(frame.right) + 1):
            x, label = frame.at(power, 0).x(), local(result.language, f"{10**power:,}")
            rule(painter, QPointF(x, box.top()), QPointF(x, box.bottom()))
            painter.drawText(QRectF(x - 50, box.bottom() + 2, 100, line), CENTRED, label)
        for level in ticks(frame.bottom, frame.top, box.height() / (1.8 * line)):
            y, label = frame.at(0, level).y(), local(result.language, f"{level:g}")
            rule(painter, QPointF(box.left(), y), QPointF(box.right(), y))
            painter.drawText(QRectF(0, y - line / 2, box.left() - 4, line), RIGHT, label)
        painter.setPen(QPen(QColor(INK), 1, Qt.PenStyle.DashLine))
        for label, mark in marks.items():
            if mark is not None:
                left, figure = frame.at(frame.left, mark), local(result.language, f"{mark:.2f}")
                painter.drawLine(left, frame.at(frame.right, mark))
                painter.drawText(left + QPointF(4, -3), f"{label} {figure}")
        painter.setPen(QPen(QColor(WATER), 2))
        painter.drawPolyline(frame.polygon(points))
