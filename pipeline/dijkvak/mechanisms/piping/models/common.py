"""What the calculator models of piping share."""

from typing import Any

import numpy as np

from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field, number
from dijkvak.core.model import Row
from dijkvak.core.rows import given_or, picked
from dijkvak.core.rules import built_in_rules
from dijkvak.core.soil import D70, PERMEABILITY
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.formulas import ExitPoint
from dijkvak.mechanisms.piping.rules import piping_rules
from dijkvak.mechanisms.piping.semiprob import Spreads

WBI = piping_rules(built_in_rules("wbi2017"))
PARTS = {"uplift": "opbarsten", "heave": "heave", "sellmeijer": "Sellmeijer"}
MEANS = (
    f.EXIT_WATER_LEVEL.needed(),
    f.RESPONSE_FACTOR,
    f.COVER_THICKNESS.needed(),
    f.EFFECTIVE_COVER_THICKNESS,
    f.COVER_UNIT_WEIGHT,
    f.SEEPAGE_LENGTH.needed(),
    f.AQUIFER_THICKNESS.needed(),
    PERMEABILITY.needed(),
    D70.needed(),
)


def per_part(name: str, en: str, nl: str, unit: str = "") -> list[Field]:
    return [
        number(f"{name}_{part}", f"{en}, {part}", f"{nl}, {dutch}", unit)
        for part, dutch in PARTS.items()
    ]


def exit_point(row: Row, lightest: float) -> ExitPoint:
    values: dict[str, Any] = {name: getattr(row, name, None) for name in ExitPoint._fields}
    effective = given_or(values["effective_cover_thickness"], row.cover_thickness)
    if effective > 0 and not (row.cover_unit_weight or 0) >= lightest:
        raise refusal(
            f"cover_unit_weight is {row.cover_unit_weight}, but a cover needs one above "
            f"{lightest:g} kN/m3.",
            f"cover_unit_weight is {row.cover_unit_weight}, maar een deklaag vraagt meer dan "
            f"{lightest:g} kN/m3.",
        )
    values |= {
        "effective_cover_thickness": effective,
        "response_factor": row.response_factor or 1.0,
        "cover_unit_weight": row.cover_unit_weight or np.nan,
    }
    return ExitPoint(**values)


def uncertain_exit_point(row: Row) -> tuple[ExitPoint, Spreads]:
    """Means and spreads. A response factor that is not given is exactly 1 (7.2.16)."""
    mean = exit_point(row, max(row.cover_unit_weight_shift + 1e-9, WBI.water_unit_weight))
    spreads = picked(Spreads, row)
    if row.cover_unit_weight_sd is None:
        spreads = spreads._replace(
            cover_unit_weight_sd=WBI.cover_unit_weight_cv * mean.cover_unit_weight
        )
    if row.response_factor is None:
        spreads = spreads._replace(response_factor_sd=0.0)
    return mean, spreads


FACTORS = per_part("factor", "Safety factor", "Veiligheidsfactor")
SPREADS = (
    *(
        spread.but(default=getattr(WBI, spread.name))
        for spread in (
            f.EXIT_WATER_LEVEL_SD,
            f.RESPONSE_FACTOR_SD,
            f.COVER_THICKNESS_SD,
            f.AQUIFER_THICKNESS_SD,
            f.SEEPAGE_LENGTH_CV,
            f.PERMEABILITY_CV,
            f.D70_CV,
        )
    ),
    f.spread("cover_unit_weight_sd", "kN/m3"),
    f.UNIT_WEIGHT_SHIFT.but(name="cover_unit_weight_shift", default=WBI.cover_unit_weight_shift),
)
