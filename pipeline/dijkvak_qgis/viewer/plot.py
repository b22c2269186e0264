"""The drawing as a widget: zoom, pan, tool tips, the arrow keys and dragging a point."""

from __future__ import annotations

import math
from html import escape

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from qgis.PyQt.QtWidgets import QWidget

from ..language import say
from .data import CrossSection, Mark, Point, Result
from .painting import CENTRED, INK, Frame, first_span, other_places, paint
from .wording import local

GRIP = 9  # px within which the mouse takes a point
NARROWEST = 2.0  # m in view
STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
TURNS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class Plot(QWidget):
    stepped = pyqtSignal(int, bool)  # along the dike, and whether that lengthens the stretch
    pressed = pyqtSignal(str)  # a letter
    turned = pyqtSignal(int)  # to another mechanism
    dragged = pyqtSignal(object)  # a Mark, at its new place

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(320, 200)
        self.result: Result | None = None
        self.cross_section: CrossSection | None = None
        self.frame: Frame | None = None
        self.editable = False
        self._span: Point | None = None  # the user's own, which stays while stepping
        self._held: Mark | None = None
        self._anchor: float | None = None  # the offset under the mouse when it was pressed

    def display(self, result: Result | None, cross_section: CrossSection | None) -> None:
        self.result, self.cross_section = result, cross_section
        self.frame = self._held = self._anchor = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor("white"))
            if self.result and self.cross_section:
                held_still = self._held and self.frame and (self.frame.left, self.frame.right)
                span = held_still or self._span or first_span(self.cross_section)
                self.frame = paint(
                    painter, QRectF(self.rect()), self.result, self.cross_section, span
                )
            else:
                painter.setPen(QColor(INK))
                hint = say(
                    "Click a section or a cross-section of a dijkvak result on the map.",
                    "Klik op de kaart op een vak of dwarsprofiel van een dijkvak-resultaat.",
                )
                painter.drawText(QRectF(self.rect()), CENTRED, hint)
        finally:
            painter.end()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in STEPS:
            lengthens = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.stepped.emit(STEPS[event.key()], lengthens)
        elif event.key() in TURNS:
            self.turned.emit(TURNS[event.key()])
        elif event.text().isalpha() and not event.isAutoRepeat():  # a held key must accept once
            self.pressed.emit(event.text().upper())
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if frame := self.frame:
            pivot = frame.offset_at(event.position().x())
            scale = 0.8 ** (event.angleDelta().y() / 120)
            self._view(pivot + (frame.left - pivot) * scale, pivot + (frame.right - pivot) * scale)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._span = None
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.frame and event.button() == Qt.MouseButton.LeftButton:
            self._held = self._mark_at(QPointF(event.pos())) if self.editable else None
            if self._held and self._held.of_design:
                self._held = None
            self._anchor = self.frame.offset_at(event.pos().x())
            if not self._held and (other := self._other_place_at(QPointF(event.pos()))):
                self.dragged.emit(other)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not (self.frame and self.cross_section):
            return
        offset = self.frame.offset_at(event.pos().x())
        if self._held:
            if math.isfinite(level := self.cross_section.level_at(offset)):
                self._held.offset, self._held.level = offset, level
                self.update()
        elif self._anchor is not None:
            shift = self._anchor - offset
            self._view(self.frame.left + shift, self.frame.right + shift)
        else:
            self.setToolTip(self._tip(QPointF(event.pos())))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, anchor, self._held, self._anchor = self._held, self._anchor, None, None
        if held and self.frame and self.frame.offset_at(event.pos().x()) != anchor:
            self.dragged.emit(held)

    def _view(self, left: float, right: float) -> None:
        if self.cross_section and right - left >= NARROWEST:
            first, last = self.cross_section.span
            width = min(right - left, last - first)
            left = min(max(left, first), last - width)
            self._span = (left, left + width)
            self.update()

    def _mark_at(self, position: QPointF) -> Mark | None:
        return self._nearest(self.cross_section.marks if self.cross_section else [], position)

    def _other_place_at(self, position: QPointF) -> Mark | None:
        if not self.cross_section or self._mark_at(position):
            return None
        return self._nearest(other_places(self.cross_section), position)

    def _nearest(self, marks: list[Mark], position: QPointF) -> Mark | None:
        if not (frame := self.frame):
            return None

        def distance(mark: Mark) -> float:
            return (frame.at(mark.offset, mark.level) - position).manhattanLength()

        return min((m for m in marks if distance(m) <= GRIP), key=distance, default=None)

    def _tip(self, position: QPointF) -> str:
        if not (self.frame and self.cross_section and self.result):
            return ""
        other = self._other_place_at(position)
        if mark := other or self._mark_at(position):
            kind = self.result.style("characteristic_points").labels.get(mark.kind, mark.kind)
            place = local(self.result.language, f"{mark.offset:.1f} m; {mark.level:.2f} m NAP")
            hint = say("<br>Click to move it here.", "<br>Klik om het hierheen te verplaatsen.")
            return f"<b>{escape(str(kind))}</b><br>{place}{hint if other else ''}"
        for scenario, box in zip(self.cross_section.scenarios, self.frame.columns):
            if box.contains(position):
                layers = "".join(
                    f"<br>{row['top_level']:.2f} m NAP: {escape(row['soil_name'])}"
                    for row in scenario.layers
                )
                return f"<b>{escape(scenario.name)}</b> ({scenario.weight:.0%}){layers}"
        return ""
