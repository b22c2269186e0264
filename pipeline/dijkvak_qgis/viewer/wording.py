"""Numbers and codes as people read them, in the language of a result."""

from __future__ import annotations

import math

from ..parsed import Parsed
from .data import Result

DUTCH_MARKS = str.maketrans(".,", ",.")
LISTS_OF_NAMES = ("assumed", "missing", "depends_on")
LISTS_OF_MECHANISMS = ("review_decides", "judged", "not_assessed")


def shown(result: Result, table: str, name: str, value: Parsed) -> str:
    """Return the value of a field in words."""
    if name in result.flags(table):
        return result.say("yes", "ja") if value else result.say("no", "nee")
    if isinstance(value, (int, float)):
        is_chance = "[1/" in result.style(table).aliases.get(name, "")
        return local(result.language, odds(value) if is_chance else _number(value))
    if name in LISTS_OF_NAMES:
        labels = result.vocabulary.get("names", {})
        return "; ".join(labels.get(one, one) for one in value.split(", "))
    if name in LISTS_OF_MECHANISMS:
        return ", ".join(map(result.title, value.split(", ")))
    return result.vocabulary.get(name, {}).get(value) or str(value)


def local(language: str, number: str) -> str:
    """Return a number that is written in English as that language writes it."""
    return number.translate(DUTCH_MARKS) if language == "nl" else number


def odds(probability: float) -> str:
    """Return a probability as one in so many, as the engine's reasons write it."""
    if not 1e-9 <= probability < 0.95:
        return f"{probability:.2g}"
    if (period := 1 / probability) < 9.95:
        return f"1/{period:.2g}"
    return f"1/{round(period, min(2 - math.floor(math.log10(period)), 0)):,.0f}"


def _number(value: float) -> str:
    if value and abs(value) < 0.01:
        return f"{value:.3g}"
    return f"{value:.3f}".rstrip("0").rstrip(".")
