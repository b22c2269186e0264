"""Against a local server that answers as the AHN service is described to."""

import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import rasterio

import dijkvak
from dijkvak.core.errors import Problems
from dijkvak.examples import invented
from dijkvak.readers.terrain import ahn
from dijkvak.tools.download import download_ahn
from support import dijkvak_command, plain_dike

ERROR = b"<ExceptionReport><ExceptionText>Size out of range</ExceptionText></ExceptionReport>"


def tile(left, bottom):
    """A dike along y = 430250, at 2 m."""
    level = np.tile(plain_dike(0, 430_250 - (bottom + 499 - 2 * np.arange(250)))[:, None], 250)
    with rasterio.MemoryFile() as memory:
        place = {"crs": "EPSG:28992", "transform": rasterio.Affine(2, 0, left, 0, -2, bottom + 500)}
        with memory.open(
            driver="GTiff", width=250, height=250, count=1, dtype="float32", **place
        ) as file:
            file.write(level.astype("float32"), 1)
        return memory.read()


class Service(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        fault = self.server.faults.pop(0) if self.server.faults else None
        body = tile(*map(int, re.findall(r"SUBSET=[xy]\((\d+)", self.path)))
        if fault == "silence":
            time.sleep(3)
            return
        self.send_response(503 if fault == "busy" else 200)
        self.end_headers()
        self.wfile.write(
            {"xml": ERROR, "busy": b"", "half": body[: len(body) // 2]}.get(fault, body)
        )

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(ahn, "FIRST_PAUSE", 0)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Service) as server:
        server.requests, server.faults = [], []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def project(tmp_path, server):
    invented.write_features(
        tmp_path / "line.geojson", [(np.array([[150_200, 430_250], [151_300, 430_250]]), {})]
    )
    (tmp_path / "project.toml").write_text(f"""
        trajectories = {{ path = "line.geojson", water_side = "left" }}
        terrain = {{ paths = ["tiles/*.tif"] }}
        ahn = {{ url = "http://127.0.0.1:{server.server_port}/wcs", timeout = 2 }}
    """)
    return tmp_path / "project.toml"


def download(project):
    download_ahn(
        dijkvak.load_project(project), project.with_name("tiles"), lambda *_: None, Problems()
    )
    return sorted(path.name for path in project.with_name("tiles").iterdir())


def test_the_corridor_alone_is_fetched_and_serves_as_terrain(project, server):
    assert dijkvak_command("ahn", project).returncode == 0
    assert len(server.requests) == 3
    assert all("COVERAGEID=dtm_05m" in request for request in server.requests)
    assert dijkvak_command("profiles", project).returncode == 0
    crest = dijkvak.read_results(project.with_name("profiles.gpkg"))["cross_sections"].crest_level
    assert crest.to_numpy() == pytest.approx(5, abs=0.01)


def test_passing_faults_are_retried(project, server):
    server.faults = ["busy", "half", "silence", None, "xml"]
    assert len(download(project)) == 3


def test_a_lasting_fault_is_named_leaves_no_half_tile_and_resumes(project, server):
    server.faults = [None, "half", "half", "half", "xml"]
    with pytest.raises(dijkvak.InputError, match="Size out of range"):
        download(project)
    assert [path.name for path in project.with_name("tiles").iterdir()] == [
        "dtm_05m_150000_430000.tif"
    ]
    server.requests.clear()
    assert (len(download(project)), len(server.requests)) == (3, 2)
