"""The calculator models of flow slides: the bank, its two tests and its sand."""

from typing import Unpack

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Numbers
from dijkvak.core.cpt import Cpt
from dijkvak.core.errors import refusal
from dijkvak.core.fields import (
    Bounded,
    Field,
    flag,
    level_field,
    not_negative,
    number,
    positive,
    word,
)
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rows import absent, as_long_as, filled, needed, picked, spread_over
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, PASS, TAILORED
from dijkvak.mechanisms.flow_slide import detailed, simple, state
from dijkvak.mechanisms.flow_slide import fields as f
from dijkvak.mechanisms.flow_slide import results as r
from dijkvak.mechanisms.flow_slide.bank import Bank, Shore, find_bank
from dijkvak.mechanisms.flow_slide.results import MANUAL, STANDARD, origin
from dijkvak.mechanisms.flow_slide.retrogression import (
    exceedance,
    retrogression_length,
    runout_slope,
    usual_slide,
)
from dijkvak.mechanisms.flow_slide.rules import WBI

NEXT_STEP = {PASS: "none", FAIL: "detailed", TAILORED: "tailored"}
CAUTIOUS = {
    "state_parameter": WBI.cautious_state_parameter,
    "d50": WBI.cautious_d50,
    "cohesive_layers_factor": max(WBI.cohesive_layers_factors),
    "migration_rate": WBI.reference_migration_rate,
}


def _bank(row: Row) -> Answer:
    """Return the bank in a profile, whose water may lie on either side."""
    x, z = filled(row, "x", "z")
    toe, crest = row.outer_toe_x, row.outer_crest_x
    if x[0] > x[-1]:
        x, z = x[::-1], z[::-1]
    if (np.diff(x) < 0).any() or toe == crest or min(toe, crest) < x[0] or max(toe, crest) > x[-1]:
        raise refusal(
            "x must be in order, with outer_crest_x and outer_toe_x apart and within it.",
            "x moet op volgorde staan, met outer_crest_x en outer_toe_x apart en erbinnen.",
        )
    toe_level, crest_level = np.interp([toe, crest], x, z)
    if crest_level <= toe_level:
        raise refusal(
            "the profile is no higher at outer_crest_x than at outer_toe_x.",
            "het profiel ligt bij outer_crest_x niet hoger dan bij outer_toe_x.",
        )
    way = 1 if toe > crest else -1
    distance, z = (x[::way] - toe) * way, z[::way]
    distance, z = np.append(0.0, distance[distance > 0]), np.append(toe_level, z[distance > 0])
    height = crest_level - toe_level
    shore = Shore(height, abs(toe - crest) / height, row.low_water_level)
    if (found := find_bank(distance, z, shore, WBI, row.slope_rule)) is None:
        return {"status": "no_channel"}
    return vars(found.bank) | {
        "status": "ok",
        "reaches_bottom": len(found.x) < len(distance),
        "channel_edge_x": toe + way * found.x[found.edge],
        "channel_edge_level": found.z[found.edge],
        "channel_bottom_x": toe + way * found.x[-1],
        "channel_bottom_level": found.z[-1],
        "assessment_level": found.assessment_level,
        "fictitious_height": found.bank.fictitious_height,
    }


def _simple(row: Row) -> Answer:
    """Return the criteria and the verdict of the simple test."""
    assumed = []
    if row.influence_zone_width is None:
        row.influence_zone_width = WBI.influence_zone(row.dike_height)
        assumed.append("influence_zone_width")
    if row.interval_slope_cotangents is not None:
        row.interval_slope_cotangents = filled(row, "interval_slope_cotangents")[0].tolist()
    conditions = picked(simple.Conditions, row)
    criteria = simple.criteria(picked(Bank, row), conditions, WBI)
    decision = simple.decide(criteria, conditions, WBI)
    return {
        **{field.name: getattr(criteria, field.name) for field in CRITERIA},
        **decision._asdict(),
        "next_step": NEXT_STEP[decision.verdict],
        "assumed": assumed,
    }


def _retrogression(row: Row) -> Answer:
    """Return the length of one slide, and how likely an allowable length is to be exceeded."""
    slide = usual_slide(row.channel_depth, row.bank_slope_cotangent, row.channel_bottom_width, WBI)
    slide = slide._replace(
        scarp_slope=float(row.scarp_slope_cotangent),
        scarp_height_ratio=float(row.scarp_height_ratio),
        area_ratio=float(row.area_ratio),
    )
    results = {"retrogression_length": retrogression_length(slide, row.runout_slope_cotangent)}
    if row.allowed_retrogression is None:
        return results
    return results | exceedance(slide, row.allowed_retrogression, row.method, WBI)._asdict()


def _detailed(row: Row) -> Answer:
    """Return the detailed test of a section, with cautious guesses for what the row leaves out."""
    assumed = absent(row, *CAUTIOUS)
    vars(row).update({name: CAUTIOUS[name] for name in assumed})
    weights = filled(row, "scenario_probabilities")[0]
    if not weights.sum() > 0:
        raise refusal(
            "scenario_probabilities are all 0.",
            "alle scenariokansen (scenario_probabilities) zijn 0.",
        )

    row.contains_sand = [word == "true" for word in row.contains_sand]

    def each(name: str) -> Numbers:
        return spread_over(row, name, len(weights), "scenario_probabilities")

    depth, slope = each("channel_depth"), row.bank_slope_cotangent
    if row.fictitious_height is None:
        shore = needed(row, "foreland_width", "dike_height", "outer_slope_cotangent")
        bank = Bank(depth, slope, shore[0], shore[1], shore[2], 0, row.edge_height_above_low_water)
        row.fictitious_height = bank.fictitious_height
    frequencies = each("contains_sand") * detailed.frequency(
        channel_depth=depth,
        fictitious_height=each("fictitious_height"),
        slope=slope,
        state_parameter=each("state_parameter"),
        d50=each("d50"),
        cohesive_layers_factor=each("cohesive_layers_factor"),
        migration_rate=row.migration_rate,
        rules=WBI,
    )
    results = _exceedance(row, depth.max(), assumed)
    length, beyond = row.section_length, results["probability_exceedance"]
    weights = weights / weights.sum()
    section = detailed.section_result(frequencies, weights, beyond, length, WBI, row.length_rule)
    if row.norm is not None:
        results["required_probability_direct"] = detailed.required_as_direct(
            norm=q.as_probability(row.norm),
            trajectory_length=needed(row, "trajectory_length")[0],
            section_length=length,
            rules=WBI,
        )
    return {
        **results,
        **section._asdict(),
        "fictitious_height": each("fictitious_height").max(),
        "scenario_frequencies_per_km": frequencies,
        "verdict": section.verdict,
        "assumed": assumed,
        "warning": detailed.CLOSE_PASS if section.is_close_pass else None,
    }


def _exceedance(row: Row, depth: float, assumed: list[str]) -> dict[str, Numbers]:
    """Return the allowable retrogression and its exceedance: as given, or else computed."""
    allowed, zone = row.allowed_retrogression, row.influence_zone_width
    derivable = row.foreland_width is not None and (zone, row.dike_height) != (None, None)
    if allowed is None and (derivable or row.probability_exceedance is None):
        if zone is None:
            zone = WBI.influence_zone(needed(row, "dike_height")[0])
            assumed.append("influence_zone_width")
        allowed = needed(row, "foreland_width")[0] - zone
    results = {"allowed_retrogression": allowed}
    if row.probability_exceedance is not None:
        return results | {"probability_exceedance": row.probability_exceedance}
    slide = usual_slide(depth, row.bank_slope_cotangent, row.channel_bottom_width, WBI)
    found = exceedance(slide, allowed, row.method, WBI)
    return results | {
        "probability_exceedance": found.probability_exceedance,
        "reliability_index": found.reliability_index,
    }


def _state(row: Row) -> Answer:
    """Return the state parameter from a relative density, or from one reading of a cone."""
    sand, stress = picked(state.Sand, row), row.effective_stress
    results = {"mean_effective_stress": sand.mean_stress(stress)}
    if (row.relative_density is None) == (row.cone_resistance is None):
        raise refusal(
            "give either relative_density or cone_resistance.",
            "geef óf relative_density óf cone_resistance.",
        )
    if sand.max_void_ratio <= sand.min_void_ratio:
        raise refusal(
            "max_void_ratio must exceed min_void_ratio.",
            "max_void_ratio moet groter zijn dan min_void_ratio.",
        )
    if row.relative_density is not None:
        return results | {
            "critical_relative_density": state.critical_density(stress, sand),
            "state_parameter": state.state_from_density(row.relative_density, stress, sand),
            "relative_density": row.relative_density,
        }
    measured = [0, *needed(row, "cone_resistance", "sleeve_friction"), row.cone_pore_pressure]
    depth, cone, sleeve, u2 = np.array(measured, float)
    cpt = Cpt("", 0.0, depth, cone, sleeve, u2, row.cone_area_ratio)
    readings = state.interpret(cpt, stress, row.pore_pressure, sand)
    return {
        **results,
        **readings._asdict(),
        "is_sand": readings.soil_type_index < state.SAND_BELOW,
        "relative_density": state.density_from_cone(cone, stress),
    }


def _cpt(row: Row) -> Answer:
    """Return the state parameter of the loosest sand that a CPT shows between two levels."""
    depth = filled(row, "depth")[0]
    if (np.diff(depth) <= 0).any() or row.top_level <= row.bottom_level:
        raise refusal(
            "depth must rise, and top_level must lie above bottom_level.",
            "depth moet oplopen, en top_level moet boven bottom_level liggen.",
        )
    if row.cone_pore_pressure is None:
        row.cone_pore_pressure = np.full(len(depth), np.nan)
    cone, sleeve, u2 = (
        as_long_as(row, name, len(depth), "depth")
        for name in ("cone_resistance", "sleeve_friction", "cone_pore_pressure")
    )
    cpt = Cpt("", row.ground_level, depth, cone, sleeve, u2, row.cone_area_ratio)
    strata = state.cpt_strata(cpt, row.phreatic_level, picked(state.Sand, row), WBI)
    return {
        "state_parameter": strata.loosest(row.top_level, row.bottom_level, WBI),
        "sand_thickness": strata.thickness(row.top_level, row.bottom_level).sum(),
        "covers_range": row.ground_level - depth[-1] <= row.bottom_level + 1e-9,
    }


def _choice(name: str, en: str, nl: str, *choices: str) -> Field:
    """Declare a choice whose first word is its default."""
    return word(name, en, nl, *choices, default=choices[0])


def _sand(name: str, en: str, nl: str, unit: str = "", **limits: Unpack[Bounded]) -> Field:
    """Declare a property of sand, with the usual value as its default."""
    return positive(name, en, nl, unit, default=getattr(state.USUAL_SAND, name)).but(**limits)


READ = origin("state.interpret", f"{MANUAL}, 7.2.1 and 7.2.3.4")
LOOSEST = origin("state.Strata.loosest", f"{MANUAL}, 7.2.4.1")
DECIDED = origin("simple.decide", f"{STANDARD}, 3.2")

SHAPE = (*r.SHAPE, r.DIKE_HEIGHT, r.OUTER_SLOPE)
DETAIL = (r.DROP, r.EDGE_HEIGHT, r.BANK_DISTANCE, r.STEEPEST, r.INTERVALS)
CRITERIA = (
    r.MARGIN,
    not_negative("assessment_height", "Assessment height", "Beoordelingshoogte", "m", **r.SIMPLE),
    r.SIGNAL_DISTANCE,
    r.BANK_DISTANCE,
    r.FICTITIOUS_HEIGHT,
    r.CRITICAL_SLOPE,
    r.HARMFUL,
    r.UNDERMINED,
    flag("steep_part", "Steep over 5 m", "Steil over 5 m", **r.SIMPLE),
    r.LIQUEFACTION,
    r.BREACHING,
)
RELIABILITY_INDEX = q.RELIABILITY_INDEX.but(**r.EXCEEDED)
ASSUMED = word("assumed", "Assumed", "Aangenomen").listed()
CONE = number("cone_resistance", "Cone resistance", "Conusweerstand", "kPa")
SLEEVE = number("sleeve_friction", "Sleeve friction", "Plaatselijke wrijving", "kPa")
U2 = number("cone_pore_pressure", "Pore pressure u2", "Waterspanning u2", "kPa")
CONE_OPTIONS = (
    _sand("friction_angle", "Friction angle", "Wrijvingshoek", "degrees", at_most=60),
    positive("cone_area_ratio", "Net area ratio", "Oppervlaktequotiënt", default=0.8, at_most=1),
    _sand("rigidity_index", "Rigidity index", "Stijfheidsindex", at_least=1),
    _sand("critical_stress_ratio", "Critical stress ratio", "Kritieke spanningsratio", at_most=3),
)

BANK = Model(
    "flow-slide-bank",
    Text("Flow slide: the bank in a profile", "Zettingsvloeiing: de oever in een profiel"),
    f"{MANUAL}, 7.1",
    (
        number("x", "Distances", "Afstanden", "m").listed().needed(),
        level_field("z", "Levels", "Hoogtes").listed().needed(),
        number("outer_crest_x", "Outer crest", "Buitenkruin", "m").needed(),
        number("outer_toe_x", "Outer toe", "Buitenteen", "m").needed(),
        f.LOW_WATER_LEVEL.needed(),
        _choice("slope_rule", "Rule for the slope", "Regel voor de helling", "steep", "equal_area"),
    ),
    (
        word("status", "Status", "Status", **r.FOUND),
        r.REACHES_BOTTOM.but(**origin("calculator._bank", f"{MANUAL}, 7.1.2")),
        number("channel_edge_x", "Channel edge", "Geulrand", "m", **r.FOUND),
        number("channel_bottom_x", "Channel bottom", "Geulbodem", "m", **r.FOUND),
        r.EDGE_LEVEL,
        r.BOTTOM_LEVEL,
        r.ASSESSMENT_LEVEL,
        r.FICTITIOUS_HEIGHT,
        *SHAPE,
        *DETAIL,
    ),
    _bank,
)
SIMPLE = Model(
    "flow-slide-simple",
    Text("Flow slide: simple test", "Zettingsvloeiing: eenvoudige toets"),
    f"{STANDARD}, 3.2",
    (
        *(field.needed() for field in SHAPE),
        *DETAIL,
        f.INFLUENCE_ZONE_WIDTH,
        f.PROFILE_IS_FORECAST.but(default=False),
        f.ASSESSMENT_PERIOD.but(default=WBI.assessment_period),
        f.REVETMENT_LENGTH.but(default=0),
        r.REVETMENT_END_HEIGHT,
        f.UNDERMINED,
        f.ARTIFICIAL_FORELAND.but(default=False),
        f.D50,
        f.D15,
        f.MIGRATION_RATE,
        f.GROUND_ACCELERATION,
    ),
    (
        *CRITERIA,
        q.VERDICT.but(**DECIDED),
        q.DECIDED_BY.but(**DECIDED),
        word("next_step", "Next test", "Volgende toets", **DECIDED),
        ASSUMED,
    ),
    _simple,
)
RETROGRESSION = Model(
    "retrogression",
    Text("Flow slide: retrogression length", "Zettingsvloeiing: inscharingslengte"),
    f"{STANDARD}, 3.3.3",
    (
        f.CHANNEL_DEPTH.needed(),
        f.BANK_SLOPE.needed(),
        r.ALLOWED,
        positive(
            "runout_slope_cotangent",
            "Run-out slope",
            "Uitvloeihelling",
            default=runout_slope(0, WBI),
        ),
        positive(
            "scarp_slope_cotangent",
            "Slope of the scarp",
            "Helling steile deel",
            default=WBI.fixed_scarp_slope,
        ),
        positive(
            "scarp_height_ratio",
            "Scarp over depth",
            "Aandeel van het steile deel in de geuldiepte",
            default=WBI.scarp_height_ratio[0],
            at_most=1,
        ),
        positive(
            "area_ratio",
            "Eroded over deposited area",
            "Oppervlakteverhouding",
            default=WBI.area_ratio[0],
        ),
        f.CHANNEL_BOTTOM_WIDTH,
        f.METHOD,
    ),
    (
        r.RETROGRESSION,
        RELIABILITY_INDEX,
        r.EXCEEDANCE,
        number(
            "reliability_index_uncorrected",
            "Index before correction",
            "Betrouwbaarheidsindex vóór correctie",
            **r.EXCEEDED,
        ),
        number(
            "design_runout_slope_cotangent",
            "Design run-out",
            "Rekenwaarde uitvloeihelling",
            **r.EXCEEDED,
        ),
    ),
    _retrogression,
)
DETAILED = Model(
    "flow-slide",
    Text("Flow slide: detailed test", "Zettingsvloeiing: gedetailleerde toets"),
    f"{STANDARD}, 3.3",
    (
        f.CHANNEL_DEPTH.listed().needed(),
        positive("section_length", "Length of the section", "Vaklengte", "m").needed(),
        f.BANK_SLOPE.needed(),
        *(f.FORELAND_WIDTH, r.DIKE_HEIGHT, r.OUTER_SLOPE, r.EDGE_HEIGHT, f.INFLUENCE_ZONE_WIDTH),
        *(soil.listed() for soil in (f.STATE_PARAMETER, f.D50, f.COHESIVE_LAYERS_FACTOR)),
        r.CONTAINS_SAND.but(
            label=Text("The scenario has sand or silt", "Scenario bevat zand of silt"),
            kind="texts",
            choices={"true": ("1", "yes", "ja", "waar"), "false": ("0", "no", "nee", "onwaar")},
            default=("true",),
        ),
        r.SCENARIO_PROBABILITIES.but(default=(1.0,)),
        f.MIGRATION_RATE,
        f.METHOD,
        f.CHANNEL_BOTTOM_WIDTH,
        _choice("length_rule", "Length rule", "Lengteregel", "strictest", "standard", "manual"),
        *(r.FICTITIOUS_HEIGHT.listed(), r.ALLOWED, r.EXCEEDANCE, q.NORM, q.TRAJECTORY_LENGTH),
    ),
    (
        r.FICTITIOUS_HEIGHT,
        r.ALLOWED,
        r.SCENARIO_FREQUENCIES,
        number(
            "scenario_occurrence_probabilities",
            "Per scenario",
            "Per scenario",
            "1/year",
            **r.SECTION,
        ).listed(),
        r.OCCURRENCE,
        RELIABILITY_INDEX,
        r.EXCEEDANCE,
        number(
            "section_probability_standard",
            "By the standard",
            "Volgens de toets",
            "1/year",
            **r.SECTION,
        ),
        number(
            "section_probability_manual",
            "By the manual",
            "Volgens de handleiding",
            "1/year",
            **r.SECTION,
        ),
        r.SECTION_PROBABILITY,
        r.REQUIRED_PROBABILITY,
        r.UNITY_CHECK,
        r.REQUIRED_AS_DIRECT,
        q.VERDICT.but(**r.SECTION),
        ASSUMED,
        word("warning", "Warning", "Waarschuwing"),
    ),
    _detailed,
)
STATE = Model(
    "state-parameter",
    Text("State parameter of sand", "State parameter van zand"),
    f"{MANUAL}, 7.2.3",
    (
        positive(
            "effective_stress",
            "Vertical effective stress",
            "Korrelspanning",
            "kPa",
            required=True,
            at_most=10_000,
        ),
        f.RELATIVE_DENSITY,
        _sand("max_void_ratio", "Highest void ratio", "Hoogste poriëngetal"),
        _sand("min_void_ratio", "Lowest void ratio", "Laagste poriëngetal"),
        CONE,
        SLEEVE,
        number("pore_pressure", "Hydrostatic pressure", "Waterspanning", "kPa").but(default=0.0),
        U2,
        *CONE_OPTIONS,
    ),
    (
        number(
            "mean_effective_stress",
            "Mean effective stress",
            "Gemiddelde spanning",
            "kPa",
            **origin("state.Sand.mean_stress", f"{MANUAL}, 7.2.3"),
        ),
        f.STATE_PARAMETER.but(**READ),
        number(
            "critical_relative_density",
            "Critical density",
            "Kritieke dichtheid",
            **origin("state.critical_density", f"{MANUAL}, 7.2.3"),
        ),
        number(
            "corrected_cone_resistance", "Corrected resistance", "Gecorrigeerde qc", "kPa", **READ
        ),
        number("normalised_cone_resistance", "Normalised resistance", "Genormaliseerde qc", **READ),
        number("normalised_friction_percent", "Friction ratio", "Wrijvingsgetal", "%", **READ),
        number("pore_pressure_ratio", "Pore pressure ratio", "Waterspanningsratio", **READ),
        number("soil_type_index", "Soil type index", "Grondsoortindex", **READ),
        flag("is_sand", "Sand", "Zand", **READ),
        f.RELATIVE_DENSITY.but(**origin("state.density_from_cone", f"{MANUAL}, 7.2.3")),
        number("state_parameter_start", "First estimate", "Eerste schatting", **READ),
    ),
    _state,
)
CPT = Model(
    "cpt-state-parameter",
    Text("State parameter of the loosest 5 m", "State parameter van de losste 5 m"),
    f"{MANUAL}, 7.2.4.1",
    (
        not_negative("depth", "Depth below the ground", "Diepte onder maaiveld", "m")
        .listed()
        .needed(),
        CONE.listed().needed(),
        SLEEVE.listed().needed(),
        U2.listed(),
        level_field("ground_level", "Ground level", "Maaiveld").needed(),
        level_field("phreatic_level", "Phreatic level", "Grondwaterstand").needed(),
        level_field("top_level", "Top of the range", "Bovenkant van het bereik").needed(),
        level_field("bottom_level", "Bottom of the range", "Onderkant van het bereik").needed(),
        _sand(
            "unsaturated_unit_weight", "Weight above water", "Volumegewicht boven water", "kN/m3"
        ),
        _sand("unit_weight", "Saturated weight", "Verzadigd volumegewicht", "kN/m3", above=9.81),
        *CONE_OPTIONS,
    ),
    (
        f.STATE_PARAMETER.but(**LOOSEST),
        not_negative(
            "sand_thickness",
            "Sand within the range",
            "Zand binnen het bereik",
            "m",
            **origin("state.Strata.thickness", f"{MANUAL}, 7.2.4.1"),
        ),
        flag(
            "covers_range",
            "The test is deep enough",
            "De sondering is diep genoeg",
            **origin("calculator._cpt", f"{MANUAL}, 7.2.4.1"),
        ),
    ),
    _cpt,
)
MODELS = (BANK, SIMPLE, RETROGRESSION, DETAILED, STATE, CPT)
