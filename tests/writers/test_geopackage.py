import json

import numpy as np
import pyogrio

from dijkvak.core.arrays import objects
from dijkvak.core.layers import layers
from dijkvak.writers.geopackage import writing_geopackage


def test_coordinates_are_stored_as_json_in_millimetres(tmp_path):
    lines = objects([np.array([1.23456, np.nan, -np.inf]), (2, 3), np.empty(0)])
    with writing_geopackage(tmp_path / "a.gpkg", [layers()["drawings"]], "en") as package:
        package.add("drawings", {"x": lines})
    stored = pyogrio.read_dataframe(tmp_path / "a.gpkg", layer="drawings").x
    assert list(map(json.loads, stored)) == [[1.235, None, None], [2, 3], []]
