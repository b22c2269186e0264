"""Habits are followed where a user has them, and not invented where there are none."""

import numpy as np
import pytest

from dijkvak.core.cross_sections import Point
from dijkvak.terrain.learning import learned
from dijkvak.terrain.points import Given, find_points

X = np.arange(-60, 60.1, 0.5)
RANDOM = np.random.default_rng(0)
KINKS = RANDOM.uniform(13, 18, 50)
PROFILES = [
    (X, np.interp(X, [-18, -3, 3, k, k + 10], [0, 5, 5, 0.8, 0]) + RANDOM.normal(0, 0.02, len(X)))
    for k in KINKS
]


def habits_from(inner_toes):
    given = Given.nothing(40)
    given.offset[:, Point.INNER_TOE] = inner_toes[:40]
    return learned(PROFILES[:40], given, True)


def test_a_habit_carries_over_to_other_profiles():
    found = find_points(PROFILES[40:], True, habits=habits_from(KINKS + 10))
    assert found.offset[:, Point.INNER_TOE] == pytest.approx(KINKS[40:] + 10, abs=1)


def test_scattered_corrections_move_no_point():
    scatter = np.random.default_rng(1).uniform(-5, 14, 50) * (np.arange(50) % 2)
    found = find_points(PROFILES[40:], True, habits=habits_from(KINKS + scatter))
    assert found.offset[:, Point.INNER_TOE] == pytest.approx(KINKS[40:], abs=1)


def test_points_that_were_left_alone_teach_nothing():
    assert list(habits_from(KINKS + 10)) == [Point.INNER_TOE]
