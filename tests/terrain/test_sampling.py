"""Levels from rasters."""

import numpy as np
import pytest
import rasterio
from rasterio.transform import Affine

from dijkvak.core.errors import Problems
from dijkvak.readers.terrain.rasters import TerrainSettings, read_rasters
from dijkvak.terrain.sampling import Sampler

LEFT, TOP = 150_000, 430_000


def plane(x, y):
    return 0.01 * (x - LEFT) - 0.02 * (y - TOP)


def write_tile(path, left, rise=0.0):
    x, y = np.meshgrid(left + 0.5 + np.arange(300), TOP - 0.5 - np.arange(290))
    place = {"crs": "EPSG:28992", "transform": Affine(1, 0, left, 0, -1, TOP)}
    with rasterio.open(
        path, "w", "GTiff", 300, 290, 1, dtype="float32", tiled=True, **place
    ) as file:
        file.write(plane(x, y) + rise, 1)


def sample(folder, problems):
    x, y = np.meshgrid(LEFT + np.arange(0.6, 599, 0.37), TOP - np.arange(0.6, 289, 0.93))
    with Sampler(read_rasters(TerrainSettings(paths=(folder,)), problems)) as ground:
        return ground.sample(x, y)[0] - plane(x, y)


def test_a_plane_is_exact_over_the_seams_of_blocks_and_tiles(tmp_path):
    write_tile(tmp_path / "a.tif", LEFT)
    write_tile(tmp_path / "b.tif", LEFT + 300)
    write_tile(tmp_path / "c.tif", LEFT + 100, rise=5)  # the first with a value wins
    assert np.abs(sample(tmp_path, Problems())).max() < 1e-5


@pytest.mark.parametrize(("dtype", "nodata"), [("float64", -1.7e308), ("int16", -32768)])
def test_no_data_is_a_void_in_any_type_of_cell(tmp_path, dtype, nodata):
    place = {"crs": "EPSG:28992", "transform": Affine(1, 0, LEFT, 0, -1, TOP), "nodata": nodata}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 9, 9, 1, dtype=dtype, **place) as file:
        file.write(np.where(np.eye(9), nodata, 3).astype(dtype), 1)
    with Sampler(read_rasters(TerrainSettings(paths=(tmp_path,), unit="m"), Problems())) as ground:
        level, _ = ground.sample(LEFT + np.array([4.5, 7.2]), TOP - np.array([4.5, 2.2]))
    assert level == pytest.approx([np.nan, 3], nan_ok=True)


def test_a_replaced_tile_is_read_again_and_a_broken_one_is_a_warning(tmp_path):
    problems = Problems()
    (tmp_path / "b.tif").touch()
    for rise in (0, 1):
        write_tile(tmp_path / "a.tif", LEFT, rise)
        assert np.nanmean(sample(tmp_path, problems)) == pytest.approx(rise, abs=1e-5)
    assert not problems.errors
    assert "b.tif" in problems.warnings[0]
