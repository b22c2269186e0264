import json

import pytest

import dijkvak
from dijkvak.examples import invented
from support import make_project, plain_dike

LINE = invented.winding_line(100, swing=0, start=(150_100, 430_125))
COVER = {
    "sod_quality": "gesloten zode",
    "dike_type": "klei op zand",
    "clay_thickness": 1.0,
    "subsidence": 0.0,
    "sand_wedge": False,
    "water_system": "bovenrivieren",
    "grass_unit_weight": 17.0,
    "grass_cohesion": 2.0,
    "grass_friction_angle": 25.0,
}


@pytest.fixture
def run(tmp_path):
    """A dike of 100 m that faces north, with slopes of 1:3 and its crest at NAP +5 m.

    `level` is the water at 1000 years, and `loads` replaces columns of the load table.
    """

    def run(
        level=3.0,
        height=0.6,
        surface=plain_dike,
        extra="",
        loads=None,
        norm=1000,
        mechanisms=("gebu", "gabu", "gekb", "gabi", "stmi"),
        **cover,
    ):
        lines = [f"{k} = {json.dumps(v)}" for k, v in (COVER | cover).items() if v is not None]
        project = make_project(
            tmp_path,
            surface,
            line=LINE,
            mechanisms=mechanisms,
            extra="\n".join([extra, "[profiles]\noutside = 60\ninside = 60", "[defaults]", *lines]),
            cell=0.5,
            tile=250.0,
            half_width=70.0,
        )
        norms = {"trajectory_id": "43-1", "signal_norm": 3 * norm, "lower_limit_norm": norm}
        invented.write_features(tmp_path / "line.geojson", [(LINE.parts[0], norms)])
        table = {
            "location_id": ["L1"] * 3,
            "return_period": [10, 1000, 100_000],
            "water_level": [level - 1, level, level + 0.6],
        }
        if height is not None:
            table |= {"wave_height": [height] * 3, "wave_period": [3.5] * 3}
        table |= loads or {}
        rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=False)]
        invented.write_rows(tmp_path / "loads.csv", rows)
        return dijkvak.read_results(dijkvak.run_project(project))

    return run
