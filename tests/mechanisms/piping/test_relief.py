"""The limit potential and the second uplift point (piping-wbi2017, 7.2.2 and 8.5.6)."""

from dataclasses import replace

import numpy as np
from pytest import approx

from dijkvak.core.rules import built_in_rules
from dijkvak.mechanisms.piping.evaluate import Sums, evaluate
from dijkvak.mechanisms.piping.formulas import ExitPoint, Spreads
from dijkvak.mechanisms.piping.relief import relieved
from dijkvak.mechanisms.piping.rules import WBI
from dijkvak.mechanisms.piping.seepage import share_after_uplift


def example(water_level=8.95):
    """That of 8.5.6. The text gives levels and weight, and Table 8.8 the entry at 91 - 4.7 m."""
    x, ground, one = np.array([136.0, 128, 117]), np.array([4.5, 5, 6]), np.ones(3)
    mean = ExitPoint(
        ground,
        one,
        ground - 3.5,
        ground - 3.5,
        14 * one,
        x - 86.3,
        2.5 * one,
        1.74e-4 * one,
        3.1e-4 * one,
    )
    spread = Spreads(*(value * one for value in (0.1, 0, 0.5, 0.5, 0.5, 10, 0.1, 0.5, 0.12)))
    return Sums(water_level * one, np.nan * one, mean, spread, np.zeros(3, int), (), 1e-4)


def test_the_example_of_the_standard_has_no_second_uplift_point():
    """It adjusts the response factor. It does not give its spreads, so the factors agree roughly.

    They fit a head at the first point that stays at the ground, as if that had no cover at all.
    """
    sums = example()
    length, ground = sums.mean.seepage_length, sums.mean.exit_water_level
    head = 4.5 + share_after_uplift(length, length[0]) * (8.95 - 4.5)
    response = np.append(1, ((head - ground) / (8.95 - ground))[1:])
    sums = replace(sums, mean=sums.mean._replace(response_factor=response))
    factors = evaluate(sums, built_in_rules("wbi2017")).factors.uplift
    assert factors == approx([0.033, 1.19, 2.69], rel=0.1)


def test_the_head_runs_straight_to_the_limit_potential_of_the_first_uplift_point():
    exact = Spreads(*np.zeros((9, 3)))
    sums = replace(example(water_level=7.0), spread=exact)
    found, limit = relieved(sums, np.zeros(3, int), np.ones(3, bool), WBI)
    at_first = 4.5 + 1.0 * (14 - 9.81) / 9.81
    assert limit[1:] == approx(at_first) and np.isnan(limit[0])
    assert found.mean.response_factor[1:] == approx([8 / 49.7, 19 / 49.7])


def test_only_a_sure_exit_of_the_same_cross_section_gives_relief():
    assert np.isnan(relieved(example(), np.zeros(3, int), np.zeros(3, bool), WBI)[1]).all()
    assert np.isnan(relieved(example(), np.arange(3), np.ones(3, bool), WBI)[1]).all()


def test_a_second_uplift_point_keeps_its_own_head():
    found, _ = relieved(example(water_level=14.0), np.zeros(3, int), np.ones(3, bool), WBI)
    assert found.mean.response_factor[1] == 1
