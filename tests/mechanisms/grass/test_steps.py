"""The decision steps on both sides of each limit in grass-wbi2017, and the smaller formulas."""

import numpy as np
import pytest

from support import calc

CLAY, COVER, SAND = ({"dike_type": name} for name in ("clay", "clay_on_sand", "sand"))
SOIL = {"unit_weight": 17, "cohesion": 5, "friction_angle": 25}
GEBU = {"sod_quality": "open", "wave_height": 0.5, "peak_water_level": 4}
GEKB = {
    "x": [0, 30],
    "z": [0, 10],
    "return_period": [10, 10_000],
    "water_level": [2, 3],
    "wave_height": 1,
    "wave_period": 4,
    "sod_quality": "closed",
    "norm": 1000,
}
STEEP = {"inner_slope_cotangent": 3}
SLOPE, DISCHARGE = "inner_slope_cotangent", "overtopping_discharge"


@pytest.mark.parametrize(
    ("model", "inputs", "name", "outcomes"),
    [
        ("gebu-simple", GEBU, "wave_height", {0.25: "pass", 0.26: "no_data"}),  # 4.3
        ("gebu-simple", GEBU, "outer_slope_cotangent", {2.5: "no_data", 2.49: "tailored"}),
        (
            "gabu",
            COVER | {"wave_height": 1},
            "clay_thickness",
            {1.01: "pass", 1: "tailored"},
        ),  # 4.2
        ("gabu", CLAY | {"wave_height": 1}, "sand_wedge", {False: "pass", True: "tailored"}),
        (
            "gabu",
            CLAY | {"wave_height": 1, "water_level": 4},
            "grass_lower_level",
            {3.9: "pass", 4: "not_applicable"},
        ),
        ("gekb", GEKB, "wave_height", {2.99: "pass", 3: "tailored"}),  # 4.5
        ("gekb", GEKB | COVER | STEEP, "clay_thickness", {0.4: "pass", 0.39: "tailored"}),
        ("gekb", GEKB | COVER | {"clay_thickness": 0.3}, SLOPE, {4: "pass", 3.9: "tailored"}),
        ("gabi", COVER | STEEP, DISCHARGE, {1e-4: "pass", 1.1e-4: "no_data"}),  # 7.2
        ("gabi", COVER, SLOPE, {5: "pass", 4.9: "no_data"}),
        ("gabi", CLAY, SLOPE, {4: "pass", 3.9: "no_data"}),
        ("gabi", CLAY | {"stiff_clay": True}, SLOPE, {3: "pass", 2.9: "no_data"}),
        (
            "gabi",
            STEEP | {"drainage": True},
            "dike_type",
            {"sand": "pass", "clay": "no_data", "peat": "tailored"},
        ),
        ("stmi", CLAY | STEEP, DISCHARGE, {1e-4: "pass", 1.1e-4: "not_applicable"}),
        (
            "stmi",
            COVER | STEEP | {"water_level": 4},
            "clay_core_level",
            {4.1: "pass", 4: "no_data"},
        ),
        ("stmi", {SLOPE: 5}, "dike_type", {"sand": "pass", "clay_on_sand": "no_data"}),
        (
            "stmi",
            COVER | STEEP | SOIL | {"head_above_toe": 1.3},
            "clay_thickness",
            {0.8: "pass", 0.79: "fail"},
        ),  # D.2.2
    ],
)
def test_each_limit_decides(model, inputs, name, outcomes):
    assert {
        value: calc(model, **inputs | {name: value})["verdict"] for value in outcomes
    } == outcomes


@pytest.mark.parametrize(
    ("height", "mean", "sd"), [(0.99, 0.225, 0.25), (1, 0.1, 0.12), (2, 0.07, 0.08)]
)
def test_the_critical_discharge_of_table_6_6(height, mean, sd):
    result = calc("gekb", **GEKB | {"wave_height": height})
    assert (result["critical_discharge"], result["critical_discharge_sd"]) == (mean, sd)


def test_waves_strike_down_to_half_their_height():
    """3.2; a closed sod withstands 0.75 m for ln(2) / 0.035 hours (Table 6.3)."""
    storm = {"time": [0, 3600], "water_level": [4], "wave_height": 0.75, "sod_quality": "closed"}
    damage = [calc("gebu-impact", **storm, level=z)["damage"] for z in (3.62, 3.63, 4)]
    assert damage == pytest.approx([0, 0.050494, 0.050494], abs=1e-6)


@pytest.mark.parametrize(("cohesion", "correction"), [(3.2, 1.16104), (3.1, 1)])
def test_the_toe_supports_a_cohesive_clay_slope(cohesion, correction):
    """5.3.3: by 4.451 ^ (thickness / length), from 7.19 cos(a) tan(25) = 3.18 kPa."""
    result = calc("gabi", **CLAY | STEEP | SOIL | {"cohesion": cohesion}, slope_length=10)
    assert result["toe_correction"] == pytest.approx(correction, abs=1e-5)


def test_the_full_water_pressure_lowers_the_sliding_factor():
    """At this head it takes all the weight, which leaves only the toe: F3 of D.2.3."""
    result = calc("gabi", **COVER | STEEP | SOIL, clay_thickness=1, head_above_toe=3.3)
    toe = (5 / 1.25 + 17 * np.tan(np.radians(25)) / 2.2) * np.sqrt(10)
    assert result["factor_sliding_equilibrium"] == pytest.approx(toe / (1.21 * 17 * 3.3))


def test_the_critical_head_of_d_2_1_is_where_the_cover_lifts():
    cover = COVER | STEEP | SOIL | {"clay_thickness": 0.8}
    head = calc("gabi", **cover)["critical_head_uplift"]
    assert calc("gabi", **cover, head_above_toe=head)["factor_uplift"] == pytest.approx(1)


def test_bare_sand_at_its_limits():
    """With a relative density of 1, sand washes out at tan^2 = 1/2 (D.3); D.4 prints 0.34758."""
    sand = SAND | {"unit_weight": 19.62, "sand_friction_angle": 35}
    assert calc("gabi", **sand | {SLOPE: 2**0.5})["factor_washout"] == pytest.approx(1)
    submerged = calc("stmi", **sand | STEEP, exit_gradient=0.34758)
    assert submerged["factor_sliding"] == pytest.approx(1, abs=1e-4)


def test_high_water_rises_along_a_straight_line():
    """It penetrates 60 m, so at 15 m three quarters of the 4 m remain (6.6.8)."""
    sand = {"sand_height": 7, "high_water_duration": 180_000, "waterline_distance": 15}
    result = calc("phreatic-rise", **sand, water_level=5, daily_phreatic_level=1)
    assert result["phreatic_level"] == pytest.approx(4)


@pytest.mark.parametrize(
    ("system", "hours", "drop"),
    [
        ("north_sea", 1.5, 0.075),
        ("north_sea", 9.5, 0.1 + 3.9 * 7.5 / 15.5),
        ("lower_rivers_1_2", 7.5, 0.225),
        ("lower_rivers_1_2", -12.5, 0.7),
    ],
)
def test_the_water_around_the_peak(system, hours, drop):
    """6.5.5."""
    course = calc(
        "storm-course",
        water_system=system,
        peak_water_level=4,
        time_step=1800,
        storm_duration=35 * 3600,
    )
    middles = np.arange(70) / 2 + 0.25 - 17.5
    assert np.interp(hours, middles, course["water_level"]) == pytest.approx(4 - drop)


@pytest.mark.parametrize(("depth", "hours"), [(0.9, 5), (1, 25), (2, 25), (2.1, 20)])
def test_the_storms_of_the_eastern_scheldt(depth, hours):
    course = calc(
        "storm-course", water_system="Oosterschelde", peak_water_level=4, depth_below_peak=depth
    )
    assert course["storm_duration"] == hours * 3600


@pytest.mark.parametrize(("direction", "factor"), [(60, 0.5 ** (2 / 3)), (85, 0.35), (95, 0.175)])
def test_oblique_waves_strike_as_lower_ones(direction, factor):
    """The factors are DiKErnel's."""
    storm = {"time": [0, 3600], "water_level": [4], "level": 4, "sod_quality": "closed"}
    result = calc("gebu-impact", **storm, wave_height=0.75 / factor, wave_direction=direction)
    assert result["damage"] == pytest.approx(0.050494, abs=1e-6)


@pytest.mark.parametrize(("hours", "verdict"), [(4.1, "fail"), (4.3, "pass")])
def test_the_clay_must_outlast_the_rest_of_the_storm(hours, verdict):
    """The sod fails after 19.8 of the 24 hours."""
    storm = {"time": [0, 86400], "water_level": [4], "wave_height": 0.75, "sod_quality": "closed"}
    assert (
        calc("gebu-impact", **storm, level=4, residual_duration=hours * 3600)["verdict"] == verdict
    )


def test_the_closed_form_of_the_overload_equals_the_sum_over_all_waves():
    slope = {"x": [0, 30], "z": [0, 10], "wave_height": 1.5, "wave_period": 5}
    runup = calc("overtopping", **slope, water_level=4, model_factor_runup=1)["runup_height"]
    waves = runup * np.sqrt(np.log(1 - np.arange(1, 10_001) / 10_001) / np.log(0.02))
    front = 1.1 * np.sqrt(9.81 * waves) * np.clip((waves - 2.5) / (0.25 * waves), 0, 1)
    overload = 3600 / (0.92 * 5) * np.maximum(front**2 - 4.3**2, 0).mean()
    result = calc(
        "gebu-runup", **slope, time=[0, 3600], water_level=[4], level=6.5, sod_quality="open"
    )
    assert result["damage"] == pytest.approx(overload / 7000)


def test_the_load_table_is_carried_on_beyond_its_last_row():
    low = GEKB | {"crest_level": 5}
    longer = {"return_period": [10, 10_000, 1e7], "water_level": [2, 3, 4]}
    assert calc("gekb", **low)["probability"] == pytest.approx(
        calc("gekb", **low | longer)["probability"], rel=0.01
    )
