"""A window with one CPT or boring: its readings beside its classes."""

from __future__ import annotations

import json
import math

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPaintEvent, QPen
from qgis.PyQt.QtWidgets import QWidget

from ..result_file import ResultFile, Row
from .local_soil import CLASSES, Scenario, layers_in
from .painting import CENTRED, INK, RIGHT, WATER, Frame, paint_soil, rule, ticks, unbroken
from .wording import local

CELL = 0.1  # m between the stored readings
READINGS = {  # the heading, the colour and the highest value shown
    "cone_resistance": (("Cone resistance [MPa]", "Conusweerstand [MPa]"), WATER, 30.0),
    "friction_ratio": (("Friction ratio [%]", "Wrijvingsgetal [%]"), "#b2182b", 10.0),
}


class InvestigationWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Tool)
        self.resize(560, 620)
        self.row: Row = {}
        self.language = "en"

    def display(self, result: ResultFile, name: str) -> None:
        for row in result.rows("investigations", investigation_id=name):
            self.row, self.language = row, result.language
            self.setWindowTitle(f"{name} ({row['file']})")
            self.show()
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor("white"))
            painter.setPen(QColor(INK))
            if layers := layers_in(self.row):
                self._paint(painter, layers)
            else:
                reason = self._say(self.row.get("reason"), self.row.get("reason_nl")) or ""
                flags = int(CENTRED) | int(Qt.TextFlag.TextWordWrap)
                painter.drawText(QRectF(self.rect()).adjusted(20, 0, -20, 0), flags, reason)
        finally:
            painter.end()

    def _say(self, en: str | None, nl: str | None) -> str | None:
        return nl if self.language == "nl" else en

    def _paint(self, painter: QPainter, layers: list[Row]) -> None:
        line = painter.fontMetrics().height()
        box = QRectF(self.rect()).adjusted(3 * line, 2.6 * line, -line, -line)
        levels = layers[-1]["bottom_level"] - 0.2, layers[0]["top_level"] + 0.2
        whole, third = Frame(box, 0, 1, *levels), box.width() / 3
        painter.drawText(QRectF(0, line, box.left() - 4, line), RIGHT, "m NAP")
        for level in ticks(*levels, box.height() / (1.8 * line)):
            y, label = whole.at(0, level).y(), local(self.language, f"{level:g}")
            rule(painter, QPointF(box.left(), y), QPointF(box.right(), y))
            painter.drawText(QRectF(0, y - line / 2, box.left() - 4, line), RIGHT, label)
        paint_soil(
            painter, whole, Scenario("", 1.0, layers, False), box.left(), box.left() + third - line
        )
        painter.setPen(QColor(INK))
        for layer in layers:
            top, bottom = (whole.at(0, layer[name]).y() for name in ("top_level", "bottom_level"))
            if bottom - top >= 0.8 * line:
                name = layer["soil_name"]
                band = QRectF(box.left(), top, third - line, bottom - top)
                painter.drawText(band, CENTRED, self._say(*CLASSES.get(name, (name, name))))
        for number, (name, (heading, colour, most)) in enumerate(READINGS.items(), 1):
            if values := json.loads(self.row.get(name) or "[]"):
                panel = QRectF(box.left() + number * third, box.top(), third - line, box.height())
                self._readings(painter, Frame(panel, 0, most, *levels), values, heading, colour)

    def _readings(
        self,
        painter: QPainter,
        frame: Frame,
        values: list[float | None],
        heading: tuple[str, str],
        colour: str,
    ) -> None:
        box, line = frame.box, painter.fontMetrics().height()
        painter.setPen(QColor(INK))
        painter.drawText(
            QRectF(box.left() - 40, 0, box.width() + 80, 1.4 * line), CENTRED, self._say(*heading)
        )
        for value in ticks(0, frame.right, 5):
            x = frame.at(value, 0).x()
            rule(painter, QPointF(x, box.top()), QPointF(x, box.bottom()))
            painter.drawText(QRectF(x - 20, box.top() - line, 40, line), CENTRED, f"{value:g}")
        points = [
            (
                math.nan if x is None else min(x, frame.right),
                self.row["ground_level"] - (i + 0.5) * CELL,
            )
            for i, x in enumerate(values)
        ]
        painter.setPen(QPen(QColor(colour), 1.4))
        for run in unbroken(points):
            painter.drawPolyline(frame.polygon(run))
