"""The models that give the entry point and the response factor."""

from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.fields import (
    level_field,
    not_negative,
    number,
    positive,
)
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import given_or, picked
from dijkvak.core.soil import PERMEABILITY
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import piezometer, seepage


def _seepage(row: Row) -> dict[str, Any]:
    transmissivity = row.permeability * row.aquifer_thickness
    foreland = seepage.leakage_length(
        transmissivity, row.foreland_cover_thickness, row.foreland_cover_permeability
    )
    effective = seepage.effective_length(row.foreland_length, foreland)
    cover = np.array([row.hinterland_cover_thickness, row.hinterland_cover_permeability], float)
    hinterland = seepage.leakage_length(transmissivity, *cover)
    return {
        "foreland_leakage_length": foreland,
        "effective_foreland_length": effective,
        "seepage_length": seepage.seepage_length(
            row.dike_base_width + row.exit_distance, effective
        ),
        "hinterland_leakage_length": hinterland,
        "response_factor": seepage.response_factor(
            effective_foreland=effective,
            dike_base=row.dike_base_width,
            exit_distance=row.exit_distance,
            hinterland_length=row.hinterland_length or np.inf,
            hinterland_leakage=hinterland,
        ),
    }


def _piezometer(row: Row) -> dict[str, Any]:
    pair = picked(piezometer.Piezometers, row)
    pair.check()
    steady, storm = piezometer.exit_heads(
        pair, water_level=row.water_level, distance=row.piezometer_exit_distance
    )
    reference = given_or(row.exit_water_level, row.polder_head)
    head = row.water_level - reference
    return piezometer.leakage(pair)._asdict() | {
        "steady_exit_head": steady,
        "exit_head": storm,
        "response_factor": (storm - reference) / head if head > 0 else None,
    }


SEEPAGE = Model(
    "piping-seepage",
    Text("Seepage length and response factor", "Kwelweglengte en dempingsfactor"),
    "piping-wbi2017, 7.2.1, 7.2.14 and E",
    (
        PERMEABILITY.needed(),
        f.AQUIFER_THICKNESS.needed(),
        f.FORELAND_LENGTH.needed(),
        f.FORELAND_COVER_THICKNESS.needed(),
        f.FORELAND_COVER_PERMEABILITY.needed(),
        positive(
            "dike_base_width",
            "From outer to inner toe",
            "Van buitenteen tot binnenteen",
            "m",
            required=True,
        ),
        not_negative(
            "exit_distance",
            "From inner toe to exit point",
            "Van binnenteen tot uittredepunt",
            "m",
            default=0.0,
        ),
        f.HINTERLAND_COVER_THICKNESS,
        f.HINTERLAND_COVER_PERMEABILITY,
        f.HINTERLAND_LENGTH,
    ),
    (
        not_negative(
            "foreland_leakage_length", "Leakage length, foreland", "Leklengte voorland", "m"
        ),
        not_negative(
            "effective_foreland_length",
            "Effective foreland length",
            "Effectieve voorlandlengte",
            "m",
        ),
        f.SEEPAGE_LENGTH,
        not_negative(
            "hinterland_leakage_length", "Leakage length, hinterland", "Leklengte achterland", "m"
        ),
        f.RESPONSE_FACTOR,
    ),
    _seepage,
)

PIEZOMETER = Model(
    "piezometer",
    Text(
        "Leakage lengths and response factor from piezometers",
        "Leklengtes en dempingsfactor uit peilbuizen",
    ),
    "piping-wbi2017, K",
    (
        *f.PIEZOMETERS,
        number(
            "piezometer_exit_distance",
            "From the near piezometer to the exit point",
            "Van de nabije peilbuis tot het uittredepunt",
            "m",
            required=True,
        ),
        q.WATER_LEVEL.needed(),
        f.EXIT_WATER_LEVEL,
    ),
    (
        not_negative("leakage_length", "Leakage length, steady", "Leklengte, stationair", "m"),
        not_negative(
            "entry_distance", "To the entry point, steady", "Tot het intredepunt, stationair", "m"
        ),
        not_negative("tidal_leakage_length", "Leakage length, tide", "Leklengte, getij", "m"),
        not_negative(
            "tidal_entry_distance", "To the entry point, tide", "Tot het intredepunt, getij", "m"
        ),
        not_negative("storm_leakage_length", "Leakage length, storm", "Leklengte, storm", "m"),
        level_field(
            "steady_exit_head",
            "Steady head at the exit point",
            "Stationaire stijghoogte bij het uittredepunt",
        ),
        level_field(
            "exit_head",
            "Storm head at the exit point",
            "Stijghoogte in de storm bij het uittredepunt",
        ),
        f.RESPONSE_FACTOR,
    ),
    _piezometer,
)
