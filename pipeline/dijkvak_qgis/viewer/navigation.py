"""The viewer's first toolbar: where it is along the dike, and what is left to review."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtGui import QColor, QIcon, QPixmap
from qgis.PyQt.QtWidgets import QAction, QComboBox, QLabel, QLineEdit, QStyle, QToolBar

from ..language import language, say
from .wording import local

if TYPE_CHECKING:
    from .dock import Viewer


class Navigation(QToolBar):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(iconSize=QSize(16, 16))
        self.viewer, arrows = viewer, QStyle.StandardPixmap
        for step, icon, text in (
            (-1, arrows.SP_ArrowLeft, say("Previous", "Vorige")),
            (1, arrows.SP_ArrowRight, say("Next", "Volgende")),
        ):
            action = self.addAction(self.style().standardIcon(icon), text)
            action.triggered.connect(lambda _=False, step=step: viewer.step(step))
        self.title = QLabel(textFormat=Qt.TextFormat.PlainText, margin=4)
        self.addWidget(self.title)
        self.target = QLineEdit(placeholderText=say("Go to [m]", "Ga naar [m]"))
        self.target.setFixedWidth(95)
        self.target.setToolTip(
            say(
                "A chainage, a trajectory and a chainage, or the name of a section (G)",
                "Een metrering, een traject en een metrering, of de naam van een vak (G)",
            )
        )
        self.target.returnPressed.connect(self._go)
        self.addWidget(self.target)
        self.mechanisms = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.mechanisms.setMaximumWidth(300)
        self.mechanisms.activated.connect(self._choose)
        self._mechanisms_item = self.addWidget(self.mechanisms)
        self.addSeparator()
        self.counter = QLabel(margin=4)
        self.addWidget(self.counter)
        self.keys = {
            "N": self.addAction(say("Next to review", "Volgende twijfel")),
            "G": QAction(self),
        }
        self.keys["N"].setToolTip(
            say("What decides most comes first (N)", "Wat het meest beslist komt eerst (N)")
        )
        self.keys["N"].triggered.connect(lambda: viewer.next_to_review())
        self.keys["G"].triggered.connect(lambda: self.target.setFocus())
        self.addSeparator()
        for action in viewer.corrections.actions:
            self.addAction(action)
            self.widgetForAction(action).setToolButtonStyle(
                Qt.ToolButtonStyle.ToolButtonTextBesideIcon
            )

    def display(self) -> None:
        result, cross_section, work = (
            self.viewer.result,
            self.viewer.cross_section,
            self.viewer.work,
        )
        self.mechanisms.clear()
        self._mechanisms_item.setVisible(bool(cross_section and cross_section.outcomes))
        self.keys["N"].setEnabled(bool(cross_section and work and work.doubts))
        if not (result and cross_section and work):
            self.title.clear()
            self.counter.clear()
            return
        chainage = local(language(), f"{cross_section.row['chainage_m']:.1f}")
        self.title.setText(f"{cross_section.row['trajectory_id']}, {chainage} m")
        for code, outcome in cross_section.outcomes.items():
            swatch = QPixmap(12, 12)
            swatch.fill(QColor(result.style(code).colours.get(outcome["verdict"], "#999999")))
            self.mechanisms.addItem(QIcon(swatch), result.title(code), code)
        self.mechanisms.setCurrentIndex(self.mechanisms.findData(cross_section.mechanism))
        count = len(work.doubts)
        self.counter.setText(say(f"To review: <b>{count}</b>", f"Na te kijken: <b>{count}</b>"))
        self.viewer.corrections.show_waiting(work.changes)

    def turn(self, step: int) -> None:
        if count := self.mechanisms.count():
            self._choose((self.mechanisms.currentIndex() + step) % count)

    def _choose(self, index: int) -> None:
        self.viewer.show_mechanism(self.mechanisms.itemData(index))

    def _go(self) -> None:
        result, cross_section, text = (
            self.viewer.result,
            self.viewer.cross_section,
            self.target.text(),
        )
        if not (result and cross_section):
            return
        if found := result.find(text.strip(), cross_section.row["trajectory_id"]):
            self.target.clear()
            self.viewer.go_to(found)
        else:
            self.viewer.iface.messageBar().pushWarning(
                "dijkvak",
                say(
                    "That place is not found. Type a chainage in m, such as 1250.",
                    "Die plek is niet gevonden. Typ een metrering in m, zoals 1250.",
                ),
            )
