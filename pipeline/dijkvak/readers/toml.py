"""TOML as Notepad saves it, checked against a pydantic model with messages for people."""

import re
import tomllib
import typing
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.text import Text, joined, suggestion
from dijkvak.readers.text import read_text

LARGEST_TOML = 5_000_000  # bytes
STRING_OR_COMMENT = re.compile(
    r"""'[^'\n]*'|#.*|"(?:[^"\\\n]|\\"(?=[^\n]*"\s*$)(?![\s,\]])|\\\\|\\)*?"(?=\s*(?:[,\]}#=.]|$))""",
    re.MULTILINE,
)
LONE_BACKSLASH = re.compile(r'\\(?!u00[0-9a-fA-F]{2}|u[0-3][0-9a-fA-F]{3}|"(?!$))')

Model = TypeVar("Model", bound=BaseModel)


def read_toml(path: Path) -> dict[str, Any]:
    text = STRING_OR_COMMENT.sub(
        _with_windows_path, read_text(path, LARGEST_TOML).replace("\xa0", " ")
    )
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        problem = Text(
            f'this is not valid TOML: {error}. Text needs straight quotes ("), and numbers a '
            "decimal point.",
            f'dit is geen geldige TOML: {error}. Tekst vraagt rechte aanhalingstekens ("), en '
            "getallen een decimale punt.",
        )
        raise InputError(at(path.name, problem)) from None


def _with_windows_path(match: re.Match[str]) -> str:
    """In "C:\\new\\terrain.tif" the backslashes are meant as they stand."""
    text = match[0]
    if text[0] != '"' or not LONE_BACKSLASH.search(text.replace("\\\\", "")):
        return text
    return text.replace("\\", "\\\\")


def validated(
    model: type[Model], data: dict[str, Any], path: Path, problems: Problems
) -> Model | None:
    """What is wrong is noted and left out, so that the files that the rest names can be checked."""
    reported: list[tuple[Any, ...]] = []
    for _ in range(5):
        try:
            return model.model_validate(data, context={"folder": path.parent})
        except ValidationError as error:
            for fault in reversed(error.errors()):
                place = fault["loc"]
                if not any(place == earlier[: len(place)] for earlier in reported):
                    problems.errors.append(at(path.name, _explained(model, fault)))
                reported.append(place)
                _drop(data, place)
    return None


def _drop(data: Any, place: tuple[Any, ...]) -> None:
    """Remove the deepest part of this place that exists."""
    parent, key = None, None
    for step in place:
        there = (
            step in data
            if isinstance(data, dict)
            else isinstance(data, list) and isinstance(step, int) and step < len(data)
        )
        if not there:
            break
        parent, key, data = data, step, data[step]
    if parent is not None:
        del parent[key]


def _explained(model: type[BaseModel], fault: Any) -> Text:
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
    for name in names:
        model = model.model_fields[name].annotation
        while not hasattr(model, "model_fields"):
            model = typing.get_args(model)[0]
    return list(model.model_fields)
