"""The finder's scores on labelled profiles, and its speed.

python benchmarks/points.py FOLDER

FOLDER has a folder per set, each with surfacelines.csv and characteristicpoints.csv (DAM).
"""

import sys
import time
import timeit
from itertools import compress
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import MAIN_POINTS, Point
from dijkvak.core.surveys import SurfaceLine
from dijkvak.readers.terrain.points import read_dam_points
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from dijkvak.terrain.review import DOUBTFUL
from dijkvak.tools.points import points_on

WITHIN = 1.02  # m


def hits(found: Floats, labels: Floats) -> Floats:
    return np.abs(found - labels)[:, MAIN_POINTS] <= WITHIN


def overlap(found: Floats, labels: Floats, first: Point, last: Point) -> str:
    """Precision and recall of a ditch or a berm, which is right when it overlaps the label."""
    right = ((found[:, first] < labels[:, last]) & (found[:, last] > labels[:, first])).sum()
    counts = [np.isfinite(points[:, first]).sum() for points in (found, labels)]
    return "{:.1%} / {:.1%}".format(*(right / np.maximum(counts, 1))) if counts[1] else "no labels"


def halves(lines: list[SurfaceLine]) -> Floats:
    """Every other dike where the names tell many apart, and else the first half of the stretch."""
    dikes, dike = np.unique([line.id.split("_")[0] for line in lines], return_inverse=True)
    return dike % 2 == 0 if len(dikes) > 10 else np.arange(len(lines)) < len(lines) / 2


def offsets_of(known: dict[str, Floats], lines: list[SurfaceLine]) -> Floats:
    absent = np.full((len(Point), 3), np.nan)
    return np.array([np.hypot(*(known.get(x.id, absent) - x.points[0])[:, :2].T) for x in lines])


def print_scores(name: str, found: Floats, labels: Floats, sure: Floats | None = None) -> None:
    right = hits(found, labels)
    ditch = overlap(found, labels, Point.DITCH_EDGE_DIKE_SIDE, Point.DITCH_EDGE_LAND_SIDE)
    berm = overlap(found, labels, Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE)
    print(f"  {name}: main points {right.mean():.1%}, each {(100 * right.mean(axis=0)).round()}")
    print(f"    precision / recall: ditches {ditch}, inner berms {berm}")
    if sure is not None:
        flagged = ~(sure[:, MAIN_POINTS] >= DOUBTFUL)
        print(
            f"    doubtful {flagged.mean():.0%}; of the others {right[~flagged].mean():.1%} right"
        )


def report(folder: Path) -> None:
    lines = read_surface_lines(folder / "surfacelines.csv")
    found = points_on(lines, {})
    seconds = timeit.repeat(lambda: points_on(lines, {}), timer=time.process_time, number=5)
    print(f"{folder.name}: {5 * len(lines) / min(seconds):.0f} profiles/s")
    if not (folder / "characteristicpoints.csv").exists():
        return
    known = read_dam_points(folder / "characteristicpoints.csv")
    labels = offsets_of(known, lines)
    print_scores("as shipped", found.offset, labels, found.confidence)
    offset, confidence, first = found.offset.copy(), found.confidence.copy(), halves(lines)
    for half in (first, ~first):
        taught = points_on(lines, {line.id: known[line.id] for line in compress(lines, half)})
        offset[~half], confidence[~half] = taught.offset[~half], taught.confidence[~half]
    print_scores("after learning from the other half", offset, labels, confidence)
    is_main = np.isin(np.arange(len(Point)), MAIN_POINTS)[:, None]
    main_points = {name: np.where(is_main, points, np.nan) for name, points in known.items()}
    print_scores("given the main points", points_on(lines, main_points).offset, labels)
    if (folder / "characteristicpoints_second.csv").exists():
        second = offsets_of(read_dam_points(folder / "characteristicpoints_second.csv"), lines)
        rows = np.isfinite(second).any(axis=1)
        print_scores(f"a second labelling of {rows.sum()}", second[rows], labels[rows])


if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1]).glob("*/surfacelines.csv")):
        report(path.parent)
