"""The calculator model of the residual width."""

from dataclasses import fields
from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.errors import refusal
from dijkvak.core.fields import level_field, not_negative, number, positive
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import filled, given_or
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import RULES, STOWA
from dijkvak.mechanisms.regional.stability import residual
from dijkvak.mechanisms.regional.stability.factor_models import FRICTION_ANGLE, SIDE, UPLIFT


def _residual(row: Row) -> dict[str, Any]:
    rules = RULES.residual
    values = {field.name: given_or(getattr(row, field.name)) for field in fields(residual.Slide)}
    for level in ("slip_entry_level", "minimum_crest_level"):
        values[level] = given_or(getattr(row, level), row.crest_level)
    if row.observed_settlement_ratios is not None:
        (ratios,) = filled(row, "observed_settlement_ratios")
        if len(ratios) < 2:
            raise refusal(
                "observed_settlement_ratios needs two or more values.",
                "observed_settlement_ratios vraagt twee of meer waarden.",
            )
        values["settlement_ratio"] = residual.observed_settlement_ratio(ratios)
    slide = residual.Slide(**values)
    if slide.slip_exit_level > slide.slip_entry_level:
        raise refusal(
            "slip_exit_level lies above the entry of the slide.",
            "slip_exit_level ligt boven het intredepunt van de afschuiving.",
        )
    scarp = residual.scarp_cotangent(
        row.soil_type,
        row.crest_level - row.slip_exit_level,
        rules,
        undrained_strength=given_or(row.undrained_strength),
        friction_angle=given_or(row.friction_angle),
        compacted=row.compacted,
    )
    left = residual.residual(slide, scarp, rules)
    outcome = residual.judged(
        slide,
        left,
        rules,
        inward=row.side == "inward",
        uplift=row.uplift,
        hazardous_object=row.hazardous_object,
        discharge=given_or(row.overtopping_discharge),
    )
    extra = {"settlement_ratio": slide.settlement_ratio, "secondary_slope_cotangent": scarp}
    return left._asdict() | extra | outcome.results()


RESIDUAL = Model(
    "residual-width",
    Text("Residual width after a slide", "Restbreedte na afschuiving"),
    STOWA + "3 and 4",
    (
        SIDE,
        level_field("crest_level", "Crest level", "Kruinhoogte").needed(),
        not_negative("crest_width", "Crest width", "Kruinbreedte", "m").needed(),
        level_field("slip_exit_level", "Level of the exit", "Hoogte uittredepunt").needed(),
        number(
            "slip_entry_distance", "Entry behind the crest line", "Intrede in de kruin", "m"
        ).needed(),
        level_field("slip_entry_level", "Level of the entry", "Hoogte intredepunt"),
        level_field("minimum_crest_level", "Lowest allowed crest", "Minimale kruinhoogte"),
        not_negative(
            "opposite_slope_cotangent", "Other slope, 1 in", "Andere talud, 1 op", default=0.0
        ),
        f.SOIL_TYPE,
        f.UNDRAINED_STRENGTH,
        FRICTION_ANGLE,
        f.COMPACTED.but(default=False),
        f.SETTLEMENT_RATIO.but(default=RULES.residual.settlement_ratio),
        f.SETTLEMENT_RATIO.but(name="observed_settlement_ratios", kind="numbers"),
        UPLIFT,
        f.HAZARDOUS_OBJECT.but(default=False),
        f.OVERTOPPING_DISCHARGE,
        f.EROSION_ALLOWANCE,
        not_negative(
            "margin",
            "From critical to norm circle",
            "Van kritieke tot normcirkel",
            "m",
            default=0.0,
        ),
        not_negative(
            "margin_credit", "Share that counts", "Deel dat meetelt", at_most=1, default=0.0
        ),
        not_negative(
            "secondary_reduction",
            "Factor on the second slide",
            "Factor op de vervolgafschuiving",
            at_most=1,
            default=1.0,
        ),
        positive(
            "width_reduction",
            "Factor on the required width",
            "Factor op de vereiste breedte",
            at_most=1,
            default=1.0,
        ),
    ),
    (
        f.SETTLEMENT_RATIO,
        not_negative("secondary_slope_cotangent", "Final scarp, 1 in", "Eindtalud, 1 op"),
        level_field("slid_level", "Level after the slide", "Hoogte na afschuiving"),
        not_negative("primary_width", "Lost in the slide", "Verlies door de afschuiving", "m"),
        not_negative("secondary_width", "Lost afterwards", "Verlies daarna", "m"),
        not_negative("residual_width", "Residual width", "Restbreedte", "m"),
        not_negative("required_width", "Required width", "Vereiste breedte", "m"),
        q.VERDICT,
        q.REASON,
    ),
    _residual,
)
MODELS = (RESIDUAL,)
