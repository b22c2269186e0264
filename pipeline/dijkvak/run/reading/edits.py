"""Keeps the points that a user edited in a result, before that result is replaced."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from dijkvak.core.corrections import Edit, group_of
from dijkvak.core.errors import Problems
from dijkvak.readers.terrain.edits import edits_in
from dijkvak.readers.terrain.points import EDIT_FIELDS, read_edits
from dijkvak.run.project import Project
from dijkvak.run.reading.earlier import earlier_results, facts_of, saved_at
from dijkvak.run.spreading.cache import cache_folder
from dijkvak.writers.tables import write_table


def keep_edits(project: Project, output: Path, problems: Problems) -> None:
    """Copy the edits in earlier results to the project's own file, before anything can fail.

    Points may be corrected in any result of the project. Each edit is copied once, so that an old
    one never returns over a newer one that was made elsewhere.
    """
    store = project.corrections_path
    newer = [x for x in earlier_results(project, output) if saved_at(x) > saved_at(store)]
    results = sorted({output.absolute(), *newer}, key=saved_at)
    found = {path: edits_in(path, problems) for path in results}
    if not any(found.values()):
        return
    kept = before = read_edits(store) if store.exists() else []
    for path, edits in found.items():
        copied = _copied_from(path) if before else []
        kept = _merged(kept, [edit for edit in edits if repr(edit) not in copied])
    if kept != before:
        rows = [
            [e.trajectory_id, *e.station, e.kind.name.lower(), *(e.position or (None, None))]
            for e in kept
        ]
        write_table(store, [field.name for field in EDIT_FIELDS], rows)
    for path, edits in found.items():
        _note_copied(path, edits)


def _copied_from(result: Path) -> list[str]:
    """Return the edits that were copied from this very result before, as far as the cache knows."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        notes = json.loads((cache_folder(result) / "edits.json").read_bytes())
        return list(notes[facts_of(result)["created"]])
    return []


def _note_copied(result: Path, edits: Sequence[Edit]) -> None:
    if edits:
        notes = {facts_of(result).get("created"): list(map(repr, edits))}
        with suppress(OSError):
            cache_folder(result).mkdir(parents=True, exist_ok=True)
            (cache_folder(result) / "edits.json").write_text(json.dumps(notes), encoding="utf-8")


def _merged(old: Sequence[Edit], new: Sequence[Edit]) -> list[Edit]:
    """Return the newest word on each point, in order of age.

    A berm or a ditch is deleted, or comes back, whole.
    """
    kept = {(edit.station, edit.kind): edit for edit in old}
    for edit in sorted(new, key=lambda edit: edit.position is not None):
        for kind in group_of(edit.kind):
            other = kept.get((edit.station, kind))
            if other and (kind == edit.kind or (other.position is None) != (edit.position is None)):
                del kept[edit.station, kind]
        kept[edit.station, edit.kind] = edit
    return list(kept.values())
