"""Values that nobody gave, conditions of the standard and impossible input, for grass covers."""

import pytest

from proof.verdicts import assumed, findings, told

SOD = {"sod_quality": "closed", "dike_type": "clay", "water_system": "upper_rivers"}
CLAY = {"grass_unit_weight": 17.0, "grass_cohesion": 1.0, "grass_friction_angle": 25.0}
LOW_WAVES = {"wave_height": 0.4, "wave_period": 3.0}
HIGH_WAVES = {"wave_height": 1.5, "wave_period": 5.0}


@pytest.mark.parametrize(
    ("wedge", "verdict"), [(None, "no_data: sand_wedge"), (False, "pass"), (True, "tailored")]
)
def test_a_sand_wedge_must_be_ruled_out(river, wedge, verdict):
    layers = river("gabu", loads=LOW_WAVES, dike_type="clay", sand_wedge=wedge)
    assert told(layers, "gabu") == verdict
    assert set(layers["combined"].likely_verdict) == {"tailored" if wedge else "pass"}


def test_a_crest_with_little_to_spare_needs_the_subsidence(river):
    def verdict(subsidence):
        return told(river("gekb", 7.65, loads=LOW_WAVES, subsidence=subsidence, **SOD), "gekb")

    assert [verdict(x) for x in (None, 0.0, 0.15)] == ["no_data: subsidence", "pass", "fail"]


@pytest.mark.parametrize("edge", [None, 3.0, 4.7, 4.8])
def test_grass_that_fails_in_the_run_up_fails_however_low_it_begins(river, edge):
    waves = {"wave_height": 0.95, "wave_period": 4.5}
    given = SOD | {"sod_quality": "open", "grass_lower_level": edge, "residual_duration": 1e6}
    assert told(river("gebu", 4.2, loads=waves, **given), "gebu") == "fail"


@pytest.mark.parametrize(
    "cover",
    [{"dike_type": "peat"}, {"dike_type": "peat", "clay_thickness": 0.05}, {"clay_thickness": 0}],
)
def test_the_strengths_of_a_sod_need_clay_under_it(river, cover):
    layers = river("gebu gekb", loads=LOW_WAVES, **SOD | cover)
    assert (told(layers, "gebu"), told(layers, "gekb")) == ("tailored", "tailored")


@pytest.mark.parametrize("thickness", [None, 0.4])
def test_a_metre_of_a_clay_dike_slides(river, thickness):
    given = CLAY | {"grass_cohesion": 2.5, "clay_thickness": thickness}
    layers = river("gabi", 7.0, loads=HIGH_WAVES, dike_type="clay", **given)
    assert told(layers, "gabi") == "fail"
    assert "clay_thickness" in assumed(layers, "gabi")


@pytest.mark.parametrize("level", [5.3, 5.8, 7.5])
def test_the_water_passes_the_level_at_which_micro_stability_fails(river, level):
    given = CLAY | {"dike_type": "clay_on_sand", "clay_thickness": 0.8}
    assert told(river("stmi", level, loads=HIGH_WAVES, **given), "stmi") == "fail"


def test_a_fail_does_not_rest_on_a_slope_that_is_wet_all_the_time(river):
    core = {"daily_phreatic_level": 2.0, "sand_height": 6.0, "high_water_duration": 21_600}
    given = CLAY | core | {"dike_type": "clay_on_sand", "clay_thickness": 1.0}
    layers = river("gabi", 6.0, loads=HIGH_WAVES, grass_permeability=1e-5, **given)
    assert told(layers, "gabi") == "no_data: wet_fraction"
    assert set(layers["gabi"].likely_verdict) == {"pass"}


def test_an_unconfirmed_rule_decides_no_fail(river):
    waves = {"wave_height": [0.5, 0.59, 1.2], "wave_period": 4.0}
    given = SOD | {"sod_quality": "open", "clay_core_level": 7.0}
    assert told(river("gebu", loads=waves, **given), "gebu") == "no_data: allow_unconfirmed"


def test_waves_that_are_given_as_going_to_earn_no_pass(river):
    def run(codes, direction):
        return river(codes, 7.0, loads=HIGH_WAVES | {"wave_direction": direction}, **SOD)

    assert told(run("gekb", 0), "gekb") == "fail"
    assert told(run("gekb", 180), "gekb") == "no_data: wave_direction"
    assert "come from the land" in findings(run("stph", 180))


def test_waves_that_fall_with_the_return_period_are_not_marginal(river):
    waves = {"wave_height": [1.2, 0.2, 0.1], "wave_period": [4.5, 2.0, 1.5]}
    given = SOD | {"dike_type": "clay_on_sand", "clay_thickness": 0.8, "sand_wedge": False}
    layers = river("gebu gabu", loads=waves, **given)
    assert (told(layers, "gebu"), told(layers, "gabu")) == ("fail", "tailored")


def test_a_rough_revetment_may_end_anywhere(river):
    def verdict(edge):
        given = SOD | {"roughness": 0.6, "grass_lower_level": edge}
        return told(river("gekb", 6.3, loads=HIGH_WAVES, **given), "gekb")

    assert (verdict(None), verdict(4.0)) == ("no_data: grass_lower_level", "fail")


@pytest.mark.parametrize(
    ("code", "given", "denied"),
    [
        ("gabu", {"clay_thickness": 0, "sand_wedge": False}, "dike_type"),
        ("stmi", {"clay_core_level": 3.0}, "dike_type"),
        ("gekb", {"class_wave_height": 0.5}, "class_wave_height"),
        ("gebu", {"residual_duration": 1e7, "clay_thickness": 0.05}, "residual_duration"),
        (
            "stmi",
            {"dike_type": "clay_on_sand", "head_above_toe": 0, "daily_phreatic_level": 4.0},
            "head_above_toe",
        ),
        ("gabi", {"dike_type": "clay_on_sand", "drainage": True, "head_above_toe": 2}, "drainage"),
    ],
)
def test_a_statement_that_other_input_denies_earns_no_pass(river, code, given, denied):
    layers = river(code, loads=HIGH_WAVES, **SOD | given)
    assert told(layers, code) == f"no_data: {denied}"
    assert denied in findings(layers)


@pytest.mark.parametrize(
    ("code", "stated", "denial", "missing"),
    [
        ("gekb", {}, {"clay_core_level": 3.0}, "dike_type"),
        ("gabi", {}, {"clay_core_level": 3.0}, "dike_type"),
        (
            "stmi",
            {"dike_type": "sand", "clay_core_level": 6},
            {"head_above_toe": 1},
            "clay_core_level",
        ),
    ],
)
def test_a_build_up_that_other_input_denies_earns_no_pass(river, code, stated, denial, missing):
    def verdict(**given):
        return told(river(code, 5.0, loads=LOW_WAVES, **SOD | CLAY | stated | given), code)

    assert (verdict(), verdict(**denial)) == ("pass", f"no_data: {missing}")


COVER = CLAY | {"dike_type": "clay_on_sand", "clay_thickness": 0.5}
CALM = {"wave_height": 0.1, "wave_period": 1.5}


def test_a_sand_core_under_low_water_may_hold_rain(river):
    verdicts = [
        told(river("stmi", 2.8, loads=CALM, **COVER, daily_phreatic_level=x), "stmi")
        for x in (None, 2.5, 3.5)
    ]
    assert verdicts == ["no_data: daily_phreatic_level", "pass", "fail"]


def test_a_gradient_under_water_does_not_excuse_the_slope_above_it(river):
    sand = {"dike_type": "sand", "grass_unit_weight": 19, "sand_friction_angle": 30}
    assert told(river("stmi", 7.5, loads=CALM, **sand, exit_gradient=0.05), "stmi") == "fail"


def test_a_high_daily_level_denies_the_drainage(river):
    layers = river("stmi", 5.0, loads=CALM, **COVER, drainage=True, daily_phreatic_level=5)
    assert told(layers, "stmi") == "no_data: drainage"


def test_waves_that_are_too_steep_to_exist_earn_no_pass(river):
    layers = river("gekb", 6.3, loads=HIGH_WAVES | {"wave_period": 2.5}, **SOD)
    assert told(layers, "gekb") == "no_data: wave_period"


def test_a_smooth_revetment_is_not_rough(river):
    given = {"revetment_type": "smooth", "grass_lower_level": 8, "roughness": 0.55}
    assert (
        told(river("gekb", 6.3, loads=HIGH_WAVES, **SOD, **given), "gekb") == "no_data: roughness"
    )


def test_a_film_of_clay_on_sand_holds_no_sod(river):
    layers = river("gebu", loads=LOW_WAVES, **SOD | COVER | {"clay_thickness": 0.03})
    assert told(layers, "gebu") == "tailored"
