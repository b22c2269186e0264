"""A mechanism's sections: whole metres, no slivers, reasons from the field, and dike posts."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dijkvak
from dijkvak.core.arrays import objects, repeated
from dijkvak.core.verdict import RANK
from dijkvak.division.breaks import START, Boundary
from dijkvak.division.by_verdict import divide
from dijkvak.division.sections import SectionSettings
from dijkvak.examples import invented
from support import make_project, plain_dike

LENGTH = 300.5
MECHANISM = SimpleNamespace(dividers=(), breaks=(), zones=())
EVERY_METRE = np.arange(0.5, 300)


def divided(chainage, verdict, *breaks):
    verdict, none = objects(verdict), repeated("", len(chainage))
    results = {"chainage_m": chainage, "verdict": verdict, "likely_verdict": verdict}
    results |= {"missing": none, "reason": repeated("why", len(chainage))}
    description = dict.fromkeys(("has_terrain", "has_dike"), np.ones(len(chainage)))
    breaks = [Boundary(0.0, START, is_fixed=True), *breaks]
    limits = SectionSettings(min_length=50, max_length=2000)
    return divide(MECHANISM, results, description, breaks, LENGTH, limits)


def edges(*spans, breaks=()):
    verdict = np.full(len(EVERY_METRE), "pass", object)
    for start, end, own in spans:
        verdict[start:end] = own
    return divided(EVERY_METRE, verdict, *breaks).edges.tolist()


def test_what_was_not_computed_goes_to_the_worse_verdict():
    division = divided(np.array([62.5, 87.5, 112.5]), ["pass", "fail", "pass"])
    assert division.edges.tolist() == [0, 62, 113, LENGTH]


def test_a_short_weak_spot_grows_and_a_short_piece_joins_its_worse_neighbour():
    assert edges((100, 102, "fail")) == [0, 96, 106, LENGTH]
    assert edges((0, 2, "fail")) == [0, 10, LENGTH]
    assert edges((100, 150, "fail"), (120, 122, "no_data")) == [0, 99, 151, LENGTH]
    assert edges((100, 150, "fail"), (150, 156, "no_data")) == [0, 99, 157, LENGTH]


def test_breaks_that_nearly_agree_are_one():
    breaks = Boundary(100.004, "soil"), Boundary(100.9, "polder"), Boundary(106.0, "sod")
    division = divided(EVERY_METRE, ["pass"] * 300, *breaks)
    assert division.edges.tolist() == [0, 100, LENGTH]
    assert division.boundaries[1].reason == "soil; polder; sod at 106 m"


def test_the_users_own_boundaries_stay():
    own = Boundary(100.25, "own", is_fixed=True), Boundary(104.0, "own", is_fixed=True)
    assert edges((102, 103, "fail"), breaks=own) == [0, 100.25, 104, LENGTH]
    assert edges((104, 105, "fail"), breaks=own) == [0, 100.25, 104, 114, LENGTH]


@settings(max_examples=200)
@given(
    st.dictionaries(
        st.floats(0.1, 300).map(lambda x: round(x, 1)), st.sampled_from(list(RANK)), min_size=1
    ),
    st.lists(st.floats(1, 299), max_size=4, unique_by=round),
)
def test_no_section_is_short_or_better_than_a_cross_section_in_it(verdicts, places):
    chainage = np.array(sorted(verdicts))
    rank = np.array([RANK[verdicts[x]] for x in chainage])
    breaks = [Boundary(x, "break") for x in sorted(places)]
    division = divided(chainage, [verdicts[x] for x in chainage], *breaks)
    inner = division.edges[1:-1]
    assert (inner == inner.round()).all() and np.diff(division.edges).min() >= 10
    assert all(boundary.reason for boundary in division.boundaries)
    of_section = np.array([rank[rows].min() for rows in division.rows(chainage)])
    assert (of_section[np.searchsorted(inner, chainage, "right")] <= rank).all()


@pytest.mark.parametrize(
    ("numbers", "ends"),
    [
        ((123, 124, 125), ["DP 123-10", "DP 124+38", "DP 125+90"]),
        ((125, 124, 123), ["DP 125+10", "DP 123+62", "DP 123-90"]),
    ],
)
def test_sections_say_what_changes_and_at_which_post(tmp_path, numbers, ends):
    def ditch_begins(chainage, offset):
        ditch = np.interp(offset, [20, 22, 26, 28], [0, -2, -2, 0]) * (chainage > 150.3)
        return plain_dike(chainage, offset) + ditch

    line = invented.winding_line(300, swing=0, start=(150_025, 430_250))
    extra = '[posts]\npath = "posts.geojson"\n[defaults]\nditch_depth = 1.0'
    project = make_project(
        tmp_path, ditch_begins, line=line, covers=(6.5,), water_level=2.3, extra=extra
    )
    places = invented.beside(line, [10, 110, 210], 4)
    posts = [(place, {"NAAM": f"DP {n}"}) for place, n in zip(places, numbers, strict=True)]
    invented.write_features(tmp_path / "posts.geojson", posts)
    first, second = dijkvak.read_results(dijkvak.run_project(project))["stph"].itertuples()
    assert (first.verdict, second.verdict, second.start_m) == ("pass", "fail", 148)
    assert "ditch begins" in second.start_reason
    assert [first.start_post, second.start_post, second.end_post] == ends
