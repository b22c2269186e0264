"""The quantities of liner systems that users give: attributes, layers and calculator input."""

from typing import Any

from dijkvak.core.fields import Field, flag, not_negative, number, positive, spelt, word
from dijkvak.core.text import Text

AMBIGUOUS = {"slope_angle", "cover_thickness", "cover_unit_weight"}  # along a dike


def angle(name: str, en: str, nl: str, **options: Any) -> Field:
    return not_negative(name, en, nl, "degrees", at_most=89.9, **options)


def weight(name: str, en: str, nl: str, **options: Any) -> Field:
    hint = Text("For 1700 kg/m3, write 16.7.", "Schrijf 16.7 voor 1700 kg/m3.")
    return not_negative(name, en, nl, "kN/m3", at_most=100, hint=hint, **options)


def prefixed(field: Field) -> Field:
    """The attribute for a calculator field. Its plain name serves too, unless that is ambiguous."""
    aliases = {} if field.name in AMBIGUOUS else {field.name: 1}
    return field.but(name=f"liner_{field.name}", aliases=aliases)


def plain(field: Field) -> Field:
    """The attribute for a calculator field that needs no prefix, but may have it."""
    return field.but(aliases={f"liner_{field.name}": 1})


SLOPE_ANGLE = angle("slope_angle", "Slope of the liner", "Helling van de afdichting", above=0)
SLOPE_LENGTH = positive("slope_length", "Length along the slope", "Taludlengte", "m")
COVER_THICKNESS = not_negative(
    "cover_thickness", "Cover on the liner", "Dikte van de afdekking", "m"
)
COVER_UNIT_WEIGHT = weight("cover_unit_weight", "Weight of the cover", "Gewicht afdekking", above=0)
COVER_SUBMERGED = weight(
    "cover_submerged_unit_weight", "Cover under water", "Afdekking onder water"
)
DRAIN = (
    not_negative("drain_thickness", "Drainage layer", "Dikte drainagelaag", "m"),
    weight("drain_unit_weight", "Weight of the drain", "Gewicht drainagelaag"),
    weight("drain_submerged_unit_weight", "Drain under water", "Drainage onder water"),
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
INTERFACE_ADHESION = not_negative("interface_adhesion", "Adhesion", "Adhesie", "kPa", at_most=500)
REINFORCEMENT_STRENGTH = not_negative(
    "reinforcement_strength", "Design strength of reinforcement", "Rekensterkte wapening", "kN/m"
)
DRAIN_WATER_DEPTH = not_negative(
    "drain_water_depth", "Water on the seal", "Water op de afdichting", "m"
)
WATER_FILL_RATIO = not_negative(
    "water_fill_ratio", "Mean over greatest water depth", "Vullingsgraad", at_most=1
)
VEHICLE_WEIGHT = not_negative("vehicle_weight", "Weight of the vehicle", "Voertuiggewicht", "kN")
TRACK_WIDTH = not_negative("track_width", "Width of a track", "Rupsbreedte", "m", at_most=10)
LOAD_DEPTH = positive("load_depth", "Vehicle to seal", "Voertuig tot afdichting", "m")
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
BERM_UNIT_WEIGHT = weight("berm_unit_weight", "Weight of the berm", "Gewicht van de berm", above=0)
BERM_CONTACT_HEIGHT = not_negative(
    "berm_contact_height", "Height that the berm reaches", "Hoogte tot waar de berm komt", "m"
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
