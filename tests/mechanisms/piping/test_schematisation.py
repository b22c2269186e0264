"""From terrain and soil to a verdict, and the ways in which a pass could go unearned."""

import numpy as np
import pytest
from pytest import approx

from dijkvak.mechanisms.piping import remedy
from dijkvak.mechanisms.piping.formulas import ExitPoint
from support import calc, plain_dike

SAND, CLAY = "sand,yes,20,0.0003,0.00025", "clay,no,17,,"
METHODS = [{"method": "semi_probabilistic"}, {"method": "probabilistic"}]


def verdicts(profiles):
    return set(profiles["verdict"])


def with_ditch(chainage, offset):
    level = plain_dike(chainage, offset) + np.interp(offset, [29, 31, 41, 43], [0, -1, -1, 0])
    return np.where(level < -0.99, np.nan, level)


def redone(row, **changes):
    inputs = {name: row[name] for name in ("water_level", *ExitPoint._fields)}
    del inputs["response_factor"]
    return calc("piping-semiprob", norm=1000, trajectory_length=200, **inputs | changes)


def test_the_result_holds_all_that_is_needed_to_redo_the_sum(dike):
    row = dike.make(cover=2).run().iloc[3]
    assert (row.verdict, row.exit_kind, row.decided_by) == ("fail", "ground", "semi_probabilistic")
    assert (row.seepage_length, row.cover_thickness) == approx((36, 2), abs=1)
    assert row.probability == approx(redone(row)["probability"])
    assert {"entry_point", "response_factor"} <= set(row.assumed.split(", "))


def test_what_it_would_take_is_enough_and_no_more(dike):
    profiles = dike.make(cover=2).run(aquifer_thickness=18)
    row, section = profiles.iloc[3], dike.layers["stph"].iloc[0]
    enough = row.seepage_length + row.extra_seepage_length
    assert [redone(row, seepage_length=enough - less)["verdict"] for less in (0, 0.6)] == [
        "pass",
        "fail",
    ]
    holds = row.critical_water_level
    assert [redone(row, water_level=holds + more)["verdict"] for more in (0, 0.02)] == [
        "pass",
        "fail",
    ]
    assert section.extra_seepage_length == profiles.extra_seepage_length.max()
    assert section.critical_water_level == profiles.critical_water_level.min()


@pytest.mark.parametrize("method", METHODS)
def test_moving_the_entry_line_by_the_extra_length_gives_a_pass(dike, method):
    dike.make(water_level=2.2).soil(
        (0.3, [(9, "clay"), (-1.5, "sand")]), (0.7, [(9, "clay"), (-2, "sand")])
    )
    before = dike.run(method, aquifer_thickness=18)
    needed = (before.entry_offset - before.extra_seepage_length).min()
    assert verdicts(before) == {"fail"}
    for offset, verdict in ((needed, "pass"), (needed + 2, "fail")):
        line = dike.layer("entry", ([(-50, offset), (250, offset)], {}))
        assert verdicts(dike.run(method | {"entry_line": line}, aquifer_thickness=18)) == {verdict}


@pytest.mark.parametrize("method", METHODS)
def test_halving_a_scenario_changes_nothing(dike, method):
    thin, thick = [(9, "clay"), (-2, "sand")], [(9, "clay"), (-5, "sand")]
    dike.make(with_ditch).soil((0.4, thin), (0.6, thick))
    whole = dike.run(method, ditch_depth=0.5)
    dike.soil((0.2, thin), (0.6, thick), (0.2, thin))
    halves = dike.run(method, ditch_depth=0.5)
    for name in ("probability", "extra_seepage_length", "critical_water_level"):
        assert halves[name].to_numpy() == approx(whole[name].to_numpy())


def test_the_probabilistic_test_integrates_over_the_frequency_line(dike):
    row = dike.make(cover=3).run({"method": "probabilistic"}).iloc[3]
    means = {name: row[name] for name in ExitPoint._fields if name != "response_factor"}
    expected = calc(
        "piping-form", water_levels=[3, 4, 4.8], exceedance_probabilities=[0.1, 1e-3, 1e-5], **means
    )
    assert row.probability == approx(expected["probability"])
    assert row.alpha_water_level == approx(expected["influence_coefficients"]["water_level"])
    assert row.decided_by == "probabilistic" and "frequency_line_extended" in row.assumed


def test_the_probabilistic_test_needs_a_frequency_line(dike):
    dike.make(cover=12).write("loads.csv", "return_period,water_level\n1000,4\n")
    profiles = dike.run({"method": "probabilistic"})
    assert verdicts(profiles) == {"no_data"} and "two return periods" in profiles.reason[0]


def test_a_ditch_of_unknown_depth_decides_only_what_holds_at_any_depth(dike):
    dike.make(with_ditch, cover=13)
    unknown = dike.run()
    assert verdicts(unknown) == {"no_data"} and set(unknown.missing) == {"ditch_depth"}
    assert verdicts(dike.run(ditch_depth=0.5)) == {"pass"}
    deep = dike.run(ditch_bottom_level=-11)
    assert verdicts(deep) == {"fail"} and deep.cover_thickness[0] == approx(2)
    assert verdicts(dike.make(with_ditch, cover=2).run()) == {"fail"}
    assert verdicts(dike.make(with_ditch, cover=2, water_level=-0.5).run()) == {"pass"}


def test_a_ditch_that_cuts_into_the_aquifer_leaves_it_as_thick_under_the_dike(dike):
    dike.make(with_ditch).soil((1, [(9, "clay"), (-2, "sand"), (-6, "clay")]))
    row = dike.run(ditch_bottom_level=-5).iloc[0]
    assert (row.cover_thickness, row.aquifer_thickness) == (0, 4)


def test_banks_of_peat_do_not_weigh_as_the_clay_under_a_narrow_ditch(dike):
    dike.make(
        lambda c, x: plain_dike(c, x) + np.interp(x, [22, 24, 25, 27], [0, -2, -2, 0]), cell=0.5
    )
    dike.soil((1, [(9, "peat"), (-2, "clay"), (-8, "sand")]))
    dike.soils(SAND, CLAY, "peat,no,11,,")
    row = dike.run(ditch_depth=0).iloc[0]
    assert row.effective_cover_thickness == approx(8, abs=0.3)
    assert row.cover_unit_weight == approx((2 * 11 + 6 * 17) / 8, abs=0.2)


def test_a_wide_void_is_no_ditch_and_never_passes_on_a_ditch_depth(dike):
    dike.make(lambda c, x: np.where(x > 30, np.nan, plain_dike(c, x)), cover=12)
    profiles = dike.run(ditch_depth=0.5)
    assert verdicts(profiles) == {"no_data"} and set(profiles.missing) == {"terrain"}


def test_a_built_in_soil_value_is_an_unknown(dike):
    dike.make(water_level=2.0).soils("clay,no,17,,", "P_Rg_zm,yes,20,,0.00025")
    dike.soil((1, [(9, "clay"), (-2, "P_Rg_zm")]))
    profiles = dike.run(aquifer_thickness=18)
    assert verdicts(profiles) == {"no_data"} and set(profiles.missing) == {"permeability"}
    assert verdicts(dike.run(aquifer_thickness=18, permeability=5e-5)) == {"pass"}
    dike.make().soils("clay,no,17,,", "P_Rg_zm,yes,20,,0.00025")
    dike.soil((1, [(9, "clay"), (-1, "P_Rg_zm")]))
    profiles = dike.run()
    assert verdicts(profiles) == {"fail"} and "permeability" in profiles.assumed[0]


@pytest.mark.parametrize("method", METHODS)
def test_in_too_fine_sand_sellmeijer_neither_passes_nor_fails(dike, method):
    dike.make(water_level=1.5).soils(CLAY, "sand,yes,20,0.00001,0.0001")
    assert verdicts(dike.run(method)) == {"tailored"}
    assert dike.layers["stph"].section_probability.isna().all()
    dike.soil((1, [(9, "clay"), (-9, "sand")]))
    assert verdicts(dike.run(method)) == {"pass"}


def test_a_deeper_aquifer_can_govern(dike):
    dike.make(water_level=2.5).soils(
        CLAY, "fine,yes,20,0.00001,0.0004", "coarse,yes,20,0.002,0.0002"
    )
    dike.soil((1, [(9, "clay"), (-0.5, "fine"), (-1.1, "clay"), (-1.5, "coarse")]))
    row = dike.run().iloc[0]
    assert (row.verdict, row.aquifer_top_level) == ("fail", -1.5)
    dike.soils(CLAY, "fine,yes,20,0.00001,0.0004", "coarse,yes,20,,0.0002")
    assert verdicts(dike.run()) == {"no_data"}


def test_a_scenario_without_aquifer_keeps_its_weight(dike):
    whole = dike.make(cover=2).run().probability[0]
    dike.soil((0.25, [(9, "clay"), (-2, "sand")]), (0.75, [(9, "clay")]))
    assert dike.run().probability[0] == approx(whole / 4)
    dike.soil((1, [(9, "clay")]))
    assert verdicts(dike.run()) == {"not_applicable"}


def test_a_short_column_of_clay_does_not_rule_out_an_aquifer(dike):
    """4 m of head lifts 4 / (17 / 9.81 - 1) = 5.46 m of clay, and more with safety factors."""
    header = "soilprofile_id,top_level,soil_name,bottom_level\n"
    dike.make().soil((1, [(9, "clay")]))
    for bottom, verdict in ((-5.2, "no_data"), (-5.8, "no_data"), (-14, "not_applicable")):
        dike.write("profiles.csv", f"{header}P0,9,clay,{bottom}\n")
        assert verdicts(dike.run()) == {verdict}
    dike.soil((0.5, [(9, "clay")]), (0.5, [(9, "clay")]))
    for sand, verdict in ((-14, "no_data"), (-1, "fail")):
        rows = f"P0,9,clay,-2\nP1,9,clay,{sand}\nP1,{sand},sand,-20\n"
        dike.write("profiles.csv", header + rows)
        profiles = dike.run()
        assert verdicts(profiles) == {verdict} and "P0 ends at -2" in profiles.reason[0]


def test_measured_values_take_the_place_of_the_scenarios(dike):
    dike.make(cover=12)
    measured = {
        "cover_thickness": 1.5,
        "cover_unit_weight": 14,
        "aquifer_thickness": 30,
        "d70": 2e-4,
    }
    row = dike.run(**measured).iloc[0]
    assert row.verdict == "fail" and row[list(measured)].to_dict() == approx(measured, rel=0.1)
    dike.soil((1, [(9, "sand")]))
    assert set(dike.run(cover_thickness=12).missing) == {"cover_unit_weight"}


def test_only_a_dike_gets_a_dikes_verdict(dike):
    dike.make(cover=12)
    for kind, verdict in (
        ("duin", "not_applicable"),
        ("high_ground", "tailored"),
        ("structure", "tailored"),
    ):
        assert verdicts(dike.run(defence_type=kind)) == {verdict}


def test_the_simple_test(dike):
    dike.make(cover=2).soil((1, [(9, "sand")]))
    assert verdicts(dike.run(sand_dike_on_sand=True)) == {"not_applicable"}
    dike.make(cover=2)
    line = dike.folder / "line.geojson"
    line.write_text(line.read_text().replace("43-1", "30-2"))  # on the Western Scheldt
    dike.soils(CLAY, "sand,yes,20,,")  # it needs no soil parameters
    table = dike.write("simple.csv", "cover_thickness;minimum_ratio\n1;12\n1,5;8,5\n")
    for piping, defaults in (({}, {"passes_time_test": "ja"}), ({"simple_test": table}, {})):
        dike.run(piping, **defaults)
        (section,) = dike.layers["stph"].itertuples()
        assert (section.verdict, section.decided_by, section.category, section.probability) == (
            "pass",
            "simple",
            "Iv",
            0,
        )
    assert "seepage length of" in section.reason and "exceeds the required" in section.reason
    assert set(dike.layers["stph_profiles"].minimum_ratio) == {8.5}  # under 2 m of cover
    dike.soil((0.99, [(9, "clay"), (-2, "sand")]), (0.01, [(9, "clay"), (-1.2, "sand")]))
    assert verdicts(dike.run({"simple_test": table}, passes_time_test=False)) == {"no_data"}


def test_what_it_would_take_is_the_same_when_only_the_governing_sums_are_tried(dike, monkeypatch):
    dike.make(lambda c, x: plain_dike(c, x) - np.clip((x - 18) / 25, 0, 2), cover=3)
    found = []
    for few in (0, 10**9):
        monkeypatch.setattr(remedy, "FEW_SUMS", few)
        found.append(dike.run()[["extra_seepage_length", "critical_water_level"]].to_numpy())
    assert np.isfinite(found).all() and (found[0] == found[1]).all()


def test_a_measured_aquifer_is_not_overruled_by_a_scenario_without_one(dike):
    dike.make().soil((1, [(9, "clay")]))
    assert set(dike.run(cover_thickness=1, aquifer_thickness=20).missing) == {"aquifer"}
    dike.soil((0.9999, [(9, "clay")]), (0.0001, [(9, "clay"), (-5, "sand")]))
    assert verdicts(dike.run(cover_thickness=3)) == {"no_data"}


def test_the_near_side_of_a_wide_hollow_is_an_exit_too(dike):
    hollow = [24, 26, 38, 39, 41, 43], [0, -0.9, -0.9, -1.1, -1.1, 0]
    row = dike.make(lambda c, x: plain_dike(c, x) + np.interp(x, *hollow), cover=2).run(
        ditch_depth=0
    )
    assert row.exit_offset[3] == approx(26, abs=1)


def test_a_short_line_and_a_short_search_are_reported(dike):
    def found(words):
        return dike.layers["findings"].message.str.contains(words, regex=False).sum()

    dike.make().run(trajectory_length=None)
    assert (found("43-1 (200 / "), found("raise `inside`")) == (1, 0)
    dike.make(extra="[profiles]\ninside = 35\n").run(trajectory_length=3000)
    assert dike.layers["stph"].required_probability[0] == approx(0.24e-3 / (1 + 0.9 * 3000 / 300))
    assert found("43-1 (200 / ") == 0 and found("raise `inside`") > 0
