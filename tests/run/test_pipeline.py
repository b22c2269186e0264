"""Whole runs on a generated, curved dike."""

import gc
import re
import shutil
import tracemalloc

import numpy as np
import pytest
import shapely

import dijkvak
from dijkvak.core.trajectory import Line
from dijkvak.examples import invented, lay_out
from support import make_project, plain_dike

LENGTH = 2400.0
TERRAIN = {"noise": 0.025, "half_width": 170.0, "covers": (3.0, 13.0), "water_level": 2.6}
DEPTH = "[defaults]\nditch_depth = 0.5\n"


def berm_and_ditch(chainage, offset):
    """A long berm from 400 to 900 m, and a ditch from 1500 to 2000 m."""
    level = plain_dike(chainage, offset)
    berm = np.interp(offset, [3, 140, 147], [2.3, 2.2, 0], left=0)
    level = np.where((chainage > 400) & (chainage < 900), np.maximum(level, berm), level)
    ditch = np.interp(offset, [26, 28, 31, 33], [0, -1, -1, 0])
    return level + np.where((chainage > 1500) & (chainage < 2000), ditch, 0)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return make_project(
        tmp_path_factory.mktemp("dike"), berm_and_ditch, length=LENGTH, extra=DEPTH, **TERRAIN
    )


@pytest.fixture(scope="module")
def layers(project):
    return dijkvak.read_results(dijkvak.run_project(project))


def verdict_at(sections, chainage):
    return sections.verdict.to_numpy()[np.searchsorted(sections.start_m, chainage, "right") - 1]


def away_from_boundaries(sections):
    chainage = np.arange(5.0, LENGTH, 10)
    changes = sections.start_m[sections.verdict != sections.verdict.shift()].to_numpy()
    return chainage[np.abs(chainage[:, None] - changes).min(axis=1) > 25]


def test_thin_cover_fails_unless_a_berm_protects_it(layers):
    assert verdict_at(layers["stph"], [200, 650, 1100, 1350, 1750]).tolist() == [
        "fail",
        "pass",
        "fail",
        "pass",
        "pass",
    ]


def test_no_failing_cross_section_lies_in_a_passing_section(layers):
    profiles = layers["stph_profiles"]
    in_section = verdict_at(layers["stph"], profiles.chainage_m)
    assert not ((profiles.verdict != "pass") & (in_section == "pass")).any()
    assert ((profiles.verdict == "pass") & (in_section == "fail")).mean() <= 0.1


@pytest.mark.parametrize("name", ["sections", "stph", "combined"])
def test_sections_cover_the_line_exactly(layers, name):
    sections = layers[name]
    assert sections.start_m.tolist() == [0, *sections.end_m[:-1]]
    assert sections.end_m.iloc[-1] == pytest.approx(LENGTH)
    assert shapely.length(sections.geometry).sum() == pytest.approx(LENGTH)


def test_the_soil_boundary_is_exact_and_gives_its_reason(layers):
    for name in ("sections", "stph"):
        boundary = layers[name][np.isclose(layers[name].start_m, LENGTH / 2, atol=0.01)]
        assert "S0 to S1" in boundary.start_reason.item()
        assert layers[name].start_reason.str.len().min() > 0


def test_the_stored_inputs_let_an_engineer_redo_the_sum(layers):
    profiles = layers["stph_profiles"]
    names = [
        "water_level",
        "exit_water_level",
        "cover_thickness",
        "effective_cover_thickness",
        "cover_unit_weight",
        "seepage_length",
        "aquifer_thickness",
        "permeability",
        "d70",
    ]
    redone = dijkvak.calculate("piping-semiprob", profiles[names].assign(norm=1e-3))
    assert redone.probability.to_numpy() == pytest.approx(profiles.probability.to_numpy())
    plain = profiles[profiles.chainage_m < 350]
    assert plain.seepage_length.median() == pytest.approx(36, abs=2)
    assert plain.cover_thickness.median() == pytest.approx(3, abs=0.15)


def test_reversing_the_line_changes_no_verdict(project, layers, tmp_path):
    shutil.copytree(
        project.parent, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("results*")
    )
    line = Line((invented.winding_line(LENGTH).parts[0][::-1],))
    norms = {"trajectory_id": "43-1", "signal_norm": 3000, "lower_limit_norm": 1000}
    invented.write_features(tmp_path / "line.geojson", [(line.parts[0], norms)])
    (tmp_path / "project.toml").write_text(project.read_text().replace('"left"', '"auto"'))
    turned = dijkvak.read_results(dijkvak.run_project(tmp_path))
    chainage = away_from_boundaries(layers["stph"])
    assert turned["trajectories"].water_side.item() == "right"
    assert (
        verdict_at(turned["stph"], LENGTH - chainage) == verdict_at(layers["stph"], chainage)
    ).all()


def test_other_tiles_change_no_verdict(layers, tmp_path):
    other = make_project(
        tmp_path, berm_and_ditch, length=LENGTH, extra=DEPTH, tile=200.0, **TERRAIN
    )
    chainage = away_from_boundaries(layers["stph"])
    retiled = dijkvak.read_results(dijkvak.run_project(other))["stph"]
    assert (verdict_at(retiled, chainage) == verdict_at(layers["stph"], chainage)).all()


@pytest.mark.parametrize("absent", ["terrain", "soil", "loads"])
def test_a_stretch_without_an_input_is_no_data_and_its_neighbours_keep_their_verdict(
    tmp_path, absent
):
    def surface(chainage, offset):
        void = (absent == "terrain") & (chainage > 300) & (chainage < 600)
        return np.where(void, np.nan, plain_dike(chainage, offset))

    project = make_project(tmp_path, surface, length=900.0, covers=(15.0,) * 3)
    if absent == "soil":
        (tmp_path / "scenarios.csv").write_text(
            "segment_id,soilprofile_id,probability\nS0,S0,1\nS2,S2,1\n"
        )
    if absent == "loads":
        places = invented.beside(invented.winding_line(900.0), [0, 900], -20)
        rows = [
            {"x": x, "y": y, "return_period": 1000, "water_level": 4} for x, y in places.tolist()
        ]
        invented.write_rows(tmp_path / "loads.csv", rows)
        project.write_text(project.read_text() + "reach = 300\n")
    sections = dijkvak.read_results(dijkvak.run_project(project))["stph"]
    assert verdict_at(sections, [100, 270, 320, 580, 630, 800]).tolist() == [
        "pass",
        "pass",
        "no_data",
        "no_data",
        "pass",
        "pass",
    ]
    middle = sections[(sections.start_m <= 450) & (sections.end_m > 450)]
    assert absent in middle.reason.item()
    assert middle.probability.isna().all()


def test_flat_ground_is_flagged_and_never_passes(tmp_path):
    project = make_project(
        tmp_path, lambda chainage, offset: 0 * offset + 5, length=200.0, covers=(15.0,), noise=0.025
    )
    layers = dijkvak.read_results(dijkvak.run_project(project))
    assert set(layers["stph"].verdict) == {"no_data"}
    assert layers["cross_sections"].review.str.contains("no dike").all()


def test_an_attribute_table_ends_sections_where_it_says(tmp_path):
    project = make_project(tmp_path, length=300.0, extra='[[attributes]]\npath = "areas.csv"\n')
    (tmp_path / "areas.csv").write_text("M_VAN;M_TOT;Polderpeil\n0;101,5;-0,4\n101,5;104;-0,9\n")
    layers = dijkvak.read_results(dijkvak.run_project(project))
    assert {102} <= set(layers["stph"].start_m) & set(layers["sections"].start_m)
    assert layers["stph_profiles"].chainage_m.between(101.5, 104).any()


def test_every_mechanism_runs_on_a_line_and_terrain_alone(tmp_path):
    project = make_project(tmp_path, length=60.0)
    project.write_text(
        '[trajectories]\npath = "line.geojson"\n[terrain]\npaths = "terrain_*.tif"\n'
    )
    results = dijkvak.read_results(dijkvak.run_project(project))["trajectory_results"]
    assert len(results) >= 1
    assert (results.pass_m == 0).all()


def test_no_mechanism_passes_a_structure(tmp_path):
    project = lay_out("sea", tmp_path)
    text = re.sub(r"(?m)^mechanisms.*$", "", project.read_text(encoding="utf-8"))
    project.write_text(
        text.replace("[defaults]", '[defaults]\ndefence_type = "kunstwerk"'), encoding="utf-8"
    )
    results = dijkvak.read_results(dijkvak.run_project(project))["trajectory_results"].set_index(
        "mechanism"
    )
    assert (results.tailored_m.drop("liner") > 2399).all()


def test_a_field_between_two_low_steps_is_no_dike(tmp_path):
    def terrace(chainage, offset):
        return np.interp(offset, [-92, -89, -1, 2], [4.2, 5, 5, 4.2])

    project = make_project(tmp_path, terrace, length=100.0, covers=(15.0,))
    assert set(dijkvak.read_results(dijkvak.run_project(project))["stph"].verdict) == {"no_data"}


def test_on_a_guessed_water_side_no_slope_is_passed_or_exempted(tmp_path):
    """The water stays under the grass on this side, which says nothing of the other."""
    extra = '[defaults]\ndike_type = "clay"\ngrass_lower_level = 4.5\n'
    project = make_project(tmp_path, length=100.0, mechanisms=["gabu"], extra=extra)
    (tmp_path / "loads.csv").write_text("return_period,water_level\n10,3\n100000,4\n")

    def sections():
        return dijkvak.read_results(dijkvak.run_project(project))["gabu"]

    assert set(sections().verdict) == {"not_applicable"}
    project.write_text(project.read_text().replace('"left"', '"auto"'))
    guessed = sections()
    assert set(zip(guessed.verdict, guessed.missing, strict=True)) == {("no_data", "water_side")}


@pytest.mark.parametrize(("top", "is_named"), [(-1.5, False), (-10, True)])
def test_cover_that_no_soil_profile_shows_is_named(tmp_path, top, is_named):
    project = make_project(tmp_path, length=100.0, covers=(15.0,))
    profiles = tmp_path / "profiles.csv"
    profiles.write_text(profiles.read_text().replace("S0,10,", f"S0,{top},"))
    layers = dijkvak.read_results(dijkvak.run_project(project))
    assert layers["stph"].assumed.str.contains("top_layer").all()
    assert layers["findings"].message.str.contains("top layer").sum() == is_named


def test_memory_does_not_wait_for_a_collection(tmp_path):
    """The terrain of these three stretches is 20 MB."""
    project = make_project(tmp_path, length=5000.0, extra="[profiles]\nspacing = 100\n")
    dijkvak.run_project(project)
    gc.collect()
    gc.disable()
    tracemalloc.start()
    try:
        dijkvak.run_project(project, tmp_path / "again.gpkg")
        held = tracemalloc.get_traced_memory()[0]
        gc.collect()
        assert held - tracemalloc.get_traced_memory()[0] < 3e6
    finally:
        tracemalloc.stop()
        gc.enable()
