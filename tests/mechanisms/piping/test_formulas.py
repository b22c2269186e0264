"""Each formula against numbers from outside, and the properties that all inputs must have."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dijkvak.mechanisms.piping.formulas import (
    ExitPoint,
    Factors,
    has_safe_dimensions,
    reliability_indices,
)
from dijkvak.mechanisms.piping.rules import WBI, is_sensitive
from dijkvak.physics.reliability import failure_probability
from support import calc

NAMES = [name for name in ExitPoint._fields if name != "effective_cover_thickness"]


def point(*values):
    return dict(zip(NAMES, values, strict=True))


def part(result, expected):
    return {name: result[name] for name in expected}


POINT = point(-0.81, 0.56, 4.23, 16.8, 190.5, 28.6, 0.00053, 0.000182)
LINE = {"exceedance_probabilities": [0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6]}


def test_the_three_sub_mechanisms_agree_with_the_official_kernel():
    expected = {  # Deltares.WTIPiping 16.2.1
        "exit_head": 0.9932,
        "factor_uplift": 1.671493288,
        "factor_heave": 0.7037488909,
        "factor_sellmeijer": 3.599035825,
        "critical_head_difference": 7.021718894,
        "critical_level_uplift": 4.572208388,
        "critical_level_heave": 1.456071429,
        "critical_level_sellmeijer": 7.480718894,
    }
    assert part(calc("piping", water_level=2.41, **POINT), expected) == approx(expected)


def test_the_effective_cover_serves_uplift_alone():
    plain, ditch = (
        calc("piping", water_level=2.41, effective_cover_thickness=thickness, **POINT)
        for thickness in (4.23, 2 * 4.23)
    )
    names = "factor_uplift", "factor_heave", "factor_sellmeijer"
    assert [ditch[name] / plain[name] for name in names] == approx([2, 1, 1])  # C.1


def test_without_cover_only_erosion_resists_and_without_load_nothing_fails():
    bare = calc("piping", water_level=2.41, **POINT | {"cover_thickness": 0})
    assert (bare["factor_uplift"], bare["factor_heave"]) == (0, 0)
    assert calc("piping-semiprob", water_level=-2, norm=1000, **POINT)["probability"] == 0


def test_the_geometry_factor_has_no_jump_where_the_aquifer_is_as_thick_as_the_path_is_long():
    result = calc("piping", water_level=2, **POINT | {"seepage_length": 28.6})
    assert result["sellmeijer_geometry"] == approx(0.91 * math.exp(0.1))


@pytest.mark.parametrize(
    ("x", "z", "top", "thickness"),
    [  # Deltares.WTIPiping 16.2.1; the last three follow from C.2 by inspection
        ([58.1, 61.11, 61.96, 65.72], [3.86, 3.14, 3.35, 4.11], 1.27, 2.008566038),
        ([50.1, 52.35, 57.12, 60.96], [0.84, -1.06, -1.27, 1.22], -8.57, 8.513815029),
        ([21.0, 23.43, 26.31, 29.27], [0.77, -0.36, -0.58, 0.57], -3.11, 2.64),
        ([0, 1, 2, 3], [0, -1, -1, 0], -5, 5),
        ([0, 1, 2, 3], [0, -1, -1, 0], -0.5, 0),
        ([0, 0.5, 2.5, 3], [0, -4, -4, 0], -5, 1),  # narrow, but too steep to bear on its bottom
    ],
)
def test_effective_cover_under_a_ditch(x, z, top, thickness):
    result = calc("piping-cover", ditch_x=x, ditch_z=z, aquifer_top_level=top)
    assert result["effective_cover_thickness"] == approx(thickness)


def test_design_values_and_indices():
    expected = {  # OpenTURNS 1.28, Deltares.WTIPiping 16.2.1 and VRTOOL
        "design_exit_water_level": 6.895514637,
        "design_response_factor": 0.8952110843,
        "design_cover_thickness": 3.450971317,
        "design_cover_unit_weight": 15.23766236,
        "design_seepage_length": 131.314368,
        "design_aquifer_thickness": 34.92862487,
        "design_permeability": 0.0001912247435,
        "design_d70": 0.0003417381907,
        "reliability_index_uplift": 1.595985915,
        "reliability_index_heave": 1.009261534,
        "reliability_index": 5.744589907,
    }
    means = point(7.06, 0.72, 4.22, 16.5, 155.5, 34.1, 9.83e-05, 0.000419)
    result = calc("piping-semiprob", water_level=12.24, norm=3000, **means)
    assert part(result, expected) == approx(expected)


def test_factors_become_the_probabilities_of_riskeers_own_test():
    indices = np.array(reliability_indices(Factors(1.2, 1.4, 0.9), 0.1, WBI))
    assert failure_probability(indices) == approx([3.033377e-3, 1.762469e-4, 0.1359690], rel=1e-5)


def test_the_sensitive_trajectories_of_7_2_17():
    names = ["36-1", "36a-1", "44-1", "44-2", "45-1", "45-2", "46-1", "95-1", "16-3", "test"]
    expected = [True, True, True, False, True, False, False, True, False, None]
    assert [is_sensitive(name) for name in names] == expected


def test_stacked_sands_have_the_permeability_of_table_8_6():
    result = calc(
        "piping-column",
        ground_level=4.5,
        bottom_level=-36.5,
        layer_tops=[4.5, 3.5, -4, -17],
        layer_units=["H_Rk_k", "H_Rg_zm", "P_Rg_zg", "P_Rg_zm"],
        permeabilities=[None, 15 / 86400, 45 / 86400, 30 / 86400],
    )
    assert (result["cover_thickness"], result["aquifer_thickness"]) == (1, 40)
    assert result["permeability"] * 86400 == approx(40, abs=1)


@pytest.mark.parametrize(
    ("upper", "whole", "permeability"), [(2, 10, 1e-3), (0.8, 4, 2.8e-4), (2, 40, 1.45e-4)]
)
def test_a_coarse_top_layer_leads_from_a_metre_and_a_tenth_on(upper, whole, permeability):
    result = calc(  # H.3.4
        "piping-column",
        ground_level=0,
        bottom_level=-whole,
        layer_tops=[0, -upper],
        layer_units=["H_Rg_zg", "P_Rg_zm"],
        permeabilities=[1e-3, 1e-4],
    )
    assert result["permeability"] == approx(permeability)


def test_a_sand_layer_under_half_a_metre_is_cover():
    layers = {
        "layer_tops": [0, -1.5, -1.9, -5],
        "layer_units": ["H_Rk_k", "H_Rg_zf", "H_Vhv_v", "P_Rg_zm"],
    }
    assert calc("piping-column", ground_level=0, bottom_level=-30, **layers)["cover_thickness"] == 5


def test_the_foreland_of_table_8_8_and_its_cap():
    result = calc(
        "piping-seepage",
        permeability=6.11e-4,
        aquifer_thickness=37.8,
        foreland_length=100,
        foreland_cover_thickness=4.2,
        foreland_cover_permeability=3e-5,
        dike_base_width=25,
        exit_distance=20,
    )
    assert result["foreland_leakage_length"] == approx(56.87, abs=0.02)
    assert result["effective_foreland_length"] == approx(53.6, abs=0.05)
    assert (result["seepage_length"], result["response_factor"]) == (90, 1)  # 8.5.5


def test_the_response_factor_agrees_with_geoprob_pipe():
    result = calc(
        "piping-seepage",
        permeability=0.000245,
        aquifer_thickness=23.7,
        foreland_length=260,
        foreland_cover_thickness=3.3,
        foreland_cover_permeability=6.51e-07,
        dike_base_width=74,
        exit_distance=42,
        hinterland_cover_thickness=4,
        hinterland_cover_permeability=1.24e-06,
        hinterland_length=1938,
    )
    assert result["response_factor"] == approx(0.2746495605)


OUDESCHILD = {
    "mean_water_level": 0.29,
    "tidal_range": 1.54,
    "polder_head": -1.1,
    "mean_head_near": -0.15,
    "mean_head_far": -0.41,
    "range_near": 0.23,
    "range_far": 0.09,
    "piezometer_spacing": 80,
    "piezometer_exit_distance": 30,
    "water_level": 4.5,
    "storm_duration": 35 * 3600,
    "exit_water_level": -1.0,
}


def test_the_piezometers_of_appendix_k():
    expected = {
        "leakage_length": 250,
        "entry_distance": 95,
        "tidal_leakage_length": 85,
        "tidal_entry_distance": 162,
        "storm_leakage_length": 131,
        "steady_exit_head": 2.3,
        "exit_head": 0.72,
        "response_factor": 0.31,
    }
    assert part(calc("piezometer", **OUDESCHILD), expected) == approx(expected, rel=0.015)


@pytest.mark.parametrize("wrong", [{"mean_head_far": 0}, {"range_near": 2}, {"storm_duration": 35}])
def test_impossible_piezometer_readings_are_refused(wrong):
    assert next(iter(wrong)) in calc("piezometer", **OUDESCHILD | wrong)["error"]


@pytest.mark.parametrize(
    ("water", "means", "indices", "system"),
    [  # OpenTURNS 1.28: FORM for each, and importance sampling for the three together
        (
            {"water_level": 12.11},
            (6.82, 0.5, 3.38, 17.2, 58.2, 24.6, 5.55e-05, 0.00032),
            (-0.14149, -1.4475, 2.1231),
            2.3173,
        ),
        (
            LINE | {"water_levels": [1.28, 1.79, 2.28, 2.73, 3.15, 3.53]},
            (-1.37, 0.49, 3.41, 17.5, 54.9, 13.9, 0.000262, 0.000387),
            (2.7607, 1.3634, 3.9945),
            4.4265,
        ),
        (
            LINE | {"water_levels": [5.88, 6.47, 7.03, 7.55, 8.03, 8.47]},
            (3.75, 0.62, 3.96, 13.3, 47.2, 13.2, 0.000301, 0.000263),
            (0.99776, 1.8653, 3.7293),
            3.8329,
        ),
    ],
)
def test_form_agrees_with_openturns(water, means, indices, system):
    result = calc("piping-form", **water, **point(*means))
    assert [result[f"reliability_index_{p}"] for p in Factors._fields] == approx(indices, abs=0.003)
    assert result["reliability_index"] == approx(system, abs=0.05)
    alpha = result["influence_coefficients"]
    assert sum(a * a for a in alpha.values()) == approx(1)
    assert alpha["permeability"] < 0 < alpha["seepage_length"]


@pytest.mark.parametrize(
    "water",
    [
        {},
        {"water_level": 3, "water_levels": [1, 2], "exceedance_probabilities": [0.1, 0.01]},
        {"water_levels": [2, 1], "exceedance_probabilities": [0.1, 0.01]},
        {"water_levels": [1, 2], "exceedance_probabilities": [1, 0.01]},
        {"water_levels": [1, 2, 3], "exceedance_probabilities": [0.1, 0.01]},
    ],
)
def test_form_refuses_a_faulty_frequency_line(water):
    assert "water_levels" in calc("piping-form", **water, **POINT)["error"]


def test_the_simple_test_takes_the_row_whose_cover_is_there():
    safe = has_safe_dimensions(
        np.array([[1.0, 40.0], [3.0, 20.0]]),
        cover_thickness=np.array([0.9, 1.0, 2.9, 3.0, 3.0]),
        seepage_length=np.array([900, 41, 39, 21, 20.0]),
        head=np.ones(5),
    )
    assert safe.tolist() == [False, True, False, True, False]


POINTS = st.builds(
    point,
    st.floats(-2, 2),
    st.floats(0.2, 1),
    st.just(0) | st.floats(0.05, 10),
    st.floats(10.5, 20),
    st.floats(10, 300),
    st.floats(0.5, 60),
    st.floats(1e-5, 1e-3),
    st.floats(1.5e-4, 4.3e-4),
)


@pytest.mark.parametrize("model", ["piping-semiprob", "piping-form"])
@given(means=POINTS, level=st.floats(-2, 10), more=st.floats(0.1, 3))
def test_higher_water_never_helps_and_a_longer_path_never_harms(model, means, level, more):
    def probability(**changes):
        return calc(model, **{"water_level": level, "norm": 1000, **means} | changes)["probability"]

    longer = means["seepage_length"] * (1 + more)
    assert probability(water_level=level + more) >= probability() * (1 - 1e-6)
    assert probability(seepage_length=longer) <= probability() * (1 + 1e-6)
