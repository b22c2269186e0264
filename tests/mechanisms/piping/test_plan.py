"""Exit points that lie between the cross-sections."""

import numpy as np
import pytest
import shapely
from pytest import approx

from dijkvak.examples import invented
from support import plain_dike

FINE = {"cell": 0.5, "noise": 0.03, "tile": 250.0, "half_width": 160.0}


def crosswise(middle, depth=2.0, end=23.0, far=900.0, skew=0.0, water=False):
    """A ditch of 5 m from bank to bank that ends 5 m from the toe."""

    def surface(chainage, offset):
        beside = np.abs(chainage - middle - skew * (offset - end))
        cut = depth * np.clip(
            np.minimum(2.5 - beside, np.minimum(offset - end, far - offset)), 0, 1
        )
        return np.where(water & (cut > 0.9 * depth), np.nan, plain_dike(chainage, offset) - cut)

    return surface


def only_failing(dike):
    (section,) = dike.layers["stph"].query("verdict != 'pass'").itertuples()
    assert section.verdict == "fail" and section.length_m <= 40
    points = dike.layers["stph_exit_points"].set_index("profile_id")
    return section, points.loc[section.governing_profile]


@pytest.mark.parametrize("shape", [{}, {"water": True}, {"far": 70.0}, {"skew": 0.1}])
def test_a_ditch_at_right_angles_gets_a_short_section_of_its_own(dike, shape):
    dike.make(crosswise(100, **shape), cover=6.5, water_level=2.5, **FINE).run(ditch_depth=1.0)
    section, point = only_failing(dike)
    assert section.start_m < 97.5 and section.end_m > 102.5
    assert point.exit_kind.endswith("ditch") and point.exit_water_level < -0.9
    assert dike.place(point.geometry) == approx((100, 24), abs=2.6)


def test_it_is_found_on_a_winding_dike_and_next_to_the_end_of_the_line(dike):
    line = invented.winding_line(200, swing=0.5, wavelength=400, start=(150_200, 430_250))
    dike.make(crosswise(5), cover=6.5, water_level=2.5, line=line, **FINE).run(ditch_depth=1.0)
    assert only_failing(dike)[0].start_m == 0


def test_its_depth_is_asked_for_and_then_holds_along_its_whole_length(dike):
    dike.make(crosswise(87.5, water=True), cover=14, **FINE)
    unknown = dike.run().query("verdict != 'pass'")
    assert set(unknown.missing) == {"ditch_depth"} and 87.5 in set(unknown.chainage_m)
    assert set(dike.run(ditch_depth=0.5).verdict) == {"pass"}


def test_a_pool_between_two_cross_sections_is_found(dike):
    def pool(chainage, offset):
        return plain_dike(chainage, offset) - np.clip(
            9 - np.hypot(chainage - 150, offset - 40), 0, 3
        )

    dike.make(pool, cover=6.5, water_level=2.5, **FINE).run(ditch_depth=0.5)
    assert dike.place(only_failing(dike)[1].geometry) == approx((150, 34), abs=3)


def test_noise_and_a_ditch_along_the_dike_add_no_cross_sections(dike):
    def along(chainage, offset):
        return plain_dike(chainage, offset) + np.interp(offset, [40, 42, 44, 46], [0, -1, -1, 0])

    assert len(dike.make(along, **FINE).run(ditch_depth=0.5)) == 8


def test_a_drawn_ditch_counts_though_the_terrain_does_not_show_it(dike):
    ditches = dike.layer("ditches", ([(100, 23), (100, 140)], {"bodemhoogte": -4.0}))
    dike.make(cover=6.5, water_level=2.5).run({"ditches": ditches})
    point = only_failing(dike)[1]
    assert dike.place(point.geometry) == approx((100, 23), abs=1.1)
    assert (point.cover_thickness, point.exit_water_level) == (2.5, -4)


def test_a_drawn_ditch_gives_its_depth_to_the_one_in_the_terrain(dike):
    def along(chainage, offset):
        return np.where(np.abs(offset - 35) < 2, np.nan, plain_dike(chainage, offset))

    x, y = dike.line.parts[0][0]
    shapes = [(shapely.box(x - 9, y - 38, x + 100, y - 32), {"slootdiepte": 1.5})]
    invented.write_features(dike.folder / "water.geojson", shapes)
    profiles = dike.make(along, cover=14).run({"ditches": "water.geojson"}).set_index("chainage_m")
    assert profiles.verdict[[37.5, 162.5]].tolist() == ["pass", "no_data"]
    assert profiles.cover_thickness[37.5] == approx(12.5)


def test_a_pierced_cover_need_not_lift(dike):
    x, y = dike.line.parts[0][0]
    rows = f"x;y;doorboord\n{x + 52};{y - 20};ja\n{x + 150};{y - 20};nee\n{x + 99};{y + 40};ja\n"
    dike.make(cover=10).soils("clay,no,17,,", "sand,yes,20,0.003,0.0002")
    dike.run({"exit_points": dike.write("points.csv", rows)})
    section, point = only_failing(dike)
    row = dike.layers["stph_profiles"].set_index("profile_id").loc[section.governing_profile]
    assert (point.exit_kind, row.factor_uplift) == ("given_point", 0)
    assert dike.place(point.geometry) == approx((52, 20))
    assert dike.layers["findings"].message.str.contains("points.csv: .* not used.*: 4").any()


def test_a_hollow_gets_a_cross_section_however_far_inland(dike):
    def pits(chainage, offset):
        apart = np.minimum(
            np.hypot(chainage - 50, offset - 30), np.hypot(chainage - 150, offset - 130)
        )
        return plain_dike(chainage, offset) - np.clip(4 - apart, 0, 1)

    chainage = dike.make(pits, cover=14, water_level=1.5).run(ditch_depth=0).chainage_m
    assert all((np.abs(chainage - middle) < 4).any() for middle in (50, 150))


def test_a_pool_in_a_raster_without_voids_is_no_dry_ground(dike):
    def pool(chainage, offset):
        rough = plain_dike(chainage, offset) + 0.03 * np.sin(2.3 * offset + chainage)
        return np.where(offset > 30, -1.0, rough)

    profiles = dike.make(pool, cover=14, cell=0.5).run(ditch_depth=0.5)
    assert set(profiles.verdict) == {"no_data"} and set(profiles.missing) == {"terrain"}
    x, y = dike.line.parts[0][0]
    shapes = [(shapely.box(x - 50, y - 170, x + 250, y - 30), {"slootdiepte": 1.0})]
    invented.write_features(dike.folder / "water.geojson", shapes)
    assert set(dike.run({"ditches": "water.geojson"}, ditch_depth=0.5).verdict) == {"pass"}
