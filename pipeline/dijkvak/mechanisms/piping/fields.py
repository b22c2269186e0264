"""The quantities of piping that users give, as attributes, soil parameters or calculator input."""

from dijkvak.core.fields import Field, level_field
from dijkvak.core.text import Text


def length(name: str, en: str, nl: str) -> Field:
    return Field(name, Text(en, nl), "m", at_least=0)


def spread(name: str, unit: str = "") -> Field:
    of, kind = name.rsplit("_", 1)
    if kind == "sd":
        return Field(
            name,
            Text(f"Standard deviation of {of}", f"Standaardafwijking van {of}"),
            unit,
            at_least=0,
        )
    label = Text(f"Coefficient of variation of {of}", f"Variatiecoëfficiënt van {of}")
    return Field(name, label, at_least=0, at_most=5)


EXIT_WATER_LEVEL = level_field(
    "exit_water_level", "Water level at the exit point", "Waterstand bij het uittredepunt"
)
RESPONSE_FACTOR = Field(
    "response_factor",
    Text("Response factor", "Dempingsfactor"),
    above=0,
    at_most=2,
    aliases={"dempingsfactor": 1, "responsfactor": 1, "r_exit": 1},
)
COVER_THICKNESS = length("cover_thickness", "Cover thickness", "Deklaagdikte")
EFFECTIVE_COVER_THICKNESS = length(
    "effective_cover_thickness", "Effective cover thickness", "Effectieve deklaagdikte"
)
COVER_UNIT_WEIGHT = Field(
    "cover_unit_weight",
    Text("Saturated weight of the cover", "Verzadigd gewicht van de deklaag"),
    "kN/m3",
    above=0,
    at_most=30,
)
SEEPAGE_LENGTH = length("seepage_length", "Seepage length", "Kwelweglengte").but(above=0)
AQUIFER_THICKNESS = length(
    "aquifer_thickness", "Aquifer thickness", "Dikte watervoerend pakket"
).but(above=0)
AQUIFER_TOP_LEVEL = level_field(
    "aquifer_top_level", "Top of the aquifer", "Bovenkant watervoerend pakket"
)

EXIT_WATER_LEVEL_SD = spread("exit_water_level_sd", "m")
RESPONSE_FACTOR_SD = spread("response_factor_sd")
COVER_THICKNESS_SD = spread("cover_thickness_sd", "m")
AQUIFER_THICKNESS_SD = spread("aquifer_thickness_sd", "m")
SEEPAGE_LENGTH_CV = spread("seepage_length_cv")
PERMEABILITY_CV = spread("permeability_cv")
D70_CV = spread("d70_cv")
UNIT_WEIGHT_SD = spread("unit_weight_sd", "kN/m3")
UNIT_WEIGHT_SHIFT = Field(
    "unit_weight_shift",
    Text("Shift of the unit weight", "Verschuiving van het volumegewicht"),
    "kN/m3",
    at_least=0,
    at_most=30,
)
