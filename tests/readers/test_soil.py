import numpy as np
import pytest

from dijkvak.core import soil
from dijkvak.core.errors import Problems
from dijkvak.core.fields import Field
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.examples.invented import write_features
from dijkvak.readers.maps.vector import read_features
from dijkvak.readers.soil.sos import d70_at
from dijkvak.readers.soil.subsoil import SoilSettings, read_soil
from user_files import LINE, database, outline

NAMES = "unit_weight_sd unit_weight_shift permeability_cv d70_cv strength_ratio strength_ratio_sd"
OTHER = {n: Field(n, Text(n, n)) for n in [*NAMES.split(), "pre_overburden_pressure"]}
MODEL = Field("strength_model", Text("", ""), kind="text")
FIELDS = [soil.UNIT_WEIGHT, soil.PERMEABILITY, soil.D70, MODEL, *OTHER.values()]
DIKE = Trajectory("1", Line((LINE,)), 1000.0)
DAY = 86400


def read(**settings):
    problems = Problems()
    return read_soil(SoilSettings(**settings), FIELDS, problems), problems


def segment_at(soil_map, chainage=500.0, purpose="piping"):
    return soil_map.laid_on(DIKE)[0][purpose].at(np.array([chainage]))[0]


def tables(folder, segments=(("7", 0, 1000, 0),), **texts):
    texts = {
        "scenarios": "segment_id,soilprofile_id,probability\n7,Segment_7_1D1,100\n",
        "profiles": "soilprofile_id,top_level,soil_name\nSegment_7_1D1,4,H_Rk_k\n"
        "Segment_7_1D1,2,H_Rg_zm\n",
    } | texts
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text)
    lines = [(LINE[0] + [(a, y), (b, y)], {"segment_id": name}) for name, a, b, y in segments]
    write_features(folder / "segments.geojson", lines)
    paths = {name: folder / f"{name}.csv" for name in texts}
    main = {name: paths.pop(name) for name in ("scenarios", "profiles")}
    return main | {"segments": folder / "segments.geojson", "parameters": list(paths.values())}


def test_a_database_gives_spreads_strengths_and_loose_materials(tmp_path):
    segment = segment_at(read(database=database(tmp_path))[0])
    column = segment.scenarios[0].column
    assert (column.tops.tolist(), column.bottom, column.aquifer.tolist()) == ([3, 0], -20, [0, 1])
    assert column.given(OTHER["permeability_cv"])[1] == 0.5
    assert column.given(OTHER["strength_ratio_sd"])[0] == pytest.approx(0.03)
    assert column.given(MODEL).tolist() == ["shansep", None]
    assert np.isnan(column.given(OTHER["pre_overburden_pressure"])[0])  # UsePop is off
    assert segment.material("dike clay").given(OTHER["pre_overburden_pressure"]) == [30]


def test_a_material_without_a_model_has_cohesion_and_friction(tmp_path):
    change = "DELETE FROM ParameterValues WHERE PN_ID = 16"
    column = segment_at(read(database=database(tmp_path, change))[0]).scenarios[0].column
    assert column.given(MODEL).tolist() == ["mohr_coulomb", None]  # the sand has no strengths


def test_a_2d_profile_is_cut_at_the_mechanisms_location(tmp_path):
    soil_map = read(database=database(tmp_path))[0]
    column = segment_at(soil_map, purpose="stability").scenarios[0].column
    assert column.names == ("A", "B", "A", "B")
    assert (column.tops.tolist(), column.aquifer.tolist()) == ([3, 1, 0, -3], [0, 0, 0, 1])
    assert segment_at(soil_map, purpose="flow_slide") is None


@pytest.mark.parametrize("change", ["DELETE FROM {}", "UPDATE {} SET X = 500"])
def test_a_2d_profile_without_a_vertical_gives_no_soil(tmp_path, change):
    soil_map, problems = read(database=database(tmp_path, change.format("MechanismPointLocation")))
    assert segment_at(soil_map, purpose="stability") is None
    assert "s (two) is left out" in problems.warnings[0]


def test_a_2d_profile_of_level_layers_needs_no_location(tmp_path):
    level = outline([(0, -5), (9, -5), (9, 2), (0, 3)]).hex()
    changes = (
        "DELETE FROM MechanismPointLocation",
        "DELETE FROM SoilLayer2D WHERE SL2D_ID > 1",
        f"UPDATE SoilLayer2D SET GeometrySurface = x'{level}'",
    )
    segment = segment_at(read(database=database(tmp_path, *changes))[0], purpose="stability")
    assert segment.scenarios[0].column.bottom == -5


@pytest.mark.parametrize("change", ["ST_Dist_Type = 2", "ST_Mean = 15"])
def test_a_value_that_cannot_be_used_is_left_out_with_a_warning(tmp_path, change):
    path = database(tmp_path, f"UPDATE Stochast SET {change} WHERE PN_ID = 12")
    soil_map, problems = read(database=path)
    assert np.isnan(segment_at(soil_map).scenarios[0].column.given(soil.PERMEABILITY)).all()
    assert "permeability" in problems.warnings[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("UPDATE StochasticSoilProfile SET Probability = 0.9", "adds up to 0.9"),
        ("DELETE FROM Materials", "refers to nothing"),
        ("DROP TABLE StochasticSoilProfile", "not a D-Soil Model file"),
        ("UPDATE SoilLayer1D SET TopLevel = 'high'", "TopLevel = 'high'"),
        ("UPDATE SoilLayer2D SET GeometrySurface = '<a>'", "two: GeometrySurface"),
        ("UPDATE SegmentPoints SET Xworld = 5, Yworld = 52", "line in RD"),
    ],
)
def test_a_faulty_database_is_refused_with_its_cause(tmp_path, change, cause):
    soil_map, problems = read(database=database(tmp_path, change))
    assert soil_map is None
    assert cause in problems.errors[0]


def test_a_measured_value_replaces_that_of_the_database_and_its_spread(tmp_path):
    (tmp_path / "own.csv").write_text("soil_name,permeability\nb,0.0005\n")
    soil_map = read(database=database(tmp_path), parameters=tmp_path / "own.csv")[0]
    column = segment_at(soil_map).scenarios[0].column
    assert column.given(soil.PERMEABILITY)[1] == 0.0005
    assert np.isnan(column.given(OTHER["permeability_cv"])[1])


K_TABLE = """soilprofile_id;top_level;soil_name;max-d;min-d;k-mean;new_bottom
Segment_7_1D1;4.5;WTISOS2014_1_H_Rk_k;4.5;4.5;;
Segment_7_1D1;-2.9;WTISOS2014_4_H_Rg_zm;;;45;-60
Segment_7_1D1;-2;WTISOS2014_4_H_Rg_zm;-1.5;-2.5;15;
"""


def test_the_sos_table_gives_a_local_profile_its_permeability_and_base(tmp_path):
    column = segment_at(read(**tables(tmp_path, k=K_TABLE))[0]).scenarios[0].column
    assert (column.tops.tolist(), column.bottom) == ([4, 2, -2.9], -60)
    assert column.given(soil.PERMEABILITY)[1:] * DAY == pytest.approx([15, 45])


def test_a_segments_measurement_goes_before_a_general_one_and_that_before_the_sos(tmp_path):
    settings = tables(
        tmp_path,
        segments=[("7", 0, 500, 0), ("8", 500, 1000, 0)],
        scenarios="segment_id,soilprofile_id,probability\n7,1D1,1\n8,7_1D01,1\n",
        profiles=K_TABLE,
        own="soil_name,segment_id,permeability\nH_Rg_zm,,0.001\nH_Rg_zm,8,0.002\n",
    )
    soil_map = read(**settings)[0]
    columns = [segment_at(soil_map, x).scenarios[0].column for x in (100.0, 900.0)]
    assert [column.given(soil.PERMEABILITY)[1] for column in columns] == [0.001, 0.002]


def test_built_in_values_are_never_given_ones(tmp_path):
    column = segment_at(read(**tables(tmp_path))[0]).scenarios[0].column
    assert np.isnan(column.given(soil.D70)[1])
    assert column.indicative(soil.D70)[1] == pytest.approx(310e-6)  # piping-wbi2017, appendix G


def test_the_finest_sand_at_the_top_of_the_layer_counts():
    # piping-wbi2017, Table I.1, areas 6_V and 6_W
    areas = [[(0, 180), (-5, 180), (-6.3, 220)], [(1.3, 140), (-3.9, 140), (-5.9, 180)]]
    assert [d70_at(areas, top) for top in (5, 0, -5, -6.2, -30)] == [140, 140, 140, 180, 180]


def test_a_segment_without_scenarios_is_not_filled_from_its_neighbours(tmp_path):
    soil_map, problems = read(**tables(tmp_path, [("7", 0, 1000, 60), ("9", 490, 510, 1)]))
    assert segment_at(soil_map) is None
    assert "segment 9" in problems.warnings[0]


def test_dam_layout_with_a_segment_per_mechanism(tmp_path):
    settings = tables(
        tmp_path,
        [("a", 0, 1000, 0), ("b", 0, 1000, 3)],
        scenarios="segment_id;soilprofile_id;probability;calculation_type\n"
        "a;p;100;Piping\nb;p;100;Stability\n",
        profiles="soilprofile_id;top_level;soil_name;bottom_level\n"
        "p;1;Klei, siltig;-9\np;0;Zand, grof;-9\n",
    )
    soil_map = read(**settings)[0]
    assert segment_at(soil_map, purpose="stability").id == "b"
    assert segment_at(soil_map).scenarios[0].column.aquifer.tolist() == [0, 1]


def test_layers_that_do_not_meet_are_refused(tmp_path):
    profiles = "soilprofile_id,top_level,soil_name,bottom_level\n7_1D1,4,klei,3\n7_1D1,1,zand,-9\n"
    assert "Make them meet" in read(**tables(tmp_path, profiles=profiles))[1].errors[0]


def test_soil_comes_from_a_database_or_from_tables(tmp_path):
    assert "either" in read(database=database(tmp_path), **tables(tmp_path))[1].errors[0]


def test_the_example_of_chapter_8_reads_from_the_sos_tables(shared, tmp_path):
    sos = shared / "data" / "soil" / "sos"
    settings = tables(tmp_path, [("43047", 0, 1000, 4)]) | {
        "scenarios": sos / "43047-segments.csv",
        "profiles": sos / "43047-k.csv",
        "parameters": sos / "43047-d70.csv",
    }
    scenarios = segment_at(read(**settings)[0]).scenarios
    # Tables 8.1, 8.2 and 8.7
    weights = [0.2, 0.2, 0.1, 0.1, 0.1, 0.1, 0.04, 0.06, 0.04, 0.06]
    assert [scenario.weight for scenario in scenarios] == pytest.approx(weights)
    assert scenarios[1].column.aquifer.tolist() == [0, 1, 1, 1]  # though its cover has a k
    assert scenarios[6].column.given(soil.PERMEABILITY)[2:] * DAY == pytest.approx([15, 45, 45, 30])
    for scenario in scenarios:
        column = scenario.column
        assert column.given(soil.D70)[column.aquifer.argmax()] == pytest.approx(310e-6)


def test_a_real_database_and_its_csv_give_the_same_scenarios(shared):
    folder = shared / "data" / "soil" / "36-1"
    national = read_features(shared / "data/trajectories/nbpw/dijktrajecten.shp", Problems())
    shape = national.geometries[["36-1" in row for row in national.sheet.rows]][0]
    dike = Trajectory("36-1", Line((np.array(shape.coords),)), shape.length)
    stored, problems = read(database=folder / "voorbeeld.soil")
    converted = read(
        segments=folder / "converted/segments.gpkg",
        scenarios=folder / "converted/segments.csv",
        profiles=folder / "converted/soilprofiles.csv",
    )[0]
    assert problems == Problems()

    def described(steps):
        return [
            (segment.id, round(s.weight, 9), c.id, c.names, *c.tops, c.bottom, *c.aquifer[1:])
            for segment in filter(None, steps.values)
            for s in segment.scenarios
            for c in [s.column]
        ]

    one, other = stored.laid_on(dike)[0]["piping"], converted.laid_on(dike)[0]["piping"]
    assert len(described(one)) == 74
    assert described(one) == described(other)
    # The csv has no aquifer flag, and the database marks six top layers of fine sand as cover.
    flags = [
        [s.column.aquifer[0] for segment in filter(None, steps.values) for s in segment.scenarios]
        for steps in (one, other)
    ]
    assert np.count_nonzero(np.subtract(*flags)) == 6
    assert one.edges == pytest.approx(other.edges, abs=0.01)
    assert all(one.at(np.arange(0, 17_678.0)))
    sand = one.values[0].material("Segment_36012_H_Rg_zm")
    assert [sand.given(OTHER[name])[0] for name in NAMES.split()[:4]] == pytest.approx(
        [1, 10, 0.5, 0.12]
    )


def test_a_mapped_column_need_be_in_one_table_only(tmp_path):
    files = tables(tmp_path, soils="soil_name,k\nH_Rg_zm,0.0004\n")
    soil_map, _ = read(**files, columns={"permeability": "k"})
    assert segment_at(soil_map).scenarios[0].column.given(soil.PERMEABILITY)[1] == 0.0004
    assert (
        "permeability = kk fits none" in read(**files, columns={"permeability": "kk"})[1].errors[0]
    )


def test_profiles_of_one_name_in_two_segments_are_not_mixed(tmp_path):
    files = tables(
        tmp_path,
        scenarios="segment_id,soilprofile_id,probability\n7,1D1,1\n",
        profiles="segment_id,soilprofile_id,top_level,soil_name\n7,1D1,4,zand\n8,1D1,5,klei\n",
    )
    assert segment_at(read(**files)[0]).scenarios[0].column.names == ("zand",)


def test_a_gap_is_not_filled_from_the_opposite_bank(tmp_path):
    soil_map, _ = read(**tables(tmp_path, [("7", 0, 400, 0), ("7", 0, 1000, 40)]))
    sided = Trajectory("1", DIKE.line, 1000.0, water_sides=("left",))
    segments = soil_map.laid_on(sided)[0]["piping"]
    assert segments.edges.tolist() == pytest.approx([400])
    assert [segment is None for segment in segments.values] == [False, True]


def test_an_id_that_was_saved_as_a_decimal_number(tmp_path):
    soil_map, _ = read(**tables(tmp_path, [("7.0", 0, 1000, 0)]))
    assert segment_at(soil_map).id == "7"
