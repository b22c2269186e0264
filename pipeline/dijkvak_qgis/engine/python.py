"""Which Python runs the engine, and where its packages are."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsSettings

from ..language import language, refusal, say
from .places import homes, installed

SETTING = "DIJKVAK_PYTHON"  # both the environment variable and the Processing setting
OLDEST = (3, 11)
BOOT = Path(__file__).with_name("boot") / "boot.py"
ADDED_PACKAGES = Path(__file__).with_name("added-packages.zip")  # since the first release
UNPACKED = "code-"
# These point at QGIS's own PROJ, GDAL and Python, and break the engine's.
FOREIGN = (
    "PROJ_LIB",
    "PROJ_DATA",
    "GDAL_DATA",
    "GDAL_DRIVER_PATH",
    "PYTHONHOME",
    "PYTHONPATH",
    "PYTHONEXECUTABLE",
)
PROBE = (
    "import importlib.util, sqlite3, ssl, sys;"
    "print(*sys.version_info[:2], int(bool(importlib.util.find_spec('dijkvak'))))"
)


@dataclass(frozen=True)
class Python:
    path: str
    version: tuple[int, int]
    has_engine: bool

    @property
    def site(self) -> Path:
        """Outside the plugin's folder. Another Python or another engine gets another name."""
        return home() / "py{}.{}-{}".format(*self.version, _release())

    def booting(self, *sites: Path) -> list[str]:
        """Not -I, which ignores the PYTHONHOME that QGIS's macOS wrapper sets."""
        return [self.path, "-s", "-S", "-X", "utf8", str(BOOT), os.pathsep.join(map(str, sites))]


def all_homes() -> list[Path]:
    return homes(Path(QgsApplication.qgisSettingsDirPath()))


def home() -> Path:
    return all_homes()[0]


def wheel() -> Path | None:
    return next(Path(__file__).parent.glob("dijkvak-*.whl"), None)


def find_engine() -> list[str]:
    """The command that the engine's arguments follow."""
    python = find_python()
    if python.has_engine:
        return [python.path, "-I", "-X", "utf8", "-m", "dijkvak"]
    if site := installed(all_homes(), python.site.name):
        return python.booting(site)
    if wheel() and (earlier := installed(all_homes(), "py{}.{}-*".format(*python.version))):
        return python.booting(_unpacked(), earlier)
    raise refusal(
        "The engine is not installed yet. Run 'Install engine' in the toolbox, under dijkvak.",
        "De rekenkern is nog niet geïnstalleerd. Voer 'Rekenkern installeren' uit in de toolbox, "
        "onder dijkvak.",
    )


def _release() -> str:
    shipped = wheel()
    return f"{zlib.crc32(shipped.read_bytes() if shipped else b''):08x}"


def _unpacked() -> Path:
    """This plugin's own engine, to run on the packages that an earlier release has installed."""
    folder = home() / f"{UNPACKED}{_release()}"
    if not folder.is_dir():
        home().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=home()) as scratch:
            for archive in filter(None, (wheel(), ADDED_PACKAGES)):
                shutil.unpack_archive(archive, Path(scratch, "new"), "zip")
            with suppress(OSError):  # another run has just done the same
                Path(scratch, "new").rename(folder)
    return folder


def find_python() -> Python:
    """That of DIJKVAK_PYTHON, else that of the setting, else QGIS's own."""
    if named := os.environ.get(SETTING, "").strip('" '):
        python = _probed(named, "-I")
        if python and python.has_engine:
            return python
        raise refusal(
            f"{SETTING} is {named}, which is not a Python that has the dijkvak engine. Correct "
            "it, or remove it and run 'Install engine'.",
            f"{SETTING} is {named}, en dat is geen Python met de rekenkern van dijkvak. Verbeter "
            "de variabele, of verwijder die en voer 'Rekenkern installeren' uit.",
        )
    chosen = str(QgsSettings().value(f"Processing/Configuration/{SETTING}", "") or "")
    probes = (_probed(path, "-s") for path in ([chosen] if chosen else _own_pythons()))
    python = next(filter(None, probes), None)
    if python is None:
        raise refusal(
            f"{chosen or 'The Python of QGIS'} can't be started. {way_out()}",
            f"{chosen or 'De Python van QGIS'} kan niet worden gestart. {way_out()}",
        )
    if python.version < OLDEST:
        version = "{}.{}".format(*python.version)
        raise refusal(
            f"{python.path} is Python {version}, which is too old for the engine. {way_out()}",
            f"{python.path} is Python {version}, en die is te oud voor de rekenkern. {way_out()}",
        )
    # Among QGIS's own packages, an engine would meet the wrong numpy.
    return python if chosen else Python(python.path, python.version, False)


def way_out() -> str:
    return say(
        "Install Python 3.11 to 3.13 from python.org, choose it under Settings > Options > "
        "Processing > Providers > dijkvak, and run 'Install engine'. Or set "
        f"{SETTING} to a Python that has dijkvak.",
        "Installeer Python 3.11 tot en met 3.13 van python.org, kies die onder Extra > Opties > "
        "Processing > Providers > dijkvak, en voer 'Rekenkern installeren' uit. Of zet "
        f"{SETTING} op een Python die dijkvak heeft.",
    )


def process_options(**variables: str) -> dict[str, Any]:
    """For a process without a window or QGIS's paths, that can be ended with all its workers."""
    replaced = {*FOREIGN, *map(str.upper, variables)}
    inherited = {name: value for name, value in os.environ.items() if name.upper() not in replaced}
    return {
        "env": {**inherited, "DIJKVAK_LANGUAGE": language(), "PYTHONUTF8": "1", **variables},
        "stdin": subprocess.DEVNULL,
        "encoding": "utf-8",
        "errors": "replace",
        "start_new_session": True,
        "creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0),
    }


def captured(command: list[str]) -> str:
    """What a short command prints; nothing if it can't run."""
    try:
        return subprocess.run(command, capture_output=True, timeout=60, **process_options()).stdout
    except (OSError, subprocess.TimeoutExpired):
        return ""


def _probed(path: str, flag: str) -> Python | None:
    try:
        major, minor, has_engine = map(int, captured([path, flag, "-c", PROBE]).split()[-3:])
    except ValueError:
        return None
    return Python(path, (major, minor), bool(has_engine))


def _own_pythons() -> list[str]:
    """On Windows and macOS, `sys.executable` is QGIS itself."""
    program, prefix = Path(sys.executable), Path(sys.prefix)
    candidates = (
        program,
        prefix / "python.exe",  # OSGeo4W and conda on Windows
        program.parent / "python",  # macOS, from 3.44
        program.parent / "bin" / "python3",  # macOS, before that
        prefix / "bin" / "python3",
    )
    return [str(p) for p in candidates if p.name.lower().startswith("python") and p.is_file()]
