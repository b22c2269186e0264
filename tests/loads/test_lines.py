"""Frequency lines from an HRD, against closed forms and against Hydra-NL."""

import csv
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from dijkvak.core.hrd import WINDS
from dijkvak.examples.invented_hrd import COAST, FACTORS, LAKE, RIVER, WIND
from dijkvak.physics.loads import lines, sampling, statistics
from hrds import changed, location_in, windy_loads, write_hrd
from support import calc

PERIODS = np.array([100, 1e4, 1e6])


@pytest.fixture(scope="module")
def databases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hrds")
    return {water: write_hrd(folder / water, water) for water in ("river", "lake", "coast")}


@pytest.mark.parametrize(
    ("water", "law", "per_year", "per_metre"),
    [("river", RIVER, 6, 3000), ("lake", LAKE, 6, 1), ("coast", COAST, 360, 1)],
)
def test_without_set_up_the_water_follows_its_own_law(databases, water, law, per_year, per_metre):
    expected = (law.least + law.scale * np.log(per_year * PERIODS)) / per_metre
    found = lines.frequency_line(location_in(databases[water]), 0, PERIODS, is_uncertain=False)
    assert found == pytest.approx(expected, abs=0.026 if water == "lake" else 0.012)  # half a step


def test_a_normal_error_lifts_an_exponential_tail_by_half_its_variance_over_the_scale(databases):
    scale = RIVER.scale / 3000
    expected = RIVER.least / 3000 + scale * np.log(6 * PERIODS) + FACTORS[0][1] ** 2 / (2 * scale)
    found = lines.frequency_line(location_in(databases["river"]), 0, PERIODS)
    assert found == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("water", "blocks"), [("river", 360), ("lake", 360), ("coast", 360)])
def test_waves_in_proportion_to_the_wind_follow_its_law(databases, water, blocks):
    wind, location = WIND[0] + WIND[1] * np.log(blocks * PERIODS), location_in(databases[water])
    assert lines.frequency_line(location, 1, PERIODS, False) == pytest.approx(0.05 * wind, rel=3e-3)
    assert lines.frequency_line(location, 2, PERIODS, False) == pytest.approx(0.15 * wind, rel=3e-3)


def test_waves_fall_away_as_the_water_nears_the_level_of_their_frequency(databases):
    location = location_in(databases["river"])
    table = lines.waves_per_level(location, 1e-4)
    level, height = (lines.frequency_line(location, i, np.array(1e4)) for i in (0, 1))
    assert (np.diff(table.wave_height) <= 1e-9).all()
    assert table.wave_height[0] == pytest.approx(height, rel=0.03)
    assert 0 < np.interp(level, table.water_level, table.wave_height) < height / 2


def test_a_scenario_lifts_the_sea_by_its_rise(tmp_path):
    path = write_hrd(tmp_path, "coast")
    today = calc("hrd", database=str(path), location="A", quantity="water_level", return_period=1e3)
    changed(
        tmp_path / "hlcd.sqlite",
        "UPDATE LoadVariablesData SET Rise = 0.75 WHERE LoadVariableId > 1",
    )
    later = lines.frequency_line(location_in(path), 0, np.array(1e3))
    assert later - today["value"] == pytest.approx(0.75, abs=0.003)


@pytest.fixture(scope="module")
def windy(tmp_path_factory):
    return location_in(write_hrd(tmp_path_factory.mktemp("windy"), "lake", windy_loads))


@settings(max_examples=15)
@given(st.integers(0, 2), st.booleans(), st.floats(1, 7), st.floats(0.01, 2))
def test_a_rarer_load_is_never_lower(windy, quantity, is_uncertain, decades, more):
    low, high = lines.frequency_line(
        windy, quantity, 10 ** np.array([decades, decades + more]), is_uncertain
    )
    assert low <= high


def test_a_lognormal_term_has_its_mean_and_deviation():
    certain = statistics.tabulated(np.array([0.5, 0.5001]), np.array([1, 1e-200]))
    added = statistics.Uncertainty(*np.array([[0.0], [0.0], [0.2], [-0.8]]))
    sigma = math.sqrt(math.log1p((0.2 / 0.8) ** 2))
    expected = stats.lognorm.sf([0.8, 1.5], sigma, scale=0.8 * math.exp(-(sigma**2) / 2))
    found = statistics.with_added([certain], added, (0, 1), np.array([0.5, 1.2]))[0]
    assert found == pytest.approx(expected, rel=0.01)


def test_the_sample_points_are_sobols_with_the_moments_of_a_standard_normal():
    published = stats.qmc.Sobol(7, scramble=False).random(64)
    assert sorted(sampling.sobol(64, 7).tolist()) == sorted(published.tolist())
    for count, dimensions in ((8, 3), (32, 3), (32, 7), (128, 7)):
        points = sampling.normal_points(count, dimensions)
        assert points.T @ points / count == pytest.approx(np.eye(dimensions), abs=1e-9)


def test_the_statistics_agree_with_the_tables_of_hydra_nl(shared):
    folder = shared / "data/loads/hrd"
    rhine = location_in(folder / "WBI2017_Bovenrijn_213_v04.sqlite").climate
    west = rhine.wind_exceeded[rhine.direction == 270][0, 0]
    assert np.interp(16000, rhine.trapezia.peak, rhine.trapezia.exceeded) == pytest.approx(
        4.18e-5, rel=0.02
    )
    assert np.interp(20, WINDS, west) == pytest.approx(2.594e-3, rel=0.005)
    lake = location_in(folder / "WBI2017_IJsselmeer_7-2_v02.sqlite").climate.trapezia
    assert np.interp(1.0, lake.peak, lake.exceeded) == pytest.approx(7.0e-5, rel=0.06)


def test_every_reference_load_is_met(shared):
    folder = shared / "data/loads"
    with (folder / "hrd-reference.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 400
    for row in rows:
        value, below, above = (float(row.pop(name)) for name in ("value", "below", "above"))
        inputs = row | {"database": str(folder / "hrd" / row["database"])}
        if row["water"] == "tidal":
            inputs["closing_levels"] = str(folder / "hrd/closing-levels-rhine.csv")
        inputs |= {
            name: list(map(float, row[name].split())) or None for name in ("x", "z", "roughness")
        }
        assert value - below <= calc("hrd", **inputs)["value"] <= value + above, row
