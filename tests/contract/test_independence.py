"""A mechanism's results don't depend on which others are selected."""

from dataclasses import replace

import pandas as pd
import pytest

import dijkvak
from dijkvak.core.soil import SoilColumn
from support import assessed, sites_of
from whole.projects import project_named


@pytest.fixture
def soil_reads(monkeypatch):
    """The names of the soil parameters that are asked for."""
    names = set()
    for method in (SoilColumn.given, SoilColumn.indicative):

        def spy(column, parameter, method=method):
            names.add(parameter.name)
            return method(column, parameter)

        monkeypatch.setattr(SoilColumn, method.__name__, spy)
    return names


@pytest.mark.parametrize("name", ["river", "sea", "canal"])
def test_on_the_same_cross_sections_each_mechanism_gives_the_same_alone(name, tmp_path, soil_reads):
    project = dijkvak.load_project(project_named(name, tmp_path))
    for site in sites_of(project):
        few = site.cross_sections.take(slice(None, None, 16))
        together = assessed(project.mechanisms, replace(site, cross_sections=few))
        for mechanism in project.mechanisms:
            for own_site in sites_of(replace(project, mechanisms=(mechanism,)), site.start):
                soil_reads.clear()
                alone = mechanism.assess(replace(own_site, cross_sections=few))
                pd.testing.assert_frame_equal(
                    pd.DataFrame(alone.profiles), pd.DataFrame(together[mechanism.code].profiles)
                )
                assert soil_reads <= mechanism.readable.soil_parameters.keys(), mechanism.code
