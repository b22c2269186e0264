import csv
import json
import random
import zipfile

import numpy as np
import pytest

from dijkvak.core.errors import InputError
from dijkvak.physics.slope import model as m
from dijkvak.physics.slope.stored import Solved
from dijkvak.readers.stix.calculations import read_stix
from dijkvak.tools.recompute_stix import recompute
from dijkvak.writers.stix import write_stix
from support import dijkvak_command


@pytest.fixture
def documents(tmp_path):
    """The wet slope of Fredlund and Krahn (1977), whose circle has a factor of 1.834."""
    soil = m.Soil("$clay$", 18.85, 18.85, cohesion=28.73, friction_angle=20, dilatancy_angle=20)
    x, z = [0, 0, 18.288, 42.672, 54.864, 54.864], [0, 18.288, 18.288, 6.096, 6.096, 0]
    layer = m.Layer(np.array(x), np.array(z), soil, m.State("pop", 0))
    stage = m.Stage(
        (layer,), m.Line.through((0, 12.192), (42.672, 6.096)), loads=(m.Load(1, 2, 5),)
    )
    circle = m.Arcs.circle(36.576, 27.432, 24.384)
    write_stix(
        tmp_path / "a.stix", Solved((stage,), m.BISHOP, 1, m.Limits((0, 30), (30, 54)), circle), "a"
    )
    with zipfile.ZipFile(tmp_path / "a.stix") as file:
        return {name: json.loads(file.read(name)) for name in file.namelist()}


def saved(folder, documents, encoding="utf-8", separator="/"):
    with zipfile.ZipFile(folder / "b.stix", "w") as file:
        for name, document in documents.items():
            file.writestr(name.replace("/", separator), json.dumps(document).encode(encoding))
    return folder / "b.stix"


def test_the_command_gives_json_and_a_plot(documents, tmp_path):
    path = saved(tmp_path, documents, "utf-8-sig", "\\")
    done = dijkvak_command("stability", path, "--json", "--plot", tmp_path / "plot.svg")
    given, searched = json.loads(done.stdout)
    assert given["factor"] == pytest.approx(1.834, rel=0.005)
    assert (searched["calculation"], searched["stored_factor"], searched["unsupported"]) == (
        1,
        None,
        [],
    )
    assert searched["factor"] <= given["factor"]
    assert "$clay$" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_what_is_not_supported_is_named_and_not_computed(documents, tmp_path):
    documents["reinforcements/reinforcements.json"]["Nails"] = [{}]
    documents["soils.json"]["Soils"][0]["ShearStrengthModelTypeAbovePhreaticLevel"] = (
        "SigmaTauTable"
    )
    result = recompute(read_stix(saved(tmp_path, documents))[0]).as_json()
    assert (result["unsupported"], result["factor"]) == (["nail", "sigma_tau_table"], None)


def crossed(documents):
    points = documents["geometries/geometry.json"]["Layers"][0]["Points"]
    points[0], points[3] = points[3], points[0]


def without_soil(documents):
    documents["soillayers/soillayers.json"]["SoilLayers"] = []


def without_strength(documents):
    documents["soils.json"]["Soils"][0]["MohrCoulombAdvancedShearStrengthModel"]["Cohesion"] = "NaN"


@pytest.mark.parametrize(
    ("damage", "words"),
    [(crossed, "crosses itself at x ="), (without_soil, "no soil"), (without_strength, "Cohesion")],
)
def test_a_bad_layer_is_named(documents, tmp_path, damage, words):
    damage(documents)
    (problem,) = read_stix(saved(tmp_path, documents))[0].problems
    assert problem.startswith("b.stix, geometries/geometry.json, Layers 1 ($clay$)")
    assert words in problem


def test_a_damaged_file_gets_a_message(documents, tmp_path):
    path = saved(tmp_path, documents)
    path.write_bytes(path.read_bytes()[:2000])
    done = dijkvak_command("stability", path)
    assert (done.returncode, done.stderr[:15]) == (2, "b.stix: damaged")


def places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def test_odd_values_and_bytes_give_a_result_or_a_message(documents, tmp_path):
    chance, computed = random.Random(1), 0
    odd = [None, "NaN", "x", -1, 0, 1e5, 1e300, 10**400, [], [1], {}, {"X": 1}, True]
    for round in range(300):
        changed = json.loads(json.dumps(documents))
        for holder, key in chance.sample(list(places(changed)), 3):
            holder[key] = chance.choice(odd)
        path = saved(tmp_path, changed)
        if round % 3 == 0:
            data = bytearray(path.read_bytes())
            data[-chance.randrange(1, 1500)] = chance.randrange(256)
            path.write_bytes(data)
        try:
            computed += sum(recompute(c).own.factor > 0 for c in read_stix(path))
        except InputError:
            continue
    assert computed > 100


def test_real_files_agree_with_d_stability(shared):
    folder = shared / "data" / "stix"
    rows = list(csv.DictReader((folder / "index.csv").read_text(encoding="utf-8").splitlines()))
    files = {name: read_stix(folder / name) for name in {row["file"] for row in rows}}
    on_plane, searched = [], []
    for row in rows:
        place = int(row["scenario"]), int(row["calculation"])
        (calculation,) = (c for c in files[row["file"]] if (c.scenario, c.number) == place)
        result, stored = recompute(calculation), float(row["stored_factor"])
        agrees = abs(result.on_stored_plane.factor / stored - 1) < 0.01
        assert row["tier"] != "B" or agrees or calculation.unsupported
        on_plane += [agrees] * (row["tier"] == "A")
        searched += [result.own.factor <= 1.02 * stored] * (
            row["tier"] == "A" and calculation.searches
        )
    assert np.mean(on_plane) >= 0.95
    assert np.mean(searched) >= 0.97
