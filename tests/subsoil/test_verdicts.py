"""What CPTs and borings do to the verdicts of a generated dike with a hidden sand channel."""

import logging

import numpy as np
import pandas as pd
import pytest
import shapely

from dijkvak import load_project
from dijkvak.core.errors import InputError
from dijkvak.core.verdict import Ledger, names_in
from dijkvak.examples import invented, lay_out
from dijkvak.examples.invented_cpts import write_boring
from dijkvak.mechanisms.piping.exits import exits_in_batches
from dijkvak.mechanisms.piping.mechanism import PIPING
from dijkvak.run.assessing import stretch
from dikes import layer, run
from results.reviewer import review
from subsoil.sounded import CHANNEL, THICK, add_cpt, every, sounded_dike
from support import calc, sites_of

DOUBTFUL = [(-2.0, "clay"), (-12.0, "doubtful"), (-16.0, "sand")]
RULES = pytest.mark.parametrize("regional", [False, True], ids=["wbi2017", "regional"])


def piping(project):
    return layer(run(project), "stph_profiles").set_index("chainage_m").sort_index()


def test_cpts_200_m_apart_give_no_pass_where_the_sos_knows_of_channels(tmp_path):
    result = run(sounded_dike(tmp_path, every(200)))
    assert set(layer(result, "stph").verdict) == {"fail"}
    places = layer(result, "local_soil")
    halfway = places[(places.zone == "inner_toe") & ((places.chainage_m - 100).abs() < 13)]
    assert halfway.miss_chance.to_numpy() == pytest.approx((1 - np.exp(-1)) ** 2, abs=0.005)
    totals = layer(result, "local_scenarios").groupby("place_id").probability.sum()
    assert totals.to_numpy() == pytest.approx(1) and len(totals) == len(places)
    assert not layer(result, "local_layers").duplicated(["scenario_id", "top_level"]).any()
    first, second = layer(result, "investigation_advice").iloc[:2].itertuples()
    assert sorted([first.chainage_m, second.chainage_m]) == pytest.approx([100, 300], abs=13)
    assert (first.kind, first.zone) == ("cpt", "inner_toe") and first.end_level <= -14
    assert first.reason.endswith("close the 200 m: 3.")


def test_a_cpt_in_the_channel_fails_it_and_those_50_m_apart_pass_the_rest(tmp_path):
    """Behind the toe no gap is closed, so there it counts as far as it is among the nearest."""
    cpts = every(50, 700) | {650: CHANNEL}
    found = piping(sounded_dike(tmp_path, cpts, length=700.0, spacing=50))
    assert set(found.verdict.loc[625:675]) == {"fail"}
    assert set(found.soilprofile_id.loc[625:675]) == {"C650"}
    assert set(found.verdict.loc[:325]) == {"pass"}
    assert "closed_gap" in names_in(found.assumed.iloc[0])


def test_with_rows_in_the_hinterland_too_all_passes_beyond_100_m_of_the_channel(tmp_path):
    cpts = every(50, 300) | {300: CHANNEL}
    project = sounded_dike(tmp_path, cpts, length=300.0, spacing=50)
    for rank, offset in enumerate((44.0, 69.0), 1):
        for chainage, layers in cpts.items():
            add_cpt(project, chainage + rank / 100, layers, offset=offset)
    found = piping(project)
    assert set(found.verdict.loc[:199]) == {"pass"} and set(found.verdict.loc[225:]) == {"fail"}


def test_a_wide_spacing_does_not_step_over_the_cpt_in_the_channel(tmp_path):
    found = piping(sounded_dike(tmp_path, every(50) | {200: CHANNEL}, spacing=250))
    assert found.verdict[200] == "fail"


def test_a_row_at_the_toe_says_nothing_of_a_ditch_further_back(tmp_path):
    project = sounded_dike(tmp_path, every(50, 100), length=100.0)
    (tmp_path / "exits.csv").write_text(
        "x,y,polder_level,ditch_bottom_level\n150070,430060,-3,-3.5\n"
    )
    project.write_text(project.read_text() + '[piping]\nexit_points = "exits.csv"\n')
    assert piping(project).verdict[50] == "fail"


def with_pool(near, far):
    """Water of 3 m under the land, with its bottom between two offsets. The inner toe is at 18."""

    def surface(chainage, offset):
        x, z = [-18, -3, 3, 18, near - 2, near, far, far + 2], [0, 4.5, 4.5, 0, 0, -3.2, -3.2, 0]
        return np.where((level := np.interp(offset, x, z)) < -3.0, np.nan, level)

    return surface


def deep_polder(folder, **options):
    """The CPTs close the gap at the toe, and show a cover that holds under any ditch."""
    cpts = every(50, 50, [(-22.0, "clay"), (-26.0, "sand")])
    project = sounded_dike(folder, cpts, length=50.0, **options)
    levels = "polder_level = -1.0\nditch_bottom_level = -1.5"
    deeper = "polder_level = -3.0\nditch_bottom_level = -3.5"
    project.write_text(project.read_text().replace(levels, deeper))
    return project


@pytest.mark.parametrize(("far", "verdict"), [(27, "pass"), (36, "fail")])
@pytest.mark.parametrize("is_drawn", [False, True])
def test_water_that_begins_at_the_row_of_cpts_is_also_tested_further_back(
    tmp_path, is_drawn, far, verdict
):
    """The place of the toe ends at 30.5 m. Beyond it the channel of the SOS keeps a share."""
    project = deep_polder(tmp_path, surface=with_pool(23, 27 if is_drawn else far))
    if is_drawn:
        area = shapely.box(150_020, 430_100 - far, 150_070, 430_100 - 23)
        invented.write_features(tmp_path / "d.geojson", [(area, {})])
        project.write_text(project.read_text() + '[piping]\nditches = "d.geojson"\n')
    found = piping(project)
    assert set(found.verdict) == {verdict}
    if verdict == "fail":
        assert set(zip(found.exit_kind, found.soilprofile_id, strict=True)) == {
            ("ditch", "channel")
        }
        assert found.exit_offset.to_numpy() == pytest.approx(30.5, abs=0.6)


def test_all_scenarios_of_an_exit_add_up_at_one_place_however_near_its_edge(tmp_path):
    (site,) = sites_of(deep_polder(tmp_path, surface=with_pool(29, 33)))
    site = PIPING.view_of(site)
    (batch,) = exits_in_batches(site, 0.5, Ledger(site.cross_sections.chainage))
    exits = batch.exits
    table = pd.DataFrame({"row": exits.row, "offset": exits.offset, "place": batch.place})
    table = table.assign(weight=batch.weight, scenario=batch.scenario)[exits.kind == "ditch"]
    each = table.drop_duplicates().groupby(["row", "offset"])
    assert set(table.place) == {0, 1} and set(each.place.nunique()) == {1}
    assert each.weight.sum().to_numpy() == pytest.approx(1)


@RULES
def test_without_an_sos_unseen_sand_leaves_a_question_and_never_a_fail(tmp_path, regional):
    options = {"sos": (), "regional": regional, "length": 200.0, "spacing": 50}
    found = piping(sounded_dike(tmp_path / "a", every(200, 200), **options))
    assert set(zip(found.verdict, found.likely_verdict, found.missing, strict=True)) == {
        ("no_data", "pass", "unseen")
    }
    assert found.reason.str.contains("highest_sand_level.*between C0 and C200").all()
    stated = "highest_sand_level = -11"
    found = piping(sounded_dike(tmp_path / "b", every(200, 200), defaults=stated, **options))
    assert set(found.verdict) == {"pass"}


def test_a_highest_sand_level_that_a_cpt_denies_earns_no_pass(tmp_path):
    stated = "highest_sand_level = -14"
    project = sounded_dike(tmp_path, every(100, 100), length=100.0, sos=(), defaults=stated)
    assert set(piping(project).missing) == {"highest_sand_level"}


@RULES
def test_doubtful_soil_asks_for_a_boring_which_settles_it(tmp_path, regional):
    cpts, options = every(50, 100) | {50: DOUBTFUL}, {"length": 100.0, "regional": regional}
    project = sounded_dike(tmp_path, cpts, sos=(("basin", 12, 1),), **options)
    result = run(project)
    assert set(layer(result, "stph").missing) == {"second_reading"}
    advice = layer(result, "investigation_advice").iloc[0]
    assert (advice.kind, round(advice.chainage_m)) == ("boring", 50)
    add_cpt(project, 52, THICK, write=write_boring)
    assert set(piping(project).verdict) == {"pass"}


def test_the_engineers_reading_goes_first(tmp_path):
    cpts, own = every(50, 100) | {50: DOUBTFUL}, 'corrections = "own.csv"'
    project = sounded_dike(tmp_path, cpts, length=100.0, investigations=own)
    for rows, verdict in (("C50,-2,-12,klei", "pass"), ("c50.gef,-2,-12,sand", "fail")):
        (tmp_path / "own.csv").write_text(
            f"investigation_id,top_level,bottom_level,soil_name\n{rows}"
        )
        assert set(piping(project).verdict) == {verdict}
    (tmp_path / "own.csv").write_text(
        "investigation_id,top_level,bottom_level,soil_name\nC5,0,-1,clay\nC50,2,12,clay\nC0,0,-1,x"
    )
    with pytest.raises(InputError, match=r"(?s)row 2: .* C5,.*row 3: .*from 2 to 12.*row 4: .* x "):
        run(project)


def test_a_faulty_file_withholds_a_pass_near_it_until_it_is_excluded(tmp_path):
    project = sounded_dike(tmp_path, every(50, 300), length=300.0)
    broken = add_cpt(project, 20, CHANNEL)
    broken.write_text(broken.read_text().replace("#ZID= 31000", "#ZID= 1"))
    found = piping(project)
    assert set(found.missing.loc[:120]) == {"investigations"}
    assert set(found.verdict.loc[140:]) == {"pass"}
    project.write_text(project.read_text().replace('["cpt"]', '["cpt"]\nexclude = "c20.GEF"'))
    assert set(piping(project).verdict) == {"pass"}


@pytest.mark.parametrize(("weight", "missing"), [("", "unit_weight"), ("17", "")])
def test_an_example_weight_counts_as_missing(tmp_path, weight, missing):
    cpts = every(50, 100, [(-8.0, "clay"), (-22.0, "sand")])
    project = sounded_dike(tmp_path, cpts, length=100.0, sos=(("basin", 20, 1),))
    (tmp_path / "soils.csv").write_text(
        "soil_name,aquifer,unit_weight,permeability,d70\n"
        f"clay,no,{weight},,\nsand,yes,20,0.003,0.00015\n"
    )
    assert set(piping(project).missing) == {missing}


def test_one_more_cpt_computes_only_its_own_stretches_again(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(stretch, "STRETCH_LENGTH", 500.0)
    project = sounded_dike(tmp_path, every(50, 2000), length=2000.0, spacing=100)
    run(project)
    add_cpt(project, 25, CHANNEL)
    with caplog.at_level(logging.INFO, "dijkvak"):
        found = piping(project)
    assert "2 of 4 stretches are kept" in caplog.text
    assert found.verdict[25] == "fail"


def slopes(project, code):
    mechanism = load_project(project).available[code]
    for site in sites_of(project):
        ledger = Ledger(site.cross_sections.chainage)
        return mechanism.schematise(mechanism.view_of(site), ledger).slopes


@RULES
def test_each_slope_takes_the_soil_of_its_own_toe(tmp_path, regional):
    options = {"mechanisms": ("stbi", "stbu"), "defaults": 'dike_material = "clay"', "sos": ()}
    project = sounded_dike(tmp_path, every(50, 50), length=50.0, regional=regional, **options)
    for chainage in (1, 49):
        add_cpt(project, chainage, CHANNEL, offset=-19.0)
    for code, heaviest in (("stbi", "C0"), ("stbu", "C1")):
        slope = slopes(project, code)[0]
        cases = slope.situations[0].cases if regional else slope.cases
        assert max(cases, key=lambda case: case.weight).column.id == heaviest
        assert sum(case.weight for case in cases) == pytest.approx(1)


def test_only_a_cone_factor_gives_strength_and_it_is_no_more_than_was_measured(tmp_path):
    """The clay has 550 kPa at the cone and 102 kPa of overburden halfway down."""
    options = {"length": 50.0, "mechanisms": ("stbi",), "defaults": 'dike_material = "clay"'}
    found = {}
    for factor in ("", 10, 40):
        project = sounded_dike(
            tmp_path / f"n{factor}", every(10, 50), cone_factor=factor, **options
        )
        found[factor] = slopes(project, "stbi")[0].cases[0].materials[0]
    assert (found[""].soil.strength_ratio, found[""].pre_overburden_pressure) == (0.3, 0)
    # With 6 CPTs and a spread of 0.25: exp(-2.015 * 0.2462 * sqrt(7 / 6)) = 0.585.
    low, stress = 0.585 * (550 - 102), 102 - 9.81 * 5
    assert found[40].soil.strength_ratio == pytest.approx(low / 40 / stress, rel=0.02)
    assert found[40].pre_overburden_pressure == 0
    yield_stress = stress * (low / 10 / (0.3 * stress)) ** 1.25
    assert found[10].pre_overburden_pressure == pytest.approx(
        max(yield_stress - (stress + 4.5 * 17), 0), abs=1
    )


def test_a_slope_passes_on_the_cone_only_with_the_users_own_cone_factor(tmp_path):
    """Without a factor the clay has no POP. A low one shows more strength, and a high one less."""
    stated = (
        'dike_material = "clay"\ncharacteristic_strengths = true\ntraffic_load = 20\n'
        "mean_water_level = 0\n"
        "aquifer_head = 0\ndaily_head = -1\ndaily_phreatic_level = 1\nphreatic_level = 2"
    )
    found = {}
    for factor in ("", 8, 40):
        project = sounded_dike(
            tmp_path / f"n{factor}",
            every(10, 50, [(-6.0, "clay"), (-16.0, "sand")]),
            length=50.0,
            spacing=50,
            mechanisms=("stbi",),
            defaults=stated,
            cone_factor=factor,
            surface=lambda _, offset: np.interp(offset, [-18, -3, 3, 18], [0, 3.2, 3.2, 0]),
        )
        found[factor] = layer(run(project), "stbi_profiles")
    assert [set(one.verdict) for one in found.values()] == [{"fail"}, {"pass"}, {"fail"}]
    assert found[40].factor.max() < found[""].factor.min()
    assert ["cone_factor_cv" in one.assumed[0] for one in found.values()] == [False, True, True]


@pytest.mark.parametrize(
    ("cone_factor", "ratio", "expected"), [(16.01, 0.38, 34.6105), (20.8, 0.37, 25.7985)]
)
def test_the_yield_stress_is_that_of_geolib_plus(cone_factor, ratio, expected):
    given = {"net_cone_resistance": 180, "effective_stress": 15.8, "strength_exponent": 0.8}
    found = calc("cpt-strength", cone_factor=cone_factor, strength_ratio=ratio, **given)
    assert found["yield_stress"] == pytest.approx(expected, abs=1e-4)
    assert found["pre_overburden_pressure"] == pytest.approx(expected - 15.8, abs=1e-4)


def test_flow_slides_get_the_cpts_and_the_scenarios_of_the_outer_toe(tmp_path):
    project = sounded_dike(tmp_path, {25: THICK}, length=50.0, mechanisms=("vlzv",))
    add_cpt(project, 26, CHANNEL, offset=-19.0)
    for site in sites_of(project):
        assert {cpt.id for cpt in site.inputs["flow_slide.cpts"].column("cpt")} == {"C25", "C26"}
        scenarios = site.segments("flow_slide")[0].scenarios
        assert max(scenarios, key=lambda one: one.weight).column.id == "C26"


def test_the_example_finds_its_channel_and_has_a_dutch_report(tmp_path):
    project = lay_out("river-cpt", tmp_path)
    (tmp_path / "invented-copy.gef").write_bytes((tmp_path / "invented-S01.gef").read_bytes())
    result = run(project)
    sections = layer(result, "stph")
    assert sections.verdict[(sections.start_m < 400) & (sections.end_m > 400)].item() == "fail"
    review(result.path, tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "data:image/png" in page and "Geadviseerd grondonderzoek" in page
    project.write_text(
        project.read_text().replace("[investigations]", "#").replace('paths = ["inv', "#")
    )
    assert set(piping(project).verdict) == {"pass"}
