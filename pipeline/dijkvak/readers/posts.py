"""Dike posts (dijkpalen), as points with a name."""

from collections.abc import Sequence

import numpy as np
import shapely

from dijkvak.core.arrays import Bools, Floats, objects
from dijkvak.core.errors import Problems, at
from dijkvak.core.fields import Field
from dijkvak.core.posts import Posts
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.maps.vector import LayerSettings, read_layer

NAME = Field(
    "name",
    Text("Name of the post", "Naam van de dijkpaal"),
    kind="text",
    aliases={"naam": 1, "dijkpaal": 1},
).needed()
BESIDE = 50.0  # m from the line within which a post stands
NO_POSTS = Text(
    f"no post lies within {BESIDE:g} m of the line, so its sections are not named by posts.",
    f"er ligt geen dijkpaal binnen {BESIDE:g} m van de referentielijn; de vakken krijgen "
    "daarom geen dijkpaalnummers.",
)


def read_posts(
    settings: LayerSettings, trajectories: Sequence[Trajectory], problems: Problems
) -> dict[str, Posts]:
    """Return the posts of each trajectory that has some."""
    features = read_layer(settings, problems)
    sheet = features.sheet
    if shapely.get_dimensions(features.geometries).any():
        raise sheet.error("posts must be points.", "dijkpalen moeten punten zijn.")
    sheet.check_mapping([NAME])
    names = objects(record[NAME.name] for record in sheet.records([NAME]))
    points, found = shapely.get_coordinates(shapely.centroid(features.geometries)), {}
    for trajectory in trajectories:
        chainage, near = _along(trajectory, points)
        if len(rows := np.flatnonzero(near)[np.argsort(chainage[near])]):
            found[trajectory.id] = Posts(chainage[rows], names[rows])
        else:
            problems.warn(at(f"{settings.path.name}, {trajectory.id}", NO_POSTS))
    return found


def _along(trajectory: Trajectory, points: Floats) -> tuple[Floats, Bools]:
    """Return the chainage of each point, also past the line's ends, and whether it is near."""
    line = trajectory.line
    chainage = line.locate(points)[0]
    apart = points - line.position(chainage)
    forward = line.right_normal(chainage)[:, ::-1] * [-1, 1]
    is_at_end = (chainage <= 0) | (chainage >= line.length)
    past = np.where(is_at_end, (apart * forward).sum(axis=1), 0.0)
    return chainage + past, np.hypot(*apart.T) <= BESIDE
