"""CPTs and borings as files, and the command `soil`. DIJKVAK_FUZZ=100 fuzzes at length."""

import os
import random
import shutil
import zipfile

import numpy as np
import pytest

from damage import damaged_bytes, damaged_text
from dijkvak.core.errors import InputError, Problems
from dijkvak.core.investigations import CLAY, PEAT, SAND
from dijkvak.examples.invented_cpts import write_boring, write_cpt
from dijkvak.readers.investigations.files import read_investigations
from dijkvak.results.longitudinal import write_longitudinal_section
from dijkvak.run.project import read_project
from dijkvak.subsoil.classes import cells_of
from dijkvak.subsoil.columns import Soils
from dijkvak.subsoil.readings import logs_of, stacks_of
from dijkvak.tools.scaffold import write_project
from dijkvak.tools.soil import write_soil
from dikes import layer, run
from subsoil.sounded import THICK, every, sounded_dike

PLACE = np.array([150_070.0, 430_080.0])
XML = """<?xml version="1.0" encoding="UTF-8"?>
<a:dispatchDataResponse xmlns:a="urn:invented"><a:{kind}><a:broId>{name}</a:broId>
<a:qualityRegime>IMBRO</a:qualityRegime>
<a:standardizedLocation srsName="urn:ogc:def:crs:EPSG::4258"><a:pos>52 5</a:pos>
</a:standardizedLocation><a:deliveredLocation><a:location srsName="urn:ogc:def:crs:EPSG::28992">
<a:pos>150070.0 430080.0</a:pos></a:location></a:deliveredLocation>
<a:deliveredVerticalPosition><a:offset>1.5</a:offset><a:verticalDatum>NAP</a:verticalDatum>
</a:deliveredVerticalPosition>{body}</a:{kind}></a:dispatchDataResponse>"""


def reading(depth, cone, sleeve):
    cells = [-999999] * 25
    cells[0], cells[1], cells[3], cells[18] = depth + 0.01, depth, cone, sleeve
    return ",".join(map(str, cells)) + ";"


BRO_CPT = XML.format(
    kind="CPT_O",
    name="CPT01",
    body="<a:predrilledDepth>0.2</a:predrilledDepth><a:disResult><a:values>1,2;</a:values>"
    "</a:disResult><a:cptResult><a:values>"
    + "".join(reading(d, 9.0 if d > 0.4 else 0.5, 0.03) for d in (0.55, 0.05, 0.25, 0.45, 0.35))
    + "</a:values></a:cptResult>",
)
BRO_BORING = XML.format(
    kind="BHR_GT_O",
    name="BHR01",
    body="".join(
        f"<a:layer><a:upperBoundary>{top}</a:upperBoundary><a:lowerBoundary>{top + 1}"
        f"</a:lowerBoundary><a:geotechnicalSoilName>{name}</a:geotechnicalSoilName></a:layer>"
        for top, name in enumerate(("sterkZandigeKlei", "kleiigVeen", "siltigZandMetGrind"))
    ),
)


def read(folder, text, name="test.xml"):
    (folder / name).write_text(text, encoding="utf-8")
    return read_investigations([folder / name])[0]


def test_a_cpt_of_the_register_is_sorted_and_begins_under_its_hole(tmp_path):
    found = read(tmp_path, BRO_CPT, "named.gef")
    assert (found.id, found.kind, found.position) == ("CPT01", "cpt", (150070, 430080))
    assert found.cpt.depth == pytest.approx([0.25, 0.35, 0.45, 0.55])
    assert found.cpt.cone_resistance.tolist() == [500, 500, 9000, 9000]
    assert found.ground_level == 1.5


def test_a_boring_of_the_register_goes_by_its_nouns(tmp_path):
    assert [one.soil for one in read(tmp_path, BRO_BORING).layers] == [CLAY, PEAT, SAND]


def test_a_place_in_degrees_is_taken_to_rd(tmp_path):
    """The tower in Amersfoort is the origin of RD."""
    text = BRO_CPT.replace("::28992", "::4258").replace("150070.0 430080.0", "52.155174 5.387206")
    assert read(tmp_path, text).position == pytest.approx((155_000, 463_000), abs=1)


@pytest.mark.parametrize(
    ("text", "reason", "hides"),
    [
        (BRO_CPT.replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "DOCTYPE", True),
        ("<a>" * 60 + "</a>" * 60, "nested over 50 deep", True),
        (BRO_CPT[:-30], "cut off", True),
        (BRO_CPT.replace(">NAP<", ">LAT<"), "Give the level in NAP", True),
        (BRO_CPT.replace(",0.03,", ",-999999,"), "no readings", True),
        ("<BRO_DO><deregistered>ja</deregistered></BRO_DO>", "withdrawn", False),
        ("<PAMDataset/>", "holds no CPT or boring", False),
    ],
    ids=range(7),
)
def test_a_file_that_cannot_serve_has_its_reason(tmp_path, text, reason, hides):
    found = read(tmp_path, text)
    assert reason in found.reason and found.may_hide_sand == hides


def test_a_zip_is_read_and_of_two_copies_the_stricter_regime_is_kept(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("a.xml", BRO_CPT.replace(">IMBRO<", ">IMBRO/A<"))
        archive.writestr("sub/b.XML", BRO_CPT)
        archive.writestr("c.xml", BRO_BORING)
        archive.writestr("__MACOSX/._a.xml", "")
    found = {one.file: one for one in read_investigations([tmp_path / "all.zip"])}
    assert [name for name, one in found.items() if not one.reason] == [
        "all.zip/c.xml",
        "all.zip/sub/b.XML",
    ]
    assert found["all.zip/a.xml"].id == "CPT01-2" and len(found) == 3


def test_a_damaged_file_gives_a_column_or_a_reason_and_nothing_else(tmp_path):
    layers = [(-0.2, "clay"), (-0.5, "sand")]
    sound = [
        write(tmp_path / "x.gef", PLACE, layers).read_bytes() for write in (write_cpt, write_boring)
    ]
    sound += [BRO_CPT.encode(), BRO_BORING.encode()]
    with zipfile.ZipFile(tmp_path / "x.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.xml", BRO_CPT)
    cases = [("x.gef", data, how) for data in sound for how in (damaged_text, damaged_bytes)]
    used = 0
    for name, data, damage in [*cases, ("x.zip", (tmp_path / "x.zip").read_bytes(), damaged_bytes)]:
        for seed in range(25 * int(os.environ.get("DIJKVAK_FUZZ", "1"))):
            (tmp_path / name).write_bytes(damage(data, random.Random(seed)))
            for one in read_investigations([tmp_path / name]):
                if not one.reason and len(cells_of(one).soil):
                    (stack,) = stacks_of([one], logs_of([one], {}))
                    for column in Soils(None, {}).columns_of(one.id, stack):
                        assert (np.diff(column.tops, append=column.bottom) < 0).all(), seed
                    used += 1
                assert not one.reason or one.reason.nl
    assert used > 10


def test_the_odd_real_files_are_read_or_left_out_with_a_reason(shared, tmp_path):
    files = sorted((shared / "data" / "soundings" / "odd").iterdir())
    reasons = {one.file: one.reason for one in read_investigations(files) if one.reason}
    expected = {
        "dino-boring-no-level.gef": "#ZID is missing",
        "dissipation.gef": "dissipation test",
        "fewer-rows-than-lastscan.gef": "#XYID",
        "no-friction.gef": "friction",
        "zid-code-1.gef": "#ZID is '00001",
    }
    assert len(files) == 14 and reasons.keys() == expected.keys()
    assert all(words in reasons[name] for name, words in expected.items())
    project = sounded_dike(tmp_path, every(50, 50), length=50.0)
    for file in files:
        shutil.copy(file, tmp_path / "cpt")
    rows = layer(run(project), "investigations")
    assert len(rows) == 16 and (rows.reason.isna() == rows.used).all()


def soil(project, at=None, output="soil.gpkg"):
    problems = Problems()
    opened = read_project(project, problems, needs_terrain=False)
    write_soil(opened, project.with_name(output), at, problems)
    return project.with_name(output)


def test_the_command_gives_every_zone_or_the_asked_places_and_draws_them(tmp_path):
    project = sounded_dike(tmp_path, every(100, 100), length=100.0)
    places = layer(output := soil(project), "local_soil")
    assert set(places.zone) == {"crest", "inner_toe", "outer_toe", "hinterland"}
    assert places.aquifer_top.to_numpy() == pytest.approx(THICK[0][0], abs=0.1)
    write_longitudinal_section(output, tmp_path / "soil.pdf")
    assert (tmp_path / "soil.pdf").read_bytes().startswith(b"%PDF")

    text = project.read_text()
    project.write_text(text[: text.index("[terrain]")] + '[investigations]\npaths = ["cpt"]\n')
    (at := tmp_path / "at.csv").write_text("place_id,x,y\nhalfway,150070,430081\n")
    found = layer(soil(project, at), "local_scenarios").set_index("source").probability
    assert found["unseen"] == pytest.approx((1 - np.exp(-0.5)) ** 2 / 3)
    at.write_text("place_id,x,y\nwrong,5.3,51.9\n")
    with pytest.raises(InputError, match=r"at\.csv, row 2: place wrong"):
        soil(project, at)


def test_the_command_does_not_replace_the_result_of_a_run(tmp_path):
    run(project := sounded_dike(tmp_path, every(50, 50), length=50.0))
    with pytest.raises(InputError, match="a run's result"):
        soil(project, output="results.gpkg")


def test_init_finds_cpts_and_borings(tmp_path):
    sounded_dike(tmp_path, every(50, 50), length=50.0).unlink()
    (tmp_path / "bro.xml").write_text(BRO_BORING)
    settings = read_project(write_project(tmp_path), Problems()).settings
    assert {path.name for path in settings.investigations.paths} == {"bro.xml", "C0.gef", "C50.gef"}
