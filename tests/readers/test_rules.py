"""A rules file of the user's own."""

import pytest

from dijkvak import InputError
from dijkvak.mechanisms.piping.rules import piping_rules
from dijkvak.readers.rules import read_rules


def read(folder, piping):
    (folder / "own.toml").write_text(f"[piping]\n{piping}\n")
    return piping_rules(read_rules("own.toml", folder))


@pytest.mark.parametrize("is_checked", [False, True])
def test_one_thickness_for_clay_and_topsoil_holds_for_every_foreland(tmp_path, is_checked):
    rules = read(tmp_path, "foreland_clay_and_topsoil = 1.8")
    assert rules.least_foreland_cover(is_checked) == 1.8


@pytest.mark.parametrize(
    ("piping", "words"),
    [
        ("foreland_clay_and_topsoil = 1.8\nforeland_clay = 1.0", "is the sum of"),
        ("foreland_clay_and_topsoil = 'thick'", "foreland_clay_and_topsoil is thick"),
    ],
)
def test_that_thickness_is_a_number_and_stands_alone(tmp_path, piping, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, piping)
