"""The sum of a flow slide of the foreland (flow-slide-wti2017, 3.2 and 3.3)."""

import math

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.fields import number
from dijkvak.core.text import Text
from dijkvak.mechanisms.flow_slide.rules import SlideRules, slide_rules
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.sums.requirement import WEIGHT
from dijkvak.results.report.worksheet import AGREES_WITHIN, Listing, Worksheet
from dijkvak.results.stored import Row

FREQUENCY = number("frequency_per_km", "Slides per km and year", "Vloeiingen per km per jaar")


def vlzv(sheet: Worksheet, case: Case) -> None:
    """Write the simple test, and the detailed one where that followed."""
    row, rules = case.profile, slide_rules(case.rules)
    if row["signal_distance"] is None:
        return
    sheet.heading("Simple test", "Eenvoudige toets")
    sheet.take(H_g="channel_depth", Δh="foreland_drop", n="bank_slope_cotangent")
    sheet.take(B_i="influence_zone_width", L_b="revetment_length")
    sheet.take(L_o="bank_distance")
    sheet.step("H = H_g + Δh", number("", "Height of the bank", "Hoogte van de oever", "m"))
    years = "" if row["profile_is_forecast"] else " + M_t"
    if years:  # a metre for each year of the assessment period
        retreat = number("", "Allowance for retreat", "Toeslag voor terugschrijding", "m")
        sheet.give("M_t", row["margin"] - rules.margin_per_depth * sheet["H"], retreat)
    sheet.step(f"M = {rules.margin_per_depth:g} * H{years}", "margin")
    slope = rules.signal_slopes[int(sheet["H"] >= rules.deep_channel)]
    level = f"{rules.assessment_height_ratio:.4g} * H"
    start, height = "B_i + M", "H"
    if sheet["L_b"] > sheet["B_i"] + sheet["M"]:
        start, height = "L_b", "H_b"
        sheet.take(H_b="revetment_end_height")
    sheet.step(f"L_s = {start} + {slope:g} * max({height} - {level}, 0)", "signal_distance")
    sheet.check("L_o", "L_s")
    if row["harmful"]:
        _can_flow(sheet, rules)
    if scenarios := case.further("scenarios"):
        _detailed(sheet, case, scenarios, rules)


def _can_flow(sheet: Worksheet, rules: SlideRules) -> None:
    """Write steps 1d and 1e."""
    sheet.take(n_5="steepest_slope_cotangent", B_v="foreland_width", h_d="dike_height")
    sheet.take(n_d="outer_slope_cotangent", h_o="edge_height_above_low_water")
    steep = number("", "Steepest slope allowed over 5 m", "Steilste toegestane helling over 5 m")
    sheet.constant("n_5_eis", rules.steep_slope, steep)
    sheet.check("n_5", "n_5_eis")
    above = " + 2 * h_d * n / (B_v / (2 * h_d) + n_d)" if sheet["h_d"] > 0 else ""
    sheet.step(f"H_R = H_g + h_o{above}", "fictitious_height")
    critical = f"{rules.liquefaction_slope:g} * (H_R / {rules.reference_depth:g})**(1/3)"
    sheet.step(f"n_c = {critical}", "critical_slope_cotangent")
    sheet.check("n", "n_c")


def _detailed(sheet: Worksheet, case: Case, scenarios: list[Row], rules: SlideRules) -> None:
    sheet.heading("Detailed test", "Gedetailleerde toets")
    most = max(scenarios, key=lambda row: row["weight"] * row["frequency_per_km"])
    symbols = {"ψ": "state_parameter", "d50": "d50", "K": "cohesive_layers_factor"}
    symbols |= {"H_z": "channel_depth", "H_Rz": "fictitious_height"}
    fields = case.columns("scenarios", *symbols.values())
    if most["contains_sand"]:
        for symbol, one in zip(symbols, fields, strict=True):
            sheet.give(symbol, most[one.name], one.qualified("in this scenario", "in dit scenario"))
        _frequency(sheet, rules, most["frequency_per_km"])
    columns = [one.but(label=Text(s, s)) for s, one in zip(symbols, fields, strict=True)]
    shown = (q.SOIL_PROFILE_ID, WEIGHT, *columns, FREQUENCY)
    sheet.listing(Listing(Text("Soil scenarios", "Ondergrondscenario's"), shown, scenarios))
    for n, row in enumerate(scenarios, 1):
        sheet.define(f"w_{n}", row["weight"], WEIGHT)
        sheet.define(f"λ_{n}", row["frequency_per_km"], FREQUENCY)

    def occurrence(length: str) -> str:
        numbers = range(1, len(scenarios) + 1)
        return " + ".join(f"w_{n} * (1 - exp(-λ_{n}{length}))" for n in numbers)

    section = case.section
    length = number("", "Length of the section", "Lengte van het vak", "km")
    sheet.give("L_vak", section["length_m"] / 1000, length)
    sheet.take(P_L="probability_exceedance")
    occurs = number("", "Probability of a slide", "Kans op een vloeiing", "1/year")
    sheet.step(f"P_km = {occurrence('')}", occurs.qualified("per km", "per km"))
    sheet.step(f"P_v = {occurrence(' * L_vak')}", occurs.qualified("in the section", "in het vak"))
    sheet.step("P_vak = P_L * max(P_v, P_km * L_vak)", outputs.SECTION_PROBABILITY)
    sheet.step(f"P_eis = {rules.required_per_km} * L_vak", q.REQUIRED_PROBABILITY)
    stored = None if section.get("motivation") else section["section_probability"]
    if stored and not math.isclose(stored, sheet["P_vak"], rel_tol=AGREES_WITHIN):
        other = Text("at another cross-section", "bij een ander dwarsprofiel")
        sheet.give("P_max", stored, outputs.SECTION_PROBABILITY.qualified(other, other.nl))
    sheet.check("P_max" if "P_max" in sheet.known else "P_vak", "P_eis")


def _frequency(sheet: Worksheet, rules: SlideRules, stored: float) -> None:
    """Write equation 2.1 for the scenario that adds most."""
    depth = f"{rules.reference_depth:g}"
    sheet.take(v="migration_rate")
    sheet.step(
        f"A = (H_Rz / {depth})**2.5 * 10**(10 * (ψ + {-rules.reference_state_parameter}))",
        number("", "Liquefaction", "Verwekingsvloeiing"),
    )
    sheet.step(
        f"B = (H_z / {depth} * {rules.reference_d50} / d50)**5 * K",
        number("", "Breaching", "Bresvloeiing"),
    )
    mobility = f"max(v, {rules.lowest_migration_rate}) / {rules.reference_migration_rate:g}"
    scale = f"{rules.reference_frequency} * {mobility} * ({rules.reference_slope:g} / n)**5"
    sheet.step(f"λ = {scale} * (A + B) / 2", FREQUENCY, stored)
