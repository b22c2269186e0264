import numpy as np

from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, PASS, Ledger, Outcome


def test_a_row_that_no_step_decides_is_no_data():
    ledger, factor = Ledger(np.arange(3.0)), np.array([2.0, 0.5, np.nan])
    ledger.decide(factor >= 1, PASS, "strong")
    ledger.decide(factor < 1, FAIL, "weak")
    assert ledger.close(factor=factor).profiles["verdict"].tolist() == ["pass", "fail", "no_data"]


def test_an_unsafe_default_may_fail_a_row_but_never_passes_one():
    ledger = Ledger(np.arange(2.0))
    ledger.withhold_pass(True, "d70", Text("give d70", "geef d70"))
    ledger.decide([0], PASS, "strong")
    ledger.decide([1], FAIL, "weak")
    profiles = ledger.close(probability=0.1).profiles
    assert profiles["verdict"].tolist() == ["no_data", "fail"]
    assert [reason.nl for reason in profiles["reason"]] == ["geef d70", "weak; geef d70"]
    assert np.isnan(profiles["probability"][0])


def test_all_missing_inputs_are_named():
    ledger = Ledger(np.arange(1.0))
    ledger.lack(True, "soil")
    ledger.lack(True, "loads")
    ledger.decide(True, PASS, "strong")
    assert ledger.close().profiles["missing"].tolist() == ["loads, soil"]


def test_outcomes_fill_their_own_rows_and_an_unproved_pass_is_no_data():
    ledger = Ledger(np.arange(4.0))
    ledger.enter(0, Outcome(PASS, "holds", "simple", {"factor": 1.2, "zone": "upper"}))
    ledger.enter(1, Outcome(PASS, "holds", "simple", {"factor": 1.3}, unproved={"sod": "unseen"}))
    ledger.enter(2, Outcome.lacking(["clay_thickness"]))
    profiles = ledger.close().profiles
    assert profiles["verdict"].tolist() == ["pass", "no_data", "no_data", "no_data"]
    assert profiles["decided_by"].tolist() == ["simple", None, None, None]
    assert profiles["missing"].tolist() == ["", "sod", "clay_thickness", ""]
    assert profiles["zone"].tolist() == ["upper", None, None, None]
    np.testing.assert_array_equal(profiles["factor"], [1.2, np.nan, np.nan, np.nan])


def test_neighbours_share_one_finding():
    ledger = Ledger(np.arange(5.0))
    ledger.warn([0, 1, 3, 4], "look here")
    assert ledger.close().layers["findings"]["chainage_m"].tolist() == [0, 3]


def test_a_withheld_pass_names_every_soil_that_lacks_a_value():
    ledger = Ledger()
    ledger.decide(True, PASS, "holds")
    for soil in ("clay 2", "clay", "clay 2"):
        ledger.withhold_pass(True, "unit_weight", f"weigh {soil}")
    assert ledger.results()["reason"] == "weigh clay 2; weigh clay"
