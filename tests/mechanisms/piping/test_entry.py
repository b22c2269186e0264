"""Entry point and response factor."""

import numpy as np
import pytest
from pytest import approx

from dijkvak import InputError
from support import calc, plain_dike

FORELAND = {
    "foreland_length": 100,
    "foreland_cover_thickness": 1.5,
    "foreland_cover_permeability": 1e-5,
}
HINTERLAND = {"hinterland_cover_thickness": 2.0, "hinterland_cover_permeability": 1e-6}
PAIR = {
    "mean_water_level": 0.29,
    "tidal_range": 1.54,
    "polder_head": -1.1,
    "mean_head_near": -0.15,
    "mean_head_far": -0.41,
    "range_near": 0.23,
    "range_far": 0.09,
    "piezometer_spacing": 80,
    "storm_duration": 126000,
}


def test_the_covers_give_what_the_calculator_gives(dike):
    row = dike.make(cover=2).run(**FORELAND, **HINTERLAND).iloc[3]
    expected = calc(
        "piping-seepage",
        permeability=3e-4,
        aquifer_thickness=18,
        dike_base_width=36,
        **FORELAND,
        **HINTERLAND,
    )
    assert row.seepage_length == approx(expected["seepage_length"], abs=1)
    assert row.response_factor == approx(expected["response_factor"], abs=0.01)
    assert row.entry_source == "foreland" and "entry_point" not in row.assumed


def test_the_foreland_ends_at_a_ditch_that_cuts_its_cover(dike):
    dike.make(
        lambda c, x: plain_dike(c, x) + np.interp(x, [-44, -43, -41, -40], [0, -1.7, -1.7, 0]),
        cover=2,
    )
    cut = dike.run(foreland_cover_permeability=1e-8)  # its thickness comes from the soil: 2 m
    whole = dike.run(
        foreland_cover_permeability=1e-8, foreland_cover_thickness=3.5, foreland_length=100
    )
    assert cut.entry_offset[3] == approx(-41, abs=1)
    assert whole.seepage_length[3] == approx(2 * 36, abs=2)


def test_an_entry_line_holds_where_it_is_drawn_and_by_its_nearest_point(dike):
    line = dike.layer("entry", ([(0, -50), (45, -50), (50, -22), (55, -50), (100, -50)], {}))
    profiles = dike.make().run({"entry_line": line}).set_index("chainage_m")
    assert profiles.seepage_length[37.5] == approx(np.hypot(12.5, 40), abs=1)
    assert profiles.seepage_length[137.5] == approx(36, abs=1)
    assert profiles.entry_source[[37.5, 137.5]].tolist() == ["entry_line", "outer_toe"]


def test_piezometers_hold_near_where_they_stand_if_the_tide_reached_the_dike(dike):
    pair = dike.layer("pair", ([(20, 10)], PAIR))
    profiles = dike.make(cover=2).run({"piezometers": pair})
    near, far = profiles.iloc[0], profiles.iloc[-1]
    expected = calc(
        "piezometer", water_level=4, piezometer_exit_distance=near.exit_offset - 10, **PAIR
    )
    assert (near.response_factor, near.polder_head) == approx((expected["response_factor"], -1.1))
    assert (near.entry_source, far.entry_source, far.response_factor) == (
        "piezometers",
        "outer_toe",
        1,
    )
    dike.make(lambda c, x: plain_dike(c, x) + 1.5)
    assert set(dike.run({"piezometers": pair}).response_factor) == {1}
    assert dike.layers["findings"].message.str.contains("piezometers are not used").any()


def test_faulty_piping_input_is_reported_together(dike):
    dike.make()
    piping = {
        "piezometers": dike.layer("pair", ([(20, 10)], PAIR | {"range_far": 0.5})),
        "entry_line": dike.layer("entry", ([(20, -30)], {})),
        "simple_test": dike.write("simple.csv", "cover_thickness,minimum_ratio\n1,10\n2,20\n"),
        "ditches": "absent.gpkg",
    }
    with pytest.raises(InputError) as refusal:
        dike.run(piping)
    for words in (
        "pair.geojson, row 1",
        "entry_line must hold lines",
        "simple.csv, row 3",
        "absent.gpkg",
    ):
        assert words in str(refusal.value)


def test_a_foreland_that_lies_below_the_toe_has_less_cover(dike):
    dike.make(lambda c, x: plain_dike(c, x) + np.interp(x, [-118, -18], [-2, 0]), cover=4)
    row = dike.run(foreland_cover_permeability=2e-5, foreland_length=100).iloc[3]
    leakage = np.sqrt(3e-4 * 16 * 3 / 2e-5)  # 3 m on average, and not the 4 m under the toe
    assert row.seepage_length == approx(36 + leakage * np.tanh(100 / leakage), abs=1.5)


def test_a_deeper_aquifer_is_not_damped_by_the_cover_on_the_first(dike):
    dike.make().soils("clay,no,17,,", "fine,yes,20,0.000001,0.0004", "sand,yes,20,0.0003,0.00025")
    dike.soil((1, [(9, "clay"), (-1, "fine"), (-2, "clay"), (-4, "sand")]))
    row = dike.run(hinterland_cover_thickness=1, hinterland_cover_permeability=1e-6).iloc[3]
    leakage = np.sqrt(3e-4 * 16 * (1 + 2) / 1e-6)
    assert row.aquifer_top_level == -4
    assert row.response_factor == approx(leakage / (36 + leakage), abs=0.01)


def test_water_enters_at_a_pit_that_lies_nearer_than_the_entry_line(dike):
    dike.make(lambda c, x: plain_dike(c, x) - 2.5 * ((x > -60) & (x < -38)), cover=1.5)
    profiles = dike.run({"entry_line": dike.layer("entry", ([(0, -70), (200, -70)], {}))})
    assert profiles.seepage_length.to_numpy() == approx(38 + 18, abs=1.5)
