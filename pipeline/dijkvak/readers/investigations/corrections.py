"""The engineer's own reading of some CPTs and borings: the table under `corrections`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath

import numpy as np

from dijkvak.core import sos
from dijkvak.core.errors import Problems, at, refuse_many
from dijkvak.core.fields import spelt, word
from dijkvak.core.investigations import CLASSES, SAND, Investigation, OwnLayer
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text, joined, simplified, suggestion
from dijkvak.readers.soil.fields import BOTTOM_LEVEL, SOIL_NAME, TOP_LEVEL
from dijkvak.readers.tables.table import read_table

INVESTIGATION_ID = word(
    "investigation_id",
    "CPT or boring",
    "Sondering of boring",
    aliases=spelt("sondering", "boring"),
)
FIELDS = (INVESTIGATION_ID.needed(), TOP_LEVEL, BOTTOM_LEVEL.needed(), SOIL_NAME)
HIGHEST_ADDED = 10.0  # m above a file's ground; a higher layer was given as a depth
# A class may be written in Dutch too, unless the table of soils has a soil of that name.
DUTCH = dict(zip(("veen", "humeuzeklei", "klei", "twijfelachtig", "zand"), CLASSES, strict=True))


def read_own_layers(
    path: Path,
    found: Sequence[Investigation],
    materials: Mapping[str, SoilColumn],
    problems: Problems,
) -> dict[str, tuple[OwnLayer, ...]]:
    """Return by the id of each investigation the layers that the engineer gives it."""
    sheet = read_table(path, FIELDS)
    problems.remarks.append(sheet.unused_columns)
    by_name = _by_name(found)
    own: dict[str, list[OwnLayer]] = defaultdict(list)
    faults: list[str] = []
    for index, row in enumerate(sheet.records(FIELDS)):
        one = by_name.get(row["investigation_id"].casefold())
        name, is_aquifer = _soil(row["soil_name"], materials)
        layer = OwnLayer(row["top_level"], row["bottom_level"], name, bool(is_aquifer))
        if one is None:
            faults.append(at(sheet.place(index), _absent(row["investigation_id"], by_name)))
        elif problem := _problem(layer, is_aquifer, one, own[one.id]):
            faults.append(at(sheet.place(index), problem))
        else:
            own[one.id].append(layer)
    refuse_many(faults)
    return {name: tuple(layers) for name, layers in own.items()}


def _by_name(found: Sequence[Investigation]) -> dict[str, Investigation]:
    """Return the investigations by their ids, and by the names of files that only one has."""
    by_file: dict[str, list[Investigation]] = defaultdict(list)
    for one in found:
        file = PurePosixPath(one.file.casefold())
        for name in {file.name, file.stem}:
            by_file[name].append(one)
    named = {name: each[0] for name, each in by_file.items() if len(each) == 1}
    return named | {one.id.casefold(): one for one in found}


def _soil(name: str, materials: Mapping[str, SoilColumn]) -> tuple[str, bool | None]:
    """Return the name of a soil or class, and whether it is an aquifer, if anything tells."""
    key = simplified(name)
    classes = {simplified(one): one for one in CLASSES} | ({} if key in materials else DUTCH)
    if key in classes:
        return classes[key], classes[key] == CLASSES[SAND]
    if key in materials and np.isfinite(stated := materials[key].aquifer[0]):
        return name, bool(stated)
    return name, sos.is_aquifer(name)


def _absent(name: str, known: Mapping[str, Investigation]) -> Text:
    problem = Text(
        f"investigation_id is {name}, but no CPT or boring is called that.",
        f"investigation_id is {name}, maar geen sondering of boring heet zo.",
    )
    return joined([problem, suggestion(name, known)], " ")


def _problem(
    layer: OwnLayer, is_aquifer: bool | None, one: Investigation, earlier: Sequence[OwnLayer]
) -> Text | None:
    top, bottom = layer.top_level, layer.bottom_level
    if top <= bottom or top > one.ground_level + HIGHEST_ADDED:
        return Text(
            "the layer runs from {top:g} to {bottom:g}. Give levels in m NAP, the higher first.",
            "de laag loopt van {top:g} tot {bottom:g}. Geef hoogtes in m NAP, de hoogste eerst.",
        ).filled(top=top, bottom=bottom)
    if any(top > other.bottom_level and bottom < other.top_level for other in earlier):
        return Text(
            f"the layer overlaps an earlier one of {one.id}. Keep one.",
            f"de laag overlapt een eerdere laag van {one.id}. Houd er één over.",
        )
    if is_aquifer is None:
        known = ", ".join(CLASSES)
        return Text(
            f"nothing tells whether {layer.soil_name} is an aquifer. Give aquifer for it in the "
            f"table of soils, or use one of: {known}.",
            f"het is onbekend of {layer.soil_name} watervoerend is. Vul aquifer in bij de "
            f"grondparameters, of kies uit: {known}.",
        )
    return None
