import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["DIJKVAK_LANGUAGE"] = "en"

collect_ignore = ["plugin/inside", "released/qgis_names.py"]  # these only run inside QGIS

# The files of `--quick`, beside the examples in the docstrings.
QUICK = [
    "core/*",
    "physics/*",
    "physics/*/*",
    "readers/*",
    "division/*",
    "test_formulas.py",
    "test_units.py",
    "test_declarations.py",
    "test_surface.py",
]
SLOW = {"test_fuzz.py", "test_limits.py", "test_maps_saved_as.py", "test_stix.py"}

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


def pytest_ignore_collect(collection_path, config):
    if config.getoption("--quick") and collection_path.name.startswith("test_"):
        is_quick = any(map(collection_path.match, QUICK)) and collection_path.name not in SLOW
        return None if is_quick else True


def pytest_collection_modifyitems(items):
    """Start the longest tests first, so that no core waits for one of them at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("whole", "plugin"))


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only the tests that take little time")
    parser.addoption("--renew", action="store_true", help="store the whole results anew")
