"""Terrain as other programs leave it."""

import zipfile

import numpy as np
import pytest

from dijkvak import InputError
from dijkvak.terrain.fillers import fillers_in
from inputs.polder import FAILS, IS_GREY, PASSES, levels, verdicts, write_raster, write_vrt
from proof.verdicts import findings


def test_the_dike_fails_on_its_ditch_alone(polder):
    assert verdicts(polder.run()) == FAILS
    write_raster(polder / "terrain.tif", levels(ditch=False))
    layers = polder.run()
    assert verdicts(layers) == PASSES and "has no voids" in findings(layers)


@pytest.mark.parametrize(
    ("filler", "nodata", "noise"),
    [(0, None, 0.02), (0, -9999, 0.02), (-99, None, 0.02), (255, None, 0.02), (0, None, 0)],
)
def test_an_area_of_one_filler_is_a_void(polder, filler, nodata, noise):
    write_raster(polder / "terrain.tif", levels(noise=noise), filler, nodata=nodata)
    layers = polder.run()
    assert verdicts(layers) == FAILS
    assert f"exactly {filler} m in terrain.tif" in findings(layers)


@pytest.mark.parametrize(("noise", "decimals"), [(0, 6), (0.01, 2), (0.03, 2)])
def test_ground_at_zero_stays_ground(noise, decimals):
    level = (levels(noise=noise, ditch=False) + np.float32(0.2)).round(decimals)
    assert (level == 0).sum() > 1000 and not fillers_in(level, marks_voids=False)


@pytest.mark.parametrize("mask", ["mask", "alpha"])
def test_a_mask_marks_voids(polder, mask):
    write_raster(polder / "terrain.tif", levels(), 0.31, mask=mask, nodata=None)
    assert verdicts(polder.run()) == FAILS


@pytest.mark.parametrize("nodata", [0.31, [[0.3099, 0.3101], -5]])
def test_the_project_can_say_what_a_raster_does_not(polder, nodata):
    write_raster(polder / "terrain.tif", levels(), 0.31, crs="EPSG:3857")
    entry = {"path": "terrain.tif", "nodata": nodata, "crs": "EPSG:28992"}
    assert verdicts(polder.run(terrain={"paths": [entry]})) == FAILS


@pytest.mark.parametrize("path", ["ahn/M_1.ZIP", "ahn", "ahn/*.zip"])
def test_a_zipped_tile_is_read(polder, path):
    (polder / "ahn").mkdir()
    with zipfile.ZipFile(polder / "ahn/M_1.ZIP", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(polder / "terrain.tif", "tiles/M_1.TIF")
    assert verdicts(polder.run(terrain={"paths": [path]})) == FAILS


def test_what_a_folder_holds_beside_sound_tiles_is_named(polder):
    (polder / "ahn").mkdir()
    write_raster(polder / "ahn/a.tif", levels())
    (polder / "ahn/b.laz").write_bytes(b"LASF")
    (polder / "ahn/c.zip").write_bytes(b"PK")
    write_raster(polder / "ahn/photo.tif", levels(), crs=None, corner=(10**7, 0))
    layers = polder.run(terrain={"paths": ["ahn"]})
    assert verdicts(layers) == FAILS
    assert all(name in findings(layers) for name in ("b.laz", "c.zip", "photo.tif"))


@pytest.mark.parametrize("kept", [0.0, 0.3])
def test_older_terrain_does_not_stand_in_for_a_broken_tile(polder, kept):
    write_raster(polder / "older.tif", levels(ditch=False))
    write_raster(polder / "far.tif", levels(), corner=(5000, 0))
    data = (polder / "terrain.tif").read_bytes()
    (polder / "terrain.tif").write_bytes(data[: int(kept * len(data))])
    layers = polder.run(terrain={"paths": ["terrain.tif", "older.tif", "far.tif"]})
    assert verdicts(layers) == IS_GREY and "terrain.tif" in findings(layers)


def test_one_raster_of_a_geopackage_can_be_chosen(polder):
    for name, ditch in (("old", False), ("new", True)):
        options = {"driver": "GPKG", "RASTER_TABLE": name, "APPEND_SUBDATASET": "YES"}
        write_raster(polder / "both.gpkg", levels(ditch=ditch), **options)
    with pytest.raises(InputError, match=r"set `layer` to one of its rasters: .*new"):
        polder.run(terrain={"paths": ["both.gpkg"]})
    entry = {"path": "both.gpkg", "layer": "new"}
    assert verdicts(polder.run(terrain={"paths": [entry]})) == FAILS


def fingerprints(layers):
    facts = layers["run_info"].set_index("key").value
    return facts[facts.index.str.startswith("input:")].to_dict()


def test_a_tile_behind_a_vrt_of_vrts_counts_as_input(polder):
    write_vrt(polder / "inner.vrt", "terrain.tif")
    write_vrt(polder / "outer.vrt", "inner.vrt")
    write_raster(polder / "terrain.tif", levels(ditch=False))
    before = polder.run(terrain={"paths": ["outer.vrt"]})
    write_raster(polder / "terrain.tif", levels())
    after = polder.run()
    assert (verdicts(before), verdicts(after)) == (PASSES, FAILS)
    assert fingerprints(before)["input:outer.vrt"] != fingerprints(after)["input:outer.vrt"]


def test_a_side_file_counts_unless_it_only_holds_statistics(polder):
    write_raster(polder / "terrain.tif", levels(), -0.21, nodata=None)
    runs = [polder.run()]
    for content in (
        '<Metadata><MDI key="STATISTICS_MEAN">1</MDI></Metadata>',
        "<NoDataValue>-0.21</NoDataValue>",
    ):
        band = f'<PAMRasterBand band="1">{content}</PAMRasterBand>'
        (polder / "terrain.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
        runs.append(polder.run())
    assert [verdicts(one) for one in runs] == [PASSES, PASSES, FAILS]
    assert fingerprints(runs[0]) == fingerprints(runs[1]) != fingerprints(runs[2])


def test_bathymetry_that_shows_land_does_not_stand_in_for_a_broken_tile(polder):
    write_raster(polder / "bed.tif", levels(ditch=False))
    write_raster(polder / "east.tif", levels(), corner=(0, 160))
    (polder / "terrain.tif").write_bytes(b"")
    layers = polder.run(terrain={"paths": ["east.tif", "terrain.tif"], "bathymetry": ["bed.tif"]})
    west = layers["stph_profiles"].query("chainage_m < 45")
    assert set(west.verdict) == {"no_data"} and west.reason.str.contains("terrain.tif").all()
