"""The unit of work: a few kilometres of dike, cut and assessed on their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats, Table
from dijkvak.core.corrections import SAME_PLACE
from dijkvak.core.cross_sections import CrossSections, Ground
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.rasters import Raster
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.verdict import Assessment
from dijkvak.run.assessing.doubt import with_doubts
from dijkvak.run.assessing.refining import refined, where_verdicts_change
from dijkvak.run.assessing.tables import cross_section_table, point_table
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.terrain.cutting import between_breaks, cut, distance_to, stations, with_places
from dijkvak.terrain.given import SURVEY_REACH
from dijkvak.terrain.sampling import Sampler

STRETCH_LENGTH = 2000.0  # m; its corridor of terrain fits in a few tens of MB
MOST_PER_STRETCH = 500  # cross-sections
TERRAIN_AROUND = 2500.0  # m; the furthest that any cross-section is carried


@dataclass(frozen=True)
class Stretch:
    dike: Dike
    start: float
    end: float  # the next stretch begins here, with a cross-section
    chainage: Floats  # includes that cross-section, so that a change just before it is seen
    breaks: Floats
    offset: Floats
    rasters: tuple[Raster, ...]
    rules: Rules
    mechanisms: tuple[Mechanism, ...]
    plain: bool = False  # no cross-sections but those of `chainage`


@dataclass(frozen=True)
class StretchResult:
    cross_sections: Table
    points: Table
    assessments: dict[str, Assessment]
    damaged: list[str]  # names of rasters that could not be decoded


def stretches_of(
    dike: Dike, rasters: Sequence[Raster], project: Project, plain: bool = False
) -> Iterator[Stretch]:
    """The cut depends on the input alone, and never on the number of workers or on corrections."""
    line, spacing = dike.trajectory.line, project.profiles.spacing
    breaks = np.array([boundary.chainage for boundary in dike.breaks()])
    edges = [breaks, *(steps.edges for steps in dike.attributes.values())]
    edges += [np.array([s.start for s in dike.own_sections])]
    if project.sections.mode == "add":
        edges += [np.array([s.end for s in dike.own_sections])]
    fixed = between_breaks(
        line, _places(dike, rasters, spacing), np.empty(0) if plain else np.concatenate(edges)
    )
    chainage = with_places(fixed, dike.guides.corrections.chainage)
    size = int(np.clip(STRETCH_LENGTH / spacing, 1, MOST_PER_STRETCH))
    for start, end in pairwise([0.0, *fixed[size::size].tolist(), line.length]):
        mine = chainage[(chainage >= start) & (chainage <= end)]
        points = line.position(mine)
        low, high = points.min(axis=0) - TERRAIN_AROUND, points.max(axis=0) + TERRAIN_AROUND
        yield Stretch(
            dike.between(start, end, points),
            start,
            end,
            mine,
            breaks[(breaks >= start) & (breaks <= end)],
            project.profiles.offsets,
            tuple(raster for raster in rasters if raster.touches(low, high)),
            project.rules,
            project.mechanisms,
            plain,
        )


def _places(dike: Dike, rasters: Sequence[Raster], spacing: float) -> Floats:
    """The surveys, and the spacing wherever there is a raster or no survey near."""
    line, surveys = dike.trajectory.line, dike.guides.surveys
    regular = stations(line, spacing)
    if not surveys:
        return regular
    of_ground = np.unique([survey.chainage for survey in surveys if not survey.is_bed])
    kept = distance_to(of_ground, regular) > SURVEY_REACH
    points = line.position(regular)
    for raster in rasters:
        inside = (points >= raster.bounds[:2]) & (points <= raster.bounds[2:])
        kept |= inside.all(axis=1) & (not raster.is_bed)
    return with_places(regular[kept], np.array([survey.chainage for survey in surveys]))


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
    damaged = sorted(path.name for path in ground.damaged)
    return StretchResult(
        cross_section_table(site), point_table(site.cross_sections), results, damaged
    )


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
    site = replace(site, earlier=results)
    for mechanism in mechanisms:
        results[mechanism.code] = mechanism.assess(site, own[mechanism.code])
    return results
