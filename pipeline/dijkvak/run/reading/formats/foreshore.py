"""Surveys of the bed, and cone penetration tests."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import shapely
from pydantic import BeforeValidator, Field

from dijkvak.core.arrays import Floats, objects
from dijkvak.core.cpt import Cpt
from dijkvak.core.errors import InputError, Problems, refusal
from dijkvak.core.features import Features, Laying, lay
from dijkvak.core.rasters import Raster
from dijkvak.core.settings import InputPaths, Settings, Word, as_list
from dijkvak.core.surveys import SurfaceLine, Survey
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.mechanisms.flow_slide.soundings import (
    FURTHEST,
    Bed,
    BedProfiles,
    Campaign,
    Campaigns,
    Rays,
    Source,
)
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.gef import position_of, read_gef
from dijkvak.readers.investigations.files import SAME_PLACE
from dijkvak.readers.tables.table import TABLE_SUFFIXES
from dijkvak.readers.terrain.raster_files import RASTER_SUFFIXES, RasterFile
from dijkvak.readers.terrain.rasters import TerrainSettings, read_rasters
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from dijkvak.readers.terrain.surveys import MOST_OBLIQUE
from dijkvak.run.reading.formats.format import Format
from dijkvak.terrain.sampling import Sampler

BEHIND_DIKE = 100.0  # m; a CPT further inland says nothing of the bank


def _as_year(date: object) -> object:
    """Return a date as a year with a fraction. Anything else is left for pydantic to judge."""
    if isinstance(date, str) and "-" in date:
        date = datetime.date.fromisoformat(date.strip())
    if isinstance(date, datetime.date):
        return date.year + (date.timetuple().tm_yday - 1) / 365.25
    return date


class SurveySettings(Settings):
    """One table `[[flow_slide.surveys]]` of the project file."""

    paths: InputPaths
    date: Annotated[float | None, BeforeValidator(_as_year), Field(ge=1800, le=2200)] = None
    unit: Annotated[Literal["m", "cm", "mm"], Word] | None = None


@dataclass(frozen=True)
class BedRasters:
    """A `Source` of soundings that lie in rasters. These are opened only for a stretch."""

    rasters: tuple[Raster, ...]
    name: str

    def between(self, start: float, end: float) -> "BedRasters":
        return self

    def along(self, rays: Rays) -> list[tuple[Bed, Bed]]:
        with self._opened(rays) as sampler:
            beds = [Bed(levels, self.name) for levels in rays.beds(sampler.sample_bed)]
        return [(bed, bed) for bed in beds]

    def scanned(self, rays: Rays) -> Floats | None:
        with self._opened(rays) as sampler:
            return rays.scanned(sampler.sample_bed)

    @contextmanager
    def _opened(self, rays: Rays) -> Iterator[Sampler]:
        low, high = rays.toe.min(axis=0) - FURTHEST, rays.toe.max(axis=0) + FURTHEST
        with Sampler([r for r in self.rasters if r.touches(low, high)]) as sampler:
            yield sampler
        if sampler.damaged:  # an older survey must not silently take its place
            names = some(sorted(path.name for path in sampler.damaged))
            raise refusal(
                f"{names} is damaged. Export it again.",
                f"{names} is beschadigd. Exporteer het opnieuw.",
            )


def read_bed_surveys(
    surveys: Sequence[SurveySettings],
    trajectories: Sequence[Trajectory],
    problems: Problems,
    *,
    survey_reach: float,
) -> dict[str, Campaigns | None]:
    """Return by trajectory id its rounds of soundings, or None if it has none."""
    found: dict[str, list[Campaign]] = {trajectory.id: [] for trajectory in trajectories}
    for survey in sorted(surveys, key=lambda survey: -(survey.date or 0)):
        rasters, lines = _read_survey(survey, problems)
        used: set[str] = set()
        for trajectory in trajectories:
            laid = [profile for line in lines if (profile := _laid(line, trajectory))]
            sources: list[Source] = [BedRasters(rasters, survey.paths[0].name)] if rasters else []
            sources += [BedProfiles.of(laid, trajectory, survey_reach)] if laid else []
            found[trajectory.id] += [Campaign(source, survey.date) for source in sources]
            used.update(profile.line.id for profile in laid)
        unused = dict.fromkeys(line.id for line in lines if line.id not in used)
        if unused and trajectories:
            problems.warn(
                Text(
                    f"[flow_slide] surveys: {some(unused)} don't run out from a dike, and are not "
                    "used.",
                    f"[flow_slide] surveys: {some(unused)} staan niet dwars op een dijk, en tellen "
                    "niet mee.",
                )
            )
    return {name: Campaigns(tuple(rounds)) if rounds else None for name, rounds in found.items()}


def _read_survey(
    survey: SurveySettings, problems: Problems
) -> tuple[tuple[Raster, ...], list[SurfaceLine]]:
    """Return the rasters of one survey, and the profiles in its tables."""
    files = _files(survey.paths, RASTER_SUFFIXES | TABLE_SUFFIXES | {".zip"}, problems)
    grids = tuple(file for file in files if file.suffix.lower() not in TABLE_SUFFIXES)
    beds = tuple(RasterFile(path=file) for file in grids)
    as_terrain = TerrainSettings(bathymetry=beds, unit=survey.unit)
    rasters = read_rasters(as_terrain, problems) if grids else ()
    lines: list[SurfaceLine] = []
    for file in files:
        with problems.collecting():
            lines += [] if file in grids else read_surface_lines(file)
    return rasters, lines


def _laid(line: SurfaceLine, trajectory: Trajectory) -> Survey | None:
    """Return a profile at the cross-section that it lies in, however far out it begins.

    It is None for one that is oblique, lies past an end of the dike, or has no water side.
    """
    probes = line.at(np.linspace(0, line.distance[-1], 500))[:, :2]
    chainage, offset = trajectory.locate(probes)
    nearest = [int(np.abs(offset).argmin())]
    origin = trajectory.line.position(chainage[nearest])
    landward = trajectory.landward(chainage[nearest])[0]
    offset = (line.points[:, :2] - origin) @ landward
    across = float((probes[nearest] - origin)[0] @ landward)
    past_end = np.sum((probes[nearest] - origin) ** 2) - across**2 > max(25.0, across**2 / 4)
    oblique = np.ptp(offset) < MOST_OBLIQUE * line.distance[-1]
    if past_end or oblique or abs(across) > FURTHEST or offset.min() >= 0:
        return None
    return Survey(round(float(chainage[nearest][0]), 2), line, is_bed=True)


def read_cpts(
    paths: Sequence[Path],
    trajectories: Sequence[Trajectory],
    problems: Problems,
    *,
    cpt_reach: float,
) -> dict[str, Features]:
    """Return by trajectory id the CPTs near it. Each feature has the values `cpt` and `file`.

    A faulty file stays as a test without readings, so that its place is known to be in doubt.
    """
    tests: dict[object, tuple[Cpt, str]] = {}  # a second copy would narrow the statistics
    unused, faults, lost = [], list[str](), {}
    for file in _files(paths, {".gef"}, problems):
        try:
            if cpt := read_gef(file, problems.warn):
                tests[cpt.id, cpt.position] = cpt, file.name
            else:
                unused.append(file.name)
        except InputError as error:
            faults += error.problems
            lost[file] = position_of(file)
    problems.leave_out(faults, bool(tests))
    none = np.empty(0)
    for file, place in lost.items():
        for x, y in [place] if place else _all_along(trajectories, cpt_reach):
            tests[file, x, y] = (
                Cpt(file.stem, np.nan, none, none, none, none, position=(x, y)),
                file.name,
            )
    near = _laid_cpts(list(tests.values()), trajectories, cpt_reach)
    used = {cpt for found in near.values() for cpt in found.column("cpt")}
    unused += [name for cpt, name in tests.values() if cpt not in used and len(cpt.depth)]
    if unused and trajectories:
        problems.warn(
            Text(
                f"[flow_slide] cpts: {some(unused)} hold no CPT near a dike, and are not used.",
                f"[flow_slide] cpts: {some(unused)} bevatten geen sondering bij een dijk, en "
                "tellen niet mee.",
            )
        )
    return near


def with_cpts(
    laid: Features | None, more: Sequence[tuple[Cpt, str]], trajectory: Trajectory, reach: float
) -> Features | None:
    """Return the CPTs of a trajectory with those of some more that it does not have yet."""
    tests = list(zip(laid.column("cpt"), laid.column("file"), strict=True)) if laid else []
    known = np.array([cpt.position for cpt, _ in tests if len(cpt.depth)]).reshape(-1, 2)
    tests += [
        one for one in more if not (np.hypot(*(known - one[0].position).T) <= SAME_PLACE).any()
    ]
    return _laid_cpts(tests, [trajectory], reach)[trajectory.id] if tests else laid


def _laid_cpts(
    tests: Sequence[tuple[Cpt, str]], trajectories: Sequence[Trajectory], reach: float
) -> dict[str, Features]:
    laid = lay(
        objects(shapely.Point(cpt.position) for cpt, _ in tests),
        [{"cpt": cpt, "file": name} for cpt, name in tests],
        trajectories,
        Laying(reach=max(reach, BEHIND_DIKE), along=reach),
    )
    return {one.id: _near_bank(laid[one.id], one, reach) for one in trajectories}


def _all_along(trajectories: Sequence[Trajectory], step: float) -> list[list[float]]:
    """Return places on all the lines, for a test that may have been made anywhere."""
    lines = (one.line for one in trajectories)
    return [xy for one in lines for xy in one.position(np.arange(0, one.length, step)).tolist()]


def _near_bank(cpts: Features, trajectory: Trajectory, reach: float) -> Features:
    """Return the CPTs within reach on the water side, or just behind the dike.

    One that lies beyond an end of the line counts at that very end, with its whole distance.
    """
    chainage, distance = trajectory.locate(shapely.get_coordinates(cpts.shape))
    placed = replace(cpts, start=chainage, end=chainage, chainage=chainage)
    return placed.take((distance >= -reach) & (distance <= BEHIND_DIKE))


def _files(paths: Iterable[Path], suffixes: set[str], problems: Problems) -> list[Path]:
    """Return the files that these paths, folders and patterns stand for."""
    files: list[Path] = []
    for path in paths:
        with problems.collecting():
            files += expanded(path, suffixes)
    return files


FORMATS = {
    "bed_surveys": Format(
        read_bed_surveys, Annotated[tuple[SurveySettings, ...], BeforeValidator(as_list)]
    ),
    "cpts": Format(read_cpts),
}
