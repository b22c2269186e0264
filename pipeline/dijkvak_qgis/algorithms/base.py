"""What the algorithms share."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFileDestination,
)
from qgis.PyQt.QtGui import QIcon

from ..engine.process import run_engine
from ..language import refusal, say
from ..main_thread import on_main_thread
from ..parsed import Parsed
from ..result_layers import close_result, open_result

Values = dict[str, Parsed]
GEOPACKAGE = "GeoPackage (*.gpkg)"
GROUPS = {
    "start": ("1. Getting started", "1. Aan de slag"),
    "assess": ("2. Assess", "2. Beoordelen"),
    "geometry": ("3. Cross-sections and sections", "3. Dwarsprofielen en vakken"),
    "results": ("4. Results", "4. Resultaten"),
    "calculators": ("5. Calculators", "5. Rekenregels"),
}


class Algorithm(QgsProcessingAlgorithm):
    key: str
    branch: str  # one of GROUPS
    title: tuple[str, str]  # in English and Dutch
    about: tuple[str, str]

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return say(*self.title)

    def groupId(self) -> str:
        return self.branch

    def group(self) -> str:
        return say(*GROUPS[self.branch])

    def shortHelpString(self) -> str:
        return say(*self.about)

    def icon(self) -> QIcon:
        return self.provider().icon() if self.provider() else super().icon()

    def createInstance(self) -> Algorithm:
        return type(self)()

    def processAlgorithm(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        try:
            return self.carry_out(parameters, context, feedback)
        except OSError as error:
            raise refusal(
                f"{error.filename or 'A file'} can't be used ({error.strerror}). Free some "
                "space, or choose another place.",
                f"{error.filename or 'Een bestand'} is niet te gebruiken ({error.strerror}). Maak "
                "ruimte vrij, of kies een andere plek.",
            ) from None

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        raise NotImplementedError

    def add(self, parameter: QgsProcessingParameterDefinition, advanced: bool = False) -> None:
        if advanced:
            flag = QgsProcessingParameterDefinition.Flag.FlagAdvanced
            parameter.setFlags(parameter.flags() | flag)
        self.addParameter(parameter)

    def path(self, parameters: Values, name: str, context: QgsProcessingContext) -> Path | None:
        """Of a file or folder parameter; None when it is empty."""
        is_output = self.parameterDefinition(name).isDestination()
        read = self.parameterAsFileOutput if is_output else self.parameterAsFile
        text = read(parameters, name, context) if parameters.get(name) else ""
        return Path(text).absolute() if text else None

    def needed_path(self, parameters: Values, name: str, context: QgsProcessingContext) -> Path:
        path = self.path(parameters, name, context)
        if path is None:
            label = self.parameterDefinition(name).description()
            raise refusal(f"'{label}' is empty. Fill it in.", f"'{label}' is leeg. Vul het in.")
        return path


class MapAlgorithm(Algorithm):
    """Has the engine write a GeoPackage, and puts that on the map."""

    def add_load_option(self) -> None:
        label = say("Show the result on the map", "Toon het resultaat op de kaart")
        self.add(QgsProcessingParameterBoolean("LOAD", label, True))

    def add_output(self, label: str, optional: bool = False) -> None:
        self.add_load_option()
        self.add(
            QgsProcessingParameterFileDestination(
                "OUTPUT", label, GEOPACKAGE, None, optional, not optional
            )
        )

    def produce(
        self,
        arguments: Sequence[object],
        output: Path,
        parameters: Values,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        online: bool = False,
    ) -> None:
        """An earlier result that is on the map comes back when the run fails or is cancelled."""
        project = context.project()
        if project is None:  # as under qgis_process
            run_engine(arguments, feedback, output.parent, online)
            return
        earlier = on_main_thread(lambda: close_result(project, output))
        show = earlier is not None
        try:
            run_engine(arguments, feedback, output.parent, online)
            show = show or self.parameterAsBoolean(parameters, "LOAD", context)
        finally:
            if earlier or (show and output.exists()):
                on_main_thread(lambda: open_result(project, output, earlier))
