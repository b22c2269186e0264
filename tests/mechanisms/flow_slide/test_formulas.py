"""The standard is flow-slide-wti2017; the manual is its Schematiseringshandleiding (2016)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.mechanisms.flow_slide import retrogression, state
from dijkvak.mechanisms.flow_slide.rules import WBI
from support import calc

EXAMPLE = {"channel_depth": 15, "bank_slope_cotangent": 6}
DIKE = {"dike_height": 5, "outer_slope_cotangent": 3}
BANK = {"channel_depth": 12, "bank_slope_cotangent": 8, "foreland_width": 40, **DIKE}


@pytest.mark.parametrize(("runout", "length"), [(24.5, 36.9), (31.1, 55.8), (32.6, 60.0)])
def test_retrogression_of_the_standards_example(runout, length):
    result = calc("retrogression", **EXAMPLE, runout_slope_cotangent=runout)
    assert result["retrogression_length"] == pytest.approx(length, abs=0.12)


def test_exceedance_of_the_standards_example():
    result = calc("retrogression", **EXAMPLE, allowed_retrogression=60)
    assert result["reliability_index"] == pytest.approx(1.59, abs=0.005)
    assert result["probability_exceedance"] == pytest.approx(0.056, abs=0.0005)


@pytest.mark.parametrize(
    ("depth", "slope", "allowed"), [(15, 6, 60), (25, 3, 30), (6, 12, 80), (40, 2, 400)]
)
def test_form_finds_the_design_point_that_a_general_optimiser_finds(depth, slope, allowed):
    from scipy.optimize import minimize

    def margin(u):  # table 3.3
        values = slope * (1 + 0.05 * u[1]), np.exp(1.05 + 0.47 * u[2]), 0.43 + 0.06 * u[3]
        slide = retrogression.Slide(float(depth), *map(float, values), float(1.4 + 0.1 * u[4]))
        return allowed - retrogression.retrogression_length(slide, np.exp(2.82 + 0.38 * u[0]))

    # From one start the optimiser may stall short of the nearest point, depending on rounding.
    starts = np.random.default_rng(1).normal([2, 0, 0, 0, 0], 0.5, (8, 5))
    on_limit, converged = {"type": "eq", "fun": margin}, {"ftol": 1e-12, "maxiter": 1000}
    ends = [minimize(lambda u: u @ u, u, constraints=on_limit, options=converged) for u in starts]
    nearest = min(end.fun**0.5 for end in ends if abs(margin(end.x)) < 1e-6)
    inputs = {"channel_depth": depth, "bank_slope_cotangent": slope, "method": "form"}
    index = calc("retrogression", **inputs, allowed_retrogression=allowed)["reliability_index"]
    assert index == pytest.approx(np.sign(margin(np.zeros(5))) * nearest, abs=0.005)


def test_a_narrow_channel_shortens_the_retrogression_and_a_wide_one_does_not():
    lengths = [
        calc("retrogression", **EXAMPLE, runout_slope_cotangent=32.6, channel_bottom_width=width)[
            "retrogression_length"
        ]
        for width in (50, 2000)
    ]
    assert lengths[0] < 55
    assert lengths[1] == pytest.approx(60.0, abs=0.12)


def test_the_manuals_section_of_200_m():
    """Section 8.6. The slope and the fictitious heights are fitted: it does not print them."""
    result = calc(
        "flow-slide",
        channel_depth=[14.7, 14.7, 16.0, 16.0],
        fictitious_height=[21.61, 21.61, 23.07, 23.07],
        bank_slope_cotangent=3.152,
        state_parameter=[0.1, 0.05, 0.1, 0.05],
        cohesive_layers_factor=[0.3333, 0.3333, 1, 1],
        scenario_probabilities=[0.4, 0.1, 0.4, 0.1],
        migration_rate=0.87,
        section_length=200,
        probability_exceedance=0.1458,
    )
    assert result["scenario_frequencies_per_km"] == pytest.approx([2.67, 0.854, 3.19, 1.05], 0.005)
    assert result["section_probability"] == pytest.approx(0.0567, 0.005)
    assert (result["required_probability"], result["verdict"]) == (0.002, "tailored")
    assert result["assumed"] == ["d50"]


def test_the_simple_test_against_the_script_of_hollandse_delta():
    result = calc(
        "flow-slide-simple",
        channel_depth=14.33,
        bank_slope_cotangent=3.93,
        foreland_width=0,
        dike_height=6.56,
        outer_slope_cotangent=2.22,
        edge_height_above_low_water=1.34,
        profile_is_forecast=True,
    )
    found = [result[name] for name in ("fictitious_height", "signal_distance", "bank_distance")]
    assert found == pytest.approx([38.8959, 198.2, 37.5446], abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "verdict", "step"),
    [
        ({"foreland_width": 200}, "pass", "1a"),
        ({"bank_slope_cotangent": 2, "revetment_length": 44}, "tailored", "1b"),
        ({"bank_slope_cotangent": 3, "revetment_length": 80}, "pass", "1b"),
        ({"artificial_foreland": True}, "tailored", "1c"),
        ({"bank_slope_cotangent": 4}, "tailored", "1d"),
        ({"bank_slope_cotangent": 5}, "fail", "1e"),
        ({"channel_depth": 41, "bank_slope_cotangent": 12}, "fail", "1e"),
        ({}, "pass", "1e"),
        ({"ground_acceleration": 0.3}, "tailored", "earthquake"),
        ({"foreland_width": 200, "d50": 0.00018}, "tailored", "fine_sand"),
        ({"migration_rate": 1.5}, "fail", "mobility"),
    ],
)
def test_each_step_of_the_simple_test(changes, verdict, step):
    result = calc("flow-slide-simple", **BANK | changes)
    assert (result["verdict"], result["decided_by"]) == (verdict, step)


def test_the_signal_profile_counts_the_depth_from_the_toe():
    """20 m of influence zone, 2 * 15 + 12 m of margin, and 10 m down at 1:15."""
    assert calc("flow-slide-simple", **BANK, foreland_drop=3)["signal_distance"] == pytest.approx(
        212
    )


@pytest.mark.parametrize(("slopes", "breaches"), [([2.1, 2.6, 3.1], False), ([2.1, 2.6, 3], True)])
def test_breaching_by_table_3_2(slopes, breaches):
    result = calc("flow-slide-simple", **BANK, interval_slope_cotangents=slopes)
    assert result["breaching_possible"] == breaches


@pytest.mark.parametrize(("slope", "possible"), [(13.9, True), (14.1, False)])
def test_liquefaction_by_step_1e(slope, possible):
    """Eight times the reference height of 24 m doubles the critical slope of 1:7."""
    bank = {"channel_depth": 192, "dike_height": 0, "bank_slope_cotangent": slope}
    assert calc("flow-slide-simple", **BANK | bank)["liquefaction_possible"] == possible


def test_the_requirement_as_a_direct_mechanism():
    """Equation 2.10 by hand: 0.001 * 0.01 / ((1 + 0.1 * 6000 / 200) * 0.1)."""
    result = calc("flow-slide", **BANK, section_length=200, norm=1000, trajectory_length=6000)
    assert result["required_probability_direct"] == pytest.approx(2.5e-5)


def test_a_long_section_does_not_pass_by_its_length():
    """The reference bank slides 0.025 times per km a year; equation 2.8 takes that 10 times."""
    bank = {"channel_depth": 24, "fictitious_height": 24, "bank_slope_cotangent": 5}
    soil = {"state_parameter": -0.05, "d50": 0.0002, "cohesive_layers_factor": 1}
    result = calc("flow-slide", **bank, **soil, probability_exceedance=0.42, section_length=10_000)
    assert result["section_probability"] == pytest.approx(10 * 0.42 * 0.02469, rel=1e-3)
    assert result["verdict"] == "tailored"


def test_the_state_parameter_of_a_cone_reading():
    """Worked out apart from the program, with the equations of the manual's 7.2.3.4."""
    result = calc("state-parameter", effective_stress=100, cone_resistance=4000, sleeve_friction=25)
    found = result["state_parameter_start"], result["state_parameter"]
    assert found == pytest.approx((-0.0528, -0.0424), abs=1e-4)


def test_the_bank_of_the_d_flowslide_template():
    """Rijkswaterstaat's batch template gives the edge at 175 m and the bottom at 80 m."""
    result = calc(
        "flow-slide-bank",
        x=[0, 50, 80, 175, 260.357, 308.757],
        z=[-24.77, -24.57, -24.99, -3.21, 0.01, 11.28],
        outer_crest_x=308.757,
        outer_toe_x=260.357,
        low_water_level=-2.95,
    )
    assert (result["channel_edge_x"], result["channel_bottom_x"]) == pytest.approx((175, 80))
    assert result["reaches_bottom"]


def test_a_cone_reading_against_groundhog():
    """groundhog 0.15.0: pcpt_normalisations and relativedensity_ncsand_baldi."""
    result = calc(
        "state-parameter",
        effective_stress=134.2,
        pore_pressure=138.0,
        cone_resistance=2060.0,
        sleeve_friction=26.3,
        cone_pore_pressure=186.2,
        cone_area_ratio=0.72,
    )
    names = "normalised_cone_resistance", "normalised_friction_percent", "relative_density"
    assert [result[name] for name in names] == pytest.approx([13.7104, 1.4294, -0.049965], 1e-4)


def test_the_state_parameter_from_density_against_liquepy():
    result = calc("state-parameter", effective_stress=100, relative_density=0.8, friction_angle=30)
    assert result["state_parameter"] == pytest.approx(-0.162550601)


def test_the_loosest_5_m_need_not_be_adjacent_and_a_thin_lens_does_not_count():
    edges = np.array([0, -3, -4, -4.4, -6, -12, -14.0])
    psi = np.array([0.05, np.nan, 0.3, np.nan, -0.2, 0.0])
    strata = state.Strata.of(edges, psi, np.isnan(psi), 0.5)
    assert strata.loosest(0, -20, WBI) == pytest.approx((3 * 0.05 + 2 * 0.0) / 5)
    assert strata.cohesive_layers_factor(0, -20, WBI) == 1


def test_the_characteristic_state_parameter_lies_on_the_loose_side():
    """Student's t at 95 % is 2.353 for four tests."""
    assert state.characteristic_state([-0.1] * 4, WBI) == pytest.approx(-0.1 + 2.353 * 0.025, 1e-3)
    assert state.characteristic_state([-0.1, 0], WBI) == pytest.approx(1.645 * 0.05, 1e-3)


@pytest.mark.parametrize(
    ("model", "inputs", "named"),
    [
        ("flow-slide", {**EXAMPLE, "section_length": 100}, "foreland_width"),
        ("flow-slide", {**BANK, "section_length": 100, "d50": [2e-4, 3e-4]}, "d50 has 2 values"),
        ("flow-slide-simple", {**BANK, "d50": 210}, "metres"),
        ("state-parameter", {"effective_stress": 50}, "relative_density"),
    ],
)
def test_inputs_that_conflict_are_named(model, inputs, named):
    assert named in calc(model, **inputs)["error"]


@given(
    depth=st.floats(2, 45),
    slope=st.floats(1.5, 15),
    width=st.floats(0, 400),
    more=st.floats(0.5, 100),
    method=st.sampled_from(["analytic", "form"]),
)
def test_a_wider_foreland_never_raises_the_probability(depth, slope, width, more, method):
    bank = {"channel_depth": depth, "bank_slope_cotangent": slope, "method": method, **DIKE}
    narrow, wide = (
        calc("flow-slide", **bank, section_length=300, foreland_width=b)["section_probability"]
        for b in (width, width + more)
    )
    assert wide <= narrow * (1 + 1e-6)
