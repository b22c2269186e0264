"""What a cross-section is given: its levels, from rasters and surveys, and a user's points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Objects
from dijkvak.core.corrections import SAME_PLACE, BreakLine, Corrections
from dijkvak.core.cross_sections import CRESTS, DITCH_POINTS, Ground, Point
from dijkvak.core.surveys import SURVEY_REACH, Survey
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.terrain.objects import clear_objects
from dijkvak.terrain.points import Given
from dijkvak.terrain.summit import CREST_WITHIN

OWN_LEG = 100.0  # m of chainage; a toe line met further along than this is another bend's


class Terrain(NamedTuple):
    level: Floats  # (n, m) m NAP
    water: Bools  # (n, m) the level is that of bathymetry
    measured: Bools  # (n, m) of bathymetry or a survey
    survey: Objects  # (n,) its name, or None
    remark: Objects  # (n,)
    has_objects: Bools  # (n,) a building, tree or hedge was left out


def terrain_at(
    trajectory: Trajectory,
    chainage: Floats,
    offset: Floats,
    ground: Ground,
    surveys: Sequence[Survey],
) -> Terrain:
    """Return the levels of the cross-sections at some chainages.

    A survey goes before the rasters at its own place, and stands in for them near it.
    """
    origin, landward = trajectory.line.position(chainage), trajectory.landward(chainage)
    x, y = (origin[:, [axis]] + landward[:, [axis]] * offset for axis in (0, 1))
    level, water = ground.sample(x, y)
    has_objects, no_survey = clear_objects(offset, level), np.full(len(x), None)
    terrain = Terrain(
        level, water, water.copy(), no_survey, np.full(len(x), "", object), has_objects
    )
    for is_bed in (False, True):
        if of_kind := [survey for survey in surveys if survey.is_bed == is_bed]:
            _add_surveys(terrain, of_kind, trajectory, chainage, offset)
    return terrain


def _add_surveys(
    terrain: Terrain,
    surveys: Sequence[Survey],
    trajectory: Trajectory,
    chainage: Floats,
    offset: Floats,
) -> None:
    places, line = np.array([survey.chainage for survey in surveys]), trajectory.line
    origin, landward = line.position(places), trajectory.landward(places)
    apart = np.abs(chainage[:, None] - places)
    apart[line.part_at(chainage)[:, None] != line.part_at(places)] = np.inf
    seen = np.isfinite(terrain.level) & ~terrain.water & (np.abs(offset) <= CREST_WITHIN)
    bare = seen.sum(axis=1) == 0
    for row, index in enumerate(apart.argmin(axis=1)):
        survey, distance = surveys[index], apart[row, index]
        if distance > (SURVEY_REACH if bare[row] and not survey.is_bed else SAME_PLACE):
            continue
        level = survey.level(origin[index], landward[index], offset)
        used = np.isfinite(level) & (np.isnan(terrain.level[row]) | (not survey.is_bed))
        terrain.level[row, used], terrain.measured[row, used] = level[used], True
        terrain.water[row, used] = survey.is_bed
        if bare[row] and not survey.is_bed:
            terrain.survey[row] = survey.line.id
        if distance > SAME_PLACE:
            terrain.remark[row] = Text(
                f"the terrain is that of profile {survey.line.id}, {distance:.0f} m away",
                f"hoogtes overgenomen van ingemeten profiel {survey.line.id}, op "
                f"{distance:.0f} m afstand",
            )


def given_at(
    corrections: Corrections, chainage: Floats, origin: Floats, landward: Floats, offset: Floats
) -> Given:
    """Return the points that the user's lines and corrections give each cross-section."""
    given = Given.nothing(len(chainage))
    for line in corrections.lines:
        crossing, known = _crossings(line, chainage, origin, landward), given.offset[:, line.kind]
        nearer = (
            ~(np.abs(known) < np.abs(crossing)) & (crossing >= offset[0]) & (crossing <= offset[-1])
        )
        known[nearer] = crossing[nearer]
    for corrected in corrections.cross_sections:
        for row in np.flatnonzero(np.abs(chainage - corrected.chainage) <= SAME_PLACE + 1e-6):
            placed = np.clip(
                (corrected.position - origin[row]) @ landward[row], offset[0], offset[-1]
            )
            given.offset[row] = np.where(np.isnan(placed), given.offset[row], placed.round(3))
            given.deleted[row, list(corrected.deleted)] = True
    for start, end in corrections.ditchless:  # a ditch that the user has placed there stays
        is_found = np.isnan(given.offset[:, DITCH_POINTS]).all(axis=1)
        given.deleted[(chainage >= start) & (chainage <= end) & is_found, DITCH_POINTS] = True
    given.offset[given.deleted] = np.nan
    return given


def _crossings(line: BreakLine, chainage: Floats, origin: Floats, landward: Floats) -> Floats:
    """Return the offset at which each cross-section meets a line (the nearest to 0), or NaN."""
    x, y = (line.vertices[:, axis] - origin[:, [axis]] for axis in (0, 1))
    across = x * landward[:, [0]] + y * landward[:, [1]]
    along = x * landward[:, [1]] - y * landward[:, [0]]
    meets = (along[:, :-1] * along[:, 1:] <= 0) & (along[:, :-1] != along[:, 1:])
    meets &= np.abs(line.chainage[:-1] - chainage[:, None]) < OWN_LEG
    share = -along[:, :-1] / np.where(meets, np.diff(along), np.nan)
    crossing = across[:, :-1] + share * np.diff(across)
    # The toe of a dike across the canal, or behind this one, is not this dike's.
    if line.kind not in CRESTS:
        side = 1 if line.kind > Point.INNER_CREST else -1
        crossing[side * crossing < -CREST_WITHIN] = np.nan
    else:
        crossing[np.abs(crossing) > 2 * CREST_WITHIN] = np.nan
    nearest = np.where(np.isnan(crossing), np.inf, np.abs(crossing)).argmin(axis=1)
    return crossing[np.arange(len(chainage)), nearest].round(3)
