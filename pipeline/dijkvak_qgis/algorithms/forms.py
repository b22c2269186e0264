"""The algorithms that make a project file from the user's layers, and run it."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingOutputVectorLayer,
    QgsProcessingUtils,
)

from ..catalogue import catalogue
from ..engine.python import find_engine
from ..language import say
from ..project_file import write_project
from . import entries as e
from . import questions as q
from .base import MapAlgorithm, Values

OUTPUT_LAYERS = {
    "cross_sections": ("Cross-sections", "Dwarsprofielen"),
    "characteristic_points": ("Characteristic points", "Karakteristieke punten"),
    "sections": ("Sections", "Vakken"),
    "combined": ("Verdicts", "Oordelen"),
}


class Form(MapAlgorithm):
    command: str
    passed_on: ClassVar[tuple[str, ...]]  # the layers that a model can use

    def entries(self) -> tuple[e.Entry, ...]:
        raise NotImplementedError

    def initAlgorithm(self, config: Any = None) -> None:
        for entry in self.entries():
            self.add(entry.parameter(), entry.advanced)
        self.add_output(say("Result", "Resultaat"))
        self.addOutput(QgsProcessingOutputFile("PROJECT", say("Project file", "Projectbestand")))
        for name in self.passed_on:
            self.addOutput(QgsProcessingOutputVectorLayer(name.upper(), say(*OUTPUT_LAYERS[name])))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        find_engine()  # without one, nothing should be written
        output = self.needed_path(parameters, "OUTPUT", context)
        filled = e.Filled(self, parameters, context, output.with_name(f"{output.stem}_inputs"))
        project = write_project(filled.settings(self.entries()), output)
        feedback.pushInfo(say(f"Project file: {project}", f"Projectbestand: {project}"))
        if output.is_relative_to(Path(QgsProcessingUtils.tempFolder())):
            feedback.pushInfo(
                say(
                    "This result is temporary, and is gone when QGIS closes.",
                    "Dit resultaat is tijdelijk, en verdwijnt als QGIS sluit.",
                )
            )
        self.produce([self.command, project, "-o", output], output, parameters, context, feedback)
        layers = {name.upper(): f"{output}|layername={name}" for name in self.passed_on}
        return {"OUTPUT": str(output), "PROJECT": str(project), **layers}


class AssessDike(Form):
    key, branch, command = "assess_dike", "assess", "run"
    passed_on = tuple(OUTPUT_LAYERS)
    title = ("Assess dike", "Dijk beoordelen")
    about = (
        "Cuts cross-sections along the dike lines, checks each failure mechanism on all of "
        "them, divides the dike into sections and shows their verdicts.\n"
        "Only the lines and the terrain are required. A mechanism that lacks an input gives 'no "
        "data' and names it. A number that is not set takes the rule set's value.\n"
        "The form is saved as project.toml beside the result. Repeat the run, or edit that file "
        "for settings that are not here, with 'Run project'.",
        "Snijdt dwarsprofielen langs de dijklijnen, toetst daarop elk faalmechanisme, deelt de "
        "dijk in vakken in en toont hun oordeel.\n"
        "Alleen de lijnen en het terrein zijn verplicht. Een mechanisme dat invoer mist geeft "
        "'geen gegevens' en noemt die. Een getal dat niet is ingesteld komt uit de regelset.\n"
        "Het formulier wordt als project.toml naast het resultaat bewaard. Met 'Project "
        "doorrekenen' herhaalt u de berekening, ook na eigen aanvullingen in dat bestand.",
    )

    def entries(self) -> tuple[e.Entry, ...]:
        known = catalogue()
        rules = {name: (name, name) for name in known["rules"]}
        mechanisms = {code: (t["en"], t["nl"]) for code, t in known["mechanisms"].items()}
        return (
            q.LINE,
            q.WATER_SIDE,
            q.TERRAIN,
            *q.SOIL_AND_LOADS,
            q.ATTRIBUTES,
            e.Choice("RULES", ("Rule set", "Regelset"), "rules", options=rules),
            e.Choices(
                "MECHANISMS",
                ("Mechanisms; all if none is chosen", "Mechanismen; zonder keuze alle"),
                "mechanisms",
                options=mechanisms,
            ),
            *q.NORMS,
            *q.PROFILES,
            *q.SECTIONS,
            q.BATHYMETRY,
            q.DEFAULTS,
            *map(q.of_mechanisms, known["inputs"]),
        )


class ExtractCrossSections(Form):
    key, branch, command = "extract_cross_sections", "geometry", "profiles"
    passed_on = ("cross_sections", "characteristic_points")
    title = ("Extract cross-sections", "Dwarsprofielen snijden")
    about = (
        "Cuts cross-sections from the terrain along the dike lines, and finds their toes, "
        "crests, berms and ditches. Both layers can be passed on in a model.",
        "Snijdt dwarsprofielen uit het terrein langs de dijklijnen, en zoekt hun tenen, kruinen, "
        "bermen en sloten. Beide lagen zijn in een model door te geven.",
    )

    def entries(self) -> tuple[e.Entry, ...]:
        return (q.LINE, q.WATER_SIDE, q.TERRAIN, *q.PROFILES, q.BATHYMETRY)


class DivideIntoSections(Form):
    key, branch, command = "divide_into_sections", "geometry", "sections"
    passed_on = ("cross_sections", "characteristic_points", "sections")
    title = ("Divide into sections", "In vakken indelen")
    about = (
        "Divides the dike lines into sections of like geometry, each with the reason for its "
        "boundary. Layers with attributes add boundaries of their own. The sections, "
        "cross-sections and points can be passed on in a model.",
        "Deelt de dijklijnen in vakken van gelijke geometrie in, elk met de reden van zijn "
        "grens. Lagen met kenmerken voegen eigen grenzen toe. De vakken, dwarsprofielen en "
        "punten zijn in een model door te geven.",
    )

    def entries(self) -> tuple[e.Entry, ...]:
        return (
            q.LINE,
            q.WATER_SIDE,
            q.TERRAIN,
            q.ATTRIBUTES,
            *q.PROFILES,
            *q.SECTIONS,
            q.BATHYMETRY,
        )
