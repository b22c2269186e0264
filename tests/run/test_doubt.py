"""A verdict that rests on a doubtful point is a question, and only such a point is asked about."""

import numpy as np
import pytest

import dijkvak
from dijkvak.examples import invented
from support import make_project

LINE = invented.winding_line(100, swing=0, start=(150_200, 430_250))


@pytest.mark.parametrize(
    ("land", "verdict", "decides"), [(3.9, "pass", ""), (3.0, "no_data", "stph"), (-1, "fail", "")]
)
def test_a_doubtful_toe_is_only_asked_about_where_it_decides(tmp_path, land, verdict, decides):
    def behind_a_house(_, offset):
        level = np.maximum(7 - np.maximum(abs(offset) - 3, 0) / 3, np.where(offset > 0, land, 0))
        return np.where((offset > -30) & (offset < -12), np.nan, level)

    project = make_project(tmp_path, behind_a_house, line=LINE, covers=(-2.0,))
    layers = dijkvak.read_results(dijkvak.run_project(project))
    assert set(layers["stph"].verdict) == {verdict}
    assert set(layers["cross_sections"].review_decides.fillna("")) == {decides}
    assert layers["findings"].message.str.contains("outer toe at -1[12]").any() == bool(decides)
