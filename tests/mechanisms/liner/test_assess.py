import numpy as np
import pytest

import dijkvak
from dijkvak.core.errors import InputError
from support import calc, make_project, plain_dike

STACKS = """liner_stack,name,kind,thickness,unit_weight,friction_angle,interface_friction_angle
good,cover,soil,1.0,18,35,34
good,membrane,seal,0.002,,,32
smooth,cover,soil,1.0,18,35,34
smooth,membrane,seal,0.002,,,20
weak,cover,soil,1.0,18,18,34
weak,membrane,seal,0.002,,,32
"""
TABLE = 'stacks = "stacks.csv"\n'
LOADS = "vehicle_weight = 50\ndrain_water_depth = 0\n"
ONE_LAYER = """liner_cover_thickness = 1
liner_cover_unit_weight = 18
liner_cover_friction_angle = 35
interface_friction_angle = 30
"""


def run(folder, defaults="", stretches=(), surface=plain_dike, liner=TABLE, column="liner_stack"):
    extra = f"[defaults]\n{defaults}\n[liner]\n{liner}\n"
    extra += '[[attributes]]\npath = "where.csv"' if stretches else ""
    length = 100 * (len(stretches) or 1)
    path = make_project(folder, surface, length=length, mechanisms=["liner"], extra=extra)
    (folder / "stacks.csv").write_text(STACKS)
    rows = (f"{100 * i},{100 * i + 100},{name}\n" for i, name in enumerate(stretches))
    (folder / "where.csv").write_text(f"start_m,end_m,{column}\n" + "".join(rows))
    return dijkvak.read_results(dijkvak.run_project(path))


def with_berm(chainage, offset):
    return np.interp(offset, [-18, -3, 3, 12, 24, 30], [0, 5, 5, 2, 2, 0])


def test_each_stretch_gets_the_verdict_of_its_stack(tmp_path):
    results = run(tmp_path, LOADS + "liner_side = 'both'", ["good", "smooth", "weak", "", "typo"])
    sections = results["liner"]
    assert sections.verdict.tolist() == ["pass", "fail", "fail", "not_applicable", "no_data"]
    assert sections.interface[1:3].tolist() == ["membrane on subsoil", "inside cover"]
    assert "typo" in sections.reason[4]
    assert sections.required_reinforcement[0] == 0 < sections.required_reinforcement[1]
    assert len(results["liner_interfaces"]) == 3 * 2 * 3 * 3  # sections, faces, planes, cases

    row = results["liner_profiles"].iloc[0]
    assert (row.slope_angle, row.slope_length) == pytest.approx((18.43, 15.81), rel=0.03)
    names = "slope_angle slope_length cover_thickness cover_unit_weight interface_friction_angle"
    again = calc("liner", **{name: row[name] for name in names.split()}, vehicle_weight=50)
    assert row.factor == pytest.approx(again["factor_with_berm"])
    lowest = results["liner_interfaces"].query("liner_stack == 'good'").groupby("load_case")
    assert lowest.factor_with_berm.min().diff().min() > 0


def test_unknown_loads_can_fail_but_never_pass(tmp_path):
    sections = run(tmp_path, "", ["good", "smooth"])["liner"]
    assert sections.verdict.tolist() == ["no_data", "fail"]
    assert sections.missing[0] == "drain_water_depth, vehicle_weight"


def test_a_blocked_drain_governs_as_the_accidental_case(tmp_path):
    blocked = "[liner.accidental]\ndrain_water_depth = 1.0\nwater_fill_ratio = 1"
    section = run(tmp_path, LOADS, ["good"], liner=TABLE + blocked)["liner"].iloc[0]
    assert (section.verdict, section.load_case) == ("fail", 3)


@pytest.mark.parametrize("on_seal", ["true", "false"])
def test_a_berm_in_the_profile_helps_only_when_it_lies_on_the_seal(tmp_path, on_seal):
    defaults = f"liner_side = 'inner'\nliner_berm_on_seal = {on_seal}\n"
    defaults += "liner_berm_friction_angle = 30"
    row = run(tmp_path, LOADS + defaults, ["smooth"], with_berm)["liner_profiles"].iloc[0]
    if on_seal == "true":
        assert (row.berm_height, row.berm_width) == pytest.approx((2, 12), rel=0.1)
        assert row.factor_without_berm < 1.1 < row.factor_with_berm
        assert row.verdict == "tailored"  # the cover above the berm still slides
    else:
        assert (row.verdict, row.berm_resistance) == ("fail", 0)


def test_attributes_alone_describe_one_layer_between_two_offsets(tmp_path):
    layer = ONE_LAYER + "liner_stack = 'yes'\nliner_start_offset = 6\nliner_end_offset = 15"
    row = run(tmp_path, LOADS + layer)["liner_profiles"].iloc[0]
    assert (row.verdict, row.face) == ("pass", "inner slope")
    assert row.slope_length == pytest.approx(np.hypot(9, 3), 0.01)


def test_the_calculators_names_as_attributes_give_the_calculators_factor(tmp_path):
    named = {"interface_friction_angle": 20, "vehicle_weight": 50, "drain_water_depth": 1.0}
    named |= {"drain_thickness": 0.3, "drain_unit_weight": 18, "drain_submerged_unit_weight": 9}
    named |= {"berm_height": 2, "berm_width": 6, "berm_friction_angle": 25, "load_case": 2}
    cover = {"cover_thickness": 1, "cover_unit_weight": 17}
    defaults = named | {f"liner_{name}": value for name, value in cover.items()}
    defaults |= {"cover_friction_angle": 35, "liner_stack": "'yes'", "liner_side": "'outer'"}
    text = "\n".join(f"{name} = {value}" for name, value in defaults.items())
    row = run(tmp_path, text)["liner_profiles"].iloc[0]
    again = calc("liner", **named, **cover, **row[["slope_angle", "slope_length"]])
    assert (row.interface, row.verdict) == ("drain on seal", again["verdict"])
    assert row.factor_with_berm == pytest.approx(again["factor_with_berm"])


def test_a_lined_ditch_is_not_flat(tmp_path):
    def with_ditch(chainage, offset):
        return plain_dike(chainage, offset) + np.interp(offset, [40, 42, 46, 48], [0, -2, -2, 0])

    between = "liner_start_offset = 25\nliner_end_offset = 60"
    row = run(tmp_path, LOADS + between, ["good"], with_ditch)["liner_profiles"].iloc[0]
    assert (row.verdict, row.face) == ("fail", "inner slope")
    assert row.slope_angle == pytest.approx(45, abs=5)


def test_one_berm_does_not_hold_up_both_slopes(tmp_path):
    defaults = "liner_start_offset = -18\nliner_end_offset = 18\n"
    defaults += "berm_height = 5\nberm_width = 10\nberm_friction_angle = 30"
    assert run(tmp_path, LOADS + defaults, ["smooth"])["liner"].missing.tolist() == ["liner_side"]


@pytest.mark.parametrize(
    ("project", "verdicts"),
    [
        ({"liner": ""}, ["not_applicable"]),
        ({"defaults": "liner_stack = 'geen'"}, ["not_applicable"]),
        ({}, ["no_data"]),
        ({"stretches": [""]}, ["no_data"]),
        ({"liner": "[liner.temporary]\nvehicle_weight = 200"}, ["no_data"]),
        ({"liner": "", "defaults": "liner_slope_angle = 20"}, ["no_data"]),
        ({"liner": "", "defaults": LOADS}, ["no_data"]),
        (
            {"column": "liner_stack,liner_side", "stretches": ["good,outer", ",", ",outer"]},
            ["no_data", "not_applicable", "no_data"],
        ),
    ],
)
def test_a_liner_that_the_project_declares_is_never_passed_over(tmp_path, project, verdicts):
    assert run(tmp_path, **project)["liner"].verdict.tolist() == verdicts


def test_a_short_liner_between_two_cross_sections_is_found(tmp_path):
    project = make_project(
        tmp_path,
        length=100,
        mechanisms=["liner"],
        extra=f'[liner]\n{TABLE}[[attributes]]\npath = "where.csv"',
    )
    (tmp_path / "stacks.csv").write_text(STACKS)
    (tmp_path / "where.csv").write_text("start_m,end_m,liner_stack\n41,47,smooth\n")
    sections = dijkvak.read_results(dijkvak.run_project(project))["liner"]
    assert sections.verdict.tolist() == ["not_applicable", "fail", "not_applicable"]


def test_a_misspelt_stack_is_not_taken_for_the_cover_of_the_attributes(tmp_path):
    section = run(tmp_path, LOADS + ONE_LAYER, ["smoth"])["liner"].iloc[0]
    assert (section.verdict, section.missing) == ("no_data", "liner_stack")


@pytest.mark.parametrize(
    ("start", "end", "side", "verdict"),
    [
        (20, 30, "both", "not_applicable"),
        (6, 15, "outer", "no_data"),
        (6, 6, "both", "no_data"),
        (35, 55, "both", "no_data"),
        (6, 55, "both", "no_data"),
    ],
)
def test_a_liner_is_flat_or_sound_only_where_the_terrain_shows_it(
    tmp_path, start, end, side, verdict
):
    def with_water(chainage, offset):
        return np.where(abs(offset - 45) < 4, np.nan, plain_dike(chainage, offset))

    place = f"liner_start_offset = {start}\nliner_end_offset = {end}\nliner_side = '{side}'"
    assert run(tmp_path, LOADS + place, ["good"], with_water)["liner"].verdict.tolist() == [verdict]


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("18,35,34", "18,,34", "row 2: cover needs a friction_angle"),
        (",,,20", ",,,", "row 5: interface_friction_angle is empty"),
        ("0.002", "-0.002", "row 3: thickness is -0.002"),
    ],
)
def test_a_fault_in_a_stack_is_named_with_its_row(tmp_path, right, wrong, message):
    project = make_project(tmp_path, length=50, mechanisms=["liner"], extra=f"[liner]\n{TABLE}")
    (tmp_path / "stacks.csv").write_text(STACKS.replace(right, wrong, 1))
    with pytest.raises(InputError, match=f"stacks.csv, {message}"):
        dijkvak.run_project(project)


def test_a_slope_given_as_its_cotangent_passes_nothing(tmp_path):
    rows = run(tmp_path, LOADS + "liner_slope_angle = 3", ["smooth"])["liner_profiles"]
    assert (set(rows.verdict), set(rows.missing)) == ({"no_data"}, {"liner_slope_angle"})
