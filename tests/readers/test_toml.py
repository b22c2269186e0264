import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.readers.files.toml import read_toml

PATHS = [
    r"C:\new\terrain.tif",
    r"D:\uiterwaard\u2024\één.csv",
    r"\\server\share\ahn\*.tif",
    r"..\Users\O'Brien\#1, old.csv",
    "ahn\\",
    "no\xa0break.csv",
]


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "a.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    return read_toml(tmp_path / "a.toml")


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_windows_path_is_taken_as_typed(tmp_path, path, encoding):
    text = f'''a\xa0= "{path}" # the "DTM", it's in C:\\x
b = ["{path}", "{path}",
     "{path}"]
c = {{ d = "{path}", "e f".g = "{path}" }}
'''
    expected = {"a": path, "b": [path] * 3, "c": {"d": path, "e f": {"g": path}}}
    assert read(tmp_path, text, encoding) == expected


@given(st.lists(st.text("\\\"'#,]=. ntué", max_size=12), max_size=3), st.booleans())
def test_properly_escaped_text_is_left_alone(tmp_path, texts, ascii_only):
    assert read(tmp_path, f"a = {json.dumps(texts, ensure_ascii=ascii_only)}\n") == {"a": texts}


def test_single_quotes_keep_their_backslashes(tmp_path):
    assert read(tmp_path, r"""a = '\\server\"x"\'""") == {"a": '\\\\server\\"x"\\'}
