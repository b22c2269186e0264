"""Lines and maps as people draw them, and as other programs leave them."""

import sqlite3
from contextlib import closing

import pytest
import shapely

from dijkvak import InputError
from inputs.polder import FAILS, PASSES, at, line, strip, verdicts, write_map
from proof.verdicts import findings

T1 = {"trajectory_id": "T1"}
DITCHES = [(line(a, a + 50), {"ditch_bottom_level": z}) for a, z in ((0, -0.9), (50, -8.0))]
HALF = {"pass": 50, "fail": 50}
SHALLOW = {"ditch_bottom_level": -0.9}
GRASS = {"dike_type": "clay", "water_system": "upper_rivers", "subsidence": 0}


def changed(database, statement):
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute(statement)


@pytest.mark.parametrize("count", [0, 1, 7])
def test_a_stated_count_is_not_trusted(polder, count):
    write_map(polder / "ditches.gpkg", DITCHES)
    changed(polder / "ditches.gpkg", f"UPDATE gpkg_ogr_contents SET feature_count = {count}")
    layers = polder.run(attributes=[{"path": "ditches.gpkg"}], defaults=SHALLOW)
    assert verdicts(layers) == HALF and "damaged" not in findings(layers)


def test_a_deleted_record_of_a_shapefile_is_no_damage(polder):
    write_map(polder / "ditches.shp", [DITCHES[0], *DITCHES])
    table = bytearray((polder / "ditches.dbf").read_bytes())
    table[int.from_bytes(table[8:10], "little")] = ord("*")
    (polder / "ditches.dbf").write_bytes(table)
    layers = polder.run(attributes=[{"path": "ditches.shp"}])
    assert verdicts(layers) == HALF and "damaged" not in findings(layers)


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson"])
def test_a_date_that_does_not_exist_does_no_harm(polder, suffix):
    path, options = polder / f"dated.{suffix}", {"SPATIAL_INDEX": "NO"} if suffix == "gpkg" else {}
    write_map(path, [(line(), T1 | {"made": "1987-01-01"})], {"made": "date"}, **options)
    path = path.with_suffix(".dbf") if suffix == "shp" else path
    for spelling in (b"19870101", b"1987-01-01"):
        path.write_bytes(path.read_bytes().replace(spelling, b"0000" + spelling[4:]))
    assert verdicts(polder.run(trajectories={"path": f"dated.{suffix}"})) == FAILS


@pytest.mark.parametrize("end", [at(50 + 1e-9), at(50.001), at(49.7), at(50.2, 0.4)])
def test_lines_that_just_miss_each_other_are_one(polder, end):
    polder.features("line", [(line(0, 50), T1), (shapely.LineString([at(100), end]), T1)])
    layers = polder.run()
    assert verdicts(layers) == FAILS and layers["trajectories"].water_side[0] == "left"


@pytest.mark.parametrize("second", [line(100, 55), line(100, 45)])
def test_a_part_that_runs_the_other_way_keeps_the_water_where_it_is(polder, second):
    polder.features("line", [(line(0, 50), T1), (second, T1)])
    layers = polder.run()
    assert set(verdicts(layers)) == {"fail"} and "opposite direction" in findings(layers)


def pieces(polder, *values):
    polder.features(
        "line", list(zip((line(0, 30), line(60, 30), line(60, 100)), values, strict=True))
    )


def test_touching_lines_without_an_id_are_one_trajectory(polder):
    pieces(polder, {}, {}, {})
    assert polder.run()["trajectories"][["trajectory_id", "length_m"]].values.tolist() == [
        ["line", 100]
    ]


def test_a_piece_is_still_known_by_its_own_name(polder):
    pieces(polder, {}, {}, {})
    row = {"trajectory_id": "line-2", "start_m": 0, "end_m": 20} | SHALLOW
    layers = polder.run(attributes=[{"path": polder.rows("ditches", [row])}])
    assert layers["stph"].query("verdict == 'pass'")[["start_m", "end_m"]].values.tolist() == [
        [40, 60]
    ]
    alone = polder.run(trajectories={"select": ["line-3"]}, attributes=[])
    assert verdicts(alone) == {"fail": 40}
    required = (one["stph_profiles"].required_probability[0] for one in (alone, layers))
    assert next(required) == pytest.approx(next(required))


def test_pieces_with_names_of_their_own_get_a_finding(polder):
    pieces(polder, *({"trajectory_id": f"vak {number}"} for number in range(3)))
    assert "length effect of its own" in findings(polder.run())


def test_pieces_with_other_norms_stay_apart(polder):
    pieces(polder, *({"lower_limit_norm": norm} for norm in (300, 300, 1000)))
    assert polder.run()["trajectories"].length_m.tolist() == [60, 40]


@pytest.mark.parametrize(
    "shapes",
    [
        (strip(-13, -3), strip(-3, 18)),
        (line(offset=-8), line(offset=0)),
        (shapely.Point(at(50, -8)), shapely.Point(at(52, 10))),
    ],
)
@pytest.mark.parametrize("weak", ["gebu", "gekb"])
def test_each_mechanism_takes_the_sod_on_its_own_part(polder, shapes, weak):
    sods = ("fragmentary", "closed")[:: 1 if weak == "gebu" else -1]
    name = polder.features(
        "sod", [(a, {"sod_quality": b}) for a, b in zip(shapes, sods, strict=True)]
    )
    layers = polder.run(mechanisms=["gebu", "gekb"], attributes=[{"path": name}], defaults=GRASS)
    assert set(layers["gekb_profiles"].sod_quality) == {sods[1]}
    assert verdicts(layers, "gebu") == ({"tailored": 100} if weak == "gebu" else PASSES)


def test_an_area_on_one_slope_does_not_speak_for_the_other(polder):
    name = polder.features("sod", [(strip(-13, -3), {"sod_quality": "closed"})])
    given = {"attributes": [{"path": name}], "defaults": GRASS | {"sod_quality": "fragmentary"}}
    layers = polder.run(mechanisms=["gebu", "gekb"], **given)
    assert verdicts(layers, "gebu") == PASSES
    assert set(layers["gekb_profiles"].sod_quality) == {"fragmentary"}


def test_of_two_sods_on_one_slope_the_worst_counts(polder):
    sods = [(strip(-13, -9, 20, 50), "fragmentary"), (strip(-9, 18), "closed")]
    name = polder.features("sod", [(shape, {"sod_quality": sod}) for shape, sod in sods])
    layers = polder.run(mechanisms=["gebu"], attributes=[{"path": name}], defaults=GRASS)
    assert verdicts(layers) == pytest.approx({"tailored": 32, "pass": 68}, abs=2)
    assert "differs across the dike" in findings(layers)


@pytest.mark.parametrize(("thin", "expected"), [(strip(15, 70), FAILS), (strip(-70, -15), PASSES)])
def test_piping_takes_the_soil_behind_the_dike(polder, thin, expected):
    thick = strip(-70, 70).difference(thin)
    polder.features("segments", [(thick, {"segment_id": "thick"}), (thin, {"segment_id": "thin"})])
    assert verdicts(polder.run()) == expected


ENTRY = {"path": "data.gpkg", "layer": "wanted"}
MAPS = {
    "trajectories": ((line(), T1), lambda entry: {"trajectories": entry}),
    "segments": ((line(), {"segment_id": "thin"}), lambda x: {"soil": {"segments": _short(x)}}),
    "attributes": ((line(), {"polder_level": -0.8}), lambda entry: {"attributes": [entry]}),
    "locations": (
        (shapely.Point(at(50, -40)), {"location_id": "L"}),
        lambda entry: {"loads": {"locations": [_short(entry)]}},
    ),
    "ditches": ((line(offset=25), {"name": "A"}), lambda x: {"piping": {"ditches": _short(x)}}),
    "entry_line": (
        (line(offset=-13), {"name": "A"}),
        lambda x: {"piping": {"entry_line": _short(x)}},
    ),
    "sections": ((line(), {"name": "A"}), lambda entry: {"sections": entry}),
    "posts": ((shapely.Point(at(10)), {"name": "DP 1"}), lambda entry: {"posts": entry}),
    "points": ((line(offset=18), {"kind": "inner_toe"}), lambda entry: {"points": [entry]}),
}


def _short(entry):
    return entry if "layer" in entry else entry["path"]


@pytest.mark.parametrize("key", MAPS)
def test_every_map_can_name_its_layer(polder, key):
    feature, settings = MAPS[key]
    for layer in ("other", "wanted"):
        write_map(polder / "data.gpkg", [feature], layer=layer)
    with pytest.raises(InputError, match="set `layer`"):
        polder.run(**settings({"path": "data.gpkg"}))
    assert verdicts(polder.run(**settings(ENTRY))) == FAILS
