import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import calc


def load(level, height, period, direction=None):
    return {
        "water_level": level,
        "wave_height": height,
        "wave_period": period,
        "wave_direction": direction,
    }


# From the load series of Deltares/DikesOvertopping (81ba61d), which prints millimetres.
@pytest.mark.parametrize(
    ("x", "z", "waves", "runup_level", "discharge"),
    [
        ([0, 8], [-2, 6], load(0.01, 2, 5.659976116), 6.668, 1.805917e-3),
        ([0, 24, 28, 34], [-2, 4, 4, 6], load(3, 2.86, 6.76834702), 8.223, 3.799610e-2),
        (
            [0, 14, 18, 24, 28, 34],
            [-2, 1.5, 1.75, 3.75, 4, 6],
            load(1.47, 2, 5.659976116, 85),
            3.944,
            6.483e-7,
        ),
    ],
    ids=["steep slope", "berm", "two berms and oblique waves"],
)
def test_the_official_kernels_own_examples(x, z, waves, runup_level, discharge):
    result = calc("overtopping", x=x, z=z, **waves, model_factor_runup=1, model_factor_shallow=0.92)
    assert result["runup_level"] == pytest.approx(runup_level, abs=0.0011)
    assert result["overtopping_discharge"] == pytest.approx(discharge, rel=2e-4)


# Computed with DikesOvertopping 25.1.1.
@pytest.mark.parametrize(
    ("profile", "waves", "runup", "discharge"),
    [
        (
            {
                "x": [-14.03, -2.12, -0.51, 9.91],
                "z": [-2.51, 0.31, 0.37, 1.97],
                "crest_level": 0.87,
            },
            load(-0.69, 0.67, 9.15, 9.9),
            2.195127,
            1.353973e-3,
        ),
        (
            {
                "x": [-1.28, 4.79, 9.88, 12.92, 21.92],
                "z": [2.82, 4.24, 4.24, 5.55, 8.09],
                "roughness": [0.5, 1, 0.5, 1],
            },
            load(7.98, 0.38, 2.15, 2.6),
            0.820292,
            4.098482e-2,
        ),
        (
            {
                "x": [-9.13, 0.21, 10.43, 16.1, 23.86, 29.54],
                "z": [0.48, 3.53, 5.64, 5.7, 7.31, 9.26],
                "roughness": 0.6,
            },
            load(5.5, 2.12, 6.02, 48),
            1.860709,
            1.161925e-7,
        ),
    ],
    ids=["long waves and a cut crest", "wide berm", "floor on the factors"],
)
def test_results_of_the_official_kernel(profile, waves, runup, discharge):
    result = calc("overtopping", **profile, **waves)
    assert result["runup_height"] == pytest.approx(runup, rel=1e-5)
    assert result["overtopping_discharge"] == pytest.approx(discharge, rel=1e-5)


def test_very_long_waves_take_the_formula_for_a_shallow_foreshore():
    """TAW 2002, with a breaker parameter of 8.834 and a freeboard of two wave heights."""
    result = calc("overtopping", x=[0, 10], z=[0, 5], **load(4, 0.5, 10))
    expected = 0.21 * np.exp(-2 / (0.33 + 0.022 * 8.834)) * np.sqrt(9.80665 * 0.5**3)
    assert result["overtopping_discharge"] == pytest.approx(expected, rel=1e-4)


def test_water_above_the_crest_adds_weir_flow():
    result = calc("overtopping", x=[-4.93, 5.44], z=[5.77, 11.55], **load(12.23, 0.64, 2.84, 35))
    assert result["overtopping_discharge"] == pytest.approx(
        1.37427, rel=1e-4
    )  # CombOverloopOverslag


def test_a_foreshore_above_the_water_stops_the_waves():
    result = calc("overtopping", x=[0, 9, 29, 32], z=[0, 3, 3, 4], **load(2.8, 0.6, 2.5))
    assert (result["overtopping_discharge"], result["runup_level"]) == (0, pytest.approx(3))


def test_the_required_crest_level_of_the_official_kernel():
    waves = load(2.48, 2, 5.659976116) | {"model_factor_runup": 1, "allowed_discharge": 0.01}
    drawn = calc("crest-height", x=[0, 8], z=[-2, 6], **waves)
    straight = calc("crest-height", outer_slope_cotangent=1, outer_toe_level=-2, **waves)
    assert drawn["required_crest_level"] == pytest.approx(6.982, abs=0.005)
    assert straight == pytest.approx(drawn)


def test_an_invalid_profile_is_refused_with_its_fault():
    result = calc("overtopping", x=[0, 10, 20], z=[0, 3, 4], **load(2, 1, 4))
    assert "between_berm_and_slope" in result["error"]


@given(
    slope=st.floats(1, 8),
    crest=st.floats(0.1, 8),
    raised=st.floats(0.01, 2),
    roughness=st.floats(0.5, 1),
    waves=st.builds(load, st.floats(0, 8), st.floats(0, 4), st.floats(0, 12), st.floats(0, 180)),
)
def test_a_higher_crest_never_raises_the_discharge(slope, crest, raised, roughness, waves):
    dike = {"outer_slope_cotangent": slope, "outer_toe_level": -4, "roughness": roughness} | waves
    low, high = (calc("overtopping", **dike, crest_level=z) for z in (crest, crest + raised))
    assert np.isfinite(low["overtopping_discharge"])
    assert high["overtopping_discharge"] <= low["overtopping_discharge"] * (1 + 1e-9)
