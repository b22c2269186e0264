import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["DIJKVAK_LANGUAGE"] = "en"

collect_ignore = ["plugin/inside", "released/qgis_names.py"]  # these only run inside QGIS

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Reference cases and real data, which are not part of the project."""
    folder = Path(os.environ.get("DIJKVAK_SHARED", Path(__file__).parents[2] / "shared"))
    if not folder.is_dir():
        pytest.skip("the reference cases and real data (../shared) are not here")
    return folder


def pytest_addoption(parser):
    parser.addoption("--renew", action="store_true", help="store the whole results anew")
