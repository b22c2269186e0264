"""Keeps the points that a user edited in a result, before that result is replaced."""

from collections.abc import Sequence
from pathlib import Path

from dijkvak.core.corrections import Edit, group_of
from dijkvak.readers.terrain.edits import edits_in
from dijkvak.readers.terrain.points import EDIT_FIELDS, read_edits
from dijkvak.run.project import Project
from dijkvak.writers.tables import write_table

USUAL_RESULTS = ("profiles.gpkg", "sections.gpkg", "results.gpkg")


def keep_edits(project: Project, output: Path) -> None:
    """Copy the edits in earlier results to the project's own file, before anything can fail.

    Points are often corrected in the result of `profiles` and then used by `run`, so the usual
    results count too, if they were saved after that file.
    """
    store = project.corrections_path
    others = [project.path.with_name(name) for name in USUAL_RESULTS]
    newer = [path for path in others if saved_at(path) > saved_at(store)]
    found = [edits_in(path) for path in sorted({output.absolute(), *newer}, key=saved_at)]
    if not any(found):
        return
    kept = before = read_edits(store) if store.exists() else []
    for edits in found:
        kept = _merged(kept, edits)
    if kept != before:
        rows = [
            [e.trajectory_id, *e.station, e.kind.name.lower(), *(e.position or (None, None))]
            for e in kept
        ]
        write_table(store, [field.name for field in EDIT_FIELDS], rows)


def saved_at(path: Path) -> int:
    files = (path, path.with_name(f"{path.name}-wal"))
    return max((file.stat().st_mtime_ns for file in files if file.is_file()), default=0)


def _merged(old: Sequence[Edit], new: Sequence[Edit]) -> list[Edit]:
    """The newest word on a point holds. A berm or a ditch is deleted, or comes back, whole."""
    kept = {(edit.station, edit.kind): edit for edit in old}
    for edit in sorted(new, key=lambda edit: edit.position is not None):
        for kind in set(group_of(edit.kind)) - {edit.kind}:
            other = kept.get((edit.station, kind))
            if other and (other.position is None) != (edit.position is None):
                del kept[edit.station, kind]
        kept[edit.station, edit.kind] = edit
    return list(kept.values())
