"""The algorithms that start from a result: report, export and compare."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
)

from ..engine.process import run_engine
from ..language import say
from .base import GEOPACKAGE, Algorithm, MapAlgorithm, Values

FORMATS = ["xlsx", "riskeer", "dam", "stix"]
TITLE_BLOCK = {
    "TITLE": ("Title", "Titel"),
    "AUTHOR": ("Author", "Opsteller"),
    "REVIEWER": ("Reviewer", "Controleur"),
    "DATE": ("Date", "Datum"),
}


def _result_parameter(name: str, en: str, nl: str) -> QgsProcessingParameterFile:
    return QgsProcessingParameterFile(name, say(en, nl), fileFilter=GEOPACKAGE)


class Report(Algorithm):
    key, branch = "report", "results"
    title = ("Write report", "Rapport schrijven")
    about = (
        "Writes the report of a result: one HTML file that works offline and prints well. Open "
        "it from the Results Viewer.\n"
        "What is left empty of the title block comes from the project.",
        "Schrijft het rapport van een resultaat: één HTML-bestand dat offline werkt en goed "
        "afdrukt. Open het vanuit het paneel met resultaten.\n"
        "Wat van het titelblok leeg blijft, komt uit het project.",
    )

    def initAlgorithm(self, config: Values | None = None) -> None:
        self.add(_result_parameter("RESULTS", "Result", "Resultaat"))
        for name, words in TITLE_BLOCK.items():
            self.add(QgsProcessingParameterString(name, say(*words), optional=True))
        label = say("Compare with an earlier result", "Vergelijk met eerder resultaat")
        self.add(QgsProcessingParameterFile("COMPARE", label, fileFilter=GEOPACKAGE, optional=True))
        label = say("Report", "Rapport")
        self.add(QgsProcessingParameterFileDestination("OUTPUT", label, "HTML files (*.html)"))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        result, output = (self.needed_path(parameters, n, context) for n in ("RESULTS", "OUTPUT"))
        given = {name: self.parameterAsString(parameters, name, context) for name in TITLE_BLOCK}
        given["COMPARE"] = self.path(parameters, "COMPARE", context)
        flags = [f"--{name.lower()}={value}" for name, value in given.items() if value]
        run_engine(["report", result, "-o", output, *flags], feedback, output.parent)
        return {"OUTPUT": str(output)}


class Export(Algorithm):
    key, branch = "export", "results"
    title = ("Export", "Exporteren")
    about = (
        "Writes files for other tools from a result.\n"
        "xlsx: a workbook with a sheet per mechanism.\n"
        "riskeer: the reference line, sections and profiles for Riskeer.\n"
        "dam: surface lines, characteristic points and soil for DAM.\n"
        "stix: the governing cross-sections for D-Stability.",
        "Schrijft uit een resultaat bestanden voor andere programma's.\n"
        "xlsx: een werkmap met een blad per mechanisme.\n"
        "riskeer: de referentielijn, vakken en profielen voor Riskeer.\n"
        "dam: profielschematisaties, karakteristieke punten en ondergrond voor DAM.\n"
        "stix: de maatgevende dwarsprofielen voor D-Stability.",
    )

    def initAlgorithm(self, config: Values | None = None) -> None:
        self.add(_result_parameter("RESULTS", "Result", "Resultaat"))
        self.add(
            QgsProcessingParameterEnum(
                "TO", say("Format", "Formaat"), FORMATS, defaultValue="xlsx", usesStaticStrings=True
            )
        )
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", say("Folder", "Map")))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        result, folder = (self.needed_path(parameters, n, context) for n in ("RESULTS", "OUTPUT"))
        to = self.parameterAsEnumString(parameters, "TO", context)
        run_engine(["export", result, "--to", to, "-o", folder], feedback, folder)
        return {"OUTPUT": str(folder)}


class Compare(MapAlgorithm):
    key, branch = "compare", "results"
    title = ("Compare runs", "Berekeningen vergelijken")
    about = (
        "Shows the stretches whose verdict differs between two results, and lists the inputs "
        "and settings that differ. The two need not have the same sections.",
        "Toont de strekkingen waarvan het oordeel tussen twee resultaten verschilt, en noemt de "
        "invoer en instellingen die verschillen. De vakken hoeven niet dezelfde te zijn.",
    )

    def initAlgorithm(self, config: Values | None = None) -> None:
        self.add(_result_parameter("OLD", "Earlier result", "Eerder resultaat"))
        self.add(_result_parameter("NEW", "Later result", "Later resultaat"))
        self.add_output(say("Changes", "Verschillen"))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        old, new, output = (
            self.needed_path(parameters, name, context) for name in ("OLD", "NEW", "OUTPUT")
        )
        self.produce(["compare", old, new, "-o", output], output, parameters, context, feedback)
        return {"OUTPUT": str(output)}
