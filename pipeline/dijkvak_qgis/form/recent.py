"""The projects that were last worked on, so that the form reopens filled in."""

from __future__ import annotations

import json
from pathlib import Path

from qgis.core import QgsProcessingUtils, QgsProject, QgsSettings

from ..main_thread import on_main_thread
from ..result_file import ResultFile
from ..result_layers import source_of

SETTING = "dijkvak/recent_projects"
ENTRY = ("dijkvak", "project")  # in the QGIS project
MOST = 8


def remember(project: Path, output: Path, map_project: QgsProject | None) -> None:
    """Without a QGIS project, as under `qgis_process`, no form will ask."""
    if map_project is None or project.is_relative_to(QgsProcessingUtils.tempFolder()):
        return

    def store() -> None:
        others = [(str(one), str(result)) for one, result in recent().items() if one != project]
        QgsSettings().setValue(SETTING, json.dumps([(str(project), str(output)), *others][:MOST]))
        map_project.writeEntry(*ENTRY, map_project.writePath(project.as_posix()))

    on_main_thread(store)


def recent() -> dict[Path, Path]:
    """Each project that still exists with its result, the last one first."""
    try:
        listed = json.loads(QgsSettings().value(SETTING, "[]"))
        return {Path(one): Path(result) for one, result in listed if Path(one).is_file()}
    except (ValueError, TypeError, OSError):
        return {}


def current(map_project: QgsProject) -> tuple[Path, Path] | None:
    """The project of this map, else that of a result on it, else the last one; with its result."""
    stored = Path(map_project.readPath(map_project.readEntry(*ENTRY)[0]))
    if stored.is_file():
        return stored, result_of(stored)
    for layer in map_project.layerTreeRoot().layerOrder():
        file, name = source_of(layer)
        if file and name == "combined" and (made_by := ResultFile(file).project):
            beside = file.with_name(made_by.name)  # the folder may be a copy
            return beside if beside.is_file() else made_by, file
    return next(iter(recent().items()), None)


def result_of(project: Path) -> Path:
    """Where the project's last result went. A second project in a folder gets a name of its own."""
    usual = project.with_name("results.gpkg")
    made_by = ResultFile(usual).project if usual.is_file() else None
    is_usual = project.name == (made_by.name if made_by else "project.toml")
    return recent().get(project) or (
        usual if is_usual else project.with_name(f"{project.stem}_results.gpkg")
    )
