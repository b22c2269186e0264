"""Each limit in docs/inputs.md refuses with its own message, in little memory and time."""

import contextlib
import io
import json
import multiprocessing
import sqlite3
import sys
import zipfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pytest

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, Problems
from dijkvak.readers.files.toml import read_toml
from dijkvak.readers.gef import read_gef
from dijkvak.readers.loads import folder
from dijkvak.readers.loads.curves import read_frequency_line
from dijkvak.readers.maps.vector import read_features
from dijkvak.readers.prfl import read_prfl
from dijkvak.readers.soil.database import read_database
from dijkvak.readers.stix.calculations import read_stix
from dijkvak.readers.tables.table import read_table
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from dijkvak.run.project import read_project
from dijkvak.run.reading.inputs import read_inputs
from support import make_project
from user_files import HFREQ, PRFL_4, database, saved_stix, stix_documents, workbook

MEMORY, SECONDS = 10**9, 120  # for all of these tests together
READERS = {
    **dict.fromkeys((".csv", ".json", ".xlsx"), partial(read_table, fields=[q.WATER_LEVEL])),
    **dict.fromkeys((".geojson", ".zip", ".gpkg"), partial(read_features, problems=Problems())),
    ".toml": read_toml,
    ".gef": read_gef,
    ".prfl": read_prfl,
    ".txt": read_frequency_line,
    ".stix": read_stix,
    ".soil": partial(read_database, fields=[], problems=Problems()),
    ".tsv": read_surface_lines,
}


@pytest.fixture(scope="module")
def capped():
    """Calls a function in a process that is held to MEMORY and SECONDS, where the system can."""
    with (
        pytest.MonkeyPatch.context() as patch,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
    ):
        patch.setenv("OPENBLAS_NUM_THREADS", "1")  # each thread reserves memory
        if sys.platform == "linux":
            import resource

            for kind, most in ((resource.RLIMIT_AS, MEMORY), (resource.RLIMIT_CPU, SECONDS)):
                pool.submit(resource.setrlimit, kind, (most, most)).result()
        yield lambda *call: pool.submit(*call).result()


def assert_refused(capped, path, message):
    with pytest.raises(InputError, match=f"{path.name}.*{message}"):
        capped(READERS[path.suffix], path)
    path.unlink()


def with_rows(rows):
    return workbook(lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))


def archive(parts, announced=None):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in parts.items():
            file.writestr(name, content)
            file.filelist[-1].file_size = announced or len(content)
    return data.getvalue()


def numbered(count):
    return {f"scenarios/{number}.json": "{}" for number in range(count)}


def scenario(**lists):
    return archive({"scenarios/a.json": json.dumps({k: [{}] * n for k, n in lists.items()})})


@pytest.mark.parametrize(
    ("suffix", "megabytes"),
    [
        *((suffix, 200) for suffix in (".csv", ".json", ".xlsx", ".geojson", ".stix")),
        *{".gef": 20, ".txt": 5, ".prfl": 1, ".toml": 1}.items(),
    ],
)
def test_a_large_file_is_refused_unread(capped, tmp_path, suffix, megabytes):
    with (path := tmp_path / f"a{suffix}").open("wb") as stream:
        stream.truncate(megabytes * 10**6 + 1)
    assert_refused(capped, path, f"limit of {megabytes} MB")


FAR_RIGHT = b'<row><c r="XFD1"><v>1</v></c></row>'
TOO_MUCH = {
    "rows.csv": (lambda: b"water_level\n" + b"1\n" * 2_100_000, "limit of 2000000 rows"),
    "line.csv": (lambda: b"water_level;a\n1" + b";" * 21_000_000, "limit of 20000000 cells"),
    "cell.csv": (lambda: b"water_level\n" + b"1" * 5_000_000, "larger than field limit"),
    "wide.csv": (lambda: b"water_level" + b";a" * 9000 + b"\n1" * 9000, "cells"),
    "wide.tsv": (lambda: b"id\tx\ty\tz" + b"\ta" * 40_000 + b"\na" * 40_000, "two or more points"),
    "deep.json": (lambda: b"[" * 1_000_000, "nested too deeply"),
    "sparse.json": (lambda: b"[%b{}]" % b"".join(b'{"%d":1},' % n for n in range(9000)), "cells"),
    "packed.xlsx": (lambda: archive({"a.xml": "a"}, 201 * 10**6), "limit of 200 MB unpacked"),
    "wide.xlsx": (lambda: with_rows(FAR_RIGHT * 1000), "limit of 5000000 cells"),
    "long.xlsx": (lambda: with_rows(b'<row r="2000000000"/>'), "limit of 5000000 cells"),
    "dense.xlsx": (lambda: with_rows(b"<row>%b</row>" % (b"<c/>" * 11_000_000)), "cells"),
    "deep.toml": (lambda: b"a = " + b"[" * 100_000, "nested too deeply"),
    "key.toml": (lambda: b"a" + b".a" * 400_000 + b" = 1", "nested too deeply"),
    "quotes.toml": (lambda: b"a = " + b'"\\' * 50_000, "not valid TOML"),
    "deep.geojson": (lambda: b'{"features":' * 100_000, "nested too deeply"),
    "many.geojson": (lambda: b'{"features":[%b{}]}' % (b"{}," * 2_000_000), "2000000 features"),
    "packed.zip": (lambda: archive({"a.geojson": "{}"}, 2 * 10**9), "limit of 1000 MB unpacked"),
    "points.prfl": (lambda: PRFL_4.replace("DIJK 3", "DIJK 2001").encode(), "2000"),
    "deep.stix": (lambda: archive({"scenarios/a.json": "[" * 100_000}), "nested too deeply"),
    "one.stix": (lambda: archive(numbered(1), 51 * 10**6), "limit of 50 MB in one document"),
    "all.stix": (lambda: archive(numbered(11), 49 * 10**6), "limit of 500 MB unpacked"),
    "many.stix": (lambda: archive(numbered(5001)), "limit of 5000 documents"),
    "list.stix": (lambda: scenario(Calculations=10_001), "a list of at most 10000"),
    "calculations.stix": (lambda: scenario(Calculations=501), "must have 1 to 500"),
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_too_much_in_a_file_is_refused(capped, tmp_path, name):
    make, message = TOO_MUCH[name]
    (tmp_path / name).write_bytes(make())
    assert_refused(capped, tmp_path / name, message)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
def test_a_file_within_the_limits_may_not_fit_in_memory(capped, tmp_path):
    (tmp_path / "a.stix").write_bytes(archive({"scenarios/a.json": f"[{'[],' * 16_000_000}[]]"}))
    assert_refused(capped, tmp_path / "a.stix", "does not fit in memory")


def repeated(table, count, values):
    numbers = f"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT {count})"
    return f"{numbers} INSERT INTO {table} SELECT {values} FROM n"


NO_NAMES = "DROP TABLE ParameterNames"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([repeated("Materials", 2_000_000, "1, 'a'")], "limit of 2000000 rows in Materials"),
        (
            [
                repeated("SoilLayer1D", 1500, "i + 9, 1, 1, -i / 100.0, i + 9"),
                repeated("Segment", 1500, "1, 'p', 4, 1"),
            ],
            "limit of 2000000 layers",
        ),
        (["UPDATE SoilLayer2D SET GeometrySurface = zeroblob(6e6)"], "limit of 5 MB in one cell"),
        (["UPDATE SoilLayer2D SET GeometrySurface = '<!DOCTYPE a><a/>'"], "DOCTYPE"),
        ([NO_NAMES, "CREATE VIEW ParameterNames AS SELECT 1 PN_ID"], "no table ParameterNames"),
        ([NO_NAMES, "CREATE TABLE ParameterNames (PN_ID, PN_Name AS (zeroblob(1e9)))"], "computed"),
    ],
)
def test_a_soil_file_is_bounded_and_computes_nothing(capped, tmp_path, changes, message):
    assert_refused(capped, database(tmp_path, *changes), message)


def test_a_layer_with_too_many_features(capped, tmp_path):
    import geopandas

    path = tmp_path / "a.gpkg"
    geopandas.GeoSeries.from_xy([150_000], [430_000], crs=28992).to_file(path, SPATIAL_INDEX="NO")
    with contextlib.closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(repeated("a (geom)", 2_000_000, "NULL"))
    assert_refused(capped, path, "limit of 2000000 features")


@pytest.mark.parametrize(
    ("document", "key", "count", "message"),
    [
        ("scenarios/scenario.json", "Stages", 51, "must have 1 to 50"),
        ("geometries/geometry.json", "Layers", 1001, "at most 1000 layers"),
    ],
)
def test_a_calculation_that_is_too_large(capped, tmp_path, document, key, count, message):
    documents = stix_documents(tmp_path)
    documents[document][key] *= count
    assert message in capped(read_stix, saved_stix(tmp_path, documents))[0].problems[0]


def test_a_folder_is_searched_only_so_far(tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "MOST_ENTRIES", 2)
    for name in "abc":
        (tmp_path / f"{name}_hfreq.txt").write_text(HFREQ)
    with pytest.raises(InputError, match="limit of 2 files and folders"):
        folder.read_curves(tmp_path, [], {}, Problems())


@pytest.mark.parametrize(
    ("setting", "message"),
    [("spacing = 0.5", "cross-sections are over the limit of 2000000"), ("inside = 2001", "2000")],
)
def test_a_run_that_is_too_large(capped, tmp_path, setting, message):
    path = make_project(tmp_path, length=100.0, cell=5.0, extra=f"[profiles]\n{setting}")
    zigzag = [[150_000 + 100_000 * (n % 2), 430_000 + n] for n in range(12)]
    line = json.loads((tmp_path / "line.geojson").read_text())
    line["features"][0]["geometry"]["coordinates"] = zigzag if "spacing" in setting else zigzag[:2]
    (tmp_path / "line.geojson").write_text(json.dumps(line))
    problems = Problems()
    with pytest.raises(InputError, match=message):
        capped(read_inputs, read_project(path, problems), problems)
