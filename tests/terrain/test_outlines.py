"""Maps of water and buildings tell what a void is, and earn no pass."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import dijkvak
from dijkvak.core.cross_sections import Point
from dijkvak.core.errors import Problems
from dijkvak.examples import invented
from dijkvak.readers.terrain.outlines import read_buildings
from dijkvak.readers.terrain.rasters import TerrainSettings
from dijkvak.terrain.ditches import find_ditches
from dijkvak.terrain.outlined import Mapped, with_outlines
from dijkvak.tools.scaffold import write_project
from support import make_project, plain_dike, sites_of

X, Y = 150_100, 430_125
LINE = invented.winding_line(100, swing=0, start=(X, Y))


def area(near, far, start=-50, end=150):
    """Between two offsets and two chainages."""
    return shapely.box(X + start, Y - far, X + end, Y - near)


def with_void(near, far):
    return lambda _, offset: np.where(
        (offset > near) & (offset < far), np.nan, plain_dike(_, offset)
    )


def project_with(folder, surface=plain_dike, defaults="", cover=4.0, side="left", **maps):
    extra = f"[profiles]\noutside = 80\ninside = 80\n[defaults]\n{defaults}"
    options = {
        "cell": 0.5,
        "tile": 250.0,
        "half_width": 90.0,
        "water_side": side,
        "water_level": 1.0,
    }
    project = make_project(folder, surface, line=LINE, covers=(cover,), extra=extra, **options)
    keys = "".join(f'{name} = "{name}.geojson"\n' for name in maps)
    project.write_text(project.read_text().replace("[terrain]\n", f"[terrain]\n{keys}"))
    for name, shape in maps.items():
        one = shape if isinstance(shape, tuple) else (shape, {})
        invented.write_features(folder / f"{name}.geojson", [one])
    return project


def ditch_of(project):
    cross_sections = next(sites_of(project)).cross_sections
    (ditch,) = cross_sections.ditches[0]
    return ditch.certain, bool(cross_sections.point_offset[0, Point.DITCH_EDGE_DIKE_SIDE] > 0)


def piping(project):
    return dijkvak.read_results(dijkvak.run_project(project, jobs=1))["stph"]


@pytest.mark.parametrize(("far", "name"), [(36, "buildings"), (42, "water")])
def test_a_shed_is_no_ditch_and_a_brimful_ditch_no_building(tmp_path, far, name):
    surface, is_water = with_void(30, far), name == "water"
    assert ditch_of(project_with(tmp_path / "a", surface)) == (not is_water,) * 2
    mapped = project_with(tmp_path / "b", surface, **{name: area(30.5, far - 0.5)})
    assert ditch_of(mapped) == (is_water,) * 2


def test_the_void_of_a_building_earns_no_pass(tmp_path):
    defaults = "polder_level = -0.6"
    assert set(piping(project_with(tmp_path / "a", defaults=defaults, cover=4)).verdict) == {"pass"}
    built = project_with(tmp_path / "b", with_void(20, 26), defaults, 4, buildings=area(20, 26))
    assert set(piping(built).verdict) == {"no_data"}


@pytest.mark.parametrize(
    ("water", "depth", "verdicts"),
    [
        (area(22, 25), 3.0, {"fail"}),
        (area(22, 80, 49, 50), 3.0, {"fail", "pass"}),  # between two cross-sections
        (area(22, 25), 0.2, {"pass"}),
        (area(22, 70), 0.2, {"no_data"}),  # a ditch's depth does not hold for a lake
        ((area(22, 25), {"type": "greppel, droge sloot"}), 3.0, {"pass"}),
    ],
)
def test_water_that_only_the_map_shows_counts(tmp_path, water, depth, verdicts):
    defaults = f"polder_level = -0.6\nditch_depth = {depth}"
    found = piping(project_with(tmp_path, defaults=defaults, cover=4, water=water))
    assert set(found.verdict) == verdicts


@pytest.mark.parametrize(
    ("surface", "maps", "side"),
    [
        (plain_dike, {"water": area(30, 90)}, "right"),
        (plain_dike, {"water": area(-400, -300)}, "left"),
        (with_void(30, 70), {"water": area(-400, -300), "buildings": area(30, 70)}, "left"),
    ],
)
def test_the_river_gives_the_water_side(tmp_path, surface, maps, side):
    project = project_with(tmp_path, surface, side="auto", **maps)
    project.write_text(project.read_text().replace('[loads]\npath = "loads.csv"', ""))
    trajectory = next(sites_of(project)).trajectory
    assert (trajectory.water_side, trajectory.water_side_evidence) == (side, "terrain")


def test_a_changed_map_is_not_served_from_the_cache(tmp_path):
    defaults = "polder_level = -0.6\nditch_depth = 3.0"
    project = project_with(tmp_path, defaults=defaults, cover=4, water=area(-70, -60))
    assert set(piping(project).verdict) == {"pass"}
    invented.write_features(tmp_path / "water.geojson", [(area(22, 25), {})])
    assert set(piping(project).verdict) == {"fail"}


def test_init_finds_the_maps_and_lines_are_refused(tmp_path):
    invented.write_features(tmp_path / "bgt_pand.geojson", [(area(0, 5), {})])
    assert '\nbuildings = "bgt_pand.geojson"' in write_project(tmp_path).read_text("utf-8")
    lines = invented.write_features(tmp_path / "lines.geojson", [(LINE.parts[0], {})])
    read_buildings(TerrainSettings(buildings=lines), problems := Problems())
    assert "holds no polygons" in problems.errors[0]


SPANS = st.lists(st.tuples(st.integers(40, 190), st.integers(1, 60)), max_size=3)


@given(SPANS, SPANS, SPANS, SPANS, SPANS)
def test_maps_take_no_void_away_and_lose_no_water(voids, hollows, water, dry, buildings):
    x, nowhere = np.arange(200) / 2, np.zeros(200, bool)

    def cells(spans):
        return np.isin(range(200), [i for first, size in spans for i in range(first, first + size)])

    z = np.where(cells(voids), np.nan, -1.0 * cells(hollows))
    before = find_ditches(x, z, nowhere, nowhere, np.full(12, 10.0), 100.0)
    on_map = Mapped(cells(water), cells(dry), cells(buildings))
    after = with_outlines(before, x, z, nowhere, on_map, x >= 10)
    shapes = {(*one.offset, *one.level, one.bounded) for one in after}
    assert all((*one.offset, *one.level, one.bounded) in shapes for one in before)
    wet = [one.offset for one in after if one.certain and one.is_void]
    assert all(any(d[0] - 3 <= place <= d[3] + 3 for d in wet) for place in x[on_map.water])
