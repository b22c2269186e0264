"""The class and the test level, which every computed verdict needs."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.regional import fields as f

FAR_BELOW = 5.0  # m under all terrain; such a test level is in another unit, or of another place
TOO_LOW = Text(
    "the test level lies far below the terrain: give water_level in m NAP",
    "het toetspeil ligt ver onder het terrein: geef water_level in m NAP",
)


def require_load(site: Site, ledger: Ledger) -> Floats:
    """Return the test level in m NAP, and give `no_data` where it or the class is missing."""
    level = site.water_level
    ledger.lack(site.trajectory.ipo_class is None, q.IPO_CLASS)
    reason = Text("no test level (water_level)", "geen toetspeil (water_level)")
    ledger.lack(np.isnan(level), f.TEST_LEVEL, reason)
    lowest = np.fmin.reduce(site.cross_sections.level, axis=1)
    ledger.lack(level < lowest - FAR_BELOW, f.TEST_LEVEL, TOO_LOW)
    return level
