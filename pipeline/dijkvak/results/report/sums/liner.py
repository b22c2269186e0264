"""The sum of a liner system: the forces along its weakest interface."""

from dijkvak.core.fields import number
from dijkvak.core.text import Text
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.sums.piping import WATER
from dijkvak.results.report.worksheet import Listing, Worksheet

PARTIAL_FACTORS = {
    "γ_G": ("permanent", Text("permanent load", "permanente belasting")),
    "γ_Q": ("variable", Text("variable load", "veranderlijke belasting")),
    "γ_δ": ("friction", Text("friction", "wrijving")),
    "γ_a": ("adhesion", Text("adhesion", "adhesie")),
}
OF_INTERFACE = (
    "face",
    "interface",
    "load_case",
    "factor_with_berm",
    "factor_without_vehicle",
    "factor_above_berm",
    "verdict",
)


def liner(sheet: Worksheet, case: Case) -> None:
    """Write the governing face, interface and load case, and list the factors of all."""
    row, rules = case.profile, case.rules.tables["liner"]
    if row["driving_force"] is None:
        return
    sheet.take(β="slope_angle", l="slope_length", d_a="cover_thickness", γ_1="cover_unit_weight")
    sheet.take(γ_2="cover_submerged_unit_weight", d_d="drain_thickness", γ_3="drain_unit_weight")
    sheet.take(γ_4="drain_submerged_unit_weight", h_w="drain_water_depth", f="water_fill_ratio")
    sheet.take(δ="interface_friction_angle", a="interface_adhesion", W="vehicle_weight")
    sheet.take(R_w="reinforcement_strength", R_b="berm_resistance", F_eis="required_factor")
    sheet.constant("γ_w", rules["water_unit_weight"], WATER)
    for symbol, (name, words) in PARTIAL_FACTORS.items():
        meaning = number("", "Partial factor", "Partiële factor").qualified(words, words.nl)
        sheet.give(symbol, rules[f"partial_factor_{name}"][int(row["load_case"]) - 1], meaning)

    sheet.step(
        "w = min(d_d + d_a, f * h_w)", number("", "Mean water", "Gemiddelde waterhoogte", "m")
    )
    sheet.step("w_d = min(w, d_d)", number("", "Of which in the drain", "Waarvan in de drain", "m"))
    weight = "γ_3 * (d_d - w_d) + γ_4 * w_d + γ_1 * (d_a - w + w_d) + γ_2 * (w - w_d)"
    sheet.step(f"G = γ_G * l * ({weight})", "cover_load")
    if sheet["W"] > 0:
        surface, fall = rules["dynamic_factor"]
        sheet.take(b="track_width", z="load_depth")
        width = f"2 * (b + 2 * z * tan({rules['load_spread_angle']:g}))"
        sheet.step(f"Q = γ_Q * W / ({width})", "traffic_load")
        sheet.step(f"B = Q * sin(β) * (max({surface} - {fall} * z, 1) - 1)", "braking_force")
    else:
        sheet.take(Q="traffic_load", B="braking_force")
    sheet.step("S = γ_G * γ_w * sin(β) * w * l", "seepage_force")
    sheet.step("E = (G + Q) * sin(β) + B + S", "driving_force")
    sheet.step(
        "R = (G / γ_G + Q / γ_Q) * cos(β) * tan(δ) / γ_δ + a / γ_a * l", "interface_resistance"
    )
    sheet.step("F_1 = (R + R_w + R_b) / E", "factor_with_berm")
    empty = "(G / γ_G * cos(β) * tan(δ) / γ_δ + a / γ_a * l + R_w + R_b) / (G * sin(β) + S)"
    sheet.step(f"F_2 = {empty}", "factor_without_vehicle")
    sheet.step("F = min(F_1, F_2)", "factor")
    sheet.check("F", "F_eis")
    title = Text("All interfaces and load cases", "Alle grensvlakken en belastinggevallen")
    columns = case.columns("interfaces", *OF_INTERFACE)
    sheet.listing(Listing(title, columns, case.further("interfaces")))
