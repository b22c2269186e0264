"""The water, the entry zone and the structures of a slope, and the heads that piping shares."""

import json

import numpy as np
import pytest

from dijkvak.examples import invented
from proof.conftest import LINE
from proof.test_slopes import BODY, DEEP_CLAY, SOFT, UNDRAINED, WATER
from proof.verdicts import assumed, findings, told

STRONG = UNDRAINED | {"pre_overburden_pressure": 80}
THIN_CLAY = (3.5, "clay"), (0.5, "sand"), (-40, None)
TWO_AQUIFERS = (3.5, "clay"), (1.5, "sand"), (0.5, "clay"), (-1, "sand"), (-40, None)
PAIR = {"mean_water_level": 3.0, "tidal_range": 2, "polder_head": 1.0, "piezometer_spacing": 30}
PAIR |= {"mean_head_near": 2.0, "mean_head_far": 1.5, "range_near": 1, "range_far": 0.5}
PAIR |= {"storm_duration": 22_500, "tide_duration": 22_500}


@pytest.fixture
def slope(river):
    def run(codes="stbi", clay=SOFT, layers=DEEP_CLAY, body=BODY, **given):
        soils = {"body": body, "clay": clay, "sand": {"friction_angle": 33}}
        stated = WATER | {"dike_material": "body", "characteristic_strengths": True} | given
        return river(codes, 6.0, layers=layers, soils=soils, **stated)

    return run


def drawn(layers, label, offsets):
    row = layers["drawings"].query("mechanism == 'stbi' and label == @label").iloc[0]
    return np.interp(offsets, *(json.loads(x) if isinstance(x, str) else x for x in (row.x, row.z)))


def head_of(row):
    polder = row.exit_water_level if np.isnan(row.polder_head) else row.polder_head
    return polder + row.response_factor * (row.water_level - polder)


def test_a_pond_at_the_toe_holds_water(slope):
    def with_pond(level, offset):
        return np.where(offset > 40, 3.6, level)

    layers = slope(ground=with_pond, polder_level=3.5)
    assert drawn(layers, "Phreatic line", [17, 19.5, 30]) == pytest.approx(3.5, abs=0.01)


def test_a_polder_level_above_the_dry_land_earns_no_pass(slope):
    layers = slope(polder_level=3.5)
    assert told(layers, "stbi") == "no_data: polder_level"
    assert "above most of the dry land" in findings(layers)


def test_the_head_falls_behind_the_toe(slope):
    layers = slope(aquifer_head=4.2, hinterland_leakage_length=30)
    toe = layers["stbi_profiles"].aquifer_head_offset.iloc[0]
    assert toe == pytest.approx(19.5, abs=0.6)
    expected = [4.2, 2.2 + 2 / np.e]
    assert drawn(layers, "Head in the aquifer", [toe, toe + 30]) == pytest.approx(
        expected, abs=0.02
    )


def test_a_head_holds_where_its_piezometer_stands(slope, tmp_path):
    piezometer = invented.beside(LINE, 50, 45), {"aquifer_head": 3.5}
    invented.write_features(tmp_path / "heads.geojson", [piezometer])
    layers = slope(
        "stph stbi", extra='[[attributes]]\npath = "../heads.geojson"', aquifer_head=None
    )
    at_toe = 6 - 2.5 * (19.5 + 18) / (45 + 18)  # straight from the outer toe at -18 m
    assert layers["stbi_profiles"].aquifer_head_offset.to_numpy() == pytest.approx(45)
    assert drawn(layers, "Head in the aquifer", [19.5, 45]) == pytest.approx(
        [at_toe, 3.5], abs=0.03
    )
    assert head_of(layers["stph_profiles"].iloc[0]) == pytest.approx(at_toe, abs=0.05)


def test_a_pair_of_piezometers_serves_stability_too(slope):
    x, y = invented.beside(LINE, 50, 25)[0]
    pair = PAIR | {"x": x, "y": y}
    given = {"aquifer_head": None, "daily_head": None, "files": {"pair": [pair]}}
    layers = slope(extra='[piping]\npiezometers = "pair.csv"', **given)
    # Half of the tide reaches the near one, and so does half of a storm that lasts as long.
    assert drawn(layers, "Head in the aquifer", 25) == pytest.approx(2.0 + 3 / 2, abs=0.02)
    assert not {"aquifer_head", "daily_head"} & assumed(layers, "stbi")


def test_lifted_cover_is_a_question_that_shows_both_factors(slope):
    def run(strength):
        return slope(
            clay=UNDRAINED | {"pre_overburden_pressure": 23},
            layers=THIN_CLAY,
            aquifer_head=5.0,
            strength_in_uplift=strength,
        )

    unknown, strong, weak = (run(x) for x in (None, True, False))
    verdicts = [told(one, "stbi") for one in (unknown, strong, weak)]
    assert verdicts == ["no_data: strength_in_uplift", "pass", "fail"]
    shown = unknown["stbi"].iloc[0][["factor", "factor_without_uplift_strength"]].tolist()
    assert shown == pytest.approx([one["stbi"].factor[0] for one in (strong, weak)], rel=0.02)
    assert strong["stbi"].strength_in_uplift.all()


def test_a_slide_at_the_edge_of_a_berm_is_named_and_the_user_can_set_it_aside(slope):
    def steep_berm(level, offset):
        return np.where(offset > 3, np.interp(offset, [3, 10, 25, 28.5], [8, 6, 5.3, 2.5]), level)

    given = {
        "clay": STRONG,
        "ground": steep_berm,
        "body": {
            "unit_weight": 18,
            "friction_angle": 32,
            "cohesion": 0.5,
            "strength_model": "drained",
        },
    }
    row = slope(**given)["stbi"].iloc[0]
    assert (row.verdict, row.slide_kind) == ("fail", "berm_edge") and "edge of a berm" in row.reason
    stated = slope(**given, slip_entry_width=6)
    assert told(stated, "stbi") == "pass" and set(stated["stbi"].slip_entry_width) == {6}
    assert stated["stbi_profiles"].entry_offset.max() <= 3.6
    assert stated["stbi"].factor[0] == pytest.approx(row.factor_through_crest, rel=0.03)


def test_a_second_aquifer_has_the_outer_level_unless_it_has_a_head_of_its_own(slope):
    def uplift(**given):
        layers = slope(layers=TWO_AQUIFERS, aquifer_head=2.6, **given)
        return layers["stbi_profiles"].uplift_factor.iloc[0]

    # 2.5 m of clay and 1 m of sand lie on the deep aquifer, whose top is at NAP -1 m.
    weight = 2.5 * 17 + 20
    assert uplift() == pytest.approx(weight / (9.81 * 7), rel=0.01)
    assert uplift(deep_aquifer_head=4.0) == pytest.approx(weight / (9.81 * 5), rel=0.01)


def test_a_stated_head_is_not_that_of_a_deeper_aquifer_for_piping(river):
    layers = river("stph", 6.0, layers=TWO_AQUIFERS, aquifer_head=2.6)
    row = layers["stph_profiles"].iloc[0]
    assert (row.aquifer_top_level, head_of(row)) == pytest.approx((-1, 6))


@pytest.mark.parametrize(
    ("structure", "level", "verdict"),
    [("none", 6.0, "fail"), ("screen", 6.0, "tailored"), ("damwand", 3.0, "pass")],
)
def test_a_structure_asks_for_a_tailored_test_only_where_it_is_needed(
    river, structure, level, verdict
):
    assert told(river("stph", level, structure_in_dike=structure), "stph") == verdict


def test_a_structure_ends_a_section(river):
    files = {"screens": [{"start_m": 30, "end_m": 70, "structure_in_dike": "screen"}]}
    layers = river("stph", 6.0, files=files, extra='[[attributes]]\npath = "screens.csv"')
    assert layers["sections"].start_m.tolist() == [0, 30, 70]
    assert layers["stph"].verdict.tolist() == ["fail", "tailored", "fail"]


def test_the_further_checks_lift_the_cap_of_twice_the_base(river):
    foreland = {"foreland_cover_permeability": 1e-10, "foreland_length": 55}
    capped, whole = (
        river("stph", foreland_checked=x, **foreland)["stph_profiles"].seepage_length[0]
        for x in (None, True)
    )
    assert (capped, whole) == pytest.approx((2 * 37.5, 37.5 + 55), abs=2)


@pytest.mark.parametrize(
    ("given", "asked"),
    [
        ({"aquifer_head": -3, "polder_level": 2}, "aquifer_head"),
        ({"aquifer_head": -3}, "aquifer_head"),
        ({"aquifer_head": 2.6, "aquifer_head_offset": -40}, "aquifer_head_offset"),
    ],
)
def test_a_head_that_cannot_be_true_earns_piping_no_pass(river, given, asked):
    assert told(river("stph", 6.0, **given), "stph") == f"no_data: {asked}"


def test_a_pair_of_piezometers_says_nothing_of_a_deeper_aquifer(river):
    x, y = invented.beside(LINE, 50, 25)[0]
    pair = PAIR | {"range_near": 0.3, "range_far": 0.1, "x": x, "y": y}
    layers = (3.5, "clay"), (-1.5, "sand"), (-2.5, "clay"), (-3, "sand"), (-40, None)
    given = {"files": {"pair": [pair]}, "extra": '[piping]\npiezometers = "pair.csv"'}
    row = river("stph", 6.0, layers=layers, **given)["stph_profiles"].iloc[0]
    assert (row.verdict, row.aquifer_top_level, row.response_factor) == ("fail", -3, 1)


@pytest.mark.parametrize("given", [{"deep_aquifer_head": -5}, {"slip_entry_width": 0}])
def test_a_statement_that_cannot_be_true_earns_a_slope_no_pass(slope, given):
    assert told(slope(clay=STRONG, **given), "stbi") == f"no_data: {min(given)}"
