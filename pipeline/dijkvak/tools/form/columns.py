"""The columns of the user's files, and the fields that the form can map them to."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from dijkvak.core import quantities as q
from dijkvak.core import soil
from dijkvak.core.errors import InputError, Problems
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Map, TableFile
from dijkvak.readers import divisions, judgements, posts, trajectories
from dijkvak.readers.chainages import CHAINAGE
from dijkvak.readers.loads.folder import LOCATION_ID
from dijkvak.readers.loads.locations import FREQUENCY, LOAD_FIELDS
from dijkvak.readers.maps.vector import read_features
from dijkvak.readers.soil.fields import PROFILE_FIELDS, SCENARIO_FIELDS
from dijkvak.readers.tables.cells import as_text, is_blank
from dijkvak.readers.tables.sheet import Sheet
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table
from dijkvak.readers.terrain.points import EDIT_FIELDS
from dijkvak.subjects import ATTRIBUTES, KEYS, SOIL_PARAMETERS

STRETCH = (q.TRAJECTORY_ID, *CHAINAGE)
EXAMPLES = 3  # values of a column that are shown


def mappable(key: str) -> list[Field]:
    """Return the fields that can be named under a key such as `piping.ditches.columns`."""
    table, _, name = key.rpartition(".")
    declared = KEYS.get(table)
    if isinstance(declared, Map):
        return [*declared.fields, *([q.X, q.Y] if "points" in declared.shapes else [])]
    for one in KEYS.values():
        if isinstance(one, TableFile) and (one.table, one.columns_key) == (table, name):
            return list(one.fields)
    common: Mapping[str, Sequence[Field]] = {
        "trajectories": (q.TRAJECTORY_ID, trajectories.WATER_SIDE, *trajectories.PROPERTIES),
        "soil": (*SCENARIO_FIELDS, *PROFILE_FIELDS, soil.AQUIFER, *SOIL_PARAMETERS.values()),
        "loads": (*LOAD_FIELDS, FREQUENCY),
        "loads.locations": (LOCATION_ID, q.X, q.Y),
        "attributes": (*STRETCH, *ATTRIBUTES.values()),
        "points": EDIT_FIELDS,
        "sections": (*STRETCH, divisions.NAME, judgements.MECHANISM),
        "judgements": (*STRETCH, *judgements.JUDGEMENT_FIELDS),
        "reviews": (*STRETCH, *judgements.REVIEW_FIELDS),
        "posts": (posts.NAME,),
    }
    return list({one.name: one for one in common.get(table, ())}.values())


def columns_in(
    key: str, path: Path, layer: str | None, mapping: Mapping[str, str]
) -> list[dict[str, object]]:
    """Return each column of a file with some values, and the fields that it gives unmapped."""
    fields = mappable(key)
    if path.suffix.lower() in TABLE_SUFFIXES:
        sheet = read_table(path, fields, mapping)
    else:
        sheet = read_features(path, Problems(), layer, may_be_empty=True).sheet
    sheet = replace(sheet, columns={})
    return [
        {
            "name": heading,
            "examples": _examples(sheet, index),
            "known_as": [one.name for one in fields if _gives(sheet, index, one)],
        }
        for index, heading in enumerate(sheet.header)
        if heading
    ]


def _examples(sheet: Sheet, index: int) -> list[str]:
    cells = (row[index] for row in sheet.rows[:100] if not is_blank(row[index]))
    return list(dict.fromkeys(as_text(cell)[:40] for cell in cells))[:EXAMPLES]


def _gives(sheet: Sheet, index: int, field: Field) -> bool:
    with suppress(InputError):  # several columns claim it, so the user must choose
        column = sheet.find(field)
        return column is not None and column[0] == index
    return False
