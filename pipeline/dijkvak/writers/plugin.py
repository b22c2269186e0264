"""The QGIS plugin as a ZIP, with the engine in it as a wheel.

The wheel is packed from the files that this program runs on, so it takes no checkout, no build
tools and no network. The same files always give the same bytes.
"""

import base64
import hashlib
import io
import json
import zipfile
from collections.abc import Mapping
from importlib import metadata, resources
from pathlib import Path

from dijkvak.writers.atomic import replacing

PLUGIN = "dijkvak_qgis"
PACKAGES = ("dijkvak", "dijkvak.layers", "dijkvak.configs", "dijkvak.samples", PLUGIN)
# Pure Python packages that the first release did not install. With these, its packages still serve.
ADDED = ("tomlkit",)
WHEEL = "Wheel-Version: 1.0\nGenerator: dijkvak\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write_plugin(path: Path, catalogue: Mapping[str, object]) -> None:
    version = metadata.version("dijkvak")
    files = _files_of(PLUGIN)
    files[f"{PLUGIN}/metadata.txt"] = files[f"{PLUGIN}/metadata.txt"].replace(
        b"version=source", f"version={version}".encode()
    )
    files[f"{PLUGIN}/catalogue.json"] = json.dumps(catalogue).encode()
    files[f"{PLUGIN}/engine/dijkvak-{version}-py3-none-any.whl"] = _wheel()
    files[f"{PLUGIN}/engine/added-packages.zip"] = _added_packages()
    with replacing(path) as draft:
        draft.write_bytes(_zipped(files))


def _wheel() -> bytes:
    installed = metadata.distribution("dijkvak")
    info = f"dijkvak-{installed.version}.dist-info"
    files = {name: data for package in PACKAGES for name, data in _files_of(package).items()}
    description = installed.read_text("METADATA") or installed.read_text("PKG-INFO") or ""
    files[f"{info}/METADATA"] = description.encode()
    files[f"{info}/entry_points.txt"] = (installed.read_text("entry_points.txt") or "").encode()
    files[f"{info}/WHEEL"] = WHEEL.encode()
    record = [f'"{name}",sha256={_digest(data)},{len(data)}' for name, data in files.items()]
    files[f"{info}/RECORD"] = "\n".join([*record, f"{info}/RECORD,,\n"]).encode()
    return _zipped(files)


def _added_packages() -> bytes:
    files = (file for name in ADDED for file in metadata.files(name) or ())
    return _zipped({file.as_posix(): file.read_binary() for file in files if file.suffix != ".pyc"})


def _files_of(package: str) -> dict[str, bytes]:
    # The plugin stands beside the engine, and only QGIS imports it.
    engine = Path(__file__).parents[1]
    folder = engine.with_name(PLUGIN) if package == PLUGIN else Path(str(resources.files(package)))
    inside = sorted(file.relative_to(folder) for file in folder.rglob("*") if file.is_file())
    return {
        f"{package.replace('.', '/')}/{file.as_posix()}": (folder / file).read_bytes()
        for file in inside
        if not any(part == "__pycache__" or part.startswith(".") for part in file.parts)
    }


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()


def _zipped(files: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
