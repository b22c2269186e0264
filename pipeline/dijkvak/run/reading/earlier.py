"""The results that earlier runs of a project have left."""

import sqlite3
from contextlib import suppress
from pathlib import Path

from dijkvak.readers.files.sqlite import read_only
from dijkvak.run.project import Project

USUAL_RESULTS = ("profiles.gpkg", "sections.gpkg", "results.gpkg")


def earlier_results(project: Project, output: Path) -> list[Path]:
    """Return the results beside the project file and beside the output, the last made last.

    One that was made from a project file of another name is left out, unless it has a usual name
    or is the output itself.
    """
    output, folder = output.absolute(), project.path.parent
    expected = {output, *(folder / name for name in USUAL_RESULTS)}
    made = {}
    for path in {*folder.glob("*.gpkg"), *output.parent.glob("*.gpkg")}:
        facts = {} if path.name.startswith(".") else facts_of(path)
        if facts and (path in expected or _is_of(project, facts.get("project") or "", path)):
            made[path] = facts.get("created") or "", path.stat().st_mtime_ns
    return sorted(made, key=made.__getitem__)


def _is_of(project: Project, recorded: str, result: Path) -> bool:
    """Return whether a result names this project file, also after their folder was moved."""
    named = Path(recorded.replace("\\", "/"))
    is_beside = result.parent == project.path.parent
    return named == project.path or (is_beside and named.name == project.path.name)


def facts_of(result: Path) -> dict[str, str]:
    """Return a result's `run_info`, or nothing for any other file."""
    with suppress(sqlite3.Error, OSError), read_only(result) as database:
        return dict(database.execute("SELECT key, value FROM run_info"))
    return {}


def saved_at(path: Path) -> int:
    """Return when a file was last changed, in ns, also by a program that still has it open."""
    files = (path, path.with_name(f"{path.name}-wal"))
    return max((file.stat().st_mtime_ns for file in files if file.is_file()), default=0)
