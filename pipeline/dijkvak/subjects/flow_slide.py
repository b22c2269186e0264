"""Flow slides, with their surveys of the bed and their cone penetration tests."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from dijkvak.core.cpt import Cpt
from dijkvak.core.errors import Problems, refusal
from dijkvak.core.rasters import Raster
from dijkvak.core.rules import Rules
from dijkvak.core.settings import InputPaths, Settings, Word, as_list
from dijkvak.core.surveys import SurfaceLine, Survey
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.mechanisms.flow_slide.assess import FLOW_SLIDE, SlideInputs
from dijkvak.mechanisms.flow_slide.models import MODELS
from dijkvak.mechanisms.flow_slide.soundings import FURTHEST, Bed, BedProfiles, Campaign, Rays
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.gef import read_gef
from dijkvak.readers.tables.table import TABLE_SUFFIXES
from dijkvak.readers.terrain.rasters import RASTER_SUFFIXES, TerrainSettings, read_rasters
from dijkvak.readers.terrain.surface_lines import read_surface_lines
from dijkvak.readers.terrain.surveys import MOST_OBLIQUE
from dijkvak.subjects.subject import Subject
from dijkvak.terrain.given import SURVEY_REACH
from dijkvak.terrain.sampling import Sampler

BEHIND_DIKE = 100.0  # m; a CPT further inland says nothing of the bank


def _as_year(date: Any) -> Any:
    if isinstance(date, str) and "-" in date:
        date = datetime.date.fromisoformat(date.strip())
    if isinstance(date, datetime.date):
        return date.year + (date.timetuple().tm_yday - 1) / 365.25
    return date


class SurveySettings(Settings):
    paths: InputPaths
    date: Annotated[float | None, BeforeValidator(_as_year), Field(ge=1800, le=2200)] = None
    unit: Annotated[Literal["m", "cm", "mm"], Word] | None = None


class FlowSlideSettings(Settings):
    surveys: Annotated[tuple[SurveySettings, ...], BeforeValidator(as_list)] = ()
    survey_reach: float = Field(100.0, gt=0)
    cpts: InputPaths = ()
    cpt_reach: float = Field(500.0, gt=0)
    method: Annotated[Literal["analytic", "form"], Word] = "analytic"


@dataclass(frozen=True)
class BedRasters:
    rasters: tuple[Raster, ...]
    name: str

    def between(self, start: float, end: float) -> "BedRasters":
        return self

    def along(self, rays: Rays) -> list[tuple[Bed, Bed]]:
        low, high = rays.toe.min(axis=0) - FURTHEST, rays.toe.max(axis=0) + FURTHEST
        with Sampler([r for r in self.rasters if r.touches(low, high)]) as sampler:
            beds = [Bed(levels, self.name) for levels in rays.beds(sampler.sample_bed)]
        if sampler.damaged:  # an older survey must not silently take its place
            names = some(sorted(path.name for path in sampler.damaged))
            raise refusal(
                f"{names} is damaged. Export it again.",
                f"{names} is beschadigd. Exporteer het opnieuw.",
            )
        return [(bed, bed) for bed in beds]


def _laid(line: SurfaceLine, trajectory: Trajectory) -> Survey | None:
    """At the cross-section that it lies in, however far out it begins; None if there is none."""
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


def _campaigns(
    settings: FlowSlideSettings, trajectories: Sequence[Trajectory], problems: Problems
) -> dict[str, list[Campaign]]:
    surveys: dict[str, list[Campaign]] = {trajectory.id: [] for trajectory in trajectories}
    for survey in sorted(settings.surveys, key=lambda survey: -(survey.date or 0)):
        files, lines = [], []
        for path in survey.paths:
            with problems.collecting():
                files += expanded(path, RASTER_SUFFIXES | TABLE_SUFFIXES)
        grids = tuple(file for file in files if file.suffix.lower() not in TABLE_SUFFIXES)
        as_terrain = TerrainSettings(bathymetry=grids, unit=survey.unit)
        rasters = read_rasters(as_terrain, problems) if grids else ()
        for file in files:
            with problems.collecting():
                lines += [] if file in grids else read_surface_lines(file)
        unused = dict.fromkeys(line.id for line in lines)
        for trajectory in trajectories:
            laid = [profile for line in lines if (profile := _laid(line, trajectory))]
            sources: list[Any] = [BedRasters(rasters, survey.paths[0].name)] if rasters else []
            sources += [BedProfiles.of(laid, trajectory, settings.survey_reach)] if laid else []
            surveys[trajectory.id] += [Campaign(source, survey.date) for source in sources]
            for profile in laid:
                unused.pop(profile.line.id, None)
        if unused and trajectories:
            problems.warn(
                Text(
                    f"[flow_slide] surveys: {some(unused)} don't run out from a dike, and are not "
                    "used.",
                    f"[flow_slide] surveys: {some(unused)} staan niet dwars op een dijk, en tellen "
                    "niet mee.",
                )
            )
    return surveys


def _cpts(
    settings: FlowSlideSettings, trajectories: Sequence[Trajectory], problems: Problems
) -> dict[str, list[tuple[float, Cpt]]]:
    files: list[Path] = []
    for path in settings.cpts:
        with problems.collecting():
            files += expanded(path, {".gef"})
    tests: dict[Any, tuple[str, Cpt]] = {}  # a second copy would narrow the statistics
    unused = []
    for file in files:
        with problems.collecting():
            if cpt := read_gef(file):
                tests[cpt.id, cpt.position] = file.name, cpt
            else:
                unused.append(file.name)
    laid: dict[str, list[tuple[float, Cpt]]] = {trajectory.id: [] for trajectory in trajectories}
    for name, cpt in tests.values():
        places = {t.id: np.ravel(t.locate(np.array([cpt.position]))) for t in trajectories}
        near = [t for t, place in places.items() if -settings.cpt_reach <= place[1] <= BEHIND_DIKE]
        for trajectory in near:
            laid[trajectory].append((float(places[trajectory][0]), cpt))
        unused += [] if near else [name]
    if unused and trajectories:
        problems.warn(
            Text(
                f"[flow_slide] cpts: {some(unused)} hold no CPT near a dike, and are not used.",
                f"[flow_slide] cpts: {some(unused)} bevatten geen sondering bij een dijk, en "
                "tellen niet mee.",
            )
        )
    return laid


def _read(
    settings: FlowSlideSettings,
    trajectories: Sequence[Trajectory],
    rules: Rules,
    problems: Problems,
) -> dict[str, SlideInputs]:
    surveys = _campaigns(settings, trajectories, problems)
    cpts = _cpts(settings, trajectories, problems)
    reach = min(settings.survey_reach, SURVEY_REACH)  # a stretch knows none that lie further
    return {
        name: SlideInputs(
            settings.method, tuple(surveys[name]), tuple(cpts[name]), settings.cpt_reach, reach
        )
        for name in surveys
    }


SUBJECT = Subject("flow_slide", (FLOW_SLIDE,), MODELS, FlowSlideSettings, _read)
