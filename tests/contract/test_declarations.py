"""What a mechanism declares and what it does must agree."""

import pkgutil
import re
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import pytest

import dijkvak
from dijkvak.core import quantities as q
from dijkvak.core.errors import ContractError
from dijkvak.core.fields import number
from dijkvak.core.layers import layers
from dijkvak.core.rules import rule_set_names
from dijkvak.mechanisms.grass.gabu import GABU
from dijkvak.mechanisms.piping.mechanism import PIPING
from dijkvak.subjects import MECHANISMS, MODELS
from support import make_project, sites_of
from whole import snapshot

STORED = Path(__file__).parents[1] / "whole" / "stored"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    extra = '[defaults]\ndike_type = "clay"'
    folder = tmp_path_factory.mktemp("dike")
    project = make_project(folder, length=100.0, mechanisms=["stph", "gabu"], extra=extra)
    yield from sites_of(project)


def test_a_misspelt_result_is_an_error(site):
    def judge(cases, results, rules, ledger):
        ledger.record(stability_numbre=1.0)

    with pytest.raises(ContractError, match="stability_numbre"):
        replace(GABU, judge=judge).assess(site)


def test_a_misspelt_field_of_a_further_layer_is_an_error(site):
    def judge(cases, results, rules, ledger):
        ledger.add("stph_scenarios", [0], wieght=1.0)

    with pytest.raises(ContractError, match="wieght"):
        replace(PIPING, judge=judge).assess(site)


def test_reading_an_input_that_is_not_declared_is_an_error(site):
    with pytest.raises(ContractError, match="polder_level"):
        GABU.view_of(site).attribute(q.POLDER_LEVEL)


@pytest.fixture(scope="module")
def filled():
    """Per rule set, the pairs of a layer and a field that have a value in some stored result."""
    pairs = {rules: set() for rules in rule_set_names()}
    for path in STORED.glob("*.txt"):
        stored = snapshot.parsed(path.read_text(encoding="utf-8"))
        info = dict(zip(stored["run_info"]["key"], stored["run_info"]["value"], strict=True))
        pairs[info["rules"]] |= {
            (layer, field)
            for layer, fields in stored.items()
            for field, cells in fields.items()
            if set(cells) - {snapshot.NULL}
        }
    return pairs


def never_filled(mechanism, filled):
    """The fields that all mechanisms have are left out, as a method need not give a probability."""
    code = mechanism.code
    own = {code: mechanism.gives_per_section, f"{code}_profiles": mechanism.gives}
    declared = {
        (layer, field.name)
        for layer, fields in (own | dict(mechanism.further_layers)).items()
        for field in fields
    }
    return declared - filled[mechanism.rules]


@pytest.mark.parametrize("mechanism", MECHANISMS, ids=lambda m: f"{m.rules}-{m.code}")
def test_every_declared_result_is_filled_in_a_stored_result(mechanism, filled):
    assert never_filled(mechanism, filled) == set(), "let a project of tests/whole fill these"


def test_a_result_that_is_declared_and_never_filled_is_found(filled):
    forgetful = replace(GABU, gives=(*GABU.gives, number("forgotten", "Forgotten", "Vergeten")))
    assert never_filled(forgetful, filled) == {("gabu_profiles", "forgotten")}


def test_every_formula_that_a_field_names_exists():
    fields = [x for r in rule_set_names() for layer in layers(r).values() for x in layer.columns]
    fields += [x for model in MODELS.values() for x in (*model.inputs, *model.results)]
    for formula in {field.formula for field in fields} - {""}:
        found = pkgutil.resolve_name(f"dijkvak.{formula}")
        assert callable(found) or isinstance(found, property | cached_property), formula


def test_a_search_for_a_field_of_piping_finds_a_declaration_with_its_formula():
    engine = Path(dijkvak.__file__).parent
    files = [*(engine / "core").glob("*.py"), *(engine / "mechanisms" / "piping").glob("*.py")]
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    for field in layers()["stph_profiles"].columns:
        declared = rf'(\(\s*|name=)"{field.name}"|\n{field.name.upper()} = spread\('
        assert re.search(declared, source), field.name
        assert field.formula, field.name
