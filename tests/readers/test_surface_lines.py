"""Surveyed profiles and DAM points files."""

import numpy as np
import pytest

from dijkvak.core.errors import InputError
from dijkvak.readers.terrain.points import read_dam_points
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from user_files import LONG, TEXTS, WIDE


def read(folder, text):
    (folder / "lines.csv").write_text(text, encoding="utf-8")
    return read_surface_lines(folder / "lines.csv")


def test_a_row_ends_at_its_first_empty_cell(tmp_path):
    assert list(read(tmp_path, WIDE)[0].distance) == pytest.approx([0, 9, 24, 30, 45, 90])


def test_a_point_without_data_leaves_a_gap(tmp_path):
    first, second = read(tmp_path, LONG)
    assert (first.id, second.id) == ("a", "b")
    assert first.level(np.array([0, 1, 2.5, 4])) == pytest.approx(
        [1.5, np.nan, 2.25, np.nan], nan_ok=True
    )


def test_a_zero_is_no_data_only_between_cliffs(tmp_path):
    levels = [-3] * 30 + [0, 0] + [-3] * 10 + [-0.1, 0, 0.1] * 10
    text = "profile_id,x,y,z\n" + "".join(f"a,{i / 2},0,{z}\n" for i, z in enumerate(levels))
    assert (read(tmp_path, text)[0].points[:, 2] == 0).sum() == 10


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LONG.replace("2,5", "high"), "row 4: Z is 'high'"),
        (WIDE + "a;0;0;0;1;0;0", "row 3: profile a occurs twice"),
        (WIDE + "b;0;0;0;1", "row 3: b ends halfway"),
        ("a;b\n1;2", "no header"),
        (LONG.replace("Z;", "Z [cm NAP];"), r"column Z \[cm NAP\] is not in metres"),
        (WIDE.replace("Z1", "Z1 (mm)"), "not in metres"),
        ("id,x,y,z\na,0,0,1,5\na,4,0,2,5\n", "row 2: there are more cells than columns"),
    ],
)
def test_a_fault_is_named_with_its_row(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_thousands_points_are_told_by_the_decimal_commas_beside_them(tmp_path):
    with pytest.raises(InputError, match=r"'430\.000', which can be read in two ways"):
        read(tmp_path, "id;x;y;z\na;150.000,5;430.000;1\na;150.009,5;430.000;2\n")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("150010.5;430003", ";430003", "row 2: a point has only one"),
        ("Y_Kruin", "K", "no column Y_"),
    ],
)
def test_half_a_dam_point_is_not_passed_over(tmp_path, old, new, message):
    (tmp_path / "dam.csv").write_text(TEXTS["dam.csv"].replace(old, new))
    with pytest.raises(InputError, match=message):
        read_dam_points(tmp_path / "dam.csv")


def test_dam_points_go_by_their_name_wherever_it_stands(tmp_path):
    header = ";".join(f"{axis}_Kruin buitentalud" for axis in "XYZ")
    (tmp_path / "dam.csv").write_text(f"{header};LOCATIONID\n1;2;3;a\n")
    assert list(read_dam_points(tmp_path / "dam.csv")) == ["a"]


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("profiles/originals/rijnland_surfacelines.csv", 47),
        ("profiles/originals/aa-en-maas_long.csv", 81),
        ("bathymetry/19-1-profiles.csv", 79),
    ],
)
def test_real_files(shared, name, count):
    lines = read_surface_lines(shared / "data" / name)
    assert len(lines) == count
    assert all(np.abs(line.points[:, 2]).max() < 30 for line in lines)
