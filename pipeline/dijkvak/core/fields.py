"""A quantity that users give or get.

Each is declared once, as a `Field`. Validation, the calculator's help, the QGIS forms, the aliases
of the layers and the reference pages all follow from that declaration.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypedDict, Unpack

from dijkvak.core.arrays import Numbers
from dijkvak.core.errors import InputError, refusal
from dijkvak.core.text import Text, figure, joined, simplified

# "numbers" and "texts" are lists, for which one value may stand; "json" is any nested value.
# "words" is a sentence for people, which a layer stores in English and, as `<name>_nl`, in Dutch.
Kind = Literal["number", "numbers", "integer", "text", "texts", "words", "flag", "json"]


class Traits(TypedDict, total=False):
    """What a declaration of any kind may add. `Field` explains each."""

    required: bool
    default: object
    usual: tuple[float, float] | None
    unusual_is_unknown: bool
    aliases: Mapping[str, float]
    hint: str
    thousands: bool
    open_ended: bool
    source: str
    formula: str


class OfNumber(Traits, total=False):
    kind: Kind  # for a list of them


class Capped(OfNumber, total=False):
    at_most: float


class Bounded(Capped, total=False):
    above: float
    at_least: float


class Changes(Bounded, total=False):
    name: str
    label: Text
    unit: str
    choices: Mapping[str, tuple[str, ...]]


@dataclass(frozen=True, eq=False)
class Field:
    """The name, labels, unit, valid range and source of one quantity."""

    name: str
    label: Text
    unit: str = ""
    kind: Kind = "number"
    required: bool = False
    default: object = None
    above: float = -math.inf
    at_least: float = -math.inf
    at_most: float = math.inf
    usual: tuple[float, float] | None = None  # any other value but 0 is likely in another unit
    unusual_is_unknown: bool = False  # such a value then counts as not given
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # word: other spellings
    aliases: Mapping[str, float] = field(default_factory=dict)  # column name: factor to `unit`
    hint: str = ""  # what to do about a value that is out of range
    thousands: bool = False  # values such as 10.000 are as likely to be grouped as decimal
    open_ended: bool = False  # a level far from the terrain means "all the way", and is no slip
    source: str = ""  # the standard and its section
    formula: str = ""  # the function that computes it, by its dotted name within dijkvak

    def needed(self) -> "Field":
        """Return the same field as one that must be given."""
        return replace(self, required=True)

    def listed(self) -> "Field":
        """Return the same field as a list of such values."""
        return replace(self, kind="texts" if self.kind == "text" else "numbers")

    def but(self, **changes: Unpack[Changes]) -> "Field":
        """Return the same field with some of its properties changed."""
        return replace(self, **changes)

    def qualified(self, en: str, nl: str) -> "Field":
        """Return the same field with words after its label that say what it means in one place."""
        return replace(self, label=Text(f"{self.label}, {en}", f"{self.label.nl}, {nl}"))

    @property
    def unit_in_words(self) -> Text:
        return Text(self.unit, self.unit.replace("year", "jaar").replace("degrees", "graden"))

    @property
    def heading(self) -> Text:
        """The label with its unit, as it stands above a column."""
        if not (unit := self.unit_in_words):
            return self.label
        return Text(f"{self.label} [{unit}]", f"{self.label.nl} [{unit.nl}]")

    @property
    def limits(self) -> str:
        """The valid range, such as '> 0, <= 1'."""
        bounds = {">": self.above, ">=": self.at_least, "<=": self.at_most}
        return ", ".join(f"{sign} {x:g}" for sign, x in bounds.items() if math.isfinite(x))

    def is_unusual(self, values: Numbers) -> Numbers:
        """Return which of some numbers lie outside the usual range. NaN and 0 never do."""
        low, high = self.usual or (-math.inf, math.inf)
        return ((values < low) | (values > high)) & (values != 0)

    def checked_number(self, value: float) -> float:
        if math.isfinite(value) and value > self.above and self.at_least <= value <= self.at_most:
            return value
        limits, unit = self.limits, self.unit_in_words
        allowed = Text(
            f"{limits} {unit}".strip(),
            f"{limits.replace(', ', ' en ').replace('.', ',')} {unit.nl}".strip(),
        )
        problem = Text(
            f"{self.name} is {value:g}, but must be {allowed if limits else 'finite'}.",
            f"{self.name} is {figure(value).nl}, maar moet "
            f"{allowed.nl if limits else 'eindig'} zijn.",
        )
        raise InputError(joined([problem, self.hint], " "))

    def checked_word(self, word: str) -> str:
        if not self.choices or word in self.choices:
            return word
        for choice, spellings in self.choices.items():
            if any(_same_word(word, spelling) for spelling in (choice, *spellings)):
                return choice
        known = ", ".join(
            f"{choice} ({', '.join(spellings)})" if spellings else choice
            for choice, spellings in self.choices.items()
        )
        raise refusal(
            f"{self.name} is '{word}', which is not known. Use one of: {known}.",
            f"{self.name} heeft de onbekende waarde '{word}'. Kies uit: {known}.",
        )


def _same_word(word: str, spelling: str) -> bool:
    """A sign in front tells categories apart (+I, -I); other punctuation does not matter."""
    signs = {text[0] if text[:1] in ("+", "-") else "" for text in (word, spelling)}
    return len(signs) == 1 and simplified(word) == simplified(spelling)


def spelt(*aliases: str) -> dict[str, float]:
    """Return other column names that are in the field's own unit, as `aliases`."""
    return dict.fromkeys(aliases, 1)


def number(name: str, en: str, nl: str, unit: str = "", **options: Unpack[Bounded]) -> Field:
    return Field(name, Text(en, nl), unit, **options)


def not_negative(name: str, en: str, nl: str, unit: str = "", **options: Unpack[Capped]) -> Field:
    return number(name, en, nl, unit, at_least=0, **options)


def positive(name: str, en: str, nl: str, unit: str = "", **options: Unpack[Capped]) -> Field:
    return number(name, en, nl, unit, above=0, **options)


def flag(name: str, en: str, nl: str, **options: Unpack[Traits]) -> Field:
    return Field(name, Text(en, nl), kind="flag", **options)


def word(
    name: str, en: str, nl: str, *choices: str, unit: str = "", **options: Unpack[Traits]
) -> Field:
    """Declare a field that holds one of the choices, or without them any text."""
    return Field(
        name, Text(en, nl), unit, kind="text", choices=dict.fromkeys(choices, ()), **options
    )


def sentence(name: str, en: str, nl: str, **options: Unpack[Traits]) -> Field:
    """Declare a field that holds words for people, in both languages."""
    return Field(name, Text(en, nl), kind="words", **options)


def whole_number(name: str, en: str, nl: str, **options: Unpack[Bounded]) -> Field:
    return number(name, en, nl, **options).but(kind="integer")


def nested(name: str, en: str, nl: str, **options: Unpack[Traits]) -> Field:
    """Declare a field that holds a list or an object, which a layer stores as JSON."""
    return Field(name, Text(en, nl), kind="json", **options)


def level_field(name: str, en: str, nl: str, **options: Unpack[OfNumber]) -> Field:
    """Declare a level in m NAP, within the range that any Dutch terrain or boring has."""
    return Field(name, Text(en, nl), "m NAP", at_least=-500, at_most=500, **options)
