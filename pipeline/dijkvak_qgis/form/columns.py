"""Column mapping: the columns of the user's own file, each with what it means."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Optional, Union

from qgis.core import QgsProcessingException
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ..algorithms.copies import Copy
from ..engine.requests import ask
from ..language import say
from ..parsed import Document
from .editor import Combo, Editor, Key, Surroundings, busy, heading, plain_label
from .values import simplified

File = tuple[Union[Path, Copy], Optional[str]]  # with the layer in it


class ColumnsEditor(Editor):
    """Its value gives the name of a column for each field that is mapped."""

    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__(key, around)
        self.files: Callable[[], list[File]] = list  # the table around it knows them
        self._mapping: dict[str, str] = {}
        self.dialog: ColumnsDialog | None = None
        self.button = QPushButton()
        self.button.setAutoDefault(False)
        self.button.clicked.connect(self._open)
        self.in_a_row(self.button)

    def enter(self, value: object) -> None:
        self._mapping = dict(value) if isinstance(value, dict) else {}
        count = f" ({len(self._mapping)})" if self._mapping else "…"
        self.button.setText(say("Columns", "Kolommen") + count)
        self.changed.emit()

    def state(self) -> dict[str, str]:
        return self._mapping

    def _open(self) -> None:
        if not self.files():
            self.around.warn(
                say("Choose a layer or file first.", "Kies eerst een laag of bestand.")
            )
            return
        try:
            with busy(), tempfile.TemporaryDirectory() as scratch:
                files = [
                    {"path": f.make(Path(scratch)) if isinstance(f, Copy) else f, "layer": layer}
                    for f, layer in self.files()
                ]
                found = ask(columns=self.key["key"], files=files, mapping=self._mapping)
        except (QgsProcessingException, OSError) as error:
            self.around.warn(str(error))
            return
        dialog = self.dialog = ColumnsDialog(self.key["fields"], found, self._mapping, self)
        dialog.accepted.connect(lambda: self.enter(dialog.mapping()))
        dialog.open()


class ColumnsDialog(QDialog):
    def __init__(
        self, fields: list[Key], found: Document, mapping: dict[str, str], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(say("Columns", "Kolommen"))
        self.resize(940, 480)
        self._labels = {field["name"]: heading(field) for field in fields}
        self._labels |= {name: name for name in mapping if name not in self._labels}
        self._rows: list[tuple[Document, Combo]] = []
        self.table = QTableWidget(0, 3)
        self.table.setHorizontalHeaderLabels(
            [say("Column", "Kolom"), say("Such as", "Bijvoorbeeld"), say("Meaning", "Betekenis")]
        )
        self.table.verticalHeader().hide()
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.setWordWrap(False)
        self.table.setColumnWidth(0, 170)
        self.table.setColumnWidth(1, 190)
        self.table.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self._fill(found["columns"], mapping)
        about = say(
            "Say what a column means where that is not recognised. Its values must be in the unit "
            "that is shown, unless its name states another.",
            "Geef aan wat een kolom betekent als die niet is herkend. De waarden moeten in de "
            "getoonde eenheid staan, tenzij de kolomnaam een andere noemt.",
        )
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.button(standard.Cancel).setText(say("Cancel", "Annuleren"))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (*map(plain_label, (about, *found["problems"])), self.table, buttons):
            layout.addWidget(widget)

    def mapping(self) -> dict[str, str]:
        return {c.currentData(): column["name"] for column, c in self._rows if c.currentData()}

    def choose(self, column: str, field: str) -> None:
        combo = next(combo for one, combo in self._rows if one["name"] == column)
        combo.setCurrentIndex(combo.findData(field))

    def _fill(self, columns: list[Document], mapping: dict[str, str]) -> None:
        """A column has a row for each field that it is mapped to, also if the file lacks it."""
        by_name = {simplified(column["name"]): column for column in columns}
        absent = [say("(not in the file)", "(niet in het bestand)")]
        for name in map(str, mapping.values()):
            by_name.setdefault(simplified(name), {"name": name, "examples": absent, "known_as": []})
        for name, column in by_name.items():
            mapped = [field for field, given in mapping.items() if simplified(given) == name]
            for field in mapped or [""]:
                self._add_row(column, field)
        self._say_what_is_recognised()

    def _add_row(self, column: Document, field: str) -> None:
        combo, row = Combo(), self.table.rowCount()
        combo.addItem("")
        for name, label in sorted(self._labels.items(), key=lambda item: item[1].casefold()):
            combo.addItem(label, name)
        combo.setMaxVisibleItems(20)
        combo.setStyleSheet("combobox-popup: 0")  # or a long list is taller than the screen
        combo.setCurrentIndex(combo.findData(field) if field else 0)
        combo.currentIndexChanged.connect(lambda _: self._chosen(combo))
        self.table.insertRow(row)
        for place, text in enumerate((column["name"], "; ".join(column["examples"]))):
            item = QTableWidgetItem(text)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.table.setItem(row, place, item)
        self.table.setCellWidget(row, 2, combo)
        self._rows.append((column, combo))

    def _chosen(self, combo: Combo) -> None:
        """A field comes from one column."""
        for _, other in self._rows:
            if (
                other is not combo
                and combo.currentData()
                and other.currentData() == combo.currentData()
            ):
                other.setCurrentIndex(0)
        self._say_what_is_recognised()

    def _say_what_is_recognised(self) -> None:
        mapped = self.mapping()
        for column, combo in self._rows:
            known = ", ".join(self._labels[one] for one in column["known_as"] if one not in mapped)
            recognised = say(f"Recognised: {known}", f"Herkend: {known}")
            combo.setItemText(0, recognised if known else say("Not recognised", "Niet herkend"))
