"""Surveyed profiles as a project's terrain, and the finding for a doubtful point."""

import numpy as np
import pytest

from dijkvak.examples import invented
from dikes import layer, point, run
from support import make_project

LINE = invented.winding_line(1000, swing=0)


def with_surveys(folder, paths, side="left"):
    """A dike 1 m higher than that of the raster; the second survey is at an angle."""
    extra = "[profiles]\ninside = 60\n"
    project = make_project(folder, line=LINE, covers=(12.0,), water_side=side, extra=extra)
    offset, level = np.array([-70, -21, -3, 3, 21, 70]), [0, 0, 6, 6, 0, 0]
    rows = [
        {"profile_id": f"P{chainage}", "x": x, "y": y, "z": z}
        for chainage, skew in ((100, 0), (205, 0.5), (300, 0))
        for (x, y), z in zip(
            invented.beside(LINE, chainage + skew * offset, offset), level, strict=True
        )
    ]
    invented.write_rows(folder / "surveys.csv", rows)
    text = project.read_text().replace('["terrain_*.tif"]', paths)
    project.write_text(text if side == "left" else text.replace('[loads]\npath = "loads.csv"', ""))
    return project


def test_surveys_alone_stand_for_the_dike_near_them_only(tmp_path):
    result = run(with_surveys(tmp_path, '["surveys.csv"]'))
    assert list(layer(result, "cross_sections").survey[:3]) == ["P100", "P205", "P300"]
    assert point(result, 205, "inner_toe").offset_m == pytest.approx(21, abs=0.3)
    sections = layer(result, "stph")
    assert list(sections.verdict) == ["pass", "no_data"]
    assert 300 <= sections.end_m[0] <= 425


def test_a_survey_goes_before_the_raster_at_its_own_place(tmp_path):
    result = run(with_surveys(tmp_path, '["terrain_*.tif", "surveys.csv"]'), "profiles")
    crest = layer(result, "cross_sections").set_index("chainage_m").crest_level
    assert list(crest[[187.5, 205, 212.5]]) == pytest.approx([5, 6, 5])


def test_the_direction_of_surveys_tells_the_water_side(tmp_path):
    result = run(with_surveys(tmp_path, '["surveys.csv"]', "auto"), "profiles")
    trajectory = layer(result, "trajectories").iloc[0]
    assert (trajectory.water_side, trajectory.water_side_evidence) == ("left", "terrain")
