"""The engine names keys of the project file. The form's log says what they are called here."""

from __future__ import annotations

import re

from ..language import say
from .editor import Key, words

# A [table], a `key`, or a name with a dot or an underscore that is no part of a file's name.
NAME = re.compile(
    r"\[+(?P<table>[a-z_.]+)\]+|`(?P<key>[a-z_.]+)`"
    r"|(?<![\w/\\.'\"-])(?P<name>[a-z][a-z0-9]*(?:[_.][a-z0-9]+)+)(?![\w/\\'\"-]|\.\w)"
)


class Wording:
    def __init__(self, project: Key) -> None:
        self._labels = {"columns": say("Columns", "Kolommen")}
        for table in project["keys"]:
            self._labels[table["name"]] = words(table)
            for key in table.get("keys", ()):
                self._labels[f"{table['name']}.{key['name']}"] = words(key)
                if table["name"] in ("defaults", "trajectories"):
                    self._labels.setdefault(key["name"], words(key))

    def __call__(self, text: str) -> str:
        return NAME.sub(self._in_words, text)

    def _in_words(self, match: re.Match[str]) -> str:
        """A bare name stays beside its label, as it may be that of a column."""
        label = self._labels.get(match["table"] or match["key"] or match["name"])
        if not label:
            return match[0]
        return f"{label} ({match[0]})" if match["name"] else f"'{label}'"
