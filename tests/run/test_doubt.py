"""A pass that rests on a faint berm is named."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest

from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.core.verdict import Assessment
from dijkvak.run.assessing.doubt import with_doubts
from dijkvak.terrain.cutting import cut

DIKE = Trajectory("1", Line((np.array([[0.0, 0.0], [99.0, 0.0]]),)), 99.0, water_sides=("left",))


@dataclass
class Site:
    cross_sections: CrossSections
    earlier: dict
    trajectory: Trajectory = DIKE


def needs_a_berm(site):
    has_berm = np.isfinite(site.cross_sections.point_offset[:, Point.INNER_BERM_ROOT])
    verdict = np.where(has_berm, "pass", "fail").astype(object)
    return Assessment({"chainage_m": site.cross_sections.chainage, "verdict": verdict})


@pytest.mark.parametrize(("width", "named"), [(2, True), (10, False)])
def test_a_pass_that_rests_on_a_faint_berm(width, named):
    shape = [-18, -3, 3, 12, 12 + width, 18 + width], [0, 5, 5, 2, 2, 0]
    ground = SimpleNamespace(sample=lambda x, y: (np.interp(-y, *shape), np.zeros(x.shape, bool)))

    def cutter(chainage, instead=None):
        return cut(DIKE, chainage, np.arange(-80, 80.1, 0.5), ground, instead=instead)

    site = Site(cutter(np.array([50.0])), {})
    site.earlier["a"] = needs_a_berm(site)
    mechanism = SimpleNamespace(code="a", row_by_row=True, assess=needs_a_berm)
    result = with_doubts(site, [mechanism], cutter)["a"]
    assert list(result.profiles["verdict"]) == ["pass"]
    assert ("with no inner berm the verdict is 'fail" in str(result)) == named
