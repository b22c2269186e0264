"""One row of the calculator: the bank, its two tests and its sand."""

from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.cpt import Cpt
from dijkvak.core.errors import refusal
from dijkvak.core.model import Row
from dijkvak.core.rows import absent, as_long_as, filled, needed, picked, spread_over
from dijkvak.core.rules import built_in_rules
from dijkvak.core.verdict import PASS, TAILORED
from dijkvak.mechanisms.flow_slide import detailed, state
from dijkvak.mechanisms.flow_slide.bank import Bank, Shore, find_bank
from dijkvak.mechanisms.flow_slide.retrogression import (
    exceedance,
    retrogression_length,
    usual_slide,
)
from dijkvak.mechanisms.flow_slide.rules import slide_rules
from dijkvak.mechanisms.flow_slide.simple import Conditions, simple_test

WBI = slide_rules(built_in_rules("wbi2017"))
CAUTIOUS = {
    "state_parameter": WBI.cautious_state_parameter,
    "d50": WBI.cautious_d50,
    "cohesive_layers_factor": max(WBI.cohesive_layers_factors),
    "migration_rate": WBI.reference_migration_rate,
}


def bank_row(row: Row) -> dict[str, Any]:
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


def simple_row(row: Row) -> dict[str, Any]:
    assumed = []
    if row.influence_zone_width is None:
        row.influence_zone_width = WBI.influence_zone(row.dike_height)
        assumed.append("influence_zone_width")
    if row.interval_slope_cotangents is not None:
        row.interval_slope_cotangents = filled(row, "interval_slope_cotangents")[0].tolist()
    result = simple_test(picked(Bank, row), picked(Conditions, row), WBI)
    return vars(result) | {"assumed": assumed}


def retrogression_row(row: Row) -> dict[str, Any]:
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


def detailed_row(row: Row) -> dict[str, Any]:
    assumed = absent(row, *CAUTIOUS)
    vars(row).update({name: CAUTIOUS[name] for name in assumed})
    weights = filled(row, "scenario_probabilities")[0]
    if not weights.sum() > 0:
        raise refusal(
            "scenario_probabilities are all 0.", "scenario_probabilities zijn allemaal 0."
        )

    row.contains_sand = [word == "true" for word in row.contains_sand]

    def each(name: str) -> Any:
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
    close = detailed.CLOSE_UNITY_CHECK < section.unity_check <= 1
    return {
        **results,
        **section._asdict(),
        "fictitious_height": each("fictitious_height").max(),
        "scenario_frequencies_per_km": frequencies,
        "verdict": PASS if section.unity_check <= 1 else TAILORED,
        "assumed": assumed,
        "warning": detailed.CLOSE_PASS if close else None,
    }


def _exceedance(row: Row, depth: float, assumed: list[str]) -> dict[str, Any]:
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
    return results | exceedance(slide, allowed, row.method, WBI)._asdict()


def state_row(row: Row) -> dict[str, Any]:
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


def cpt_row(row: Row) -> dict[str, Any]:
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
