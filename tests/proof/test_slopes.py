"""Values that nobody gave, for slope stability and flow slides under the primary rules."""

import numpy as np
import pytest

from dijkvak.mechanisms.flow_slide.soil import is_cohesive
from proof.verdicts import assumed, told

UNDRAINED = {"strength_ratio": 0.32, "strength_exponent": 0.85, "pre_overburden_pressure": 35}
SOFT = UNDRAINED | {"strength_ratio": 0.26, "pre_overburden_pressure": 22}
BODY = UNDRAINED | {"unit_weight": 18, "friction_angle": 30, "cohesion": 3}
DEEP_CLAY = (3.5, "clay"), (-4, "sand"), (-40, None)
WATER = {"mean_water_level": 2, "daily_head": 2.2, "daily_phreatic_level": 4, "aquifer_head": 3.5}
SLIDE = {
    "low_water_level": 1.0,
    "influence_zone_width": 19.7,
    "artificial_foreland": False,
    "ground_acceleration": 0,
    "migration_rate": 0.1,
    "d50": 2.5e-4,
}


@pytest.fixture
def slope(river):
    def run(body=BODY, clay=SOFT, layers=DEEP_CLAY, **given):
        soils = {"body": body, "clay": clay, "sand": {"friction_angle": 33}}
        stated = WATER | {"dike_material": "body", "characteristic_strengths": True} | given
        return river("stbi", 6.0, layers=layers, soils=soils, **stated)

    return run


def test_a_sound_slope_does_not_fail_for_want_of_water_levels(slope):
    assert told(slope(), "stbi") == "pass"
    assert told(slope(**dict.fromkeys(WATER)), "stbi").startswith("no_data")


def test_strengths_without_a_spread_may_be_means(slope):
    verdicts = [told(slope(characteristic_strengths=x), "stbi") for x in (None, False)]
    assert verdicts == ["no_data: characteristic_strengths", "fail"]


def test_the_clay_of_the_dike_is_drained_above_the_water(slope):
    strong = UNDRAINED | {"pre_overburden_pressure": 60}
    undrained = strong | {"unit_weight": 18}
    assert (
        told(slope(undrained | {"friction_angle": 23}, strong, traffic_load=30), "stbi") == "fail"
    )
    assert told(slope(undrained, strong, traffic_load=30), "stbi") == "no_data: friction_angle"


def test_a_head_below_the_daily_one_earns_no_pass(slope):
    assert told(slope(aquifer_head=1.0), "stbi") == "no_data: daily_head"


@pytest.fixture
def bank(river):
    """A channel of 5 m at 1:10, behind 30 m of foreland, in a surveyed profile."""

    def run(codes="vlzv", **given):
        offsets = np.arange(-300.0, 60)
        levels = np.interp(
            offsets, [-260, -200, -98, -48, -18, -3, 3, 19.5], [3, -2, -2, 3, 3, 8, 8, 2.5]
        )
        bed = [
            {"profile_id": at, "x": 150_100 + at, "y": 430_125 - x, "z": z}
            for at in (25, 75)
            for x, z in zip(offsets, levels, strict=True)
        ]
        surveys = '[[flow_slide.surveys]]\npaths = ["bed.csv"]'
        return river(
            codes,
            4.6,
            ground=lambda level, offset: np.where(offset < -48, np.nan, level),
            files={"bed": bed},
            extra=surveys,
            soils={"sand": {"d70": 2.5e-4}},
            **SLIDE | given,
        )

    return run


@pytest.mark.parametrize(
    "name", ["d50", "artificial_foreland", "migration_rate", "ground_acceleration"]
)
def test_the_simple_flow_slide_test_needs_its_conditions(bank, name):
    assert told(bank(), "vlzv") == "pass"
    layers = bank(**{name: None})
    assert name in assumed(layers, "vlzv")
    assert set(layers["vlzv_profiles"].decided_by) != {"1e"}


def test_a_flow_slide_must_spare_the_foreland_that_piping_counts(bank):
    layers = bank("stph vlzv", foreland_cover_permeability=1e-8, foreland_length=29)
    counted = layers["stph_profiles"].counted_foreland.max()
    assert counted == pytest.approx(29, abs=1)
    assert layers["vlzv_profiles"].influence_zone_width.max() == pytest.approx(counted)


@pytest.mark.parametrize(
    ("given", "missing"),
    [
        ({"drain_thickness": 0.5}, "liner_stack"),
        ({"drain_water_depth": 1.0}, "water_fill_ratio"),
        ({"drain_water_depth": 0.5, "water_fill_ratio": 0}, "water_fill_ratio"),
    ],
)
def test_what_a_liner_leaves_open_earns_no_pass(river, given, missing):
    cover = {"thickness": 1.0, "unit_weight": 18, "friction_angle": 35}
    stated = {f"liner_cover_{name}": value for name, value in cover.items()}
    stated |= {"interface_friction_angle": 33, "vehicle_weight": 0, "drain_water_depth": 0}
    assert told(river("liner", **stated), "liner") == "pass"
    assert told(river("liner", **stated | given), "liner") == f"no_data: {missing}"


def test_a_dike_of_sand_has_no_phreatic_line_of_clay(slope):
    sand = {"aquifer": "yes", "unit_weight": 20, "friction_angle": 45, "cohesion": 15}
    assert told(slope(sand), "stbi") == "pass"
    verdict = told(slope(sand, stability_dike_type="clay_on_sand"), "stbi")
    assert verdict == "no_data: stability_dike_type"


def test_a_circle_proves_nothing_where_the_cover_nearly_lifts(slope):
    strong = UNDRAINED | {"pre_overburden_pressure": 150}
    given = {"body": BODY | {"cohesion": 20}, "clay": strong, "aquifer_head": 5.9}
    assert told(slope(**given), "stbi") == "pass"
    assert told(slope(**given, stability_method="bishop"), "stbi") == "no_data: stability_method"


def test_sand_may_lie_right_under_a_short_soil_profile(slope):
    strong = UNDRAINED | {"pre_overburden_pressure": 150}
    assert told(slope(clay=strong, layers=((3.5, "clay"), (-40, None))), "stbi") == "pass"
    assert told(slope(clay=strong, layers=((3.5, "clay"), (-10, None))), "stbi") == "no_data: soil"


@pytest.mark.parametrize(("name", "holds"), [("Klei, siltig", True), ("Klei en silt", False)])
def test_silt_may_flow(name, holds):
    assert is_cohesive(name, aquifer=0) == holds


def test_peat_may_lie_right_under_a_profile_that_ends_in_shallow_sand(slope):
    layers = (3.5, "clay"), (2.4, "sand"), (0.5, None)
    assert told(slope(layers=layers, aquifer_head=2.5), "stbi") == "no_data: soil"


def test_a_head_far_below_the_polder_earns_no_pass(slope):
    given = {"aquifer_head": 0.5, "daily_head": 0.5, "polder_level": 2.0}
    assert told(slope(**given), "stbi") == "no_data: aquifer_head"


@pytest.mark.parametrize(
    ("given", "missing"),
    [
        ({"revetment_undermined": True}, "revetment_undermined"),
        ({"channel_bottom_width": 10}, "channel_bottom_width"),
    ],
)
def test_a_bank_that_other_input_denies_earns_no_pass(bank, given, missing):
    assert told(bank(**given), "vlzv") == f"no_data: {missing}"
