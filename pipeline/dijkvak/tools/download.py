"""Fetches the terrain of a project's corridor from the service that the project names."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from dijkvak.core.errors import InputError, Problems
from dijkvak.core.text import Text, joined, some
from dijkvak.readers import sources
from dijkvak.readers.trajectories import read_trajectories
from dijkvak.run.pipeline import Progress
from dijkvak.run.project import Project
from dijkvak.tools.services import ahn
from dijkvak.tools.services.client import USUAL_PATIENCE, Patience, ServiceError, failure
from dijkvak.tools.services.grids import grid_in, is_outside
from dijkvak.tools.services.order import Box, Order, lines_of, tiles_of
from dijkvak.writers.atomic import replacing

ADVICE = Text(
    "Check the connection, any proxy and the service's address; the next run resumes here.",
    "Controleer de verbinding, een eventuele proxy en het adres van de dienst; een nieuwe poging "
    "gaat hier verder.",
)
OUTSIDE = Text(
    "The service has no terrain in the tiles at {places}.",
    "De dienst heeft geen hoogtes in de tegels op {places}.",
)


def terrain_folder(project: Project) -> Path | None:
    """The first folder, or pattern that takes every TIFF, under [terrain] paths."""
    for path in (entry.path for entry in project.settings.terrain.paths):
        if path.name.lower() in ("*", "*.tif") and "*" not in str(path.parent):
            return path.parent
        if path.is_dir() or not (path.suffix or "*" in str(path)):
            return path
    return None


def download_ahn(
    project: Project,
    folder: Path,
    progress: Progress,
    problems: Problems,
    patience: Patience = USUAL_PATIENCE,
) -> None:
    """Tiles that are there already are kept, so a second run resumes."""
    settings, service, trajectories = project.settings, project.settings.ahn, []
    with problems.collecting():
        if settings.trajectories:
            trajectories = read_trajectories(settings.trajectories, {}, settings.norm, problems)
    problems.raise_errors()
    order = Order(
        lines_of(trajectories),
        max(project.profiles.outside, project.profiles.inside),
        datetime.now(UTC),
        folder.parent,
        folder.name,
        replace(patience, timeout=service.timeout, retries=service.retries),
        lambda share: progress(share, Text("Downloading AHN", "AHN downloaden")),
    )
    client, boxes, outside = order.client(), tiles_of(order.corridor), []
    prefix, written = re.sub(r"[^A-Za-z0-9_]", "", service.coverage), []
    try:
        for box in order.each(boxes):
            place = f"_{box.left}_{box.bottom}.tif"
            # Beside a tile of `dijkvak new`, this one would fill new ditches with old ground.
            if (folder / f"{prefix}{place}").exists() or any(folder.glob(f"ahn*{place}")):
                continue
            url = ahn.coverage_url(service.url, service.coverage, box)
            if data := client.find(url, partial(_as_sent, box=box), is_outside):
                order.write(data, prefix + place)
                written.append(folder / f"{prefix}{place}")
            else:
                outside.append(f"({box.left}, {box.bottom})")
        if len(outside) == len(boxes):
            raise failure(service.url, ahn.NOTHING_HERE)
    except ServiceError as error:
        raise InputError(joined([*error.problems, ADVICE], " ")) from None
    finally:
        _credit(project, order, written)
    if outside:
        problems.warn(OUTSIDE.filled(places=some(outside)))


def _as_sent(data: bytes, box: Box) -> bytes:
    grid_in(data, box)
    return data


def _credit(project: Project, order: Order, written: list[Path]) -> None:
    """Add these tiles to the project's list of sources, unless that file is something else."""
    path, service, problems = project.path.with_name(sources.FILE), project.settings.ahn, Problems()
    known = sources.read_sources(path, problems)
    if written and not problems.warnings:
        files = [sources.name_in(project.path.parent, file) for file in written]
        order.credit(f"AHN, {service.coverage}", ahn.OWNER, ahn.licence_of(""), service.url, files)
        known.sources += order.sources
        with replacing(path) as draft:
            draft.write_bytes(known.as_json())
