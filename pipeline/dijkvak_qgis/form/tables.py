"""The editors of tables and lists, which are made of the editors of their keys."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFormLayout, QFrame, QHBoxLayout, QVBoxLayout, QWidget

from ..language import say
from ..parsed import Document, Parsed
from . import values
from .columns import ColumnsEditor, File
from .defaults import DefaultsEditor
from .editor import Editor, Key, Surroundings, heading, plain_label, tool_button, words
from .files import FileEditor

LABEL_LETTERS, INNER_LABEL_LETTERS = 30, 26  # the width of a column of labels
WITH_THE_FILE = ("layer", "crs", "nodata")  # another file makes these void


def editor_for(key: Key, around: Surroundings, within: str = "") -> Editor:
    """`within` names the key's table. Copies of layers get a folder of that name."""
    name = key.get("name", "path")
    key = {"folder": within if name == "path" else f"{within}_{name}".strip("_"), **key}
    if key["kind"] == "flag":
        kind: type[Editor] = values.FlagEditor if "default" in key else values.ChoiceEditor
    else:
        kind = {
            "table": TableEditor,
            "list": ListEditor,
            "path": FileEditor,
            "columns": ColumnsEditor,
            "defaults": DefaultsEditor,
            "choice": values.ChoiceEditor,
            "choices": values.ChoicesEditor,
            "texts": values.TextsEditor,
            "ranges": values.RangesEditor,
            **dict.fromkeys(("number", "integer", "year"), values.NumberEditor),
        }.get(key["kind"], values.TextEditor)
    return kind(key, around)


class Rows(QFrame):
    """Editors under each other, each with its label. One of another rule set hides while empty."""

    def __init__(self, letters: int = LABEL_LETTERS) -> None:
        super().__init__()
        self._form, self._letters = QFormLayout(self), letters
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._rows: list[tuple[Editor, list[QWidget]]] = []

    def add(self, editor: Editor, widget: QWidget | None = None) -> None:
        text = "" if isinstance(editor, values.FlagEditor) else heading(editor.key)
        label = plain_label(text.replace("/", "/\N{WORD JOINER}"))  # a unit stays on one line
        label.setFixedWidth(self._letters * self.fontMetrics().averageCharWidth())
        label.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        label.setContentsMargins(0, 4, 0, 0)
        field = QWidget()
        column = QVBoxLayout(field)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(widget or editor)
        if words(editor.key, "hint") and not isinstance(editor, values.TextEditor):
            column.addWidget(plain_label(words(editor.key, "hint"), faint=True))
        column.addStretch()
        if isinstance(editor, ListEditor) and editor.holds_tables:  # these need the whole width
            self._form.addRow(label)
            self._form.addRow(field)
        else:
            self._form.addRow(label, field)
        self._rows.append((editor, [label, field]))

    def follow_rules(self) -> None:
        for editor, widgets in self._rows:
            for widget in widgets:
                is_offered = editor.around.applies(editor.key) and not editor.key.get("is_twin")
                widget.setVisible(is_offered or bool(editor.state()))


class TableEditor(Editor):
    """A table with a `path` has that on one line, with its columns. Its details fold away."""

    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__(key, around)
        self._parts = {one["name"]: editor_for(one, around, key["folder"]) for one in key["keys"]}
        self._folded: list[Editor] = []
        self.rows = Rows(LABEL_LETTERS if key.get("is_section") else INNER_LABEL_LETTERS)
        self._details = Rows(INNER_LABEL_LETTERS)
        self._unfold = tool_button("mActionOptions", say("Details", "Details"))
        self._unfold.setCheckable(True)
        self._unfold.toggled.connect(self._details.setVisible)
        self._details.hide()
        for part in self._parts.values():
            part.changed.connect(self.changed)
        if isinstance(columns := self._parts.get("columns"), ColumnsEditor):
            columns.files = self.files
        self._lay_out()

    @property
    def file_editor(self) -> FileEditor | None:
        path = self._parts.get("path")
        return path if isinstance(path, FileEditor) else None

    def _lay_out(self) -> None:
        file, is_section = self.file_editor, self.key.get("is_section")
        beside = [self._parts[name] for name in ("columns",) if file and name in self._parts]
        others = [part for part in self._parts.values() if part is not file and part not in beside]
        if file:
            file.takes_layer = "layer" in self._parts
            file.picked.connect(self._take_file)
            self._folded = [
                one for one in others if not is_section or one.key["name"] in WITH_THE_FILE
            ]
        if file and not is_section:
            self.in_a_row(self._file_line(file, beside))
            return
        self.in_a_row(self.rows)
        if not is_section:
            self.rows.setFrameShape(QFrame.Shape.StyledPanel)
            self.rows.layout().setContentsMargins(6, 6, 6, 6)
        for part in sorted(self._parts.values(), key=lambda one: isinstance(one, ColumnsEditor)):
            if file and part is file:
                self.rows.add(part, self._file_line(file, beside))
            elif part in others and part not in self._folded:
                self.rows.add(part)
                if isinstance(part, ColumnsEditor):
                    part.layout().addStretch()

    def _file_line(self, file: FileEditor, beside: list[Editor]) -> QWidget:
        widget, line = QWidget(), QHBoxLayout()
        line.addWidget(file, 1)
        for one in (*beside, *[self._unfold] * bool(self._folded)):
            line.addWidget(one)
        for part in self._folded:
            self._details.add(part)
        column = QVBoxLayout(widget)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(line)
        column.addWidget(self._details)
        return widget

    def _take_file(self, file: Document) -> None:
        for name in set(WITH_THE_FILE) & set(self._parts):
            self._parts[name].enter(file.get(name))
        self._show_what_is_set()

    def _show_what_is_set(self) -> None:
        self._unfold.setChecked(any(part.state() for part in self._folded))

    def _table(self, value: object) -> Document:
        """A file's name may stand for the table."""
        if isinstance(value, dict):
            return value
        return {"path": value} if value is not None and self.file_editor else {}

    def load(self, value: object) -> None:
        self.loaded = value
        for name, part in self._parts.items():
            part.load(self._table(value).get(name))
        self._show_what_is_set()

    def enter(self, value: object) -> None:
        if self.file_editor and "path" in self._table(value):
            self._take_file({})
        for name, item in self._table(value).items():
            self._parts[name].enter(item)
        self._show_what_is_set()

    def state(self) -> dict[str, object]:
        return {name: part.state() for name, part in self._parts.items() if part.state()}

    def value(self) -> Parsed:
        """Keys that the form does not know are kept. A file takes its details with it."""
        loaded = self._table(self.loaded)
        table = {**loaded, **{name: part.value() for name, part in self._parts.items()}}
        if self.file_editor and table["path"] is None and "path" in loaded:
            if not self.key.get("is_section"):
                return None
            table.update(dict.fromkeys((*WITH_THE_FILE, "columns")))
        first = sorted(table, key=lambda name: (name != "path", name == "columns"))
        table = {name: table[name] for name in first if table[name] is not None}
        if table == loaded:
            return self.loaded
        return table["path"] if self.key["by_name"] and list(table) == ["path"] else table or None

    def parts(self) -> dict[str, Editor]:
        return self._parts

    def follow_rules(self) -> None:
        super().follow_rules()
        self.rows.follow_rules()

    def lacking(self) -> Iterator[Editor]:
        if self.value():
            yield from (p for p in self._parts.values() if p.key["required"] and not p.state())
            yield from super().lacking()

    def files(self) -> list[File]:
        """The files that this table's `columns` is about."""
        return list(_files_in(self))


def _files_in(editor: Editor) -> Iterator[File]:
    if isinstance(editor, FileEditor) and editor.key["holds"] and (path := editor.file()):
        yield path, None
    elif isinstance(editor, TableEditor) and (file := editor.file_editor):
        layer = editor.parts().get("layer")
        yield from [(path, layer.value() if layer else None)] if (path := file.file()) else []
    else:
        for part in editor.parts().values():
            yield from _files_in(part)


class ListEditor(Editor):
    """There is always an empty item at the end, to fill in next."""

    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__(key, around)
        self.items: list[Editor] = []
        names = [one["name"] for one in key["item"].get("keys", ())]
        self.holds_tables = bool(names) and "path" not in names
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    def load(self, value: object) -> None:
        self.loaded = value
        self._clear()
        for item in _listed(value):
            self._append(item)
        self._keep_an_empty_item()

    def enter(self, value: object) -> None:
        """These items come first. Others stay, with their details, unless one file is meant."""
        if self.key.get("one_will_do"):
            self._clear()
            self._keep_an_empty_item()
        for one in reversed(_listed(value)):
            new, known = self.items[-1], {_shown_file(item): item for item in self.items[:-1]}
            new.enter(one)
            item = known.get(_shown_file(new), new)
            if item is not new:
                self.remove(new)
            while item is not self.items[0]:
                self.move_up(item)

    def state(self) -> list[object]:
        return [item.state() for item in self.items if item.state()]

    def value(self) -> Parsed:
        items = [value for item in self.items if (value := item.value()) is not None]
        if items == _listed(self.loaded):
            return self.loaded
        return items[0] if len(items) == 1 and self.key.get("one_will_do") else items or None

    def parts(self) -> dict[str, Editor]:
        return {str(index): item for index, item in enumerate(self.items)}

    def remove(self, item: Editor) -> None:
        self.items.remove(item)
        item.parentWidget().hide()
        item.parentWidget().deleteLater()

    def move_up(self, item: Editor) -> None:
        if (index := self.items.index(item)) > 0:
            row, above = item.parentWidget(), self.items[index - 1].parentWidget()
            self.items.insert(index - 1, self.items.pop(index))
            self._column.removeWidget(row)
            self._column.insertWidget(self._column.indexOf(above), row)

    def _clear(self) -> None:
        for item in list(self.items):
            self.remove(item)

    def _append(self, value: object) -> None:
        key = {"label": self.key["label"], **self.key["item"]}
        item = editor_for(key, self.around, self.key["folder"])
        item.load(value)
        item.follow_rules()
        item.changed.connect(self._keep_an_empty_item)
        if file := _file_editor(item):
            file.in_list = True
            file.more_picked.connect(self._add_files)
            file.chosen.connect(self.chosen)
        row = QWidget()
        line = QHBoxLayout(row)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(item, 1)
        for icon, tip, act in (
            ("mActionArrowUp", say("Move up", "Omhoog"), self.move_up),
            ("mActionRemove", say("Remove", "Verwijderen"), self.remove),
        ):
            button = tool_button(icon, tip, partial(act, item))
            button.clicked.connect(self._keep_an_empty_item)
            button.setEnabled(value is not None)
            item.changed.connect(partial(_enable_if_filled, button, item))
            line.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        self.items.append(item)
        self._column.addWidget(row)

    def _add_files(self, paths: tuple[Path, ...]) -> None:
        for path in paths:
            if file := _file_editor(self.items[-1]):
                file.take_file(path)

    def _keep_an_empty_item(self) -> None:
        if not self.items or self.items[-1].state():
            self._append(None)
        self.changed.emit()


def _enable_if_filled(button: QWidget, item: Editor) -> None:
    if item.state():
        button.setEnabled(True)


def _file_editor(item: Editor) -> FileEditor | None:
    return item if isinstance(item, FileEditor) else getattr(item, "file_editor", None)


def _shown_file(item: Editor) -> object:
    file = _file_editor(item)
    return file.line.text() if file else item


def _listed(value: object) -> list[Parsed]:
    return value if isinstance(value, list) else [] if value is None else [value]
