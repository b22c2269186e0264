"""Words for people, in English and Dutch."""

import difflib
import locale
import math
import os
import re
import string
from collections.abc import Iterable
from numbers import Number
from typing import Any, Literal, Self

Language = Literal["nl", "en"]
LONGEST_ODDS = 1e-9  # a smaller probability is written with a power of ten
_DUTCH_MARKS = str.maketrans(".,", ",.")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Text(str):
    """An English string that carries its Dutch twin. Keep it in arrays of dtype object."""

    nl: str

    def __new__(cls, en: str, nl: str) -> Self:
        text = super().__new__(cls, en)
        text.nl = nl
        return text

    def __reduce__(self) -> tuple[object, ...]:
        return Text, (str(self), self.nl)

    def filled(self, **values: object) -> "Text":
        """Return the text with its `{name:format}` filled in, each language in its own way.

        Numbers get a decimal comma in Dutch, the format `odds` writes a probability as 1/7.300,
        and a value that is a `Text` gives its twin. The values themselves are never read as
        formats, so users' text belongs among them.

        >>> text = Text("{f:.2f} at {p:odds}", "{f:.2f} bij {p:odds}").filled(f=0.79, p=1.37e-4)
        >>> text, text.nl
        ('0.79 at 1/7,300', '0,79 bij 1/7.300')
        """
        return Text(_Filler("en").format(self, **values), _Filler("nl").format(self.nl, **values))


class _Filler(string.Formatter):
    def __init__(self, language: str) -> None:
        self.language = language

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, str):
            return format(translated(value, self.language), format_spec)
        if isinstance(value, Number):
            return translated(figure(value, format_spec), self.language)
        return format(value, format_spec)


def figure(value: Any, spec: str = "g") -> Text:
    """Return a number in both languages, by a format of Python's or by `odds`.

    >>> figure(12345.678, ",.1f").nl, figure(1 / 27.2, "odds").nl, figure(3.21e-12, "odds").nl
    ('12.345,7', '1/27', '3,2·10⁻¹²')
    """
    written = _odds(value) if spec == "odds" else format(value, spec)
    if scientific := re.fullmatch(r"(.*\d)e([+-]\d+)", written):
        written = f"{scientific[1]}·10{str(int(scientific[2])).translate(_RAISED)}"
    return Text(written, written.translate(_DUTCH_MARKS))


def _odds(probability: float) -> str:
    if not 0 < probability < 0.95:
        return f"{probability:.2g}"
    if probability < LONGEST_ODDS:
        return f"{probability:.1e}"
    period = 1 / probability
    if period < 9.95:
        return f"1/{period:.2g}"
    return f"1/{round(period, min(2 - math.floor(math.log10(period)), 0)):,.0f}"


def decimals_apart(value: float, requirement: float, least: int = 2) -> int:
    """Return the decimals that a figure and its requirement need, so as not to read as equal.

    >>> decimals_apart(0.79, 1.03), decimals_apart(1.0296, 1.03), decimals_apart(1.03, 1.03)
    (2, 4, 2)
    """
    return next((n for n in range(least, 7) if f"{value:.{n}f}" != f"{requirement:.{n}f}"), least)


def dutch(text: str) -> str:
    return getattr(text, "nl", text)


def translated(text: str, language: str) -> str:
    return dutch(text) if language == "nl" else str(text)


def joined(texts: Iterable[str], separator: str = "; ") -> Text:
    """Return the texts as one, each once and without the empty ones."""
    kept = list(dict.fromkeys(text for text in texts if text))
    return Text(separator.join(kept), separator.join(map(dutch, kept)))


def some(names: Iterable[str], most: int = 5) -> str:
    """Return the first few of a list that may be long."""
    listed = list(names)
    return ", ".join(listed[:most]) + (f", ... ({len(listed)})" if len(listed) > most else "")


def simplified(name: str) -> str:
    """Return a name without the case, spaces and punctuation in which its spellings differ."""
    return re.sub(r"[\W_]+", "", name.casefold())


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that names the nearest known word, or nothing when none is near."""
    nearest = difflib.get_close_matches(word.lower(), list(known), n=1, cutoff=0.5)
    return Text(f"Did you mean {nearest[0]}?", f"Bedoelt u {nearest[0]}?") if nearest else ""


def system_language() -> Language:
    """Return the language of messages where no project file states one."""
    name = os.environ.get("DIJKVAK_LANGUAGE") or locale.getlocale()[0] or ""
    return "nl" if name.lower().startswith(("nl", "dutch")) else "en"
