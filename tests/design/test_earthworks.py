"""A measure as a change of the cross-section. The dike is 5 m high, with slopes of 1:3."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.core.cross_sections import DITCH_POINTS, MAIN_POINTS, Point
from dijkvak.core.design import Measure
from dijkvak.physics.earthworks import built
from dijkvak.physics.measures import WIDEST_BERM, least_berm
from dijkvak.run.designing.spans import SHORTEST, spans_of
from support import make_project, plain_dike, sites_of

BERM = [Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE]


def surface(chainage, x):
    """Plain; with a wet ditch 12 m behind the toe; with a berm of 12 m; and with a wide pond."""
    level, kind = plain_dike(chainage, x), chainage // 100
    ditch = np.interp(x, [30, 32, 35, 37], [0, -1.2, -1.2, 0])
    level = np.where(kind == 1, np.where(ditch < -1, np.nan, level + ditch), level)
    berm = np.interp(x, [0, 24, 30], [2, 2, 0], left=0)
    level = np.where(kind == 2, np.maximum(level, berm), level)
    return np.where((kind == 3) & (x > 30) & (x < 70), np.nan, level)


@pytest.fixture(scope="module")
def dikes(tmp_path_factory):
    project = make_project(tmp_path_factory.mktemp("dikes"), surface, length=400.0, cell=0.5)
    every = next(sites_of(project)).cross_sections
    return every.take(np.searchsorted(every.chainage, [50, 150, 250, 350]))


def one(dikes, kind, measure):
    return built(dikes.take([kind]), [measure])


def test_a_berm_is_let_into_the_slope(dikes):
    found = one(dikes, 0, Measure(10, 2))
    expected = np.interp(found.offset, [-18, -3, 3, 12, 22, 28], [0, 5, 5, 2, 2, 0])
    assert found.level[0] == pytest.approx(expected, abs=0.1)
    assert found.point_offset[0, [*BERM, Point.INNER_TOE]] == pytest.approx([12, 22, 28], abs=0.3)
    assert found.design[0].area == pytest.approx(10 * 2, rel=0.03)


def test_a_crest_is_raised_towards_the_land_and_keeps_its_width(dikes):
    found = one(dikes, 0, Measure(crest_height=1))
    assert found.crest_level[0] == pytest.approx(6, abs=0.01)
    assert found.point_offset[0, MAIN_POINTS] == pytest.approx([-18, 0, 6, 24], abs=0.6)
    before, after = 5 * (6 + 36) / 2, 6 * (6 + 42) / 2
    assert found.design[0].area == pytest.approx(after - before, rel=0.08)


def test_a_berm_at_the_level_of_the_present_one_widens_it(dikes):
    found = one(dikes, 2, Measure(5, 2.05))
    assert found.point_offset[0, [*BERM, Point.INNER_TOE]] == pytest.approx([12, 29, 35], abs=0.7)


def test_a_ditch_stays_until_it_is_covered_and_then_moves_or_is_filled(dikes):
    (before,) = dikes.ditches[1]
    assert one(dikes, 1, Measure(10, 2)).ditches[0] == (before,)

    found = one(dikes, 1, Measure(20, 2))
    (ditch,), toe = found.ditches[0], found.point_offset[0, Point.INNER_TOE]
    assert ditch.offset[0] - toe == pytest.approx(5, abs=0.5)
    assert np.diff(ditch.offset) == pytest.approx(np.diff(before.offset))
    assert found.point_offset[0, DITCH_POINTS] == pytest.approx(ditch.offset)
    void = found.offset[np.isnan(found.level[0]) & (found.offset > 0) & (found.offset < 100)]
    assert ditch.offset[0] < void.min() < void.max() < ditch.offset[3]

    filled = one(dikes, 1, Measure(14, 2, fills_ditch=True))
    assert filled.ditches[0] == ()
    assert np.isnan(filled.point_offset[0, DITCH_POINTS]).all()
    assert filled.level[0, (filled.offset > 33) & (filled.offset < 40)] == pytest.approx(
        0, abs=0.15
    )


def test_the_part_of_a_pond_beyond_the_toe_stays(dikes):
    found = one(dikes, 3, Measure(30, 2))
    (pond,) = found.ditches[0]
    assert pond.offset[[1, 2]] == pytest.approx([48, 70], abs=1)
    assert not pond.bounded


@pytest.mark.parametrize(
    ("measure", "words"), [(Measure(130, 2), "raise inside"), (Measure(5, 5.5), "under the crest")]
)
def test_what_cannot_be_built_shows_no_dike(dikes, measure, words):
    found = one(dikes, 0, measure)
    assert not found.has_dike[0]
    assert words in found.review[0]


@given(st.integers(0, 3), st.floats(0, 90), st.floats(-1, 4.5), st.floats(0, 3), st.booleans())
def test_a_design_is_a_sound_dike_on_top_of_the_old_one(dikes, kind, width, level, height, fills):
    old, found = dikes.take([kind]), one(dikes, kind, Measure(width, level, height, fills))
    points, x = found.point_offset[0], found.offset
    assert found.has_dike[0]
    assert (np.diff(points[np.isfinite(points)]) >= -1e-6).all()
    assert np.isfinite(points[BERM]).sum() in (0, 2)
    on_dike = x <= points[Point.INNER_TOE]
    assert not (found.level[0, on_dike] < old.level[0, on_dike] - 1e-6).any()
    assert all(ditch.offset[0] >= points[Point.INNER_TOE] - 1e-6 for ditch in found.ditches[0])
    slope = on_dike & (x >= points[Point.INNER_CREST])
    assert np.nanmin(np.diff(found.level[0, slope])) / (x[1] - x[0]) > -1 / 2.7
    seaward = x < old.point_offset[0, Point.OUTER_CREST]
    np.testing.assert_array_equal(found.level[0, seaward], old.level[0, seaward])


@given(st.floats(0.5, 150), st.floats(0, 3), st.integers(1, 30))
def test_the_berm_that_is_found_is_enough_and_a_metre_less_is_not(needed, lowest, count):
    levels = [0.5 + 0.1 * step for step in range(count)]

    def margin(berm):
        return berm.berm_width - needed if berm.berm_level >= lowest else -1

    found = least_berm(margin, lambda berm: berm.berm_width * berm.berm_level, levels)
    possible = [level for level in levels if level >= lowest and needed <= WIDEST_BERM]
    assert (found and found[:2]) == ((np.ceil(needed), possible[0]) if possible else None)


@pytest.mark.parametrize("value", [-0.01, -np.inf, np.nan])
def test_a_berm_that_does_not_help_is_soon_given_up(value):
    tried = []
    found = least_berm(lambda berm: tried.append(berm) or value, lambda berm: 1, [1, 2], now=value)
    assert found is None
    assert len(tried) <= 4 * 2


SECTIONS = st.lists(st.tuples(st.integers(0, 990), st.integers(1, 300)), max_size=6).map(
    lambda pairs: [(start, min(start + length, 1000)) for start, length in pairs]
)


@given(SECTIONS, SECTIONS)
def test_the_stretches_cover_what_fails_and_a_measure_is_long_enough(helped, others):
    spans = spans_of(helped, others, np.array([0, 400, 1000]))
    assert (np.diff(np.ravel(spans)) >= 0).all()
    assert not any(start < 400 < end for start, end in spans)
    for place in (x + 0.5 for start, end in helped + others for x in range(start, end, 7)):
        ((start, end),) = [span for span in spans if span[0] < place < span[1]]
        if any(first < place < last for first, last in helped):
            assert end - start >= SHORTEST
