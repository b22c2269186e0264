"""What the examples must show a new user.

These read the stored results, which `test_stored.py` holds equal to those of a run. So no example
is run twice, and a renewal can't store one that shows less.
"""

from pathlib import Path

import pandas as pd

from dijkvak.subjects import MECHANISMS
from whole import snapshot


def stored(name):
    text = (Path(__file__).with_name("stored") / f"{name}.txt").read_text(encoding="utf-8")
    return {layer: pd.DataFrame(fields) for layer, fields in snapshot.parsed(text).items()}


def test_every_mechanism_gives_a_verdict_on_most_of_the_river_dike():
    results = stored("river")
    for code in (mechanism.code for mechanism in MECHANISMS if mechanism.rules == "wbi2017"):
        sections = results[code]
        lengths = sections.length_m[sections.verdict != "no_data"].astype(float)
        assert lengths.sum() >= 0.8 * 2000, code
    assert set(results["vlzv"].verdict) == {"pass", "tailored"}
    assert set(results["liner"].verdict) == {"pass", "fail", "not_applicable"}


def test_the_canal_has_passes_and_failures_of_all_six():
    results = stored("canal")["trajectory_results"]
    assert results.mechanism.tolist() == ["ht", "stph", "stbi", "stbu", "nwobo", "observations"]
    lengths = results[["pass_m", "fail_m"]].astype(float)
    assert (lengths > 50).all(axis=None)
    assert (lengths.sum(axis=1) > 0.8 * 1600).all()
