"""The sums of the grass cover on both slopes: GEBU, GABU, GABI and STMI."""

import math

from dijkvak.core import quantities as q
from dijkvak.core.fields import number
from dijkvak.core.verdict import SIMPLE
from dijkvak.mechanisms.grass import erosion
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.sums.piping import GRAVITY, WATER
from dijkvak.results.report.worksheet import Worksheet

ANGLE = number("", "Angle of the slope", "Taludhoek", "degrees")
DENSITY = number("", "Relative submerged density", "Relatieve dichtheid onder water")


def gebu(sheet: Worksheet, case: Case) -> None:
    """Write the simple test on the waves, or the damage in the storm of the requirement."""
    row, rules = case.profile, grass_rules(case.rules)
    sheet.take(H_m0="wave_height")
    if row["damage"] is None:
        if row["decided_by"] == SIMPLE and sheet["H_m0"] <= rules.harmless_wave_height:
            harmless = number("", "Harmless wave height", "Onschadelijke golfhoogte", "m")
            sheet.constant("H_eis", rules.harmless_wave_height, harmless)
            sheet.check("H_m0", "H_eis")
        return
    sheet.take(h="peak_water_level", z="critical_level")
    if row["model"] == "impact":
        _impact(sheet, case, rules)
    else:
        _runup(sheet, case, rules)
    if "D" not in sheet.known:
        sheet.take(D="damage")
        sheet.note(
            "The water moves during the storm, so the damage is a sum over steps of {step:g} "
            "minutes; the steps above are those of its peak. `dijkvak calc` redoes that sum.",
            "De waterstand verloopt tijdens de storm, dus de schade is een som over tijdstappen "
            "van {step:g} minuten; de stappen hierboven gelden voor de top. `dijkvak calc` rekent "
            "die som na.",
            step=case.rules.tables["grass"]["time_step"] / 60,
        )
    sheet.constant("D_eis", 1, number("", "Damage at which a sod fails", "Schade bij falen"))
    sheet.check("D", "D_eis")
    if row["loading_after_failure"] is not None and row["residual_duration"]:
        sheet.take(t_na="loading_after_failure", t_klei="residual_duration")
        sheet.check("t_na", "t_klei")


def _impact(sheet: Worksheet, case: Case, rules: GrassRules) -> None:
    """Write how long the sod withstands the waves of the peak (grass-wbi2017, 3.2)."""
    row = case.profile
    a, b, c = rules.sods[row["sod_quality"]].resistance
    endures = number("", "Hours that the sod withstands", "Standtijd van de zode, in uren")
    shortest, longest = erosion.SHORTEST_RESISTANCE / 3600, erosion.LONGEST_RESISTANCE / 3600
    if sheet["H_m0"] > c:
        time = f"ln((H_m0 - {c}) / {a}) / ({b})"
        hours = math.log((sheet["H_m0"] - c) / a) / b
        bound = f"max({time}, {shortest:g})" if hours < shortest else f"min({time}, {longest:g})"
        sheet.step(f"t_r = {time if shortest <= hours <= longest else bound}", endures)
    else:
        sheet.give("t_r", longest, endures)
    shape, hours = rules.storm.systems[row["water_system"]]
    varies = row["tide_amplitude"] or row.get("waves_per_level")
    if shape == "constant" and not varies and row["damage"] > 0:
        duration = number("", "Hours of load", "Belastingduur, in uren")
        sheet.give("t", row["storm_duration"] / 3600 if row["storm_duration"] else hours, duration)
        sheet.step("D = t / t_r", "damage")


def _runup(sheet: Worksheet, case: Case, rules: GrassRules) -> None:
    """Write the front velocity of the highest run-up against the sod's (grass-wbi2017, 3.2)."""
    sheet.take(z_2="runup_height")
    sheet.constant("g", erosion.GRAVITY, GRAVITY)
    critical = number("", "Critical velocity", "Kritieke stroomsnelheid", "m/s")
    sheet.give("U_c", rules.sods[case.profile["sod_quality"]].critical_velocity, critical)
    velocity = number("", "Front velocity of the 2% run-up", "Frontsnelheid bij 2%-oploop", "m/s")
    sheet.step(f"U = {rules.runup_velocity_coefficient} * sqrt(g * z_2)", velocity)
    sheet.note(
        "Each wave whose front passes level z faster than U_c adds U² − U_c². The damage is that "
        "sum over {critical:g} m²/s².",
        "Elke golf waarvan het front hoogte z sneller passeert dan U_c draagt U² − U_c² bij. De "
        "schade is die som gedeeld door {critical:g} m²/s².",
        critical=rules.critical_overload,
    )


def gabu(sheet: Worksheet, case: Case) -> None:
    """Write the clay against the waves, and the stability number (grass-wbi2017, 6.4)."""
    if case.profile["dike_type"] != "clay_on_sand":
        return
    sheet.take(d="clay_thickness", H_m0="wave_height")
    sheet.check("d", "H_m0")
    if case.profile["decided_by"] == SIMPLE:
        return
    sheet.take(γ="unit_weight", n="outer_slope_cotangent", N_eis="allowed_stability_number")
    sheet.constant("γ_w", grass_rules(case.rules).water_unit_weight, WATER)
    sheet.step("α = arctan(1 / n)", ANGLE)
    sheet.step("Δ = (γ - γ_w) / γ_w", "relative_submerged_density")
    sheet.step("N = H_m0 / (Δ * d * cos(α))", "stability_number")
    sheet.check("N", "N_eis")


def inner_slope(sheet: Worksheet, case: Case) -> None:
    """Write GABI or STMI: the simple test, or the factors of grass-wbi2017, appendix D."""
    row, rules = case.profile, grass_rules(case.rules)
    harmless = number("", "Harmless discharge", "Verwaarloosbaar overslagdebiet", "m3/s/m")
    sheet.take(q="overtopping_discharge")
    sheet.constant("q_eis", rules.harmless_discharge, harmless)
    sheet.check("q", "q_eis")
    sheet.take(n="inner_slope_cotangent")
    if row["factor"] is None:
        return
    sheet.take(γ="unit_weight", d="clay_thickness", c="cohesion", φ="friction_angle")
    sheet.take(φ_z="sand_friction_angle", h_f="phreatic_level", h_t="inner_toe_level")
    sheet.constant("γ_w", rules.water_unit_weight, WATER)
    partial = number("", "Model and damage factor", "Model- en schadefactor")
    sheet.constant("γ_m", rules.model_factor, partial)
    sheet.constant("γ_u", rules.washout_factor, number("", "Washout factor", "Factor uitspoelen"))
    sheet.step("α = arctan(1 / n)", ANGLE)
    friction = number("", "Design friction", "Rekenwaarde wrijving")
    if row["dike_type"] != "sand":
        cohesion = number("", "Design cohesion", "Rekenwaarde cohesie", "kPa")
        sheet.step(f"c_d = c / {rules.cohesion_factor}", cohesion)
        sheet.step(f"f = tan(φ) / {rules.friction_factor}", friction)
    if row["dike_type"] != "clay":
        sheet.step(f"f_z = tan(φ_z) / {rules.friction_factor}", friction.qualified("sand", "zand"))
    {"clay": _clay, "clay_on_sand": _clay_on_sand, "sand": _sand}[row["dike_type"]](sheet, rules)
    sheet.take(F="factor")
    sheet.constant("F_eis", 1, q.REQUIRED_FACTOR)
    sheet.check("F", "F_eis")


def _clay(sheet: Worksheet, rules: GrassRules) -> None:
    if "d" not in sheet.known:
        sheet.give("d", rules.structured_depth, sheet.fields["clay_thickness"])
    sheet.take(k="toe_correction")
    sheet.step(
        "F_a = k * (f * (γ - γ_w) * cos(α) + c_d / d) / (γ_m * γ * sin(α))", "factor_sliding"
    )


def _clay_on_sand(sheet: Worksheet, rules: GrassRules) -> None:
    sheet.step("Δh = h_f - h_t", "head_above_toe")
    sheet.step("A = 2 * c_d * d / γ_m", number("", "Shear at both edges", "Randkrachten", "kN/m"))
    weight = number("", "Resisting pressure", "Tegendruk van de bekleding", "kPa")
    sheet.step("G = γ * d * (cos(α) + f * sin(α)) / γ_m", weight)
    sheet.step("l = sqrt((A / G)**2 + 2 * A * Δh / (G * sin(α))) - A / G", "uplift_length")
    over_length = "(A + G * l) / (γ_w * (Δh * l - l**2 * sin(α) / 2))"
    sheet.step(f"F_o = {over_length if sheet['l'] > 0 else 'G / (γ_w * Δh)'}", "factor_uplift")
    if sheet.row["factor_washout"] is not None:
        sheet.step("F_u = d * cos(α) / (γ_u * (Δh - d * cos(α)))", "factor_washout")
    normal = number("", "Normal force", "Normaalkracht", "kN/m")
    sheet.step("N = γ * d * Δh * n - γ_w * Δh**2 * sin(α) / 2", normal)
    base = number("", "Shear along the slope", "Schuifkracht langs het talud", "kN/m")
    sheet.step("T = min(c_d * Δh / sin(α) + N * f, N * f_z)", base)
    toe = number("", "Shear at the toe", "Schuifkracht bij de teen", "kN/m")
    sheet.step("T_t = (c_d * d + γ * d**2 * f / 2) / sin(α)", toe)
    sheet.step("F_a = (T + T_t) / (γ_m * γ * d * Δh)", "factor_sliding")


def _sand(sheet: Worksheet, rules: GrassRules) -> None:
    sheet.take(i="exit_gradient")
    sheet.step("Δ = (γ - γ_w) / γ_w", DENSITY)
    washout, sliding = "Δ * n**2 / γ_u", "f_z * (γ * cos(α) - γ_w / cos(α)) / (γ_m * γ * sin(α))"
    if sheet["i"] > 0:
        washout = f"min({washout}, Δ * cos(α) / (γ_u * i))"
    if sheet["i"] >= 0:
        sliding = f"min({sliding}, f_z * (Δ * cos(α) - i) / (Δ * γ_m * sin(α)))"
    sheet.step(f"F_u = {washout}", "factor_washout")
    sheet.step(f"F_a = {sliding}", "factor_sliding")
