"""The engine against published factors and sums by hand."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.physics.slope import model as m
from dijkvak.physics.slope.descent import BAR
from dijkvak.physics.slope.ground import ground_of
from dijkvak.physics.slope.lines import clipped
from dijkvak.physics.slope.search import Found, norm_circle, search
from dijkvak.physics.slope.trials import Trials, on_plane

METHODS = (m.BISHOP, m.UPLIFT_VAN, m.SPENCER)


def layer(x, z, soil, state=None):
    return m.Layer(np.array(x, float), np.array(z, float), soil, state)


def drained(weight, cohesion, friction):
    return m.Soil(
        "soil", weight, weight, m.MOHR_COULOMB, m.MOHR_COULOMB, cohesion, friction, friction
    )


def undrained(weight, ratio, exponent=0.8):
    return m.Soil("clay", weight, weight, m.SHANSEP, m.SHANSEP, 0, 0, 0, ratio, exponent)


# Fredlund and Krahn (1977), in metres.
KRAHN = layer(
    [0, 0, 18.288, 42.672, 54.864, 54.864],
    [0, 18.288, 18.288, 6.096, 6.096, 0],
    drained(18.8505, 28.7282, 20),
)
KRAHN_CIRCLE = m.Arcs.circle(36.576, 27.432, 24.384)
KRAHN_WATER = m.Line.through((0, 12.192), (42.672, 6.096))


def dike(ratio=0.3, pop=20.0, sign=1):
    """A dike on soft clay over sand, at daily water and then at high water with traffic."""

    def line(*points):
        return m.Line.through(*sorted((sign * x, z) for x, z in points))

    shapes = (
        ([-15, -3, 3, 15], [0, 4, 4, 0], drained(18, 3, 28)),
        ([-30, 60, 60, -30], [0, 0, -4, -4], undrained(14, ratio)),
        ([-30, 60, 60, -30], [-4, -4, -15, -15], drained(20, 0, 32)),
    )
    layers = tuple(layer(sign * np.array(x), z, soil) for x, z, soil in shapes)
    with_state = tuple(one._replace(state=m.State("pop", pop)) for one in layers)
    head = line((-15, 3), (15, 1.5))
    sand = m.LevelLine(line((0, -4)), head, head)
    traffic = m.Load(*sorted((sign * 0.5, sign * 3)), 13, 30)
    high = m.Stage(layers, line((-6, 3), (15, 0)), (sand,), (traffic,))
    return [m.Stage(with_state, line((0, -0.5))), high]


@pytest.mark.parametrize(
    ("water", "spencer", "published"),
    [
        (None, False, 2.08),
        (None, True, 2.073),
        (KRAHN_WATER, False, 1.834),
        (KRAHN_WATER, True, 1.83),
    ],
)
def test_fredlund_and_krahn(water, spencer, published):
    ground = ground_of([m.Stage((KRAHN,), water, water_unit_weight=9.8023)])
    assert on_plane(ground, KRAHN_CIRCLE, spencer).factor == pytest.approx(published, rel=0.005)


@pytest.mark.parametrize("method", METHODS)
def test_search_finds_acads_1a(method):
    """The referee value is 1.00, and programs give 0.985 with Bishop."""
    slope = layer([20, 20, 30, 50, 70, 70], [20, 25, 25, 35, 35, 20], drained(20, 3, 19.6))
    assert search(ground_of([m.Stage((slope,))], m.LEFT), method).factor == pytest.approx(
        0.985, rel=0.02
    )


def test_shansep_under_water_as_in_d_stability():
    """fc_berm_a.stix of Deltares/GEOLib holds 0.51483."""
    clay = undrained(18, 0.22, 0.9)
    layers = (
        layer([40, 50, 60, 70], [-10, 0, 0, -10], clay),
        layer([20, 20, 90, 90], [-30, -10, -10, -30], clay),
    )
    ground = ground_of([m.Stage(layers, m.Line.through((50, -4), (60, -7)))])
    slip = on_plane(ground, m.Arcs.circle(75.19, 10.975, 21.975))
    assert slip.factor == pytest.approx(0.51483, rel=0.001)


def test_a_wedge_behind_a_vertical_cut():
    """Coulomb: at 45 degrees it stands to a height of 4 c / unit weight."""
    cut = layer([0, 20, 20, 40, 40, 0], [3.83, 3.83, 0, 0, -0.01, -0.01], drained(20, 20, 0))
    assert on_plane(
        ground_of([m.Stage((cut,))]), m.Line.through((16.17, 3.83), (20, 0))
    ).factor == (pytest.approx(4 / 3.83, rel=0.01))


def test_a_strip_load_on_level_clay_as_by_fellenius():
    """A circle about the load's edge gives way at 2 pi c, and the weakest at 5.52 c."""
    clay = layer([-30, 30, 30, -30], [0, 0, -20, -20], drained(18, 10, 0))
    ground = ground_of([m.Stage((clay,), loads=(m.Load(-5, 0, 10),))], slice_width=0.05)
    assert on_plane(ground, m.Arcs.circle(0, 0, 5)).factor == pytest.approx(2 * math.pi, rel=0.01)
    assert search(ground, m.BISHOP).factor == pytest.approx(5.52, rel=0.01)


def test_a_trees_wind_turns_a_circle_by_its_moment():
    """Half a circle resists with pi c R^2, and the wind drives with force times height."""
    clay = layer([-30, 30, 30, -30], [0, 0, -20, -20], drained(18, 10, 0))
    tree = m.tree_loads(0, 4, 7.0, 10.0, 5.0, m.LEFT, spread_angle=0)
    ground = ground_of([m.Stage((clay,), loads=tree)], slice_width=0.05)
    factor = on_plane(ground, m.Arcs.circle(0, 0, 5)).factor
    assert factor == pytest.approx(math.pi * 10 * 25 / 70, rel=0.01)


def test_a_slope_under_water_is_one_of_buoyant_soil():
    light = KRAHN._replace(soil=drained(18.8505 - 9.81, 28.7282, 20))
    drowned = ground_of([m.Stage((KRAHN,), m.Line.through((0, 25)))])
    expected = on_plane(ground_of([m.Stage((light,))]), KRAHN_CIRCLE).factor
    assert on_plane(drowned, KRAHN_CIRCLE).factor == pytest.approx(expected, rel=0.01)


def test_an_ocr_raises_the_factor_by_its_power():
    def factor(state):
        clay = KRAHN._replace(soil=undrained(18, 0.3), state=state)
        return on_plane(ground_of([m.Stage((clay,))]), KRAHN_CIRCLE).factor

    assert factor(m.State("ocr", 2)) == pytest.approx(2**0.8 * factor(None))


def test_a_layer_inside_another_holds():
    whole = layer([-5, 60, 60, -5], [-5, -5, 1, 1], drained(18, 1, 10))
    lens = layer([25, 45, 45, 25], [2, 2, 4, 4], drained(18.8505, 0, 5))
    factors = [
        on_plane(ground_of([m.Stage(layers)]), KRAHN_CIRCLE).factor
        for layers in ((KRAHN, lens), (lens, KRAHN), (KRAHN, whole))
    ]
    assert factors[0] == factors[1] < 0.8 * factors[2]


@pytest.mark.parametrize("method", METHODS)
def test_a_mirrored_model_gives_the_same_factor(method):
    right = search(ground_of(dike()), method, m.Limits(entry=(-15, 9)))
    left = search(ground_of(dike(sign=-1), m.LEFT), method, m.Limits(entry=(-9, 15)))
    assert (left.factor, left.exit_x) == pytest.approx((right.factor, -right.exit_x), rel=1e-3)
    again = on_plane(ground_of(dike(sign=-1), m.LEFT), left.plane, method == m.SPENCER)
    assert again.factor == pytest.approx(left.factor)


@given(st.floats(0.15, 0.5), st.floats(0, 40), st.floats(1, 1.5), st.sampled_from(METHODS[:2]))
def test_stronger_soil_never_lowers_the_factor(ratio, pop, gain, method):
    weak = search(ground_of(dike(ratio, pop)), method)
    assert search(ground_of(dike(ratio * gain, pop * gain)), method).factor >= 0.99 * weak.factor


@given(st.floats(0.15, 0.5), st.floats(0, 40), st.sampled_from(METHODS[:2]))
def test_an_ordinary_search_comes_near_a_thorough_one(ratio, pop, method):
    ground, limits = ground_of(dike(ratio, pop)), m.Limits(entry=(-15, 9))
    ordinary = search(ground, method, limits, thorough=False)
    assert ordinary.factor <= 1.01 * search(ground, method, limits).factor


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("depth", [0.5, 1.0, 3.0])
def test_in_dry_sand_the_weakest_plane_lies_on_the_least_depth(method, depth):
    """Without cohesion a shallower plane is weaker, down to tan(phi) / tan(slope) = 1.155."""
    sand = layer([0, 20, 60, 80, 80, 0], [20, 20, 0, 0, -5, -5], drained(18, 0, 30))
    slip = search(ground_of([m.Stage((sand,))]), method, m.Limits(minimum_depth=depth))
    assert depth <= slip.depth < depth + 0.01
    assert 1.154 < slip.factor < 1.155 * (1 + 0.03 * depth)


def test_pairing_arcs_finds_the_weakest_of_all_their_planes():
    """Without friction the estimates rank the pairs as their factors do."""
    clay = layer([0, 20, 30, 80, 80, 0], [5, 5, 0, 0, -9, -9], drained(18, 20, 0))
    trials = Trials(ground_of([m.Stage((clay,))]))
    active, passive = list(product([8.0, 14.0, 18.0], [1.2, 1.8])), [(36.0, 1.5), (44.0, 1.5)]
    every = np.array([(a[0], p[0], -3, a[1], p[1]) for a in active for p in passive])
    chosen = trials.paired([-3.0], active, passive)
    assert len(chosen) <= 3
    assert trials.factors(BAR, chosen).min() < 1.005 * trials.factors(BAR, every).min()


@given(
    st.lists(st.floats(-3, 3), min_size=1, max_size=8),
    st.sampled_from([(-1, 1), (0, math.inf), (-math.inf, 0.5), (1, 1)]),
)
def test_a_clipped_line_is_clipped_at_every_point(levels, bounds):
    line, x = m.Line(np.arange(len(levels), dtype=float), np.array(levels)), np.linspace(-1, 8, 91)
    assert clipped(line, *bounds).at(x) == pytest.approx(line.at(x).clip(*bounds), abs=1e-9)


@given(st.lists(st.tuples(st.integers(0, 6), st.floats(0.5, 3)), min_size=1, max_size=12))
def test_the_distinct_planes_lie_apart_and_stand_for_all_that_are_weak(rows):
    x, factors = np.array(rows, float).T.copy()
    chosen = Found(x[:, None], factors).distinct(np.ones(1), 12, within=2.0)[:, 0]
    assert chosen[0] == x[factors.argmin()]
    assert (np.diff(np.sort(chosen)) > 1).all()
    for own, factor in rows:
        if factor < 2 * factors.min():
            assert any(abs(one - own) <= 1 and factors[x == one].min() <= factor for one in chosen)


@pytest.mark.parametrize(
    "plane", [m.Arcs.circle(36, 27, 40), m.Arcs.circle(36, 60, 5), m.Arcs.circle(30, 10, 8)]
)
def test_a_plane_that_is_not_from_surface_to_surface_has_no_factor(plane):
    slip = on_plane(ground_of([m.Stage((KRAHN,))]), plane)
    assert math.isnan(slip.factor)
    assert "surface to surface" in slip.reason


def test_soil_without_strength_has_a_factor_of_zero():
    ground = ground_of([m.Stage((KRAHN._replace(soil=drained(18, 0, 0)),))])
    assert [search(ground, method).factor for method in METHODS] == [0, 0, 0]


def test_the_norm_circle_enters_further_back_and_is_just_too_weak():
    ground, limits = ground_of(dike()), m.Limits(entry=(-15, 9))
    weakest = search(ground, m.BISHOP, limits)
    required = 1.15 * weakest.factor
    norm = norm_circle(ground, m.BISHOP, limits, required)
    assert norm.entry_x < weakest.entry_x - 1
    assert norm.factor < required
    beyond = search(ground, m.BISHOP, m.Limits(entry=(-15, norm.entry_x - 0.2)))
    assert beyond.factor >= required
