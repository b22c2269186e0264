"""The pages of the form, with a list beside them to choose one."""

from __future__ import annotations

from collections.abc import Iterator

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QFrame,
    QGroupBox,
    QHBoxLayout,
    QListWidget,
    QScrollArea,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from ..parsed import Document
from .editor import Editor, Key, Surroundings, plain_label, words
from .loads import DatabaseNote
from .tables import Rows, editor_for

IN_A_BOX = ("table", "list", "defaults")


class Pages(QWidget):
    changed = pyqtSignal()

    def __init__(self, project: Key, around: Surroundings) -> None:
        super().__init__()
        self.around = around
        self.loaded: Document = {}
        keys = {key["name"]: key | {"is_section": True} for key in project["keys"]}
        keys["defaults"]["mechanisms"] = keys["mechanisms"]["choices"]
        self.editors: dict[str, Editor] = {}
        self._on_page: list[list[Editor]] = []
        self.titles, self.stack = QListWidget(), QStackedWidget()
        self.titles.setSpacing(2)
        self.titles.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.titles.currentRowChanged.connect(self.stack.setCurrentIndex)
        for page in project["pages"]:
            editors = {name: editor_for(keys[name], around) for name in page["keys"]}
            self.editors.update(editors)
            self._on_page.append(list(editors.values()))
            self.add_page(words(page), _page(self._on_page[-1]))
        for editor in self.editors.values():
            editor.changed.connect(self.changed)
        self.editors["rules"].changed.connect(self._follow_rules)
        self.databases = DatabaseNote(self.editors["loads"])
        self.titles.setCurrentRow(0)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.titles)
        layout.addWidget(self.stack, 1)

    def add_page(self, title: str, page: QWidget) -> None:
        self.titles.addItem(title)
        self.stack.addWidget(page)
        self.titles.setFixedWidth(self.titles.sizeHintForColumn(0) + 30)

    def load(self, settings: Document) -> None:
        self.loaded = settings
        for name, editor in self.editors.items():
            editor.load(settings.get(name))
        self._follow_rules()

    def enter(self, settings: Document) -> None:
        for name, value in settings.items():
            self.editors[name].enter(value)
        self._follow_rules()

    def settings(self) -> Document:
        settings = {**self.loaded, **{name: one.value() for name, one in self.editors.items()}}
        return {name: value for name, value in settings.items() if value is not None}

    def editor(self, key: str) -> Editor:
        """By a dotted name, in which the items of a list count from 0: `attributes.0.path`."""
        first, *steps = key.split(".")
        editor = self.editors[first]
        for step in steps:
            editor = editor.parts()[step]
        return editor

    def lacking(self) -> Iterator[Editor]:
        """Each editor that a run needs and that is empty."""
        always = map(self.editor, ("trajectories.path", "terrain.paths"))
        yield from (editor for editor in always if not editor.state())
        for section in self.editors.values():
            yield from section.lacking()

    def go_to(self, widget: QWidget) -> None:
        for index in range(self.stack.count()):
            page = self.stack.widget(index)
            if page is widget or page.isAncestorOf(widget):
                self.titles.setCurrentRow(index)
                if isinstance(page, QScrollArea):
                    page.ensureWidgetVisible(widget)
        getattr(widget, "line", widget).setFocus()

    def _follow_rules(self) -> None:
        rules = self.editors["rules"]
        name = rules.read() or rules.key["default"]
        self.around.rules = name if name in (c["value"] for c in rules.key["choices"]) else None
        for row, editors in enumerate(self._on_page):
            for editor in editors:
                editor.follow_rules()
            is_used = any(self.around.applies(one.key) or one.state() for one in editors)
            self.titles.setRowHidden(row, not is_used)


def _page(editors: list[Editor]) -> QScrollArea:
    content, rows = QWidget(), Rows()
    column = QVBoxLayout(content)
    column.setContentsMargins(0, 0, 4, 0)
    for editor in editors:
        if editor.key["kind"] not in IN_A_BOX:
            rows.add(editor)
            column.addWidget(rows)
            continue
        box = QGroupBox(words(editor.key))
        inside = QVBoxLayout(box)
        if hint := words(editor.key, "hint"):
            inside.addWidget(plain_label(hint, faint=True))
        inside.addWidget(editor)
        column.addWidget(box)
    if editors[-1].key["kind"] != "defaults":  # that table takes the whole page
        column.addStretch(1)
    page = QScrollArea()
    page.setFrameShape(QFrame.Shape.NoFrame)
    page.setWidgetResizable(True)
    page.setWidget(content)
    return page
