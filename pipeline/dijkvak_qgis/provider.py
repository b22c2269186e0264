"""The dijkvak branch of the Processing toolbox."""

from pathlib import Path

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithms.calculator import Calculator
from .algorithms.download import FetchAhn, NewProject
from .algorithms.forms import (
    AssessDike,
    AssessRegionalDike,
    DivideIntoSections,
    ExtractCrossSections,
)
from .algorithms.install import InstallEngine
from .algorithms.projects import CheckInput, OpenExample, Reinforce, RunProject
from .algorithms.results import Compare, Export, Report
from .catalogue import catalogue

ICON = str(Path(__file__).with_name("icon.svg"))
ALGORITHMS = (
    InstallEngine,
    OpenExample,
    NewProject,
    AssessDike,
    AssessRegionalDike,
    RunProject,
    CheckInput,
    Reinforce,
    FetchAhn,
    ExtractCrossSections,
    DivideIntoSections,
    Report,
    Export,
    Compare,
)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "dijkvak"

    def name(self) -> str:
        return "dijkvak"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        for model in catalogue()["models"]:
            self.addAlgorithm(Calculator(model))
