"""From the ZIP to a working engine."""

import ast
import base64
import io
import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote

import dijkvak
from real_qgis import PLUGIN, Qgis
from support import dijkvak_command, make_project

PASSWORD = "geheim@:/ 1%"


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

    site = qgis.run("install_engine", COMPILE=False)["ENGINE"]  # the next test has that step
    assert site.startswith(str(qgis.profile))
    result = dijkvak.read_results(qgis.run("open_example", FOLDER=example)["OUTPUT"])
    assert {"pass", "fail"} <= set(result["stph"]["verdict"])

    # As the first release left it: another engine, among packages that lack what was added since.
    earlier = Path(site).rename(site[:-8] + "00000000")
    for package in earlier.glob("tomlkit*"):
        shutil.rmtree(package)
    (earlier / "dijkvak" / "__init__.py").write_text("raise SystemExit('the earlier engine')")
    said = qgis.refusal("ahn", LINES=example / "trajectory.gpkg", URL="nowhere", OUTPUT=example)
    assert "url = nowhere is not valid" in said


# Starts the engine as the plugin does, and prints the kernels that are still not compiled. One
# that another kernel names is compiled as a part of that.
LEFT_OUT = """
import gc, importlib, pkgutil, runpy, sys
runpy.run_path(sys.argv.pop(1), run_name="__main__")
import dijkvak, numba
for module in pkgutil.walk_packages(dijkvak.__path__, "dijkvak."):
    importlib.import_module(module.name)
kernels = [x for x in gc.get_objects() if isinstance(x, numba.core.dispatcher.Dispatcher)]
kernels = [x for x in kernels if x.__module__.startswith("dijkvak")]
parts = {name for x in kernels for name in x.py_func.__code__.co_names}
print(*sorted({x.__module__ for x in kernels if not x.signatures and x.__name__ not in parts}))
"""


def test_the_last_step_of_the_installation_compiles_every_kernel_of_a_run():
    boot, site = PLUGIN / "engine" / "boot" / "boot.py", sysconfig.get_path("purelib")
    command = [sys.executable, "-c", LEFT_OUT, boot, site, "--compile"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == ["dijkvak.tools.points"]  # a command of its own


def test_on_windows_the_engine_is_installed_locally_and_found_in_the_profile(tmp_path, monkeypatch):
    places = runpy.run_path(str(PLUGIN / "engine" / "places.py"))
    profile, local = tmp_path / "Roaming" / "default", tmp_path / "Local"
    monkeypatch.setenv("LOCALAPPDATA", str(local))
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        homes, of_another = (places["homes"](one) for one in (profile, profile.with_name("other")))
    assert homes[0].is_relative_to(local)
    assert homes[0] != of_another[0]
    (old := profile / "dijkvak" / "py3.12-0000000a").mkdir(parents=True)
    (homes[0] / "py3.12-0000000b.new").mkdir(parents=True)
    assert places["installed"](homes, "py3.12-*") == old


class Proxy(BaseHTTPRequestHandler):
    """Notes what it is asked and passes nothing on. Its refusal repeats the password."""

    def do_GET(self):
        self.server.asked.append((self.path, self.headers["Proxy-Authorization"]))
        self.send_response(404)
        self.end_headers()
        self.wfile.write(f"http://jan:{quote(PASSWORD, safe='')}@proxy refuses".encode())

    def log_message(self, *_):
        pass


def test_pip_and_downloads_go_through_the_proxy_of_qgis_and_hide_its_password(tmp_path):
    qgis = Qgis(tmp_path / "qgis", engine=None)
    project = make_project(tmp_path / "dike", length=100)
    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as server:
        server.asked, port = [], server.server_port
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with (qgis.profile / "QGIS" / "QGIS3.ini").open("a") as settings:
            settings.write(
                "[proxy]\nproxyEnabled=true\nproxyType=HttpProxy\nproxyHost=127.0.0.1\n"
                f'proxyPort={port}\nproxyUser=jan\nproxyPassword="{PASSWORD}"\n'
            )
        # The mock is the service too. Only a request to a proxy names the whole address.
        mock = f"http://127.0.0.1:{port}"
        project.write_text(f"{project.read_text()}[ahn]\nurl = '{mock}/wcs'\nretries = 0\n")
        qgis.environment = {
            name: value
            for name, value in qgis.environment.items()
            if not re.fullmatch(r"PIP_.*|.*_PROXY", name.upper())
        } | {"PIP_CONFIG_FILE": os.devnull, "PIP_INDEX_URL": f"{mock}/simple"}
        said = qgis.refusal("install_engine")
        said += qgis.refusal("ahn", variables={"DIJKVAK_PYTHON": sys.executable}, PROJECT=project)
        server.shutdown()
    login = "Basic " + base64.b64encode(f"jan:{PASSWORD}".encode()).decode()
    assert {(re.match(rf"{mock}/(\w+)", path)[1], given) for path, given in server.asked} == {
        ("simple", login),
        ("wcs", login),
    }
    assert "jan:****@proxy" in said
    assert "geheim" not in said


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
