"""One low dike from its model to a narrow pass."""

import math
from dataclasses import replace

import numpy as np
import pytest

from dijkvak.core.soil import SoilColumn
from dijkvak.mechanisms.stability import primary
from dijkvak.mechanisms.stability.materials import Material, wbi_material
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD, SlopeProfile
from dijkvak.mechanisms.stability.rules import StabilityRules
from dijkvak.mechanisms.stability.schematisation import Case, Traffic
from dijkvak.mechanisms.stability.solver import Solver
from dijkvak.mechanisms.stability.stages import model_of
from dijkvak.mechanisms.stability.water import Levels, PrimaryGroundwater
from dijkvak.physics.slope import model as m
from dijkvak.physics.slope import stresses
from dijkvak.physics.slope.ground import ground_of
from dijkvak.physics.slope.lines import between, level_line

RULES = StabilityRules(0.04, 0.033, 50, (0.41, 0.15), 1.06, 1.07, 1.11, 13, 2.5)
# A dike near Wanssum (AHN) on invented soil. The cover lifts in the hollow behind it.
X = [-23.5, -13.5, -7, -2, -1, 0, 1, 1.5, 8, 8.5, 13.5, 20, 31, 37.5, 42, 44.5, 55.5, 58, 67]
X += [70.5, 73, 75.5, 79.5, 99]
Z = [12.417, 12.715, 13.634, 15.284, 15.261, 14.88, 14.3, 13.73, 13.73, 14.137, 14.207, 14.617]
Z += [14.614, 14.703, 14.042, 13.899, 13.75, 13.855, 13.797, 13.679, 13.463, 13.689, 13.603, 13.575]


def low_dike():
    surface = m.Line(np.array(X, float), np.array(Z))
    profile = SlopeProfile(surface, -13.5, -2, -1, 1.5, math.nan, 1.5, 13.462587, INWARD, 0.662931)
    body = m.Soil("body", 18, 18, m.SHANSEP, m.MOHR_COULOMB, 2, 28, 0, 0.3, 0.85)
    clay = m.Soil("clay", 18, 18, m.SHANSEP, m.SHANSEP, 0, 0, 0, 0.3, 0.85)
    sand = m.Soil("sand", 20, 20, friction_angle=31)
    column = SoilColumn("", np.array([15, 12.3]), -40, ("clay", "sand"), np.array([0, 1]))
    levels = Levels(15.25, 11.5, math.nan, 12.5, 13.5, math.nan, math.nan, 50, 100)
    soils = Material(clay, False, 20), Material(sand, True)
    water = PrimaryGroundwater(levels, "clay_on_clay")
    return Case(
        profile,
        column,
        1.0,
        Material(body, False, 25),
        soils,
        water,
        m.UPLIFT_VAN,
        None,
        Traffic(13, 2.5),
    )


def test_a_strength_with_a_spread_is_lowered_to_its_5_percent_value():
    """0.3 / sqrt(1.04) exp(-1.645 sqrt(ln 1.04)) = 0.2124."""
    given = {"strength_ratio": np.array([0.3]), "strength_ratio_cv": np.array([0.2])}
    column = SoilColumn("", np.zeros(1), -40, ("clay",), np.zeros(1), given)
    assert wbi_material(column, 0).soil.strength_ratio == pytest.approx(0.2124, abs=2e-4)


def test_traffic_stands_against_the_slope_and_adds_strength_only_in_sand():
    daily, high = model_of(low_dike()).stages
    (traffic,) = high.loads
    assert (daily.loads, traffic[:3]) == ((), (-3.5, -1, 13))
    assert traffic.consolidation == tuple(layer.soil.name == "sand" for layer in high.layers)


def test_the_head_is_no_more_than_lifts_the_cover():
    """In the hollow 1.43 m of 18 kN/m3 lies on the sand at NAP 12.3 m."""
    case = replace(low_dike(), water=PrimaryGroundwater(Levels(15.25), "clay_on_clay"))
    assert model_of(case).head.at(5) == pytest.approx(12.3 + 1.43 * 18 / 9.81, abs=0.01)


@pytest.mark.parametrize(("cover", "bursts"), [(3.9, True), (4.1, False)])
def test_only_cover_thinner_than_4_m_loses_its_strength(cover, bursts):
    case = low_dike()
    column = replace(case.column, tops=np.array([15, min(Z[7:]) - cover]))
    water = PrimaryGroundwater(Levels(15.25, aquifer_head=17), "clay_on_clay")
    assert model_of(replace(case, column=column, water=water)).bursts == bursts


@pytest.mark.parametrize(("low", "head"), [(11.0, 12.5), (12.6, 12.6)])
def test_after_a_drawdown_the_head_is_the_higher_of_river_and_daily_head(low, head):
    water = PrimaryGroundwater(Levels(15.25, low_water_level=low, daily_head=12.5), "clay_on_clay")
    assert water.stages(replace(low_dike().profile, side=OUTWARD))[-1].head.at(0) == head


def test_the_probabilities_of_the_scenarios_are_weighted():
    """With a model factor of 1.06 these factors have the reliability indices 0 and 1."""
    solution = Solver().solve(low_dike())
    scenarios = [
        replace(solution, case=replace(solution.case, weight=weight), slip=m.Slip(1.06 * factor))
        for weight, factor in ((0.2, 0.41), (0.8, 0.56))
    ]
    assert primary.failure_probability(scenarios, RULES) == pytest.approx(
        0.2 * 0.5 + 0.8 * 0.1586553
    )


def thorough(case):
    solver = Solver()
    return solver.thoroughly(solver.solve(case)).slip


def chance(solution, of_factor):
    return RULES.probability(of_factor * solution.slip.factor, 1.06)


def test_the_weakest_plane_comes_out_in_the_last_half_metre_of_the_lifted_cover():
    """A far finer search gives about 0.53."""
    slip = Solver().solve(low_dike()).slip
    assert (0.52 < slip.factor < 0.535, 7.5 < slip.exit_x < 8.5) == (True, True)


@pytest.mark.parametrize(("share", "is_thorough"), [(0.45, False), (0.55, True), (1.01, False)])
def test_only_a_pass_that_a_search_may_have_missed_gets_a_thorough_one(share, is_thorough):
    ordinary = Solver().solve(low_dike()).slip
    required = RULES.probability(share * ordinary.factor, 1.06)
    (solution,) = Solver().for_verdict([low_dike()], chance, required)
    assert (solution.slip.evaluations > ordinary.evaluations) == is_thorough
    assert solution.slip.factor <= ordinary.factor


def test_a_fail_is_reported_from_a_thorough_search():
    (solution,) = Solver().for_report([low_dike()], chance, RULES.probability(1.0, 1.06))
    assert solution.slip == thorough(low_dike())


@pytest.mark.parametrize("required_factor", [0.2, 0.7])
def test_a_quick_look_for_a_question_is_never_taken_for_a_proof(required_factor):
    solver, case = Solver(), replace(low_dike(), traffic=Traffic(20, 2.5))
    solver.solve(low_dike())
    (quick,) = solver.for_question([case], chance, RULES.probability(required_factor, 1.06))
    assert quick.slip.evaluations < 10
    assert solver.solve(case).slip == Solver().solve(case).slip
    assert quick.slip.factor >= 0.995 * solver.solve(case).slip.factor


@pytest.mark.parametrize("surface_error", [-0.04, 0.04])
@pytest.mark.parametrize(("cover", "bursts"), [(3.98, True), (4.02, False)])
def test_it_is_the_terrain_that_bursts_and_not_its_thinned_line(cover, bursts, surface_error):
    case = low_dike()
    column = replace(case.column, tops=np.array([15, min(Z[7:]) - cover]))
    surface = m.Line(np.array(X, float), np.array(Z) + surface_error)
    profile = replace(case.profile, surface=surface, thinned_off=level_line(0, -surface_error))
    water = PrimaryGroundwater(Levels(15.25, aquifer_head=17), "clay_on_clay")
    assert model_of(replace(case, profile=profile, column=column, water=water)).bursts == bursts


def test_fresh_fill_leaves_the_old_dike_its_effective_stress():
    """At x = 13 the slope lies at 3.92 m, under 1.08 m of wet fill. Half a metre down, clay of
    18 kN/m3 that is wet to its top has 0.5 x (18 - 9.81) kPa."""
    case = ditched_dike(0, 0.85, 3.0)
    x, z = case.profile.surface
    x_new, z_new = [*x[:4], 9.7, 25, 34, *x[7:]], [*z[:4], 5, 5, 2, *z[7:]]
    old = between(case.profile.surface, 9.7, 34)
    profile = replace(case.profile, surface=m.Line(np.array(x_new), np.array(z_new)))
    profile = replace(profile, inner_toe=34, old_ground=old)
    water = PrimaryGroundwater(Levels(6.5, phreatic_level=6.0, aquifer_head=3.0), "clay_on_clay")
    stage = model_of(replace(case, profile=profile, water=water)).stages[-1]
    assert stage.phreatic_line.at(13) > 4.4
    strips = ground_of([stage]).strips
    total, pore, _ = stresses.stress(strips, 0, stresses.strip_at(strips.x, 13), 13, 3.42)
    assert total - pore == pytest.approx(0.5 * (18 - 9.81), abs=0.05)


@pytest.mark.parametrize(("head", "doubts"), [(15.25, ["stability_method"]), (13.0, [])])
def test_spencer_far_above_uplift_van_can_not_pass(head, doubts):
    water = PrimaryGroundwater(Levels(15.25, aquifer_head=head), "clay_on_clay")
    solution = Solver().solve(replace(low_dike(), method=m.SPENCER, water=water))
    assert [doubt.what for doubt in solution.doubts] == doubts


def test_a_plane_enters_no_lower_than_halfway_down_the_slope():
    assert thorough(low_dike()).entry_level >= (15.261 + 13.73) / 2 - 1e-3


def ditched_dike(berm, ditch_bottom, head):
    """5 m high, on 2.5 m of cover that lifts from the toe to beyond a ditch."""
    x = [-60, -22, -3, 3, 15.5, 15.5 + berm + 0.1, 19 + berm, 46, 47, 47.5, 51.5, 52, 53, 103]
    z = [2, 2, 7.2, 7.2, 3.1, 3.1, 2, 2, 1.5, ditch_bottom, ditch_bottom, 1.5, 2, 2]
    surface = m.Line(np.array(x, float), np.array(z, float))
    profile = SlopeProfile(surface, -22, -3, 3, 19 + berm, math.nan, 46, 1.2, INWARD, 11)
    body = m.Soil("body", 18, 18, m.SHANSEP, m.MOHR_COULOMB, 3, 30, 0, 0.32, 0.85)
    clay = m.Soil("clay", 17, 17, m.SHANSEP, m.SHANSEP, 0, 0, 0, 0.3, 0.85)
    soils = Material(clay, False, 30), Material(m.Soil("sand", 20, 20, friction_angle=32), True)
    column = SoilColumn("", np.array([2, -0.5]), -30, ("clay", "sand"), np.array([0, 1]))
    water = PrimaryGroundwater(Levels(5.9, 0.8, math.nan, 1.2, 3.0, math.nan, head), "clay_on_clay")
    return Case(
        profile,
        column,
        1.0,
        Material(body, False, 35),
        soils,
        water,
        m.UPLIFT_VAN,
        None,
        Traffic(13, 2.5),
    )


def test_an_ordinary_search_finds_the_flat_plane_into_a_ditch():
    ordinary = Solver().solve(ditched_dike(0, 0.85, 5.9)).slip
    assert ordinary.factor == pytest.approx(thorough(ditched_dike(0, 0.85, 5.9)).factor, rel=0.03)
    assert (ordinary.factor < 0.9, 47 < ordinary.exit_x < 52) == (True, True)


def test_the_bank_of_a_deep_ditch_does_not_bring_down_a_dike_with_a_wide_berm():
    assert thorough(ditched_dike(17, 0.0, 4.5)).factor > 1


def test_a_plane_that_skims_the_slope_into_thin_lifted_cover_is_found():
    """It meets almost no soil with strength, so it is far weaker than any through the dike."""
    case = replace(low_dike(), column=replace(low_dike().column, tops=np.array([15, 12.6])))
    slip = Solver().solve(case).slip
    assert slip.outline().at(1.5) > 13.73 - 0.05  # just under the toe
    assert (
        slip.factor
        < 0.8 * thorough(replace(case, profile=replace(case.profile, halfway=-1))).factor
    )
