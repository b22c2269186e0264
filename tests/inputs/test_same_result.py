"""One project gives one result, however it is saved and whatever was run before it."""

import zipfile
from itertools import pairwise

import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from inputs.polder import Polder, at, levels, line, verdicts, write_map, write_raster, write_vrt

QUICK = settings(max_examples=20, deadline=None, derandomize=True, database=None)
VOIDS = [
    {},
    {"filler": 0, "nodata": None},
    {"filler": -99},
    {"filler": 0.31, "nodata": None, "mask": "mask"},
    {"filler": 0.31, "nodata": None, "mask": "alpha"},
]
DITCHES = [(line(a, a + 50), {"ditch_bottom_level": z}) for a, z in ((0, -0.9), (50, -8.0))]


def saved(path, features, layers):
    for other in range(layers if path.suffix == ".gpkg" else 0):
        write_map(path, features[:1], layer=f"other{other}")
    write_map(path, features, **{"layer": "wanted"} if path.suffix == ".gpkg" else {})
    return {"path": path.name} | ({"layer": "wanted"} if path.suffix == ".gpkg" else {})


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    polder = Polder(tmp_path_factory.mktemp("plain"))
    layers = polder.run(attributes=[{"path": polder.features("ditches", DITCHES)}])
    assert verdicts(layers) == {"pass": 50, "fail": 50}
    return layers["stph"]


@QUICK
@given(
    voids=st.sampled_from(VOIDS),
    seam=st.integers(40, 280),
    is_zipped=st.booleans(),
    cuts=st.lists(st.sampled_from([20, 45, 70]), unique=True).map(sorted),
    backwards=st.lists(st.booleans(), min_size=3, max_size=3),
    gap=st.sampled_from([0, 1e-9, 0.001]),
    has_id=st.booleans(),
    suffix=st.sampled_from(["gpkg", "shp", "geojson", "fgb"]),
    other_layers=st.integers(0, 1),
    encoding=st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
    is_dutch=st.booleans(),
)
def test_a_project_that_is_saved_in_another_way_gives_the_same_verdicts(
    tmp_path_factory,
    plain,
    voids,
    seam,
    is_zipped,
    cuts,
    backwards,
    gap,
    has_id,
    suffix,
    other_layers,
    encoding,
    is_dutch,
):
    polder = Polder(tmp_path_factory.mktemp("saved"))
    (polder / "ahn").mkdir()
    write_raster(polder / "ahn/west.tif", levels()[:, :seam], **voids)
    east = write_raster(polder / "ahn/east.tif", levels()[:, seam:], corner=(0, seam), **voids)
    if is_zipped:
        with zipfile.ZipFile(east.with_suffix(".zip"), "w") as archive:
            archive.write(east, east.name)
        east.unlink()
    parts = [
        shapely.LineString([at(start + gap * (start > 0)), at(end)][:: -1 if flip else 1])
        for (start, end), flip in zip(pairwise([0, *cuts, 100]), [False, *backwards], strict=False)
    ]
    values = {"traject_id": "T1"} if has_id else {"remark": "-"}
    options = {"SPATIAL_INDEX": "NO"} if suffix == "fgb" else {}  # an index would sort the lines
    write_map(polder / f"dike.{suffix}", [(part, values) for part in parts], **options)
    for table in polder.folder.glob("*.csv"):
        written = {"sep": ";", "decimal": ","} if is_dutch else {}
        read = pd.read_csv(table, encoding="utf-8-sig")
        read.to_csv(table, index=False, encoding=encoding, **written)
    found = polder.run(
        terrain={"paths": ["ahn"]},
        trajectories={"path": f"dike.{suffix}"},
        attributes=[saved(polder / f"ditches.{suffix}", DITCHES, other_layers)],
    )["stph"]
    shown = ["start_m", "end_m", "verdict"]
    assert found[shown].round().equals(plain[shown].round())
    assert found.probability.to_numpy() == pytest.approx(plain.probability.to_numpy(), rel=0.02)


def _replaced(name, old, new):
    def change(polder):
        data = (polder / name).read_bytes()
        assert old in data
        (polder / name).write_bytes(data.replace(old, new))

    return change


CHANGES = {
    "tile": lambda polder: write_raster(polder / "terrain.tif", levels(crest=4.3, ditch=False)),
    "inner vrt": _replaced("inner.vrt", b"terrain.tif", b"another.tif"),
    "line": lambda polder: polder.features("line", [(line(0, 80), {"trajectory_id": "T1"})]),
    "segments": _replaced("segments.geojson", b"thin", b"thick"),
    "scenarios": _replaced("scenarios.csv", b"thin,thin", b"thin,thick"),
    "profiles": _replaced("profiles.csv", b"-8.5", b"-9.5"),
    "soils": _replaced("soils.csv", b"17", b"12"),
    "loads": _replaced("loads.csv", b"1000,2", b"1000,1.5,0.4,3\n2000,2"),
    "table of a shapefile": _replaced("ditches.dbf", b"-0.9", b"-7.9"),
}


@settings(QUICK, max_examples=12)
@given(st.lists(st.sampled_from(sorted(CHANGES)), min_size=1, max_size=2, unique=True))
def test_a_run_after_a_change_equals_a_fresh_one(tmp_path_factory, names):
    polder = Polder(tmp_path_factory.mktemp("changed"))
    write_raster(polder / "another.tif", levels(crest=5.2))
    write_vrt(polder / "inner.vrt", "terrain.tif")
    write_vrt(polder / "outer.vrt", "inner.vrt")
    write_map(polder / "ditches.shp", DITCHES)
    before = polder.run(terrain={"paths": ["outer.vrt"]}, attributes=[{"path": "ditches.shp"}])
    for name in names:
        CHANGES[name](polder)
    again, fresh = polder.run(), polder.run("fresh.gpkg")
    for layer in ("stph", "stph_profiles", "cross_sections", "findings"):
        pd.testing.assert_frame_equal(again[layer], fresh[layer])
    facts = [
        one["run_info"].set_index("key").value.filter(like="input:") for one in (before, again)
    ]
    assert not facts[0].equals(facts[1])
