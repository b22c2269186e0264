"""Cuts the cross-sections of one stretch, and assesses them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.corrections import SAME_PLACE
from dijkvak.core.cross_sections import CrossSections, Ground
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.site import Site
from dijkvak.core.verdict import Assessment
from dijkvak.run.assessing.doubt import with_doubts
from dijkvak.run.assessing.refining import refined, where_verdicts_change
from dijkvak.run.assessing.result import StretchResult, result_of
from dijkvak.run.assessing.stretch import Stretch
from dijkvak.terrain.cutting import cut
from dijkvak.terrain.sampling import Sampler


def work(stretch: Stretch) -> StretchResult:
    with Sampler(stretch.rasters) as ground:
        cutter = partial(_cut, stretch, ground)
        sections = cutter(stretch.chainage)
        wanted, own = _survey(stretch, _site(stretch, sections, ground))
        if not stretch.plain:
            sections = refined(sections, stretch.breaks, cutter)
        if (extra := _new_places(wanted, sections.chainage, stretch)).size:
            sections = CrossSections.join([sections, cutter(extra)])
        row_by_row = [mechanism for mechanism in stretch.mechanisms if mechanism.row_by_row]
        results = _assess(row_by_row, _site(stretch, sections, ground), own)
        while (extra := where_verdicts_change(sections, results, stretch.breaks)).size:
            between = cutter(extra)
            more = _assess(row_by_row, _site(stretch, between, ground), own)
            sections = CrossSections.join([sections, between])
            results = {code: Assessment.join([results[code], more[code]]) for code in results}
        site = _site(stretch, sections.take(sections.chainage < stretch.end), ground)
        results = {code: result.before(stretch.end) for code, result in results.items()}
        at_once = [mechanism for mechanism in stretch.mechanisms if not mechanism.row_by_row]
        results = _assess(at_once, replace(site, earlier=results), own)
        results = with_doubts(replace(site, earlier=results), stretch.mechanisms, own, cutter)
    return result_of(site, results, sorted(path.name for path in ground.damaged))


def _cut(
    stretch: Stretch, ground: Ground, chainage: Floats, instead: Floats | None = None
) -> CrossSections:
    dike = stretch.dike
    return cut(dike.trajectory, chainage, stretch.offset, ground, dike.guides, instead)


def _site(stretch: Stretch, sections: CrossSections, ground: Ground) -> Site:
    dike = stretch.dike
    return Site(
        dike.trajectory,
        stretch.start,
        stretch.end,
        sections,
        ground,
        dike.attributes,
        dike.soil,
        dike.loads,
        stretch.rules,
        surveys=dike.guides.surveys,
    )


def _survey(stretch: Stretch, site: Site) -> tuple[Floats, dict[str, Any]]:
    own, wanted = dict(stretch.dike.own), [site.cross_sections.chainage[:0]]
    for mechanism in stretch.mechanisms:
        if mechanism.survey:
            places, own[mechanism.code] = mechanism.survey(site, own[mechanism.code])
            wanted.append(places)
    return np.concatenate(wanted), own


def _new_places(wanted: Floats, present: Floats, stretch: Stretch) -> Floats:
    wanted = np.unique(wanted[(wanted >= stretch.start) & (wanted < stretch.end)].round(2))
    wanted = wanted[np.diff(wanted, prepend=-np.inf) > SAME_PLACE / 10]
    return wanted[np.abs(wanted[:, None] - present).min(axis=1) > SAME_PLACE]


def _assess(
    mechanisms: Sequence[Mechanism], site: Site, own: dict[str, Any]
) -> dict[str, Assessment]:
    results = dict(site.earlier)
    for mechanism in mechanisms:
        site = replace(site, earlier=results, used=mechanism.attributes)
        results[mechanism.code] = mechanism.assess(site, own[mechanism.code])
    return results
