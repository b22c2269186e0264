import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.core.cpt import Cpt
from dijkvak.core.soil import Scenario, Segment, SoilColumn
from dijkvak.mechanisms.flow_slide.bank import Shore, find_bank
from dijkvak.mechanisms.flow_slide.calculator import WBI
from dijkvak.mechanisms.flow_slide.profile import joined_profile
from dijkvak.mechanisms.flow_slide.soil import Span, Subsoil
from dijkvak.mechanisms.flow_slide.surveys import Bed
from dijkvak.readers.surface_lines import read_surface_lines

X = np.arange(200.0)
BANK = np.interp(X, [50, 130], [0, -16])
SPAN = Span(top=0, edge=0, unprotected=0, bottom=-10, deepest=-18)
GIVEN = dict.fromkeys(["state_parameter", "cohesive_layers_factor", "d50", "d15"])
GIVEN["low_water_level"] = -1.0


def profile_of(bed, terrain=None):
    terrain = np.full(len(bed), np.nan) if terrain is None else terrain
    return joined_profile(terrain, [Bed(bed, "", True)], 0.0, -1.0, 130)


@given(end=st.integers(70, 128), seed=st.integers(0, 1000), surface=st.booleans())
def test_noisy_soundings_that_end_on_the_slope_never_reach_the_bottom(end, seed, surface):
    bed = BANK + np.random.default_rng(seed).normal(0, 0.08, len(X))
    bed[end:] = np.minimum(bed[end - 1] + 3 * (X[end:] - end + 1), 0) if surface else np.nan
    assert not profile_of(bed).reaches_bottom()


def test_a_level_bed_is_the_bottom():
    assert profile_of(BANK).reaches_bottom()


def test_level_terrain_that_ends_in_deep_water_is_a_gap():
    terrain = np.where(X < 20, 0, -0.8)
    assert profile_of(np.where(X < 100, np.nan, BANK), terrain).first_gap() == 20


def test_real_profiles_give_their_channels(shared):
    """Of the 79 profiles of trajectory 19-1, 44 reach a bed below NAP -10 m."""
    lines, depths = read_surface_lines(shared / "data/bathymetry/19-1-profiles.csv"), []
    for line in lines:
        crest = line.distance[line.points[:, 2].argmax()]
        z = line.level(crest - np.arange(crest))
        z = z[np.argmax(z < 3) :]
        if profile := joined_profile(z, [Bed(z, "", True)], z[0], -0.7, 0):
            found = find_bank(profile.x, profile.z, Shore(4, 3, -0.7), "steep", WBI)
            depths += [found.z[-1]] if found else []
    assert (len(lines), sum(depth < -10 for depth in depths)) == (79, 44)


def soil_of(layers, cpts=(), **parameters):
    tops, names = np.array(list(layers), float), tuple(layers.values())
    values = {name: np.array(v, float) for name, v in parameters.items()}
    column = SoilColumn("c", tops, -40.0, names, np.full(len(tops), np.nan), values)
    return Subsoil(WBI).of_bank(SPAN, Segment("s", (Scenario(column, 1.0),)), cpts, GIVEN)


@pytest.mark.parametrize(
    ("layers", "flows", "depth"),
    [
        ({0: "klei"}, False, 10),
        ({0: "klei", -4: "zand", -4.8: "veen"}, False, 10),
        ({0: "leem"}, True, 10),
        ({0: "unit 7"}, True, 10),
        ({0: "H_Rg_zm", -6: "H_Rk_k"}, True, 6),
    ],
)
def test_only_clay_and_peat_stop_a_slide(layers, flows, depth):
    (scenario,) = soil_of(layers).scenarios
    assert (scenario["contains_sand"], scenario["channel_depth"]) == (flows, depth)


def test_a_layer_without_a_value_takes_the_cautious_guess():
    soil = soil_of({0: "zand", -16: "zand"}, state_parameter=[-0.1, None], d70=[4e-4, None])
    assert soil.scenarios[0]["state_parameter"] == pytest.approx((2 * 0.1 - 3 * 0.1) / 5)
    assert soil.scenarios[0]["d50"] == pytest.approx(0.76 * 4e-4)
    assert {"state_parameter", "d50"} <= soil.assumed


@pytest.mark.parametrize(("length", "counts"), [(8, False), (20, True)])
def test_a_short_cpt_can_not_improve_the_soil(length, counts):
    depth = np.arange(0.1, length, 0.1)
    cpt = Cpt("dense", 0.0, depth, 0 * depth + 20_000, 0 * depth + 120, depth * np.nan)
    soil = soil_of({0: "zand"}, [cpt])
    assert (soil.scenarios[0]["state_parameter"] < 0) == counts == (not soil.cpts_too_short)
