"""Values that nobody gave, and conditions of the standard, for regional dikes."""

import itertools

import pytest
import shapely

from dijkvak.examples import invented
from mechanisms.regional.canals import canal_line, run_canal
from proof.verdicts import assumed, findings, told

STATED = {
    "phreatic_level": -0.4,
    "subsidence": 0,
    "hazardous_object": False,
    "erosion_allowance": 0,
}
STRONG_SCARPS = {name: {"undrained_strength": 20} for name in ("dike_clay", "peat")}
ON_PEAT = ((1, ((0, "peat"), (-5, "clay"), (-12, "sand"))),)


@pytest.fixture
def canal(tmp_path):
    folders = (tmp_path / str(number) for number in itertools.count())
    return lambda *arguments, **given: run_canal(next(folders), *arguments, **STATED | given)


def test_the_kind_of_regional_dike_must_be_stated(canal):
    verdicts = [told(canal("stbi", regional_type=x), "stbi") for x in (None, "boezem", "other")]
    assert verdicts == ["no_data: regional_type", "pass", "tailored"]


@pytest.mark.parametrize(
    ("left_out", "asked", "given"),
    [
        ("outer_slope_is_grass", "roughness", {"water_level": 0.05}),
        ("potential_wind_speed", "wind_speed", {"water_level": 0.1}),
        ("subsidence", "subsidence", {"water_level": 0.05}),
        ("minimum_freeboard", "minimum_freeboard", {"water_level": 0.3, "water_width": 3}),
    ],
)
def test_a_crest_with_little_to_spare_asks_for_what_is_unknown(canal, left_out, asked, given):
    assert told(canal("ht", **given), "ht") == "pass"
    assert told(canal("ht", **given | {left_out: None}), "ht") == f"no_data: {asked}"


def test_the_boezem_level_is_no_test_level(canal):
    assert told(canal("ht", water_level=0.05), "ht") == "pass"
    assert told(canal("ht", water_level=None, mbp=0.05), "ht") == "no_data: water_level"


def test_the_phreatic_line_is_an_unknown(canal):
    assert "phreatic_level" in assumed(canal("stbi", phreatic_level=None), "stbi")


def test_one_scenario_derives_no_schematisation_factor(canal):
    layers = canal("stbi", extra="[regional]\nderive_schematisation_factor = true")
    assert set(layers("stbi_profiles").schematisation_factor) == {1.3}


def test_a_pass_by_blighs_rule_says_so(canal):
    soils = {"sand": {"permeability": None, "d70": None}}
    layers = canal("stph", scenarios=((1, ((0, "sand"),)),), soils=soils, water_level=-1.4)
    assert told(layers, "stph") == "pass"
    assert {"permeability", "d70"} <= assumed(layers, "stph")
    assert "Bligh" in findings(layers)


def test_a_pass_at_an_observed_boil_is_a_finding(canal):
    layers = canal("stph", observations=[([20], [14], {"code": "sand_boil"})])
    assert "where a sand boil was seen" in findings(layers)


def test_all_mechanisms_together_are_only_a_part_of_the_test(canal):
    layers = canal("ht stph stbi stbu")
    for name in ("combined", "trajectories"):
        assert layers(name).partial.all()
        assert "micro-stability, the revetment and the foreland" in layers(name).partial_reason[0]


def test_the_rest_of_the_crest_must_stand_on_its_other_side_too(canal):
    def inward(outer_toe):
        shape = [outer_toe, -4, 4, 7], [-2, 0.5, 0.5, -2]
        given = {"scenarios": ON_PEAT, "soils": STRONG_SCARPS, "low_water_level": -1.9}
        return canal("stbi", shape, **given)("stbi_profiles").iloc[0]

    sound_behind, sliding_behind = inward(-20), inward(-6.5)
    assert sliding_behind.residual_width < 1.5 < sound_behind.residual_width
    assert sliding_behind.verdict == "fail"


def test_the_weakest_soil_that_a_slide_cuts_sets_its_scarp(canal):
    """Appendix 3 flattens a scarp in clay to 1:2, and one in peat to 1:4."""
    shape = [-22, -7, 7, 10], [-2, 0.5, 0.5, -2]
    row = canal("stbi", shape, scenarios=ON_PEAT, soils=STRONG_SCARPS)("stbi_profiles").iloc[0]
    assert row.secondary_width == pytest.approx(
        4 * (row.minimum_crest_level - row.slid_level), abs=0.05
    )


def test_a_bed_in_the_sand_is_a_short_circuit(canal):
    layers = canal(
        "stph", scenarios=((1, ((0, "clay"), (-1.5, "sand"))),), short_circuit_possible=False
    )
    assert told(layers, "stph") == "fail"
    assert "short_circuit_possible = false is not used" in findings(layers)


@pytest.mark.parametrize(
    ("denied", "given"),
    [
        ("outer_slope_cotangent", {"outer_slope_cotangent": 8}),
        ("wind_speed", {"wind_speed": 5}),
        ("wave_height", {"wave_height": 0.06, "wave_period": 1}),
    ],
)
def test_a_stated_load_or_slope_that_other_input_denies_earns_no_pass(canal, denied, given):
    assert told(canal("ht", **given), "ht") == f"no_data: {denied}"


def test_without_a_cover_the_uplift_step_passes_nothing(canal):
    layers = canal("stph", scenarios=((1, ((0, "sand"),)),), aquifer_head=-3.0)
    assert "uplift" not in set(layers("stph_profiles").decided_by)


SHALLOW_SAND = ((1, ((0, "clay"), (-4, "sand"))),)


def test_a_local_surcharge_counts_for_every_mechanism(canal):
    layers = canal("stph stbi", water_level=-0.5, local_surcharge=0.3)
    for code in ("stph", "stbi"):
        assert layers(f"{code}_profiles").water_level.to_numpy() == pytest.approx(-0.2)


def test_a_stated_depth_can_put_the_bed_in_the_sand_for_stability_too(canal):
    given = {"scenarios": SHALLOW_SAND, "short_circuit_possible": False, "water_depth": 5}
    assert told(canal("stph", **given), "stph") == "fail"
    assert "short_circuit_possible = false is not used" in findings(canal("stbi", **given))


@pytest.mark.parametrize(
    ("denial", "verdict"),
    [
        ({}, "pass"),
        ({"daily_head": -0.8}, "no_data: daily_head"),
        ({"sand_boil_seen": True}, "fail"),
    ],
)
def test_a_low_head_that_other_input_denies_earns_no_pass(canal, denial, verdict):
    layers = canal("stph", scenarios=SHALLOW_SAND, aquifer_head=-2.3, **denial)
    assert told(layers, "stph") == verdict


def test_a_wood_is_more_than_its_centre(canal):
    corners = invented.beside(canal_line(40), [1, 39, 39, 1], [3, 3, 45, 45])
    layers = canal("nwobo", trees=[(shapely.polygons(corners), {"tree_height": 18})])
    trees = layers("nwobo_trees")
    assert (trees.offset_m.min(), trees.offset_m.max()) == pytest.approx((3, 45))


@pytest.mark.parametrize(
    "given",
    [
        {"load_seen": "design", "sand_boil_seen": True},
        {"load_seen": "near_design", "traffic_load_applies": False, "traffic_load": 15},
    ],
)
def test_an_inspection_proves_nothing_against_other_input(canal, given):
    layers = canal("observations", observations=[(20, 0, {"code": "none"})], **given)
    assert "pass" not in set(layers("observations").verdict)


def test_no_subsidence_beside_a_rate_is_denied_without_the_years_too(canal):
    layers = canal("ht", water_level=0, subsidence=0, subsidence_rate=0.03)
    assert told(layers, "ht") == "no_data: subsidence"


def test_a_pit_that_lifts_the_cover_asks_whether_that_has_strength(canal):
    def verdict(strength):
        layers = canal(
            "nwobo",
            scenarios=((1, ((0, "clay"), (-4.5, "sand"))),),
            soils={name: {"cohesion": 6.5, "friction_angle": 26} for name in ("clay", "dike_clay")}
            | {"sand": {"permeability": 1e-5, "d70": 3e-4}},
            trees=[([20], [13], {"tree_height": 15})],
            aquifer_head=-1.5,
            strength_in_uplift=strength,
        )
        return layers("nwobo_trees").verdict[0]

    assert [verdict(x) for x in (None, True, False)] == ["no_data", "pass", "fail"]
