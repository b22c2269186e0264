import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.core.steps import Span, Steps
from dijkvak.core.trajectory import Line

ANGLES = np.linspace(0, 2 * np.pi, 361)[:-1]
CIRCLE = 500 * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
RING = Line((np.vstack([CIRCLE, CIRCLE[:1]]),))


@given(st.floats(0, RING.length))
def test_the_normal_of_a_ring_is_its_radius_also_at_the_seam(chainage):
    at = np.array([chainage])
    assert RING.right_normal(at) == pytest.approx(RING.position(at) / 500, abs=2e-3)


@given(
    st.lists(st.tuples(st.integers(1, 300), st.integers(-100, 100)), min_size=1, max_size=8),
    st.tuples(st.floats(-50, 900), st.floats(-200, 200)),
)
def test_locate_finds_the_distance_that_shapely_finds(steps, point):
    vertices = np.cumsum([(0, 0), *steps], axis=0).astype(float)
    distance = Line((vertices,)).locate(np.array([point]))[1]
    assert abs(distance[0]) == pytest.approx(
        shapely.LineString(vertices).distance(shapely.Point(point)), abs=0.2
    )


@given(
    st.lists(
        st.tuples(st.integers(-10, 100), st.integers(1, 60), st.sampled_from("abc")), max_size=6
    )
)
def test_of_overlapping_spans_the_first_holds(items):
    spans = [Span(start, start + length, value) for start, length, value in items]
    chainage = np.arange(100) + 0.5
    expected = [next((s.value for s in spans if s.start < x < s.end), "z") for x in chainage]
    assert Steps.from_spans(spans, 100, "z").at(chainage).tolist() == expected
