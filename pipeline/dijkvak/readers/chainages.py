"""What tables share whose rows hold from one chainage to another."""

from collections.abc import Mapping
from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory

CHAINAGE = tuple(field.but(required=True, thousands=True) for field in (q.START, q.END))
NO_TRAJECTORY = Text(
    "with several trajectories, every row needs a trajectory_id.",
    "bij meer trajecten heeft elke rij een trajectory_id nodig.",
)


def is_for(record: Mapping[str, Any], trajectory: Trajectory) -> bool:
    """Return whether a row is for a trajectory. One that names none is for any."""
    return (record.get("trajectory_id") or trajectory.id).casefold() == trajectory.id.casefold()
