import geopandas
import numpy as np
import pytest
import shapely

from dijkvak.assembly.scope import line_shortfall
from dijkvak.core.errors import InputError, Problems
from dijkvak.readers.trajectories import TrajectorySettings, read_trajectories

A, B, C, D = (150_000, 430_000), (150_300, 430_400), (150_300, 430_600), (151_000, 430_600)


def read(path, defaults=None, **settings):
    problems = Problems()
    found = read_trajectories(
        TrajectorySettings(path=path, **settings), defaults or {}, "lower_limit", problems
    )
    problems.raise_errors()
    assert not any("milder" in warning for warning in problems.warnings)
    return found


def saved(path, geometries, crs=28992, **columns):
    frame = geopandas.GeoDataFrame(columns, geometry=geometries, crs=28992)
    (frame.to_crs(crs) if crs else frame.set_crs(None, allow_override=True)).to_file(path)
    return path


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.gpkg", 4326), ("a.shp", None), ("a.geojson", 3857), ("a.gpkg", 7415), ("a.shp", 25831)],
)
def test_any_format_and_system_gives_the_same_line(tmp_path, name, crs):
    line = shapely.MultiLineString([[(*A, 1), (*B, 1), (*B, 1), (*C, 1)]])
    columns = {
        "trajectory_id": ["1-1"],
        "lower_limit_norm": ["1/300"],
        "signal_norm": [1000],
        "trajectory_length": [5000],
    }
    [trajectory] = read(saved(tmp_path / name, [line], crs, **columns))
    assert trajectory.line.parts[0] == pytest.approx(np.array([A, B, C]), abs=0.02)
    assert (trajectory.id, trajectory.whole_length) == ("1-1", 5000)
    assert (trajectory.norm, trajectory.signal_norm) == pytest.approx((1 / 300, 1e-3))


def test_touching_parts_are_joined_in_the_direction_of_the_first(tmp_path):
    lines = [shapely.LineString([C, B]), None, shapely.LineString([A, B])]
    [trajectory] = read(saved(tmp_path / "a.gpkg", lines, TRAJECT_ID=["1-1"] * 3))
    assert trajectory.line.parts[0].tolist() == [list(C), list(B), list(A)]


def test_a_gap_is_never_bridged(tmp_path):
    [trajectory] = read(saved(tmp_path / "a.gpkg", [shapely.MultiLineString([[A, B], [C, D]])]))
    assert trajectory.line.part_edges.tolist() == [0, 500, 1200]
    assert trajectory.line.position(np.array([510.0])).tolist() == [[150_310, 430_600]]


def test_the_water_side_may_come_from_a_column(tmp_path):
    path = saved(tmp_path / "a.gpkg", [shapely.LineString([C, D])], kant=["Rechts"])
    [trajectory] = read(path, water_side="kant")
    assert trajectory.landward(np.array([50.0]))[0] == pytest.approx([0, 1])


def test_the_national_file(shared):
    found = {t.id: t for t in read(shared / "data/trajectories/nbpw/dijktrajecten.shp")}
    assert len(found) == 238
    assert sum(t.length for t in found.values()) == pytest.approx(3469e3, abs=1e3)
    assert (found["61-1"].signal_norm, found["61-1"].norm) == (1 / 300, 1 / 100)
    assert np.isnan(found["63-2"].norm)


@pytest.mark.parametrize("name", ["34-2/referentielijn.shp", "48-1-normtraject.gpkg"])
def test_a_user_s_line_takes_its_norm_from_the_defaults(shared, name):
    [trajectory] = read(shared / "data/trajectories" / name, {"lower_limit_norm": 1000})
    assert (trajectory.id, trajectory.norm) == (name[:4], 1e-3)


def test_no_whole_national_line_is_called_a_part(shared):
    whole = read(shared / "data/trajectories/nbpw/dijktrajecten.shp")
    assert [one.id for one in whole if line_shortfall(one)] == []


def test_a_line_that_was_pasted_twice_counts_once(tmp_path):
    lines = [shapely.LineString([A, B]), shapely.LineString([B, A])]
    assert read(saved(tmp_path / "a.gpkg", lines, TRAJECT_ID=["1-1"] * 2))[0].length == 500


def test_the_sides_of_touching_lines_must_agree(tmp_path):
    lines = [shapely.LineString([A, B]), shapely.LineString([C, B])]
    path = saved(tmp_path / "a.gpkg", lines, traject=["1-1"] * 2, a=["l", "r"], b=["l", "l"])
    assert read(path, water_side="a")[0].water_side == "left"
    assert read(path, water_side="right")[0].water_side == "right"
    with pytest.raises(InputError, match="different sides"):
        read(path, water_side="b")


def test_a_norm_of_three_years_is_questioned(tmp_path):
    settings = TrajectorySettings(path=saved(tmp_path / "a.gpkg", [shapely.LineString([A, B])]))
    problems = Problems()
    read_trajectories(settings, {"lower_limit_norm": 3.000}, "lower_limit", problems)
    assert "the norm is 1/3 per year" in problems.warnings[0]
