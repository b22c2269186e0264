import os

import pytest

from dijkvak.core.errors import Problems
from dijkvak.tools.new import new_project
from dijkvak.tools.services.addresses import Addresses
from only_mocks import allow_only
from open_data import Clock, Mock, serving


@pytest.fixture(autouse=True)
def ports(monkeypatch):
    """The ports of 127.0.0.1 that may be asked. Any other address fails the test."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    allow_only(allowed := set(), monkeypatch.setattr)
    return allowed


@pytest.fixture
def mock(ports):
    with serving(Mock()) as started:
        ports.add(started.port)
        yield started


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "deep" / "dijk één"


@pytest.fixture
def new(mock, clock, folder):
    """Download 61-1 from NBPW and the services with some keys, or from other addresses."""

    def new(*keys, dike="61-1", to=folder, progress=lambda share, text: None, **others):
        addresses = Addresses(**mock.addresses("nbpw", *keys) | others)
        with new_project(dike, to, addresses, progress, Problems(), clock.patience()) as outcome:
            return outcome

    return new
