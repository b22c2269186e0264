"""Changes some keys of a project file, and leaves the rest of it as the user wrote it."""

import copy
import difflib
import json
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, MutableMapping, MutableSequence, Sequence
from contextlib import suppress
from pathlib import Path

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable

from dijkvak.core.errors import refusal
from dijkvak.core.parsed import Parsed
from dijkvak.readers.files.text import exists
from dijkvak.readers.files.toml import TOKEN, read_toml, toml_text
from dijkvak.writers.atomic import replacing

Table = Mapping[str, Parsed]
NOTE = "# dijkvak: "  # starts the one comment that belongs to the program
STRING = re.compile(r"""'[^'\n]*'|#.*|(?P<escaped>"(?:[^"\\\n]|\\.)*")""")
SHORT_ESCAPES = {"b": 8, "t": 9, "n": 10, "f": 12, "r": 13, "e": 27}


def read_settings(path: Path) -> tuple[Table, str]:
    """Return the contents of a project file with its dates as text, and the program's note."""
    settings, lines = _as_json(read_toml(path)), toml_text(path).split("\n")
    return settings, next((line[len(NOTE) :] for line in lines if line.startswith(NOTE)), "")


def change_settings(
    path: Path, before: Table, after: Table, note: str | None = None, remarks: Sequence[str] = ()
) -> None:
    """Write the differences between `before` and `after` into the file, or make the file.

    Keys that were changed in the file since it held `before` stay so, unless `after` changes them
    too. No comment is lost. `note` replaces the program's note, and `remarks` become comments.
    """
    is_new = not exists(path)
    wanted, old = ({}, "") if is_new else (read_toml(path), toml_text(path))
    _change_table(wanted, {} if is_new else before, _filled(after))
    text = _with_comments_of(old, STRING.sub(_without_short_escapes, _edited(old, wanted)))
    if note is not None or remarks:
        lines = [x for x in text.rstrip("\n").split("\n") if note is None or not x.startswith(NOTE)]
        comments = [*(f"# {one}" for one in remarks), *([NOTE + note] if note else [])]
        lines += [""] * bool(lines and lines[-1] and not lines[-1].startswith("#"))
        text = "\n".join([*lines, *(" ".join(one.split()) for one in comments)]) + "\n"
    if text != old or is_new:
        ending = "\r\n" if not is_new and b"\r" in path.read_bytes() else "\n"
        with replacing(path) as draft:
            draft.write_text(text, encoding="utf-8", newline=ending)
            if not _same(read_toml(draft), wanted):
                raise refusal(
                    f"{path.name}: this can't be saved. Remove unusual signs from the names.",
                    f"{path.name}: de wijzigingen zijn niet op te slaan. Haal ongewone tekens uit "
                    "de namen.",
                )


def _filled(table: Table) -> Table:
    """Return a table without the keys that are None, which TOML can't hold."""
    return {
        key: _filled(value) if isinstance(value, Mapping) else value
        for key, value in table.items()
        if value is not None
    }


def _edited(text: str, wanted: Table) -> str:
    """Return the text with the wanted contents, in its own layout if that can hold them."""
    with suppress(TOMLKitError, ValueError, KeyError, TypeError):
        document = tomlkit.parse(text)
        _change_table(document, tomllib.loads(text), wanted)
        if _same(tomllib.loads(edited := document.as_string()), wanted):
            return edited
    return tomlkit.dumps(wanted)


def _without_short_escapes(token: re.Match[str]) -> str:
    r"""Spell a tab as \u0009, since the reader takes \t for part of a path on Windows."""

    def spelt_out(escape: re.Match[str]) -> str:
        return f"\\u{SHORT_ESCAPES[escape[1]]:04x}" if escape[1] in SHORT_ESCAPES else escape[0]

    return re.sub(r"\\(.)", spelt_out, token[0]) if token["escaped"] else token[0]


def _change_table(table: MutableMapping[str, Parsed], before: Table, after: Table) -> None:
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        if _same(old, new):
            continue
        is_table = all(isinstance(one, Mapping | None) for one in (old, new))
        if is_table and isinstance(table.get(key), Mapping):
            _change_table(table[key], old or {}, new or {})
            if new is None and not table[key]:
                del table[key]
        elif new is None:
            table.pop(key, None)
        elif not _change_list(table.get(key), old, new):
            if isinstance(old, list) and not _same(table.get(key), old):
                raise refusal(
                    f"The list '{key}' was changed both here and in the project file. Open the "
                    "project again, and repeat your change.",
                    f"De lijst '{key}' is zowel hier als in het projectbestand gewijzigd. Open het "
                    "project opnieuw, en herhaal uw wijziging.",
                )
            table[key] = _inline(new) if isinstance(table, InlineTable) else copy.deepcopy(new)


def _change_list(items: Parsed, before: Parsed, after: Parsed) -> bool:
    """Change a list item by item, so that each keeps its comments. Say whether that could be."""
    if not (isinstance(items, MutableSequence) and isinstance(after, list) and after):
        return False
    if not _same(items, before):
        return False
    if isinstance(items, AoT) and not all(isinstance(one, Mapping) for one in after):
        return False
    old_texts, new_texts = ([_canonical(item) for item in one] for one in (before, after))
    steps = difflib.SequenceMatcher(None, old_texts, new_texts, autojunk=False).get_opcodes()
    for _, start, end, first, last in reversed([step for step in steps if step[0] != "equal"]):
        pairs = list(zip(before[start:end], after[first:last], strict=False))
        for index in reversed(range(start + len(pairs), end)):
            del items[index]
        for index, (old, new) in enumerate(pairs, start):
            if isinstance(old, Mapping) and isinstance(new, Mapping):
                _change_table(items[index], old, new)
            else:
                items[index] = _item_for(items, new)
        for index, new in enumerate(after[first + len(pairs) : last], start + len(pairs)):
            items.insert(index, _item_for(items, new))
    return True


def _item_for(items: object, value: object) -> object:
    return copy.deepcopy(value) if type(items) in (list, AoT) else _inline(value)


def _inline(value: object) -> object:
    if not isinstance(value, Mapping):
        return value
    table = tomlkit.inline_table()
    table.update({key: _inline(item) for key, item in value.items()})
    return table


def _with_comments_of(old: str, new: str) -> str:
    """Return the new text, in which each line that lost its comment is back as a comment."""
    before, after = old.split("\n"), new.split("\n")
    lost = Counter(map(_comment, before)) - Counter(map(_comment, after))
    lines = []
    for tag, start, end, first, last in difflib.SequenceMatcher(None, before, after).get_opcodes():
        for line in before[start:end] if tag != "equal" else ():
            if (comment := _comment(line)) and lost[comment] > 0:
                lost[comment] -= 1
                lines.append(line if line.lstrip().startswith("#") else f"# {line.strip()}")
        lines += after[first:last]
    with suppress(ValueError):  # a text of several lines may hold what looks like a comment
        if _same(tomllib.loads(text := "\n".join(lines)), tomllib.loads(new)):
            return text
    return new


def _comment(line: str) -> str:
    return next((token[0] for token in TOKEN.finditer(line) if token[0].startswith("#")), "")


def _same(one: object, other: object) -> bool:
    """Return whether two values are the same in TOML. To Python, 1 and true are equal."""
    return _canonical(one) == _canonical(other)


def _canonical(value: object) -> str:
    plain = value.unwrap() if hasattr(value, "unwrap") else value
    return json.dumps(plain, sort_keys=True, default=str)


def _as_json(settings: Table) -> Table:
    return json.loads(json.dumps(settings, default=str))
