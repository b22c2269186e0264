"""Answers what the plugin asks about a project. Requests and answers are JSON objects."""

from collections.abc import Mapping
from pathlib import Path

from dijkvak.core.errors import InputError
from dijkvak.core.parsed import Document
from dijkvak.core.text import system_language, translated
from dijkvak.tools.form.editing import change_settings, read_settings


def answer(request: Document) -> dict[str, object]:
    """Return what some files hold, or the contents of a project file after any change."""
    if "databases" in request:
        return _databases(request["databases"], request["statistics"], request["closing_levels"])
    if "columns" in request:
        return _columns(request["columns"], request["files"], request["mapping"])
    path = Path(request["project"])
    if "change" in request:
        change_settings(path, **request["change"])
    settings, note = read_settings(path)
    return {"settings": settings, "note": note}


def _columns(
    key: str, files: list[dict[str, str]], mapping: Mapping[str, str]
) -> dict[str, object]:
    from dijkvak.tools.form.columns import columns_in  # its readers take seconds to import

    columns, problems = [], []
    for file in files:
        try:
            columns += columns_in(key, Path(file["path"]), file.get("layer"), mapping)
        except InputError as error:
            problems.append(error.message(system_language()))
    return {"columns": columns, "problems": problems}


def _databases(names: list[str], *others: str | None) -> dict[str, object]:
    from dijkvak.tools.form.databases import recognised

    found = recognised(list(map(Path, names)), *(Path(name) if name else None for name in others))
    return {
        "no_loads": list(map(str, found.no_loads)),
        "statistics": found.statistics and str(found.statistics),
        "note": translated(found.note, system_language()),
    }
