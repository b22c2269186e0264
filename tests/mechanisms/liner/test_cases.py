import pytest

from support import assert_cases_agree

FILES = ["memo", "memo-safe-berm", "slopes", "two-wedge-computed", "two-wedge-published"]


@pytest.mark.parametrize("name", FILES)
def test_reference_cases(shared, name):
    assert_cases_agree(shared / "cases" / "liner" / f"{name}.json")
