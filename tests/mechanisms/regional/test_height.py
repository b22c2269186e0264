import numpy as np
import pytest
import shapely

from mechanisms.regional.canals import PLAIN, run_canal
from support import calc

TABLE_ROW = {"wind_speed": 32, "water_depth": 2, "water_width": 20}  # App. 5: 0.30 m on 1:2


def box(near, far, start=-900, end=900):
    """Water between two offsets."""
    return shapely.box(112_070 + start, 462_100 - near, 112_070 + end, 462_100 - far), {}


def test_the_required_crest_is_the_test_level_plus_the_printed_height(tmp_path):
    years = "[regional]\nterrain_year = 2020\nperiod_end_year = 2030"
    layer = run_canal(
        tmp_path, "ht", water_level=0, subsidence_rate=0.015, extra=years, **TABLE_ROW
    )
    (section,) = layer("ht").itertuples()
    assert section.required_crest_level == pytest.approx(0.30, abs=0.015)
    assert section.effective_crest_level == pytest.approx(0.35)
    assert (section.verdict, section.failure_year, section.category) == ("pass", 2033, None)
    assert set(layer("cross_sections").water_level) == {0}


def test_a_kerb_does_not_make_up_for_a_low_crest(tmp_path):
    kerb = ([-7, -2, 0, 0.25, 0.5, 2, 12], [-2, 0.5, 0.5, 1.2, 0.5, 0.5, -2])
    given = TABLE_ROW | {"water_level": 0.3, "outer_slope_cotangent": 2, "subsidence": 0}
    (section,) = run_canal(tmp_path, "ht", kerb, **given)("ht").itertuples()
    assert (section.verdict, section.shortfall) == ("fail", pytest.approx(0.10, abs=0.015))


@pytest.mark.parametrize("name", ["ipo_class", "water_level", "water_width"])
def test_what_is_missing_is_named(tmp_path, name):
    (section,) = run_canal(tmp_path, "ht", **{name: None})("ht").itertuples()
    assert (section.verdict, section.missing) == ("no_data", name)
    assert name in section.reason


def test_a_crest_under_water_fails_without_waves(tmp_path):
    layer = run_canal(tmp_path, "ht", water_level=0.6, water_width=None)
    assert set(layer("ht").verdict) == {"fail"}


def test_a_void_on_the_crest_is_no_failure_and_no_pass(tmp_path):
    def hidden(_, offset):
        return np.where(np.abs(offset) < 1.4, np.nan, np.interp(offset, *PLAIN))

    layer = run_canal(tmp_path, "ht", hidden, water_level=0.1)
    assert set(layer("ht").verdict) == {"no_data"}


def test_rays_cross_the_seams_between_waters(tmp_path):
    water = [box(-3.8, -15), box(-15.1, -33.8), box(20, 24)]
    profiles = run_canal(tmp_path, "ht", water_width=None, water=water)("ht_profiles")
    assert profiles.water_width.tolist() == pytest.approx([30, 30], abs=0.1)


def test_a_ditch_on_the_foreland_does_not_hide_the_lake(tmp_path):
    water = [box(-4, -7), box(-20, -820, -9000, 9000)]
    profiles = run_canal(tmp_path, "ht", water_width=None, water=water)("ht_profiles")
    assert profiles.water_width.tolist() == pytest.approx([800, 800], abs=1)
    assert set(profiles.verdict) == {"fail"}


def test_the_load_table_gives_the_level_at_the_norm_of_the_class(tmp_path):
    (tmp_path / "loads.csv").write_text(
        "location_id,x,y,return_period,water_level\nA,112090,462120,10,-0.6\n"
        "A,112090,462120,1000,-0.2\n"
    )
    layer = run_canal(tmp_path, "ht", water_level=None, extra='[loads]\npath = "loads.csv"')
    assert layer("ht").water_level.tolist() == pytest.approx([-0.4])


@pytest.mark.parametrize(
    ("given", "verdict"),
    [
        ({}, "no_data"),
        ({"subsidence": 0}, "pass"),
        ({"subsidence": 0.01}, "no_data"),  # it may be a figure per year
        ({"subsidence": 0.05}, "pass"),
        ({"subsidence_rate": 0.005}, "pass"),
        ({"subsidence_rate": 0.01}, "no_data"),
        ({"water_level": 0}, "pass"),
    ],
)
def test_a_pass_with_little_to_spare_needs_the_subsidence(tmp_path, given, verdict):
    """The crest has 0.5 - 0.1 - 0.3 m to spare."""
    layer = run_canal(tmp_path, "ht", **TABLE_ROW | {"water_level": 0.1} | given)
    (section,) = layer("ht").itertuples()
    assert section.verdict == verdict
    assert ("subsidence" in section.reason) == (verdict == "no_data")


@pytest.mark.parametrize(("level", "on_stone"), [(0.1, "fail"), (-0.4, "pass")])
def test_a_pass_that_needs_grass_asks_for_it(tmp_path, level, on_stone):
    given = TABLE_ROW | {"water_level": level, "subsidence": 0}
    grass = run_canal(tmp_path / "grass", "ht", **given)("ht").iloc[0]
    stone = run_canal(tmp_path / "stone", "ht", roughness=1, **given)("ht").iloc[0]
    assert (grass.verdict, stone.verdict) == ("pass", on_stone)
    unknown = run_canal(tmp_path / "unknown", "ht", outer_slope_is_grass=None, **given)("ht").iloc[
        0
    ]
    assert ("outer_slope_is_grass" in unknown.reason) == (on_stone == "fail")


def test_a_stated_wave_height_is_not_dropped_for_want_of_its_period(tmp_path):
    (section,) = run_canal(tmp_path, "ht", wave_height=1)("ht").itertuples()
    assert (section.verdict, section.missing) == ("no_data", "wave_period")


@pytest.mark.parametrize(("listed", "used", "verdict"), [(1, 1, "fail"), (0, 0.24, "pass")])
def test_the_higher_waves_of_table_and_wind_count(tmp_path, listed, used, verdict):
    (tmp_path / "loads.csv").write_text(
        "location_id,x,y,return_period,water_level,wave_height,wave_period\n"
        f"A,112090,462120,10,-0.6,{listed},3\nA,112090,462120,1000,-0.2,{listed},3\n"
    )
    layer = run_canal(tmp_path, "ht", extra='[loads]\npath = "loads.csv"', **TABLE_ROW)
    row = layer("ht_profiles").iloc[0]
    assert (row.wave_height, row.verdict) == (pytest.approx(used, abs=0.006), verdict)


def test_the_calculator_redoes_a_cross_section(tmp_path):
    row = run_canal(tmp_path, "ht", local_surcharge=0.1, subsidence=0.2)("ht_profiles").iloc[0]
    given = {"water_level": -0.4, "local_surcharge": 0.1, "subsidence": 0.2, "water_width": 30}
    again = calc("regional-height", crest_level=0.5, wind_speed=28.2, **given)
    assert row.height_margin == pytest.approx(again["height_margin"], abs=0.002)
    assert row.height_margin == pytest.approx(0.6 - row.overtopping_height_envelope)


def test_rounded_corners_do_not_make_the_slope_gentler(tmp_path):
    low = ([-4.2, -2, 2, 12], [-0.6, 0.5, 0.5, -2])
    for level in (-0.4, 0.3):
        profiles = run_canal(tmp_path / str(level), "ht", low, water_level=level)("ht_profiles")
        assert profiles.outer_slope_cotangent.tolist() == pytest.approx([2, 2], abs=0.02)
