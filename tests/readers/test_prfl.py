import pytest

from dijkvak.core.errors import InputError
from dijkvak.physics.overtopping.repair import made_valid
from dijkvak.readers.prfl import read_prfl
from user_files import PRFL_3, PRFL_4


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "P1.prfl").write_text(text, encoding=encoding)
    return read_prfl(tmp_path / "P1.prfl")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PRFL_4, "utf-8"),
        (PRFL_3, "utf-8"),
        (PRFL_4.replace(".", ",").replace(" ", "\t"), "utf-16"),
    ],
)
def test_the_dike_is_read_without_its_foreland(tmp_path, text, encoding):
    file = read(tmp_path, text, encoding)
    assert (file.id, file.crest_level, file.dike_normal) == ("P1", 5.2, 310)
    assert file.profile.x.tolist() == [-20, -8, -2]
    assert file.profile.z.tolist() == [0, 3, 5]
    assert file.profile.roughness.tolist() == [0.8, 1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("DIJK 3", "DIJK 4", "DIJK is 4, but 3 points follow"),
        ("0.800", "0.3", "line 13: roughness is 0.3"),
        ("-8.000", "-28", "line 13: x falls"),
        ("3.000", "3.0.0", "line 14: z is '3.0.0'"),
        ("KRUINHOOGTE 5.2", "", "there is no line KRUINHOOGTE"),
        ("DAMWAND", "DAMWAMD", "line 10: 'DAMWAMD' is no keyword"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, PRFL_4.replace(old, new))


def test_real_files_are_read_and_only_the_invalid_ones_changed(shared):
    files = {path.stem: read_prfl(path) for path in (shared / "data/loads/prfl").glob("*.prfl")}
    valid = {name: made_valid(file.profile).profile for name, file in files.items()}
    assert not any(profile.problems() for profile in valid.values())
    changed = {name for name, file in files.items() if valid[name] is not file.profile}
    assert changed == {"RW185", "WsNoo_004200"}
    assert files["Hoogte_HR02b"].profile.z.tolist() == [1.6, 3.7]
