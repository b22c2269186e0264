"""The models that give the cover and the aquifer at an exit point."""

from typing import Any

import numpy as np

from dijkvak.core.errors import refusal
from dijkvak.core.fields import (
    flag,
    level_field,
    number,
    word,
)
from dijkvak.core.model import Model, Row
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.core.sos import is_aquifer
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.column import aquifers
from dijkvak.mechanisms.piping.cover import effective_cover
from dijkvak.mechanisms.piping.models.common import WBI


def _cover(row: Row) -> dict[str, Any]:
    x, z = row.ditch_x, row.ditch_z
    if not (
        len(x) == len(z) == 4
        and (np.diff(x) >= 0).all()
        and np.isfinite(z).all()
        and z[1] <= z[0]
        and z[2] <= z[3]
    ):
        raise refusal(
            "ditch_x and ditch_z need four values each, by rising x: bank, bottom, bottom, bank.",
            "ditch_x en ditch_z vragen elk vier waarden, met oplopende x: insteek, bodem, "
            "bodem, insteek.",
        )
    thickness, rule = effective_cover(x, z, row.aquifer_top_level)
    return {"effective_cover_thickness": thickness, "rule": rule}


def _column(row: Row) -> dict[str, Any]:
    tops = row.layer_tops
    lists = {"permeability": row.permeabilities, "unit_weight": row.unit_weights, "d70": row.d70s}
    lists = {name: values for name, values in lists.items() if values is not None}
    same = all(len(values) == len(tops) for values in (row.layer_units, *lists.values()))
    if not (
        same
        and len(tops)
        and all(row.layer_units)
        and (np.diff(tops, append=row.bottom_level) < 0).all()
    ):
        raise refusal(
            "the lists need a value per layer, and layer_tops must fall towards bottom_level.",
            "de lijsten vragen een waarde per laag, en layer_tops moet dalen naar bottom_level.",
        )
    flags = np.array([bool(is_aquifer(name)) for name in row.layer_units], float)
    column = SoilColumn("", tops, row.bottom_level, tuple(row.layer_units), flags, lists)
    for aquifer in aquifers(column, np.array([row.ground_level]), WBI.thinnest_aquifer):
        if aquifer.present[0]:
            first = {name: values[0] for name, values in aquifer._asdict().items()}
            return first | {
                "has_aquifer": True,
                "aquifer_top_level": first["top_level"],
                "aquifer_thickness": first["thickness"],
            }
    return {"has_aquifer": False}


COVER = Model(
    "piping-cover",
    Text("Effective cover under a ditch", "Effectieve deklaag onder een sloot"),
    "piping-wbi2017, C.2",
    (
        number("ditch_x", "Bank, bottom, bottom, bank: x", "Insteek, bodem, bodem, insteek: x", "m")
        .listed()
        .needed(),
        number("ditch_z", "Their levels", "Hun hoogtes", "m NAP").listed().needed(),
        f.AQUIFER_TOP_LEVEL.needed(),
    ),
    (f.EFFECTIVE_COVER_THICKNESS, word("rule", "Rule", "Regel")),
    _cover,
)
COLUMN = Model(
    "piping-column",
    Text(
        "Cover and first aquifer of a soil column",
        "Deklaag en eerste watervoerende laag van een bodemprofiel",
    ),
    "piping-wbi2017, 5.2, 7.2.4 to 7.2.9 and H.3.4",
    (
        level_field("ground_level", "Ground level", "Maaiveld", required=True),
        level_field(
            "bottom_level", "Bottom of the column", "Onderkant van het profiel", required=True
        ),
        level_field("layer_tops", "Tops of the layers", "Bovenkanten van de lagen")
        .listed()
        .needed(),
        word("layer_units", "SOS units", "SOS-eenheden").listed().needed(),
        *(
            p.but(name=name, kind="numbers", aliases={})
            for p, name in (
                (PERMEABILITY, "permeabilities"),
                (UNIT_WEIGHT, "unit_weights"),
                (D70, "d70s"),
            )
        ),
    ),
    (
        flag("has_aquifer", "Has an aquifer", "Heeft een watervoerende laag"),
        f.COVER_THICKNESS,
        f.COVER_UNIT_WEIGHT,
        f.AQUIFER_TOP_LEVEL,
        f.AQUIFER_THICKNESS,
        PERMEABILITY,
        D70,
    ),
    _column,
)
