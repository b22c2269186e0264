"""A reason gives the figure and the requirement."""

from dijkvak.mechanisms.stability.primary import reason_of


def test_a_fail_gives_its_factor_and_its_probability():
    assert reason_of(1 / 27, 1.37e-4, 0.79, 1.03).nl == (
        "stabiliteitsfactor 0,79 is lager dan de vereiste 1,03; "
        "faalkans 1/27 per jaar is groter dan de doorsnede-eis 1/7.300"
    )


def test_a_pass_with_one_weak_but_unlikely_scenario_says_so():
    reason = reason_of(1e-4, 1.37e-4, 1.0296, 1.03)
    assert reason.startswith("the failure probability of 1/10,000 per year meets")
    assert "weakest scenario" in reason and "1.0296 is below the required 1.0300" in reason
