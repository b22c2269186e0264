"""The local subsoil of a project by itself, without any verdict."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Table, objects, stacked
from dijkvak.core.cross_sections import TOES, Point
from dijkvak.core.errors import Problems, at, refuse_many
from dijkvak.core.layers import layers
from dijkvak.core.local_layers import LOCAL_LAYERS, PLACE_ID
from dijkvak.core.local_soil import CREST, INNER_TOE, LocalSoil, Places, places_along
from dijkvak.core.text import Text
from dijkvak.readers.tables.table import read_table
from dijkvak.run.assessing.cutter import Cutter
from dijkvak.run.assessing.local import needs_at, soil_at
from dijkvak.run.assessing.stretch import stretches_of
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.run.reading.inputs import Inputs, read_inputs
from dijkvak.run.recording.investigations import advice_rows, investigation_rows, not_yet_written
from dijkvak.subsoil.advice import Needs
from dijkvak.terrain.sampling import Sampler
from dijkvak.tools.side_result import check_side_output, writing_side_result
from dijkvak.writers.geopackage import GeoPackage

ASKED = (PLACE_ID.needed(), q.X.needed(), q.Y.needed())
FURTHEST = 2000.0  # m from a line; a place further off has its coordinates wrong
AT_ONCE = 500  # places


class Tally(NamedTuple):
    files: int
    used: int
    warnings: list[str]


def write_soil(project: Project, output: Path, places: Path | None, problems: Problems) -> Tally:
    """Write the local subsoil at the cross-sections, or else at the `places` of a table."""
    if "investigations" not in project.settings.model_fields_set and not problems.errors:
        problems.errors.append(
            Text(
                f"{project.path.name}: [investigations] names no file. Add its paths.",
                f"{project.path.name}: [investigations] noemt geen bestand. Voeg paths toe.",
            )
        )
    check_side_output(output, project)
    project = _only_for_soil(project)
    inputs = read_inputs(project, problems, with_local_soil=True)
    asked = _asked(places, inputs.dikes) if places else None
    own = [layers(project.rules.name)[name] for name in LOCAL_LAYERS]
    with writing_side_result(output, own, project, inputs) as package:
        for number, dike in enumerate(inputs.dikes):
            _record(package, dike, inputs, project, None if asked is None else asked[number])
    rows = [row for dike in inputs.dikes for row in dike.investigations]
    return Tally(len(rows), sum(bool(row["used"]) for row in rows), inputs.warnings)


def _only_for_soil(project: Project) -> Project:
    """Return a project without its mechanisms. Loads are only needed to tell the water side."""
    settings, left_out = project.settings, dict[str, object](posts=None)
    if settings.trajectories and settings.trajectories.water_side in ("left", "right"):
        left_out["loads"] = None
    return replace(project, settings=settings.model_copy(update=left_out), mechanisms=())


def _asked(path: Path, dikes: list[Dike]) -> list[Table]:
    """Return for each dike the places of a table that lie nearest to it."""
    sheet = read_table(path, ASKED)
    rows = sheet.records(ASKED)
    if not rows:
        raise sheet.error("the table has no rows.", "de tabel bevat geen rijen.")
    names, points = (
        objects(row["place_id"] for row in rows),
        np.array([[r["x"], r["y"]] for r in rows]),
    )
    chainage, offset = np.array([dike.trajectory.locate(points) for dike in dikes]).swapaxes(0, 1)
    first = {name: index for index, name in reversed(list(enumerate(names)))}
    faults: list[str] = []
    for index, (name, distance) in enumerate(zip(names, np.abs(offset).min(axis=0), strict=True)):
        if first[name] != index or distance > FURTHEST:
            problem = Text(
                "place {name} occurs twice, or lies over {far:g} m from the dike. Give each place "
                "once, in m RD.",
                "plaats {name} komt twee keer voor, of ligt meer dan {far:g} m van de dijk. Geef "
                "elke plaats eenmaal, in m RD.",
            )
            faults.append(at(sheet.place(index), problem.filled(name=name, far=FURTHEST)))
    refuse_many(faults)
    owner = np.abs(offset).argmin(axis=0)
    return [
        {"name": names[own], "position": points[own], "chainage": chainage[number, own]}
        for number in range(len(dikes))
        for own in [owner == number]
    ]


def _record(
    package: GeoPackage, dike: Dike, inputs: Inputs, project: Project, asked: Table | None
) -> None:
    assert dike.local is not None
    written: set[str] = set()

    def add(tables: dict[str, Table]) -> None:
        for name, table in tables.items():
            package.add(name, not_yet_written(table, written) if name == "local_layers" else table)

    every, needs, toes = [], [], []
    for local, places, geometry in _stretches(dike, inputs, project):
        tables, scenarios, ground = soil_at(dike, local, places, local.weights_at(places))
        chosen = np.flatnonzero(places.zone == (INNER_TOE if geometry else CREST))
        needs.append(needs_at(places, scenarios, ground, chosen))
        every.append(places)
        toes.append(geometry)
        add(tables if asked is None else {})
    regular, count = Places.join(every), len(asked["name"]) if asked else 0
    for first in range(0, count, AT_ONCE):
        assert asked is not None
        some = {name: values[first : first + AT_ONCE] for name, values in asked.items()}
        places = _like_the_nearest(dike, some, regular)
        add(soil_at(dike, dike.local, places, dike.local.weights_at(places), some["name"])[0])
    package.add("investigations", investigation_rows(dike, stacked(toes)))
    package.add("investigation_advice", advice_rows(dike, Needs.join(needs), has_verdicts=False))


def _stretches(
    dike: Dike, inputs: Inputs, project: Project
) -> Iterator[tuple[LocalSoil, Places, Table]]:
    """Yield the places of each stretch with its toes. Without terrain they lie on the line."""
    line = dike.trajectory.line
    for stretch in stretches_of(dike, inputs.rasters, project, plain=True):
        local, chainage = stretch.dike.local, stretch.chainage[stretch.chainage < stretch.end]
        assert local is not None
        if not project.settings.terrain.paths:
            yield local, places_along(line, chainage, local.spacing / 2), {}
            continue
        with Sampler(stretch.rasters) as ground:
            cut = Cutter(stretch, ground).at(chainage)
        toes = {
            "chainage_m": chainage,
            "toe_offsets": cut.point_offset[:, TOES],
            "toe_level": cut.point_level[:, Point.INNER_TOE],
        }
        yield local, local.on(cut, line)[0], toes


def _like_the_nearest(dike: Dike, asked: Table, regular: Places) -> Places:
    """Return some asked places, with the zone and the natural ground of the nearest regular one."""
    from scipy.spatial import KDTree

    nearest = regular.take(KDTree(regular.position).query(asked["position"])[1])
    return replace(
        places_along(dike.trajectory.line, asked["chainage"], 0.0),
        position=asked["position"],
        zone=nearest.zone,
        ground_level=nearest.ground_level,
    )
