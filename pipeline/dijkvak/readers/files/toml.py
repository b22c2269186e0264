"""TOML as Notepad saves it, checked against a pydantic model with messages for people."""

import re
import tomllib
import typing
from collections.abc import Container
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel, ValidationError

from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.parsed import Document, Parsed
from dijkvak.core.text import Text, joined, suggestion
from dijkvak.readers.files.text import read_text, too_deep

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

LARGEST_TOML = 1_000_000  # bytes
MOST_LEVELS = 5  # a dropped key may make its table invalid in turn
MOST_FAULTS = 100
# A string that is written as TOML wants it: each backslash starts \\, \" or \u00e9.
ESCAPED = r'"(?:[^"\\\n]|\\[\\"]|\\u[0-9a-fA-F]{4}){0,500}+"(?=[ \t\xa0]*(?:[,\]}#=]|$))'
TOKEN = re.compile(rf"""'[^'\n]*'|#.*|{ESCAPED}|(?P<as_typed>"[^"\n]*")|\xa0""", re.MULTILINE)
# The parser's memory grows with the square of the parts in a.b.c
DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){50}""")

Model = TypeVar("Model", bound=BaseModel)
Place = tuple[str | int, ...]


def toml_text(path: Path) -> str:
    """Return the text of a file as valid TOML would spell what its writer meant."""
    return TOKEN.sub(_as_meant, read_text(path, LARGEST_TOML))


def read_toml(path: Path) -> Document:
    text = toml_text(path)
    if DEEP_KEY.search(text):
        raise too_deep(path.name)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise too_deep(path.name) from None
    except ValueError as error:
        problem = Text(
            f'this is not valid TOML: {error}. Text needs straight quotes ("), and numbers a '
            "decimal point.",
            f"dit is geen geldige TOML: {error}. Zet tekst tussen rechte aanhalingstekens "
            '("), en schrijf getallen met een decimale punt.',
        )
        raise InputError(at(path.name, problem)) from None


def _as_meant(token: re.Match[str]) -> str:
    r"""In "C:\new\terrain.tif" the backslashes are meant as they stand."""
    if token["as_typed"]:
        return token[0].replace("\\", "\\\\")
    return " " if token[0] == "\xa0" else token[0]  # pasted from a web page or a mail


def validated(model: type[Model], data: Document, path: Path, problems: Problems) -> Model | None:
    """Return the settings, with what is wrong noted and left out.

    So the files that the rest names can still be checked.
    """
    reported: list[Place] = []
    for _ in range(MOST_LEVELS):
        try:
            return model.model_validate(data, context={"folder": path.parent})
        except ValidationError as error:
            for fault in reversed(error.errors()[:MOST_FAULTS]):
                place = fault["loc"]
                if not any(place == earlier[: len(place)] for earlier in reported):
                    problems.errors.append(at(path.name, _explained(model, fault)))
                reported.append(place)
                _drop(data, place)
    return None


def _drop(data: Parsed, place: Place) -> None:
    """Remove the deepest part of this place that exists."""
    parent, key = None, None
    for step in place:
        if step not in _steps_into(data):
            break
        parent, key, data = data, step, data[step]
    if parent is not None:
        del parent[key]


def _steps_into(data: object) -> Container[object]:
    if isinstance(data, list):
        return range(len(data))
    return data if isinstance(data, dict) else ()


def _explained(model: type[BaseModel], fault: "ErrorDetails") -> Text:
    names = [part for part in fault["loc"] if isinstance(part, str)]
    key = f"[{'.'.join(names[:-1])}] {names[-1]}" if len(names) > 1 else "".join(names)
    if fault["type"] == "extra_forbidden":
        unknown = Text(f"{key} is not a known key.", f"{key} is geen bekende sleutel.")
        known = _keys(model, names[:-1])
        return joined([unknown, suggestion(names[-1], known) or f"({', '.join(known)})"], " ")
    if fault["type"] == "missing":
        return Text(f"{key} is missing. Add it.", f"{key} ontbreekt. Voeg het toe.")
    cause = fault["msg"].removeprefix("Value error, ")
    value = "" if isinstance(fault["input"], dict) else f" = {str(fault['input'])[:60]}"
    return Text(f"{key}{value} is not valid: {cause}.", f"{key}{value} is niet geldig: {cause}.")


def _keys(model: Any, names: list[str]) -> list[str]:
    """The keys of the table with this dotted name."""
    for name in names:
        if name in model.model_fields:  # pydantic also names the branch of a union
            model = model.model_fields[name].annotation
        while not hasattr(model, "model_fields"):
            model = typing.get_args(model)[0]
    return list(model.model_fields)
