"""Writes the project file of a form."""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterator
from itertools import chain, count
from pathlib import Path
from typing import Any


def write_project(settings: dict[str, Any], result: Path) -> Path:
    """Beside the result. A file that was written or changed by hand is never replaced."""
    body = "\n".join(_lines(settings, result.parent)) + "\n"
    names = chain(["project", result.stem], (f"{result.stem}-{number}" for number in count(2)))
    paths = (result.with_name(f"{name}.toml") for name in names)
    path = next(path for path in paths if not path.exists() or _is_ours(path, result))
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.write_text(f"{_heading(body, result)}\n{body}", encoding="utf-8")
    draft.replace(path)
    return path


def _heading(body: str, result: Path) -> str:
    return f"# Written in QGIS for {_string(result.name)} ({zlib.crc32(body.encode()):08x})"


def _is_ours(path: Path, result: Path) -> bool:
    heading, _, body = path.read_text(encoding="utf-8", errors="replace").partition("\n")
    return heading == _heading(body, result)


def _lines(settings: dict[str, Any], folder: Path, within: str = "") -> Iterator[str]:
    """What is None or empty is left out. A dict is a table, and a list of dicts several."""
    tables = []
    for key, value in settings.items():
        if isinstance(value, dict):
            tables.append((f"[{within}{key}]", value))
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            tables += [(f"[[{within}{key}]]", item) for item in value]
        elif value is not None and value != []:
            yield f"{key if key.isascii() and key.isidentifier() else _string(key)} = " + _value(
                value, folder
            )
    for heading, table in tables:
        if lines := list(_lines(table, folder, f"{heading.strip('[]')}.")):
            yield from ("", heading, *lines)


def _value(value: Any, folder: Path) -> str:
    if isinstance(value, list):
        return f"[{', '.join(_value(item, folder) for item in value)}]"
    if isinstance(value, Path):
        value = (value.relative_to(folder) if value.is_relative_to(folder) else value).as_posix()
    return _string(value) if isinstance(value, str) else json.dumps(value)


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
