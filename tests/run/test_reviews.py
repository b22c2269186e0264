"""Reviews: accepted points decide, for as long as the terrain stays the same."""

import numpy as np
import pytest

import dijkvak
from dijkvak.examples import invented
from support import make_project, plain_dike

LINE = invented.winding_line(200, swing=0, start=(150_200, 430_250))
NAMED = '[reviews]\npath = "reviews.csv"\n[judgements]\npath = "judgements.csv"\n'


def behind_a_house(chainage, offset):
    """Piping passes on the toe that is found, but a void hides where the toe really is."""
    level = np.maximum(7 - np.maximum(abs(offset) - 3, 0) / 3, np.where(offset > 0, 3.0, 0))
    return np.where((offset > -30) & (offset < -12), np.nan, level)


def with_a_pit(chainage, offset):
    return behind_a_house(chainage, offset) - 0.1 * (
        (abs(chainage - 90) < 2) & (abs(offset - 50) < 2)
    )


def make(folder, surface=behind_a_house, **options):
    return make_project(folder, surface, line=LINE, covers=(-2.0,), extra=NAMED, **options)


def run(project, reviews="0;120;A. Vos\n", judgements=""):
    project.with_name("reviews.csv").write_text(f"van;tot;naam;statement\n{reviews}")
    head = "mechanism;start_m;end_m;verdict;motivation\n"
    project.with_name("judgements.csv").write_text(head + judgements)
    return dijkvak.read_results(dijkvak.run_project(project))


def waiting(result):
    """The chainages of the cross-sections that are still to review."""
    return result["cross_sections"].query("review_decides == 'stph'").chainage_m


def test_accepted_points_earn_their_pass_also_on_new_cross_sections(tmp_path):
    project = make(tmp_path)
    for spacing in (25, 7):
        project.write_text(
            project.read_text().partition("[profiles]")[0] + f"[profiles]\nspacing = {spacing}\n"
        )
        result = run(project)
        assert result["stph"].verdict.tolist() == ["pass", "no_data"]
        assert result["stph"].end_m[0] == pytest.approx(120, abs=1)
        accepted = result["cross_sections"].query("chainage_m <= 120")
        assert set(accepted.reviewed_by) == {"A. Vos"}
        assert set(accepted.review) | set(accepted.review_decides) == {""}
        assert waiting(result).min() > 120
    assert not len(waiting(run(project, judgements="all;120;200;not_applicable;High ground\n")))


def test_a_review_lapses_where_the_terrain_changes_until_it_is_given_again(tmp_path):
    run(make(tmp_path))
    (tmp_path / "results.gpkg").unlink()
    project = make(tmp_path, with_a_pit)
    result = run(project)
    (lapsed,) = result["reviews"].query("lapsed").itertuples()
    assert 60 <= lapsed.start_m < 88 < 92 < lapsed.end_m <= 120
    assert result["stph"].verdict[:2].tolist() == ["pass", "no_data"]
    assert result["findings"].message.str.contains("review by A. Vos has lapsed").any()
    again = run(project, "0;120;A. Vos\n60;120;B. Kok\n")
    assert waiting(again).min() > 120
    assert not again["findings"].message.str.contains("lapsed").any()


def test_a_review_does_not_hold_for_terrain_that_came_after_the_last_result(tmp_path):
    run(make(tmp_path), "")
    assert set(run(make(tmp_path, with_a_pit))["stph"].verdict) == {"no_data"}


def test_no_ditch_holds_for_a_stretch_and_accepts_nothing(tmp_path):
    def with_a_hollow(chainage, offset):
        return plain_dike(chainage, offset) + np.interp(offset, [25, 27, 29, 31], [0, -1, -1, 0])

    result = run(make(tmp_path, with_a_hollow), "50;150;A. Vos;geen sloot\n")
    ditches = result["characteristic_points"].query("kind == 'ditch_edge_dike_side'").chainage_m
    assert not ditches.between(50, 150).any()
    assert ditches.min() < 50 < 150 < ditches.max()
    assert result["cross_sections"].reviewed_by.isna().all()
