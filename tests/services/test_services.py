"""What each service does, and how that is met."""

import json
from itertools import pairwise

import geopandas
import numpy as np
import pytest
import rasterio
import shapely

import dijkvak
from open_data import LINE, OWS, PATHS, Answer, Y, cpt, dispatch, ground, outline, tiff

WEST, EAST = "150000_430000.tif", "150500_430000.tif"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def levels(path):
    with rasterio.open(path) as file:
        return file.read(1, masked=True)


def ids(path):
    return list(geopandas.read_file(path).lokaal_id)


def test_an_unknown_number_gets_the_nearest_and_leaves_nothing(new, folder):
    with pytest.raises(dijkvak.InputError, match=r"no trajectory 61-3.* are 61-2, 61-1, 6-1"):
        new(dike="61-3")
    assert not folder.exists()
    new(dike=" 61 – 1")
    line = geopandas.read_file(folder / "trajectory.geojson")
    assert (line.crs, *line.TRAJECT_ID, *line.NORM_OG) == (28992, "61-1", 100)


def test_fewer_trajectories_than_the_total_are_an_error(new, mock):
    mock.fail("", Answer(json.dumps({"features": mock.trajectories, "totalFeatures": 237})))
    with pytest.raises(dijkvak.InputError, match="4 of 237"):
        new()


def test_pasted_addresses_serve(new, mock):
    wcs = "?request=GetCapabilities&service=WCS"
    pasted = {
        "nbpw": "?SERVICE=WFS&Request=GetCapabilities",
        "ahn": wcs,
        "ahn_tiles": "/AHN5_KM/02a_DTM_50cm/",
        "bgt": "/collections/pand/items?f=html",
        "bro": "cpt/v1",
        "bed": wcs,
    }
    mock.tiles = {"AHN5": lambda x, y: np.where(x < 150_500, ground(x, y), np.nan)}
    outcome = new(**{key: mock.url(PATHS[key] + end) for key, end in pasted.items()})
    assert outcome.failures == []
    assert [one.name for one in outcome.record.sources] == [
        *("NBPW", "AHN5", "AHN4", "BGT, waterdeel", "BGT, pand", "BRO, CPT"),
        "Bodemhoogte 1 m, 2026-02",
    ]


def test_a_missing_tile_is_forbidden_and_falls_back(new, mock, folder):
    outcome = new("ahn", "ahn_tiles")
    assert names(folder / "ahn") == [f"ahn4_{WEST}", f"ahn4_{EAST}"]
    assert mock.count("AHN5_M_150000_430000.TIF") == 1
    assert (outcome.record.sources[1].licence, outcome.record.findings) == ("CC0", [])


def test_a_nearly_empty_sheet_falls_back_per_tile_and_never_per_cell(new, mock, folder):
    def newer(x, y):
        is_flown = (x < 150_510) & (abs(y - Y + 40) > 5)  # with a new ditch
        return np.where(is_flown, ground(x, y) + 1, np.nan)

    mock.tiles = {"AHN5": newer}
    outcome = new("ahn", "ahn_tiles")
    assert names(folder / "ahn") == [f"ahn4_{EAST}", f"ahn5_{WEST}"]
    west = levels(folder / "ahn" / f"ahn5_{WEST}")
    assert (west.shape, west.min(), west.mask.sum()) == ((100, 100), 2, 200)
    assert "AHN4, AHN5" in outcome.record.findings[0]


def test_water_in_every_version_is_no_reason_for_the_older(new, mock, folder):
    mock.wcs = lambda x, y: np.where(y < Y + 20, ground(x, y), np.nan)
    mock.tiles = {"AHN5": lambda x, y: np.where(y < Y + 15, ground(x, y), np.nan)}
    new("ahn", "ahn_tiles")
    assert names(folder / "ahn") == [f"ahn5_{WEST}", f"ahn5_{EAST}"]


@pytest.mark.parametrize("has_index", [True, False])
def test_ahn6_goes_first_with_the_year_of_its_index(new, mock, folder, tmp_path, has_index):
    sheets = geopandas.GeoDataFrame({"jaar": [2025]}, geometry=[LINE.buffer(900)], crs=28992)
    sheets.to_file(tmp_path / "index.gpkg", layer="bladindeling")
    mock.index = (tmp_path / "index.gpkg").read_bytes() if has_index else None
    mock.tiles = {"AHN6_2025": ground, "AHN5": ground}
    new("ahn", ahn_tiles=mock.url())
    assert names(folder / "ahn") == [f"ahn6_{WEST}", f"ahn6_{EAST}"]
    assert (mock.count("AHN6_2026") == 0, mock.count("/ahn/wcs")) == (has_index, 0)


def test_tiles_that_fail_leave_the_older_terrain_and_a_finding(new, mock, folder):
    mock.fault = lambda path: Answer(status=503) if "hwh-ahn" in path else None
    (finding,) = new("ahn", "ahn_tiles").record.findings
    assert ("not be the newest" in finding, len(names(folder / "ahn"))) == (True, 2)


def test_a_tile_may_be_outside_or_clipped_and_zeros_are_void(new, mock, folder):
    def unmarked(x, y):
        return np.select([x < 150_100, x < 150_150], [0.0, np.nan], ground(x, y))

    clipped = Answer(tiff(unmarked, 150_000, 430_000, 150_400, 430_500, nodata=None))
    cut = Answer(clipped.body[:-200])
    mock.fail("GetCoverage", cut, clipped, Answer(OWS.format("ExtentError", "outside"), 400))
    (finding,) = new("ahn").record.findings
    assert (names(folder / "ahn"), "(150500, 430000)" in finding) == ([f"ahn4_{WEST}"], True)
    found = levels(folder / "ahn" / f"ahn4_{WEST}")
    assert found.mask.tolist() == [[True] * 30 + [False] * 50] * 100


def test_a_download_is_not_resumed_across_a_change_of_version(new, mock, folder):
    mock.fail("x(150500", Answer(OWS.format("InvalidParameterValue", "Raster size")))
    assert "Raster size" in new("ahn").failures[0]
    assert not (folder / "ahn").exists()
    mock.wcs_version, mock.wcs = 5, lambda x, y: ground(x, y) + 1
    new("ahn")
    assert [levels(folder / "ahn" / f"ahn5_{name}").min() for name in (WEST, EAST)] == [2, 2]


def test_all_pages_come_and_each_current_object_stays_once(new, mock, folder):
    place, mock.page = (150_450, -50, 150_550, -47), 2
    mock.bgt["waterdeel"] += [
        outline("ditch", 150_300, -90, 150_400, -80, eind_registratie="2020-01-01T00:00:00Z"),
        outline("filled", *place, termination_date="2021-05-01T00:00:00Z", status="bestaand"),
        outline("culvert", *place, relatieve_hoogteligging=-1),
        outline("to be filled", *place, termination_date="2999-01-01", eind_registratie=None),
    ]
    new("bgt")
    water = geopandas.read_file(folder / "water.geojson")
    assert (water.crs, *water.lokaal_id) == (28992, "ditch", "river", "to be filled")
    assert water.area[0] == 400 * 3


def test_a_slow_query_is_halved(new, mock, folder):
    slow = Answer('{"status": 500, "detail": "querying the features took too long"}', 500)
    mock.fail("pand", slow, slow)
    assert (new("bgt").failures, ids(folder / "buildings.geojson")) == ([], ["house"])
    assert mock.count("bbox=150000,430000,150250,430250") == 1


def page(*features, link=None, **more):
    links = [{"rel": "next", "href": link}] * bool(link)
    return Answer(json.dumps({"features": features, "links": links, **more}))


@pytest.mark.parametrize(
    "fault",
    [
        lambda file, path: Answer(status=502),
        lambda file, path: Answer('{"status": 500, "title": "Error"}'),
        lambda file, path: Answer(page().body[:-5]),
        lambda file, path: page(numberReturned=3),
        lambda file, path: page(link=file.as_uri()),
        lambda file, path: page(link=path),
        lambda file, path: page({"geometry": shapely.geometry.mapping(shapely.box(5, 52, 6, 53))}),
    ],
)
def test_a_failed_page_costs_its_layer_and_no_other(new, mock, folder, tmp_path, fault):
    (file := tmp_path / "own.json").write_text(page().body)
    mock.page, mock.fault = 1, lambda path: fault(file, path) if "cursor" in path else None
    (failure,) = new("bgt").failures
    assert failure.startswith("Water and ditches (BGT): nothing was downloaded")
    assert not (folder / "water.geojson").exists()
    terrain = dijkvak.load_project(folder).settings.terrain
    assert (terrain.water, ids(terrain.buildings.path)) == (None, ["house"])


def test_too_many_objects_split_the_box_at_a_polite_rate(new, mock, clock, folder):
    places = {f"CPT00{n}": (150_210 + 65 * n, Y - 30) for n in range(9)}
    mock.bro["cpt"] = {name: (*xy, cpt(name, *xy)) for name, xy in places.items()}
    mock.bro["cpt"] |= {"CPT100": (150_300, Y, None), "CPT200": (150_300, Y - 200, "too far")}
    mock.most_objects, times = 2, []
    mock.fault = lambda path: times.append(clock.now) if "/sr/" in path else None
    assert new("bro").failures == []
    assert names(folder / "cpts") == [f"{name}.xml" for name in places]
    assert (folder / "cpts" / "CPT003.xml").read_text() == mock.bro["cpt"]["CPT003"][2]
    assert mock.count("/objects/") == len(places)
    assert min(later - earlier for earlier, later in pairwise(times)) > 1 / 3


def test_a_rejection_with_status_200_is_no_empty_reply(new, mock, folder):
    why = "<c:rejectionReason>Buiten dienst</c:rejectionReason>"
    mock.fail("cpt/v1/objects", Answer(dispatch("dispatchDataResponse", [], "rejection", why)))
    (failure,) = new("bro").failures
    assert ("Buiten dienst" in failure, (folder / "cpts").exists()) == (True, False)


def test_a_name_in_a_reply_is_no_path(new, mock, folder, tmp_path):
    odd = ["../../CPT003", str(tmp_path / "CPT004"), "..\\CPT005", "COM1"]
    mock.bro["cpt"] |= {name: (150_400, Y, cpt(name, 150_400, Y)) for name in odd}
    (finding,) = new("bro").record.findings
    assert "'../../CPT003'" in finding
    assert list(tmp_path.rglob("*.xml")) == [folder / "cpts" / "CPT001.xml"]


def test_only_tiles_with_a_bed_are_kept(new, mock, folder, tmp_path):
    new("bed")
    assert {name[-10:-4] for name in names(folder / "bed")} == {"430250", "430500"}
    mock.bed = lambda x, y: x * np.nan
    outcome = new("bed", to=tmp_path / "canal")
    assert outcome.failures == []
    assert dijkvak.load_project(outcome.project).settings.terrain.bathymetry == ()


def test_the_recorded_replies_are_understood(shared, new, mock, folder):
    def recorded(name, status=200):
        return Answer((shared / "data" / "services" / name).read_bytes(), status)

    waiting = {
        "GetCoverage": [recorded("ahn/error-outside.xml", 400)],
        "waterdeel": [recorded("ogc-api/error-timeout.json", 500), recorded("ogc-api/empty.json")],
        "pand": [recorded("ogc-api/error-not-found.json", 404)],
    }
    mock.fault = lambda path: next((x.pop(0) for k, x in waiting.items() if k in path and x), None)
    for kind in ("cpt", "bhrgt", "bhrg"):
        mock.bro[kind] = {"BRO001": (150_400, Y, recorded(f"bro/{kind}-object.xml").body)}
    (failure,) = new("ahn", "bgt", "bro").failures
    assert "HTTP 404 the requested feature with id" in failure
    assert (names(folder / "ahn"), len(list(folder.glob("*/*.xml")))) == ([f"ahn4_{EAST}"], 3)
    assert mock.count("bbox=150000,430000,150250,430500") == 1
