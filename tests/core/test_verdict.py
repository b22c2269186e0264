import numpy as np

from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, PASS, Ledger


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
    profiles = ledger.close(0.1).profiles
    assert profiles["verdict"].tolist() == ["no_data", "fail"]
    assert [reason.nl for reason in profiles["reason"]] == ["geef d70", "weak; geef d70"]
    assert np.isnan(profiles["probability"][0])


def test_all_missing_inputs_are_named():
    ledger = Ledger(np.arange(1.0))
    ledger.lack(True, "soil")
    ledger.lack(True, "loads")
    ledger.decide(True, PASS, "strong")
    assert ledger.close().profiles["missing"].tolist() == ["loads, soil"]
