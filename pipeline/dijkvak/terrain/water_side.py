"""On which side of a line the water lies, from the load locations or else from the terrain."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats, runs
from dijkvak.core.cross_sections import CrossSections, Ground, Point
from dijkvak.core.loads import Loads
from dijkvak.core.trajectory import Evidence, Side, Trajectory
from dijkvak.terrain.cutting import cut

LOAD_DISTANCE = 10.0, 1000.0  # m; a nearer location is on the dike, a further one at another
CLEAR_MAJORITY = 0.6  # mean vote of the load locations, from -1 to 1
PROBES = 16  # cross-sections per part
OPEN_WATER = 20.0  # m of unbroken void
LEAST_SIGN = 0.1  # mean vote of the terrain below which the side is a guess


def with_water_side(
    trajectory: Trajectory,
    loads: Loads,
    offset: Floats,
    open_ground: Callable[[], AbstractContextManager[Ground]],
) -> Trajectory:
    """Each part is judged on its own, as it may have been drawn the other way."""
    if trajectory.water_sides:
        return trajectory
    line = trajectory.line
    votes = load_votes(trajectory, loads)
    evidence: Evidence = "loads"
    if (unclear := np.flatnonzero(~(np.abs(votes) >= CLEAR_MAJORITY))).size:
        reach = min(-offset[0], offset[-1])
        both_ways = np.arange(-reach, reach + 0.25, offset[1] - offset[0])
        for part in unclear:
            start, end = line.part_edges[part : part + 2]
            chainage = start + (np.arange(PROBES) + 0.5) / PROBES * (end - start)
            with open_ground() as ground:
                left, right = (
                    _plausibility(
                        cut(
                            replace(trajectory, water_sides=(side,) * len(votes)),
                            chainage,
                            both_ways,
                            ground,
                        )
                    )
                    for side in ("left", "right")
                )
            votes[part] = left - right
        # A part without a dike in the terrain has no pass to lose.
        guessed = (np.abs(votes) < LEAST_SIGN).any() or np.isnan(votes).all()
        evidence = "guessed" if guessed else "terrain"
        overall = np.nansum(votes * np.diff(line.part_edges))
        votes = np.where(
            np.abs(votes) >= LEAST_SIGN,
            votes,
            overall if abs(overall) > LEAST_SIGN * line.length else 1,
        )
    sides: list[Side] = ["right" if vote < 0 else "left" for vote in votes]
    return replace(trajectory, water_sides=tuple(sides), water_side_evidence=evidence)


def load_votes(trajectory: Trajectory, loads: Loads) -> Floats:
    """Per part, from 1 when all its load locations lie on the left to -1; NaN without any."""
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


def _plausibility(sections: CrossSections) -> float:
    """How much the terrain looks as if the water were on the side that it was cut for.

    Open water is the clearest sign. A ditch along the toe and a wide berm are typical of the land
    side. Lower ground points to the water, but weakly: many a polder lies below its foreland.
    """
    x, scores = sections.offset, []
    for row in np.flatnonzero(sections.has_dike):
        z, points = sections.level[row], sections.point_offset[row]
        outside, inside = z[x < points[Point.OUTER_TOE]], z[x > points[Point.INNER_TOE]]
        void = max((stop - start for start, stop in runs(np.isnan(outside))), default=0)
        ditch = any(
            d.bounded and d.certain and d.offset[0] < points[Point.INNER_TOE] + 60
            for d in sections.ditches[row]
        )
        berm = points[Point.INNER_BERM_EDGE] - points[Point.INNER_BERM_ROOT] > 4
        seen = np.isfinite(outside).any() and np.isfinite(inside).any()
        lower = np.clip(np.nanmedian(inside) - np.nanmedian(outside), 0, 1) if seen else 0
        scores.append(
            1.5 * (void * (x[1] - x[0]) >= OPEN_WATER) + 0.8 * ditch + 0.5 * berm + 0.4 * lower
        )
    return float(np.mean(scores)) if scores else np.nan
