"""Words for people, in English and Dutch."""

import difflib
import locale
import os
import re
from collections.abc import Iterable
from typing import Any, Literal, Self

Language = Literal["nl", "en"]


class Text(str):
    """An English string that carries its Dutch twin. Keep it in arrays of dtype object."""

    nl: str

    def __new__(cls, en: str, nl: str) -> Self:
        text = super().__new__(cls, en)
        text.nl = nl
        return text

    def __reduce__(self) -> tuple[Any, ...]:
        return Text, (str(self), self.nl)


def dutch(text: str) -> str:
    return getattr(text, "nl", text)


def translated(text: str, language: str) -> str:
    return dutch(text) if language == "nl" else str(text)


def joined(texts: Iterable[str], separator: str = "; ") -> Text:
    """The texts that are not empty, each once."""
    kept = list(dict.fromkeys(text for text in texts if text))
    return Text(separator.join(kept), separator.join(map(dutch, kept)))


def some(names: Iterable[str], most: int = 5) -> str:
    """The first few of a list that may be long."""
    listed = list(names)
    return ", ".join(listed[:most]) + (f", ... ({len(listed)})" if len(listed) > most else "")


def simplified(name: str) -> str:
    """A name without the case, spaces and punctuation in which its spellings differ."""
    return re.sub(r"[\W_]+", "", name.casefold())


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest known word, or nothing when none is near."""
    nearest = difflib.get_close_matches(word.lower(), list(known), n=1, cutoff=0.5)
    return Text(f"Did you mean {nearest[0]}?", f"Bedoelt u {nearest[0]}?") if nearest else ""


def system_language() -> Language:
    """The language of messages where no project file states one."""
    name = os.environ.get("DIJKVAK_LANGUAGE") or locale.getlocale()[0] or ""
    return "nl" if name.lower().startswith(("nl", "dutch")) else "en"
