"""What the editors of all keys have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingException
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QToolButton, QWidget

from ..language import language
from ..parsed import Document, Parsed

Key = Document  # as `dijkvak.tools.form.keys` describes it


@dataclass
class Surroundings:
    """What an editor may know of the form around it."""

    warn: Callable[[str], None]
    folder: Path | None = None  # of the project file
    rules: str | None = None  # None for a rule set of the user's own

    def applies(self, key: Key) -> bool:
        return self.rules is None or self.rules in key.get("rules", [self.rules])


class Invalid(QgsProcessingException):
    """What was typed in an editor can't be saved."""

    def __init__(self, editor: Editor, message: str) -> None:
        around = (one for one in _ancestors(editor) if isinstance(one, Editor))
        place = dict.fromkeys(words(one.key) for one in reversed([editor, *around]))
        super().__init__(f"{' > '.join(place)}: {message}")
        self.editor = editor


def _ancestors(widget: QWidget) -> Iterator[QWidget]:
    while (widget := widget.parentWidget()) is not None:
        yield widget


class Editor(QWidget):
    """Shows one key. Until the user changes it, its value is exactly that of the file."""

    changed = pyqtSignal()
    chosen = pyqtSignal()  # the user has chosen files in it

    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__()
        self.key, self.around = key, around
        self.loaded: Parsed = None
        self._state_as_loaded: object = None

    def load(self, value: Parsed) -> None:
        self.loaded = value
        self.enter(value)
        self._state_as_loaded = self.state()

    def value(self) -> Parsed:
        """None stands for a key that is left out."""
        return self.loaded if self.state() == self._state_as_loaded else self.read()

    def enter(self, value: Parsed) -> None:
        """Show a value, as if the user had entered it."""
        raise NotImplementedError

    def state(self) -> Parsed:
        """What the widgets hold, whether or not it is valid. It is empty when they are."""
        raise NotImplementedError

    def read(self) -> Parsed:
        return self.state() or None

    def parts(self) -> dict[str, Editor]:
        return {}

    def follow_rules(self) -> None:
        for part in self.parts().values():
            part.follow_rules()

    def lacking(self) -> Iterator[Editor]:
        """The editors of required keys that are empty, in a table that is in use."""
        for part in self.parts().values():
            yield from part.lacking()

    def in_a_row(self, *widgets: QWidget) -> QHBoxLayout:
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in widgets:
            row.addWidget(widget)
        return row


class Combo(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a page must not change a value


def words(key: Key, part: str = "label") -> str:
    return (key.get(part) or {}).get(language(), "")


def heading(key: Key) -> str:
    unit = words(key, "unit")
    return f"{words(key)} [{unit}]" if unit else words(key)


def plain_label(text: str = "", faint: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    if faint:
        label.setStyleSheet("color: #707070")
    return label


def tool_button(icon: str, tip: str, slot: Callable[[], object] | None = None) -> QToolButton:
    button = QToolButton()
    button.setIcon(QgsApplication.getThemeIcon(f"/{icon}.svg"))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    if slot:
        button.clicked.connect(lambda: slot())
    return button


@contextmanager
def busy() -> Iterator[None]:
    QgsApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QgsApplication.restoreOverrideCursor()
