import numpy as np
import pytest

from mechanisms.regional.canals import PLAIN, SOILS, THICK_CLAY, run, run_canal, surveyed_canal
from support import calc

ON_PEAT = ((0, "peat"), (-5, "clay"), (-12, "sand"))
WIDE = ([-22, -7, 7, 10], [-2, 0.5, 0.5, -2])
SLIDES = {
    "phreatic_level": -0.4,
    "scenarios": ((1, ON_PEAT),),
    "soils": {"dike_clay": {"undrained_strength": 20}, "peat": {"undrained_strength": 15}},
}


def first(layer, code="stbi"):
    return layer(f"{code}_profiles").iloc[0]


def test_a_sound_dike_passes_on_both_sides(tmp_path):
    layer = run_canal(tmp_path, "stbi stbu")
    for code in ("stbi", "stbu"):
        row = first(layer, code)
        assert (row.verdict, row.required_factor) == ("pass", pytest.approx(0.9 * 1.3))
        assert "schematisation_factor" in row.assumed


def test_equal_material_factors_divide_the_factor_of_safety(tmp_path):
    def factor(on_strength):
        stated = {"cohesion_factor": on_strength, "friction_factor": on_strength}
        soils = dict.fromkeys(SOILS, stated)
        return first(run_canal(tmp_path / str(on_strength), "stbi", soils=soils)).factor

    assert factor(1.0) / factor(1.25) == pytest.approx(1.25, rel=0.01)


def test_another_kind_of_dike_stays_tailored_until_its_factors_are_stated(tmp_path):
    stated = {name: {"cohesion_factor": 1.25, "friction_factor": 1.2} for name in SOILS}
    before = first(run_canal(tmp_path / "a", "stbi", regional_type="other"))
    after = first(run_canal(tmp_path / "b", "stbi", regional_type="other", soils=stated))
    assert (before.verdict, after.verdict) == ("tailored", "pass")
    assert before.factor == pytest.approx(after.factor)


def test_a_missing_strength_is_named(tmp_path):
    row = first(run_canal(tmp_path, "stbi", soils={"clay": {"friction_angle": None}}))
    assert (row.verdict, row.reason) == ("no_data", "give friction_angle of clay")


@pytest.mark.parametrize(
    ("codes", "wrong"), [("ht stph stbi", {"water_level": -40}), ("stbu", {"low_water_level": 0.8})]
)
def test_a_level_in_centimetres_or_without_its_sign_passes_nothing(tmp_path, codes, wrong):
    layer = run_canal(tmp_path, codes, **wrong)
    for row in (first(layer, code) for code in codes.split()):
        assert (row.verdict, row.missing) == ("no_data", *wrong)


def test_a_cohesion_in_pascal_passes_nothing(tmp_path):
    row = first(run_canal(tmp_path, "stbi", soils={"dike_clay": {"cohesion": 6000}}))
    assert (row.verdict, row.missing) == ("no_data", "cohesion")


def test_a_wide_crest_passes_on_the_norm_circle(tmp_path):
    row = first(run_canal(tmp_path, "stbi", WIDE, hazardous_object=False, **SLIDES))
    assert row.verdict == "pass"
    assert row.factor < row.required_factor
    assert "subsidence" in row.assumed  # what the height test assumes sets the level that counts
    assert row.slip_entry_distance > 7 - row.entry_offset  # further in than the weakest circle
    names = "crest_level crest_width minimum_crest_level opposite_slope_cotangent "
    names += "slip_entry_distance slip_entry_level slip_exit_level"
    again = calc(
        "residual-width", soil_type="clay", undrained_strength=20, **row[names.split()].to_dict()
    )
    assert 1.5 <= row.residual_width <= again["residual_width"] + 1e-9


@pytest.mark.parametrize(
    ("objects", "verdict"),
    [
        ({}, "no_data"),
        ({"objects": [(20, 5, {"object_kind": "leiding"})]}, "fail"),
        ({"objects": [(20, 11, {})]}, "fail"),  # behind the toe, and in the slide
        ({"objects": [(20, 5, {})], "hazardous_object": False}, "fail"),
        ({"objects": [(20, 5, {"object_kind": "cable"}), (20, 50, {}), (20, 900, {})]}, "pass"),
    ],
)
def test_a_pipeline_rules_out_the_residual_width(tmp_path, objects, verdict):
    assert first(run_canal(tmp_path, "stbi", WIDE, **SLIDES, **objects)).verdict == verdict


def test_a_residual_width_on_a_crest_that_may_sink_too_far_is_no_pass(tmp_path):
    given = SLIDES | {"hazardous_object": False, "subsidence_rate": 0.1}
    row = first(run_canal(tmp_path, "stbi", WIDE, **given))
    assert (row.verdict, row.missing) == ("no_data", "subsidence")
    assert row.residual_width > 1.5


@pytest.mark.parametrize(
    ("given", "verdict", "missing"),
    [
        ({"water_width": None}, "no_data", "water_width"),
        ({"outer_slope_cotangent": 0.8}, "tailored", ""),
    ],
)
def test_a_residual_width_needs_a_discharge_that_can_be_trusted(tmp_path, given, verdict, missing):
    wider = [-26, -11, 11, 14], WIDE[1]
    row = first(run_canal(tmp_path, "stbi", wider, hazardous_object=False, **SLIDES, **given))
    assert (row.verdict, row.missing or "") == (verdict, missing)


def test_a_pass_within_the_error_of_the_search_is_a_finding(tmp_path):
    def narrow(layer):
        return layer("findings").message.str.contains("to spare").sum()

    ample = run_canal(tmp_path / "a", "stbi")
    limit = float(first(ample).factor) / 0.9
    close = run_canal(
        tmp_path / "b", "stbi", schematisation_factor=limit / 1.015, phreatic_level=-0.4
    )
    assert (narrow(ample), narrow(close), first(close).verdict) == (0, 1, "pass")


def test_so_is_a_residual_width_within_that_error(tmp_path):
    def outward(folder, erosion):
        shape = ([-10, -7, 7, 22], [-2, 0.5, 0.5, -2])
        given = SLIDES | {"hazardous_object": False, "low_water_level": -1.9, "subsidence": 0}
        layer = run_canal(tmp_path / folder, "stbu", shape, erosion_allowance=erosion, **given)
        return first(layer, "stbu"), layer("findings").message.str.contains("to spare").any()

    ample, is_narrow = outward("a", 0)
    assert (ample.verdict, is_narrow) == ("pass", False)
    close, is_narrow = outward("b", float(ample.residual_width) - 1.65)
    assert (close.verdict, is_narrow) == ("pass", True)


def test_two_slides_come_off_one_crest(tmp_path):
    shape = ([-12, -9, 9, 12], [-2, 0.5, 0.5, -2])
    given = SLIDES | {"hazardous_object": False, "erosion_allowance": 0, "low_water_level": -1.9}
    layer = run_canal(tmp_path, "stbi stbu", shape, **given)
    inward, outward = first(layer), first(layer, "stbu")
    lost = sum(row.primary_width + row.secondary_width for row in (inward, outward))
    assert inward.residual_width == pytest.approx(max(inward.crest_width - lost, 0), abs=0.3)
    alone = first(run_canal(tmp_path / "alone", "stbi", shape, **given))
    assert alone.residual_width == pytest.approx(inward.residual_width)


@pytest.mark.parametrize("surface", [np.nan, -0.6])
def test_the_surface_of_the_water_is_not_its_bed(tmp_path, surface):
    def shown(_, offset):
        return np.where(offset < -4.2, surface, np.interp(offset, *PLAIN))

    unknown = first(run_canal(tmp_path / "a", "stbu", shown), "stbu")
    assert unknown.verdict == "no_data"
    assert "water_depth" in unknown.missing
    shallow, deep = (
        first(
            run_canal(tmp_path / str(depth), "stbu", shown, water_depth=depth, phreatic_level=-0.4),
            "stbu",
        )
        for depth in (1, 5)
    )
    assert (shallow.verdict, deep.verdict) == ("pass", "fail")
    assert "vertical" in deep.reason


def test_drought_is_a_finding_until_it_is_described(tmp_path):
    peat = {"scenarios": ((1, ON_PEAT),), "traffic_load": 0}
    wet = run_canal(tmp_path / "wet", "stbi", **peat)
    assert wet("findings").message.str.contains("drought").any()
    peat |= {"drought_phreatic_level": -1.0, "drought_hinterland_level": -4.0}
    assert first(run_canal(tmp_path / "half", "stbi", **peat)).missing == "dried_unit_weight"
    dry = run_canal(tmp_path / "dry", "stbi", soils={"peat": {"dried_unit_weight": 1.5}}, **peat)
    assert not dry("findings").message.str.contains("drought").any()
    assert first(dry).situation == "drought"
    assert first(dry).factor < first(wet).factor


def test_cssm_stands_beside_the_verdict(tmp_path):
    weak = {name: {"strength_ratio": 0.2} for name in ("dike_clay", "clay")}
    row = first(run_canal(tmp_path, "stbi", soils=weak))
    assert (row.verdict, row.verdict_cssm) == ("pass", "fail")
    assert row.required_factor_cssm == pytest.approx(0.9 * 1.12 * 1.3)


def test_the_schematisation_factor_follows_from_the_scenarios(tmp_path):
    soft = ((0, "clay"), (-2.5, "peat"), (-3, "clay"), (-12, "sand"))
    derive = "[regional]\nderive_schematisation_factor = true"
    layer = run_canal(tmp_path, "stbi", scenarios=((0.9, THICK_CLAY), (0.1, soft)), extra=derive)
    basic, worse = layer("stbi_scenarios").factor[:2]
    derived = calc(
        "schematisation-factor", ipo_class=3, factor_difference=worse - basic, probability=0.1
    )
    assert (first(layer).factor, derived["acceptable"]) == (basic, True)
    assert 1 < first(layer).schematisation_factor == derived["schematisation_factor"]


def test_real_profiles_get_finite_factors(shared, tmp_path):
    layer = run(surveyed_canal(tmp_path, shared / "data/profiles/rijnland/surfacelines.csv", 26))
    for code in ("ht", "stbi", "stbu"):
        judged = layer(f"{code}_profiles").query("verdict != 'no_data'")
        assert len(judged) >= 10
        assert np.isfinite(judged.factor).all()
