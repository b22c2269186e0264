"""What the call of an algorithm changes in a project file that may exist already.

The file keeps a note of the keys that calls have set, each with a checksum of its value. Such a
key goes when a later call leaves it out. Any other key is the user's own, and stays.
"""

from __future__ import annotations

import json
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .parsed import Parsed

Settings = dict[str, "Parsed"]
Place = tuple[str, ...]  # the tables and the name of a key; in a list, also the file of the item
FILE_LISTS = ("paths", "bathymetry", "attributes", "points", "parameters", "locations")
RELEASED_HEADING = re.compile(r'# Written in QGIS for ".*" \(([0-9a-f]{8})\)\n(.*)', re.DOTALL)
NO_INPUT = (("version",), ("language",))


@dataclass
class Merged:
    settings: Settings = field(default_factory=dict)
    set_by_calls: dict[str, str] = field(default_factory=dict)  # the checksum, by dotted key
    removed: dict[Place, Parsed] = field(default_factory=dict)  # what an earlier call had set
    replaced: dict[Place, Parsed] = field(default_factory=dict)  # the user's own, that had to go
    standing: dict[Place, Parsed] = field(default_factory=dict)  # in force, though not in this call


def merged(
    existing: Settings, set_by_calls: dict[str, str], given: Settings, asked: Sequence[str]
) -> Merged:
    """`given` holds this call's answers, and `asked` the dotted keys that it could have given."""
    old, new, result = dict(_leaves(existing)), dict(_leaves(given)), Merged()
    own = {p for p, value in old.items() if set_by_calls.get(_dotted(p)) != _checksum(value)}
    # A file's name may stand for a table with its `path`.
    for short in [p for p in old if (*p, "path") in new]:
        old[(*short, "path")] = old.pop(short)
        own ^= {short, (*short, "path")} if short in own else set()
    for table in [p for p in new if (*p, "path") in old]:
        new[(*table, "path")], new[(*table, "layer")] = new.pop(table), None
    kept: dict[Place, Parsed] = {}
    for place, value in new.items():
        was = old.get(place)
        if _is_item(place) and place in own:
            value = _with_own_keys(value, was)
            if value != new[place]:
                result.standing[place] = value
        elif was == value:
            value = was  # 60 stays 60, though the parameter says 60.0
        elif place in own:
            result.replaced[place] = was
        if value is not None:
            kept[place] = value
            if place not in own or place in result.replaced:
                result.set_by_calls[_dotted(place)] = _checksum(value)
    for place, value in ((p, value) for p, value in old.items() if p not in new):
        is_asked = any(f"{_dotted(place)}.".startswith(f"{key}.") for key in asked)
        if is_asked and place not in own and not _is_built_on(place, own):
            result.removed[place] = value
            continue
        kept[place] = value
        if place not in own:
            result.set_by_calls[_dotted(place)] = _checksum(value)
        if place not in NO_INPUT:
            result.standing[place] = value
    result.settings = _as_written(_nested(kept), existing)
    return result


def set_by_release(text: str, settings: Settings) -> dict[str, str]:
    """The first release had no note, but a heading that tells whether the file was ever edited."""
    match = RELEASED_HEADING.fullmatch(text)
    if not match or match[1] != f"{zlib.crc32(match[2].encode()):08x}":
        return {}
    return {_dotted(place): _checksum(value) for place, value in _leaves(settings)}


def texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, (dict, list)):
        for item in value.values() if isinstance(value, dict) else value:
            yield from texts_in(item)


def _leaves(table: Settings, within: Place = ()) -> Iterator[tuple[Place, Parsed]]:
    for name, value in table.items():
        place = (*within, name)
        if _is_item((*place, "")) and value is not None:
            for item in value if isinstance(value, list) else [value]:
                yield (*place, _file_of(item)), item
        elif isinstance(value, dict) and value:
            yield from _leaves(value, place)
        else:
            yield place, value


def _is_item(place: Place) -> bool:
    return len(place) > 1 and place[-2] in FILE_LISTS


def _file_of(item: Parsed) -> str:
    file = item if isinstance(item, dict) else {"path": item}
    return "|".join(str(file[key]) for key in ("path", "layer") if file.get(key))


def _with_own_keys(given: Parsed, existing: Parsed) -> Parsed:
    if not isinstance(existing, dict):
        return given
    return {**existing, **given} if isinstance(given, dict) else existing


def _is_built_on(place: Place, own: set[Place]) -> bool:
    """Whether the user has added keys, such as `columns`, that make no sense without this file."""
    table = place[:-1]
    if place[-1] not in ("path", "layer"):
        return False
    needing = (*table, "columns") if table == ("sections",) else table
    return any(other[: len(needing)] == needing for other in own)


def _nested(leaves: dict[Place, Parsed]) -> Settings:
    settings: Settings = {}
    for place, value in leaves.items():
        *tables, name = place[:-1] if _is_item(place) else place
        table = settings
        for step in tables:
            table = table.setdefault(step, {})
        if _is_item(place):
            table.setdefault(name, []).append(value)
        elif not (value == {} and name in table):
            table[name] = value
    return settings


def _as_written(new: Parsed, old: Parsed) -> Parsed:
    """One file may stand for a list of one, and should stay so."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: _as_written(value, old.get(key)) for key, value in new.items()}
    return old if new == [old] else new


def _dotted(place: Place) -> str:
    return ".".join((*place[:-1], _checksum(place[-1])) if _is_item(place) else place)


def _checksum(value: object) -> str:
    return f"{zlib.crc32(json.dumps(value, sort_keys=True).encode()):08x}"
