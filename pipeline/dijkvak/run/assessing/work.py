"""Cuts the cross-sections of one stretch, and assesses them.

The common cross-sections follow from the terrain and the input's breaks. Those that a mechanism
adds serve it alone, so its results don't depend on which others are selected.
"""

from collections.abc import Container, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import CrossSections
from dijkvak.core.mechanism import Mechanism, in_order
from dijkvak.core.rasters import Raster
from dijkvak.core.site import Site
from dijkvak.core.steps import Steps
from dijkvak.core.verdict import Assessment
from dijkvak.core.weak_spots import weak_places
from dijkvak.physics.earthworks import built
from dijkvak.run.assessing.across import worst_across
from dijkvak.run.assessing.cutter import Cutter
from dijkvak.run.assessing.doubt import with_doubts
from dijkvak.run.assessing.local import with_local_soil
from dijkvak.run.assessing.refining import refined, where_verdicts_may_change
from dijkvak.run.assessing.result import StretchResult, result_of
from dijkvak.run.assessing.stretch import Stretch
from dijkvak.terrain.sampling import Sampler
from dijkvak.terrain.scan import scanned


def work(stretch: Stretch) -> StretchResult:
    """Return the rows of one stretch. A mechanism that only serves another leaves none."""
    with Sampler(stretch.rasters) as ground:
        job = Job(stretch, ground)
        if ground.fillers:  # some of those may have passed for ground before they were known
            job = Job(stretch, ground)
        results = {one.code: job.results_of(one) for one in stretch.mechanisms}
    if (rasters := _without_stand_ins(stretch.rasters, ground.damaged)) != stretch.rasters:
        return work(replace(stretch, rasters=rasters))
    common = job.site.cross_sections.chainage
    # The cross-section at the end belongs to the next stretch.
    used = np.unique(
        np.concatenate([common, *(x.profiles["chainage_m"] for x in results.values())])
    )
    site = job.site_at(used[used < stretch.end])
    result = result_of(site, common, results, ground.damaged, ground.fillers)
    return with_local_soil(
        result, stretch.dike, site, [(x, results[x.code]) for x in stretch.mechanisms]
    )


def _without_stand_ins(rasters: Sequence[Raster], damaged: Container[Path]) -> tuple[Raster, ...]:
    """Return the rasters without those that would show through a damaged one, and may be older."""
    return tuple(
        raster
        for number, raster in enumerate(rasters)
        if not any(
            one.path in damaged and one.is_bed == raster.is_bed and raster.overlaps(one)
            for one in rasters[:number]
        )
    )


def _new_toes(cross_sections: CrossSections) -> Floats | None:
    """Return the chainages and the offsets of the inner toes of a design, if there is one."""
    pairs = zip(cross_sections.chainage, cross_sections.design, strict=True)
    toes = [(chainage, design.new_toe) for chainage, design in pairs if design]
    return np.transpose(toes) if toes else None


class Job:
    """One stretch while it is assessed. `site` holds the common cross-sections."""

    def __init__(self, stretch: Stretch, ground: Sampler) -> None:
        self._stretch, self._cutter = stretch, Cutter(stretch, ground)
        self._walls = np.union1d(stretch.breaks, [stretch.start, stretch.end])
        self._known: dict[tuple[str, bytes], Assessment] = {}
        self._inland, self._surveyed = np.empty(0), dict[str, Floats]()
        dike, common, plan = stretch.dike, self._cutter.all, None
        if not stretch.plain:
            common = refined(common, stretch.breaks, self._cutter.at)
        if not stretch.plain and (trace := self._cutter.trace):
            span = stretch.start, stretch.end
            where = dike.trajectory, *span, stretch.offset
            toes = _new_toes(common.take(common.chainage < stretch.end))
            plan, of_dike, inland = scanned(*where, ground, trace, toes)
            weak = weak_places(plan.chainage, of_dike, common.chainage, self._walls)
            weak = self._cutter.new_among(weak, common.chainage)
            common = self._cutter.at(np.union1d(common.chainage, weak))
            if any("hinterland" in mechanism.zones for mechanism in stretch.mechanisms):
                self._inland = weak_places(plan.chainage, inland, common.chainage, self._walls)
        self.site = Site(
            dike.trajectory,
            stretch.start,
            stretch.end,
            common,
            ground,
            dike.attributes,
            dike.soil,
            dike.loads,
            stretch.rules,
            plan=plan,
            surveys=dike.guides.surveys,
            inputs=dike.inputs,
            origins=dike.origins,
            suspects=dike.suspects,
            local=dike.local and replace(dike.local),  # what it remembers ends with this job
        )
        for mechanism in in_order(stretch.mechanisms):
            if mechanism.survey:
                view = self.site.limited_to(mechanism.readable, mechanism.taken)
                self._surveyed[mechanism.code], found = mechanism.survey(view)
                self.site = replace(self.site, inputs={**self.site.inputs, **found})

    def site_at(self, chainage: Floats) -> Site:
        """Return the site with the cross-sections at some rising chainages."""
        return replace(self.site, cross_sections=self._cutter.at(chainage))

    def results_of(self, mechanism: Mechanism) -> Assessment:
        """Return a mechanism's results on the common cross-sections and on its own."""
        wanted = [self._surveyed.get(one.code, np.empty(0)) for one in in_order([mechanism])]
        wanted += [self._inland] * ("hinterland" in mechanism.zones)
        own = self._cutter.new_among(np.concatenate(wanted), self.site.cross_sections.chainage)
        result = self._with(mechanism, own)
        while mechanism.row_by_row:
            cross_sections = self._cutter.at(result.profiles["chainage_m"])
            more = where_verdicts_may_change(cross_sections, result.profiles, self._walls)
            if not len(more := self._cutter.new_among(more, cross_sections.chainage)):
                break
            result = Assessment.join([result, self._assessed(mechanism, self.site_at(more))])
        return result.before(self._stretch.end)

    def trial(self, mechanism: Mechanism, chainage: Floats, measures: Steps) -> Assessment:
        """Return `Mechanism.trial` of the cross-sections at some chainages, with these measures."""

        def cut(places: Floats, instead: Floats) -> CrossSections:
            return built(self._cutter.tried(places, instead), measures.at(places))

        cross_sections = built(self._cutter.at(chainage), measures.at(chainage))
        site = replace(self.site, cross_sections=cross_sections)
        assess = partial(with_doubts, mechanism, cut=cut, is_trial=True)
        return worst_across(mechanism, site, self._stretch.dike.across, assess)

    def _with(self, mechanism: Mechanism, more: Floats) -> Assessment:
        """Return its results on the common cross-sections and some more. Later ones use these."""
        key, end = (mechanism.code, more.tobytes()), self._stretch.end
        if key in self._known:
            return self._known[key]
        if mechanism.row_by_row and len(more):
            of_more = self._assessed(mechanism, self.site_at(more))
            result = Assessment.join([self._with(mechanism, more[:0]), of_more])
        else:
            chainage = np.union1d(self.site.cross_sections.chainage, more)
            earlier = {one.code: self._with(one, more) for one in mechanism.after}
            if not mechanism.row_by_row:
                chainage = chainage[chainage < end]
                earlier = {code: one.before(end) for code, one in earlier.items()}
            result = self._assessed(mechanism, replace(self.site_at(chainage), earlier=earlier))
        return self._known.setdefault(key, result)

    def _assessed(self, mechanism: Mechanism, site: Site) -> Assessment:
        assess = partial(with_doubts, mechanism, cut=self._cutter.tried)
        return worst_across(mechanism, site, self._stretch.dike.across, assess)
