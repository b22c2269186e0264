"""Numbers from the appendices of STOWA 2015-15, and what must hold for any input."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.mechanisms.regional.height.crest import held_level
from dijkvak.mechanisms.regional.height.waves import Attack, Waves
from dijkvak.mechanisms.regional.rules import RULES
from dijkvak.subjects import MECHANISMS
from support import calc

MODELS = [model for one in MECHANISMS if one.rules == "regional" for model in one.models]
DIKE = {"outer_toe_offset": -6, "outer_crest_offset": -2, "inner_crest_offset": 3}
DIKE |= {"inner_berm_root_offset": 9, "inner_toe_offset": 15, "dike_verdict": "pass"}
SLIDE = {"crest_level": 1, "crest_width": 8, "slip_exit_level": -2, "slip_entry_distance": 2}
SLIDE |= {"soil_type": "clay", "undrained_strength": 15, "overtopping_discharge": 0}


@pytest.mark.parametrize(
    ("ipo_class", "breach", "stability", "damage"), [("I", 2.05, 2.14, 0.8), (5, 3.54, 3.6, 1.0)]
)
def test_the_classes_of_appendix_1(ipo_class, breach, stability, damage):
    result = calc("regional-factors", ipo_class=ipo_class)
    assert result["breach_reliability_index"] == pytest.approx(breach, abs=0.005)
    assert result["stability_reliability_index"] == pytest.approx(stability, abs=0.005)
    assert result["required_factor"] == pytest.approx(damage * 1.3)
    assert result["verdict"] == "no_data"


def test_a_circle_does_not_prove_a_dike_whose_hinterland_lifts():
    case = {"ipo_class": "III", "factor": 2.0, "uplift": True}
    assert calc("regional-factors", **case)["verdict"] == "tailored"
    assert calc("regional-factors", **case, method="uplift_van")["verdict"] == "pass"


def test_the_material_factors_of_table_4_1():
    peat = {"soil_type": "peat", "cohesion": 2.7, "friction_angle": 45}
    result = calc("regional-strength", **peat)
    assert result["design_cohesion"] == pytest.approx(2.7 / 1.35)
    assert np.tan(np.radians(result["design_friction_angle"])) == pytest.approx(1 / 1.15)
    assert not calc("regional-strength", **peat, regional_type="other")["confirmed"]


@pytest.mark.parametrize(("organic", "factor"), [(True, 1.2), (False, 1.1)])
def test_only_inorganic_clay_has_the_sharpened_factors(organic, factor):
    clay = {"soil_type": "clay", "friction_angle": 25, "cohesion_cv": 0.2, "friction_angle_cv": 0.1}
    assert calc("regional-strength", **clay, organic=organic)["cohesion_factor"] == factor


def test_a_partial_factor_by_hand():
    """App. 1, equation 3.6: (1 - 1.645 x 0.1) / (1 - 0.8 x 4 x 0.1)."""
    case = {"role": "resistance", "distribution": "normal", "required_reliability_index": 4}
    assert calc("partial-factor", **case, cv=0.1)["partial_factor"] == pytest.approx(0.8355 / 0.68)
    assert "not positive" in calc("partial-factor", **case, cv=0.4)["error"]
    lognormal = calc("partial-factor", **case | {"distribution": "lognormal"}, cv=0.2)
    assert lognormal["partial_factor"] == pytest.approx(1.3606, abs=1e-4)  # exp(1.555 x 0.19804)


def test_a_gumbel_load_by_hand():
    """App. 1, equation 3.11: log10 Phi(-0.7 x 3) is -1.748."""
    case = {"role": "load", "distribution": "gumbel", "required_reliability_index": 3}
    result = calc("partial-factor", **case, location_head=1, decimation_height=0.3, norm=100)
    assert result["partial_factor"] == pytest.approx((1 + 0.3 * 1.748) / 1.6, abs=1e-4)


@pytest.mark.parametrize(("ipo_class", "printed"), [("I", 1.40), ("II", 1.39)])
def test_the_first_row_of_the_schematisation_table(ipo_class, printed):
    result = calc(
        "schematisation-factor", ipo_class=ipo_class, factor_difference=-0.4, probability=0.3
    )
    assert (result["schematisation_factor"], result["acceptable"]) == (printed, False)


def test_the_residual_width_by_hand():
    """App. 3: the slide sinks 1.5 m, and its scarp flattens to 1:2. 8 - 2 - 3 m is left."""
    assert calc("residual-width", **SLIDE)["residual_width"] == pytest.approx(3)
    assert calc("residual-width", **SLIDE | {"soil_type": "peat"})["verdict"] == "fail"
    assert calc("residual-width", **SLIDE, side="outward")["verdict"] == "no_data"
    assert calc("residual-width", **SLIDE, uplift=True)["verdict"] == "tailored"
    seen = calc("residual-width", **SLIDE, observed_settlement_ratios=[0.2, 0.3, 0.4])
    assert seen["settlement_ratio"] == pytest.approx(0.3 + 2.92 * 0.1 * (4 / 3) ** 0.5, abs=1e-4)


def test_the_wind_at_60_m_of_appendix_9():
    roughness = {"station_roughness": 0.03, "site_roughness": [0.1, 0.01], "local_roughness": 0.03}
    result = calc("regional-wind", potential_wind_speed=1, **roughness)
    assert result["station_meso_wind"] == pytest.approx(1.31, abs=0.005)
    assert result["site_meso_roughness"] == pytest.approx(0.032, abs=0.0005)


def test_the_two_layer_model_by_hand():
    """App. 9: 20 x 1.3084 x 10^0.07 x ln 200 / ln 2000 x ln 100 / ln 600."""
    roughness = {"station_roughness": 0.03, "site_roughness": 0.3, "local_roughness": 0.1}
    result = calc("regional-wind", potential_wind_speed=20, **roughness)
    assert result["wind_speed"] == pytest.approx(15.429, abs=0.002)


def test_breaking_waves_in_the_wave_table():
    """App. 5: 28 m/s, 1:3, 2 m deep and 100 m wide need 0.45 m."""
    case = {"wind_speed": 28, "outer_slope_cotangent": 3, "water_depth": 2, "water_width": 100}
    result = calc("regional-height", water_level=0, crest_level=1, subsidence=0.2, **case)
    assert result["height_margin"] == pytest.approx(1 - 0.2 - 0.45, abs=0.008)


def test_roughness_counts_less_under_surging_waves():
    """TAW 2002: it rises to 1 from a breaker parameter of 1.8 to 10. Here that is 3.9513."""
    result = calc("regional-waves", wave_height=0.1, wave_period=2, roughness=0.5)
    assert result["roughness_factor"] == pytest.approx(0.5 + 0.5 * 2.1513 / 8.2, abs=1e-4)


def test_a_row_of_the_wave_table():
    """App. 5: 32 m/s, 1:2, 2 m deep and 20 m wide."""
    result = calc("regional-waves", wind_speed=32, water_depth=2, water_width=20)
    printed = {"overtopping_height": 0.30, "runup_height": 0.37}
    printed |= {"wave_height": 0.24, "wave_period": 1.32, "wave_angle": 42}
    assert {name: result[name] for name in printed} == pytest.approx(printed, abs=0.008)
    assert result["effective_fetch"] == pytest.approx(41, abs=0.5)


def test_sellmeijer_as_waternet_computes_it():
    """From sellmeijer.py in waternet/datalab_geo_sheets."""
    case = {"water_level": 1.67, "exit_water_level": -1.87, "seepage_length": 31.9}
    case |= {"cover_thickness": 3.69, "aquifer_thickness": 12.3, "d70": 3.02e-4}
    result = calc(
        "regional-piping", ipo_class="II", permeability=3.79e-4, schematisation_factor=1.2, **case
    )
    assert result["factor_sellmeijer"] == pytest.approx(0.827277433)
    assert (result["verdict"], result["required_factor"]) == ("fail", 1.1)


@pytest.mark.parametrize(("length", "verdict"), [(35.9, "no_data"), (36.1, "pass")])
def test_a_path_of_18_times_the_head_passes(length, verdict):
    case = {"ipo_class": 3, "water_level": 0, "exit_water_level": -2, "seepage_length": length}
    assert calc("regional-piping", **case)["verdict"] == verdict


def test_the_worked_example_of_a_tree():
    printed = {"crown_area": 38.5, "tree_volume": 1.9, "wind_force": 4.0, "weight_force": 4.7}
    result = calc("tree-load", tree_height=10)
    assert {name: result[name] for name in printed} == pytest.approx(printed, abs=0.05)
    assert result["root_pressure"] == pytest.approx(4 * 4.0 * 6.5 / 4**2, abs=0.1)


@pytest.mark.parametrize(
    ("test", "meets", "but"),
    [
        ("outward", {"tree_offset": -13.1}, {"tree_offset": -13}),
        ("inward", {"tree_offset": -9, "clay_below_pit": 1}, {"clay_below_pit": 0.9}),
        ("micro", {"tree_offset": -4, "core_material": "clay"}, {"core_material": "peat"}),
        ("height", {"tree_offset": 2}, {"tree_offset": 1.9}),
        (
            "erosion",
            {"tree_offset": 3.5, "overtopping_discharge": 0},
            {"outer_crest_offset": 0},
        ),
        ("inward", {"tree_offset": 22.1}, {"tree_offset": 22}),
        (
            "piping",
            {
                "tree_offset": 20,
                "pit_uplift_factor": 1.3,
                "polder_level": -2,
                "aquifer_top_level": -2.6,
            },
            {"aquifer_top_level": -2.4},
        ),
    ],
)
def test_the_limits_of_the_simple_tests_of_appendix_6(test, meets, but):
    verdicts = [calc("tree-zone", **DIKE | x)[f"verdict_{test}"] for x in (meets, meets | but)]
    assert verdicts == ["pass", "tailored"]


def test_the_zones_of_a_dike_with_a_berm():
    offsets = (-6.1, -6, -2, 3, 6, 6.1, 9, 15, 15.1)
    zones = [calc("tree-zone", tree_offset=x, **DIKE)["zone"] for x in offsets]
    assert zones == [1, 2, 3, 3, 4, 5, 5, 6, 7]


def test_a_low_tree_passes_only_on_a_sound_dike():
    low = DIKE | {"tree_offset": 0, "tree_height": 4.9}
    assert calc("tree-zone", **low)["verdict"] == "pass"
    assert calc("tree-zone", **low | {"tree_height": 5})["verdict"] == "tailored"
    assert calc("tree-zone", **low | {"dike_verdict": "fail"})["verdict"] == "fail"


@pytest.mark.parametrize(("traffic", "verdict"), [(True, "no_data"), (False, "pass")])
def test_a_load_near_design_proves_no_stability_under_traffic(traffic, verdict):
    seen = {"track": "inward_sliding", "load_seen": "near_design", "traffic_load_applies": traffic}
    assert calc("regional-observation", **seen)["verdict"] == verdict


def test_only_a_boil_with_sand_fails_on_piping():
    seen = {"track": "piping", "load_seen": "design"}
    verdicts = [
        calc("regional-observation", observations=codes, **seen)["verdict"]
        for codes in (["sand_boil"], ["natte plekken"], ["poor_grass"])
    ]
    assert verdicts == ["fail", "tailored", "pass"]
    assert "sand_boil?" in calc("regional-observation", observations=["sandboyl"], **seen)["error"]


@pytest.mark.parametrize(
    ("model", "inputs", "named"),
    [
        ("regional-factors", {"ipo_class": 3, "method": "finite_element"}, "model_factor"),
        ("regional-wind", {"ipo_class": 3, "local_roughness": 0.1}, "station_roughness"),
        ("regional-waves", {"wind_speed": 20}, "water_width"),
        (
            "regional-waves",
            {"wind_speed": 20, "ray_lengths": [5, 6], "ray_angles": 0},
            "ray_angles",
        ),
        ("regional-height", {"water_level": 0}, "crest_level"),
        ("regional-height", {"water_level": 0, "x": [0, 1], "z": [1, 1]}, "minimum_crest_width"),
        (
            "schematisation-factor",
            {"ipo_class": 1, "factor_difference": [-0.1, 0], "probability": [1, 1]},
            "add up",
        ),
        ("tree-zone", DIKE | {"tree_offset": 0, "inner_toe_offset": 1}, "must rise"),
    ],
)
def test_inputs_that_conflict_are_named(model, inputs, named):
    assert named in calc(model, **inputs)["error"]


@given(st.lists(st.tuples(st.floats(0.05, 2), st.floats(-1, 1)), min_size=2, max_size=9))
def test_the_held_level_is_that_of_a_fine_search(vertices):
    steps, z = np.array([(0, -1), *vertices, (2, -1)]).T
    x = steps.cumsum()
    fine = np.interp(np.arange(0, x[-1], 0.001), x, z)
    found = np.lib.stride_tricks.sliding_window_view(fine, 1501)[::2].min(axis=1).max()
    assert held_level(x, z[None], 1.5)[0] == pytest.approx(found, abs=0.1)
    assert held_level(x, z[None], 1.5)[0] == pytest.approx(
        held_level(-x[::-1], z[None, ::-1], 1.5)[0]
    )


@given(st.floats(0.05, 2), st.floats(2, 6), st.floats(1, 10), st.floats(1e-5, 1e-3))
def test_the_discharge_at_the_overtopping_height_is_the_allowed_one(height, ratio, slope, allowed):
    waves = Waves(*np.array([np.nan, 20, height, ratio * height**0.5]).reshape(4, 1, 1))
    attack = Attack(waves, np.array([slope]), np.array([np.nan]), RULES.height)
    freeboard = attack.heights(allowed)[:, 0]
    discharge = attack.discharge(freeboard)[0]
    assert discharge == pytest.approx(allowed) if freeboard[0] > 0 else discharge <= allowed


@given(st.floats(10, 40), st.floats(3, 3000), st.floats(1.01, 3))
def test_wider_water_never_needs_a_lower_crest(wind, width, growth):
    narrow, wide = (
        calc("regional-height", water_level=0, crest_level=1, wind_speed=wind, water_width=x)
        for x in (width, width * growth)
    )
    assert wide["required_crest_level"] >= narrow["required_crest_level"]


@given(st.floats(-0.39, -0.01), st.floats(0.001, 0.5), st.floats(1.01, 2))
def test_a_likelier_bad_scenario_never_lowers_the_factor(difference, probability, growth):
    rare, likely = (
        calc("schematisation-factor", ipo_class=3, factor_difference=difference, probability=p)
        for p in (probability, probability * growth)
    )
    assert 1 <= rare["exact_factor"] <= likely["exact_factor"] <= 1 - difference / 0.9 + 1e-9


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_any_row_gives_a_result_or_an_error(model):
    choose = random.Random(1).choice

    def value(field):
        if field.kind == "flag":
            return choose([True, False])
        if field.kind.startswith("text"):
            return choose([*field.choices] or ["cracks"])
        numbers = [x for x in (-3, -1e-9, 0, 1e-300, 1e-4, 0.3, 1, 2, 30, 1e300) if x > field.above]
        numbers = [x for x in numbers if field.at_least <= x <= field.at_most]
        return [choose(numbers), choose(numbers)] if field.kind == "numbers" else choose(numbers)

    for _ in range(150):
        row = {x.name: value(x) for x in model.inputs if x.required or choose([True, False])}
        result = calc(model.name, **row)
        assert result.get("error") or any(x is not None for x in result.values()), row
