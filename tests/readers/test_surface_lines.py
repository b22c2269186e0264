"""Surveyed profiles and DAM points files."""

import contextlib
import random

import numpy as np
import pytest

from dijkvak.core.errors import InputError
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from dijkvak.tools.points import write_points

WIDE = "LOCATIONID;X1;Y1;Z1;.....;Xn;Yn;Zn\na;0;0;0;9;0;0;24;0;5;30;0;5;45;0;0;90;0;0;;7\n"
LONG = "CODE;X;Y;Z;RFLNAAM\n9;0;0;1,5;a\n9;1;0;999999;a\n9;2;0;2,5;a\n9;3;0;2;a\n"
LONG += "9;0;0;1;b\n9;0;4;1;b\n"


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


def test_damaged_files_give_points_or_a_message(tmp_path):
    generator, source, own = random.Random(0), tmp_path / "lines.csv", tmp_path / "own.csv"
    source.write_text(WIDE)
    write_points(source, own)
    points, done = own.read_text(), 0

    def damaged(text):
        for _ in range(generator.randint(0, 3)):
            at = generator.randrange(len(text))
            junk = generator.choice([";", "\n", "", "-", "nan", "inf", "1e308", '"', "0", ","])
            text = text[:at] + junk + text[at + generator.randint(0, 2) :]
        return text

    for _ in range(300):
        source.write_text(damaged(generator.choice([WIDE, LONG])))
        own.write_text(damaged(points))
        with contextlib.suppress(InputError):
            write_points(source, tmp_path / "out.csv", generator.choice([own, None]))
            done += 1
    assert 0 < done < 300
