import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.core.cpt import Cpt
from dijkvak.core.soil import Scenario, Segment, SoilColumn
from dijkvak.mechanisms.flow_slide.bank import Shore, find_bank
from dijkvak.mechanisms.flow_slide.fields import Given
from dijkvak.mechanisms.flow_slide.profile import joined_profile
from dijkvak.mechanisms.flow_slide.rules import WBI
from dijkvak.mechanisms.flow_slide.soil import Span, Subsoil
from dijkvak.mechanisms.flow_slide.soundings import Bed
from dijkvak.readers.terrain.surface_lines import read_surface_lines

X = np.arange(200.0)
BANK = np.interp(X, [50, 130], [0, -16])
SPAN = Span(top=0, edge=0, unprotected=0, bottom=-10, deepest=-18)
GIVEN = Given(low_water_level=-1.0)


def profile_of(bed, terrain=None):
    terrain = np.full(len(bed), np.nan) if terrain is None else terrain
    return joined_profile(terrain, [Bed(bed, "", True)], 0.0, -1.0, 130)


@given(end=st.integers(70, 128), seed=st.integers(0, 1000), surface=st.booleans())
def test_noisy_soundings_that_end_on_the_slope_never_reach_the_bottom(end, seed, surface):
    bed = BANK + np.random.default_rng(seed).normal(0, 0.08, len(X))
    bed[end:] = np.minimum(bed[end - 1] + 3 * (X[end:] - end + 1), 0) if surface else np.nan
    assert not profile_of(bed).reaches_bottom


def test_a_level_bed_is_the_bottom():
    assert profile_of(BANK).reaches_bottom


def test_level_terrain_that_ends_in_deep_water_is_a_gap():
    terrain = np.where(X < 20, 0, -0.8)
    assert profile_of(np.where(X < 100, np.nan, BANK), terrain).first_gap() == 20


def test_a_filled_side_channel_without_soundings_is_a_gap():
    terrain = np.where(((X >= 10) & (X < 45)) | (BANK < -0.8), -0.8, np.minimum(BANK, 0))
    assert profile_of(np.where(BANK < -1, BANK, np.nan), terrain).first_gap() == 10


def test_zeros_in_a_bed_raster_are_no_soundings():
    terrain = np.where(X < 50, 1.0, np.nan)
    assert joined_profile(terrain, [Bed(0 * X)], 1.0, -1.0, 130) is None
    assert profile_of(np.where(X < 100, 0, BANK)).first_gap() == 1
    assert profile_of(BANK).gaps == []  # a foreland at NAP


def test_real_profiles_give_their_channels(shared):
    """Of the 79 profiles of trajectory 19-1, 44 reach a bed below NAP -10 m."""
    lines, depths = read_surface_lines(shared / "data/bathymetry/19-1-profiles.csv"), []
    for line in lines:
        crest = line.distance[line.points[:, 2].argmax()]
        z = line.level(crest - np.arange(crest))
        z = z[np.argmax(z < 3) :]
        if profile := joined_profile(z, [Bed(z, "", True)], z[0], -0.7, 0):
            found = find_bank(profile.x, profile.z, Shore(4, 3, -0.7), WBI)
            depths += [found.z[-1]] if found else []
    assert (len(lines), sum(depth < -10 for depth in depths)) == (79, 44)


def soil_of(layers, cpts=(), given=GIVEN, **parameters):
    tops, names = np.array(list(layers), float), tuple(layers.values())
    values = {name: np.array(v, float) for name, v in parameters.items()}
    column = SoilColumn("c", tops, -40.0, names, np.full(len(tops), np.nan), values)
    return Subsoil(WBI).of_bank(SPAN, Segment("s", (Scenario(column, 1.0),)), cpts, given)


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
    assert (scenario.contains_sand, scenario.channel_depth) == (flows, depth)


def test_a_layer_without_a_value_takes_the_cautious_guess():
    soil = soil_of({0: "zand", -16: "zand"}, state_parameter=[-0.1, None], d70=[4e-4, None])
    assert soil.scenarios[0].state_parameter == pytest.approx((2 * 0.1 - 3 * 0.1) / 5)
    assert soil.scenarios[0].d50 == pytest.approx(0.76 * 4e-4)
    assert {"state_parameter", "d50"} <= soil.assumed


def test_a_relative_density_along_the_dike_gives_the_state():
    """At 18 m, p' = 18 * 8.19 * 0.6467 = 95.3 kPa; Dr_critical = 1.5 / (10 - ln 94.4) = 0.275."""
    soil = soil_of({0: "zand"}, given=GIVEN._replace(relative_density=0.5))
    assert soil.scenarios[0].state_parameter == pytest.approx(0.3 * (0.275 - 0.5), abs=1e-3)
    assert "state_parameter" not in soil.assumed


@pytest.mark.parametrize(
    ("length", "void", "counts"),
    [(8, (0, 0), False), (20, (0, 0), True), (20, (8, 20), False), (20, (4, 12), False)],
)
def test_a_short_cpt_can_not_improve_the_soil(length, void, counts):
    depth = np.arange(0.1, length, 0.1)
    sleeve = np.where((depth > void[0]) & (depth < void[1]), np.nan, 120)
    soil = soil_of({0: "zand"}, [Cpt("dense", 0.0, depth, 0 * depth + 2e4, sleeve, depth * np.nan)])
    assert (soil.scenarios[0].state_parameter < 0) == counts == (not soil.cpts_too_short)
