"""The sums of slope stability, under both rule sets."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import number, word
from dijkvak.core.soil import UNIT_WEIGHT
from dijkvak.core.text import Text
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability import results
from dijkvak.mechanisms.stability.rules import stability_rules
from dijkvak.mechanisms.stability.stages import BURST
from dijkvak.physics.slope.breakdown import Breakdown, Piece, breakdown
from dijkvak.physics.slope.model import SHANSEP
from dijkvak.physics.slope.stored import Solved
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.sums.requirement import (
    REQUIRED,
    WEIGHT,
    against_requirement,
    budget_of,
    over_scenarios,
)
from dijkvak.results.report.worksheet import Listing, Worksheet
from dijkvak.results.stored import Row

PARTS = (Text("active", "actief"), Text("bar", "drukstaaf"), Text("passive", "passief"))
SOIL = word("soil_name", "Soil", "Grondsoort")
OF_PIECE = (
    word("part", "Part", "Deel"),
    SOIL,
    number("start", "From", "Van", "m"),
    number("end", "To", "Tot", "m"),
    number("length", "l", "l", "m"),
    number("pore_pressure", "u", "u", "kPa"),
    number("effective_stress", "σ′", "σ′", "kPa"),
    number("yield_stress", "σ′_y", "σ′_y", "kPa"),
    number("strength", "τ", "τ", "kPa"),
    number("lever", "κ", "κ"),
    number("resisting", "R", "R", "kN/m"),
    number("weight", "G", "G", "kN/m"),
    number("distance", "e", "e", "m"),
    number("arm", "z", "z", "m"),
    number("driving", "A", "A", "kN/m"),
)
OF_SOIL = (
    SOIL,
    UNIT_WEIGHT.but(label=Text("γ_sat", "γ_sat")),
    f.UNSATURATED_UNIT_WEIGHT.but(label=Text("γ", "γ")),
    f.COHESION.but(label=Text("c", "c")),
    f.FRICTION_ANGLE.but(label=Text("φ", "φ")),
    f.DILATANCY_ANGLE.but(label=Text("ψ", "ψ")),
    f.STRENGTH_RATIO.but(label=Text("S", "S")),
    f.STRENGTH_EXPONENT.but(label=Text("m", "m")),
    f.PRE_OVERBURDEN_PRESSURE.but(label=Text("POP", "POP")),
)
HOW_TO_READ = Text(
    "A strength's design value is the given one, or its 5 % value if it has a spread; on a "
    "regional dike it is also divided by the material factor. The tables join neighbouring slices "
    "in one soil, with their mean stresses and pore pressure u. A row with a σ′_y is undrained. On "
    "a primary dike that is by default any soil but sand, except above the phreatic line if it has "
    "a friction angle. Undrained soil has τ = S·σ′·(σ′_y/σ′)^m, with σ′ vertical and σ′_y the "
    "daily effective stress plus POP. Drained soil has τ = (c·cos φ + σ′·sin φ)·cos ψ / (1 − sin "
    "ψ·sin φ), with σ′ normal to the plane. A piece of length l resists with R = κ·l·τ, and drives "
    "with A = G·e/z plus the push of any open water. G is its weight with traffic and water, and e "
    "the distance from G to the centre of its arc. z is the arm of the force that the arc passes "
    "on, and κ the radius over z. The search for the weakest plane can't be redone by hand: "
    "`dijkvak export --to stix` gives the model for D-Stability.",
    "De rekenwaarde van een sterkte is de opgegeven waarde, of met een spreiding de 5%-waarde; bij "
    "een regionale kering is die ook gedeeld door de materiaalfactor. De tabellen voegen naburige "
    "lamellen in één grondsoort samen, met hun gemiddelde spanningen en waterspanning u. Een regel "
    "met een σ′_y is ongedraineerd. Bij een primaire kering is dat standaard alle grond behalve "
    "zand, maar niet boven de freatische lijn als die grond een wrijvingshoek heeft. Ongedraineerd "
    "geldt τ = S·σ′·(σ′_y/σ′)^m, met σ′ verticaal en de grensspanning σ′_y gelijk aan de "
    "dagelijkse effectieve spanning plus POP. Gedraineerd geldt τ = (c·cos φ + σ′·sin φ)·cos ψ / "
    "(1 − sin ψ·sin φ), met σ′ loodrecht op het glijvlak. Een stuk met lengte l levert de "
    "weerstand R = κ·l·τ, en de aandrijving A = G·e/z plus de druk van eventueel vrij water. G is "
    "het gewicht met verkeer en water, en e de afstand van G tot het middelpunt van de cirkel. z "
    "is de arm van de kracht die de cirkel doorgeeft, en κ de straal gedeeld door z. Het zoeken "
    "naar het zwakste glijvlak is niet met de hand na te rekenen: `dijkvak export --to stix` "
    "levert het model voor D-Stability.",
)


def primary(sheet: Worksheet, case: Case) -> None:
    """Write the weakest plane, and the step from the factors to the probability."""
    if not (scenarios := case.further("scenarios")):
        return
    rules = stability_rules(case.rules)
    offset, gain = rules.calibration
    _weakest_plane(sheet, case, scenarios)
    sheet.heading("From factor to probability", "Van stabiliteitsfactor naar faalkans")
    sheet.take(γ_d="model_factor")
    weakest = min(scenarios, key=lambda row: row["factor"])
    sheet.step(f"β = (F / γ_d - {offset}) / {gain}", q.RELIABILITY_INDEX)
    in_scenario = q.PROBABILITY.qualified("in this scenario", "in dit scenario")
    sheet.step("P_s = Φ(-β)", in_scenario, weakest["probability"])
    for row in scenarios:
        row["model_factor"] = rules.model_factor(row["method"])
        row["reliability_index"] = (row["factor"] / row["model_factor"] - offset) / gain
    symbols = {"factor": "F", "model_factor": "γ_d", "reliability_index": "β"}
    over_scenarios(sheet, scenarios, [f.METHOD, *(number(n, s, s) for n, s in symbols.items())])

    sheet.heading("Requirement", "Eis")
    required, budget = (
        case.profile["required_probability"],
        budget_of(case.result, case.code, case.trajectory),
    )
    usual = budget.required_probability(case.trajectory.norm) if budget else required
    if case.code == "stbu" and required > 1.001 * usual:
        sheet.give("P_0", usual, REQUIRED)
        sheet.give("P_bres", usual / required, f.BREACH_PROBABILITY)
        sheet.step("P_eis = P_0 / P_bres", "required_probability")
    else:
        sheet.give("P_eis", required, REQUIRED)
    sheet.step(f"F_eis = γ_d * ({offset} - {gain} * Φinv(P_eis))", "required_factor")
    sheet.check("F", "F_eis")
    against_requirement(sheet, case)


def regional(sheet: Worksheet, case: Case) -> None:
    """Write the weakest plane against the required factor, and the crest that a slide leaves."""
    if not (scenarios := case.further("scenarios")):
        return
    _weakest_plane(sheet, case, scenarios)
    sheet.heading("Requirement", "Eis")
    sheet.take(γ_n="damage_factor", γ_d="model_factor", γ_b="schematisation_factor")
    sheet.step("F_eis = γ_n * γ_d * γ_b", "required_factor")
    sheet.check("F", "F_eis")
    columns = (q.SOIL_PROFILE_ID, WEIGHT, f.METHOD, q.FACTOR, q.REQUIRED_FACTOR)
    sheet.listing(Listing(Text("Soil scenarios", "Ondergrondscenario's"), columns, scenarios))
    if case.profile.get("residual_width") is not None:
        _residual_width(sheet, case)


def _residual_width(sheet: Worksheet, case: Case) -> None:
    sheet.heading("Residual width", "Restbreedte")
    sheet.take(B="crest_width", h_k="crest_level", h_min="minimum_crest_level")
    sheet.take(n="opposite_slope_cotangent", B_1="primary_width", B_2="secondary_width")
    formula, stored = "B + n * (h_k - h_min) - B_1 - B_2", case.profile["residual_width"]
    spare = sheet["h_k"] - sheet["h_min"]
    left = sheet["B"] + sheet["n"] * spare - sheet["B_1"] - sheet["B_2"]
    if spare < 0:
        sheet.check("h_k", "h_min")
    if spare < 0 or (stored == 0 and left > 0):
        sheet.take(B_rest="residual_width")
    elif stored > 0 and abs(left - stored) > 1e-3:
        erosion = number("", "Allowance for erosion", "Toeslag voor afslag", "m")
        sheet.give("B_e", left - stored, erosion)
        sheet.step(f"B_rest = {formula} - B_e", "residual_width")
    else:
        sheet.step(f"B_rest = max({formula}, 0)", "residual_width")
    required = number("", "Required residual width", "Vereiste restbreedte", "m")
    sheet.constant("B_eis", case.rules.tables["residual_width"]["required_width"], required)
    sheet.check("B_rest", "B_eis")


def _weakest_plane(sheet: Worksheet, case: Case, scenarios: list[Row]) -> None:
    """Write the factor F from the forces on the stored plane, or else list it as given."""
    factor = case.profile["factor"] or min(row["factor"] for row in scenarios)
    if found := _forces(case, factor):
        soils = {piece.layer.soil: _soil_row(piece) for piece in found.pieces}
        title = Text("Design values along the plane", "Rekenwaarden langs het glijvlak")
        sheet.listing(Listing(title, OF_SOIL, list(soils.values())))
        rows = [
            {
                name: round(x, 3) if isinstance(x, float) else x
                for name, x in piece._asdict().items()
            }
            | {"part": PARTS[piece.part], "soil_name": _name(piece)}
            for piece in found.pieces
        ]
        title = Text("Equilibrium of the weakest plane", "Evenwicht van het zwakste glijvlak")
        sheet.listing(Listing(title, OF_PIECE, rows, ("length", "resisting", "weight", "driving")))
        sheet.define("ΣR", sum(piece.resisting for piece in found.pieces), OF_PIECE[-1])
        sheet.define("ΣA", sum(piece.driving for piece in found.pieces), OF_PIECE[-1])
        water = number("", "Water pressure on the bar", "Waterdruk op de drukstaaf", "kN/m")
        sheet.give("A_w", found.water or None, water)
    drive = "(ΣA + A_w)" if "A_w" in sheet.known else "ΣA"
    label = Text("Factor of safety", "Stabiliteitsfactor")
    sheet.step(f"F = ΣR / {drive}", results.FACTOR.but(label=label), factor)


def _forces(case: Case, factor: float) -> Breakdown | None:
    for row in case.further("models"):
        try:
            return breakdown(Solved.from_json(row["model"]), factor)
        except (ValueError, TypeError, LookupError):  # a model that was edited, or is damaged
            continue
    return None


def _name(piece: Piece) -> str:
    name = piece.layer.soil.name
    if not name.endswith(BURST):
        return name
    return Text("{name}, lifted", "{name}, opgebarsten").filled(name=name.removesuffix(BURST))


def _soil_row(piece: Piece) -> Row:
    """Return the parameters of a piece's soil that its strength models use."""
    soil, state = piece.layer.soil, piece.layer.state
    row = soil._asdict() | {
        "soil_name": _name(piece),
        "pre_overburden_pressure": state and state.value,
    }
    models = {soil.strength_model, soil.strength_model_above}
    drained = ("cohesion", "friction_angle", "dilatancy_angle")
    if soil.drained_above and soil.strength_model == SHANSEP:
        row |= dict(zip(drained, soil.drained_above, strict=True))
    if models == {SHANSEP}:
        row |= dict.fromkeys(drained)
    if SHANSEP not in models:
        row |= dict.fromkeys(("strength_ratio", "strength_exponent", "pre_overburden_pressure"))
    return row
