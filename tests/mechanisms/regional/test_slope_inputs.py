"""The water and the strengths that a regional slope is computed with, by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from dijkvak.core.arrays import from_rows
from dijkvak.core.soil import SoilColumn
from dijkvak.mechanisms.regional.rules import RULES
from dijkvak.mechanisms.regional.stability import slides, strengths
from dijkvak.mechanisms.regional.stability.groundwater import RegionalGroundwater
from dijkvak.mechanisms.stability.profile import OUTWARD, SlopeProfile
from dijkvak.mechanisms.stability.water import Levels
from dijkvak.physics.slope.model import Line

SURFACE = Line.through((-30, -2), (-7, -2), (-2, 0.5), (2, 0.5), (12, -2), (50, -2))
DIKE = SlopeProfile(SURFACE, -7, -2, 2, 12)


def peat(**parameters):
    given = {name: np.array([value], float) for name, value in parameters.items()}
    return SoilColumn("", np.zeros(1), -40, ("peat",), np.zeros(1), given)


def test_the_phreatic_line_is_level_to_the_inner_crest_and_then_falls_to_the_toe():
    (water,) = RegionalGroundwater(Levels(-0.4), under_surface=0.1).stages(DIKE)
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
    height = {"crest_level": 0.5, "dry_crest_level": 0.0, "subsidence": 0.1, "valid": True}
    height |= {"overtopping_discharge": 0.0, "assumed": "", "missing": ""}
    found = slides.HeightTest.at(from_rows([height]), 0)

    def shape(profile):
        crest = slides.crest_of(profile, peat(), found, Levels(-0.4, mean_water_level=-0.6))
        return crest.level, crest.width, crest.minimum_level, crest.opposite_slope_cotangent

    assert shape(DIKE) == pytest.approx((0.5, 4, 0.1, 2))
    assert shape(replace(DIKE, side=OUTWARD)) == pytest.approx((0.5, 4, -0.1, 4))
