"""An invented river dike of 100 m, on a trajectory of 12 km with a norm of 1/1,000.

Its crest is at NAP +8 m and 6 m wide, with slopes of 1:3, foreland at +3 m and land at +2.5 m.
"""

import itertools
import json

import numpy as np
import pytest

import dijkvak
from dijkvak.examples import invented
from support import make_project

LINE = invented.winding_line(100, swing=0, start=(150_100, 430_125))
GROUND = [-18, -3, 3, 19.5], [3, 8, 8, 2.5]
LAYERS = ((3.5, "clay"), (-0.5, "sand"), (-30, "clay"), (-40, None))
SOILS = {
    "clay": {"aquifer": "no", "unit_weight": 17},
    "sand": {"aquifer": "yes", "unit_weight": 20, "permeability": 5e-4, "d70": 2.5e-4},
}
STATED = {"trajectory_length": 12_000, "subsidence": 0.0}


@pytest.fixture
def river(tmp_path):
    """Runs it. Other keywords are defaults, of which None leaves one out."""
    folders = (tmp_path / str(number) for number in itertools.count())

    def run(
        mechanisms,
        level=4.0,
        *,
        ground=lambda level, offset: level,
        layers=LAYERS,
        soils=None,
        loads=None,
        name="43-1",
        extra="",
        files=None,
        **defaults,
    ):
        folder = next(folders)
        stated = [f"{k} = {json.dumps(v)}" for k, v in (STATED | defaults).items() if v is not None]
        project = make_project(
            folder,
            lambda _, offset: ground(np.interp(offset, *GROUND), offset),
            line=LINE,
            mechanisms=mechanisms.split(),
            extra="\n".join(
                [extra, "[profiles]\nspacing = 50\noutside = 80\ninside = 60\n[defaults]", *stated]
            ),
            cell=0.5,
            tile=250.0,
            half_width=90.0,
        )
        norms = {"trajectory_id": name, "signal_norm": 3000, "lower_limit_norm": 1000}
        invented.write_features(folder / "line.geojson", [(LINE.parts[0], norms)])
        profile = [
            {"soilprofile_id": "S0", "top_level": top, "soil_name": soil, "bottom_level": bottom}
            for (top, soil), (bottom, _) in itertools.pairwise(layers)
        ]
        every = {n: SOILS.get(n, {}) | (soils or {}).get(n, {}) for n in SOILS | (soils or {})}
        table = {
            "location_id": ["L"] * 3,
            "return_period": [10, 1000, 100_000],
            "water_level": [level - 1, level, level + 0.6],
        }
        table |= {k: np.broadcast_to(x, 3).tolist() for k, x in (loads or {}).items()}
        tables = {
            "profiles": profile,
            "soils": [{"soil_name": soil} | values for soil, values in every.items()],
            "loads": [dict(zip(table, x, strict=True)) for x in zip(*table.values(), strict=True)],
        }
        for file, rows in (tables | (files or {})).items():
            invented.write_rows(folder / f"{file}.csv", rows)
        return dijkvak.read_results(dijkvak.run_project(project, jobs=1))

    return run
