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
from ..language import language, refusal, say
from ..main_thread import on_main_thread
from ..project_file import write_project
from . import entries as e
from .base import MapAlgorithm, Values

LINE = e.Layer("LINES", ("Dike lines", "Dijklijnen"), "trajectories", kinds=e.LINES, required=True)
TERRAIN = e.Rasters(
    "TERRAIN",
    ("Terrain (AHN ground model)", "Terrein (AHN-maaiveld)"),
    "terrain.paths",
    required=True,
)
WATER_SIDE = e.Choice(
    "WATER_SIDE",
    ("Water side, along the line's direction", "Waterzijde, in de richting van de lijn"),
    "trajectories.water_side",
    options={
        "auto": ("Find it", "Automatisch"),
        "left": ("Left", "Links"),
        "right": ("Right", "Rechts"),
    },
)
BATHYMETRY = e.Rasters(
    "BATHYMETRY", ("Bathymetry", "Bodemhoogte onder water"), "terrain.bathymetry", advanced=True
)
PROFILES = (
    e.Number(
        "SPACING",
        ("Distance between cross-sections [m]", "Afstand tussen dwarsprofielen [m]"),
        "profiles.spacing",
    ),
    e.Number(
        "OUTSIDE",
        ("Length on the water side [m]", "Lengte aan de waterzijde [m]"),
        "profiles.outside",
        advanced=True,
    ),
    e.Number(
        "INSIDE",
        ("Length on the land side [m]", "Lengte aan de landzijde [m]"),
        "profiles.inside",
        advanced=True,
    ),
)
SECTIONS = (
    e.Number(
        "MIN_LENGTH",
        ("Shortest section [m]", "Kortste vak [m]"),
        "sections.min_length",
        advanced=True,
    ),
    e.Number(
        "MAX_LENGTH",
        ("Longest section [m]", "Langste vak [m]"),
        "sections.max_length",
        advanced=True,
    ),
    e.Layer("DIVISION", ("Your own sections", "Eigen vakindeling"), "sections", advanced=True),
)
ATTRIBUTES = e.Layers(
    "ATTRIBUTES",
    (
        "Layers with attributes (polder level, sod, ...)",
        "Lagen met kenmerken (polderpeil, zode, ...)",
    ),
    "attributes",
)
SOIL_AND_LOADS = (
    e.Layer("SOIL_SEGMENTS", ("Soil: segments", "Ondergrond: segmenten"), "soil.segments"),
    e.File("SOIL_SCENARIOS", ("Soil: scenarios", "Ondergrond: scenario's"), "soil.scenarios"),
    e.File("SOIL_PROFILES", ("Soil: profiles", "Ondergrond: bodemprofielen"), "soil.profiles"),
    e.File("SOIL_PARAMETERS", ("Soil: parameters", "Ondergrond: parameters"), "soil.parameters"),
    e.File(
        "SOIL_DATABASE",
        (
            "Soil: a D-Soil Model file, in place of the four",
            "Ondergrond: D-Soil Model-bestand, in plaats van de vier",
        ),
        "soil.database",
    ),
    e.File("LOADS", ("Hydraulic loads", "Hydraulische belastingen"), "loads.path"),
    e.File(
        "LOADS_FOLDER",
        ("Hydraulic loads, as a folder", "Hydraulische belastingen, als map"),
        "loads.path",
        folder=True,
        advanced=True,
    ),
    e.File(
        "LOAD_LOCATIONS",
        ("Locations of the loads in that folder", "Locaties van de belastingen in die map"),
        "loads.locations",
        advanced=True,
    ),
)
NORMS = (
    e.Choice(
        "NORM",
        ("Test against", "Toetsen aan"),
        "norm",
        options={
            "lower_limit": ("Lower limit", "Ondergrens"),
            "signal": ("Signal value", "Signaleringswaarde"),
        },
    ),
    e.Number(
        "LOWER_LIMIT_NORM",
        ("Lower limit, if the lines have none [years]", "Ondergrens, als de lijn die mist [jaar]"),
        "defaults.lower_limit_norm",
    ),
    e.Number(
        "SIGNAL_NORM",
        (
            "Signal value, if the lines have none [years]",
            "Signaleringswaarde, als de lijn die mist [jaar]",
        ),
        "defaults.signal_norm",
    ),
    e.Choice(
        "ASSEMBLY",
        ("Assembly", "Assemblage"),
        "assembly",
        options={"wbi2017": ("WBI 2017", "WBI 2017"), "boi": ("BOI", "BOI")},
        advanced=True,
    ),
)
DEFAULTS = e.NamedValues(
    "DEFAULTS",
    (
        "Values where no layer gives one, each on a line: polder_level = 1.2",
        "Waarden waar geen laag die geeft, elk op een regel: polder_level = 1.2",
    ),
    "defaults",
    advanced=True,
)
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
        for entry in self.entries():
            entry.resolve(filled)
        project = write_project(on_main_thread(lambda: self._settings(filled)), output)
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

    def _settings(self, filled: e.Filled) -> dict[str, Any]:
        settings: dict[str, Any] = {"version": 1, "language": language()}
        given_by: dict[str, str] = {}
        for entry in self.entries():
            label = say(*entry.label)
            for key, value in entry.settings(filled).items():
                if key in given_by:
                    raise refusal(
                        f"'{given_by[key]}' and '{label}' both give {key}. Keep one.",
                        f"'{given_by[key]}' en '{label}' geven beide {key}. Houd er één.",
                    )
                given_by[key] = label
                table, _, name = key.partition(".")
                if name:
                    settings.setdefault(table, {})[name] = value
                else:
                    settings[key] = value
        return settings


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
        own_files = (
            e.File(
                f"{table}_{key}".upper(), (f"[{table}] {key}",) * 2, f"{table}.{key}", advanced=True
            )
            for table, key in known["files"]
        )
        return (
            LINE,
            WATER_SIDE,
            TERRAIN,
            *SOIL_AND_LOADS,
            ATTRIBUTES,
            e.Choice("RULES", ("Rule set", "Regelset"), "rules", options=rules),
            e.Choices(
                "MECHANISMS",
                ("Mechanisms; all if none is chosen", "Mechanismen; zonder keuze alle"),
                "mechanisms",
                options=mechanisms,
            ),
            *NORMS,
            *PROFILES,
            *SECTIONS,
            BATHYMETRY,
            DEFAULTS,
            *own_files,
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
        return (LINE, WATER_SIDE, TERRAIN, *PROFILES, BATHYMETRY)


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
        return (LINE, WATER_SIDE, TERRAIN, ATTRIBUTES, *PROFILES, *SECTIONS, BATHYMETRY)
