"""The nested values of a calculator row, checked with messages that name their place."""

import math
from collections.abc import Sequence

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import InputError, at, refusal
from dijkvak.core.fields import Field, Kind
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text, joined, suggestion
from dijkvak.physics.slope.model import Line

MOST_ITEMS = 200  # layers, lines or loads
MOST_POINTS = 5000
FARTHEST = 1e6  # m; RD coordinates fit


def coordinate(name: str, kind: Kind = "number") -> Field:
    """Return the field of a coordinate in m that a nested value must have."""
    return Field(name, Text(name, name), "m", kind, True, at_least=-FARTHEST, at_most=FARTHEST)


X, Z = coordinate("x", "numbers"), coordinate("z", "numbers")


def refusal_at(place: str, en: str, nl: str) -> InputError:
    """Return the error for a problem at a place within a row."""
    return InputError(at(place, Text(en, nl)))


def items_of(value: Parsed, name: str) -> list[tuple[str, Parsed]]:
    """Return each item of a list after the name of its place, which counts from 1."""
    if value is None:
        return []
    if not isinstance(value, list) or len(value) > MOST_ITEMS:
        raise refusal_at(
            name,
            f"give a list of at most {MOST_ITEMS} objects.",
            f"geef een lijst van hoogstens {MOST_ITEMS} objecten.",
        )
    return [(f"{name} {number}", item) for number, item in enumerate(value, 1)]


def object_of(value: Parsed, fields: Sequence[Field], place: str) -> dict[str, Parsed]:
    """Return the checked value of every field of an object, or its default where it is absent."""
    names = [field.name for field in fields]
    if not isinstance(value, dict):
        listed = ", ".join(names)
        raise refusal_at(place, f"give an object with {listed}.", f"geef een object met {listed}.")
    for key in value:
        if key not in names:
            unknown = Text(f"{key} is not known.", f"{key} is niet bekend.")
            raise InputError(at(place, joined([unknown, suggestion(str(key), names)], " ")))
    try:
        return {field.name: _checked(field, value.get(field.name)) for field in fields}
    except InputError as error:
        raise InputError(*(at(place, problem) for problem in error.problems)) from None


def _checked(field: Field, value: Parsed) -> Parsed:
    """Return a value as its field's kind, and raise InputError if it does not fit."""
    if value is None and field.required:
        raise refusal(f"{field.name} is missing.", f"{field.name} ontbreekt.")
    if value is None or field.kind == "json":
        return field.default if value is None else value
    if field.kind == "text":
        return field.checked_word(str(value))
    if field.kind == "numbers":
        values = value if isinstance(value, list) else [value]
        return np.array([_number(field, item) for item in values], float)
    return _number(field, value)


def _number(field: Field, value: Parsed) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        shown = str(value)[:40]
        raise refusal(
            f"{field.name} is '{shown}', which is not a number.",
            f"{field.name} is '{shown}', en dat is geen getal.",
        )
    return field.checked_number(float(value) if abs(value) < 1e300 else math.inf)


def check_points(x: Floats, z: Floats, place: str) -> None:
    """Raise InputError unless x and z are equally long, and neither empty nor too long."""
    if len(x) != len(z) or not 0 < len(x) <= MOST_POINTS:
        raise refusal_at(
            place,
            f"x has {len(x)} values and z {len(z)}. Give as many of each, up to {MOST_POINTS}.",
            f"x heeft {len(x)} waarden en z {len(z)}. Geef er evenveel, tot {MOST_POINTS}.",
        )


def line_of(value: Parsed, place: str, also: Sequence[Field] = ()) -> Line:
    """Return the line of an object with x and z, which may `also` have these other keys."""
    values = object_of(value, (X, Z, *also), place)
    x, z = values["x"], values["z"]
    check_points(x, z, place)
    if len(back := np.flatnonzero(np.diff(x) < 0)):
        pair = f"{x[back[0]]:g}, {x[back[0] + 1]:g}"
        raise refusal_at(
            place, f"x must rise, but has {pair}.", f"x moet oplopen, maar heeft {pair}."
        )
    return Line(x, z)
