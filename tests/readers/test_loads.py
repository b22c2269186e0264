import numpy as np
import pytest

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, Problems
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.readers.loads.curves import read_frequency_line
from dijkvak.readers.loads.locations import LoadSettings, check_loads, loads_along, read_loads
from user_files import DESIGN, HFREQ


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder / next(iter(files))


def read(path, **settings):
    return read_loads(LoadSettings(path=path, **settings), Problems())


def test_a_line_is_interpolated_in_log_frequency_and_never_extrapolated(tmp_path):
    line = read_frequency_line(write(tmp_path, {"ffq.txt": HFREQ}))
    assert line.at(100) == pytest.approx(2.5)
    assert np.isnan([line.at(9), line.at(100_100)]).all()


def test_a_design_table_is_sorted_and_its_probability_is_no_frequency(tmp_path):
    line = read_frequency_line(write(tmp_path, {"DESIGNTABLE_1.txt": DESIGN}))
    assert line.return_period == pytest.approx([0.54318, 43.454, 740.30], rel=1e-4)


def test_the_csv_of_a_line_is_read_by_its_header(tmp_path):
    path = write(tmp_path, {"a.csv": 'kans;waarde;note\n"0,1";2;x\n0,001;3;y\n'})
    assert read(path).curves[0].water_level.tolist() == [2, 3]


def test_of_equally_frequent_levels_the_highest_counts(tmp_path):
    path = write(tmp_path, {"hfreq.txt": "4\n1 6\n2 6\n3 0.1\n4 0\n"})
    assert read_frequency_line(path).value.tolist() == [2, 3]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HFREQ.replace("    3", "5"), "announces 5 rows"),
        (HFREQ.replace("E-05", "E-02"), "row 4: the probability does not fall"),
        (HFREQ.replace("3.0", "x"), "row 3: level is 'x'"),
        (DESIGN.replace("2.0000", "1.2"), "row 4: Beta is 1.2"),
        (DESIGN.replace(" 1.0 ", " NaN "), "row 2: level is nan"),
        ("", "at least two rows"),
    ],
)
def test_a_faulty_line_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_frequency_line(write(tmp_path, {"hfreq.txt": text}))


def test_a_hydra_nl_folder_is_placed_by_its_list_and_crest_levels_are_passed_over(tmp_path):
    files = {"a.1/hfreq.txt": HFREQ, "a.1/hbn_1/ffq.txt": "", "b/run/hfreq.txt": HFREQ}
    write(tmp_path, files | {"locations.csv": ";hr_koppel;x;y\n0;A.1;1;2\n1;b;3;4\n"})
    assert [(c.id, c.x, c.y) for c in read(tmp_path).curves] == [("a.1", 1, 2), ("b", 3, 4)]


def test_tables_that_share_a_location_give_the_highest_water(tmp_path):
    files = {
        "list.csv": "doorsnede,hr_koppel\n1,A\n2,A\n",
        "points.csv": "name,x,y\nA,5,6\n",
        "h/DESIGNTABLE_1.txt": DESIGN,
        "h/DESIGNTABLE_2.txt": DESIGN.replace("  2.0 ", "  2.5 "),
    }
    lists = [write(tmp_path, files), tmp_path / "points.csv"]
    (curve,) = read(tmp_path / "h", locations=lists).curves
    assert (curve.x, curve.water_level.tolist()) == (5, [1, 2.5, 3])


def test_several_years_in_one_folder_are_refused(tmp_path):
    files = {f"{year}/DESIGNTABLE_1.txt": DESIGN for year in (2025, 2100)}
    write(tmp_path, files | {"locations.csv": "doorsnede,x,y\n1,5,6\n"})
    with pytest.raises(InputError, match="several files"):
        read(tmp_path)


def test_crest_levels_are_not_taken_for_water_levels(tmp_path):
    with pytest.raises(InputError, match="holds crest levels"):
        read(write(tmp_path, {"ffq.txt": HFREQ}))


def test_a_norm_beyond_the_line_is_an_error(tmp_path):
    loads, problems = read(write(tmp_path, {"hfreq.txt": HFREQ})), Problems()
    dike = Trajectory("1", Line((np.array([(0.0, 0.0), (99.0, 0.0)]),)), 99.0, norm=1e-6)
    check_loads(loads, "hfreq.txt", [dike], problems)
    assert "lies outside the return periods" in problems.errors[0]


def test_wave_directions_are_interpolated_through_north(tmp_path):
    text = "return_period,water_level,wave_direction\n10,1,340\n1000,2,10\n"
    (curve,) = read(write(tmp_path, {"loads.csv": text})).curves
    assert curve.line(q.WAVE_DIRECTION).at(100) == pytest.approx(355)


def test_two_locations_in_one_place_must_agree(tmp_path):
    text = "location_id,x,y,return_period,water_level\na,1,1,10,1\nb,1,1,10,2\n"
    with pytest.raises(InputError, match="a and b have the same x and y"):
        read(write(tmp_path, {"loads.csv": text}))


def test_levels_agree_with_hydra_nls_own_report(shared):
    folder = shared / "data/loads/hydra-nl"
    (curve,) = read(folder / "14-1/14-01_00006_1_HY_km0000.43/hfreq.txt").curves
    periods = [10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000]
    reported = [2.360, 2.408, 2.456, 2.509, 2.590, 2.719, 2.889, 3.034, 3.169]
    assert [curve.line(q.WATER_LEVEL).at(t) for t in periods] == pytest.approx(reported, abs=6e-4)


def test_every_real_line_is_read(shared):
    folder = shared / "data/loads"
    files = [
        f for name in ("*fq.txt", "*hfreq.*", "DESIGN*.txt", "*below*") for f in folder.rglob(name)
    ]
    assert len([read_frequency_line(file) for file in files]) > 30
    line = read_frequency_line(folder / "designtable/31-1/water-level-2025/DESIGNTABLE_42.txt")
    assert [line.at(1000), line.at(10_000)] == pytest.approx([6.13, 6.93], abs=0.005)


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("designtable/13-6/unordered_values.txt", "does not fall"),
        ("designtable/13-6/beta_not_increasing.txt", "Beta is 1.3952"),
        ("designtable/31-1/water-level-2025", "no coordinates for"),
        ("hydra-nl/14-1", "no coordinates for 14-01_00006"),
    ],
)
def test_real_files_that_cannot_be_used_say_why(shared, path, cause):
    with pytest.raises(InputError, match=cause):
        read(shared / "data/loads" / path)


def test_real_lists_link_tables_to_places(shared, tmp_path):
    folder = shared / "data/loads"
    points = write(tmp_path, {"points.csv": "name,x,y\nWS_1_31-1_dk_00001,5,6\n"})
    lists = [folder / "designtable/31-1/locations.csv", points]
    assert read(folder / "designtable/31-1/water-level-2025", locations=lists).curves[0].id == "42"
    write(tmp_path, {"h/MA_1_224_vk_00362/hfreq.txt": HFREQ})
    hrd = folder / "hrd/WBI2017_Bovenmaas_224_v03.sqlite"
    assert 100_000 < read(tmp_path / "h", locations=hrd).curves[0].x < 200_000


def test_an_empty_water_level_is_not_bridged(tmp_path):
    path = write(tmp_path, {"a.csv": "return_period,water_level\n10,2\n1000,\n100000,4\n"})
    with pytest.raises(InputError, match="water_level is empty at return_period 1000"):
        read(path)


@pytest.mark.parametrize(
    ("heights", "expected"), [("1,,3", np.nan), ("1,2,", np.nan), (",2,3", 2.0)]
)
def test_an_empty_wave_height_is_not_bridged(tmp_path, heights, expected):
    rows = "".join(f"{10**n},{n},{cell}\n" for n, cell in enumerate(heights.split(","), 1))
    path = write(tmp_path, {"a.csv": "return_period,water_level,wave_height\n" + rows})
    problems = Problems()
    [curve] = read_loads(LoadSettings(path=path), problems).curves
    assert curve.line(q.WAVE_HEIGHT).at(100) == pytest.approx(expected, nan_ok=True)
    assert bool(problems.warnings) == np.isnan(expected)


@pytest.mark.parametrize(("side", "used"), [("left", "sea"), ("right", "lake")])
def test_a_location_in_the_water_behind_the_dike_is_not_used(tmp_path, side, used):
    text = "location_id,x,y,return_period,water_level\nsea,500,280,10,5\nlake,500,-120,10,0\n"
    line = Line((np.array([(0.0, 0.0), (1000.0, 0.0)]),))
    dike = Trajectory("1", line, 1000.0, water_sides=(side,))
    loads = loads_along(read(write(tmp_path, {"a.csv": text})), dike, Problems())
    assert [curve.id for curve in loads.curves] == [used]
