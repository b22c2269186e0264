"""The class and the test level, which every computed verdict needs."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.own import Own

FAR_BELOW = 5.0  # m under all terrain; such a test level is in another unit, or of another place
TOO_LOW = Text(
    "the test level lies far below the terrain: give water_level in m NAP",
    "het toetspeil ligt ver onder het terrein: geef water_level in m NAP",
)


def require_load(site: Site, ledger: Ledger) -> Floats:
    """The test level, with `no_data` where it or the class is missing."""
    level = site.water_level
    ledger.lack(site.trajectory.ipo_class is None, q.IPO_CLASS)
    reason = Text("no test level (water_level)", "geen toetspeil (water_level)")
    ledger.lack(np.isnan(level), f.TEST_LEVEL, reason)
    lowest = np.fmin.reduce(site.cross_sections.level, axis=1)
    ledger.lack(level < lowest - FAR_BELOW, f.TEST_LEVEL, TOO_LOW)
    return level


def load_lacks(absent: Mapping[str, Bools], trajectory: Trajectory, own: Own) -> dict[str, Any]:
    """The same for `check`."""
    return {
        q.IPO_CLASS.name: trajectory.ipo_class is None,
        f.TEST_LEVEL.name: absent[f.TEST_LEVEL.name] & absent["loads"],
    }
