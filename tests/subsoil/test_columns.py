"""From layers to columns, their parameters, and their weights at a place."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.core.arrays import objects
from dijkvak.core.investigations import CLASSES, UNKNOWN, Described, Investigation
from dijkvak.core.local_soil import LocalSoil, Vertical, places_along
from dijkvak.core.soil import AQUIFER, D70, PERMEABILITY, UNIT_WEIGHT, Scenario, Segment
from dijkvak.core.trajectory import Line
from dijkvak.mechanisms.piping.subsoil import aquifers
from dijkvak.readers.soil.columns import column_of
from dijkvak.subsoil.columns import Soils
from dijkvak.subsoil.readings import logs_of, stacks_of

LINE = Line((np.array([[0.0, 0.0], [5000.0, 0.0]]),))


def boring(x, *layers, ground=0.0):
    """Each layer is a thickness and a class."""
    depths = np.cumsum([0, *(thickness for thickness, _ in layers)])
    soils = [CLASSES.index(name) if name else UNKNOWN for _, name in layers]
    described = tuple(map(Described, depths, depths[1:], soils))
    return Investigation(f"B{x}", "", "boring", (x, 0.0), ground, layers=described)


def columns(*found, segment=None):
    return Soils(segment, {}).columns_of("", stacks_of(found, logs_of(found, {}))[0])


def shown(column):
    return list(zip(column.tops.tolist(), column.names, strict=True))


def sos(*layers):
    names = "top_level", "soil_name", "unit_weight", "permeability", "d70"
    records = [dict(zip(names, layer, strict=False)) for layer in layers]
    return column_of("sos", records, [AQUIFER, UNIT_WEIGHT, PERMEABILITY, D70])


def test_thin_layers_join_their_neighbours():
    layers = (1, "clay"), (0.2, "sand"), (1, "peat"), (1, "sand"), (0.2, "clay"), (1, "sand")
    assert shown(columns(boring(0, *layers))[0]) == [(0, "clay"), (-1, "peat"), (-2.2, "sand")]


def test_what_is_not_described_comes_from_the_neighbour_and_may_be_sand():
    first, second = columns(
        boring(0, (2, ""), (1, "clay")), boring(90, (5, "peat"), (1, "sand"), ground=1.0)
    )
    assert shown(first) == [(0, "peat"), (-2, "clay"), (-3, "peat"), (-4, "sand")]
    assert shown(second) == [(0, "sand"), *shown(first)[1:]]


def test_under_a_lone_boring_that_stops_in_clay_lies_sand_and_it_closes_no_gap():
    found = [boring(0, (4, "clay"))]
    assert shown(columns(*found)[0]) == [(0, "clay"), (-4, "sand")]
    assert not stacks_of(found, logs_of(found, {}))[0].is_deep


def test_a_layer_takes_the_worst_of_the_sos_and_sand_ends_at_its_base():
    one = sos((0, "klei", 17.0), (-3, "zand", 20.0, 1e-4, 2e-4), (-20, "klei", 18.0))
    other = sos((0, "klei", 15.0), (-4, "grof zand", 20.0, 4e-4, 4e-4), (-30, "klei", 18.0))
    segment = Segment("1", (Scenario(one, 0.5), Scenario(other, 0.5)))
    (column,) = columns(boring(0, (1, "peat"), (2, "clay"), (3, "sand")), segment=segment)
    assert shown(column)[2:] == [(-3, "sand"), (-30, "clay")]
    assert column.given(UNIT_WEIGHT)[:2] == pytest.approx([np.nan, 15], nan_ok=True)
    assert (column.given(PERMEABILITY)[2], column.given(D70)[2]) == (4e-4, 2e-4)
    (channel,) = columns(boring(0, (0.5, "clay"), (6, "sand")), segment=segment)
    assert np.isnan(channel.given(D70)[1])  # the SOS does not know the grains of sand that high


def test_thin_clay_is_no_base_of_an_aquifer():
    layers = (2, "clay"), (3, "sand"), (0.6, "clay"), (4, "sand"), (2, "clay"), (1, "sand")
    first = next(aquifers(columns(boring(0, *layers))[0], np.zeros(1), 0.5))
    assert first.thickness == pytest.approx([7])


def local_soil(found):
    soils = Soils(None, {})
    verticals = tuple(
        Vertical(
            one.id,
            one.position,
            one.position[0],
            0.0,
            one.ground_level,
            stack.is_deep,
            {"piping": soils.columns_of(one.id, stack)},
            np.empty(0),
        )
        for one, stack in zip(found, stacks_of(found, logs_of(found, {})), strict=True)
    )
    return LocalSoil(verticals, (), ("piping",), soils.all_sand(), {}, 100.0, 25.0)


def weights(local, chainage, segment=None):
    found = local.weights_at(places_along(LINE, np.array([chainage]), 12.5))
    scenarios = local.scenarios("piping", found, objects([segment]), np.full(1, np.nan))
    return dict(zip((one.id for one in scenarios.columns), scenarios.weight[0], strict=True))


@given(st.sets(st.integers(0, 500), min_size=1, max_size=30), st.floats(10, 4990))
def test_the_sos_keeps_its_share_in_a_gap_and_a_stretch_has_all_that_counts(places, chainage):
    local = local_soil([boring(10.0 * x, (3, "clay"), (1, "sand")) for x in places])
    found = weights(local, chainage, Segment("1", (Scenario(sos((0, "zand")), 1.0),)))
    left = min((chainage - 10 * x for x in places if 10 * x <= chainage), default=np.inf)
    right = min((10 * x - chainage for x in places if 10 * x > chainage), default=np.inf)
    if left + right > 55:
        assert found.get("sos", 0) >= (1 - np.exp(-left / 100)) * (1 - np.exp(-right / 100)) - 1e-9
    assert sum(found.values()) == pytest.approx(1)
    near = local.between(LINE, chainage - 10, chainage + 10, 0.0)
    assert weights(near, chainage) == pytest.approx(weights(local, chainage))


def test_the_nine_cpts_of_the_standards_example_give_the_share_that_it_counts():
    """piping-wbi2017, 8.4.1: 7 of 9 have thin cover, which Table 8.4 rounds to 80 %."""
    thin = (1, "clay"), (2.5, "sand"), (1.5, "clay"), (3, "sand")
    thick = (3.7, "clay"), (3, "sand")
    found = [
        boring(300.0 * n + 150, *(thick if n in (0, 5) else thin), ground=4.5) for n in range(9)
    ]
    scenarios = (
        Scenario(sos((4.5, "klei"), (3.5, "zand")), 0.8),
        Scenario(sos((4.5, "klei"), (0.8, "zand")), 0.2),
    )
    local, chainage = local_soil(found), np.arange(12.5, 2700, 25)
    at = local.weights_at(places_along(LINE, chainage, 12.5))
    segments = objects([Segment("43047", scenarios)] * len(chainage))
    result = local.scenarios("piping", at, segments, np.full(len(chainage), np.nan))
    is_thin = np.array([column.tops[1] > 3 for column in result.columns])
    assert result.weight[:, is_thin].sum(axis=1).mean() == pytest.approx(0.8, abs=0.03)
