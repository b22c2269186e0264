"""The probability of overtopping and the HBN, against closed forms and a simulation of storms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dijkvak.examples.invented_hrd import RIVER, WIND
from dijkvak.mechanisms.grass.models.shared import RULES
from dijkvak.physics.loads.integral import frequencies
from dijkvak.physics.loads.lines import frequency_line
from dijkvak.physics.loads.overtopping import ROUGH, Overtopping, Strength
from dijkvak.physics.overtopping.profile import smooth_profile
from dijkvak.physics.overtopping.waves import Load, overtopping, required_crest_level
from hrds import changed, location_in, simulated, windy_loads, write_hrd

SOD = Strength(0.1, RULES.factor_means, 0.12, RULES.factor_sds)
DESIGN = Strength(0.001, RULES.design_factors)
STRAIGHT = smooth_profile(np.array([0.0, 45]), np.array([-5.0, 10]))


def with_berm(level, width=6.0):
    """A slope of 1:3.5 with a berm at a level, and one of 1:3 above that."""
    x = np.cumsum([0, 21, width, 12])
    return smooth_profile(x, level + np.array([-6, 0, 0.2, 4.2]))


@pytest.fixture(scope="module")
def windy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("windy")
    return {
        one: location_in(write_hrd(folder / one, one, windy_loads))
        for one in ("river", "lake", "coast")
    }


def assert_agrees_with_simulation(location, normal, count):
    berm = frequency_line(location, 0, np.array(100.0)).item()
    slope, required = Overtopping(location, with_berm(berm), normal), 1e-3
    crest = slope.crest_level(SOD, required)
    found = slope.deciding(crest, SOD, required)
    expected, error = simulated(location, slope.profile, normal, crest, SOD, count)
    print(found.frequency / expected, error)  # shown by pytest -rP
    assert found.is_refined
    assert error < 0.12
    assert 1 / 1.3 < found.frequency / expected < 1.3


@pytest.mark.parametrize(("water", "count"), [("river", 12000), ("lake", 24000), ("coast", 60000)])
def test_the_probability_that_decides_agrees_with_simulated_storms(windy, water, count):
    assert_agrees_with_simulation(windy[water], 290.0, count)


@pytest.mark.parametrize(
    ("database", "normal", "count"),
    [
        ("WBI2017_Bovenrijn_213_v04", 240.0, 12000),
        ("WBI2017_IJsselmeer_7-2_v02", 300.0, 20000),
        ("WBI2017_Westerschelde_30-4_v03", 240.0, 60000),
    ],
)
def test_so_does_that_of_real_locations(shared, database, normal, count):
    location = location_in(shared / "data/loads/hrd" / f"{database}.sqlite")
    assert_agrees_with_simulation(location, normal, count)


def test_a_dike_that_the_quick_result_would_pass_fails_on_the_refined_one(tmp_path):
    """The shallow toe limits the waves, which a line between two far winds does not show."""

    def high_waves(name, direction, wind, level):
        return level, 0.12 * wind, 4 + 0.02 * wind

    location, crest = (
        location_in(write_hrd(tmp_path, "lake", high_waves, wind_speeds=(0, 15, 42))),
        2.5,
    )
    slope = Overtopping(location, smooth_profile(np.array([0, 12.0]), np.array([-1.5, 2.5])), 270.0)
    quick = slope.quick(crest, SOD)
    required = 1.1 * quick.probability
    expected, error = simulated(location, slope.profile, 270.0, crest, SOD, 3000)
    assert -math.expm1(-expected * (1 - 2 * error)) > required
    assert slope.deciding(crest, SOD, required).probability > required


@pytest.mark.parametrize("water", ["river", "lake", "coast"])
def test_leaving_out_nodes_and_rare_storms_changes_nothing(windy, water):
    """Against the level that every node needs, each found by bisection, in the whole integral."""
    location, search = windy[water], {"allowed": 0.001, "dike_normal": 290.0}
    loads = zip(*(column.ravel() for column in location.nodes), strict=True)
    needed = [required_crest_level(STRAIGHT, Load(*one), DESIGN.factors, **search) for one in loads]
    crests = frequency_line(location, 0, np.array([30, 3000])) + 0.8
    whole = frequencies(location, np.reshape(needed, location.nodes[0].shape), crests)
    slope = Overtopping(location, STRAIGHT, 290.0, is_uncertain=False)
    assert [slope.crest_level(DESIGN, one) for one in whole] == pytest.approx(crests, abs=0.015)


@pytest.mark.parametrize("water", ["river", "lake", "coast"])
def test_on_close_nodes_the_refined_result_is_near_the_quick_one(windy, water):
    slope = Overtopping(windy[water], STRAIGHT, 290.0)
    for crest in frequency_line(windy[water], 0, np.array([1e2, 1e4, 1e6])) + 0.3:
        quick = slope.quick(crest, SOD)
        assert slope.refined(crest, SOD, quick).frequency == pytest.approx(quick.frequency, rel=0.2)


def test_without_waves_the_dike_fails_when_the_water_passes_its_crest(tmp_path):
    location = location_in(write_hrd(tmp_path, model=lambda name, r, u, q: (q / 3000, 0, 0)))
    scale = RIVER.scale / 3000
    expected = 6 * math.exp(-(5.5 - RIVER.least / 3000) / scale + (0.15 / scale) ** 2 / 2)
    slope = Overtopping(location, STRAIGHT, 0.0)
    quick = slope.quick(5.5, SOD)
    assert quick.frequency == pytest.approx(expected, rel=0.04)
    assert slope.refined(5.5, SOD, quick).frequency == pytest.approx(expected, rel=0.02)
    assert slope.design_point(5.5, SOD, quick).water_level == pytest.approx(5.5, abs=0.08)


def test_on_still_water_the_hbn_is_that_of_the_wind_of_its_frequency(tmp_path):
    winds = (0, *range(20, 43, 2))
    path = write_hrd(
        tmp_path, "lake", lambda name, r, u, level: (1.0, 0.05 * u, 0.15 * u), wind_speeds=winds
    )
    changed(path, "UPDATE HydroDynamicResultData SET Value = 0 WHERE HRDResultColumnId = 7")
    wind = WIND[0] + WIND[1] * math.log(360 * 1e4)
    load = Load(1.0, 0.05 * wind, 0.15 * wind, 0.0)
    expected = required_crest_level(STRAIGHT, load, DESIGN.factors, allowed=0.001, dike_normal=0)
    slope = Overtopping(location_in(path), STRAIGHT, 0.0, is_uncertain=False)
    assert slope.crest_level(DESIGN, 1e-4) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("water", ["river", "lake", "coast"])
def test_the_other_results_follow_from_the_same_integral(windy, water):
    berm = frequency_line(windy[water], 0, np.array(100.0)).item()
    slope = Overtopping(windy[water], with_berm(berm), 290.0)
    hbn = slope.crest_level(DESIGN, 1e-4)
    assert slope.crest_level(DESIGN, 1e-4, ROUGH) == pytest.approx(hbn, abs=0.04)
    assert slope.discharge(hbn, DESIGN.factors, 1e-4, 0.001) == pytest.approx(0.001, rel=0.05)
    level = slope.passing_level(SOD, 1e-5)
    found = slope.deciding(level, SOD, 1e-5)
    assert 0.8e-5 < found.probability <= 1e-5
    point = slope.design_point(level, SOD, found)
    flow = overtopping(
        slope.profile, Load(*point[2:]), SOD.factors, crest_level=level, dike_normal=290
    )[1]
    assert point.water_level > level - 0.1 or 0.002 < flow < 0.5


@settings(max_examples=12)
@given(st.sampled_from(["river", "lake", "coast"]), st.floats(0, 360), st.floats(0.2, 1.5))
def test_a_higher_crest_or_a_stronger_sod_is_safer(windy, water, normal, freeboard):
    slope = Overtopping(windy[water], STRAIGHT, normal)
    crest = frequency_line(windy[water], 0, np.array(100.0)).item() + freeboard
    found = slope.quick(crest, SOD).frequency
    assert 0 < slope.quick(crest + 0.2, SOD).frequency < found
    assert (
        slope.quick(crest, SOD._replace(discharge=0.225, discharge_sd=0.25)).frequency < 1.1 * found
    )


def test_correlated_errors_of_the_waves_ask_for_a_higher_crest(tmp_path):
    path = write_hrd(tmp_path, "lake", windy_loads)
    apart = Overtopping(location_in(path), STRAIGHT, 270.0).crest_level(DESIGN, 1e-4)
    changed(
        path, "CREATE TABLE UncertaintyCorrelationFactor AS SELECT 1 HRDLocationId, 0.8 Correlation"
    )
    assert Overtopping(location_in(path), STRAIGHT, 270.0).crest_level(DESIGN, 1e-4) > apart + 0.1
