import contextlib
import random

import pytest

from dijkvak.core.errors import InputError
from dijkvak.physics.overtopping.repair import made_valid
from dijkvak.readers.prfl import read_prfl

VERSION_4 = """VERSIE 4.0
ID P1

RICHTING 310
DAM 0
DAMHOOGTE 0
VOORLAND 2
-60.0 -1.0 1.0
-20.0 0.0 1.0
DAMWAND 0
KRUINHOOGTE 5.2
DIJK 3
-20.000 0.000 0.800
-8.000 3.000 1.000
-2.000 5.000 1.000
MEMO
DIJK 7 is invented
"""
VERSION_3 = """VERSIE 3.0
DAM 0
DAMHOOGTE 0
RICHTING 310
KRUINHOOGTE 5.2
VOORLAND 2
DAMWAND 0
0 0 0
-60 -1 1
-20 0 0.8
-8 3 1
-2 5 1
MEMO
"""


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "P1.prfl").write_text(text, encoding=encoding)
    return read_prfl(tmp_path / "P1.prfl")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (VERSION_4, "utf-8"),
        (VERSION_3, "utf-8"),
        (VERSION_4.replace(".", ",").replace(" ", "\t"), "utf-16"),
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
        read(tmp_path, VERSION_4.replace(old, new))


def test_a_damaged_file_gives_a_valid_profile_or_an_input_error(tmp_path):
    chance, read_count = random.Random(1), 0
    for _ in range(400):
        words = chance.choice([VERSION_3, VERSION_4]).replace("\n", " \n ").split(" ")
        for _ in range(chance.randint(1, 2)):
            words[chance.randrange(len(words))] = chance.choice(
                ["", "0", "-8", "1e999", "nan", "\n", "\0", "DIJK", "3", "é", "0.01"]
            )
        with contextlib.suppress(InputError):
            assert not made_valid(read(tmp_path, " ".join(words)).profile).profile.problems()
            read_count += 1
    assert 0 < read_count < 400


def test_real_files_are_read_and_only_the_invalid_ones_changed(shared):
    files = {path.stem: read_prfl(path) for path in (shared / "data/loads/prfl").glob("*.prfl")}
    valid = {name: made_valid(file.profile).profile for name, file in files.items()}
    assert not any(profile.problems() for profile in valid.values())
    changed = {name for name, file in files.items() if valid[name] is not file.profile}
    assert changed == {"RW185", "WsNoo_004200"}
    assert files["Hoogte_HR02b"].profile.z.tolist() == [1.6, 3.7]
