"""Numbers and codes in words for people."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dijkvak.core.codes import code_words, words_of
from dijkvak.core.layers import layers
from dijkvak.core.text import Text, figure
from dijkvak.subjects import MECHANISMS


@pytest.mark.parametrize(
    ("probability", "written"),
    [
        (1.37e-4, "1/7.300"),
        (1 / 1250, "1/1.250"),
        (1e-6, "1/1.000.000"),
        (1 / 27, "1/27"),
        (0.4, "1/2,5"),
        (0.1, "1/10"),
        (1.0, "1"),
        (0.0, "0"),
        (2e-15, "2,0·10⁻¹⁵"),
    ],
)
def test_a_probability_is_written_as_dutch_engineers_do(probability, written):
    assert figure(probability, "odds").nl == written


@settings(derandomize=True, max_examples=200)
@given(st.floats(1e-9, 0.9))
def test_odds_read_back_as_the_probability(probability):
    period = figure(probability, "odds").nl.removeprefix("1/").replace(".", "").replace(",", ".")
    assert 1 / float(period) == pytest.approx(probability, rel=0.05)


def test_only_numbers_get_a_comma_and_users_text_stays_as_it_is():
    text = Text("{name}: {x:.{n}f} {what}", "{name}: {x:.{n}f} {what}").filled(
        name="DP 1.5 {x}", x=np.float32(2.5), n=2, what=Text("clay", "klei")
    )
    assert (text, text.nl) == ("DP 1.5 {x}: 2.50 clay", "DP 1.5 {x}: 2,50 klei")


def test_every_choice_of_a_field_has_words():
    fields = [getattr(taken, "field", taken) for one in MECHANISMS for taken in one.takes]
    fields += [c for r in ("wbi2017", "regional") for x in layers(r).values() for c in x.columns]
    without = {
        (field.name, choice)
        for field in fields
        for choice in getattr(field, "choices", ())
        if choice.islower() and choice not in words_of(field.name)
    }
    assert not without


def test_a_value_that_is_no_code_stays_as_it_is():
    assert code_words("profile_source", "dp_12.prfl").nl == "dp_12.prfl"
    assert code_words("governing_mechanism", "zst").nl == "Stabiliteit steenzetting (ZST)"
