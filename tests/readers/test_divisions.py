"""A user's own division."""

import numpy as np
import pyogrio
import pytest
import shapely

from dijkvak.core.errors import InputError, Problems
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.examples import invented
from dijkvak.readers.divisions import read_division
from dijkvak.readers.maps.vector import LayerSettings
from dikes import layer, run
from support import make_project

LINE = invented.winding_line(500)


def read(path, line=LINE):
    trajectories = [Trajectory("a", line, line.length)]
    found = read_division(LayerSettings(path=path), True, {}, trajectories, Problems())
    return found["a"]["all"].sections


def table(folder, rows):
    (folder / "own.csv").write_text(f"vaknaam;m_start;m_eind\n{rows}")
    return folder / "own.csv"


def lines(folder, spans, offset=0):
    features = [
        (invented.beside(LINE, np.linspace(*span, 9), offset), {"Vaknaam": f"V{number}"})
        for number, span in enumerate(spans)
    ]
    return invented.write_features(folder / "own.geojson", features)


def test_lines_may_lie_beside_the_line_in_any_order_and_direction(tmp_path):
    sections = read(lines(tmp_path, [(500, 203), (0, 200), (203, 200)], offset=8))
    assert [s.name for s in sections] == ["V1", "V2", "V0"]
    assert [s.start for s in sections] == pytest.approx([0, 200, 203], abs=0.3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda f: table(f, "A;0;200\nB;230;500"), "gap from 200 to 230 m .* section A"),
        (lambda f: table(f, "A;0;200\nB;180;500"), "A and B overlap from 180 to 200 m"),
        (lambda f: table(f, "A;0;200\nB;200;400"), "gap from 400 to 500 m"),
        (lambda f: table(f, "A;0;200\nB;200;900"), "another line"),
        (lambda f: lines(f, [(0, 200), (210, 500)]), "gap from 200 to 210 m"),
        (lambda f: lines(f, [(0, 300), (200, 500)]), "overlap from 200 to 300 m"),
        (lambda f: lines(f, [(0, 500), (200, 220)]), "overlap from 200 to 220 m"),
        (lambda f: lines(f, [(0, 500)], offset=120), r"another line, 1\d\d m from"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, make, message):
    with pytest.raises(InputError, match=message):
        read(make(tmp_path))


@pytest.mark.parametrize(
    ("name", "count"),
    [
        *[("10-3.geojson", 71), ("53-1.geojson", 94), ("47-1.geojson", 116), ("24-3.geojson", 50)],
        *[("16-1.geojson", 48), ("38-1.geojson", 62), ("31-1.geojson", 18), ("7-2.geojson", 42)],
        *[("31-1.csv", 18), ("38-1.csv", 62), ("38-1-grass/gekb_shape.shp", 291)],
    ],
)
def test_real_divisions_lie_on_the_national_line(shared, name, count):
    where = f"TRAJECT_ID = '{name.split('.')[0].split('-grass')[0]}'"
    national = pyogrio.read_dataframe(
        shared / "data/trajectories/nbpw/dijktrajecten.shp", where=where
    )
    line = Line(tuple(map(shapely.get_coordinates, shapely.get_parts(national.geometry[0]))))
    assert len(read(shared / "data/sections" / name, line)) == count


@pytest.mark.parametrize(
    ("mode", "starts"), [("replace", [0, 120, 123]), ("add", [0, 120, 123, 250])]
)
def test_the_own_division_replaces_or_adds(tmp_path, mode, starts):
    extra = f'[sections]\npath = "own.csv"\nmode = "{mode}"\n'
    project = make_project(tmp_path, line=LINE, covers=(1.0, 12.0), extra=extra)
    table(tmp_path, "A;0;120\nB;120;123\nC;123;500")
    result = run(project)
    for name in ("sections", "stph"):
        assert list(layer(result, name).start_m) == pytest.approx(starts, abs=0.01)
    assert list(layer(result, "sections").section_name[:3]) == ["A", "B", "C"]
    assert layer(result, "stph").verdict.iloc[-1] == ("fail" if mode == "replace" else "pass")


def test_a_trajectory_id_may_be_typed_in_capitals(tmp_path):
    (tmp_path / "own.csv").write_text("trajectory_id;start_m;end_m\nA;0;500\nb;0;9\n")
    assert [section.end for section in read(tmp_path / "own.csv")] == [500]
