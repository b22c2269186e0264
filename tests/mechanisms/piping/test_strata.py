"""A soil column gives the same aquifers, whichever others are computed with it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dijkvak.core.soil import SoilColumn
from dijkvak.mechanisms.piping.strata import Strata
from dijkvak.mechanisms.piping.subsoil import aquifers

LAYERS = st.lists(
    st.tuples(st.sampled_from([0.3, 0.8, 2.0]), st.booleans()), min_size=1, max_size=7
)
GROUND = np.array([1.0, -0.3, -1.5, -4.0])


def column_of(layers, is_local):
    thickness, is_sand = np.array(layers).T
    edges, number = -np.append(0, thickness).cumsum(), np.arange(len(layers))
    values = {"unit_weight": 12.0 + number, "permeability": 1e-4 * (1 + number % 3), "d70": number}
    return SoilColumn("", edges[:-1], edges[-1], ("",) * len(layers), is_sand, values, {}, is_local)


def described(found, points):
    names = "top_level", "thickness", "cover_thickness", "cover_unit_weight", "permeability", "d70"
    return [
        getattr(one, name)[point]
        for one in found
        for point in points
        if one.present[point]
        for name in names
    ]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.builds(column_of, LAYERS, st.booleans()), min_size=2, max_size=4))
def test_columns_side_by_side_do_not_touch_each_other(columns):
    which = np.arange(len(columns)).repeat(len(GROUND))
    together = list(aquifers(Strata(columns, which), np.tile(GROUND, len(columns)), 0.5))
    for number, column in enumerate(columns):
        alone = described(aquifers(column, GROUND, 0.5), range(len(GROUND)))
        among = described(together, np.flatnonzero(which == number))
        assert among == pytest.approx(alone, nan_ok=True)
