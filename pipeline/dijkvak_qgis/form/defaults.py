"""The table of default values: every attribute by its name and unit, with a search."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
)

from ..language import say
from ..parsed import Document, Parsed
from .editor import Editor, Key, Surroundings, words
from .values import ChoiceEditor, NumberEditor, TextEditor, simplified

EDITORS = {
    "number": NumberEditor,
    "integer": NumberEditor,
    "choice": ChoiceEditor,
    "flag": ChoiceEditor,
}
MOST_NAMED = 3  # mechanisms that fit on one line


class DefaultsEditor(Editor):
    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__(key, around)
        self._editors: dict[str, Editor] = {}  # by the name that the file uses
        self.search = QLineEdit()
        self.search.setPlaceholderText(
            say("Search by name or mechanism", "Zoek op naam of mechanisme")
        )
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._filter)
        self.only_filled = QCheckBox(say("Only those with a value", "Alleen ingevulde"))
        self.only_filled.toggled.connect(self._filter)
        self.table = QTableWidget(0, 4)
        titles = ("Quantity", "Gegeven"), ("Value", "Waarde"), ("Unit", "Eenheid"), ("For", "Voor")
        self.table.setHorizontalHeaderLabels([say(*title) for title in titles])
        self.table.verticalHeader().hide()
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.setTabKeyNavigation(False)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column, letters in ((1, 24), (2, 10), (3, 21)):
            self.table.setColumnWidth(column, letters * self.fontMetrics().averageCharWidth())
        self.table.horizontalHeader().sectionResized.connect(self._fit_rows)
        above, layout = QHBoxLayout(), QVBoxLayout(self)
        above.addWidget(self.search)
        above.addWidget(self.only_filled)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(above)
        layout.addWidget(self.table)

    def load(self, value: Parsed) -> None:
        """Those with a value come first. Each keeps the spelling that the file has for it."""
        given = value if isinstance(value, dict) else {}
        self.loaded, self._editors = value, {}
        self.table.setRowCount(0)
        keys = {name: self._key_for(name) for name in given}
        taken = {key["name"] for key in keys.values()}
        keys |= {key["name"]: key for key in self.key["keys"] if key["name"] not in taken}
        for name, key in keys.items():
            self._add_row(name, key).load(given.get(name))
        self.follow_rules()

    def enter(self, value: Parsed) -> None:
        for name, item in value.items():
            key = self._key_for(name)
            (self.parts().get(key["name"]) or self._add_row(name, key)).enter(item)
        self.follow_rules()

    def state(self) -> Document:
        return {name: one.state() for name, one in self._editors.items() if one.state()}

    def value(self) -> Parsed:
        values = {name: editor.value() for name, editor in self._editors.items()}
        filled = {name: value for name, value in values.items() if value is not None}
        return filled or (None if self.loaded else self.loaded)

    def parts(self) -> dict[str, Editor]:
        return {editor.key["name"]: editor for editor in self._editors.values()}

    def follow_rules(self) -> None:
        for row, editor in enumerate(self._editors.values()):
            users = ", ".join(self._users(editor.key)).upper()
            many = say("{} mechanisms", "{} mechanismen").format(count := users.count(",") + 1)
            self.table.item(row, 3).setText(users if count <= MOST_NAMED else many)
            self.table.item(row, 3).setToolTip(users)
        self._filter()

    def _key_for(self, name: str) -> Key:
        """A name with a unit of its own, or one that is not known, is shown as it stands."""
        known = [key for key in self.key["keys"] if simplified(name) in key["spellings"]]
        own = [key for key in known if simplified(key["name"]) == simplified(name)]
        as_it_stands = {"name": name, "kind": "text", "label": {"en": name, "nl": name}}
        return (own or known or [as_it_stands])[0]

    def _add_row(self, name: str, key: Key) -> Editor:
        editor = self._editors[name] = EDITORS.get(key["kind"], TextEditor)(key, self.around)
        editor.changed.connect(self.changed)
        row = self.table.rowCount()
        self.table.insertRow(row)
        for column, text in ((0, words(key)), (2, words(key, "unit")), (3, "")):
            item = QTableWidgetItem(text)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.table.setItem(row, column, item)
        self.table.item(row, 0).setToolTip(key["name"] if "used_by" in key else "")
        self.table.setCellWidget(row, 1, editor)
        return editor

    def _users(self, key: Key) -> list[str]:
        by_rules = key.get("used_by", {}).items()
        codes = (
            code for rules, own in by_rules if self.around.rules in (None, rules) for code in own
        )
        return list(dict.fromkeys(codes))

    def _filter(self) -> None:
        sought = [simplified(word) for word in self.search.text().split()]
        for row, editor in enumerate(self._editors.values()):
            key, users = editor.key, self._users(editor.key)
            titles = [words(one) for one in self.key["mechanisms"] if one["value"] in users]
            text = " ".join(
                map(simplified, (words(key), *key.get("spellings", ()), *users, *titles))
            )
            is_offered = self.around.applies(key) and not self.only_filled.isChecked()
            is_shown = (editor.state() or is_offered) and all(word in text for word in sought)
            self.table.setRowHidden(row, not is_shown)

    def _fit_rows(self) -> None:
        """A long name takes a second line."""
        usual = self.table.verticalHeader().defaultSectionSize()
        for row in range(self.table.rowCount()):
            self.table.setRowHeight(row, max(usual, self.table.sizeHintForRow(row)))
