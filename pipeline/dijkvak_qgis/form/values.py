"""The editors of texts, numbers and choices."""

from __future__ import annotations

import math
import operator
import re

from qgis.PyQt.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout

from ..language import language, say
from .editor import Combo, Editor, Invalid, Key, Surroundings, words

NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
ONE_IN = re.compile(r"1 ?[/:] ?([1-9]\d*|[1-9]\d{0,2}([.,]\d{3})+)")
DATE = re.compile(r"\d{4}-\d\d-\d\d")
BOUNDS = {">": operator.gt, "≥": operator.ge, "<": operator.lt, "≤": operator.le}
YES = ("true", "1", "yes", "y", "on", "t", "ja", "j", "waar", "x")


def simplified(word: object) -> str:
    return re.sub(r"[\W_]+", "", str(word).casefold())


def number_text(value: object) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return f"{value:.12g}".replace(".", say(".", ","))


class TextEditor(Editor):
    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__(key, around)
        self.line = QLineEdit()
        self.line.textChanged.connect(self.changed)
        self.in_a_row(self.line)

    def enter(self, value: object) -> None:
        self.line.setText(self.as_text(value))
        self.line.setCursorPosition(0)

    def as_text(self, value: object) -> str:
        return number_text(value)

    def state(self) -> str:
        return self.line.text().strip()

    def follow_rules(self) -> None:
        by_rules = self.key.get("default_by_rules") or {}
        default = self.as_text(by_rules.get(self.around.rules, self.key.get("default")))
        self.line.setPlaceholderText(default or words(self.key, "hint"))


class TextsEditor(TextEditor):
    def as_text(self, value: object) -> str:
        return "; ".join(map(str, value)) if isinstance(value, list) else super().as_text(value)

    def read(self) -> list[str] | None:
        return [text.strip() for text in self.state().split(";") if text.strip()] or None


class NumberEditor(TextEditor):
    def read(self) -> object:
        text = self.state()
        if not text or (self.key["kind"] == "year" and DATE.fullmatch(text)):
            return text or None
        number = self.number(text)
        if self.key["kind"] == "integer" and not float(number).is_integer():
            raise Invalid(self, say("give a whole number.", "geef een geheel getal."))
        bounds = self.key.get("bounds", {})
        if not all(BOUNDS[sign](number, bound) for sign, bound in bounds.items()):
            limits = say(" and ", " en ").join(f"{s} {number_text(x)}" for s, x in bounds.items())
            limits = f"{limits} {words(self.key, 'unit')}".strip()
            raise Invalid(self, say(f"{text} must be {limits}.", f"{text} moet {limits} zijn."))
        return text if ONE_IN.fullmatch(text) else number  # a norm stays as it is written

    def number(self, text: str) -> float:
        """Either decimal mark will do, except where it may as well group thousands."""
        if self.key.get("thousands") and (one_in := ONE_IN.fullmatch(text)):
            return 1 / int(re.sub(r"\D", "", one_in[1]))
        if not NUMBER.fullmatch(text) or not math.isfinite(number := float(text.replace(",", "."))):
            raise Invalid(self, say(f"'{text}' is not a number.", f"'{text}' is geen getal."))
        grouping = ".," if self.key.get("thousands") else "." if language() == "nl" else ","
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{grouping}]\d{{3}}", text):
            ways = re.sub("[.,]", "", text), number_text(number)
            raise Invalid(
                self,
                say(
                    "'{}' can be read in two ways. Write {} or {}.",
                    "'{}' is op twee manieren te lezen. Schrijf {} of {}.",
                ).format(text, *ways),
            )
        return int(text) if text.lstrip("+-").isdigit() and abs(number) < 1e15 else number


class RangesEditor(NumberEditor):
    def as_text(self, value: object) -> str:
        items = value if isinstance(value, list) else [value]
        ends = (item if isinstance(item, list) else [item] for item in items)
        return "; ".join(" .. ".join(dict.fromkeys(map(self._exact, pair))) for pair in ends)

    def _exact(self, value: object) -> str:
        """A mark for no data must match the raster to the last digit."""
        return "" if value is None else str(value).removesuffix(".0").replace(".", say(".", ","))

    def read(self) -> list[list[float]] | None:
        ranges = [part.split("..") for part in self.state().split(";") if part.strip()]
        return [[self.number(ends[i].strip()) for i in (0, -1)] for ends in ranges] or None


class FlagEditor(Editor):
    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__(key, around)
        self.box = QCheckBox(words(key))
        self.box.toggled.connect(self.changed)
        self.in_a_row(self.box)

    def enter(self, value: object) -> None:
        self.box.setChecked(self.key["default"] if value is None else str(value).lower() in YES)

    def state(self) -> bool:
        return self.box.isChecked() != self.key["default"]

    def read(self) -> bool:
        return self.box.isChecked()


class ChoiceEditor(Editor):
    """Also for yes or no, where leaving it open is a third answer."""

    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__(key, around)
        self.choices = key.get("choices") or [
            {"value": True, "label": {"en": "Yes", "nl": "Ja"}, "spellings": YES},
            {
                "value": False,
                "label": {"en": "No", "nl": "Nee"},
                "spellings": ("false", "no", "nee"),
            },
        ]
        self.combo = Combo()
        self.combo.setEditable(bool(key.get("other")))
        self.combo.addItems([""] * ("default" not in key) + list(map(words, self.choices)))
        self.combo.currentTextChanged.connect(self.changed)
        self.combo.setToolTip(words(key, "hint"))
        self.in_a_row(self.combo)

    def enter(self, value: object) -> None:
        value = self.key.get("default", "") if value is None else value
        known = (words(one) for one in self.choices if simplified(value) in one["spellings"])
        text = next(known, str(value))
        if self.combo.findText(text) < 0:
            self.combo.addItem(text)
        self.combo.setCurrentIndex(self.combo.findText(text))
        self.combo.setCurrentText(text)

    def state(self) -> str:
        return "" if self.read() == self.key.get("default") else self.combo.currentText().strip()

    def read(self) -> str | float | None:
        text = self.combo.currentText().strip()
        return next((one["value"] for one in self.choices if words(one) == text), text or None)


class ChoicesEditor(Editor):
    def __init__(self, key: Key, around: Surroundings) -> None:
        super().__init__(key, around)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(2)
        self.boxes: dict[str, QCheckBox] = {}
        for choice in key["choices"]:
            self._add(choice["value"], words(choice))

    def _add(self, value: str, label: str) -> None:
        self.boxes[value] = box = QCheckBox(label)
        box.toggled.connect(self.changed)
        self.column.addWidget(box)

    def enter(self, value: object) -> None:
        listed = value if isinstance(value, list) else [value] if value else []
        chosen = [str(word).strip().lower() for word in listed]
        for unknown in set(chosen) - set(self.boxes):
            self._add(unknown, unknown)
        for word, box in self.boxes.items():
            box.setChecked(word in chosen)

    def state(self) -> list[str]:
        return [word for word, box in self.boxes.items() if box.isChecked()]

    def follow_rules(self) -> None:
        offered = {one["value"] for one in self.key["choices"] if self.around.applies(one)}
        for word, box in self.boxes.items():
            box.setVisible(word in offered or box.isChecked())
