"""Keeps the search in plan to the hollows that can matter.

Every mechanism pays for an added cross-section. So each hollow is first assessed on its own, as
if it cut through the whole cover, and one that is harmless even then gets no cross-section.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, objects
from dijkvak.core.cross_sections import CrossSections, Ditch, Point
from dijkvak.core.site import Site
from dijkvak.core.verdict import NOT_APPLICABLE, PASS
from dijkvak.mechanisms.piping.assess import assess
from dijkvak.mechanisms.piping.drawn import PipingInput
from dijkvak.mechanisms.piping.exit_search import ExitSearch, look_around
from dijkvak.mechanisms.piping.plan import Hollow

HARMLESS = 0.1  # of the required probability


def survey(site: Site, own: PipingInput | None) -> tuple[Floats, ExitSearch]:
    hollows, found = look_around(site, own or PipingInput())
    weak = np.array([hollow.chainage for hollow in hollows])
    if hollows and found.dike:
        weak = weak[~_harmless(site, hollows, found.dike, found.given)]
    return np.append(weak, [spot.chainage for spot in found.spots]), found


def _harmless(
    site: Site, hollows: Sequence[Hollow], dike: CrossSections, given: PipingInput
) -> Bools:
    bare = replace(site, cross_sections=_between(site, hollows, dike))
    # A polder level may lower the water in a hollow, but it does not fill a dry one.
    ditches = objects(
        _without_cover(hollow, bank, polder_level)
        for hollow, bank, polder_level in zip(
            hollows,
            bare.cross_sections.point_level[:, Point.INNER_TOE],
            bare.attribute(q.POLDER_LEVEL),
            strict=True,
        )
    )
    bare = replace(
        bare,
        cross_sections=replace(bare.cross_sections, ditches=ditches),
        attributes={n: x for n, x in site.attributes.items() if n != q.POLDER_LEVEL.name},
    )
    found = assess(bare, ExitSearch(replace(given, ditches=()), dike=dike)).profiles
    slight = found["probability"] <= HARMLESS * found["required_probability"]
    return (found["verdict"] == NOT_APPLICABLE) | ((found["verdict"] == PASS) & slight)


def _between(site: Site, hollows: Sequence[Hollow], dike: CrossSections) -> CrossSections:
    """At each hollow the neighbour whose outer toe is nearest the land, without its terrain."""
    chainage = np.array([hollow.chainage for hollow in hollows])
    after = np.searchsorted(dike.chainage, chainage)
    before, after = np.maximum(after - 1, 0), np.minimum(after, len(dike) - 1)
    toe = dike.point_offset[:, Point.OUTER_TOE]
    sections = dike.take(np.where(toe[before] > toe[after], before, after))
    return replace(
        sections,
        chainage=chainage,
        origin=site.trajectory.line.position(chainage),
        landward=site.trajectory.landward(chainage),
        level=np.full(sections.level.shape, np.nan),
    )


def _without_cover(hollow: Hollow, bank: float, polder_level: float) -> tuple[Ditch, ...]:
    """Each step of it as a void of unknown depth."""
    return tuple(
        Ditch(np.full(4, offset), np.maximum([bank, level, level, bank], level), *[False] * 3)
        for offset, level in zip(hollow.offset, np.fmin(hollow.level, polder_level), strict=True)
    )
