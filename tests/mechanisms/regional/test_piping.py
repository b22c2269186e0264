import numpy as np
import pytest

from mechanisms.regional.canals import PLAIN, THICK_CLAY, make_canal, run, run_canal
from support import calc

THIN_CLAY = ((0, "clay"), (-2.5, "sand"))


def test_thick_clay_does_not_lift(tmp_path):
    profiles = run_canal(tmp_path, "stph")("stph_profiles")
    assert set(profiles.verdict + profiles.decided_by) == {"passuplift"}
    assert profiles.factor.tolist() == pytest.approx([170 / (9.81 * 11.6)] * 2, abs=0.01)


def test_the_worst_scenario_governs_and_its_sum_can_be_redone(tmp_path):
    layer = run_canal(tmp_path, "stph", scenarios=((0.95, THICK_CLAY), (0.05, THIN_CLAY)))
    row = layer("stph_profiles").iloc[0]
    assert (row.verdict, row.soilprofile_id) == ("fail", "P1")
    assert row.seepage_length == pytest.approx(19, abs=1)
    names = "water_level exit_water_level seepage_length cover_thickness aquifer_thickness d70"
    again = calc("regional-piping", ipo_class=3, **row[[*names.split(), "permeability"]].to_dict())
    assert again["factor_sellmeijer"] == pytest.approx(row.factor)
    sums = row[[*names.split(), "permeability"]].to_dict()
    sums["seepage_length"] += layer("stph").extra_seepage_length[0]
    assert calc("regional-piping", ipo_class=3, **sums)["factor_sellmeijer"] == pytest.approx(1.2)


def test_without_the_grain_size_a_short_path_is_no_data(tmp_path):
    layer = run_canal(tmp_path, "stph", scenarios=((1, THIN_CLAY),), soils={"sand": {"d70": None}})
    assert layer("stph")[["verdict", "missing"]].to_numpy().tolist() == [["no_data", "d70"]]


def test_ruling_out_a_short_circuit_passes(tmp_path):
    layer = run_canal(tmp_path, "stph", scenarios=((1, THIN_CLAY),), short_circuit_possible=False)
    assert set(layer("stph").verdict + layer("stph").decided_by) == {"passno_short_circuit"}


@pytest.mark.parametrize(("depth", "verdict"), [(None, "no_data"), (0.5, "pass")])
def test_a_ditch_of_unknown_depth_never_passes(tmp_path, depth, verdict):
    def ditched(_, offset):
        level = np.interp(offset, *PLAIN) - np.interp(offset, [14, 15, 17, 18], [0, 0.5, 0.5, 0])
        return np.where(level < -2.35, np.nan, level)

    assert set(run_canal(tmp_path, "stph", ditched, ditch_depth=depth)("stph").verdict) == {verdict}


@pytest.mark.parametrize(
    ("bottom", "verdict", "with_tree"),
    [
        (-4, "no_data", "tailored"),
        (-6.2, "not_applicable", "tailored"),
        (-9, "not_applicable", "pass"),
    ],
)
def test_a_short_boring_does_not_rule_out_an_aquifer(tmp_path, bottom, verdict, with_tree):
    """Clay of 17 kN/m3 from NAP -2 m holds 1.2 times the test level's pressure from -5.6 m down."""
    project = make_canal(
        tmp_path,
        "stph nwobo",
        scenarios=((1, ((0, "clay"),)),),
        trees=[(10, 20, {})],
        polder_level=-3,
    )
    (tmp_path / "profiles.csv").write_text(
        f"soilprofile_id,top_level,soil_name,bottom_level\nP0,0,clay,{bottom}\n"
    )
    layer = run(project)
    assert set(layer("stph").verdict) == {verdict}
    assert layer("nwobo_trees").verdict_piping[0] == with_tree
