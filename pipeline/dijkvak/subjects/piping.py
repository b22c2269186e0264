"""Piping, with the layers and the table that `[piping]` names."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
import shapely
from pydantic import BeforeValidator

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, objects
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.rules import Rules
from dijkvak.core.settings import InputPath, Settings, Word
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.drawn import REACH, Drawn, PipingInput
from dijkvak.mechanisms.piping.mechanism import PIPING
from dijkvak.mechanisms.piping.models import MODELS
from dijkvak.mechanisms.piping.piezometer import Piezometers
from dijkvak.readers.chainages import is_for
from dijkvak.readers.maps.vector import Features, LayerSettings, read_layer
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table
from dijkvak.subjects.subject import Subject

LOCATE_STEP = 50.0  # m between the points by which a feature is laid along the dike
BOTTOM = q.DITCH_BOTTOM_LEVEL.but(
    aliases={**q.DITCH_BOTTOM_LEVEL.aliases, "bottom_level": 1, "bodemhoogte": 1}
)
POINTS, LINES = Text("points", "punten"), Text("lines", "lijnen")
# Per layer: the dimensions that its features may have, those in words, and its fields.
LAYERS: dict[str, tuple[tuple[int, ...], Text, tuple[Field, ...]]] = {
    "entry_line": ((1,), LINES, ()),
    "ditches": (
        (1, 2),
        Text("lines or polygons", "lijnen of vlakken"),
        (q.POLDER_LEVEL, q.DITCH_DEPTH, BOTTOM, f.DITCH_WIDTH),
    ),
    "exit_points": ((0,), POINTS, (q.POLDER_LEVEL, BOTTOM, f.PIERCED)),
    "piezometers": ((0,), POINTS, f.PIEZOMETERS),
}

# A file's name will do for a layer that needs no `layer` or `columns`.
Layer = Annotated[
    LayerSettings | None,
    BeforeValidator(lambda value: {"path": value} if isinstance(value, str) else value),
]


class PipingSettings(Settings):
    method: Annotated[Literal["semi_probabilistic", "probabilistic"], Word] = "semi_probabilistic"
    simple_test: InputPath | None = None
    entry_line: Layer = None
    ditches: Layer = None
    exit_points: Layer = None
    piezometers: Layer = None


def read(
    settings: PipingSettings, trajectories: Sequence[Trajectory], rules: Rules, problems: Problems
) -> dict[str, PipingInput]:
    given: dict[str, dict[str, Any]] = {trajectory.id: {} for trajectory in trajectories}
    with problems.collecting():
        if settings.simple_test:
            fields = q.TRAJECTORY_ID, f.COVER_THICKNESS.needed(), f.MINIMUM_RATIO
            sheet = read_table(settings.simple_test, fields)
            records = sheet.records(fields)
            for trajectory in trajectories:
                given[trajectory.id]["simple_test"] = _ratios(sheet, records, trajectory)
    for name in LAYERS:
        with problems.collecting():
            if layer := getattr(settings, name):
                laid = _laid(name, *_features(name, layer, problems), trajectories, problems)
                for trajectory_id, features in laid.items():
                    given[trajectory_id][name] = features
    probabilistic = settings.method == "probabilistic"
    return {name: PipingInput(probabilistic, **own) for name, own in given.items()}


def _ratios(sheet: Sheet, records: list[dict[str, Any]], trajectory: Trajectory) -> Floats | None:
    rows = sorted(
        (record["cover_thickness"], record["minimum_ratio"], index)
        for index, record in enumerate(records)
        if is_for(record, trajectory)
    )
    for (thinner, most, _), (thickness, ratio, index) in pairwise(rows):
        if thickness == thinner or ratio > most:
            problem = Text(
                f"minimum_ratio {ratio:g} at {thickness:g} m follows {most:g} at {thinner:g} m. "
                "Give each thickness once, with no higher ratio for a thicker cover.",
                f"minimum_ratio {ratio:g} bij {thickness:g} m volgt op {most:g} bij {thinner:g} m. "
                "Geef elke dikte eenmaal, zonder hogere verhouding bij een dikkere deklaag.",
            )
            raise InputError(at(sheet.place(index), problem))
    return np.array(rows)[:, :2] if rows else None


def _features(
    name: str, layer: LayerSettings, problems: Problems
) -> tuple[Features, list[dict[str, Any]]]:
    """Points may also come as a table with x and y."""
    dimensions, kind, fields = LAYERS[name]
    fields = (q.TRAJECTORY_ID, *fields)
    if kind == POINTS and layer.path.suffix.lower() in TABLE_SUFFIXES:
        fields = (*fields, q.X.needed(), q.Y.needed())
        sheet = read_table(layer.path, fields, layer.columns)
        records = sheet.records(fields)
        features = Features(sheet, objects(shapely.Point(r["x"], r["y"]) for r in records))
    else:
        features = read_layer(layer, problems)
        sheet, records = features.sheet, features.sheet.records(fields)
    sheet.check_mapping(fields)
    wrong = Text(f"{name} must hold {kind}.", f"{name} moet {kind.nl} bevatten.")
    faults: list[str] = []
    for index, (shape, record) in enumerate(zip(features.geometries, records, strict=True)):
        try:
            if not np.isin(shapely.get_dimensions(shapely.get_parts(shape)), dimensions).all():
                raise InputError(wrong)
            if name == "piezometers":
                Piezometers(*(record[key] for key in Piezometers._fields)).check()
        except InputError as error:
            faults += [at(sheet.place(index), problem) for problem in error.problems]
    refuse_many(faults)
    return features, records


def _laid(
    name: str,
    features: Features,
    records: list[dict[str, Any]],
    trajectories: Sequence[Trajectory],
    problems: Problems,
) -> dict[str, tuple[Drawn, ...]]:
    """By trajectory, the features that lie beside it."""
    parts, owner = shapely.get_parts(features.geometries, return_index=True)
    tree, laid, unused = shapely.STRtree(parts), {}, set(range(len(records)))
    for trajectory in trajectories:
        line = shapely.multilinestrings([shapely.linestrings(p) for p in trajectory.line.parts])
        found = []
        for index in np.sort(tree.query(line, "dwithin", REACH)):
            shape, record = parts[index], records[owner[index]]
            points = shapely.get_coordinates(shapely.segmentize(shape, LOCATE_STEP))
            chainage, offset = trajectory.locate(points)
            in_front = name in ("exit_points", "ditches") and offset.max() <= 0
            if is_for(record, trajectory) and not in_front:
                shape = _as_area(shape, record["ditch_width"]) if name == "ditches" else shape
                found.append(Drawn(shape, chainage.min(), chainage.max(), record))
                unused.discard(owner[index])
        laid[trajectory.id] = tuple(found)
    # A register of ditches covers the whole polder, but each point was put there for a reason.
    if trajectories and unused and (LAYERS[name][1] == POINTS or len(unused) == len(records)):
        rows = some(str(features.sheet.numbers[index]) for index in sorted(unused))
        problem = Text(
            f"not used, being on the wrong side of the dike or over {REACH:g} m from it: rows "
            f"{rows}.",
            f"niet gebruikt, want aan de verkeerde kant van de dijk of meer dan {REACH:g} m ervan: "
            f"rijen {rows}.",
        )
        problems.warn(at(features.sheet.name, problem))
    return laid


def _as_area(ditch: Any, width: float) -> Any:
    if shapely.get_dimensions(ditch) == 2:
        return ditch if ditch.is_valid else shapely.make_valid(ditch).buffer(0.01)
    return ditch.buffer(width / 2, cap_style="flat" if ditch.length else "round")


SUBJECT = Subject("piping", (PIPING,), MODELS, PipingSettings, read)
