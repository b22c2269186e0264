"""The sum of GEKB: the probability by range of loads, and the discharge at the design point."""

import json
from itertools import pairwise, product

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats
from dijkvak.core.fields import number
from dijkvak.core.text import Text, joined
from dijkvak.mechanisms.grass.rules import GrassRules, grass_rules
from dijkvak.physics.overtopping import kernel
from dijkvak.physics.overtopping.probability import (
    CELL_EDGES,
    CELL_WEIGHTS,
    POINTS,
    WEIGHTS,
    LoadLines,
)
from dijkvak.physics.overtopping.profile import OuterProfile
from dijkvak.physics.overtopping.runup import COLUMNS
from dijkvak.physics.overtopping.waves import Load, ModelFactors, overtopping
from dijkvak.physics.reliability import failure_probability
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.sums.piping import GRAVITY
from dijkvak.results.report.sums.requirement import against_requirement
from dijkvak.results.report.worksheet import Listing, Worksheet
from dijkvak.results.stored import Row

BANDS = 6  # ranges of return periods that hold all but the tails
TAIL = 0.005  # of the probability, at either end
DISCHARGE = number("discharge", "Overtopping discharge", "Overslagdebiet", "m3/s/m")
MODEL_FACTORS = {
    "f_b": ("breaking", number("", "Model factor, breaking", "Modelfactor, brekend")),
    "f_n": ("non_breaking", number("", "Model factor, non-breaking", "Modelfactor, niet-brekend")),
}
OF_BAND = (
    number("first", "T_1", "T_1", "year"),
    number("last", "T_2", "T_2", "year"),
    number("period", "T", "T", "year"),
    q.WATER_LEVEL.but(label=Text("h", "h")),
    q.WAVE_HEIGHT.but(label=Text("H_m0", "H_m0")),
    q.WAVE_PERIOD.but(label=Text("T_m", "T_m")),
    DISCHARGE.but(label=Text("q", "q")),
    number("by_hand", "P_q", "P_q"),
    number("exceeded", "P_m", "P_m"),
    number("weight", "ΔP", "ΔP"),
    number("adds", "P_m·ΔP", "P_m·ΔP", "1/year"),
)
HOW_TO_READ = Text(
    "From a table of loads the probability is an estimate: the water level and waves of one return "
    "period are taken to occur together. Beyond the table, the lines are carried on straight. A "
    "row of a section's table is a range of return periods, with probability ΔP = 1/T_1 − 1/T_2. "
    "P_m is the mean probability in it that q exceeds the lognormal critical discharge q_c, with "
    "the uncertainty of the model factors f_b and f_n, which are normal. P_1, P_2 and so on are "
    "the rows' P_m·ΔP. As a check by hand, the row gives a typical load of return period T, with "
    "its q and P_q by the formulas of the design point, which is the load that adds most. Where h "
    "is above the crest, q also holds the overflow 0.6·√(g·(h − h_k)³). The discharge at the norm "
    "is computed with the design values of the model factors. The mean and spread of q_c follow "
    "from the sod and the wave class (Schematiseringshandleiding grasbekleding, table 6.6).",
    "Met een belastingtabel is de faalkans een schatting: de waterstand en de golven van één "
    "herhalingstijd treden dan samen op. Buiten de tabel zijn de lijnen recht doorgetrokken. Een "
    "regel in de tabel van een vak is een bereik van herhalingstijden, met kans ΔP = 1/T_1 − "
    "1/T_2. P_m is daarbinnen de gemiddelde kans dat q groter is dan het lognormale kritieke "
    "debiet q_c, inclusief de onzekerheid van de normaal verdeelde modelfactoren f_b en f_n. P_1, "
    "P_2 enzovoort zijn de P_m·ΔP van de regels. Ter controle met de hand geeft de regel een "
    "kenmerkende belasting met herhalingstijd T, met q en P_q volgens de formules van het "
    "ontwerppunt: de belasting die het meest bijdraagt. Staat h boven de kruin, dan bevat q ook de "
    "overloop 0,6·√(g·(h − h_k)³). Het overslagdebiet bij de norm is berekend met de rekenwaarden "
    "van de modelfactoren. Gemiddelde en spreiding van q_c volgen uit de zodekwaliteit en de "
    "golfhoogteklasse (Schematiseringshandleiding grasbekleding, tabel 6.6).",
)


def gekb(sheet: Worksheet, case: Case) -> None:
    """Write the design point, the ranges of loads that add up to P, and the requirement."""
    row = case.profile
    sheet.take(h_k="crest_level", μ_qc="critical_discharge", σ_qc="critical_discharge_sd")
    if not (row.get("profile_x") and row.get("critical_discharge")):
        _crest_under_water(sheet, case)
        return
    profile = OuterProfile(
        *(np.array(json.loads(row[f"profile_{name}"]), float) for name in ("x", "z", "roughness"))
    )
    corner = Text("({x:.2f} | {z:.2f})", "({x:.2f} | {z:.2f})")
    sheet.note(
        "Outer profile before subsidence (offset | level): {corners}.",
        "Buitenprofiel vóór kruindaling (afstand | hoogte): {corners}.",
        corners=joined(corner.filled(x=x, z=z) for x, z in zip(profile.x, profile.z, strict=True)),
    )
    _model_factors(sheet, grass_rules(case.rules))
    bands: list[Row] = []
    design = _stored_design_point(row)
    if row.get("load_method") != "hrd" and (lines := _load_lines(case)):
        bands, design = _bands(case, profile, lines.cells)
    if design:
        _design_point(sheet, case, profile, design)
    sheet.heading("Probability", "Faalkans")
    title = Text("By range of return periods", "Per bereik van herhalingstijden")
    sheet.listing(Listing(title, OF_BAND, bands, ("adds",)))
    for n, band in enumerate(bands, 1):
        sheet.define(f"P_{n}", band["adds"], OF_BAND[-1])
    terms = " + ".join(f"P_{n}" for n in range(1, len(bands) + 1))
    sheet.step(f"P = {terms or 'P_1'}", "probability")
    if row.get("load_method") == "hrd":
        sheet.note(
            "The probability is integrated over the statistics of the load database, which a "
            "calculator can't redo; `dijkvak calc hrd` can.",
            "De faalkans is geïntegreerd over de statistiek van de belastingdatabase. Dat is niet "
            "met de hand na te rekenen, wel met `dijkvak calc hrd`.",
        )
    against_requirement(sheet, case)


def _model_factors(sheet: Worksheet, rules: GrassRules) -> None:
    for symbol, (name, meaning) in MODEL_FACTORS.items():
        sheet.constant(symbol, getattr(rules.factor_means, name), meaning)
        spread = meaning.qualified("spread", "spreiding")
        sheet.constant(f"σ_{symbol[-1]}", getattr(rules.factor_sds, name), spread)
        design = meaning.qualified("design value", "rekenwaarde")
        sheet.constant(f"{symbol}_d", getattr(rules.design_factors, name), design)


def _crest_under_water(sheet: Worksheet, case: Case) -> None:
    """Write a fail that needs no waves: the water itself passes the crest too often."""
    if case.profile["probability"] is None:
        return
    place = case.result.one("cross_sections", profile_id=case.profile["profile_id"])
    sheet.give("h", place.get("water_level"), q.WATER_AT_NORM)
    sheet.check("h_k", "h")
    label = Text("Probability of water above the crest", "Kans op water boven de kruin")
    sheet.give("P", case.profile["probability"], q.PROBABILITY.but(label=label))
    against_requirement(sheet, case)


def _stored_design_point(row: Row) -> Load | None:
    values = np.array([row.get(f"design_{name}") for name in Load._fields], float)
    return Load(*values) if np.isfinite(values[:3]).all() else None


def _load_lines(case: Case) -> LoadLines | None:
    rows = case.result.rows("load_curves", location_id=case.profile["location_id"])
    if len(rows) < 2 or "wave_direction" not in rows[0]:
        return None
    period, *load = (
        np.array([r[n] for r in rows], float) for n in ("return_period", *Load._fields)
    )
    return LoadLines.of(period, Load(*load))


def _bands(case: Case, profile: OuterProfile, cells: Load) -> tuple[list[Row], Load | None]:
    """Return the terms of `Exceedance.probability` in a few ranges, and the load that adds most."""
    row, rules = case.profile, grass_rules(case.rules)
    means, sds = rules.factor_means, rules.factor_sds
    variance = np.log1p((row["critical_discharge_sd"] / row["critical_discharge"]) ** 2)
    median = np.log(row["critical_discharge"]) - variance / 2

    def flow(u: float = 0.0, v: float = 0.0) -> Floats:
        factors = ModelFactors(*np.add(means, np.multiply(sds, (0, u, v, v))))
        crest, normal = row["crest_level"], row["dike_normal"]
        return overtopping(profile, cells, factors, crest_level=crest, dike_normal=normal)[1]

    def exceeded(discharge: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return failure_probability((median - np.log(discharge)) / max(variance**0.5, 1e-12))

    if not np.isfinite(cells[:3]).all():
        return [], None
    adds = np.zeros(len(CELL_WEIGHTS))
    for (u, of_u), (v, of_v) in product(zip(POINTS, WEIGHTS, strict=True), repeat=2):
        adds += of_u * of_v * CELL_WEIGHTS * exceeded(flow(u, v))
    if not adds.sum() > 0:
        return [], None
    first, last = np.searchsorted(adds.cumsum() / adds.sum(), [TAIL, 1 - TAIL])
    edges = np.unique([0, *np.linspace(first, last + 1, BANDS + 1).round().astype(int), len(adds)])
    periods, discharge, bands = np.append(np.exp(CELL_EDGES[:-1]), np.inf), flow(), []
    middles = np.exp((CELL_EDGES[:-1] + CELL_EDGES[1:]) / 2)
    for start, stop in pairwise(edges):
        weight, total = CELL_WEIGHTS[start:stop].sum(), adds[start:stop].sum()
        typical = start + np.abs((adds / CELL_WEIGHTS)[start:stop] - total / weight).argmin()
        bands.append(
            {name: values[typical] for name, values in cells._asdict().items()}
            | {"first": periods[start], "last": periods[stop], "period": middles[typical]}
            | {"discharge": discharge[typical], "by_hand": float(exceeded(discharge[typical]))}
            | {"weight": weight, "exceeded": total / weight, "adds": total}
        )
    return bands, Load(*(values[adds.argmax()] for values in cells))


def _design_point(sheet: Worksheet, case: Case, profile: OuterProfile, load: Load) -> None:
    """Write the discharge of one load by TAW 2002, with the mean model factors."""
    row, factors = case.profile, grass_rules(case.rules).factor_means
    level, height, period, angle = load.rows(row["dike_normal"])[0].tolist()
    work = np.empty((len(profile.segments), COLUMNS))
    found = kernel.response(
        profile.segments, work, row["crest_level"], level, height, period, angle, factors.runup
    )

    def at_design(symbol: str, value: float, name: str) -> None:
        meaning = sheet.fields.get(name) or getattr(q, name.upper())
        sheet.give(symbol, value, meaning.qualified("design point", "ontwerppunt"))

    sheet.heading("Discharge at the design point", "Overslag in het ontwerppunt")
    at_design("h", level, "water_level")
    at_design("H_m0", height, "wave_height")
    at_design("T_m", period, "wave_period")
    at_design("β", angle, "wave_angle")
    sheet.constant("g", kernel.GRAVITY, GRAVITY)
    terms = ["0.6 * sqrt(g * (h - h_k)**3)"] if found.overflow > 0 else []
    if found.as_berm.scale > 0 and found.as_foreshore.scale == 0 and found.as_berm.breaker <= 5:
        terms.append(_waves(sheet, found.as_berm))
    elif found.as_berm.scale + found.as_foreshore.scale > 0:
        terms = []
        sheet.note(
            "With a wide berm or a shallow foreshore the discharge is interpolated between two "
            "formulas; `dijkvak calc overtopping` redoes that.",
            "Bij een brede berm of een ondiep voorland wordt het debiet tussen twee formules "
            "geïnterpoleerd; `dijkvak calc overtopping` rekent dat na.",
        )
    discharge = kernel.discharge(found, *factors[1:])
    sheet.step(f"q = {' + '.join(terms) or 'q_0'}", DISCHARGE, discharge)
    spread = number("", "Spread of ln(q_c)", "Spreiding van ln(q_c)")
    sheet.step("s = sqrt(ln(1 + (σ_qc / μ_qc)**2))", spread)
    exceeded = number("", "P(q > q_c) at this load", "P(q > q_c) bij deze belasting")
    sheet.step("P_q = Φ(ln(q / μ_qc) / s + s / 2)", exceeded)


def _waves(sheet: Worksheet, flow: kernel.Flow) -> str:
    """Write what the waves bring over a slope, and return the formula of that discharge."""
    height, symbol = (flow.scale**2 / kernel.GRAVITY) ** (1 / 3), "H_m0"
    if not np.isclose(height, sheet["H_m0"], rtol=1e-4):
        symbol = "H"
        reduced = number("", "Wave height on the slope", "Golfhoogte op het talud", "m")
        sheet.give(symbol, height, reduced)
    sheet.give("i", flow.gradient, number("", "Mean gradient", "Gemiddelde taludhelling"))
    sheet.give("γ_b", flow.berm, number("", "Berm factor", "Invloedsfactor berm"))
    sheet.step("R_c = max(h_k - h, 0)", number("", "Freeboard", "Vrije kruinhoogte", "m"))
    oblique = number("", "Angle factor", "Invloedsfactor scheve golfinval")
    sheet.step("γ_β = 1 - 0.0033 * min(β, 80)", oblique)
    rough = sheet["R_c"] / (flow.freeboard * height * sheet["γ_β"]) if flow.freeboard else 1.0
    sheet.give("γ_f", rough, number("", "Roughness factor", "Invloedsfactor ruwheid"))
    period = "T_m**2" if sheet["β"] <= 80 else "T_m**2 * (110 - β) / 30"
    sheet.step(f"L_0 = g * {period} / (2 * π)", number("", "Wavelength", "Golflengte", "m"))
    breaker = number("", "Breaker parameter", "Brekerparameter")
    sheet.step(f"ξ = i / sqrt({symbol} / L_0)", breaker, flow.breaker)
    relative = number("", "Relative freeboard", "Relatieve kruinhoogte")
    sheet.step(f"R = R_c / ({symbol} * γ_f * γ_β)", relative)
    sheet.step(
        "Q_b = 0.067 / sqrt(i) * γ_b * ξ * exp(-f_b * R / (ξ * γ_b))",
        number("", "Breaking waves", "Brekende golven"),
    )
    sheet.step(
        "Q_n = 0.2 * exp(-f_n * R)",
        number("", "Non-breaking waves", "Niet-brekende golven"),
    )
    return f"min(Q_b, Q_n) * sqrt(g * {symbol}**3)"
