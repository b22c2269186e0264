"""Sampling beside QGIS's own chain, per CPU second on one core.

python benchmarks/sampling.py [PYTHON_WITH_QGIS]

QGIS's chain is: densify the line, transects, densify those, drape. Start-up is left out of both.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from dijkvak.core.errors import Problems
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.examples import invented
from dijkvak.readers.terrain.rasters import TerrainSettings, read_rasters
from dijkvak.terrain.cutting import stations
from dijkvak.terrain.given import terrain_at
from dijkvak.terrain.sampling import Sampler

OFFSET = np.arange(-50, 50.1, 0.5)
QGIS_CHAIN = """
import os, sys, time
os.environ["QT_QPA_PLATFORM"] = "offscreen"
from qgis.core import QgsApplication
from qgis.analysis import QgsNativeAlgorithms
application = QgsApplication([], False)
application.initQgis()
sys.path.append(QgsApplication.pkgDataPath() + "/python/plugins")
import processing
QgsApplication.processingRegistry().addProvider(QgsNativeAlgorithms())

def step(name, source, **options):
    return processing.run("native:" + name, dict(options, INPUT=source, OUTPUT="memory:"))["OUTPUT"]

for line, spacing in zip(sys.argv[2::2], sys.argv[3::2]):
    rates = []
    for _ in range(3):
        start = time.process_time()
        layer = step("densifygeometriesgivenaninterval", line, INTERVAL=float(spacing) * 1.01)
        layer = step("transect", layer, LENGTH=100, ANGLE=90, SIDE=2)
        layer = step("densifygeometriesgivenaninterval", layer, INTERVAL=0.5)
        layer = step("setzfromraster", layer, RASTER=sys.argv[1], BAND=1, NODATA=-9999, SCALE=1)
        seconds = time.process_time() - start
        count = sum(f.geometry().constGet().nCoordinates() for f in layer.getFeatures())
        rates.append(count / seconds)
    print(max(rates), flush=True)
os._exit(0)
"""


def own_rate(path: Path, line: Line, spacing: float) -> float:
    """Points per CPU second, from the line to the levels, in stretches as a run takes them."""
    trajectory = Trajectory("a", line, line.length, water_sides=("left",))
    path.touch()  # so that no block is left from an earlier round
    start = time.process_time()
    rasters = read_rasters(TerrainSettings(paths=(path,)), Problems())
    chainage = stations(line, spacing)
    size = min(int(2000 / spacing), 500)
    for first in range(0, len(chainage), size):
        with Sampler(rasters) as ground:
            terrain_at(trajectory, chainage[first : first + size], OFFSET, ground, ())
    return len(chainage) * len(OFFSET) / (time.process_time() - start)


def write_sheet(path: Path, line: Line) -> None:
    """One sheet of 0.5 m cells around the line, stored like AHN."""
    import rasterio
    from rasterio.transform import Affine

    (left, bottom), (right, top) = line.parts[0].min(axis=0) - 100, line.parts[0].max(axis=0) + 100
    shape = int(2 * (top - bottom)), int(2 * (right - left))
    level = np.random.default_rng(0).normal(5, 0.02, shape).astype(np.float32)
    place = {"crs": "EPSG:28992", "transform": Affine(0.5, 0, left, 0, -0.5, top)}
    packing = {"tiled": True, "compress": "deflate", "predictor": 3, "zlevel": 1}
    with rasterio.open(
        path, "w", "GTiff", *shape[::-1], 1, dtype="float32", **place, **packing
    ) as file:
        file.write(level, 1)


def main(python: str) -> None:
    line, spacings = invented.winding_line(5600), (1, 25)
    with tempfile.TemporaryDirectory() as folder:
        sheet, arguments = Path(folder, "dtm.tif"), []
        write_sheet(sheet, line)
        for spacing in spacings:  # QGIS makes a transect at every vertex
            vertices = line.position(np.arange(0, line.length, max(spacing, 10)))
            path = invented.write_features(Path(folder, f"{spacing}.geojson"), [(vertices, {})])
            arguments += [str(path), str(spacing)]
        chain = [python, "-c", QGIS_CHAIN, str(sheet), *arguments]
        theirs = subprocess.run(chain, stdout=subprocess.PIPE, check=True).stdout.split()
        for spacing, rate in zip(spacings, map(float, theirs), strict=True):
            own = max(own_rate(sheet, line, spacing) for _ in range(4))
            print(
                f"every {spacing} m: dijkvak {own / 1e6:.2f}, QGIS {rate / 1e6:.2f} million points "
                f"per second; ratio {own / rate:.2f}"
            )


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "/usr/bin/python3")
