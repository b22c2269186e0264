"""What must hold of every verdict, on the generated examples with random changes to their input.

The declarations say which inputs and unknowns there are, so a new one is covered by itself. Set
DIJKVAK_EXAMPLES to try more cases than the usual few.
"""

import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import dijkvak
from dijkvak.core.arrays import objects
from dijkvak.core.assumptions import Constant
from dijkvak.core.features import Features
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text
from dijkvak.core.verdict import names_in, worst
from dijkvak.subjects import MECHANISMS
from support import assessed, sites_of
from whole.projects import project_named

MANY = settings(max_examples=int(os.environ.get("DIJKVAK_EXAMPLES", 6)), phases=[Phase.generate])
SOUND = ("pass", "not_applicable")
GRASS = ("gebu", "gabu", "gekb", "gabi", "stmi")
STRENGTHS = ("friction_angle", "cohesion", "strength_ratio", "d70")
BY_NAME = {f"{one.rules}-{one.code}": one for one in MECHANISMS}
WITH_UNKNOWNS = [n for n, x in BY_NAME.items() if any(a.kind == "unknown" for a in x.assumes)]


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """Gives the project and the first site of an example, and keeps its terrain open."""
    opened = {}

    def example(name):
        if name not in opened:
            project = dijkvak.load_project(project_named(name, tmp_path_factory.mktemp(name)))
            opened[name] = project, next(sites := sites_of(project)), sites
        return opened[name][:2]

    return example


def example_of(mechanism):
    return (
        "canal" if mechanism.rules == "regional" else "sea" if mechanism.code in GRASS else "river"
    )


def some_of(site, data):
    """Two cross-sections with a few of their trees, under somewhat lower or higher water."""
    first = data.draw(st.integers(0, len(site) - 2), label="row")
    cross_sections = site.cross_sections.take(np.array([first, first + 1]))
    start, end = site.edges[[first, first + 2]]
    maps = {name: one for name, one in site.inputs.items() if isinstance(one, Features)}
    near = {n: x.take(np.abs(x.chainage - start) < 10) for n, x in maps.items() if len(x) > 50}
    few = replace(
        site, cross_sections=cross_sections, start=start, end=end, inputs={**site.inputs, **near}
    )
    scale = 0.2 if site.rules.name == "regional" else 1.5
    return with_water(few, scale * data.draw(st.floats(-1, 0.5), label="rise"))


def changed(steps, change):
    values = objects(None if value is None else change(value) for value in steps.values)
    return replace(steps, values=values)


def with_water(site, rise):
    curves = tuple(replace(c, water_level=c.water_level + rise) for c in site.loads.curves)
    attributes = dict(site.attributes)
    if "water_level" in attributes:
        attributes["water_level"] = changed(attributes["water_level"], lambda level: level + rise)
    return replace(site, loads=replace(site.loads, curves=curves), attributes=attributes)


def with_soil(site, name, factor):
    """One parameter of every soil is multiplied. A factor of NaN leaves it out."""

    def column(old):
        if name not in old.parameters or old.parameters[name].dtype != float:
            return old
        return replace(old, parameters={**old.parameters, name: factor * old.parameters[name]})

    def segment(old):
        scenarios = tuple(replace(one, column=column(one.column)) for one in old.scenarios)
        materials = {key: column(one) for key, one in old.materials.items()}
        return replace(old, scenarios=scenarios, materials=materials)

    return replace(site, soil={key: changed(steps, segment) for key, steps in site.soil.items()})


def stating(site, **values):
    stated = {name: Steps.constant(value) for name, value in values.items()}
    return replace(site, attributes={**site.attributes, **stated})


def without(site, kind, name):
    if kind == "attribute":
        return replace(site, attributes={n: x for n, x in site.attributes.items() if n != name})
    if kind == "soil":
        return with_soil(site, name, np.nan)
    curves = tuple(replace(c, **{name: getattr(c, name) * np.nan}) for c in site.loads.curves)
    return replace(site, loads=replace(site.loads, curves=curves))


def inputs_of(mechanism, site):
    takes = mechanism.taken
    return [
        *(("attribute", name) for name in takes.attributes if name in site.attributes),
        *(("soil", name) for name in takes.soil_parameters if name in (*STRENGTHS, "unit_weight")),
        *(("load", name) for name in sorted(takes.load_columns)),
    ]


def within_range(assumption, rules):
    """Any value that an unknown may have."""
    ends = assumption.worst, assumption.likely, assumption.best
    ends = [rules.tables[x.table][x.name] if isinstance(x, Constant) else x for x in ends]
    numbers = [x for x in ends if isinstance(x, float)]
    return st.sampled_from(ends) | (
        st.floats(min(numbers), max(numbers)) if numbers else st.nothing()
    )


def unknowns_of(mechanism):
    return [one for one in mechanism.assumes if one.kind == "unknown"]


def attributes_for(mechanism, reading):
    """Those values of a reading that a user could state just so."""
    return {
        one.name: reading[one.key]
        for one in unknowns_of(mechanism)
        if one.name in mechanism.taken.attributes
        and not one.measure
        and not isinstance(reading[one.key], Text)
    }


def drawn_reading(mechanism, site, data):
    ranges = {one.key: within_range(one, site.rules) for one in unknowns_of(mechanism)}
    return data.draw(st.fixed_dictionaries(ranges), label="reading")


@pytest.mark.parametrize("code", BY_NAME)
@MANY
@given(data=st.data())
def test_leaving_out_an_input_earns_no_pass(code, examples, data):
    mechanism = BY_NAME[code]
    site = some_of(examples(example_of(mechanism))[1], data)
    site = stating(site, **attributes_for(mechanism, drawn_reading(mechanism, site, data)))
    kind, name = data.draw(st.sampled_from(inputs_of(mechanism, site)), label="left out")
    before, after = (mechanism.assess(one).profiles for one in (site, without(site, kind, name)))
    for row, (was, now) in enumerate(zip(before["verdict"], after["verdict"], strict=True)):
        was_denied = names_in(before["missing"][row]) & site.attributes.keys()  # a contradiction
        if now == "pass" and was not in SOUND and not was_denied:
            assert name in names_in(after["assumed"][row])
            assert mechanism.assumptions[name].kind == "prescribed"


@pytest.mark.parametrize("code", WITH_UNKNOWNS)
@MANY
@given(data=st.data())
def test_no_value_of_an_unknown_overturns_a_pass_or_a_fail(code, examples, data):
    mechanism = BY_NAME[code]
    site = some_of(examples(example_of(mechanism))[1], data)
    open_names = {one.name for one in unknowns_of(mechanism)} & site.attributes.keys()
    for name in sorted(open_names - {"water_level"}):
        if data.draw(st.booleans(), label=f"without {name}"):
            site = without(site, "attribute", name)
    results = mechanism.assess(site).profiles
    proved, assumed = results["verdict"], names_in(*results["assumed"])

    reading = drawn_reading(mechanism, site, data)
    tried = mechanism.take_steps(replace(mechanism.view_of(site), reading=reading), is_trial=True)
    stated = attributes_for(mechanism, reading)
    stated = {n: x for n, x in stated.items() if n in assumed and n not in site.attributes}
    for found in (tried.close(), mechanism.assess(stating(site, **stated))):
        verdicts = found.profiles["verdict"]
        assert np.isin(verdicts[proved == "pass"], SOUND).all()
        assert (verdicts[proved == "fail"] == "fail").all()


def made_worse(site, way, amount):
    if way == "higher water":
        return with_water(site, amount * (0.2 if site.rules.name == "regional" else 1.0))
    if way == "stricter norm":
        stricter = {"norm": site.trajectory.norm / (1 + 2 * amount), "ipo_class": "V"}
        return replace(site, trajectory=replace(site.trajectory, **stricter))
    if way == "lower crest":
        return stating(site, subsidence=0.15 + amount / 2)
    return with_soil(site, way, 1 - 0.3 * amount)


@pytest.mark.parametrize("name", ["river", "sea", "canal"])
@MANY
@given(data=st.data())
def test_a_worse_dike_or_load_never_turns_all_mechanisms_together_into_a_pass(name, examples, data):
    project, site = examples(name)
    site = some_of(site, data)
    way = data.draw(st.sampled_from(["higher water", "stricter norm", "lower crest", *STRENGTHS]))
    worse = made_worse(site, way, data.draw(st.floats(0.05, 1), label="amount"))
    for was, now in zip(*(together(project, one) for one in (site, worse)), strict=True):
        assert was in SOUND or now not in SOUND


def together(project, site):
    results = assessed(project.mechanisms, site)
    return map(worst, zip(*(one.profiles["verdict"] for one in results.values()), strict=True))


@pytest.mark.parametrize("code", [n for n in WITH_UNKNOWNS if not n.endswith(("stbi", "stbu"))])
@settings(MANY, max_examples=2)
@given(data=st.data())
def test_a_reading_gives_the_same_whichever_was_tried_before_it(code, examples, data):
    mechanism = BY_NAME[code]
    site = mechanism.view_of(some_of(examples(example_of(mechanism))[1], data))
    ends = {one.key: st.sampled_from([one.worst, one.best]) for one in unknowns_of(mechanism)}
    before, reading = (data.draw(st.fixed_dictionaries(ends)) for _ in range(2))
    mechanism.take_steps(site.on(before))
    shared, alone = (
        mechanism.take_steps(one).close().profiles
        for one in (site.on(reading), replace(site, reading=reading))
    )
    for name in ("verdict", "assumed", "missing", "probability", "factor"):
        np.testing.assert_array_equal(shared[name], alone[name])
