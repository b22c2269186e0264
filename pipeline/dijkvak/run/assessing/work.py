"""Cuts the cross-sections of one stretch, and assesses them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.corrections import SAME_PLACE
from dijkvak.core.cross_sections import CrossSections, Ground
from dijkvak.core.mechanism import Mechanism, in_order
from dijkvak.core.site import Site
from dijkvak.core.verdict import Assessment
from dijkvak.run.assessing.doubt import with_doubts
from dijkvak.run.assessing.refining import refined, where_verdicts_change
from dijkvak.run.assessing.result import StretchResult, result_of
from dijkvak.run.assessing.stretch import Stretch
from dijkvak.terrain.cutting import cut
from dijkvak.terrain.sampling import Sampler


def work(stretch: Stretch) -> StretchResult:
    """Return the rows of one stretch. A mechanism that only serves another leaves none."""
    selected, needed = stretch.mechanisms, in_order(stretch.mechanisms)
    with Sampler(stretch.rasters) as ground:
        cutter = partial(_cut, stretch, ground)
        site = surveyed_site(stretch, ground)
        row_by_row = [mechanism for mechanism in needed if mechanism.row_by_row]
        results = assessed(row_by_row, site)
        while (
            extra := where_verdicts_change(
                site.cross_sections, _only(selected, results), stretch.breaks
            )
        ).size:
            between = cutter(extra)
            more = assessed(row_by_row, replace(site, cross_sections=between))
            site = replace(site, cross_sections=CrossSections.join([site.cross_sections, between]))
            results = {code: Assessment.join([results[code], more[code]]) for code in results}
        # The cross-section at the end belongs to the next stretch.
        site = replace(
            site,
            cross_sections=site.cross_sections.take(site.cross_sections.chainage < stretch.end),
            earlier={code: result.before(stretch.end) for code, result in results.items()},
        )
        results = assessed([mechanism for mechanism in needed if not mechanism.row_by_row], site)
        results = with_doubts(replace(site, earlier=results), selected, cutter)
    return result_of(site, _only(selected, results), sorted(path.name for path in ground.damaged))


def surveyed_site(stretch: Stretch, ground: Ground) -> Site:
    """Return the site of a stretch, with the cross-sections that its shape and surveys call for."""
    dike, cutter = stretch.dike, partial(_cut, stretch, ground)
    regular = cutter(stretch.chainage)
    site = Site(
        dike.trajectory,
        stretch.start,
        stretch.end,
        regular,
        ground,
        dike.attributes,
        dike.soil,
        dike.loads,
        stretch.rules,
        surveys=dike.guides.surveys,
        inputs=dike.inputs,
    )
    wanted, inputs = [regular.chainage[:0]], dict(dike.inputs)
    for mechanism in in_order(stretch.mechanisms):
        if mechanism.survey:
            places, found = mechanism.survey(site.limited_to(mechanism.readable, mechanism.taken))
            wanted.append(places)
            inputs |= found
    cross_sections = regular if stretch.plain else refined(regular, stretch.breaks, cutter)
    if (extra := _new_places(np.concatenate(wanted), cross_sections.chainage, stretch)).size:
        cross_sections = CrossSections.join([cross_sections, cutter(extra)])
    return replace(site, cross_sections=cross_sections, inputs=inputs)


def assessed(mechanisms: Sequence[Mechanism], site: Site) -> dict[str, Assessment]:
    """Return the site's earlier results and those of these mechanisms, by code."""
    results = dict(site.earlier)
    for mechanism in mechanisms:
        results[mechanism.code] = mechanism.assess(replace(site, earlier=results))
    return results


def _only(
    mechanisms: Sequence[Mechanism], results: Mapping[str, Assessment]
) -> dict[str, Assessment]:
    codes = {mechanism.code for mechanism in mechanisms}
    return {code: result for code, result in results.items() if code in codes}


def _cut(
    stretch: Stretch, ground: Ground, chainage: Floats, instead: Floats | None = None
) -> CrossSections:
    dike = stretch.dike
    return cut(dike.trajectory, chainage, stretch.offset, ground, dike.guides, instead)


def _new_places(wanted: Floats, present: Floats, stretch: Stretch) -> Floats:
    wanted = np.unique(wanted[(wanted >= stretch.start) & (wanted < stretch.end)].round(2))
    wanted = wanted[np.diff(wanted, prepend=-np.inf) > SAME_PLACE / 10]
    return wanted[np.abs(wanted[:, None] - present).min(axis=1) > SAME_PLACE]
