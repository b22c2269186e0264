"""From the ZIP to a working engine."""

import ast
import io
import subprocess
import sys
import zipfile

import dijkvak
from real_qgis import Qgis
from support import dijkvak_command


def test_the_zip_holds_old_python_that_imports_only_qgis_and_the_standard_library(tmp_path):
    assert dijkvak_command("plugin", cwd=tmp_path).returncode == 0
    with zipfile.ZipFile(tmp_path / "dijkvak.zip") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert {name.partition("/")[0] for name in files} == {"dijkvak_qgis"}
    assert b"version=source" not in files["dijkvak_qgis/metadata.txt"]
    imported = set()
    for name in (name for name in files if name.endswith(".py")):
        for node in ast.walk(ast.parse(files[name], name, feature_version=(3, 9))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    assert imported - sys.stdlib_module_names == {"qgis", "processing"}

    # An installed engine writes the same ZIP as the checkout.
    (wheel,) = (data for name, data in files.items() if name.endswith(".whl"))
    zipfile.ZipFile(io.BytesIO(wheel)).extractall(tmp_path / "site")
    code = (
        "import dijkvak.cli as c; assert c.__file__.startswith(__import__('os').getcwd()); c.main()"
    )
    again = [sys.executable, "-c", code, "plugin", "-o", tmp_path / "again.zip"]
    subprocess.run(again, cwd=tmp_path / "site", check=True)
    with zipfile.ZipFile(tmp_path / "again.zip") as archive:
        assert set(archive.namelist()) == files.keys()
        (name,) = (name for name in files if name.endswith(".whl"))
        assert _names(archive.read(name)) == _names(wheel)


def _names(wheel):
    return sorted(zipfile.ZipFile(io.BytesIO(wheel)).namelist())


def test_install_engine_fills_an_empty_profile_and_then_the_example_runs(tmp_path):
    """Downloads the engine's packages, as a user's click does."""
    qgis = Qgis(tmp_path / "profiel é", engine=None)
    example = tmp_path / "voorbeeld"
    assert "not installed yet" in qgis.refusal("open_example", FOLDER=example)

    (tmp_path / "wheels").mkdir()
    assert "must hold the wheels" in qgis.refusal("install_engine", WHEELS=tmp_path / "wheels")
    assert not list(qgis.profile.glob("dijkvak/py*"))

    site = qgis.run("install_engine")["ENGINE"]
    assert site.startswith(str(qgis.profile))
    result = dijkvak.read_results(qgis.run("open_example", FOLDER=example)["OUTPUT"])
    assert {"pass", "fail"} <= set(result["stph"]["verdict"])


def test_a_python_that_is_too_old_points_to_the_way_out(tmp_path):
    qgis = Qgis(tmp_path, engine=None)
    old = tmp_path / "python3.9"
    old.write_text("#!/bin/sh\necho 3 9 0\n")  # what Python 3.9 answers to the probe
    old.chmod(0o755)
    with (qgis.profile / "QGIS" / "QGIS3.ini").open("a") as settings:
        settings.write(f"[Processing]\nConfiguration\\DIJKVAK_PYTHON={old}\n")
    said = qgis.refusal("install_engine")
    assert "is Python 3.9, which is too old" in said
    assert "DIJKVAK_PYTHON" in said
