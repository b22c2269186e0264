"""The verdict on inward and outward stability for each cross-section of a regional dike."""

import math
from functools import partial
from typing import Any

import numpy as np

from dijkvak.core.arrays import objects
from dijkvak.core.fields import Field
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.unported import Divider, Mechanism
from dijkvak.core.verdict import FAIL, Assessment, Ledger, Outcome
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.height.assess import HEIGHT
from dijkvak.mechanisms.regional.own import Own, own_of
from dijkvak.mechanisms.regional.soils import soil_types
from dijkvak.mechanisms.regional.stability.slopes import LEVELS, Judgement, Slopes
from dijkvak.mechanisms.stability import fields as slope
from dijkvak.mechanisms.stability.planes import (
    CODES,
    described,
    keep_planes,
    keep_scenarios,
    note_doubts,
    warn_of_narrow_passes,
)
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD, UNKNOWN_VOID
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
    # All verdicts come before CSSM, so that each search can begin where its neighbour's ended.
    judged = {row: slopes.judge(row) for row in slopes.cases}
    judged = {row: one for row, one in judged.items() if note_doubts(ledger, row, one.solutions)}
    for row, one in judged.items():
        _note_bank(slopes, row, one.outcome)
        ledger.enter(row, one.outcome.having(**slopes.critical_state(row)))
        _note_defaults(ledger, slopes, row, one)
        if one.slide:
            outline = one.slide.norm_circle.slip.outline(25)
            ledger.draw(row, "plane", NORM_CIRCLE, [outline.x], [outline.z])
    if side == INWARD:
        undescribed = np.isnan(slopes.given["drought_phreatic_level"])
        untested = [row for row in judged if undescribed[row] and _holds_peat(slopes, row)]
        ledger.assume(untested, "no_drought")
        ledger.warn(untested, NO_DROUGHT)
    warn_of_narrow_passes(ledger, [row for row, one in judged.items() if one.narrow])
    governing = {row: one.governing for row, one in judged.items()}
    keep_planes(site, ledger, CODES[side], governing)
    keep_scenarios(
        ledger,
        CODES[side],
        {row: one.solutions for row, one in judged.items()},
        required_factor=np.array([x for one in judged.values() for x in one.requirements]),
    )
    return ledger.close(
        **described(governing, len(site)),
        water_level=slopes.water_level,
        segment_id=objects(segment and segment.id for segment in site.segments("stability")),
    )


def _note_bank(slopes: Slopes, row: int, outcome: Outcome) -> None:
    """A bed from `water_depth` starts at the waterline, which can cause a fail by itself."""
    if slopes.unseen_bank[row] and not math.isnan(slopes.given["water_depth"][row]):
        outcome.assumed.add("vertical_bank")
        if outcome.verdict == FAIL:
            outcome.reason = joined([outcome.reason, VERTICAL_BANK])


def _note_defaults(ledger: Ledger, slopes: Slopes, row: int, one: Judgement) -> None:
    defaults = [f.MODEL_FACTOR, slope.PHREATIC_LEVEL]
    defaults += [slope.AQUIFER_HEAD if slopes.side == INWARD else slope.LOW_WATER_LEVEL]
    defaults += [] if slopes.own.options.derive_schematisation_factor else [f.SCHEMATISATION_FACTOR]
    for default in defaults:
        if math.isnan(slopes.given[default.name][row]):
            ledger.assume(row, default)
    if slopes.site.attribute(f.REGIONAL_TYPE)[row] is None:
        ledger.assume(row, f.REGIONAL_TYPE)
    no_bed = slopes.side == OUTWARD and math.isnan(slopes.given["water_depth"][row])
    if no_bed and UNKNOWN_VOID in one.governing.case.profile.doubts:
        ledger.withhold_pass(row, f.WATER_DEPTH, NO_BED)


def _holds_peat(slopes: Slopes, row: int) -> bool:
    """In the dike's body, or in the cover behind it."""
    kinds = [*soil_types(slopes.body_of(row))]
    for case in slopes.cases[row]:
        ground, column = case.profile.level(case.profile.inner_toe), case.column
        sand = np.fmax(aquifers_of(column, ground).covered_top, case.bottom)
        kinds += [*soil_types(column)[(column.bottoms < ground) & (column.tops > sand)]]
    return "peat" in kinds


def _mechanism(side: int, *attributes: Field) -> "Any":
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
        takes=(*inputs.LOAD, inputs.DERIVE_SCHEMATISATION_FACTOR, inputs.OBJECT_OUTLINES),
        after=(HEIGHT,),
        own_of=own_of,
        dividers=(
            Divider("slope_height", Text("Height of the slope", "Hoogte van het talud"), "m", 0.5),
            Divider("factor", Text("Safety factor", "Veiligheidsfactor"), "", 0.2),
        ),
    )


INWARD_STABILITY = _mechanism(INWARD, f.DROUGHT_PHREATIC_LEVEL, f.DROUGHT_HINTERLAND_LEVEL)
OUTWARD_STABILITY = _mechanism(
    OUTWARD, slope.LOW_WATER_LEVEL, f.WATER_DEPTH, f.OUTWARD_REDUCTION, f.EROSION_ALLOWANCE
)
