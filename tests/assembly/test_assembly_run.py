"""The expected values follow by hand from the limits of the official kernels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.assembly.common import GRADES
from dijkvak.assembly.trajectory import Judged, assemble
from dijkvak.core.arrays import from_rows
from dijkvak.core.mechanism import Budget
from dijkvak.core.rules import built_in_rules
from dijkvak.core.trajectory import Line, Trajectory
from support import calc

LINE = Line((np.array([(0.0, 0.0), (600.0, 0.0)]),))
BUDGET = Budget(0.24, 10.0, 1 / 300)
BUDGETS = {"stph": BUDGET, "gekb": Budget(0.24, 2.0)}
NORMS = {"signal_norm": 1 / 3000, "lower_limit_norm": 1 / 1000}


def table(sections):
    length, rows = 600 / len(sections), []
    for i, section in enumerate(sections):
        verdict, probability, step = (*section, np.nan, None)[:2] + (*section, None, None)[2:3]
        place = {"start_m": i * length, "end_m": (i + 1) * length, "length_m": length}
        result = {"verdict": verdict, "probability": probability, "decided_by": step}
        rows.append(place | result | {"reason": "", "governing_profile": ""})
    return from_rows(rows)


def run(method="wbi2017", whole=600.0, norms=NORMS, **sections):
    trajectory = Trajectory("1", LINE, whole, **norms)
    judged = [
        Judged(code, table(own), BUDGETS.get(code), graded=code != "vlzv")
        for code, own in sections.items()
    ]
    return assemble(trajectory, judged, built_in_rules("wbi2017"), method)


def test_a_grade_names_its_mechanisms_and_is_partial():
    result = run(stph=[("pass", 1e-5), ("pass", 0.0, "simple")], gabu=[("pass",)], vlzv=[("fail",)])
    assert result.sections["stph"]["category"].tolist() == ["IIIv", "Iv"]
    assert result.combined["category"].tolist() == ["IIIv", "IIv"]
    assert result.mechanisms["category"].tolist() == ["IIt", "IIt", "tailored"]
    assert result.trajectory["probability"] == pytest.approx(2e-5)
    assert result.trajectory["grade"] == "A (partial: only stph, gabu)"
    assert "not assessed: stbi" in result.trajectory["partial_reason"]


def test_sections_that_no_mechanism_computed_enter_the_grade():
    stone = from_rows(
        [
            {"end_m": 250.0, "length_m": 250.0, "verdict": "pass"},
            {"end_m": 600.0, "length_m": 350.0, "verdict": "fail"},
        ]
    )
    judged = [Judged("stph", table([("pass", 1e-9)]), BUDGET), Judged("zst", stone)]
    trajectory, rules = Trajectory("1", LINE, 600.0, **NORMS), built_in_rules("wbi2017")
    result = assemble(trajectory, judged, rules, "wbi2017")
    assert result.sections["zst"]["category"].tolist() == ["IIv", "Vv"]
    assert result.combined["governing_mechanism"].tolist() == ["stph", "zst"]
    assert result.trajectory["grade"] == "C (partial: only stph, zst)"


def test_only_a_pass_by_the_simple_test_has_the_best_category():
    steps = [("pass", np.nan, "simple"), ("pass", np.nan, "detailed"), ("fail", np.nan, "simple")]
    assert run(gabu=steps).sections["gabu"]["category"].tolist() == ["Iv", "IIv", "Vv"]


def test_a_part_of_a_trajectory_says_so():
    result = run(whole=5500.0, stph=[("pass", 1e-9)])
    assert "600 m of a trajectory of 5500 m" in result.trajectory["grade"]
    assert result.mechanisms["partial"].tolist() == [True]


@pytest.mark.parametrize(("method", "strict"), [("wbi2017", "tailored"), ("boi", "no_data")])
@pytest.mark.parametrize("verdict", ["no_data", "tailored"])
def test_a_section_without_verdict_leaves_only_an_interim_grade(method, strict, verdict):
    overall = run(method, stph=[("fail", 0.01), (verdict, 1e-9, "simple")]).trajectory
    assert (overall["category"], overall["interim_category"]) == (strict, "C")
    assert np.isnan(overall["probability"])
    assert overall["interim_probability"] == pytest.approx(0.02)
    assert overall["grade"].startswith("none yet, at best C")
    assert "stph has no verdict on 300 m" in overall["partial_reason"]


@pytest.mark.parametrize("method", ["wbi2017", "boi"])
def test_nothing_known_gives_no_grade_at_all(method):
    overall = run(method, stph=[("no_data",)], gabu=[("no_data",)]).trajectory
    assert overall["category"] == overall["interim_category"] == "no_data"


def test_a_fail_without_probability_is_never_lost():
    sections = [("pass", 1e-9), ("fail",)]
    assert run(stph=sections).trajectory["category"] == "C"
    assert run("boi", stph=sections).sections["stph"]["category"][1] == "dominant"
    assert run(stph=[("fail", 0.5), ("pass",)]).trajectory["category"] == "D"


@pytest.mark.parametrize(("method", "grade"), [("wbi2017", "C"), ("boi", "no_data")])
def test_a_fail_with_a_small_probability_earns_no_good_grade(method, grade):
    overall = run(method, stph=[("fail", 1e-9), ("pass", 1e-9)]).trajectory
    assert overall["category"] == grade
    assert np.isnan(overall["probability"])


def test_a_probability_that_lacks_a_failing_mechanism_is_not_shown():
    assert np.isnan(run(stph=[("fail",)], gekb=[("pass", 1e-9)]).trajectory["probability"])


@pytest.mark.parametrize("method", ["wbi2017", "boi"])
def test_a_line_where_nothing_applies_gets_no_grade(method):
    assert run(method, stph=[("not_applicable",)]).trajectory["category"] == "not_applicable"
    partly = run(method, stph=[("not_applicable",), ("no_data",)]).trajectory
    assert partly["interim_category"] == "not_applicable"


def test_a_mechanism_is_at_most_n_times_its_worst_cross_section():
    result = run(stph=[("fail", 1e-3)] * 20)  # the union would be 0.0218
    assert result.mechanisms["probability"].tolist() == pytest.approx([0.01])


def test_boi_judges_the_probability_of_the_section():
    result = run("boi", stph=[("pass", 2e-5), ("pass", np.nan, "simple")], gabu=[("pass",)])
    assert result.sections["stph"]["category"].tolist() == ["0", "+III"]
    assert result.sections["gabu"]["category"].tolist() == ["not_dominant"]
    assert result.trajectory["category"] == "A"
    assert "a pass of gabu counts as 0" in result.trajectory["grade"]
    assert "gabu passes without a probability" in result.trajectory["partial_reason"]


def test_without_a_signal_value_only_boi_has_a_grade():
    given = {"norms": {"lower_limit_norm": 0.1}, "stph": [("pass", 1e-3)]}
    assert "category" not in run(**given).trajectory
    assert run("boi", **given).trajectory["category"] == "B"


@given(st.lists(st.floats(1e-5, 0.5), min_size=1, max_size=5), st.sampled_from(["wbi2017", "boi"]))
def test_higher_probabilities_never_give_a_better_grade(probabilities, method):
    low, high = (
        run(method, stph=[("fail", factor * p) for p in probabilities]).trajectory["category"]
        for factor in (1, 2)
    )
    assert GRADES.index(low) <= GRADES.index(high)


def test_numbers_of_the_official_kernels():
    # Computed with Deltares/wbi-assemblage-rekenkern 19.1.2 and 23.1.1.
    norms = {"signal_norm": 0.02, "lower_limit_norm": 0.1}
    bounds = calc("category-bounds", **norms, failure_budget=0.02, length_effect_factor=3)
    assert bounds["section_limits"] == pytest.approx(
        [4.444444e-6, 1.333333e-4, 6.666667e-4, 0.1, 1]
    )
    sections = [0.0004573, 0.001543, 0.0009851, 0.009932, 0.0009498]
    mechanism = calc("boi-assemble-mechanism", section_probabilities=sections)
    assert mechanism["probability"] == pytest.approx(0.0138226619)
    mechanisms = {"probabilities": [3.52e-5], "correlated_probabilities": [4.64e-5, 2.72e-5]}
    grade = calc("boi-assemble-trajectory", **NORMS, **mechanisms)
    assert grade["probability"] == pytest.approx(8.159836672e-5)


def test_the_worst_section_counts_n_times():
    # BOI-1A-2
    sections = {"section_probabilities": [2e-4, 3e-4], "probabilities": [1.5e-4, 1e-4]}
    found = calc(
        "boi-assemble-mechanism", **sections, method="worst_section", length_effect_factor=4
    )
    assert found["probability"] == pytest.approx(6e-4)


@pytest.mark.parametrize(
    ("model", "inputs", "cause"),
    [
        ("boi-category-bounds", {"signal_norm": 0.1, "lower_limit_norm": 0.01}, "Swap"),
        (
            "assemble-mechanism",
            {"categories": ["Iv"], "probabilities": [0.1]},
            "signal_norm is empty",
        ),
        ("assemble-trajectory", NORMS | {"probabilistic_categories": ["It"]}, "equally long"),
        (
            "assemble-trajectory",
            NORMS | {"probabilistic_categories": ["Vt"], "probabilities": [None]},
            "needs one",
        ),
        ("combine-sections", {"section_ends": [[5], [6]], "categories": [["Iv"]] * 2}, "length"),
        ("combine-sections", {"section_ends": [[5, 4]], "categories": [["Iv"] * 2]}, "rise"),
        ("combine-sections", {"section_ends": [5], "categories": ["Iv"]}, "list per mechanism"),
        ("boi-combine-sections", {"section_ends": [[5]], "categories": [["I"]]}, "not known"),
    ],
)
def test_conflicting_input_is_refused(model, inputs, cause):
    assert cause in calc(model, **inputs)["error"]


@pytest.mark.parametrize(
    ("category", "grade"),
    [("It", "A+"), ("IIt", "A"), ("IIIt", "B"), ("IVt", "C"), ("Vt", "C"), ("VIt", "D")],
)
def test_the_grade_of_each_category(category, grade):
    # WBI-2C-1
    assert calc("assemble-trajectory", **NORMS, other_categories=[category])["category"] == grade


def test_the_limits_of_boi():
    # BOI-0-1 and BOI-2-1, for 1/3000 and 1/1000
    bounds = calc("boi-category-bounds", **NORMS)
    assert [1 / p for p in bounds["section_limits"]] == pytest.approx(
        [3e6, 3e5, 3e4, 3e3, 1e3, 100]
    )
    assert [1 / p for p in bounds["trajectory_limits"]] == pytest.approx([9e4, 3e3, 1e3, 100 / 3])
