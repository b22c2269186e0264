"""On which side of a line the water lies, from the load locations or else the terrain and maps."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Bools, Floats, runs
from dijkvak.core.cross_sections import CrossSections, Ground, Point
from dijkvak.core.loads import Loads
from dijkvak.core.outlines import NO_OUTLINES, Outlines
from dijkvak.core.surveys import Survey
from dijkvak.core.trajectory import Evidence, Line, Side, Trajectory
from dijkvak.terrain.cutting import Guides, cut
from dijkvak.terrain.outlined import mapped_across

LOAD_DISTANCE = 10.0, 1000.0  # m; a nearer location is on the dike, a further one at another
CLEAR_MAJORITY = 0.6  # mean vote of the load locations, from -1 to 1
PROBES = 24  # cross-sections per part
OPEN_WATER = 26.0  # m of unbroken void or bathymetry: wider than a ditch or a house
FURTHEST_WATER, DISTANT_STEP = 600.0, 2.0  # m from the line, and between samples
LEAST_SIGN, GOOD_SIGN = 0.1, 0.2  # mean vote of the terrain that picks a side; that is no guess
CLEAR_BERM = 0.7  # confidence; sloping foreland makes many a faint one
ABOVE_POLDERS = 12.0  # m NAP; this far upstream the land rises from the river
BELOW_POLDERS = -8.0  # m NAP; no land lies this low
SURVEY_ORDER = 0.6  # the weight of the custom that a survey runs from the water to the land
SIGNS = WATER, DITCH, BERM, HOUSE, VALLEY, LOW_GROUND = range(6)
WEIGHTS = np.array([1.5, 0.5, 0.4, 0.15, 0.5, 0.35])  # by sign
ON_LAND = [DITCH, BERM, HOUSE]
BY_CHANCE = np.array([0.06, 0.05, 0.04])  # the share with those on either side
SIDES: tuple[Side, Side] = ("left", "right")


def with_water_side(
    trajectory: Trajectory,
    loads: Loads,
    offset: Floats,
    open_ground: Callable[[], AbstractContextManager[Ground]],
    surveys: tuple[Survey, ...] = (),
    outlines: Outlines = NO_OUTLINES,
) -> Trajectory:
    """Return the trajectory with its water side, if the user gave none.

    Each part gets a vote of its own, as it may have been drawn the other way. A positive vote is
    for the left. The load locations vote first, and where they are unclear the terrain does.
    """
    if trajectory.water_sides:
        return trajectory
    line = trajectory.line
    votes = load_votes(trajectory, loads)
    evidence: Evidence = "loads"
    if (unclear := np.flatnonzero(~(np.abs(votes) >= CLEAR_MAJORITY))).size:
        lower, contested = np.zeros(len(votes)), False
        guides = Guides(surveys=surveys, outlines=outlines)
        for part in unclear.tolist():
            with open_ground() as ground:
                signs = _signs_for_left(trajectory, part, offset, ground, guides)
            lower[part], order = signs[LOW_GROUND], _survey_vote(line, part, surveys)
            votes[part] = signs[:LOW_GROUND].sum() + SURVEY_ORDER * order
            # Water on the side of the ditch and the houses may be a lake behind the dike.
            water, land = signs[WATER], signs[DITCH] + signs[HOUSE]
            contested |= water * land < 0 and min(abs(water), abs(land)) >= GOOD_SIGN
        # A part without a dike in the terrain has no pass to lose.
        guessed = contested or (np.abs(votes) < GOOD_SIGN).any() or np.isnan(votes).all()
        evidence = "guessed" if guessed else "terrain"
        votes = _settled(votes, lower, line)
    sides: list[Side] = ["right" if vote < 0 else "left" for vote in votes]
    return replace(trajectory, water_sides=tuple(sides), water_side_evidence=evidence)


def _signs_for_left(
    trajectory: Trajectory, part: int, offset: Floats, ground: Ground, guides: Guides
) -> Floats:
    """Return by sign how much better one part reads with the water on its left than its right."""
    line, reach = trajectory.line, min(-offset[0], offset[-1])
    both_ways = np.arange(-reach, reach + 0.25, offset[1] - offset[0])
    start, end = line.part_edges[part : part + 2]
    chainage = start + (np.arange(PROBES) + 0.5) / PROBES * (end - start)
    sided = (replace(trajectory, water_sides=(side,) * len(line.parts)) for side in SIDES)
    left, right = (
        _signs(cut(one, chainage, both_ways, ground, guides), guides.outlines) for one in sided
    )
    return left - right


def _settled(votes: Floats, lower: Floats, line: Line) -> Floats:
    """Return a vote for every part. A faint one goes by the lower ground, or else the whole line.

    Where that is faint too, the water is taken to lie on the left.
    """
    votes = np.where(np.abs(votes) >= LEAST_SIGN, votes, votes + lower)
    overall = np.nansum(votes * np.diff(line.part_edges))
    otherwise = overall if abs(overall) > LEAST_SIGN * line.length else 1
    return np.where(np.abs(votes) >= LEAST_SIGN, votes, otherwise)


def load_votes(trajectory: Trajectory, loads: Loads) -> Floats:
    """Return per part a vote from 1, when all its load locations lie on the left, to -1; or NaN."""
    line = trajectory.line
    votes = np.full(len(line.parts), np.nan)
    points = loads.around(np.concatenate(line.parts)).positions
    if not len(points) or np.isnan(points).any():
        return votes
    chainage, right = line.locate(points)
    beside = (np.abs(right) > LOAD_DISTANCE[0]) & (np.abs(right) < LOAD_DISTANCE[1])
    # Beyond the end of the line a location has no clear side.
    across = ((points - line.position(chainage)) * line.right_normal(chainage)).sum(axis=1)
    beside &= np.abs(across) > 0.7 * np.abs(right)
    for part in np.unique(line.part_at(chainage[beside])):
        votes[part] = -np.sign(right[beside & (line.part_at(chainage) == part)]).mean()
    return votes


def _survey_vote(line: Line, part: int, surveys: tuple[Survey, ...]) -> float:
    """Return a vote from 1, when all the part's surveys begin on the left, to -1."""
    mine = [s for s in surveys if not s.is_bed and line.part_at(np.array([s.chainage]))[0] == part]
    if not mine:
        return 0.0
    direction = np.array([s.line.points[-1, :2] - s.line.points[0, :2] for s in mine])
    right = line.right_normal(np.array([survey.chainage for survey in mine]))
    return float(np.sign((direction * right).sum(axis=1)).mean())


def _signs(cross_sections: CrossSections, outlines: Outlines) -> Floats:
    """Return by sign how much the terrain suggests water on the side that it was cut for.

    Open water is the clearest sign. A ditch along the toe, a wide berm and buildings are typical of
    the land side, also where only part of the dike has them. Lower ground is a sign only in a
    river's valley, since many a polder lies below its foreland. Elsewhere it serves to guess by.
    """
    x, signs = cross_sections.offset, []
    on_map = mapped_across(outlines, cross_sections.origin, cross_sections.landward, x)
    for row in np.flatnonzero(cross_sections.has_dike):
        z, points = cross_sections.level[row], cross_sections.point_offset[row]
        outside, inside = z[x < points[Point.OUTER_TOE]], z[x > points[Point.INNER_TOE]]
        bathymetry = cross_sections.shows_bed[row, : len(outside)] & (
            not cross_sections.survey[row]
        )
        water = np.isnan(outside) | bathymetry | (outside < BELOW_POLDERS)
        water &= ~on_map.building[row, : len(outside)]  # a greenhouse is as wide as a river
        water |= on_map.water[row, : len(outside)]
        seen = np.isfinite(outside).any() and np.isfinite(inside).any()
        land, foreland = (np.nanmedian(inside), np.nanmedian(outside)) if seen else (0.0, 0.0)
        lower = np.clip(land - foreland, 0, 1)
        signs.append(
            [
                _is_open(water, x[1] - x[0]),
                points[Point.DITCH_EDGE_DIKE_SIDE] - points[Point.INNER_TOE] < 60
                and points[Point.DITCH_EDGE_LAND_SIDE] - points[Point.DITCH_EDGE_DIKE_SIDE] < 15,
                points[Point.INNER_BERM_EDGE] - points[Point.INNER_BERM_ROOT] > 4
                and cross_sections.confidence[row, Point.INNER_BERM_ROOT] >= CLEAR_BERM,
                any(ditch.bounded and not ditch.certain for ditch in cross_sections.ditches[row]),
                lower * (land > ABOVE_POLDERS),
                lower * (land <= ABOVE_POLDERS),
            ]
        )
    if not signs:
        return np.full(len(SIGNS), np.nan)
    shares = np.mean(signs, axis=0)
    shares[WATER] = max(shares[WATER], _distant_water(cross_sections, outlines))
    shares[ON_LAND] = np.clip(3 * (shares[ON_LAND] - BY_CHANCE), 0, 1)
    return shares * WEIGHTS


def _distant_water(cross_sections: CrossSections, outlines: Outlines) -> float:
    """Return the sign of mapped water beyond a wide foreland, if it follows most of the dike."""
    offset = np.arange(-FURTHEST_WATER, 0, DISTANT_STEP)
    on_map = mapped_across(outlines, cross_sections.origin, cross_sections.landward, offset)
    share = float(np.mean([_is_open(water, DISTANT_STEP) for water in on_map.water]))
    return share / 2 if share > 0.5 else 0.0


def _is_open(water: Bools, step: float) -> bool:
    return any((stop - start) * step >= OPEN_WATER for start, stop in runs(water))
