"""Whether the outer water can reach the aquifer, as every regional mechanism takes it (App. 6)."""

import numpy as np

from dijkvak.core.arrays import Bools
from dijkvak.core.cross_sections import Point
from dijkvak.core.inputs import Attribute, Taken
from dijkvak.core.site import Site
from dijkvak.core.soil import Purpose
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping.rules import WBI
from dijkvak.mechanisms.piping.statements import OF_BOILS, near_boil
from dijkvak.mechanisms.piping.subsoil import aquifers
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.load import level_for_test

TAKES: tuple[Taken, ...] = (
    f.SHORT_CIRCUIT_POSSIBLE,
    *OF_BOILS,
    Attribute(f.WATER_DEPTH, ends_section=False),
)
NOT_TIGHT = Text(
    "short_circuit_possible = false is not used: the bed lies in the sand, or a sand boil was seen",
    "hydraulische kortsluiting is niet uit te sluiten, anders dan opgegeven "
    "(short_circuit_possible): de waterbodem ligt in het zand, of er is een "
    "zandmeevoerende wel waargenomen",
)


def is_possible(site: Site, purpose: Purpose, ledger: Ledger) -> Bools:
    """Return where a short circuit is possible. A stated "no" holds unless input denies it."""
    possible = f.switch(site, f.SHORT_CIRCUIT_POSSIBLE)
    if (denied := ~possible & ledger.undecided).any():
        denied &= near_boil(site) | _bed_is_in_sand(site, purpose, denied)
        ledger.warn(denied, NOT_TIGHT)
    return possible | denied


def _bed_is_in_sand(site: Site, purpose: Purpose, among: Bools) -> Bools:
    """Return where the bed, as measured or as stated, lies in an aquifer of some scenario."""
    cross_sections, is_open = site.cross_sections, np.zeros(len(site), bool)
    in_front = cross_sections.offset <= cross_sections.point_offset[:, [Point.OUTER_TOE]]
    bed = np.fmin.reduce(np.where(in_front, cross_sections.level, np.nan), axis=1)
    bed = np.fmin(bed, level_for_test(site) - site.attribute(f.WATER_DEPTH))
    for segment, rows in site.by_segment(purpose, among & np.isfinite(bed)):
        for scenario in segment.scenarios:
            for found in aquifers(scenario.column, bed[rows], WBI.thinnest_aquifer):
                is_open[rows] |= found.present & (found.cover_thickness == 0)
    return is_open
