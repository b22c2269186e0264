"""Banks in front of the plain dike: its outer toe lies 18 m from the line, at NAP."""

import numpy as np
import pytest

import dijkvak
from dijkvak.examples import invented
from dijkvak.examples.river import write_cpt
from support import calc, dijkvak_command, make_project, plain_dike

TOE, WATER = 18.0, -1.0
LINE = invented.winding_line(100, swing=0, start=(150_050, 430_050))
NEAR = [(60, 0), (115, -11), (200, -11)]  # distance from the toe, and level
CONDITIONS = {"artificial_foreland": "false", "ground_acceleration": 0}
KNOWN_SAND = "d50 = 0.00025\nmigration_rate = 1"
SHAPES = {
    "far beyond the cross-section": [(500, 0), (555, -11), (640, -11)],
    "near": NEAR,
    "gentle": [(30, 0), (130, -10), (200, -10)],
    "steep": [(30, 0), (60, -10), (220, -10)],
    "at the dike": [(30, -10), (90, -10)],
    "stops short": [(500, 0), (540, -8)],
    "stops short of the far bank": [(400, 0), (440, -8), (441, np.nan), (560, np.nan), (561, 0)],
    "side channel": [(20, 0), (35, -6), (60, -6), (90, 0), (500, 0), (600, -15), (660, -15)],
    "terrace": [(20, 0), (38, -6), (500, -7), (600, -20), (660, -20)],
    "ends on a shelf": [(50, 0), (68, -2), (100, -2)],
    "ends on a terrace past the cross-section": [(130, 0), (140, -1), (170, -7), (195, -7)],
    "ends on a distant shoal": [(200, 0), (230, -3), (290, -3)],
    "no channel": [(20, -0.4), (200, -0.4)],
    "gap": [(40, 0), (41, np.nan), (399, np.nan), (400, -2), (480, -10), (560, -10)],
    "unsounded": [(100, 0), (101, np.nan), (300, np.nan)],
}


def level_of(bank, offset):
    x, z = np.array([(0, 0), *bank], float).T
    return np.interp(-offset - TOE, x, z, right=np.nan)


def project(folder, banks, extra="", defaults="", raster=True, water=np.nan, length=None):
    """Each bank holds for an equal part of the line; the terrain shows `water` above the bed."""
    line = invented.winding_line(length or 100 * len(banks), swing=0, start=(150_050, 430_050))

    def bed(chainage, offset):
        index = np.clip(chainage * len(banks) // line.length, 0, len(banks) - 1).astype(int)
        return np.array([level_of(bank, offset) for bank in banks])[index, np.arange(len(index))]

    def terrain(chainage, offset):
        level = plain_dike(chainage, offset) + bed(chainage, offset)
        return np.where(level < WATER, water, level)

    def wet(chainage, offset):
        return np.where((level := bed(chainage, offset)) < WATER + 0.9, level, np.nan)

    grid = {"cell": 2.0, "tile": 250.0, "half_width": max(b[-1][0] for b in banks) + 30}
    usual = "".join(f"{name} = {x}\n" for name, x in CONDITIONS.items() if name not in defaults)
    extra = f"[defaults]\nlow_water_level = -1.5\n{usual}{defaults}\n{extra}"
    path = make_project(folder, terrain, line=line, mechanisms=["vlzv"], extra=extra, **grid)
    if raster:
        invented.write_terrain(folder, line, wet, name="bed", **grid)
        path.write_text(path.read_text().replace("[soil]", 'bathymetry = "bed_*.tif"\n[soil]'))
    return path


def run(path):
    return dijkvak.read_results(dijkvak.run_project(path))


def write_survey(path, banks_by_chainage, line=LINE):
    offset, rows = np.arange(-260.0, 20), []
    for chainage, bank in banks_by_chainage.items():
        points = invented.beside(line, np.full(len(offset), chainage), offset)
        rows += [
            {"X": x, "Y": y, "Z": z, "RFLNAAM": f"P{chainage}"}
            for (x, y), z in zip(points, level_of(bank, offset), strict=True)
            if np.isfinite(z)
        ]
    invented.write_rows(path, rows)


@pytest.fixture(scope="module")
def shapes(tmp_path_factory):
    return run(project(tmp_path_factory.mktemp("shapes"), list(SHAPES.values())))


def at(results, shape):
    rows = results["vlzv_profiles"]
    return rows.loc[(rows.chainage_m - 100 * list(SHAPES).index(shape) - 50).abs().idxmin()]


@pytest.mark.parametrize(
    ("shape", "verdict", "reason"),
    [
        ("far beyond the cross-section", "no_data", "give d50"),
        ("near", "tailored", "too likely"),
        ("steep", "tailored", "too steep"),
        ("at the dike", "tailored", "too steep"),
        ("stops short", "no_data", "end before"),
        ("stops short of the far bank", "no_data", "end before"),
        ("side channel", "tailored", "too steep"),
        ("terrace", "tailored", "too steep"),
        ("ends on a shelf", "no_data", "open water"),
        ("ends on a terrace past the cross-section", "no_data", "open water"),
        ("ends on a distant shoal", "no_data", "open water"),
        ("gentle", "tailored", "too likely"),
        ("no channel", "not_applicable", "no channel"),
        ("gap", "no_data", "gap"),
        ("unsounded", "no_data", "no bathymetry"),
    ],
)
def test_verdict_of_each_shape(shapes, shape, verdict, reason):
    row = at(shapes, shape)
    assert row.verdict == verdict
    assert reason in row.reason


def test_the_bank_is_found_where_it_was_made(shapes):
    row = at(shapes, "far beyond the cross-section")
    assert row.channel_edge_offset == pytest.approx(-518, abs=1.5)
    assert (row.channel_depth, row.bank_slope_cotangent) == pytest.approx((11, 5), abs=0.2)
    assert "channel_bottom_level" in row.assumed  # the far bank was not sounded
    assert shapes["findings"].message.str.contains("no deeper channel").any()


def test_the_calculator_redoes_a_cross_section(shapes):
    row = at(shapes, "near")
    names = "channel_depth bank_slope_cotangent dike_height outer_slope_cotangent d50"
    names += " edge_height_above_low_water state_parameter cohesive_layers_factor"
    inputs = {name: row[name] for name in names.split()}
    again = calc("flow-slide", **inputs, foreland_width=row.foreland_width - 12, section_length=50)
    assert row.probability == pytest.approx(again["section_probability"])
    assert "state_parameter" in row.assumed
    assert "migration_rate" in row.assumed


def test_sections_are_judged_on_their_own_length_and_stay_out_of_the_grade(tmp_path):
    banks = [NEAR, SHAPES["far beyond the cross-section"]]
    shapes = run(project(tmp_path, banks, defaults="d50 = 0.00025\nmigration_rate = 2"))
    sections = shapes["vlzv"]
    assert sections.required_probability.tolist() == pytest.approx(list(sections.length_m * 1e-5))
    passed = sections[sections.verdict == "pass"].dropna(subset="section_probability")
    assert len(passed)
    assert (passed.section_probability <= passed.required_probability).all()
    assert shapes["trajectories"].category.isna().all()


def test_a_section_says_how_much_foreland_it_lacks(shapes):
    """The signal profile ends at 20 + 2 * 11 + 12 + 10 * 11 m, and the bank at 60 + 5 * 22 / 3."""
    section = shapes["vlzv"].query("start_m < 150 < end_m").iloc[0]
    assert section.extra_foreland_width == pytest.approx(164 - 96.7, abs=6)


def test_map_and_viewer_show_the_bank(shapes):
    assert set(shapes["vlzv_lines"].kind) == {"channel_edge", "influence_line", "slide_reach"}
    assert {"Signal profile", "Schematic bank"} <= set(shapes["drawings"].label)


def test_the_waters_surface_in_the_terrain_hides_nothing(tmp_path):
    row = run(project(tmp_path, [NEAR], water=WATER))["vlzv_profiles"].iloc[1]
    assert row.channel_depth == pytest.approx(11, abs=0.1)


def test_measured_sand_lets_the_simple_test_decide(tmp_path):
    banks = [SHAPES["gentle"], SHAPES["far beyond the cross-section"]]
    rows = run(project(tmp_path, banks, defaults=KNOWN_SAND))["vlzv_profiles"].iloc[[1, -2]]
    assert list(zip(rows.verdict, rows.decided_by, strict=True)) == [("pass", "1e"), ("pass", "1a")]


@pytest.mark.parametrize(("undermined", "verdict"), [("false", "pass"), ("true", "tailored")])
def test_a_revetment_down_to_the_bottom_passes_unless_undermined(tmp_path, undermined, verdict):
    defaults = f"{KNOWN_SAND}\nrevetment_length = 70\nrevetment_undermined = {undermined}"
    defaults += "\nassessment_period = 5"
    row = run(project(tmp_path, [SHAPES["steep"]], defaults=defaults))["vlzv_profiles"].iloc[1]
    assert (row.verdict, row.decided_by) == (verdict, "1b")
    assert row.margin == pytest.approx(2 * (row.channel_depth + row.foreland_drop) + 5)


def test_dense_sand_in_cpts_turns_the_verdict(tmp_path):
    path = project(tmp_path, [NEAR], '[flow_slide]\ncpts = "*.gef"', KNOWN_SAND)
    for number in range(4):
        write_cpt(tmp_path / f"{number}.gef", invented.beside(LINE, 20 * number, -50)[0], -1, 12)
    row = run(path)["vlzv_profiles"].iloc[1]
    assert (row.verdict, row.cpts) == ("pass", "0, 1, 2, 3")
    assert row.state_parameter < -0.05
    assert "state_parameter" not in row.assumed

    whole = (tmp_path / "2.gef").read_text()
    for broken in (whole[:2000], whole[:20]):  # the second does not even say where it was made
        (tmp_path / "2.gef").write_text(broken)
        layers = run(path)
        assert layers["vlzv_profiles"].iloc[1][["verdict", "missing"]].tolist() == [
            "no_data",
            "cpts",
        ]
        assert layers["findings"].message.str.contains(r"2.gef, line \d+: .*left out").any()


def test_a_cpt_counts_by_its_whole_distance_and_one_too_far_is_named(tmp_path):
    """It may lie 100 m behind the dike. The last is 20 m inland, but 150 m past the end."""
    path = project(tmp_path, [NEAR], extra='[flow_slide]\ncpts = "*.gef"\ncpt_reach = 300')
    start, end = invented.beside(LINE, [0, 100], 20)
    places = {
        "channel": invented.beside(LINE, 50, -250)[0],
        "far_bank": invented.beside(LINE, 50, -350)[0],
        "inland": invented.beside(LINE, 50, 150)[0],
        "past_the_end": end + 1.5 * (end - start),
    }
    for name, place in places.items():
        write_cpt(tmp_path / f"{name}.gef", place, -1, 12)
    results = run(path)
    assert set(results["vlzv_profiles"].cpts) == {"channel"}
    unused = "far_bank.gef, inland.gef, past_the_end.gef hold no CPT near a dike"
    assert results["findings"].message.str.contains(unused).any()


def test_check_takes_a_survey_for_bathymetry(tmp_path):
    path = project(tmp_path, [NEAR], extra='[[flow_slide.surveys]]\npaths = "b.csv"', raster=False)
    write_survey(tmp_path / "b.csv", {50: NEAR})
    done = dijkvak_command("check", path)
    assert done.returncode == 0
    assert "bathymetry" not in done.stdout


def test_dated_surveys_give_the_rate_and_the_worst_profile(tmp_path):
    surveys = "".join(
        f'[[flow_slide.surveys]]\npaths = "{year}.csv"\ndate = {year}-01-01\n'
        for year in (2010, 2020)
    )
    path = project(tmp_path, [NEAR], extra=surveys, raster=False)
    write_survey(tmp_path / "2010.csv", {50: [(68, 0), (118, -10), (200, -10)]})
    write_survey(tmp_path / "2020.csv", {50: NEAR})
    row = run(path)["vlzv_profiles"].set_index("chainage_m").loc[50]
    assert (row.retreat_rate, row.deepening_rate) == pytest.approx((0.8, 0.1), abs=0.02)
    assert row.migration_rate == pytest.approx(0.8, abs=0.02)
    assert (row.foreland_width, row.channel_depth) == pytest.approx((50.4, 12.2), rel=0.03)


def test_between_two_profiles_the_worse_holds_and_beyond_their_reach_none(tmp_path):
    wide = [(170, 0), (200, -3), (220, -3), (240, -1.6)]
    path = project(tmp_path, [wide], defaults=KNOWN_SAND, raster=False, length=400)
    path.write_text(path.read_text().replace("[soil]", 'bathymetry = "bed.csv"\n[soil]'))
    line = invented.winding_line(400, swing=0, start=(150_050, 430_050))
    write_survey(tmp_path / "bed.csv", {30: SHAPES["steep"], 130: wide}, line)
    rows = run(path)["vlzv_profiles"].set_index("chainage_m").verdict
    assert set(rows.loc[:125]) == {"tailored"}
    assert set(rows.loc[130:230]) == {"pass"}
    assert set(rows.loc[231:]) == {"no_data"}


def test_surveyed_profiles_serve_as_the_foreland_too(tmp_path):
    def under_water(chainage, offset):
        return np.where(offset < -52, level_of(SHAPES["gentle"], offset), np.nan)

    path = project(tmp_path, [SHAPES["gentle"]], defaults=KNOWN_SAND)
    offset = np.arange(-54.0, 60)
    points = invented.beside(LINE, np.full(len(offset), 50), offset)
    levels = plain_dike(0, offset) + level_of(SHAPES["gentle"], offset) + 0.01
    rows = [
        {"X": x, "Y": y, "Z": z, "RFLNAAM": "P"} for (x, y), z in zip(points, levels, strict=True)
    ]
    invented.write_rows(tmp_path / "dry.csv", rows)
    path.write_text(path.read_text().replace("terrain_*.tif", "dry.csv"))
    for tile in tmp_path.glob("bed_*.tif"):
        tile.unlink()
    invented.write_terrain(tmp_path, LINE, under_water, name="bed", cell=2.0, half_width=250)
    assert set(run(path)["vlzv"].verdict) == {"pass"}


def test_a_project_without_any_of_its_input_says_what_is_missing(tmp_path):
    sections = run(make_project(tmp_path, length=100, mechanisms=["vlzv"]))["vlzv"]
    assert sections.verdict.tolist() == ["no_data"]
    assert sections.missing[0] == "bathymetry, low_water_level"


@pytest.mark.parametrize(
    ("years", "stated", "missing"),
    [((2001, 2005), "", "bathymetry"), ((2019, 2023), "profile_is_forecast = true", "forecast")],
)
def test_surveys_of_the_past_are_no_forecast(tmp_path, years, stated, missing):
    extra = "".join(f'[[flow_slide.surveys]]\npaths = ["{y}.csv"]\ndate = {y}\n' for y in years)
    banks = [[(width, 0), (width + 55, -11), (240, -11)] for width in (150, 146)]
    path = project(tmp_path, banks[1:], extra, f"{KNOWN_SAND}\n{stated}", raster=False)
    for year, bank in zip(years, banks, strict=True):
        write_survey(tmp_path / f"{year}.csv", {25: bank, 75: bank})
    sections = run(path)["vlzv"]
    assert set(sections.verdict) == {"no_data"} and sections.missing.str.contains(missing).all()


@pytest.mark.parametrize("kept", [0.0, 0.6])
@pytest.mark.parametrize("earlier", [[(30, 0), (130, -10), (200, -10)], [(20, -0.4), (200, -0.4)]])
def test_an_older_bed_does_not_stand_in_for_a_broken_survey(tmp_path, kept, earlier):
    """The bank used to be gentle, or absent. The survey that shows it steep can't be read."""
    path = project(tmp_path, [SHAPES["steep"]], defaults=KNOWN_SAND)
    grid = {"cell": 2.0, "tile": 250.0, "half_width": 250}
    invented.write_terrain(tmp_path, LINE, lambda _, x: level_of(earlier, x), name="old", **grid)
    path.write_text(path.read_text().replace('"bed_*.tif"', '["bed_*.tif", "old_*.tif"]'))
    for tile in tmp_path.glob("bed_*.tif"):
        tile.write_bytes(tile.read_bytes()[: int(kept * tile.stat().st_size)])
    assert set(run(path)["vlzv"].verdict) == {"no_data"}
