"""The forces on a plane, as the report lists them."""

import math

import numpy as np
import pytest

from dijkvak.physics.slope.breakdown import breakdown
from dijkvak.physics.slope.model import BISHOP, LEFT, NO_LIMITS, RIGHT, Arcs, Layer, Soil, Stage
from dijkvak.physics.slope.stored import Solved


@pytest.mark.parametrize("direction", [RIGHT, LEFT])
def test_a_circle_under_a_straight_slope_has_the_forces_of_a_circular_segment(direction):
    """A circle of 20 m cuts a segment of 90 degrees from a slope of 1:2 without friction."""
    slope, radius, half = math.atan(0.5), 20.0, math.pi / 4
    x, z = np.array([-40.0, 40, 40, -40]), np.array([20.0, -20, -60, -60])
    layer = Layer(direction * x, z, Soil("clay", 18, 18, cohesion=30))
    away = radius * math.cos(half)
    circle = Arcs.circle(direction * away * math.sin(slope), away * math.cos(slope), radius)
    found = breakdown(Solved((Stage((layer,)),), BISHOP, direction, NO_LIMITS, circle), 1.0)
    resisting = 30 * radius * 2 * half
    driving = 18 * 2 / 3 * radius**2 * math.sin(half) ** 3 * math.sin(slope)
    assert sum(piece.resisting for piece in found.pieces) == pytest.approx(resisting, rel=0.002)
    assert found.factor == pytest.approx(resisting / driving, rel=0.005)  # slices have flat bases
