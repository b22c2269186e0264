"""Whole runs of a design, and the search for the least one, on a generated dike of 5 m."""

import json
import re
import shutil
import zipfile

import numpy as np
import pyogrio
import pytest
import shapely

import dijkvak
from dijkvak.core.errors import InputError, Problems
from dijkvak.examples import invented
from dijkvak.physics.slope import stresses
from dijkvak.physics.slope.ground import ground_of
from dijkvak.physics.slope.stored import Solved
from dijkvak.results.export import export_result
from dijkvak.results.report import write_report
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.tools.reinforce import reinforce
from dikes import layer, move, point, run
from support import dijkvak_command, make_project, plain_dike

SOILS = """\
soil_name,aquifer,unit_weight,permeability,d70,friction_angle,cohesion,strength_ratio,strength_exponent,pop
clay,no,16,,,,,0.22,0.8,15
sand,yes,20,0.0003,0.00025,33,,,,
body,no,18,,,30,8,0.4,0.8,60
light,no,11,,,30,8,0.4,0.8,60
"""
DEFAULTS = """[profiles]
spacing = 50
[defaults]
dike_material = "body"
characteristic_strengths = true
trajectory_length = 300
mean_water_level = 0
daily_head = -0.5
daily_phreatic_level = 1
foreland_leakage_length = 200
hinterland_leakage_length = 100
polder_level = -0.6
ditch_depth = 0.4
"""
BERM = "added_berm_width = 12\nadded_berm_level = 2\n"
GIVEN_BACK = '[[attributes]]\npath = "{}"\nlayer = "measures"\n'


def project_of(folder, surface=plain_dike, extra="", **options):
    options = {"length": 50.0, "covers": (6.0,), "mechanisms": ("stph", "stbi")} | options
    project = make_project(folder, surface, extra=DEFAULTS + extra, cell=0.5, **options)
    (folder / "soils.csv").write_text(SOILS)
    return project


def with_berm(chainage, x):
    return np.interp(x, [-18, -3, 3, 12, 24, 30], [0, 5, 5, 2, 2, 0])


def with_ditch(chainage, x):
    return plain_dike(chainage, x) + np.interp(x, [22, 23.5, 25.5, 27], [0, -0.6, -0.6, 0])


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    return run(project_of(tmp_path_factory.mktemp("fresh"), extra=BERM))


@pytest.fixture(scope="module")
def consolidated(tmp_path_factory):
    return run(project_of(tmp_path_factory.mktemp("old"), extra=BERM + "fill_consolidated = true"))


def test_a_consolidated_berm_is_the_same_as_one_in_the_raster(consolidated, tmp_path):
    in_raster = run(project_of(tmp_path, with_berm))
    for code in ("stph", "stbi"):
        ours, theirs = (layer(result, code).iloc[0] for result in (consolidated, in_raster))
        assert ours.verdict == theirs.verdict
        assert ours.factor == pytest.approx(theirs.factor, rel=0.02, nan_ok=True)


def effective_stress(result, x, z):
    strips = ground_of(Solved.from_json(layer(result, "stbi_models").model[0]).stages).strips
    total, pore, _ = stresses.stress(strips, 0, stresses.strip_at(strips.x, x), x, z)
    return total - pore


def test_fresh_fill_adds_no_effective_stress_in_clay(fresh, consolidated):
    """Under the middle of the berm lie 2 m of fill of 18 kN/m3, and clay of 16 kN/m3."""
    clay = 3 * 16 - 9.81 * (3 - 0.25)  # the daily head falls from the ground to -0.5 m in 6 m
    assert effective_stress(fresh, 21, -3) == pytest.approx(clay, abs=1)
    assert effective_stress(consolidated, 21, -3) > clay + 2 * (18 - 9.81)
    in_sand = [effective_stress(result, 21, -8) for result in (fresh, consolidated)]
    assert in_sand[0] == pytest.approx(in_sand[1])
    young, old = (layer(result, "stbi").iloc[0] for result in (fresh, consolidated))
    assert young.factor < 0.95 * old.factor
    assert "fill_consolidated" in young.assumed
    assert "fill_consolidated" not in old.assumed


def test_the_fill_is_a_soil_of_the_users_choice(fresh, tmp_path):
    light = run(project_of(tmp_path, extra=BERM + 'fill_material = "light"'))
    lighter = effective_stress(fresh, 21, -8) - effective_stress(light, 21, -8)
    assert lighter == pytest.approx(2 * (18 - 11), rel=0.03)
    unknown = run(project_of(tmp_path, extra=BERM + 'fill_material = "gold"'))
    assert layer(unknown, "stbi").verdict[0] == "no_data"
    assert "fill_material is gold" in layer(unknown, "stbi").reason[0]


def test_everything_says_that_it_is_a_design(fresh, tmp_path):
    assert "not of the present dike" in fresh.warnings[-1]
    assert "this is a design" in layer(fresh, "stbi").reason[0]
    assert "Ground before the measure" in set(layer(fresh, "drawings").label)
    assert layer(fresh, "measures").volume_m3[0] == pytest.approx(50 * 12 * 2, rel=0.05)
    assert layer(fresh, "footprints").area[0] == pytest.approx(50 * (30 - 12), rel=0.06)
    write_report(fresh.path, tmp_path / "report.html", "nl")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<h1>ONTWERP: " in page
    assert "Huidig maaiveld" in page
    assert "design" in export_result(fresh.path, "stix", tmp_path).notes[0].reason
    with zipfile.ZipFile(next(tmp_path.glob("*.stix"))) as archive:
        loads = json.loads(archive.read("loads/loads_1.json"))["LayerLoads"]
    degrees = [sorted(x["Degree"] for x in one["Consolidations"]) for one in loads]
    assert [one for one in degrees if min(one) < 100] == [[0, 0, 100]]  # body, clay and sand


def test_a_point_of_a_design_never_becomes_a_correction_of_the_dike(tmp_path):
    project = project_of(tmp_path, extra=BERM, mechanisms=("stph",))
    first = run(project)
    assert point(first, 25, "inner_toe").source == "design"
    move(first, invented.winding_line(50.0), 25.0, "inner_toe", 40.0)
    second = run(project)
    assert any("not kept" in warning for warning in second.warnings)
    assert point(second, 25, "inner_toe").offset_m == pytest.approx(30, abs=0.3)


def test_a_berm_without_a_level_is_refused(tmp_path):
    with pytest.raises(InputError, match="added_berm_level is missing"):
        run(project_of(tmp_path, extra="added_berm_width = 12"))


def test_a_pit_behind_a_filled_ditch_is_found(tmp_path):
    """The ditch is lower, so on the present dike the pit needs no cross-section of its own."""

    def with_pit(chainage, x):
        is_pit = (np.abs(chainage - 50) < 3) & (np.abs(x - 48) < 15)
        return with_ditch(chainage, x) - 0.45 * is_pit

    extra = BERM + "ditch_filled = true"
    project = project_of(
        tmp_path, with_pit, extra, length=100.0, covers=(1.0,), mechanisms=["stph"]
    )
    assert layer(run(project), "stph_profiles").exit_ground_level.min() < -0.4


@pytest.mark.parametrize(("extra", "offset"), [("", 34), ("ditch_filled = true\n", None)])
def test_a_ditch_on_the_map_moves_or_is_filled_too(tmp_path, extra, offset):
    extra = BERM + extra + '[piping]\nditches = "ditch.geojson"\n'
    project = project_of(tmp_path, extra=extra, covers=(1.0,), mechanisms=["stph"])
    banks = invented.beside(invented.winding_line(50.0), [0, 50, 50, 0], [22, 22, 26, 26])
    invented.write_features(tmp_path / "ditch.geojson", [(shapely.polygons(banks), {"id": 1})])
    rows = layer(run(project), "stph_profiles")
    assert set(rows.exit_kind) == {"ditch" if offset else "ground"}
    assert rows.exit_offset.to_numpy() == pytest.approx(offset or 30, abs=0.6)


@pytest.fixture(scope="module")
def reinforced(tmp_path_factory):
    """Piping fails on thinner cover from 100 to 200 m, and the crest dips from 230 to 260 m."""

    def surface(chainage, x):
        return np.minimum(with_ditch(chainage, x), np.where(np.abs(chainage - 245) < 15, 3.9, 5))

    folder = tmp_path_factory.mktemp("reinforced")
    extra = 'sod_quality = "closed"\nsubsidence = 0\ndike_type = "clay"\n'
    options = {"length": 300.0, "covers": (18.0, 9.0, 18.0), "mechanisms": ("stph", "gekb")}
    project = project_of(folder, surface, extra, **options)
    rows = (folder / "loads.csv").read_text().splitlines()
    waves = [f"{rows[0]},wave_height,wave_period", *(f"{row},0.3,2" for row in rows[1:])]
    (folder / "loads.csv").write_text("\n".join(waves))
    house = shapely.points(invented.beside(invented.winding_line(300.0), [150], 35)[0]).buffer(3)
    invented.write_features(folder / "houses.geojson", [(house, {"id": 1})])
    text = project.read_text().replace("[terrain]", '[terrain]\nbuildings = "houses.geojson"')
    project.write_text(text)
    done = dijkvak_command("reinforce", project)
    assert done.returncode == 0, done.stderr
    return project, layer(folder / "measures.gpkg", "measures"), done.stdout


def verdicts_with(project, measures, name):
    """The verdicts, along each measure, of what it solves."""
    pyogrio.write_dataframe(measures, project.with_name(f"{name}.gpkg"), layer="measures")
    (design := project.with_name(f"{name}.toml")).write_text(
        project.read_text() + GIVEN_BACK.format(f"{name}.gpkg")
    )
    result = run(design, output=project.with_name(f"result_{name}.gpkg"))
    return [
        set(rows.verdict[(rows.start_m < one.end_m) & (rows.end_m > one.start_m)])
        for one in measures.itertuples()
        for rows in [layer(result, one.solves)]
    ]


def test_each_failing_stretch_gets_a_measure_that_can_be_built(reinforced):
    _, measures, said = reinforced
    berm, crest = measures.itertuples()
    assert (berm.start_m, berm.end_m, berm.solves, berm.remains) == (100, 200, "stph", "")
    assert (berm.added_berm_width % 1, berm.added_crest_height, berm.buildings) == (0, 0, 1)
    assert (crest.solves, crest.added_berm_width, crest.buildings) == ("gekb", 0, 0)
    assert crest.end_m - crest.start_m == 50
    assert "buildings in the footprint: 1" in said


def test_the_measures_are_enough_and_less_is_not(reinforced):
    project, measures, _ = reinforced
    assert verdicts_with(project, measures, "least") == [{"pass"}, {"pass"}]
    less = measures.assign(
        added_berm_width=(measures.added_berm_width - 2).clip(0),
        added_crest_height=(measures.added_crest_height - 0.2).clip(0),
    )
    assert all(found - {"pass"} for found in verdicts_with(project, less, "less"))


def test_the_file_of_measures_needs_no_layer_named(reinforced):
    (design := reinforced[0].with_name("design.toml")).write_text(
        reinforced[0].read_text() + '[[attributes]]\npath = "measures.gpkg"\n'
    )
    (dike,) = read_inputs(dijkvak.load_project(design), Problems()).dikes
    assert dike.attributes["added_berm_width"].edges == pytest.approx([100, 200], abs=0.01)


def search(project):
    opened = dijkvak.load_project(project)
    output = project.with_name("measures.gpkg")
    return reinforce(opened, output, 1, lambda share, text: None, Problems())


def test_a_berm_for_stability_is_enough_and_less_is_not(tmp_path):
    project = project_of(tmp_path, mechanisms=["stbi"])
    (tmp_path / "soils.csv").write_text(SOILS.replace("0.22,0.8,15", "0.2,0.8,12"))
    search(project)
    measures = layer(tmp_path / "measures.gpkg", "measures")
    assert verdicts_with(project, measures, "least") == [{"pass"}]
    less = measures.assign(added_berm_width=measures.added_berm_width - 2)
    assert verdicts_with(project, less, "less") != [{"pass"}]


def test_what_soil_cannot_solve_remains(reinforced, tmp_path):
    project = shutil.copytree(reinforced[0].parent, tmp_path / "copy") / "project.toml"
    text = project.read_text().replace("spacing = 50", "spacing = 50\ninside = 45")
    project.write_text(text + "added_crest_height = 1\n")
    (project.with_name("judged.csv")).write_text(
        "start_m,end_m,mechanism,verdict,motivation\n200,300,gekb,fail,seen\n"
    )
    project.write_text(project.read_text() + '[judgements]\npath = "judged.csv"\n')
    (piping, judged), warnings = search(project)
    assert (piping["volume_m3"], piping["solves"], piping["remains"]) == (0, "", "stph")
    # Of 45 m, the dike takes 18 m and 10 m must stay free. The berm's own slope is as the dike's.
    assert re.match(r"stph: inside = 45 m .* a berm of 1[67] m, which is not", piping["remark"])
    assert (judged["remains"], judged["remark"]) == ("gekb", "gekb: an own verdict governs")
    assert "starts from the present dike" in warnings[-1]


def test_a_limit_of_the_search_itself_is_named_with_the_way_past_it(tmp_path):
    project = project_of(tmp_path, mechanisms=["stph"], covers=(1.0,))
    (tmp_path / "soils.csv").write_text(SOILS.replace("0.0003,0.00025", "0.001,0.00015"))
    project.write_text(project.read_text().replace("leakage_length = 100", "leakage_length = 5000"))
    (row,), _ = search(project)
    assert re.search(r"a berm of 100 m wide at 4\.[45] m NAP.* added_berm_width", row["remark"])


def test_the_result_of_a_run_is_never_replaced(fresh):
    done = dijkvak_command("reinforce", fresh.path.parent, "-o", fresh.path)
    assert done.returncode == 2
    assert "a run's result" in done.stderr
