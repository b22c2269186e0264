"""A reason gives the figure that decides and its requirement, as each language writes them."""

import pytest

from dijkvak.mechanisms.regional.stability.factors import judged
from support import calc


@pytest.mark.parametrize(
    ("crest_level", "words"),
    [
        (1.0, "high enough: it lies at 0.90 m NAP once settled, and needs 0.59 m NAP"),
        (0.6, "over the crest: it lies at 0.50 m NAP once settled, and needs 0.59 m NAP"),
        (0.15, "least freeboard: 0.05 m NAP once settled, against 0.10 m NAP"),
    ],
)
def test_height(crest_level, words):
    """The table of STOWA 2015-15, appendix 5, gives 0.59 m for this wind, water and slope."""
    water = {"water_level": 0, "wind_speed": 24, "water_width": 100, "water_depth": 5}
    dike = {"outer_slope_cotangent": 2, "subsidence": 0.1, "minimum_freeboard": 0.1}
    assert words in calc("regional-height", crest_level=crest_level, **water, **dike)["reason"]


def test_a_factor_just_short_of_its_requirement_does_not_read_as_equal():
    reason = judged(1.0796, 1.08, circle_on_uplift=False).reason
    assert reason.nl == "stabiliteitsfactor 1,0796 is lager dan de vereiste 1,0800"
