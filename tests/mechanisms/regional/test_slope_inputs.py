"""The water and the strengths that a regional slope is computed with, by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from dijkvak.core.soil import SoilColumn
from dijkvak.mechanisms.regional.rules import RULES
from dijkvak.mechanisms.regional.stability import slides, strengths
from dijkvak.mechanisms.regional.stability.groundwater import Groundwater
from dijkvak.mechanisms.stability.profile import OUTWARD, Profile
from dijkvak.mechanisms.stability.water import Levels
from dijkvak.physics.slope.model import Line

SURFACE = Line.through((-30, -2), (-7, -2), (-2, 0.5), (2, 0.5), (12, -2), (50, -2))
DIKE = Profile(SURFACE, -7, -2, 2, 12)


def peat(**parameters):
    given = {name: np.array([value], float) for name, value in parameters.items()}
    return SoilColumn("", np.zeros(1), -40, ("peat",), np.zeros(1), given)


def test_the_phreatic_line_is_level_to_the_inner_crest_and_then_falls_to_the_toe():
    (water,) = Groundwater(Levels(-0.4), under_surface=0.1)(DIKE)
    assert water.phreatic_line.at([-10, 2, 7, 20]) == pytest.approx([-0.4, -0.4, -1.2, -2.1])
    assert water.head.at(20) == -0.4


def test_the_design_strengths_of_peat():
    """App. 1, table 4.1, and App. 10."""
    column = peat(cohesion=2.7, friction_angle=45, strength_ratio=0.33, pre_overburden_pressure=11)
    drained = strengths.design(column, 0, RULES.strength, boezem=True).soil
    assert drained.cohesion == pytest.approx(2.7 / 1.35)
    assert math.tan(math.radians(drained.friction_angle)) == pytest.approx(1 / 1.15)
    cssm = strengths.critical_state(column, 0, RULES.strength, undrained=True)
    assert (cssm.soil.cohesion, cssm.soil.strength_ratio) == (0, pytest.approx(0.3))
    assert cssm.pre_overburden_pressure == pytest.approx(10)


def test_the_residual_crest_is_measured_at_the_level_that_must_remain():
    """Inward 0 + 0.1 m of subsidence; outward 0.2 m lower, as the mean water is (App. 3 and 4)."""
    known = {"crest_level": 0.5, "dry_crest_level": 0.0, "subsidence": 0.1}
    known |= {"water_level": -0.4, "mean_water_level": -0.6}
    inward, outward = (
        slides.crest_of(profile, peat(), known, None)[:4]
        for profile in (DIKE, replace(DIKE, side=OUTWARD))
    )
    assert inward == pytest.approx((0.5, 4, 0.1, 2))
    assert outward == pytest.approx((0.5, 4, -0.1, 4))
