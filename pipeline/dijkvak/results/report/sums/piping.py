"""The sums of piping, under both rule sets."""

import math

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field, number
from dijkvak.core.text import Text
from dijkvak.core.verdict import SIMPLE
from dijkvak.mechanisms.piping import formulas, results
from dijkvak.mechanisms.piping.rules import WBI, PipingRules, piping_rules
from dijkvak.mechanisms.regional.piping.evaluate import seepage_rules
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.sums.requirement import against_requirement, over_scenarios
from dijkvak.results.report.worksheet import Heading, Listing, Worksheet
from dijkvak.results.stored import Row

WATER = number("", "Unit weight of water", "Volumegewicht van water", "kN/m3")
GRAINS = number("", "Unit weight of the grains", "Volumegewicht van de korrels", "kN/m3")
GRAVITY = number("", "Gravity", "Valversnelling", "m/s2")
REDUCED = number("", "Reduced head difference", "Gereduceerd verval", "m")
IN_THIS_SCENARIO = q.PROBABILITY.qualified("in this scenario", "in dit scenario")
# By the name of a design value: its symbol, and how it follows from the mean.
DESIGN = {
    "exit_water_level": ("h_exit_d", "h_exit - 1.6449 * σ_h"),
    "response_factor": ("r_d", "LN95(r, σ_r)"),
    "cover_thickness": ("d_d", "LN5(d, σ_d)"),
    "effective_cover_thickness": ("d_eff_d", "LN5(d_eff, σ_d)"),
    "cover_unit_weight": ("γ_d", "γ_0 + LN5(γ_sat - γ_0, σ_γ)"),
    "seepage_length": ("L_d", "LN5(L, V_L * L)"),
    "aquifer_thickness": ("D_d", "LN95(D, σ_D)"),
    "permeability": ("k_d", "LN95(k, V_k * k)"),
    "d70": ("d70_d", "LN5(d70, V_d70 * d70)"),
}
IN_SCENARIO = Text(
    "Design values of {name}, the scenario that adds most",
    "Rekenwaarden van {name}, het scenario dat het meest bijdraagt",
)
PARTS = {"u": "uplift", "h": "heave", "p": "sellmeijer"}
HOW_TO_READ = Text(
    "The cover d is all soil above the aquifer at the exit point. Beside a narrow ditch the banks "
    "help against uplift, so d_eff can be more than d (Schematiseringshandleiding piping, C.2). "
    "γ_sat and k are means over the layers, weighted by thickness, but a more permeable top layer "
    "of at least 1 m and a tenth of the aquifer sets k by itself (H.3.4). d70 is that of the top "
    "layer. Where the semi-probabilistic test decides, the fully probabilistic probability is for "
    "comparison only. The first is an approximation, which is far on the high side for a weak "
    "dike.",
    "De deklaag d is alle grond boven de watervoerende laag bij het uittredepunt. Naast een smalle "
    "sloot werken de oevers mee tegen opbarsten, zodat d_eff groter kan zijn dan d "
    "(Schematiseringshandleiding piping, C.2). γ_sat en k zijn naar dikte gewogen gemiddelden over "
    "de lagen, maar een doorlatender toplaag van minstens 1 m en een tiende van het pakket bepaalt "
    "k alleen (H.3.4). d70 is die van de toplaag. Waar de semi-probabilistische toets beslist, "
    "dient de volledig probabilistische faalkans alleen ter vergelijking. De eerste is een "
    "benadering, die bij een zwakke dijk veel te hoog uitvalt.",
)


def primary(sheet: Worksheet, case: Case) -> None:
    """Write the test that decided: the simple, the semi-probabilistic or the probabilistic one."""
    sheet.take(h="water_level", h_exit="exit_water_level", L="seepage_length", d="cover_thickness")
    if case.profile["decided_by"] == SIMPLE:
        sheet.take(C="minimum_ratio")
        needed = number("", "Required seepage length", "Vereiste kwelweglengte", "m")
        sheet.step("L_eis = C * max(h - h_exit, 0)", needed)
        sheet.check("L", "L_eis")
        return
    if not (scenarios := case.further("scenarios")):
        return
    sheet.take(d_eff="effective_cover_thickness", γ_sat="cover_unit_weight", r="response_factor")
    sheet.take(h_p="polder_head", D="aquifer_thickness", k="permeability", d70="d70")
    sheet.take(σ_h="exit_water_level_sd", σ_r="response_factor_sd", σ_d="cover_thickness_sd")
    sheet.take(σ_γ="cover_unit_weight_sd", γ_0="cover_unit_weight_shift", V_L="seepage_length_cv")
    sheet.take(σ_D="aquifer_thickness_sd", V_k="permeability_cv", V_d70="d70_cv")
    columns = [_headed(f"reliability_index_{name}", f"β_{part}") for part, name in PARTS.items()]
    if case.profile["design_seepage_length"] is None:
        sheet.take(**{f"β_{part}": f"reliability_index_{name}" for part, name in PARTS.items()})
        sheet.note(
            "Each index comes from FORM, on the frequency line of the water level. The "
            "probability of a scenario is that of all three together, with their correlation. "
            "A calculator can't redo those two steps; `dijkvak calc` can.",
            "Elke index volgt uit FORM, met de frequentielijn van de waterstand. De faalkans van "
            "een scenario is die van de drie samen, met hun correlatie. Die twee stappen zijn niet "
            "met de hand na te rekenen, wel met `dijkvak calc`.",
        )
    else:
        _semi_probabilistic(sheet, case, scenarios)
        columns = [_headed(f"factor_{n}", f"F_{part}") for part, n in PARTS.items()] + columns
    sheet.heading("All scenarios", "Alle scenario's")
    if len(scenarios) > 1:
        _input_per_scenario(sheet, scenarios, case.profile["design_seepage_length"] is not None)
    over_scenarios(sheet, scenarios, columns)
    if any(row.get(column.name) is None for row in scenarios for column in columns):
        sheet.note(
            "An empty cell is infinite, for want of a load or a cover, or lacks an input.",
            "Een lege cel is oneindig, omdat er geen belasting of deklaag is, of mist een gegeven.",
        )
    if sum(row["weight"] for row in scenarios) < 0.999:
        sheet.note(
            "The other scenarios add nothing: they have no aquifer, or in a fail none for which "
            "Sellmeijer's rule holds.",
            "De overige scenario's dragen niet bij: zij hebben geen watervoerende laag, of bij een "
            "afkeuring geen waarvoor de regel van Sellmeijer geldt.",
        )
    against_requirement(sheet, case)


def _headed(name: str, symbol: str, unit: str = "") -> Field:
    return number(name, symbol, symbol, unit)


def _semi_probabilistic(sheet: Worksheet, case: Case, scenarios: list[Row]) -> None:
    """Write the sum of the scenario that adds most (piping-wbi2017, C.1)."""
    rules = piping_rules(case.rules)
    sheet.lines.append(Heading(IN_SCENARIO.filled(name=case.profile["soilprofile_id"])))
    for name, (symbol, formula) in DESIGN.items():
        sheet.step(f"{symbol} = {formula}", f"design_{name}")

    sheet.heading("Uplift and heave", "Opbarsten en heave")
    sheet.constant("γ_w", rules.water_unit_weight, WATER)
    gradient = number("", "Critical heave gradient", "Kritieke heavegradiënt")
    sheet.constant("i_c", rules.critical_heave_gradient, gradient)
    polder = "h_p" if "h_p" in sheet.known else "h_exit_d"
    excess = number("", "Excess head", "Stijghoogteverschil over de deklaag", "m")
    head = level_field("", "Head at the exit point", "Stijghoogte bij het uittredepunt")
    sheet.step(f"φ_exit = {polder} + r_d * (h - {polder})", head)
    sheet.step("Δφ = φ_exit - h_exit_d", excess)
    critical = number("", "Critical excess head", "Kritiek stijghoogteverschil", "m")
    weight = " * max(γ_d / γ_w - 1, 0)" if sheet["d_eff_d"] > 0 else ""
    sheet.step(f"Δφ_c = d_eff_d{weight}", critical)
    _factor(sheet, "F_u = Δφ_c / Δφ", "factor_uplift", "Δφ")
    _factor(sheet, "F_h = i_c * d_d / Δφ", "factor_heave", "Δφ")

    sheet.heading("Backward erosion (Sellmeijer)", "Terugschrijdende erosie (Sellmeijer)")
    _sellmeijer(sheet, rules, rules.grain_unit_weight, "_d")
    sheet.step(f"ΔH = h - h_exit_d - {rules.cover_reduction_factor} * d_d", REDUCED)
    _factor(sheet, "F_p = ΔH_c / ΔH", "factor_sellmeijer", "ΔH")

    sheet.heading("From factor to probability", "Van veiligheidsfactor naar faalkans")
    sheet.give("P_norm", case.trajectory.norm, q.NORM)
    sheet.step("β_norm = -Φinv(P_norm)", q.RELIABILITY_INDEX.qualified("norm", "norm"))
    for part, name in PARTS.items():
        a, b, c = getattr(rules, f"calibration_{name}")
        formula = f"(ln(F_{part} / {a}) + {b} * β_norm) / {c}"
        sheet.step(f"β_{part} = {formula}", f"reliability_index_{name}")
    counted = "β_u, β_h, β_p" if rules.covers(sheet["d70"]) else "β_u, β_h"
    own = (row for row in scenarios if row["soilprofile_id"] == case.profile["soilprofile_id"])
    stored = max(own, key=lambda row: row["weight"] * row["probability"])["probability"]
    sheet.step(f"P_s = Φ(-max({counted}))", IN_THIS_SCENARIO, stored)


def _factor(sheet: Worksheet, equation: str, name: str, load: str) -> None:
    """Write strength over load. Without a load the factor is infinite, and is listed as given."""
    if sheet[load] <= 0:
        meaning = sheet.fields[name].qualified("without a load", "zonder belasting")
        sheet.give(equation.partition(" ")[0], math.inf, meaning)
    else:
        sheet.step(equation, name)


def _sellmeijer(sheet: Worksheet, rules: PipingRules, grains: float, suffix: str) -> None:
    """Write the critical head difference ΔH_c, from the symbols with this suffix."""
    length, thickness, k, d70 = (name + suffix for name in ("L", "D", "k", "d70"))
    for symbol, value, meaning in (
        ("γ_w", rules.water_unit_weight, WATER),
        ("γ_p", grains, GRAINS),
        ("η", rules.white_coefficient, number("", "White's coefficient", "Coëfficiënt van White")),
        ("θ", rules.bedding_angle, number("", "Bedding angle", "Rolweerstandshoek", "degrees")),
        ("ν", rules.kinematic_viscosity, number("", "Viscosity", "Viscositeit", "m2/s")),
        ("d70_m", rules.reference_d70, number("", "Reference d70", "Referentiewaarde d70", "m")),
        ("g", formulas.GRAVITY, GRAVITY),
    ):
        sheet.constant(symbol, value, meaning)
    sheet.step(
        "F_res = η * (γ_p / γ_w - 1) * tan(θ)", number("", "Resistance factor", "Weerstandsfactor")
    )
    sheet.step(
        f"F_s = d70_m * ({d70} / d70_m)**0.4 / (ν * {k} * {length} / g)**(1/3)",
        number("", "Scale factor", "Schaalfactor"),
    )
    sheet.step(f"x = {thickness} / {length}", number("", "Thickness/length", "Dikte/lengte"))
    at_one = math.isclose(sheet["x"], 1, abs_tol=1e-3)  # the exponent has a limit there
    sheet.step(
        "F_g = 0.91 * exp(0.1)" if at_one else "F_g = 0.91 * x**(0.28 / (x**2.8 - 1) + 0.04)",
        number("", "Geometry factor", "Geometriefactor"),
    )
    stored = sheet.row.get("critical_head_difference")
    sheet.step(f"ΔH_c = F_res * F_s * F_g * {length}", results.CRITICAL_HEAD_DIFFERENCE, stored)


def _input_per_scenario(sheet: Worksheet, scenarios: list[Row], as_design: bool) -> None:
    """Add the values with which the sum of each scenario can be redone."""

    def values(row: Row, names: tuple[str, ...]) -> list[float]:
        return [math.nan if row.get(name) is None else row[name] for name in names]

    as_design = as_design and "seepage_length_cv" in scenarios[0]
    title, rows = Text("Mean values per scenario", "Gemiddelde waarden per scenario"), scenarios
    if as_design:
        title, rows = Text("Design values per scenario", "Rekenwaarden per scenario"), []
        for row in scenarios:
            mean = formulas.ExitPoint(*values(row, formulas.ExitPoint._fields))
            design = formulas.design_values(
                mean, formulas.Spreads(*values(row, formulas.Spreads._fields))
            )
            rows.append(row | {name: float(x) for name, x in design._asdict().items()})
    columns = [
        _headed(name, symbol if as_design else symbol[:-2], sheet.fields[name].unit)
        for name, (symbol, _) in DESIGN.items()
    ]
    place = number("exit_offset", "Exit point", "Uittredepunt", "m")
    polder = _headed("polder_head", "h_p", "m NAP")
    sheet.listing(Listing(title, (q.SOIL_PROFILE_ID, place, polder, *columns), rows))


def regional(sheet: Worksheet, case: Case) -> None:
    """Write the weakest sum, up to the step that decided it (STOWA 2015-15, appendix 6)."""
    rules, step = seepage_rules(case.rules), case.profile["decided_by"]
    sheet.take(h="water_level", h_exit="exit_water_level")
    if "h_exit" not in sheet.known:
        return
    sheet.step("ΔH = h - h_exit", "head_difference")
    if step in ("no_head", "no_short_circuit", "no_aquifer"):
        return
    sheet.take(φ="aquifer_head", z="aquifer_top_level", σ="cover_weight", d="cover_thickness")
    sheet.constant("γ_w", WBI.water_unit_weight, WATER)
    sheet.constant(
        "F_u_eis", rules.uplift_factor, q.REQUIRED_FACTOR.qualified("uplift", "opbarsten")
    )
    sheet.step("u = γ_w * (φ - z)", number("", "Water pressure", "Waterspanning", "kPa"))
    _factor(sheet, "F_u = σ / u", "factor_uplift", "u")
    sheet.check("F_u", "F_u_eis")
    if step == "uplift":
        return
    sheet.take(L="seepage_length", F_eis="required_factor")
    if case.profile["factor_sellmeijer"] is None:
        sheet.constant("C", rules.creep_factor, number("", "Creep factor", "Creepfactor"))
        sheet.step("F_p = L / (C * ΔH)", "factor_bligh")
    else:
        sheet.take(D="aquifer_thickness", k="permeability", d70="d70", γ_b="schematisation_factor")
        _sellmeijer(sheet, WBI, rules.submerged_grain_unit_weight + WBI.water_unit_weight, "")
        sheet.step(f"ΔH_r = ΔH - {WBI.cover_reduction_factor} * d", REDUCED)
        _factor(sheet, "F_p = ΔH_c / (γ_b * ΔH_r)", "factor_sellmeijer", "ΔH_r")
    sheet.check("F_p", "F_eis")
