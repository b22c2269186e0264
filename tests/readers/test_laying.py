import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.core.arrays import objects
from dijkvak.core.steps import Span, Steps
from dijkvak.core.trajectory import Line
from dijkvak.readers.maps.laying import bridged, lay


def line_of(*parts):
    return Line(tuple(np.array(part, float) for part in parts))


STRAIGHT = line_of([(0, 0), (1000, 0)])
RING = line_of([(0, 0), (500, 0), (500, 500), (0, 500), (0, 0)])


def covered(geometry, line):
    spans = [Span(s.start, s.end, True) for s in lay(objects([geometry]), line)[0]]
    steps = Steps.from_spans(spans, line.length)
    edges = [0, *steps.edges.round(1), line.length]
    return [(a, b) for a, b, on in zip(edges, edges[1:], steps.values, strict=False) if on]


@given(st.integers(0, 400), st.integers(500, 1000), st.integers(-99, 99), st.booleans())
def test_neither_offset_nor_direction_moves_a_segment(start, end, offset, reverse):
    points = [(start, offset), (end, offset)][:: -1 if reverse else 1]
    assert covered(shapely.LineString(points), STRAIGHT) == [(start, end)]


@pytest.mark.parametrize(
    ("wkt", "expected"),
    [
        ("LINESTRING (0 101, 1000 101)", []),
        ("LINESTRING (300 -50, 300 50)", []),
        ("LINESTRING (-500 3, 200 3)", [(0, 200)]),
        ("MULTILINESTRING ((0 2, 100 2), (900 2, 700 2))", [(0, 100), (700, 900)]),
        ("POLYGON ((100 -300, 400 -300, 400 300, 100 300, 100 -300))", [(100, 400)]),
        ("POLYGON ((100 20, 400 20, 400 300, 100 300, 100 20))", [(100, 400)]),
        ("POLYGON ((100 0, 400 0, 400 300, 100 300, 100 0))", [(100, 400)]),
        (
            "POLYGON ((0 -50, 900 -50, 900 50, 0 50, 0 -50), (200 -9, 300 -9, 300 9, 200 9, 200 "
            "-9))",
            [(0, 200), (300, 900)],
        ),
        ("GEOMETRYCOLLECTION (MULTIPOLYGON (((10 -5, 90 -5, 90 5, 10 5, 10 -5))))", [(10, 90)]),
    ],
)
def test_shapes_on_a_straight_dike(wkt, expected):
    assert covered(shapely.from_wkt(wkt), STRAIGHT) == expected


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([(-3, 100), (-3, -3), (200, -3)], [(0, 200), (1900, 2000)]),
        ([(0, 100), (0, 0)], [(1900, 2000)]),
        ([(-3, -3), (503, -3), (503, 503), (-3, 503), (-3, -3)], [(0, 2000)]),
    ],
)
def test_a_segment_over_the_seam_of_a_ring(points, expected, step):
    assert covered(shapely.LineString(points[::step]), RING) == expected


def test_a_polygon_around_a_ring_covers_it_all():
    assert covered(shapely.box(-900, -900, 900, 900), RING) == [(0, 2000)]


def test_a_short_part_far_away_gets_nothing_from_the_parts_around_it():
    line = line_of([(0, 0), (300, 0)], [(5000, 0), (5016, 0)], [(350, 0), (600, 0)])
    assert covered(shapely.LineString([(0, 2), (600, 2)]), line) == [(0, 300), (316, 566)]


def test_a_segment_stays_on_its_own_leg_of_a_hairpin():
    line = line_of([(0, 0), (500, 0), (500, 40), (0, 40)])
    assert covered(shapely.LineString([(0, 5), (300, 5)]), line) == [(0, 300)]


def closed(spans, line):
    steps = Steps.from_spans([*spans, *bridged(spans, line, 25)], line.length)
    return steps.edges.tolist(), steps.values.tolist()


def test_small_gaps_are_shared_and_large_ones_stay_open():
    spans = [Span(10, 300, "a"), Span(340, 600, "b"), Span(660, 970, "c")]
    assert closed(spans, STRAIGHT) == ([320, 600, 660, 970], ["a", "b", None, "c", None])


def test_a_segment_never_grows_into_another_part():
    line = line_of([(0, 0), (300, 0)], [(5000, 0), (5016, 0)])
    assert closed([Span(0, 290, "a")], line) == ([300], ["a", None])
