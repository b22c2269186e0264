"""Install engine."""

from __future__ import annotations

import shutil
from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
)

from ..engine.process import Outcome, run
from ..engine.python import UNPACKED, Python, all_homes, find_python, way_out, wheel
from ..language import refusal, say
from .base import Algorithm, Values

PIP = (
    "-s -m pip install --only-binary=:all: --no-input --disable-pip-version-check --no-compile "
    "--no-warn-conflicts --no-warn-script-location --progress-bar off"
)


class InstallEngine(Algorithm):
    key, branch = "install_engine", "start"
    title = ("Install engine", "Rekenkern installeren")
    about = (
        "Installs the program that does the computing, for you alone. It needs no administrator, "
        "about 1 GB of disk and a few minutes, and changes nothing in QGIS itself.\n"
        "The packages come from the internet, through the proxy that is set in QGIS. On a closed "
        "network, give a folder with their wheels.",
        "Installeert het programma dat het rekenwerk doet, alleen voor u. Dat vraagt geen "
        "beheerder, ongeveer 1 GB schijfruimte en enkele minuten, en verandert niets aan QGIS "
        "zelf.\n"
        "De pakketten komen van internet, via de proxy die in QGIS is ingesteld. Geef op een "
        "gesloten netwerk een map met hun wheels.",
    )

    def initAlgorithm(self, config: Values | None = None) -> None:
        label = say("Folder of wheels, for a closed network", "Map met wheels, zonder internet")
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.add(QgsProcessingParameterFile("WHEELS", label, folder, optional=True))
        label = say(
            "Compile now, so that a first run does not wait",
            "Nu compileren, zodat de eerste berekening daar niet op wacht",
        )
        self.add(QgsProcessingParameterBoolean("COMPILE", label, True), advanced=True)
        self.addOutput(QgsProcessingOutputString("ENGINE", say("Engine", "Rekenkern")))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        python = find_python()
        if python.has_engine:
            feedback.pushInfo(
                say(
                    f"{python.path} has the engine, so nothing is installed.",
                    f"{python.path} heeft de rekenkern, dus er wordt niets geïnstalleerd.",
                )
            )
            return {"ENGINE": python.path}
        site = python.site
        draft = site.with_name(f"{site.name}.new")
        shutil.rmtree(draft, ignore_errors=True)
        try:
            _install(python, draft, self.path(parameters, "WHEELS", context), feedback)
            patterns = ("py3.*", f"{UNPACKED}*")
            found = {one for home in all_homes() for name in patterns for one in home.glob(name)}
            for earlier in found - {draft}:
                shutil.rmtree(earlier, ignore_errors=True)
            draft.rename(site)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        if self.parameterAsBoolean(parameters, "COMPILE", context):
            _compile(python, site, feedback)
        feedback.pushInfo(
            say(
                "The engine is installed. Try 'Open example'.",
                "De rekenkern is geïnstalleerd. Probeer 'Voorbeeld openen'.",
            )
        )
        return {"ENGINE": str(site)}


def _install(
    python: Python, site: Path, wheels: Path | None, feedback: QgsProcessingFeedback
) -> None:
    engine = wheel()
    if engine is None:
        raise refusal(
            "This copy of the plugin holds no engine. Install the ZIP that `dijkvak plugin` "
            "writes, or set DIJKVAK_PYTHON.",
            "Deze kopie van de plug-in bevat geen rekenkern. Installeer de ZIP die `dijkvak "
            "plugin` schrijft, of zet DIJKVAK_PYTHON.",
        )
    feedback.setProgressText(say("Installing the packages", "Pakketten installeren"))
    offline = ["--no-index", "--find-links", str(wheels)] if wheels else []
    outcome = run(
        [python.path, *PIP.split(), *offline, "--target", str(site), str(engine)],
        feedback,
        online=not wheels,
    )
    if outcome.status:
        raise _pip_failure(outcome, python, wheels)
    feedback.setProgress(50)
    feedback.setProgressText(say("Trying the engine", "Rekenkern proberen"))
    outcome = run([*python.booting(site), "--try-imports"], feedback)
    if outcome.status:
        raise refusal(
            f"{python.path} refuses the engine's packages ({outcome.last_line}). {way_out()}",
            f"{python.path} weigert de pakketten van de rekenkern ({outcome.last_line}). "
            f"{way_out()}",
        )


def _compile(python: Python, site: Path, feedback: QgsProcessingFeedback) -> None:
    """The engine is in place by now, and compiles for itself if this fails or is cancelled."""
    feedback.setProgress(60)
    feedback.setProgressText(
        say(
            "Compiling the numerical code; this takes a minute or two",
            "Rekenkern compileren; dit duurt een of twee minuten",
        )
    )
    if (outcome := run([*python.booting(site), "--compile"], feedback)).status:
        feedback.pushWarning(
            say(
                f"Compiling stopped ({outcome.last_line}). A first run will take longer.",
                f"Het compileren is gestopt ({outcome.last_line}). De eerste berekening duurt "
                "daardoor langer.",
            )
        )


def _pip_failure(outcome: Outcome, python: Python, wheels: Path | None) -> QgsProcessingException:
    cause = outcome.last_line.removeprefix("ERROR: ")
    if "No module named pip" in cause:
        return refusal(
            f"{python.path} has no pip. Add it (the package python3-pip), or use another Python. "
            f"{way_out()}",
            f"{python.path} heeft geen pip. Voeg die toe (het pakket python3-pip), of gebruik een "
            f"andere Python. {way_out()}",
        )
    if wheels:
        version = "{}.{}".format(*python.version)
        return refusal(
            f"The installation failed ({cause}). {wheels} must hold the wheels of all packages, "
            f"for Python {version} on this system.",
            f"De installatie is mislukt ({cause}). {wheels} moet de wheels van alle pakketten "
            f"bevatten, voor Python {version} op dit systeem.",
        )
    return refusal(
        f"The installation failed ({cause}). Check the internet connection, the proxy under "
        "Settings > Options > Network and the free disk "
        f"space, or give a folder of wheels. If neither helps: {way_out()}",
        f"De installatie is mislukt ({cause}). Controleer de internetverbinding, de proxy "
        "onder Extra > Opties > Netwerk en de vrije "
        f"schijfruimte, of geef een map met wheels. Helpt dat niet: {way_out()}",
    )
