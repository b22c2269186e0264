"""Every kind of map and raster gives the same result however it is saved."""

import contextlib
import io
import shutil
import zipfile

import geopandas
import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import rasterio
import shapely
from rasterio.vrt import WarpedVRT

import dijkvak
from dijkvak.cli.app import app
from dijkvak.core.trajectory import Line
from dijkvak.examples.invented import write_features, write_terrain
from support import make_project, plain_dike
from user_files import LINE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore:Normalized/laundered")
DIKE = Line((LINE[0] + [(0, 0), (100, 0)],))


def line(start, end, north):
    return shapely.LineString(LINE[0] + [(start, north), ((start + end) / 2, north), (end, north)])


def point(east, north):
    return shapely.Point(LINE[0] + (east, north))


def area(start, end, south, north):
    return shapely.box(*LINE[0] + (start, south), *LINE[0] + (end, north))


REGIONAL_CODES = ["ht", "nwobo", "observations"]


def sloping_dike(chainage, offset):
    """No two cross-sections are alike, so that no millimetre decides which one governs."""
    return plain_dike(chainage, offset + 0.3) - chainage / 500


MAPS = {
    "areas": [(area(-50, 150, -90, -5), {"polder_level": -0.4})],
    "lines": [(line(0, 41, -9), {"response_factor": 0.7, "sod_quality": "open"})],
    "spots": [(point(20, -9), {"manager": "Fryslân"}), (point(81, -9), {"manager": "Aa"})],
    "toes": [(line(-10, 110, -20.2), {"kind": "inner_toe"})],
    "crests": [(point(52, 2), {"kind": "outer_crest"})],
    "division": [(line(41, 100, 1), {"section_id": "b"}), (line(0, 41, 1), {"section_id": "a"})],
    "places": [(point(50, 80), {"location_id": "L0"})],
    "entry": [(line(-50, 150, 41), {})],
    "ditches": [(line(-20, 61, -40), {"ditch_depth": 0.8, "ditch_width": 3.0})],
    "exits": [(point(77, -25), {"polder_level": -0.9})],
    "water": [(area(-200, 300, 12, 42), {"water_level": 4.0})],
    "trees": [(point(33.3, -6.2), {"tree_id": "B1", "tree_height": 14.0})],
    "seen": [(point(66, -20), {"observation_id": "W1", "track": "piping", "code": "none"})],
    "pipes": [(line(21, 29, -10), {"object_id": "L1", "object_kind": "pipeline"})],
}
COMMON = """
[[attributes]]
path = "areas.geojson"
[[attributes]]
path = "lines.geojson"
[[attributes]]
path = "spots.geojson"
[[points]]
path = "toes.geojson"
[[points]]
path = "crests.geojson"
[sections]
path = "division.geojson"
[profiles]
outside = 60
inside = 60
"""
PRIMARY = """[piping]
entry_line = "entry.geojson"
ditches = "ditches.geojson"
exit_points = "exits.geojson"
"""
REGIONAL = """[defaults]
ipo_class = "III"
[[attributes]]
path = "water.geojson"
[regional]
water.path = "water.geojson"
trees.path = "trees.geojson"
observations.path = "seen.geojson"
objects.path = "pipes.geojson"
"""


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("maps") / "clean"
    path = make_project(folder, sloping_dike, line=DIKE, half_width=80.0)
    for name, features in MAPS.items():
        write_features(folder / f"{name}.geojson", features)
    (folder / "loads.csv").write_text("location_id,return_period,water_level\nL0,10,3\nL0,1e5,5\n")
    text = path.read_text()
    path.write_text(text + 'locations = "places.geojson"' + COMMON + PRIMARY)
    regional = text.replace(
        'mechanisms = ["stph"]', f'rules = "regional"\nmechanisms = {REGIONAL_CODES}'
    )
    path.with_stem("regional").write_text(regional.partition("[loads]")[0] + COMMON + REGIONAL)
    return folder, {name: outcome(path.with_stem(name)) for name in ("project", "regional")}


@pytest.fixture
def folder(clean, tmp_path):
    return shutil.copytree(clean[0], tmp_path / "dijk #1 (één) [100%] & 't rest!")


def command(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
        app([*map(str, arguments)], standalone_mode=False)
    return out.getvalue()


def outcome(project):
    output = project.parent.with_name(f"{project.stem}-result.gpkg")
    command("check", project)
    command("run", project, "-o", output, "--jobs", 1)
    layers = dijkvak.read_results(output)
    return {
        name: pd.DataFrame(layer).drop(columns=["geometry", "dike_normal"], errors="ignore")
        for name, layer in layers.items()
        if name not in ("findings", "run_info", "drawings")
    }


def as_exported(frame):
    """With Z, as one-part multis, each vertex twice, and with rows that have no shape."""

    def doubled(shape):
        twice = np.repeat(shapely.get_coordinates(shape), 2, axis=0)
        kind = {"Point": "MultiPoint", "LineString": "MultiLineString", "Polygon": "MultiPolygon"}
        part = shape if shape.geom_type == "Point" else type(shape)(twice)
        return shapely.force_3d(getattr(shapely, kind[shape.geom_type])([part]), 7.5)

    frame = frame.set_geometry([doubled(shape) for shape in frame.geometry], crs=7415)
    empty = frame.iloc[[0, 0]].set_geometry([None, type(frame.geometry[0])()], crs=7415)
    return pd.concat([empty, frame], ignore_index=True)


def with_measures(frame, path):
    """As ArcGIS saves a route."""
    texts = [shape.wkt.replace(" Z ", " M ") for shape in shapely.force_3d(frame.geometry, 3.0)]
    shapes = shapely.to_wkb(shapely.from_wkt(texts), output_dimension=4, flavor="iso")
    kind = "PointM" if frame.geom_type[0] == "Point" else f"Measured {frame.geom_type[0]}"
    names = frame.columns.drop("geometry")
    values = [frame[name].to_numpy() for name in names]
    pyogrio.raw.write(path, shapes, values, names, geometry_type=kind, crs="EPSG:28992")


def zipped_on_windows(frame, path):
    frame.to_file(path.with_suffix(".shp"))
    with zipfile.ZipFile(path, "w") as archive:
        for suffix in (".shp", ".shx", ".dbf", ".prj"):
            name = f"Levering\\{path.stem}{suffix}".upper()
            archive.writestr(name, path.with_suffix(suffix).read_bytes())
        archive.writestr(f"Levering\\{path.stem}.cpg".upper(), "UTF-8")


WAYS = {
    "shapefile without a system": (
        ".shp",
        lambda f, p: f.set_crs(None, allow_override=True).to_file(p),
    ),
    "degrees": (".gpkg", lambda f, p: f.to_crs(4326).to_file(p)),
    "utm": (".gml", lambda f, p: f.to_crs(25831).to_file(p)),
    "z, multi, repeated, empty": (".gpkg", lambda f, p: as_exported(f).to_file(p)),
    "the same as a shapefile": (".shp", lambda f, p: as_exported(f).to_file(p)),
    "measures": (".shp", with_measures),
    "zip": (".zip", zipped_on_windows),
}


@pytest.mark.parametrize("way", WAYS)
def test_maps(clean, folder, way):
    suffix, save = WAYS[way]
    for path in folder.glob("*.geojson"):
        save(geopandas.read_file(clean[0] / path.name), folder.parent / (path.stem + suffix))
        path.unlink()
    for path in filter(lambda path: path.is_file(), list(folder.parent.iterdir())):
        path.rename(folder / path.name)
    for name, expected in clean[1].items():
        project = folder / f"{name}.toml"
        project.write_text(project.read_text().replace(".geojson", suffix))
        found = outcome(project)
        assert found.keys() == expected.keys()
        for layer, rows in expected.items():
            pd.testing.assert_frame_equal(found[layer], rows, rtol=0.01, atol=0.02, obj=layer)


ONE_TILE = {"cell": 1.0, "half_width": 80.0, "tile": 700.0}


def land(chainage, offset):
    return np.where(offset < -30, np.nan, plain_dike(chainage, offset))


def with_bed(folder, unit=""):
    """Terrain with a void over the water, and a bed at -3.5 m that fills it."""
    write_terrain(folder, DIKE, lambda _, offset: offset * 0 - 3.5, name="bed", **ONE_TILE)
    path = make_project(folder, land, line=DIKE, **ONE_TILE)
    text = path.read_text().replace("[soil]", f'bathymetry = "BED_*.TIF"\n{unit}\n[soil]')
    path.write_text(text + "[profiles]\noutside = 60\ninside = 60")
    return path


def resave(path, factor=1, shift=0, warp=None, units=None, **changes):
    with rasterio.open(path) as file, WarpedVRT(file, crs=warp or file.crs) as view:
        levels = view.read(1, masked=True)
        grid = {name: getattr(view, name) for name in ("width", "height", "crs", "transform")}
    profile = grid | {"driver": "GTiff", "count": 1, "dtype": "float32", "nodata": -9999} | changes
    stored = ((levels - shift) * factor).round(0 if "int" in profile["dtype"] else 3)
    with rasterio.open(path, "w", **profile) as file:
        file.write(stored.filled(profile["nodata"] or -9999).astype(profile["dtype"]), 1)
        if shift:
            file.scales, file.offsets = [1 / factor], [shift]
        if units:
            file.units = [units]


CENTIMETRES = {"factor": 100, "dtype": "int16"}


@pytest.mark.parametrize(
    ("files", "unit", "changes"),
    [
        ("*.tif", "", {"crs": None}),
        ("*.tif", "", {"crs": "EPSG:7415", "nodata": float(np.finfo("float32").max)}),
        ("*.tif", "", {"warp": "EPSG:25831"}),
        ("*.tif", "", {"warp": "EPSG:4326"}),
        ("*.tif", "", {"nodata": None}),
        ("*.tif", "", CENTIMETRES | {"shift": -20}),
        ("*.tif", "", CENTIMETRES | {"units": "centimetre"}),
        ("*.tif", "", {"factor": 1000, "units": "millimeter"}),
        ("*.tif", 'unit = "cm"', CENTIMETRES),
        ("*.tif", 'unit = "CM"', {"factor": 100}),
        ("bed*.tif", 'unit = "cm"', CENTIMETRES),
    ],
)
def test_rasters(tmp_path, files, unit, changes):
    path = with_bed(tmp_path, unit)
    for raster in tmp_path.glob(files):
        resave(raster, **changes)
    command("profiles", path, "--jobs", 1)
    lines = dijkvak.read_results(tmp_path / "profiles.gpkg")["cross_sections"].geometry
    for shape in lines:
        _, y, z = shapely.get_coordinates(shape, include_z=True)[::-1].T
        assert np.interp(430_000 + np.array([-40, 0, 50]), y, z) == pytest.approx(
            [0, 5, -3.5], abs=0.01
        )
    assert len(lines)


@pytest.mark.parametrize("changes", [CENTIMETRES, {"factor": 100}])
def test_centimetres_are_not_taken_for_metres(tmp_path, changes):
    path = with_bed(tmp_path)
    for raster in tmp_path.glob("terrain*.tif"):
        resave(raster, **changes)
    with pytest.raises(dijkvak.InputError, match='Set unit = "cm"'):
        command("check", path)
