import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.core.arrays import objects
from dijkvak.core.features import Laying, lay
from dijkvak.core.trajectory import Line, Trajectory


def trajectory(name, *parts):
    line = Line(tuple(np.array(part, float) for part in parts))
    return Trajectory(name, line, line.length, water_sides=("left",) * len(parts))


EAST = trajectory("east", [(0, 0), (1000, 0)])  # its land lies to the south


def laid(shapes, laying, dikes=(EAST,)):
    values = [{"number": number} for number in range(len(shapes))]
    return lay(objects(shapes), values, dikes, laying)


def test_a_point_goes_to_the_nearest_dike_and_to_the_nearest_of_its_parts():
    gapped = trajectory("a", [(0, 0), (100, 0)], [(200, 0), (300, 0)])
    dikes = [gapped, trajectory("b", [(300, 50), (0, 50)]), trajectory("c", [(0, 900), (9, 900)])]
    points = shapely.points([(102.0, -3), (198, -4), (140, 0), (50, 45)])
    laying = Laying(150, beside_only=True, nearest_only=True, keeps_others=True)
    a, b, c = laid(points, laying, dikes).values()
    assert a.offset[a.counts] == pytest.approx([3, 4])
    assert gapped.line.part_at(a.chainage[a.counts]).tolist() == [0, 1]
    assert (b.chainage, b.offset) == (pytest.approx([250]), pytest.approx([-5]))
    assert (len(a), len(c)) == (3, 0)


def test_a_line_lies_between_two_chainages_and_comes_nearest_at_one():
    ditch = shapely.LineString([(100, -60), (400, -20)])
    [found] = laid([ditch], Laying()).values()
    assert [*found.start, *found.end, *found.chainage, *found.offset] == pytest.approx(
        [100, 400, 400, 20]
    )


def test_what_lies_too_far_or_in_front_is_left_out():
    points = shapely.points([(500, -30), (500, 30), (500, -130)])
    [found] = laid(points, Laying(100, behind_only=True)).values()
    assert found.column("number").tolist() == [0]


@given(st.lists(st.floats(0, 1000), max_size=20), st.floats(1, 999))
def test_two_stretches_share_out_the_points_between_them(chainages, cut):
    [found] = laid([shapely.Point(x, -10) for x in chainages], Laying()).values()
    shares = [found.between(*span).column("number").tolist() for span in ((0, cut), (cut, 1000))]
    assert sorted(shares[0] + shares[1]) == list(range(len(chainages)))
