import pytest

from support import assert_cases_agree

FILES = [
    *("bank-shapes", "bank-template", "cpt-loosest-5m", "detailed-manual", "detailed-rules"),
    *("retrogression-edges", "retrogression-form", "retrogression-standard"),
    *("simple-branches", "simple-hhsk", "simple-wshd"),
    *("state-parameter-cone", "state-parameter-groundhog", "state-parameter-liquepy"),
]


@pytest.mark.parametrize("name", FILES)
def test_reference_cases(shared, name):
    assert_cases_agree(shared / "cases" / "flow-slide" / f"{name}.json")
