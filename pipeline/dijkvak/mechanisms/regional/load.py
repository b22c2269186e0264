"""The class and the test level, which every computed verdict needs."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.assumptions import unknown
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.regional import fields as f

FAR_BELOW = 5.0  # m under all terrain; such a test level is in another unit, or of another place
TOO_LOW = Text(
    "the test level lies far below the terrain: give water_level in m NAP",
    "het toetspeil ligt ver onder het maaiveld: vul het in m NAP in (water_level)",
)
BELOW_BOEZEM = Text(
    "water_level lies below mbp, though it must hold the surcharges too: correct either",
    "het toetspeil (water_level) ligt onder het maatgevend boezempeil (mbp), terwijl het "
    "ook de toeslagen moet bevatten: controleer beide",
)
BELOW_LOADS = Text(
    "water_level goes before the load table, but lies far below its level at the norm: check both",
    "het opgegeven toetspeil (water_level) gaat voor de belastingtabel, maar is veel "
    "lager: controleer beide",
)
SURCHARGES = unknown(
    f.TEST_LEVEL,
    worst=0.3,
    likely=0.1,
    best=0.0,
    measure=Text("m above mbp", "m boven het maatgevend boezempeil"),
    source=Text(
        "The test level is the boezem level with its surcharges (STOWA 2015-15, appendix 6).",
        "Het toetspeil is het boezempeil inclusief toeslagen (STOWA 2015-15, bijlage 6).",
    ),
    advice=Text(
        "it depends on the surcharges on mbp: give the test level as water_level",
        "toeslagen op het maatgevend boezempeil onbekend: vul het toetspeil in (water_level)",
    ),
    is_rare=True,
)


def level_for_test(site: Site) -> Floats:
    """Return the test level in m NAP, with any local surcharge.

    That is the level as stated, or else the higher of those from `mbp` and from the loads.
    """
    from_boezem = site.attribute(f.BOEZEM_LEVEL) + site.assumed(SURCHARGES)
    level = np.fmax(np.where(_rests_on_boezem_level(site), from_boezem, np.nan), site.water_level)
    return level + np.nan_to_num(site.attribute(f.LOCAL_SURCHARGE))


def require_load(site: Site, ledger: Ledger) -> Floats:
    """Return the test level in m NAP, and give `no_data` where it or the class is missing."""
    level = level_for_test(site)
    ledger.assume(ledger.undecided & _rests_on_boezem_level(site), SURCHARGES)
    ledger.lack(site.trajectory.ipo_class is None, q.IPO_CLASS)
    reason = Text("no test level (water_level)", "toetspeil ontbreekt (water_level)")
    ledger.lack(np.isnan(level), f.TEST_LEVEL, reason)
    ledger.contradict(
        ledger.undecided & (level < site.attribute(f.BOEZEM_LEVEL)), f.TEST_LEVEL, BELOW_BOEZEM
    )
    is_overruled = site.load(q.WATER_LEVEL, site.norm) > level + SURCHARGES.worst
    ledger.contradict(ledger.undecided & is_overruled, f.TEST_LEVEL, BELOW_LOADS)
    lowest = np.fmin.reduce(site.cross_sections.level, axis=1)
    ledger.lack(level < lowest - FAR_BELOW, f.TEST_LEVEL, TOO_LOW)
    return level


def _rests_on_boezem_level(site: Site) -> Bools:
    return site.lacks(f.TEST_LEVEL) & ~site.lacks(f.BOEZEM_LEVEL)
