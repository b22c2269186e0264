"""The verdict on inward and outward stability for each cross-section of a regional dike."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dijkvak.core.arrays import from_rows, objects
from dijkvak.core.fields import Field
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, NO_DATA, Assessment, Ledger
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import strengths
from dijkvak.mechanisms.regional.own import Own, load_lacks
from dijkvak.mechanisms.regional.slopes import LEVELS, Judgement, Slopes
from dijkvak.mechanisms.regional.soils import soil_types
from dijkvak.mechanisms.stability import fields as slope
from dijkvak.mechanisms.stability.assess import CODES, UNDER_WATER, UNKNOWN_LOW_WATER
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD, UNKNOWN_VOID
from dijkvak.mechanisms.stability.report import described, keep_planes, note_doubts
from dijkvak.mechanisms.stability.schematisation import aquifers_of

NORM_CIRCLE = Text("Norm circle", "Normcirkel")
NO_BED = Text(
    "for the bed of the water, give water_depth", "geef water_depth voor de bodem van het water"
)
VERTICAL_BANK = Text(
    "the bank is taken as vertical under water: add bathymetry or a survey",
    "de oever is onder water verticaal genomen: voeg bodemhoogte of een meting toe",
)
NO_DROUGHT = Text(
    "drought has not been assessed on this peat: give drought_phreatic_level and dried_unit_weight",
    "droogte is op dit veen niet beoordeeld: geef drought_phreatic_level en dried_unit_weight",
)


def assess(side: int, site: Site, own: Own) -> Assessment:
    ledger = site.ledger()
    slopes = Slopes(site, own, side, ledger)
    details: list[dict[str, Any]] = [{} for _ in range(len(site))]
    judged = {row: slopes.judge(row) for row in slopes.cases}
    for row, one in judged.items():
        if note_doubts(ledger, row, one.outcomes):
            _record(ledger, row, _with_bank(ledger, slopes, row, one))
            _note_defaults(ledger, slopes, row, one)
            details[row] = one.details | _slide(ledger, row, one) | slopes.critical_state(row)
            del details[row]["requirements"]
    judged = {row: one for row, one in judged.items() if details[row]}
    governing = {row: one.governing for row, one in judged.items()}
    keep_planes(site, ledger, CODES[side], governing)
    if every := [(row, outcome) for row, one in judged.items() for outcome in one.outcomes]:
        ledger.add(
            f"{CODES[side]}_scenarios",
            [row for row, _ in every],
            **described(dict(enumerate(outcome for _, outcome in every)), len(every)),
            weight=np.array([outcome.case.weight for _, outcome in every]),
            required_factor=np.concatenate([x.details["requirements"] for x in judged.values()]),
        )
    table = described(governing, len(site)) | from_rows(details)
    return ledger.close(
        **table,
        water_level=slopes.water_level,
        segment_id=objects(segment and segment.id for segment in site.segments("stability")),
    )


def _record(ledger: Ledger, row: int, one: Judgement) -> None:
    for doubt in one.doubts:
        ledger.withhold_pass([row], *doubt)
    if one.step.verdict == NO_DATA:
        ledger.lack([row], one.step.name, one.step.reason)
    ledger.decide([row], one.step.verdict, one.step.reason)


def _with_bank(ledger: Ledger, slopes: Slopes, row: int, one: Judgement) -> Judgement:
    """A bed from `water_depth` starts at the waterline, which can cause a fail by itself."""
    if not slopes.unseen_bank[row] or math.isnan(slopes.given["water_depth"][row]):
        return one
    ledger.assume([row], "vertical_bank")
    if one.step.verdict != FAIL:
        return one
    return replace(one, step=one.step._replace(reason=joined([one.step.reason, VERTICAL_BANK])))


def _note_defaults(ledger: Ledger, slopes: Slopes, row: int, one: Judgement) -> None:
    defaults = [f.MODEL_FACTOR, slope.PHREATIC_LEVEL]
    defaults += [slope.AQUIFER_HEAD if slopes.side == INWARD else slope.LOW_WATER_LEVEL]
    defaults += [] if slopes.own.options.derive_schematisation_factor else [f.SCHEMATISATION_FACTOR]
    for default in defaults:
        if math.isnan(slopes.given[default.name][row]):
            ledger.assume([row], default)
    if slopes.site.attribute(f.REGIONAL_TYPE)[row] is None:
        ledger.assume([row], f.REGIONAL_TYPE)
    profile, deepest = one.governing.case.profile, min(x.slip.exit_level for x in one.outcomes)
    unknown = slopes.side == OUTWARD and math.isnan(slopes.given["low_water_level"][row])
    if unknown and deepest < profile.level(profile.toe) - UNDER_WATER:
        ledger.withhold_pass([row], slope.LOW_WATER_LEVEL, UNKNOWN_LOW_WATER)
    no_bed = slopes.side == OUTWARD and math.isnan(slopes.given["water_depth"][row])
    if no_bed and UNKNOWN_VOID in profile.doubts:
        ledger.withhold_pass([row], f.WATER_DEPTH, NO_BED)
    if one.details["unconfirmed"]:
        ledger.assume([row], strengths.UNCONFIRMED)
    untested = slopes.side == INWARD and math.isnan(slopes.given["drought_phreatic_level"][row])
    if untested and _holds_peat(slopes, row):
        ledger.assume([row], "no_drought")
        ledger.add("findings", [row], severity="info", message=NO_DROUGHT)


def _holds_peat(slopes: Slopes, row: int) -> bool:
    """In the dike's body, or in the cover behind it."""
    kinds = [*soil_types(slopes.body_of(row))]
    for case in slopes.cases[row]:
        ground, column = case.profile.level(case.profile.inner_toe), case.column
        sand = np.fmax(aquifers_of(column, ground).covered_top, case.bottom)
        kinds += [*soil_types(column)[(column.bottoms < ground) & (column.tops > sand)]]
    return "peat" in kinds


def _slide(ledger: Ledger, row: int, one: Judgement) -> dict[str, Any]:
    if one.slide is None:
        return {}
    _, circle, slide, left = one.slide
    outline = circle.slip.outline(25)
    ledger.draw([row], "plane", NORM_CIRCLE, [outline.x], [outline.z])
    return left._asdict() | vars(slide)


def _mechanism(side: int, *attributes: Field) -> Mechanism:
    return Mechanism(
        CODES[side],
        "regional",
        partial(assess, side),
        soil="stability",
        soil_parameters=(
            *(
                x.but(required=x.required or x is slope.FRICTION_ANGLE)
                for x in slope.SOIL_PARAMETERS
            ),
            f.SOIL_TYPE,
            f.ORGANIC,
            f.COHESION_FACTOR,
            f.FRICTION_FACTOR,
            f.UNDRAINED_STRENGTH,
            f.COMPACTED,
            f.DRIED_UNIT_WEIGHT,
        ),
        attributes=(
            f.TEST_LEVEL,
            *slope.MODEL_ATTRIBUTES,
            *(x for x in LEVELS if x is not slope.LOW_WATER_LEVEL),
            f.REGIONAL_TYPE,
            f.SCHEMATISATION_FACTOR,
            f.MODEL_FACTOR,
            f.REQUIRED_INDEX,
            f.SHORT_CIRCUIT_POSSIBLE,
            f.SETTLEMENT_RATIO,
            f.HAZARDOUS_OBJECT,
            *attributes,
        ),
        lacks=load_lacks,
        dividers=(
            Divider("slope_height", Text("Height of the slope", "Hoogte van het talud"), "m", 0.5),
            Divider("factor", Text("Safety factor", "Veiligheidsfactor"), "", 0.2),
        ),
    )


INWARD_STABILITY = _mechanism(INWARD, f.DROUGHT_PHREATIC_LEVEL, f.DROUGHT_HINTERLAND_LEVEL)
OUTWARD_STABILITY = _mechanism(
    OUTWARD, slope.LOW_WATER_LEVEL, f.WATER_DEPTH, f.OUTWARD_REDUCTION, f.EROSION_ALLOWANCE
)
