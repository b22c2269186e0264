"""What tables share whose rows hold from one chainage to another."""

from collections.abc import Sequence

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.errors import Problems, at
from dijkvak.core.inputs import Record
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory

CHAINAGE = tuple(field.but(required=True, thousands=True) for field in (q.START, q.END))
NO_TRAJECTORY = Text(
    "with several trajectories, every row needs a trajectory_id.",
    "vul bij meerdere trajecten in elke rij trajectory_id in.",
)


def is_for(record: Record, trajectory: Trajectory) -> bool:
    """Return whether a row is for a trajectory. One that names none is for any."""
    name = (record.get("trajectory_id") or trajectory.id).casefold()
    return name == trajectory.id.casefold() or name in trajectory.pieces


def chainages_of(record: Record, trajectory: Trajectory) -> tuple[float, float]:
    """Return the start and the end of a row. One that names a piece counts along that piece."""
    ends = np.array([record["start_m"], record["end_m"]])
    if (piece := trajectory.pieces.get((record["trajectory_id"] or "").casefold())) is not None:
        places = shapely.line_interpolate_point(piece, ends.clip(0))
        ends = trajectory.line.locate(shapely.get_coordinates(places))[0]
    return float(ends.min()), float(ends.max())


def warn_of_strays(
    source: str,
    records: Sequence[Record],
    numbers: Sequence[int],
    trajectories: Sequence[Trajectory],
    problems: Problems,
) -> set[int]:
    """Warn of the rows that name no trajectory of the project, and return their indices."""
    known = {name.casefold() for one in trajectories for name in (one.id, *one.pieces)}
    named = {index: record.get("trajectory_id") for index, record in enumerate(records)}
    strays = {i: name for i, name in named.items() if name and name.casefold() not in known}
    if strays and trajectories:
        rows, names = (
            some(str(numbers[index]) for index in strays),
            some(dict.fromkeys(strays.values())),
        )
        problem = Text(
            f"row {rows} is not used, as the project has no trajectory {names}. Check "
            "trajectory_id.",
            f"rij {rows} is niet gebruikt, want het project heeft geen traject {names}. Controleer "
            "trajectory_id.",
        )
        problems.warn(at(source, problem))
    return set(strays)
