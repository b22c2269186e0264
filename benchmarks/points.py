"""The finder's scores on labelled profiles, and its speed.

python benchmarks/points.py FOLDER

FOLDER has a folder per set, each with surfacelines.csv and characteristicpoints.csv (DAM).
"""

import sys
import time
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
    return "{:.0%} / {:.0%}".format(*(right / np.maximum(counts, 1))) if counts[1] else "no labels"


def halves(lines: list[SurfaceLine]) -> Floats:
    """Every other dike where the names tell many apart, and else the first half of the stretch."""
    dikes, dike = np.unique([line.id.split("_")[0] for line in lines], return_inverse=True)
    return dike % 2 == 0 if len(dikes) > 10 else np.arange(len(lines)) < len(lines) / 2


def report(folder: Path) -> None:
    lines = read_surface_lines(folder / "surfacelines.csv")
    found = points_on(lines, {})
    start = time.process_time()
    for _ in range(5):
        points_on(lines, {})
    print(f"{folder.name}: {5 * len(lines) / (time.process_time() - start):.0f} profiles/s")
    if not (folder / "characteristicpoints.csv").exists():
        return
    known = read_dam_points(folder / "characteristicpoints.csv")
    labels = np.array([np.hypot(*(known[x.id] - x.points[0])[:, :2].T) for x in lines])
    right, flagged = hits(found.offset, labels), ~(found.confidence[:, MAIN_POINTS] >= DOUBTFUL)
    learned, first = np.zeros_like(right), halves(lines)
    for half in (first, ~first):
        examples = {x.id: known[x.id] for x, taught in zip(lines, half, strict=True) if taught}
        learned[~half] = hits(points_on(lines, examples).offset, labels)[~half]
    ditch = overlap(found.offset, labels, Point.DITCH_EDGE_DIKE_SIDE, Point.DITCH_EDGE_LAND_SIDE)
    berm = overlap(found.offset, labels, Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE)
    print(f"  main points {right.mean():.1%}, each {(100 * right.mean(axis=0)).round()}")
    print(f"  after learning from the other half {learned.mean():.1%}")
    print(f"  precision / recall: ditches {ditch}, inner berms {berm}")
    print(f"  flagged {flagged.mean():.0%}; of the others {right[~flagged].mean():.1%} right")
    confidence = np.nan_to_num(found.confidence[:, MAIN_POINTS])
    surest = confidence > np.quantile(confidence, 1 / 3)
    print(f"  without the least confident third {right[surest].mean():.1%} right")


if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1]).glob("*/surfacelines.csv")):
        report(path.parent)
