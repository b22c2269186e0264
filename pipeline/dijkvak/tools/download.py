"""Fetches the terrain of a project's corridor."""

from functools import partial
from pathlib import Path

from dijkvak.core.errors import Problems
from dijkvak.core.text import Text
from dijkvak.readers.terrain.ahn import corridor_tiles, fetch_tile, tile_path
from dijkvak.readers.trajectories import read_trajectories
from dijkvak.run.pipeline import Progress
from dijkvak.run.project import Project
from dijkvak.writers.atomic import replacing


def terrain_folder(project: Project) -> Path | None:
    """The first folder, or pattern that takes every TIFF, under [terrain] paths."""
    for path in (entry.path for entry in project.settings.terrain.paths):
        if path.name.lower() in ("*", "*.tif") and "*" not in str(path.parent):
            return path.parent
        if path.is_dir() or not (path.suffix or "*" in str(path)):
            return path
    return None


def download_ahn(project: Project, folder: Path, progress: Progress, problems: Problems) -> None:
    """Tiles that are there already are kept, so a second run resumes."""
    settings, trajectories = project.settings, []
    with problems.collecting():
        if settings.trajectories:
            trajectories = read_trajectories(settings.trajectories, {}, settings.norm, problems)
    problems.raise_errors()
    half_width = max(project.profiles.outside, project.profiles.inside)
    corners = corridor_tiles([trajectory.line for trajectory in trajectories], half_width)
    for done, corner in enumerate(corners):
        text = Text(f"Tile {done + 1} of {len(corners)}", f"Tegel {done + 1} van {len(corners)}")
        report = partial(progress, done / len(corners), text)
        report()
        if not (path := tile_path(folder, corner, settings.ahn)).exists():
            data = fetch_tile(corner, settings.ahn, report)
            with replacing(path) as draft:
                draft.write_bytes(data)
