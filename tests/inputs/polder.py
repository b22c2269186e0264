"""An invented polder dike of 100 m, whose ditch shows as a void. It fails piping on that ditch."""

import json
from dataclasses import dataclass, field
from pathlib import Path

import fiona
import numpy as np
import rasterio
import shapely
from rasterio.transform import Affine

import dijkvak
from dijkvak.examples import invented

X, Y, CELL = 150_000.0, 430_000.0, 0.5
LEFT, TOP, SHAPE = X - 30, Y + 70, (280, 320)
NORMS = {"signal_norm": 3000, "lower_limit_norm": 1000}


def at(chainage, offset=0.0):
    """The dike runs east, with the water on its left."""
    return X + chainage, Y - offset


def line(start=0, end=100, offset=0.0):
    return shapely.LineString([at(start, offset), at(end, offset)])


def strip(low, high, start=-20, end=120):
    return shapely.box(*at(start, high), *at(end, low))


def levels(crest=4.8, noise=0.02, ditch=True):
    offset = np.tile((np.arange(SHAPE[0]) + 0.5)[:, None] * CELL - 70, SHAPE[1])
    level = np.interp(offset, [-13, -3, 3, 18], [1.4, crest, crest, -0.2])
    level += np.random.default_rng(1).normal(0, noise, SHAPE)
    return np.where(ditch & (offset > 22) & (offset < 28), np.nan, level).astype("float32")


def write_raster(path, level, filler=-9999, corner=(0, 0), mask=None, **profile):
    """`mask` is 'mask' or 'alpha'. `corner` is the row and column of the first cell."""
    place = Affine(CELL, 0, LEFT + corner[1] * CELL, 0, -CELL, TOP - corner[0] * CELL)
    layout = {"height": level.shape[0], "width": level.shape[1], "count": 1 + (mask == "alpha")}
    usual = {"driver": "GTiff", "dtype": "float32", "crs": "EPSG:28992", "nodata": -9999}
    usual |= {"alpha": "YES"} if mask == "alpha" else {}
    with rasterio.open(path, "w", transform=place, **layout, **usual | profile) as file:
        file.write(np.nan_to_num(level, nan=filler), 1)
        if mask == "alpha":
            file.write(np.isfinite(level) * np.float32(255), 2)
        elif mask:
            file.write_mask(np.isfinite(level))
    return path


def write_vrt(path, *sources):
    """Of rasters that each cover the whole terrain."""
    listed = "".join(
        f'<SimpleSource><SourceFilename relativeToVRT="1">{name}</SourceFilename></SimpleSource>'
        for name in sources
    )
    path.write_text(
        f'<VRTDataset rasterXSize="{SHAPE[1]}" rasterYSize="{SHAPE[0]}"><SRS>EPSG:28992</SRS>'
        f"<GeoTransform>{LEFT}, {CELL}, 0, {TOP}, 0, {-CELL}</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1"><NoDataValue>-9999</NoDataValue>{listed}'
        "</VRTRasterBand></VRTDataset>"
    )


def write_map(path, features, kinds=None, **options):
    kind = {str: "str", int: "int", float: "float"}
    columns = {name: kind[type(value)] for name, value in features[0][1].items()} | (kinds or {})
    schema = {"geometry": features[0][0].geom_type, "properties": columns}
    with fiona.open(path, "w", schema=schema, crs="EPSG:28992", **options) as file:
        for shape, values in features:
            file.write({"geometry": shapely.geometry.mapping(shape), "properties": values})
    return path


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(one)}" for key, one in value.items()) + " }"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)


@dataclass
class Polder:
    folder: Path
    settings: dict = field(default_factory=dict)

    def __post_init__(self):
        self.folder.mkdir(exist_ok=True)
        write_raster(self / "terrain.tif", levels())
        self.features("line", [(line(), {"trajectory_id": "T1"})])
        self.features("segments", [(line(), {"segment_id": "thin"})])
        self.rows("scenarios", [self._scenario(name) for name in ("thin", "thick")])
        self.profiles()
        soils = {"clay": (17, None, None), "sand": (20, 5e-4, 2e-4)}
        names = "soil_name", "unit_weight", "permeability", "d70"
        self.rows("soils", [dict(zip(names, (n, *x), strict=True)) for n, x in soils.items()])
        waves = {"wave_height": 0.4, "wave_period": 3.0}
        table = (10, 1.3), (1000, 2.0), (100_000, 2.5)
        self.rows("loads", [{"return_period": t, "water_level": h} | waves for t, h in table])
        soil = {"segments": "segments.geojson", "parameters": "soils.csv"}
        self.settings |= {
            "mechanisms": ["stph"],
            "language": "en",
            "trajectories": {"path": "line.geojson", "water_side": "left"},
            "terrain": {"paths": ["terrain.tif"]},
            "profiles": {"outside": 65, "inside": 65, "spacing": 50},
            "soil": soil | {"scenarios": "scenarios.csv", "profiles": "profiles.csv"},
            "loads": {"path": "loads.csv"},
            "defaults": NORMS | {"polder_level": -0.8, "ditch_bottom_level": -8.0},
        }

    def __truediv__(self, name):
        return self.folder / name

    @staticmethod
    def _scenario(name):
        return {"segment_id": name, "soilprofile_id": name, "probability": 1}

    def profiles(self, scale=1.0):
        layers = [("thin", 2, "clay"), ("thin", -8.5, "sand"), ("thick", 2, "clay")]
        layers += [("thick", -15, "sand")]
        self.rows(
            "profiles",
            [{"soilprofile_id": n, "top_level": scale * z, "soil_name": s} for n, z, s in layers],
        )

    def rows(self, name, rows):
        return invented.write_rows(self / f"{name}.csv", rows).name

    def features(self, name, features):
        return invented.write_features(self / f"{name}.geojson", features).name

    def project(self, **changes):
        """A table among the changes is added to the one that is there."""
        for key, value in changes.items():
            is_table = isinstance(value, dict)
            self.settings[key] = self.settings.get(key, {}) | value if is_table else value
        text = "\n".join(f"{key} = {_toml(value)}" for key, value in self.settings.items())
        (self / "project.toml").write_text(text)
        return self / "project.toml"

    def run(self, output="results.gpkg", **changes):
        result = dijkvak.run_project(self.project(**changes), self / output, jobs=1)
        return dijkvak.read_results(result)


def verdicts(layers, code="combined"):
    """The length in m under each verdict."""
    rows = layers[code]
    return (rows.end_m - rows.start_m).groupby(rows.verdict).sum().round().to_dict()


FAILS, PASSES, IS_GREY = {"fail": 100}, {"pass": 100}, {"no_data": 100}
