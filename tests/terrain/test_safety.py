"""Readings of the terrain that would give a pass that is not earned."""

from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np
import pytest

from dijkvak.core.cross_sections import Point
from dijkvak.core.errors import InputError
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from dijkvak.terrain.cutting import cut
from dijkvak.terrain.water_side import with_water_side

X = np.arange(-150, 150.1, 0.5)
EASTWARD = np.array([[0.0, 0.0], [1000.0, 0.0]])
NO_LOADS = SimpleNamespace(around=lambda points: SimpleNamespace(positions=np.empty((0, 2))))
LOW_POLDER = {-15: 1, -3: 5, 3: 5, 21: -1}
DITCH = LOW_POLDER | {30: -1, 32: -2, 34: -2, 36: -1}


def ground(vertices, water_level=-99.0, raised=0.0):
    """With the water in the north, and bathymetry below its level."""

    def sample(x, y):
        level = np.interp(-y, *zip(*sorted(vertices.items()), strict=True))
        return level + raised, (level < water_level) & (y > 0)

    return SimpleNamespace(sample=sample)


@pytest.mark.parametrize("foreland", [0, 3, 25])
def test_the_outer_toe_stays_out_of_the_channel(foreland):
    shape = {-54 - foreland: -12, -18 - foreland: 0, -18: 0, -3: 5, 3: 5, 18: 0}
    dike = Trajectory("1", Line((EASTWARD,)), 1000.0, water_sides=("left",))
    sections = cut(dike, np.array([500.0]), X, ground(shape, water_level=-0.5))
    assert sections.has_dike[0]
    assert sections.point_level[0, Point.OUTER_TOE] >= -1.01
    assert np.nanmin(sections.level) == -12


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("terrain", "evidence"),
    [
        pytest.param(ground(LOW_POLDER), "guessed", id="low polder"),
        pytest.param(ground(DITCH), "terrain", id="ditch"),
        pytest.param(ground(LOW_POLDER | {15: 1, 21: 0.9, 27: 0.8, 32: -1}), "terrain", id="berm"),
        pytest.param(ground(DITCH | {60: -1, 61: np.nan}), "guessed", id="lake behind the ditch"),
        pytest.param(ground(LOW_POLDER | {-30: 1, -70: -12}), "terrain", id="deep bed"),
        pytest.param(ground({-15: 0, -3: 4, 3: 4, 9: 2}, raised=13), "terrain", id="valley"),
    ],
)
def test_lower_ground_is_no_evidence_of_the_water_side_in_a_polder(terrain, evidence, step):
    dike = Trajectory("1", Line((EASTWARD[::step],)), 1000.0)
    dike = with_water_side(dike, NO_LOADS, X, lambda: nullcontext(terrain))
    assert dike.water_side_evidence == evidence
    assert evidence == "guessed" or dike.water_side == ("left" if step == 1 else "right")


@pytest.mark.parametrize(
    "text",
    [
        "profile_id;X;Y;Z\na;0;0;1\na;;0;-2.5\na;9;0;1\n",
        "profile_id;X;Y;Z\na;0;0;1\na;5;;-2.5\na;9;0;1\n",
        "LOCATIONID;X1;Y1;Z1\na;0;0;1;3;0;1;;0;-2.5;9;0;1\n",
        "LOCATIONID;X1;Y1;Z1\na;0;0;1;3;0;1; ;0;-2.5;9;0;1\n",
    ],
)
def test_a_surveyed_level_without_a_place_is_refused(tmp_path, text):
    (tmp_path / "lines.csv").write_text(text)
    with pytest.raises(InputError, match=r"lines.csv, row \d.*-2.5 has no valid X or Y"):
        read_surface_lines(tmp_path / "lines.csv")
