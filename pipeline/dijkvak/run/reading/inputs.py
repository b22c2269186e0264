"""Reads everything that a project names, and lays it on the trajectories."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dijkvak.core.codes import code_words
from dijkvak.core.errors import Problems
from dijkvak.core.fields import Field
from dijkvak.core.loads import Loads
from dijkvak.core.outlines import Outlines
from dijkvak.core.rasters import Raster
from dijkvak.core.surveys import Survey
from dijkvak.core.text import Text, dutch
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers import sources
from dijkvak.readers.attribute_steps import lay_attributes
from dijkvak.readers.attributes import read_attribute_layer, read_defaults
from dijkvak.readers.loads.locations import check_loads, read_loads
from dijkvak.readers.posts import read_posts
from dijkvak.readers.soil.subsoil import read_soil
from dijkvak.readers.terrain.outlines import read_outlines
from dijkvak.readers.terrain.rasters import check_coverage, read_terrain, standing_in
from dijkvak.readers.terrain.surveys import read_surveys
from dijkvak.readers.trajectories import PROPERTIES, read_trajectories
from dijkvak.run.project import Project
from dijkvak.run.reading.checks import check_classes, check_lengths, check_size
from dijkvak.run.reading.corrections import read_corrections
from dijkvak.run.reading.declared import Prepare, read_declared, without_cache
from dijkvak.run.reading.design import checked_measures
from dijkvak.run.reading.dike import Dike
from dijkvak.run.reading.investigations import with_investigations
from dijkvak.run.reading.loads import loads_in_use
from dijkvak.run.reading.own_work import read_own_work
from dijkvak.run.reading.unused import unused_inputs
from dijkvak.subjects import ATTRIBUTES, MECHANISMS, SOIL_PARAMETERS
from dijkvak.terrain.cutting import Guides
from dijkvak.terrain.sampling import Sampler
from dijkvak.terrain.water_side import CLEAR_MAJORITY, load_votes, with_water_side


@dataclass(frozen=True)
class Inputs:
    dikes: list[Dike]
    rasters: tuple[Raster, ...]
    warnings: list[str]
    notes: list[str]  # on what was passed over for an ordinary reason


def read_inputs(
    project: Project,
    problems: Problems,
    announce: Callable[[list[Trajectory]], None] = lambda trajectories: None,
    prepare: Prepare = without_cache,
    with_local_soil: bool = False,
) -> Inputs:
    """Return all input, or raise one InputError with every problem, also those in `problems`.

    `announce` hears of the trajectories before the rest is read. CPTs and borings are read if a
    mechanism takes soil, or `with_local_soil`.
    """
    settings = project.settings
    defaults = read_defaults(settings.defaults, [*ATTRIBUTES.values(), *PROPERTIES], problems)
    trajectories: list[Trajectory] = []
    with problems.collecting():
        if settings.trajectories:
            trajectories = read_trajectories(
                settings.trajectories, defaults, settings.norm, problems
            )
    check_size(trajectories, project.profiles.spacing, problems)
    check_lengths(trajectories, project, problems)
    check_classes(trajectories, project, problems)
    announce(trajectories)
    for finding in sources.read_sources(project.path.with_name(sources.FILE), problems).findings:
        problems.warn(finding)
    known_problems = len(problems.errors)
    terrain = read_terrain(settings.terrain, problems)
    rasters = terrain.rasters
    surveys = read_surveys(settings.terrain, trajectories, problems)
    if settings.terrain.paths and len(problems.errors) == known_problems:
        surveyed = [name for name, found in surveys.items() if any(not s.is_bed for s in found)]
        check_coverage(rasters, trajectories, problems, surveyed)
    outlines = read_outlines(settings.terrain, trajectories, problems)
    corrections = read_corrections(project, trajectories, problems)
    own_work = read_own_work(project, trajectories, problems)
    posts = {}
    with problems.collecting():
        if settings.posts:
            posts = read_posts(settings.posts, trajectories, problems)
    soil = (
        read_soil(
            settings.soil, list(SOIL_PARAMETERS.values()), problems, bool(settings.investigations)
        )
        if settings.soil
        else None
    )
    loads = Loads()
    with problems.collecting():
        if settings.loads:
            loads = read_loads(settings.loads, problems)
            check_loads(
                loads,
                settings.loads.name,
                trajectories if project.mechanisms else (),
                problems,
            )
    layers = []
    for layer in settings.attributes:
        with problems.collecting():
            layers.append(read_attribute_layer(layer, _attribute_fields(), problems))
    if not problems.errors:
        trajectories = [
            _sided(t, loads, rasters, surveys[t.id], outlines, project, problems)
            for t in trajectories
        ]
    along = {name: value for name, value in defaults.items() if name in ATTRIBUTES}
    laid = lay_attributes(layers, along, trajectories, problems)
    attributes = {name: checked_measures(one.values, name, problems) for name, one in laid.items()}
    # When other input is faulty no water side was sought; the mechanisms' files are still checked.
    trajectories = [
        t if t.water_sides else replace(t, water_sides=tuple("left" for _ in t.line.parts))
        for t in trajectories
    ]
    declared = read_declared(project, trajectories, attributes, problems, prepare)
    problems.raise_errors()
    in_use = {
        t.id: loads_in_use(loads, t, attributes[t.id], project, problems, prepare)
        for t in trajectories
    }
    problems.raise_errors()
    dikes = [
        Dike(
            t,
            attributes[t.id],
            segments,
            in_use[t.id],
            declared[t.id],
            Guides(corrections[t.id], surveys[t.id], outlines=outlines),
            posts=posts.get(t.id),
            origins=laid[t.id].origins,
            across=[*laid[t.id].across, *soil_across],
            suspects=(*laid[t.id].suspects, *standing_in(terrain, t)),
            **own_work.on(t),
        )
        for t in trajectories
        for segments, soil_across in [soil.laid_on(t) if soil else ({}, [])]
    ]
    if with_local_soil or project.takes.purposes:
        materials = soil.materials if soil else {}
        dikes = with_investigations(dikes, project, materials, problems, prepare)
    for warning in unused_inputs(project, dikes, loads) if project.mechanisms else ():
        problems.warn(warning)
    return Inputs(dikes, rasters, problems.warnings, problems.notes)


def _attribute_fields() -> list[Field]:
    """Return the attributes in the order in which a section's `start_reason` names them.

    Each has its place with the first mechanism whose sections it ends.
    """
    dividing = (name for mechanism in MECHANISMS for name in mechanism.taken.dividing_attributes)
    return [ATTRIBUTES[name] for name in dict.fromkeys([*dividing, *ATTRIBUTES])]


def _sided(
    trajectory: Trajectory,
    loads: Loads,
    rasters: tuple[Raster, ...],
    surveys: tuple[Survey, ...],
    outlines: Outlines,
    project: Project,
    problems: Problems,
) -> Trajectory:
    sided = with_water_side(
        trajectory, loads, project.profiles.offsets, partial(Sampler, rasters), surveys, outlines
    )
    name, side = sided.id, sided.water_side
    in_dutch = dutch(code_words("water_side", side))
    if sided.water_side_evidence in ("terrain", "guessed"):
        evidence = code_words("water_side_evidence", sided.water_side_evidence)
        problems.warn(
            Text(
                f"{name}: water_side is taken as {side} ({sided.water_side_evidence}). Check it, "
                "and state it under [trajectories].",
                f"{name}: de waterzijde is op {in_dutch} gezet ({dutch(evidence)}). Controleer "
                "dit, en geef water_side op onder [trajectories].",
            )
        )
    signs = np.where(np.array(sided.water_sides) == "left", 1, -1)
    if (load_votes(sided, loads) * signs <= -CLEAR_MAJORITY).any():
        problems.warn(
            Text(
                f"{name}: water_side is {side}, but the load locations lie on the other side.",
                f"{name}: de waterzijde is {in_dutch}, maar de belastinglocaties liggen aan de "
                "andere kant.",
            )
        )
    return sided
