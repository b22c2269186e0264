"""The quantities of liner systems: what users give, and what follows from it."""

from typing import Unpack

from dijkvak.core import quantities as q
from dijkvak.core.fields import (
    Bounded,
    Field,
    Traits,
    flag,
    not_negative,
    number,
    positive,
    sentence,
    spelt,
    word,
)
from dijkvak.core.text import Text

MEMO = "liner-ebgeo-memo, Berekening"
# Along a dike these names could also mean the dike's own slope, or the cover layer of piping.
AMBIGUOUS = {"slope_angle", "cover_thickness", "cover_unit_weight"}


def angle(name: str, en: str, nl: str, **options: Unpack[Bounded]) -> Field:
    """Declare an angle in degrees."""
    return not_negative(name, en, nl, "degrees", at_most=89.9).but(**options)


def weight(name: str, en: str, nl: str, **options: Unpack[Bounded]) -> Field:
    """Declare a unit weight in kN/m3."""
    hint = Text("For 1700 kg/m3, write 16.7.", "Schrijf 16.7 voor 1700 kg/m3.")
    return not_negative(name, en, nl, "kN/m3", at_most=100, hint=hint).but(**options)


def prefixed(field: Field) -> Field:
    """Return a field as the attribute `liner_<name>`. Its plain name serves too, if it is clear."""
    aliases = {} if field.name in AMBIGUOUS else {field.name: 1}
    return field.but(name=f"liner_{field.name}", aliases=aliases)


def plain(field: Field) -> Field:
    """Return a field as an attribute that needs no prefix, but may have it."""
    return field.but(aliases={f"liner_{field.name}": 1})


# What users give, as attributes or to the calculator.

SLOPE_ANGLE = angle("slope_angle", "Slope of the liner", "Helling van de afdichting", above=0)
SLOPE_LENGTH = positive("slope_length", "Length along the slope", "Taludlengte", "m")
COVER_THICKNESS = not_negative(
    "cover_thickness", "Cover on the liner", "Dikte van de afdekking", "m"
)
COVER_UNIT_WEIGHT = weight(
    "cover_unit_weight", "Weight of the cover", "Volumegewicht afdekking", above=0
)
COVER_SUBMERGED = weight(
    "cover_submerged_unit_weight", "Cover under water", "Volumegewicht afdekking onder water"
)
DRAIN = (
    not_negative("drain_thickness", "Drainage layer", "Dikte drainagelaag", "m"),
    weight("drain_unit_weight", "Weight of the drain", "Volumegewicht drainagelaag"),
    weight(
        "drain_submerged_unit_weight", "Drain under water", "Volumegewicht drainagelaag onder water"
    ),
)
COVER_FRICTION_ANGLE = angle(
    "cover_friction_angle", "Friction angle of the cover", "Wrijvingshoek van de afdekking"
)
COVER_COHESION = not_negative(
    "cover_cohesion", "Cohesion of the cover", "Cohesie afdekking", "kPa", at_most=500
)
INTERFACE_FRICTION_ANGLE = angle(
    "interface_friction_angle", "Friction angle of the interface", "Wrijvingshoek van het grensvlak"
)
INTERFACE_ADHESION = not_negative(
    "interface_adhesion", "Adhesion", "Adhesie", "kPa", at_most=500, usual=(0.01, 50)
)
REINFORCEMENT_STRENGTH = not_negative(
    "reinforcement_strength",
    "Design strength of reinforcement",
    "Rekensterkte wapening",
    "kN/m",
    usual=(1, 3_000),
)
DRAIN_WATER_DEPTH = not_negative(
    "drain_water_depth", "Water on the seal", "Water op de afdichting", "m"
)
WATER_FILL_RATIO = not_negative(
    "water_fill_ratio", "Mean over greatest water depth", "Vullingsgraad", at_most=1
)
VEHICLE_WEIGHT = not_negative(
    "vehicle_weight", "Weight of the vehicle", "Voertuiggewicht", "kN", usual=(45, 2_000)
)
TRACK_WIDTH = not_negative("track_width", "Width of a track", "Rupsbreedte", "m", at_most=10)
LOAD_DEPTH = positive("load_depth", "Vehicle to seal", "Afstand van voertuig tot afdichting", "m")
LOAD_CASE = Field(
    "load_case",
    Text("Load case", "Belastinggeval"),
    kind="text",
    choices={"1": ("1.0", "LF1", "BS-P"), "2": ("2.0", "LF2", "BS-T"), "3": ("3.0", "LF3", "BS-A")},
)
BERM_HEIGHT = not_negative(
    "berm_height", "Height of the supporting berm", "Hoogte van de steunberm", "m"
)
BERM_WIDTH = not_negative(
    "berm_width", "Width of the supporting berm", "Breedte van de steunberm", "m"
)
BERM_FRICTION_ANGLE = angle("berm_friction_angle", "Friction angle, berm", "Wrijvingshoek berm")
BERM_UNIT_WEIGHT = weight(
    "berm_unit_weight", "Weight of the berm", "Volumegewicht van de berm", above=0
)
BERM_CONTACT_HEIGHT = not_negative(
    "berm_contact_height", "Height that the berm reaches", "Aansluithoogte van de berm", "m"
)

BERM_METHOD = word(
    "berm_method",
    "Formula for the berm",
    "Rekenmethode voor de berm",
    *("rankine", "memo", "none"),
    default="rankine",
)

STACK = word(
    "liner_stack", "Liner system", "Afdichtingsconstructie", aliases=spelt("liner", "afdichting")
)
SIDE = Field(
    "liner_side",
    Text("Slope with the liner", "Talud met de afdichting"),
    kind="text",
    choices={"both": ("beide",), "outer": ("buiten",), "inner": ("binnen",)},
)
START_OFFSET = number("liner_start_offset", "Liner from offset", "Afdichting vanaf", "m")
END_OFFSET = number("liner_end_offset", "Liner up to offset", "Afdichting tot", "m")
BERM_ON_SEAL = flag(
    "liner_berm_on_seal", "The berm lies on the seal", "De berm ligt op de afdichting"
)

# These attributes describe one cover on one interface, in place of a stack.
ONE_LAYER = (
    *map(prefixed, (COVER_THICKNESS, COVER_UNIT_WEIGHT, COVER_FRICTION_ANGLE, COVER_COHESION)),
    prefixed(COVER_SUBMERGED),
    *map(plain, (*DRAIN, INTERFACE_FRICTION_ANGLE, INTERFACE_ADHESION, REINFORCEMENT_STRENGTH)),
)
BERM = (BERM_HEIGHT, BERM_WIDTH, BERM_FRICTION_ANGLE, BERM_UNIT_WEIGHT, BERM_CONTACT_HEIGHT)
LOADS = (VEHICLE_WEIGHT, TRACK_WIDTH, DRAIN_WATER_DEPTH, WATER_FILL_RATIO)
OF_THE_LINER = (SIDE, START_OFFSET, END_OFFSET, BERM_ON_SEAL, prefixed(SLOPE_ANGLE), *ONE_LAYER)
OF_THE_LOAD = (prefixed(LOAD_CASE), *map(plain, (LOAD_DEPTH, *LOADS)))
ATTRIBUTES = (STACK, *OF_THE_LINER, *OF_THE_LOAD, *map(prefixed, BERM))


# What is computed, for the layers and the calculator.

FACES = "mechanisms.liner.faces.faces_of"
PLANES = "mechanisms.liner.stack.planes"
CASES = "mechanisms.liner.schematise.schematise"
FORCES: Traits = {"source": MEMO, "formula": "mechanisms.liner.formulas.forces"}
BERM_FORCES: Traits = {"source": MEMO, "formula": "mechanisms.liner.formulas.berm_forces"}
BALANCE: Traits = {"source": MEMO, "formula": "mechanisms.liner.formulas.evaluate"}


def force(name: str, en: str, nl: str, **options: Unpack[Bounded]) -> Field:
    """Declare a force in kN per metre along the dike."""
    return number(name, en, nl, "kN/m", **options)


def _factor(name: str, en: str, nl: str) -> Field:
    return positive(name, en, nl).but(**BALANCE)


FACE = sentence("face", "Slope face", "Talud", formula=FACES)
INTERFACE = sentence("interface", "Interface", "Grensvlak", formula=PLANES)
FACE_ANGLE, FACE_LENGTH = SLOPE_ANGLE.but(formula=FACES), SLOPE_LENGTH.but(formula=FACES)
# Which sum a row of a layer is about.
WHICH_CASE = (
    STACK,
    FACE,
    INTERFACE,
    LOAD_CASE.but(kind="integer", choices={}),
    FACE_ANGLE,
    FACE_LENGTH,
)
# The further input of that sum. The calculator takes it under the same names.
CASE_INPUT = (
    angle("mean_slope_angle", "Mean slope angle", "Gemiddelde taludhoek", formula=FACES),
    COVER_THICKNESS.but(
        label=Text("Cover above the interface", "Afdekking boven het grensvlak"), formula=PLANES
    ),
    *(one.but(formula=PLANES) for one in (COVER_UNIT_WEIGHT, COVER_SUBMERGED, *DRAIN)),
    DRAIN_WATER_DEPTH.but(
        label=Text("Water on the interface", "Water op het grensvlak"), formula=CASES
    ),
    WATER_FILL_RATIO,
    INTERFACE_FRICTION_ANGLE,
    INTERFACE_ADHESION,
    VEHICLE_WEIGHT,
    TRACK_WIDTH,
    LOAD_DEPTH.but(
        label=Text("Vehicle to interface", "Afstand van voertuig tot grensvlak"), formula=CASES
    ),
    REINFORCEMENT_STRENGTH.but(formula=PLANES),
    *(one.but(formula=FACES) for one in (BERM_HEIGHT, BERM_WIDTH, BERM_CONTACT_HEIGHT)),
    BERM_FRICTION_ANGLE,
    BERM_UNIT_WEIGHT,
)

DESIGN_VALUES = (
    angle("design_friction_angle", "Design friction angle", "Rekenwaarde wrijvingshoek", **FORCES),
    not_negative("design_adhesion", "Design adhesion", "Rekenwaarde adhesie", "kPa", **FORCES),
    not_negative("load_width", "Spread width of the vehicle", "Spreidingsbreedte", "m", **FORCES),
)
SUM_OF_FORCES = (
    force("cover_load", "Self weight", "Eigen gewicht", **FORCES),
    force("traffic_load", "Traffic load", "Verkeersbelasting", **FORCES),
    force("braking_force", "Braking force", "Remkracht", **FORCES),
    force("seepage_force", "Seepage force", "Stromingsbelasting", **FORCES),
    force("driving_force", "Driving force", "Aandrijvende kracht", **FORCES),
    force("interface_resistance", "Friction and adhesion", "Wrijving en adhesie", **FORCES),
    force("berm_resistance", "Support of the berm", "Steun van de berm", **BERM_FORCES),
    force("total_resistance", "Total resistance", "Totale weerstand", **BALANCE),
)
OF_THE_BERM = tuple(
    force(*names, **BERM_FORCES)
    for names in (
        ("berm_resistance_memo", "Berm by the memo", "Berm volgens het memo"),
        ("berm_passive_force_characteristic", "Passive force", "Passieve kracht"),
        ("berm_passive_force", "Design passive force", "Rekenwaarde passieve kracht"),
        ("berm_base_friction", "Friction under the berm", "Wrijving onder de berm"),
    )
)
FACTOR = q.FACTOR.qualified(
    "the lower of with and without the vehicle", "de laagste van met en zonder voertuig"
).but(**BALANCE)
FACTOR_WITH_BERM = _factor("factor_with_berm", "Factor with the berm", "Factor met berm")
FACTOR_WITHOUT_BERM = _factor(
    "factor_without_berm", "Factor without the berm", "Factor zonder berm"
)
FURTHER_FACTORS = (
    _factor("factor_without_vehicle", "Factor without the vehicle", "Factor zonder voertuig"),
    _factor("factor_above_berm", "Factor above the berm", "Factor boven de berm"),
)
REQUIRED_FACTOR = q.REQUIRED_FACTOR.but(source="liner-ebgeo-memo, Veiligheidsfactoren")
RELIES_ON_BERM = flag(
    "relies_on_berm", "Relies on the berm", "Berm is nodig voor de stabiliteit", **BALANCE
)
REQUIRED_REINFORCEMENT = force(
    "required_reinforcement", "Reinforcement needed", "Benodigde wapening", **BALANCE
)
OUTCOME = (
    FACTOR_WITH_BERM,
    FACTOR_WITHOUT_BERM,
    REQUIRED_FACTOR,
    RELIES_ON_BERM,
    REQUIRED_REINFORCEMENT,
)
WHOLE_SUM = (*WHICH_CASE, *OUTCOME, *FURTHER_FACTORS, *CASE_INPUT, *SUM_OF_FORCES)
