"""Inputs that nothing uses are named, and shared work is done once."""

import pytest

import dijkvak
from dijkvak.core.inputs import Along, Prepared
from dijkvak.core.rules import built_in_rules
from dijkvak.core.trajectory import Trajectory
from dijkvak.examples import invented
from dijkvak.run.spreading.cache import Preparations
from mechanisms.regional.canals import canal_line, make_canal
from support import make_project


def unused(project):
    messages = dijkvak.read_results(dijkvak.run_project(project))["findings"].message
    return " ".join(messages[messages.str.startswith("No selected mechanism")])


def test_a_project_that_uses_all_of_its_input_gets_no_such_finding(tmp_path):
    assert unused(make_project(tmp_path, length=100.0, extra="[defaults]\npolder_level = 0")) == ""


def test_primary_piping_names_what_it_does_not_use(tmp_path):
    extra = "[defaults]\nphreatic_level = 1\npolder_level = 0\n[regional]\nterrain_year = 2020"
    said = unused(make_project(tmp_path, length=100.0, extra=extra))
    assert "phreatic_level" in said
    assert "[regional] terrain_year" in said
    assert "polder_level" not in said


def test_regional_piping_names_what_it_does_not_use(tmp_path):
    said = unused(make_canal(tmp_path, "stph", extra='[piping]\nmethod = "probabilistic"'))
    for name in ("[piping] method", "low_water_level", "cohesion"):
        assert name in said
    assert "d70" not in said


@pytest.mark.parametrize(
    ("key", "places", "columns", "kind"),
    [
        ("ditches", ([5, 35], [14, 14]), {"ditch_bottom_level": -4.4}, "ditch"),
        ("exit_points", ([18], [14]), {"pierced": True}, "given_point"),
    ],
)
def test_regional_piping_uses_what_is_drawn(tmp_path, key, places, columns, kind):
    """Clay from NAP -2 to -4.5 m holds the test level, until it is dug out or pierced."""
    soil = {
        "scenarios": ((1, ((0, "clay"), (-4.5, "sand"))),),
        "soils": {"sand": {"permeability": 0.01}},
        "polder_level": -2.0,
        "water_level": -0.9,
    }

    def profiles(folder, extra=""):
        project = make_canal(tmp_path / folder, "stph", extra=extra, **soil)
        drawn = invented.beside(canal_line(40.0), *places)
        invented.write_features(project.with_name("drawn.geojson"), [(drawn, columns)])
        return dijkvak.read_results(dijkvak.run_project(project))["stph_profiles"]

    assert set(profiles("plain").decided_by) == {"uplift"}
    found = profiles("drawn", f'[piping]\n{key} = "drawn.geojson"')
    assert kind in set(found[found.verdict == "fail"].exit_kind)


def test_soil_that_no_mechanism_takes_is_named(tmp_path):
    assert "[soil]" in unused(make_project(tmp_path, length=100.0, mechanisms=["gabu"]))


@pytest.fixture
def prepare(tmp_path):
    """Doubles a setting in a run of its own. Returns the value, and whether it was computed."""
    trajectory = Trajectory("1-1", invented.winding_line(100), 100.0)

    def prepare(setting):
        computed = []

        def doubled(along):
            computed.append(True)
            along.warnings.append("doubled")
            return 2 * along.inputs["setting"]

        along = Along(trajectory, built_in_rules("wbi2017"), {}, {"setting": setting}, True, 2026)
        preparations = Preparations(tmp_path)
        value = preparations.value_of(Prepared("doubled", (), doubled), along)
        preparations.store()
        assert along.warnings == ["doubled"]
        return value, bool(computed)

    return prepare


def test_prepared_work_is_done_again_only_when_its_input_changes(prepare):
    assert [prepare(3), prepare(3), prepare(4)] == [(6, True), (6, False), (8, True)]
