"""The unit of work: a few kilometres of dike, cut and assessed on their own."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.corrections import SAME_PLACE
from dijkvak.core.design import measures_along
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.rasters import Raster
from dijkvak.core.rules import Rules
from dijkvak.core.surveys import SURVEY_REACH
from dijkvak.core.trajectory import Trajectory
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.terrain.cutting import (
    CLEAR_OF_BREAK,
    between_breaks,
    distance_to,
    stations,
    with_places,
)

STRETCH_LENGTH = 2000.0  # m; its corridor of terrain fits in a few tens of MB
MOST_PER_STRETCH = 500  # cross-sections
BESIDE_A_CPT = 13.0  # m; half the usual spacing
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


def stretches_of(
    dike: Dike,
    rasters: Sequence[Raster],
    project: Project,
    plain: bool = False,
    within: tuple[float, float] | None = None,
) -> Iterator[Stretch]:
    """The cut depends on the input alone, and never on the number of workers or on corrections.

    Each measure has stretches of its own, so its results don't depend on the measures beside it.
    With `within` only the stretches of a measure between those chainages are given.
    """
    line, spacing = dike.trajectory.line, project.profiles.spacing
    breaks = np.array([boundary.chainage for boundary in dike.breaks()])
    edges = [breaks, *(steps.edges for steps in dike.attributes.values())]
    edges += [np.array([s.start for s in dike.own_sections])]
    edges += [np.concatenate([one.start, one.end]).round() for one in dike.across]
    edges += [np.array([one.start, one.end]) for one in dike.suspects]
    if project.sections.mode == "add":
        edges += [np.array([s.end for s in dike.own_sections])]
    fixed = between_breaks(
        line, _places(dike, rasters, spacing), np.empty(0) if plain else np.concatenate(edges)
    )
    cuts = np.union1d(measures_along(dike.attributes).edges, within or [])
    cuts = cuts[(cuts > SAME_PLACE) & (cuts < line.length - SAME_PLACE)].round(2)
    fixed = fixed[distance_to(cuts, fixed) > SAME_PLACE]
    fixed = np.union1d(fixed, cuts := (cuts + CLEAR_OF_BREAK).round(2))
    chainage = with_places(fixed, dike.guides.corrections.chainage)
    if dike.local:  # under a wide spacing, the sand in one CPT could slip between cross-sections
        found = dike.local.chainage.clip(CLEAR_OF_BREAK, line.length - CLEAR_OF_BREAK).round(2)
        chainage = with_places(chainage, found[distance_to(chainage, found) > BESIDE_A_CPT])
    size, width = _size(spacing), max(project.profiles.outside, project.profiles.inside)
    firsts = np.concatenate([part[::size] for part in np.split(fixed, fixed.searchsorted(cuts))])
    for start, end in pairwise([0.0, *firsts[int(firsts[0] not in cuts) :].tolist(), line.length]):
        if within and not within[0] < (start + end) / 2 < within[1]:
            continue
        mine = chainage[(chainage >= start) & (chainage <= end)]
        points = line.position(mine)
        low, high = points.min(axis=0) - TERRAIN_AROUND, points.max(axis=0) + TERRAIN_AROUND
        yield Stretch(
            dike.between(start, end, points, project.takes, width),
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


def about_how_many(trajectories: Sequence[Trajectory], spacing: float) -> int:
    return sum(math.ceil(one.length / spacing / _size(spacing)) for one in trajectories)


def _size(spacing: float) -> int:
    return int(np.clip(STRETCH_LENGTH / spacing, 1, MOST_PER_STRETCH))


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
