import pytest

from inputs.polder import Polder


@pytest.fixture
def polder(tmp_path):
    return Polder(tmp_path)
