"""The algorithms that start from a project file."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingOutputString,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsVectorLayer,
)

from ..catalogue import catalogue
from ..engine.process import run_engine
from ..form.recent import remember
from ..language import say
from ..main_thread import on_main_thread
from ..result_layers import require_saved, source_of
from .base import Algorithm, MapAlgorithm, Values
from .calls import warn_of_later_call
from .copies import refresh_copies

COMMANDS = ("run", "sections", "profiles")  # in the order of the parameter GOAL
READ_UNASKED = ("judgements.gpkg", "reviews.gpkg", "divisions.gpkg")  # beside the project file


def project_parameter(optional: bool = False) -> QgsProcessingParameterFile:
    label = say("Project file", "Projectbestand")
    return QgsProcessingParameterFile(
        "PROJECT", label, fileFilter="dijkvak (*.toml);;* (*.*)", optional=optional
    )


def _project_file(project: Path) -> Path:
    return project / "project.toml" if project.is_dir() else project


def update_inputs(
    project: Path,
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
    just_made: Collection[Path] = (),
) -> None:
    """Makes sure that the files of a project hold what the map shows."""
    file = _project_file(project)
    _require_saved_inputs(file, context)
    refresh_copies(file, context, feedback, just_made)


def _require_saved_inputs(file: Path, context: QgsProcessingContext) -> None:
    """Refuses unsaved edits in any layer whose file the project reads."""
    if context.project() is None or not file.is_file():
        return
    text = file.read_text(encoding="utf-8", errors="replace").lower()
    unnamed = [file.with_name(name) for name in READ_UNASKED]

    def check() -> None:
        for layer in context.project().mapLayers().values():
            path = source_of(layer)[0] if isinstance(layer, QgsVectorLayer) else None
            if path and (path.name.lower() in text or path in unnamed):
                require_saved(layer)

    on_main_thread(check)


class OpenExample(MapAlgorithm):
    key, branch = "open_example", "start"
    title = ("Open example", "Voorbeeld openen")
    about = (
        "Copies an example project into a folder, runs it and shows the result.\n"
        "Wanssum has real terrain along the Maas; the other examples are generated. Subsoil and "
        "loads are invented in all of them.",
        "Kopieert een voorbeeldproject naar een map, rekent het door en toont het resultaat.\n"
        "Wanssum heeft echt terrein langs de Maas; de rivierdijk (river), zeedijk (sea) en "
        "boezemkade (canal) zijn gegenereerd. "
        "Ondergrond en belastingen zijn overal verzonnen.",
    )

    def initAlgorithm(self, config: Values | None = None) -> None:
        names = catalogue()["examples"]
        self.add(
            QgsProcessingParameterEnum(
                "EXAMPLE",
                say("Example", "Voorbeeld"),
                names,
                defaultValue=names[0],
                usesStaticStrings=True,
            )
        )
        self.add_load_option()
        self.add(QgsProcessingParameterFolderDestination("FOLDER", say("Folder", "Map")))
        self.addOutput(QgsProcessingOutputFile("OUTPUT", say("Result", "Resultaat")))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        name = self.parameterAsEnumString(parameters, "EXAMPLE", context)
        folder = self.needed_path(parameters, "FOLDER", context)
        output = folder / "results.gpkg"
        self.produce(["demo", name, "-o", folder], output, parameters, context, feedback)
        remember(folder / "project.toml", output, context.project())
        return {"FOLDER": str(folder), "OUTPUT": str(output)}


class RunProject(MapAlgorithm):
    key, branch = "run_project", "assess"
    title = ("Run project", "Project doorrekenen")
    about = (
        "Runs a project and shows the result. 'Assess dike' saves a project, and so does every "
        "example.\n"
        "Layers of the map that the project holds a copy of are copied again. Your own verdicts, "
        "reviews and corrected points are kept. A run that fails or is cancelled leaves the "
        "earlier result as it was.",
        "Rekent een project door en toont het resultaat. 'Dijk beoordelen' slaat een project op, "
        "en elk voorbeeld ook.\n"
        "Kaartlagen waarvan het project een kopie heeft, worden opnieuw gekopieerd. Uw eigen "
        "oordelen, controles en gecorrigeerde punten blijven behouden. Na een fout of annulering "
        "blijft het eerdere resultaat zoals het was.",
    )

    def initAlgorithm(self, config: Values | None = None) -> None:
        self.add(project_parameter())
        goals = [
            say("The whole assessment", "De hele beoordeling"),
            say("Cross-sections and sections", "Dwarsprofielen en vakken"),
            say("Cross-sections only", "Alleen dwarsprofielen"),
        ]
        label = say("What to compute", "Wat te berekenen")
        self.add(QgsProcessingParameterEnum("GOAL", label, goals, defaultValue=0), advanced=True)
        self.add_output(
            say("Result, if not beside the project", "Resultaat, indien niet bij het project"),
            optional=True,
        )

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        project = self.needed_path(parameters, "PROJECT", context)
        update_inputs(project, context, feedback)
        command = COMMANDS[self.parameterAsEnum(parameters, "GOAL", context)]
        file = _project_file(project)
        beside = file.parent / ("results.gpkg" if command == "run" else f"{command}.gpkg")
        output = self.path(parameters, "OUTPUT", context) or beside
        warn_of_later_call(file, output, feedback)
        if command == "run":
            remember(file, output, context.project())
        self.produce([command, project, "-o", output], output, parameters, context, feedback)
        return {"OUTPUT": str(output)}


class Reinforce(MapAlgorithm):
    key, branch = "reinforce", "assess"
    title = ("Find the least reinforcement", "Kleinste versterking zoeken")
    about = (
        "Finds for each failing stretch the berm or higher crest of least volume with which it "
        "passes, and shows the ground that this takes. It is a first estimate, without settlement "
        "or cost.\n"
        "To assess the design, add the layer of measures to the project as a layer of attributes, "
        "and run it again.",
        "Zoekt voor elke afgekeurde strekking de berm of kruinverhoging met het kleinste volume "
        "waarmee die voldoet, en toont het ruimtebeslag. Het is een eerste raming, zonder zetting "
        "of kosten.\n"
        "Wilt u het ontwerp beoordelen, voeg de laag met maatregelen dan als attribuutlaag aan het "
        "project toe, en reken het opnieuw door.",
    )

    def initAlgorithm(self, config: Values | None = None) -> None:
        self.add(project_parameter())
        label = say(
            "Measures, if not beside the project", "Maatregelen, indien niet bij het project"
        )
        self.add_output(label, optional=True)

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        project = self.needed_path(parameters, "PROJECT", context)
        update_inputs(project, context, feedback)
        beside = _project_file(project).parent / "measures.gpkg"
        output = self.path(parameters, "OUTPUT", context) or beside
        self.produce(["reinforce", project, "-o", output], output, parameters, context, feedback)
        return {"OUTPUT": str(output)}


class CheckInput(Algorithm):
    key, branch = "check_input", "assess"
    title = ("Check input", "Invoer controleren")
    about = (
        "Reads all input of a project, and lists every problem and what each mechanism still "
        "lacks. It computes nothing.",
        "Leest alle invoer van een project, en noemt elk probleem en wat elk mechanisme nog "
        "mist. Er wordt niets berekend.",
    )

    def initAlgorithm(self, config: Values | None = None) -> None:
        self.add(project_parameter())
        self.addOutput(QgsProcessingOutputString("SUMMARY", say("Summary", "Samenvatting")))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        project = self.needed_path(parameters, "PROJECT", context)
        update_inputs(project, context, feedback)
        return {"SUMMARY": "\n".join(run_engine(["check", project], feedback).lines)}
