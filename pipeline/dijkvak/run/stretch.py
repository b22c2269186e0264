"""The unit of work: a few kilometres of dike, cut and assessed on their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats, Table, objects
from dijkvak.core.cross_sections import CrossSections, Ground
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.rasters import Raster
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.verdict import Assessment
from dijkvak.run.inputs import Dike
from dijkvak.run.project import Project
from dijkvak.run.tables import cross_section_table, point_table
from dijkvak.terrain.cutting import cut, stations
from dijkvak.terrain.sampling import Sampler

STRETCH_LENGTH = 2000.0  # m; its corridor of terrain fits in a few tens of MB
MOST_PER_STRETCH = 500  # cross-sections
TERRAIN_AROUND = 2500.0  # m; the furthest that any cross-section is carried
FINEST_SPACING = (
    8.0  # m; between cross-sections that differ, more are cut until they are this close
)
SAME_PLACE = 0.25  # m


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


@dataclass(frozen=True)
class StretchResult:
    cross_sections: Table
    points: Table
    assessments: dict[str, Assessment]
    damaged: list[str]  # names of rasters that could not be decoded


def stretches_of(dike: Dike, rasters: Sequence[Raster], project: Project) -> Iterator[Stretch]:
    """The cut depends on the input alone, and never on the number of workers."""
    line, spacing = dike.trajectory.line, project.profiles.spacing
    breaks = np.array([boundary.chainage for boundary in dike.breaks()])
    every_step = [steps.edges for steps in dike.attributes.values()]
    chainage = stations(line, spacing, np.concatenate([breaks, *every_step]))
    size = int(np.clip(STRETCH_LENGTH / spacing, 1, MOST_PER_STRETCH))
    for first in range(0, len(chainage), size):
        mine = chainage[first : first + size + 1]
        start = float(mine[0]) if first else 0.0
        end = float(mine[-1]) if first + size < len(chainage) else line.length
        points = line.position(mine)
        low, high = points.min(axis=0) - TERRAIN_AROUND, points.max(axis=0) + TERRAIN_AROUND
        local = replace(
            dike,
            attributes={name: steps.between(start, end) for name, steps in dike.attributes.items()},
            soil={purpose: steps.between(start, end) for purpose, steps in dike.soil.items()},
            loads=dike.loads.around(points),
        )
        near = tuple(raster for raster in rasters if raster.touches(low, high))
        inside = breaks[(breaks >= start) & (breaks <= end)]
        yield Stretch(
            local,
            start,
            end,
            mine,
            inside,
            project.profiles.offsets,
            near,
            project.rules,
            project.mechanisms,
        )


def work(stretch: Stretch) -> StretchResult:
    with Sampler(stretch.rasters) as ground:
        sections = _cut(stretch, stretch.chainage, ground)
        wanted, own = _survey(stretch, _site(stretch, sections, ground))
        if (extra := _new_places(wanted, sections.chainage, stretch)).size:
            sections = CrossSections.join([sections, _cut(stretch, extra, ground)])
        row_by_row = [mechanism for mechanism in stretch.mechanisms if mechanism.row_by_row]
        results = _assess(row_by_row, _site(stretch, sections, ground), own)
        while (extra := _where_verdicts_change(sections.chainage, results, stretch.breaks)).size:
            between = _cut(stretch, extra, ground)
            more = _assess(row_by_row, _site(stretch, between, ground), own)
            sections = CrossSections.join([sections, between])
            results = {code: Assessment.join([results[code], more[code]]) for code in results}
        site = _site(stretch, sections.take(sections.chainage < stretch.end), ground)
        results = {code: result.before(stretch.end) for code, result in results.items()}
        at_once = [mechanism for mechanism in stretch.mechanisms if not mechanism.row_by_row]
        results = _assess(at_once, replace(site, earlier=results), own)
    damaged = sorted(path.name for path in ground.damaged)
    return StretchResult(
        cross_section_table(site), point_table(site.cross_sections), results, damaged
    )


def _cut(stretch: Stretch, chainage: Floats, ground: Ground) -> CrossSections:
    return cut(stretch.dike.trajectory, chainage, stretch.offset, ground)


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


def _where_verdicts_change(
    chainage: Floats, results: dict[str, Assessment], breaks: Floats
) -> Floats:
    """Halfway between neighbours that differ, unless a hard break between them explains that."""
    differs = np.zeros(len(chainage) - 1, bool)
    for result in results.values():
        verdict = objects(result.profiles["verdict"])
        differs |= verdict[1:] != verdict[:-1]
    differs &= (np.diff(chainage) > FINEST_SPACING) & (
        np.diff(np.searchsorted(breaks, chainage)) == 0
    )
    return ((chainage[:-1] + chainage[1:]) / 2)[differs].round(3)
