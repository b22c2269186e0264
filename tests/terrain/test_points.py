"""The finder, on profiles whose points are known by construction."""

import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.core.cross_sections import MAIN_POINTS, TOES, Point
from dijkvak.terrain.objects import clear_buildings
from dijkvak.terrain.points import Given, find_points
from dijkvak.terrain.review import DOUBTFUL
from dijkvak.tools.points import write_points

X = np.arange(-150, 150.1, 0.5)
DIKE = {-18: 0, -3: 5, 3: 5, 18: 0}


def profile(vertices, void=(0, 0)):
    z = np.interp(X, *zip(*sorted(vertices.items()), strict=True))
    z += np.random.default_rng(0).normal(0, 0.02, len(X))
    return np.where((void[0] < X) & (void[1] > X), np.nan, z)


def found_on(z, given=None):
    clear_buildings(X, z)
    return find_points([(X, z)], True, given)


def test_all_twelve_points():
    x = [-29, -20, -15, -3, 3, 12, 24, 30, 40, 42, 44, 46]
    z = [0, 3, 3.2, 7, 7, 2.3, 2, 0, 0, -1.2, -1.2, 0]
    assert found_on(profile(dict(zip(x, z, strict=True)))).offset[0] == pytest.approx(x, abs=0.76)


@pytest.mark.parametrize(
    "z",
    [
        pytest.param(profile(DIKE | {60: 0, 80: 9}), id="high ground behind"),
        pytest.param(profile(DIKE | {28: 0, 34: 2, 40: 2, 46: 0}), id="road embankment behind"),
        pytest.param(profile(DIKE | {150: 3}), id="rising hinterland"),
        pytest.param(profile(DIKE | {26: 0, 32: -3, 60: -3, 66: 0}), id="canal behind"),
        pytest.param(profile(DIKE | {33: -0.4, 42: -3.4, 70: -7, 105: -3}), id="wide canal behind"),
        pytest.param(profile(DIKE | {-43: 0, -79: -12}), id="channel in front"),
        pytest.param(profile(DIKE | {-26: 0, -50: -8}), id="channel behind a narrow foreland"),
        pytest.param(profile(DIKE, (-151, -18)), id="water as a void"),
        pytest.param(profile(DIKE, (14, 26)), id="house on the toe"),
        pytest.param(profile(DIKE | {20: 0, 20.5: 7, 30: 7, 30.5: 0}), id="house that stands"),
    ],
)
def test_the_dike_is_told_from_its_surroundings(z):
    found = found_on(z)
    assert found.has_dike[0]
    assert found.offset[0, MAIN_POINTS] == pytest.approx(list(DIKE), abs=1)


@pytest.mark.parametrize(
    "shape",
    [
        pytest.param({-38: 0, -30: 4, -3: 8.5, 3: 8.5, 28: 0}, id="outer slope of 1:6"),
        pytest.param({-24: 0, -3: 7, 3: 7, 63: 1.5, 66: 0}, id="inner slope of 1:11"),
    ],
)
def test_a_gentle_slope_above_a_steep_foot_is_no_terrace(shape):
    found = found_on(profile(shape))
    assert found.offset[0, TOES] == pytest.approx([min(shape), max(shape)], abs=1)


def test_a_wide_dike_behind_high_foreland_is_a_dike_and_a_low_terrace_is_not():
    assert found_on(profile({-18: 6.3, -14: 7, 14: 7, 35: 0})).has_dike[0]
    assert not found_on(profile({-25: 0, -14: 3.5, 14: 3.5, 16: 2.8})).has_dike[0]


def test_a_heap_that_does_not_carry_the_line_is_named():
    assert "beside the line" in found_on(profile({-20: 0, -14: 3, -12: 3, -6: 0})).review[0]


def test_a_survey_that_ends_in_a_ditch():
    x, z = np.array([[0, 6, 10, 22, 35, 37, 45], [-2, 0, 0, -2.4, -2.6, -4, -4]])
    assert find_points([(x, z)], False).offset[0, 7:10] == pytest.approx([22, 35, 37], abs=0.3)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("top", [12, 15, 17])
def test_a_mound_beside_the_dike_is_not_its_crest(side, top):
    shape = {-9: 0, -2: 2, 2: 2, 6: 0.8, top: 4.5, top + 2: 4.5, top + 10: 0}
    found = found_on(profile({side * x: z for x, z in shape.items()}))
    assert found.has_dike[0]
    assert found.offset[0, MAIN_POINTS[1:3]] == pytest.approx([-2, 2], abs=1)
    assert "higher ground" in found.review[0]


@pytest.mark.parametrize("shift", [-14, -8, 8, 14])
def test_a_line_on_the_slope_still_finds_the_crest(shift):
    found = found_on(profile({x + shift: z for x, z in DIKE.items()}))
    assert found.offset[0, MAIN_POINTS] - shift == pytest.approx(list(DIKE), abs=1)
    assert found.review[0] == ""


def test_a_clear_dike_needs_no_review_and_a_toe_in_a_void_does():
    assert found_on(profile(DIKE)).review[0] == ""
    found = found_on(profile(DIKE, (14, 26)))
    assert found.confidence[0, Point.INNER_TOE] < DOUBTFUL
    assert "inner toe is doubtful" in found.review[0]
    assert found.rival[0, Point.INNER_TOE] == pytest.approx(14, abs=0.3)


@pytest.mark.parametrize(
    ("z", "words"),
    [
        (profile({0: 1}), "no dike"),
        (profile(DIKE, (-40, 40)), "no terrain"),
        (profile(DIKE, (10, 151)), "terrain ends"),
        (profile(DIKE) * 100, "unit"),
        (np.random.default_rng(0).normal(0, 0.8, len(X)), "damaged"),
    ],
)
def test_what_is_no_dike_says_why(z, words):
    found = found_on(z)
    assert not found.has_dike[0]
    assert words in found.review[0]


@given(st.floats(1.5, 10), st.floats(2, 5), st.floats(2, 5), st.floats(2, 12), st.floats(-5, 50))
def test_any_plain_dike_is_found(height, outer, inner, width, ground):
    x = np.cumsum([-width / 2 - outer * height, outer * height, width, inner * height])
    z = profile(dict(zip(x, np.array([0, height, height, 0]) + ground, strict=True)))
    assert found_on(z).offset[0, MAIN_POINTS] == pytest.approx(x, abs=1)


@given(st.dictionaries(st.sampled_from(Point), st.floats(-150, 150), max_size=4))
def test_a_users_points_are_kept_and_a_dike_is_always_in_order(points):
    own = Given.nothing(1)
    own.offset[0, list(points)] = list(points.values())
    found = found_on(profile(DIKE), own)
    assert list(found.offset[0, list(points)]) == list(points.values())
    offsets = found.offset[0, np.isfinite(found.offset[0])]
    assert not found.has_dike[0] or (np.diff(offsets) >= -0.25).all()


@pytest.mark.parametrize(
    ("name", "least"), [("rijnland", 77), ("hhnk-12-2", 84), ("wrij-48-1", 85)]
)
def test_the_scores_on_labelled_profiles(shared, tmp_path, name, least):
    folder, found = shared / "data/profiles" / name, tmp_path / "found.csv"
    write_points(folder / "surfacelines.csv", found)
    scorer = [sys.executable, shared / "tools/score_points.py", "--json"]
    score = subprocess.run(
        [*scorer, folder / "characteristicpoints.csv", found], capture_output=True
    )
    assert 100 * json.loads(score.stdout)["headline"] >= least
