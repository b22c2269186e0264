import csv
import json

import numpy as np
import pytest

from dijkvak.physics.slope.ground import ground_of
from dijkvak.physics.slope.model import Limits
from dijkvak.physics.slope.search import search
from dijkvak.readers.stix.calculations import read_stix
from dijkvak.tools.recompute_stix import recompute
from support import dijkvak_command
from user_files import saved_stix, stix_documents


@pytest.fixture
def documents(tmp_path):
    return stix_documents(tmp_path)


def test_the_command_gives_json_and_a_plot(documents, tmp_path):
    path = saved_stix(tmp_path, documents, "utf-8-sig", "\\")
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
    result = recompute(read_stix(saved_stix(tmp_path, documents))[0]).as_json()
    assert (result["unsupported"], result["factor"]) == (["nail", "sigma_tau_table"], None)


@pytest.mark.parametrize(("stress", "named"), [(0, ()), (10, ("minimum_effective_stress",))])
def test_a_minimum_effective_stress_is_named(documents, tmp_path, stress, named):
    for name in (name for name in documents if name.startswith("calculationsettings")):
        documents[name]["MinimumEffectiveStress"] = stress
    assert read_stix(saved_stix(tmp_path, documents))[0].unsupported == named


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
    (problem,) = read_stix(saved_stix(tmp_path, documents))[0].problems
    assert problem.startswith("b.stix, geometries/geometry.json, Layers 1 ($clay$)")
    assert words in problem


def test_a_damaged_file_gets_a_message(documents, tmp_path):
    path = saved_stix(tmp_path, documents)
    path.write_bytes(path.read_bytes()[:2000])
    done = dijkvak_command("stability", path)
    assert (done.returncode, done.stderr[:15]) == (2, "b.stix: damaged")


def test_real_files_agree_with_d_stability(shared):
    folder = shared / "data" / "stix"
    rows = list(csv.DictReader((folder / "index.csv").read_text(encoding="utf-8").splitlines()))
    files = {name: read_stix(folder / name) for name in {row["file"] for row in rows}}
    on_plane, searched = [], []
    for row in rows:
        place = int(row["scenario"]), int(row["calculation"])
        (calculation,) = (c for c in files[row["file"]] if (c.scenario, c.number) == place)
        if "minimum_effective_stress" in calculation.unsupported:
            continue
        result, stored = recompute(calculation), float(row["stored_factor"])
        agrees = abs(result.on_stored_plane.factor / stored - 1) < 0.01
        assert row["tier"] != "B" or agrees or calculation.unsupported
        on_plane += [agrees] * (row["tier"] == "A")
        searched += [result.own.factor <= 1.02 * stored] * (
            row["tier"] == "A" and calculation.searches
        )
    assert np.mean(on_plane) >= 0.95
    assert np.mean(searched) >= 0.97


@pytest.mark.parametrize("method", ["bishop", "uplift_van"])
def test_a_free_search_finds_the_small_slide_in_the_bank_of_a_real_ditch(shared, method):
    """The bank lies at x = 37 m, in a model with a dike and many other slopes."""
    calculation = read_stix(shared / "data" / "stix" / "34-1" / "0.81-2.15_level1.stix")[0]
    ground = ground_of(calculation.stages)
    at_the_bank = search(ground, method, Limits(entry=(35, 37), exit=(37, 41)))
    assert search(ground, method).factor <= 1.02 * at_the_bank.factor
