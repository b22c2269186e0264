import json

import pytest

import dijkvak
from support import make_project


@pytest.fixture(scope="session")
def result(tmp_path_factory):
    """400 m whose first half fails, under a name that is a path, a formula and markup."""
    folder = tmp_path_factory.mktemp("result")
    project = make_project(folder, length=400.0, covers=(1.0, 15.0), noise=0.01)
    line = folder / "line.geojson"
    line.write_text(line.read_text().replace('"43-1"', json.dumps("../=1+1<u>")))
    for name in ("segments.geojson", "scenarios.csv", "profiles.csv"):
        (folder / name).write_text((folder / name).read_text().replace("S0", "=A1"))
    return dijkvak.run_project(project)
