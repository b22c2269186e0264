import pytest

from support import assert_cases_agree

FILES = [
    "kernel",
    "cover",
    "semiprob",
    "semiprob-verdict",
    "column",
    "seepage",
    "seepage-standard",
    "form",
    "piezometer",
]


@pytest.mark.parametrize("name", FILES)
def test_reference_cases(shared, name):
    assert_cases_agree(shared / "cases" / "piping" / f"{name}.json")
