"""Values that nobody gave, conditions of the standard and impossible input, for piping."""

import numpy as np
import pytest

from proof.verdicts import assumed, findings, told

LEAKY = {"foreland_cover_permeability": 1e-7, "foreland_length": 50}
BOIL = {"x": 150_150, "y": 430_100}


def with_ditch(surface):
    return lambda level, offset: np.where((offset > 24) & (offset < 30), surface, level)


def test_a_piece_of_a_national_trajectory_takes_the_national_length(river):
    layers = river("stph", trajectory_length=None)
    required = 0.24e-3 / (1 + 0.9 * 15_900 / 300)  # 43-1 is 15.9 km in Table C.1
    assert layers["stph"].required_probability.tolist() == pytest.approx([required])
    assert "trajectory_length" in assumed(layers, "stph")


def test_a_void_ditch_without_a_polder_level_is_a_question(river):
    def verdict(**given):
        return told(river("stph", 3.2, ground=with_ditch(np.nan), ditch_depth=0.5, **given), "stph")

    assert verdict() == "no_data: polder_level"
    assert (verdict(polder_level=2.4), verdict(polder_level=1.2)) == ("pass", "fail")


def test_a_profile_that_stops_in_the_sand_does_not_show_its_base(river):
    def verdict(*base):
        return told(river("stph", 4.6, layers=((3.5, "clay"), (-0.5, "sand"), *base)), "stph")

    assert verdict((-1, None)) == "no_data: aquifer_thickness"
    assert (verdict((-1, "clay"), (-40, None)), verdict((-30, None))) == ("pass", "fail")


def test_the_ground_above_a_profile_may_be_sand(river):
    below = (-6, "sand"), (-40, None)
    assert told(river("stph", 4.6, layers=((3.5, "clay"), *below)), "stph") == "pass"
    assert told(river("stph", 4.6, layers=((0.6, "clay"), *below)), "stph") == "no_data: top_layer"


@pytest.mark.parametrize("lens", [(), ((0, "sand"), (-0.6, "clay"))])
def test_a_profile_that_stops_in_the_clay_may_have_sand_under_it(river, lens):
    def verdict(*rest):
        return told(river("stph", 4.1, layers=((3.5, "clay"), *lens, *rest)), "stph")

    assert (verdict((-1, None)), verdict((-1, "sand"), (-40, None))) == ("no_data: soil", "fail")


@pytest.mark.parametrize(("aquifer", "verdict"), [(None, "no_data: aquifer"), ("no", "pass")])
def test_made_ground_may_be_sand(river, aquifer, verdict):
    layers = (3.5, "H_Aa_ht"), (-6, "sand"), (-40, None)
    soils = {"H_Aa_ht": {"unit_weight": 17, "aquifer": aquifer}}
    assert told(river("stph", 3.9, layers=layers, soils=soils), "stph") == verdict


def test_a_damped_head_needs_the_polder_head(river):
    def verdict(**given):
        layers = (3.5, "clay"), (-2, "sand"), (-40, None)
        return told(river("stph", 4.75, layers=layers, response_factor=0.3, **given), "stph")

    assert verdict() == "no_data: polder_head"
    assert (verdict(polder_head=2.5), verdict(polder_head=3.4)) == ("pass", "fail")


def test_a_leaky_foreland_needs_its_length(river):
    def verdict(length):
        return told(river("stph", 4.6, **LEAKY | {"foreland_length": length}), "stph")

    assert [verdict(x) for x in (None, 50, 2)] == ["no_data: foreland_length", "pass", "fail"]


@pytest.mark.parametrize(("cover", "verdict"), [(0.6, "fail"), (1.2, "fail"), (1.3, "pass")])
def test_a_foreland_needs_a_metre_of_clay_and_its_topsoil(river, cover, verdict):
    layers = river("stph", 4.6, **LEAKY, foreland_cover_thickness=cover)
    assert told(layers, "stph") == verdict
    assert ("does not count" in findings(layers)) == (verdict == "fail")


def test_a_fail_names_the_prescribed_values_that_could_turn_it(river):
    layers = river("stph", 4.6)
    assert layers["stph"].depends_on.tolist() == ["entry_point, response_factor"]
    table = layers["assumptions"].set_index("name")
    assert table.loc["response_factor", ["kind", "value", "best"]].tolist() == [
        "prescribed",
        "1",
        "0.3",
    ]
    assert table.decides_m["response_factor"] == pytest.approx(100)


@pytest.mark.parametrize("stated", [{"dike_type": "clay"}, {}])
def test_a_sand_dike_on_sand_that_has_clay_is_a_contradiction(river, stated):
    layers = river("stph", 7.0, sand_dike_on_sand=True, **stated)
    assert told(layers, "stph") == "fail"
    assert "sand_dike_on_sand is not used" in findings(layers)


@pytest.mark.parametrize(
    ("given", "verdict"),
    [
        ({"name": "30-2"}, "pass"),
        ({"name": "43-1"}, "fail"),
        ({"name": "8-3"}, "fail"),
        ({"name": "25-2", "water_system": "markermeer"}, "fail"),
        ({"name": "30-2", "sand_boil_seen": True}, "fail"),
    ],
)
def test_the_time_test_needs_a_tide_and_no_boil(river, given, verdict):
    layers = river("stph", 7.0, passes_time_test=True, **given)
    assert told(layers, "stph") == verdict
    assert ("passes_time_test is not used" in findings(layers)) == (verdict == "fail")


def test_a_pass_at_an_observed_boil_is_a_finding_under_the_primary_rules(river):
    files = {"seen": [BOIL | {"code": "zandmeevoerende wel"}]}
    layers = river("stph", 3.5, extra='[regional]\nobservations = "seen.csv"', files=files)
    assert told(layers, "stph") == "pass"
    assert "where a sand boil was seen" in findings(layers)


def test_a_ditch_that_is_nearly_full_is_a_ditch(river):
    assert told(river("stph", 3.9), "stph") == "pass"
    assert told(river("stph", 3.9, ground=with_ditch(2.25), ditch_depth=1.2), "stph") == "fail"


def test_coarse_sand_counts_as_the_coarsest_that_the_rule_holds_for(river):
    at_limit, coarser = (river("stph", 4.05, soils={"sand": {"d70": x}}) for x in (430e-6, 450e-6))
    assert told(coarser, "stph") == told(at_limit, "stph") == "pass"
    assert coarser["stph"].probability[0] == pytest.approx(at_limit["stph"].probability[0])
    assert "d70_limit" in assumed(coarser, "stph")


def test_both_tests_are_computed_and_the_full_one_is_that_of_the_probabilistic_method(river):
    both, full = river("stph", 3.9), river("stph", 3.9, extra='[piping]\nmethod = "probabilistic"')
    found = both["stph"].probabilistic_probability[0]
    assert found == pytest.approx(full["stph"].probability[0], rel=0.01)
    assert ("fails the fully" in findings(both)) == (told(full, "stph") == "fail")


def test_terrain_in_ellipsoidal_heights_passes_nothing(river):
    waves = {"wave_height": 0.5, "wave_period": 3.0}
    codes = "stph gebu gabu gekb gabi stmi"
    layers = river(codes, ground=lambda level, _: level + 43, loads=waves, dike_type="clay")
    assert all("water_level" in told(layers, code) for code in codes.split())
    assert "Ellipsoidal" in findings(layers)


def test_a_measured_aquifer_says_nothing_of_the_base_of_a_deeper_one(river):
    layers = (3.5, "clay"), (-0.5, "sand"), (-1.2, "clay"), (-1.5, "sand"), (-2.1, None)
    assert "aquifer_thickness" in assumed(
        river("stph", layers=layers, aquifer_thickness=0.7), "stph"
    )


@pytest.mark.parametrize("denial", [{"dike_material": "clay"}, {"hinterland_cover_thickness": 1.5}])
def test_a_body_of_clay_or_a_stated_cover_is_no_sand_on_sand(river, denial):
    layers = river("stph", layers=((3.5, "sand"), (-40, None)), sand_dike_on_sand=True, **denial)
    assert "sand_dike_on_sand is not used" in findings(layers)
