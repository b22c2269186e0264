from types import SimpleNamespace

import numpy as np
import pytest

from dijkvak.core.inputs import Along
from dijkvak.core.steps import Span, Steps
from dijkvak.mechanisms.grass.inputs import PROFILE_FILES, drawn_slopes
from dijkvak.mechanisms.grass.slopes import Slope

OFFSET = np.arange(0, 30.5, 0.5)


def slope_of(level):
    return Slope.between(SimpleNamespace(offset=OFFSET, level=level[None]), 0, 0.0, 15.0)


@pytest.mark.parametrize(("built", "used"), [(2.99, 3), (2.97, 2.97), (2.13, 2.13), (3.93, 3.93)])
def test_a_slope_is_rounded_only_within_noise_of_a_round_one(built, used):
    assert slope_of(OFFSET / built).cotangent() == used


@pytest.mark.parametrize(
    ("low", "high", "void"), [(5, 7, False), (5, 9, True), (-1, 4, True), (11, 16, True)]
)
def test_a_void_counts_at_the_ends_of_a_slope_too(low, high, void):
    level = np.where((low < OFFSET) & (high > OFFSET), np.nan, OFFSET / 3)
    assert slope_of(level).has_void == void


def test_a_stretch_gets_only_its_own_profile_files():
    placed = Steps.from_spans([Span(0, 100, "A"), Span(100, 300, "b")], 500)
    files = {PROFILE_FILES.name: {"a": "first", "b": "second"}}
    slopes = drawn_slopes(Along(None, None, {"prfl": placed}, files, True, 2025))
    assert slopes.between(150, 400).values.tolist() == ["second", None]
    assert slopes.between(0, 100).values.tolist() == ["first", "second"]
