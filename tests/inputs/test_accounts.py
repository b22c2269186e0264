"""All that is read is used or named, and a value that can hardly be true earns no pass."""

import pytest

from inputs.polder import (
    IS_GREY,
    PASSES,
    at,
    levels,
    line,
    verdicts,
    write_map,
    write_raster,
)
from proof.verdicts import findings
from support import dijkvak_command

GRASS = {"sod_quality": "closed", "dike_type": "clay", "water_system": "upper_rivers"}
WEAK = {"trajectory_id": "T1", "start_m": 20, "end_m": 60, "sod_quality": "fragmentary"}
CLOSED = WEAK | {"start_m": 0, "end_m": 15, "sod_quality": "closed"}


@pytest.mark.parametrize(
    ("rows", "said", "passes_there"),
    [
        (
            [WEAK | {"trajectory_id": "T7"}],
            "row 3 is not used, as the project has no trajectory T7",
            True,
        ),
        ([WEAK | {"trajectory_id": "t-01"}], "row 3 is not used", False),
        ([WEAK | {"start_m": 0.02, "end_m": 0.06}], "row 3 look like kilometres", False),
        ([WEAK | {"start_m": 2000, "end_m": 6000}], "row 3 is not used, as it does not lie", True),
        ([WEAK | {"sod_quality": "open"}, WEAK], "sod_quality of row 4 is overruled", True),
        ([WEAK | {"zodekwal": "slecht"}], "these columns are not used: zodekwal", False),
    ],
)
def test_a_row_or_column_that_counts_nowhere_is_named(polder, rows, said, passes_there):
    table = [{"path": polder.rows("sod", [CLOSED, *rows])}]
    layers = polder.run(mechanisms=["gebu"], attributes=table, defaults=GRASS | {"subsidence": 0})
    assert said in findings(layers) and "sod.csv" in findings(layers)
    passes = layers["gebu"].query("verdict == 'pass'")
    assert ((passes.start_m < 60) & (passes.end_m > 20)).any() == passes_there


def test_a_row_along_a_short_part_of_a_long_trajectory_is_in_metres(polder):
    table = [{"path": polder.rows("sod", [CLOSED | {"end_m": 100}])}]
    given = GRASS | {"subsidence": 0, "trajectory_length": 100_000}
    assert verdicts(polder.run(mechanisms=["gebu"], attributes=table, defaults=given)) == PASSES


def test_a_far_feature_an_idle_default_and_an_idle_profile_are_named(polder):
    features = [(shape, {"polder_level": -0.8}) for shape in (line(), line(offset=900))]
    said = findings(polder.run(attributes=[{"path": polder.features("levels", features)}]))
    assert "levels.geojson: row 2 is not used" in said and "polder_level is used nowhere" in said
    assert "segment thick is not on the map" in said


def test_check_says_how_much_of_the_line_each_input_covers(polder):
    table = polder.rows("levels", [{"start_m": 0, "end_m": 30, "polder_level": -0.9}])
    said = dijkvak_command("check", polder.project(attributes=[{"path": table}])).stdout
    for name, length in (("terrain", 100), ("soil", 100), ("polder_level (levels.csv)", 30)):
        assert f"{name} covers {length} of 100 m" in said


@pytest.mark.parametrize(
    ("name", "values"), [("polder_level", (-1.6, 0.0)), ("ditch_bottom_level", (-8.0, 0.0))]
)
def test_a_zero_that_stands_for_an_empty_cell_earns_no_pass(polder, name, values):
    short = name[:10]
    features = [(line(a, a + 50), {short: x}) for a, x in zip((0, 50), values, strict=True)]
    write_map(polder / "levels.shp", features)
    layers = polder.run(attributes=[{"path": "levels.shp"}])
    assert "pass" not in verdicts(layers)
    assert f"{name} (levels.shp) is 0" in findings(layers)
    assert f"{name} is 0 in row 2" in findings(layers)


@pytest.mark.parametrize(
    ("code", "given"),
    [
        ("stph", {"hinterland_leakage_length": 0.3}),
        ("stph", {"hinterland_length": 0.5}),
        ("gebu", {"storm_duration": 2100}),
    ],
)
def test_a_value_in_another_unit_earns_no_pass(polder, code, given):
    write_raster(polder / "terrain.tif", levels(ditch=False))
    assert verdicts(polder.run(mechanisms=[code], defaults=GRASS | {"subsidence": 0})) == PASSES
    layers, ((name, value),) = polder.run(defaults=given), given.items()
    assert verdicts(layers) == IS_GREY
    assert f"{name} ([defaults]) is {value}" in findings(layers)


def test_the_subsidence_of_one_year_is_no_total(polder):
    layers = polder.run(
        rules="regional", mechanisms=["ht"], defaults={"ipo_class": "III", "subsidence": 0.008}
    )
    assert "subsidence" in layers["ht"].assumed[0]
    assert "subsidence ([defaults]) is 0.008" in findings(layers)


def test_a_soil_profile_in_centimetres_earns_no_pass(polder):
    layers = [(200, "clay", -350), (-350, "sand", -500)]
    names = "top_level", "soil_name", "bottom_level"
    rows = [dict(zip(names, layer, strict=True)) for layer in layers]
    polder.rows("profiles", [r | {"soilprofile_id": n} for n in ("thin", "thick") for r in rows])
    result = polder.run()
    assert verdicts(result) == IS_GREY and "soil profile thin (200 .. -500)" in findings(result)


def test_the_dike_body_takes_the_row_of_its_segment(polder):
    def factor(*rows):
        strong = {"unit_weight": 19, "friction_angle": 38, "strength_model": "drained"}
        strong["aquifer"] = "no"
        soils = [strong | {"soil_name": name, "cohesion": 80} for name in ("clay", "sand")]
        soils.append(strong | {"soil_name": "body"})
        polder.rows("soils", [*soils, *rows])
        given = {"dike_material": "body", "characteristic_strengths": True}
        return polder.run(mechanisms=["stbi"], defaults=given)["stbi_profiles"].factor.min()

    own = {"soil_name": "body", "friction_angle": 20}
    general, refined = factor(), factor(own | {"segment_id": "thin"})
    assert refined < 0.8 * general
    assert factor(own | {"segment_id": "thick"}) == general


LINE_OF_LEVELS = "{};{}\n1,3;0,1\n2,0;0,001\n2,5;0,00001\n"


@pytest.mark.parametrize(
    "headings",
    [
        ("waterstand", "overschrijdingsfrequentie"),
        ("Peil [m+NAP]", "Overschrijdingskans [1/jaar]"),
        ("Water level (m NAP)", "Annual exceedance probability"),
    ],
)
@pytest.mark.parametrize("path", ["lines/levels.csv", "lines"])
def test_a_frequency_line_is_known_by_its_headings(polder, headings, path):
    (polder / "lines").mkdir()
    (polder / "lines/levels.csv").write_text(LINE_OF_LEVELS.format(*headings))
    layers = polder.run(loads={"path": path})
    assert layers["stph_profiles"].water_level.to_numpy() == pytest.approx(2.0)


def test_a_broken_frequency_line_costs_its_own_place(polder):
    places = {"west": at(0, -40), "east": at(100, -40)}
    for name, text in (("west", "3\n0.0 0.1\n0.1 0.001\n0.2 0.00001\n"), ("east", "3\n1.3 0.1\n")):
        (polder / "hydra" / name).mkdir(parents=True)
        (polder / "hydra" / name / "hfreq.txt").write_text(text)
    polder.rows("locations", [{"location_id": n, "x": x, "y": y} for n, (x, y) in places.items()])
    layers = polder.run(loads={"path": "hydra"})
    assert verdicts(layers) == pytest.approx({"pass": 50, "no_data": 50}, abs=2)
    assert "east/hfreq.txt" in findings(layers)
