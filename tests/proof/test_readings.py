"""How verdicts are judged on the readings, with an invented check: is strength - load above 0?"""

import numpy as np
import pytest

from dijkvak.core.assumptions import prescribed, unknown
from dijkvak.core.fields import number
from dijkvak.core.proof import Proof
from dijkvak.core.rules import built_in_rules
from dijkvak.core.verdict import Ledger

LARGE = unknown(number("large", "Large", "Groot"), worst=3.0, likely=0.0, best=-3.0, source="a")
SMALL = unknown(number("small", "Small", "Klein"), worst=1.0, likely=0.0, best=-1.0, source="b")
SAFE = prescribed(number("safe", "Safe", "Veilig"), 0.0, best=-6.0, source="c")
LOADS = (LARGE, SMALL, SAFE)


def proved(*strengths, listed=LOADS, error_in_questions=0.0):
    """The results, and the number of cross-sections that each further reading had to compute."""
    asked = []

    def results_on(reading, wanted, aim):
        asked.append(int(wanted.sum()))
        margin = np.array(strengths) - sum(
            one.on(reading, built_in_rules("wbi2017")) for one in listed
        )
        margin += error_in_questions * (aim == "question")
        ledger = Ledger(np.arange(len(strengths), dtype=float))
        for one in listed:
            ledger.assume(True, one)
        ledger.decide(margin > 0, "pass", "holds")
        ledger.decide(True, "fail", "fails")
        ledger.record(factor=margin)
        return ledger.close().profiles

    likely = results_on({}, np.ones(len(strengths), bool), "proof")
    return Proof(LOADS, results_on).of(likely), asked[1:]


@pytest.mark.parametrize(
    ("strength", "verdict", "likely", "missing", "depends_on"),
    [
        (4.5, "pass", "pass", "", None),
        (3.5, "no_data", "pass", "large", None),  # either would do, and the first is asked for
        (2.0, "no_data", "pass", "large", None),
        (0.5, "no_data", "pass", "large, small", None),
        (-2.0, "no_data", "fail", "large", None),
        (-4.5, "fail", "fail", "", "safe"),
        (-7.0, "fail", "fail", "", ""),
    ],
)
def test_only_what_decides_is_asked_for(strength, verdict, likely, missing, depends_on):
    found, _ = proved(strength)
    names = "verdict", "likely_verdict", "missing", "depends_on"
    assert [found[name][0] for name in names] == [verdict, likely, missing, depends_on]


@pytest.mark.parametrize("error", [-9.0, 9.0])
def test_no_verdict_rests_on_a_reading_that_was_tried_for_a_question(error):
    found, _ = proved(4.5, 3.5, 0.5, -2.0, -4.5, error_in_questions=error)
    assert found["verdict"].tolist() == ["pass", "no_data", "no_data", "no_data", "fail"]


def test_a_verdict_shows_its_likely_figure_and_the_one_that_proves_it():
    found, _ = proved(4.5, -4.5, 2.0)
    assert found["factor"].tolist() == pytest.approx([4.5, -4.5, np.nan], nan_ok=True)
    assert found["proved_factor"].tolist() == pytest.approx([0.5, -0.5, np.nan], nan_ok=True)


def test_a_further_reading_is_only_tried_where_it_can_change_the_verdict():
    assert proved(5.0, 6.0, listed=())[1] == []
    assert proved(5.0, 6.0, -9.0, listed=(LARGE, SMALL))[1] == [2, 1]
