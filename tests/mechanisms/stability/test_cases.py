import pytest

from support import assert_cases_agree


@pytest.mark.parametrize(
    "name", ["given-plane", "d-stability", "search", "phreatic-line", "probability"]
)
def test_reference_cases_agree(shared, name):
    assert_cases_agree(shared / "cases" / "stability" / f"{name}.json")
