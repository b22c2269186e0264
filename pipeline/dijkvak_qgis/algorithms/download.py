"""The algorithms that download open data."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
    QgsProcessingUtils,
)

from ..engine.process import run_engine
from ..engine.requests import ask
from ..form.recent import remember
from ..language import refusal, say
from ..main_thread import on_main_thread
from . import entries as e
from . import questions as q
from .base import Algorithm, MapAlgorithm, Values
from .projects import project_parameter, update_inputs
from .sources import written

ENTRIES = (
    replace(q.LINE, required=False),
    e.Text("URL", ("Address of the service", "Adres van de dienst"), "ahn.url", advanced=True),
)


OWN_LINE = replace(
    q.LINE, label=("Or dike lines of your own", "Of eigen dijklijnen"), required=False
)


class NewProject(MapAlgorithm):
    key, branch = "new_project", "start"
    title = ("New project from open data", "Nieuw project uit open data")
    about = (
        "Type the number of a trajectory, such as 61-1, or choose dike lines of your own. This "
        "downloads the line and its norms (NBPW), the terrain (AHN), water and buildings (BGT), "
        "CPTs and borings (BRO) and the river bed (Rijkswaterstaat), and shows the cross-sections "
        "and the sections.\n"
        "Loads, the SOS and polder levels are no open data. Add them in 'Assess dike'.\n"
        "After a cancel or a failure, run it again with the same folder to carry on. An existing "
        "project is never overwritten.",
        "Typ het nummer van een traject, zoals 61-1, of kies eigen dijklijnen. Dit downloadt de "
        "lijn en de normen (NBPW), het terrein (AHN), water en panden (BGT), sonderingen en "
        "boringen (BRO) en de rivierbodem (Rijkswaterstaat), en toont de dwarsprofielen en de "
        "vakken.\n"
        "Belastingen, de SOS en polderpeilen zijn geen open data. Voeg die toe in 'Dijk "
        "beoordelen'.\n"
        "Start het na een annulering of storing opnieuw met dezelfde map om verder te gaan. Een "
        "bestaand project wordt nooit overschreven.",
    )

    def initAlgorithm(self, config: Values | None = None) -> None:
        label = say("Trajectory number, such as 61-1", "Trajectnummer, zoals 61-1")
        self.add(QgsProcessingParameterString("TRAJECTORY_ID", label, optional=True))
        self.add(OWN_LINE.parameter())
        label = say(
            "File with other addresses of services", "Bestand met andere adressen van diensten"
        )
        services = QgsProcessingParameterFile("SERVICES", label, extension="toml", optional=True)
        self.add(services, advanced=True)
        self.add_load_option()
        label = say("Folder of the project", "Map van het project")
        self.add(QgsProcessingParameterFolderDestination("FOLDER", label))
        self.addOutput(QgsProcessingOutputFile("PROJECT", say("Project file", "Projectbestand")))
        self.addOutput(QgsProcessingOutputFile("OUTPUT", say("Result", "Resultaat")))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        number = self.parameterAsString(parameters, "TRAJECTORY_ID", context).strip()
        if bool(number) == bool(parameters.get("LINES")):
            raise refusal(
                "Give either the number of a trajectory, or dike lines of your own.",
                "Geef het nummer van een traject, of anders eigen dijklijnen.",
            )
        folder = self.needed_path(parameters, "FOLDER", context)
        project, output = folder / "project.toml", folder / "sections.gpkg"
        if folder.is_relative_to(QgsProcessingUtils.tempFolder()):
            feedback.pushWarning(
                say(
                    "This folder is temporary. Copy it before you close QGIS, or it is lost.",
                    "Deze map is tijdelijk. Kopieer de map voordat u QGIS sluit, anders gaat die "
                    "verloren.",
                )
            )
        arguments: list[object] = ["new", "-o", folder]
        if services := self.path(parameters, "SERVICES", context):
            arguments += ["--services", services]
        with tempfile.TemporaryDirectory() as scratch:
            arguments += ["--", number] if number else self._own(parameters, context, Path(scratch))
            self.produce(arguments, output, parameters, context, feedback, online=True)
        remember(project, folder / "results.gpkg", context.project())
        made = str(output) if output.exists() else ""
        return {"FOLDER": str(folder), "PROJECT": str(project), "OUTPUT": made}

    def _own(
        self, parameters: Values, context: QgsProcessingContext, scratch: Path
    ) -> list[object]:
        """The arguments for the user's lines. Those that are no file yet are saved in `scratch`."""
        given = e.answers([OWN_LINE], self, parameters, context)
        lines = on_main_thread(lambda: written(given, scratch, scratch, []))["trajectories"]
        return [
            "--line",
            scratch / lines["path"],
            *[f"--layer={lines['layer']}"] * bool(lines["layer"]),
        ]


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

    def initAlgorithm(self, config: Values | None = None) -> None:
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
