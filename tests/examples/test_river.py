import dijkvak
from dijkvak.examples import lay_out
from dijkvak.subjects import MECHANISMS


def test_every_mechanism_gives_a_verdict_on_most_of_the_dike(tmp_path):
    results = dijkvak.read_results(dijkvak.run_project(lay_out("river", tmp_path)))
    for code in (mechanism.code for mechanism in MECHANISMS if mechanism.rules == "wbi2017"):
        sections = results[code]
        assert sections.length_m[sections.verdict != "no_data"].sum() >= 0.8 * 2000, code
    assert set(results["vlzv"].verdict) == {"pass", "tailored"}
    assert set(results["liner"].verdict) == {"pass", "fail", "not_applicable"}
