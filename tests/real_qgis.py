"""Real QGIS as a subprocess, with the plugin's ZIP unpacked in a profile of its own."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from itertools import product
from pathlib import Path

import pytest

from support import dijkvak_command

# With another Python in front, QGIS loads no plugins. DIJKVAK_QGIS names a conda prefix with QGIS.
CONDA = os.environ.get("DIJKVAK_QGIS")
SYSTEM_PATH = f"{CONDA}/bin:/usr/bin:/bin" if CONDA else "/usr/bin:/bin"
OF_CONDA = {
    "QGIS_PREFIX_PATH": CONDA,
    "PYTHONPATH": f"{CONDA}/share/qgis/python:{CONDA}/share/qgis/python/plugins",
    "PROJ_DATA": f"{CONDA}/share/proj",
    "GDAL_DATA": f"{CONDA}/share/gdal",
}
SCRIPTS = Path(__file__).parent / "plugin" / "inside"
PLUGIN = Path(__file__).parents[1] / "pipeline" / "dijkvak_qgis"
PATIENCE = 900  # s; a first run compiles


def program(*names):
    for folder, name in product(SYSTEM_PATH.split(":"), names):
        if found := shutil.which(name, path=folder):
            return found
    pytest.skip(f"{names[-1]} is not installed (Debian: qgis python3-qgis python3-pip xvfb xauth)")


class Qgis:
    def __init__(self, folder, engine=sys.executable, locale="en_US"):
        # Debian 12's wrapper passes an option that the program itself rejects.
        self.processor = program("qgis_process.bin", "qgis_process")
        self.folder, self.profile = folder, folder / "profiles" / "default"
        self.plugin = self.profile / "python" / "plugins" / "dijkvak_qgis"
        written = dijkvak_command("plugin", "-o", folder / "dijkvak.zip")
        assert written.returncode == 0, written.stderr
        with zipfile.ZipFile(folder / "dijkvak.zip") as archive:
            archive.extractall(self.plugin.parent)
        (self.profile / "QGIS").mkdir()
        (self.profile / "QGIS" / "QGIS3.ini").write_text(
            "[PythonPlugins]\ndijkvak_qgis=true\nprocessing=true\n"
            f"[locale]\noverrideFlag=true\nuserLocale={locale}\n"
            "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n"
        )
        kept = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "DIJKVAK"))}
        self.environment = kept | {
            "PATH": SYSTEM_PATH,
            "LC_ALL": "C.UTF-8",
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "QT_QPA_PLATFORM": "offscreen",
            **(OF_CONDA if CONDA else {}),
            **({"DIJKVAK_PYTHON": engine} if engine else {}),
        }

    def process(self, *arguments, **variables):
        return _run([self.processor, *arguments], self.environment | variables)

    def attempt(self, algorithm, variables=None, **parameters):
        values = [
            f"{name}={item}"
            for name, value in parameters.items()
            for item in (value if isinstance(value, list) else [value])
        ]
        return self.process(
            "--json", "run", f"dijkvak:{algorithm}", "--", *values, **variables or {}
        )

    def run(self, algorithm, **parameters):
        done = self.attempt(algorithm, **parameters)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)["results"]

    def refusal(self, algorithm, **parameters):
        done = self.attempt(algorithm, **parameters)
        said = done.stdout + done.stderr
        assert done.returncode == 1, said
        assert "Traceback" not in said
        return said

    def desktop(self, script, screen="1600x1000", **given):
        """Runs the script's `main(desktop, **given)` in the QGIS window. Its failure fails here."""
        report = self.folder / "report.txt"
        report.unlink(missing_ok=True)
        job = {"script": str(SCRIPTS / script), "report": str(report), "given": given}
        environment = self.environment | {"DIJKVAK_JOB": json.dumps(job, default=str)}
        del environment["QT_QPA_PLATFORM"]
        display = [program("xvfb-run"), "-a", "-s", f"-screen 0 {screen}x24"]
        window = [program("qgis"), "--nologo", "--noversioncheck", "--code", SCRIPTS / "desktop.py"]
        done = _run([*display, *window], environment)
        said = report.read_text(encoding="utf-8") if report.exists() else done.stderr[-3000:]
        assert said == "finished", said


def _run(command, environment):
    return subprocess.run(
        command, env=environment, capture_output=True, encoding="utf-8", timeout=PATIENCE
    )
