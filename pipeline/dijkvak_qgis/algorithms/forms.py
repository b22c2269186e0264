"""The algorithms that put the user's layers in a project file, and run it."""

from __future__ import annotations

from pathlib import Path
from typing import ClassVar

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingOutputVectorLayer,
    QgsProcessingUtils,
)
from qgis.PyQt.QtWidgets import QWidget

from ..catalogue import catalogue
from ..engine.python import find_engine
from ..form.recent import remember
from ..language import say
from . import entries as e
from . import questions as q
from .base import MapAlgorithm, Values
from .calls import write_call
from .projects import update_inputs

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

    def initAlgorithm(self, config: Values | None = None) -> None:
        for entry in self.entries():
            self.add(entry.parameter(), entry.advanced)
        self.add_output(say("Result", "Resultaat"))
        self.addOutput(QgsProcessingOutputFile("PROJECT", say("Project file", "Projectbestand")))
        for name in self.passed_on:
            self.addOutput(QgsProcessingOutputVectorLayer(name.upper(), say(*OUTPUT_LAYERS[name])))

    def answers(self, parameters: Values, context: QgsProcessingContext) -> Values:
        return e.answers(self.entries(), self, parameters, context)

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        find_engine()  # without one, nothing should be written
        output = self.needed_path(parameters, "OUTPUT", context)
        given = self.answers(parameters, context)
        asked = [key for entry in self.entries() for key in entry.keys]
        project, copies = write_call(given, asked, output, feedback)
        update_inputs(project, context, feedback, copies)
        if self.command == "run":
            remember(project, output, context.project())
        if output.is_relative_to(Path(QgsProcessingUtils.tempFolder())):
            feedback.pushInfo(
                say(
                    "This result is temporary, and is gone when QGIS closes.",
                    "Dit resultaat is tijdelijk, en verdwijnt als QGIS sluit.",
                )
            )
        self.produce([self.command, project, "-o", output], output, parameters, context, feedback)
        return self.outputs(project, output)

    def outputs(self, project: Path, output: Path) -> Values:
        layers = {name.upper(): f"{output}|layername={name}" for name in self.passed_on}
        return {"OUTPUT": str(output), "PROJECT": str(project), **layers}


class Assessment(Form):
    """In the toolbox it opens the project form. Its parameters serve models and scripts."""

    branch, command = "assess", "run"
    passed_on = tuple(OUTPUT_LAYERS)
    rules: str | None = None  # the one rule set that it is for

    def createCustomParametersWidget(self, parent: QWidget | None = None) -> QWidget | None:
        from ..form.dialog import ProjectForm

        return ProjectForm(self, parent) if catalogue().get("project") else None

    def mechanisms(self) -> e.Entry:
        known = catalogue()
        options = {
            code: (title["en"], title["nl"])
            for code, title in known["mechanisms"].items()
            if self.rules is None or self.rules in title["rules"]
        }
        label = ("Mechanisms; all if none is chosen", "Mechanismen; zonder keuze alle")
        return e.Choices("MECHANISMS", label, "mechanisms", options=options)

    def own_inputs(self) -> list[e.Entry]:
        """Those that the mechanisms declare."""
        return [
            q.of_mechanisms(one)
            for one in catalogue()["inputs"]
            if self.rules is None or self.rules in one["rules"]
        ]


class AssessDike(Assessment):
    key = "assess_dike"
    title = ("Assess dike", "Dijk beoordelen")
    about = (
        "Cuts cross-sections along the dike lines, checks each failure mechanism on all of "
        "them, divides the dike into sections and shows their verdicts.\n"
        "Only the lines and the terrain are required. A mechanism that lacks an input gives 'no "
        "data' and names it. A number that is not set takes the rule set's value.\n"
        "From the toolbox it opens the form of a project. From a model or a script, the parameters "
        "go into project.toml beside the result. What you added there yourself stays in force, "
        "and the log lists it.",
        "Snijdt dwarsprofielen langs de dijklijnen, toetst daarop elk faalmechanisme, deelt de "
        "dijk in vakken in en toont hun oordeel.\n"
        "Alleen de lijnen en het terrein zijn verplicht. Een mechanisme dat invoer mist geeft "
        "'geen gegevens' en noemt die. Een getal dat niet is ingesteld komt uit de regelset.\n"
        "Vanuit de toolbox opent het formulier van een project. Vanuit een model of script komen "
        "de parameters in project.toml naast het resultaat. Wat u daar zelf hebt toegevoegd blijft "
        "gelden, en staat in het logboek.",
    )

    def entries(self) -> tuple[e.Entry, ...]:
        rules = {name: (name, name) for name in catalogue()["rules"]}
        return (
            q.LINE,
            q.WATER_SIDE,
            q.TERRAIN,
            *q.SOIL,
            *q.LOADS,
            q.ATTRIBUTES,
            e.Choice("RULES", ("Rule set", "Regelset"), "rules", options=rules),
            self.mechanisms(),
            *q.NORMS,
            *q.PROFILES,
            *q.SECTIONS,
            q.BATHYMETRY,
            q.DEFAULTS,
            *self.own_inputs(),
        )


class AssessRegionalDike(Assessment):
    key, rules = "assess_regional_dike", "regional"
    title = ("Assess regional dike", "Regionale kering toetsen")
    about = (
        "Assesses a regional dike, such as that of a canal, on its height, piping, slope "
        "stability, trees and the observations of an inspection.\n"
        "It works as 'Assess dike' does, with an IPO class in place of a norm. The test level and "
        "the polder level are attributes, from a layer or as a default value.",
        "Toetst een regionale kering, zoals een boezemkade, op hoogte, piping, macrostabiliteit, "
        "bomen en de waarnemingen van een inspectie.\n"
        "Het werkt als 'Dijk beoordelen', met een IPO-klasse in plaats van een norm. Het toetspeil "
        "en het polderpeil zijn kenmerken, uit een laag of als standaardwaarde.",
    )

    def entries(self) -> tuple[e.Entry, ...]:
        return (
            q.LINE,
            q.WATER_SIDE,
            q.IPO_CLASS,
            q.TERRAIN,
            q.BATHYMETRY,
            *q.SOIL,
            q.ATTRIBUTES,
            q.DEFAULTS,
            self.mechanisms(),
            *self.own_inputs(),
            *q.PROFILES,
            *q.SECTIONS,
        )

    def answers(self, parameters: Values, context: QgsProcessingContext) -> Values:
        return {"rules": self.rules, **super().answers(parameters, context)}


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
