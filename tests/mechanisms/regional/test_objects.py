"""Trees and observations in a run."""

import numpy as np
import pytest
import shapely

from dijkvak.core.errors import InputError, Problems
from dijkvak.run.project import read_project
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.tools.check import lacking
from mechanisms.regional.canals import PLAIN, make_canal, run_canal


def trees_of(folder, trees, **given):
    layer = run_canal(folder, "nwobo", trees=trees, **given)
    return layer("nwobo_trees").sort_values("tree_id", ignore_index=True), layer("nwobo")


def test_every_tree_keeps_its_row(tmp_path):
    places = [(5, -20), (10, -4), (15, 0), (20, 5), (25, 10), (30, 30), (35, 400)]
    trees = [(*place, {"boomhoogte": 3}) for place in places]
    trees.append((shapely.Point(112_200, 462_100), {"boomhoogte": 30}))  # past the end
    rows, sections = trees_of(tmp_path, trees)
    assert rows.zone[:6].tolist() == [1, 2, 3, 4, 5, 7]
    assert rows.verdict.tolist() == ["pass"] * 6 + ["not_applicable"] * 2
    assert rows.chainage_m[:7].tolist() == pytest.approx([place[0] for place in places])
    assert (set(sections.verdict), sections.tree_count.sum()) == ({"pass"}, 6)


@pytest.mark.parametrize("height", [None, 0])
def test_a_tree_without_a_height_counts_as_20_m(tmp_path, height):
    rows, sections = trees_of(tmp_path, [(10, 40, {"tree_height": height})])
    assert (rows.tree_height[0], rows.assumed[0]) == (20, "tree_height")
    assert "tree_height" in sections.assumed[0]


def test_wind_load_and_root_pit_lower_the_factor(tmp_path):
    trees = [(10, 2.5, {"tree_height": 6}), (10, 2.5, {"tree_height": 20}), (30, 14, {})]
    layer = run_canal(tmp_path, "stbi nwobo", trees=trees)
    small, tall, fallen = layer("nwobo_trees").sort_values("tree_id").itertuples()
    without = layer("stbi").factor.min()
    assert tall.factor_inward < small.factor_inward < without
    assert fallen.factor_inward < without
    assert (fallen.verdict, fallen.decided_by) == ("pass", "detailed")


def test_a_pit_through_the_cover_fails_on_piping(tmp_path):
    soil = {"scenarios": ((1, ((0, "clay"), (-6.2, "sand"))),), "polder_level": -3}
    layer = run_canal(tmp_path, "stph nwobo", trees=[(10, 20, {})], **soil)
    (tree,) = layer("nwobo_trees").itertuples()
    assert set(layer("stph").verdict) == {"pass"}
    assert (tree.verdict_piping, tree.verdict) == ("fail", "fail")


def test_a_tree_beyond_the_cross_section_is_judged_on_its_own_ground(tmp_path):
    rows, _ = trees_of(tmp_path, [(10, 45, {})], extra="[profiles]\ninside = 40")
    assert (rows.pit_level[0], rows.verdict[0]) == (pytest.approx(-3), "pass")


def test_a_tree_does_not_pass_on_a_dike_that_was_not_tested(tmp_path):
    rows, sections = trees_of(tmp_path, [(10, 0, {"tree_height": 3})], dike_material=None)
    assert (rows.verdict_tree[0], rows.verdict[0]) == ("pass", "no_data")
    assert sections.missing[0] == "dike_material"


def test_a_project_with_no_inputs_passes_nothing(tmp_path):
    nothing = dict.fromkeys(("ipo_class", "water_level", "water_width", "dike_material"))
    layer = run_canal(tmp_path, "ht stph stbi stbu nwobo observations", **nothing)
    assert set(layer("trajectory_results").no_data_m.round()) == {40}


def test_check_names_what_each_mechanism_lacks(tmp_path):
    def lacks(folder, **given):
        project = read_project(
            make_canal(folder, "ht stbi nwobo observations", **given), Problems()
        )
        inputs = read_inputs(project, Problems())
        return {m.code: set(lacking(m, inputs)) for m in project.mechanisms}

    load = {"ipo_class", "water_level"}
    assert lacks(tmp_path / "a", **dict.fromkeys([*load, "water_width", "dike_material"])) == {
        "ht": load | {"water_width"},
        "stbi": load | {"dike_material"},
        "nwobo": load | {"regional.trees"},
        "observations": {"regional.observations", "load_seen"},
    }
    layers = {"trees": [(5, 0, {})], "observations": [(5, 0, {"code": "none"})]}
    assert not any(lacks(tmp_path / "b", load_seen="design", **layers).values())


def test_trees_and_signs_where_there_is_no_terrain(tmp_path):
    def partly(chainage, offset):
        return np.where(chainage < 40, np.interp(offset, *PLAIN), np.nan)

    given = {"trees": [(10, 40, {}), (70, 0, {})], "observations": [(70, 0, {"code": "cracks"})]}
    layer = run_canal(tmp_path, "nwobo observations", partly, length=80, **given)
    assert layer("nwobo_trees").verdict.tolist() == ["pass", "no_data"]
    assert layer("observations").verdict.tolist() == ["no_data", "fail"]


def test_a_sign_of_failure_on_a_passing_section_is_a_finding(tmp_path):
    seen = [(5, 13, {"code": "Zandmeevoerende wel"}), (35, 5, {"code": "burrows"})]
    layer = run_canal(tmp_path, "stph observations", observations=seen, load_seen="design")
    assert set(layer("stph").verdict) == {"pass"}
    assert layer("observations").verdict.tolist() == ["fail", "pass"]
    assert layer("observations").weakness_indicators[1] == "burrows"
    (finding,) = layer("findings").query("mechanism == 'observations'").itertuples()
    assert (finding.severity, finding.chainage_m) == ("warning", pytest.approx(5))
    assert finding.message == "observed: sand boil; yet stph passes here"


def test_the_inspection_of_another_dike_proves_nothing(tmp_path):
    seen = {"observations": [(5, 900, {"code": "cracks"})], "load_seen": "design"}
    assert set(run_canal(tmp_path, "observations", **seen)("observations").verdict) == {"no_data"}


def test_no_observation_turns_a_fail_into_a_pass(tmp_path):
    seen = {"observations": [(5, 0, {"code": "none"})], "load_seen": "design"}
    layer = run_canal(tmp_path, "ht observations", water_level=0.45, **seen)
    (section,) = layer("observations").itertuples()
    assert (section.verdict, section.computed_verdict) == ("pass", "fail")
    assert set(layer("combined").verdict) == {"fail"}


def test_a_fallen_tree_stands_beside_the_verdict_on_trees_that_were_not_selected(tmp_path):
    seen = {"observations": [(10, 40, {"code": "fallen_tree"})], "trees": [(10, 40, {})]}
    layer = run_canal(tmp_path, "observations", **seen)
    assert layer("observations_points").computed_verdict.tolist() == ["pass"]
    (finding,) = layer("findings").query("mechanism == 'observations'").itertuples()
    assert finding.message == "observed: fallen tree; yet nwobo passes here"


def test_a_structure_is_judged_on_its_own_matrix(tmp_path):
    track = {"code": None, "track": "structure_strength"}
    seen = [(5, 0, track), (6, 0, track | {"strength_unchanged": True}), (7, 0, {"code": "boil"})]
    layer = run_canal(tmp_path, "observations", observations=seen, load_seen="design")
    assert layer("observations_points").verdict.tolist() == ["no_data", "pass", "tailored"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"observations": [(5, 0, {"code": "craks"})]}, "row 1.*Did you mean cracks"),
        ({"observations": [(5, 0, {"remark": "cracks"})]}, "no column code"),
        ({"observations": [(5, 0, {"code": "boil", "object_type": "dijk"})]}, "no observation on"),
        ({"trees": [(5, 0, {"tree_height": 1200})]}, "tree_height is 1200"),
        ({"trees": [([5, 9], [0, 0], {})]}, "must hold points or polygons"),
        ({"water": [(5, -9, {})]}, "polygons"),
        ({"extra": "[regional]\nperiod_end_year = 2040"}, "terrain_year"),
    ],
)
def test_bad_layers_are_refused(tmp_path, given, message):
    with pytest.raises(InputError, match=message):
        run_canal(tmp_path, "observations", **given)


def test_an_inspected_dike_proves_nothing_of_a_structure(tmp_path):
    seen = [(2, 0, {"code": "none"}), (38, 5, {"code": "sand_boil"})]
    given = {"observations": seen, "load_seen": "design", "defence_type": "structure"}
    rows = run_canal(tmp_path, "observations", **given)("observations_profiles")
    assert (rows.verdict.iloc[0], rows.verdict.iloc[-1]) == ("tailored", "fail")


def test_an_empty_layer_means_no_trees(tmp_path):
    layer = run_canal(tmp_path, "nwobo", trees=[])
    assert set(layer("nwobo").verdict) == {"not_applicable"}
    assert layer("findings").message.str.contains("the layer is empty").any()
