"""Surveyed profiles and DAM points files."""

import numpy as np
import pytest

from dijkvak.core.errors import InputError
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from user_files import LONG, WIDE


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
    ],
)
def test_a_fault_is_named_with_its_row(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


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
