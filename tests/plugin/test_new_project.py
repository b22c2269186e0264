"""New project from open data, in real QGIS against the mocks."""

import shlex
import sys

import geopandas

import dijkvak
from only_mocks import command
from open_data import LINE, Mock, serving
from real_qgis import Qgis


def guarded_engine(folder, port):
    """A stand-in for Python that starts the engine under the guard."""
    engine = shlex.join(command(port))
    (script := folder / "python").write_text(
        f'#!/bin/sh\n[ "$4" = -m ] && shift 5 && exec {engine} "$@"\n'
        f'exec {shlex.quote(sys.executable)} "$@"\n'
    )
    script.chmod(0o755)
    return str(script)


def test_a_number_or_a_line_gives_a_project(tmp_path):
    own = geopandas.GeoDataFrame({"trajectory_id": ["kade"]}, geometry=[LINE], crs=28992)
    own.to_crs(3857).to_file(tmp_path / "own.fgb")
    with serving(Mock()) as mock:
        qgis = Qgis(tmp_path / "qgis", guarded_engine(tmp_path, mock.port))
        services = mock.file(tmp_path / "services.toml", "nbpw", "ahn")
        given = {"SERVICES": services, "FOLDER": tmp_path / "dijk één"}
        assert "are 61-2, 61-1" in qgis.refusal("new_project", TRAJECTORY_ID="61-3", **given)
        results = qgis.run("new_project", LINES=tmp_path / "own.fgb", **given)
    assert results["PROJECT"] == str(tmp_path / "dijk één" / "project.toml")
    assert set(dijkvak.read_results(results["OUTPUT"])["sections"].trajectory_id) == {"kade"}
