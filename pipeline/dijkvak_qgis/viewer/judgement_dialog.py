"""Asks for an own verdict: on which stretch, for which mechanisms, and why."""

from __future__ import annotations

import json
import re

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ..language import say
from ..own_work.stretches import Stretch
from ..own_work.work import ALL, Work
from ..parsed import Document
from .data import WORST_FIRST, Result

CODE = Qt.ItemDataRole.UserRole
ONE_IN = re.compile(r"1 ?[/:] ?(\d{1,3}(?:[., ]?\d{3})*)")


def probability_in(text: str) -> float | None:
    """Return the probability that is written as 1/10.000, 0,0001 or 1e-4; None for other text."""
    try:
        if match := ONE_IN.fullmatch(text.strip()):
            return 1 / int(re.sub(r"\D", "", match[1]))
        value = float(text.replace(",", "."))
    except (ValueError, ZeroDivisionError):
        return None
    return value if 0 <= value <= 1 else None


class JudgementDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        result: Result,
        work: Work,
        stretch: Stretch,
        section: Stretch,
        code: str,
    ) -> None:
        super().__init__(parent, windowTitle=say("Own verdict", "Eigen oordeel"))
        self._result, self._work, self.trajectory_id = result, work, stretch.trajectory_id
        self._stretches = [stretch, section, None]
        self._categories = json.loads(result.info.get("categories") or "{}")
        self.mechanisms = QListWidget()
        for one in (ALL, *dict.fromkeys([*result.mechanisms, *result.judgeable])):
            item = QListWidgetItem(result.title(one), self.mechanisms)
            item.setData(CODE, one)
            item.setCheckState(Qt.CheckState.Checked if one == code else Qt.CheckState.Unchecked)
        self.mechanisms.setFixedWidth(self.mechanisms.sizeHintForColumn(0) + 30)
        self.scope, self.verdict, self.category = QComboBox(), QComboBox(), QComboBox()
        for title, one in (
            (say("The chosen stretch", "De gekozen strekking"), stretch),
            (say("The whole section", "Het hele vak"), section),
        ):
            self.scope.addItem(f"{title}, {one.start:.0f}–{one.end:.0f} m")
        self.scope.addItem(
            say("All that has no own verdict yet", "Alles wat nog geen eigen oordeel heeft")
        )
        labels = result.style("combined").labels
        for verdict in WORST_FIRST:
            self.verdict.addItem(labels.get(verdict, verdict).partition(" (")[0], verdict)
        self.verdict.setCurrentIndex(-1)  # nobody gives a verdict by default
        self.motivation = QPlainTextEdit(tabChangesFocus=True)
        self.probability = QLineEdit(placeholderText=say("such as 1/100,000", "zoals 1/100.000"))
        self.remark = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        buttons = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(buttons.Ok | buttons.Cancel)
        self.ok = self.buttons.button(buttons.Ok)
        self.buttons.button(buttons.Cancel).setText(say("Cancel", "Annuleren"))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._lay_out()
        self.verdict.currentIndexChanged.connect(self._offer_categories)
        for signal in (
            self.mechanisms.itemChanged,
            self.scope.currentIndexChanged,
            self.verdict.currentIndexChanged,
            self.motivation.textChanged,
            self.probability.textChanged,
        ):
            signal.connect(self._check)
        self._check()

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow(say("Where", "Waar"), self.scope)
        form.addRow(say("Verdict", "Oordeel"), self.verdict)
        form.addRow(say("Motivation", "Onderbouwing"), self.motivation)
        form.addRow(
            say("Probability per year, if known", "Faalkans per jaar, indien bekend"),
            self.probability,
        )
        form.addRow(say("Category, if known", "Categorie, indien bekend"), self.category)
        halves, layout = QHBoxLayout(), QVBoxLayout(self)
        halves.addWidget(self.mechanisms)
        halves.addLayout(form, 1)
        layout.addLayout(halves, 1)
        layout.addWidget(self.remark)
        layout.addWidget(self.buttons)
        self.resize(980, 440)

    @property
    def codes(self) -> list[str]:
        items = map(self.mechanisms.item, range(self.mechanisms.count()))
        codes = [item.data(CODE) for item in items if item.checkState() == Qt.CheckState.Checked]
        return [ALL] if ALL in codes else codes

    @property
    def stretch(self) -> Stretch | None:
        """None for all of the trajectory that has no own verdict yet."""
        return self._stretches[self.scope.currentIndex()]

    @property
    def said(self) -> Document:
        return {
            "verdict": self.verdict.currentData(),
            "motivation": self.motivation.toPlainText().strip(),
            "probability": probability_in(self.probability.text()),
            "category": self.category.currentText() or None,
        }

    def _offer_categories(self) -> None:
        self.category.clear()
        self.category.addItems(["", *self._categories.get(self.verdict.currentData(), ())])

    def _check(self, *_: object) -> None:
        fault = self._fault()
        self.ok.setEnabled(not fault)
        self.remark.setText(fault or self._consequence())

    def _fault(self) -> str:
        said, codes = self.said, self.codes
        if not codes:
            return say("Tick one or more mechanisms.", "Vink een of meer mechanismen aan.")
        if not said["verdict"]:
            return say("Choose a verdict.", "Kies een oordeel.")
        if not said["motivation"]:
            return say("A verdict needs a motivation.", "Een oordeel heeft een onderbouwing nodig.")
        if not self.probability.text().strip():
            return ""
        if said["probability"] is None:
            return say(
                "Write the probability as 1/100,000 or 0.00001.",
                "Schrijf de faalkans als 1/100.000 of 0,00001.",
            )
        if len(codes) > 1 or codes == [ALL] or said["verdict"] in ("not_applicable", "no_data"):
            return say(
                "A probability goes with one mechanism that applies.",
                "Een faalkans hoort bij één mechanisme dat van toepassing is.",
            )
        return ""

    def _consequence(self) -> str:
        if self.stretch is None:
            return ""
        replaced = self._work.replaced_by(self.stretch, self.codes, self.said["verdict"])
        names = ", ".join(
            dict.fromkeys(self._result.title(x.values["mechanism"]) for x in replaced)
        )
        return names and say(
            f"On this stretch it replaces the earlier own verdict for: {names}.",
            f"Op deze strekking vervangt dit het eerdere eigen oordeel voor: {names}.",
        )
