"""A value in another unit, or a hole in the terrain, does not turn a fail into a pass."""

import numpy as np
import pytest

import dijkvak
from dijkvak.core.errors import InputError
from support import make_project, plain_dike


def piping(folder, defaults, surface=plain_dike, **options):
    project = make_project(folder, surface, length=50, extra=f"[defaults]\n{defaults}", **options)
    return dijkvak.read_results(dijkvak.run_project(project))["stph_profiles"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("cover_thickness", 80),  # cm
        ("foreland_cover_thickness", 80),
        ("interface_adhesion", 2000),  # Pa
        ("track_width", 60),  # cm
        ("water_width", 1.2),  # km
        ("effective_fetch", 0.5),
        ("outer_slope_cotangent", 18.4),  # degrees
    ],
)
def test_a_value_in_another_unit_is_refused(tmp_path, name, value):
    with pytest.raises(InputError, match=f"{name} is {value}"):
        piping(tmp_path, f"{name} = {value}")


def test_a_ditch_whose_banks_are_hidden_reaches_down_to_the_polder_level(tmp_path):
    def hidden(chainage, offset):
        return np.where((offset > 22) & (offset < 28), np.nan, plain_dike(chainage, offset))

    rows = piping(tmp_path, "polder_level = -1\nditch_depth = 0.5", hidden, covers=(4.0,))
    assert rows.exit_ground_level.to_numpy() == pytest.approx(-1.0)


def test_a_level_in_centimetres_passes_nothing(tmp_path):
    right = piping(tmp_path / "m", "response_factor = 0.5\npolder_head = -1")
    wrong = piping(tmp_path / "cm", "response_factor = 0.5\npolder_head = -100")
    assert set(right.verdict) == {"fail"}
    assert (set(wrong.verdict), set(wrong.missing)) == ({"no_data"}, {"polder_head"})
