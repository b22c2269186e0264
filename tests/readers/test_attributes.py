"""The dike runs east along y = 0 with the water on its left, so the land lies at negative y."""

import geopandas
import numpy as np
import pytest
import shapely
from shapely import LineString, Point, box

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, Problems
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.readers.attribute_steps import lay_attributes
from dijkvak.readers.attributes import (
    AttributeSettings,
    read_attribute_layer,
    read_defaults,
)
from dijkvak.subjects import ATTRIBUTES

ORIGIN = np.array([150_000.0, 430_000.0])
FIELDS = list(ATTRIBUTES.values())


def dike(name="1-1", y=0, side="left", parts=((0, 1000),)):
    line = Line(tuple(ORIGIN + np.array([(a, y), (b, y)]) for a, b in parts))
    return Trajectory(name, line, line.length, water_sides=(side,) * len(parts))


def along(start, end, y=0):
    return LineString([(start, y), (end, y)])


def layer(path, geometries, **columns):
    moved = shapely.transform(geometries, lambda points: points + ORIGIN)
    geopandas.GeoDataFrame(columns, geometry=list(moved), crs=28992).to_file(path)
    return path


def laid(*paths, dikes=None, defaults=None, problems=None, **settings):
    """Of the first dike, by attribute: its edges and values."""
    dikes, problems = dikes or [dike()], problems or Problems()
    layers = [
        read_attribute_layer(AttributeSettings(path=path, **settings), FIELDS, problems)
        for path in paths
    ]
    steps = lay_attributes(layers, defaults or {}, dikes, problems)[dikes[0].id].values
    problems.raise_errors()
    return {name: (s.edges.round().tolist(), s.values.tolist()) for name, s in steps.items()}


@pytest.fixture
def gpkg(tmp_path):
    return tmp_path / "layer.gpkg"


@pytest.fixture
def table(tmp_path):
    def saved(text):
        (tmp_path / "table.csv").write_text(text)
        return tmp_path / "table.csv"

    return saved


def test_the_first_layer_with_a_value_wins_and_the_default_fills_the_rest(gpkg, table):
    first = table("van;tot;Polderpeil [cm NAP]\n0;400;-120\n100;200;-50\n400;500;\n")
    second = layer(gpkg, [along(300, 700, -8)], polder_level=[2.0])
    found = laid(first, second, defaults={"polder_level": 3.0})
    assert found["polder_level"] == ([100, 200, 400, 700], [-1.2, -0.5, -1.2, 2.0, 3.0])


def test_a_point_holds_halfway_to_the_next_and_within_its_reach(gpkg):
    layer(gpkg, [Point(100, -30), Point(200, -30), Point(900, -400)], ditch_depth=[1.0, 2.0, 3.0])
    assert laid(gpkg)["ditch_depth"] == ([150, 450], [1.0, 2.0, None])
    assert laid(gpkg, reach=60)["ditch_depth"] == ([40, 150, 260], [None, 1.0, 2.0, None])


def test_a_point_stays_on_its_own_part_of_the_line(gpkg):
    layer(gpkg, [Point(450, 0)], ditch_depth=[1.0])
    parted = dike(parts=((0, 500), (5000, 5500)))
    assert laid(gpkg, dikes=[parted])["ditch_depth"] == ([200, 500], [None, 1.0, None])


@pytest.mark.parametrize("boundary", [-30, -3, 0, 3, 30])
@pytest.mark.parametrize(("side", "polder", "outer"), [("left", -1.0, 4.0), ("right", 4.0, -1.0)])
def test_each_level_comes_from_the_area_on_its_own_side(gpkg, boundary, side, polder, outer):
    areas = [box(-50, boundary, 1050, 500), box(-50, -500, 1050, boundary)]
    layer(gpkg, areas, polder_level=[4.0, -1.0], water_level=[4.0, -1.0])
    found = laid(gpkg, dikes=[dike(side=side)])
    assert found == {"polder_level": ([], [polder]), "water_level": ([], [outer])}


def test_a_boundary_that_crosses_the_line_to_and_fro(gpkg):
    edge = [(x, 2 * (-1) ** (x // 100)) for x in range(-100, 1200, 100)]
    areas = [shapely.Polygon([*edge, (1100, y), (-100, y)]) for y in (500, -500)]
    assert laid(layer(gpkg, areas, polder_level=[4.0, -1.0]))["polder_level"] == ([], [-1.0])


@pytest.mark.parametrize("feature", [box(0, -3, 1000, 40), along(0, 1000, 40), Point(500, 60)])
def test_a_polder_level_across_the_water_is_left_out_with_a_warning(gpkg, feature):
    problems = Problems()
    layer(gpkg, [feature], polder_level=[4.0], beheerder=["Aa"])
    found = laid(gpkg, problems=problems)
    assert found["polder_level"] == ([], [None])
    assert "Aa" in found["manager"][1]
    assert "polder_level is not taken from feature 1" in problems.warnings[0]


def test_a_feature_that_names_its_trajectory_is_believed(gpkg):
    lines = [along(0, 600, 40), along(0, 1000)]
    layer(gpkg, lines, polder_level=[4.0, 5.0], TRAJECT_ID=["1-1", "2-1"])
    assert laid(gpkg)["polder_level"] == ([600], [4.0, None])


def test_a_small_area_inside_a_large_one_overrules_it(gpkg):
    layer(gpkg, [box(-900, -900, 1900, 900), box(200, -8, 300, 8)], polder_level=[1.0, 2.0])
    assert laid(gpkg)["polder_level"] == ([200, 300], [1.0, 2.0, 1.0])


def test_an_empty_cell_is_not_filled_from_the_opposite_bank(gpkg):
    lines = [along(0, 600), along(600, 1000), along(0, 1000, 30)]
    layer(gpkg, lines, manager=["near", None, "far"])
    assert laid(gpkg)["manager"] == ([600], ["near", None])


def test_a_line_on_another_trajectory_is_not_borrowed(gpkg):
    layer(gpkg, [along(0, 1000, 30)], manager=["far"])
    assert laid(gpkg)["manager"] == ([], ["far"])
    assert laid(gpkg, dikes=[dike(), dike("2-1", 30, "right")])["manager"] == ([], [None])


def test_a_mapped_column_gives_nothing_else(gpkg):
    layer(gpkg, [along(0, 1000)], waterstand=[-1.0])
    assert laid(gpkg, columns={"polder_level": "waterstand"}) == {"polder_level": ([], [-1.0])}


@pytest.mark.filterwarnings("ignore")
def test_names_that_a_shapefile_has_cut(tmp_path):
    values = {"polder_level": [1.0], "cover_thickness": [2.0], "subsidence": [0.1]}
    path = layer(tmp_path / "a.shp", [along(0, 1000)], **values)
    assert {name: found[1] for name, found in laid(path).items()} == values
    layer(path, [along(0, 1000)], cover_thickness_sd=[0.5], cover_thickness=[2.0])
    with pytest.raises(InputError, match="cover_thic may mean"):
        laid(path)
    mapped = {"cover_thickness_sd": "cover_thic", "cover_thickness": "cover_th_1"}
    assert laid(path, columns=mapped)["cover_thickness"] == ([], [2.0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start_m,end_m,polder_level\n500,100,1\n", "row 2: end_m must be greater"),
        ("start_m;end_m;polder_level\n0;1.250;1\n", "two ways"),
        ("start_m,end_m,peil\n0,100,1\n", "none of its columns"),
        ("start_m,end_m,ditch_depth\n0,100,-1\n", "row 2: ditch_depth is -1"),
        ("start_m,end_m,polder_level\n0,100,1\n", "every row needs a trajectory_id"),
        ("traject,start_m,end_m,polder_level\n16-jan,0,100,1\n", "is the date"),
    ],
)
def test_a_faulty_table_is_named(table, text, message):
    with pytest.raises(InputError, match=message):
        laid(table(text), dikes=[dike(), dike("2-1", 900)])


def test_a_slip_in_a_name_and_a_layer_elsewhere_give_warnings(gpkg):
    problems = Problems()
    laid(layer(gpkg, [along(0, 900, -800)], manager=["a"], polder_levl=[1]), problems=problems)
    assert "Did you mean polder_level?" in problems.warnings[0]
    assert "none of its values" in problems.warnings[1]


def test_a_default_may_have_a_dutch_name_but_not_two_values():
    problems = Problems()
    given = {"polderpeil": "-1,2", "polder_level": 3}
    assert read_defaults(given, [q.POLDER_LEVEL], problems) == {"polder_level": -1.2}
    assert "a second time" in problems.errors[0]


@pytest.mark.parametrize(("start", "warned"), [(300, ["300-500"]), (498, [])])
def test_two_liners_side_by_side_are_pointed_out(tmp_path, start, warned):
    problems = Problems()
    lines = [along(0, 500, 5), along(start, 900, -5)]
    laid(layer(tmp_path / "a.gpkg", lines, liner_side=["outer", "inner"]), problems=problems)
    assert [text.split(" at ")[1].split()[0] for text in problems.warnings] == warned
