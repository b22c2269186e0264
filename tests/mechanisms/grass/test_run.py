"""The five mechanisms in a whole run."""

import json

import numpy as np
import pytest

import dijkvak
from dijkvak.core.errors import InputError
from dijkvak.examples import lay_out
from dijkvak.physics.overtopping.repair import made_valid
from dijkvak.readers.prfl import read_prfl
from dijkvak.results.export import export_result
from support import calc, plain_dike

CODES = ("gebu", "gabu", "gekb", "gabi", "stmi")
PRFL = "VERSIE 4.0\nID P7\nRICHTING 0\nKRUINHOOGTE {}\nDIJK 2\n-20 0 0.7\n0 5 1\nMEMO\n"


def verdicts(layers):
    return {code: " ".join(dict.fromkeys(layers[code].verdict)) for code in CODES}


def first(layers, name):
    return layers[name].iloc[0]


def test_the_stored_inputs_give_the_same_results_in_the_calculator(run):
    layers = run(level=4.0)
    row, cover = first(layers, "gekb_profiles"), first(layers, "gabi_profiles")
    x, z = json.loads(row.profile_x), json.loads(row.profile_z)
    assert z == pytest.approx(plain_dike(0, x), abs=0.15)
    assert (row.dike_normal % 360, cover.inner_slope_cotangent) == (pytest.approx(0), 3)
    loads = {
        "return_period": [10, 1000, 100_000],
        "water_level": [3, 4, 4.6],
        "wave_height": 0.6,
        "wave_period": 3.5,
    }
    again = calc("gekb", x=x, z=z, **loads, sod_quality="closed", norm=1000, trajectory_id="43-1")
    assert again["probability"] == pytest.approx(row.probability, rel=1e-3)
    assert again["overtopping_discharge"] == pytest.approx(cover.overtopping_discharge, rel=1e-3)
    assert cover.head_above_toe == pytest.approx(5, abs=0.1)
    inputs = "dike_type inner_slope_cotangent clay_thickness unit_weight cohesion friction_angle"
    again = calc("gabi", **cover[[*inputs.split(), "head_above_toe"]])
    assert again["factor"] == pytest.approx(cover.factor)
    assert verdicts(layers) | {"gekb": ""} == {
        "gebu": "pass",
        "gabu": "pass",
        "gekb": "",
        "gabi": "fail",
        "stmi": "fail",
    }
    assert "Profile for run-up and overtopping" in set(layers["drawings"].label)


def test_a_dike_raised_to_the_required_crest_level_passes(run):
    section = first(run(level=4.3, height=1.0, subsidence=0.1), "gekb")
    level = section.required_crest_level
    assert section.verdict == "fail"
    assert f"NAP {level:+.2f} m would pass" in section.reason

    def raised_to(crest):
        def surface(chainage, offset):
            return np.clip(crest - (abs(offset) - 3) / 3, 0, crest)

        return verdicts(run(level=4.3, height=1.0, subsidence=0.1, surface=surface))["gekb"]

    assert (raised_to(level), raised_to(level - 0.1)) == ("pass", "fail")


@pytest.mark.parametrize(
    ("given", "verdict"),
    [({}, "no_data"), ({"kruindaling": 0.005}, "no_data"), ({"kruindaling": 0.02}, "pass")],
)
def test_a_pass_that_an_unknown_or_yearly_subsidence_could_undo_is_withheld(run, given, verdict):
    spare = 5 - first(run(level=4.3, height=1.0), "gekb").required_crest_level

    def surface(chainage, offset):
        crest = 5.05 - spare
        return np.clip(crest - (abs(offset) - 3) / 3, 0, crest)

    layers = run(level=4.3, height=1.0, surface=surface, subsidence=None, **given)
    section = first(layers, "gekb")
    assert section.verdict == verdict
    assert (section.missing == "subsidence") == (verdict == "no_data")
    warned = layers["findings"].message.str.contains("per year").any()
    assert warned == (given == {"kruindaling": 0.005})


@pytest.mark.parametrize(
    ("change", "name", "affected"),
    [
        ({"height": None}, "wave_height", {"gebu", "gabu", "gekb", "gabi"}),
        ({"loads": {"wave_period": [0, 0, 0]}}, "wave_period", {"gebu", "gekb", "gabi"}),
        ({"loads": {"wave_height": [0, 0, 0.3], "wave_period": [""] * 3}}, "wave_period", {"gekb"}),
        ({"sod_quality": None}, "sod_quality", {"gebu", "gekb"}),
        ({"clay_thickness": None}, "clay_thickness", {"gabu", "gekb", "stmi"}),
        ({"dike_type": None}, "dike_type", {"gebu", "gabu", "gekb", "stmi"}),
        ({"water_system": None}, "water_system", {"gebu"}),
        ({"grass_cohesion": None}, "grass_cohesion", {"stmi"}),
        ({"loads": {"return_period": [10, 1000]}}, "loads", {"gebu"}),
    ],
)
def test_a_missing_input_is_named_by_the_mechanisms_that_need_it(run, change, name, affected):
    layers = run(level=2.0, **change)
    assert {code for code, verdict in verdicts(layers).items() if verdict == "no_data"} == affected
    assert all(name in first(layers, code).missing for code in affected)


def test_missing_sod_touches_its_own_stretch_alone(run, tmp_path):
    (tmp_path / "sod.csv").write_text("van;tot;zodekwaliteit\n0;60;gesloten\n")
    layers = run(sod_quality=None, extra='[[attributes]]\npath = "sod.csv"')
    assert layers["gebu"][["end_m", "verdict"]].values.tolist() == [[60, "pass"], [100, "no_data"]]
    assert len(layers["gabu"]) == len(layers["gabi"]) == 1


def test_an_unknown_sod_lists_the_known_ones(run):
    with pytest.raises(InputError, match=r"'matig'.*closed.*open.*fragmentary"):
        run(sod_quality="matig")


def test_the_inner_slope_may_have_a_sod_of_its_own(run):
    found = verdicts(run(inner_sod_quality="fragmentarisch"))
    assert (found["gebu"], found["gekb"]) == ("pass", "tailored")


def test_a_hard_revetment_leaves_the_grass_to_the_runup(run):
    bare, protected = (first(run(height=1.0, grass_lower_level=z), "gebu") for z in (None, 4.0))
    assert (bare.model, bare.verdict, bare.category) == ("impact", "fail", "VIv")
    assert "official test may still pass" in bare.reason
    assert (protected.model, protected.verdict) == ("runup", "pass")


@pytest.mark.parametrize(
    ("heights", "category"),
    [([0.3, 0.5, 0.8], "IIv"), ([0.3, 0.5, 0.9], "IIIv"), ([0.3, 0.6, 1.2], "IVv")],
)
def test_gebu_has_the_best_category_whose_waves_the_sod_withstands(run, heights, category):
    """In 12 hours that is 0.907 m. Iv to IVv end at 3.6 million, 120,000, 40,000 and 1000 years."""
    assert first(run(loads={"wave_height": heights}), "gebu").category == category


def test_a_finer_phreatic_level_can_turn_a_fail_into_a_pass(run):
    coarse = first(run(height=0.3), "stmi")
    layers = run(height=0.3, daily_phreatic_level=0.2, sand_height=3, high_water_duration=126000)
    fine = first(layers, "stmi_profiles")
    assert coarse.verdict == "fail"
    assert "residual profile" in coarse.reason
    assert fine.verdict == "pass"
    assert fine.waterline_distance == pytest.approx(27, abs=0.6)
    assert fine.phreatic_level == pytest.approx(
        0.2 + 2.8 * (1 - fine.waterline_distance / 1080**0.5)
    )


def test_a_pass_that_rests_on_the_printed_water_term_is_warned_of(run):
    layers = run(level=4.0, head_above_toe=1.9, grass_cohesion=3.0, grass_friction_angle=20.0)
    row = first(layers, "gabi_profiles")
    assert row.factor_sliding_equilibrium < 1 <= row.factor
    assert "full water pressure" in first(layers, "gabi").reason
    assert layers["findings"].message.str.contains("full water pressure").any()


def test_a_wall_needs_a_tailored_test(run):
    def surface(chainage, offset):
        return np.interp(offset, [-14, -8, -7.9, -3, 3, 18], [0, 2, 3.4, 5, 5, 0])

    assert verdicts(run(surface=surface))["gekb"] == "tailored"


def test_a_wide_crest_with_a_kerb_is_no_foreshore(run):
    def surface(chainage, offset):
        return np.interp(offset, [-22, -7, 5, 5.5, 7, 22], [0, 5, 5, 5.15, 5.15, 0])

    row = first(run(level=4.5, surface=surface), "gekb_profiles")
    assert row.berm_width == 0
    assert row.overtopping_discharge > 1e-3


def test_a_void_on_the_outer_slope_never_passes(run):
    def surface(chainage, offset):
        return np.where(abs(offset + 10) < 2.5, np.nan, plain_dike(chainage, offset))

    found = verdicts(run(surface=surface))
    assert (found["gebu"], found["gekb"]) == ("no_data", "no_data")


def test_a_toe_at_the_waterline_limits_no_wave(run):
    def surface(chainage, offset):
        return np.where(offset < -10.5, np.nan, plain_dike(chainage, offset))

    whole, cut = (first(run(height=1.5, surface=s), "gekb") for s in (plain_dike, surface))
    assert cut.probability == pytest.approx(whole.probability, rel=0.1)
    assert "outer_toe_level" in cut.assumed


def test_a_profile_file_and_a_crest_curve_are_used(run, tmp_path):
    (tmp_path / "a.prfl").write_text(PRFL.format(4.9))
    (tmp_path / "hydra" / "L1").mkdir(parents=True)
    (tmp_path / "hydra/L1/ffq.txt").write_text("2\n5.0 2.4E-03\n5.4 2.4E-05\n")
    (tmp_path / "hydra/L1/hfreq.txt").write_text("2\n9.0 2.4E-03\n9.4 2.4E-05\n")
    layers = run(prfl="p7", extra='[grass]\nprofiles = "*.prfl"\ncrest_curves = "hydra"')
    row = first(layers, "gekb_profiles")
    assert (row.profile_source, json.loads(row.profile_roughness)) == ("a.prfl", [0.7])
    assert (row.verdict, row.hydra_crest_level) == ("pass", pytest.approx(5.2))
    assert first(layers, "gekb").hydra_crest_margin == pytest.approx(-0.3)
    assert layers["findings"].message.str.contains("ffq curve").any()


def test_a_profile_file_above_the_terrain_gives_no_pass(run, tmp_path):
    (tmp_path / "a.prfl").write_text(PRFL.format(7))
    section = first(run(level=4.95, prfl="a", extra='[grass]\nprofiles = "a.prfl"'), "gekb")
    assert (section.verdict, section.missing) == ("no_data", "crest_level")


def test_an_unknown_profile_file_is_an_input_error(run, tmp_path):
    (tmp_path / "dp12.prfl").write_text(PRFL.format(5))
    with pytest.raises(InputError, match=r"prfl is dp13.*Did you mean dp12"):
        run(prfl="dp13", extra='[grass]\nprofiles = "*.prfl"')


def test_profiles_for_riskeer_are_read_back_the_same(run, tmp_path):
    def surface(chainage, offset):
        return np.interp(offset, [-26, -14, -9, -3, 3, 18], [0, 3, 3.2, 5, 5, 0])

    rough = {"roughness": 0.8, "grass_lower_level": 2.0}
    layers = run(surface=surface, subsidence=0.1, **rough)
    export_result(tmp_path / "results.gpkg", "riskeer", tmp_path / "riskeer")
    (path,) = (tmp_path / "riskeer").rglob("*.prfl")
    file = read_prfl(path)
    row = (
        layers["gekb_profiles"].set_index("profile_id").loc[first(layers, "gekb").governing_profile]
    )
    assert made_valid(file.profile).profile is file.profile
    assert file.profile.x == pytest.approx(json.loads(row.profile_x), abs=1e-3)
    assert file.profile.z == pytest.approx(json.loads(row.profile_z), abs=1e-3)
    assert file.profile.roughness.tolist() == json.loads(row.profile_roughness) == [0.8, 1, 1, 1]
    assert (file.crest_level, file.dike_normal) == pytest.approx((4.9, 0), abs=0.06)


@pytest.mark.parametrize(
    ("kind", "verdict"),
    [("duin", "not_applicable"), ("hoge grond", "tailored"), ("kunstwerk", "tailored")],
)
def test_what_is_no_dike_does_not_pass_as_one(run, kind, verdict):
    assert set(verdicts(run(level=2.0, defence_type=kind)).values()) == {verdict}


def test_a_table_up_to_100_000_years_serves_the_strictest_norm(run):
    """GEBU then asks for loads that are 40 times rarer than the table's last."""
    layers = run(norm=100_000)
    assert first(layers, "gebu").verdict == "pass"


def test_gebu_and_gabu_agree_with_the_calculator(run):
    tidal = {"water_system": "wadden_sea", "tide_amplitude": 1.0, "sod_quality": "open"}
    peak = 3 + 0.6 * np.log(40) / np.log(100)  # at 0.05 x 1/1000 / 2
    storm = tidal | {"peak_water_level": peak, "wave_height": 0.9, "wave_period": 3.5}
    impact = run(height=0.9, clay_thickness=0.7, **tidal)
    again = calc("gebu-impact", **storm, grass_lower_level=2.0)
    assert first(impact, "gebu").damage == pytest.approx(again["damage"])
    assert first(impact, "gebu").loading_after_failure == pytest.approx(
        again["loading_after_failure"]
    )
    assert "grass_lower_level" in first(impact, "gebu").assumed
    drawn = impact["drawings"].query("label == 'Grass that is examined'")
    zones = {tuple(np.round(json.loads(z), 1)[[0, -1]]) for z in drawn.z}
    assert zones == {(2, 3), (2, 3.5)}
    number = 0.9 / ((17 / 9.81 - 1) * 0.7 * 3 / np.sqrt(10))
    assert first(impact, "gabu").stability_number == pytest.approx(number)
    again = calc("gebu-runup", **storm, level=3.6, x=[0, 15], z=[0, 5])
    runup = first(run(height=0.9, grass_lower_level=3.6, **tidal), "gebu")
    assert runup.damage == pytest.approx(again["damage"], rel=0.15)
    assert runup.damage > 0


def test_waves_from_the_land_earn_no_pass(run):
    sea, land = (run(level=4.3, height=1.0, loads={"wave_direction": [d] * 3}) for d in (20, 200))
    assert (verdicts(sea)["gekb"], verdicts(land)["gekb"]) == ("fail", "no_data")
    assert land["findings"].message.str.contains("come from the land").any()


def test_a_cover_lifts_on_the_gentle_part_under_a_steep_one(run):
    def surface(chainage, offset):
        return np.interp(offset, [-18, -3, 3, 7.5, 19.5], [0, 5, 5, 3.2, 0])

    cover = {"dike_type": "clay_on_sand", "clay_thickness": 1.6, "head_above_toe": 3.65}
    soil = {"unit_weight": 17, "cohesion": 10, "friction_angle": 25}
    steep, gentle = (calc("gabi", **cover, **soil, inner_slope_cotangent=n) for n in (2.5, 3.75))
    assert (steep["verdict"], gentle["verdict"]) == ("pass", "fail")
    section = first(run(level=4.0, surface=surface, grass_cohesion=10, **cover), "gabi")
    assert section.factor == pytest.approx(gentle["factor"], rel=0.01)


def test_bare_sand_that_has_a_clay_thickness_earns_no_pass(run):
    def surface(chainage, offset):
        return np.interp(offset, [-18, -3, 3, 33], [0, 5, 5, 0])

    layers = run(level=2.0, surface=surface, dike_type="zanddijk")
    assert verdicts(layers)["stmi"] == "no_data"
    assert layers["findings"].message.str.contains("state clay_on_sand").any()


@pytest.mark.parametrize(
    ("wedge", "verdict"), [(None, "no_data"), (False, "pass"), (True, "tailored")]
)
def test_sand_between_the_cover_and_a_clay_core_may_be_a_wedge(run, wedge, verdict):
    assert verdicts(run(clay_core_level=2.0, sand_wedge=wedge))["gabu"] == verdict


def test_grass_edges_that_make_no_sense_exempt_no_slope(run):
    swapped = first(run(grass_lower_level=4.5, grass_upper_level=1.0), "gebu")
    assert (swapped.verdict, swapped.missing) == ("no_data", "grass_upper_level")
    with pytest.raises(InputError, match="Write 350 cm"):
        run(grass_lower_level=250)


def test_only_a_section_that_passes_the_simple_test_all_along_has_the_best_category(run):
    def surface(chainage, offset):
        inner = np.interp(chainage, [0, 100], [4.1, 3.9])
        return np.clip(5 - (abs(offset) - 3) / np.where(offset > 0, inner, 3), 0, 5)

    layers = run(level=4.0, surface=surface, dike_type="klei", grass_cohesion=8.0)
    assert set(layers["gabi_profiles"].decided_by) == {"simple", "detailed"}
    assert layers["gabi"].category.tolist() == ["IIv"]
    assert layers["gabu"].category.tolist() == ["Iv"]


def test_a_verdict_that_rests_on_the_discharge_lists_its_defaults(run):
    section = first(run(level=4.0, subsidence=None, dike_type="klei"), "stmi")
    assert section.verdict == "not_applicable"
    assert section.assumed == "roughness, subsidence, wave_direction"


def test_in_the_example_sea_all_five_decide_and_each_fails_somewhere(tmp_path):
    layers = dijkvak.read_results(dijkvak.run_project(lay_out("sea", tmp_path)))
    for code in CODES:
        length = layers[code].groupby("verdict").length_m.sum()
        print(code, length.round().to_dict())
        assert length["fail"] > 100
        assert length["pass"] + length["fail"] > 0.8 * 2400


def test_overtopping_does_not_lift_a_failing_stmi(run):
    """A slope of 1:6 passes GABI at once, while its thin cover lifts without overtopping too."""
    result = run(
        level=4.5,
        surface=lambda _, offset: np.interp(offset, [-18, -3, 3, 33], [0, 5, 5, 0]),
        clay_thickness=0.5,
    )
    assert set(result["gabi_profiles"].verdict) == {"pass"}
    assert set(result["stmi_profiles"].verdict) == {"fail"}
