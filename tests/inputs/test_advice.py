"""Each refusal that names a key gets further once that key is set."""

import pytest
import rasterio.shutil

from dijkvak import InputError
from inputs.polder import FAILS, at, levels, line, verdicts, write_map, write_raster

HFREQ = "3\n1.3 0.1\n2.0 0.001\n2.5 0.00001\n"
ADVICE = []


def advises(words, **settings):
    """The function spoils the project, and may return settings that do so."""
    return lambda spoil: ADVICE.append(pytest.param(spoil, words, settings, id=spoil.__name__))


def rename(path, old, new):
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


@advises('unit = "cm"', terrain={"unit": "cm"})
def whole_centimetres(polder):
    write_raster(polder / "terrain.tif", levels() * 100, dtype="int16")


@advises('unit = "cm"', terrain={"unit": "cm"})
def decimal_centimetres(polder):
    write_raster(polder / "terrain.tif", levels() * 100)


@advises("name each under `paths`", terrain={"paths": ["grids/terrain.bil"]})
def terrain_in_another_format(polder):
    (polder / "grids").mkdir()
    rasterio.shutil.copy(polder / "terrain.tif", polder / "grids/terrain.bil", driver="EHdr")
    return {"terrain": {"paths": ["grids"]}}


@advises("`columns`", loads={"columns": {"return_period": "T"}})
def column_of_the_loads(polder):
    rename(polder / "loads.csv", "return_period", "T")


@advises("`columns`", loads={"columns": {"water_level": "h"}})
def two_columns_of_the_loads(polder):
    rename(polder / "loads.csv", "water_level,wave_height", "h,waterstand")


@advises("`columns`", soil={"columns": {"top_level": "z"}})
def column_of_the_profiles(polder):
    rename(polder / "profiles.csv", "top_level", "z")


@advises("`columns`", soil={"columns": {"segment_id": "vak"}})
def column_of_the_segments(polder):
    rename(polder / "segments.geojson", "segment_id", "vak")


@advises("Add profiles", soil={"profiles": "profiles.csv"})
def soil_without_profiles(polder):
    del polder.settings["soil"]["profiles"]


@advises("`columns`", attributes=[{"path": "a.geojson", "columns": {"polder_level": "WP"}}])
def no_known_attribute(polder):
    return {"attributes": [{"path": polder.features("a", [(line(), {"WP": -0.8})])}]}


@advises(
    "Say which", attributes=[{"path": "a.shp", "columns": {"hinterland_length": "hinterland"}}]
)
def a_name_that_is_cut_short(polder):
    write_map(polder / "a.shp", [(line(), {"hinterland": 500.0})])
    return {"attributes": [{"path": "a.shp"}]}


@advises("`select` names T9, but the layer has T1", trajectories={"select": ["T1"]})
def another_trajectory(polder):
    return {"trajectories": {"select": ["T9"]}}


@advises("`locations`", loads={"locations": "places.csv"})
def lines_without_places(polder):
    places = {"west": at(0, -40), "east": at(100, -40)}
    for name in places:
        (polder / "hydra" / name).mkdir(parents=True)
        (polder / "hydra" / name / "hfreq.txt").write_text(HFREQ)
    polder.rows("places", [{"location_id": n, "x": x, "y": y} for n, (x, y) in places.items()])
    return {"loads": {"path": "hydra"}}


@pytest.mark.parametrize(("spoil", "words", "settings"), ADVICE)
def test_the_advice_of_a_refusal_can_be_followed(polder, spoil, words, settings):
    with pytest.raises(InputError, match=words):
        polder.run(**spoil(polder) or {})
    assert verdicts(polder.run(**settings)) == FAILS


def test_a_period_needs_the_year_of_the_terrain(polder):
    regional = {"rules": "regional", "mechanisms": ["ht"], "defaults": {"ipo_class": "III"}}
    with pytest.raises(InputError, match="needs a terrain_year"):
        polder.run(**regional, regional={"period_end_year": 2090})
    assert len(polder.run(regional={"terrain_year": 2022})["ht"])


def test_a_table_without_a_key_for_its_columns_does_not_advise_one(polder):
    table = polder.rows("ratios", [{"cover_thickness": 1, "factor": 2}])
    with pytest.raises(InputError, match=r"no column minimum_ratio .* Add or rename it\.$"):
        polder.run(piping={"simple_test": table})
