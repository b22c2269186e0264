"""Download AHN."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterFolderDestination,
)

from ..engine.process import run_engine
from ..engine.requests import ask
from ..language import refusal, say
from ..main_thread import on_main_thread
from . import entries as e
from . import questions as q
from .base import Algorithm, Values
from .projects import project_parameter, update_inputs
from .sources import written

ENTRIES = (
    replace(q.LINE, required=False),
    e.Text("URL", ("Address of the service", "Adres van de dienst"), "ahn.url", advanced=True),
)


class FetchAhn(Algorithm):
    key, branch = "ahn", "assess"
    title = ("Download AHN", "AHN downloaden")
    about = (
        "Downloads the AHN ground model of the corridor along a dike. After a cancel or a "
        "failure, it carries on where it stopped.\n"
        "Give a project file, and the tiles go to its terrain folder. Or give dike lines and a "
        "folder, and then add that folder as the terrain of 'Assess dike'.",
        "Downloadt het AHN-maaiveldmodel van de strook langs een dijk. Na een annulering of "
        "storing gaat het verder waar het was gebleven.\n"
        "Geef een projectbestand, dan komen de tegels in zijn terreinmap. Of geef dijklijnen en "
        "een map, en voeg die map daarna toe als terrein van 'Dijk beoordelen'.",
    )

    def initAlgorithm(self, config: Any = None) -> None:
        self.add(project_parameter(optional=True))
        for entry in ENTRIES:
            self.add(entry.parameter(), entry.advanced)
        label = say("Folder for the tiles of these lines", "Map voor de tegels van deze lijnen")
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", label, None, True, False))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        project = self.path(parameters, "PROJECT", context)
        if project and not any(parameters.get(name) for name in ("LINES", "URL", "OUTPUT")):
            update_inputs(project, context, feedback)
            return {"OUTPUT": run_engine(["ahn", project], feedback, online=True).result}
        if project or not parameters.get("LINES"):
            raise refusal(
                "Give either a project file alone, or dike lines and a folder.",
                "Geef alleen een projectbestand, of anders dijklijnen en een map.",
            )
        folder = self.needed_path(parameters, "OUTPUT", context)
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch:
            given = e.answers(ENTRIES, self, parameters, context) | {"terrain": {"paths": [folder]}}
            project = Path(scratch, "project.toml")
            settings = on_main_thread(lambda: written(given, Path(scratch), Path(scratch), []))
            ask(project=project, change={"before": {}, "after": settings})
            run_engine(["ahn", project], feedback, folder, online=True)
        return {"OUTPUT": str(folder)}
