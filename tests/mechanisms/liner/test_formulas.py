"""The memo is liner-ebgeo-memo."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import calc

MEMO = {
    "slope_angle": 45,
    "slope_length": 5.42,
    "cover_thickness": 1.0,
    "cover_unit_weight": 17,
    "drain_thickness": 0.064,
    "drain_unit_weight": 10,
    "drain_submerged_unit_weight": 10,
    "drain_water_depth": 0.062,
    "vehicle_weight": 100,
    "track_width": 3,
    "load_depth": 1.6,
    "berm_height": 2.75,
    "berm_width": 8,
    "berm_friction_angle": 20,
    "interface_friction_angle": 31.32,
    "interface_adhesion": 9.1,
}


def test_the_memos_printed_forces():
    result = calc("liner", **MEMO, berm_method="memo")
    printed = {
        "cover_load": 95.61,
        "traffic_load": 13.41,
        "braking_force": 2.28,
        "seepage_force": 1.19,
        "driving_force": 80.55,
        "factor_with_berm": 10.41,
    }
    assert {name: result[name] for name in printed} == pytest.approx(printed, abs=0.005)
    assert result["berm_resistance"] == pytest.approx(762.8, abs=0.05)
    assert "overrates" in result["warning"]


def test_the_default_berm_holds_no_more_than_its_base_friction():
    """17 * 2.75 * 8 * tan(20) / 1.25 * cos(45) is 77.0."""
    result = calc("liner", **MEMO, berm_contact_height=5.5)
    assert result["berm_resistance"] == pytest.approx(77.0, abs=0.05)
    assert (result["verdict"], result["relies_on_berm"]) == ("pass", True)
    assert "from the bottom up" in result["warning"]


def test_a_wide_berm_holds_no_more_than_rankines_force():
    """17 * 2.75^2 / 2 * tan^2(45 + 16.23 / 2) * cos(45) is 80.7."""
    result = calc("liner", **MEMO | {"berm_width": 50})
    assert result["berm_resistance"] == pytest.approx(80.7, abs=0.1)


def test_a_soaked_cover_must_also_hold_without_its_vehicle():
    """80 cos(14) tan(35) / 1.25 against (80 + 100) sin(14); the vehicle adds 70.6 and 53.1."""
    slope = {"slope_angle": 14, "slope_length": 10, "interface_friction_angle": 35}
    cover = {"cover_thickness": 1, "cover_unit_weight": 18}
    loads = {"drain_water_depth": 1, "water_fill_ratio": 1, "vehicle_weight": 300}
    result = calc("liner", **slope, **cover, **loads)
    factors = result["factor_with_berm"], result["factor_without_vehicle"]
    assert (*factors, result["verdict"]) == pytest.approx((1.180, 0.998, "fail"), abs=0.002)


def test_braking_never_helps():
    assert calc("liner", **MEMO | {"load_depth": 6})["braking_force"] == 0


def test_a_berm_does_not_hold_the_cover_above_it():
    assert calc("liner", **MEMO | {"interface_adhesion": 0})["verdict"] == "tailored"


def test_the_required_reinforcement_is_just_enough():
    needed = calc("liner", **MEMO, berm_method="none")["required_reinforcement"]
    result = calc("liner", **MEMO, berm_method="none", reinforcement_strength=needed)
    assert result["factor_with_berm"] == pytest.approx(1.1)


@pytest.mark.parametrize(("case", "partial_factor"), [(1, 1.25), (2, 1.15), (3, 1.1)])
def test_a_dry_slope_at_its_friction_angle_has_only_the_partial_factor(case, partial_factor):
    slope = {"slope_angle": 25, "interface_friction_angle": 25, "slope_length": 10}
    result = calc("liner", **slope, cover_thickness=1, cover_unit_weight=18, load_case=case)
    assert result["factor_without_berm"] == pytest.approx(1 / partial_factor)


def test_two_wedges_against_a_published_pond_liner():
    """Appendix H, Geomembrane Liner Stability Calculations (a brine pond), in SI units."""
    result = calc(
        "liner-two-wedge",
        slope_angle=18.43,
        slope_length=31.0896,
        cover_thickness=0.204216,
        cover_unit_weight=29.9078823,
        cover_friction_angle=25,
        interface_friction_angle=26.2,
    )
    assert result["factor"] == pytest.approx(1.50, abs=0.005)


@pytest.mark.parametrize(
    ("name", "value"),
    [("cover_thickness", -1), ("berm_friction_angle", None), ("interface_friction_angle", None)],
)
def test_a_faulty_field_is_named(name, value):
    assert name in calc("liner", **MEMO | {name: value})["error"]


@given(
    angles=st.lists(st.floats(1, 45), min_size=2, max_size=2).map(sorted),
    friction=st.floats(0, 40),
    adhesion=st.floats(0, 15),
    water=st.floats(0, 2),
    vehicle=st.floats(0, 400),
)
def test_a_steeper_slope_never_raises_the_factor(angles, friction, adhesion, water, vehicle):
    loads = {"drain_water_depth": water, "vehicle_weight": vehicle}
    plane = MEMO | loads | {"interface_friction_angle": friction, "interface_adhesion": adhesion}
    gentle, steep = (
        calc("liner", **plane | {"slope_angle": angle})["factor_without_berm"] for angle in angles
    )
    assert steep <= gentle * (1 + 1e-9) + 1e-12
