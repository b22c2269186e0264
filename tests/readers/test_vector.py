import contextlib
import json
import sqlite3
import struct
import zipfile

import geopandas
import numpy as np
import pytest
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, Problems
from dijkvak.readers.maps.vector import read_features

POINTS = np.array([(150_000.0, 430_000.0), (150_500.0, 430_500.0), (151_000.0, 430_000.0)])
LINE = shapely.LineString(POINTS)
pytestmark = pytest.mark.filterwarnings("ignore")


def saved(path, geometries=(LINE,), crs=28992, **columns):
    columns = columns or {"manager": ["Fryslân"] * len(geometries)}
    geopandas.GeoDataFrame(columns, geometry=list(geometries), crs=crs).to_file(path)
    return path


def read(path, **options):
    return read_features(path, Problems(), **options)


def zipped(folder, inside="", without=()):
    with zipfile.ZipFile(folder / "the dikes!.zip", "w") as archive:
        for file in folder.glob("a.*"):
            if file.suffix not in without:
                archive.write(file, inside + file.name)
    return folder / "the dikes!.zip"


def with_wkb(path, kind, coordinates):
    """A GeoPackage with a kind of geometry that shapely can't write."""
    saved(path)
    blob = b"GP\0\1" + struct.pack("<iBII", 28992, 1, kind, len(coordinates))
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        for (name,) in triggers.fetchall():
            database.execute(f'DROP TRIGGER "{name}"')
        database.execute("UPDATE a SET geom = ?", (blob + coordinates.tobytes(),))
        name = "CIRCULARSTRING" if kind % 1000 == 8 else "LINESTRING"
        database.execute(
            "UPDATE gpkg_geometry_columns SET geometry_type_name = ?, z = ?, m = ?",
            (name, kind // 1000 in (1, 3), kind // 1000 in (2, 3)),
        )
    return path


@pytest.mark.parametrize(("kind", "extra"), [(1002, 1), (2002, 1), (3002, 2)])
def test_z_and_m_values_are_dropped(tmp_path, kind, extra):
    coordinates = np.hstack([POINTS, np.full((3, extra), np.nan)])
    assert read(with_wkb(tmp_path / "a.gpkg", kind, coordinates)).geometries[0] == LINE


@pytest.mark.parametrize(("kind", "extra"), [(8, 0), (1008, 1), (3008, 2)])
def test_an_arc_keeps_its_length(tmp_path, kind, extra):
    path = with_wkb(tmp_path / "a.gpkg", kind, np.hstack([POINTS, np.ones((3, extra))]))
    assert read(path).geometries[0].length == pytest.approx(np.pi * 500, abs=0.5)


@pytest.mark.parametrize("inside", ["", "delivery/shapes/"])
def test_a_zipped_shapefile(tmp_path, inside):
    saved(tmp_path / "a.shp")
    features = read(zipped(tmp_path, inside))
    assert (features.geometries[0], features.sheet.rows) == (LINE, [["Fryslân"]])


@pytest.mark.parametrize("suffix", [".shx", ".dbf"])
def test_a_missing_part_of_a_shapefile_is_named(tmp_path, suffix):
    saved(tmp_path / "a.shp").with_suffix(suffix).unlink()
    for path in (tmp_path / "a.shp", zipped(tmp_path)):
        with pytest.raises(InputError, match=f"a{suffix} is missing"):
            read(path)


@pytest.mark.parametrize("suffix", [".shp", ".dbf", ".shx"])
def test_a_shapefile_that_was_cut_off_is_noticed(tmp_path, suffix):
    part = saved(tmp_path / "a.shp", [LINE] * 20).with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:-100])
    problems = Problems()
    with problems.collecting():
        read_features(tmp_path / "a.shp", problems)
    assert "a.shp" in (problems.errors + problems.warnings)[0]


@pytest.mark.parametrize(("true", "label"), [(4326, None), (28992, 4326), (4326, 28992)])
def test_a_missing_or_false_system_gives_way_to_the_coordinates(tmp_path, true, label):
    line = geopandas.GeoSeries([LINE], crs=28992).to_crs(true)[0]
    problems = Problems()
    features = read_features(saved(tmp_path / "a.shp", [line], label), problems)
    assert shapely.get_coordinates(features.geometries) == pytest.approx(POINTS, abs=0.02)
    assert f"taken as EPSG:{true}" in problems.warnings[0]


@pytest.mark.parametrize(("crs", "message"), [(None, "not in RD New"), (28992, "far outside")])
def test_coordinates_in_millimetres_are_refused(tmp_path, crs, message):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path / "a.shp", [shapely.LineString(POINTS * 1000)], crs))


def test_empty_geometries_are_left_out_by_number(tmp_path):
    problems = Problems()
    path = saved(tmp_path / "a.gpkg", [None, LINE, shapely.LineString()])
    assert read_features(path, problems).sheet.numbers == [2]
    assert "left out: 1, 3" in problems.warnings[0]


def test_a_layer_may_be_empty_only_where_that_means_something(tmp_path):
    path = saved(tmp_path / "a.gpkg", [])
    assert not len(read(path, may_be_empty=True).geometries)
    with pytest.raises(InputError, match="no geometry"):
        read(path)
    with pytest.raises(InputError, match="no geometry"):
        read(saved(tmp_path / "b.gpkg", [None]), may_be_empty=True)


def test_another_column_does_not_decide_how_a_norm_is_read(tmp_path):
    sheet = read(saved(tmp_path / "a.gpkg", version=["1.0"], NORM_OG=["3.000"])).sheet
    with pytest.raises(InputError, match="two ways"):
        sheet.records([q.LOWER_LIMIT_NORM])


def test_a_column_of_both_numbers_and_text(tmp_path):
    features = [
        {"type": "Feature", "geometry": LINE.__geo_interface__, "properties": {"polderpeil": cell}}
        for cell in (1, -1.5, "-0,5", None, "")
    ]
    path = tmp_path / "a.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    records = read(path).sheet.records([q.POLDER_LEVEL])
    assert [record["polder_level"] for record in records] == [1, -1.5, -0.5, None, None]
