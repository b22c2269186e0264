"""What the readings of a site share, and what is stored of its cross-sections."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from dijkvak.core.coarse import CELLS
from dijkvak.core.quantities import POLDER_LEVEL
from dijkvak.core.site import once_per_site
from dijkvak.run.assessing.result import result_of
from support import make_project, sites_of


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return next(sites_of(make_project(tmp_path_factory.mktemp("site"), length=100.0, noise=0.03)))


@once_per_site
def reading_seen(site, name):
    return [name, site.reading]


def test_readings_share_what_was_worked_out_on_the_likely_one(site):
    found = reading_seen(site.on({"a": 1.0}), "x")
    assert found == ["x", {}]
    assert reading_seen(site.on({"a": 2.0}), "x") is reading_seen(site, "x") is found
    assert reading_seen(site, "y") == ["y", {}]


def test_a_site_with_other_input_or_other_ground_shares_nothing(site):
    assert reading_seen(replace(site, attributes={}), "x") is not reading_seen(site, "x")
    blurred = replace(site.cross_sections, cell_size=np.full(len(site), 5.0))
    coarse = replace(site, cross_sections=blurred)
    assert reading_seen(coarse.on({CELLS.key: CELLS.worst}), "x") is not reading_seen(coarse, "x")


def test_changing_an_attribute_leaves_that_of_other_readings_alone(site):
    site.attribute(POLDER_LEVEL)[:] = 1.0
    assert np.isnan(site.on({"a": 1.0}).attribute(POLDER_LEVEL)).all()


def test_a_stored_line_is_within_five_centimetres_and_keeps_its_top_and_its_lowest_land(site):
    cross_sections, x = site.cross_sections, site.cross_sections.offset
    stored = dict(result_of(site, cross_sections.chainage, {}, [], {}).stored)["cross_sections"]
    for row, line in enumerate(shapely.from_wkb(stored["geometry"])):
        vertices, z = shapely.get_coordinates(line, include_z=True), cross_sections.level[row]
        offset = (vertices[:, :2] - cross_sections.origin[row]) @ cross_sections.landward[row]
        assert np.nanmax(np.abs(np.interp(x, offset, vertices[:, 2]) - z)) <= 0.05 + 1e-6
        assert np.nanmax(vertices[:, 2]) == np.nanmax(z)
        assert np.nanmin(vertices[offset > 0, 2]) == np.nanmin(z[x > 0])
        assert len(vertices) < len(x) / 3
