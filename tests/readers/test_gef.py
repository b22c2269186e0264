import numpy as np
import pytest

from dijkvak.core.errors import InputError
from dijkvak.readers.gef import read_gef
from user_files import GEF, separated


def read(tmp_path, text):
    path = tmp_path / "test.gef"
    path.write_bytes(text.encode("latin-1"))
    return read_gef(path)


@pytest.mark.parametrize("text", [GEF, separated(GEF)])
def test_columns_go_by_quantity_and_voids_by_number(tmp_path, text):
    cpt = read(tmp_path, text)
    assert (cpt.id, cpt.ground_level, cpt.cone_area_ratio) == ("A1+83,7", -0.58, 0.58)
    assert cpt.position == (108178.64, 432521.42)
    assert cpt.depth.tolist() == [1, 2, 3]
    assert cpt.cone_resistance.tolist() == [6500, 7500, 8000]
    assert cpt.sleeve_friction == pytest.approx([50, 60, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GEF[:-8], "line 19: there are 2 values for 4 columns, so the file is cut off"),
        (GEF[: GEF.index("#XYID")], "line 10: the file ends before #EOH"),
        (GEF.replace("6.5", "6.S"), "line 17: '6.S' is not a number"),
        (GEF.replace("#ZID", "#ZZZ"), "line 15: #ZID is missing"),
        (GEF.replace("#XYID= 31000", "#XYID= 32631"), "line 11: #XYID is"),
        (GEF.replace("Mpa", "psi"), "line 6: '2, psi"),
        (GEF.replace("6.5", "6500"), "line 15: a reading is over"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"test.gef, {message}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "depths", "remark"),
    [
        (GEF[: GEF.index("-3.0")], [1, 2], "line 18: the file ends after 3 of 4 readings"),
        (GEF.replace("#XYID= 31000", "#XYID= 0"), [1, 2, 3], "line 11: #XYID names no coordinate"),
        (GEF.replace("\n-3.0", " cone 2 was changed\n-3.0"), [1, 2, 3], ""),
    ],
)
def test_a_file_with_a_common_trait_is_read(tmp_path, text, depths, remark):
    (tmp_path / "test.gef").write_bytes(text.encode("latin-1"))
    remarks = []
    assert read_gef(tmp_path / "test.gef", remarks.append).depth.tolist() == depths
    assert remark in "".join(remarks) and len(remarks) == bool(remark)


def test_a_boring_is_no_cpt(tmp_path):
    assert read(tmp_path, GEF.replace("GEF-CPT", "GEF-BORE")) is None


def test_real_files(shared):
    cpts = [read_gef(path) for path in sorted((shared / "data" / "soil" / "gef").glob("*.GEF"))]
    assert [cpt.ground_level for cpt in cpts] == [-0.58, -1.47, 13.5, 13.49, 13.48]
    assert [cpt.depth[-1] for cpt in cpts] == pytest.approx([14.021, 13.067, 10.15, 24.98, 10.08])
    assert [cpt.cone_resistance[-1] for cpt in cpts] == pytest.approx(
        [7300, 6860, 13091, 15141, 33865]
    )
