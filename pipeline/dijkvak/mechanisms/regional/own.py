"""UNPORTED: the declared inputs in the shape that the unported regional mechanisms expect."""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
import shapely

from dijkvak.core.arrays import Table, objects, take
from dijkvak.core.inputs import ROW_NUMBER
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.inputs import SLIDE_REACH  # noqa: F401


@dataclass(frozen=True)
class Own:
    options: Any
    trees: Any = None
    observations: Any = None
    objects: Any = None
    water: Any = None


def _table(features: Any, wanted: Any) -> Any:
    if features is None:
        return None
    table: Table = {field.name: features.column(field.name) for field in wanted.fields}
    name, rows = wanted.fields[0].name, features.column(ROW_NUMBER)
    table[name] = objects(given or str(n) for given, n in zip(table[name], rows, strict=True))
    table |= {
        "row": rows.astype(int),
        "geometry": shapely.get_coordinates(features.shape),
        "chainage_m": features.chainage,
        "offset_m": features.offset,
        "beyond_end": ~features.counts,
    }
    return take(table, np.argsort(features.chainage, kind="stable"))


def own_of(site: Any) -> Own:
    given = site.inputs.get
    years = given(inputs.YEARS.name)
    derive = given(inputs.DERIVE_SCHEMATISATION_FACTOR.name)
    options = SimpleNamespace(**(vars(years) if years else {}), derive_schematisation_factor=derive)
    if trees := _table(given(inputs.TREES.name), inputs.TREES):
        for size in inputs.TREE_SIZES:
            trees[size.name] = np.array([value or np.nan for value in trees[size.name]], float)
        trees["outside_assessment_profile"] = trees["outside_assessment_profile"].astype(bool)
    if seen := _table(given(inputs.OBSERVATIONS.name), inputs.OBSERVATIONS):
        meanings = [inputs.meaning_of(take(seen, i), site.rules) for i in range(len(seen["row"]))]
        for number, name in enumerate(("code", "object_type", "tracks")):
            seen[name] = objects(meaning[number] for meaning in meanings)
    water = given(inputs.WATER.name)
    outlines = _table(given(inputs.OBJECT_OUTLINES.name), inputs.OBJECTS)
    return Own(options, trees, seen, outlines, None if water is None else water.shape)
