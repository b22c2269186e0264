"""Checks that take more than one input."""

import shapely

from dijkvak.core import quantities as q
from dijkvak.core.errors import Problems
from dijkvak.core.inputs import Property
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.trajectories import is_national
from dijkvak.run.project import Project

NEXT_PIECE = 250.0  # m between the ends of two lines
MOST_CROSS_SECTIONS = 2_000_000  # the whole country at a spacing of 2 m stays under this


def check_size(trajectories: list[Trajectory], spacing: float, problems: Problems) -> None:
    if (count := sum(t.length for t in trajectories) / spacing) > MOST_CROSS_SECTIONS:
        problems.errors.append(
            Text(
                f"{count:.0f} cross-sections are over the limit of {MOST_CROSS_SECTIONS}. Raise "
                "spacing, or use `select`.",
                f"{count:.0f} dwarsprofielen is meer dan de grens van {MOST_CROSS_SECTIONS}. "
                "Verhoog spacing, of gebruik `select`.",
            )
        )
        problems.raise_errors()


def check_classes(trajectories: list[Trajectory], project: Project, problems: Problems) -> None:
    needs_class = any(one.field.name == q.IPO_CLASS.name for one in project.takes.of(Property))
    if needs_class and (classless := some(t.id for t in trajectories if t.ipo_class is None)):
        problems.warn(
            Text(
                f"{classless}: ipo_class is missing. Give it as a column of the line, or under "
                "[defaults].",
                f"{classless}: ipo_class ontbreekt. Geef die als kolom van de lijn, of onder "
                "[defaults].",
            )
        )


def check_lengths(trajectories: list[Trajectory], project: Project, problems: Problems) -> None:
    """Say where the national length sets the requirement, in place of that of the line."""
    if not any(one.field.name == q.TRAJECTORY_LENGTH.name for one in project.takes.of(Property)):
        return
    _warn_of_pieces([one for one in trajectories if one.length_source == "line"], problems)
    parts = (one for one in trajectories if one.length_source == "national")
    if short := some(f"{t.id} ({t.length:.0f} / {t.whole_length:.0f} m)" for t in parts):
        problems.warn(
            Text(
                f"The line is shorter than the national trajectory: {short}. The length effect "
                "takes the national length; give trajectory_length for another.",
                f"De lijn is korter dan het landelijke traject: {short}. Het lengte-effect neemt "
                "de landelijke lengte; geef trajectory_length op voor een andere.",
            )
        )


def _warn_of_pieces(trajectories: list[Trajectory], problems: Problems) -> None:
    """Warn of lines that follow each other with one norm, since they may be one trajectory."""
    own = [one for one in trajectories if not is_national(one.id)]
    ends = [shapely.multipoints([p[i] for p in one.line.parts for i in (0, -1)]) for one in own]
    pairs = shapely.STRtree(ends).query(ends, "dwithin", NEXT_PIECE).T if own else ()
    pieces = (own[a].id for a, b in pairs if a != b and own[a].norm == own[b].norm)
    if names := some(dict.fromkeys(pieces)):
        problems.warn(
            Text(
                f"{names} follow each other, but each has a length effect of its own, which is "
                "mild. If they are one trajectory, give them one trajectory_id, or give "
                "trajectory_length.",
                f"{names} volgen elkaar op, maar hebben elk een eigen, mild lengte-effect. Geef ze "
                "één trajectory_id als ze één traject zijn, of geef trajectory_length op.",
            )
        )
