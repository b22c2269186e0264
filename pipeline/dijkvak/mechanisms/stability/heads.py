"""The head that was measured in the aquifer at high water, for stability and piping alike."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Numbers
from dijkvak.core.assumptions import prescribed
from dijkvak.core.cross_sections import Point
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Attribute, Taken
from dijkvak.core.quantities import POLDER_LEVEL
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.stability import fields as f

TAKES: tuple[Taken, ...] = (
    f.AQUIFER_HEAD,
    *(
        Attribute(one, ends_section=False)
        for one in (f.HEAD_OFFSET, f.DAILY_HEAD, f.HINTERLAND_LEAKAGE_LENGTH)
    ),
)
PLACE = prescribed(
    f.HEAD_OFFSET,
    Text("the inner toe", "de binnenteen"),
    source=Text(
        "A head without a place of its own is by definition that at the inner toe.",
        "Een stijghoogte zonder opgegeven plaats geldt bij de binnenteen.",
    ),
)
BELOW_POLDER = 1.0  # m; at high water no head lies further under the polder level,
BELOW_THE_TOE = 4.0  # nor, where that is not known, further under the inner toe
IN_FRONT = Text(
    "aquifer_head_offset lies in front of the dike: give a place behind the outer toe, with "
    "offsets that rise towards the land",
    "aquifer_head_offset ligt vóór de dijk: geef een plaats achter de buitenteen, met afstanden "
    "die naar het land oplopen",
)


def doubt_head(site: Site, head: Field, ledger: Ledger) -> None:
    """Withhold a pass on a head at high water that lies far below the water in the polder."""
    toe = site.cross_sections.point_level[:, Point.INNER_TOE]
    polder = site.attribute(POLDER_LEVEL)
    lowest = np.where(np.isnan(polder), toe - BELOW_THE_TOE, polder - BELOW_POLDER)
    reason = Text(
        f"{head.name} at high water lies far below polder_level or the land: correct either",
        f"{head.name} bij hoogwater ligt ver onder polder_level of het land: verbeter een van "
        "beide",
    )
    ledger.contradict(ledger.undecided & (site.attribute(head) < lowest), head, reason)


def doubt_place(site: Site, ledger: Ledger) -> None:
    """Record where a stated head has no place, and withhold a pass where it has a wrong one."""
    place, has_head = site.attribute(f.HEAD_OFFSET), ledger.undecided & ~site.lacks(f.AQUIFER_HEAD)
    ledger.assume(has_head & np.isnan(place), PLACE)
    is_in_front = place < site.cross_sections.point_offset[:, Point.OUTER_TOE]
    ledger.contradict(has_head & is_in_front, f.HEAD_OFFSET, IN_FRONT)


def head_at(
    offset: Numbers,
    *,
    water_level: Numbers,
    outer_toe: Numbers,
    head: Numbers,
    place: Numbers,
    daily_head: Numbers,
    leakage_length: Numbers,
) -> Numbers:
    """Return the head in m NAP at some offsets in m, given one that was measured at a `place`.

    It runs straight from the outer level at the outer toe to that place. Behind it, it falls to the
    daily head over the hinterland's leakage length, or stays level if either of those is NaN.

    >>> given = {"water_level": 6.0, "outer_toe": -20.0, "head": 4.0, "place": 20.0}
    >>> head_at(np.array([0, 20, 120]), **given, daily_head=1.0, leakage_length=100.0).round(2)
    array([5. , 4. , 2.1])
    """
    share = np.clip((offset - outer_toe) / np.maximum(place - outer_toe, 1e-3), 0, 1)
    left = np.exp(-np.maximum(offset - place, 0) / leakage_length)
    fall = np.nan_to_num(np.maximum(head - daily_head, 0) * (1 - left))
    return water_level + share * (head - water_level) - fall


class StatedHeads(NamedTuple):
    """The arguments of `head_at` for each cross-section. The head is NaN where none is given."""

    water_level: Floats
    outer_toe: Floats
    head: Floats
    place: Floats
    daily_head: Floats
    leakage_length: Floats

    @staticmethod
    def of(site: Site, water_level: Floats) -> "StatedHeads":
        """Return the user's heads. One without a place of its own holds at the inner toe."""
        toes, place = site.cross_sections.point_offset, site.attribute(f.HEAD_OFFSET)
        return StatedHeads(
            water_level,
            toes[:, Point.OUTER_TOE],
            site.attribute(f.AQUIFER_HEAD),
            np.where(np.isnan(place), toes[:, Point.INNER_TOE], place),
            site.attribute(f.DAILY_HEAD),
            site.attribute(f.HINTERLAND_LEAKAGE_LENGTH),
        )

    def at(self, rows: Ints, offset: Floats) -> Floats:
        """Return the head in m NAP at one offset for each of these rows."""
        return head_at(offset, **{name: values[rows] for name, values in self._asdict().items()})
