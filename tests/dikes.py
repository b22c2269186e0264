"""Generated dikes with known points and boundaries, and edits of a result as a user makes them."""

import sqlite3
from contextlib import closing

import numpy as np
import pyogrio
import shapely

from dijkvak.core.errors import Problems
from dijkvak.examples import invented
from dijkvak.run.pipeline import run_project
from dijkvak.run.project import read_project

MAIN = ["outer_toe", "outer_crest", "inner_crest", "inner_toe"]
BERMS, DITCHES = [(310, 745), (1630, 1700)], [(520, 1185), (1840, 2140)]
CREST_STEPS = [960, 1420]
CHANGES = sorted([*np.ravel(BERMS), *np.ravel(DITCHES), *CREST_STEPS])
LENGTH = 2400.0


def within(chainage, spans):
    return np.any([(chainage >= start) & (chainage < end) for start, end in spans], axis=0)


def true_points(chainage):
    """Crest level, and the offsets of the four main points. Slopes are 1 in 3."""
    crest = 5 + 0.5 * within(chainage, [CREST_STEPS])
    inner_toe = 3 + 3 * crest + 12 * within(chainage, BERMS)
    return crest, np.stack([-3 - 3 * (crest - 0.5), 0 * crest - 3, 0 * crest + 3, inner_toe])


def varied_dike(chainage, offset, seed=1):
    """With berms, wet ditches, crest steps, houses that stand or left a void, and other voids."""
    crest, (*_, inner_toe) = true_points(chainage)
    slope = crest - np.maximum(np.abs(offset) - 3, 0) / 3
    level = np.maximum(slope, np.where(offset < 0, 0.5, 0))
    berm = np.minimum((inner_toe - offset) / 3, 1.8 + (inner_toe - 5.4 - offset) / 40)
    level = np.where(within(chainage, BERMS) & (offset > 3), np.maximum(level, berm), level)
    ditch = np.interp(offset, [40, 42.5, 44.5, 47], [0, -1.3, -1.3, 0]) * within(chainage, DITCHES)
    level = np.where(ditch < -0.9, np.nan, level + ditch)
    random = np.random.default_rng(seed)
    for number, along in enumerate(random.uniform(0, LENGTH, 24)):
        across = random.uniform(*((20, 70), (-40, 40), (20, 70))[number % 3])
        size = random.uniform(*((4, 9), (1.5, 4), (4, 7))[number % 3], 2)
        covered = (np.abs(chainage - along) < size[0]) & (np.abs(offset - across) < size[1])
        level = np.where(covered, 7.0 if number % 3 == 2 else np.nan, level)
    return level


def varied_project(folder, seed=1, cell=0.5):
    """`project.toml` has the line as it is; `reversed.toml` reversed, and with no water side."""
    folder.mkdir(parents=True, exist_ok=True)
    line = invented.winding_line(LENGTH, swing=0.2, start=(150_000, 430_130))
    invented.write_terrain(
        folder,
        line,
        lambda chainage, offset: varied_dike(chainage, offset, seed),
        cell=cell,
        half_width=100,
        tile=500,
        noise=0.025,
    )
    for name, step, side in (("project", 1, "left"), ("reversed", -1, "auto")):
        norms = {"trajectory_id": "1-1", "signal_norm": 3000, "lower_limit_norm": 1000}
        invented.write_features(folder / f"{name}.geojson", [(line.parts[0][::step], norms)])
        (folder / f"{name}.toml").write_text(
            f'[trajectories]\npath = "{name}.geojson"\nwater_side = "{side}"\n'
            '[terrain]\npaths = ["terrain_*.tif"]\n[profiles]\noutside = 90\ninside = 90\n'
        )
    return folder


def accuracy(result, backwards=False):
    """The share of main points within 1 m, the worst boundary in m, and the spurious boundaries."""
    points = layer(result, "characteristic_points")
    count = len(layer(result, "cross_sections"))
    points = points[points.kind.isin(MAIN)]
    chainage = np.abs(backwards * LENGTH - points.chainage_m.to_numpy())
    truth = true_points(chainage)[1][points.kind.map(MAIN.index), np.arange(len(points))]
    starts = np.abs(backwards * LENGTH - layer(result, "sections").start_m.to_numpy()[1:])
    apart = np.abs(starts[:, None] - CHANGES)
    right = (np.abs(points.offset_m - truth) <= 1).sum() / (4 * count)
    return right, apart.min(axis=0).max(), int((apart.min(axis=1) > 20).sum())


def run(project, goal="results", output=None):
    problems = Problems()
    return run_project(read_project(project, problems), output, goal, problems=problems)


def layer(result, name):
    return pyogrio.read_dataframe(getattr(result, "path", result), layer=name)


def point(result, chainage, kind):
    """The row of that point, or None."""
    points = layer(result, "characteristic_points")
    rows = points[((points.chainage_m - chainage).abs() < 0.3) & (points.kind == kind)]
    return rows.iloc[0] if len(rows) else None


def edit_points(result, change):
    """`change` takes the layer as a GeoDataFrame, and gives the edited one."""
    points = change(layer(result, "characteristic_points"))
    pyogrio.write_dataframe(points, result.path, layer="characteristic_points")
    with closing(sqlite3.connect(result.path)) as database:
        database.execute("PRAGMA journal_mode = DELETE")


def move(result, line, chainages, kind, offset, along=0.0):
    """Drag points, as in QGIS: only the geometry changes."""

    def change(points):
        rows = points.chainage_m.isin(np.atleast_1d(chainages)) & (points.kind == kind)
        places = invented.beside(line, points.chainage_m[rows] + along, offset)
        points.loc[rows, "geometry"] = shapely.force_3d(shapely.points(places))
        return points

    edit_points(result, change)
