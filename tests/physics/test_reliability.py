import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr

from dijkvak.physics.reliability import (
    failure_probability,
    parallel_alpha,
    parallel_index,
    reliability_index,
)

INDEPENDENT = np.eye(3)[None]


def test_the_normal_distribution_is_that_of_scipy_far_into_the_tail():
    index = np.array([-np.inf, -4, 0, 1.5, 8, 30, 37, np.inf, np.nan])
    probability = ndtr(-index)
    assert failure_probability(index) == approx(probability, rel=1e-12, abs=0, nan_ok=True)
    assert reliability_index(probability) == approx(index, rel=1e-11, nan_ok=True)
    assert isinstance(failure_probability(3), float) and isinstance(reliability_index(0.1), float)


def test_independent_events_multiply():
    index = np.array([[1.0, 4.0, 2.0]])
    expected = reliability_index(failure_probability(index).prod())
    assert parallel_index(index, INDEPENDENT)[0] == approx(expected)


def test_events_with_one_cause_are_as_likely_as_the_rarest():
    alpha = np.array([[[1.0, 0]] * 3])
    assert parallel_index(np.array([[1.0, 4.0, 2.0]]), alpha)[0] == approx(4)


@pytest.mark.parametrize("rho", [0.2, 0.5, 0.9])
def test_the_orthant_probability_of_sheppard(rho):
    alpha = np.linalg.cholesky(np.full((3, 3), rho) + (1 - rho) * np.eye(3))[None]
    expected = reliability_index(1 / 8 + 3 * math.asin(rho) / (4 * math.pi))
    assert parallel_index(np.zeros((1, 3)), alpha)[0] == approx(expected, abs=0.002)


def test_what_has_failed_already_drops_out_and_what_is_unknown_stays_unknown():
    index = np.array([[-np.inf, -np.inf, 3], [-np.inf, 0, 0], [np.nan, 9, 9], [np.inf, 0, 0]])
    alpha = INDEPENDENT.repeat(4, axis=0)
    expected = [3, reliability_index(0.25), np.nan, np.inf]
    assert parallel_index(index, alpha) == approx(expected, nan_ok=True)
    assert parallel_alpha(index, alpha)[:2] == approx(
        np.array([[0, 0, 1], [0, 0.5**0.5, 0.5**0.5]])
    )
