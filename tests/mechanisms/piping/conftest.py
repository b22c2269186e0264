import itertools
import json
import re

import numpy as np
import pytest

import dijkvak
from dijkvak.examples import invented
from support import make_project, plain_dike

X0, Y0 = 150_200.0, 430_250.0


class StraightDike:
    """200 m to the east, so that cross-sections lie at 12.5, 37.5, ... and the land to the south.

    The toes are at -18 and 18 on ground at 0, and the water at the norm of 1/1000 is at 4 m.
    """

    def __init__(self, folder):
        self.folder, self._runs = folder, itertools.count()
        self.line = invented.winding_line(200, swing=0, start=(X0, Y0))

    def make(self, surface=plain_dike, cover=1.0, **options):
        options = {"line": self.line, "covers": (cover,)} | options
        self.project = make_project(self.folder, surface, **options)
        self._settings = self.project.read_text()
        return self

    def run(self, piping=None, **defaults):
        tables = {"piping": piping or {}, "defaults": {"trajectory_length": 200} | defaults}
        self.project.write_text(
            self._settings
            + "".join(
                f"[{name}]\n"
                + "".join(f"{key} = {json.dumps(x)}\n" for key, x in table.items() if x is not None)
                for name, table in tables.items()
            )
        )
        output = dijkvak.run_project(self.project, self.folder / f"{next(self._runs)}.gpkg")
        self.layers = dijkvak.read_results(output)
        return self.layers["stph_profiles"]

    def use(self, **files):
        for key, name in files.items():
            self._settings = re.sub(
                f"(?m)^{key} = .*", f"{key} = {json.dumps(name)}", self._settings
            )

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def soil(self, *scenarios):
        """Each is a probability, and layers of top level and soil down to -20 m."""
        rows = [f"S0,P{i},{weight}" for i, (weight, _) in enumerate(scenarios)]
        self.write("scenarios.csv", "\n".join(["segment_id,soilprofile_id,probability", *rows]))
        rows = [
            f"P{i},{top},{name},{bottom}"
            for i, (_, layers) in enumerate(scenarios)
            for (top, name), (bottom, _) in itertools.pairwise([*layers, (-20, "")])
        ]
        self.write(
            "profiles.csv", "\n".join(["soilprofile_id,top_level,soil_name,bottom_level", *rows])
        )

    def soils(self, *rows):
        self.write(
            "soils.csv", "\n".join(["soil_name,aquifer,unit_weight,permeability,d70", *rows])
        )

    def layer(self, name, *features):
        """Each is a list of (chainage, offset), and its properties."""
        shapes = [(np.array(places) * [1, -1] + [X0, Y0], values) for places, values in features]
        return invented.write_features(self.folder / f"{name}.geojson", shapes).name

    @staticmethod
    def place(point):
        return point.x - X0, Y0 - point.y


@pytest.fixture
def dike(tmp_path):
    return StraightDike(tmp_path)
