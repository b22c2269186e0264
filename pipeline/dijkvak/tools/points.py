"""Characteristic points on surveyed profiles, without a project."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.compiled import compiled
from dijkvak.core.cross_sections import MAIN_POINTS
from dijkvak.core.errors import refusal
from dijkvak.core.surveys import SurfaceLine
from dijkvak.core.text import Text, system_language, translated
from dijkvak.readers.terrain.points import read_dam_points
from dijkvak.readers.terrain.surface_lines import UPRIGHT, read_surface_lines
from dijkvak.terrain.learning import learned
from dijkvak.terrain.nodes import Profile
from dijkvak.terrain.objects import clear_buildings
from dijkvak.terrain.points import Found, Given, find_points
from dijkvak.writers.dam_points import write_dam_points
from dijkvak.writers.tables import write_table


def write_points(source: Path, output: Path, own: Path | None = None) -> Text:
    """Other programs read the DAM layout too, so confidence and review go in a second file."""
    if output.resolve() in (source.resolve(), own and own.resolve()):
        raise refusal(
            f"{output}: the output can't be one of the inputs. Choose another name.",
            f"{output}: de uitvoer kan geen invoerbestand zijn. Kies een andere naam.",
        )
    lines = read_surface_lines(source)
    known = read_dam_points(own) if own else {}
    if own and not any(line.id in known for line in lines):
        raise refusal(
            f"{own.name}: none of its profiles is in {source.name}. Check their names.",
            f"{own.name}: geen van de profielen staat in {source.name}. Controleer de namen.",
        )
    found = points_on(lines, known)
    write_dam_points(
        output,
        ((line.id, line.points, line.at(x)) for line, x in zip(lines, found.offset, strict=True)),
    )
    review, language = output.with_stem(f"{output.stem}_review"), system_language()
    header = [
        "LOCATIONID",
        *(f"confidence_{point.name.lower()}" for point in MAIN_POINTS),
        "review",
    ]
    confidence = np.nan_to_num(found.confidence[:, MAIN_POINTS]).tolist()
    rows = (
        [line.id, *values, translated(text, language)]
        for line, values, text in zip(lines, confidence, found.review, strict=True)
    )
    write_table(review, header, list(rows), ";")
    doubtful = np.count_nonzero(found.review)
    return Text(
        f"{len(lines)} profiles, {doubtful} to review: see {review.name}",
        f"{len(lines)} profielen, {doubtful} na te kijken: zie {review.name}",
    )


def points_on(lines: Sequence[SurfaceLine], known: Mapping[str, Floats]) -> Found:
    """`known` holds the user's (12, 3) points by profile name."""
    profiles, given = [_profile(line) for line in lines], Given.nothing(len(lines))
    rows = [row for row, line in enumerate(lines) if line.id in known]
    for row in rows:
        given.offset[row] = np.hypot(*(known[lines[row].id] - lines[row].points[0])[:, :2].T)
        given.offset[row] = np.minimum(given.offset[row], lines[row].distance[-1])
    habits = learned([profiles[row] for row in rows], given.take(rows), False)
    # Lines with a distance for X have no place, and so no neighbours.
    places = np.array([line.points[line.points[:, 2].argmax(), :2] for line in lines])
    places[places[:, 1] == 0] = np.nan
    return find_points(profiles, False, given, habits, places)


def _profile(line: SurfaceLine) -> Profile:
    x, z = _with_voids(line.distance, line.points, line.unseen)
    clear_buildings(x, z)
    return x, z


@compiled
def _with_voids(distance: Floats, points: Floats, unseen: Bools) -> Profile:
    """Return the profile with a point without a level in each gap."""
    x, z, count = np.empty(2 * len(distance)), np.empty(2 * len(distance)), 0
    for i in range(len(distance)):
        x[count], z[count] = distance[i], points[i, 2]
        x[count + 1], z[count + 1] = distance[i] + UPRIGHT / 2, np.nan
        count += 2 if i < len(unseen) and unseen[i] else 1
    return x[:count], z[:count]
