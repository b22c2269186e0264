"""The sums that only regional dikes have: height, trees and observations."""

from collections import defaultdict

from dijkvak.core.fields import number
from dijkvak.core.text import Text
from dijkvak.core.verdict import DETAILED, PASS, names_in
from dijkvak.mechanisms.regional.height.waves import GENTLEST, GRAVITY, MOST_OBLIQUE
from dijkvak.mechanisms.regional.observations.matrix import named
from dijkvak.mechanisms.regional.rules import regional_rules
from dijkvak.results.report.sums import piping
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.worksheet import Listing, Worksheet
from dijkvak.results.stored import Row

OF_TREE = ("tree_id", "chainage_m", "offset_m", "tree_height", "zone_name", "decided_by", "verdict")
FURTHER_TREES = Text("{first} and {count} more", "{first} en nog {count}")
OF_OBSERVATION = ("observation_id", "chainage_m", "kind", "load_seen", "verdict", "reason")


def height(sheet: Worksheet, case: Case) -> None:
    """Write the waves, the overtopping height and the crest (STOWA 2015-15, appendix 5)."""
    sheet.take(h="water_level", Δh="local_surcharge", h_0="crest_level", z="subsidence")
    sheet.take(w_min="minimum_freeboard")
    if case.profile["wave_height"]:
        _waves(sheet)
    sheet.take(w_max="overtopping_height_envelope")
    sheet.heading("Crest", "Kruin")
    sheet.step("h_k = h_0 - z", "effective_crest_level")
    freeboard = "max(w_max, w_min)" if "w_max" in sheet.known else "w_min"
    sheet.step(f"h_eis = h + Δh + {freeboard}", "required_crest_level")
    sheet.step("Δ = h_k - h_eis", "height_margin")
    sheet.check("h_k", "h_eis")


def _waves(sheet: Worksheet) -> None:
    """Write Bretschneider's waves and TAW's formulas, for the direction with the most run-up."""
    sheet.heading("Direction with the highest run-up", "Richting met de hoogste golfoploop")
    sheet.take(u="wind_speed", d="water_depth", F="effective_fetch", β="wave_angle")
    sheet.take(n="outer_slope_cotangent", γ_f="roughness_factor", q="allowed_discharge")
    sheet.constant("g", GRAVITY, piping.GRAVITY)
    if "F" in sheet.known:
        shoaling = number("", "Effect of the depth", "Invloed van de diepte")
        sheet.step("s = u**2 / g", number("", "Length scale", "Lengteschaal", "m"))
        sheet.step("a = tanh(0.53 * (d / s)**0.75)", shoaling.qualified("height", "hoogte"))
        sheet.step("b = tanh(0.833 * (d / s)**0.375)", shoaling.qualified("period", "periode"))
    sheet.step("H = 0.283 * s * a * tanh(0.0125 * (F / s)**0.42 / a)", "wave_height")
    sheet.step("T = 7.54 * u / g * b * tanh(0.077 * (F / s)**0.25 / b) / 1.1", "wave_period")
    sheet.step(f"i = 1 / min(n, {GENTLEST:g})", number("", "Gradient", "Taludhelling"))
    breaker = number("", "Breaker parameter", "Brekerparameter")
    sheet.step("ξ = i / sqrt(2 * π * H / (g * T**2))", breaker)
    oblique = number("", "Angle factor", "Invloedsfactor scheve golfinval")
    sheet.step(f"γ_β = 1 - 0.0033 * min(max(β, -β), {MOST_OBLIQUE:g})", oblique)
    sheet.step("Q = q / sqrt(g * H**3)", number("", "Relative discharge", "Relatief debiet"))
    sheet.step(
        "w = H * γ_f * γ_β * min(ξ * ln(0.067 * ξ / (sqrt(i) * Q)) / 4.3, ln(0.2 / Q) / 2.3)",
        number("", "Overtopping height", "Overslaghoogte", "m"),
    )


def trees(sheet: Worksheet, case: Case) -> None:
    """List the trees of the section, and set the slopes under the governing one against theirs."""
    columns = case.columns("trees", *OF_TREE, "reason")
    alike: dict[object, list[Row]] = defaultdict(list)
    for row in case.within("trees"):
        is_plain = row["verdict"] == PASS and row["decided_by"] != DETAILED
        alike[(row["zone_name"], row["decided_by"]) if is_plain else row["fid"]].append(row)
    rows = []
    for group in alike.values():
        row = min(group, key=lambda one: abs(one["offset_m"] or 0))
        name = FURTHER_TREES.filled(first=row["tree_id"], count=len(group) - 1)
        rows.append(row | {"tree_id": name} if len(group) > 1 else row)
    title = Text(
        "Trees; of those that pass the same simple step, the nearest",
        "Bomen; van bomen die op dezelfde eenvoudige stap voldoen de dichtstbijzijnde",
    )
    sheet.listing(Listing(title, columns, rows))
    for symbol, side in (("F_bi", "inward"), ("F_bu", "outward")):
        sheet.take(**{symbol: f"factor_{side}", f"{symbol}_eis": f"required_factor_{side}"})
        sheet.check(symbol, f"{symbol}_eis")


def observations(sheet: Worksheet, case: Case) -> None:
    """List what was seen along the section."""
    rules = regional_rules(case.rules)
    for name in ("failure_signs", "weakness_indicators"):
        case.profile[name] = named(names_in(case.profile[name]) & rules.signs.keys(), rules)
    columns = case.columns("points", *OF_OBSERVATION)
    sheet.listing(Listing(Text("Observations", "Waarnemingen"), columns, case.within("points")))
