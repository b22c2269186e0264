"""The general division, on generated and real terrain."""

import shutil
from importlib import resources
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.core.arrays import objects
from dijkvak.division.breaks import START, Boundary
from dijkvak.division.general import NAMES, divide_generally
from dijkvak.division.governing import governed
from dijkvak.division.sections import Division, SectionSettings
from dikes import accuracy, layer, run, varied_project

BEGIN = [Boundary(0.0, START, is_fixed=True)]
CHAINAGE = np.arange(12.5, 1500, 25)


@pytest.fixture(scope="module")
def varied(tmp_path_factory):
    return varied_project(tmp_path_factory.mktemp("varied"))


@pytest.mark.parametrize("name", ["project", "reversed"])
def test_points_and_boundaries_lie_where_the_dike_has_them(varied, name):
    result = run(varied / f"{name}.toml", "sections")
    right, furthest, spurious = accuracy(result, name == "reversed")
    assert (right >= 0.97, furthest <= 10, spurious) == (True, True, 0)


def test_a_section_has_a_reason_and_its_geometry(varied):
    sections = layer(run(varied / "project.toml", "sections"), "sections")
    reasons = [
        "inner berm begins",
        "ditch begins",
        "inner berm ends",
        "crest level 5.0 to 5.5 m NAP",
    ]
    assert list(sections.start_reason[1:5]) == reasons
    with_berm = sections.iloc[1]
    assert with_berm.inner_berm_width == pytest.approx(13, abs=1.5)
    assert (with_berm.inner_slope_cotangent, with_berm.crest_width) == pytest.approx(
        (3, 6), abs=0.5
    )
    assert with_berm.crest_level_spread < 0.1


def test_profiles_keep_to_the_spacing(varied):
    chainage = layer(run(varied / "project.toml", "profiles"), "cross_sections").chainage_m
    assert np.diff(chainage) == pytest.approx(25)


def test_wanssum_has_sections_of_a_usual_length(tmp_path):
    shutil.copytree(resources.files("dijkvak.samples") / "wanssum", tmp_path, dirs_exist_ok=True)
    sections = layer(run(tmp_path / "project.toml", "sections"), "sections")
    assert 120 <= sections.length_m.median() <= 1018  # the medians of eight real divisions
    assert sections.start_m.between(600, 650).any()  # the low crest beside the plateau
    profiles = layer(tmp_path / "sections.gpkg", "cross_sections")
    assert profiles.crest_level.max() < 16.6  # a mound of 18 m stands beside the line at 110 m
    assert 0.05 < (profiles.review != "").mean() < 0.36


def starts(crest, **settings):
    profiles = dict.fromkeys(NAMES, np.ones(len(CHAINAGE))) | {"chainage_m": CHAINAGE}
    settings = SectionSettings(**{"min_length": 50, "max_length": 2000} | settings)
    return divide_generally(profiles | {"crest_level": crest}, BEGIN, 1500.0, settings).edges


@pytest.mark.parametrize("odd", [9.0, np.nan])
@pytest.mark.parametrize("row", [0, 30, -1])
def test_one_odd_cross_section_makes_no_section(odd, row):
    crest = np.full(len(CHAINAGE), 5.0)
    crest[row] = odd
    assert list(starts(crest)) == [0, 1500]


def test_detail_makes_the_division_finer_or_coarser():
    crest = 5 + 0.15 * (CHAINAGE > 500) + 0.5 * (CHAINAGE > 1000)
    assert [len(starts(crest, detail=detail)) - 1 for detail in (0.3, 1, 3)] == [1, 2, 3]


@given(st.integers(0, 999), st.floats(10, 200), st.floats(2.2, 10))
def test_sections_keep_to_their_limits(seed, shortest, ratio):
    crest = np.random.default_rng(seed).normal(0, 0.4, len(CHAINAGE)).cumsum()
    lengths = np.diff(starts(crest, min_length=shortest, max_length=shortest * ratio))
    assert shortest - 0.02 <= lengths.min() <= lengths.max() <= shortest * ratio + 0.02


def test_a_section_passes_the_simple_test_only_if_all_of_it_does():
    profiles = {
        "chainage_m": np.array([10.0, 20.0]),
        "verdict": objects(["pass", "pass"]),
        "likely_verdict": objects(["pass", "pass"]),
        "decided_by": objects(["simple", "detailed"]),
        "factor": np.array([1.1, 1.5]),
        "probability": np.zeros(2),
        "assumed": objects(["", ""]),
        "missing": objects(["", ""]),
    }
    mechanism, trajectory = SimpleNamespace(conclude=None), SimpleNamespace(id="1")
    section = governed(Division(BEGIN, 30.0), profiles, mechanism, trajectory, None)
    assert list(section["decided_by"]) == ["detailed"]
