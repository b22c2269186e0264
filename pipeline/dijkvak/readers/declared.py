"""The one reader of the maps and the tables that mechanisms declare."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Objects, objects
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.features import Features, lay
from dijkvak.core.inputs import ROW_NUMBER, Map, Record, Records, TableFile
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, joined, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.chainages import is_for, warn_of_strays
from dijkvak.readers.maps.vector import LayerSettings, read_features
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table

SHAPES = {  # in the order of their dimension
    "points": Text("points", "punten"),
    "lines": Text("lines", "lijnen"),
    "polygons": Text("polygons", "vlakken"),
}


def read_records(
    wanted: TableFile,
    path: Path,
    columns: Mapping[str, str],
    trajectories: Sequence[Trajectory],
    problems: Problems,
) -> dict[str, Records]:
    """Return, by trajectory id, the rows of a table that are for that trajectory."""
    sheet = replace(
        read_table(path, wanted.fields, columns), can_be_mapped=bool(wanted.columns_key)
    )
    sheet.check_mapping(wanted.fields)
    rows, by_trajectory = sheet.records(wanted.fields), {}
    problems.remarks.append(sheet.unused_columns)
    warn_of_strays(sheet.name, rows, sheet.numbers, trajectories, problems)
    for trajectory in trajectories:
        own = [index for index, row in enumerate(rows) if is_for(row, trajectory)]
        numbers = tuple(sheet.numbers[index] for index in own)
        by_trajectory[trajectory.id] = Records(sheet.name, numbers, tuple(rows[i] for i in own))
    return by_trajectory


def read_map(
    wanted: Map,
    layer: LayerSettings,
    trajectories: Sequence[Trajectory],
    rules: Rules,
    problems: Problems,
) -> dict[str, Features | None]:
    """Return, by trajectory id, the features that lie beside that trajectory.

    A map of which nothing lies beside any dike is of another place, and counts as not given.
    """
    sheet, shapes, records = _features(wanted, layer, problems)
    _check_rows(wanted, sheet, shapes, records, rules)
    strays = warn_of_strays(sheet.name, records, sheet.numbers, trajectories, problems)
    if wanted.reshape:
        try:
            shapes, index = wanted.reshape(shapes)
        except InputError as error:
            raise InputError(*(at(sheet.name, problem) for problem in error.problems)) from None
        records = [records[one] for one in index]
    laid = lay(shapes, records, trajectories, wanted.laying)
    used: set[int] = set()
    for trajectory in trajectories:
        found = laid[trajectory.id]
        laid[trajectory.id] = found = found.take(
            np.array([is_for(values, trajectory) for values in found.values], bool)
        )
        used.update(found.take(found.counts).column(ROW_NUMBER))
    idle = [n for index, n in enumerate(sheet.numbers) if n not in used and index not in strays]
    if trajectories and (idle or not sheet.rows):
        tell = problems.warn if wanted.each_counts or not used else problems.note
        tell(at(sheet.name, _left_out(wanted, idle)))
    return {name: found if used or wanted.may_be_empty else None for name, found in laid.items()}


def _features(
    wanted: Map, layer: LayerSettings, problems: Problems
) -> tuple[Sheet, Objects, list[Record]]:
    """Return the sheet of a map with its shapes and rows. Points may come as a table too."""
    fields = wanted.fields
    is_table = "points" in wanted.shapes and layer.path.suffix.lower() in TABLE_SUFFIXES
    if is_table:
        fields = (*fields, q.X.needed(), q.Y.needed())
        sheet = read_table(layer.path, fields, layer.columns)
        problems.remarks.append(sheet.unused_columns)
    else:
        found = read_features(
            layer.path, problems, layer.layer, layer.columns, may_be_empty=wanted.may_be_empty
        )
        sheet = found.sheet
    sheet.check_mapping(fields)
    sheet.locate([field.needed() for field in wanted.needs_columns])
    rows = sheet.records(fields)
    shapes = objects(shapely.Point(r["x"], r["y"]) for r in rows) if is_table else found.geometries
    return sheet, shapes, [r | {ROW_NUMBER: n} for r, n in zip(rows, sheet.numbers, strict=True)]


def _check_rows(
    wanted: Map, sheet: Sheet, shapes: Objects, records: Sequence[Record], rules: Rules
) -> None:
    parts, owner = shapely.get_parts(shapes, return_index=True)
    dimensions = [list(SHAPES).index(shape) for shape in wanted.shapes]
    misfits = np.unique(owner[~np.isin(shapely.get_dimensions(parts), dimensions)])
    kinds = [SHAPES[shape] for shape in wanted.shapes]
    wrong_shape = Text(
        f"{wanted.key} must hold {joined(kinds, ' or ')}.",
        f"{wanted.key} moet {joined(kinds, ' of ').nl} bevatten.",
    )
    faults: list[str] = [at(sheet.place(index), wrong_shape) for index in misfits]
    for index, record in enumerate(records):
        try:
            if wanted.check:
                wanted.check(record, rules)
        except InputError as error:
            faults += [at(sheet.place(index), problem) for problem in error.problems]
    refuse_many(faults)


def _left_out(wanted: Map, numbers: Sequence[int]) -> Text:
    if not numbers:
        return Text("the layer is empty.", "de laag is leeg.")
    rows, reach = some(map(str, numbers)), wanted.laying.reach
    place = Text("along", "langs") if not wanted.laying.behind_only else Text("behind", "achter")
    return Text(
        f"these rows are not used, as they do not lie {place} the dike within {reach:g} m: {rows}.",
        f"deze rijen zijn niet gebruikt, want ze liggen niet binnen {reach:g} m {place.nl} de "
        f"dijk: {rows}.",
    )
