"""Reads a project's CPTs and borings, and lays them on its trajectories as a local subsoil."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import Problems, at
from dijkvak.core.inputs import Along, Prepared, Record, Value
from dijkvak.core.investigations import CLASSES, Investigation, OwnLayer
from dijkvak.core.local_soil import CONE_FACTOR, LOST_REACH, LocalSoil, Lost, Vertical
from dijkvak.core.soil import PURPOSES, Segment, SoilColumn
from dijkvak.core.text import Text, simplified, some
from dijkvak.mechanisms.flow_slide.inputs import CPTS
from dijkvak.readers.investigations.corrections import read_own_layers
from dijkvak.readers.investigations.faults import passed_over
from dijkvak.readers.investigations.files import (
    InvestigationSettings,
    files_of,
    left_out,
    read_investigations,
)
from dijkvak.run.project import Project
from dijkvak.run.reading.declared import Prepare
from dijkvak.run.reading.dike import Dike
from dijkvak.run.reading.formats.foreshore import with_cpts
from dijkvak.subsoil.classes import cells_of
from dijkvak.subsoil.columns import Soils, clear_readings
from dijkvak.subsoil.files import described
from dijkvak.subsoil.readings import logs_of, stacks_of

OUT_OF_REACH = Text(
    "it lies {distance:,.0f} m from the dike, which is beyond `reach`.",
    "het ligt {distance:,.0f} m van de dijk, en daarmee buiten `reach`.",
)
NOTHING_MEASURED = Text(
    "the cone has measured no resistance.", "de conus heeft geen weerstand gemeten."
)
AROUND = Text(
    "within {reach:g} m of it, at {name}, {chainage:,.0f} m",
    "binnen {reach:g} m ervan, bij {name}, {chainage:,.0f} m",
)


def _read(along: Along) -> list[Investigation]:
    found = read_investigations(
        along.inputs["files"], along.inputs["exclude"], along.warnings.append
    )
    return [
        replace(one, reason=at(one.file, NOTHING_MEASURED), may_hide_sand=True)
        if not one.reason and not len(cells_of(one).soil)
        else one
        for one in found
    ]


def _prepared(along: Along) -> tuple[tuple[Vertical, ...], dict[str, dict[str, object]]]:
    """Return the files in use along one trajectory, and by id what the layer says of each."""
    found, materials = along.inputs["found"], along.inputs["materials"]
    chainage, offset = along.trajectory.locate(_places(found)) if found else (np.empty(0),) * 2
    segments = {
        purpose: x.at(chainage) if x else None for purpose, x in along.inputs["sos"].items()
    }
    soils: dict[Segment | None, Soils] = {}
    verticals, rows = [], {}
    for index, stack in enumerate(stacks_of(found, logs_of(found, along.inputs["own"]))):
        one, made = found[index], dict[Segment | None, tuple[SoilColumn, ...]]()
        columns = {}
        for purpose, laid in segments.items():
            if (segment := None if laid is None else laid[index]) not in soils:
                soils[segment] = Soils(segment, materials)
            if segment not in made:
                made[segment] = soils[segment].columns_of(one.id, stack)
            columns[purpose] = made[segment]
        place = one.position, float(chainage[index]), float(offset[index])
        ground = stack.log.cells.ground_level
        verticals.append(
            Vertical(one.id, *place, ground, stack.is_deep, columns, clear_readings(stack))
        )
        rows[one.id] = described(stack)
    return tuple(verticals), rows


FILES = Prepared("investigations.files", (), _read)
VERTICALS = Prepared("investigations.verticals", (), _prepared)


def with_investigations(
    dikes: Sequence[Dike],
    project: Project,
    materials: Mapping[str, SoilColumn],
    problems: Problems,
    prepare: Prepare,
) -> list[Dike]:
    """Return the dikes with their local subsoil. `materials` are the user's soils by name."""
    settings = project.settings.investigations
    if not (settings and dikes):
        return list(dikes)

    def prepared(wanted: Prepared[Value], dike: Dike, **inputs: object) -> Value:
        along = Along(dike.trajectory, project.rules, {}, inputs, is_only_trajectory=False, year=0)
        value = prepare(wanted, along)
        for warning in along.warnings:
            problems.warn(warning)
        return value

    files = files_of(settings, problems)
    found = prepared(FILES, dikes[0], files=files, exclude=settings.exclude)
    own: dict[str, tuple[OwnLayer, ...]] = {}
    with problems.collecting():
        if settings.corrections and files:
            own = read_own_layers(settings.corrections, found, materials, problems)
    problems.raise_errors()
    chainage, offset = _located(found, dikes)
    owner, distance = np.abs(offset).argmin(axis=0), np.abs(offset).min(axis=0)
    found = [
        _as_used(one, one.id in own, far, settings)
        for one, far in zip(found, distance, strict=True)
    ]
    rows = [
        _row(one, dikes[number], chainage[number, index], offset[number, index])
        for index, (one, number) in enumerate(zip(found, owner, strict=True))
    ]
    _tell(found, rows, own, materials, problems)

    purposes = [one for one in PURPOSES if one in project.takes.purposes] or PURPOSES[:1]
    sand, laid = Soils(None, materials).all_sand(), []
    for number, dike in enumerate(dikes):
        is_near = ~(np.abs(offset[number]) > settings.reach)
        near = [one for one, is_so in zip(found, is_near, strict=True) if is_so]
        used = [one for one in near if not one.reason]
        verticals, details = prepared(
            VERTICALS,
            dike,
            found=used,
            own={one.id: own[one.id] for one in used if one.id in own},
            sos={purpose: dike.soil.get(purpose) for purpose in purposes},
            materials=materials,
        )
        lost = tuple(Lost(one.file, *one.position) for one in near if one.may_hide_sand)
        spacing = project.profiles.spacing
        local = LocalSoil(
            verticals, lost, tuple(purposes), sand, materials, settings.body_length, spacing
        )
        mine = (rows[index] for index in np.flatnonzero(owner == number))
        described_here = [row | details.get(str(row["investigation_id"]), {}) for row in mine]
        inputs = dict(dike.inputs)
        if CPTS.name in inputs:
            reach = getattr(project.settings, CPTS.table).cpt_reach
            tests = [(one.cpt, one.file) for one in used if one.cpt]
            inputs[CPTS.name] = with_cpts(inputs[CPTS.name], tests, dike.trajectory, reach)
        laid.append(replace(dike, local=local, investigations=described_here, inputs=inputs))
    return laid


def _places(found: Sequence[Investigation]) -> Floats:
    return np.array([one.position for one in found]).reshape(-1, 2)


def _located(found: Sequence[Investigation], dikes: Sequence[Dike]) -> Floats:
    """Return the chainage and the offset of each file on each dike; NaN without a place."""
    places, located = _places(found), np.full((2, len(dikes), len(found)), np.nan)
    if (is_placed := np.isfinite(places[:, 0])).any():
        for number, dike in enumerate(dikes):
            located[:, number, is_placed] = dike.trajectory.locate(places[is_placed])
    return located


def _as_used(
    one: Investigation, is_corrected: bool, distance: float, settings: InvestigationSettings
) -> Investigation:
    """Return a file as it counts. The engineer's reading can take the place of faulty readings."""
    if distance > settings.reach and (one.may_hide_sand or not one.reason):
        return passed_over(one, OUT_OF_REACH.filled(distance=distance))
    if is_corrected and one.may_hide_sand and one.has_place:
        return replace(one, reason="", may_hide_sand=False, cpt=None, layers=())
    return one


def _row(one: Investigation, dike: Dike, chainage: float, offset: float) -> dict[str, object]:
    return {
        "investigation_id": one.id,
        "file": one.file,
        "kind": one.kind,
        "trajectory_id": dike.trajectory.id if one.has_place else None,
        "chainage_m": chainage,
        "offset_m": offset,
        "ground_level": one.ground_level,
        "used": not one.reason,
        "reason": one.reason or None,
        "geometry": np.array(one.position) if one.has_place else None,
    }


def _tell(
    found: Sequence[Investigation],
    rows: Sequence[Record],
    own: Mapping[str, Sequence[OwnLayer]],
    materials: Mapping[str, SoilColumn],
    problems: Problems,
) -> None:
    """Say which files are left out, and which of the user's values count for nothing."""
    for one, row in zip(found, rows, strict=True):
        if one.may_hide_sand:
            name, chainage = row["trajectory_id"], row["chainage_m"]
            place = AROUND.filled(reach=LOST_REACH, name=name, chainage=chainage) if name else None
            problems.warn(left_out(one, place))
    if idle := some(one.file for one in found if one.reason and not one.may_hide_sand):
        tell = problems.note if any(not one.reason for one in found) else problems.warn
        tell(
            Text(
                f"[investigations]: {idle} are not used. The layer investigations says why.",
                f"[investigations]: {idle} zijn niet gebruikt. De reden staat in de laag met "
                "grondonderzoek.",
            )
        )
    if unused := some(one.id for one in found if one.reason and one.id in own):
        problems.warn(
            Text(
                f"[investigations] corrections: {unused} is left out, and so are its corrections.",
                f"[investigations] corrections: {unused} is niet gebruikt, en de correcties dus "
                "ook niet.",
            )
        )
    names = {*CLASSES, *(layer.soil_name for layers in own.values() for layer in layers)}
    read = set(map(simplified, names))
    fitted = (x for key, x in materials.items() if key not in read and x.given(CONE_FACTOR)[0] > 0)
    if strays := some(one.names[0] for one in fitted):
        classes = ", ".join(CLASSES[:-1])
        problems.warn(
            Text(
                f"cone_factor of {strays} is not used. Give it for a soil of the CPTs: {classes}.",
                f"cone_factor van {strays} is niet gebruikt. Geef die voor een grondsoort uit de "
                f"sonderingen: `{classes}`.",
            )
        )
