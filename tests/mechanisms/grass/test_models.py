import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import calc

COVER = {
    "dike_type": "clay_on_sand",
    "inner_slope_cotangent": 3,
    "clay_thickness": 0.8,
    "unit_weight": 15.9903,
    "cohesion": 2,
    "friction_angle": 25,
    "head_above_toe": 0.9,
}
SAND = {"dike_type": "sand", "unit_weight": 19.62, "sand_friction_angle": 35}


def test_the_storm_of_the_western_scheldt():
    """Computed with Deltares/VRSuiteUtils (6761c2e)."""
    course = {"tide_amplitude": 1.19, "tide_period": 43200, "peak_drop": 0, "time_step": 7200}
    result = calc(
        "storm-course",
        water_system="Westerschelde",
        peak_water_level=5.71,
        storm_duration=129600,
        **course,
    )
    assert result["water_level"][::4] == pytest.approx(
        [-0.74807, 2.5425, 5.55057, 2.07693, 0.8475], abs=1e-5
    )


def test_wave_impact_as_dikernel_computes_it():
    waves = {"wave_levels": [4.43, 5.43, 6.43], "wave_height": [0.86, 0.941, 0.964]}
    result = calc(
        "gebu-impact",
        sod_quality="open",
        water_system="lower_rivers_3_5",
        peak_water_level=6.43,
        grass_lower_level=5.9763,
        **waves,
    )
    assert (result["damage"], result["failure_time"]) == pytest.approx((7.385994, 5848.908))
    assert result["critical_level"] == pytest.approx(6.43)
    assert result["loading_after_failure"] == pytest.approx(12 * 3600 - 5848.908)


def test_runup_as_dikernel_computes_it():
    waves = {
        "wave_levels": [9.02, 10.02, 11.02],
        "wave_height": [1.689, 1.678, 1.573],
        "wave_period": [4.62, 4.6, 4.45],
        "wave_direction": [230, 234, 258],
    }
    dike = {"sod_quality": "closed", "dike_normal": 286, "x": [1.83, 14.74], "z": [7.91, 13.36]}
    result = calc(
        "gebu-runup",
        water_system="upper_rivers",
        peak_water_level=11.02,
        level=11.77,
        **dike,
        **waves,
    )
    assert (result["damage"], result["verdict"]) == (pytest.approx(0.578886, rel=1e-5), "pass")


def test_overload_on_the_crest_as_dikernel_computes_it():
    waves = {
        "wave_levels": [-0.37, 0.63, 1.63],
        "wave_height": [2.131, 1.974, 1.715],
        "wave_period": [5.17, 4.97, 4.63],
        "wave_direction": [146, 166, 163],
    }
    dike = {
        "sod_quality": "open",
        "dike_normal": 157,
        "x": [-7.31, -4.45, 4.01],
        "z": [-1.52, 0.91, 3.87],
    }
    place = {"location": "crest", "transition_load_factor": 1.77, "transition_strength_factor": 0.9}
    result = calc(
        "gekb-overload",
        water_system="lower_rivers_3_5",
        peak_water_level=1.63,
        **dike,
        **waves,
        **place,
    )
    assert (result["damage"], result["failure_time"]) == pytest.approx(
        (15.24696, 2833.353), rel=1e-5
    )


def test_the_probability_agrees_with_a_finer_integral_of_the_official_kernel():
    result = calc(
        "gekb",
        x=[4.61, 12.17, 21.17, 24.85, 27.63, 35.64],
        z=[-2.22, -0.16, 2.75, 2.92, 3.53, 5.71],
        dike_normal=89,
        return_period=[10, 30, 100, 300, 1000, 3000, 10000, 30000, 100000],
        water_level=[2.23, 2.56, 2.9, 3.21, 3.54, 3.83, 4.15, 4.43, 4.72],
        wave_height=[1.58, 1.72, 1.88, 2.02, 2.17, 2.31, 2.47, 2.61, 2.76],
        wave_period=[4.35, 4.53, 4.74, 4.91, 5.09, 5.25, 5.43, 5.58, 5.74],
        wave_direction=list(range(111, 120)),
        sod_quality="open",
        norm=1000,
        length_effect_factor=3,
    )
    assert result["probability"] == pytest.approx(6.2786e-4, rel=0.03)
    assert result["overtopping_discharge"] == pytest.approx(0.0140715, rel=1e-5)
    assert (result["verdict"], result["critical_discharge"]) == ("fail", 0.04)


@pytest.mark.parametrize(
    ("trajectory", "gekb", "gebu"),
    [("6-3", 3, 3), ("43-6", 1, 2), ("13A-1", 2, 2), ("unknown", 3, 3)],
)
def test_the_length_effect_of_table_c1(trajectory, gekb, gebu):
    result = calc("grass-requirement", norm=0.001, trajectory_id=trajectory)
    assert result["required_probability_gekb"] == pytest.approx(0.24e-3 / gekb)
    assert result["required_probability_gebu"] == pytest.approx(0.05e-3 / gebu)


def test_the_covers_of_the_formula_sheet_of_hollandse_delta():
    result = calc("gabi", **COVER)
    factors = [
        result[f"factor_{name}"] for name in ("uplift_simple", "uplift", "washout", "sliding")
    ]
    assert factors == pytest.approx([1.135981, 1.855477, 2.690282, 2.036932])
    assert calc("gabi", **COVER | {"dike_type": "clay"})["factor_sliding"] == pytest.approx(
        0.7331066
    )


def test_bare_sand_in_appendix_d():
    verdicts = [calc("gabi", **SAND, inner_slope_cotangent=n)["verdict"] for n in (4, 4.2)]
    under_water = calc("stmi", **SAND, inner_slope_cotangent=3, exit_gradient=0.2)
    assert verdicts == ["fail", "pass"]
    assert under_water["critical_gradient_sliding"] == pytest.approx(0.34758, abs=1e-5)


def test_the_phreatic_rise_of_chapter_7():
    assert calc("phreatic-rise", sand_height=7, high_water_duration=162000)[
        "penetration_length"
    ] == pytest.approx(57, abs=0.5)
    wetted = calc("phreatic-rise", overtopping_discharge=8e-4, wet_fraction=0.1, porosity=0.33)
    assert wetted["rise_infiltration"] == pytest.approx(0.66, abs=0.01)


@pytest.mark.parametrize(("limit", "verdict"), [(None, "tailored"), (2.0, "pass"), (1.8, "fail")])
def test_gabu_has_a_detailed_verdict_only_with_a_limit(limit, verdict):
    cover = {"dike_type": "clay_on_sand", "clay_thickness": 0.7, "unit_weight": 17.658}
    result = calc(
        "gabu", **cover, wave_height=1, outer_slope_cotangent=3, allowed_stability_number=limit
    )
    assert result["verdict"] == verdict
    assert result["stability_number"] == pytest.approx(1 / (0.8 * 0.7 * 3 / np.sqrt(10)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sod_quality": "matig"}, "closed (gesloten"),
        ({"water_system": "other"}, "storm_duration"),
        ({"storm_duration": 35}, "Give seconds"),
        ({"wave_height": [1, 2]}, "wave_levels"),
        ({"time": [0, 900]}, "either water_system"),
        ({"level_step": 1e-9}, "too many levels"),
    ],
)
def test_inputs_that_make_no_storm_are_refused(change, message):
    storm = {"water_system": "north_sea", "peak_water_level": 4, "wave_height": 1}
    assert (
        message
        in calc("gebu-impact", **storm | {"sod_quality": "open", "grass_lower_level": 2} | change)[
            "error"
        ]
    )


@given(
    system=st.sampled_from(["wadden_sea", "upper_rivers", "eastern_scheldt", "lower_rivers_1_2"]),
    height=st.floats(0, 2.9),
    level=st.floats(2, 6),
)
def test_a_weaker_sod_never_turns_a_fail_into_a_pass(system, height, level):
    waves = {"wave_height": height, "wave_period": 5, "x": [0, 3 * level], "z": [0, level]}
    storm = {"water_system": system, "peak_water_level": 4, "tide_amplitude": 1} | waves
    rows = {
        "gebu-impact": storm | {"grass_lower_level": level},
        "gebu-runup": storm | {"level": level},
        "gekb": waves | {"return_period": [10, 10000], "water_level": [2, 3.5], "norm": 1000},
    }
    for model, row in rows.items():
        passes = [
            calc(model, **row, sod_quality=sod)["verdict"] == "pass"
            for sod in ("fragmentary", "open", "closed")
        ]
        assert passes == sorted(passes)
