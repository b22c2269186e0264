"""Gives rows their names and their place on the map."""

import shapely

from dijkvak.core.arrays import Table, objects, repeated, row_count
from dijkvak.core.posts import Posts
from dijkvak.core.trajectory import Trajectory


def along_line(table: Table, trajectory: Trajectory, code: str = "") -> Table:
    """With the name and the piece of line of each row's section."""
    if not row_count(table):
        return {}
    prefix = "_".join(filter(None, (trajectory.id, code)))
    spans = list(zip(table["start_m"], table["end_m"], strict=True))
    names = list(table.get("section_name", [None]))
    if not all(names) or len(set(names)) < len(spans):  # only a whole own division names them
        names = [f"{number + 1:03d}" for number in range(len(spans))]
    return (
        {"section_id": objects(f"{prefix}_{name}" for name in names)}
        | table
        | {
            "trajectory_id": repeated(trajectory.id, len(spans)),
            "geometry": objects(trajectory.line.piece(start, end) for start, end in spans),
        }
    )


def with_posts(sections: Table, posts: Posts | None) -> Table:
    """Return the sections with both ends named by the dike posts, if there are any."""
    if posts is None:
        return sections
    start, end = (posts.names_of(sections[name].astype(float)) for name in ("start_m", "end_m"))
    return sections | {"start_post": start, "end_post": end}


def trajectory_row(trajectory: Trajectory) -> dict[str, object]:
    parts = [shapely.linestrings(part) for part in trajectory.line.parts]
    return {
        "trajectory_id": trajectory.id,
        "length_m": trajectory.length,
        "trajectory_length": trajectory.whole_length,
        "water_side": trajectory.water_side,
        "water_side_evidence": trajectory.water_side_evidence,
        "signal_norm": trajectory.signal_norm,
        "lower_limit_norm": trajectory.lower_limit_norm,
        "ipo_class": trajectory.ipo_class,
        "geometry": parts[0] if len(parts) == 1 else shapely.multilinestrings(parts),
    }
