import pytest

from support import assert_cases_agree


@pytest.mark.parametrize("subject", ["overtopping", "grass"])
def test_every_reference_case_agrees(shared, subject):
    files = sorted((shared / "cases" / subject).glob("*.json"))
    assert files
    for file in files:
        assert_cases_agree(file)
