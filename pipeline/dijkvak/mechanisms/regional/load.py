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
from dijkvak.mechanisms.regional.rules import Classes, of_class

FAR_BELOW = 5.0  # m under all terrain; such a test level is in another unit, or of another place
TOO_LOW = Text(
    "the test level lies far below the terrain: give water_level in m NAP",
    "het toetspeil ligt ver onder het terrein: geef water_level in m NAP",
)


def outer_level(site: Site) -> Floats:
    """The test level in m NAP: the attribute, else the load table at the norm of the class."""
    stated = site.attribute(f.TEST_LEVEL)
    return np.where(np.isnan(stated), site.load(q.WATER_LEVEL, class_norm(site)), stated)


def class_norm(site: Site) -> float:
    periods = site.rules.constants("classes", Classes).return_period
    return 1 / of_class(periods, site.trajectory.ipo_class)


def require_load(site: Site, ledger: Ledger) -> Floats:
    """The test level, with `no_data` where it or the class is missing."""
    level = outer_level(site)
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
