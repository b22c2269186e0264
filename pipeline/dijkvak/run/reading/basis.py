"""What each judgement and review rested on when it was made, kept in a file beside the project."""

import json
from pathlib import Path

from dijkvak.core.errors import InputError, refusal
from dijkvak.core.parsed import Document
from dijkvak.core.text import Text, joined
from dijkvak.readers.files.text import read_text
from dijkvak.run.project import Project
from dijkvak.run.reading.earlier import earlier_results
from dijkvak.writers.atomic import replacing

NOT_KEPT = Text(
    "Until then, a later run may miss that the ground under a new judgement or review has changed.",
    "Tot dan kan een latere berekening missen dat er onder een nieuw eigen oordeel of een nieuwe "
    "controle iets is veranderd.",
)


class Basis:
    """By the key of a row, what its author saw. Once that is known, it never changes."""

    def __init__(self, project: Project, output: Path) -> None:
        self.path = project.path.with_name("dijkvak-basis.json")
        self._project, self._output = project, output
        self._known = _read(self.path) if self.path.exists() else {}
        self._count = len(self._known)

    def get(self, key: str) -> Document | None:
        return self._known.get(key)

    def add(self, key: str, seen: Document) -> Document:
        return self._known.setdefault(key, seen)

    def results_seen(self) -> list[Path]:
        """Return the results that the author of a new row may have looked at, the newest first."""
        return earlier_results(self._project, self._output)[::-1]

    def store(self) -> list[str]:
        """Keep what is new, and return a warning if that fails, since the result is sound."""
        try:
            if len(self._known) > self._count:
                with replacing(self.path) as draft:
                    draft.write_text(json.dumps(self._known), encoding="utf-8")
        except InputError as error:
            return [joined([*error.problems, NOT_KEPT], " ")]
        return []


def _read(path: Path) -> dict[str, Document]:
    try:
        known = json.loads(read_text(path))
        if all(isinstance(one, dict) for one in known.values()):
            return known
    except (ValueError, AttributeError, RecursionError):
        pass
    raise refusal(
        f"{path.name} is damaged. Put back a copy, or delete it: all judgements and reviews then "
        "count as made on the last result.",
        f"{path.name} is beschadigd. Zet een kopie terug, of verwijder het: alle eigen oordelen en "
        "controles gelden dan als gegeven op het laatste resultaat.",
    )
