import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from dijkvak.physics.overtopping.profile import OuterProfile, smooth_profile
from dijkvak.physics.overtopping.repair import has_slope, made_valid, repaired
from dijkvak.physics.overtopping.waves import Load, ModelFactors, overtopping
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from support import calc

FACTORS = ModelFactors(1.07, 4.3, 2.3, 0.67778)


def assert_usable(profile):
    assert profile.problems() == []
    levels = np.linspace(profile.z[0] - 0.5, profile.z[-1] + 0.5, 9)
    results = overtopping(
        profile, Load(levels, 1.0, 3.5, 20.0), FACTORS, crest_level=profile.z[-1], dike_normal=0
    )
    assert (np.array(results) >= 0).all()
    assert np.isfinite(results).all()


def test_the_example_of_the_manual_keeps_its_two_berms():
    """Schematiseringshandleiding hoogte (2016), Tables 5.1 and 5.2."""
    x = [10, 17, 19, 24.5, 31.5, 35.5, 42, 44.5]
    result = calc("profile-repair", x=x, z=[-2.37, -0.91, 0.08, 0.05, 1.61, 1.85, 4.27, 4.79])
    assert result["x"] == pytest.approx(x)
    assert result["z"] == pytest.approx(
        [-2.37, -0.91, -0.01, 0.05, 1.61, 1.85, 4.27, 4.79], abs=0.07
    )


@pytest.mark.parametrize(("step", "wall"), [(0.5, False), (0.6, True)])
def test_a_steep_step_over_half_a_metre_is_a_wall(step, wall):
    assert calc("profile-repair", x=[0, 9, 9.1, 15], z=[0, 3, 3 + step, 5.5])["wall"] is wall


def test_the_check_names_every_rule_that_is_broken():
    assert calc("profile-check", x=[0, 5, 6], z=[0, 0, 2])["problems"] == [
        "berm_at_end",
        "too_steep",
    ]
    assert calc("profile-check", x=[0], z=[0])["problems"] == ["too_few_points"]


@settings(max_examples=300)
@given(
    steps=st.lists(
        st.tuples(st.floats(1e-3, 20), st.floats(-0.5, 2) | st.floats(-0.01, 0.01)),
        min_size=1,
        max_size=15,
    ),
    tolerance=st.sampled_from([0, 0.01, 0.1, 1]),
)
def test_the_repair_always_gives_a_valid_profile(steps, tolerance):
    x, z = np.cumsum([(0, 0), *steps], axis=0).T
    assume(has_slope(z))
    profile = repaired(x, z, tolerance).profile
    assert_usable(profile)
    assert (profile.x[-1], profile.z[0], profile.z[-1]) == (x[-1], z.min(), z[-1])


def test_a_repaired_part_takes_the_smoothest_roughness_between_its_levels():
    drawn = OuterProfile(
        np.array([0.0, 6, 12, 18, 24]),
        np.array([0, 2, 4, 4.6, 6.6]),
        np.array([0.6, 0.7, 0.9, 0.8]),
    )
    assert made_valid(drawn).profile.roughness.tolist() == [0.9]


def test_a_revetment_is_rough_up_to_its_edge_only():
    profile = smooth_profile(np.array([0.0, 18]), np.array([0.0, 6])).rough_below(2, 0.7)
    assert (profile.x.tolist(), profile.roughness.tolist()) == ([0, 6, 18], [0.7, 1])


def test_every_surveyed_slope_is_repaired(shared):
    """Both sides of each profile, from its end to its highest point."""
    count = 0
    for file in (shared / "data" / "profiles").glob("*/surfacelines.csv"):
        for line in read_surface_lines(file):
            x, first = np.unique(line.distance, return_index=True)
            z = line.points[first, 2]
            top = z.argmax()
            for side in ((x[: top + 1], z[: top + 1]), (-x[top:][::-1], z[top:][::-1])):
                if has_slope(side[1]):
                    assert_usable(repaired(*side).profile)
                    count += 1
    print(count, "slopes")
    assert count > 1000
