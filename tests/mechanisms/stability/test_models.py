import pytest

from dijkvak.mechanisms.stability.profile import SlopeProfile
from dijkvak.physics.slope.model import Line
from support import calc

SLOPE = {"x": [0, 0, 10, 20, 40, 40], "z": [-10, 5, 5, 0, 0, -10], "unit_weight": 18}
CLAY = SLOPE | {"cohesion": 5, "friction_angle": 25}
# The dike on which D-Stability's Waternet Creator drew the lines in breinbaas/leveelogic_old.
DIKE = {
    "x": [4, 8, 15, 22, 28, 32, 37, 41, 44, 45, 46, 47, 90],
    "z": [10, 11, 19, 20, 19, 14, 13, 9, 9, 7, 7, 9, 9],
    **{"outer_toe_x": 8, "outer_crest_x": 15, "inner_crest_x": 28, "inner_toe_x": 41},
    **{"berm_x": 32, "ditch_x": 44, "water_level": 18, "polder_level": 8, "at_x": [20, 36, 43]},
    **{"mean_water_level": 11, "daily_head": 10},
    **{"foreland_leakage_length": 10, "hinterland_leakage_length": 750},
}


@pytest.mark.parametrize(
    ("dike_type", "field", "drawn"),
    [
        ("clay_on_clay", "phreatic_level", [16.811, 11.768, 8.424]),
        ("sand_on_clay", "phreatic_level", [12.961, 11.492, 8.424]),
        ("sand_on_sand", "phreatic_level", [16.387, 11.995, 8.424]),
        ("clay_on_clay", "aquifer_head", [16.862, 16.718, 16.655]),
        ("clay_on_sand", "aquifer_head", [14.727, 10.364, 9.0]),
    ],
)
def test_water_lines_as_d_stability_draws_them(dike_type, field, drawn):
    result = calc("phreatic-line", **DIKE, stability_dike_type=dike_type)
    assert result[field] == pytest.approx(drawn, abs=0.01)


def test_after_a_drawdown_the_water_follows_the_outer_slope():
    row = DIKE | {"low_water_level": 10.5, "at_x": [4, 11.5, 20]}
    result = calc("phreatic-line", **row, stability_dike_type="clay_on_clay")
    assert result["phreatic_level"] == pytest.approx([10.5, 15, 16.811], abs=0.01)
    assert result["aquifer_head"] == [10.5] * 3


def test_probability_as_in_riskeer():
    """DerivedMacroStabilityInwardsOutputFactoryTest.cs"""
    result = calc("stability-probability", factor=0.697174868, model_factor=1.1)
    assert result["probability"] == pytest.approx(0.067853, rel=1e-4)


def test_weights_that_do_not_add_up_never_pass():
    row = {"factor": [3, 3], "norm": 1000, "trajectory_length": 5000}
    assert (
        calc("stability-probability", **row, scenario_probability=[0.5, 0.5])["verdict"] == "pass"
    )
    assert (
        calc("stability-probability", **row, scenario_probability=[0.5, 0.4])["verdict"]
        == "no_data"
    )


@pytest.mark.parametrize(
    ("method", "field"),
    [("bishop", "slip_circle"), ("uplift_van", "slip_circles"), ("spencer", "slip_plane")],
)
@pytest.mark.parametrize("direction", ["right", "left"])
def test_the_plane_that_is_found_can_be_given_back(method, field, direction):
    layers = [CLAY | {"x": [x if direction == "right" else -x for x in CLAY["x"]]}]
    row = {"method": method, "layers": layers, "direction": direction}
    found = calc("stability", **row)
    assert calc("stability", **row, **{field: found[field]})["factor"] == pytest.approx(
        found["factor"]
    )
    assert found["entry_level"] > found["exit_level"]


def test_a_slope_that_faces_the_other_way_has_no_factor():
    circle = {"centre_x": 18, "centre_z": 10, "radius": 12}
    result = calc("stability", method="bishop", layers=[CLAY], direction="left", slip_circle=circle)
    assert result["factor"] is None
    assert "nothing drives" in result["reason"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"layers": [CLAY, SLOPE]}, "layers 2: the layer has no strength"),
        ({"layers": [CLAY | {"x": [0, 9, 9, 0], "z": [0, 9, 0, 9]}]}, "crosses itself at x = 4.5"),
        ({"layers": [CLAY | {"cohesoin": 1}]}, "Did you mean cohesion"),
        ({"layers": [CLAY | {"z": [1, 2]}]}, "x has 6 values and z 2"),
        ({"layers": [CLAY | {"x": [0, 1, 2], "z": [0, 0, 0]}]}, "no layer with an area"),
        ({"layers": []}, "layers"),
        ({"phreatic_line": {"x": [5, 1], "z": [0, 0]}}, "phreatic_line: x must rise"),
        ({"loads": [{"start_x": 1, "end_x": 2}]}, "loads 1: pressure is missing"),
        ({"slip_plane": {"x": [5, 20], "z": [5, 0]}}, "bishop takes one plane"),
    ],
)
def test_a_bad_model_gets_a_message_that_names_the_place(change, words):
    assert words in calc("stability", **{"method": "bishop", "layers": [CLAY]} | change)["error"]


def test_a_toe_in_a_channel_does_not_turn_the_subsoil_into_dike():
    surface = Line.through((-60, -9), (-40, 0), (-18, 0), (-3, 5), (3, 5), (18, 0), (60, 0))
    assert SlopeProfile(surface, -60, -3, 3, 18).base.at(0) > -0.5
